"""A level 1 MOSFET of one size at one temperature: the bias-independent quantities."""

from typing import NamedTuple

import numpy as np

from islandga.models.diode.junction import Depletion
from islandga.models.diode.temperature import Temperature, depletion_at_temperature
from islandga.models.mos1.process import oxide_capacitance
from islandga.models.parameters import Value, Values
from islandga.models.physics import band_gap


class Side(NamedTuple):
    """The drain or the source."""

    resistance: Value
    saturation: Value
    bottom: Depletion
    sidewall: Depletion
    overlap: Value


class Device(NamedTuple):
    """Currents, capacitances and resistances are those of all M devices together."""

    p: Values
    vt: Value
    length: Value
    """Effective."""
    gain: Value
    phi: Value
    built_in: Value
    """The threshold without its body term, signed as for an NMOS."""
    oxide: Value
    """The whole gate's capacitance."""
    body_overlap: Value
    drain: Side
    source: Side


def build_device(p: Values, instance: Values) -> Device:
    temperature = Temperature.from_celsius(instance.temp, p.tnom)
    nominal = temperature._replace(kelvin=temperature.nominal)
    width = instance.m * np.where(instance.given("w"), instance.w, p.w)
    length = np.where(instance.given("l"), instance.l, p.l) - 2 * p.ld
    gap, nominal_gap = band_gap(temperature.kelvin), band_gap(nominal.kelvin)
    # The surface potential follows the intrinsic density, as a junction's built-in potential does.
    phi = _at_temperature(Depletion(0.0, p.phi, 0.0, 0.0), temperature).potential
    drift = p.polarity * (nominal_gap - gap) / 2 + (phi - p.phi) / 2
    leakage = instance.m * np.exp(nominal_gap / nominal.vt - gap / temperature.vt)
    is_by_area = (p.js != 0) & (instance.ad != 0) & (instance["as"] != 0)

    def side(name: str) -> Side:
        area, lumped = instance[f"a{name}"], f"cb{name}"
        ohms = np.where(p.given(f"r{name}"), p[f"r{name}"], p.rsh * instance[f"nr{name}"])
        bottom = instance.m * np.where(p.given(lumped), p[lumped], p.cj * area)
        sidewall = instance.m * p.cjsw * instance[f"p{name}"]
        return Side(
            ohms / instance.m,
            leakage * np.where(is_by_area, p.js * area, p["is"]),
            _at_temperature(Depletion(bottom, p.pb, p.mj, p.fc), temperature),
            _at_temperature(Depletion(sidewall, p.pb, p.mjsw, p.fc), temperature),
            p[f"cg{name}o"] * width,
        )

    return Device(
        p,
        temperature.vt,
        length,
        gain=p.kp * width / length * (temperature.kelvin / nominal.kelvin) ** -1.5,
        phi=phi,
        built_in=p.polarity * p.vto - p.gamma * np.sqrt(p.phi) + drift,
        oxide=oxide_capacitance(p) * width * length,
        body_overlap=instance.m * p.cgbo * length,
        drain=side("d"),
        source=side("s"),
    )


def _at_temperature(layer: Depletion, temperature: Temperature) -> Depletion:
    return depletion_at_temperature(layer, temperature, 0.0, 0.0, 0.0)
