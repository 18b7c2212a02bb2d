"""Bounds for parameters that have none, from their values and from how far they must move to act.

A declared range is only a limit, and most defaults are zero. So each parameter is stepped until the
model's output changes by a small, fixed amount, and that step gives its scale.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from math import copysign, inf, isfinite, log, sqrt
from typing import NamedTuple

from islandga.extraction.choice.record import JUMPS, NO_EFFECT, ONE_TEMPERATURE, Bounds
from islandga.extraction.choice.responses import Responses
from islandga.extraction.problem.problem import Problem
from islandga.models.parameters import Parameter
from islandga.objectives import CEILINGS, DERIVED_QUANTITIES
from islandga.objectives.terms import Term
from islandga.parallel.pool import WorkerPool
from islandga.points.points import Points
from islandga.quantities import CAPACITANCE
from islandga.search.ranges import Range

_POINTS = 400
_EFFECT = 1e-3
"""The RMS change that a step aims at, in decades."""
_TOLERANCE = 3.0
_STEPS_PER_WIDTH = 40.0
"""Half of the likely range then changes the output by a tenth."""
_MOST_MISFIT = 2.0
"""Decades."""
_SMALLEST, _LARGEST, _MOST_GROWTH = 1e-24, 1e30, 1e8
_PASSES = 16
_VANISHES = 0.5
"""Decades. If zero changes the output by more, the parameter is a factor and keeps its sign."""
_FACTOR, _WIDEST_FACTOR, _WIDENING = 10.0, 1e8, 30.0
_ORDINARY = (0.01, 100.0)
"""The magnitudes of voltages and exponents, which may change sign however much they matter."""
_MARGIN = 1e-9
_WARMING = 30.0
"""Kelvin."""
_MOST_AMPLIFIED = 10.0

Move = Callable[[float, float], float]
"""(the value, a positive step) -> the new value"""


class Scale(NamedTuple):
    bounds: Bounds
    nearby: float
    """A value at which the parameter has a small effect."""


def find_scales(
    problem: Problem, names: Sequence[str], pool: WorkerPool, *, spans_misfit: bool = True
) -> tuple[dict[str, Scale], dict[str, str]]:
    """The scales at the problem's card, and for each parameter that has none, the reason.

    With `spans_misfit`, a range is wide enough to change the output by the card's whole error.
    """
    if not names:
        return {}, {}
    responses = Responses(in_decades(problem), pool)
    table, card = problem.card.model.parameters, problem.card.values()
    records = {name: table.describe(name) for name in names}
    values = {name: float(card[name]) for name in names}
    found: dict[str, _Probe] = {}
    reasons = dict.fromkeys(names, NO_EFFECT)
    for move in (_outward, _inward):
        probes = [
            _Probe(name, values[name], records[name], move)
            for name in names
            if reasons.get(name) == NO_EFFECT
        ]
        _run(probes, responses)
        for probe in probes:
            if probe.is_found:
                found[probe.name] = probe
                del reasons[probe.name]
            elif probe.jumps:
                reasons[probe.name] = JUMPS
    for name in _temperature_terms(list(found.values()), responses):
        del found[name]
        reasons[name] = ONE_TEMPERATURE
    others = [(name, 0.0 if p.value else -p.nearby) for name, p in found.items()]
    effects = responses.sizes(others).tolist()
    misfit = sqrt(responses.gram([])[0, 0]) if spans_misfit else 0.0
    steps = max(_STEPS_PER_WIDTH, min(misfit, _MOST_MISFIT) / _EFFECT)
    scales = {n: _scale(found[n], each, steps) for n, each in zip(found, effects, strict=True)}
    return scales, reasons


def given_scale(record: Parameter, value: float) -> Scale:
    """For a parameter that must be fitted though it has no effect yet."""
    width = abs(value) or 1.0
    return Scale(_declared(_around(value, width, width), record), value)


def in_decades(problem: Problem) -> Problem:
    """A change of a logarithm does not depend on how far the card is from the data."""
    terms = problem.stage.objective or []
    distinct = {
        (term.quantity, term.error in CEILINGS, term.select.model_dump_json()): term.model_copy(
            update={"weight": 1.0, "robust": None} | _error_in_decades(term, problem.context.points)
        )
        for term in terms
        if term.quantity == CAPACITANCE or term.quantity not in DERIVED_QUANTITIES
    }
    changes = {"objective": list(distinct.values()) or terms, "points": _POINTS}
    return replace(problem, stage=problem.stage.model_copy(update=changes))


def _error_in_decades(term: Term, points: Points) -> dict[str, str | float]:
    if term.quantity == CAPACITANCE and not points.has_capacitors:
        # The kernel takes no logarithm of a difference of charges. Near the data this equals it.
        return {"error": "relative", "weight": log(10) ** -2}
    return {} if term.error in CEILINGS else {"error": "logarithmic"}


def _outward(value: float, step: float) -> float:
    return value + copysign(step, value or 1.0)


def _inward(value: float, step: float) -> float:
    """Towards zero without reaching it, for a value that is so large that its effect is off."""
    return value / (1 + step / abs(value)) if value else -step


@dataclass
class _Probe:
    """A secant search for the step with the wanted effect. It begins small, so cards stay sane."""

    name: str
    value: float
    record: Parameter
    move: Move
    step: float = 0.0
    too_small: float = 0.0
    too_large: float = inf
    is_found: bool = False
    is_over: bool = False

    def __post_init__(self) -> None:
        self.step = 1e-4 * abs(self.value) or _SMALLEST
        self.is_over = self.nearby == self.value

    @property
    def nearby(self) -> float:
        low, high = self.record.range
        return min(max(self.move(self.value, self.step), low), high)

    @property
    def jumps(self) -> bool:
        return self.too_large < inf and not self.too_small

    def update(self, effect: float) -> None:
        if _EFFECT / _TOLERANCE <= effect <= _EFFECT * _TOLERANCE:
            self.is_found = self.is_over = True
            return
        is_at_limit = self.nearby != self.move(self.value, self.step)
        if effect < _EFFECT:
            self.too_small = self.step
            self.is_over = is_at_limit or self.step > _LARGEST
        else:
            self.too_large = self.step
            self.is_over = self.step < max(1e-11 * abs(self.value), _SMALLEST / _MOST_GROWTH)
        growth = _EFFECT / effect if effect else inf
        step = self.step * min(max(growth, 1 / _MOST_GROWTH), _MOST_GROWTH)
        # An exponential defeats the secant, and bisection does not mind it.
        is_bracketed = self.too_small and self.too_large < inf
        self.step = sqrt(self.too_small * self.too_large) if is_bracketed else step


def _run(probes: list[_Probe], responses: Responses) -> None:
    for _ in range(_PASSES):
        active = [each for each in probes if not each.is_over]
        effects = responses.sizes([(each.name, each.nearby) for each in active])
        for probe, effect in zip(active, effects.tolist(), strict=True):
            probe.update(effect)


def _temperature_terms(probes: list[_Probe], responses: Responses) -> list[str]:
    """Those whose step does far more at both a higher and a lower temperature than on the data.

    They act only through a trace of self-heating or an offset from the nominal temperature, and
    would need absurd values. A leakage current also grows with temperature, but on one side only.
    """
    for warming in (-_WARMING, _WARMING):
        moved = replace(responses, warming=warming)
        if not probes or not isfinite(moved.gram([])[0, 0]):
            return []
        changes = [(each.name, each.nearby) for each in probes]
        is_amplified = moved.sizes(changes) > _MOST_AMPLIFIED * responses.sizes(changes)
        probes = list(compress(probes, is_amplified))
    return [each.name for each in probes]


def _scale(probe: _Probe, other_effect: float, steps: float) -> Scale:
    """`other_effect` is that of zero, or if the value is zero, that of the opposite step."""
    value, nearby, record = probe.value, probe.nearby, probe.record
    width = steps * abs(nearby - value)
    is_offset = record.range[0] < 0 < record.range[1] and other_effect < inf
    is_offset &= record.unit == "V" or _ORDINARY[0] <= abs(value) <= _ORDINARY[1]
    if not value:
        bounds = _around(value, width, width / 4)
        if not _EFFECT / 100 < other_effect < inf:
            record = replace(record, range=_one_side(record, nearby))
    elif probe.move is _inward and abs(nearby) < abs(value) / 2:
        bounds = _logarithmic(nearby / _FACTOR**2, value)
    elif other_effect > _VANISHES and not is_offset:
        bounds = _logarithmic(value / _FACTOR, value * _FACTOR)
    elif is_offset and width < abs(value):
        bounds = _around(value, 2 * abs(value), abs(value))
    else:
        bounds = _around(value, max(width, abs(value)), min(width, max(abs(value), width / 10)) / 4)
    return Scale(_declared(bounds, record), nearby)


def _one_side(record: Parameter, side: float) -> tuple[float, float]:
    return (0.0, record.range[1]) if side > 0 else (record.range[0], 0.0)


def _around(value: float, width: float, knee: float) -> Bounds:
    likely, limits = (
        Range(value - each, value + each, knee) for each in (width, _WIDENING * width)
    )
    return Bounds(likely, limits)


def _logarithmic(least: float, most: float) -> Bounds:
    widening = _WIDEST_FACTOR / _FACTOR
    knee = abs(least) / widening
    likely, limits = (sorted((least / each, most * each)) for each in (1.0, widening))
    return Bounds(Range(likely[0], likely[1], knee), Range(limits[0], limits[1], knee))


def _declared(bounds: Bounds, record: Parameter) -> Bounds:
    """Just inside the declared range, since a limit may be excluded, or collapse a node."""
    assert bounds.limits is not None
    low, high = (
        end if abs(end) == inf else end + inward * _MARGIN * max(bounds.likely.knee, abs(end))
        for end, inward in zip(record.range, (1, -1), strict=True)
    )
    return Bounds(bounds.likely.within(low, high), bounds.limits.within(low, high))
