"""Between SPICE cards and a model's parameter sets."""

import math
from collections.abc import Callable, Mapping

from islandga.cards.modules import polarity_parameter, with_polarity_as_type
from islandga.cards.native import native_parameter_set
from islandga.cards.suggestions import parameter_hint
from islandga.errors import InputError, quote
from islandga.families import UNKNOWN, family_of_type
from islandga.models.built_in import MODELS
from islandga.models.model import Model, Version
from islandga.models.parameter_set import ParameterSet
from islandga.models.reference import broken_rules
from islandga.spice.model_statement import ModelStatement

Place = Callable[[str], str]
"""(a parameter) -> where it is stated, to begin an error message with."""


def model_of(card: ModelStatement) -> Model:
    if model := next((each for each in MODELS.values() if _selects(card, each)), None):
        return model
    known = ", ".join(
        m.keyword or f"{m.kinds[0]} level {m.levels[0]}" for m in MODELS.values() if m.levels
    )
    of_module = ", or if that is a Verilog-A module, name its file as the model (--model)"
    raise InputError(
        f"{card.place()}: {quote(card.name)} is a {card.selector}, which "
        f"islandga does not have; use one of {known}"
        + of_module
        * (family_of_type(card.kind) is UNKNOWN)
    )


def _selects(card: ModelStatement, model: Model) -> bool:
    elsewhere = (each.level for each in model.simulators.values())
    levels = (
        *model.levels,
        *model.parameters.equivalent_levels,
        *elsewhere,
        *[1] * bool(model.native),
    )
    is_of_type = card.kind in model.kinds and card.keyword == model.keyword
    return is_of_type and (1 if card.level is None else card.level) in levels


def parameter_set(
    card: ModelStatement, model: Model, notices: list[str], scale: float = 1.0
) -> ParameterSet:
    """ngspice skips a name that it does not know, with a warning. So does this, with a notice."""
    if model.verilog_a:
        card = with_polarity_as_type(card, model)
    elif not _selects(card, model):
        raise InputError(
            f"{card.place()}: {quote(card.name)} is a {card.selector}, "
            f"and so no {model.name} card; choose the model that it belongs to"
        )
    if model.native:
        return native_parameter_set(card, model, notices)
    table, version = model.parameters, _version(card, model)
    _check_level(card, model, notices)
    stated = _resolve_aliases(card, model, version, notices)
    if factors := scale_factors(card, model, scale):
        stated |= {name: table.input(name, stated) * each for name, each in factors.items()}
        products = " and ".join(f"{name} by {each:g}" for name, each in factors.items())
        notices.append(
            f"{card.place('level')}: at this level .option scale multiplies a netlist's "
            f"{products}; give a measured device's after that multiplication"
        )
    found = ParameterSet(model, model.polarity(card.kind), version, stated, card.ngspice)
    known = set(table.names) - found.ignored
    if unknown := [name for name in stated if name not in known]:
        # Those that would have had an effect under their own name come first.
        unknown.sort(key=lambda name: not table.synonym_of(name))
        named = (f"{n} (its name is {own})" if (own := table.synonym_of(n)) else n for n in unknown)
        listed = ", ".join(list(named)[:5]) + (
            f" and {len(unknown) - 5} more" if unknown[5:] else ""
        )
        notices.append(
            f"{card.place(unknown[0])}: this version of {model.name} does not know {listed}; "
            "they have no effect, and pass through to a written card"
        )
    check_settings(found, card.place)
    return found


def _resolve_aliases(
    card: ModelStatement, model: Model, version: Version, notices: list[str]
) -> dict[str, float]:
    """Of two names for one parameter, ngspice takes the last."""
    spellings: dict[str, str] = {}
    for name in card.parameters:
        own = model.parameters.canonical(name)
        if card.ngspice >= version.aliases_since_ngspice.get(name, math.inf):
            own = model.parameters.synonyms[name]
        if own in spellings:
            notices.append(
                f"{card.place(name)}: {quote(name)} and {quote(spellings[own])} are one "
                f"parameter; ngspice takes the last, {card.parameters[name]!r}"
            )
        spellings[own] = name
    return {own: card.parameters[name] for own, name in spellings.items()}


