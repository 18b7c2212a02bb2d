"""The built-in models, by name."""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module

from islandga.models.model import Model
from islandga.models.registry import NAMES, module_name


@cache
def _import_model(name: str) -> Model:
    module = import_module(f"islandga.models.{module_name(name)}.definition")
    [model] = (each for each in vars(module).values() if isinstance(each, Model))
    return model


class _Models(Mapping[str, Model]):
    """A model is imported when it is first looked up."""

    def __getitem__(self, name: str) -> Model:
        if name not in NAMES:
            raise KeyError(name)
        return _import_model(name)

    def __iter__(self) -> Iterator[str]:
        return iter(NAMES)

    def __len__(self) -> int:
        return len(NAMES)


MODELS: Mapping[str, Model] = _Models()


def find_model(kind: str, level: int | None, keyword: str = "") -> Model | None:
    """The model that a card's type and level select. As in SPICE, no level means level 1."""
    level = 1 if level is None else level
    named = (each for each in MODELS.values() if each.keyword == keyword)
    return next((m for m in named if kind in m.kinds and level in m.levels), None)
