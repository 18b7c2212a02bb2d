"""How long PSP takes to compile, and how fast it then is, against OpenVAF's build of it.

Run `python -m benchmarks.verilog_a`, with an ngspice that has OSDI on the PATH. The card is IHP's
typical nmos-lv, and the sizes, sweeps and method are those of benchmarks.evaluation. The direct
call is one call of the build for each point, from C, with no set-up, Jacobian or node solving.
"""

import ctypes
import os
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

from benchmarks import evaluation_ngspice as ngspice
from benchmarks.evaluation import Fit, cpu_name, cpu_seconds
from benchmarks.evaluation_cases import CELSIUS, Case
from benchmarks.osdi import CURRENTS, OsdiDevice
from benchmarks.verilog_a_files import IHP_LIBRARIES, MODELS, osdi
from islandga.kernel.isa import usable_isas
from islandga.kernel.user_models import evaluator_for, load_model
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.spice.library import read_model
from islandga.spice.osdi import has_osdi

_NGSPICE_CANDIDATES, _REPEATS = 2, 7
_NGSPICE_FLOOR = 1e-7
"""Amperes. Its abstol is 1e-4 of this, so smaller currents are checked by direct calls."""
_VARIED = """
vfbo vfbl vfbw nsubo nsubw npck lpck fol1 fol2 dphibo dphibl dphibw dphiblw cto ctl ctw cfl cfw cfbo
uo fbet1 lp1 fbet2 lp2 betw1 betw2 mueo muew themuo cso csl csw xcoro xcorl xcorw rsw1 rsbo rsgo
thesato thesatl thesatw thesatbo thesatgo axo axl alpl alpw alp1l1 alp2l1 vpo a1o a2o a3o a4o
iginvlw igovw agidlw bgidlo
"""
_HEADINGS = (
    "PSP 103.6", "Compile, s", "ngspice, ns", "Direct call, ns", "islandga, ns", "Against ngspice",
    "Against the direct call", "Current against ngspice",
)  # fmt: skip
_LOOP = """
#include <string.h>
void calls(unsigned (*eval)(void *, void *, void *, void *), void *instance, void *model,
           void *info, double *solution, const double *points, int count, int size) {
    for (int point = 0; point < count; point++) {
        memcpy(solution, points + point * size, size * sizeof *points);
        eval(0, instance, model, info);
    }
}
"""


@cache
def _psp() -> Model:
    return load_model(MODELS["psp103"])


@dataclass(frozen=True)
class PspCase(Case):
    @property
    def card(self) -> ParameterSet:
        return ParameterSet(_psp(), 1, _psp().versions[0], {**self.fixed, **self.varied})


def _cases() -> list[PspCase]:
    path = IHP_LIBRARIES / "cornerMOSlv.lib"
    library = read_model(path, kind="psp103va", name="sg13_lv_nmos", section="mos_tt")
    card = dict(library.for_instance({"l": 1e-6, "w": 1e-6}, celsius=CELSIUS)[0].parameters)
    varied = {name: card.pop(name) for name in _VARIED.split()}
    return [
        PspCase("psp103", 1.2, 0.13e-6, card | {"rint": 0.0}, varied, remark="No internal node"),
        PspCase("psp103", 1.2, 0.13e-6, card, varied, remark="With the gate resistance"),
    ]


def _direct_calls(case: Case, folder: Path) -> Callable[[], float]:
    """A function that gives the CPU time of calling the build at all of a case's points."""
    (folder / "loop.c").write_text(_LOOP)
    subprocess.run(
        ["cc", "-O2", "-shared", "-fPIC", "loop.c", "-o", "loop.so"], cwd=folder, check=True
    )
    loop, volts, calls = ctypes.CDLL(str(folder / "loop.so")).calls, case.volts, []
    for instance in case.instances:
        device = OsdiDevice(osdi(MODELS["psp103"]), 4, case.card.given, instance)
        points = []
        for point in np.column_stack([volts[terminal] for terminal in "dgsb"]):
            # The only node that may be left is the gate's, which is at the gate's voltage.
            points.append([*point, *[point[1]] * (device.size - 5), 0.0])
        device.info.flags, table = CURRENTS, np.array(points)
        arguments = (
            device.descriptor.eval,
            device.instance,
            device.model,
            ctypes.byref(device.info),
        )
        calls.append((*arguments, device.solution.ctypes, table.ctypes, *table.shape))
    return partial(cpu_seconds, lambda each: [loop(*call) for call in each], calls)


def _disagreement(fit: Fit) -> float:
    """The error against ngspice. Exits if that, or the one against a direct call, is large."""
    case, values = fit.case, fit.candidates.values[0]
    found, expected = fit.kernel_currents(values), ngspice.main_currents(case, values)
    error = float(np.max(abs(found - expected) / np.maximum(abs(expected), _NGSPICE_FLOOR)))
    card = {**case.fixed, **dict(zip(case.varied, values, strict=True))}
    device = OsdiDevice(osdi(MODELS["psp103"]), 4, card, case.instances[0])
    points = np.column_stack([case.volts[terminal] for terminal in "dgsb"])[::10]
    direct = [device.operating_point(point).currents[0] for point in points]
    if not (error < 1e-4 and np.allclose(found[0, ::10], direct, rtol=1e-6, atol=1e-15)):
        raise SystemExit(f"the kernel differs from OpenVAF's build, by {error:.1e} in ngspice")
    return error


def table_row(case: Case, folder: Path) -> list[str]:
    before = sum(os.times()[:4])
    _psp.cache_clear()
    evaluator_for(_psp()).evaluate(case.card, case.instances[0], case.volts)
    compiling = sum(os.times()[:4]) - before
    fit = Fit(case)
    error, values = _disagreement(fit), fit.candidates.values
    timers: list[Callable[[], float]] = [
        partial(ngspice.seconds_per_candidate, case, values[:_NGSPICE_CANDIDATES]),
        _direct_calls(case, folder),
        lambda: cpu_seconds(fit.costs, fit.double) / len(values),
    ]
    seconds = np.min([[timer() for timer in timers] for _ in range(_REPEATS)], axis=0)
    spice, direct, ours = seconds * 1e9 / fit.data.size
    figures = (compiling, spice, direct, ours, spice / ours, direct / ours)
    return [case.remark, *(f"{each:,.0f}" for each in figures), f"{error:.0e}"]


def main() -> None:
    if not has_osdi():
        raise SystemExit("no ngspice with OSDI is on the PATH; .ci/unpack-ngspice 46 gets one")
    print(f"{cpu_name()}, {usable_isas()[-1]}, one core. Times are per point and candidate.\n")
    print(f"| {' | '.join(_HEADINGS)} |\n|---|{'--:|' * (len(_HEADINGS) - 1)}")
    os.environ["CCACHE_DISABLE"] = "1"
    for case in _cases():
        with tempfile.TemporaryDirectory() as folder:
            os.environ["ISLANDGA_CACHE"] = folder
            print(f"| {' | '.join(table_row(case, Path(folder)))} |", flush=True)


if __name__ == "__main__":
    main()
