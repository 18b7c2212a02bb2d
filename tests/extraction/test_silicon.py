"""The built-in strategies on public measurements, scored in ngspice."""

import re

import numpy as np
import pytest

import islandga
from benchmarks import accuracy
from islandga.spice.library import read_model
from islandga.spice.ngspice import run_netlist

pytestmark = pytest.mark.usefixtures("ngspice", "shared_data")

SIGN_OFF = {
    "aligned": 3,
    "aligned_log": 0.05,
    "gds": 12,
    "gds90": 40,
    "wide": 5,
    "long": 8,
    "cgg": 1.35,
}


def run(name, folder):
    case = accuracy.CASES[name]
    result = accuracy.fit(case, 0, folder, launcher=[])
    statuses = {item["topic"]: item["status"] for item in result["verdict"]["items"]}
    assert statuses["ngspice"] == "pass"
    return case, result, statuses


def assert_signed_off(name, result, folder):
    case = accuracy.CASES[name]
    files = case.scored[accuracy.SIGNED_OFF[name]]
    found = accuracy.score(case, files, folder / "model.lib", "signoff")
    assert {key: found[key] for key, most in SIGN_OFF.items() if not found[key] <= most} == {}
    assert found["cgg"] >= 0.7
    assert len(accuracy.on_bounds(result)) <= 5


def test_a_card_from_a_whole_folder_can_be_signed_off(tmp_path):
    _, result, statuses = run("sky130-pfet-lvt", tmp_path)
    assert statuses["Checks"] == "pass"
    assert_signed_off("sky130-pfet-lvt", result, tmp_path)


@pytest.mark.parametrize(
    ("name", "linear", "log"),
    [
        ("nmos-hv", 6.5, 0.115),
        ("pmos-hv", 3.5, 0.06),
        ("nmos-lv", 6.0, 0.085),
        ("sky130", 9.0, 0.11),
        ("soi", 0.6, 0.005),
    ],
)
def test_a_mosfet_meets_its_target(shared_data, tmp_path, name, linear, log):
    case, result, statuses = run(name, tmp_path)
    found = accuracy.score(case, case.scored[""], tmp_path / "model.lib")
    assert found["linear"] <= linear
    assert found["log"] <= log
    assert statuses["Checks"] == "pass"
    # The accuracy benchmark signs off the others, whose margins are within a search's scatter.
    if name in ("pmos-hv", "sky130"):
        assert_signed_off(name, result, tmp_path)
    if name != "sky130":
        own = islandga.evaluate(tmp_path / "model.lib", shared_data / case.scored[""])
        assert (own["linear"], own["log"]) == pytest.approx(
            (found["linear"], found["log"]), rel=0.01
        )
    if name == "nmos-lv":
        assert statuses["Median device"] == "pass"
    if name == "soi":
        truth = read_model(shared_data / "soi-simulated/truth.lib").cards[0].parameters
        for each in ("vth0", "k1", "u0", "vsat", "rdsw", "lint", "wint"):
            assert result["parameters"][each] == pytest.approx(truth[each], rel=0.02)


@pytest.mark.parametrize("name", ["diode-n-edge", "diode-p-area", "diode-ihp-perim", "pnp", "npn"])
def test_a_junction_device_is_within_five_percent(tmp_path, name):
    case, _, _ = run(name, tmp_path)
    errors = dict(accuracy.relative_errors(tmp_path, case.per_file_from))
    assert max(errors.values()) <= 5, errors


def test_the_hbt_is_within_five_percent_and_heats_and_reverses(shared_data, tmp_path):
    brief = {"stopping": {"generations": 4}, "search": {"islands": 1}}
    fit = islandga.fit(model="vbic", data=shared_data / "ihp-sg13g2/hbt", out=tmp_path, **brief)
    errors = dict(accuracy.relative_errors(tmp_path, 1e-8, base_up_to=1.3))
    assert max(errors[f"{name} of all voltage-driven curves"] for name in ("ic", "ib")) <= 5, errors
    assert fit.result["verification"]["status"] == "pass"
    # As measured: at 60 uA, Vbe falls by 25 mV; at 0.8 V, Ib reverses at Vce = 1.68 V.
    card = islandga.read_card(tmp_path)
    vb = card.simulate(ib=6e-5, vc=[0.875, 1.5])["vb"]
    assert vb[0] - vb[1] == pytest.approx(0.025, abs=0.005)
    assert list(np.sign(card.simulate(vb=0.8, vc=[1.625, 1.75])["ib"])) == [1, -1]


def test_cards_from_whole_folders_run_a_ring_oscillator(shared_data, tmp_path):
    brief = {"stopping": {"generations": 4}, "search": {"least_squares": {"final_steps": 6}}}
    cards = [
        islandga.fit(
            model="bsim3", data=shared_data / "ihp-sg13g2" / name, fix={"tox": "7.4n"}, **brief
        ).card
        for name in ("nmos-hv", "pmos-hv")
    ]
    sizes = "l=0.5u w={0}u ad={0}p as={0}p pd=12u ps=12u"
    inverters = [
        f"m{kind}{n} n{(n + 1) % 5} n{n} {rail} {rail} {kind}ch {sizes.format(width)}"
        for n in range(5)
        for kind, rail, width in (("n", "0", 2), ("p", "vdd", 4))
    ]
    control = [".control", "tran 5p 10n uic", "wrdata ring.txt v(n0)", "quit", ".endc", ".end"]
    log = run_netlist(
        "\n".join(["ring", *cards, "vdd vdd 0 3.3", *inverters, ".ic v(n0)=3.3", *control]),
        tmp_path,
    )
    assert not re.search("warning|error", log, re.I), log
    seconds, volts = np.loadtxt(tmp_path / "ring.txt").T
    rises = seconds[1:][(volts[:-1] < 1.65) & (volts[1:] >= 1.65)]
    periods = np.diff(rises)[1:]
    assert np.ptp(volts[seconds > 5e-9]) > 3
    assert len(periods) >= 3
    assert np.ptp(periods) < 0.03 * periods.mean()


def test_junction_capacitances_alone_are_within_one_and_a_half_percent(shared_data, tmp_path):
    files = shared_data / "ihp-sg13g2/nmos-lv/*~c_b*.mdm"
    islandga.fit(model="bsim4", data=files, fix={"toxe": "2.7n", "tnom": 27}, out=tmp_path)
    errors = dict(accuracy.relative_errors(tmp_path, np.inf))
    assert len(errors) == 16
    assert max(errors.values()) <= 1.5, errors
