"""The recipe's `search:` and `stopping:` sections. docs/search.md explains each key."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_serializer

from islandga.search.operators import CROSSOVERS, MUTATIONS, REPLACEMENTS, TOPOLOGIES
from islandga.settings import (
    Count,
    Fraction,
    NonNegative,
    Number,
    Positive,
    PositiveCount,
    Settings,
    Whole,
    one_of,
)


class Crossover(Settings):
    kind: Annotated[str, one_of(CROSSOVERS, "crossover")] = "differential"
    rate: Fraction = 0.9


class Mutation(Settings):
    kind: Annotated[str, one_of(MUTATIONS, "mutation")] = "gaussian"
    rate: Fraction = 0.05


class MetaEvolution(Settings):
    enabled: bool = True
    diversity: Fraction = 0.1


class GeneticAlgorithm(Settings):
    """The settings that may differ between islands."""

    population: Whole = Field(default=32, ge=4, le=100_000)
    crossover: Crossover = Field(default_factory=Crossover)
    mutation: Mutation = Field(default_factory=Mutation)
    meta_evolution: MetaEvolution = Field(default_factory=MetaEvolution)


class Migration(Settings):
    topology: Annotated[str, one_of(TOPOLOGIES, "topology")] = "ring"
    interval: PositiveCount = 4
    count: Count = 1
    replace: Annotated[str, one_of(REPLACEMENTS, "replacement policy")] = "if_fitter"


class Annealing(Settings):
    schedule: Literal["adaptive", "compound", "off"] = "adaptive"
    lag: int = Field(default=1, ge=0, le=1)
    threshold: Number | None = None
    t0: NonNegative = 1e-4
    dt: NonNegative = 1e-6
    l: PositiveCount = 64
    s: PositiveCount = 1


class LeastSquares(Settings):
    island_steps: Count = 32
    final_steps: Count = 200
    tolerance: Fraction = 1e-4


class Restart(Settings):
    above: Number | None = None
    times: Count = 3


class Search(GeneticAlgorithm):
    islands: Whole = Field(default=4, ge=1, le=4096)
    variants: list[GeneticAlgorithm] = Field(default_factory=list)
    migration: Migration = Field(default_factory=Migration)
    annealing: Annealing = Field(default_factory=Annealing)
    least_squares: LeastSquares = Field(default_factory=LeastSquares)
    reseed_after: PositiveCount | None = None
    restart: Restart = Field(default_factory=Restart)
    precision: Literal["single", "double"] = "single"

    @field_serializer("variants")
    def _explicit_keys_only(self, variants: list[GeneticAlgorithm]) -> list[dict[str, Any]]:
        return [each.stated() for each in variants]

    def of_island(self, number: int) -> "Search":
        return (
            self.overridden(self.variants[number % len(self.variants)]) if self.variants else self
        )


class Stopping(Settings):
    generations: Count = 200
    patience: PositiveCount | None = 24
    target: Number | None = None
    agreement: Fraction | None = None


class RunStopping(Stopping):
    wall_time: Positive | None = None
