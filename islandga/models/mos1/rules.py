"""Parameter checks: ngspice's errors, and the values for which the equations are undefined."""

from collections.abc import Iterator

from islandga.models.model import Rule
from islandga.models.mos1.device import Device
from islandga.models.mos1.process import INTRINSIC_DENSITY, is_doped


def rules(device: Device) -> Iterator[Rule]:
    p = device.p
    yield Rule(p.phi <= 0, "phi is not positive")
    yield Rule(device.phi <= 0, "phi is not positive at this temperature")
    yield Rule(is_doped(p) & (p.nsub <= INTRINSIC_DENSITY), "nsub is below the intrinsic density")
    yield Rule(device.length <= 0, "ld leaves no channel length")
    yield Rule(p.fc >= 1, "fc is not below 1")
    for name, side in (("rd", device.drain), ("rs", device.source)):
        yield Rule(side.resistance < 0, f"{name} is negative")
