"""User models that between them have every kind of terminal, node and parameter."""

from collections import namedtuple
from itertools import pairwise

import numpy as np
from numpy.testing import assert_allclose

from islandga.graph.capacitances import capacitance_matrix
from islandga.kernel.user_models.load import completed
from islandga.modelling import Model, Parameter, Response, Table
from islandga.models.reference import respond
from tests.support.user_models import card_of, example, grid

Case = namedtuple("Case", "card instance volts")
Bias = namedtuple("Bias", "first second third", defaults=(0.0, 0.0))
SECTIONS = 64


def _model(name, parameters, terminals, bias, evaluate, instance=None, **more):
    model = Model(
        name=name,
        parameters=Table(parameters),
        instance=Table(instance or {}),
        terminals=terminals,
        device=lambda p, instance: (p, instance),
        rules=lambda _: (),
        bias=bias,
        evaluate=evaluate,
        **more,
    )
    return completed(model)


def _across(_device, volts, _nodes):
    return Bias(volts["p"] - volts["n"])


def _ladder(device, bias, nodes):
    """A line of resistors with nonlinear shunts. Its residuals are currents."""
    p, _ = device
    potentials = [bias.first, *nodes, 0.0]
    along = [(a - b) / p.r for a, b in pairwise(potentials)]
    shunts = [p.g * (volts + volts**3) for volts in nodes]
    residual = [along[k + 1] + shunt - along[k] for k, shunt in enumerate(shunts)]
    return Response({"ip": along[0], "qp": p.c * sum(nodes)}, residual)


def _crossed(device, bias, nodes):
    """Each residual reads only the other's unknown, and one of them falls with it."""
    p, _ = device
    current, volts = nodes
    residual = [bias.first / 2 - volts, current - p.g * np.tanh(bias.first)]
    return Response({"in": -current - p.g * volts, "qn": -p.c * volts**3}, residual)


def _bipolar_bias(device, volts, nodes):
    sign = device[0].polarity
    return Bias(*(sign * (volts["b"] - volts[t]) - nodes[0] * (t == "e") for t in "ecs"))


def _bipolar(device, bias, nodes):
    """With a thermal conductance that may be absent, and a node at which picoamperes flow."""
    p, instance = device
    drop, rise, leak = nodes
    vt = 8.617e-5 * (instance.temp + 273.15)
    saturation = instance.area * p.js * np.exp(p.tc * rise)
    ic = saturation * (np.exp(bias.first / vt) - np.exp(bias.second / vt))
    power = ic * (bias.first - bias.second)
    conductance = np.where(p.rth > 0, 1 / p.rth, 0.0)
    residual = [
        drop - p.re * ic * (1 + 1 / p.bf),
        np.where(p.rth > 0, conductance * rise - power, rise),
        1e-15 * (2 * leak - bias.third),
    ]
    own = {"ic": ic, "ib": ic / p.bf, "is": -1e-9 * leak, "qb": p.tf * ic + 1e-14 * bias.first}
    return Response({name: p.polarity * value for name, value in own.items()}, residual)


def _five_bias(_device, volts, _nodes):
    gate, body, back, drain = (volts[t] - volts["s"] for t in "gbed")
    return Bias(gate + 0.2 * body + 0.1 * back, drain)


def _five(device, bias, _nodes):
    """The power of zero, and exponentials far beyond what a double holds."""
    p, instance = device
    on = np.maximum(bias.first - p.vt, 0) ** p.alpha
    steep = 1e-3 * np.log(1 + np.exp(np.minimum((bias.first - p.vt) / 1e-3, 700)))
    current = instance.m * instance.edge * p.k * (on + steep) * np.tanh(p.sharp * bias.second)
    return Response(
        {"id": current, "qg": 1e-14 * instance.m * steep, "qd": -4e-15 * instance.m * steep}
    )


