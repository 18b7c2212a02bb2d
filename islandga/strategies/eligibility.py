"""Which parameters of an unknown model are not for fitting, by their declarations alone."""

import re

from islandga.models.model import Model

SWITCH = "is a switch"
_TEMPERATURE_UNIT = re.compile(r"(deg\w* ?|o|°)?(c|k|celsius|kelvin)", re.I)
_TEMPERATURE_NAME = re.compile(r"t_?(nom|ref|meas|emp|amb|rise)|d_?t(emp|a)?")
_TEMPERATURE_WORDS = re.compile(r"referenc|nominal|ambient|offset|extract|measure|rise", re.I)
_CELSIUS = re.compile(r"(deg\w* ?|o|°)?c|celsius", re.I)
_NOMINAL = re.compile(r"\s*(nominal|reference)\b.*temperature", re.I)
_OXIDE = re.compile(r"(oxide|dielectric|insulator|barrier)( layer)? thickness", re.I)
_KINDS = {
    SWITCH: (r"level|version|revision|\w*type", r"\b(flag|selector)\b|^\s*switch\b"),
    "is a limit": (
        r"(\w+_|[lwtvi]|g\w*)(min|max)|minr|\w*clamp\d?",
        r"^\s*(max|min)(imum)?\b(?!.*resistance)|\bclamp|convergence",
    ),
    "is a constant of the material": (
        r"eps(r|ilon|ox|si)\w*",
        r"permittivity|dielectric constant|affinity|intrinsic carrier|density of states",
    ),
    "scales the layout": (r"", r"\b(scal|shrink).*\b(instance geometr|layout)"),
    "describes statistics": (r"", r"mismatch|variability|monte carlo|standard deviation"),
}
"""By reason, a pattern for the whole name and one to look for in the description."""


def nominal_temperatures(model: Model) -> list[str]:
    """The parameters that say, in Celsius, at which temperature the others hold."""
    return [
        name
        for name, each in model.parameters.records.items()
        if _CELSIUS.fullmatch(each.unit.strip()) and _NOMINAL.match(each.description)
    ]


def why_left_out(name: str, model: Model, *, has_capacitances: bool) -> str:
    """Empty for a parameter that may be fitted."""
    record = model.parameters.records[name]
    if name in model.parameters.switches or (model.verilog_a and name in model.verilog_a.integers):
        return SWITCH
    if name in model.instance.records or name in ("l", "w", "m", "nf"):
        return "describes an instance"
    is_temperature = _TEMPERATURE_UNIT.fullmatch(record.unit.strip())
    if _TEMPERATURE_NAME.fullmatch(name) or (
        is_temperature and _TEMPERATURE_WORDS.search(record.description)
    ):
        return "is a reference temperature"
    if not has_capacitances and _OXIDE.search(record.description):
        return "is a thickness, which I-V curves do not determine"
    for reason, (names, words) in _KINDS.items():
        if re.fullmatch(names, name) or re.search(words, record.description, re.I):
            return reason
    return ""
