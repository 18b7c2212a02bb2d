"""Variation of the level 1 MOSFET: in a process, and as a discrete part."""

from islandga.strategies.variations.variation import Variation

_JUNCTIONS = ("cbd", "cbs", "cj", "cjsw")
_OVERLAPS = ("cgso", "cgdo", "cgbo")

VARIATION = Variation(
    powers={
        "oxide": {"tox": 1.0, "gamma": 1.0, "kp": -1.0, "cgso": -1.0, "cgdo": -1.0},
        "mobility": {"kp": 1.0},
        "resistance": dict.fromkeys(("rd", "rs", "rsh"), 1.0),
        "junction": dict.fromkeys(_JUNCTIONS, 1.0),
        "gain": {"kp": 1.0},
        "capacitance": dict.fromkeys((*_JUNCTIONS, *_OVERLAPS), 1.0) | {"tox": -1.0},
    },
    threshold={"vto": True},
    pinned=("kp", "gamma"),
)
