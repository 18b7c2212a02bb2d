"""The cards, sizes and sweeps on which benchmarks.evaluation times each transistor model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array
from islandga.models.built_in import MODELS
from islandga.models.parameter_set import ParameterSet

CELSIUS = 27.0
_LENGTHS, _WIDTHS = (1, 1.5, 3, 8, 40), (2, 10, 60)
"""Multiples of the shortest length."""
_AREAS = (1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24)


class Sweep(NamedTuple):
    """One nested `dc` analysis. Terminals that it does not name are at zero."""

    inner: tuple[str, Array]
    outer: tuple[str, Array]
    held: Mapping[str, float]

    def volts(self, terminal: str) -> Array:
        inner, outer = np.meshgrid(self.inner[1], self.outer[1])
        swept = {self.inner[0]: inner.ravel(), self.outer[0]: outer.ravel()}
        return swept.get(terminal, np.full(inner.size, self.held.get(terminal, 0.0)))


@dataclass(frozen=True)
class Case:
    """An NMOS fit problem: the card at its centre, and the parameters that it varies."""

    model: str
    supply: float
    shortest: float
    fixed: Mapping[str, float]
    varied: Mapping[str, float]
    conditions: Mapping[str, float] = field(default_factory=dict)
    back_terminal: str = "b"
    remark: str = ""

    @property
    def card(self) -> ParameterSet:
        model = MODELS[self.model]
        return ParameterSet(model, 1, model.versions[0], {**self.fixed, **self.varied})

    @property
    def instances(self) -> list[dict[str, float]]:
        sizes = [(l * self.shortest, w * self.shortest) for l in _LENGTHS for w in _WIDTHS]
        return [{"l": l, "w": w, **self._junctions(w), **self._conditions()} for l, w in sizes]

    @property
    def sweeps(self) -> list[Sweep]:
        """Transfer curves at two drain voltages, and output curves at two body voltages."""
        supply, back = self.supply, self.back_terminal
        gate, steps = np.linspace(-0.2, 1, 73) * supply, np.linspace(0, -0.6, 4) * supply
        drain, gates = np.linspace(0, 1, 61) * supply, np.linspace(0.3, 1, 6) * supply
        return [
            *(Sweep(("g", gate), (back, steps), {"d": volts}) for volts in (0.05, supply)),
            *(Sweep(("d", drain), ("g", gates), {back: volts}) for volts in (0.0, steps[-1])),
        ]

    @property
    def volts(self) -> dict[str, Array]:
        terminals = self.card.model.terminals
        return {name: np.concatenate([s.volts(name) for s in self.sweeps]) for name in terminals}

    def _junctions(self, width: float) -> dict[str, float]:
        area, edge = 3 * self.shortest * width, 6 * self.shortest + 2 * width
        return {"ad": area, "as": area, "pd": edge, "ps": edge}

    def _conditions(self) -> dict[str, float]:
        return {"temp": CELSIUS, **self.conditions}


class BipolarCase(Case):
    """An NPN fit problem. `supply` is the highest Vce, and `shortest` the least area factor."""

    @property
    def instances(self) -> list[dict[str, float]]:
        return [{"area": each * self.shortest, **self._conditions()} for each in _AREAS]

    @property
    def sweeps(self) -> list[Sweep]:
        """Gummel plots at four collector voltages, and output curves at nine base voltages."""
        base, collectors = np.linspace(0.5, 1, 51), np.linspace(0.25, 1, 4) * self.supply
        collector, bases = np.linspace(0, 1, 81) * self.supply, np.linspace(0.6, 1, 9)
        return [
            Sweep(("b", base), ("c", collectors), {}),
            Sweep(("c", collector), ("b", bases), {}),
        ]


# fmt: off
_CHANNEL = {
    "k1": 0.55, "k2": 0.01, "k3": 2.0, "dvt0": 1.5, "dvt1": 0.5, "dvt2": -0.03, "eta0": 0.03,
    "etab": -0.005, "dsub": 0.5, "voff": -0.1, "nfactor": 1.3, "cdscd": 1e-4, "u0": 0.04,
    "ua": 2e-10, "ub": 1.5e-18, "uc": 3e-11, "vsat": 1e5, "a0": 1.2, "ags": 0.25, "keta": -0.01,
    "delta": 0.01, "prwg": 0.05, "prwb": -0.02, "dwg": -2e-9, "dwb": 2e-9, "lint": 1e-8,
    "wint": 1e-8, "pclm": 1.1, "pdiblc1": 0.1, "pdiblc2": 3e-3, "drout": 0.6, "pvag": 0.1,
}
_THIN_OXIDE = {"toxe": 2.6e-9, "ndep": 4e17, "xj": 1e-7}
_HALO = _CHANNEL | {
    "vth0": 0.35, "rdsw": 200, "lpe0": 5e-8, "pscbe1": 5e8, "pscbe2": 1e-5, "alpha0": 1e-7,
    "beta0": 15, "minv": 0.1, "dvtp0": 1e-8, "dvtp1": 0.1,
}
_FILM = {"tox": 1.2e-8, "tsi": 2e-7, "tbox": 4e-7, "nch": 1e17, "xj": 2e-7, "ketas": 0.8}
_KINK = _CHANNEL | {
    "vth0": 0.75, "rdsw": 800, "isrec": 0.1, "vrec0": 1.0, "alpha0": 4e-5, "beta1": 0.1,
    "beta2": 0.18, "vdsatii0": 1.8,
}
_HBT = {
    "is": 2e-17, "nf": 1.02, "nr": 1.02, "ibei": 5e-20, "nei": 1.04, "iben": 1e-16, "nen": 2.0,
    "ibci": 2e-19, "nci": 1.05, "ibcn": 1e-15, "ncn": 2.0, "vef": 100, "ver": 6, "ikf": 4e-3,
    "ikr": 4e-3, "re": 25, "rbx": 30, "rbi": 80, "rcx": 40, "rci": 50, "gamm": 1e-13, "vo": 1.0,
    "hrcf": 2.0, "avc1": 2.5, "avc2": 12, "isp": 1e-19, "ikp": 1e-4, "ibeip": 1e-19,
    "ibcip": 1e-15, "rs": 200, "rbp": 20, "rth": 4000,
}
CASES = (
    Case(
        "bsim3", supply=3.3, shortest=0.35e-6,
        fixed={"tox": 7.5e-9, "nch": 2e17, "xj": 1.5e-7},
        varied=_CHANNEL | {
            "vth0": 0.6, "rdsw": 800, "nlx": 1e-7, "pscbe1": 5e8, "pscbe2": 1e-5,
            "alpha0": 1e-6, "beta0": 20,
        },
    ),
    Case("bsim4", supply=1.2, shortest=0.13e-6, fixed=_THIN_OXIDE, varied=_HALO),
    Case(
        "bsim4", supply=1.2, shortest=0.13e-6, remark=", mobMod 1, in the general kernel",
        fixed=_THIN_OXIDE | {"mobmod": 1}, varied=_HALO | {"uc": -0.04},
    ),
    Case(
        "bsim4", supply=1.2, shortest=0.13e-6, remark=", gate tunnelling and GIDL",
        fixed=_THIN_OXIDE | {"igcmod": 1, "igbmod": 1},
        varied=_HALO | {"agidl": 1e-10, "bgidl": 1.5e9},
    ),
    Case(
        "bsim4", supply=1.2, shortest=0.13e-6, remark=", source, drain and gate resistances",
        fixed=_THIN_OXIDE | {"rgatemod": 1}, varied=_HALO | {"rsh": 8.0, "rshg": 8.0},
        conditions={"nrd": 1.0, "nrs": 1.0},
    ),
    Case(
        "bsim4", supply=1.2, shortest=0.13e-6, remark=", a PDK's switches",
        fixed=_THIN_OXIDE | {
            "igcmod": 1, "igbmod": 1, "pigcd": 1, "rgatemod": 1, "rbodymod": 1, "rsh": 5.0,
        },
        varied=_HALO | {"agidl": 1e-10, "bgidl": 1.5e9},
    ),
    Case(
        "bsimsoi", supply=3.0, shortest=0.6e-6, remark=", resistive body contact",
        fixed=_FILM, varied=_KINK | {"rbody": 7e3},
    ),
    Case(
        "bsimsoi", supply=3.0, shortest=0.6e-6, remark=", floating body",
        fixed=_FILM, varied=_KINK, conditions={"floating_b": 1}, back_terminal="e",
    ),
)
BIPOLAR_CASES = (
    BipolarCase(
        "vbic", supply=2.0, shortest=1.0, remark=", self-heating",
        fixed={"xre": -0.4, "xrbi": 0.9, "xrci": 0.5, "tavc": 5e-4}, varied=_HBT,
    ),
)
# fmt: on
