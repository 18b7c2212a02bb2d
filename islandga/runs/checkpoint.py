"""A run's state in HDF5. docs/running.md gives the layout."""

import hashlib
import io
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np

from islandga import trees
from islandga.errors import InputError
from islandga.runs.files import write_whole
from islandga.trees import Tree

FORMAT_VERSION = 1
NAME = "checkpoint.h5"
PREVIOUS_NAME = "checkpoint.previous.h5"

_LIBRARY_FORMAT = ("v110", "v110")
"""The oldest that checksums its own structure."""
_SEAL_BLOCK = 512
"""HDF5 leaves this many bytes at the start of the file to us. They hold a hash of the rest."""


class _DamagedError(Exception):
    pass


class Checkpoints:
    """The newest checkpoint in a folder, and the one before it."""

    def __init__(self, folder: Path) -> None:
        self.path, self._previous = folder / NAME, folder / PREVIOUS_NAME
        self._newest_is_damaged = False

    def save(self, state: Tree) -> None:
        keep_old_as = None if self._newest_is_damaged else self._previous
        write_whole(self.path, _encode(state), keep_old_as)
        self._newest_is_damaged = False

    def load(self, notify: Callable[[str], None]) -> Tree:
        """The newest state that is whole; None if the folder holds no checkpoint."""
        found = [path for path in (self.path, self._previous) if path.exists()]
        for path in found:
            try:
                state = _decode(path)
            except _DamagedError:
                self._newest_is_damaged = True
                continue
            if self._newest_is_damaged:
                notify(f"{self.path} is damaged; using the one before it, {path.name}")
            return state
        if found:
            raise InputError(
                f"{found[0]}: damaged, and no earlier checkpoint is whole; "
                "move it away to start again, or choose another folder"
            )
        return None


def _encode(state: Tree) -> bytes:
    """Built in memory, since HDF5 itself can crash on a full disk."""
    text, arrays = trees.split(state)
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", libver=_LIBRARY_FORMAT, userblock_size=_SEAL_BLOCK) as file:
        file.attrs["format_version"] = FORMAT_VERSION
        file["state"] = np.frombuffer(text, dtype=np.uint8)
        for number, array in enumerate(arrays):
            file[f"arrays/{number}"] = array
    body = buffer.getvalue()[_SEAL_BLOCK:]
    return _seal(body) + body


def _decode(path: Path) -> Tree:
    try:
        contents = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the folder") from None
    if contents[:_SEAL_BLOCK] != _seal(contents[_SEAL_BLOCK:]):
        raise _DamagedError
    with h5py.File(io.BytesIO(contents), "r") as file:
        if (version := file.attrs["format_version"]) > FORMAT_VERSION:
            raise InputError(
                f"{path}: has format {version}, and this islandga reads up to {FORMAT_VERSION}; "
                "upgrade islandga"
            )
        group = file.get("arrays", {})
        arrays = [group[str(number)][...] for number in range(len(group))]
        return trees.join(file["state"][...].tobytes(), arrays)


def _seal(body: bytes) -> bytes:
    line = f"islandga checkpoint, sha256 {hashlib.sha256(body).hexdigest()}\n"
    return line.encode().ljust(_SEAL_BLOCK, b"\0")
