"""Bad and unsupported text ends in one clear error, and never in a traceback."""

import random
import re
from pathlib import Path

import numpy as np
import pytest

from islandga.errors import InputError
from islandga.kernel.user_models import model_from_text
from islandga.models import reference
from islandga.verilog_a import execution, preprocessor
from islandga.verilog_a.elaboration import elaborate
from islandga.verilog_a.model import general_model
from islandga.verilog_a.module import VerilogAModule
from islandga.verilog_a.sources import Sources
from tests.support.verilog_a import MODELS, needs_models
from tests.verilog_a.small import HEADER, card_of, module_text, small


def error_of(*texts, **named):
    with pytest.raises(InputError) as caught:
        small(*texts, **named)
    return str(caught.value)


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("x = yy;", "5:18: undeclared variable or parameter 'yy'; did you mean 'y'?"),
        ("x = 1\ny = 2;", "5:18: 'y' cannot follow '1'; is a ; missing here?"),
        ("x = 1 +;", "5:21: unexpected ';'; write a value here"),
        ("x = 1meg;", "5:18: invalid number '1meg'; write it like 1.5, 1e-6 or 1u"),
        ("/* x", "5:14: this comment is never closed; end it with */"),
        ("x = pow(1);", "5:18: 'pow' takes 2 arguments, not 1; correct the call"),
        ("x = V(p, q);", "5:23: undeclared node or branch 'q'; use one of n, p"),
        ("Temp(p) <+ 1;", "5:14: 'Temp' is not an access function of this branch; use V or I"),
        ("x = `NONE;", "5:18: undefined macro '`NONE'; define it, or include the file that does"),
        ("`ifdef A", "5:14: this `ifdef is never closed; add `endif"),
        ('`include "a.h"', "5:23: cannot find the included file 'a.h'; put it beside this one"),
        ("begin", "6:5: unexpected 'endmodule'; check the syntax before it"),
    ],
)
def test_message(statements, expected):
    assert error_of(statements) == f"m.va:{expected}"


def test_an_error_inside_macros_gives_each_place():
    included = {"m.h": "`define INNER(a) a + wrong\n`define OUTER 2 * `INNER(1)"}
    assert error_of("x = `OUTER;", before='`include "m.h"', included=included) == (
        "m.h:1:22: undeclared variable or parameter 'wrong'; use one of i, k, x, y "
        "(in macro `INNER used at m.h:2:19, in macro `OUTER used at m.va:5:18)"
    )


@pytest.mark.parametrize(
    ("statements", "declarations", "name"),
    [
        ("x = idt(V(p));", "", "'idt'"),
        ("x = absdelay(V(p), 1);", "", "'absdelay'"),
        ("x = $table_model(V(p));", "", "'$table_model'"),
        ('$system("true");', "", "'$system'"),
        ('k = $fopen("a");', "", "'$fopen'"),
        ("@(cross(V(p))) x = 1;", "", "the event 'cross'"),
        ("I(p, n) <+ I(<p>);", "", "the flow through a port, in a contribution,"),
        ("k = V(p); x = k << 1;", "", "the bitwise operator '<<' on these operands"),
        ("", "real a[0:3];", "an array or a bus"),
        ("", 'parameter string s = "";', "a string parameter or variable"),
        ("", "other one(p, n);", "an instance of another module"),
        ("", "genvar g;", "'genvar'"),
        ("", "endmodule module two(a);", "a second module"),
    ],
)
def test_refused_by_name(statements, declarations, name):
    message = error_of(statements, declarations)
    assert re.match(rf"m\.va:[45]:\d+: {re.escape(name)} is not supported; \w", message)


@needs_models
def test_psps_nqs_variant_is_refused_for_its_idt():
    path = MODELS["psp103_nqs"]
    with pytest.raises(InputError, match=r"NQS.include:\d+:\d+: 'idt' is not supported"):
        model_from_text(path.read_text("latin-1"), path)


@pytest.mark.parametrize(
    ("declarations", "expected"),
    [
        ("parameter a = 1, A = 2;", "'A' and 'a' differ only in case"),
        ("parameter \\a;import = 1;", "a card cannot hold the name 'a;import'"),
        ("parameter a = V(p);", "a parameter cannot depend on bias"),
        ("parameter a = 1 from [2:1];", "this range is empty"),
        ("real x;", "'x' is already declared at m.va:4:6"),
        ("analog function f; input a; f = f(a); endfunction real z = f(1);", "'f' calls itself"),
    ],
)
def test_wrong_declaration(declarations, expected):
    assert expected in error_of("", declarations)


