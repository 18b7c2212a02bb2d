"""Repeats the published experiments, and prints their tables in Markdown."""

import argparse
import time

from threadpoolctl import threadpool_limits

from benchmarks.papers import all_at_once, compound, five_stage

EXPERIMENTS = {
    "five-stage": five_stage.extraction,
    "study": five_stage.study,
    "compound": compound.experiment,
    "voltage": all_at_once.voltage_error,
    "finish": all_at_once.least_squares_finish,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.papers", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=EXPERIMENTS, default=list(EXPERIMENTS))
    for name in parser.parse_args().only:
        began = time.process_time()
        print(f"## {name}\n", flush=True)
        with threadpool_limits(1):
            for table in EXPERIMENTS[name]():
                print(f"{table}\n", flush=True)
        print(f"{time.process_time() - began:.0f} s of CPU, without ngspice's\n", flush=True)


if __name__ == "__main__":
    main()
