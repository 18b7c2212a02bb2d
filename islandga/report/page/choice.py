"""The section on how the parameters were chosen."""

from collections.abc import Iterator

from islandga.formatting import counted
from islandga.markup import Content, folded, table, tag
from islandga.report.page.section import Section, number
from islandga.report.page.widgets import definitions
from islandga.result_types import Result, Round

_LEAD = (
    "Each round frees the parameters that promise to lower the cost most, and that those already "
    "free cannot imitate. Those that a stage must free are always fitted."
)
_TERMS = {
    "Freed": "each with the share of the cost that its sensitivity promised to remove. One "
    "without a share was freed for its sensitivity alone, while the card was far from the data.",
    "Given up": "the others made up for these, so they are back at their starting values.",
    "Error": "the square root of the stage's cost after the round.",
}
_MOST_UNFOLDED = 30


def sections(result: Result) -> Iterator[Section]:
    if not (choice := result.get("choice")):
        return
    rounds = table(
        ["Stage", "Freed", "Given up", "Error"], map(_row, choice["rounds"]), range(3, 4)
    )
    reasons = sorted(choice["left_out"].items(), key=lambda each: len(each[1]))
    left_out = table(["Left out", "Since each"], ([_names(n), r] for r, n in reasons), range(0))
    source = result.get("strategy")
    lead = f"The strategy is {source['name']}. {_LEAD}" if source else _LEAD
    yield Section("choice", "Choice of parameters", lead, [rounds, definitions(_TERMS), left_out])


def _row(each: Round) -> list[Content]:
    freed = [
        [tag("code", name), tag("small", f"\u00a0{100 * gain:.2g}\u00a0%") if gain else "", " "]
        for name, gain in each["added"].items()
    ]
    return [each["stage"], freed, _names(each["removed"]), number(each["error"])]


def _names(names: list[str]) -> Content:
    listed = tag("code", ", ".join(names)) if names else ""
    return folded(counted(len(names), "parameter"), listed) if names[_MOST_UNFOLDED:] else listed
