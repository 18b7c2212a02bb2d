"""`read_card` and `diff`"""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from islandga.api.arguments import CardLike, as_card
from islandga.api.finished_fit import PathLike
from islandga.cards.difference import parameter_difference
from islandga.cards.model_card import ModelCard
from islandga.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def read_card(
    path: CardLike,
    *,
    name: str | None = None,
    section: str | None = None,
    model: PathLike | None = None,
    terminals: Mapping[str, str] | None = None,
    ngspice: int | None = None,
) -> ModelCard:
    """A card from a SPICE file, a PDK's library or a run's folder.

    `name` and `section` choose among several models and `.lib` sections. `model` is the .va or .py
    file of your own model, if the card is one of that, and `terminals` is as in a recipe. `ngspice`
    is the version to read it as: by default the one that it records, or else the installed one, or
    else the newest.
    """
    keys = {"model": model, "terminals": terminals}
    if isinstance(path, str | os.PathLike) and (name or section):
        return as_card({"path": path, "name": name, "section": section}, None, keys, ngspice)
    if name or section:
        raise InputError("read_card: `name` and `section` choose within a file; give a path")
    return as_card(path, model_keys=keys, ngspice=ngspice)


def diff(a: CardLike, b: CardLike, *, all_parameters: bool = False) -> "pd.DataFrame":
    """Two cards' parameters side by side: those that differ, or all that either gives."""
    return parameter_difference(as_card(a), as_card(b), all_parameters)
