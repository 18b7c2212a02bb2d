"""The keys of a recipe that name a user's model."""

from collections.abc import Mapping
from typing import Any

from islandga.cards.model_card import ModelCard
from islandga.kernel.user_models.verilog_a import SUFFIXES

KEYS = ("model", "terminals", "osdi")


def is_model_file(model: str) -> bool:
    return model.endswith(".py") or is_verilog_a(model)


def is_verilog_a(model: object) -> bool:
    return isinstance(model, str) and model.lower().endswith(SUFFIXES)


def keys_in(recipe: Mapping[str, Any]) -> dict[str, Any]:
    """Empty for a built-in model."""
    is_own = is_model_file(str(recipe.get("model")))
    return {key: recipe[key] for key in KEYS if recipe.get(key) and is_own}


def keys_of(card: ModelCard) -> dict[str, Any]:
    """A card of a user's model knows that model's file."""
    model = card.evaluator.model
    module = model.verilog_a
    if module is None:
        return keys_in({"model": card.model_file})
    osdi, terminals = model.osdi and str(model.osdi), dict(module.renamed_ports)
    return keys_in({"model": str(module.path), "terminals": terminals, "osdi": osdi})
