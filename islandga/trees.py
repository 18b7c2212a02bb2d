"""Trees: the plain data that travels between ranks and into checkpoints, without pickle.

A tree is an array, a JSON scalar, or a list or dict of trees.
"""

import json
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Tree: TypeAlias = Any

_ARRAY = "$array"
_ALIGNMENT = 8


def split(tree: Tree) -> tuple[bytes, list[NDArray[Any]]]:
    """The tree as JSON in which `{"$array": n}` stands for the n-th of the arrays."""
    arrays: list[NDArray[Any]] = []

    def set_aside(value: object) -> object:
        if isinstance(value, np.generic):
            return value.item()
        if not isinstance(value, np.ndarray) or value.dtype.kind not in "biuf":
            raise TypeError(f"a tree cannot hold {value!r}")
        arrays.append(value)
        return {_ARRAY: len(arrays) - 1}

    return json.dumps(tree, default=set_aside).encode(), arrays


def join(text: bytes, arrays: Sequence[NDArray[Any]]) -> Tree:
    return json.loads(text, object_hook=lambda d: arrays[d[_ARRAY]] if _ARRAY in d else d)


def to_bytes(tree: Tree) -> bytes:
    text, arrays = split(tree)
    layout = json.dumps([(array.dtype.str, array.shape) for array in arrays]).encode()
    pieces = [layout, text, *(array.tobytes() for array in arrays)]
    return b"".join(part for piece in pieces for part in _framed(piece))


def from_bytes(packed: memoryview) -> Tree:
    """The arrays are views of `packed`."""
    pieces = []
    while packed:
        size = int.from_bytes(packed[:_ALIGNMENT], "little")
        pieces.append(packed[_ALIGNMENT : _ALIGNMENT + size])
        packed = packed[_ALIGNMENT + size + -size % _ALIGNMENT :]
    layout, text, *contents = pieces
    arrays = [
        np.frombuffer(content, dtype).reshape(shape)
        for (dtype, shape), content in zip(json.loads(bytes(layout)), contents, strict=True)
    ]
    return join(bytes(text), arrays)


def _framed(piece: bytes) -> tuple[bytes, ...]:
    return len(piece).to_bytes(_ALIGNMENT, "little"), piece, bytes(-len(piece) % _ALIGNMENT)
