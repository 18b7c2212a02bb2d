"""Fits to simulated discrete MOSFETs of very different ratings, whose true cards are known.

The data are this script's own: a card's currents and capacitances, with noise and a compliance.
"""

import argparse
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import islandga
from islandga.arrays import Array

_NOISE = 0.003


class Part(NamedTuple):
    card: str
    gate: float
    drain: float
    """These two are the highest voltages of the I-V curves."""
    amperes: float
    """The instrument's compliance."""
    floor: float
    """Its noise."""


_HOT = "tcvth=4m mu=-1.8 texp0=2.2 tksubthres1=2m"
PARTS = {
    "signal-n": Part(
        "vdmos nchan vto=1.5 kp=0.4 ksubthres=0.11 mtriode=1.3 lambda=0.01 rd=1.2 rs=0.4 is=2p "
        f"n=1.1 rb=0.3 bv=68 ibv=10u nbv=5 cgs=22p cgdmax=25p cgdmin=2p a=0.7 cjo=18p {_HOT}",
        5, 5, 0.5, 1e-11,
    ),
    "trench-p": Part(
        "vdmos pchan vto=-0.75 kp=180 ksubthres=0.085 mtriode=0.7 lambda=0.03 rd=3m rs=2m is=80p "
        f"n=1.05 rb=4m bv=23 ibv=250u nbv=3 cgs=4n cgdmax=3n cgdmin=400p a=0.9 cjo=1.2n {_HOT}",
        4.5, 3, 150, 1e-7,
    ),
    "planar-p": Part(
        "vdmos pchan vto=-3.8 kp=7 ksubthres=0.3 mtriode=0.4 lambda=3m theta=0.05 rd=0.2 rs=40m "
        f"is=1n n=1.5 rb=40m bv=220 ibv=250u nbv=20 cgs=1.1n cgdmax=2n cgdmin=40p cjo=1.4n {_HOT}",
        12, 40, 60, 1e-6,
    ),
    "high-voltage-n": Part(
        "vdmos nchan vto=4.2 kp=3 ksubthres=0.22 mtriode=0.8 lambda=1m rd=1.4 rs=60m rq=2.5 vq=40 "
        f"is=30p n=1.25 rb=30m bv=660 ibv=1m nbv=40 cgs=600p cgdmax=900p cgdmin=6p cjo=700p {_HOT}",
        10, 50, 30, 1e-8,
    ),
    "module-n": Part(
        "vdmos nchan vto=3.4 kp=45 ksubthres=0.5 mtriode=0.9 lambda=0.02 rd=1.5m rs=0.4m is=1e-16 "
        f"n=3 eg=3.2 rb=3m cgs=30n cgdmax=12n cgdmin=90p a=0.4 cjo=20n vj=2.2 {_HOT}",
        18, 10, 1500, 1e-5,
    ),
    "depletion-n": Part(
        "vdmos nchan vto=-2.1 kp=0.02 ksubthres=0.14 mtriode=1.1 lambda=2m rd=250 rs=15 "
        f"cgs=8p cgdmax=6p cgdmin=0.6p cjo=5p {_HOT}",
        1, 25, 0.1, 1e-10,
    ),
    "level-1-p": Part(
        "pmos level=1 vto=-1.7 kp=0.6m lambda=0.04 rd=60 rs=25 cgso=30n cgdo=12n cbd=5p mj=0.4",
        10, 10, 0.1, 1e-10,
    ),
}  # fmt: skip


def write_part(
    name: str, folder: Path, temperatures: tuple[float, ...] = (25, 125), seed: int = 0
) -> islandga.ModelCard:
    """Write the true card to `folder`, and its curves to `folder`/data."""
    part, rng = PARTS[name], np.random.default_rng(seed)
    (folder / "data").mkdir(parents=True)
    (folder / "truth.lib").write_text(f"* Made up\n.model truth {part.card} tnom=25\n")
    card = islandga.read_card(folder / "truth.lib")
    sign = 1 if card.type == "nmos" else -1
    threshold = sign * card["vto"]

    def currents(sweep: str, temp: float, gates: Array, drains: Array) -> None:
        found = card.simulate(vgs=sign * gates, vds=sign * drains, temp=temp).to_frame("id")
        found["id"] *= 1 + _NOISE * rng.normal(size=len(found))
        found["id"] += part.floor * rng.normal(size=len(found))
        found["id"] = found["id"].clip(-part.amperes, part.amperes)
        found.assign(device=name).to_csv(folder / "data" / f"{sweep}_{temp:g}.csv", index=False)

    zero, steps = np.zeros(1), np.linspace(threshold + 0.3, part.gate, 6)[:, None]
    for temp in temperatures:
        gates = np.linspace(min(0, threshold - 2), part.gate, 81)
        currents("transfer", temp, gates, np.array([[0.02], [0.5]]) * part.drain)
        currents("output", temp, steps, np.linspace(0, part.drain, 41))
        if "rb" in card:
            currents("diode", temp, zero, np.linspace(-1.2 * card["n"], 0, 41))
    if "bv" in card:
        currents("breakdown", temperatures[0], zero, np.linspace(0, 1.002 * card["bv"], 301))
    drains = sign * np.geomspace(0.1, 5 * part.drain, 30)
    gate = sign * min(0, threshold - 3)
    found = card.simulate(vgs=gate, vds=drains, temp=temperatures[0])
    table = pd.DataFrame({"Ciss": found["cgg"], "Coss": found["cdd"], "Crss": found["cgd"]})
    table *= 1 + _NOISE * rng.normal(size=table.shape)
    table = table.assign(Vds=drains, Vgs=gate, temp=temperatures[0], device=name)
    table.to_csv(folder / "data" / "capacitances.csv", index=False)
    return card


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder for the runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name, seed in ((n, s) for n in options.parts for s in range(options.seeds)):
            folder = (options.keep or Path(scratch)) / f"{name}-{seed}"
            truth, started = write_part(name, folder, seed=seed), time.process_time()
            fit = islandga.fit(
                model=truth.model, data=folder / "data", seed=seed, out=folder / "out"
            )
            result, card = fit.result, fit.result["parameters"]
            farads = next(each for each in result["errors"] if each["quantity"] == "c")
            print(
                f"{name}, seed {seed}: {result['linear']:.2f} % / {result['log']:.3f}, "
                f"C {farads['relative']:.2f} %, vto {1e3 * (card['vto'] - truth['vto']):+.0f} mV, "
                f"kp {100 * (card['kp'] / truth['kp'] - 1):+.1f} %, {result['verdict']['status']}, "
                f"{time.process_time() - started:.0f} s of CPU",
                flush=True,
            )


if __name__ == "__main__":
    main()
