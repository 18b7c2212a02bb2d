"""A typical card of a Verilog-A model: its model, and which parameters its corners move."""

from islandga.cards.convert import known_name
from islandga.families import MOSFET, RESISTOR
from islandga.libraries.device import Request
from islandga.libraries.keys import VERILOG_A_KEYS, anchored
from islandga.models.model import Model
from islandga.recipe import own_model
from islandga.recipe.model_source import source_of
from islandga.recipe.request import read_request
from islandga.recipe.strategy import recorded_variation
from islandga.report.load import changed_model_file
from islandga.result_types import Result
from islandga.strategies.variations.variation import Variation


def model_for(request: Request, result: Result | None) -> Model | None:
    """The one that the device's entry names, or else its fit. None if neither is in Verilog-A."""
    entry, keys = request.entry, own_model.keys_in(result["recipe"]) if result else {}
    files = {"model": entry.model, "osdi": entry.osdi}
    keys |= {key: str(anchored(path, request.locations)) for key, path in files.items() if path}
    keys |= {"terminals": entry.terminals} if entry.terminals else {}
    if not own_model.is_verilog_a(keys.get("model")):
        for key in filter(entry.model_fields_set.__contains__, VERILOG_A_KEYS):
            raise request.error("is for a Verilog-A model; name its .va file as `model`", key)
        return None
    source = source_of(read_request(None, keys))
    assert source is not None
    if result and (changed := changed_model_file(result, source)):
        raise request.error(
            f"{changed} has changed since the card was fitted; name the model that was fitted as "
            "`model`, or fit again"
        )
    return source.model


def variation_for(request: Request, model: Model, result: Result | None) -> Variation:
    """The entry's, or else that of the model's strategy."""
    if stated := request.entry.varies:
        place = request.locations.of(("devices", request.name, "varies"))
        variation: Variation | None = Variation(
            {
                quantity: {known_name(name, model, place): each for name, each in powers.items()}
                for quantity, powers in stated.powers.items()
            },
            {known_name(name, model, place): each for name, each in stated.threshold.items()},
            tuple(known_name(name, model, place) for name in stated.pinned),
        )
    else:
        variation = recorded_variation(model, result.get("strategy") if result else None)
    if model.family is MOSFET:
        gain = "mobility" if model.required_sizes else "gain"
        is_enough = bool(variation and variation.threshold and variation.powers.get(gain))
        example = f"{{threshold: {{NAME: true}}, powers: {{{gain}: {{NAME: 1}}}}}}"
    else:
        is_enough = bool(variation and variation.powers)
        quantity = "resistance" if model.family is RESISTOR else "current"
        example = f"{{powers: {{{quantity}: {{NAME: 1}}}}}}"
    if variation is None or not is_enough:
        raise request.error(
            f"say which parameters of {model.name} a corner moves, as in `varies: {example}`"
        )
    return variation
