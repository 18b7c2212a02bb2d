"""BSIMSOI's self-heating and charges, from simulated curves to a ring oscillator.

Run `python -m benchmarks.soi_ring`. It fits an NMOS and a PMOS with the built-in strategy, and
compares RTH0, and the period of a ring of inverters, with those of the true cards. It fails if
either is beyond its limit.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import islandga
from benchmarks import soi_process as process
from islandga.spice.ngspice import run_netlist
from islandga.spice.writer import format_card

RTH0_LIMIT, PERIOD_LIMIT = 0.05, 0.03
_STAGES = 7
_WIDTHS = {"n": 3e-6, "p": 6e-6}
_SECONDS, _STEP = 8e-9, 2e-12


def period(cards: str, floats: bool) -> float:
    """In seconds, over the second half of the run. `cards` defines `nch` and `pch`."""
    lines = ["ring", cards, f"vdd vdd 0 {process.SUPPLY}", ".options reltol=1e-4"]
    for k in range(_STAGES):
        for kind, rail in (("n", "0"), ("p", "vdd")):
            sizes = process.layout(_WIDTHS[kind], process.SHORTEST)
            stated = " ".join(f"{name}={value:g}" for name, value in sizes.items())
            nodes = f"x{(k + 1) % _STAGES} x{k} {rail} 0 {'' if floats else rail}"
            lines.append(f"m{kind}{k} {nodes} {kind}ch {stated}")
    control = ["set num_threads=1", f"tran {_STEP} {_SECONDS}", "wrdata ring.txt v(x0)", "quit"]
    with tempfile.TemporaryDirectory() as folder:
        netlist = [*lines, ".ic v(x0)=0", ".control", *control, ".endc", ".end", ""]
        run_netlist("\n".join(netlist), Path(folder))
        times, volts = np.loadtxt(Path(folder, "ring.txt")).T
    above = volts - process.SUPPLY / 2
    [at] = np.nonzero((above[:-1] < 0) & (above[1:] >= 0) & (times[1:] > _SECONDS / 2))
    crossings = times[at] - above[at] * np.diff(times)[at] / np.diff(above)[at]
    return float(np.diff(crossings).mean())


def fitted(kind: str, seed: int, folder: Path) -> tuple[str, float]:
    """The card's text, and the relative error of its RTH0."""
    truth, data = process.statement(kind, process.CARDS[kind]), folder / f"{kind}-data"
    data.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(seed)
    process.write_currents(truth, rng, data / "currents.csv")
    process.write_capacitances(truth, rng, data)
    fit = islandga.fit(model="bsimsoi", data=data, fix=process.KNOWN, seed=seed, out=folder / kind)
    found, true = fit.result["parameters"]["rth0"], process.CARDS[kind]["rth0"]
    print(f"{kind}: RTH0 is {found:.4f} K m/W, {100 * (found / true - 1):+.1f} % from {true:g}")
    return fit.card, found / true - 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="of the noise and of the search")
    parser.add_argument("--out", type=Path, help="a folder in which to keep the data and the runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        fits = [fitted(kind, options.seed, options.out or Path(scratch)) for kind in process.CARDS]
    true_cards = "\n".join(format_card(process.statement(*each)) for each in process.CARDS.items())
    missed = any(abs(error) > RTH0_LIMIT for _, error in fits)
    for body, floats in (("contacted", False), ("floating", True)):
        true, found = (period(each, floats) for each in (true_cards, "\n".join(dict(fits))))
        error = found / true - 1
        print(f"ring, {body}: {1e12 * found:.1f} ps, {100 * error:+.2f} % from {1e12 * true:.1f}")
        missed |= not abs(error) <= PERIOD_LIMIT
    if missed:
        raise SystemExit(f"beyond {RTH0_LIMIT:.0%} in RTH0 or {PERIOD_LIMIT:.0%} in the period")


if __name__ == "__main__":
    main()
