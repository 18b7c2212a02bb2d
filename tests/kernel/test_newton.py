"""Newton's method, compiled and in NumPy, on networks whose solution is known another way."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq

from islandga.kernel.evaluator import Candidates
from islandga.kernel.rows import Form, Rows
from islandga.kernel.user_models import evaluator_for
from islandga.modelling import Model, Response, Table
from islandga.models import reference
from islandga.models.parameter_set import ParameterSet

VT, ROOM = 0.026, {"temp": 27.0}


class Bias(NamedTuple):
    across: object


def two_terminal(name, parameters, nodes, equations, **fields):
    """`equations(p, volts, unknowns)` returns the current and the residuals."""

    def evaluate(p, bias, unknowns):
        current, residual = equations(p, bias.across, unknowns)
        return Response({"ip": current, "in": -current}, residual)

    return Model(
        name=name,
        parameters=Table(parameters),
        instance=Table({}),
        terminals=("n", "p"),
        device=lambda p, _: p,
        rules=lambda _: (),
        bias=lambda _, volts, unknowns: Bias(volts["p"] - volts["n"]),
        evaluate=evaluate,
        nodes=tuple(f"x{index}" for index in range(nodes)),
        **fields,
    )


def junction(p, volts):
    return p.js * (np.exp(volts / VT) - 1)


def ladder(p, volts, potentials):
    """Junctions and resistors in turn, with KCL at each node. Nothing limits the exponentials."""
    ends = [0.0, *potentials, volts]
    drops = [high - low for low, high in pairwise(ends)]
    currents = [v / p.r if i % 2 == 0 else junction(p, v) + 1e-12 * v for i, v in enumerate(drops)]
    return currents[1], [low - high for low, high in pairwise(currents)]


def mixed(p, volts, unknowns):
    """A resistance that may collapse, in series with a junction that heats itself."""
    drop, rise = unknowns
    current = junction(p, volts - drop) * np.exp(0.02 * rise) * (1 + p.k * abs(drop) ** 1.7)
    power = np.where(p.rth > 0, rise / p.rth - current * (volts - drop), rise)
    return current, [np.where(p.r > 0, drop / p.r - current, drop), power]


def crossed(p, volts, unknowns):
    """Each residual reads only the other node."""
    potential, current = unknowns
    return current, [current - junction(p, volts) - 1e-3 * volts, potential - volts]


def folded(p, volts, unknowns):
    """Bistable between -0.38 and 0.38 V around 1 V, with residuals of either sign."""
    x, y = unknowns[0] - 1.3247179572447460, unknowns[1]
    return unknowns[0], [y - unknowns[0], p.sign * (x**3 - x - (volts - 1))]


def carried(p, volts, unknowns):
    """The current is carried as a voltage, 1 V for 1 A, under a logarithm."""
    return unknowns[0], [np.log(1 + unknowns[0] / p.js) - volts / VT]


JUNCTION = {"js": 1e-14, "r": 10.0}
MODELS = {
    "ladder8": two_terminal("ladder8", JUNCTION, 8, ladder),
    "ladder40": two_terminal("ladder40", JUNCTION, 40, ladder),
    "mixed": two_terminal(
        "mixed", JUNCTION | {"rth": 200.0, "k": 0.1}, 2, mixed, node_units={"x1": "K"}
    ),
    "crossed": two_terminal("crossed", JUNCTION, 2, crossed, node_units={"x1": "A"}),
    "carried": two_terminal("carried", JUNCTION, 1, carried),
    "folded": two_terminal("folded", {"sign": 1.0}, 2, folded),
}
BACK_ENDS = pytest.mark.parametrize("compiled", [True, False], ids=["compiled", "numpy"])


@cache
def evaluator(name):
    found = evaluator_for(MODELS[name])
    assert found.notice is None
    return found


def card(name, **given):
    return ParameterSet(MODELS[name], 1, MODELS[name].versions[0], given)


def terminals(volts):
    return {"p": np.asarray(volts, dtype=float), "n": np.zeros(len(volts))}


def currents(name, compiled, volts, **given):
    evaluate = evaluator(name).evaluate if compiled else reference.respond
    found = evaluate(card(name, **given), ROOM, terminals(volts))
    assert_allclose(found["in"], -found["ip"], rtol=1e-9, atol=1e-25)
    return found["ip"]


@pytest.mark.parametrize(("compiled", "nodes"), [(True, 8), (False, 8), (True, 40)])
def test_a_ladder_of_junctions_is_solved_at_every_bias(compiled, nodes):
    """A lone point starts from zero, where the last junction's exponential overflows."""
    forward = np.array([0.3, 0.5, 0.6, 0.7, 0.8, 0.9])
    expected = 1e-14 * np.expm1(forward / VT) + 1e-12 * forward
    volts = nodes // 2 * forward + (nodes // 2 + 1) * 10.0 * expected
    for each, true in zip(volts, expected, strict=True) if compiled else ():
        assert_allclose(currents(f"ladder{nodes}", compiled, [each]), true, rtol=1e-6)
    assert_allclose(currents(f"ladder{nodes}", compiled, volts), expected, rtol=1e-6)


