"""Reads a card's values back from a subcircuit that `format_subcircuit` wrote."""

from collections.abc import Iterable
from pathlib import Path

from islandga.errors import InputError, quote
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.models.registry import OWN_SUFFIX
from islandga.spice.library.deck import DeckScope, build_deck
from islandga.spice.library.includes import read_statements
from islandga.spice.library.notices import Notices, listed
from islandga.spice.library.scope import Evaluation, Scope
from islandga.spice.subcircuit import CARD_PREFIX, MODEL_PREFIX, model_marker


def read_subcircuit(
    path: Path, models: Iterable[Model], *, name: str | None = None, section: str | None = None
) -> tuple[str, ParameterSet] | None:
    """The name and values of the subcircuit called `name`, or else of the only generated one.

    None if the file holds no such subcircuit: it may then hold ordinary cards.
    """
    deck = build_deck(read_statements(path, section, Notices()))
    generated = [block for block in deck.blocks()[1:] if _marker(block)]
    generated = [block for block in generated if name is None or block.name == name.lower()]
    if len(generated) > 1:
        names = listed([block.name for block in generated])
        raise InputError(f"{path}: holds the subcircuits {names}; choose one by its name")
    return (generated[0].name, _parameter_set(generated[0], models)) if generated else None


def _marker(block: DeckScope) -> str:
    return next((name for name in block.parameters if name.startswith(MODEL_PREFIX)), "")


def _parameter_set(block: DeckScope, models: Iterable[Model]) -> ParameterSet:
    marker, evaluation = _marker(block), Evaluation(None, Notices())
    spellings = (marker, marker + OWN_SUFFIX)
    model = next((each for each in models if model_marker(each) in spellings), None)
    if model is None:
        raise InputError(
            f"{block.place}: was written for the model {quote(marker.removeprefix(MODEL_PREFIX))}; "
            "name that model, or its file"
        )
    scope, given = Scope(block, evaluation), {}
    for name, (*_, last) in block.parameters.items():
        if not name.startswith(CARD_PREFIX):
            continue
        parameter = name.removeprefix(CARD_PREFIX)
        if parameter not in model.parameters.names:
            raise InputError(f"{last.place}: {model.name} has no {quote(parameter)}; remove it")
        given[parameter] = scope.value(last)
    polarity = scope.value(block.parameters[marker][-1])
    evaluation.check_defined()
    if polarity not in (1, -1):
        raise InputError(f"{block.place}: {marker} is the polarity; set it to 1 or -1")
    return ParameterSet(model, int(polarity), model.versions[0], given)
