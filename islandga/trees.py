"""Trees: the plain data that travels between ranks and into checkpoints, without pickle.

A tree is an array, a JSON scalar, or a list or dict of trees.
"""

import json
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeAlias, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Tree: TypeAlias = Any
T = TypeVar("T")

_ARRAY = "$array"
_ALIGNMENT = 8


def to_tree(value: object) -> Tree:
    """Dataclasses become dicts, at any depth."""
    if is_dataclass(value):
        return {field.name: to_tree(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, list):
        return [to_tree(each) for each in value]
    if isinstance(value, dict):
        return {key: to_tree(each) for key, each in value.items()}
    return value


def from_tree(kind: type[T], tree: Tree) -> T:
    """Undo `to_tree`, as the dataclass's annotations direct."""
    return cast(T, _rebuilt(kind, tree))


def _rebuilt(kind: Any, tree: Tree) -> object:
    origin = get_origin(kind)
    if tree is None:
        return None
    if origin is UnionType:
        return _rebuilt(next(each for each in get_args(kind) if each is not NoneType), tree)
    if origin is list:
        return [_rebuilt(get_args(kind)[0], each) for each in tree]
    if origin is dict:
        return {key: _rebuilt(get_args(kind)[1], each) for key, each in tree.items()}
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{key: _rebuilt(_hints(kind)[key], each) for key, each in tree.items()})
    return tree


_hints = cache(get_type_hints)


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
