"""What was chosen and why, for result.json and the console."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from islandga.extraction.choice.record import DUPLICATE
from islandga.extraction.choice.rounds import Choices
from islandga.extraction.plan import Plan
from islandga.result_types import Choice

_MOST_NAMED = 6


def choice_of(plan: Plan, choices: Choices, fitted: Collection[str]) -> Choice | None:
    """None if no stage chooses."""
    if not any(stage.choose for stage in plan.stages):
        return None
    left_out = defaultdict(list)
    for name, reason in (plan.left_out | choices.left_out).items():
        if name not in fitted:
            left_out[reason].append(name)
    return {"rounds": choices.rounds, "left_out": dict(sorted(left_out.items()))}


def choice_lines(choice: Choice, fitted: Collection[str]) -> Iterator[str]:
    yield f"fitted: {', '.join(fitted) or 'nothing'}"
    by_kind: dict[str, list[str]] = defaultdict(list)
    for reason, names in choice["left_out"].items():
        if twin := reason.partition(f"{DUPLICATE} ")[2]:
            by_kind[f"{DUPLICATE} another"] += [f"{name} (from {twin})" for name in names]
        else:
            by_kind[reason] = names
    for reason, names in by_kind.items():
        more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        yield f"left out, since it {reason}: {', '.join(names[:_MOST_NAMED])}{more}"
