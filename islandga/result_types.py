"""The keys of result.json and of `eval --json`, as types. docs/results.md explains each.

They are dictionaries, so a result in Python is what `json.load` gives. JSON has no NaN and no
infinity: a `Value` is None where it does not exist or is not finite.
"""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12.

Value = float | None
Status = Literal["pass", "note", "warn", "fail", "skipped"]


class Errors(TypedDict):
    """Of one quantity on one kind of curve."""

    quantity: str
    curves: str
    points: int
    linear: Value
    log: Value
    relative: Value


class DeviceErrors(TypedDict):
    device: str
    instance: dict[str, float]
    errors: list[Errors]


class ErrorSummary(TypedDict):
    linear: Value
    log: Value
    errors: list[Errors]
    devices: list[DeviceErrors]


class Evaluation(ErrorSummary):
    """What `eval --json` prints."""

    model: str
    name: str
    floor: float
    points: int
    notices: list[str]
    against: NotRequired["Evaluation"]


class CrossValidation(ErrorSummary):
    folds: int


class BinTrial(TypedDict):
    lengths: list[float]
    widths: list[float]
    smoothing: float
    error: Value


class Binning(TypedDict):
    method: Literal["auto", "measured"]
    lengths: NotRequired[list[float]]
    widths: NotRequired[list[float]]
    unbinned_error: NotRequired[Value]
    trials: NotRequired[list[BinTrial]]
    chosen: NotRequired[int | None]


class FittedParameter(TypedDict):
    value: Value
    bounds: list[float]
    varies_with_size: bool
    uncertainty: Value
    determined: bool
    on_bound: Literal["low", "high"] | None
    correlations: dict[str, float]


class HistoryEntry(TypedDict):
    evaluations: int
    best: Value
    islands: list[Value]
    annealed: Value


class StageResult(TypedDict):
    name: str
    free: list[str]
    size_terms: dict[str, str]
    error: Value
    evaluations: int
    restarts: int
    history: list[HistoryEntry]


class StrategySource(TypedDict):
    name: str
    keys: NotRequired[dict[str, Any]]


class Round(TypedDict):
    """`added` has the share of the cost that each parameter was expected to remove, or None."""

    stage: str
    added: dict[str, Value]
    removed: list[str]
    error: Value


class Choice(TypedDict):
    rounds: list[Round]
    left_out: dict[str, list[str]]


class Exclusion(TypedDict):
    reason: str
    points: int
    meaning: str


class VerilogAFiles(TypedDict):
    module: str
    files: dict[str, str]
    instance: list[str]


class Provenance(TypedDict):
    recipe: dict[str, Any]
    data: dict[str, str]
    exclusions: list[Exclusion]
    findings: list[str]
    verilog_a: NotRequired[VerilogAFiles]


class DeviceMerit(TypedDict):
    device: str
    instance: dict[str, float]
    vbs: float
    ves: float
    measured: dict[str, Value]
    model: dict[str, Value]
    threshold_current: NotRequired[float]
    """In amperes, for a device without W or L."""


class MeritSummary(TypedDict):
    devices: int
    missing_in_model: int
    median: Value
    offset: Value
    worst: Value
    worst_device: str | None


class Merit(TypedDict):
    threshold_current: float
    summary: dict[str, MeritSummary]
    devices: list[DeviceMerit]


class WorstCurve(TypedDict):
    """The simulated curve on which a check fails worst. Currents are signed as for an NMOS."""

    swept: str
    volts: list[float]
    currents: dict[str, list[Value]]
    at: int


class CheckResult(TypedDict):
    title: str
    status: Status
    detail: str
    faulty: int
    tried: int
    worst: Value
    tolerance: Value
    device: str | None
    bias: dict[str, float] | None
    curve: NotRequired[WorstCurve]
    inherited: NotRequired[bool]


class WorstDifference(TypedDict):
    device: str
    bias: dict[str, float]
    quantity: str
    islandga: Value
    ngspice: Value


