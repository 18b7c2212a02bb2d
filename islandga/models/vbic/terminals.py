"""VBIC's resistors and thermal network, which join its junctions to its terminals.

The unknowns are the junctions' voltages, each as an offset from a first guess, and the temperature
rise. So each exponential reads one voltage, and each residual is KVL around one loop.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from islandga.models.diode.junction import ideal_volts
from islandga.models.diode.residual import log_residual
from islandga.models.model import Response
from islandga.models.parameters import Value
from islandga.models.vbic.charges import terminal_charges
from islandga.models.vbic.currents import (
    Currents,
    Junctions,
    boltzmann_factor,
    currents,
    epitaxial_drop,
)
from islandga.models.vbic.device import Device, Heated, heated
from islandga.models.vbic.temperature import BOLTZMANN_PER_CHARGE

HEATING = "temperature rise"
NODES = (
    "emitter drop",
    "collector drop",
    "epitaxial drop",
    "intrinsic base drop",
    "parasitic base drop",
    "substrate drop",
    HEATING,
)
_LEAST_SATURATION = 1e-60


class Bias(NamedTuple):
    """With the signs of an NPN transistor."""

    substrate: Value
    collector: Value
    emitter: Value
    base: Value
    """These four are each terminal's voltage, or its current if that is forced."""
    vbei: Value
    vbcx: Value
    vbci: Value
    vbex: Value
    vbep: Value
    vbcp: Value
    rise: Value


class _Drops(NamedTuple):
    """Across each resistor, in the direction of its current in forward operation."""

    re: Value
    rbx: Value
    rbi: Value
    rcx: Value
    rbp: Value
    rs: Value


def junction_bias(device: Device, volts: Mapping[str, Value], unknowns: Sequence[Value]) -> Bias:
    p = device.p
    substrate, collector, emitter, base = (p.polarity * volts[t] for t in "sceb")
    to_emitter, to_collector, vrci, vrbi, to_parasitic, to_substrate, rise = unknowns
    by_base, by_emitter = _forced_terminals(device)
    vce = collector - emitter
    for_base = np.minimum(
        _volts_for(device, base, ("ibei", "nei"), ("iben", "nen")),
        _volts_for(device, base, ("ibci", "nci"), ("ibeip", "nci"), ("isp", "nfp")) + vce,
    )
    for_emitter = _volts_for(device, -emitter, ("is", "nf"))
    vbe = _limited(device, base - emitter, p.nf, p["is"] * p.re + p.ibei * (p.rbx + p.rbi))
    to_base = (p.ibci + p.ibeip + p.isp) * (p.rbx + p.rbi)
    vbc = _limited(device, base - collector, p.nr, p["is"] * p.isrr * p.rcx + to_base)
    leaking = (p.ibcip + p.isp) * (p.rs + p.rbp + p.rcx)
    vbei = np.where(by_base, for_base, np.where(by_emitter, for_emitter, vbe)) - to_emitter
    vbcx = np.where(by_base, vbei - vce, vbc) - to_collector
    vbcp = _limited(device, substrate - collector, p.ncip, leaking) - to_substrate
    junctions = (vbei, vbcx, vbcx + vrci, vbei + vrbi, vbcx + to_parasitic, vbcp)
    return Bias(substrate, collector, emitter, base, *junctions, rise)


