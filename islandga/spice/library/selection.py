"""Selects one model among a library's model statements and wrapper subcircuits."""

from dataclasses import dataclass, replace
from pathlib import Path

from islandga.errors import InputError, quote
from islandga.families import family_of_type
from islandga.spice.library.deck import Deck, DeckScope, Element, ModelDefinition
from islandga.spice.library.inheritance import kind_of
from islandga.spice.library.notices import Notices, listed

# A wrapper is named for its transistor, even if it also holds diodes.
_DEVICES = {"m": "transistors", "q": "transistors", "n": "Verilog-A devices", "d": "diodes"}


@dataclass(frozen=True)
class Selection:
    """A model or set of bins, alone or behind the subcircuit that wraps it."""

    name: str
    kind: str
    block: DeckScope
    """The wrapper, or else the block that holds the model."""
    model: str
    elements: tuple[Element, ...] = ()
    """The wrapped device: one line, or one for each branch of an `.if`."""
    alone: bool = False
    """Whether the user named the model inside the wrapper, and so wants none of its circuit."""
    cure: str = ""
    """How to evaluate the wrapped device alone."""


def select_model(
    deck: Deck, path: Path, kind: str | None, name: str | None, notices: Notices
) -> Selection:
    blocks = deck.blocks()
    wrappers = [wrapper for block in blocks if (wrapper := _wrapper(block))]
    # A cell that holds one device of a shared model, at a fixed size, does not stand for the model.
    standing = [each for each in wrappers if _holds_model(each) or _has_free_size(each.block)]
    wrapped = {(each.block.defining(each.model), each.model) for each in standing}
    models = [each for block in blocks for each in _models(block)]
    offered = standing + [each for each in models if (each.block, each.model) not in wrapped]
    found = offered if name is None else _named(name.lower(), wrappers, blocks)
    if deck.unreadable_models:
        _report_unreadable(deck, notices, is_fatal=name is None or not found)
    if not offered:
        raise _no_model(deck, path)
    if name is not None and not found:
        raise _unknown(path, name.lower(), blocks, offered)
    found = [each for each in found if each.kind == kind] or found
    if len(found) > 1:
        raise _ambiguous(path, found, kind)
    (chosen,) = found
    if chosen.block.error:
        raise InputError(chosen.block.error)
    if name is None:
        _report_users(chosen, blocks, notices)
    if chosen.elements:
        return replace(chosen, cure=_cure(chosen.block, chosen.elements, blocks))
    if chosen.block.elements:
        if name is None:
            raise _not_a_wrapper(chosen.block, blocks)
        notices.add(
            chosen.block.place,
            f"only the model {quote(chosen.name)} is evaluated, "
            f"without the circuit of {quote(chosen.block.name)}",
        )
    return chosen


def candidates(block: DeckScope, model: str) -> list[ModelDefinition]:
    """The model statements that a name refers to. An exact match hides bins of that name."""
    return block.models.get(model) or block.bins[model]


def model_name(block: DeckScope, element: Element) -> str:
    """The model that a device line names after its nodes; empty if it is undefined."""
    return next((word for word in reversed(element.words[3:]) if block.defining(word)), "")


def _models(block: DeckScope) -> list[Selection]:
    binned = {model.name.lower() for bins in block.bins.values() for model in bins}
    names = dict.fromkeys([*(name for name in block.models if name not in binned), *block.bins])
    return [_bare(block, name) for name in names]


def _bare(block: DeckScope, name: str) -> Selection:
    return Selection(name, kind_of(block, candidates(block, name)[0]), block, name)


def _devices(block: DeckScope) -> tuple[Element, ...]:
    groups = (tuple(e for e in block.elements if e.words[0][0] == letter) for letter in _DEVICES)
    return next(filter(None, groups), ())


def _wrapper(block: DeckScope) -> Selection | None:
    elements = _devices(block)
    if not elements or (len(elements) > 1 and not all(each.conditions for each in elements)):
        return None
    model = model_name(block, elements[0])
    owner = block.defining(model)
    if owner is None:
        return None
    return Selection(block.name, _bare(owner, model).kind, block, model, elements)


def _holds_model(wrapper: Selection) -> bool:
    return wrapper.block.defining(wrapper.model) is wrapper.block


def _has_free_size(block: DeckScope) -> bool:
    return {"l", "w"} <= block.parameters.keys()


