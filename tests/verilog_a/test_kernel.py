"""Compiled Verilog-A: its functions and loops, and which build serves a card."""

import numpy as np
import pytest

from islandga.errors import InputError
from islandga.graph.derivatives import derivatives
from islandga.graph.interpret import interpret
from islandga.graph.symbols import POINT_BIT, Graph
from islandga.kernel.compiler.emit import cython_source
from islandga.kernel.evaluator import Candidates
from islandga.kernel.rows import Form, Rows
from islandga.kernel.user_models import configured_kernel, evaluator_for
from islandga.verilog_a.functions import FUNCTIONS
from tests.verilog_a.small import across, card_of, current, small

_NAMES = sorted(set(FUNCTIONS) - {"limexp"})
_POINTS = np.outer([-1, 1], [1e-9, 1e-3, 0.049, 0.051, 0.5, 0.99, 1.5, 3, 40, 600]).ravel()


@pytest.mark.parametrize("name", _NAMES)
def test_function_and_its_derivative(name):
    count, function = FUNCTIONS[name]
    x = Graph().input("x", POINT_BIT)
    for others in [()] if count == 1 else [(-3.0,), (0.7,)]:
        symbol = function(x, *others)
        value, slope = interpret([symbol, *derivatives([symbol], x)], {"x": _POINTS * 1.001})
        with np.errstate(all="ignore"):
            at, above, below = (
                function(_POINTS * 1.001 * f, *others) for f in (1, 1 + 1e-7, 1 - 1e-7)
            )
        np.testing.assert_allclose(value, at, rtol=2e-14)
        step, defined = _POINTS * 2.002e-7, np.isfinite(at)
        rounding = 1e-15 * abs(at / step)
        assert (abs(slope - (above - below) / step) <= 1e-6 * abs(slope) + rounding)[defined].all()


def test_compiled_functions_in_set_up_and_by_bias():
    calls = [f"{name}({', '.join(['x', '3.0'][: FUNCTIONS[name][0]])})" for name in _NAMES]
    cases = " ".join(f"{index}: pick = {call};" for index, call in enumerate(calls))
    model = small(
        "I(p, n) <+ pick(a, which); I(p, n) <+ ddt(pick(V(p, n), which));",
        "parameter real a = 0, which = 0; analog function real pick; input x, k; "
        f"case (k) {cases} endcase endfunction",
    )
    evaluator = evaluator_for(model)
    for index, name in enumerate(_NAMES):
        count, function = FUNCTIONS[name]
        found = evaluator.evaluate(card_of(model, a=0.5, which=index), {}, across(_POINTS))
        with np.errstate(all="ignore"):
            expected = function(np.append(_POINTS, 0.5), *[3.0][: count - 1])
        np.testing.assert_allclose([*found["qp"], found["ip"][0]], expected, 3e-13, err_msg=name)


_ROOT = """
    y = 1 + V(a, n) * V(a, n) * g; x = y;
    while (abs(x * x - y) > 1e-13 * y) begin
        for (i = 0; i < x && i < 2; i = i + 1) x = (x + y / x) / 2;
    end
    if (V(p) > 90) while (x > 0) x = x + 1;
    I(a, n) <+ x - 1; I(p, a) <+ V(p, a) * 2;
"""


def test_a_loop_that_ends_by_bias_behind_a_node():
    model = small(_ROOT, "electrical a; parameter real g = 1;")
    volts, evaluator = np.array([0, 0.3, 2, 50, 100]), evaluator_for(model)
    found = evaluator.evaluate(card_of(model), {}, across(volts))["ip"]
    np.testing.assert_allclose(found[:-1], np.hypot(1, volts - found / 2)[:-1] - 1, 1e-9)
    assert np.isnan(found[-1])

    # Lanes make different numbers of passes, and none disturbs another.
    values = np.geomspace(1e-3, 1e3, 9)[:, None]
    together = _costs(evaluator, card_of(model), "g", values, volts[:-1])
    alone = [_costs(evaluator, card_of(model), "g", each[None], volts[:-1])[0] for each in values]
    assert list(together) == alone


def test_a_jacobian_through_a_loop():
    model = small(
        "y = 1 + g * V(p, n) * V(p, n); x = y; while (abs(x * x - y) > 1e-13 * y) "
        "x = (x + y / x) / 2; I(p, n) <+ x;",
        "parameter real g = 1;",
    )
    volts, evaluator = np.array([0.3, 2, 50]), evaluator_for(model)
    card, values = evaluator.card(card_of(model)), np.array([[1], [1 + 1e-6]])
    candidates = Candidates(card, evaluator.positions(["g"]), values, first_order=True)
    [gram] = evaluator.grams([_block(evaluator, volts, {})], candidates, [0])
    np.testing.assert_allclose(gram[0], [sum(1 + volts**2), 1e-6 * sum(volts**2) / 2], 1e-5)


