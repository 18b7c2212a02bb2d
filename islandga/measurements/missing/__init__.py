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
from islandga.measurements.missing.record import Missing, SizeNeeds

_ANY_MOSFET = SizeNeeds(MOSFET.sizes, "a model of discrete transistors needs none")


def refuse_missing(
    curves: Iterable[Curve], terminals: Sequence[str] = (), sizes: SizeNeeds | None = None
) -> None:
    """`terminals` and `sizes` are those of the model that was asked for, if one was."""
    for (_, file), own in by_device_and_file(curves).items():
        for missing in missing_metadata(own, terminals, sizes):
            raise InputError(missing.message(file))


def missing_metadata(
    curves: Sequence[Curve], terminals: Sequence[str] = (), sizes: SizeNeeds | None = None
) -> Iterator[Missing]:
    """What is missing for the curves of one device in one file."""
    by_setup = defaultdict(list)
    for curve in curves:
        by_setup[frozenset(curve.terminals), frozenset(curve.measured)].append(curve)
    for alike in by_setup.values():
        yield from _missing_in_setup(alike, terminals, sizes)


def _missing_in_setup(
    curves: Sequence[Curve], terminals: Sequence[str], sizes: SizeNeeds | None
) -> Iterator[Missing]:
    first = curves[0]
    family = first.family
    if missing := unnamed_columns(curves, terminals):
        family = family_of(terminals) if terminals else family
        yield missing
    elif family is MOSFET:
        yield from mosfet.missing_biases(curves, is_discrete=sizes is not None and not sizes.names)
    if family.sizes or family is UNKNOWN:
        is_asked = not terminals or family_of(terminals) is family
        usual = _ANY_MOSFET if family is MOSFET else SizeNeeds(("l", "w"))
        names, otherwise = sizes if sizes is not None and is_asked else usual
        stated = {"w" if key == "nfin" else key for key in first.device.parameters}
        if not set(names) <= stated:
            yield _missing_size(first, names)._replace(otherwise=otherwise)
    if first.device.temperature is None:
        yield Missing("states no temperature", "temp", "27", "for room temperature")


def _missing_size(curve: Curve, names: Sequence[str]) -> Missing:
    blanks = {key: blank for key, blank in (("w", "<width>"), ("l", "<length>")) if key in names}
    unknown = "W and L are unknown" if len(blanks) > 1 else f"{''.join(blanks).upper()} is unknown"
    if table := curve.origin.devices:
        them = "them" if len(blanks) > 1 else "it"
        return Missing(f"{unknown}; give {them} in its row of {table}", "", "")
    if pattern := likely_pattern(Path(curve.file).absolute()):
        cause = "its name gives W and L without a unit"
        return Missing(cause, "names", f"'{pattern}'", "for micrometres")
    sizes = blanks | curve.device.parameters
    value = "{" + ", ".join(f"{key}: {size}" for key, size in sizes.items()) + "}"
    return Missing(f"{unknown} (10 micrometres are written 10u)", "device", value)