def _named(name: str, wrappers: list[Selection], blocks: list[DeckScope]) -> list[Selection]:
    if found := [each for each in wrappers if each.name == name]:
        return found
    holders = _holders(name, blocks)
    if blocks[0] in holders:
        return [_bare(blocks[0], name)]
    if any(block.name == name and block.elements for block in blocks):
        return []
    # A model inside its wrapper takes its size from the wrapper's parameters.
    around = {
        each.block: replace(each, alone=True)
        for each in wrappers
        if each.model == name
        and (_has_free_size(each.block) or not family_of_type(each.kind).sizes)
    }
    return [around.get(block) or _bare(block, name) for block in holders]


def _holders(model: str, blocks: list[DeckScope]) -> list[DeckScope]:
    return [block for block in blocks if model in block.models or model in block.bins]


def _cure(block: DeckScope, elements: tuple[Element, ...], blocks: list[DeckScope]) -> str:
    """Offers only the models that their name selects."""
    subcircuits = {each.name for each in blocks}
    models = [
        model
        for model in dict.fromkeys(model_name(block, each) for each in elements)
        if model not in subcircuits and _holders(model, blocks) == [block.defining(model)]
    ]
    if not models:
        return "to evaluate a device alone, copy its .model to a file"
    return f"to evaluate a device alone, give card.name (--name) its model: {listed(models)}"


def _no_model(deck: Deck, path: Path) -> InputError:
    if bare := next((each for each in deck.ignored if each.keyword == "model"), None):
        return InputError(
            f"{bare.place()}: `model` has no dot; write .model, or if this is Spectre's "
            "language, put `simulator lang=spectre` above it"
        )
    return InputError(f"{path}: holds no .model statement; give a SPICE model card")


def _report_unreadable(deck: Deck, notices: Notices, is_fatal: bool) -> None:
    place, cause = deck.unreadable_models[0].place(), ".model lacks its name or type"
    if is_fatal:
        raise InputError(f"{place}: {cause}; write .model NAME TYPE, as in .model nch nmos")
    notices.add(place, f"{cause}, and is ignored")


def _report_users(chosen: Selection, blocks: list[DeckScope], notices: Notices) -> None:
    """Without a name, the user may have meant a subcircuit that uses what was chosen."""
    users = [
        block
        for block in blocks
        if block is not chosen.block and any(chosen.name in e.words[3:] for e in block.elements)
    ]
    if users:
        notices.add(
            users[0].place,
            f"{quote(chosen.name)} is evaluated alone; if you mean a subcircuit that uses it, "
            f"give card.name (--name): {listed(each.name for each in users)}",
        )


def _not_a_wrapper(
    block: DeckScope, blocks: list[DeckScope], otherwise: str = "give card.name (--name) a model"
) -> InputError:
    devices, name = _devices(block), quote(block.name)
    calls = [each for each in block.elements if each.words[0][0] == "x"]
    if calls:
        called = listed(dict.fromkeys(each.words[-1] for each in calls))
        cause = f"{name} calls other subcircuits ({called}), and islandga evaluates one device"
        cure = "give card.name (--name) a subcircuit that wraps one"
    elif len(devices) > 1:
        cause = (
            f"{name} holds {len(devices)} {_DEVICES[devices[0].words[0][0]]} "
            f"({listed(each.words[0] for each in devices)}), and islandga evaluates one device"
        )
        cure = _cure(block, devices, blocks)
    elif devices:
        cause = f"the model of {quote(devices[0].words[0])} in {name} is not defined"
        cure = ".include that file"
    else:
        cause = f"{name} holds no MOSFET, bipolar transistor or diode"
        cure = otherwise
    return InputError(f"{block.place}: {cause}; {cure}")


def _unknown(
    path: Path, name: str, blocks: list[DeckScope], offered: list[Selection]
) -> InputError:
    # A PDK has more models than a message can list, so those that contain the name come first.
    names = sorted((each.name for each in offered), key=lambda each: name not in each)
    hint = f"give card.name one of {listed(names)}"
    for block in blocks[1:]:
        if block.name == name:
            return _not_a_wrapper(block, blocks, hint)
    return InputError(f"{path}: holds no model {quote(name)}; {hint}")


def _ambiguous(path: Path, found: list[Selection], kind: str | None) -> InputError:
    if len({each.name for each in found}) == 1:
        places = ", ".join(each.block.place or str(path) for each in found[:2])
        return InputError(
            f"{path}: {quote(found[0].name)} is defined in several subcircuits ({places}); "
            "remove one, or give card.name a subcircuit's own name"
        )
    kinds = {each.kind for each in found}
    cause = f"holds {len(found)} models"
    if kind:
        cause += f" of type {kind}" if kind in kinds else f", none of type {kind}"
    names = listed(dict.fromkeys(each.name for each in found))
    return InputError(f"{path}: {cause}: {names}; choose one with card.name")
