"""The main quantity's errors over W and L, at each temperature."""

from collections import defaultdict
from collections.abc import Sequence

from islandga.analysis.tables import DEFINITIONS, main_errors
from islandga.families import family_of_type
from islandga.plots.plot import Axis, Figure, FigureGroup, Plot, Spot
from islandga.points.points import FIN_WIDTH, Dut
from islandga.recipe.keys import Limits
from islandga.result_types import Result, Value

_MAPS = {
    "linear": ("Linear error", "%", DEFINITIONS["linear"]),
    "log": ("Log error", "decades", DEFINITIONS["log"]),
    "aligned": ("Aligned error", "%", "The linear error, with the device's own shift and gain."),
}
"""By the name of the verdict's limit."""


def figures(result: Result) -> FigureGroup:
    by_temperature, summary = defaultdict(list), result.get("aligned")
    aligned = {each["device"]: each["linear"] for each in summary["devices"]} if summary else {}
    for entry, errors in main_errors(result):
        device = Dut(entry["device"], entry["instance"])
        if {"w", "l"} <= device.instance.keys() or device.has_fins:
            own = dict(
                zip(
                    _MAPS, (errors["linear"], errors["log"], aligned.get(device.label)), strict=True
                )
            )
            by_temperature[device.instance["temp"]].append((device, own))
    label = family_of_type(result["type"]).width_label
    width = label[0].upper() + label[1:]
    found = [
        Figure(f"{celsius:g} C", [plot for name in _MAPS for plot in _map(name, devices, width)])
        for celsius, devices in sorted(by_temperature.items())
        if len({device.size for device, _ in devices}) > 1
    ]
    found = [figure for figure in found if figure.plots]
    fullest = max(range(len(found)), key=lambda n: len(found[n].plots[0].spots), default=0)
    return FigureGroup(found, first=fullest)


def _map(name: str, devices: Sequence[tuple[Dut, dict[str, Value]]], width: str) -> list[Plot]:
    """Each measured length has a column and each width a row, however close they lie."""
    lengths, widths = (sorted({device.size[n] for device, _ in devices}) for n in range(2))
    worst: dict[tuple[int, int], Spot] = {}
    for device, errors in sorted(devices, key=lambda each: each[1][name] or 0.0):
        if (error := errors[name]) is not None:
            cell = lengths.index(device.size[0]), widths.index(device.size[1])
            worst[cell] = Spot(*cell, error, device.label)
    # A card that is well within the verdict's limit stays pale all over.
    darkest = max([getattr(Limits(), name), *(spot.value for spot in worst.values())])
    title, unit, definition = _MAPS[name]
    shade, spots = Axis(title, unit, limits=(0.0, darkest)), list(worst.values())
    axes = _listed("L", lengths), _listed(width, widths)
    if devices[0][0].has_fins:
        axes = axes[0], Axis("Fins", "", names=tuple(f"{w / FIN_WIDTH:g}" for w in widths))
    return [Plot(title, *axes, spots=spots, shade=shade, definition=definition)] if spots else []


def _listed(label: str, metres: list[float]) -> Axis:
    return Axis(label, "µm", names=tuple(f"{1e6 * each:.4g}" for each in metres))
