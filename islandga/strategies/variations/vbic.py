"""Process variation of VBIC."""

from islandga.strategies.variations.variation import Variation

_BASE_CURRENTS = ("ibei", "iben", "ibci", "ibcn", "ibeip", "ibenp")

VARIATION = Variation(
    powers={
        # The base currents are not tied to IS, so they move with it to keep the gain.
        "current": dict.fromkeys(("is", *_BASE_CURRENTS, "isp", "ibcip", "ibcnp"), 1.0),
        "gain": {"ibei": -1.0, "iben": -1.0},
        "resistance": dict.fromkeys(("re", "rbx", "rbi", "rcx", "rci", "rs", "rbp"), 1.0),
        "capacitance": dict.fromkeys(("cje", "cjc", "cjep", "cjcp", "cbeo", "cbco", "ccso"), 1.0),
    }
)
