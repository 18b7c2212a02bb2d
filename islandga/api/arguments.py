"""Whatever takes a card or data takes a path, an object or a finished fit alike."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from islandga.api.finished_fit import Fit, PathLike
from islandga.cards.model_card import ModelCard
from islandga.errors import InputError
from islandga.families import Family
from islandga.measurements.dataset import Dataset
from islandga.measurements.files import SUFFIXES
from islandga.measurements.in_memory import InMemoryData, from_columns
from islandga.recipe import own_model
from islandga.recipe.card import given_card
from islandga.recipe.data import named_family
from islandga.recipe.model_source import source_of
from islandga.recipe.request import read_request
from islandga.report.load import changed_model_file, restore_data
from islandga.report.result_file import read_result
from islandga.result_types import Result
from islandga.runs.outputs import CARD, RESULT

if TYPE_CHECKING:
    import pandas as pd

CardLike: TypeAlias = PathLike | Mapping[str, Any] | ModelCard | Fit
"""A SPICE file, a run's folder, a recipe's `card:` entry, a card or a fit."""
OneData: TypeAlias = "PathLike | Mapping[str, Any] | Dataset | InMemoryData | Fit | pd.DataFrame"
DataLike: TypeAlias = "OneData | Sequence[OneData]"
"""Files, a run's folder, a recipe's `data:` entry, data in memory, a fit, or a list of these."""


def data_entries(data: "DataLike | None", **description: Any) -> list[Any] | None:
    """As a request takes them. `description` is what holds for a data frame."""
    if data is None:
        return None
    entries = data if isinstance(data, list | tuple) else [data]
    return [_data_entry(each, description) for each in entries]


def card_entry(card: CardLike | None) -> Any:
    """As a request takes it."""
    return card.model if isinstance(card, Fit) else card


def family_of_card(card: CardLike, model_keys: Mapping[str, Any] | None = None) -> Family | None:
    """That of a resistor's or a capacitor's card, by which its data are read."""
    keys = model_keys_for(card, model_keys)
    keys = keys if own_model.is_verilog_a(keys.get("model")) else {}
    return named_family(read_request(None, {"card": card_entry(card) or "", **keys}))


def as_card(
    card: CardLike,
    dataset: Dataset | None = None,
    model_keys: Mapping[str, Any] | None = None,
    ngspice: int | None = None,
) -> ModelCard:
    """`model_keys` name a user's own model, as a recipe does. A run's folder knows its own."""
    keys = model_keys_for(card, model_keys)
    request = read_request(None, {"card": card_entry(card) or "", "ngspice": ngspice, **keys})
    if request.card_object and not (model_keys or {}).get("model"):
        return request.card_object.for_ngspice(request.recipe.ngspice)
    source = source_of(request)
    found = given_card(request, dataset, source.model if source else None)
    assert found is not None
    if source is None:
        return found
    if (result := _result_beside(card)) and (changed := changed_model_file(result, source)):
        notice = f"{changed}: differs from the file that the card was fitted with"
        found = replace(found, notices=(*found.notices, notice))
    return replace(found, model_file=source.file)


def model_keys_for(card: CardLike, given: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The keys of the card's own model, if it knows them, under those that are given."""
    stated = {key: value for key, value in (given or {}).items() if value}
    if isinstance(entry := card_entry(card), ModelCard):
        known = own_model.keys_of(entry)
    else:
        result = _result_beside(card)
        known = own_model.keys_in(result["recipe"]) if result else {}
    return known | stated


def _result_beside(card: CardLike) -> Result | None:
    """A run's model.lib names no Python file, since that would be run."""
    if folder := _run_folder(card):
        return read_result(folder)
    path = card.get("path") if isinstance(card, Mapping) else card
    if not isinstance(path, str | os.PathLike):
        return None
    folder = _run_folder(Path(path).parent if Path(path).name == CARD else path)
    with suppress(InputError):
        if folder and "verilog_a" in (result := read_result(folder)):
            return result
    return None


def is_frame(value: object) -> bool:
    """Whether it is a pandas data frame. `isinstance` would need pandas imported."""
    return hasattr(value, "to_records")


def _data_entry(entry: Any, description: Mapping[str, Any]) -> Any:
    if isinstance(entry, Fit):
        return entry.data
    if is_frame(entry):
        return from_columns(entry, **description)
    if isinstance(entry, Mapping) and "path" not in entry and any(map(_is_column, entry.values())):
        raise InputError("data: these look like columns; pass them through `from_columns`")
    folder = _run_folder(entry)
    # A run may have been written into the folder of its data, which then stands for those files.
    if folder and not any(each.suffix.lower() in SUFFIXES for each in folder.rglob("*")):
        return restore_data(read_result(folder), folder)
    return entry


def _is_column(value: object) -> bool:
    return isinstance(value, list) or hasattr(value, "shape")


def _run_folder(value: object) -> Path | None:
    if isinstance(value, str | os.PathLike) and os.path.isfile(Path(value, RESULT)):  # noqa: PTH113
        return Path(value)
    return None
