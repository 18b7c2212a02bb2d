"""From the tables of one file to its curves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from islandga.errors import InputError, quote
from islandga.measurements.assembly.assemble import Context
from islandga.measurements.assembly.column_roles import unmatched
from islandga.measurements.assembly.curve_biases import (
    assemble_in_turn,
    check_list_lengths,
    unexplained_differences,
)
from islandga.measurements.assembly.pmos_signs import as_pmos
from islandga.measurements.curve import Curve
from islandga.measurements.instance import TEMP
from islandga.measurements.metadata import file_names
from islandga.measurements.metadata.device_table import DeviceTable
from islandga.measurements.metadata.metadata import Metadata
from islandga.measurements.metadata.sites import site_in_name
from islandga.measurements.notices import listed
from islandga.measurements.readers.table import NotMeasurements, RawTable
from islandga.measurements.source import DataSource, Description

Assembled = tuple[list[Curve], list[str]]
"""Curves, and notices."""


@dataclass(frozen=True)
class Assembler:
    """For the files of one source."""

    source: DataSource
    devices: DeviceTable
    defaults: Mapping[str, float]

    def assemble(self, tables: Sequence[RawTable], path: Path, absolute: Path) -> Assembled:
        """It opens no file, so any rank can do it."""
        source, devices = self.source, self.devices
        named = file_names.by_pattern(absolute, source.names) if source.names else Metadata()
        row = devices.about(path)
        given = named | (row or Metadata()) | facts(source)
        stated = {
            *given.stated,
            *tables[0].stated,
            *(heading.lower() for heading in tables[0].columns),
        }
        guessed = {k: v for k, v in file_names.recognised(absolute).items() if k not in stated}
        if "w" in stated and "l" in stated:
            guessed = {key: value for key, value in guessed.items() if key == TEMP}
        fallback, biases = {**self.defaults, **guessed}, file_names.biases(absolute)
        site = site_in_name(absolute)
        context = Context(str(path), source, given, fallback, devices.by_device, biases, site)
        curves, notices = curves_of(tables, context, self.defaults)
        if row is None:  # Only now is it known to hold measurements.
            raise InputError(f"{devices.path}: no row names the file {quote(path.name)}; add one")
        if guessed:
            notices.append(f"{path}: took {', '.join(guessed)} from the name")
        return curves, notices


def curves_of(
    tables: Sequence[RawTable], context: Context, defaults: Mapping[str, float]
) -> Assembled:
    curves: list[Curve] = []
    refusals = []
    notices = unmatched(context.description.columns, tables, context.file)
    for table in tables:
        try:
            assembled, own = assemble_in_turn(table, context, len(curves))
        except NotMeasurements as refusal:
            refusals.append(refusal)
            notices.append(f"{context.file}:{table.lines[0]}: this table holds no curve")
            continue
        curves += assembled
        notices += own
    if not curves:
        raise refusals[0]
    check_list_lengths(context, len(curves))
    notices += [*_unread_columns(curves), *unexplained_differences(curves)]
    if TEMP in defaults and TEMP not in context.given.stated:
        notices += _own_temperatures(curves, defaults[TEMP])
    if pad := context.description.pad:
        curves = [_without_pad(curve, pad) for curve in curves]
    return list(as_pmos(curves) if context.description.magnitudes else curves), notices


def facts(description: Description) -> Metadata:
    temperature = {} if description.temp is None else {TEMP: description.temp}
    return Metadata(description.device | temperature, description.bias)


def row_count(tables: Sequence[RawTable]) -> int:
    return sum(len(table.lines) for table in tables)


def _unread_columns(curves: Sequence[Curve]) -> Iterator[str]:
    if unread := list(dict.fromkeys(heading for curve in curves for heading in curve.unread)):
        assumed = sorted({f"v{terminal}" for curve in curves for terminal in curve.assumed})
        stakes = f", and nothing states {' or '.join(assumed)}" if assumed else ""
        yield (
            f"{curves[0].file}: columns not read: {listed(unread)}{stakes}; "
            "`columns` in its entry under `data:` gives a column a meaning, or `ignore`"
        )


def _own_temperatures(curves: Sequence[Curve], default: float) -> Iterator[str]:
    temperatures = {curve.device.temperature for curve in curves}
    # 300 K is 27 C for all purposes.
    if any(each is not None and abs(each - default) > 0.5 for each in temperatures):
        yield (
            f"{curves[0].file}: states its own temperature, so the {default:g} C of --temp or the "
            "recipe's `temp` is not used; only `temp` in its entry under `data:` overrides a file"
        )


def _without_pad(curve: Curve, pad: float) -> Curve:
    corrected = {name: curve.measured[name] - pad for name in curve.probes}
    return replace(curve, measured={**curve.measured, **corrected})
