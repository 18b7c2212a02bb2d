"""The recipe's `screening:` section."""

from fnmatch import fnmatchcase
from pathlib import PurePath

from pydantic import Field, field_validator, model_validator

from islandga.errors import quote, suggest
from islandga.measurements.curve import Device
from islandga.settings import NonNegative, Settings

REASONS = {
    "no-reading": "the file holds no value",
    "overflow": "the instrument was out of range",
    "flagged": "the instrument marked the reading",
    "double-sweep": "the way back of a sweep that goes there and back",
    "duplicate": "the same readings stand in the data twice",
    "compliance": "the instrument limited the current or the voltage",
    "open": "the device does not conduct",
    "short": "the gate does not control the current",
    "leak": "the device does not turn off",
    "bad-contact": "the current jumps up and down",
    "jump": "the curve breaks",
    "wiring": "the wiring, not the channel, sets the current",
    "size": "the current does not fit the stated size",
    "odd-repeat": "the device differs from the others of its size",
    "dropped": "the recipe drops it",
}
"""Why a point can be excluded, in the order of the checks."""
UNCONDITIONAL = ("no-reading", "overflow", "dropped")


def _checks(names: object) -> tuple[str, ...]:
    listed = [str(name) for name in names] if isinstance(names, list | tuple) else [str(names)]
    optional = [reason for reason in REASONS if reason not in UNCONDITIONAL]
    for name in listed:
        if name not in optional:
            raise ValueError(
                f"{quote(name)} is no check that can be lifted; {suggest(name, optional)}"
            )
    return tuple(listed)


class Selection(Settings):
    """Files and devices. Text alone stands for `match`."""

    match: str = Field(min_length=1, max_length=500)
    """Part of a file's name, or a device as `inspect` prints it. `*` stands for anything."""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: object) -> object:
        return {"match": str(value)} if isinstance(value, str | int) else value

    def selects(self, file: str, device: Device) -> bool:
        pattern = self.match.lower().replace("[", "[[]")
        # The folders above count only if the pattern speaks of folders.
        name = file if "/" in pattern else PurePath(file).name
        return fnmatchcase(name.lower(), f"*{pattern}*") or fnmatchcase(
            f" {device} ".lower(), f"* {pattern} *"
        )


class Exemption(Selection):
    checks: tuple[str, ...] = ()
    """All of them, if none is listed."""

    _check_names = field_validator("checks", mode="before")(_checks)


class Screening(Settings):
    """Which of the exclusions hold."""

    enabled: bool = True
    """If not, only points without a valid reading are excluded, and those of `drop`."""
    skip: tuple[str, ...] = ()
    """Checks that are not made."""
    keep: tuple[Exemption, ...] = ()
    """Files and devices that stay in, whatever the checks find."""
    drop: tuple[Selection, ...] = ()
    """Files and devices that are excluded, whatever the checks find."""
    noise: NonNegative | None = None
    """The noise in amperes (one standard deviation), in place of the estimate."""

    _check_names = field_validator("skip", mode="before")(_checks)

    @field_validator("keep", "drop", mode="before")
    @classmethod
    def _as_list(cls, value: object) -> object:
        return value if isinstance(value, list | tuple) else [value]

    def applies(self, reason: str) -> bool:
        return reason in UNCONDITIONAL or (self.enabled and reason not in self.skip)

    def keeps(self, reason: str, file: str, device: Device) -> bool:
        return reason not in UNCONDITIONAL and any(
            (not entry.checks or reason in entry.checks) and entry.selects(file, device)
            for entry in self.keep
        )
