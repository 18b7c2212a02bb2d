"""Names replicates (devices of the same size) after their files and their dies."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from islandga.families import BIPOLAR, DIODE, PASSIVES
from islandga.measurements.curve import Curve
from islandga.measurements.metadata.file_names import device_label
from islandga.measurements.metadata.sites import site_in_words


def with_names(curves: Sequence[Curve]) -> list[Curve]:
    """Files of one size are one device, unless two of them hold the same sweep."""
    named = [curve for group in _namesakes(curves) for curve in _named(group)]
    return [curve for group in _namesakes(named) for curve in _named_by_site(group)]


def _namesakes(curves: Sequence[Curve]) -> Iterable[list[Curve]]:
    by_size = defaultdict(list)
    for curve in curves:
        by_size[curve.device.instance, curve.device.name].append(curve)
    return by_size.values()


def _named_by_site(curves: list[Curve]) -> list[Curve]:
    """Curves on different dies are of different devices. Else one file may speak for all."""
    sites = {curve.device.site for curve in curves}
    if len(sites) == 1:
        return curves
    stated = [set(names) - {""} for names in zip(*sites, strict=True)]
    if all(len(names) < 2 for names in stated):
        lot, wafer, die = ("".join(names) for names in stated)
        return [replace(c, device=replace(c.device, lot=lot, wafer=wafer, die=die)) for c in curves]
    names = (f"{site_in_words(c.device.site)} {c.device.name}".strip() for c in curves)
    return [
        replace(curve, device=replace(curve.device, name=name))
        for curve, name in zip(curves, names, strict=True)
    ]


def _named(curves: list[Curve]) -> list[Curve]:
    files = {curve.file: PurePath(curve.file) for curve in curves}
    if curves[0].device.name or len(files) == 1:
        return curves
    sweeps = defaultdict(set)
    for curve in curves:
        sweeps[curve.file].add(sweep_key(curve))
    # Devices without sizes may differ in size. Bipolars normally state none.
    is_unsized = not curves[0].device.instance and curves[0].family is not BIPOLAR
    label = partial(device_label, unitless=curves[0].family in PASSIVES)
    labellers: Iterable[Callable[[PurePath], str]] = (
        label if is_unsized else lambda path: "",
        label,
        lambda path: f"{path.parent.name}/{label(path)}".strip("/"),
        lambda path: f"{path.parent.name}/{path.name}",
    )
    for labeller in labellers:
        labels = {file: labeller(path) for file, path in files.items()}
        # Two set-ups of one device can share a curve, but not all their curves.
        if len({(labels[file], frozenset(sweeps[file])) for file in files}) == len(files):
            break
    return [replace(c, device=replace(c.device, name=labels[c.file])) for c in curves]


def sweep_key(curve: Curve) -> tuple[object, ...]:
    """A key that is equal for two measurements of the same sweep."""
    if curve.family in PASSIVES:  # One sweep tells all, so a second is of another device.
        return (curve.device.temperature, curve.primary)
    if curve.family is DIODE:  # Either terminal can be the swept one.
        across = curve.terminals["p"].values - curve.terminals["n"].values
        return (curve.device.temperature, curve.primary[0], across.min() < -0.3, across.max() > 0.3)
    ends = [
        (n, round(float(t.values[0]), 2), round(float(t.values[-1]), 2))
        for n, t in curve.terminals.items()
    ]
    return (curve.device.temperature, curve.primary, *ends)
