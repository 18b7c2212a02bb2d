"""Input past a stated limit is refused by name, and input at the limit is read."""

import os

import pytest

from islandga.spice.library import read_model
from islandga.spice.library.deck import DEEPEST_BLOCK, MOST_CONDITIONS
from islandga.spice.library.expression import DEEPEST_NESTING, LONGEST_EXPRESSION
from islandga.spice.library.includes import (
    DEEPEST_INCLUDE,
    MOST_INCLUDES,
    MOST_LINES,
    MOST_MEGABYTES,
)
from islandga.spice.library.scope import DEEPEST_EVALUATION, MOST_STEPS
from islandga.spice.library.statements import LONGEST_STATEMENT
from tests.support.libraries import refusal, write


def card(expression="1"):
    return f".model n nmos vth0={{{expression}}}\n"


def nested(depth):
    return "(" * depth + "1" + ")" * depth


def chain(length, last="1"):
    links = "".join(f".param p{k}={{p{k + 1}}}\n" for k in range(length))
    return f"{links}.param p{length}={{{last}}}\n{card('p0')}"


def includes(folder, depth, copies=1):
    for k in range(depth):
        write(folder, f".include {k + 1}.inc\n" * copies, f"{k}.inc")
    write(folder, card(), f"{depth}.inc")
    return folder / "0.inc"


DOUBLING = "".join(f".func f{k}(x) {{f{k + 1}(x)+f{k + 1}(x)}}\n" for k in range(40))
TOO_MUCH = {
    "brackets": (lambda: card(nested(DEEPEST_NESTING + 1)), DEEPEST_NESTING),
    "signs": (lambda: card("-" * 5000 + "1"), DEEPEST_NESTING),
    "choices": (lambda: card("0?0:" * 5000 + "1"), DEEPEST_NESTING),
    "expression": (lambda: card("1+" * LONGEST_EXPRESSION + "1"), LONGEST_EXPRESSION),
    "definitions": (lambda: chain(5000), DEEPEST_EVALUATION),
    "recursion": (lambda: ".func f(x) {f(x)}\n" + card("f(1)"), DEEPEST_EVALUATION),
    "operations": (lambda: f"{DOUBLING}.func f40(x) {{x}}\n{card('f0(1)')}", MOST_STEPS),
    "statement": (lambda: ".model n nmos" + " a=1" * (LONGEST_STATEMENT // 4), LONGEST_STATEMENT),
    "lines": (lambda: card() + "\n" * MOST_LINES, MOST_LINES),
    "subcircuits": (lambda: ".subckt a\n" * 5000, DEEPEST_BLOCK),
    "conditions": (lambda: ".if (1)\n" * 5000, MOST_CONDITIONS),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_too_much_is_refused(tmp_path, case):
    text, limit = TOO_MUCH[case]
    assert f"the limit of {limit}" in refusal(write(tmp_path, text()))


def test_too_large_a_file_is_refused(tmp_path):
    path = write(tmp_path, card())
    os.truncate(path, MOST_MEGABYTES * 1_000_000 + 1)
    assert f"the limit of {MOST_MEGABYTES} MB" in refusal(path)


def test_includes_nest_to_their_limit(tmp_path):
    assert read_model(includes(tmp_path, DEEPEST_INCLUDE)).cards[0].name == "n"
    assert f"the limit of {DEEPEST_INCLUDE}" in refusal(includes(tmp_path, DEEPEST_INCLUDE + 1))


def test_includes_that_multiply_are_refused(tmp_path):
    assert f"the limit of {MOST_INCLUDES}" in refusal(includes(tmp_path, 15, copies=10))


def test_the_deepest_expression_is_read_at_the_end_of_the_longest_chain(tmp_path):
    text = chain(DEEPEST_EVALUATION - 2, nested(DEEPEST_NESTING - 1))
    assert read_model(write(tmp_path, text)).cards[0].parameters == {"vth0": 1}
