"""The resistor and the capacitor, against ngspice and through their written cards."""

import numpy as np
import pytest

import islandga
from islandga.cards.model_card import ModelCard
from islandga.kernel.evaluator import Evaluator
from islandga.models import reference
from islandga.models.built_in import MODELS
from islandga.models.parameter_set import ParameterSet
from islandga.spice.circuit import Call, Circuit
from islandga.spice.dialects import DIALECTS
from islandga.spice.ngspice import run_netlist, small_signal, sweep
from tests.support import passives

COMMON = {"tnom": (-20, 80), "dw": (-1e-7, 1e-7), "dl": (-1e-7, 1e-7)}
COMMON |= {"tc1": (-2e-3, 3e-3), "tc2": (-2e-6, 5e-6), "vc1": (-0.02, 0.02), "vc2": (-0.01, 0.01)}
RANGES = {
    "resistor": COMMON
    | {"rsh": (0.05, 3e3), "rend": (0, 2e-4), "rcon": (0, 20)}
    | {"ec2": (-5e-14, 5e-14), "tc1end": (-1e-3, 1e-3)},
    "capacitor": COMMON | {"cj": (1e-5, 1e-2), "cjsw": (0, 3e-10)},
}
TRUTHS = {"resistor": passives.RESISTOR, "capacitor": passives.CAPACITOR}


def card_of(name, values):
    model = MODELS[name]
    return ModelCard.of(
        "dut", [ParameterSet(model, 1, model.versions[0], values)], Evaluator(model)
    )


def random_case(name, seed):
    """Each card leaves out some parameters, since its text depends on which it has."""
    rng, share = np.random.default_rng(seed), (0.2, 0.6, 1.0)[seed % 3]
    values = {n: rng.uniform(*each) for n, each in RANGES[name].items() if rng.random() < share}
    instance = dict(zip("wl", 10 ** rng.uniform(-6.5, -4, 2), strict=True))
    instance |= {"m": float(rng.integers(1, 5)), "temp": rng.uniform(-50, 150)}
    volts = {"p": np.linspace(-3, 3, 8), "n": np.full(8, rng.uniform(-1, 1))}
    card = card_of(name, values)
    return card, instance, volts, Circuit(card.text, "dut", MODELS[name], instance, volts)


@pytest.mark.ngspice_version
@pytest.mark.parametrize("seed", range(30))
def test_a_resistor_agrees_with_ngspice(ngspice, seed):
    card, instance, volts, circuit = random_case("resistor", seed)
    expected = sweep(circuit)
    compiled = card.simulate(**instance, vp=volts["p"], vn=volts["n"])
    for found in (compiled, reference.respond(card.sets.first, instance, volts)):
        for name in ("ip", "in"):
            np.testing.assert_allclose(found[name], expected.currents[name], rtol=1e-6)
    assert not expected.complaints


@pytest.mark.ngspice_version
@pytest.mark.parametrize("seed", range(30))
def test_a_capacitor_agrees_with_ngspice(ngspice, seed):
    card, instance, volts, circuit = random_case("capacitor", seed)
    found = card.simulate(**instance, vp=volts["p"], vn=volts["n"])
    np.testing.assert_allclose(found["cpn"], -small_signal(circuit)["p", "n"], rtol=1e-6)


def test_the_equations_are_the_textbook_ones():
    at = {"w": 2e-6, "l": 3e-6, "temp": 100.0, "vp": 0.7}
    resistor, capacitor = (card_of(*each).simulate(**at, m=3) for each in TRUTHS.items())
    assert resistor["ip"] == pytest.approx(3 * 0.7 / passives.ohms(2e-6, 3e-6, 0.7, 100), rel=1e-7)
    expected = 3 * passives.farads(2e-6, 3e-6, 0.7, 100)
    np.testing.assert_allclose(capacitor["cpn"], expected, rtol=1e-8)


@pytest.mark.parametrize("values", [{"vc2": -0.4}, {"vc2": 0.4}, {"vc1": 0.3}])
def test_a_resistors_current_rises_far_beyond_its_measured_voltages(values):
    found = card_of("resistor", values).simulate(w=1e-6, l=1e-6, vp=np.linspace(-100, 100, 4001))
    assert (np.diff(found["ip"]) > 0).all()


