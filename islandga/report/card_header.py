"""The comments at the top of model.lib."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from islandga._version import __version__
from islandga.analysis.tables import changes_in_words, headline
from islandga.cards.cautions import cautions_for
from islandga.extraction.context import FitContext
from islandga.extraction.outcome import Outcome
from islandga.formatting import counted
from islandga.points.points import FIN_WIDTH
from islandga.recipe.keys import Target
from islandga.recipe.targets import target_temperature
from islandga.result_types import Extraction

_MOST_TARGETS = 20
_UNFINISHED = "UNFINISHED: the run was stopped, and this is its best card so far."


def header(outcome: Outcome, result: Extraction) -> tuple[str, ...]:
    if result["recipe"].get("targets") or result.get("moved_library"):
        return tuple(_of_moved_card(outcome, result))
    context = outcome.context
    lines = [
        f"{context.evaluator.model.name} extracted by islandga {__version__}, "
        f"seed {context.plan.seed}",
        f"Error against the data: {headline(result)}",
    ]
    if module := context.evaluator.model.verilog_a:
        lines.insert(1, f"Module {module.name} of {module.path.name}, digest {module.digest[:16]}")
    if aligned := result.get("aligned"):
        lines.append(f"Median device, without its mismatch and the set-up: {headline(aligned)}")
    if not outcome.is_finished:
        lines.append(_UNFINISHED)
    lines.append(f"Measured: {_covered(context)}")
    if context.points.has_sizes:
        lengths, widths = zip(*(extreme.size for extreme in context.extremes), strict=True)
        width = context.points.family.width_label
        narrowest = f" or a {width} of {min(widths) * 1e6:g} um" * (not _has_fins(context))
        lines.append(f"Does not hold below L = {min(lengths) * 1e6:g} um{narrowest}")
    if result["not_fitted"]:
        lines.append(f"Not fitted: {', '.join(result['not_fitted'])}")
    if assumed := result.get("assumed"):
        lines.append(f"Assumed, since the data cannot show them: {', '.join(assumed)}")
    if kept_out := _kept_out(result):
        lines.append(f"Kept out of the card: {'; '.join(kept_out)}")
    cautions = cautions_for(
        outcome.card.select(context.points.devices[n].instance) for n in context.measured
    )
    lines += map(str, cautions)
    return tuple(lines)


def _of_moved_card(outcome: Outcome, result: Extraction) -> Iterator[str]:
    """What it was moved to. The rest of the card is its author's, and no data here back it."""
    context, recipe = outcome.context, result["recipe"]
    source = f" from {Path(recipe['card']['path']).name}" if recipe.get("card") else ""
    moved = f"{result['model']} moved by islandga {__version__}{source}"
    if targets := recipe.get("targets"):
        yield f"{moved} to {counted(len(targets), 'target')}, without any data:"
        yield from (f"  {_target(each, recipe.get('temp'))}" for each in targets[:_MOST_TARGETS])
        if targets[_MOST_TARGETS:]:
            yield f"  and {len(targets) - _MOST_TARGETS} more, which result.json lists"
    else:
        yield f"{moved} to the data of {counted(len(context.measured), 'device')}"
        yield f"Moved at: {_covered(context)}"
        yield f"Error against those data: {headline(result)}"
    if not outcome.is_finished:
        yield _UNFINISHED
    if library := result.get("moved_library"):
        yield f"Changed at those sizes: {changes_in_words(library['changes'])}"
        yield "At other sizes the change follows 1/L and 1/W."
        yield "All else below is the original's, and its comments describe it before the move."
    else:
        yield f"Changed: {', '.join(context.plan.ranges)}"


def _target(keys: Mapping[str, Any], celsius: float | None) -> str:
    target = Target.model_validate(keys)
    figures = [
        f"{name} {value:g} {unit}"
        for name, value, unit in (("Vth", target.vth, "V"), ("Idsat", target.idsat, "A"))
        if value is not None
    ]
    return (
        f"W/L {target.w * 1e6:g}/{target.l * 1e6:g} um, Vdd {target.vdd:g} V, "
        f"{target_temperature(target, celsius):g} C: {', '.join(figures) or 'as it was'}"
    )


def _covered(context: FitContext) -> str:
    covered = [f"{_span(context.temperatures)} C"]
    if context.points.has_sizes:
        lengths, widths = zip(*(extreme.size for extreme in context.extremes), strict=True)
        fins = f"nfin {_span(widths, 1 / FIN_WIDTH)}"
        width = f"{context.points.family.width_label} {_span(widths, 1e6)} um"
        covered[:0] = [f"L {_span(lengths, 1e6)} um", fins if _has_fins(context) else width]
    return ", ".join(covered)


def _has_fins(context: FitContext) -> bool:
    return context.extremes[0].has_fins


def _kept_out(result: Extraction) -> list[str]:
    setup, found = result["setup"], []
    if setup["lead_resistance"]:
        found.append(f"{setup['lead_resistance']:g} ohms in each lead")
    if setup["leakage"]:
        found.append(f"the leakage floor of {counted(len(setup['leakage']), 'device')}")
    if set_aside := result["set_aside"]:
        found.append(f"curves of {counted(len(set_aside), 'device')} that fit no common card")
    return found


def _span(values: Sequence[float], unit: float = 1.0) -> str:
    return " to ".join(dict.fromkeys(f"{each * unit:g}" for each in (min(values), max(values))))
