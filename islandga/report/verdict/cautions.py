"""What the simulator gets wrong with this card, or needs of a netlist, without saying so."""

from collections.abc import Iterator

from islandga.cards.cautions import cautions_for
from islandga.report.verdict.evidence import Evidence
from islandga.report.verdict.finding import Finding


def judge(evidence: Evidence) -> Iterator[Finding]:
    card, devices = evidence.comparison.card, evidence.comparison.points.devices
    for each in cautions_for(card.select(device.instance) for device in devices):
        step = each.cure[0].upper() + each.cure[1:]
        yield Finding("Simulator", "warn" if each.is_fault else "note", each.detail, step)
