"""A library's sections, measured in ngspice."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import islandga
from islandga.cards.text import spice_text
from islandga.models.built_in import MODELS
from islandga.models.parameter_set import ParameterSet
from tests.support.fits import TRUTH
from tests.support.library_decks import SPREAD, VDD, figures, mosfet, printed, ring_period

pytestmark = pytest.mark.usefixtures("ngspice")

SIZES = [(each["w"], each["l"], 1) for each in SPREAD]
LIMITS = np.array([(each["vth"], each["idsat"]) for each in SPREAD])
STORED_RUN = Path(__file__).parents[1] / "formats" / "v1"


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    pmos = TRUTH.read_text().replace("nmos", "pmos").replace("vth0=0.52", "vth0=-0.7")
    (folder / "p.lib").write_text(pmos.replace("u0=0.041", "u0=150"))
    (folder / "d.lib").write_text(".model d d is=1e-15 rs=5 cjo=1p\n")
    (folder / "q.lib").write_text(".model q pnp is=1e-17 bf=50 ise=1e-15 rb=10\n")
    (folder / "h.lib").write_text(".model h npn level=9 is=1e-17 ibei=1e-19 re=5 rth=500\n")
    devices = {
        "hbt": {"card": folder / "h.lib", "variation": {"gain": 0.2, "current": 0.1}},
        "nch": mosfet(mismatch={"avt": "8m", "abeta": 0.01}, diffusion="1u"),
        "pch": mosfet(folder / "p.lib"),
        "dio": {"card": folder / "d.lib", "variation": {"current": 0.3}},
        "qpnp": {"card": folder / "q.lib", "variation": {"gain": 0.2}},
        "rpoly": {
            "resistor": {"sheet": 300, "end": "50u", "dw": "-0.1u", "tc1": 1e-3},
            "variation": {"resistance": 0.2},
            "mismatch": {"avalue": 0.02},
        },
        "cmim": {
            "capacitor": {"area": "1m", "perimeter": "50p"},
            "variation": {"capacitance": 0.1},
        },
    }
    return islandga.library({"devices": devices, "process": {"oxide": 0.03}}, out=folder / "out")


def statuses(library, name):
    return {each["topic"]: each["status"] for each in library.verdicts[name]["items"]}


@pytest.mark.parametrize(
    ("name", "sign", "fast", "slow"),
    [("nch", 1, ("ff", "fs"), ("ss", "sf")), ("pch", -1, ("ff", "sf"), ("ss", "fs"))],
)
def test_corners_meet_their_limits(library, name, sign, fast, slow):
    [typical] = figures(library, "tt", name, SIZES, sign)
    for section, speed in (dict.fromkeys(fast, 1) | dict.fromkeys(slow, -1)).items():
        [found] = figures(library, section, name, SIZES, sign)
        assert typical[:, 0] - found[:, 0] == pytest.approx(speed * LIMITS[:, 0], abs=5e-4)
        assert found[:, 1] / typical[:, 1] - 1 == pytest.approx(speed * LIMITS[:, 1], abs=1e-3)
    assert {statuses(library, name)[each] for each in ("Order", "Checks", "ngspice")} == {"pass"}


def test_the_typical_section_is_the_card(library):
    [found] = figures(library, "tt", "nch", [(3e-6, 0.7e-6, 2)])
    card = islandga.read_card(TRUTH).simulate(w=3e-6, l=0.7e-6, m=2, vg=VDD, vd=VDD)
    assert found[0, 1] == pytest.approx(card["id"], rel=1e-4)


def test_the_shift_is_smooth_between_the_sizes_and_bounded_beyond_them(library):
    sizes = [(10e-6, length, 1) for length in np.geomspace(0.35e-6, 50e-6, 30)]
    [slow], [typical] = (figures(library, each, "nch", sizes, temp=85) for each in ("ss", "tt"))
    shifts = slow[:, 0] - typical[:, 0]
    assert 0.035 < shifts.min() < shifts.max() < 0.075
    assert np.abs(np.diff(shifts)).max() < 0.01
    assert (slow[:, 1] < typical[:, 1]).all()


def test_corners_order_a_ring_oscillator(library):
    periods = {each: ring_period(library, each, 0.35e-6) for each in ("ff", "fs", "tt", "sf", "ss")}
    middle = [periods[each] for each in ("fs", "tt", "sf")]
    assert 1.05 * periods["ff"] < min(middle) < max(middle) < periods["ss"] / 1.05


def capacitances(library, section, devices):
    """At the node that each device's line calls {}."""
    lines = [f"x{n} " + each.format(f"n{n}") for n, (each, _) in enumerate(devices)]
    lines += [f"v{n} n{n} 0 dc {volts} ac 1" for n, (_, volts) in enumerate(devices)]
    prints = [f"let c=-imag(i(v{n}))/(2*pi*1e3)\nprint c" for n in range(len(devices))]
    return printed(library, section, lines, ["ac lin 1 1k 1k", *prints])


