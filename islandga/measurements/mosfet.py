"""The polarity of a MOSFET's I-V curves."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath

import numpy as np

from islandga.errors import InputError
from islandga.families import MOSFET
from islandga.measurements.curve import Curve, by_device_and_file
from islandga.measurements.junctions import junction_structures
from islandga.measurements.notices import merged

_NAMED_PMOS = re.compile(r"(?<![a-z])p_?(mos|fet|ch)", re.I)
_DIODE_RISE = 3.0


def is_named_pmos(file: str) -> bool:
    return _NAMED_PMOS.search(PurePath(file).name) is not None


def transistor_curves(curves: Sequence[Curve]) -> list[Curve]:
    """The drain current curves of MOSFETs, without those of junction structures."""
    junctions = junction_structures(curves)
    drains = (curve for curve in curves if curve.family is MOSFET and curve.primary == "id")
    return [curve for curve in drains if curve.device not in junctions]


def polarity(curves: Iterable[Curve]) -> int:
    """+1 for NMOS, -1 for PMOS, and 0 if the curves do not tell. Excluded ones have no say."""
    files = by_device_and_file(with_usable_points(curves))
    signs = [(file, sign_of(own)) for (_, file), own in files.items()]
    return agreed_sign(signs, "NMOS", "PMOS")


def with_usable_points(curves: Iterable[Curve]) -> list[Curve]:
    """The curves that screening has left; all, if it has left none."""
    listed = list(curves)
    return [curve for curve in listed if curve.usable.any()] or listed


def agreed_sign(by_file: Iterable[tuple[str, int]], positive: str, negative: str) -> int:
    """The one sign that all files share, or 0. The last two arguments name the polarities."""
    examples = {sign: file for file, sign in by_file}
    if 1 in examples and -1 in examples:
        raise InputError(
            f"{examples[1]}: is {positive}, but {examples[-1]} is {negative}; "
            "fit them separately, or name one kind under `screening: {drop: [...]}`"
        )
    return -1 if -1 in examples else int(1 in examples)


def polarity_warnings(curves: Iterable[Curve]) -> list[str]:
    """A warning for files that may hold PMOS data saved as magnitudes."""
    return merged(
        [
            (file, f"{file}: named PMOS, but biased as NMOS; add `magnitudes: true`?")
            for (_, file), own in by_device_and_file(with_usable_points(curves)).items()
            if _NAMED_PMOS.search(PurePath(file).name) and sign_of(own) > 0
        ]
    )


def is_body_diode(curve: Curve) -> bool:
    """Whether the gate is shorted to the source, and the current bends up as no channel's does."""
    if "id" not in curve.measured or "g" not in curve.terminals or curve.voltage("g").any():
        return False
    volts, amperes = np.abs(curve.voltage("d")), np.nan_to_num(np.abs(curve.measured["id"]))
    conductance = amperes / np.maximum(volts, 1e-3)
    return bool(
        conductance[volts.argmax()] > _DIODE_RISE * conductance[volts > 0].min(initial=np.inf)
    )


def sign_of(curves: Sequence[Curve]) -> int:
    """The sign of Vds or, if its sweep is symmetric, of the correlation of |Id| with Vgs.

    Zero for the body diode alone, which conducts at one sign and breaks down at the other.
    """
    if all(map(is_body_diode, curves)):
        return 0
    vds = np.concatenate([curve.voltage("d") for curve in curves])
    if abs(vds.sum()) > 0.1 * np.abs(vds).sum():
        return int(np.sign(vds.sum()))
    vgs = np.concatenate([curve.voltage("g") for curve in curves])
    magnitude = np.concatenate(
        [np.abs(curve.measured.get("id", np.zeros(len(curve)))) for curve in curves]
    )
    return int(np.sign(np.nansum((vgs - vgs.mean()).round(9) * magnitude))) if vds.any() else 0
