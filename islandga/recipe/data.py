"""Reading the data that a request names."""

from contextlib import suppress
from typing import TYPE_CHECKING

from islandga.cards.read import passive_family
from islandga.errors import InputError
from islandga.families import Family
from islandga.measurements.dataset import Dataset
from islandga.measurements.instance import also_reading
from islandga.measurements.load import joined, load
from islandga.models.built_in import MODELS
from islandga.recipe.model_source import source_of
from islandga.recipe.own_model import is_model_file
from islandga.recipe.request import Request
from islandga.recipe.targets import target_curves

if TYPE_CHECKING:
    from islandga.parallel.delegation import Delegate


def read_data(
    request: Request, family: Family | None = None, delegate: "Delegate | None" = None
) -> Dataset:
    """`family` is that of the model, if the request does not name it."""
    recipe, objects = request.recipe, request.data_objects
    if recipe.targets:
        return target_curves(request)
    if not recipe.data and not objects:
        raise InputError("no data are named; give --data PATH, or `data:` in a recipe")
    loaded = [each for each in objects if isinstance(each, Dataset)]
    if loaded and recipe.screening.stated():
        raise request.locations.error(
            ("screening",), "the data are screened already; give this key to `load` instead"
        )
    arrays = [each for each in objects if not isinstance(each, Dataset)]
    if recipe.data or arrays:
        family = family or named_family(request)
        with also_reading(request.instance_names):
            dataset = load(
                [*recipe.data, *arrays],
                temp=recipe.temp,
                screening=recipe.screening,
                family=family,
                delegate=delegate,
            )
        return joined([*loaded, dataset], recipe.temp) if loaded else dataset
    return joined(loaded, recipe.temp)


def named_family(request: Request) -> Family | None:
    """That of the model or the passive's card that the request names."""
    if model := MODELS.get((request.recipe.model or "").lower()):
        return model.family
    if is_model_file(request.recipe.model or "") and (source := source_of(request)):
        return source.model.family
    card = request.card_object or request.recipe.card
    with suppress(InputError):  # It is raised again when the card is read.
        return passive_family(card) if card else None
    return None
