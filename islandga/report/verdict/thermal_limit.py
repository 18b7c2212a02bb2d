"""No channel turns off faster than ln(10) kT/q per decade, though a floating body may seem to.

Data that do were measured colder than they say. Coarse sweeps show that only through their card.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from islandga.analysis.merit import least_biased
from islandga.analysis.qa_grid import QaGrid, is_channel_current
from islandga.measurements.curve import LEAST_FLOOR
from islandga.models.physics import BOLTZMANN_PER_CHARGE, ZERO_CELSIUS
from islandga.report.verdict.evidence import Evidence
from islandga.report.verdict.finding import Finding, listed

_TOLERANCE = 0.9
_GATE_STEPS = 200
_MOST_DEVICES = 50


class _Swing(NamedTuple):
    device: str
    instance: dict[str, float]
    volts: float

    @property
    def limit(self) -> float:
        return float(np.log(10) * BOLTZMANN_PER_CHARGE * (self.instance["temp"] + ZERO_CELSIUS))


def judge(evidence: Evidence) -> Iterator[Finding]:
    if not evidence.result.get("aligned"):
        return
    for whose, swings in (("The measured", _measured), ("The card's", _of_card)):
        tied = [each for each in swings(evidence) if not each.instance.get("floating_b")]
        steep = [each for each in tied if each.volts < _TOLERANCE * each.limit]
        if 4 * len(steep) > len(tied):
            devices, first = [each.device for each in steep], steep[0]
            detail = (
                f"{whose} swing is {1e3 * first.volts:.3g} mV/decade, below the thermal limit of "
                f"{1e3 * first.limit:.3g} at the stated temperature, on {listed(devices)}"
            )
            step = "Are the temperatures in Celsius, not in kelvins? Correct them"
            yield Finding("Temperature", "fail", detail, step, devices=devices)
            return


def _measured(evidence: Evidence) -> Iterator[_Swing]:
    merit = evidence.result["merit"]
    for row in least_biased(merit["devices"] if merit else []):
        if (swing := row["measured"]["swing"]) is not None:
            yield _Swing(row["device"], row["instance"], swing)


def _of_card(evidence: Evidence) -> Iterator[_Swing]:
    """The steepest step of a fine transfer curve, within the measured gate voltages."""
    if not evidence.has_weak_inversion:
        return
    points, card = evidence.comparison.points, evidence.comparison.card
    bias = QaGrid(points, gate_steps=_GATE_STEPS).transfers[1]
    step = np.abs(bias[1] - bias[0]).max()
    names = [name for name in ("id", "ig", "ib") if name in card.evaluator.quantities]
    numbers = np.unique(points.device[evidence.coverage.currents])
    for number in numbers[:: len(numbers) // _MOST_DEVICES + 1]:
        device = points.devices[number]
        current, *leaks = np.abs(list(card.evaluate(device.instance, bias, names).values()))
        is_channel = is_channel_current(current, np.sum(leaks, axis=0), LEAST_FLOOR)
        rises = np.diff(np.log10(np.where(is_channel, current, np.nan)))
        if (rises > 0).any():
            yield _Swing(device.label, device.instance, float(step / np.nanmax(rises)))