def test_a_loops_derivative():
    model = small(_ROOT.replace("V(a, n)", "V(p, n)"), "electrical a; parameter real g = 1;")
    graph = Graph()
    x = graph.input("x", POINT_BIT)
    inputs = {"g": 1.0, "potential 2 1": -x, "potential 1 0": x}
    flow = model.verilog_a.circuit.sources.run(lambda name: inputs.get(name, 0.0))[2]
    volts = np.array([0.3, 2, 50])
    (slope,) = interpret(derivatives([flow], x), {"x": volts})
    np.testing.assert_allclose(abs(slope), volts / np.hypot(1, volts), 1e-6)


def _block(evaluator, volts, instance, quantity="ip"):
    count = len(volts)
    rows = Rows(quantity, Form.LINEAR, np.arange(count), np.zeros(count), np.ones(count))
    return evaluator.block(instance, across(volts), [rows])


def _costs(evaluator, card, name, values, volts):
    candidates = Candidates(evaluator.card(card), evaluator.positions([name]), values)
    return evaluator.costs([_block(evaluator, volts, {})], candidates)[0]


_SWITCHED = (
    """if (r * squares > 0) I(p, a) <+ V(p, a) / (r * squares); else V(p, a) <+ 0;
    for (i = 0; i < fingers; i = i + 1) x = x + Secret_gain;
    I(a, n) <+ (mode ? 2 : 1) * x * V(a, n);""",
    """electrical a; (* desc = "secret" *) parameter real r = 0 from [0:inf), Secret_gain = 1;
    parameter integer mode = 0; (* type = "instance" *) parameter real squares = 1, fingers = 1;""",
)


@pytest.fixture
def sources(monkeypatch, tmp_path):
    """The source of each build that was generated."""
    made = []
    monkeypatch.setenv("ISLANDGA_CACHE", str(tmp_path))
    monkeypatch.setattr(
        configured_kernel,
        "cython_source",
        lambda model: made.append(cython_source(model)) or made[-1],
    )
    return made


def test_one_build_for_each_configuration(sources, monkeypatch):
    model = small(*_SWITCHED)
    evaluator = evaluator_for(model)

    def current_and_builds(instance, **given):
        found = evaluator.evaluate(card_of(model, **given), instance, across(1))["ip"][0]
        return round(found, 9), len(sources)

    assert current_and_builds({}) == (1, 1)
    assert current_and_builds({"fingers": 5, "squares": 0}, secret_gain=3, r=1) == (15, 1)
    assert current_and_builds({"fingers": 50}, mode=1) == (100, 2)
    assert current_and_builds({}, r=1) == (0.5, 3)

    # A resistance that is varied from zero opens its node, but not in a device without squares.
    blocks = [_block(evaluator, [1], {"squares": each}) for each in (1, 0, 3)]
    values = np.array([[0.0], [1.0], [-1.0]])
    candidates = Candidates(evaluator.card(card_of(model)), evaluator.positions(["r"]), values)
    expected = [[1, 1 / 4, np.inf], [1, 1, np.inf], [1, 1 / 16, np.inf]]
    np.testing.assert_allclose(evaluator.costs(blocks, candidates), expected)
    grams = evaluator.grams(blocks, candidates, np.array([0, 0, 1]))
    np.testing.assert_allclose(grams[:, 0, :2], [[2, -1 / 2], [1, -3 / 4]])
    assert len(sources) == 3
    assert not any(
        w in each.text.lower() for each in sources for w in ("secret", "small", "squares")
    )

    # Another process finds everything in the cache.
    monkeypatch.setattr("islandga.verilog_a.elaboration.elaborate", None)
    model = small(*_SWITCHED)
    evaluator = evaluator_for(model, precision="single")
    assert (current_and_builds({}, r=3), evaluator.precision) == ((0.25, 3), "double")


def test_a_damaged_cache_entry_is_made_again(monkeypatch, tmp_path):
    monkeypatch.setenv("ISLANDGA_CACHE", str(tmp_path))
    small("I(p, n) <+ 123;")
    (entry,) = tmp_path.glob("*/text")
    entry.write_text(entry.read_text().replace("123.0", "124.0"))
    assert current(small("I(p, n) <+ 123;"), 0) == 123


@pytest.mark.parametrize(
    ("variable", "value"), [("CC", "no-such-cc"), ("ISLANDGA_CACHE", __file__)]
)
def test_without_a_compiler_or_a_cache_it_runs_on_numpy(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    model = small(*_SWITCHED)
    evaluator = evaluator_for(model)
    costs = _costs(evaluator, card_of(model), "r", np.array([[0.0], [1.0], [-1.0]]), [1])
    np.testing.assert_allclose(costs, [1, 1 / 4, np.inf])
    assert "runs on NumPy" in evaluator.notice


def test_a_ddt_without_a_charge_leaves_currents_but_no_capacitances(monkeypatch):
    monkeypatch.setenv("CC", "no-such-cc")
    model = small("I(p, n) <+ g * V(p) + exp(V(p)) * ddt(V(p));", "parameter real g = 2;")
    evaluator = evaluator_for(model)
    candidates = Candidates(
        evaluator.card(card_of(model)), evaluator.positions([]), np.empty((1, 0))
    )
    assert evaluator.costs([_block(evaluator, [1], {})], candidates) == 4
    with pytest.raises(InputError, match=r"the ddt at m\.va:5 is not that of a charge"):
        evaluator.costs([_block(evaluator, [1], {}, "qp")], candidates)
