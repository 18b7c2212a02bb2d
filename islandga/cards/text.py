"""A card as a simulator's text."""

from collections.abc import Sequence

from islandga.cards.convert import to_statement
from islandga.cards.modules import polarity_comments
from islandga.models.parameter_set import ParameterSet
from islandga.spice.dialects import DEFAULT, dialect_named
from islandga.spice.macromodel import macromodel_subcircuit
from islandga.spice.netlist import Comment, Item, Model


def netlist_model(sets: Sequence[ParameterSet], name: str) -> Model:
    """A card, or its bins, as a part of a netlist."""
    first = sets[0]
    is_statement = first.model.levels or first.model.verilog_a
    values = [to_statement(each, name).parameters if is_statement else each.given for each in sets]
    shared, bins = ({}, values) if len(sets) > 1 else (values[0], [])
    kind = first.model.kind(first.polarity)
    return Model(name, first.model, kind, shared, bins, first.version.prefix, first.ngspice)


def netlist_item(sets: Sequence[ParameterSet], name: str) -> Item:
    """What a card's file holds."""
    if sets[0].model.macromodel:
        return macromodel_subcircuit(sets[0], name)
    return netlist_model(sets, name)


def spice_text(
    sets: Sequence[ParameterSet], name: str, comments: Sequence[str], dialect: str = DEFAULT
) -> str:
    """A model statement, one for each bin, or a subcircuit if no simulator has the model."""
    comments = [*comments, *polarity_comments(sets[0], name)]
    return dialect_named(dialect).text([*map(Comment, comments), netlist_item(sets, name)])
