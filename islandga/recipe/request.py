"""What a user asks for: a recipe, with flags or arguments laid over it."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from islandga.cards.model_card import ModelCard
from islandga.errors import InputError
from islandga.measurements.dataset import Dataset
from islandga.measurements.in_memory import InMemoryData
from islandga.measurements.instance import also_reading
from islandga.recipe import own_model
from islandga.recipe.keys import Recipe
from islandga.recipe.locations import SourceLocations
from islandga.recipe.own_model import is_model_file, is_verilog_a
from islandga.recipe.validation import validated
from islandga.recipe.verilog_a import instance_names_of
from islandga.recipe.yaml_text import MOST_MEGABYTES, Key, read_yaml
from islandga.settings import merged
from islandga.textfile import read_bytes


@dataclass(frozen=True)
class Request:
    recipe: Recipe
    locations: SourceLocations
    data_objects: tuple[InMemoryData | Dataset, ...] = ()
    """The data that were given as Python objects, not as paths."""
    card_object: ModelCard | None = None
    instance_names: tuple[str, ...] = ()
    """The instance parameters of a Verilog-A model, which the data may state too."""

    @property
    def has_card(self) -> bool:
        return self.recipe.card is not None or self.card_object is not None

    def with_absolute_paths(self) -> dict[str, Any]:
        """The keys that were stated, in a form that can be read again from any folder."""
        return _anchored(self.recipe, Path.cwd()).stated()

    def portable(self) -> Recipe:
        """With a user's model known by its contents, wherever its file lies.

        The contents of a Verilog-A model are several files, which its source lists.
        """
        model = self.recipe.model
        if model is None or not is_model_file(model):
            return self.recipe
        if is_verilog_a(model):
            return self.recipe.model_copy(update={"model": "a Verilog-A model"})
        digest = hashlib.sha256(read_bytes(Path(model), MOST_MEGABYTES)).hexdigest()[:16]
        return self.recipe.model_copy(update={"model": f"a file with the digest {digest}"})


def read_request(
    file: Path | None,
    overrides: Mapping[str, Any],
    *,
    as_flags: bool = False,
    instance_names: Iterable[str] = (),
) -> Request:
    """Paths in a file count from its folder; those in overrides, from the working directory.

    `instance_names` stand in for those of the model, if none is named.
    """
    given = {key: _plain(value) for key, value in overrides.items() if value is not None}
    sources = given.get("data", [])
    sources = sources if isinstance(sources, list) else [sources]
    objects = tuple(each for each in sources if isinstance(each, InMemoryData | Dataset))
    if objects:
        given["data"] = [each for each in sources if not isinstance(each, InMemoryData | Dataset)]
    card = given.pop("card") if isinstance(given.get("card"), ModelCard) else None
    # A card of a user's model knows that model's file.
    defaults = own_model.keys_of(card) if card else {}
    stated, lines = _stated_in(file) if file else ({}, {})
    locations = SourceLocations(file, lines, given, as_flags)
    if file and is_verilog_a(stated.get("model")):
        stated["model"] = _inside(file.parent.absolute(), stated["model"])
    model = (defaults | stated | given).get("model")
    names = instance_names_of(Path(str(model))) if is_verilog_a(model) else tuple(instance_names)
    with also_reading(names):
        keys = defaults | given
        if file:
            own = _anchored(validated(Recipe, stated, SourceLocations(file, lines)), file.parent)
            on_top, kept = validated(Recipe, given, locations).stated(), defaults | own.stated()
            if card or "card" in on_top:
                kept.pop("card", None)
            keys = merged(kept, on_top)
        return Request(validated(Recipe, keys, locations), locations, objects, card, names)


def _stated_in(file: Path) -> tuple[dict[str, Any], dict[Key, int]]:
    contents, lines = read_yaml(file)
    if not isinstance(contents, dict):
        raise InputError(f"{file}: not a recipe; write keys such as `model:`, or give it as data")
    # A heading whose lines are all commented out states nothing.
    return {key: value for key, value in contents.items() if value is not None}, lines


def is_recipe_file(path: str) -> bool:
    return path.lower().endswith((".yaml", ".yml"))


def _inside(folder: Path, path: str) -> str:
    return str(folder / os.path.expanduser(path))  # noqa: PTH111 (Path's version can raise)


def _anchored(recipe: Recipe, folder: Path) -> Recipe:
    inside = partial(_inside, folder)
    changes: dict[str, object] = {}
    if recipe.data:
        changes["data"] = [source.relative_to(folder) for source in recipe.data]
    if recipe.card:
        changes["card"] = recipe.card.model_copy(update={"path": inside(recipe.card.path)})
    if recipe.strategy and is_recipe_file(recipe.strategy):
        changes["strategy"] = inside(recipe.strategy)
    if recipe.out:
        changes["out"] = inside(recipe.out)
    if recipe.osdi:
        changes["osdi"] = inside(recipe.osdi)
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
