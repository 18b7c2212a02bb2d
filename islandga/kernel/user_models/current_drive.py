"""Current drive for a model that is written in voltages, by one more internal node.

Its unknown is the forced terminal's voltage above the other end of the junction. Without a forced
terminal it is collapsed.
"""

from collections import namedtuple
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from islandga.families import BIPOLAR, DIODE
from islandga.kernel.user_models.checks import MAX_BIAS_FIELDS
from islandga.models.model import Model, Response, Rule
from islandga.models.parameter_set import ParameterSet, instance_values
from islandga.models.parameters import Value, Values

_JUNCTIONS = {BIPOLAR: ("b", "e"), DIODE: ("p", "n")}
_NODE = "voltage of the forced terminal"


class _Device(NamedTuple):
    own: Any
    forced: tuple[Value, Value]
    """Whether each end of the junction is driven by a current."""


def with_current_drive(model: Model) -> Model:
    """Unchanged if its family has no such drive, or it has conditions of its own."""
    ends = _JUNCTIONS.get(model.family)
    has_own = set(model.conditions) - {"temp", *model.isothermal}
    if not ends or has_own or not _can_be_driven(model, ends):
        return model
    return with_drive_at(model, ends, [f"i{end}" for end in ends])


def driven_ends(model: Model) -> tuple[str, ...]:
    """The terminals that `with_current_drive` has let a current drive."""
    return _JUNCTIONS[model.family] if _NODE in model.nodes else ()


def with_drive_at(model: Model, ends: Sequence[str], currents: Sequence[str]) -> Model:
    """`currents` are those of the two ends. Its inputs and quantities follow the model's."""
    forcing = _Forcing(model, ends, currents)
    flags = dict.fromkeys(forcing.conditions, 0.0)
    return replace(
        model,
        instance=replace(model.instance, plain={**model.instance.plain, **flags}),
        conditions=(*model.conditions, *flags),
        nodes=(*model.nodes, _NODE),
        device=forcing.device,
        rules=forcing.rules,
        bias=forcing.bias,
        evaluate=forcing.evaluate,
    )


@np.errstate(all="ignore")
def _can_be_driven(model: Model, ends: tuple[str, str]) -> bool:
    card = ParameterSet(model, 1, model.versions[0], {})
    device = model.device(card.values(), instance_values(model, {"temp": 27.0}))
    nodes = [np.float64(0)] * len(model.nodes)
    bias = model.bias(device, dict.fromkeys(model.terminals, np.float64(0)), nodes)
    quantities = model.evaluate(device, bias, nodes).quantities
    return len(bias) + len(ends) <= MAX_BIAS_FIELDS and all(f"i{t}" in quantities for t in ends)


class _Forcing:
    def __init__(self, model: Model, ends: Sequence[str], currents: Sequence[str]) -> None:
        self._model, self._ends, self._currents = model, ends, currents
        self.conditions = [f"forced_{end}" for end in ends]

    def device(self, p: Values, instance: Values) -> _Device:
        own = self._model.device(p, instance)
        first, second = (instance[name] == 1 for name in self.conditions)
        return _Device(own, (first, second))

    def rules(self, device: _Device) -> Iterator[Rule]:
        yield from self._model.rules(device.own)
        yield Rule(np.logical_and(*device.forced), f"{' and '.join(self._ends)} are both forced")

    def bias(self, device: _Device, drives: Mapping[str, Value], nodes: Sequence[Value]) -> Any:
        """The model's fields, and then the voltage or current that drives each end."""
        pair = [drives[end] for end in self._ends]
        volts = {**drives, **self._volts(device, pair, nodes[-1])}
        own = self._model.bias(device.own, volts, nodes[:-1])
        original: Any = type(own)
        return _extended(original)(*own, *pair)

    def evaluate(self, device: _Device, bias: Any, nodes: Sequence[Value]) -> Response:
        own, pair = type(bias).original(*bias[:-2]), bias[-2:]
        quantities, residual = self._model.evaluate(device.own, own, nodes[:-1])
        excess = [
            quantities[name] - drive for name, drive in zip(self._currents, pair, strict=True)
        ]
        last = np.where(
            device.forced[0], excess[0], np.where(device.forced[1], excess[1], nodes[-1])
        )
        volts = {f"v{end}": each for end, each in self._volts(device, pair, nodes[-1]).items()}
        return Response({**quantities, **volts}, [*residual, last])

    def _volts(self, device: _Device, pair: Sequence[Value], unknown: Value) -> dict[str, Value]:
        return {
            end: np.where(device.forced[k], pair[1 - k] + unknown, pair[k])
            for k, end in enumerate(self._ends)
        }


@cache
def _extended(original: Any) -> Any:
    fields = [*original._fields, "first_drive", "second_drive"]
    extended = namedtuple("extended", fields, rename=True)  # type: ignore[misc]
    return type("Bias", (extended,), {"original": original})
