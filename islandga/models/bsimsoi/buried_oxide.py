"""The capacitor that the source or the drain forms with the substrate, across the buried oxide.

Between flat band and threshold the substrate depletes, and the capacitance falls along two
parabolas from the oxide's to CSDMIN. Self-heating does not reach the substrate.
"""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim import body, silicon
from islandga.models.bsimsoi import heating
from islandga.models.bsimsoi.device import DIFFUSION_DOPING, Device
from islandga.models.parameters import Value
from islandga.models.physics import OXIDE_PERMITTIVITY, SILICON_PERMITTIVITY


class _Plateau(NamedTuple):
    edge: Value
    """The voltage at which it ends."""
    capacitance: Value
    """Per area."""


def diffusion_charge(device: Device, side: str, volts: Value) -> Value:
    """The charge on side "d" or "s", at `volts` over the substrate. Both have an NMOS's sign."""
    p, instance = device.p, device.instance
    per_area = p.polarity * _per_area(heating.ambient(device), p.polarity * volts)
    # ngspice raises the perimeter of a junction that has a capacitance to Weff.
    least = np.where((p.cjswgd if side == "d" else p.cjswg) > 0, device.weff, 0.0)
    edge = np.maximum(np.maximum(instance["p" + side], least) - instance.w, 0.0)
    fringe = p.csdesw * np.log(p.cfrcoeff * (1 + p.tsi / p.tbox)) * edge
    area = instance["a" + side]
    return np.where(area == 0, 0.0, area * per_area) + fringe * volts


def _per_area(device: Device, volts: Value) -> Value:
    p, (low, high) = device.p, _plateaus(device)
    span, step = high.edge - low.edge, low.capacitance - high.capacitance
    past_low, past_high = volts - low.edge, volts - high.edge
    bend = step / (3 * span**2)
    first = low.capacitance * past_low - bend / p.asd * np.maximum(past_low, 0.0) ** 3
    last = high.capacitance * past_low + span * step * (1 + p.asd) / 3
    second = last + bend / (1 - p.asd) * np.minimum(past_high, 0.0) ** 3
    graded = np.where((past_low < 0) | (past_low < p.asd * span), first, second)
    is_constant = p.given("csdmin") & (p.csdmin == 0)
    return np.where(is_constant, OXIDE_PERMITTIVITY / p.tbox * volts, graded)


def _plateaus(device: Device) -> tuple[_Plateau, _Plateau]:
    """That at low voltages and that at high ones."""
    p, doping = device.p, abs(device.p.nsub)
    oxide, phi = OXIDE_PERMITTIVITY / p.tbox, body.surface_potential(doping, device.kelvin)
    built_in = np.where(
        p.nsub > 0,
        body.built_in_potential(doping, DIFFUSION_DOPING, device.kelvin) - 0.3,
        device.vt * np.log(DIFFUSION_DOPING / doping) + 0.3,
    )
    flat_band = np.where(p.given("vsdfb"), p.vsdfb, -p.polarity * built_in)
    is_p_type = p.polarity * p.nsub > 0
    to_invert = np.where(is_p_type, 1.0, -1.0) * (phi + 5.753e-12 * np.sqrt(doping * phi) / oxide)
    threshold = np.where(p.given("vsdth"), p.vsdth, flat_band + to_invert)
    in_series = 1 / (1 / oxide + silicon.depletion_width(phi, doping) / SILICON_PERMITTIVITY)
    accumulated = _Plateau(flat_band, oxide)
    depleted = _Plateau(threshold, np.where(p.given("csdmin"), p.csdmin, in_series))
    low, high = (
        _Plateau(*(np.where(is_p_type, *pair) for pair in zip(one, other, strict=True)))
        for one, other in ((accumulated, depleted), (depleted, accumulated))
    )
    return low, high