_DOUBLING = "`define M0 1\n" + "".join(f"`define M{n + 1} `M{n} + `M{n}\n" for n in range(40))
_CALLING = "analog function f0; input a; f0 = a; endfunction " + "".join(
    f"analog function f{n + 1}; input a; f{n + 1} = f{n}(a) + f{n}(a); endfunction "
    for n in range(30)
)


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (("x = `A;", "", "`define A `A\n"), "macros nest deeper than the limit of 50"),
        (("x = `M40;", "", _DOUBLING), "limit of 20,000 tokens"),
        (("", "", '`include "m.h"', {"m.h": '`include "m.h"'}), "limit of 200 includes"),
        (("x = " + "-" * 5000 + "1;",), "limit of 120 levels of nesting"),
        (("if (V(p)) " * 500 + ";",), "limit of 120 levels of nesting"),
        (("x = " + "V(p) ? 1 : " * 500 + "1;",), "limit of 120 levels of nesting"),
        (("x = f30(1);", _CALLING), "limit of 20,000 steps"),
        (("while (V(p) > x) " * 4 + "x = x + 1;",), "limit of 3 nested loops"),
        (("", "electrical " + ", ".join(f"a{n}" for n in range(300)) + ";"), "limit of 200 nodes"),
    ],
)
def test_limits(monkeypatch, texts, expected):
    monkeypatch.setattr(preprocessor, "MAX_TOKENS", 20_000)
    monkeypatch.setattr(execution, "MAX_STEPS", 20_000)
    assert expected in error_of(*texts)


def test_long_sums_and_chains_of_else_if_are_not_nesting():
    chain = " else ".join(f"if (V(p) < {n}) x = {n};" for n in range(300))
    model = small(f"{chain} I(p, n) <+ {' + '.join(['x'] * 2000)};")
    found = reference.respond(card_of(model), {}, {"p": np.array([250.5]), "n": np.zeros(1)})
    assert found["ip"] == 251 * 2000


_SEED_TEXT = module_text(
    """x = `SQUARE(V(a, n)) / $vt; y = f(x, k) ** 0.5 % 3 + ddx(x, V(a));
    k = w > 1 ? mode / 2 : -1;
    for (i = 0; i < w; i = i + 1) y = y + pow(x, i) + atan2(i, 0);
    case (mode) 0, 1: V(p, a) <+ 0; default: I(b) <+ V(b) / r; endcase
    if (!$param_given(r) && w < 0) begin : stop $strobe("bad %g", w); $finish; end
    @(initial_step) repeat (2) x = min(x, 1k);
    I(a, n) <+ limexp(x) * y + ddt(1p * V(a, n)) + white_noise(1, "n");
    Pwr(t) <+ Temp(t) - I(b);""",
    """electrical a; thermal t; branch (p, a) b;
    (* units = "m", type = "instance" *) parameter real w = 2 from (0:inf), r = 1 / w exclude 0;
    parameter integer mode = 2 from [0:3]; aliasparam width = w;
    analog function real f; input u; output j; real u; integer j; begin j = u; f = abs(u); end
    endfunction""",
    "`define SQUARE(v) ((v) * (v))\n`ifndef X\n`define X 1\n`else\n`endif\n",
).removeprefix(HEADER)


def _kind(word):
    return word[0].isalnum(), word[-1] == "("


def _mutated(chance):
    """Most changes swap like for like, so that they get past the parser."""
    words = re.findall(r'\n|"[^"]*"|[`$]?[\w.]+\(?|<\+|\(\*|\*\)|\*\*|&&|\S', _SEED_TEXT)
    odd = ["0", "1e999", "inf", "0.0/0", '""', "\\", "\x1b", "é", "ddt(x)", "V(t)", "I(<p>)", "p"]
    for _ in range(chance.choice([1, 1, 2, 4])):
        at, kind = chance.randrange(len(words)), chance.random()
        alike = [word for word in words if _kind(word) == _kind(words[at])]
        words[at] = chance.choice(alike if kind < 0.5 else odd if kind < 0.8 else [" ", *words])
    return HEADER + " ".join(words)


def test_fuzz():
    chance, path, loaded, messages = random.Random(0), Path("m.va"), 0, []
    for _ in range(600):
        text = _mutated(chance)
        try:
            circuit = elaborate(Sources(text, path, {}))
        except InputError as error:
            messages.append(str(error))
            continue
        loaded += 1
        model = general_model(VerilogAModule(circuit, path, text, {}, ""))
        card, zeros = card_of(model), [np.zeros(1)] * len(model.nodes)
        reference.broken_rules(card, {})
        device = model.device(card.values(), reference.instance_values(model, {}))
        with np.errstate(all="ignore"):
            bias = model.bias(device, dict.fromkeys(model.terminals, np.ones(1)), zeros)
            assert len(model.evaluate(device, bias, zeros).residual) == len(zeros)
    assert loaded > 20
    assert [
        m for m in messages if not (re.match(r"m\.va:\d+:\d+: .+; .", m) and m.isprintable())
    ] == []