def evaluate(device: Device, bias: Bias, unknowns: Sequence[Value]) -> Response:
    p, (by_base, by_emitter) = device.p, _forced_terminals(device)
    _, to_collector, vrci, vrbi, to_parasitic, to_substrate, rise = unknowns
    hot = heated(device, bias.rise)
    v = Junctions(bias.vbei, bias.vbex, bias.vbci, bias.vbcx, bias.vbep, bias.vbcp)
    flow = currents(device, hot, v)
    drop = _drops(hot, flow)
    in_base = drop.rbx + drop.rbi
    outside = device.instance.substrate_resistance * device.scale * flow.isub
    vbcp = bias.substrate - bias.collector - outside - drop.rs - drop.rbp + drop.rcx

    vbe = np.where(by_base | by_emitter, v.vbei + in_base + drop.re, bias.base - bias.emitter)
    vbc = np.where(by_base, vbe + bias.emitter, bias.base) - bias.collector
    vsb = bias.substrate - bias.collector - vbc - outside
    power = flow.isub * vsb - flow.ie * vbe - flow.ic * vbc
    power -= np.where(p.rs == 0, 0.0, drop.rs * _miscounted_current(device, hot, v, flow))

    feeds_parasitic = (p.isp > 0) | (p.ibeip > 0) | (p.ibenp > 0)
    feeds_substrate = (p.isp > 0) | (p.ibcip > 0) | (p.ibcnp > 0)
    residual = (
        np.where(
            by_base | by_emitter,
            _forced_residual(device, bias, flow),
            bias.base - bias.emitter - v.vbei - in_base - drop.re,
        ),
        np.where(by_base, to_collector + drop.re, vbc - v.vbcx - in_base) + drop.rcx,
        epitaxial_drop(device, hot, v, vrci) - hot.p.rci * flow.epitaxial,
        np.where(p.wbe == 1, vrbi, vrbi - drop.rbi),
        np.where(feeds_parasitic, to_parasitic - drop.rbi + drop.rbp, to_parasitic),
        np.where(feeds_substrate, vbcp - v.vbcp, to_substrate),
        np.where(device.rth > 0, rise - device.rth * power, rise),
    )
    # A junction without current needs no node, but its charge still sees the drops.
    charged = v._replace(vbep=v.vbcx + drop.rbi - drop.rbp, vbcp=vbcp)
    per_area = {"ic": flow.ic, "ib": flow.ib, "ie": flow.ie, "is": flow.isub}
    per_area |= terminal_charges(device, hot, charged, flow, vbe, vbc)
    quantities = {name: p.polarity * device.scale * value for name, value in per_area.items()}
    quantities["vb"] = p.polarity * np.where(by_base, bias.emitter + vbe, bias.base)
    quantities["ve"] = p.polarity * np.where(by_emitter, bias.base - vbe, bias.emitter)
    return Response(quantities, residual)


def _drops(hot: Heated, flow: Currents) -> _Drops:
    p = hot.p
    return _Drops(
        re=-p.re * flow.ie,
        rbx=p.rbx * flow.ib,
        rbi=p.rbi * flow.main.inverse_qb * (flow.ibe + flow.ibc),
        rcx=p.rcx * flow.ic,
        rbp=p.rbp * flow.parasitic.inverse_qb * (flow.ibep + flow.ibcp),
        rs=p.rs * flow.isub,
    )


def _miscounted_current(device: Device, hot: Heated, v: Junctions, flow: Currents) -> Value:
    """What ngspice leaves out of the power, per volt across RS.

    It takes two of the power's derivatives at the substrate's terminal, not behind RS.
    """
    p = device.p

    def slope(saturation: str, emission: str) -> Value:
        current = hot.p[saturation] * boltzmann_factor(hot, v.vbcp, p[emission])
        return np.where(p[saturation] == 0, 0.0, current * hot.inverse_vt / p[emission])

    diodes = (slope("ibcip", "ncip") + slope("ibcnp", "ncnp")) * v.vbcp
    transport = slope("isp", "nfp") * flow.parasitic.inverse_qb * (v.vbcp - v.vbep)
    return flow.isub + diodes + transport


def _forced_residual(device: Device, bias: Bias, flow: Currents) -> Value:
    """Each side sums terms of one sign, so that nothing cancels inside a logarithm."""
    (by_base, _), main = _forced_terminals(device), flow.main
    to_emitter, to_collector = flow.ibe + flow.ibex, flow.ibc + flow.ibep + flow.iccp
    into_base = bias.base / device.scale + np.maximum(-to_collector, 0.0)
    out_of_emitter = main.reverse * main.inverse_qb - bias.emitter / device.scale
    beside = np.where(by_base, np.maximum(to_collector, 0.0), main.forward * main.inverse_qb)
    return log_residual(
        supplied=np.where(by_base, into_base, out_of_emitter),
        drawn=to_emitter + beside,
        unit=device.p["is"],
        vt=BOLTZMANN_PER_CHARGE * device.kelvin,
    )


def _forced_terminals(device: Device) -> tuple[Value, Value]:
    return device.instance.forced_b == 1, device.instance.forced_e == 1


def _limited(device: Device, volts: Value, emission: Value, least_drop: Value) -> Value:
    """Roughly a junction's share of a voltage. `least_drop` is IS times its series resistance."""
    nvt = emission * BOLTZMANN_PER_CHARGE * device.kelvin
    critical = nvt * np.log(nvt / np.maximum(least_drop, _LEAST_SATURATION))
    return np.where(volts > critical, critical + nvt * np.log(1 + (volts - critical) / nvt), volts)


def _volts_for(device: Device, amperes: Value, *diodes: tuple[str, str]) -> Value:
    """The least voltage at which one of the diodes carries the current."""
    p, vt = device.p, BOLTZMANN_PER_CHARGE * device.kelvin
    volts = [
        ideal_volts(amperes / device.scale, np.maximum(p[current], _LEAST_SATURATION), p[n] * vt)
        for current, n in diodes
    ]
    return reduce(np.minimum, volts)
