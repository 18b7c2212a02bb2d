"""Reading a card from a SPICE file: one model, its bins, or a subcircuit that `fit` wrote."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from islandga.cards.convert import model_of, parameter_set
from islandga.cards.model_card import ModelCard
from islandga.cards.parameter_sets import LibrarySets, PlainSets
from islandga.cards.source import CardSource
from islandga.cards.wiring import wired
from islandga.families import BIPOLAR, DIODE, MOSFET, PASSIVES, Family, family_of_type
from islandga.kernel.user_models import evaluator_for
from islandga.measurements.dataset import Dataset
from islandga.models.built_in import MODELS
from islandga.models.model import Model
from islandga.runs.outputs import CARD
from islandga.spice.library import LibraryModel, read_model
from islandga.spice.library.includes import MOST_MEGABYTES
from islandga.spice.subcircuit import MODEL_PREFIX, model_marker
from islandga.spice.subcircuit_reader import read_subcircuit
from islandga.spice.versions import default_version, recorded_version
from islandga.textfile import read_text

_MODEL_TYPE = re.compile(r"^[ \t]*\.model[ \t]+\S+[ \t]+(\w+)", re.I | re.M)


def read_card_file(
    source: CardSource,
    dataset: Dataset | None = None,
    model: Model | None = None,
    ngspice: int | None = None,
) -> ModelCard:
    """A run's folder stands for its model.lib. Only a user's own model needs naming.

    Of a file with several types of device, the data pick theirs.
    """
    path, name, section = _card_path(source), source.name, source.section
    if MODEL_PREFIX in (text := read_text(path, MOST_MEGABYTES)):
        models = [model] if model else MODELS.values()
        if found := read_subcircuit(path, models, name=name, section=section):
            own_name, only = found
            only = replace(only, ngspice=ngspice or recorded_version(text) or default_version())
            return ModelCard(own_name, PlainSets((only,)), evaluator_for(only.model), str(path))
    card_type = _likely_type(dataset) if dataset else None
    library = read_model(path, kind=card_type, name=name, section=section, ngspice=ngspice)
    return library_card(library, model, str(path))


def passive_family(card: ModelCard | CardSource) -> Family | None:
    """The family of a resistor's or a capacitor's card, which reading its data must know."""
    if isinstance(card, ModelCard):
        families = {card.evaluator.model.family}
    else:
        # Only its types are looked for, since a PDK's library takes long to read.
        text = read_text(_card_path(card), MOST_MEGABYTES)
        marked = (each for each in MODELS.values() if re.search(rf"{model_marker(each)}\b", text))
        families = {each.family for each in marked}
        families |= {family_of_type(kind.lower()) for kind in _MODEL_TYPE.findall(text)}
    return families.pop() if len(families) == 1 and families <= set(PASSIVES) else None


def _card_path(source: CardSource) -> Path:
    path = Path(source.path)
    is_folder = os.path.isdir(path)  # noqa: PTH112 (pathlib raises on a name that is too long)
    return path / CARD if is_folder else path


def library_card(library: LibraryModel, model: Model | None, origin: str) -> ModelCard:
    statement, notices = library.cards[0], list(library.notices)
    first = parameter_set(statement, model or model_of(statement), notices, library.scale)
    stem = statement.name.rpartition(".")[0] if len(library.cards) > 1 else statement.name
    sets, evaluator = LibrarySets(library, first), evaluator_for(first.model)
    if library.connections:
        evaluator = wired(evaluator, library.connections, notices)
    return ModelCard(stem, sets, evaluator, origin, notices=tuple(notices))


def _likely_type(dataset: Dataset) -> str | None:
    """By the sign of Vds or Ic. Unlike the polarity of a fit, it refuses no mixed data."""
    curves = [c for c in dataset.curves if c.family is MOSFET and c.primary == "id"]
    volts = sum(c.voltage("d").sum() for c in curves if {"d", "s"} <= c.terminals.keys())
    if volts:
        return list(MOSFET.types)[int(volts < 0)]
    families = {curve.family for curve in dataset.curves}
    if families == {BIPOLAR}:
        amperes = sum(np.nansum(c.measured["ic"]) for c in dataset.curves if "ic" in c.measured)
        return list(BIPOLAR.types)[int(amperes < 0)] if amperes else None
    return next(iter(DIODE.types)) if families == {DIODE} else None