LADDER = _model(
    "ladder",
    {"r": 10.0, "g": 1e-4, "c": 1e-15},
    ("p", "n"),
    _across,
    _ladder,
    nodes=tuple(f"tap {k}" for k in range(SECTIONS)),
)
CROSSED = _model(
    "crossed",
    {"g": 1e-3, "c": 1e-13},
    ("n", "p"),
    _across,
    _crossed,
    nodes=("current", "half"),
    node_units={"current": "A"},
)
BIPOLAR = _model(
    "bipolar",
    {"js": 1e-16, "bf": 80.0, "re": 20.0, "rth": 0.0, "tc": 0.02, "tf": 1e-10},
    ("s", "e", "c", "b"),
    _bipolar_bias,
    _bipolar,
    {"area": 1.0},
    nodes=("emitter drop", "temperature rise", "leak"),
    node_units={"temperature rise": "K"},
)
FIVE = _model(
    "five",
    {
        "sharp": Parameter(lambda p: 2 * p.alpha, "1/V", "Knee", (0, np.inf)),
        "k": lambda p: np.where(p.given("vt"), 2e-4, 1e-4),
        "vt": 0.5,
        "alpha": 1.3,
    },
    ("e", "b", "s", "d", "g"),
    _five_bias,
    _five,
    {"edge": lambda i: 4 * np.sqrt(i.area), "area": 1.0, "m": 1.0},
)

_WARM = {"temp": 85.0}
_LINE = grid(p=np.linspace(-1.9, 2, 6), n=0)
_GUMMEL = grid(b=np.linspace(0.45, 0.8, 6), c=2, e=0, s=-1)
_FIVE = grid(g=np.linspace(0, 1.5, 6), d=0.6, s=0, b=-0.3, e=0.2)


def _cases():
    hemt, hot = example("hemt.py"), grid(d=np.linspace(0.1, 20, 6), g=-0.5, s=0)
    return {
        "four terminals": Case(
            card_of(example("my_model.py"), -1, vto=-0.6),
            _WARM | {"w": 5e-6, "m": 3.0},
            grid(g=-np.linspace(0.3, 3, 6), d=-1, s=0, b=0.5),
        ),
        "three terminals": Case(
            card_of(example("tft.py"), vto=2),
            _WARM | {"l": 5e-6},
            grid(g=np.linspace(0, 10, 6), d=3, s=0),
        ),
        "self-heating": Case(card_of(hemt, rth=0.02), _WARM | {"l": 1e-6}, hot),
        "collapsed nodes": Case(card_of(hemt, rs=0, rd=0, rth=0), _WARM, hot),
        "a branch current": Case(card_of(example("schottky.py")), _WARM | {"w": 4e-5}, _LINE),
        "64 nodes": Case(card_of(LADDER), _WARM, _LINE),
        "crossed residuals": Case(card_of(CROSSED), _WARM, _LINE),
        "npn": Case(card_of(BIPOLAR, rth=500), {"temp": 27.0, "area": 2.0}, _GUMMEL),
        "pnp without heating": Case(
            card_of(BIPOLAR, -1, rth=0), {"temp": 27.0}, {t: -v for t, v in _GUMMEL.items()}
        ),
        "five terminals": Case(card_of(FIVE), _WARM | {"area": 4.0, "m": 2.0}, _FIVE),
        "given defaults": Case(card_of(FIVE, vt=0.4, sharp=1), _WARM | {"edge": 3.0}, _FIVE),
    }


CASES = _cases()


def assert_agrees(case, currents, slopes, tolerance=1e-6):
    """`slopes[i, j]` is dQi/dVj. What the model does not return must be zero."""
    expected = respond(*case)
    for terminal in case.card.model.terminals:
        own = expected.get(f"i{terminal}", 0.0)
        assert_allclose(currents[f"i{terminal}"], own, tolerance, 1e-14, equal_nan=False)
    matrix = capacitance_matrix(*case)
    least = 1e-21 + 1e-8 * max((abs(each).max() for each in matrix.values()), default=0.0)
    for (sensed, moved), found in slopes.items():
        own = matrix.get((sensed, moved), 0.0) * (1 if sensed == moved else -1)
        assert_allclose(found, own, 10 * tolerance, least, equal_nan=False)
