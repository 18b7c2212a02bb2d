"""What each construct of the language means."""

import math

import numpy as np
import pytest

from islandga.kernel.user_models import load_model, model_from_text
from islandga.models import reference
from islandga.verilog_a.model import bind
from tests.verilog_a.small import across, card_of, current, module_text, small


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2 * 3 - 4 - 5", -2),
        ("-2 ** 2 + 2 ** 3 ** 2", 68),
        ("7 / 2 + -7 / 2 * 10 + 7 / 2.0", -23.5),
        ("three / 2 + (three > 1 ? 1 : 2) / 2 + (1 ? 1 : 2.0) / 2", 1.5),
        ("-7 % three + 7.5 % V(p, n)", 0.5),
        ("1k + 2m + 3_000 + 1M + .5 + 1.", 1_004_001.502),
        ("(V(p, n) > 1) + (V(p, n) == 2) * 2 + !V(p, n) + (1 < 2 == 1)", 4),
        ("V(p, n) < 0 || V(p, n) > 1 && three != 3", 0),
        ("(V(p) > 1) & (three > 1) | (6 & 3) == 7", 1),
        ("V(n, p) + 10 * V(p) + V(p, p)", 18),
        ("min(three, 5) / 2 + abs(-three) / 2 + max(three, 1.0) / 2", 3.5),
        ("log(1000) + $ln(`M_E) + $rtoi(-V(p, n) * 0.9) + $itor(1) / 2", 3.5),
        ("$temperature - `P_CELSIUS0", 27),
        ("$vt / $vt(600.3)", 0.5),
        ('$simparam("gmin", 1) + $simparam("other", 4)', 4),
        ('analysis("dc") + 2 * analysis("noise", "tran")', 1),
        ('$limit(V(p, n), "pnjlim", 1, 2) + white_noise(1, "a") + ddt(V(p, n))', 2),
        ("ddx(V(p, n) * V(p, n) * V(p), V(n)) + ddx(pow(V(p, n), three), V(p, n))", 4),
        ("limexp(V(p, n)) + limexp(V(p, n) + ln(1e30)) / 1e30", math.exp(2) + 3),
        ("pow(-V(p, n), three) + pow(V(p, n) - 2, 0.3 * three) + pow(V(p, n) - 2, three - 3)", -7),
    ],
)
def test_expression(expression, expected):
    model = small(f"I(p, n) <+ {expression};", "parameter integer three = 3;")
    assert current(model, 2) == pytest.approx([expected], rel=1e-12)


_FUNCTIONS = """
analog function real split; input a; output whole; inout count; real a, whole; integer count;
    begin whole = floor(a); count = count + 1; split = a - whole; end
endfunction
analog function integer nearest; input a; real a; nearest = a; endfunction
"""


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("k = V(p, n); x = k;", [-3, 0, 3]),
        ("if (V(p) < 0) x = 1; else if (V(p) < 1) x = 2; else x = 3;", [1, 2, 3]),
        ("if (V(p) > 0) if (V(p) > 1) x = 1; else x = 2;", [0, 2, 1]),
        ("k = V(p); case (k) -3, 3: x = 1; default x = 7; 3: x = 2; endcase", [1, 7, 1]),
        ("x = 1; begin : inner real x; x = 5; y = x; end x = x + y;", [6, 6, 6]),
        ("k = 4; x = split(V(p), y, k); x = x + 10 * y + 100 * k;", [470.5, 500.25, 520.5]),
        ("x = V(p) > 0 ? split(V(p), y, k) : 0; x = k + nearest(V(p)) / 2;", [-1, 1, 2]),
        ("for (i = 0; i < 40; i = i + 1) x = x + i * V(p);", [-1950, 195, 1950]),
        ("repeat (abs(V(p))) x = x + 2;", [6, 0, 6]),
        ("x = V(p); while (abs(x) > 0.3) begin x = x / 2; k = k + 1; end x = k;", [4, 0, 4]),
        ("for (i = 0; i < V(p); i = i + 1) for (k = 0; k <= i; k = k + 1) x = x + 1;", [0, 1, 6]),
        ("for (i = 0; i < V(p); i = i + 1) I(p, n) <+ 2;", [0, 2, 6]),
        ("if (V(p) > 1) while (1) x = x + 1;", [0, 0, math.nan]),
        ("@(initial_step) x = 1; @(final_step) x = 2;", [1, 1, 1]),
        ("I(n, p) <+ 1; V(p, n) <+ 5; I(p, n) <+ 2; I(n, p) <+ 0.5;", [1.5, 1.5, 1.5]),
        ("x = 1 / (V(p) - 0.25); if (V(p) == 0.25) x = 0;", [-1 / 2.75, 0, 1 / 2.25]),
    ],
)
def test_statements(statements, expected):
    model = small(f"{statements} I(p, n) <+ x;", _FUNCTIONS)
    np.testing.assert_allclose(current(model, [-2.5, 0.25, 2.5]), expected)


