"""What a user asks for: a recipe, with flags or arguments laid over it."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from islandga.cards.model_card import ModelCard
from islandga.errors import InputError
from islandga.measurements.dataset import Dataset
from islandga.measurements.in_memory import InMemoryData
from islandga.recipe.keys import Recipe
from islandga.recipe.locations import SourceLocations
from islandga.recipe.validation import validated
from islandga.recipe.yaml_text import MOST_MEGABYTES, read_yaml
from islandga.settings import merged
from islandga.textfile import read_bytes


@dataclass(frozen=True)
class Request:
    recipe: Recipe
    locations: SourceLocations
    data_objects: tuple[InMemoryData | Dataset, ...] = ()
    """The data that were given as Python objects, not as paths."""
    card_object: ModelCard | None = None

    @property
    def has_card(self) -> bool:
        return self.recipe.card is not None or self.card_object is not None

    def with_absolute_paths(self) -> dict[str, Any]:
        """The keys that were stated, in a form that can be read again from any folder."""
        return _anchored(self.recipe, Path.cwd()).stated()

    def portable(self) -> Recipe:
        """With a user's model known by its contents, wherever its file lies."""
        model = self.recipe.model
        if model is None or not is_model_file(model):
            return self.recipe
        digest = hashlib.sha256(read_bytes(Path(model), MOST_MEGABYTES)).hexdigest()[:16]
        return self.recipe.model_copy(update={"model": f"a file with the digest {digest}"})


def read_request(
    file: Path | None, overrides: Mapping[str, Any], *, as_flags: bool = False
) -> Request:
    """Paths in a file count from its folder; those in overrides, from the working directory."""
    given = {key: _plain(value) for key, value in overrides.items() if value is not None}
    sources = given.get("data", [])
    sources = sources if isinstance(sources, list) else [sources]
    objects = tuple(each for each in sources if isinstance(each, InMemoryData | Dataset))
    if objects:
        given["data"] = [each for each in sources if not isinstance(each, InMemoryData | Dataset)]
    card = given.pop("card") if isinstance(given.get("card"), ModelCard) else None
    # A card of a user's model knows that model's file.
    defaults = {"model": card.model_file} if card and card.model_file else {}
    if file is None:
        locations = SourceLocations(overrides=given, as_flags=as_flags)
        return Request(validated(Recipe, defaults | given, locations), locations, objects, card)
    contents, lines = read_yaml(file)
    if not isinstance(contents, dict):
        raise InputError(f"{file}: not a recipe; write keys such as `model:`, or give it as data")
    # A heading whose lines are all commented out states nothing.
    stated = {key: value for key, value in contents.items() if value is not None}
    from_file = _anchored(validated(Recipe, stated, SourceLocations(file, lines)), file.parent)
    locations = SourceLocations(file, lines, given, as_flags)
    on_top = validated(Recipe, given, locations).stated()
    kept = defaults | from_file.stated()
    if card or "card" in on_top:
        kept.pop("card", None)
    return Request(validated(Recipe, merged(kept, on_top), locations), locations, objects, card)


def is_recipe_file(path: str) -> bool:
    return path.lower().endswith((".yaml", ".yml"))


def is_model_file(model: str) -> bool:
    return model.endswith(".py")


def _anchored(recipe: Recipe, folder: Path) -> Recipe:
    def inside(path: str) -> str:
        return str(folder / os.path.expanduser(path))  # noqa: PTH111 (Path's version can raise)

    changes: dict[str, object] = {}
    if recipe.data:
        changes["data"] = [source.relative_to(folder) for source in recipe.data]
    if recipe.card:
        changes["card"] = recipe.card.model_copy(update={"path": inside(recipe.card.path)})
    if recipe.strategy and is_recipe_file(recipe.strategy):
        changes["strategy"] = inside(recipe.strategy)
    if recipe.out:
        changes["out"] = inside(recipe.out)
    if recipe.model and is_model_file(recipe.model):
        changes["model"] = inside(recipe.model)
    return recipe.model_copy(update=changes)


def _plain(value: Any) -> Any:
    """Paths become text, at any depth."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value
