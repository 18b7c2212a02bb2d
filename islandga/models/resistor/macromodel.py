"""The resistor as a netlist's formulas, and as ngspice's own model."""

from collections.abc import Mapping

from islandga.models.macromodel import VOLTS, Macromodel, NativeModel, plus, temperature_factor

NATIVE = NativeModel(
    factors={
        **{name: {name: 1.0} for name in ("rsh", "tnom", "tc1", "tc2")},
        "tc1r": {"tc1": 1.0},
        "tc2r": {"tc2": 1.0},
        **{name: {"dw": -2.0} for name in ("narrow", "dw")},
        **{name: {"dl": -2.0} for name in ("short", "dlr")},
    },
    defaults={"rsh": 0.0},
    unsupported=("r", "res", "tce"),
)


def macromodel(texts: Mapping[str, str]) -> Macromodel:
    derived = {
        "weff": plus(texts, "w", dw=""),
        "leff": plus(texts, "l", dl=""),
        "rbody": f"{texts['rsh']}*leff/weff",
    }
    tc1, tc2 = texts.get("tc1", ""), texts.get("tc2", "")
    value = "rbody" + temperature_factor(texts, tc1, tc2)
    if end := plus(texts, "", rend="/weff", rcon=""):
        derived["rends"] = f"2*{end}"
        value += "+rends" + temperature_factor(texts, plus(texts, tc1, tc1end=""), tc2)
    # ngspice's behavioural sources guard a division, which spoils one by a length squared.
    if quadratic := plus(texts, "", vc2="", ec2="/(leff*leff)"):
        derived["vc2eff"] = quadratic
    coefficients = {**texts, "vc2eff": "vc2eff"} if quadratic else texts
    if change := plus(coefficients, "", vc1=f"*{VOLTS}", vc2eff=f"*{VOLTS}*{VOLTS}"):
        value = f"({value})*(1+{change}/sqrt(1+4*{change}*{change}))"
    return Macromodel(derived, value, "" if value in ("rbody", "rbody+rends") else "r")
