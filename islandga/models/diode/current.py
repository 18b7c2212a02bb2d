"""The diode's current at the voltage across its junction."""

import numpy as np

from islandga.models.diode.device import Device
from islandga.models.diode.junction import REVERSE_ONSET, finite_exp, ideal_current
from islandga.models.parameters import Value

_DEPLETION_ROUNDING = 0.005


def junction_current(device: Device, volts: Value) -> Value:
    p = device.p
    bottom = _diffusion(device, volts, device.bottom_saturation, p.n)
    sidewall = _diffusion(device, volts, device.sidewall_saturation, p.ns)
    low_injection = (
        bottom
        + np.where(p.jsw == 0, 0.0, sidewall)
        + np.where(p.isr == 0, 0.0, _recombination(device, volts))
        + np.where(device.tunnelling_saturation == 0, 0.0, _tunnelling(device, volts))
    )
    return _high_injection(device, volts, low_injection)


def _diffusion(device: Device, volts: Value, saturation: Value, emission: Value) -> Value:
    """Shockley's law, and breakdown."""
    p, slope = device.p, emission * device.vt
    beyond = -volts - device.breakdown_onset
    broken_down = p.given("bv") & (beyond > 0) & (volts < REVERSE_ONSET * slope)
    breakdown = -saturation * finite_exp(beyond / (p.nbv * device.vt))
    return np.where(broken_down, breakdown, ideal_current(volts, saturation, slope))


def _recombination(device: Device, volts: Value) -> Value:
    """In proportion to the depletion width. ngspice drops it in reverse bias."""
    layer = device.bottom
    width = ((1 - volts / layer.potential) ** 2 + _DEPLETION_ROUNDING) ** (layer.grading / 2)
    growth = finite_exp(volts / (device.p.nr * device.vt)) - 1
    return np.where(_reverse(device, volts), 0.0, device.recombination_saturation * growth * width)


def _tunnelling(device: Device, volts: Value) -> Value:
    return device.tunnelling_saturation * (1 - finite_exp(-volts / (device.p.ntun * device.vt)))


def _high_injection(device: Device, volts: Value, current: Value) -> Value:
    """Past a knee current, the current grows as its own square root."""
    per_knee = np.where(_reverse(device, volts), -device.per_reverse_knee, device.per_forward_knee)
    return current / (1 + np.sqrt(np.maximum(current * per_knee, 0.0)))


def _reverse(device: Device, volts: Value) -> Value:
    return volts < REVERSE_ONSET * device.p.n * device.vt
