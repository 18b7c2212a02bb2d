"""Part-to-part variation of the VDMOS."""

from islandga.strategies.variations.variation import Variation

VARIATION = Variation(
    powers={
        "gain": {"kp": 1.0},
        "resistance": dict.fromkeys(("rd", "rs", "rq"), 1.0),
        "capacitance": dict.fromkeys(("cgs", "cgdmax", "cgdmin", "cjo"), 1.0),
    },
    threshold={"vto": True},
    pinned=("kp", "cgs", "cgdmax", "cgdmin", "cjo"),
)
