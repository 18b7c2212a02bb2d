"""The capacitor's charge."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from islandga.models.model import Response, Rule
from islandga.models.parameters import Value, Values


class Device(NamedTuple):
    p: Values
    width: Value
    length: Value
    capacitance: Value
    """Of all M capacitors together, at zero bias."""


class Bias(NamedTuple):
    across: Value


def build_device(p: Values, instance: Values) -> Device:
    width, length, rise = instance.w + p.dw, instance.l + p.dl, instance.temp - p.tnom
    nominal = p.cj * width * length + 2 * p.cjsw * (width + length)
    return Device(p, width, length, instance.m * nominal * (1 + p.tc1 * rise + p.tc2 * rise**2))


def rules(device: Device) -> Iterator[Rule]:
    yield Rule(device.width <= 0, "w + dw is not positive")
    yield Rule(device.length <= 0, "l + dl is not positive")
    yield Rule(device.capacitance <= 0, "the capacitance is not positive at this temperature")


def bias(_device: Device, volts: Mapping[str, Value], _nodes: Sequence[Value]) -> Bias:
    return Bias(volts["p"] - volts["n"])


def evaluate(device: Device, bias: Bias, _nodes: Sequence[Value]) -> Response:
    """The integral of C(V) = C (1 + VC1 V + VC2 V^2)."""
    p, volts = device.p, bias.across
    charge = device.capacitance * volts * (1 + p.vc1 * volts / 2 + p.vc2 * volts**2 / 3)
    return Response({"qp": charge, "qn": -charge})
