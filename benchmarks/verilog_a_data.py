"""Simulated measurements, from OpenVAF's builds of the models.

The true cards are invented. They move many parameters far from their defaults, among them some that
the built-in strategies never fit, and each seed scatters them further.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.osdi import OsdiDevice
from benchmarks.verilog_a_files import MODELS, osdi
from islandga.arrays import Array

NOISE, NOISE_FLOOR = 0.005, 1e-12
_SCATTER = 0.15
"""Of the logarithm of each of the true values."""

Span = tuple[float, float, float]


@dataclass(frozen=True)
class Process:
    model: Path
    given: Mapping[str, float]
    """What a process engineer knows, and a fit is told."""
    switches: Mapping[str, float]
    threshold: tuple[str, float, float]
    """The parameter that sets it, with its mean and standard deviation."""
    hidden: Mapping[str, float]
    devices: tuple[Mapping[str, float], ...]
    temperatures: tuple[float, ...]
    transfer: tuple[Span, tuple[float, ...]]
    """The gate's sweep, and the drain's voltages."""
    output: tuple[Span, tuple[float, ...]]
    least: Mapping[str, float] = field(default_factory=dict)
    """The model's limits, which the scatter must not pass."""

    def truth(self, seed: int) -> dict[str, float]:
        random, (name, mean, sigma) = np.random.default_rng([seed, 0]), self.threshold
        scattered = {
            each: max(value * random.lognormal(0, _SCATTER), self.least.get(each, -np.inf))
            for each, value in self.hidden.items()
        }
        return {**self.given, **self.switches, **scattered, name: random.normal(mean, sigma)}


def _values(text: str) -> dict[str, float]:
    return {name: float(value) for name, value in (each.split("=") for each in text.split())}


FINFET = Process(
    MODELS["bsimcmg"],
    given=_values("geomod=1 bulkmod=1 eot=0.85e-9 toxp=1.6e-9 hfin=42e-9 tfin=8e-9"),
    switches={"gidlmod": 1},
    threshold=("phig", 4.36, 0.04),
    hidden=_values(
        """nbody=4e22 qmfactor=0.6 lint=-1.5e-9 dvt0=0.12 dvt1=0.45 cit=6e-4 cdsc=0.014 cdscd=0.02
        eta0=0.25 dsub=0.6 k1rsce=0.1 u0=0.021 ua=0.7 eu=1.3 ud=0.25 ucs=1.4 up=2e-9 lpa=0.95
        rdsw=130 rdswmin=35 prwgs=0.4 lrdsw=2e-7 vsat=1.15e5 vsat1=9e4 ksativ=1.5 mexp=3.1
        deltavsat=0.55 ptwg=2.5 pclm=0.06 pdibl1=0.2 pdibl2=0.004 pvag=0.3 a2=0.03 kt1=-0.06
        ute=-0.75 utl=-4e-4 ua1=-6e-4 at=5e-4 prt=4e-4 ptwgt=1.5e-3 tss=3e-4
        agidl=3e-10 bgidl=6e8"""
    ),
    devices=tuple(
        {"l": length, "nfin": fins}
        for length, fins in (
            (16e-9, 2),
            (16e-9, 12),
            (20e-9, 4),
            (32e-9, 4),
            (80e-9, 4),
            (24e-8, 8),
        )
    ),
    temperatures=(-40.0, 27.0, 125.0),
    transfer=((-0.2, 0.8, 0.02), (0.05, 0.4, 0.8)),
    output=((0.0, 0.8, 0.02), (0.35, 0.5, 0.65, 0.8)),
    least={"mexp": 2.2},
)
GAN = Process(
    MODELS["asmhemt"],
    given=_values("tbar=19e-9 lsg=0.9e-6 ldg=2.6e-6"),
    switches={"rdsmod": 1, "shmod": 1},
    threshold=("voff", -3.1, 0.4),
    hidden=_values(
        """nfactor=1.3 cdscd=0.012 eta0=0.045 vdscale=7.5 u0=0.125 ua=1.1e-8 ub=2e-17 vsat=1.3e5
        delta=2.7 thesat=1.6 lambda=1.5e-3 gamma0i=2.6e-12 gamma1i=4.3e-12 epsilon=9.5e-11
        ns0accs=1.3e17 ns0accd=1.15e17 u0accs=0.14 u0accd=0.175 vsataccs=1.9e5 mexpaccs=2.6
        mexpaccd=1.7 k0accs=0.03 rsc=3.5e-4 rdc=4.5e-4 rth0=28 ute=-1.7 at=-0.45 kt1=0.25
        utes=-1.9 uted=-2.1 ats=-0.3 kns0=0.04 krsc=0.3 krdc=0.3"""
    ),
    devices=tuple({"l": length, "w": 2e-4} for length in (0.25e-6, 0.7e-6)),
    temperatures=(25.0, 85.0, 150.0),
    transfer=((-5.0, 1.0, 0.1), (0.1, 2.0, 10.0)),
    output=((0.0, 20.0, 0.4), (-2.0, -1.0, 0.0, 1.0)),
    least={"delta": 2.0, "thesat": 1.0},
)
SMALL = Process(
    Path(__file__).with_name("small_fet.va"),
    given={},
    switches={},
    threshold=("vt", 0.7, 0.1),
    hidden=_values(
        """gain=3e-4 slope=1.45 fade=0.4 early=1.2e7 dibl=1.5e-8 narrow=1.5e-7 rsource=9e-4
        tcvt=-1.4e-3 texp=-2.1"""
    ),
    devices=tuple(
        {"l": length, "w": width} for length, width in ((4e-7, 1e-5), (1e-6, 8e-7), (5e-6, 1e-5))
    ),
    temperatures=(27.0, 125.0),
    transfer=((0.0, 3.0, 0.05), (0.1, 3.0)),
    output=((0.0, 3.0, 0.1), (1.2, 2.0, 3.0)),
    least={"slope": 1.2},
)


def currents(process: Process, card: Mapping[str, float]) -> Array:
    """The drain current of each device, at each temperature and bias."""
    build = osdi(process.model)
    devices = (
        OsdiDevice(build, 4, card, {**instance, "temp": celsius})
        for instance, celsius in product(process.devices, process.temperatures)
    )
    biases = [[vd, vg, 0.0, 0.0] for vg, vd in _biases(process)]
    return np.array([device.operating_point(v).currents[0] for device in devices for v in biases])


def write_measurements(process: Process, seed: int, path: Path) -> None:
    true, random = currents(process, process.truth(seed)), np.random.default_rng([seed, 1])
    noisy = true * random.normal(1, NOISE, len(true)) + random.normal(0, NOISE_FLOOR, len(true))
    places = product(process.devices, process.temperatures, _biases(process))
    rows = [
        (*instance.values(), celsius, *bias, 0, 0, current)
        for (instance, celsius, bias), current in zip(places, noisy, strict=True)
    ]
    heads = ",".join([*process.devices[0], "temp", "vg", "vd", "vs", "vb", "id"])
    np.savetxt(path, rows, "%.7g", ",", header=f"# Simulated\n{heads}", comments="")


def _biases(process: Process) -> Iterator[tuple[float, float]]:
    """Vg and Vd."""
    (gate_sweep, drain_steps), (drain_sweep, gate_steps) = process.transfer, process.output
    yield from ((vg, vd) for vd in drain_steps for vg in _swept(*gate_sweep))
    yield from ((vg, vd) for vg in gate_steps for vd in _swept(*drain_sweep))


def _swept(first: float, last: float, step: float) -> list[float]:
    return [round(first + n * step, 6) for n in range(round((last - first) / step) + 1)]