def test_macros_conditionals_and_includes():
    included = {
        "parts/a.h": '`include "b.h"\n`define TWICE(x) (2 * (x))',
        "parts/b.h": "`define B 3",
    }
    before = """`include "parts/a.h"
        `define SUM(a, b) a + \\
            b // not part of it
        `define PAREN (1)
        `ifdef B `ifndef B ' `elsif PAREN `define C 10 \n `else ' `endif `else `define C 20 \n`endif
        `undef B
        `ifdef B `define C 30 \n `endif
        /* `undefined */
    """
    model = small("I(p, n) <+ `SUM(`TWICE(`TWICE(max(1, `PAREN))), `C);", "", before, included)
    assert current(model, 0) == 14
    assert model.verilog_a.included == included


_PARAMETERS = """
(* units = "Ohm", desc = "A \\"resistance\\"" *) parameter real R = 2 from (0:inf) exclude 7;
(* type = "instance" *) parameter real W = 1, Area = 3 * W;
parameter real Twice = 2 * R from [R:100];
parameter integer Mode = 1 from [-1:1] exclude 0;
parameter integer Count = 2 from [1:inf);
parameter real Unset = -1 from [0:inf);
localparam real Ten = 10;
aliasparam Res = R;
"""


def test_parameter_tables():
    model = small("I(p, n) <+ V(p, n) / R;", _PARAMETERS)
    table, record = model.parameters, model.parameters.records["r"]
    assert (record.default, record.unit, record.description) == (2, "Ohm", 'A "resistance"')
    assert (record.range, model.verilog_a.declarations["r"].excluded) == ((0, math.inf), [0, 7])
    assert (table.canonical("RES"), table.switches, "ten" in table.names) == (
        "r",
        {"mode": (1, -1)},
        False,
    )
    assert card_of(model, r=5).values().twice == 10
    assert model.instance.defaults == {"temp": 27, "m": 1, "w": 1, "area": 3}
    assert model.verilog_a.integers == {"mode", "count"}


def test_an_instance_overrides_the_card_and_defaults_follow_both():
    model = small("I(p, n) <+ Area * Ten + $param_given(W) + 2 * $param_given(Res);", _PARAMETERS)
    assert current(model, 0) == 30
    assert current(model, 0, w=2, r=2) == 63
    assert current(model, 0, {"w": 4, "m": 2}, w=2) == 242


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, []),
        ({"r": 0}, [("r is outside its range, from (0:inf) exclude 7", True)]),
        ({"r": 7}, [("r is outside its range, from (0:inf) exclude 7", True)]),
        ({"twice": 1}, [("twice is outside its range, from [...:100]", True)]),
        ({"unset": -2}, [("unset is outside its range, from [0:inf)", True)]),
        ({"count": 1.5}, [("count is not a whole number", True)]),
        ({"w": 11}, [("W = ... is wide (m.va:14)", True)]),
        ({"w": -1}, [("negative (m.va:15)", False)]),
    ],
)
def test_rules(given, expected):
    model = small(
        """if (W > Ten) begin $strobe("W = %g is wide", W); $finish(0); end
        if (W + V(p) < 0) $warning("negative"); I(p, n) <+ 0;""",
        _PARAMETERS,
    )
    broken = reference.broken_rules(card_of(model, **given), {})
    assert [(rule.message, rule.fatal) for rule in broken.values()] == expected


def test_binding_renames_ports_and_ties_the_polarity():
    model = small("I(p, n) <+ Mode * R * V(p, n);", _PARAMETERS)
    bound = bind(model, ports={"p": "a"}, polarity="mode", instance=["r"])
    found = reference.respond(card_of(bound, -1), {"r": 3}, {"a": np.ones(1), "n": np.zeros(1)})
    assert (found["ia"], bound.pins({}), "mode" in bound.parameters.names) == (
        -3,
        ("a", "n"),
        False,
    )


def test_charges_pass_through_variables_and_signs():
    model = small(
        """x = ddt(V(p, n) * V(p, n)); y = V(p) > 0 ? 1 : -1;
        I(p, n) <+ 3 * y * x + 5; I(n, p) <+ ddt(V(p, n)) / 2;"""
    )
    found = reference.respond(card_of(model), {"m": 2}, across([-2, 2]))
    assert (list(found["qp"]), list(found["qn"]), list(found["ip"])) == (
        [-22, 22],
        [22, -22],
        [10, 10],
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_however_the_file_was_saved(tmp_path, encoding, newline):
    before = '`include "g.h"\n`define V \\ \n V(p, n) // 5 µm\n'
    for name, text in (
        ("m.va", module_text("I(p, n) <+ `G * `V;", "", before)),
        ("g.h", "`define G 3"),
    ):
        (tmp_path / name).write_text(text, encoding, newline=newline)
    assert current(load_model(tmp_path / "m.va"), 2) == 6


def test_a_changed_include_is_noticed_and_stored_texts_need_no_disk(tmp_path):
    path = tmp_path / "m.va"
    path.write_text(module_text("I(p, n) <+ `G * `M_PI;", "", '`include "g.h"\n'))
    (tmp_path / "g.h").write_text("`define G 1")
    first = load_model(path).verilog_a
    (tmp_path / "g.h").write_text("`define G 2")
    second = load_model(path)
    (tmp_path / "constants.vams").write_text("`define M_PI 3")
    stored = model_from_text(first.text, path, first.included)
    found = [current(each, 0)[0] for each in (stored, second, load_model(path))]
    assert found == [math.pi, 2 * math.pi, 6]
    assert stored.verilog_a.digest == first.digest != second.verilog_a.digest
