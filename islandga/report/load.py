"""A run's card and data, restored from what its result says."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.cards.convert import version_named
from islandga.cards.library_text import LibraryText
from islandga.cards.model_card import ModelCard
from islandga.errors import InputError
from islandga.families import family_of_type
from islandga.measurements.dataset import Dataset
from islandga.models.ngspice_versions import OLDEST
from islandga.models.parameter_set import ParameterSet
from islandga.points.build import build_points
from islandga.points.points import without_curves
from islandga.recipe import own_model
from islandga.recipe.data import read_data
from islandga.recipe.locations import SourceLocations
from islandga.recipe.model_source import ModelSource, model_source, source_of
from islandga.recipe.request import read_request
from islandga.report.data_copy import read_data_copy
from islandga.report.result_file import FIT_AGAIN, dialect_of, read_result, reading_result
from islandga.result_types import ErrorSummary, Result
from islandga.runs.outputs import DATA_COPY, RESULT
from islandga.spice.writer import check_model_name

_ABOUT_THE_DATA = ("data", "temp", "screening", "targets", "card")


def load_run(
    folder: Path, moved_to: list[str] | None = None, model_keys: Mapping[str, Any] | None = None
) -> tuple[Comparison, Result]:
    """`moved_to` is where the data are now. Data that have changed are refused."""
    result = read_result(folder)
    with reading_result(folder):
        dataset = restore_data(result, folder, moved_to)
        card = restore_card(result, folder, model_keys)
        return restore_comparison(result, folder, card, dataset), result


def restore_card(
    result: Result, folder: Path, model_keys: Mapping[str, Any] | None = None
) -> ModelCard:
    """The fitted card. For a user's own model, this runs that model's file.

    `model_keys` say where the model's files are now.
    """
    source = _restored_source(result, folder, {k: v for k, v in (model_keys or {}).items() if v})
    model = source.model
    version = version_named(result["version"], model)
    if version is None:
        raise InputError(f"{folder / RESULT}: {model.name} has no such version; {FIT_AGAIN}")
    polarity, name = model.polarity(result["type"]), check_model_name(result["name"])
    ngspice = result.get("ngspice_version", OLDEST)
    if moved := result.get("moved_library"):
        library = LibraryText(moved["text"], moved["section"], name, result["type"], ngspice)
        return replace(library.card(model), model_file=source.file)
    values = result["bins"] or [result["parameters"]]
    sets = (ParameterSet(model, polarity, version, dict(each), ngspice) for each in values)
    card = ModelCard.of(name, sets, source.evaluator())
    return replace(card, model_file=source.file, dialect=dialect_of(result))


def _restored_source(result: Result, folder: Path, moved: Mapping[str, Any]) -> ModelSource:
    keys = own_model.keys_in(result["recipe"])
    if not keys:
        if moved:
            raise InputError(f"{folder}: its model is built in; leave `{next(iter(moved))}` out")
        named = result["recipe"].get("model") or result["model"]
        return model_source(named, SourceLocations(folder / RESULT))
    try:
        source = source_of(read_request(None, {**keys, **moved}))
    except InputError as error:
        hint = "" if "model" in moved else ". If the model has moved, say where to with --model"
        raise InputError(f"{error}{hint}") from None
    assert source is not None
    if changed := changed_model_file(result, source):
        raise InputError(
            f"{changed}: has changed since the fit; name the model that was fitted with --model, "
            "or fit again with --fresh"
        )
    return source


def changed_model_file(result: Result, source: ModelSource) -> Path | None:
    """The first file of a Verilog-A model that is not as it was fitted."""
    if "verilog_a" not in result:
        return None
    then, path = result["verilog_a"]["files"], Path(source.name)
    now = source.verilog_a.record()["files"] if source.verilog_a else {}
    changed = (name for name in {**then, **now} if then.get(name) != now.get(name))
    return next((path.parent / name if name else path for name in changed), None)


def restore_data(
    result: Result,
    folder: Path,
    moved_to: list[str] | None = None,
    objects: Mapping[str, Any] | None = None,
) -> Dataset:
    """`objects` are the `data` and the `card` that were given from Python, if still at hand."""
    if not objects and (sha256 := result.get("data_copy_sha256")):
        if moved_to:
            raise InputError(f"--data: this run keeps its data in {DATA_COPY}; leave the flag out")
        return read_data_copy(folder, sha256)
    keys = {key: result["recipe"].get(key) for key in _ABOUT_THE_DATA}
    if keys["targets"] and "verilog_a" in result:
        keys |= own_model.keys_in(result["recipe"])
    if moved_to:
        keys["data"] = _moved(keys["data"] or [], moved_to)
    elif objects:
        keys |= {**objects, "data": [*(keys["data"] or ()), *objects.get("data", ())]}
    elif not (keys["data"] or keys["targets"]):
        raise InputError(f"{folder / RESULT}: has no copy of its arrays; {FIT_AGAIN}")
    try:
        names = result["verilog_a"]["instance"] if "verilog_a" in result else ()
        request = read_request(None, keys, instance_names=names)
        dataset = read_data(request, family_of_type(result["type"]))
    except InputError as error:
        hint = "" if moved_to else ". If the data have moved, say where to with --data"
        raise InputError(f"{error}{hint}") from None
    _refuse_changes(result["data"], dataset.digests)
    return dataset


def restore_comparison(
    result: Result, folder: Path, card: ModelCard, dataset: Dataset
) -> Comparison:
    floor = read_request(None, {"floor": result["recipe"].get("floor")}).recipe.floor
    points = build_points(dataset, card.evaluator.model, floor).points
    points = points.with_polarity(card.sets.first.polarity)
    points = without_curves(points, [n for e in result.get("set_aside", ()) for n in e["curves"]])
    if "setup" in result:
        points = replace(points, lead_resistance=result["setup"]["lead_resistance"])
    comparison = Comparison(card, points, result["floor"], notices=tuple(result["notices"]))
    if not _agree(result, comparison.without_leads.errors):
        raise InputError(
            f"{folder / RESULT}: its card no longer gives the errors that it states, so it, a "
            f"table of devices, the model or islandga has changed; {FIT_AGAIN}"
        )
    return comparison


def _agree(stated: ErrorSummary, found: ErrorSummary) -> bool:
    """To within the rounding of another CPU, wherever the same points count.

    A newer release may screen the same files otherwise, and must still open the result.
    """
    then, now = (
        {
            (device["device"], each["quantity"], each["curves"], each["points"]): each
            for device in summary["devices"]
            for each in device["errors"]
        }
        for summary in (stated, found)
    )
    pairs = [
        [[side[key]["linear"], side[key]["log"]] for side in (then, now)]
        for key in then.keys() & now.keys()
    ]
    before, after = np.array(pairs, dtype=float).reshape(-1, 2, 2).transpose(1, 0, 2)
    return bool(pairs) and np.allclose(before, after, 1e-5, 1e-8, equal_nan=True)


def _moved(sources: list[dict[str, Any]], paths: list[str]) -> list[dict[str, Any]]:
    """What the recipe says of its files holds for them in their new places."""
    said = [{key: value for key, value in each.items() if key != "path"} for each in sources]
    if all(each == said[0] for each in said):
        said = (said[:1] or [{}]) * len(paths)
    if len(said) != len(paths):
        raise InputError(
            f"--data: the recipe describes {len(said)} sets of files, each in its own way; "
            "give one path for each, in the recipe's order"
        )
    return [each | {"path": path} for each, path in zip(said, paths, strict=True)]


def _refuse_changes(then: Mapping[str, str], now: Mapping[str, str]) -> None:
    """Files are known by their contents, wherever they lie."""
    before, after = set(then.values()), set(now.values())
    hint = "give the data that were fitted with --data, or fit again"
    for file, digest in now.items():
        if digest not in before:
            cause = "has changed since the fit" if file in then else "was not among the fitted data"
            raise InputError(f"{file}: {cause}; {hint}")
    for file, digest in then.items():
        if digest not in after:
            raise InputError(f"{file}: was fitted, but is not among these data; {hint}")
