"""From the recipe's data sources to screened curves."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from islandga.errors import InputError
from islandga.families import PASSIVES, Family
from islandga.measurements import files, misnamed_cv
from islandga.measurements.assembly.assemble import Context
from islandga.measurements.assembly.replicates import with_names
from islandga.measurements.curve import Curve, Device
from islandga.measurements.data_file import Assembler, curves_of, facts, row_count
from islandga.measurements.dataset import Dataset
from islandga.measurements.in_memory import InMemoryData
from islandga.measurements.instance import TEMP
from islandga.measurements.metadata.device_table import DeviceTable, read_device_table
from islandga.measurements.metadata.sites import site_in_words
from islandga.measurements.notices import listed, merged
from islandga.measurements.point_count import file_past
from islandga.measurements.readers.registry import tables_of
from islandga.measurements.readers.table import NotMeasurements
from islandga.measurements.screening.screen import screen
from islandga.measurements.screening.settings import Screening
from islandga.measurements.source import DataSource
from islandga.textfile import read_bytes

if TYPE_CHECKING:
    from islandga.measurements.read_ahead import ReadAhead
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
    `delegate` must offer `read_ahead.read_files` and `noise.noises_of`.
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
        screened, findings, notices = screen(curves, screening, delegate)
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
        self._count(row_count([data.table]), name)
        context = Context(name, data.description, facts(data.description), self.defaults)
        self._add(name, *curves_of([data.table], context, self.defaults))

    def add_files(self, source: DataSource) -> None:
        devices, table = DeviceTable(Path()), b""
        if source.devices:
            table = self._read(Path(source.devices))
            devices = read_device_table(table, Path(source.devices))
            self.notices += [(source.devices, notice) for notice in devices.notices]
        paths, others = files.find(source.path)
        self.notices += [
            (str(p), f"{p}: skipped, as its suffix is not one of data") for p in others
        ]
        if source.devices:
            paths = [path for path in paths if path.resolve() != devices.path.resolve()]
        assembler, refusals = Assembler(source, devices, self.defaults), []
        for path, ahead in zip(paths, self._read_ahead(paths, assembler, table), strict=False):
            try:
                self._add_file(path, assembler, ahead)
            except NotMeasurements as refusal:
                refusals.append(refusal)
                del self.digests[str(path)]
                self.notices.append((str(path), f"{str(refusal).rpartition(';')[0]}; skipped"))
        if refusals and len(refusals) == len(paths):
            raise refusals[0]

    def _read_ahead(
        self, paths: Sequence[Path], assembler: Assembler, device_table: bytes
    ) -> "Iterator[ReadAhead | None]":
        if self.delegate is None:
            return repeat(None)
        from islandga.measurements.read_ahead import read_ahead  # `inspect` does without it.

        return read_ahead(paths, assembler, device_table, self.delegate)

    def _read(self, path: Path) -> bytes:
        contents = read_bytes(path, LARGEST_FILE_MB)
        self.digests[str(path)] = hashlib.sha256(contents).hexdigest()
        return contents

    def _add_file(self, path: Path, assembler: Assembler, ahead: "ReadAhead | None") -> None:
        real, name = path.resolve(), str(path)
        if real in self.seen:
            self.notices.append((name, f"{path}: listed twice; its first entry holds"))
            return
        self.seen.add(real)
        if ahead:
            self.digests[name] = ahead.digest
            self._count(ahead.rows, name)
            self._add(name, ahead.curves, ahead.notices)
        else:
            tables = tables_of(self._read(path), path)
            self._count(row_count(tables), name)
            self._add(name, *assembler.assemble(tables, path, path.absolute()))

    def _count(self, rows: int, file: str) -> None:
        self.points += rows
        if self.points > MOST_POINTS:
            raise _too_many_points(file)

    def _add(self, file: str, curves: list[Curve], notices: list[str]) -> None:
        self.curves += curves
        self.notices += [(file, notice) for notice in notices]


def _dies(curves: Sequence[Curve]) -> Iterator[str]:
    sites = sorted({curve.device.site for curve in curves})
    if len(sites) > 1:
        names = [site_in_words(site) or "one that is not named" for site in sites]
        yield f"the devices lie on {len(sites)} dies: {listed(names)}"


def _refuse_too_many_rows(sources: Sequence[DataSource]) -> None:
    paths = (path for source in sources for path in files.find(source.path)[0])
    if last := file_past(MOST_POINTS, paths, LARGEST_FILE_MB):
        raise _too_many_points(str(last))


def _too_many_points(file: str) -> InputError:
    return InputError(f"{file}: past the limit of {MOST_POINTS:,} points; fit fewer files")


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