@BACK_ENDS
@pytest.mark.parametrize(("ohms", "rth"), [(10, 200), (10, 0), (0, 0)])
def test_a_resistance_and_self_heating_each_collapse(compiled, ohms, rth):
    """The derivative of |drop|**1.7 at the zero guess is not a number."""

    def residual(current, volts):
        drop = ohms * current
        gain = np.exp(0.02 * rth * current * (volts - drop)) * (1 + 0.1 * drop**1.7)
        return current - 1e-14 * np.expm1((volts - drop) / VT) * gain

    volts = np.linspace(0.4, 1.5 if ohms else 0.75, 45)
    expected = [brentq(residual, 0, 0.15, (v,), xtol=1e-24, rtol=1e-13) for v in volts]
    assert_allclose(currents("mixed", compiled, volts, r=ohms, rth=rth), expected, rtol=1e-9)


@BACK_ENDS
def test_thermal_runaway_gives_no_number_and_spares_the_other_points(compiled):
    found = currents("mixed", compiled, [0.3, 0.5, 0.9], r=0.0)
    assert list(np.isnan(found)) == [False, False, True]


@BACK_ENDS
def test_residuals_that_read_only_other_nodes_are_solved_by_pivoting(compiled):
    volts = np.linspace(-1, 0.7, 9)
    expected = 1e-14 * np.expm1(volts / VT) + 1e-3 * volts
    assert_allclose(currents("crossed", compiled, volts), expected, rtol=1e-9)


def test_short_steps_do_not_end_the_iteration_while_they_change_the_current():
    volts = np.array([0.1, 0.3, 0.9])
    assert_allclose(currents("carried", True, volts), 1e-14 * np.expm1(volts / VT), rtol=1e-5)


@BACK_ENDS
@pytest.mark.parametrize("sign", [1, -1])
def test_a_sweep_jumps_where_its_solution_vanishes(compiled, sign):
    volts = np.linspace(0, 2, 41)
    x = currents("folded", compiled, volts, sign=sign) - 1.3247179572447460
    assert_allclose(x**3 - x, volts - 1, atol=1e-9)
    assert_array_equal(x > 0, volts > 1 + 2 / 27**0.5)


@pytest.mark.parametrize(("approximate", "error"), [(False, 1e-6), (True, 1e-4)])
def test_a_cost_is_close_to_exact_and_does_not_depend_on_the_other_lanes(approximate, error):
    fast, volts = evaluator("mixed"), terminals(np.linspace(0.4, 0.8, 401))
    data = reference.respond(card("mixed"), ROOM, volts)["ip"]
    rows = Rows("ip", Form.LOGARITHMIC, np.arange(len(data)), data, np.ones(len(data)))
    blocks, varied = [fast.block(ROOM, volts, [rows])], fast.positions(["r", "rth"])

    def costs(values):
        candidates = Candidates(fast.card(card("mixed")), varied, values, approximate)
        return fast.costs(blocks, candidates)[0]

    values = np.array([[10.0, 200], [3, 0], [0, 0], [0, 1e4], [0, 0.01], [500, 1e3]])
    together = costs(values)
    assert together[0] < 401 * error**2
    assert list(np.isinf(together)) == [False, False, False, True, False, False]
    assert_array_equal(together, [costs(each[None])[0] for each in values])
