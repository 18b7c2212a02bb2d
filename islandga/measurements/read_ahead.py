"""Reading files on all ranks, a batch ahead of the master's turn through them.

The master sends their bytes, so no other rank needs to see the files. A file that is refused is
left for the master to meet in its turn, so that errors do not depend on the ranks.
"""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from islandga.errors import InputError
from islandga.measurements.curve import Curve
from islandga.measurements.data_file import Assembler, row_count
from islandga.measurements.instance import also_reading, instance_keys
from islandga.measurements.metadata.device_table import DeviceTable, read_device_table
from islandga.measurements.packed_curves import PackedCurves, packed
from islandga.measurements.readers.registry import tables_of
from islandga.measurements.source import DataSource
from islandga.parallel.delegation import Delegate
from islandga.serialisation import Tree

_BATCH_BYTES = 32_000_000
"""It limits the size of the messages."""


@dataclass(frozen=True)
class ReadAhead:
    """One file. The defaults are those of a file that is left to the master."""

    digest: str = ""
    rows: int = 0
    packed: list[PackedCurves] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def curves(self) -> list[Curve]:
        return [curve for each in self.packed for curve in each.unpacked()]


def read_ahead(
    paths: Sequence[Path], assembler: Assembler, device_table: bytes, delegate: Delegate
) -> Iterator[ReadAhead | None]:
    """One entry for each path."""
    table = np.frombuffer(device_table, np.uint8)
    common = [dict(assembler.source), table, assembler.defaults, instance_keys()]
    for batch in _batches(paths):
        items = {
            path: [str(path), str(path.absolute()), np.frombuffer(contents, np.uint8)]
            for path in batch
            if len(batch) > 1 and (contents := _contents(path))
        }
        found = delegate.map(read_files, ReadAhead, list(items.values()), common) if items else []
        read = {path: each for path, each in zip(items, found, strict=True) if each.digest}
        yield from map(read.get, batch)


def read_files(common: Tree, items: Sequence[Tree]) -> list[ReadAhead]:
    """What the ranks are given."""
    keys, table, defaults, instance_names = common
    biases = {name: tuple(v) if isinstance(v, list) else v for name, v in keys["bias"].items()}
    source = DataSource.model_construct(**keys | {"bias": biases})
    with also_reading(instance_names), np.errstate(all="ignore"):
        devices = DeviceTable(Path())
        if source.devices:
            devices = read_device_table(table.tobytes(), Path(source.devices))
        assembler = Assembler(source, devices, defaults)
        return [
            _read(assembler, Path(path), Path(whole), each.tobytes()) for path, whole, each in items
        ]


def _read(assembler: Assembler, path: Path, absolute: Path, contents: bytes) -> ReadAhead:
    with suppress(InputError):
        tables = tables_of(contents, path)
        curves, notices = assembler.assemble(tables, path, absolute)
        digest = hashlib.sha256(contents).hexdigest()
        return ReadAhead(digest, row_count(tables), packed(curves), notices)
    return ReadAhead()


def _batches(paths: Sequence[Path]) -> Iterator[list[Path]]:
    batch: list[Path] = []
    total = 0
    for path in paths:
        size = _size(path)
        if batch and total + size > _BATCH_BYTES:
            yield batch
            batch, total = [], 0
        batch.append(path)
        total += size
    yield batch


def _size(path: Path) -> int:
    """Zero unless it is a regular file: a pipe can be read only once."""
    with suppress(OSError, ValueError):
        return path.stat().st_size * path.is_file()
    return 0


def _contents(path: Path) -> bytes:
    with suppress(OSError):
        return path.read_bytes() if _size(path) else b""
    return b""
