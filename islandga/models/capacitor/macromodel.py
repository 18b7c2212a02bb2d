"""The capacitor as a netlist's formulas, and as ngspice's own model."""

from collections.abc import Mapping

from islandga.models.macromodel import VOLTS, Macromodel, NativeModel, plus, temperature_factor

NATIVE = NativeModel(
    factors={
        **{name: {name: 1.0} for name in ("cj", "cjsw", "tnom", "tc1", "tc2")},
        "cox": {"cj": 1.0},
        "capsw": {"cjsw": 1.0},
        "del": {"dw": -2.0, "dl": -2.0},
        "narrow": {"dw": -1.0},
        "short": {"dl": -1.0},
    },
    defaults={"cj": 0.0},
    unsupported=("cap", "c", "di", "thick"),
)


def macromodel(texts: Mapping[str, str]) -> Macromodel:
    derived = {
        "weff": plus(texts, "w", dw=""),
        "leff": plus(texts, "l", dl=""),
        "cnom": plus(texts, f"{texts['cj']}*weff*leff", cjsw="*2*(weff+leff)"),
    }
    factors = temperature_factor(texts, texts.get("tc1", ""), texts.get("tc2", ""))
    if (curved := plus(texts, "1", vc1=f"*{VOLTS}/2", vc2=f"*{VOLTS}*{VOLTS}/3")) != "1":
        factors += f"*{curved}"
    if not factors:
        return Macromodel(derived, "cnom")
    return Macromodel(derived, f"cnom*{VOLTS}{factors}", "q")
