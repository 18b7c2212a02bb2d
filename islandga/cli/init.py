"""`islandga init`"""

import json
from argparse import Namespace
from importlib.resources import files
from itertools import count
from pathlib import Path

from islandga.errors import InputError, quote, suggest
from islandga.measurements.curve import Curve
from islandga.measurements.instance import also_reading
from islandga.measurements.load import load
from islandga.measurements.source import DataSource
from islandga.models.built_in import MODELS
from islandga.models.model import Model
from islandga.points.build import size_needs
from islandga.recipe.draft import draft_data_section
from islandga.recipe.keys import FORMAT_VERSION
from islandga.recipe.locations import SourceLocations
from islandga.recipe.model_source import model_source
from islandga.recipe.own_model import is_verilog_a
from islandga.recipe.strategy import FILES, recorded_strategy
from islandga.recipe.verilog_a import instance_names_of
from islandga.strategies import strategy_of

_TO_THE_TERMINAL = "-"
_CHOICES = """
# With nothing more, the model's built-in strategy picks stages and bounds from the data.
# card: start.lib    # starting values, and the value of all that is not free
# free: [{first}, {second}]    # fit just these
# bounds: {{{first}: [low, high]}}
# out: out
"""


def run(options: Namespace) -> None:
    if [options.sample, bool(options.paths), bool(options.strategy)].count(True) != 1:
        raise InputError(
            "name measurement files, or give --sample or --strategy; see `islandga init --help`"
        )
    if options.strategy:
        texts = _strategy_copy(options.strategy.lower())
    elif options.sample:
        texts = {
            n: (files("islandga.sample") / n).read_text() for n in ("sample.csv", "sample.yaml")
        }
    else:
        texts = _drafts(options.paths, options.model, options.out)
    if list(texts) == [_TO_THE_TERMINAL]:
        print(texts[_TO_THE_TERMINAL], end="")
        return
    if taken := next((name for name in texts if Path(name).exists()), None):
        raise InputError(f"{taken}: exists already; move it away, or write somewhere else")
    for name, text in texts.items():
        try:
            Path(name).write_text(text, encoding="utf-8")
        except OSError as error:
            raise InputError(
                f"{name}: cannot be written ({error.strerror}); check the folder"
            ) from None
    step = f"read the recipe, then run `islandga fit {name}`"
    step = f"edit it, and put `strategy: {name}` in a recipe" if options.strategy else step
    print(f"wrote {' and '.join(texts)}; {step}")


def _strategy_copy(name: str) -> dict[str, str]:
    if name not in FILES:
        raise InputError(f"--strategy: there is no file {quote(name)}; {suggest(name, FILES)}")
    return {FILES[name].name: FILES[name].read_text(encoding="utf-8")}


def _drafts(paths: list[str], named: str | None, out: str) -> dict[str, str]:
    """By file, the device table if one is needed, and then the recipe."""
    asked = _model(named) if named else None
    family = asked.family if asked else None
    with also_reading(instance_names_of(Path(named)) if named and is_verilog_a(named) else ()):
        datasets = {path: load([DataSource(path=path)], family=family) for path in paths}
    curves = [curve for dataset in datasets.values() for curve in dataset.curves]
    name = named or _likely_model(curves)
    model = asked or _model(name)
    folder = Path(out).parent
    names = (f"devices{f'-{number}' if number > 1 else ''}.csv" for number in count(1))
    table = next(each for each in names if not (folder / each).exists())
    draft = draft_data_section(
        datasets,
        folder,
        model.terminals if named else (),
        "" if out == _TO_THE_TERMINAL else table,
        size_needs(model, curves),
    )
    tables = {str(folder / table): draft.device_table} if draft.device_table else {}
    return tables | {out: _recipe(name, model, draft.section)}


def _model(name: str) -> Model:
    return model_source(name, SourceLocations(overrides={"model": name}, as_flags=True)).model


def _recipe(name: str, model: Model, data: str) -> str:
    lines = [f"version: {FORMAT_VERSION}", f"model: {json.dumps(name)}", data.rstrip()]
    strategy = recorded_strategy(model)
    if required := strategy.required:
        lines.append("fix:")
    for parameter in required.values():
        lines += [f"  # To be filled in, unless there are C-V curves: {parameter.meaning}."]
        lines += [f"  # {parameter.example.replace('=', ': ')}"]
    names = [name for name in model.parameters.plain if name not in model.instance.names]
    first, second, *_ = *strategy.first_order, *names, "name", "name"
    return "\n".join(lines) + "\n" + _CHOICES.format(first=first, second=second)


def _likely_model(curves: list[Curve]) -> str:
    """The default model of the curves' family that has the most of their terminals, and no more."""
    defaults = [model for model in MODELS.values() if strategy_of(model).is_default]
    family = curves[0].family
    measured = {name for curve in curves if curve.family is family for name in curve.terminals}
    suitable = [model for model in defaults if model.family is family] or defaults[:1]
    return min(suitable, key=lambda m: (len(measured - set(m.terminals)), len(m.terminals))).name
