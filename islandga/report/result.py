"""The part of result.json that an extraction's outcome gives."""

from dataclasses import replace

import numpy as np

from islandga._version import __version__
from islandga.analysis.comparison import Comparison
from islandga.analysis.errors import quantity_errors, summarise
from islandga.analysis.outliers import Outlier
from islandga.extraction.outcome import Outcome
from islandga.points.points import Points
from islandga.recipe.keys import Stage
from islandga.report.result_file import FORMAT_VERSION
from islandga.report.retargeting import moved_library
from islandga.result_types import CrossValidation, Extraction, SetAside, Setup, StageResult
from islandga.search.engine import Progress
from islandga.search.objective import error_of


def result_of(outcome: Outcome, original: Comparison | None = None) -> Extraction:
    card, plan = outcome.card, outcome.context.plan
    comparison = outcome.assessment.comparison
    is_measured = outcome.is_finished and not outcome.prepared.provenance["recipe"].get("targets")
    return {
        "format_version": FORMAT_VERSION,
        "islandga": __version__,
        "finished": outcome.is_finished,
        "model": card.model,
        "version": card.version,
        "name": plan.name,
        "type": card.type,
        "seed": plan.seed,
        "floor": comparison.floor,
        **comparison.without_leads.errors,
        "parameters": dict(card.parameters),
        "bins": [dict(each.parameters) for each in card.bins],
        "binning": outcome.binning,
        "free": outcome.free,
        "not_fitted": outcome.unfitted,
        "cross_validation": _cross_validation(outcome),
        "stages": [_stage(stage, progress) for stage, progress in outcome.searches],
        "notices": outcome.prepared.notices,
        **outcome.prepared.provenance,
        "aligned": outcome.assessment.aligned,
        "statistics": outcome.assessment.statistics if is_measured else None,
        "setup": _setup(outcome),
        "set_aside": [_set_aside(each, outcome.prepared.points) for each in outcome.outliers],
        "ngspice_version": card.ngspice,
        "assumed": outcome.assumed,
        "strategy": plan.strategy,
        "choice": outcome.choice,
        "moved_library": moved_library(outcome, original) if original else None,
    }


def _stage(stage: Stage, progress: Progress) -> StageResult:
    return {
        "name": stage.name or "",
        "free": stage.free,
        "size_terms": dict(stage.size_terms),
        "error": error_of(progress.cost),
        "evaluations": progress.evaluations,
        "restarts": progress.restarts,
        "history": [
            {
                "evaluations": entry.evaluations,
                "best": error_of(entry.best),
                "islands": [error_of(cost) for cost in entry.islands],
                "annealed": None if entry.annealed is None else error_of(entry.annealed),
            }
            for entry in progress.history
        ],
    }


def _cross_validation(outcome: Outcome) -> CrossValidation | None:
    if not outcome.folds:
        return None
    points = replace(outcome.context.points, lead_resistance=0.0)
    cards = {int(n): fold.card for fold in outcome.folds for n in np.flatnonzero(fold.left_out)}
    left_out = points.usable & np.isin(points.device, list(cards))
    errors = quantity_errors(points, cards.__getitem__, left_out, outcome.prepared.floor)
    return {"folds": len(outcome.folds), **summarise(points, errors)}


def _setup(outcome: Outcome) -> Setup:
    points = outcome.context.points
    largest = np.zeros(len(points.devices))
    if points.curves.leakage is not None:
        np.maximum.at(largest, points.curves.device, points.curves.leakage)
    return {
        "lead_resistance": points.lead_resistance,
        "lead_resistance_is_fitted": points.lead_resistance
        != outcome.prepared.points.lead_resistance,
        "leakage": [
            {"device": points.devices[n].label, "amperes": float(largest[n])}
            for n in np.flatnonzero(largest)
        ],
    }


def _set_aside(outlier: Outlier, points: Points) -> SetAside:
    return {
        "device": points.devices[outlier.device].label,
        "files": [points.files[n] for n in np.unique(points.curves.file[outlier.curves])],
        "curves": [int(n) for n in outlier.curves],
        "points": int((points.usable & np.isin(points.curve, outlier.curves)).sum()),
        "cause": outlier.cause,
    }
