"""What to suggest for a name that is no parameter of a model."""

import re
from difflib import get_close_matches

from islandga.models.built_in import MODELS
from islandga.models.model import Model

_MAX_LISTED = 8
_MAX_NAME_LENGTH = 60
_MIN_SIMILARITY = 0.75
"""One wrong letter in four. In shorter names, one letter makes another parameter."""


def parameter_hint(name: str, model: Model) -> str:
    """A similar spelling is suggested only for a typo: a real name means something else."""
    table, name = model.parameters, name.lower()[:_MAX_NAME_LENGTH]
    if model.verilog_a and name == model.verilog_a.polarity:
        return "it is the card's polarity, which follows from the data; leave it out"
    if synonym := table.synonym_of(name):
        return f"did you mean '{synonym}'?"
    if model.instance.canonical(name) in (*model.instance.names, *model.conditions):
        return "it describes a device, so give it with the data"
    own = [*table.switches, *table.plain, *table.scaled]
    # A user's model lists no synonyms, but may use a name that a built-in model lists.
    if shared := [each for each in own if each in _other_names(name, model)]:
        return f"did you mean '{shared[0]}'?"
    if owners := [each.name for each in MODELS.values() if name in each.parameters.names]:
        cause = f"it belongs to {', '.join(owners)}"
        return f"{cause}; use one of {', '.join(own)}" if len(own) <= 2 * _MAX_LISTED else cause
    if nearest := _nearest(name, list(table.records)):
        return f"did you mean '{nearest[0]}'?"
    word = re.compile(rf"\b{re.escape(name)}\b", re.IGNORECASE)
    if described := [each for each in own if word.search(table.describe(each).description)]:
        return f"these have it in their description: {', '.join(described[:_MAX_LISTED])}"
    return f"use one of {', '.join(own)}" if len(own) <= 2 * _MAX_LISTED else "check the spelling"


def _other_names(name: str, model: Model) -> set[str]:
    """All that the built-in models of the same family know this parameter as."""
    if model.name in MODELS:
        return set()
    found = set()
    for table in (each.parameters for each in MODELS.values() if each.family is model.family):
        own = table.synonym_of(name) or table.canonical(name)
        found |= {own, *(other for other, each in table.synonyms.items() if each == own)}
    return found


def _nearest(name: str, names: list[str]) -> list[str]:
    """The name with two letters transposed, or else the most similar one, or none."""
    swaps = (name[:k] + name[k + 1] + name[k] + name[k + 2 :] for k in range(len(name) - 1))
    transposed = [each for each in swaps if each in names]
    return transposed or get_close_matches(name, names, n=1, cutoff=_MIN_SIMILARITY)
