"""How BSIM4's parameters move with temperature, in each tempMod."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim import mobility
from islandga.models.bsim.mobility import Transport
from islandga.models.bsim.silicon import BOLTZMANN_PER_CHARGE
from islandga.models.parameters import Value, Values


class Temperature(NamedTuple):
    kelvin: Value
    nominal: Value

    @property
    def ratio(self) -> Value:
        return self.kelvin / self.nominal

    @property
    def warming(self) -> Value:
        return self.ratio - 1

    @property
    def rise(self) -> Value:
        return self.kelvin - self.nominal

    @property
    def vt(self) -> Value:
        return BOLTZMANN_PER_CHARGE * self.kelvin

    @property
    def nominal_vt(self) -> Value:
        return BOLTZMANN_PER_CHARGE * self.nominal


def at_temperature(p: Values, heat: Temperature) -> Values:
    """The parameters with those moved that have one coefficient each."""
    return p.replaced(
        voff=p.voff * (1 + p.tvoff * heat.rise),
        # ngspice's 4.7 accepts TVOFFCV and then never reads it.
        voffcv=p.voffcv * np.where(p.version < 4.8, 1.0, 1 + p.tvoffcv * heat.rise),
        vfbsdoff=p.vfbsdoff * (1 + p.tvfbsdoff * heat.rise),
        nfactor=p.nfactor + p.tnfactor * heat.warming,
        eta0=p.eta0 + p.teta0 * heat.warming,
        ucs=p.ucs * heat.ratio**p.ucste,
        ud=_scattering_coefficient(p, "ud", heat),
    )


def transport(p: Values, heat: Temperature) -> Transport:
    additive = mobility.transport(p, heat.ratio)
    return Transport(
        u0=additive.u0,
        ua=_scattering_coefficient(p, "ua", heat),
        ub=_scattering_coefficient(p, "ub", heat),
        uc=_scattering_coefficient(p, "uc", heat),
        vsat=np.where(p.tempmod == 0, additive.vsat, p.vsat * (1 - p.at * heat.rise)),
    )


def resistance(p: Values, name: str, heat: Temperature) -> Value:
    """RDSW or one of its kin, which all share PRT."""
    added, scaled = p[name] + p.prt * heat.warming, p[name] * (1 + p.prt * heat.rise)
    return np.where(p.tempmod == 0, added, scaled)


def fitted_vt(p: Values, heat: Temperature) -> Value:
    """kT/q in the pocket shift and in gate tunnelling, which tempMod 2 and 3 keep at TNOM."""
    return np.where(p.tempmod < 2, heat.vt, heat.nominal_vt)


def _scattering_coefficient(p: Values, name: str, heat: Temperature) -> Value:
    value, coefficient = p[name], p[name + "1"]
    factor = np.where(p.tempmod == 3, heat.ratio**coefficient, 1 + coefficient * heat.rise)
    return np.where(p.tempmod == 0, value + coefficient * heat.warming, value * factor)
