"""The doped body at zero bias, and its depletion under bias."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim.silicon import (
    BOLTZMANN_PER_CHARGE,
    CHARGE,
    PER_CM3,
    SILICON_PERMITTIVITY,
    intrinsic_density,
)
from islandga.models.parameters import Value, Values


class BodyEffect(NamedTuple):
    k1: Value
    k2: Value


def surface_potential(doping: Value, kelvin: Value) -> Value:
    """The band bending at threshold."""
    return 2 * BOLTZMANN_PER_CHARGE * kelvin * np.log(doping / intrinsic_density(kelvin))


def built_in_potential(doping: Value, diffusion_doping: Value, kelvin: Value) -> Value:
    ratio = diffusion_doping * doping / intrinsic_density(kelvin) ** 2
    return BOLTZMANN_PER_CHARGE * kelvin * np.log(ratio)


def depletion_capacitance(doping: Value, phi: Value) -> Value:
    return np.sqrt(CHARGE * SILICON_PERMITTIVITY * PER_CM3 * doping / (2 * phi))


def channel_doping(p: Values, name: str, cox: Value, scale: float = 3.021e22) -> Value:
    """The parameter `name`, or the doping that GAMMA1 implies where only that is given."""
    from_gamma = scale * (p.gamma1 * cox) ** 2
    return np.where(p.given("gamma1") & ~p.given(name), from_gamma, p[name])


def body_effect(p: Values, doping: Value, phi: Value, cox: Value) -> BodyEffect:
    """K1 and K2: from the card if it gives either, else from a two-step doping profile."""
    surface = np.where(p.given("gamma1"), p.gamma1, 5.753e-12 * np.sqrt(doping) / cox)
    deep = np.where(p.given("gamma2"), p.gamma2, 5.753e-12 * np.sqrt(p.nsub) / cox)
    step_bias = abs(np.where(p.given("vbx"), p.vbx, phi - 7.7348e-4 * doping * p.xt**2))
    root_phi, root_deepest = np.sqrt(phi), np.sqrt(phi + abs(p.vbm))
    k2 = (
        (surface - deep)
        * (np.sqrt(phi + step_bias) - root_phi)
        / (2 * root_phi * (root_deepest - root_phi) - abs(p.vbm))
    )
    k1 = deep - 2 * k2 * root_deepest
    stated = p.given("k1") | p.given("k2")
    return BodyEffect(
        k1=np.where(stated, np.where(p.given("k1"), p.k1, 0.53), k1),
        k2=np.where(stated, np.where(p.given("k2"), p.k2, -0.0186), k2),
    )


def deepest_body_bias(p: Values, effect: BodyEffect, phi: Value) -> Value:
    """Where the effective Vbs stops: short of the bias at which a negative K2 turns Vth round."""
    turning_point = 0.9 * (phi - (0.5 * effect.k1 / effect.k2) ** 2)
    limit = np.where(effect.k2 < 0, np.minimum(np.maximum(turning_point, -30.0), -3.0), -30.0)
    vbm = np.where(p.given("k1") | p.given("k2"), p.vbm, -abs(p.vbm))
    return np.minimum(limit, vbm)


def threshold_and_flat_band(p: Values, bending: Value) -> tuple[Value, Value]:
    """VTH0 and VFB lie `bending` apart, and either follows from the other."""
    stated = p.polarity * p.vth0
    vfb = np.where(p.given("vfb"), p.vfb, np.where(p.given("vth0"), stated - bending, -1.0))
    return np.where(p.given("vth0"), stated, vfb + bending), vfb
