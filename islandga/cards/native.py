"""Reads ngspice's own `.model NAME r` or `c` as a card of the resistor or the capacitor."""

from islandga.errors import InputError
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.spice.model_statement import ModelStatement


def native_parameter_set(card: ModelStatement, model: Model, notices: list[str]) -> ParameterSet:
    native, stated = model.native, card.parameters
    assert native is not None
    for name in filter(stated.get, native.unsupported):
        raise InputError(
            f"{card.place(name)}: {name}={stated[name]:g} is not implemented in {model.name}; "
            "remove it"
        )
    given = dict(native.defaults)
    for name in (each for each in native.factors if each in stated):
        given |= {own: factor * stated[name] for own, factor in native.factors[name].items()}
    if unused := [name for name in stated if name not in native.factors]:
        notices.append(
            f"{card.place(unused[0])}: left out {', '.join(unused)}, since in ngspice they do not "
            f"change the value of a {model.name} whose W and L are given"
        )
    return ParameterSet(model, 1, model.versions[0], given, card.ngspice)
