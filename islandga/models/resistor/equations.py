"""The resistor's current."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from islandga.models.model import Response, Rule
from islandga.models.parameters import Value, Values


class Device(NamedTuple):
    width: Value
    length: Value
    resistance: Value
    """Of all M resistors together, at zero bias."""
    linear: Value
    quadratic: Value
    """These two are the voltage coefficients at this length."""


class Bias(NamedTuple):
    across: Value


def build_device(p: Values, instance: Values) -> Device:
    width, length, rise = instance.w + p.dw, instance.l + p.dl, instance.temp - p.tnom
    factor = 1 + p.tc1 * rise + p.tc2 * rise**2
    body = p.rsh * length / width * factor
    ends = 2 * (p.rend / width + p.rcon) * (factor + p.tc1end * rise)
    return Device(width, length, (body + ends) / instance.m, p.vc1, p.vc2 + p.ec2 / length**2)


def rules(device: Device) -> Iterator[Rule]:
    yield Rule(device.width <= 0, "w + dw is not positive")
    yield Rule(device.length <= 0, "l + dl is not positive")
    yield Rule(device.resistance <= 0, "the resistance is not positive at this temperature")


def bias(_device: Device, volts: Mapping[str, Value], _nodes: Sequence[Value]) -> Bias:
    return Bias(volts["p"] - volts["n"])


def evaluate(device: Device, bias: Bias, _nodes: Sequence[Value]) -> Response:
    change = (device.linear + device.quadratic * bias.across) * bias.across
    # The bare polynomial would reach zero ohms some way past the measured voltages.
    limited = change / np.sqrt(1 + 4 * change**2)
    current = bias.across / (device.resistance * (1 + limited))
    return Response({"ip": current, "in": -current})
