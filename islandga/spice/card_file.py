"""Simulates a written card file in ngspice, which parses the text and selects the bin itself."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from islandga.arrays import Array
from islandga.errors import InputError, quote
from islandga.models.model import Model
from islandga.spice.circuit import TIGHT_OPTIONS, Circuit
from islandga.spice.library.includes import MOST_MEGABYTES, read_statements
from islandga.spice.library.notices import Notices
from islandga.spice.ngspice import Simulation, sweep
from islandga.textfile import read_text

_COMMENT = re.compile(r"\s*(?:\*|$)")
_STATEMENT = re.compile(r"\s*([^\s*+]\S*)")
_DEFINITION = re.compile(r"\s*(?:\+|\.(?:model|param|options?)(?:\s|$))", re.IGNORECASE)
_SUBCIRCUIT_PART = re.compile(r"\s*(?:\.subckt\s|\.ends\b|[bcfnrv]\w+\s)", re.IGNORECASE)
# Sizes reach ngspice in metres, and bins go by finger width.
_CONFLICTING_OPTION = re.compile(r"\b(?:scale\s*=|wnflag\s*=\s*0)", re.IGNORECASE)


def simulate_file(
    path: Path,
    name: str,
    model: Model,
    instance: Mapping[str, float],
    drives: Mapping[str, Array],
    options: str = TIGHT_OPTIONS,
) -> Simulation:
    """Simulate one device of the model or set of bins called `name`, at each bias in order."""
    return sweep(Circuit(definitions(path, model), name, model, instance, drives, options))


def library_files(path: str, section: str | None = None) -> Iterator[str]:
    """A card's file and those that it includes. They are read only if the iterator gets to them."""
    yield path
    with suppress(InputError):
        statements = read_statements(Path(path), section, Notices())
        yield from dict.fromkeys(each.file for each in statements)


def definitions(path: Path, model: Model) -> str:
    """The file without its comments. ngspice would run a `*#` comment or a `.control` block."""
    kept, is_model = [], False
    for number, line in enumerate(read_text(path, MOST_MEGABYTES).split("\n"), start=1):
        generated = not model.levels and _SUBCIRCUIT_PART.match(line)
        if start := _STATEMENT.match(line):
            is_model = start[1].lower() == ".model"
        # A module may have a parameter that is named like an option.
        conflicts = _CONFLICTING_OPTION.search(line) and not (is_model and model.verilog_a)
        if (generated or _DEFINITION.match(line)) and not conflicts:
            kept.append(line)
        elif not _COMMENT.match(line):
            raise InputError(
                f"{path}:{number}: {quote(line)} cannot be simulated; "
                "give a flat card in SI units, as `fit` writes it"
            )
    return "\n".join(kept)
