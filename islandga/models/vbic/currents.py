"""VBIC's branch currents, at the voltages across the junctions of an NPN transistor."""

from typing import NamedTuple

import numpy as np

from islandga.models.diode.junction import limexp
from islandga.models.parameters import Value
from islandga.models.vbic.depletion import normalised_charge
from islandga.models.vbic.device import Device, Heated, has_self_heating
from islandga.models.vbic.parameters import REVISED

_LEAST_Q1 = 1e-4
_TINY = 1e-30
_ROUNDING = 0.01
"""In V^2: it rounds the kinks of the avalanche and of the epitaxial layer's current."""
_LAST_WITH_EBBE = 44


class Junctions(NamedTuple):
    """The last letter is i for intrinsic, x for extrinsic and p for the parasitic transistor."""

    vbei: Value
    vbex: Value
    vbci: Value
    vbcx: Value
    vbep: Value
    """From the extrinsic base to the collector under it, which is the parasitic's base."""
    vbcp: Value
    """From the substrate to that node."""


class Transport(NamedTuple):
    forward: Value
    reverse: Value
    """These two are the diode currents, before division by qb."""
    q1: Value
    """The Early effect's part of the base charge."""
    inverse_qb: Value


class Currents(NamedTuple):
    main: Transport
    parasitic: Transport
    ibe: Value
    ibex: Value
    ibc: Value
    """Less the avalanche."""
    ibep: Value
    ibcp: Value

    @property
    def icc(self) -> Value:
        return _net(self.main)

    @property
    def iccp(self) -> Value:
        """From the extrinsic base to the substrate."""
        return _net(self.parasitic)

    @property
    def epitaxial(self) -> Value:
        return self.icc - self.ibc

    @property
    def ic(self) -> Value:
        return self.epitaxial - self.ibep - self.ibcp

    @property
    def ib(self) -> Value:
        return self.ibe + self.ibex + self.ibc + self.ibep + self.iccp

    @property
    def ie(self) -> Value:
        return -self.icc - self.ibe - self.ibex

    @property
    def isub(self) -> Value:
        return self.ibcp - self.iccp


def currents(device: Device, hot: Heated, v: Junctions) -> Currents:
    p, main = device.p, _main_transport(device, hot, v)

    def diodes(volts: Value, *terms: tuple[str, str]) -> Value:
        return sum(_diode(device, hot, volts, *names) for names in terms)

    def emitter(volts: Value) -> Value:
        return diodes(volts, ("ibei", "nei"), ("iben", "nen")) - _breakdown(device, hot, volts)

    ibcj = diodes(v.vbci, ("ibci", "nci"), ("ibcn", "ncn"))
    generated = np.where(p.avc1 > 0, (_net(main) - ibcj) * _avalanche(hot, v.vbci), 0.0)
    return Currents(
        main,
        _parasitic_transport(device, hot, v),
        ibe=p.wbe * emitter(v.vbei),
        ibex=np.where(p.wbe == 1, 0.0, (1 - p.wbe) * emitter(v.vbex)),
        ibc=ibcj - generated,
        ibep=diodes(v.vbep, ("ibeip", "nci"), ("ibenp", "ncn")),
        ibcp=diodes(v.vbcp, ("ibcip", "ncip"), ("ibcnp", "ncnp")),
    )


def boltzmann_factor(hot: Heated, volts: Value, emission: Value) -> Value:
    return limexp(volts * hot.inverse_vt * (1 / emission))


def epitaxial_injection(hot: Heated, volts: Value) -> Value:
    """Kull's K, which grows with the holes at one end of the epitaxial layer."""
    return np.sqrt(1 + hot.p.gamm * limexp(volts * hot.inverse_vt))


