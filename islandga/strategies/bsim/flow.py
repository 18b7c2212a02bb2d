"""The stages of the BSIM models."""

from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.settings import merged
from islandga.strategies.applicability import with_points
from islandga.strategies.mosfet_terms import (
    BODY,
    DRAIN_CURRENT,
    GATE,
    GATE_CV,
    JUNCTION_CV,
    JUNCTION_IV,
    LEAKAGE_STAGE_WEIGHT,
    SLOPES,
    objective,
    secondary_terms,
)
from islandga.strategies.strategy import (
    BRIEF,
    MAIN,
    TEMPERATURE,
    FitParameter,
    Keys,
    Roles,
    in_group,
)

FIRST_ORDER = ("vth0", "u0", "vsat")
SUBTHRESHOLD = ("voff", "nfactor")
_ROLES = Roles(
    mobility="u0", shift={"vth0": 1.0}, gain={"u0": 1.0, "vsat": 1.0, "rdsw": -1.0, "rsw": -1.0}
)
_UNTIL_AGREED: Keys = {"stopping": {"agreement": 0.003}}
"""Islands that are still descending side by side can agree within a percent."""
_ROUGH: Keys = {"search": {"least_squares": {"tolerance": 1e-3}}}
"""A later stage moves the result again, and a thousandth of the cost is far below its noise."""
_GLOBAL_SEARCH = _ROUGH | merged(
    _UNTIL_AGREED, {"points": 1500, "stopping": {"generations": 32, "patience": 8}}
)
_BRIEF = merged(BRIEF, _UNTIL_AGREED | {"search": {"least_squares": {"island_steps": 12}}})
_SLOPE_SEARCH: Keys = {
    "points": 1000,
    "stopping": {"generations": 4},
    "search": {"least_squares": {"island_steps": 24, "tolerance": 1e-3}},
}
"""Currents hardly tell a pocket's output resistance from DIBL's, so the basin is sought again."""
_ROUGHLY_AGREED: Keys = {"stopping": {"agreement": 0.02}}
_SIZE_TERM_POINTS = 8000
_POLISH = _ROUGH | {"smooth": True}

_DRIVE_CURRENT: Keys = {"quantity": "idsat", "error": "relative", "weight": 1.0, "robust": 0.01}
"""Idsat is one point in hundreds, but sets every delay. The robust loss tolerates outliers."""


def roles(oxide: str) -> Roles:
    return _ROLES._replace(oxide=oxide)


def stages(
    coverage: DataCoverage, fit_parameters: dict[str, FitParameter], searches_slopes: bool = True
) -> list[Keys]:
    """Find the basin on few points with few unknowns, then add detail, then polish all at once.

    The gate capacitance shares the threshold with the drain current, so it stays in the cost.
    Junctions share nothing with the rest.
    """
    secondary, sized = secondary_terms(coverage), _size_terms(coverage, fit_parameters)
    groups = {each.group for each in fit_parameters.values()} - {JUNCTION_CV, JUNCTION_IV}
    main, gate_cv = in_group(fit_parameters, MAIN), in_group(fit_parameters, GATE_CV)
    channel: Keys = {"objective": objective(coverage, groups & {GATE_CV})} | _at_nominal(coverage)

    def of_group(group: str, also: tuple[str, ...] = ()) -> Keys:
        free = in_group(fit_parameters, group) if secondary[group] else []
        free += [name for name in also if free and name in fit_parameters and name not in free]
        return {"name": group, "free": free, "objective": secondary[group]} | _BRIEF

    def local(name: str, free: list[str]) -> Keys:
        terms = {each: axes for each, axes in sized.items() if each in free}
        return {
            "name": name,
            "free": free,
            "size_terms": terms,
            "method": "local",
            "mismatch": True,
        }

    # The drain current determines only the product of the oxide's capacitance and the mobility.
    oxide = of_group(GATE_CV, also=("vth0", "k1", "ndep", "nch")) | _GLOBAL_SEARCH
    if coverage.size_counts(capacitive=True)[0] >= 3:
        oxide["size_terms"] = {
            name: "l" for name in oxide["free"] if "l" in fit_parameters[name].sizes
        }
    slopes = with_points(coverage, SLOPES)
    # The body's current is part of the drain's, where it shows as gds.
    body = of_group(BODY) | _at_nominal(coverage)
    own = [term | {"weight": LEAKAGE_STAGE_WEIGHT} for term in body["objective"]]
    body["objective"] = own and own + DRAIN_CURRENT
    terms = objective(coverage, groups & {GATE_CV, BODY}) + slopes
    refined = channel | {"points": _SIZE_TERM_POINTS, "objective": terms}
    with_sizes = local("size terms", main + gate_cv + body["free"]) | refined
    with_slopes = {"name": "slopes", "free": main + body["free"]} | refined | _SLOPE_SEARCH
    plain = local("mismatch", main + body["free"]) | refined | _ROUGH
    plain |= {"size_terms": {}, "points": 3000}
    polish = local(
        "polish", [name for name, each in fit_parameters.items() if each.group in groups]
    )
    everything = objective(coverage, groups) + slopes + with_points(coverage, [_DRIVE_CURRENT])
    if nominal := _at_nominal(coverage):
        # Designs are centred at the nominal temperature, so it counts once more.
        everything += with_points(coverage, [term | nominal for term in DRAIN_CURRENT + slopes])
    first = {"name": "drain current", "free": main} | _GLOBAL_SEARCH | channel
    details = [plain, with_sizes] * bool(with_sizes["size_terms"] and main)
    if details and slopes and searches_slopes and "pdits" in main:
        first, details = merged(first, _ROUGHLY_AGREED), [with_slopes, *details]
    plan = [
        of_group(JUNCTION_CV),
        of_group(JUNCTION_IV),
        oxide,
        first,
        body,
        *details,
        {
            "name": "temperature",
            "free": in_group(fit_parameters, TEMPERATURE),
            "objective": DRAIN_CURRENT,
        }
        | _BRIEF,
        of_group(GATE),
        polish | _POLISH | {"objective": everything},
    ]
    return [stage for stage in plan if stage["free"] and stage["objective"]]


def _at_nominal(coverage: DataCoverage) -> Keys:
    """Select the nominal temperature, unless that would exclude all C-V curves or most sizes."""
    elsewhere = coverage.temperatures[coverage.points.of_kind(Kind.CV)] != coverage.nominal
    if not coverage.has_temperatures() or (len(elsewhere) and elsewhere.all()):
        return {}
    if 2 * len(coverage.nominal_sizes) < len(coverage.sizes):
        return {}
    return {"select": {"temp": coverage.nominal}}


def _size_terms(coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> dict[str, str]:
    """Two sizes would let a term explain anything, so an axis needs three."""
    terms = {}
    for name, each in fit_parameters.items():
        lengths, widths = coverage.size_counts(each.group == TEMPERATURE, each.group == GATE_CV)
        spanned = "l" * (lengths >= 3) + "w" * (widths >= 3)
        terms[name] = "".join(axis for axis in each.sizes if axis in spanned)
    return {name: axes for name, axes in terms.items() if axes}
