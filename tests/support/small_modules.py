"""Small Verilog-A models of each family, with a true card and simulated data of each."""

from dataclasses import dataclass, field

import numpy as np

import islandga
from tests.support.fits import write_table

_HEAD = '`include "disciplines.vams"\n'
SMOOTH = "`define SOFT(x) ln(1.0 + exp(x))\n"

# A FinFET: it has a polarity, marked instance parameters, a substrate e and an included file.
_FIN = """`include "smooth.include"
module SmallFin(D, G, S, E);
  inout D, G, S, E;
  electrical D, G, S, E;
  parameter integer TYPE = 1 from [-1:1] exclude 0;
  (* type="instance" *) parameter real L = 20n from (0:inf);
  (* type="instance" *) parameter real NFIN = 1 from (0:inf);
  (* type="instance" *) parameter real DVT = 0;
  (* units="V", desc="Threshold voltage" *) parameter real VT = 0.3 from [0:1];
  parameter real KP = 100u from (0:inf);
  parameter real N = 1.2 from [1:2];
  parameter real CG = 50a;
  real vp, qs, qd;
  analog begin
    vp = (TYPE * V(G, E) - VT - DVT) / N;
    qs = `SOFT((vp - TYPE * V(S, E)) / (2 * $vt));
    qd = `SOFT((vp - TYPE * V(D, E)) / (2 * $vt));
    I(D, S) <+ TYPE * KP * NFIN * 100n / L * 2 * N * $vt * $vt * (qs * qs - qd * qd);
    I(G, S) <+ ddt(TYPE * CG * NFIN * $vt * (qs + qd));
  end
endmodule
"""

# A p-type thin-film transistor: no polarity, no marks, an `m` of its own and a thermal port.
_FILM = """`include "smooth.include"
module film(gate, drain, source, dt);
  inout gate, drain, source, dt;
  electrical gate, drain, source;
  thermal dt;
  parameter real w = 10u, l = 10u;
  parameter real vt = -1, k = 1u, m = 2, rth = 2k;
  real gain;
  analog begin
    gain = k * w / l * (1 + 0.005 * Temp(dt));
    I(source, drain) <+ gain * (pow(0.2 * `SOFT((V(source, gate) + vt) / 0.2), m)
                              - pow(0.2 * `SOFT((V(drain, gate) + vt) / 0.2), m));
    Pwr(dt) <+ Temp(dt) / rth - V(source, drain) * gain * V(source, drain);
  end
endmodule
"""

# A diode whose ports' names say nothing, the cathode first.
_JUNCTION = """module junction(one, two);
  inout one, two;
  electrical one, two, inner;
  parameter real area = 1, isat = 10f, n = 1, rs = 10 from (0:inf), scale = 1;
  analog begin
    I(inner, one) <+ area * isat * (limexp(V(inner, one) / (n * $vt)) - 1);
    I(two, inner) <+ area * scale * V(two, inner) / rs;
  end
endmodule
"""

# Its thermal port is declared as electrical.
_BIPOLAR = """module ebers_moll(c, b, e, tnode);
  inout c, b, e, tnode;
  electrical c, b, e, tnode;
  parameter integer type = 1;
  parameter real isat = 1f, beta = 100, early = 50, nf = 1;
  real forward, reverse;
  analog begin
    forward = isat * (limexp(type * V(b, e) / (nf * $vt)) - 1);
    I(tnode) <+ V(tnode) / 200 - type * V(c, e) * forward;
    reverse = isat * (limexp(type * V(b, c) / $vt) - 1);
    I(c, e) <+ type * (forward - reverse) * (1 + type * V(c, b) / early + 0.02 * V(tnode));
    I(b, e) <+ type * forward / beta;
    I(b, c) <+ type * reverse;
  end
endmodule
"""


def _fet_sweeps(supply):
    fine, coarse = np.linspace(0, supply, 21), supply * np.array([[0.06], [0.6], [1.0]])
    return [{"vg": fine, "vd": coarse}, {"vd": fine, "vg": supply * np.array([[0.6], [1.0]])}]


@dataclass(frozen=True)
class SmallModule:
    name: str
    text: str
    truth: dict
    bounds: dict
    devices: list
    sweeps: list
    measured: tuple
    settings: str = ""
    keys: dict = field(default_factory=dict)

    def write(self, folder):
        """The model, its true card and its data. Returns the keys of a recipe."""
        folder.mkdir(exist_ok=True)
        (folder / "smooth.include").write_text(SMOOTH)
        (source := folder / f"{self.name}.va").write_text(_HEAD + self.text)
        values = " ".join(f"{name}={value}" for name, value in self.truth.items())
        (folder / "truth.lib").write_text(f".model truth {self.name} {self.settings} {values}\n")
        card = islandga.read_card(folder / "truth.lib", model=source, **self.keys)
        (folder / "data").mkdir()
        for number, device in enumerate(self.devices):
            for kind, sweep in enumerate(self.sweeps):
                found = card.simulate(**device, **sweep)
                read = ["vb" if name in sweep else name for name in self.measured]
                columns = {n: found[n].ravel() for n in (*device, *sweep, *read, "temp")}
                write_table(folder / f"data/{number}{('_idvg', '_idvd')[kind]}.csv", columns)
        stage = {"free": list(self.bounds), "stopping": {"generations": 4}}
        if self.measured[1:]:
            stage["objective"] = [
                {"quantity": each, "error": "logarithmic"} for each in self.measured
            ]
        search = {"bounds": self.bounds, "stages": [stage]}
        return {"model": str(source), "data": str(folder / "data"), **search, **self.keys}


FIN = SmallModule(
    "smallfin",
    _FIN,
    {"vt": 0.35, "kp": 2e-4, "n": 1.1},
    {"vt": [0.1, 0.6], "kp": [2e-5, 1e-3], "n": [1, 2]},
    [{"l": 20e-9, "nfin": 2, "dvt": 0}, {"l": 40e-9, "nfin": 5, "dvt": -0.05}],
    _fet_sweeps(-0.8),
    ("id",),
    "type=-1",
)
FILM = SmallModule(
    "film",
    _FILM,
    {"vt": -1.5, "k": 4e-7, "m": 2.3},
    {"vt": [-3, 0], "k": [1e-8, 1e-5], "m": [1.5, 3]},
    [{"w": 100e-6, "l": 5e-6, "m": 1}, {"w": 50e-6, "l": 20e-6, "m": 3}],
    _fet_sweeps(-10.0),
    ("id",),
)
JUNCTION = SmallModule(
    "junction",
    _JUNCTION,
    {"isat": 3e-14, "n": 1.1, "scale": 0.4},
    {"isat": [1e-16, 1e-12], "n": [1, 2], "scale": [0.1, 10]},
    [{"area": 1}, {"area": 4}],
    [{"vp": np.linspace(0.2, 1, 33)}],
    ("ip",),
    keys={"terminals": {"two": "anode", "one": "n"}},
)
BIPOLAR = SmallModule(
    "ebers_moll",
    _BIPOLAR,
    {"isat": 3e-16, "beta": 150, "nf": 1.02},
    {"isat": [1e-17, 1e-14], "beta": [10, 500], "nf": [0.9, 1.3]},
    [{}],
    [
        {"vb": np.linspace(0.4, 0.8, 21), "vc": np.array([[1.0], [3.0]])},
        {"vc": np.linspace(0.2, 3, 15), "ib": np.array([[1e-6], [5e-6]])},
    ],
    ("ic", "ib"),
)
ALL = (FIN, FILM, JUNCTION, BIPOLAR)
