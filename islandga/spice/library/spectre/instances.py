"""Spectre's instances. SPICE tells an element's kind by its name, and Spectre by its master."""

from functools import cache

from islandga.models.built_in import MODELS
from islandga.spice.dialects.spectre import PRIMITIVES
from islandga.spice.library.spectre.models import instance_pairs
from islandga.spice.library.spectre.values import spice_statement, spice_value, split_pairs
from islandga.spice.library.statements import Statement

INSTANCE = " instance"
"""The keyword of an instance that is still in Spectre's words. No text has it."""
_VALUES = {"r": "r", "c": "c", "l": "l", "v": "dc"}


def words_of(head: str) -> list[str]:
    """The brackets around nodes are optional."""
    return head.replace("(", " ").replace(")", " ").split()


def with_element_letters(statements: list[Statement]) -> list[Statement]:
    """This comes after the includes are expanded, since a master may be in another file."""
    if not any(each.keyword == INSTANCE for each in statements):
        return statements
    heads = (words_of(each.text[:1000].lower()) for each in statements if each.keyword == ".model")
    kinds = {}
    for _, name, kind, *_rest in (each for each in heads if len(each) > 2):
        kinds[name] = kinds[name.rpartition(".")[0]] = kind
    return [_element(each, kinds) if each.keyword == INSTANCE else each for each in statements]


@cache
def _letters() -> dict[str, str]:
    return {
        **{kind: each.letter for each in MODELS.values() if each.levels for kind in each.kinds},
        **{master: letter for letter, master in PRIMITIVES.items()},
        "vsource": "v",
    }


def _element(line: Statement, kinds: dict[str, str]) -> Statement:
    head, pairs = split_pairs(line)
    name, *nodes, master = words_of(head)
    kind = kinds.get(master.lower(), master)
    letter, pairs = _letters().get(kind, "x"), instance_pairs(kind, pairs)
    if master == kind and letter in _VALUES:
        values = [each for each in pairs if each.name == _VALUES[letter]]
        master = spice_value(values[-1], line.file) if values else "0"
        pairs = [each for each in pairs if each not in values]
    name = name if name[0].lower() == letter else letter + name
    return spice_statement(" ".join([name, *nodes, master]), pairs, line)
