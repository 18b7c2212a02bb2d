"""What a MOSFET's verdict says about its spread, its corners and its mismatch."""

from collections.abc import Iterator, Mapping

import numpy as np

from islandga.formatting import counted
from islandga.libraries.corners import CornerShifts
from islandga.libraries.device import CORNERS, Corner, Request
from islandga.libraries.process import IN_METRES, Process
from islandga.libraries.spread import Pelgrom
from islandga.libraries.transistor import Transistor
from islandga.report.verdict.finding import Finding, listed, most_severe
from islandga.result_types import CheckResult

_ENOUGH_DIES = 30
_SAME_SUPPLY = 0.01


def spread(transistor: Transistor) -> Iterator[Finding]:
    found, stated = transistor.spread, transistor.request.entry.vdd
    sizes = counted(len(found.sizes), "size")
    if found.correlations is None:
        yield Finding("Spread", "pass", f"The corners meet the stated limits at {sizes}")
        return
    detail = f"The corners meet three sigma of {counted(len(found.dies), 'die')} at {sizes}"
    if len(found.dies) < _ENOUGH_DIES:
        step = f"Measure {_ENOUGH_DIES} dies or more, from several lots, or state `spread`"
        yield Finding("Spread", "warn", f"{detail}; so few give a rough spread", step)
    else:
        yield Finding("Spread", "pass", detail)
    if stated and abs(stated / found.vdd - 1) > _SAME_SUPPLY:
        detail = f"The dies' Idsat is at {found.vdd:g} V, so the corners meet it there"
        yield Finding("Spread", "note", f"{detail}, and not at vdd = {stated:g} V")


def order(transistor: Transistor, corners: Mapping[Corner, CornerShifts]) -> Finding:
    """Fast is a lower |Vth| and a higher Idsat than typical, and slow is the reverse."""
    devices, faults = transistor.grid.devices, []
    for device in devices:
        size = device.width, device.length
        typical = transistor.figures(size, {}, device.instance)
        for name, corner in CORNERS.items():
            if speed := transistor.speed(corner):
                change = (
                    transistor.figures(size, corners[corner].at(size), device.instance) - typical
                )
                is_ordered = speed * change * [-1, 1] > 0
                if not (is_ordered | np.isnan(typical)).all():
                    faults.append(f"{name} at {device.label}")
    if faults:
        step = "Add such a size to `spread`, or state smaller values under `process`"
        return Finding("Order", "fail", f"Vth or Idsat is out of order for {listed(faults)}", step)
    where = f"{counted(len(devices), 'combination')} of size and temperature"
    return Finding("Order", "pass", f"The corners' Vth and Idsat are in order at {where}")


def checks(transistor: Transistor, results: Mapping[str, list[CheckResult]]) -> Iterator[Finding]:
    faults: dict[str, dict[str, CheckResult]] = {}
    for name, at_corner in results.items():
        for each in at_corner:
            if each["status"] != "pass":
                faults.setdefault(each["title"], {})[name] = each
    for title, found in faults.items():
        status = most_severe(*(each["status"] for each in found.values()))
        worst = next(name for name, each in found.items() if each["status"] == status)
        step = "Mend the typical card" if "tt" in found else "Check `spread` and `process`"
        detail = f"In {worst}: {found[worst]['detail']}"
        if others := [name for name in found if name != worst]:
            detail += f". Also in {', '.join(others)}"
        yield Finding(title, status, detail, step)
    if not faults:
        yield Finding("Checks", "pass", "Every corner passes all")
    if transistor.measured is None:
        yield Finding(
            "Checked range",
            "note",
            "The card's measurements are not at hand, so order and checks span only the sizes of "
            "the spread, at one temperature and without body bias",
        )


def unmoved(transistor: Transistor, process: Process) -> Iterator[Finding]:
    """A Verilog-A model may have no parameter for a quantity of the process."""
    powers, limits = transistor.card.variation.powers, process.limits
    lacking = [n for n in limits if limits[n] and n not in IN_METRES and not powers.get(n)]
    if transistor.typical.variation and lacking:
        detail = f"No parameter follows {', '.join(lacking)}, which so stay typical"
        yield Finding("Process", "note", detail, "If the model has such, name them in `varies`")


def mismatch(request: Request, pelgrom: Pelgrom) -> Finding:
    parts = []
    for name, found, scale, unit in zip(
        pelgrom._fields, pelgrom, (1e3, 100), ("mV um", "% um"), strict=True
    ):
        origin = "extracted" if getattr(request.entry.mismatch, name) is None else "stated"
        known = (
            "unknown, and left out" if found is None else f"{found * scale:.3g} {unit}, {origin}"
        )
        parts.append(f"{name} is {known}")
    if None in pelgrom:
        step = "State `mismatch`, such as {avt: 5m, abeta: 0.01}"
        return Finding("Mismatch", "warn", "; ".join(parts), step)
    return Finding("Mismatch", "pass", f"For a pair, {'; '.join(parts)}")
