"""A BSIMSOI transistor of one size at one temperature: the bias-independent quantities."""

from typing import NamedTuple

import numpy as np

from islandga.models import physics
from islandga.models.bsim import body, geometry, silicon
from islandga.models.bsim.mobility import Transport, transport
from islandga.models.bsim.threshold import characteristic_length
from islandga.models.parameters import Value, Values
from islandga.models.physics import CHARGE, PER_CM3, SILICON_PERMITTIVITY

PARTIALLY_DEPLETED, DYNAMICALLY_DEPLETED, FULLY_DEPLETED, _AUTOMATIC = range(4)
"""The values of soiMod."""
EXPONENT_LIMIT = 100.0
"""BSIMSOI's clamp on exponents."""
DIFFUSION_DOPING = 1e20

_MAX_BAND_BENDING = 1.02


class Device(NamedTuple):
    p: Values
    """The card's parameters at this size."""
    card: Values
    """The same without their L, W and P terms."""
    instance: Values
    mode: Value
    """soiMod, with the automatic choice made."""
    leff: Value
    weff: Value
    """Per finger, as are all currents until they reach the terminals."""
    cox: Value
    doping: Value
    litl: Value
    k1: Value
    """With its width dependence."""
    k1ox: Value
    k2ox: Value
    vth0: Value
    """With the sign of an NMOS."""
    vfb: Value
    overlap_flat_band: Value
    # Self-heating changes the rest.
    kelvin: Value
    vt: Value
    temp_ratio_m1: Value
    """T / TNOM - 1."""
    phi: Value
    vbi: Value
    xdep0: Value
    cdep0: Value
    lt0: Value
    """The characteristic length at zero body bias."""
    back_flat_band: Value
    carriers: Transport
    rds0: Value


def effective_size(card: Values, instance: Values) -> tuple[Value, Value]:
    """Leff and Weff. Each of the NBC body contacts takes the place of one edge."""
    length, width = instance.l, instance.w / instance.nf
    edge = card.wint + geometry.width_offset(card, length, width)
    return (
        length - 2 * (card.lint + geometry.length_offset(card, length, width)),
        width - instance.nbc * card.dwbc - (2 - instance.nbc) * edge,
    )


def capacitive_size(device: Device) -> tuple[Value, Value]:
    """The length and the finger width for C-V."""
    p, instance = device.p, device.instance
    length, width = instance.l, instance.w / instance.nf
    edge = p.dwc + geometry.width_offset(p, length, width, suffix="c")
    return (
        length - 2 * (p.dlc + geometry.length_offset(p, length, width, suffix="c")),
        width - instance.nbc * p.dwbc - (2 - instance.nbc) * edge,
    )


def size_factors(card: Values, instance: Values) -> tuple[Value, Value]:
    return geometry.size_factors(card, *effective_size(card, instance))


def build_device(card: Values, instance: Values) -> Device:
    card = card.replaced(nch=_depletable_doping(card))
    leff, weff = effective_size(card, instance)
    # The shared DITS shift has a constant term, which BSIMSOI lacks.
    p = card.at_size(*size_factors(card, instance)).replaced(dvtp5=0.0)
    kelvin, nominal = instance.temp + physics.ZERO_CELSIUS, p.tnom + physics.ZERO_CELSIUS
    cox = physics.OXIDE_PERMITTIVITY / p.tox
    doping = body.channel_doping(p, "nch", cox)
    phi = body.surface_potential(doping, kelvin)
    effect = body.body_effect(p, doping, phi, cox)
    k1 = effect.k1 * (1 + p.k1w1 / np.maximum(weff + p.k1w2, 1e-8))
    vth0, vfb = body.threshold_and_flat_band(p, phi + k1 * np.sqrt(phi))
    gate_over_diffusion = np.log(np.where(p.ngate > 0, p.ngate / DIFFUSION_DOPING, 1.0))
    return Device(
        p=p,
        card=card,
        instance=instance,
        mode=_mode(card, instance),
        leff=leff,
        weff=weff,
        cox=cox,
        doping=doping,
        litl=np.sqrt(3 * 3.9 / p.epsrox * p.xj * p.tox),
        k1=k1,
        k1ox=k1 * p.tox / p.toxm,
        k2ox=effect.k2 * p.tox / p.toxm,
        vth0=vth0 + p.polarity * instance.delvto,
        vfb=vfb + p.polarity * instance.delvto,
        overlap_flat_band=physics.BOLTZMANN_PER_CHARGE * nominal * gate_over_diffusion,
        **at_temperature(p, doping, weff, kelvin),
    )


def at_temperature(p: Values, doping: Value, weff: Value, kelvin: Value) -> dict[str, Value]:
    """The fields of a device that self-heating changes."""
    ratio, vt = kelvin / (p.tnom + physics.ZERO_CELSIUS), physics.BOLTZMANN_PER_CHARGE * kelvin
    phi = body.surface_potential(doping, kelvin)
    xdep0 = silicon.depletion_width(phi, doping)
    majority = np.where(p.nsub > 0, p.nsub, silicon.intrinsic_density(kelvin) ** 2 / -p.nsub)
    return {
        "kelvin": kelvin,
        "vt": vt,
        "temp_ratio_m1": ratio - 1,
        "phi": phi,
        "vbi": body.built_in_potential(doping, DIFFUSION_DOPING, kelvin),
        "xdep0": xdep0,
        "cdep0": body.depletion_capacitance(doping, phi),
        "lt0": characteristic_length(p.tox, xdep0),
        "back_flat_band": -p.polarity * vt * np.log(doping / majority),
        "carriers": transport(p, ratio),
        "rds0": (p.rdsw + p.prt * (ratio - 1)) / (weff * 1e6) ** p.wr,
    }


def film_voltage(card: Values, pocket_share: Value) -> Value:
    """Qsi / Csi: the film's whole depletion charge over its capacitance."""
    charge = CHARGE * PER_CM3 * card.nch * (1 + pocket_share) * card.tsi
    return charge * card.tsi / SILICON_PERMITTIVITY


def _depletable_doping(card: Values) -> Value:
    """NCH, reduced in soiMod 2 until the gate can deplete the whole film."""
    maximum = 2 * SILICON_PERMITTIVITY * _MAX_BAND_BENDING / (CHARGE * PER_CM3 * card.tsi**2)
    return np.where(card.soimod == FULLY_DEPLETED, np.minimum(card.nch, maximum), card.nch)


def _mode(card: Values, instance: Values) -> Value:
    given: Value = np.where(instance.given("soimod"), instance.soimod, card.soimod)
    built_in = 0.8 - 0.5 * film_voltage(card, card.lpe0 / instance.l) + card.vbsa
    thick = np.where(built_in < card.vbs0pd, PARTIALLY_DEPLETED, DYNAMICALLY_DEPLETED)
    chosen = np.where(built_in > card.vbs0fd, FULLY_DEPLETED, thick)
    return np.where(given == _AUTOMATIC, chosen, given)
