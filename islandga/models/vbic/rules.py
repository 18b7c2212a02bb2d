"""Parameter checks: where the equations are undefined, and where ngspice misleads."""

from collections.abc import Iterator

from islandga.models.cautions import Caution
from islandga.models.model import THERMAL_PIN_OHMS, Rule
from islandga.models.parameters import Values
from islandga.models.vbic.device import Device, has_self_heating
from islandga.models.vbic.parameters import REVISED

_POSITIVE = ("is", "nf", "nr", "nei", "nen", "nci", "ncn", "nfp", "ncip", "ncnp", "nbbe", "nkf")
_SAME_KELVIN = 0.01


def rules(device: Device) -> Iterator[Rule]:
    p = device.p
    for name in (*_POSITIVE, "pe", "pc", "ps"):
        yield Rule(~(p[name] > 0), f"{name} is not positive at this temperature")
    for name in ("me", "mc", "ms", "fc"):
        yield Rule(p[name] >= 1, f"{name} is not below 1")


def cautions(p: Values, instance: Values) -> Iterator[Caution]:
    is_old, is_nominal = p.ngspice < REVISED, abs(instance.temp + p.dtemp - p.tnom) < _SAME_KELVIN
    fault = f"ngspice before {REVISED} keeps VBIC's kT/q at tnom"
    cure = f"use ngspice {REVISED} or later, and give its version as --ngspice"
    yield Caution(is_old & ~is_nominal, f"{fault}, so these currents are far from true", cure)
    yield Caution(
        is_old & is_nominal,
        f"{fault}, so it cannot simulate another temperature",
        f"for that, use ngspice {REVISED} or later",
        is_fault=False,
    )
    heats = has_self_heating(p) & (instance.thermal_resistance > 0)
    yield Caution(
        heats & (p.polarity < 0), "ngspice miscalculates a PNP's self-heating", "set rth to 0"
    )
    yield Caution(
        heats & (p.polarity > 0),
        "ngspice grounds a thermal node that is left out, which turns self-heating off",
        f"write `q1 c b e s t MODEL off` and `rt t 0 {THERMAL_PIN_OHMS:g}`",
        is_fault=False,
    )
