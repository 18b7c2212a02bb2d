"""Reading all that a run needs. Only the master does this; the other ranks are sent the result."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from islandga.errors import InputError, suggest
from islandga.extraction.cards import model_of
from islandga.extraction.engines import find_model, open_evaluator
from islandga.extraction.plan import Plan
from islandga.extraction.planning import Planner
from islandga.extraction.points import Points
from islandga.extraction.recipe.request import Request
from islandga.extraction.starting_card import read_start, starting_card
from islandga.extraction.strategies import strategy_of
from islandga.extraction.survey import Survey
from islandga.extraction.tabulation import tabulate
from islandga.measurements.curve import Dataset
from islandga.measurements.load import load
from islandga.measurements.summary import count_exclusions
from islandga.models.catalogue import MODELS
from islandga.runs.definition import define
from islandga.spice.card import Card
from islandga.trees import Tree

_MAY_CHANGE = ("version", "data", "card", "name", "stopping", "out", "cross_validate")
"""Paths, names and budgets. The contents behind `data` and `card` do define the run."""


@dataclass(frozen=True)
class Prepared:
    plan: Plan
    points: Points
    definition: Tree
    provenance: dict[str, Any]
    """For result.json: the recipe, the files, and what was set aside."""
    notices: list[str]
    wall_time: float | None
    out: str | None


def read_data(request: Request) -> Dataset:
    recipe = request.recipe
    if not recipe.data and not request.arrays:
        raise InputError("no data are named; give --data PATH, or `data:` in a recipe")
    return load([*recipe.data, *request.arrays], temp=recipe.temp, screening=recipe.screening)


def prepare(request: Request) -> Prepared:
    recipe, notices = request.recipe, list[str]()
    if recipe.model is None and recipe.card is None:
        raise InputError(f"no model is named; give --model, and {suggest('', MODELS)}")
    model = find_model(recipe.model, request.places) if recipe.model else None
    dataset = read_data(request)
    notices += dataset.notices
    given = None if model else read_start(request, None, notices)
    model = model or model_of(given)
    table = tabulate(dataset, model, recipe.floor)
    points = table.points.with_polarity(model.polarity(given.kind) if given else 1)
    given = given or read_start(request, model.kind(points.polarity), notices)
    notices += table.notices
    survey, strategy = Survey(points), strategy_of(model)
    if not points.usable.any():
        raise InputError(
            f"{points.files[0]}: screening leaves no point here or in any other file; "
            "`islandga inspect` says why, and `screening:` in a recipe overrides it"
        )
    card = starting_card(request, given, model, strategy, survey, notices)
    evaluator = open_evaluator(recipe.model or model.name, notices=notices)
    planner = Planner(request, evaluator, strategy, survey, card, notices)
    plan = planner.plan(given.name if given else model.kind(points.polarity))
    provenance = {
        "recipe": request.with_absolute_paths(),
        "data": dict(dataset.digests),
        "exclusions": count_exclusions(dataset.curves),
    }
    definition = _definition(request, dataset, given)
    return Prepared(
        plan, points, definition, provenance, notices, recipe.stopping.wall_time, recipe.out
    )


def _definition(request: Request, dataset: Dataset, card: Card | None) -> Tree:
    contents = {
        "the data's digest": _digest(dataset),
        "card": {"kind": card.kind, "version": card.version, **card.parameters} if card else {},
    }

    def defining(keys: dict[str, Any]) -> dict[str, Any]:
        kept = {key: value for key, value in keys.items() if key not in _MAY_CHANGE}
        stages = [{k: v for k, v in s.items() if k != "stopping"} for s in keys.get("stages", [])]
        return kept | ({"stages": stages} if stages else {}) | contents

    recipe = request.portable()
    return define(defining(recipe.model_dump(mode="json")), defining(recipe.stated()))


def _digest(dataset: Dataset) -> str:
    """Of the numbers as read, so that a file may be moved or saved anew."""
    digests = []
    for curve in dataset.curves:
        digest = hashlib.sha256(
            json.dumps([curve.device.instance, curve.device.temperature]).encode()
        )
        for name, values in sorted(
            {**{k: t.values for k, t in curve.terminals.items()}, **curve.measured}.items()
        ):
            digest.update(name.encode() + values.tobytes())
        digests.append(digest.digest())
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()[:16]
