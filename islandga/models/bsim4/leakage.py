"""What the gate's field drives through the oxide and out of the diffusions, for one finger."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim import gidl, intrinsic_charge, tunnelling
from islandga.models.bsim.smoothing import soft_ramp
from islandga.models.bsim.tunnelling import Barrier, Carrier
from islandga.models.bsim4 import threshold
from islandga.models.bsim4.device import Device
from islandga.models.bsim4.drain_current import Inversion
from islandga.models.bsim4.temperature import fitted_vt
from islandga.models.parameters import Value

_VALENCE_ELECTRONS = Carrier(
    0.75610 * tunnelling.CONDUCTION_ELECTRONS.a, 1.31724 * tunnelling.CONDUCTION_ELECTRONS.b
)
_STEEPEST_FALL = 1e23
"""Past this the channel's shares are nothing, and would overflow in single precision."""


class OxideVolts(NamedTuple):
    """The voltage across the oxide, split at flat band."""

    accumulation: Value
    inversion: Value
    """In depletion too."""


def induced_leakage(
    device: Device, side: str, rise: Value, far_gate_volts: Value, body_volts: Value
) -> Value:
    """GIDL or GISL, from a diffusion that lies `rise` above the far one into the body.

    `far_gate_volts` is over the far diffusion, after gate depletion; `body_volts` over this one.
    """
    p = device.p
    a, b, c, e, r, k, f = (p[f"{letter}gi{side}l"] for letter in "abcerkf")
    cubic = p.gidlmod == 0
    field = (rise - np.where(cubic, 1.0, r) * far_gate_volts - e) / (3 * p.toxe)
    offset = np.minimum(body_volts - f, np.where(p.version >= 4.8, p.gidlclamp, np.inf))
    by_body = np.where(
        cubic, gidl.cubic_body_factor(c, body_volts), gidl.exponential_body_factor(k, offset)
    )
    current = gidl.band_to_band_current(a * device.junction_width, b, field) * by_body
    return np.where((a > 0) & ((c > 0) | ((c == 0) & ~cubic)) & (field > 0), current, 0.0)


def gate_to_channel(device: Device, surface: Inversion, vdseff: Value) -> tuple[Value, Value]:
    """Igcd and Igcs: into the acting drain and the acting source."""
    p = device.p
    path = _barrier(device, tunnelling.channel_carrier(p.polarity), "c")
    onset = np.where(p.igcmod == 1, device.vth0, surface.vth)
    supply = soft_ramp(surface.vgs - onset, p.nigc * fitted_vt(p, device.heat))
    oxide = _oxide_volts(device, surface).inversion
    current = tunnelling.tunnel_current(path, surface.vgs, supply, oxide)

    overdrive = surface.vgsteff + 1e-20
    # Before 4.7 the derived PIGCD has a wrong sign and one TOXE too many.
    opacity = np.where(p.version >= 4.7, path.opacity, -path.opacity * p.toxe)
    ratio = vdseff / overdrive
    derived = np.maximum(opacity * (ratio - 0.5 * ratio**2) / overdrive, -_STEEPEST_FALL)
    fall = np.where(p.given("pigcd"), p.pigcd * vdseff, np.minimum(derived, _STEEPEST_FALL))
    drain, source = tunnelling.channel_shares(fall)
    return current * drain, current * source


def gate_to_diffusion(device: Device, side: str, gate_volts: Value) -> Value:
    """Igd or Igs: through the gate's overlap."""
    p = device.p
    overlap = p.dlcigd if side == "d" else p.dlcig
    overlap = np.where(p.version >= 4.81, np.maximum(overlap, 0.0), overlap)
    path = tunnelling.barrier(
        p,
        tunnelling.channel_carrier(p.polarity),
        area=device.weff * overlap,
        thickness=p.toxe * p.poxedge,
        coefficients=[_overlap_coefficient(device, letter + "ig", side) for letter in "abc"],
    )
    return tunnelling.overlap_current(path, gate_volts, device.vfbsd + p.vfbsdoff)


def gate_to_body(device: Device, surface: Inversion) -> Value:
    """Igb: conduction electrons in accumulation, and valence electrons in inversion."""
    p, oxide = device.p, _oxide_volts(device, surface)
    vt, vgb = fitted_vt(p, device.heat), surface.vgs - surface.body.vbseff
    accumulated = tunnelling.tunnel_current(
        _barrier(device, tunnelling.CONDUCTION_ELECTRONS, "bacc"),
        vgb,
        soft_ramp(threshold.zero_bias_flat_band(device) - vgb, p.nigbacc * vt),
        oxide.accumulation,
    )
    inverted = tunnelling.tunnel_current(
        _barrier(device, _VALENCE_ELECTRONS, "binv"),
        vgb,
        soft_ramp(oxide.inversion - p.eigbinv, p.nigbinv * vt),
        oxide.inversion,
    )
    return accumulated + inverted


def _barrier(device: Device, carrier: Carrier, path: str) -> Barrier:
    p = device.p
    coefficients = [p[f"{letter}ig{path}"] for letter in "abc"]
    return tunnelling.barrier(p, carrier, device.weff * device.leff, p.toxe, coefficients)


def _overlap_coefficient(device: Device, stem: str, side: str) -> Value:
    """AIGSD and its kin serve both sides, and overrule AIGS and AIGD when given."""
    p = device.p
    apart = ~p.given(stem + "sd") & (p.given(stem + "s") | p.given(stem + "d"))
    return np.where(apart, p[stem + side], p[stem + "sd"])


def _oxide_volts(device: Device, surface: Inversion) -> OxideVolts:
    flat_band = threshold.zero_bias_flat_band(device)
    above_flat_band = surface.vgs - surface.body.vbseff - flat_band
    accumulation = intrinsic_charge.accumulation_volts(above_flat_band, flat_band)
    depleting = above_flat_band + accumulation - surface.vgsteff
    depleted = intrinsic_charge.depletion_volts(depleting, device.k1ox)
    # Unlike the charge, the tunnelling sees a voltage that turns round at flat band.
    return OxideVolts(accumulation, np.where(depleting < 0, -depleted, depleted) + surface.vgsteff)
