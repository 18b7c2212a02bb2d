"""Finding a model by the name that a recipe gives, and its evaluator."""

from islandga.errors import quote, suggest
from islandga.extraction.recipe.places import Places
from islandga.kernel.evaluator import Evaluator
from islandga.models.catalogue import MODELS
from islandga.models.model import Model


def find_model(name: str, places: Places) -> Model:
    if name.lower() not in MODELS:
        raise places.error(("model",), f"{quote(name)} is no model; {suggest(name, MODELS)}")
    return MODELS[name.lower()]


def open_evaluator(
    name: str, level: str | None = None, precision: str = "double", notices: list[str] | None = None
) -> Evaluator:
    return Evaluator(MODELS[name.lower()], level, precision)
