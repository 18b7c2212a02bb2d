"""The names that a model's Python source gives to the values that it computes."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from types import FrameType

from islandga.graph.symbols import Symbol
from islandga.models.model import Rule
from islandga.models.parameters import Values

_PLUMBING = (f"{Symbol.__module__.rpartition('.')[0]}.", f"{__package__}.", "numpy.")


@contextmanager
def source_names() -> Iterator[dict[int, str]]:
    """By symbol number, the local variables and fields of the functions that return in the block.

    A caller's name for a value replaces that of the function which computed it. A result that
    gets none is named after its function.
    """
    names: dict[int, str] = {}

    def record(frame: FrameType, event: str, result: object) -> None:
        if event == "return" and _is_equations(frame):
            code = frame.f_code
            arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
            own = [each for each in frame.f_locals.items() if each[0] not in arguments]
            for name, value in [*own, *_fields(result)]:
                if isinstance(value, Symbol):
                    names[value.number] = name
            if isinstance(result, Symbol) and code.co_name.isidentifier():
                names.setdefault(result.number, code.co_name)

    previous = sys.getprofile()
    sys.setprofile(record)
    try:
        yield names
    finally:
        # A profiler that is written in C cannot be put back this way.
        sys.setprofile(previous if callable(previous) else None)


def _is_equations(frame: FrameType) -> bool:
    module = str(frame.f_globals.get("__name__"))
    is_comprehension = frame.f_code.co_name.startswith("<") and frame.f_code.co_name != "<lambda>"
    return not (is_comprehension or module.startswith(_PLUMBING) or module == Values.__module__)


def _fields(record: object) -> list[tuple[str, object]]:
    if isinstance(record, tuple) and hasattr(record, "_fields") and not isinstance(record, Rule):
        return list(zip(record._fields, record, strict=True))
    if is_dataclass(record):
        return [(each.name, getattr(record, each.name, None)) for each in fields(record)]
    return []
