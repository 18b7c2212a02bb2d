"""Model statements that name the model in place of a type, and give the polarity as a flag."""

import re
from typing import NamedTuple

from islandga.models.built_in import MODELS


class StatedType(NamedTuple):
    kind: str
    keyword: str = ""
    """The model's own type, if it has one."""
    flags: tuple[str, ...] = ()
    """The words that may stand among its parameters without a value."""


def stated_type(word: str, parameters: str, is_derived: bool) -> StatedType:
    """From the word after a model's name, and the text after that.

    A derived model without a flag leaves its kind to its base.
    """
    for model in MODELS.values():
        own = model.own_type
        # ngspice also takes the flag's first letter at the end of the type.
        if own and word in (own.keyword, *(own.keyword + flag[0] for flag in own.flags)):
            words = re.split(r"[\s(),]+", parameters.lower())
            flagged = [flag in words or word == own.keyword + flag[0] for flag in own.flags]
            kind = model.kind(-1 if flagged[-1] else 1) * (any(flagged) or not is_derived)
            return StatedType(kind, own.keyword, own.flags)
    return StatedType(word)
