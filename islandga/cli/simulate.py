"""`islandga simulate`"""

import math
from argparse import Namespace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from islandga.api.cards import read_card
from islandga.arrays import Array
from islandga.cards.operating_points import MOST_POINTS
from islandga.cli.assignments import assignments
from islandga.cli.console import print_notice, print_notices
from islandga.cli.csv_text import csv_text
from islandga.errors import InputError, printable, quote
from islandga.measurements.source import FLOATING
from islandga.recipe.request import read_request
from islandga.runs.new_file import check_target, write_named
from islandga.settings import to_number
from islandga.spice.card_file import library_files

_PLOT_FORMATS = ("png", "pdf", "svg")
_MOST_SWEEPS = 16


def run(options: Namespace) -> None:
    form = _plot_format(options.plot) if options.plot else ""
    grid = _grid(assignments(options.inputs, "simulate"))
    ngspice = read_request(None, {"ngspice": options.ngspice}, as_flags=True).recipe.ngspice
    card = read_card(
        options.card,
        name=options.name,
        section=options.section,
        model=options.model,
        ngspice=ngspice,
    )
    simulation = card.simulate(**grid)
    named = [name for flag in options.quantities for name in flag.lower().split(",") if name]
    if options.csv and options.csv == options.plot:
        raise InputError(f"{options.csv}: is named by both --csv and --plot; name two files")
    files = {}
    if options.plot:
        files[options.plot] = simulation.drawing(named).encoded(form)
    if options.csv or not options.plot:
        columns = simulation.columns(named or simulation.dc_quantities)
        files[options.csv] = csv_text(columns, nan_is_a_value=columns).encode()
    for name in filter(None, files):
        inputs = chain([card.model_file], library_files(card.origin, options.section))
        check_target(Path(name), inputs)
    print_notices([*card.notices, *simulation.faults])
    for name, contents in files.items():
        if name is None:
            print(contents.decode(), end="")
        else:
            write_named(Path(name), contents, options.overwrite, print_notice)
            print(printable(f"wrote {name}"))


def _plot_format(name: str) -> str:
    form = Path(name).suffix.lower().removeprefix(".")
    if form not in _PLOT_FORMATS:
        raise InputError(f"--plot: {quote(name)} has no known suffix; use .png, .pdf or .svg")
    return form


def _grid(texts: dict[str, str]) -> dict[str, Any]:
    """Every combination. As in SPICE's `.dc`, the first range is the innermost sweep."""
    inputs: dict[str, Any] = {
        name: text if text.lower() == FLOATING else _values(name, text)
        for name, text in texts.items()
    }
    swept = [
        name for name in sorted(texts, key=lambda n: ":" not in texts[n]) if np.ndim(inputs[name])
    ]
    if len(swept) > _MOST_SWEEPS:
        raise InputError(f"simulate: more than the limit of {_MOST_SWEEPS} sweeps; hold some")
    for depth, name in enumerate(swept):
        inputs[name] = inputs[name].reshape(-1, *[1] * depth)
    return inputs


def _values(name: str, text: str) -> Array:
    try:
        values = np.concatenate([_range(part) for part in text.split(",")])
    except ValueError as error:
        raise InputError(f"simulate: {name}: {error}") from None
    return values.squeeze()


def _range(text: str) -> Array:
    numbers = [to_number(part) for part in text.split(":")]
    if len(numbers) == 1:
        return np.array(numbers)
    if len(numbers) != 3 or not numbers[2]:
        raise ValueError(f"{quote(text)} is not a sweep; write START:STOP:STEP, like 0:1.2:0.02")
    start, stop, step = numbers
    steps = abs((stop - start) / step)
    if steps > MOST_POINTS:
        raise ValueError(f"more than the limit of {MOST_POINTS:,} points; take a larger step")
    # The slack keeps the last point when the steps add up to it but for rounding.
    values = start + math.copysign(step, stop - start) * np.arange(int(steps + 1e-6) + 1)
    rounded: Array = np.round(values, 12 - math.floor(math.log10(abs(step)))).astype(float)
    return rounded + 0.0
