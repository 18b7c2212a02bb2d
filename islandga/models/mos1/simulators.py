"""The level 1 MOSFET in other simulators. All have SPICE's currents at TNOM."""

from islandga.models.implementation import Implementation

_STATED = ("vto", "kp", "gamma", "phi")
"""Each simulator derives them in its own way, some from an oxide and a doping of its own."""
_SIZE = ("w", "l")

SIMULATORS = {
    "xyce": Implementation(level=1, stated=_STATED),
    "hspice": Implementation(level=1, stated=_STATED, lacks=_SIZE),
    "spectre": Implementation(master="mos1", stated=(*_STATED, *_SIZE)),
    "ltspice": Implementation(level=1, stated=_STATED),
}
