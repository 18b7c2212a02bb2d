"""The registry of built-in models. It imports nothing, so that `--help` can list them.

A model called `a-b` is the `Model` in `islandga.models.a_b.definition`, and its strategy is the
`STRATEGY` in `islandga.strategies.a_b`.
"""

NAMES = (
    "bsim3",
    "bsim4",
    "bsimsoi",
    "fdsoi-charge",
    "mos1",
    "vdmos",
    "diode",
    "bjt",
    "vbic",
    "resistor",
    "capacitor",
)
OWN_SUFFIX = "_py"
"""Tells a user's Python model from the built-in one of its name, which may be the newer."""


def module_name(name: str) -> str:
    return name.replace("-", "_")
