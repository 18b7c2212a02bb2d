"""Which cards are moved as whole libraries, and the plan that moves one."""

from dataclasses import replace
from pathlib import Path

from islandga.cards.library_text import LibraryText
from islandga.cards.model_card import ModelCard
from islandga.cards.parameter_sets import LibrarySets
from islandga.errors import InputError
from islandga.extraction.plan import Plan
from islandga.extraction.planning import make_plan
from islandga.extraction.retargeting.correction import Correction
from islandga.families import MOSFET
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.recipe.keys import Recipe
from islandga.recipe.request import Request
from islandga.recipe.strategy import requested_strategy
from islandga.search.ranges import between
from islandga.spice.card_file import library_files
from islandga.spice.dialects import DEFAULT
from islandga.spice.library.flattening import flattened
from islandga.spice.library.includes import MOST_MEGABYTES
from islandga.spice.library.spectre import has_spectre
from islandga.strategies import retargeting
from islandga.strategies.strategy import FitParameter
from islandga.textfile import read_text

_FOR_ONE_CARD = ("strategy", "stages", "fix", "bounds", "bins", "name")
"""The recipe's keys that ask for a new card."""
_RELATIVE = between(-0.75, 3.0)


def library_to_move(request: Request, card: ModelCard, notices: list[str]) -> LibraryText | None:
    """None if the fit starts from the card's one model statement, and writes a new one."""
    library = card.sets.library if isinstance(card.sets, LibrarySets) else None
    if not card.is_binned and not (library and library.connections):
        return None
    if obstacle := _obstacle(request, card):
        if card.is_binned:
            raise InputError(
                f"{card.place}: holds {len(card.bins)} bins, which are moved together, but "
                f"{obstacle}; change that, or fit one bin, as in `card: {{path: ..., name: "
                f"{card.bins[0].name}}}`, or from Python one of its `bins`"
            )
        notices.append(f"the fitted card is a flat .model without the wrapper, since {obstacle}")
        return None
    if library is None:
        return LibraryText(
            replace(card, comments=()).text, None, card.name, card.type, card.ngspice
        )
    if card.library_text:
        return LibraryText(
            card.library_text, library.section, library.name, card.type, card.ngspice
        )
    text, section = flattened(Path(card.origin), library.section, notices)
    found = LibraryText(text, section, library.name, card.type, card.ngspice)
    if [each.given for each in found.card(card.evaluator.model).sets.all] != [
        each.given for each in card.sets.all
    ]:
        raise InputError(f"{card.place}: has changed since the card was read; read it again")
    return found


def _obstacle(request: Request, card: ModelCard) -> str:
    recipe, model = request.recipe, card.evaluator.model
    if model.family is not MOSFET:
        return "only a MOSFET's library can be moved"
    if cause := _asks_for_new_card(recipe, model):
        return cause
    if not isinstance(card.sets, LibrarySets) or card.library_text:
        return ""
    files = map(Path, library_files(card.origin, card.sets.library.section) if card.origin else ())
    if any(has_spectre(read_text(each, MOST_MEGABYTES), each) for each in files):
        return "the library is in Spectre's language, and only SPICE's can be moved"
    if card.sets.changes:
        return "`replace` has made it differ from its file"
    if (wrapper := card.sets.library.connections) is None:
        return "`card.name` is the model inside a subcircuit" * card.sets.library.is_enclosed
    pins = len(model.pins({}))
    if len(wrapper.nodes) != pins or wrapper.ports[:pins] != wrapper.nodes:
        return "the wrapper's first ports are not its device's terminals, in their order"
    return ""


def _asks_for_new_card(recipe: Recipe, model: Model) -> str:
    if model.verilog_a and not recipe.targets:
        return "a Verilog-A model is fitted anew to data"
    for key in _FOR_ONE_CARD:
        if getattr(recipe, key) not in (None, "none", [], {}):
            return f"`{key}` asks for a new card"
    return "`dialect` asks for a new card" * (recipe.dialect != DEFAULT)


def moving_plan(request: Request, correction: Correction, notices: list[str]) -> Plan:
    """Its card, its ranges and its free parameters are those of the changes."""
    original, coverage = correction.original, DataCoverage(correction.points)
    if not correction.devices:
        raise request.locations.error(("data",), "a library is moved to I-V curves; add some")
    first = next(iter(correction.devices.values()))[0]
    strategy = requested_strategy(request, correction.model, notices)
    known = {n: p for n, p in strategy.fit_parameters(coverage, first).items() if p.is_bounded}
    stated = [name for name in known if all(name in each.given for each in original.sets.all)]
    wanted = {*strategy.first_order, *(() if request.recipe.targets else strategy.subthreshold)}
    if not request.recipe.free and (lacking := wanted - set(stated)):
        notices.append(f"not moved, since not every bin states them: {', '.join(sorted(lacking))}")

    def fit_parameters(_coverage: DataCoverage, _card: ParameterSet) -> dict[str, FitParameter]:
        return {
            name: replace(each, identifiable=name in wanted and name in stated)
            for name, each in known.items()
        }

    moving = (
        retargeting.adapted(strategy) if request.recipe.targets else retargeting.to_data(strategy)
    )
    moving = replace(moving, fit_parameters=fit_parameters)
    plan = make_plan(request, original.evaluator, moving, coverage, first, original.name, notices)
    scaling, scaled = correction.model.scaling, correction.model.parameters.scaled
    for name in plan.ranges:
        if name not in stated or name in scaling.geometry:
            cause = "sets the effective size" if name in stated else "is not stated in every bin"
            raise request.locations.error(("free",), f"{name} {cause}, and cannot be moved")
    axes = retargeting.size_axes(coverage)
    sized = {name: axes for name in plan.ranges if axes and name in scaled}
    # What the sizes leave open then stays near one change for all.
    [keys] = plan.stage_keys
    stages = [keys | {"size_terms": {}}] + [
        keys | {"name": "size terms", "size_terms": sized}
    ] * bool(sized)
    widths = {name: known[name].range.high - known[name].range.low for name in plan.ranges}
    changes = dict.fromkeys(plan.ranges, 0.0)
    correction.applied(replace(first, given=changes))  # What cannot be edited is refused now.
    return replace(
        plan,
        given=changes,
        ranges={
            name: _RELATIVE if name in correction.references else between(-width, width)
            for name, width in widths.items()
        },
        stage_keys=stages,
        tied={},
        limits={},
        is_built_in=True,
        fits_leads=False,
        seeks_outliers=False,
    )
