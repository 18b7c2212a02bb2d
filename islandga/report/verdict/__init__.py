"""Whether a card can be signed off. docs/report.md has the rules. Register a new rule here."""

from collections.abc import Callable, Iterable

from islandga.analysis.comparison import Comparison
from islandga.errors import printable
from islandga.notebook import TextTable
from islandga.report.verdict import (
    accuracy,
    amount_of_data,
    cautions,
    conductances,
    exclusions,
    merit,
    moved_library,
    parameters,
    passives,
    plausibility,
    scope,
    simulation,
    thermal_limit,
    weak_inversion,
    worst_devices,
)
from islandga.report.verdict.evidence import Evidence
from islandga.report.verdict.finding import SEVERITY, Finding, items_of
from islandga.result_types import CheckedExtraction, Verdict

HEADLINES = {
    "pass": "The card passes",
    "warn": "The card needs a review",
    "fail": "The card has faults",
    "unfinished": "The run is unfinished",
}
PASTING = (
    "A line goes into the recipe, in place of the key of its name. With any but `limits`, fit "
    "again with --fresh."
)
_RULES: tuple[Callable[[Evidence], Iterable[Finding]], ...] = (
    scope.run,
    moved_library.judge,
    amount_of_data.judge,
    plausibility.judge,
    thermal_limit.judge,
    cautions.judge,
    weak_inversion.judge,
    accuracy.judge,
    worst_devices.judge,
    passives.judge,
    conductances.judge,
    merit.judge,
    simulation.judge,
    accuracy.on_left_out_sizes,
    parameters.judge,
    exclusions.judge,
    scope.outside_the_card,
)
"""Causes come before their effects."""


def verdict_of(
    result: CheckedExtraction, comparison: Comparison, original: Comparison | None = None
) -> Verdict:
    """The most severe finding comes first, and decides. `original` is a library before its move."""
    evidence = Evidence(result, comparison)
    findings = [each for rule in _RULES for each in rule(evidence)]
    if original:
        findings = moved_library.without_blame(findings, Evidence(result, original))
    findings.sort(key=lambda each: -SEVERITY.get(each.status, 0))
    worst = findings[0].status
    verdict: Verdict = {
        "status": "fail" if worst == "fail" else "warn" if worst == "warn" else "pass",
        "items": items_of(findings, result["recipe"]),
    }
    if not result["finished"]:
        verdict["status"] = "unfinished"
    return verdict


def verdict_table(verdict: Verdict) -> TextTable:
    """A next step and its line have rows of their own, so that the table stays narrow."""
    rows = [["status", "topic", "finding"]]
    for each in verdict["items"]:
        rows.append([each["status"], each["topic"], each["detail"]])
        rows += [["", "next step", each["next_step"]]] if "next_step" in each else []
        rows += [["", "recipe line", each["recipe_line"]]] if "recipe_line" in each else []
    return TextTable("Verdict", rows)


def verdict_text(verdict: Verdict) -> str:
    lines = [f"{HEADLINES[verdict['status']]}:"]
    for each in verdict["items"]:
        lines.append(f"  {each['status']:<4}  {each['topic']}: {each['detail']}")
        lines += [f"        {each['next_step']}"] if "next_step" in each else []
        lines += [f"          {each['recipe_line']}"] if "recipe_line" in each else []
    lines += [PASTING] * any("recipe_line" in each for each in verdict["items"])
    return "\n".join(map(printable, lines))
