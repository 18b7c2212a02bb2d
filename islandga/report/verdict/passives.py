"""A resistor's or a capacitor's typical device, its scatter, and how far its size law is tested."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from islandga.analysis.tables import main_errors, shown
from islandga.families import CAPACITOR, PASSIVES
from islandga.formatting import counted
from islandga.report.verdict.evidence import Evidence
from islandga.report.verdict.finding import Finding, listed
from islandga.strategies.passives import VOLTAGE
from islandga.strategies.strategy import TEMPERATURE


def judge(evidence: Evidence) -> Iterator[Finding]:
    if evidence.comparison.points.family not in PASSIVES:
        return
    errors = {
        device["device"]: each["linear"]
        for device, each in main_errors(evidence.comparison.errors)
        if each["linear"] is not None
    }
    if len(errors) > 2:
        yield _median(evidence, errors)
    if len(errors) > 1 and evidence.comparison.points.family is CAPACITOR:
        yield _worst(evidence, errors)
    yield from _sizes(evidence)


def _median(evidence: Evidence, errors: dict[str, float]) -> Finding:
    median = float(np.median(list(errors.values())))
    detail = f"{shown(median, 2)} %{evidence.limit_note('aligned', median)}"
    if (scatter := _scatter(evidence)) is not None:
        detail += f"; devices of one size scatter by {100 * scatter:.2g} %, which no card follows"
    figures = {"aligned": median}
    advice = evidence.advice(evidence.better_fit, figures)
    return Finding("Median device", evidence.status(figures), detail, *advice)


@np.errstate(all="ignore")
def _scatter(evidence: Evidence) -> float | None:
    """The pooled standard deviation of the log level, among devices of one size and temperature."""
    points, main = evidence.comparison.points, evidence.comparison.by_quantity[0]
    numbers, alike = points.device[main.at], defaultdict(list)
    for number in np.unique(numbers[np.isfinite(main.log)]).tolist():
        level = np.log(10) * np.nanmedian(main.log[numbers == number])
        alike[repr(points.devices[number].instance)].append(level)
    freedom = sum(len(levels) - 1 for levels in alike.values())
    squares = sum(len(levels) * np.std(levels) ** 2 for levels in alike.values())
    return float(np.sqrt(squares / freedom)) if freedom else None


def _worst(evidence: Evidence, errors: dict[str, float]) -> Finding:
    ranked = sorted(errors, key=lambda label: -errors[label])
    off = [label for label in ranked if evidence.beyond({"device": errors[label]})]
    worst = errors[ranked[0]]
    detail = f"{ranked[0]} has {shown(worst, 2)} %{evidence.limit_note('device', worst)}"
    detail += f". Also beyond the limit: {listed(off[1:])}" if off[1:] else ""
    figures = {"device": worst}
    step = "Check their sizes and M, and give the probes' capacitance as `pad`"
    advice = evidence.advice(step, figures)
    return Finding("Worst device", evidence.status(figures), detail, *advice, off or ranked[:1])


def _sizes(evidence: Evidence) -> Iterator[Finding]:
    """As many size parameters as sizes fit any values, even those of a wrong size."""
    sizes, card = len(evidence.coverage.sizes), evidence.comparison.card
    fit_parameters = evidence.strategy.fit_parameters(evidence.coverage, card.sets.first)
    groups = [each.group for n, each in fit_parameters.items() if n in evidence.result["free"]]
    fitted = sum(group not in (VOLTAGE, TEMPERATURE) for group in groups)
    if sizes == 1 and fitted:
        detail = "One size is measured, so the card holds at that size alone"
        yield Finding("Size law", "note", detail, "Measure other widths and lengths")
    elif sizes <= fitted:
        detail = (
            f"{counted(sizes, 'size')} set {counted(fitted, 'parameter')}, so no size is left "
            "to test the card between them"
        )
        yield Finding("Size law", "note", detail, "Measure another size")
