"""What a stage has decided, as a checkpoint stores it."""

from dataclasses import dataclass, field

from islandga.search.ranges import Range

NO_EFFECT = "has no effect on these data"
JUMPS = "acts as a switch"
ONE_TEMPERATURE = "needs curves at another temperature"
SMALL_GAIN = "would gain too little"
NO_GAIN = "gained too little when it was fitted"
NO_ROOM = "came after the last round"
DUPLICATE = "cannot be told from"


@dataclass(frozen=True)
class Bounds:
    likely: Range
    limits: Range | None = None
    """How far a local search may go, if `likely` is only a guess."""


@dataclass(frozen=True)
class Addition:
    name: str
    start: float
    bounds: Bounds
    gain: float | None = None
    """The share of the cost that the linear model expects it to remove, if that chose it."""


@dataclass(frozen=True)
class Screening:
    """The outcome of one look at the sensitivities."""

    start_digest: str
    added: list[Addition] = field(default_factory=list)
    redundant: list[str] = field(default_factory=list)
    """Free parameters that the others could make up for."""
    left_out: dict[str, str] = field(default_factory=dict)
    """Every other candidate, with the reason."""
