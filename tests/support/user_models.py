"""The examples of docs/user-models.md, and measurements simulated with them."""

import re
from pathlib import Path

import numpy as np

from islandga.kernel.user_models import model_from_text
from islandga.models.parameter_set import ParameterSet
from islandga.models.reference import respond

PAGE = (Path(__file__).parents[2] / "docs/user-models.md").read_text()
_SAVED = re.compile(r"Save (?:this|it) as `([\w.]+)`[^`]*```\w+\n(.*?)```", re.S)
FILES = dict(_SAVED.findall(PAGE))
"""By name, each file that the page says to save."""


def example(name, *edits):
    return model_from_text(edited(name, *edits), Path(name))


def edited(name, *edits):
    text = FILES[name]
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new)
    return text


def card_of(model, polarity=1, **values):
    return ParameterSet(model, polarity, model.versions[0], values)


def grid(**axes):
    """Every combination, with the first axis swept."""
    columns = np.meshgrid(*map(np.atleast_1d, reversed(axes.values())), indexing="ij")
    return {t: 1.0 * column.ravel() for t, column in zip(axes, columns[::-1], strict=True)}


def charge_slopes(card, instance, volts, moved, step=1e-5):
    """By central differences, the derivative of every quantity."""
    below, above = (
        respond(card, instance, volts | {moved: volts[moved] + shift}) for shift in (-step, step)
    )
    return {name: (above[name] - below[name]) / (2 * step) for name in above}


_MESSAGE = repr('100% "of" %g `it`\\')
AWKWARD_TEXT = (
    ("p.js", "p.abs"),
    ('"js"', '"abs"'),
    ("p.cj", "p.end"),
    ('"cj"', '"end"'),
    ('"Saturation current"', repr('µ" *) `include "x" \\\n// /* end\\')),
    ('"current"', repr("1; endmodule `x")),
    ("depletion", "Δ"),
    ("area", "module"),
    ("lambda device: ()", f"lambda device: [Rule(device[0].abs > 900, {_MESSAGE}, False)]"),
    ("Response, Table", "Response, Rule, Table"),
)
"""Edits that put keywords and Verilog-A's syntax into the names and texts of schottky.py."""