def test_both_types_share_the_oxide_and_capacitances_follow(library):
    devices = [
        ("0 {} 0 0 nch w=50u l=50u", VDD),
        ("0 {} 0 0 pch w=50u l=50u", -VDD),
        ("{} 0 cmim w=10u l=20u m=2", 0),
    ]
    typical = capacitances(library, "tt", devices)
    assert typical[2] == pytest.approx(2 * (1e-3 * 200e-12 + 50e-12 * 60e-6), rel=1e-5, abs=0)
    fast, mixed = (capacitances(library, each, devices) / typical for each in ("ff", "fs"))
    assert fast == pytest.approx([1.03, 1.03, 0.9], abs=3e-3)
    assert mixed == pytest.approx([1, 1, 1], abs=3e-3)


def test_junctions_have_default_areas_that_fingers_share(library):
    lines = ("", "ad=10p pd=22u", "ad=1f pd=10u", "nf=5", "nf=5 ad=6p pd=18u")
    devices = [("{} 0 0 0 nch w=10u l=1u " + each, 0) for each in lines]
    default, stated, bare, fingers, fingers_stated = 1e15 * capacitances(library, "tt", devices)
    assert default == pytest.approx(stated)
    assert fingers == pytest.approx(fingers_stated)
    assert bare + 3 < fingers < default


def test_other_devices_move_by_their_variation(library):
    lines = ["v1 a 0 0.5", "x1 a 0 dio area=2", "v2 b 0 -0.7", "v3 c 0 -1", "x2 c b 0 0 qpnp"]
    lines += ["v4 r 0 1", "x3 r 0 rpoly w=1.1u l=10u m=2", ".temp 127"]
    commands = ["op", *(f"print i(v{n})" for n in range(1, 5))]
    typical, slow, mixed = (printed(library, each, lines, commands) for each in ("tt", "ss", "sf"))
    assert -typical[3] == pytest.approx(2 / (3100 * 1.1), rel=1e-5)
    assert slow / typical == pytest.approx([0.7, 1 / 0.8, 1, 1 / 1.2], rel=0.01)
    assert mixed == pytest.approx(typical)
    assert {statuses(library, each)["ngspice"] for each in library.verdicts} == {"pass"}


def test_a_vbic_transistor_moves_and_heats_itself(library):
    lines = ["v1 c 0 1", "v2 b 0 0.7", "x1 c b 0 0 hbt", "v3 b2 0 0.85", "v4 c2 0 2"]
    lines += ["x2 c2 b2 0 0 hbt"]
    commands = ["op", "print i(v1)", "print i(v2)", "print i(v4)", "print v(x2.thermal)"]
    typical, slow = (printed(library, each, lines, commands) for each in ("tt", "ss"))
    assert (slow / typical)[:2] == pytest.approx([0.9, 0.9 / 0.8], rel=0.01)
    assert typical[3] == pytest.approx(-500 * 2 * typical[2], rel=0.02)


@pytest.mark.parametrize("m", [1, 4])
def test_mismatch_follows_pelgroms_law(library, m):
    lines = [f"i{n} 0 d{n} {m}e-7\nx{n} d{n} d{n} 0 0 nch w=2u l=2u m={m}" for n in range(400)]
    lines += [f"ir{n} 0 r{n} 1m\nxr{n} r{n} 0 rpoly w=2u l=2u m={m}" for n in range(400)]
    prints = [f"print v({node}{n})" for node in "dr" for n in range(400)]
    gates, drops = printed(library, "tt_mm", [*lines, ".options seed=1"], ["op", *prints]).reshape(
        2, -1
    )
    for_a_pair = np.sqrt(2 * 4 * m)
    assert gates.std() * for_a_pair == pytest.approx(8e-3, rel=0.15)
    assert drops.std() / drops.mean() * for_a_pair == pytest.approx(0.02, rel=0.15)


