"""From the recipe's data sources to screened curves."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from islandga.errors import InputError, quote
from islandga.families import PASSIVES, Family
from islandga.measurements import files, misnamed_cv
from islandga.measurements.assembly.assemble import Context
from islandga.measurements.assembly.column_roles import unmatched
from islandga.measurements.assembly.curve_biases import (
    assemble_in_turn,
    check_list_lengths,
    unexplained_differences,
)
from islandga.measurements.assembly.pmos_signs import as_pmos
from islandga.measurements.assembly.replicates import with_names
from islandga.measurements.curve import Curve, Device
from islandga.measurements.dataset import Dataset
from islandga.measurements.in_memory import InMemoryData
from islandga.measurements.instance import TEMP
from islandga.measurements.metadata import file_names
from islandga.measurements.metadata.device_table import DeviceTable, read_device_table
from islandga.measurements.metadata.metadata import Metadata
from islandga.measurements.metadata.sites import site_in_name, site_in_words
from islandga.measurements.notices import listed, merged
from islandga.measurements.point_count import file_past
from islandga.measurements.readers.registry import tables_of
from islandga.measurements.readers.table import NotMeasurements, RawTable
from islandga.measurements.screening.screen import screen
from islandga.measurements.screening.settings import Screening
from islandga.measurements.source import DataSource, Description
from islandga.textfile import read_bytes

if TYPE_CHECKING:
    from islandga.measurements.read_ahead import Parsed
    from islandga.parallel.delegation import Delegate

__all__ = ["Screening", "joined", "load"]

LARGEST_FILE_MB = 100
MOST_POINTS = 10_000_000
_DEFAULT_SCREENING = Screening.model_construct()  # Validating would build its schema.


def load(
    sources: Sequence[DataSource | InMemoryData],
    *,
    temp: float | None = None,
    screening: Screening = _DEFAULT_SCREENING,
    family: Family | None = None,
    delegate: "Delegate | None" = None,
) -> Dataset:
    """Read, order and screen the sources. `temp` is for files that state none.

    `family` is that of the model, which tells a resistor's or a capacitor's data from a diode's.
    `delegate` applies `read_ahead.parse` on other ranks.
    """
    if family in PASSIVES:
        sources = [_of_family(each, family) for each in sources]
    _refuse_too_many_rows([each for each in sources if isinstance(each, DataSource)])
    loader = _Loader({} if temp is None else {TEMP: temp}, delegate)
    # An overflow mark is infinite until it has been found and counted.
    with np.errstate(all="ignore"):
        for source in sources:
            if isinstance(source, InMemoryData):
                loader.add_arrays(source)
            else:
                loader.add_files(source)
        curves = sorted(with_names(loader.curves), key=_by_contents)
        screened, findings, notices = screen(curves, screening)
        notices += misnamed_cv.offer(screened, [s for s in sources if isinstance(s, DataSource)])
    notices += _dies(screened)
    return Dataset(screened, loader.digests, (*merged(loader.notices), *notices), findings)


def _of_family(source: DataSource | InMemoryData, family: Family) -> DataSource | InMemoryData:
    if isinstance(source, DataSource):
        return source.model_copy(update={"family": source.family or family.name})
    own = source.description
    return replace(source, description=own.model_copy(update={"family": own.family or family.name}))


def joined(datasets: Sequence[Dataset], temp: float | None = None) -> Dataset:
    """Several screened sets as one. `temp` is for the devices that have none."""

    def with_temperature(device: Device) -> Device:
        return replace(device, temperature=temp) if device.temperature is None else device

    distinct = {id(curve): curve for each in datasets for curve in each.curves}.values()
    curves = (replace(curve, device=with_temperature(curve.device)) for curve in distinct)
    findings = dict.fromkeys(finding for each in datasets for finding in each.findings)
    return Dataset(
        tuple(sorted(curves, key=_by_contents)),
        {path: digest for each in datasets for path, digest in each.digests.items()},
        tuple(dict.fromkeys(notice for each in datasets for notice in each.notices)),
        tuple(replace(each, device=with_temperature(each.device)) for each in findings),
    )


@dataclass
class _Loader:
    defaults: dict[str, float]
    delegate: "Delegate | None"
    curves: list[Curve] = field(default_factory=list)
    digests: dict[str, str] = field(default_factory=dict)
    notices: list[tuple[str, str]] = field(default_factory=list)
    """The file and the text of each."""
    seen: set[Path] = field(default_factory=set)
    points: int = 0

    def add_arrays(self, data: InMemoryData) -> None:
        name = f"{data.name} {len(self.digests) + 1}" if data.name in self.digests else data.name
        self.digests[name] = data.digest
        self._add(
            [data.table], Context(name, data.description, _facts(data.description), self.defaults)
        )

    def add_files(self, source: DataSource) -> None:
        devices = DeviceTable(Path())
        if source.devices:
            devices = read_device_table(self._read(Path(source.devices)), Path(source.devices))
            self.notices += [(source.devices, notice) for notice in devices.notices]
        paths, others = files.find(source.path)
        self.notices += [
            (str(p), f"{p}: skipped, as its suffix is not one of data") for p in others
        ]
        if source.devices:
            paths = [path for path in paths if path.resolve() != devices.path.resolve()]
        refusals = []
        for path, parsed in zip(paths, self._read_ahead(paths), strict=False):
            try:
                self._add_file(path, source, devices, parsed)
            except NotMeasurements as refusal:
                refusals.append(refusal)
                del self.digests[str(path)]
                self.notices.append((str(path), f"{str(refusal).rpartition(';')[0]}; skipped"))
        if refusals and len(refusals) == len(paths):
            raise refusals[0]

    def _read_ahead(self, paths: Sequence[Path]) -> "Iterator[Parsed | None]":
        if self.delegate is None:
            return repeat(None)
        from islandga.measurements.read_ahead import read_ahead  # `inspect` does without it.

        return read_ahead(paths, self.delegate)

    def _read(self, path: Path) -> bytes:
        contents = read_bytes(path, LARGEST_FILE_MB)
        self.digests[str(path)] = hashlib.sha256(contents).hexdigest()
        return contents

    def _add_file(
        self, path: Path, source: DataSource, devices: DeviceTable, parsed: "Parsed | None"
    ) -> None:
        real = path.resolve()
        if real in self.seen:
            self.notices.append((str(path), f"{path}: listed twice; its first entry holds"))
            return
        self.seen.add(real)
        if parsed:
            self.digests[str(path)], tables = parsed
        else:
            tables = tables_of(self._read(path), path)
        named = file_names.by_pattern(path.absolute(), source.names) if source.names else Metadata()
        row = devices.about(path)
        given = named | (row or Metadata()) | _facts(source)
        stated = {
            *given.stated,
            *tables[0].stated,
            *(heading.lower() for heading in tables[0].columns),
        }
        guessed = {
            k: v for k, v in file_names.recognised(path.absolute()).items() if k not in stated
        }
        if "w" in stated and "l" in stated:
            guessed = {key: value for key, value in guessed.items() if key == TEMP}
        fallback, biases = self.defaults | guessed, file_names.biases(path.absolute())
        site = site_in_name(path.absolute())
        self._add(
            tables, Context(str(path), source, given, fallback, devices.by_device, biases, site)
        )
        if row is None:  # Only now is it known to hold measurements.
            raise InputError(f"{devices.path}: no row names the file {quote(path.name)}; add one")
        if guessed:
            self.notices.append((str(path), f"{path}: took {', '.join(guessed)} from the name"))

    def _add(self, tables: Sequence[RawTable], context: Context) -> None:
        self.points += sum(len(table.lines) for table in tables)
        if self.points > MOST_POINTS:
            raise _too_many_points(context.file)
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
        if TEMP in self.defaults and TEMP not in context.given.stated:
            notices += _own_temperatures(curves, self.defaults[TEMP])
        self.notices += [(context.file, notice) for notice in notices]
        if pad := context.description.pad:
            curves = [_without_pad(curve, pad) for curve in curves]
        self.curves += as_pmos(curves) if context.description.magnitudes else curves


def _dies(curves: Sequence[Curve]) -> Iterator[str]:
    sites = sorted({curve.device.site for curve in curves})
    if len(sites) > 1:
        names = [site_in_words(site) or "one that is not named" for site in sites]
        yield f"the devices lie on {len(sites)} dies: {listed(names)}"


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


def _refuse_too_many_rows(sources: Sequence[DataSource]) -> None:
    paths = (path for source in sources for path in files.find(source.path)[0])
    if last := file_past(MOST_POINTS, paths, LARGEST_FILE_MB):
        raise _too_many_points(str(last))


def _too_many_points(file: str) -> InputError:
    return InputError(f"{file}: past the limit of {MOST_POINTS:,} points; fit fewer files")


def _facts(description: Description) -> Metadata:
    temperature = {} if description.temp is None else {TEMP: description.temp}
    return Metadata(description.device | temperature, description.bias)


def _by_contents(curve: Curve) -> tuple[object, ...]:
    device = curve.device
    return (
        device.instance,
        device.temperature is None,
        device.temperature,
        curve.swept,
        [(name, float(t.values[0]), t.drive.value) for name, t in curve.terminals.items()],
        curve.terminals[curve.swept].values.tobytes(),
        [(name, curve.measured[name].tobytes()) for name in sorted(curve.measured)],
        device.name,
        curve.file,
    )
