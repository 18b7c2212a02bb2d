"""Runs the checks in order, each on the points still usable, with the recipe's overrides."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import takewhile
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np

from islandga.errors import InputError, quote
from islandga.families import CAPACITOR, RESISTOR
from islandga.measurements.curve import Curve, Device, ScreeningFinding, by_device_and_file
from islandga.measurements.missing import missing_metadata
from islandga.measurements.notices import merged
from islandga.measurements.screening import (
    bad_contact,
    compliance,
    duplicates,
    jump,
    open_device,
    passives,
    reader_flags,
    reversed_diode,
)
from islandga.measurements.screening.mosfet import (
    cv_size,
    dead_sweep,
    leak,
    misfiled,
    replicate_outliers,
    short_device,
    size,
    variant,
    wiring_limit,
)
from islandga.measurements.screening.noise import estimate_noise
from islandga.measurements.screening.settings import REASONS, Screening
from islandga.measurements.screening.sweep_group import Anomaly, SweepGroup, sweep_groups

if TYPE_CHECKING:
    from islandga.parallel.delegation import Delegate

_Check = Callable[[Sequence[SweepGroup]], Iterable[Anomaly]]


def _all_of(*checks: _Check) -> _Check:
    return lambda groups: [anomaly for check in checks for anomaly in check(groups)]


_READER_FLAGS = ("no-reading", "overflow", "flagged", "double-sweep")
_CHECKS: dict[str, _Check] = {
    "duplicate": duplicates.find,
    "compliance": _all_of(compliance.find, passives.voltage_compliance),
    "open": open_device.find,
    "polarity": misfiled.find,
    "dead-sweep": dead_sweep.find,
    "short": short_device.find,
    "leak": leak.find,
    "bad-contact": bad_contact.find,
    "jump": jump.find,
    "wiring": wiring_limit.find,
    "size": _all_of(size.find, partial(passives.wrong_size, RESISTOR)),
    "variant": variant.find,
    "odd-repeat": replicate_outliers.find,
    "cv-size": _all_of(cv_size.find, partial(passives.wrong_size, CAPACITOR)),
}
# Found on every device, these mean a noisy set-up or power transistors, not faults.
_KEPT_IF_UNIVERSAL = ("bad-contact", "wiring")


def screen(
    curves: Sequence[Curve], settings: Screening, delegate: "Delegate | None" = None
) -> tuple[tuple[Curve, ...], tuple[ScreeningFinding, ...], list[str]]:
    """Return the curves in the same order with noise and exclusions set, findings and notices."""
    run = _Run(settings, _common_folder(curves))
    curves = run.with_diodes_forward(curves)
    groups = sweep_groups(curves)
    run.check_selections(groups)
    for reason in _READER_FLAGS:
        run.check(reason, partial(reader_flags.find, reason), groups)
    estimate_noise(groups, settings.noise, delegate)
    run.check("dropped", run.dropped, groups)
    for reason, check in _CHECKS.items():
        run.check(reason, check, groups)
    counts = replicate_outliers.counts(groups)
    screened = {
        id(old): new
        for group in groups
        for old, new in _screened(group, counts.get(group.device, 1), run.exempts("outlier", group))
    }
    return (
        _without_dropped_unknowns([screened[id(curve)] for curve in curves]),
        tuple(run.findings),
        [*dict.fromkeys(run.notices), *_replicate_notices(counts)],
    )


def _without_dropped_unknowns(curves: Sequence[Curve]) -> tuple[Curve, ...]:
    """A dropped file need not state its size or its terminals, so it may be of no use in plots."""
    unknown = {
        key
        for key, own in by_device_and_file(curves).items()
        if any("dropped" in curve.exclusions for curve in own) and any(missing_metadata(own))
    }
    return tuple([each for each in curves if (each.device, each.file) not in unknown] or curves)


def _common_folder(curves: Sequence[Curve]) -> str:
    folders = {PurePath(curve.file).parent.parts for curve in curves}
    shared = takewhile(lambda names: len(set(names)) == 1, zip(*folders, strict=False))
    parts = [names[0] for names in shared]
    return str(PurePath(*parts)) if parts else ""


@dataclass
class _Run:
    settings: Screening
    root: str
    findings: list[ScreeningFinding] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def with_diodes_forward(self, curves: Sequence[Curve]) -> Sequence[Curve]:
        if not self.settings.applies("reversed"):
            return curves
        found = {
            (device, file)
            for device, file in reversed_diode.reversed_files(curves)
            if not self.settings.keeps("reversed", file, device, self.root)
        }
        text = (
            "the diode is reversed, so its anode and cathode are exchanged; "
            "to take it as labelled, add `screening: {skip: [reversed]}`"
        )
        self.notices += merged((file, f"{file}: {text}") for file in sorted(f for _, f in found))
        return [
            reversed_diode.turned_round(curve) if (curve.device, curve.file) in found else curve
            for curve in curves
        ]

    def check_selections(self, groups: Sequence[SweepGroup]) -> None:
        for key, entries in (("keep", self.settings.keep), ("drop", self.settings.drop)):
            for entry in entries:
                if not any(entry.selects(s.file, s.device, self.root) for s in groups):
                    raise InputError(
                        f"screening.{key}: {quote(entry.match)} matches no file and no device; "
                        "give part of a file's name, a folder within the data, or a device as "
                        "`islandga inspect` prints it"
                    )

    def exempts(self, reason: str, group: SweepGroup) -> bool:
        is_kept = self.settings.keeps(reason, group.file, group.device, self.root)
        return is_kept or not self.settings.applies(reason)

    def dropped(self, groups: Sequence[SweepGroup]) -> Iterator[Anomaly]:
        for group in groups:
            if any(e.selects(group.file, group.device, self.root) for e in self.settings.drop):
                yield Anomaly(group, "")

    def check(self, reason: str, check: _Check, groups: Sequence[SweepGroup]) -> None:
        """A point is counted once, under the first reason that excludes it."""
        if not self.settings.applies(reason):
            return
        anomalies = defaultdict(list)
        for anomaly in check(groups):
            anomalies[anomaly.group].append(anomaly)
        is_universal = reason in _KEPT_IF_UNIVERSAL and _affects_all(anomalies.keys(), groups)
        for group, own in anomalies.items():
            points = np.zeros(len(group.usable), dtype=bool)
            for anomaly in own:
                points |= group.usable if anomaly.points is None else group.usable & anomaly.points
            if not points.any():
                continue
            is_kept = self.exempts(reason, group)
            excluded = own[0].excludes and not is_universal and not is_kept
            if excluded:
                group.exclude(reason, points)
            if own[0].notice and not is_kept:
                self.notices.append(own[0].notice)
            detail = f"{REASONS[reason]}: {own[0].detail}".removesuffix(": ")
            count = int(points.sum())
            self.findings.append(
                ScreeningFinding(reason, group.device, group.file, count, detail, excluded)
            )


def _affects_all(anomalous: Iterable[SweepGroup], groups: Sequence[SweepGroup]) -> bool:
    kinds = {(group.family, group.is_mosfet_iv) for group in anomalous}
    others = set(groups) - set(anomalous)
    return not any(s.usable.any() and (s.family, s.is_mosfet_iv) in kinds for s in others)


def _screened(
    group: SweepGroup, replicate_count: int, is_exempt: bool
) -> Iterator[tuple[Curve, Curve]]:
    """Each curve, before and after."""
    for curve, start, stop in zip(group.curves, group.edges, group.edges[1:], strict=False):
        masks = {reason: mask[start:stop] for reason, mask in group.exclusions.items()}
        yield (
            curve,
            replace(
                curve,
                exclusions={reason: mask for reason, mask in masks.items() if mask.any()},
                noise=group.noise,
                noises=group.noises,
                repeats=replicate_count,
                is_exempt=is_exempt,
            ),
        )


def _replicate_notices(counts: dict[Device, int]) -> list[str]:
    sizes = {str(replace(device, name="")): count for device, count in counts.items()}
    listed = ", ".join(f"{count} of {size}" for size, count in sizes.items())
    return [f"repeated sizes, all kept: {listed}"] if sizes else []
