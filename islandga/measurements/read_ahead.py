"""Parsing files on all ranks, a batch ahead of the master's turn through them.

The master sends their bytes, so no other rank needs to see the files. A file that cannot be parsed
is left for the master to meet in its turn, so that errors do not depend on the ranks.
"""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from islandga.errors import InputError
from islandga.measurements.instance import also_reading, instance_keys
from islandga.measurements.readers.registry import tables_of
from islandga.measurements.readers.table import RawTable
from islandga.parallel.delegation import Delegate
from islandga.serialisation import Tree, structure, unstructure

_BATCH_BYTES = 32_000_000
"""It limits the memory that parsed files take before they become curves."""


class Parsed(NamedTuple):
    digest: str
    tables: list[RawTable]


def parse(item: Tree) -> Tree:
    """What a delegate applies. None for a file that is refused."""
    path, contents, keys = item
    with suppress(InputError), also_reading(keys), np.errstate(all="ignore"):
        return unstructure(tables_of(contents.tobytes(), Path(path)))
    return None


def read_ahead(paths: Sequence[Path], delegate: Delegate) -> Iterator[Parsed | None]:
    """One entry for each path."""
    for batch in _batches(paths):
        contents = {path: _contents(path) for path in batch} if len(batch) > 1 else {}
        read = {path: each for path, each in contents.items() if each}
        items = [
            [str(p), np.frombuffer(each, np.uint8), instance_keys()] for p, each in read.items()
        ]
        trees = dict(zip(read, delegate(items), strict=True))
        for path in batch:
            if tree := trees.pop(path, None):
                yield Parsed(
                    hashlib.sha256(read[path]).hexdigest(), structure(list[RawTable], tree)
                )
            else:
                yield None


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
    with suppress(OSError):
        return path.stat().st_size * path.is_file()
    return 0


def _contents(path: Path) -> bytes:
    with suppress(OSError):
        return path.read_bytes() if _size(path) else b""
    return b""
