"""The curves that a MOSFET's DC model is fitted to, and their polarity."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from islandga.errors import InputError
from islandga.measurements.curve import Curve, Dataset


def transistor_curves(dataset: Dataset) -> Dataset:
    """Keep the MOSFET I-V curves. Each has a W, an L, a temperature and all its biases."""
    kept = tuple(
        c for c in dataset.curves if "id" in c.measured and set("dgsb") <= set(c.terminals)
    )
    if not kept:
        raise InputError("the data hold no MOSFET I-V curve; check the paths")
    for curve in kept:
        if not {"w", "l"} <= curve.device.parameters.keys():
            raise InputError(f"{curve.file}: W and L are unknown; add `device: {{w: 10u, l: 1u}}`")
        if curve.device.temperature is None:
            raise InputError(f"{curve.file}: states no temperature; give --temp 27")
    left = len(dataset.curves) - len(kept)
    notices = (f"left out {left} curves that are no MOSFET I-V curves",) if left else ()
    return replace(dataset, curves=kept, notices=dataset.notices + notices)


def polarity(curves: Sequence[Curve]) -> int:
    """+1 for NMOS, -1 for PMOS."""
    examples = {int(np.sign(curve.voltage("d").sum())): curve.file for curve in curves}
    if 1 in examples and -1 in examples:
        raise InputError(f"{examples[1]} is NMOS and {examples[-1]} is PMOS; fit them apart")
    return -1 if -1 in examples else 1
