"""The body's potential: where what flows into it equals what flows out.

The unknown is the body's rise above its contact or, if it floats, above the acting source.
"""

import numpy as np

from islandga.models.bsimsoi.device import FULLY_DEPLETED, Device
from islandga.models.bsimsoi.junctions import Flow
from islandga.models.parameters import Value

_LEAST_OHMS = 1e-3
_JUNCTION_VOLTS = 0.04
"""About what raises a junction's current by a factor e."""
_CONTACT_VOLTS = 1.0
"""Drops across the contact that are well below this enter the imbalance linearly."""
_NO_CURRENT = 1e-60


def floats(device: Device) -> Value:
    return device.instance.floating_b == 1


def body_source_voltage(device: Device, contact: Value, ground: Value, rise: Value) -> Value:
    """Vbs. `contact` and `ground` are in volts from the acting source.

    In soiMod 2 there is no such node, and ngspice puts the ground in its place.
    """
    node = np.where(floats(device), rise, contact + rise)
    return np.where(device.mode == FULLY_DEPLETED, ground, node)


def imbalance(device: Device, rise: Value, junctions: Flow, generated: Value) -> Value:
    """The logarithm of outflow over inflow, in volts. `generated` flows into the body.

    Junction currents are exponential in the rise, so this is nearly straight where their
    difference would not be. A contact adds one same current to both, which keeps its law linear.
    """
    conductance = np.where(floats(device), 0.0, 1 / (_contact_ohms(device) * device.instance.nf))
    drained = conductance * rise
    outflow = junctions.out_of_body + np.maximum(drained, 0.0) + np.maximum(-generated, 0.0)
    inflow = junctions.into_body + np.maximum(-drained, 0.0) + np.maximum(generated, 0.0)
    smaller = abs(np.minimum(outflow, inflow)) + (conductance * _CONTACT_VOLTS + _NO_CURRENT)
    surplus = outflow - inflow
    scale = np.where(floats(device), _JUNCTION_VOLTS, _CONTACT_VOLTS)
    size = scale * _log_of_one_plus(abs(surplus) / smaller)
    return np.where(_is_fixed(device), rise, np.where(surplus < 0, -size, size))


def _log_of_one_plus(value: Value) -> Value:
    """Near balance, where most points are, a short series is exact to rounding."""
    return np.where(value < 1e-5, value * (1 - 0.5 * value), np.log(1 + value))


def _is_fixed(device: Device) -> Value:
    ideal_contact = ~floats(device) & (device.p.rbody == 0) & (device.p.rbsh == 0)
    return ideal_contact | (device.mode == FULLY_DEPLETED)


def _contact_ohms(device: Device) -> Value:
    """The film under the gate, in parallel with its two halos, and then the way to the contact."""
    p, instance = device.p, device.instance
    layout = np.where(instance.given("frbody"), instance.frbody, p.frbody)
    per_width = p.rbody * p.rhalo / (2 * p.rbody + p.rhalo * device.leff)
    inner = layout * per_width * device.weff / (instance.nseg * instance.nf)
    outer = instance.nrb * p.rbsh
    return np.where(inner >= _LEAST_OHMS, inner + outer, np.maximum(outer, _LEAST_OHMS))
