"""Internal nodes, sources and node collapse, against circuits solved by hand."""

from pathlib import Path

import numpy as np
import pytest

from islandga.kernel.user_models import model_from_text
from islandga.models import reference
from islandga.models.parameter_set import instance_values
from tests.verilog_a.small import across, card_of, current, module_text, small

_NODES = "electrical a, b; thermal t; branch (a, b) probe; parameter real r = 1;"
_SWITCH = "if (r > 0) I({0}) <+ V({0}) / r; else V({0}) <+ 0;"


def unknowns(model, **given):
    device = model.device(card_of(model, **given).values(), instance_values(model, {}))
    return len(device.equations.unknowns)


@pytest.mark.parametrize(
    ("statements", "r", "expected", "count"),
    [
        (_SWITCH.format("p, a") + _SWITCH.format("b, a") + "I(b, n) <+ V(b, n);", 1, 2, 2),
        (_SWITCH.format("p, a") + _SWITCH.format("b, a") + "I(b, n) <+ V(b, n);", 0, 6, 0),
        ("V(p, n) <+ (r + 2) * I(p, n);", 1, 2, 1),
        ("V(a, p) <+ -r * I(p, a); I(a, n) <+ V(a, n);", 2, 2, 2),
        ("V(p, a) <+ r; I(a, n) <+ V(a, n);", 2, 4, 1),
        ("I(p, a) <+ V(p, a); I(b, n) <+ V(b, n); I(p, n) <+ 10 * I(probe);", 1, 33, 2),
        ("I(probe) <+ V(probe); V(p, a) <+ 0; V(n, b) <+ 0; I(p, n) <+ I(probe);", 1, 12, 1),
        ("V(p, a) <+ 0; V(a, b) <+ 0; V(b, p) <+ 0; I(b, n) <+ V(b, n);", 1, 6, 0),
        ("I(p, n) <+ V(p, n) - Temp(t); Pwr(t) <+ Temp(t) - r * V(p, n);", 0.25, 4.5, 1),
        ("I(p, a) <+ V(p, a); if (V(p, n) > 1) V(a, n) <+ r; else I(a, n) <+ 0;", 2, 4, 1),
        # A noise node, and a node that nothing reads.
        ("I(a) <+ V(a) + white_noise(1); I(b) <+ V(b) - V(p); I(p, n) <+ V(p) + V(a);", 1, 6, 0),
    ],
)
def test_circuit(statements, r, expected, count):
    model = small(statements, _NODES)
    assert current(model, 6, r=r) == pytest.approx([expected], rel=1e-9)
    assert unknowns(model, r=r) == count


def test_a_small_resistor_costs_a_small_current_no_accuracy():
    model = small(_SWITCH.format("p, a") + "I(a, n) <+ 1e-18 * V(a, n);", _NODES)
    assert current(model, 1, r=1e-3) == pytest.approx([1e-18], rel=1e-12, abs=0)


def test_charges_behind_a_resistor_and_on_a_floating_node():
    model = small(
        "I(p, a) <+ V(p, a) / r; I(a, b) <+ ddt(3 * V(a, b)); I(b, n) <+ ddt(6 * V(b, n));", _NODES
    )
    found = reference.respond(card_of(model), {}, across(0.5))
    np.testing.assert_allclose([found["qp"], found["qn"], found["ip"]], [[1], [-1], [0]])


def test_a_node_hangs_from_the_branch_that_conducts_best():
    """Here that is a nonlinear resistor, not the junction or the leak beside the capacitor."""
    model = small(
        """I(a, n) <+ 1e-15 * (exp(V(a, n)) - 1) + ddt(V(a, n)); I(probe) <+ V(probe) * 1e-12;
        V(b, n) <+ 0; I(p, a) <+ tanh(V(p, a));""",
        _NODES,
    )
    assert reference.respond(card_of(model), {}, across(0.5))["qp"] == pytest.approx([0.5])


@pytest.mark.parametrize(("other_end", "expected"), [("", ("tnode",)), (", n", ())])
def test_a_thermal_port_that_is_declared_electrical(other_end, expected):
    text = module_text(f"I(tnode{other_end}) <+ V(tnode) - V(p, n);", "electrical tnode;")
    model = model_from_text(text.replace("small(p, n)", "small(p, n, tnode)"), Path("m.va"), {})
    assert model.verilog_a.thermal_ports == expected
