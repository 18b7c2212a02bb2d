"""Metadata that a fit needs and the files lack, with the recipe lines that supply them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from islandga.errors import InputError
from islandga.families import MOSFET, UNKNOWN, family_of
from islandga.measurements.curve import Curve, by_device_and_file
from islandga.measurements.metadata.file_names import likely_pattern
from islandga.measurements.missing import mosfet
from islandga.measurements.missing.columns import unnamed_columns
from islandga.measurements.missing.record import Missing


def refuse_missing(curves: Iterable[Curve], terminals: Sequence[str] = ()) -> None:
    """`terminals` are those of the model that was asked for, if one was."""
    for (_, file), own in by_device_and_file(curves).items():
        for missing in missing_metadata(own, terminals):
            raise InputError(missing.message(file))


def missing_metadata(curves: Sequence[Curve], terminals: Sequence[str] = ()) -> Iterator[Missing]:
    """What is missing for the curves of one device in one file."""
    by_setup = defaultdict(list)
    for curve in curves:
        by_setup[frozenset(curve.terminals), frozenset(curve.measured)].append(curve)
    for alike in by_setup.values():
        yield from _missing_in_setup(alike, terminals)


def _missing_in_setup(curves: Sequence[Curve], terminals: Sequence[str]) -> Iterator[Missing]:
    first = curves[0]
    family = first.family
    if missing := unnamed_columns(curves, terminals):
        family = family_of(terminals) if terminals else family
        yield missing
    elif family is MOSFET:
        yield from mosfet.missing_biases(curves)
    sizes = {"w" if key == "nfin" else key for key in first.device.parameters}
    if (family.sizes or family is UNKNOWN) and not {"w", "l"} <= sizes:
        yield _missing_size(first)
    if first.device.temperature is None:
        yield Missing("states no temperature", "temp", "27", "for room temperature")


def _missing_size(curve: Curve) -> Missing:
    if table := curve.origin.devices:
        return Missing(f"W and L are unknown; give them in its row of {table}", "", "")
    if pattern := likely_pattern(Path(curve.file).absolute()):
        cause = "its name gives W and L without a unit"
        return Missing(cause, "names", f"'{pattern}'", "for micrometres")
    sizes = {"w": "<width>", "l": "<length>"} | curve.device.parameters
    value = "{" + ", ".join(f"{key}: {size}" for key, size in sizes.items()) + "}"
    return Missing("W and L are unknown (10 micrometres are written 10u)", "device", value)
