"""Whether a table is a resistor's or a capacitor's, and its curves if it is.

The data's entry or the model says so. Otherwise the file's name and its readings both must.
"""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from islandga.errors import InputError
from islandga.families import CAPACITOR, FAMILIES, RESISTOR, Family
from islandga.measurements.assembly.assemble import Context, assemble_columns
from islandga.measurements.assembly.column_roles import named_columns
from islandga.measurements.assembly.passive_columns import as_one_sweep, set_passive_columns
from islandga.measurements.curve import Curve
from islandga.measurements.metadata.file_names import unitless_size
from islandga.measurements.readers.table import RawTable

_WORDS = {
    RESISTOR: re.compile(r"(?<![a-z])(?:res|resistors?|rpoly|polyres|tlm)(?![a-z])", re.I),
    CAPACITOR: re.compile(r"(?<![a-z])(?:caps?|capacitors?|mim|mom|mimcap)(?![a-z])", re.I),
}
_MOST_RATIO = {RESISTOR: 1.5, CAPACITOR: 1.03}
"""Of the largest to the smallest resistance or capacitance along a curve."""
_OF_OTHER_DEVICES = {"d", "g", "p", "n"}

Assembled = tuple[list[Curve], list[str]]


def assemble_passive(table: RawTable, context: Context) -> Assembled | None:
    """The curves and notices; None if the table is another device's."""
    if context.description.family:
        return _assemble(table, context, FAMILIES[context.description.family])
    path = Path(context.file)
    for family, words in _WORDS.items():
        if words.search(f"{path.absolute().parent.name}/{path.stem}"):
            with suppress(InputError):  # It was only a guess.
                found = _assemble(table, context, family, is_guess=True)
                if found and 2 * sum(map(_is_linear, found[0])) > len(found[0]):
                    return found
    return None


def _assemble(
    table: RawTable, context: Context, family: Family, *, is_guess: bool = False
) -> Assembled | None:
    file = context.file
    named, columns = named_columns(table, file, context.description.columns)
    terminals = {each.terminal for each in named.values()}
    if terminals >= {"d", "g"} or (is_guess and terminals & _OF_OTHER_DEVICES):
        return None
    set_passive_columns(table, file, named, columns, family)
    if context.given.bias:
        columns.notices.append(f"{file}: `bias` is not used, since a {family.name} has one voltage")
    stated = {*context.fallback, *context.given.stated, *table.stated, *columns.sizes}
    if not stated & {"w", "l", "area"} and (size := unitless_size(Path(file).absolute())):
        context = replace(context, fallback={**context.fallback, **size})
        columns.notices.append(f"{file}: took {', '.join(size)} from the name, in micrometres")
    curves, notices = assemble_columns(as_one_sweep(table), columns, context, family)
    return [replace(curve, passive=family.name) for curve in curves], notices


def _is_linear(curve: Curve) -> bool:
    values, volts = curve.measured[curve.primary], curve.terminals["p"].values
    if curve.family is RESISTOR:
        values = (values / volts)[np.abs(volts) > 0.2 * np.abs(volts).max()]
    if not len(values := values[np.isfinite(values)]):
        return False
    low, high = np.quantile(values, [0.05, 0.95])
    return bool(0 < high < _MOST_RATIO[curve.family] * low)