def run_with_dies(folder, deviations, sizes):
    """A stored run, with the statistics of these dies."""
    shutil.copytree(STORED_RUN, folder)
    sigmas, matrix = 3 * deviations.std(axis=0, ddof=1), np.corrcoef(deviations.T)
    spread = [
        {"w": w, "l": l, "vth": sigmas[2 * n], "idsat": sigmas[2 * n + 1]}
        | {"vth_interval": [0.0, 1.0], "idsat_interval": [0.0, 1.0]}
        | {"correlation": matrix[2 * n, 2 * n + 1]}
        for n, (w, l, _) in enumerate(sizes)
    ]
    dies = [{"name": f"die {n}", "deviations": each.tolist()} for n, each in enumerate(deviations)]
    result = json.loads((folder / "result.json").read_text())
    result["statistics"] = {"dies": len(dies), "vdd": VDD, "spread": spread, "mismatch": None} | {
        "correlations": matrix.tolist(),
        "die_values": dies,
    }
    (folder / "result.json").write_text(json.dumps(result))
    return {"card": folder, "mismatch": {"avt": 0, "abeta": 0}}


def test_monte_carlo_has_the_spread_and_the_correlations_of_the_dies(tmp_path):
    a, b, c, d = np.random.default_rng(0).normal(size=(4, 200))
    first = np.c_[0.02 * a + 0.01 * c, -0.03 * a + 0.03 * b, 0.012 * a, -0.01 * a + 0.02 * d]
    second = np.c_[-0.015 * a + 0.01 * d, 0.02 * a + 0.02 * b]
    sizes = [(10e-6, 1e-6, 1), (10e-6, 10e-6, 1)]
    devices = {
        "one": run_with_dies(tmp_path / "one", first, sizes),
        "two": run_with_dies(tmp_path / "two", second, sizes[:1]),
    }
    pmos = tmp_path / "two/model.lib"
    pmos.write_text(pmos.read_text().replace("nmos", "pmos").replace(" vth0=", " vth0=-"))
    library = islandga.library({"devices": devices}, out=tmp_path / "out")
    assert '"one and two"' in (tmp_path / "out/report.html").read_text()
    # The same seed gives both devices the same runs.
    runs = [
        figures(library, "mc", *each, runs=200) for each in (("one", sizes), ("two", sizes[:1], -1))
    ]
    found = np.concatenate(runs, axis=1)
    found[..., 1] /= found[..., 1].mean(axis=0)
    found, dies = found.reshape(200, -1), np.c_[first, second]
    assert found.std(axis=0) == pytest.approx(dies.std(axis=0), rel=0.15)
    assert np.corrcoef(found.T) == pytest.approx(np.corrcoef(dies.T), abs=0.17)


@pytest.mark.parametrize("name", ["bsim4", "bsimsoi"])
def test_other_models_have_corners(tmp_path, name):
    model = MODELS[name]
    values = {**model.examples[0].card, "vth0": 0.4}
    (tmp_path / "n.lib").write_text(
        spice_text([ParameterSet(model, 1, model.versions[0], values)], "n", [])
    )
    library = islandga.library(
        {"devices": {"n": mosfet(tmp_path / "n.lib", vdd=1.2)}}, out=tmp_path
    )
    assert statuses(library, "n")["ngspice"] == statuses(library, "n")["Order"] == "pass"


def test_a_binned_card_holds_its_shortest_device_in_the_fast_corner(tmp_path):
    card = islandga.read_card(TRUTH).sets.first
    edges = ((0.35e-6, 1e-6), (1e-6, 10e-6))
    bins = [card.updated({"lmin": a, "lmax": b, "wmin": 1e-6, "wmax": 1e-5}) for a, b in edges]
    (tmp_path / "n.lib").write_text(spice_text(bins, "n", []))
    recipe = {"devices": {"n": mosfet(tmp_path / "n.lib")}, "process": {"length": "15n"}}
    library = islandga.library(recipe, out=tmp_path)
    [fast], [typical] = (figures(library, each, "n", SIZES) for each in ("ff", "tt"))
    assert fast[:, 1] / typical[:, 1] - 1 == pytest.approx(LIMITS[:, 1], abs=1e-3)
