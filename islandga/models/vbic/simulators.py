"""VBIC in other simulators. Xyce has version 1.3, which extends these equations."""

from dataclasses import replace

from islandga.models.implementation import Implementation

_STATED = ("rci", "rbi", "rbp", "hrcf")
_LACKS = ("xrb", "xrc", "ebbe", "dtemp")
_SPICE = Implementation(level=9, lacks=(*_LACKS, "selft"), stated=_STATED)

SIMULATORS = {
    "xyce": replace(_SPICE, level=12, instance_lacks=("area",)),
    "hspice": _SPICE,
    "spectre": Implementation(
        master="vbic",
        versions={"": "1.2"},
        lacks=_LACKS,
        stated=(*_STATED, "selft"),
        defaults={"selft": "0"},
    ),
    "ltspice": _SPICE,
}
