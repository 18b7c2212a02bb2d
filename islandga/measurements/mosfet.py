"""The curves that a MOSFET's DC model is fitted to, and their polarity."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from islandga.errors import InputError
from islandga.measurements.curve import Curve, Dataset, Family, by_device_and_file
from islandga.measurements.gaps import gaps_of
from islandga.measurements.junctions import junction_structures
from islandga.measurements.notices import merged

_NAMED_PMOS = re.compile(r"(?<![a-z])p_?(mos|fet|ch)", re.I)


def transistor_curves(dataset: Dataset) -> Dataset:
    """Keep the MOSFET I-V curves. Each has a W, an L, a temperature and all its biases."""
    junctions = junction_structures(dataset.curves)
    kept = tuple(c for c in dataset.curves if _may_be_transistor(c) and c.device not in junctions)
    if not kept:
        raise InputError("the data hold no MOSFET I-V curve; check the paths")
    notices = []
    for (_, file), curves in by_device_and_file(kept).items():
        for gap in gaps_of(curves):
            raise InputError(gap.message(file))
        if _NAMED_PMOS.search(PurePath(file).name) and _sign(curves) > 0:
            notices.append(
                (file, f"{file}: named PMOS, but biased as NMOS; add `magnitudes: true`?")
            )
    if not any(curve.usable.any() for curve in kept):
        reasons = sorted({reason for curve in kept for reason in curve.exclusions})
        raise InputError(
            f"screening excludes every point ({', '.join(reasons)}); "
            "see `islandga inspect`, and `screening:` in the recipe to override it"
        )
    lines = merged(notices)
    if left := len(dataset.curves) - len(kept):
        lines.append(f"left out {left} curves that are no MOSFET I-V curves")
    places = by_device_and_file(kept)
    findings = tuple(f for f in dataset.findings if (f.device, f.file) in places)
    return replace(dataset, curves=kept, notices=(*dataset.notices, *lines), findings=findings)


def _may_be_transistor(curve: Curve) -> bool:
    """Curves with unnamed columns count, so that they are asked about and not left out."""
    is_unnamed = curve.main[0] == "i" and len(curve.main) > 2
    return curve.family in (Family.MOSFET, Family.UNKNOWN) and (curve.main == "id" or is_unnamed)


def polarity(curves: Sequence[Curve]) -> int:
    """+1 for NMOS, -1 for PMOS."""
    examples = {_sign(group): file for (_, file), group in by_device_and_file(curves).items()}
    if 1 in examples and -1 in examples:
        raise InputError(f"{examples[1]} is NMOS and {examples[-1]} is PMOS; fit them apart")
    return -1 if -1 in examples else 1


def _sign(curves: Sequence[Curve]) -> int:
    """By the drain's bias; where that goes both ways alike, by the gate's pull on the current."""
    vds = np.concatenate([curve.voltage("d") for curve in curves])
    if abs(vds.sum()) > 0.1 * np.abs(vds).sum():
        return int(np.sign(vds.sum()))
    vgs = np.concatenate([curve.voltage("g") for curve in curves])
    size = np.concatenate(
        [np.abs(curve.measured.get("id", np.zeros(len(curve)))) for curve in curves]
    )
    return int(np.sign(np.nansum((vgs - vgs.mean()).round(9) * size))) if vds.any() else 0