def scale_factors(card: ModelStatement, model: Model, scale: float) -> dict[str, float]:
    """What `.option scale` multiplies by because of the card's level."""
    levels = model.parameters.equivalent_levels
    if scale == 1 or card.level is None or card.level not in levels:
        return {}
    level = levels[card.level]
    powers = level.scale_powers if card.ngspice < level.unscaled_since_ngspice else {}
    return {name: scale**power for name, power in powers.items()}


def _check_level(card: ModelStatement, model: Model, notices: list[str]) -> None:
    if card.level is None or card.level in model.levels:
        return
    if card.level not in model.parameters.equivalent_levels:
        notices.append(
            f"{card.place('level')}: level {card.level} is another simulator's {model.name}, "
            f"and is evaluated as ngspice's level {model.levels[0]}"
        )
        return
    level = model.parameters.equivalent_levels[card.level]
    for name in level.unless:
        if card.parameters.get(name):
            raise InputError(
                f"{card.place(name)}: {name}={card.parameters[name]:g} is not implemented in "
                f"{model.name}; set it to 0"
            )
    is_refused = card.ngspice >= level.refused_since_ngspice
    how = f"though ngspice {card.ngspice} refuses it" if is_refused else "as in ngspice"
    notices.append(
        f"{card.place('level')}: level {card.level} is read as level {model.levels[0]}, "
        f"{how}; other simulators may have other equations for it"
    )


def to_statement(parameters: ParameterSet, name: str) -> ModelStatement:
    model, stated = parameters.model, parameters.with_changed_defaults().given
    order = {each: position for position, each in enumerate(model.parameters.names)}
    names = sorted(stated, key=lambda each: order.get(each, len(order)))
    return ModelStatement(
        name,
        model.kind(parameters.polarity),
        model.levels[0] if model.levels else None,
        parameters.version.prefix or None,
        polarity_parameter(parameters) | {each: stated[each] for each in names},
        keyword=model.keyword,
    )


def known_name(name: str, model: Model, place: str) -> str:
    """The table's own spelling of a parameter that a user names."""
    table = model.parameters
    if (spelling := table.canonical(name)) not in table.names:
        hint = parameter_hint(name, model)
        raise InputError(f"{place}: {quote(name)} is no parameter of {model.name}; {hint}")
    return spelling


def check_settings(card: ParameterSet, place: Place) -> None:
    """Refuse what would change a current and is not implemented."""
    for name, off in card.version.unsupported.items():
        if card.given.get(name, off) != off and name not in card.ignored:
            raise InputError(
                f"{place(name)}: {name}={card.given[name]:g} is not implemented in "
                f"{card.model.name}; set it to {off:g}"
            )
    check_choices(card, card.model.parameters.switches, place)


def check_choices(
    card: ParameterSet, choices: Mapping[str, tuple[float, ...]], place: Place
) -> None:
    for name, allowed in choices.items():
        if name in card.given and card.given[name] not in allowed:
            listed = ", ".join(f"{each:g}" for each in sorted(allowed))
            raise InputError(
                f"{place(name)}: {name}={card.given[name]:g} is not implemented in "
                f"{card.model.name}; use one of {listed}"
            )


def check_rules(card: ParameterSet, instance: Mapping[str, float], place: str) -> None:
    """Refuse a card that breaks one of the simulator's fatal rules for a device."""
    for rule in broken_rules(card, instance).values():
        if rule.fatal:
            stated = " ".join(f"{name}={value:g}" for name, value in instance.items())
            raise InputError(
                f"{place}: {rule.message} at {stated}, so a simulator would stop; "
                "change the size or the card"
            )


def version_named(text: str | None, model: Model) -> Version | None:
    if text is None:
        return model.versions[0]
    return next((each for each in model.versions if text.startswith(each.prefix)), None)


def _version(card: ModelStatement, model: Model) -> Version:
    if version := version_named(card.version, model):
        return version
    known = ", ".join(each.prefix for each in model.versions)
    raise InputError(
        f"{card.place('version')}: version {quote(card.version)} of {model.name} is not "
        f"implemented; use one of {known}"
    )
