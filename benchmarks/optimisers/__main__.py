"""Prints a table for each model. Every run gets the same CPU time, on one core."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from itertools import product

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.optimisers.clock import TimedCost, TimeIsUp
from benchmarks.optimisers.contenders import OPTIMISERS, OURS, PEERS
from benchmarks.problems import first_stage, recipes
from islandga.extraction.problem.problem import Problem
from islandga.parallel.pool import WorkerPool

POINTS = {"bsim3": 500, "bsim4": 500, "bsimsoi": 1500}
"""A fit's first stage takes 1,500. The measured sets get fewer, to keep the runs short."""
SECONDS = {"bsim3": 15.0, "bsim4": 15.0, "bsimsoi": 3.0}
CLOSE = 0.01

Trace = list[tuple[float, float]]
"""The time and the cost of each new best."""


@cache
def problem(model: str, points: int) -> Problem:
    return first_stage(recipes()[model], points)


def trace(model: str, points: int, optimiser: str, seed: int) -> Trace:
    """The last cost is in double precision, whatever the optimiser used."""
    own = problem(model, points)
    fast = own.fast_cost
    for cost in filter(None, (fast, fast.subsampled)):
        cost.costs(own.start[None], WorkerPool(1))  # Packing the points is not timed.
    with threadpool_limits(1), suppress(TimeIsUp):
        clock = TimedCost(own.cost, SECONDS[model])
        OPTIMISERS[optimiser](clock, clock.on(fast), own.start, seed)
    *earlier, (last_time, _, point) = clock.record
    final = float(own.cost.costs(point[None], WorkerPool(1))[0])
    return [*((time, cost) for time, cost, _ in earlier), (last_time, final)]


def table(model: str, points: int, traces: dict[str, list[Trace]]) -> str:
    best = min(each[-1][1] for own in traces.values() for each in own)
    lines = [
        f"{model}: {len(problem(model, points).unknowns)} parameters, at most {points} points, "
        f"{SECONDS[model]:g} s a run, best cost known {best:.5g}",
        "",
        "| Optimiser | Median cost / best | Worst / best | Seeds within 1 % | Median time to 1 % |",
        "|---|--:|--:|--:|--:|",
    ]
    for name, own in traces.items():
        finals = np.array([each[-1][1] for each in own]) / best
        times = [
            next((t for t, cost in each if cost <= best * (1 + CLOSE)), np.inf) for each in own
        ]
        median = float(np.median(times))
        reached = f"{median:.3g} s" if np.isfinite(median) else "not reached"
        close = f"{(finals <= 1 + CLOSE).sum()} of {len(own)}"
        lines.append(
            f"| {name} | {np.median(finals):.3f} | {finals.max():.3f} | {close} | {reached} |"
        )
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(SECONDS))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--processes", type=int, default=1, help="runs at a time")
    parser.add_argument("--points", type=int, help="subsample every problem to this many")
    parser.add_argument("--peers", action="store_true", help="without the variants of ours")
    options = parser.parse_args()
    names = [OURS, *PEERS] if options.peers else list(OPTIMISERS)
    with ProcessPoolExecutor(options.processes) as pool:
        for model in options.models:
            points = options.points or POINTS[model]
            # Seed by seed, so that a change in the machine's speed affects all equally.
            runs = {
                (name, seed): pool.submit(trace, model, points, name, seed)
                for seed, name in product(range(options.seeds), names)
            }
            traces = {n: [runs[n, s].result() for s in range(options.seeds)] for n in names}
            print(table(model, points, traces), flush=True)


if __name__ == "__main__":
    main()
