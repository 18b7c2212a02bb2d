"""The depletion, diffusion and overlap charges of an NPN transistor."""

import numpy as np

from islandga.models.diode.junction import limexp
from islandga.models.parameters import Value
from islandga.models.vbic.currents import Currents, Junctions, Transport, epitaxial_injection
from islandga.models.vbic.depletion import normalised_charge
from islandga.models.vbic.device import Device, Heated
from islandga.models.vbic.parameters import REVISED

_VTF_SCALE = 1.44


def terminal_charges(
    device: Device, hot: Heated, v: Junctions, flow: Currents, vbe: Value, vbc: Value
) -> dict[str, Value]:
    """`vbe` and `vbc` are the voltages at the terminals."""
    p = device.p

    def depletion(name: str, letter: str, volts: Value) -> Value:
        return np.where(p[name] == 0, 0.0, hot.p[name] * normalised_charge(hot.p, letter, volts))

    # The AC analysis of older versions of ngspice lacks the overlap capacitances.
    cbeo, cbco = (np.where(p.ngspice < REVISED, 0.0, p[name]) for name in ("cbeo", "cbco"))
    qbe = p.wbe * depletion("cje", "e", v.vbei) + cbeo * vbe
    qbe += np.where(p.wbe == 1, 0.0, (1 - p.wbe) * depletion("cje", "e", v.vbex))
    qbe += np.where(p.tf == 0, 0.0, _forward_diffusion_charge(device, v.vbci, flow.main))

    qbc = depletion("cjc", "c", v.vbci) + depletion("cjep", "c", v.vbep) + cbco * vbc
    qbc += p.tr * (flow.main.reverse + flow.parasitic.forward)
    injected = epitaxial_injection(hot, v.vbci) + epitaxial_injection(hot, v.vbcx)
    qbc += np.where(p.qco == 0, 0.0, p.qco * injected)

    qsc = depletion("cjcp", "s", v.vbcp) + p.ccso * v.vbcp
    return {"qc": -qbc - qsc, "qb": qbe + qbc, "qe": -qbe, "qs": qsc}


def _forward_diffusion_charge(device: Device, vbci: Value, transport: Transport) -> Value:
    p, current = device.p, transport.forward
    by_voltage = np.where(p.vtf > 0, limexp(vbci / (_VTF_SCALE * p.vtf)), 1.0)
    by_current = np.where(p.itf > 0, (current / (current + p.itf)) ** 2, 1.0)
    slowing = np.where(current > 0, p.xtf * by_voltage * by_current, 0.0)
    return p.tf * (1 + p.qtf * transport.q1) * (1 + slowing) * current * transport.inverse_qb
