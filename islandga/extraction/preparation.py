"""Reading a run's inputs. The master does this, and broadcasts the result."""

import hashlib
import json
from dataclasses import dataclass, replace
from typing import Any

from islandga.analysis.errors import floor_of
from islandga.cards.library_text import LibraryText
from islandga.cards.model_card import ModelCard
from islandga.cards.points import matched, refuse_fatal
from islandga.errors import InputError, suggest
from islandga.extraction.plan import Plan
from islandga.extraction.planning import make_plan
from islandga.extraction.planning.simulator import changes_for_simulator, for_simulator
from islandga.extraction.planning.starting_card import starting_card
from islandga.extraction.retargeting.correction import Correction
from islandga.extraction.retargeting.planning import library_to_move, moving_plan
from islandga.families import family_of_type
from islandga.measurements.dataset import Dataset
from islandga.measurements.summary import count_exclusions, describe_findings
from islandga.models.built_in import MODELS
from islandga.models.parameter_set import ParameterSet
from islandga.parallel.delegation import Delegate
from islandga.points.build import build_points
from islandga.points.coverage import DataCoverage
from islandga.points.points import Points
from islandga.recipe.card import given_card
from islandga.recipe.data import read_data
from islandga.recipe.model_source import ModelSource, source_of
from islandga.recipe.request import Request
from islandga.recipe.strategy import requested_strategy
from islandga.result_types import Provenance
from islandga.runs.fingerprint import fingerprint
from islandga.serialisation import Tree
from islandga.strategies import retargeting

_MAY_CHANGE = (
    "version",
    "data",
    "card",
    "name",
    "stopping",
    "out",
    "cross_validate",
    "limits",
    "osdi",
)
"""Paths, names, budgets and limits. The contents behind `data` and `card` do define the run."""


@dataclass(frozen=True)
class Prepared:
    source: ModelSource
    plan: Plan
    points: Points
    fingerprint: Tree
    floor: float
    """The current floor of the reported errors, in amperes."""
    provenance: Provenance
    """For result.json: the recipe, the files, and the exclusions."""
    notices: list[str]
    wall_time: float | None
    out: str | None
    library: LibraryText | None = None
    """The library that is moved, if the starting card is binned or wrapped."""


def prepare(request: Request, delegate: Delegate | None = None) -> tuple[Prepared, Dataset | None]:
    """The data are returned too if they exist in memory alone, so that the run can keep a copy."""
    recipe = request.recipe
    if recipe.model is None and not request.has_card:
        raise InputError(f"no model is named; give --model, and {suggest('', MODELS)}")
    source = source_of(request)
    dataset = read_data(request, source.model.family if source else None, delegate)
    named = source.model if source else None
    given = given_card(request, dataset, named)
    if source is None:
        assert given is not None
        source = ModelSource(given.model)
    evaluator, model = source.evaluator(), source.model
    table = build_points(dataset, model, recipe.floor)
    points = matched(table.points, given) if given else table.points.with_polarity(1)
    points = replace(points, lead_resistance=recipe.lead_resistance or 0.0)
    if not points.usable.any():
        reasons = ", ".join(each["reason"] for each in count_exclusions(dataset.curves))
        raise InputError(
            f"screening excludes every point ({reasons}); "
            "see `islandga inspect`, and `screening:` in the recipe to override it"
        )
    notices = [*dataset.notices, *(given.notices if given else ()), *table.notices]
    notices += [evaluator.notice] if evaluator.notice else []
    if card_object := request.card_object:
        notices.append(f"the starting card {card_object.name} was given from Python, not as a file")
    if given and (library := library_to_move(request, given, notices)):
        refuse_fatal(points, given)
        plan = moving_plan(request, Correction(library, model, points), notices)
        more = {"the library's digest": hashlib.sha256(repr(library).encode()).hexdigest()[:16]}
    else:
        library, coverage = None, DataCoverage(points)
        strategy = requested_strategy(request, model, notices)
        start = starting_card(request, given, model, strategy, coverage)
        card = for_simulator(request, start, coverage, notices)
        strategy = retargeting.adapted(strategy) if recipe.targets else strategy
        name = given.name if given else _default_name(card)
        plan = make_plan(request, evaluator, strategy, coverage, card, name, notices)
        more = changes_for_simulator(request, plan, start) | _strategy_digest(request, plan)
    provenance: Provenance = {
        "recipe": request.with_absolute_paths(),
        "data": dict(dataset.digests),
        "exclusions": count_exclusions(dataset.curves),
        "findings": describe_findings([each for each in dataset.findings if each.excluded]),
    }
    if source.verilog_a:
        provenance["verilog_a"] = record = source.verilog_a.record()
        more |= {
            f"the digest of {name or 'the model'}": digest[:16]
            for name, digest in record["files"].items()
        }
    identity = _fingerprint(request, dataset, given, more)
    floor, wall_time = recipe.floor or floor_of(points), recipe.stopping.wall_time
    is_in_memory = request.data_objects or (recipe.targets and request.card_object)
    return (
        Prepared(
            source,
            plan,
            points,
            identity,
            floor,
            provenance,
            notices,
            wall_time,
            recipe.out,
            library,
        ),
        dataset if is_in_memory else None,
    )


def _strategy_digest(request: Request, plan: Plan) -> dict[str, str]:
    """Of a strategy that the recipe names: a file counts by its keys, wherever it lies."""
    if not (request.recipe.strategy and plan.strategy):
        return {}
    contents = json.dumps(plan.strategy.get("keys", plan.strategy["name"]))
    return {"the strategy's digest": hashlib.sha256(contents.encode()).hexdigest()[:16]}


def _default_name(card: ParameterSet) -> str:
    """ngspice would take a model named like a node or an element for one."""
    kind = card.model.kind(card.polarity)
    return family_of_type(kind).types.get(kind, f"q{kind}")


def _fingerprint(
    request: Request, dataset: Dataset, given: ModelCard | None, more: dict[str, str]
) -> Tree:
    card = given.sets.first if given else None
    contents = {
        "the data's digest": _digest(dataset),
        "card": {"version": card.version.number, **card.given} if card else {},
        **more,
    }

    def defining(keys: dict[str, Any]) -> dict[str, Any]:
        kept = {
            key: value
            for key, value in keys.items()
            if key not in (*_MAY_CHANGE, "dialect", "strategy")
        }
        stages = [{k: v for k, v in s.items() if k != "stopping"} for s in keys.get("stages", [])]
        return kept | ({"stages": stages} if stages else {}) | contents

    recipe = request.portable()
    return fingerprint(defining(recipe.model_dump(mode="json")), defining(recipe.stated()))


def _digest(dataset: Dataset) -> str:
    """SHA-256 of the parsed values, so that a file may be moved or saved again."""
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
