"""Small modules, made from a few lines of text."""

from pathlib import Path

import numpy as np

from islandga.kernel.user_models import model_from_text
from islandga.models import reference
from islandga.models.parameter_set import ParameterSet

HEADER = '`include "disciplines.vams"\n`include "constants.vams"\n'


def module_text(analog, declarations="", before=""):
    """The statements are on line 5, and the declarations on line 4."""
    return (
        f"{HEADER}{before} module small(p, n); inout p, n; electrical p, n;\n"
        f"real x, y; integer i, k; {declarations}\nanalog begin {analog}\nend endmodule\n"
    )


def small(analog, declarations="", before="", included=None):
    return model_from_text(module_text(analog, declarations, before), Path("m.va"), included or {})


def card_of(model, polarity=1, **given):
    return ParameterSet(model, polarity, model.versions[0], given)


def across(volts):
    volts = np.atleast_1d(np.asarray(volts, dtype=float))
    return {"p": volts, "n": np.zeros(len(volts))}


def current(model, volts, instance=None, **given):
    return reference.respond(card_of(model, **given), instance or {}, across(volts))["ip"]
