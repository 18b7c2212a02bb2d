"""Only a model's own package and strategy know it by name."""

import ast
import re
from pathlib import Path

import pytest

import islandga
from islandga.families import FAMILIES
from islandga.models.built_in import MODELS
from islandga.models.registry import NAMES, module_name
from islandga.strategies import generic, strategy_of

PACKAGE = Path(islandga.__file__).parent
OWN = {*map(module_name, NAMES), "bsim"}
MODEL_NAMES = re.compile(
    "|".join(["bsim", "fdsoi", *(n for n in NAMES if n not in FAMILIES)]), re.I
)
PARAMETERS = {name for model in MODELS.values() for name in model.parameters.defaults}
INSTANCE = {name for model in MODELS.values() for name in model.instance.defaults}
COMMON_TO_SPICE = {"tnom", "dtemp", "tc1", "tc2", "lmin", "lmax", "wmin", "wmax"}
ALSO_WORDS = {"delta", "eta", "lambda", "subs"}
HOMONYMS = {
    "families/mosfet.py": {"nch"},
    "spice/library/selection.py": {"nch"},
    "spice/library/operations.py": {"pwr"},
}
"""The name of a new NMOS card, and a function of SPICE."""


def generic_files():
    for path in sorted(PACKAGE.rglob("*.py")):
        layer, *rest = path.relative_to(PACKAGE).with_suffix("").parts
        rest = [part for part in rest if part != "variations"]
        if not (layer in ("models", "strategies") and rest[0] in {*OWN, "registry"}):
            yield path


def is_distinctive(name):
    return len(name) >= 3 and name not in INSTANCE | COMMON_TO_SPICE | ALSO_WORDS


def mentions(source):
    """Models named anywhere, and parameters in strings or as attributes of `p`."""
    found = set(MODEL_NAMES.findall(source))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            found |= set(filter(is_distinctive, PARAMETERS & set(re.findall(r"\w+", node.value))))
        elif isinstance(node, ast.Attribute) and is_distinctive(node.attr):
            found |= PARAMETERS & {node.attr}
    return found


def test_no_generic_layer_names_a_model_or_a_parameter():
    found = {str(p.relative_to(PACKAGE)): mentions(p.read_text()) for p in generic_files()}
    assert len(found) > 200
    assert {path: names for path, names in found.items() if names} == HOMONYMS


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("if model.name == 'bsim4': ...", {"bsim"}),
        ("from islandga.models.bjt import rules", {"bjt"}),
        ("FROZEN = ('lint', 'wint')", {"lint", "wint"}),
        ("hint = f'write it like tox={value}'", {"tox"}),
        ("card.values().vth0", {"vth0"}),
        ("instance['nf'] * temp", set()),
    ],
)
def test_the_check_finds_a_planted_name(source, expected):
    assert mentions(source) == expected


@pytest.mark.parametrize("name", NAMES)
def test_the_registry_finds_a_model_and_its_strategy(name):
    assert MODELS[name].name == name
    assert MODELS[name].family.currents
    assert strategy_of(MODELS[name]) is not generic.STRATEGY
