"""Reading a card from a SPICE file: one model, its bins, or a subcircuit that `fit` wrote."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from islandga.cards.convert import model_of, parameter_set
from islandga.cards.model_card import ModelCard
from islandga.cards.modules import has_implicit_polarity, recorded_type
from islandga.cards.parameter_sets import LibrarySets, PlainSets
from islandga.cards.source import CardSource
from islandga.cards.wiring import wired
from islandga.families import BIPOLAR, DIODE, MOSFET, PASSIVES, Family, family_of_type
from islandga.kernel.user_models import evaluator_for
from islandga.measurements.dataset import Dataset
from islandga.models.built_in import MODELS
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet, instance_values
from islandga.runs.outputs import CARD
from islandga.spice.library import LibraryModel, read_model
from islandga.spice.library.includes import MOST_MEGABYTES
from islandga.spice.modules import INNER, MULTIPLIER, SIZES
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
    kind = model.verilog_a.name.lower() if model and model.verilog_a else card_type
    library = read_model(path, kind=kind, name=name, section=section, ngspice=ngspice)
    return library_card(library, model, str(path), recorded_type(text, library.name) or card_type)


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


def library_card(
    library: LibraryModel, model: Model | None, origin: str, card_type: str | None = None
) -> ModelCard:
    """`card_type` is for a model whose cards do not tell their polarity."""
    statement, notices = library.cards[0], list(library.notices)
    first = parameter_set(statement, model or model_of(statement), notices, library.scale)
    if has_implicit_polarity(first.model) and card_type in first.model.kinds:
        first = replace(first, polarity=first.model.polarity(card_type))
    stem = statement.name.rpartition(".")[0] if len(library.cards) > 1 else statement.name
    sets, evaluator = LibrarySets(library, first), evaluator_for(first.model)
    if plain := _without_sizes(sets):
        return ModelCard(library.name, PlainSets((plain,)), evaluator, origin)
    if library.connections:
        evaluator = wired(evaluator, library.connections, notices)
    return ModelCard(stem, sets, evaluator, origin, notices=tuple(notices))


def _without_sizes(sets: LibrarySets) -> ParameterSet | None:
    """The card in a subcircuit that only hands it each device's size, as `fit` writes it."""
    first, library, wrapper = sets.first, sets.library, sets.library.connections
    module, table = first.model.verilog_a, first.model.instance
    if not (module and module.also_on_instance and wrapper and not wrapper.capacitors):
        return None
    pins = first.model.pins({})
    if library.cards[0].name.lower() != library.name + INNER or wrapper.nodes != pins:
        return None
    usual, line = library.for_instance({}, celsius=27.0)
    defaults = {**usual.parameters, **line}
    sizes = [name for name in table.names if name in SIZES and name != "m"]
    for name in sizes:
        asked = {name: 2 * defaults.get(name, 0.0) or 1e-12}
        found, reached = library.for_instance(asked, celsius=50.0)
        if {**found.parameters, **reached} != defaults | asked:
            return None
    if any(line[name] != 1 or name not in ("m", MULTIPLIER) for name in line.keys() - sizes):
        return None
    own = instance_values(first.model, {})
    stated = {k: v for k, v in defaults.items() if k in sizes and v != own[k]}
    return first.without(module.also_on_instance).updated(stated)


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
