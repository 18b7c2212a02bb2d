"""The subcircuit of a model that is one resistor or capacitor, for any dialect.

Its values stand as in a generated subcircuit, so `subcircuit_reader` reads them back.
"""

from islandga.models.parameter_set import ParameterSet
from islandga.spice.netlist import Behaviour, Element, Expression, Parameters, Subcircuit
from islandga.spice.subcircuit import CARD_PREFIX, model_marker


def macromodel_subcircuit(card: ParameterSet, name: str, factor: str = "") -> Subcircuit:
    """`factor` is an expression that multiplies the resistance or the capacitance."""
    model = card.model
    assert model.macromodel is not None
    given = {each: card.given[each] for each in model.parameters.names if each in card.given}
    defaults = {each: value for each, value in model.parameters.defaults.items() if value}
    texts = {each: repr(value) for each, value in defaults.items()}
    formulas = model.macromodel(texts | {each: CARD_PREFIX + each for each in given})
    derived, text = dict(formulas.derived), formulas.value
    if factor:
        derived["variation"], text = factor, f"({text})*variation"
    value = Behaviour(text, formulas.behaviour) if formulas.behaviour else Expression(text)
    stated = {CARD_PREFIX + each: number for each, number in given.items()}
    body = [
        Parameters({model_marker(model): float(card.polarity), **stated}),
        Parameters({each: Expression(formula) for each, formula in derived.items()}),
    ]
    element = Element(f"{model.letter}1", model.pins({}), value, {"m": Expression("m")})
    sizes = {
        each: model.instance.input(each, {})
        for each in model.instance.defaults
        if each not in model.conditions
    }
    return Subcircuit(name, model.pins({}), sizes, [*body, element])
