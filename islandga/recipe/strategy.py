"""The strategy of a run: the one that the recipe names, or else the model's."""

import math
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from islandga import strategies
from islandga.errors import InputError, quote, suggest
from islandga.models.model import Model
from islandga.models.registry import NAMES
from islandga.recipe.file_strategy import FileStrategy
from islandga.recipe.locations import SourceLocations
from islandga.recipe.request import Request, is_recipe_file
from islandga.recipe.strategy_keys import StrategyKeys
from islandga.recipe.validation import validated
from islandga.recipe.yaml_text import read_yaml
from islandga.result_types import StrategySource
from islandga.strategies import automatic, strategy_of
from islandga.strategies.strategy import Strategy
from islandga.strategies.variations import variation_of
from islandga.strategies.variations.variation import Variation

FILES = {
    path.stem: path for path in sorted(Path(strategies.__file__).with_name("files").glob("*.yaml"))
}
"""The built-in strategy files, by name."""
_MOST_NAMED = 8


def requested_strategy(request: Request, model: Model, notices: list[str]) -> Strategy:
    name = request.recipe.strategy
    if name is None and not module_of(model) and _has_bounds(request, model):
        return strategy_of(model)
    if (file := _file(model, name, request.locations)) is None:
        return automatic.STRATEGY
    if lacking := file.lacking:
        more = f" and {len(lacking) - _MOST_NAMED} more" * (len(lacking) > _MOST_NAMED)
        notices.append(
            f"the strategy {file.name} names {', '.join(lacking[:_MOST_NAMED])}{more}, "
            f"which {model.name} lacks; they are passed over"
        )
    return file.strategy


def recorded_strategy(model: Model, source: StrategySource | None = None) -> Strategy:
    """The one that a plan or a result records. Without a record, or a file's, the model's own."""
    file = _recorded_file(model, source)
    return file.strategy if file else strategy_of(model)


def recorded_variation(model: Model, source: StrategySource | None = None) -> Variation | None:
    if model.name in NAMES:
        return variation_of(model)
    file = _recorded_file(model, source)
    return file.variation if file else None


def module_of(model: Model) -> str:
    """The name of a Verilog-A model's module; empty for any other model."""
    return model.verilog_a.name if model.verilog_a else ""


def read_strategy(path: Path) -> StrategyKeys:
    contents, lines = read_yaml(path)
    if not isinstance(contents, dict):
        raise InputError(f"{path}: not a strategy; write the keys `groups:` and `stages:`")
    locations = SourceLocations(path, lines)
    keys = validated(StrategyKeys, contents, locations)
    _check_names(keys, locations)
    return keys


def _check_names(keys: StrategyKeys, locations: SourceLocations) -> None:
    homes: dict[str, str] = {}
    for group, each in keys.groups.items():
        for name in each.parameters:
            if homes.setdefault(name, group) != group:
                cause = f"is in the group {quote(homes[name])} too; keep it in one"
                raise locations.error(("groups", group, "parameters", name), cause)
    for number, stage in enumerate(keys.stages):
        for key, kind, known in (
            ("groups", "group", keys.groups.keys()),
            ("free", "parameter", homes.keys()),
            ("choose", "parameter", homes.keys()),
        ):
            if unknown := [name for name in getattr(stage, key) if name not in known]:
                hint = suggest(unknown[0], known, "add it under `groups`")
                cause = f"unknown {kind} {quote(unknown[0])}; {hint}"
                raise locations.error(("stages", number, key), cause)
        if unsupported := [key for key in ("reopen", "size_terms") if getattr(stage, key)]:
            cause = "is for a recipe's stages; name the parameters' groups instead"
            raise locations.error(("stages", number, unsupported[0]), cause)


def _has_bounds(request: Request, model: Model) -> bool:
    """Whether the model's own strategy has anything to fit."""
    table = model.parameters
    ranges = (each.range for name, each in table.records.items() if name not in table.switches)
    is_bounded = any(all(map(math.isfinite, each)) for each in ranges)
    chooses = any(stage.choose for stage in request.recipe.stages)
    return model.name in NAMES or (not chooses and (is_bounded or bool(request.recipe.bounds)))


def _recorded_file(model: Model, source: StrategySource | None) -> FileStrategy | None:
    if source and "keys" in source:
        locations = SourceLocations(overrides={"strategy": source["name"]})
        return FileStrategy(
            source["name"], validated(StrategyKeys, source["keys"], locations), model
        )
    return _file(model, None, SourceLocations())


def _file(model: Model, name: str | None, locations: SourceLocations) -> FileStrategy | None:
    if name is None:
        module = module_of(model).lower()
        matching = (
            each
            for each in (FILES if module else ())
            if any(fnmatchcase(module, pattern) for pattern in _built_in(each).modules)
        )
        name = next(matching, automatic.NAME)
    if is_recipe_file(name):
        return FileStrategy(Path(name).name, read_strategy(Path(name)), model)
    if name.lower() in FILES:
        return FileStrategy(name.lower(), _built_in(name.lower()), model)
    if name.lower() != automatic.NAME:
        hint = suggest(name, [automatic.NAME, *FILES])
        raise locations.error(("strategy",), f"unknown strategy {quote(name)}; {hint}")
    return None


@cache
def _built_in(name: str) -> StrategyKeys:
    return read_strategy(FILES[name])
