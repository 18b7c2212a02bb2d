"""Changes the parameters of a library's model statements, and keeps their expressions."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from islandga.errors import InputError, quote
from islandga.spice.library.assignments import model_parameters
from islandga.spice.library.deck import build_deck
from islandga.spice.library.flattening import rows_of
from islandga.spice.library.statements import Statement, split_statements
from islandga.spice.literals import is_literal, read_literal


class Change(NamedTuple):
    """A value becomes `factor` times itself, plus `offset`."""

    factor: float
    offset: float
    defaults_to_zero: bool
    """If not, the statement must give the value."""


def edited(
    text: str, file: str, changes: Mapping[int, Mapping[str, Change]], spell: Callable[[str], str]
) -> str:
    """`changes` are by the first line of a model statement. `spell` resolves aliases.

    The statement of the same name and subcircuit in any other section or branch changes alike.
    """
    models, lines = list(_models(text, file)), text.split("\n")
    by_name = {key: changes[n] for key, each in models if (n := each.line_numbers[0]) in changes}
    for key, statement in models:
        if key in by_name:
            rows = rows_of(_edited(statement, by_name[key], spell))
            for number, row in zip(statement.line_numbers, rows, strict=True):
                lines[number - 1] = row
    return "\n".join(lines)


def _models(text: str, file: str) -> Iterator[tuple[tuple[str, ...], Statement]]:
    """Each model statement, with the names of the subcircuits around it and its own."""
    around: list[str] = []
    for each in split_statements(text, file):
        name = "".join(each.text.lower().split(maxsplit=2)[1:2])
        if each.keyword == ".subckt":
            around.append(name)
        elif each.keyword == ".ends":
            del around[-1:]
        elif each.keyword == ".model":
            yield (*around, name), each


def _edited(
    statement: Statement, changes: Mapping[str, Change], spell: Callable[[str], str]
) -> str:
    [[model]] = build_deck([statement]).top.models.values()
    if model.base:
        raise InputError(
            f"{quote(model.name)} inherits its parameters with ako:, and cannot be moved; "
            "write them out in its .model"
        )
    text, pairs = statement.text, list(model_parameters(statement, model.start, flags=model.flags))
    stated = {spell(each.name) for each in pairs}
    if lacking := [
        n for n, each in changes.items() if n not in stated and not each.defaults_to_zero
    ]:
        raise InputError(
            f"{quote(model.name)} states no {lacking[0]} in one of its sections or branches; "
            "state it there, or name other parameters under `free`"
        )
    added = "".join(
        f"{name}={change.offset:.12g} "
        for name, change in changes.items()
        if name not in stated and change.offset
    )
    for each in reversed(pairs):
        if change := changes.get(spell(each.name)):
            name, value = each.offsets
            moved = f"{text[name:value]}{_moved(each.text, change)}"
            text, added = text[:name] + added + moved + text[value + len(each.text) :], ""
    return text


def _moved(value: str, change: Change) -> str:
    if (change.factor, change.offset) == (1.0, 0.0):
        return value
    if is_literal(literal := value.lower().strip('"')):
        number, _ = read_literal(literal, in_expression=False)
        return f"{number * change.factor + change.offset:.12g}"
    inner = value[1:-1] if value[0] in "{'\"" else value
    factor = f"*{change.factor:.12g}" * (change.factor != 1.0)
    offset = f"{change.offset:+.12g}" * (change.offset != 0.0)
    return f"{{({inner}){factor}{offset}}}"