@pytest.mark.ngspice_version
def test_a_written_resistor_has_thermal_noise(ngspice, tmp_path):
    card = card_of("resistor", {"rsh": 1e3, "tc1": 1e-3, "vc2": 1e-3})
    lines = ["noise", card.text, "i1 0 a dc 0 ac 1", "x1 a 0 dut w=1u l=10u m=2", ".control"]
    lines += ["noise v(a) i1 lin 1 1k 1k", "print onoise_spectrum", ".endc", ".end", ""]
    printed = run_netlist("\n".join(lines), tmp_path).partition("onoise_spectrum = ")[2]
    assert float(printed.split()[0]) == pytest.approx((4 * 1.38065e-23 * 300.15 * 5e3) ** 0.5, 1e-3)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("name", TRUTHS)
@pytest.mark.parametrize("count", [2, None], ids=["linear", "behavioural"])
def test_a_card_reads_back_from_every_dialect(tmp_path, name, dialect, count):
    values = dict(list(TRUTHS[name].items())[:count])
    read = islandga.read_card(card_of(name, values).save(tmp_path / "card.lib", dialect=dialect))
    assert (read.model, read.name, dict(read.parameters)) == (name, "dut", values)


@pytest.mark.parametrize(
    ("dialect", "line"),
    [
        ("ngspice", "c1 p n q={(cnom*v(p,n)*(1+card_tc1*(temper-27.0)))*m}"),
        ("hspice", "c1 p n q='cnom*v(p,n)*(1+card_tc1*(temper-27.0))'"),
        ("xyce", "c1 p n q={cnom*v(p,n)*(1+card_tc1*(temp-27.0))}"),
        ("spectre", "c1 (p n) bsource q=cnom*v(p,n)*(1+card_tc1*(temp-27.0))"),
        ("ltspice", "c1 p n q=(cnom*x*(1+card_tc1*(temp-27.0)))*m"),
    ],
)
def test_each_dialect_has_its_own_behavioural_line(dialect, line):
    assert line in card_of("capacitor", {"tc1": 1e-5}).in_dialect(dialect).text.splitlines()


NATIVE = {
    "r": {"rsh": (10, 1e3), "narrow": (-5e-8, 5e-8), "short": (-5e-8, 5e-8)},
    "c": {"cj": (1e-4, 1e-2), "cjsw": (0, 3e-10)}
    | dict.fromkeys(("narrow", "short", "del"), (0, 5e-8)),
}


@pytest.mark.ngspice_version
@pytest.mark.parametrize("kind", NATIVE)
@pytest.mark.parametrize("seed", range(8))
def test_ngspices_own_model_is_read_as_ngspice_reads_it(ngspice, tmp_path, kind, seed):
    rng, ranges = np.random.default_rng(seed), NATIVE[kind]
    ranges = ranges | {name: COMMON[name] for name in ("tnom", "tc1", "tc2")}
    kept = [name for n, name in enumerate(ranges) if not n or rng.random() < 0.6]
    text = f".model dut {kind} " + " ".join(f"{n}={rng.uniform(*ranges[n])!r}" for n in kept)
    (tmp_path / "own.lib").write_text(text)
    card = islandga.read_card(tmp_path / "own.lib")
    instance, volts = {"w": 1e-6, "l": 3e-6, "m": 2.0}, {"p": np.ones(2), "n": np.zeros(2)}
    hot, call = instance | {"temp": 110.0}, Call(kind, instance)
    circuit = Circuit(text, "dut", MODELS[card.model], hot, volts, call=call)
    expected = sweep(circuit).currents["ip"] if kind == "r" else small_signal(circuit)["p", "p"]
    found = card.simulate(**hot, vp=volts["p"])["ip" if kind == "r" else "cpp"]
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_what_ngspices_own_model_has_beyond_ours_is_refused(tmp_path):
    (tmp_path / "own.lib").write_text(".model dut r rsh=10 tce=0.3")
    with pytest.raises(islandga.InputError, match=r"own\.lib:1: tce=0\.3 is not implemented"):
        islandga.read_card(tmp_path / "own.lib")
