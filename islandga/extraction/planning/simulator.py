"""Planning a fit whose card another simulator than ngspice must be able to express."""

from dataclasses import replace

from islandga.cards.convert import version_named
from islandga.cards.text import netlist_item
from islandga.errors import InputError
from islandga.extraction.plan import Plan
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.quantities import CAPACITANCE
from islandga.recipe.request import Request
from islandga.spice.dialects import DEFAULT, dialect_named


def lacking(request: Request, card: ParameterSet) -> tuple[str, ...]:
    """The parameters that the simulator lacks or treats differently."""
    own = card.model.simulators.get(request.recipe.dialect)
    return own.lacking(card.model.kind(card.polarity)) if own else ()


def for_simulator(
    request: Request, card: ParameterSet, coverage: DataCoverage, notices: list[str]
) -> ParameterSet:
    """The starting card, with the simulator's equations wherever the fit would differ by them."""
    return _without_later_change(request, _in_own_version(request, card, coverage, notices))


def _without_later_change(request: Request, card: ParameterSet) -> ParameterSet:
    own = card.model.simulators.get(request.recipe.dialect)
    change = own and own.later_change
    if not change or request.has_card or request.recipe.ngspice:
        return card
    is_concerned = change.concerns(card.version.prefix, card.ngspice)
    return replace(card, ngspice=change.last_shared) if is_concerned else card


def _in_own_version(
    request: Request, card: ParameterSet, coverage: DataCoverage, notices: list[str]
) -> ParameterSet:
    own = card.model.simulators.get(request.recipe.dialect)
    if own is None or not own.versions or card.version.prefix in own.versions:
        return card
    has_same_currents = card.version.prefix in own.same_currents
    if has_same_currents and CAPACITANCE not in coverage.points.measured:
        return card
    if request.has_card and not has_same_currents:
        return card  # It is refused with the rest of what cannot be expressed.
    prefix, spelling = next(iter(own.versions.items()))
    version = version_named(prefix, card.model)
    assert version is not None
    title = dialect_named(request.recipe.dialect).title
    notices.append(f"the card is fitted as version {spelling} of {card.model.name}, for {title}")
    return replace(card, version=version)


def check_expressible(
    request: Request, plan: Plan, model: Model, coverage: DataCoverage, notices: list[str]
) -> None:
    """Write the starting card, so that a refusal comes before the search and not after it."""
    dialect = dialect_named(request.recipe.dialect)
    if dialect.name == DEFAULT:
        return
    has_bins = plan.bins != "none"
    start = plan.start(model).updated(_starting_values(plan))
    try:
        dialect.text([netlist_item([start] * (2 if has_bins else 1), plan.name)])
    except InputError as error:
        raise request.locations.error(("dialect",), str(error)) from None
    has_fingers = any(each.instance.get("nf", 1) > 1 for each in coverage.points.devices)
    if has_bins and has_fingers and not dialect.bin_option:
        raise request.locations.error(
            ("bins",),
            f"{dialect.title} picks a bin by the total width, and would give the devices with "
            "several fingers another bin than the fitted one; fit without bins",
        )
    if plan.kept_out:
        notices.append(
            f"kept out of the card, since {dialect.title} lacks them or may treat them "
            f"differently: {', '.join(plan.kept_out)}"
        )


def changes_for_simulator(request: Request, plan: Plan, start: ParameterSet) -> dict[str, str]:
    """For the run's fingerprint: all that the dialect changes in what is fitted."""
    own = start.model.simulators.get(request.recipe.dialect)
    through = own.later_change.through if own and own.later_change else ()
    acts = plan.ngspice != start.ngspice and any(map(_starting_values(plan).get, through))
    changes = {
        "the dialect's ngspice": str(plan.ngspice) if acts else "",
        "what the dialect keeps out": " ".join(plan.kept_out),
        "the dialect's version": "" if plan.version == start.version.prefix else plan.version,
    }
    return {key: value for key, value in changes.items() if value}


def _starting_values(plan: Plan) -> dict[str, float]:
    """A free parameter may start at zero, but will not stay there."""
    bounded = {name: each for name, each in plan.ranges.items() if name not in plan.unbounded}
    middles = {name: each.middle or each.high for name, each in bounded.items()}
    return dict.fromkeys(plan.unbounded, 1.0) | plan.given | middles