def epitaxial_drop(device: Device, hot: Heated, v: Junctions, vrci: Value) -> Value:
    """RCI times the current of Kull's quasi-saturation model, with velocity saturation."""
    p = device.p
    inner, outer = epitaxial_injection(hot, v.vbci), epitaxial_injection(hot, v.vbcx)
    diffusion = hot.vt * (inner - outer - np.log((inner + 1) / (outer + 1)))
    ohmic = vrci + np.where(p.gamm == 0, 0.0, diffusion)
    space_charge = np.where(p.hrcf > 0, 0.5 / p.hrcf, 0.0) * np.sqrt(vrci**2 + _ROUNDING)
    saturated = ohmic / np.sqrt(1 + (ohmic / (hot.p.vo + space_charge)) ** 2)
    return np.where(p.vo > 0, saturated, ohmic)


def _net(transport: Transport) -> Value:
    return (transport.forward - transport.reverse) * transport.inverse_qb


def _diode(device: Device, hot: Heated, volts: Value, saturation: str, emission: str) -> Value:
    current = hot.p[saturation] * (boltzmann_factor(hot, volts, hot.p[emission]) - 1)
    return np.where(device.p[saturation] == 0, 0.0, current)


def _main_transport(device: Device, hot: Heated, v: Junctions) -> Transport:
    p = device.p
    forward = hot.p["is"] * (boltzmann_factor(hot, v.vbei, hot.p.nf) - 1)
    reverse = hot.p["is"] * hot.p.isrr * (boltzmann_factor(hot, v.vbci, hot.p.nr) - 1)

    def over(value: Value, name: str) -> Value:
        return np.where(p[name] > 0, value * (1 / hot.p[name]), 0.0)

    early = over(normalised_charge(hot.p, "e", v.vbei), "ver")
    early += over(normalised_charge(hot.p, "c", v.vbci), "vef") + (1 - _LEAST_Q1)
    q1 = (early + np.sqrt(early**2 + _LEAST_Q1**2)) / 2 + _LEAST_Q1
    q2 = over(forward, "ikf") + over(reverse, "ikr")

    def root(value: Value) -> Value:
        value = np.maximum(value, _TINY)
        return np.where(p.nkf == 0.5, np.sqrt(value), value**p.nkf)

    q1_power = np.where(p.nkf == 0.5, q1**2, q1 ** (1 / p.nkf))
    twice_qb = q1 + np.where(p.qbm < 0.5, root(q1_power + 4 * q2), q1 * root(1 + 4 * q2))
    return Transport(forward, reverse, q1, 2 / twice_qb)


def _parasitic_transport(device: Device, hot: Heated, v: Junctions) -> Transport:
    p = device.p
    outer, inner, back = (boltzmann_factor(hot, each, p.nfp) for each in (v.vbep, v.vbci, v.vbcp))
    injected = np.where(p.wsp == 1, outer, p.wsp * outer + (1 - p.wsp) * inner)
    forward, reverse = (np.where(p.isp > 0, hot.p.isp * (x - 1), 0.0) for x in (injected, back))
    qb = 0.5 + np.sqrt(np.maximum(0.25 + forward * (1 / p.ikp), _TINY))
    return Transport(forward, reverse, 1.0, np.where(p.ikp > 0, 1 / qb, 1.0))


def _avalanche(hot: Heated, vbci: Value) -> Value:
    """The multiplication factor less one."""
    p, across = hot.p, hot.p.pc - vbci
    across = (across + np.sqrt(across**2 + _ROUNDING)) / 2
    return p.avc1 * across * np.exp(-p.avc2 * across ** (p.mc - 1))


def _breakdown(device: Device, hot: Heated, volts: Value) -> Value:
    """From the emitter to the base."""
    p, vbbe, nbbe = device.p, hot.p.vbbe, hot.p.nbbe
    reads_ebbe = (p.ngspice >= REVISED) & (p.ngspice <= _LAST_WITH_EBBE) & ~has_self_heating(p)
    at_zero = np.where(reads_ebbe, p.ebbe, boltzmann_factor(hot, -vbbe, nbbe))
    current = p.ibbe * (boltzmann_factor(hot, -vbbe - volts, nbbe) - at_zero)
    return np.where(p.vbbe > 0, current, 0.0)
