"""Measured and simulated data sets as problems for the search benchmarks."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from islandga.extraction.context import FitContext
from islandga.extraction.preparation import prepare
from islandga.extraction.problem.prior import WEAK
from islandga.extraction.problem.problem import Problem
from islandga.recipe.request import read_request

CONFIGS = Path(__file__).parents[1] / "configs"
SOI_FREE = (
    "vth0,k1,k2,k3,lpe0,dvt0,u0,ua,ub,uc,voff,nfactor,eta0,lint,wint,dwg,dwb,rdsw,vsat,a0,ags,b0,"
    "keta,pclm,pdiblc2,delta,alpha0,beta1,beta2,sii0,rbody,isrec,nrecf0"
)
"""What the true card of the simulated SOI set has beyond the known one."""


def data_folder() -> Path:
    if not (folder := os.environ.get("ISLANDGA_DATA")):
        raise SystemExit("set ISLANDGA_DATA to the folder of measured data; see docs/benchmarks.md")
    return Path(folder).resolve()


def recipes() -> dict[str, dict[str, Any]]:
    """The keys of each model's reference extraction."""
    ihp, soi = data_folder() / "ihp-sg13g2", data_folder() / "soi-simulated"
    return {
        "bsim3": {
            "model": "bsim3",
            "data": ihp / "nmos-hv/*dc_id*300K.mdm",
            "fix": {"tox": "7.4n"},
        },
        "bsim4": {
            "model": "bsim4",
            "data": ihp / "nmos-lv/*dc_id*300K.mdm",
            "fix": {"toxe": "2.7n"},
        },
        "bsimsoi": {
            "model": "bsimsoi",
            "data": soi / "soi.csv",
            "card": soi / "known.lib",
            "free": SOI_FREE,
        },
    }


def problem_of(recipe: Path | None, keys: dict[str, Any]) -> Problem:
    """The problem of a recipe's first stage, on all devices. `keys` override the recipe."""
    prepared, _ = prepare(read_request(recipe, keys))
    evaluators = (prepared.source.evaluator(None, each) for each in ("double", "single"))
    context = FitContext(prepared.plan, prepared.points, *evaluators)
    devices = np.ones(len(context.points.devices), dtype=bool)
    return Problem(context, context.plan.stages[0], context.start, devices)


def first_stage(keys: dict[str, Any], points: int | None = None) -> Problem:
    """The first stage, thinned to about `points` points, and always with the weak prior."""
    problem = problem_of(None, keys)
    stage = problem.stage.model_copy(update={"points": points or problem.stage.points})
    return replace(problem, stage=stage, regularisation=WEAK.value)
