"""The rounds of a stage with `choose`: free the best candidates, fit, and look again."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf

from islandga.extraction.choice import record
from islandga.extraction.choice.jumps import STUCK_DAMPING, at_a_jump
from islandga.extraction.choice.record import Addition, Screening
from islandga.extraction.choice.scales import find_scales, given_scale
from islandga.extraction.choice.screening import LEAST_GAIN, Screen
from islandga.extraction.problem.problem import Problem
from islandga.extraction.search_runner import SearchRunner
from islandga.recipe.keys import Stage
from islandga.result_types import Round
from islandga.search.objective import error_of
from islandga.settings import merged

MOST_ROUNDS = 24
MOST_FREE = 120
_FEWEST_PER_ROUND, _MOST_PER_ROUND = 8, 16
_WORTH_ANOTHER = 0.01
"""The share of the cost that a round must remove, or it counts as stalled."""
_MOST_STALLED = 2
_GLOBAL_POINTS = 600
_LOCAL = {"method": "local", "search": {"least_squares": {"tolerance": 1e-3, "final_steps": 60}}}


@dataclass
class Choices:
    """What the stages of one pass have chosen so far."""

    chosen: dict[str, None] = field(default_factory=dict)
    """Everything that a stage has freed."""
    rounds: list[Round] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)


@dataclass
class Rounds:
    problem: Problem
    """As it stands: its stage frees what has been chosen, and its plan has their bounds."""
    runner: SearchRunner
    choices: Choices
    key: str
    title: str
    _cost: float | None = None
    """None until something has been fitted."""
    _looks: int = 0

    def last_problem(self) -> Problem:
        """Run the rounds. The problem's own search then finishes the stage."""
        stage = self.problem.stage
        inherited = [name for name in stage.choose if name in self.choices.chosen]
        if (bounded := self._first_bounds()) or inherited:
            self.problem = self._with(self.problem, bounded, inherited)
        if not stage.choose:
            return self.problem
        fixed = set(self.problem.stage.free)
        if fixed:
            self.problem, self._cost = self._fitted(self.problem, "start")
        self._add_and_remove(fixed)
        last = self.problem.stage.model_copy(update={"method": "local"})
        return replace(self.problem, stage=last)

    def _add_and_remove(self, kept: set[str]) -> None:
        stalled, failed = 0, dict[str, str]()
        for number in range(1, MOST_ROUNDS + 1):
            free = self.problem.stage.free
            candidates = [n for n in self.problem.stage.choose if n not in (*free, *failed)]
            most = min(
                max(len(free) // 2, _FEWEST_PER_ROUND), _MOST_PER_ROUND, MOST_FREE - len(free)
            )
            is_last = stalled >= _MOST_STALLED or number == MOST_ROUNDS
            screening = self._screened(candidates, 0 if is_last else most, set(free) - kept)
            self.choices.left_out |= screening.left_out | failed
            if not screening.added or is_last:
                break
            before = self._cost
            if not self._add(screening.added, number):
                failed |= {each.name: record.NO_GAIN for each in screening.added}
            if before is not None and self._cost and self._cost > (1 - _WORTH_ANOTHER) * before:
                stalled += 1
        self._remove(screening.redundant)

    def _add(self, added: list[Addition], number: int) -> bool:
        names = ", ".join(each.name for each in added)
        self.runner.log.info(f"{self.title}, round {number}: frees {names}")
        problem, cost = self._fitted(self._with(self.problem, added), f"round {number}")
        if self._cost is not None and cost > (1 - LEAST_GAIN) * self._cost:
            self.runner.log.info(f"{self.title}, round {number}: gains too little, and is undone")
            return False
        self._accept(problem, cost, added, [])
        return True

    def _remove(self, names: list[str]) -> None:
        """The fit without them decides. If it is worse, the less needed half is tried."""
        stage, card, start = self.problem.stage, self.problem.card, self.problem.context.start
        while names and len(names) < len(stage.free) and self._cost is not None:
            tied = self.problem.context.plan.tied
            entries = [each for name in names for each in (name, *tied.get(name, ()))]
            stated = {name: start.given[name] for name in entries if name in start.given}
            fewer = _freeing(stage, [name for name in stage.free if name not in names])
            trial = replace(self.problem, stage=fewer, card=card.without(entries).updated(stated))
            if self._cost_at(trial) < inf:
                problem, cost = self._fitted(trial, f"without {len(names)}")
                if cost < (1 + LEAST_GAIN * len(names)) * self._cost:
                    self.runner.log.info(f"{self.title}: does as well without {', '.join(names)}")
                    self.choices.left_out |= dict.fromkeys(names, record.NO_GAIN)
                    self._accept(problem, cost, [], names)
                    return
            names = names[: len(names) // 2]

    def _accept(
        self, problem: Problem, cost: float, added: list[Addition], removed: list[str]
    ) -> None:
        self.problem, self._cost = problem, cost
        self.choices.rounds.append(
            {
                "stage": problem.stage.name or "",
                "added": {each.name: each.gain for each in added},
                "removed": removed,
                "error": error_of(cost),
            }
        )

    def _cost_at(self, problem: Problem) -> float:
        return float(problem.cost.costs(problem.start[None], self.runner.supervisor.pool)[0])

    def _fitted(self, problem: Problem, step: str) -> tuple[Problem, float]:
        """The first search is of the stage's kind. All others are local, and stop sooner."""
        stage, key = problem.stage, f"{self.key}, {step}"
        local = Stage.model_validate(merged(stage.model_dump(mode="json"), _LOCAL))
        if self._cost is None and stage.method == "global":
            few = stage.model_copy(update={"points": min(stage.points or inf, _GLOBAL_POINTS)})
            card = self.runner.card(
                f"{key}, global", f"{self.title}, global search", replace(problem, stage=few)
            )
            problem = replace(problem, card=card)
        title, pool = f"{self.title}, {step}", self.runner.supervisor.pool
        card = self.runner.card(key, title, replace(problem, stage=local))
        progress = self.runner.known[key].progress
        solved, cost = replace(problem, stage=local).solved(card, progress.point), progress.cost
        if progress.refinement and progress.refinement.damping > STUCK_DAMPING:
            held = at_a_jump(solved, pool)
            if held and (others := [name for name in local.free if name not in held]):
                rest = replace(solved, stage=_freeing(local, others))
                holding = f", holding {' '.join(held)}"
                solved = replace(
                    solved, card=self.runner.card(key + holding, title + holding, rest)
                )
                cost = self._cost_at(solved)
        return replace(solved, stage=stage), cost

    def _screened(self, candidates: Sequence[str], most: int, removable: set[str]) -> Screening:
        self._looks += 1
        screen = Screen(self.problem, self.runner.supervisor.pool)
        is_far = self._cost is None and self.problem.stage.method == "global"

        def look(digest: str) -> Screening:
            if is_far and (found := screen.by_sensitivity(digest, candidates, most)).added:
                return found
            return screen.by_gain(digest, candidates, most, removable)

        return self.runner.screening(
            f"{self.key}, look {self._looks}", self.title, self.problem, look
        )

    def _first_bounds(self) -> list[Addition]:
        """For the parameters that the stage must free, and that have none yet."""
        problem, values = self.problem, self.problem.card.values()
        unbounded = problem.context.plan.unbounded
        names = [n for n in problem.stage.free if n in unbounded and n not in self.choices.chosen]

        def look(digest: str) -> Screening:
            scales, lacking = find_scales(problem, names, self.runner.supervisor.pool)
            table = problem.card.model.parameters
            scales |= {n: given_scale(table.describe(n), float(values[n])) for n in lacking}
            return Screening(
                digest, [Addition(n, scales[n].nearby, scales[n].bounds) for n in names]
            )

        return (
            self.runner.screening(f"{self.key}, bounds", self.title, problem, look).added
            if names
            else []
        )

    @staticmethod
    def _with(problem: Problem, added: list[Addition], also: Sequence[str] = ()) -> Problem:
        plan, stage = problem.context.plan, problem.stage
        plan = replace(
            plan,
            ranges=plan.ranges | {each.name: each.bounds.likely for each in added},
            limits=plan.limits | {e.name: e.bounds.limits for e in added if e.bounds.limits},
        )
        starts = {
            n: each.start for each in added for n in (each.name, *plan.tied.get(each.name, ()))
        }
        free = list(dict.fromkeys([*stage.free, *also, *(each.name for each in added)]))
        return replace(
            problem,
            context=replace(problem.context, plan=plan),
            stage=stage.model_copy(update={"free": free}),
            card=problem.card.updated(starts),
        )


def _freeing(stage: Stage, names: list[str]) -> Stage:
    sized = {name: axes for name, axes in stage.size_terms.items() if name in names}
    return stage.model_copy(update={"free": names, "size_terms": sized})