class Verification(TypedDict):
    inherited: NotRequired[bool]
    """What `verify --json` prints."""

    status: Status
    detail: str
    points: int
    devices: int
    largest_difference: Value
    tolerance: float
    worst: WorstDifference | None
    warnings: list[str]


class VerdictItem(TypedDict):
    topic: str
    status: Status
    detail: str
    devices: NotRequired[list[str]]
    next_step: NotRequired[str]
    recipe_line: NotRequired[str]


class Verdict(TypedDict):
    status: Literal["pass", "warn", "fail", "unfinished"]
    items: list[VerdictItem]


class AlignedDevice(TypedDict):
    device: str
    instance: dict[str, float]
    shift: Value
    gain: Value
    shift_sigma: float
    gain_sigma: float
    linear: Value
    log: Value
    gm: Value
    gds: Value


class Aligned(TypedDict):
    """A MOSFET card's errors once each device has its own gate shift and gain."""

    linear: Value
    log: Value
    gm: Value
    gm90: Value
    gds: Value
    gds90: Value
    devices: list[AlignedDevice]


class PelgromPoint(TypedDict):
    """The standard deviation of a pair's difference at one size, in volts and as a fraction."""

    w: float
    l: float
    m: float
    devices: int
    vth: Value
    vth_interval: list[Value]
    beta: Value
    beta_interval: list[Value]


class LocalMismatch(TypedDict):
    """Pelgrom's coefficients for a pair, times micrometres, with 90 % intervals."""

    avt: float
    avt_interval: list[float]
    abeta: float
    abeta_interval: list[float]
    devices: int
    degrees_of_freedom: int
    sizes: list[PelgromPoint]


class Spread(TypedDict):
    """Three sigma from die to die at one size: Vth in volts, and Idsat as a fraction."""

    w: float
    l: float
    vth: float
    idsat: float
    vth_interval: list[float]
    idsat_interval: list[float]
    correlation: float


class DieValues(TypedDict):
    """A die's deviations in Vth and Idsat of each size. None where it lacks that size."""

    name: str
    deviations: list[Value]


class Statistics(TypedDict):
    dies: int
    vdd: float
    spread: list[Spread]
    correlations: list[list[float]]
    die_values: list[DieValues]
    mismatch: LocalMismatch | None


class Leakage(TypedDict):
    device: str
    amperes: float


class Setup(TypedDict):
    lead_resistance: float
    lead_resistance_is_fitted: bool
    leakage: list[Leakage]


class SetAside(TypedDict):
    device: str
    files: list[str]
    curves: list[int]
    points: int
    cause: str


class MovedParameter(TypedDict):
    """The least and the greatest change: as fractions if `relative`, else in its own unit."""

    relative: bool
    at_devices: list[float]
    in_bins: list[float]


class MovedLibrary(TypedDict):
    section: str | None
    linear_before: Value
    log_before: Value
    changes: dict[str, MovedParameter]
    text: str


class Extraction(ErrorSummary, Provenance):
    """The part of a result that is known before the card is checked."""

    format_version: int
    islandga: str
    finished: bool
    model: str
    version: str
    ngspice_version: NotRequired[int]
    name: str
    type: str
    seed: int
    floor: float
    parameters: dict[str, float]
    bins: list[dict[str, float]]
    binning: Binning | None
    free: dict[str, FittedParameter]
    not_fitted: list[str]
    cross_validation: CrossValidation | None
    stages: list[StageResult]
    notices: list[str]
    # Results of older releases lack the rest.
    aligned: NotRequired[Aligned | None]
    statistics: NotRequired[Statistics | None]
    setup: NotRequired[Setup]
    set_aside: NotRequired[list[SetAside]]
    assumed: NotRequired[dict[str, float]]
    moved_library: NotRequired[MovedLibrary | None]
    strategy: NotRequired[StrategySource | None]
    choice: NotRequired[Choice | None]


class CheckedExtraction(Extraction):
    """All that the verdict rests on."""

    card_sha256: str
    merit: Merit | None
    checks: dict[str, CheckResult]
    verification: Verification


class Result(CheckedExtraction):
    """What result.json holds."""

    verdict: Verdict
    data_copy_sha256: NotRequired[str]
