"""Spectre's model statements, which name a master where SPICE's have a type and a level."""

from dataclasses import replace
from functools import cache

from islandga.errors import InputError, quote
from islandga.models.built_in import MODELS
from islandga.models.model import Model
from islandga.spice.dialects.spectre import TYPES, Spectre
from islandga.spice.library.spectre.values import Pair, spice_statement
from islandga.spice.library.statements import Statement


@cache
def _by_master() -> dict[str, Model]:
    known = (model for model in MODELS.values() if Spectre.name in model.simulators)
    return {model.simulators[Spectre.name].master: model for model in known}


def model_statement(name: str, master: str, pairs: list[Pair], line: Statement) -> Statement:
    """An unknown master becomes the type, and is refused only if that model is chosen."""
    model = _by_master().get(master)
    if model is None:
        return spice_statement(f".model {name} {master}", pairs, line)
    own, first = model.simulators[Spectre.name], line.line_numbers[0]
    names = {theirs: ours for ours, theirs in own.names.items()}
    kept = []
    for pair in pairs:
        if choice := own.choices.get(f"{pair.name}={pair.text}"):
            kept.append(Pair(choice[0], repr(choice[1]), pair.line))
        elif pair.name != "type" and not (pair.name == "level" and own.level):
            kept.append(replace(pair, name=names.get(pair.name, pair.name)))
    has_level = own.level and any(each.name == "level" for each in pairs)
    defaults = {"level": str(model.levels[0]), **({} if has_level else own.defaults)}
    given = {each.name for each in kept}
    kept[:0] = [Pair(key, text, first) for key, text in defaults.items() if key not in given]
    return spice_statement(f".model {name} {_kind(model, pairs, line.file)}", kept, line)


def instance_pairs(kind: str, pairs: list[Pair]) -> list[Pair]:
    """The parameters of an instance of this kind of model, by SPICE's names."""
    names = {
        theirs: ours
        for model in _by_master().values()
        if kind in model.kinds
        for ours, theirs in model.simulators[Spectre.name].instance_names.items()
    }
    return [replace(each, name=names.get(each.name, each.name)) for each in pairs]


def _kind(model: Model, pairs: list[Pair], file: str) -> str:
    kinds = {TYPES[each]: each for each in model.kinds if each in TYPES}
    stated = [each for each in pairs if each.name == "type"]
    if not (stated and kinds):
        return model.kinds[0]
    if stated[-1].text not in kinds:
        raise InputError(
            f"{file}:{stated[-1].line}: {quote(stated[-1].text)} is not a type of this model; "
            f"write {' or '.join(kinds)}"
        )
    return kinds[stated[-1].text]
