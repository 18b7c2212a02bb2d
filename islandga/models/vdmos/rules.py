"""Parameter checks: ngspice's warnings, and the values for which it has no sound result."""

from collections.abc import Iterator

from islandga.models.model import Rule
from islandga.models.vdmos.body_diode import LEAST_EG, MOST_FC
from islandga.models.vdmos.device import Device

_MOST_FORWARD_VOLTS = 2.5


def rules(device: Device) -> Iterator[Rule]:
    p, channel, diode = device.p, device.channel, device.diode
    for name in ("n", "nbv"):
        yield Rule(p[name] <= 0, f"{name} is not positive")
    yield Rule(p.m == 1, "m is 1")
    yield Rule(channel.ksubthres <= 0, "ksubthres is not positive at this temperature")
    for name, ohms in (("rd", channel.rd), ("rs", channel.rs), ("rb", diode.resistance)):
        yield Rule((p[name] > 0) & (ohms <= 0), f"{name} is not positive at this temperature")
    yield Rule(p.fc * diode.potential > _MOST_FORWARD_VOLTS, "fc times vj is above 2.5 V")
    yield Rule(p.eg < LEAST_EG, "eg is beyond the limit that ngspice sets", fatal=False)
    yield Rule(p.fc > MOST_FC, "fc is beyond the limit that ngspice sets", fatal=False)
    yield Rule((device.instance.thermal > 0) & ~p.given("rthjc"), "thermal needs rthjc")
    for name in ("rthjc", "rthca"):
        yield Rule(device.heats & (p[name] <= 0), f"{name} is not positive")
    is_old = device.heats & (p.ngspice < 46)
    yield Rule(
        is_old & (p.rs > 0) & ((p.trs1 != 0) | (p.trs2 != 0)),
        "with self-heating, ngspice before 46 applies trs1 and trs2 again in every iteration",
    )
