"""A bipolar transistor of one size at one temperature: all that does not depend on bias."""

from typing import NamedTuple

import numpy as np

from islandga.models.bjt.parameters import DRIFTING
from islandga.models.diode.junction import Depletion
from islandga.models.diode.temperature import Temperature, warmed
from islandga.models.parameters import Value, Values

STEEPEST_GRADING = 0.999
LATEST_STRAIGHT = 0.9999
_LARGEST_LEAKAGE = 1e-4
"""A larger ISE or ISC is a multiple of IS, as in SPICE2."""


class Junction(NamedTuple):
    """The emitter's or the collector's junction with the base."""

    saturation: Value
    slope: Value
    beta: Value
    leakage_saturation: Value
    leakage_slope: Value
    per_knee: Value
    """The inverse of the current at which high injection sets in."""
    per_early: Value
    """The base's relative loss of width for each volt."""
    depletion: Depletion


class Device(NamedTuple):
    """One of the instance's M transistors."""

    p: Values
    """At the device's temperature, with resistances, IRB and ITF scaled to its area."""
    instance: Values
    vt: Value
    emitter: Junction
    collector: Junction
    substrate: Depletion
    lateral: Value
    """Whether the substrate meets the base, not the collector."""


def build_device(card: Values, instance: Values) -> Device:
    temperature = Temperature.from_celsius(instance.temp, card.tnom)
    p = _at_area(_drifted(card, temperature), instance.area)
    subs: Value = np.where(abs(p.subs) == 1, p.subs, p.polarity)
    lateral = subs < 0
    collector_area = np.where(lateral, instance.areac, instance.areab)
    substrate_area = np.where(lateral, instance.areab, instance.areac)

    def junction(names: _Names, area: Value, area_of_is: Value) -> Junction:
        return Junction(
            saturation=area * _saturation(card, temperature, names, area_of_is),
            slope=p[names.emission] * temperature.vt,
            beta=p[names.beta] * _own_beta_growth(card, temperature, names.beta),
            leakage_saturation=area * _leakage_saturation(card, temperature, names),
            leakage_slope=p[names.leakage_emission] * temperature.vt,
            per_knee=_inverse_unless_zero(p[names.knee]) / instance.area,
            per_early=_inverse_unless_zero(p[names.early]),
            depletion=_depletion(p, temperature, names.letter, area, p.fc),
        )

    return Device(
        p,
        instance,
        temperature.vt,
        emitter=junction(_EMITTER, instance.area, area_of_is=1.0),
        # ngspice 39 scales the collector junction's IS by both areas.
        collector=junction(_COLLECTOR, collector_area, area_of_is=instance.area),
        substrate=_depletion(p, temperature, "s", substrate_area, linear_from=0.0),
        lateral=lateral,
    )


class _Names(NamedTuple):
    """What the card calls a junction's parameters."""

    letter: str
    emission: str
    beta: str
    leakage_emission: str
    knee: str
    early: str


_EMITTER = _Names("e", "nf", "bf", "ne", "ikf", "var")
_COLLECTOR = _Names("c", "nr", "br", "nc", "ikr", "vaf")


def _drifted(p: Values, temperature: Temperature) -> Values:
    drifts = {name: temperature.drift(p[f"{t}1"], p[f"{t}2"]) for name, t in DRIFTING.items()}
    return p.replaced(**{name: p[name] * drift for name, drift in drifts.items()})


def _at_area(p: Values, area: Value) -> Values:
    resistances = {name: p[name] / area for name in ("rb", "rbm", "re", "rc")}
    return p.replaced(**resistances, irb=p.irb * area, itf=p.itf * area)


def _saturation(p: Values, temperature: Temperature, names: _Names, area_of_is: Value) -> Value:
    shared = area_of_is * p["is"] * temperature.saturation_growth(p.eg, p.xti, 1.0)
    own = p[f"ib{names.letter}"] * temperature.saturation_growth(p.eg, p.xti, p[names.emission])
    return np.where(p.given("ibe") & p.given("ibc"), own, shared)


def _leakage_saturation(p: Values, temperature: Temperature, names: _Names) -> Value:
    stated = p[f"is{names.letter}"]
    nominal = np.where(stated > _LARGEST_LEAKAGE, stated * p["is"], stated)
    growth = temperature.saturation_growth(p.eg, p.xti, p[names.leakage_emission])
    return nominal * growth / _beta_growth(p, temperature)


def _beta_growth(p: Values, temperature: Temperature) -> Value:
    power_law = (temperature.kelvin / temperature.nominal) ** p.xtb
    return np.where(p.tlev == 0, power_law, 1 + p.xtb * temperature.rise)


def _own_beta_growth(p: Values, temperature: Temperature, beta: str) -> Value:
    """A beta's own temperature coefficients take the place of XTB."""
    linear, quadratic = f"t{beta}1", f"t{beta}2"
    own = temperature.drift(p[linear], p[quadratic])
    return np.where(p.given(linear) | p.given(quadratic), own, _beta_growth(p, temperature))


def _depletion(
    p: Values, temperature: Temperature, letter: str, area: Value, linear_from: Value
) -> Depletion:
    layer = Depletion(
        capacitance=area * p[f"cj{letter}"],
        potential=p[f"vj{letter}"],
        grading=np.minimum(p[f"mj{letter}"], STEEPEST_GRADING),
        linear_from=np.minimum(linear_from, LATEST_STRAIGHT),
    )
    rise = temperature.rise
    return warmed(layer, temperature, p.tlevc, p[f"ct{letter}"] * rise, p[f"tvj{letter}"] * rise)


def _inverse_unless_zero(value: Value) -> Value:
    return np.where(value == 0, 0.0, 1 / np.where(value == 0, 1.0, value))
