"""Small recipes with explicit stages and budgets."""

import json
from importlib.resources import files

from islandga.analysis import assessment, simulator_check
from islandga.settings import merged

SAMPLE = files("islandga.sample") / "sample.csv"
SEARCH = {
    "islands": 2,
    "population": 6,
    "migration": {"interval": 2},
    "annealing": {"l": 32},
    "least_squares": {"island_steps": 1, "final_steps": 2},
    "meta_evolution": {"enabled": False},
}
SETTINGS = {
    "compound annealing, no lag": {
        "annealing": {"schedule": "compound", "lag": 0, "l": 8},
        "migration": {"topology": "ring", "replace": "random"},
    },
    "meta-evolution and variants": {
        "islands": 3,
        "meta_evolution": {"enabled": True, "diversity": 1},
        "variants": [{"population": 9}, {"crossover": {"kind": "blend"}}],
        "migration": {"topology": "full", "count": 2},
    },
    "restarts": {"restart": {"above": 0, "times": 1}, "precision": "double"},
    "reseeding": {
        "islands": 4,
        "reseed_after": 1,
        "migration": {"topology": "torus", "interval": 1},
        "least_squares": {"island_steps": 0},
        "annealing": {"schedule": "off"},
    },
}
ENDLESS = {"generations": 10**6, "patience": None}


def omit_checks(set_attribute=setattr):
    """Skip the QA checks and the simulator check, which take longer than these searches."""
    set_attribute(assessment, "run_checks", lambda _: {})
    set_attribute(simulator_check, "verify", lambda *_: simulator_check.not_done("omitted"))


def recipe(**keys):
    defaults = {
        "model": "bsim3",
        "data": str(SAMPLE),
        "fix": {"tox": 7.6e-9},
        "search": SEARCH,
        "stopping": {"generations": 4, "patience": None},
        "stages": [{"free": ["vth0", "u0", "k1"], "points": 100}],
    }
    return merged(defaults, keys)


def every_setting(**keys):
    """A recipe with one stage for each of SETTINGS, and one for size terms."""
    stages = [
        {"name": name, "free": free, "points": 100, "search": search}
        for (name, search), free in zip(
            SETTINGS.items(), ("vth0,u0,k1", "vsat,ua", "voff,nfactor", "rdsw,pclm"), strict=True
        )
    ]
    stages.append({"size_terms": ["vth0"], "method": "local", "points": 100})
    return recipe(stages=stages, **keys)


def fit_arguments(folder, keys):
    """Write the recipe, and return the command-line arguments that fit it into folder/out."""
    folder.mkdir(exist_ok=True)
    # YAML takes JSON as it is.
    (folder / "recipe.yaml").write_text(json.dumps(keys))
    return ["fit", str(folder / "recipe.yaml"), "--out", str(folder / "out")]


def outcome(card, result):
    """The card and the search history: all that must be reproducible."""
    kept = ("parameters", "bins", "stages", "free", "cross_validation", "finished")
    return {"card": card} | {key: result[key] for key in kept}


def outcome_in(folder):
    result = json.loads((folder / "result.json").read_text())
    return outcome((folder / "model.lib").read_text(), result)
