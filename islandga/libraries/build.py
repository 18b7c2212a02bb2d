"""From a recipe and its typical cards to a library's devices and their verdicts."""

from collections.abc import Mapping
from dataclasses import dataclass

from islandga.cards.source import CardSource
from islandga.families import MOSFET, PASSIVES
from islandga.libraries import mosfet, simulator_check
from islandga.libraries.corner_checks import checked_corners
from islandga.libraries.device import Device, Request
from islandga.libraries.discrete import DiscreteMosfet, is_discrete
from islandga.libraries.junction import JunctionDevice
from islandga.libraries.keys import LibraryRecipe
from islandga.libraries.monte_carlo import loadings_of
from islandga.libraries.passives import Capacitor, FittedPassive, Resistor
from islandga.libraries.process import Process, process_of
from islandga.libraries.transistor import Transistor
from islandga.libraries.typical import read_typical
from islandga.parallel.pool import WorkerPool
from islandga.recipe.locations import SourceLocations
from islandga.report.verdict.finding import SEVERITY, items_of
from islandga.result_types import Verdict
from islandga.runs.groups import run_serial_jobs


@dataclass(frozen=True)
class Contents:
    devices: list[Device]
    process: Process
    celsius: float

    @property
    def mosfets(self) -> list[mosfet.Mosfet]:
        return [each for each in self.devices if isinstance(each, mosfet.Mosfet)]

    def verdicts(self, pool: WorkerPool) -> dict[str, Verdict]:
        text, devices = simulator_check.text_of(self.devices), self.devices
        found = run_serial_jobs(lambda n: self._verdict(devices[n], text), len(devices), pool)
        return {device.name: verdict for device, verdict in zip(devices, found, strict=True)}

    def _verdict(self, device: Device, text: str) -> Verdict:
        """The most severe finding comes first, and decides."""
        simulated = simulator_check.check(device, text, self.celsius)
        findings = sorted([*device.findings(), simulated], key=lambda f: -SEVERITY.get(f.status, 0))
        worst = findings[0].status
        return {
            "status": "fail" if worst == "fail" else "warn" if worst == "warn" else "pass",
            "items": items_of(findings, {}),
        }


def build(
    recipe: LibraryRecipe,
    locations: SourceLocations,
    cards: Mapping[str, CardSource],
    pool: WorkerPool,
) -> Contents:
    read = {
        name: _read(Request(name, entry, recipe.temp, locations), cards.get(name))
        for name, entry in recipe.devices.items()
    }
    transistors = [each for each in read.values() if isinstance(each, Transistor)]
    if recipe.process.model_fields_set and not transistors:
        raise locations.error(("process",), "applies to MOSFETs; give each device a `variation`")
    process = process_of(recipe.process, transistors, pool)
    loadings = dict(zip(transistors, loadings_of(transistors, process), strict=True))
    corners = dict(zip(transistors, checked_corners(transistors, process, pool), strict=True))
    devices = [
        mosfet.Mosfet(each, process, loadings[each], *corners[each])
        if isinstance(each, Transistor)
        else each
        for each in read.values()
    ]
    return Contents(devices, process, recipe.temp)


def _read(request: Request, source: CardSource | None) -> Transistor | Device:
    device: Resistor | Capacitor | FittedPassive | JunctionDevice
    if request.entry.resistor:
        device = Resistor(request, request.entry.resistor)
    elif request.entry.capacitor:
        device = Capacitor(request, request.entry.capacitor)
    else:
        assert source is not None
        typical = read_typical(source, request)
        family = typical.card.evaluator.model.family
        if family is MOSFET and is_discrete(request, typical):
            part = DiscreteMosfet(request, typical)
            request.refuse_all_but(part.keys, "discrete MOSFET")
            return part
        if family is MOSFET:
            request.refuse_all_but(mosfet.KEYS, "MOSFET")
            transistor = Transistor(request, typical)
            transistor.check_sizes()
            return transistor
        is_passive = family in PASSIVES and not typical.variation
        device = (FittedPassive if is_passive else JunctionDevice)(request, typical)
    request.refuse_all_but(device.keys, device.kind)
    return device
