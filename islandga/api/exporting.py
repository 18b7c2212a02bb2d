"""`export_verilog_a`"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from islandga._version import __version__
from islandga.api.arguments import CardLike
from islandga.api.cards import read_card
from islandga.api.finished_fit import PathLike
from islandga.cards.convert import check_choices
from islandga.cards.model_card import ModelCard
from islandga.errors import InputError, quote, suggest
from islandga.export.module import format_module
from islandga.models.built_in import MODELS
from islandga.models.parameter_set import ParameterSet
from islandga.recipe.model_source import model_source
from islandga.recipe.own_model import is_model_file, is_verilog_a
from islandga.recipe.request import read_request
from islandga.runs.new_file import write_new
from islandga.spice.card_file import library_files
from islandga.spice.versions import default_version


class Exported(NamedTuple):
    text: str
    inputs: list[str]
    """The files that it was made from."""
    notices: tuple[str, ...] = ()


def export_verilog_a(
    source: CardLike,
    *,
    out: PathLike | None = None,
    overwrite: bool = False,
    name: str | None = None,
    section: str | None = None,
    model: PathLike | None = None,
) -> str:
    """A model's equations as the text of a Verilog-A module, which is also written to `out`.

    `source` is a built-in model's name, the Python file of your own, or a card, whose values become
    the defaults. `name`, `section` and `model` are as for `read_card`.
    """
    text, inputs, _ = exported(source, name, section, model)
    if out is not None:
        write_new(Path(out), text.encode(), overwrite, inputs)
    return text


def exported(
    source: CardLike, name: str | None, section: str | None, model: PathLike | None
) -> Exported:
    if isinstance(source, str | os.PathLike) and is_verilog_a(os.fspath(source)):
        raise InputError(f"{source}: is Verilog-A already; name a Python or a built-in model")
    if not (isinstance(source, str | os.PathLike) and _names_a_model(source)):
        return _of_card(read_card(source, name=name, section=section, model=model))
    if name or section or model:
        raise InputError(
            f"{source}: is a model, and `name`, `section` and `model` describe a card; "
            "leave them out, or give the card in its place"
        )
    found = model_source(os.fspath(source), read_request(None, {}).locations)
    card = ParameterSet(found.model, 1, found.model.versions[0], {}, default_version())
    return Exported(format_module(card, f"{card.model.name}_va", [_title(card)]), [found.file])


def _names_a_model(source: PathLike) -> bool:
    text = os.fspath(source)
    is_built_in = isinstance(source, str) and text.lower() in MODELS
    if is_built_in and os.path.lexists(text):
        raise InputError(
            f"{quote(text)} is a built-in model, and also lies in this folder; write ./{text} for "
            "the card, or run this in another folder for the model"
        )
    if not (is_built_in or os.path.lexists(text) or {".", os.sep} & set(text)):
        raise InputError(f"{quote(text)} is neither a file nor a model; {suggest(text, MODELS)}")
    return is_built_in or is_model_file(text)


def _of_card(card: ModelCard) -> Exported:
    if module := card.evaluator.model.verilog_a:
        raise InputError(f"{card.place}: its model is Verilog-A already; use {module.path}")
    if card.is_binned:
        raise InputError(
            f"{card.place}: has bins, and a module holds one set of values; "
            "export one of its `bins` from Python, or fit without bins"
        )
    values = card.sets.first
    check_choices(values, values.version.unsupported_for_charges, lambda _: card.place)
    text = format_module(values, f"{card.model}_{card.name}", list(_card_comments(card)))
    return Exported(text, [card.model_file, *library_files(card.origin)], card.notices)


def _card_comments(card: ModelCard) -> Iterator[str]:
    yield _title(card.sets.first)
    yield f"The defaults are the values of the card {card.name}."
    yield from card.notices


def _title(card: ParameterSet) -> str:
    model = f"{card.model.name} {card.version.prefix}".strip()
    return f"{model}, exported by islandga {__version__}. It is quasi-static, and has no noise."
