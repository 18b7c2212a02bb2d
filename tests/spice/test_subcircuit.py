from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from islandga.errors import InputError
from islandga.graph.capacitances import capacitance_matrix
from islandga.models import reference
from islandga.models.built_in import MODELS
from islandga.models.model import Model, Response
from islandga.models.parameter_set import ParameterSet
from islandga.models.parameters import Table
from islandga.spice.card_file import simulate_file
from islandga.spice.circuit import Circuit
from islandga.spice.ngspice import run_netlist, small_signal, sweep
from islandga.spice.subcircuit import format_subcircuit
from islandga.spice.subcircuit_reader import read_subcircuit
from tests.support.fdsoi_cases import C0, SIZE, A, B, random_volts
from tests.support.random_cards import worst_error

pytestmark = [pytest.mark.usefixtures("ngspice"), pytest.mark.ngspice_version]

SMOOTH = B.updated({"delta": 0.05})
CARDS = {"piecewise A": A, "piecewise B": B, "smooth": SMOOTH, "p": replace(SMOOTH, polarity=-1)}


def circuit_of(card, instance, volts):
    return Circuit(format_subcircuit(card, "fet"), "fet", card.model, instance, volts)


def transient(tmp_path, subcircuits, elements, analysis, probes):
    control = [".control", analysis, "set wr_singlescale", f"wrdata out.txt {probes}", "quit"]
    log = run_netlist("\n".join(["t", subcircuits, *elements, *control, ".endc", ".end"]), tmp_path)
    assert "too small" not in log
    return np.loadtxt(tmp_path / "out.txt").T


@pytest.mark.parametrize("name", CARDS)
@pytest.mark.parametrize("instance", [SIZE, {"w": 2e-6, "l": 0.4e-6, "m": 3.0, "temp": 27.0}])
def test_dc_and_ac_agree_with_the_model(name, instance):
    card, volts = CARDS[name], random_volts(40)
    volts = {terminal: card.polarity * values + 0.3 for terminal, values in volts.items()}
    simulated = sweep(circuit_of(card, instance, volts))
    assert not simulated.complaints
    assert worst_error(reference.respond(card, instance, volts), simulated.currents) < 1e-5

    volts = {terminal: values[:12] for terminal, values in volts.items()}
    expected = capacitance_matrix(card, instance, volts)
    for (sensed, moved), slope in small_signal(circuit_of(card, instance, volts)).items():
        found = slope if sensed == moved else -slope
        assert found == pytest.approx(expected[sensed, moved], rel=1e-5, abs=1e-9 * C0)


@pytest.mark.parametrize("name", ["piecewise B", "smooth"])
def test_a_transient_conserves_charge(tmp_path, name):
    """The gate floats on a capacitor, while the drain and the back gate go round a loop."""
    card, load = CARDS[name], 100e-15
    elements = [
        "x1 d g 0 b fet w=50u l=1u",
        "vd d 0 sin(0 2 1meg)",
        "vb b 0 sin(0 1 2meg)",
        "vin in 0 sin(0 3 3meg)",
        f"cin in g {load}",
        "rleak g 0 1e15",
    ]
    subcircuit = format_subcircuit(card, "fet")
    time, d, g, b, drive = transient(tmp_path, subcircuit, elements, "tran 2n 1u", "d g b v(in)")
    stored = reference.respond(card, SIZE, {"d": d, "g": g, "s": 0 * g, "b": b})["qg"]
    assert time[-1] == pytest.approx(1e-6)
    assert np.ptp(stored) > C0
    assert np.ptp(stored + load * (g - drive)) < 1e-3 * np.ptp(stored)


@pytest.mark.parametrize(
    ("delta", "supply", "load", "analysis"),
    [(0.05, 3, "20f", "100p 5n"), (0.05, 5, "0", "40p 2n"), (0.01, 2, "3f", "50p 2.5n")],
)
def test_a_ring_oscillates_at_default_tolerances(tmp_path, delta, supply, load, analysis):
    card = B.updated({"delta": delta})
    both = format_subcircuit(card, "nfet") + format_subcircuit(replace(card, polarity=-1), "pfet")
    elements = [f"vdd vdd 0 {supply}", ".ic v(n0)=0"]
    for stage in range(3):
        pins = f"n{(stage + 1) % 3} n{stage}"
        elements += [f"xn{stage} {pins} 0 0 nfet w=5u", f"xp{stage} {pins} vdd vdd pfet w=5u"]
        elements.append(f"c{stage} n{stage} 0 {load}")
    _, volts = transient(tmp_path, both, elements, f"tran {analysis}", "n0")
    assert np.count_nonzero(np.diff(volts > supply / 2)) >= 6


class Across(NamedTuple):
    volts: object


def varistor_response(device, bias, _):
    p, instance = device
    warm = p.g * np.exp(p.tc * (instance.temp - 27))
    ceiling = np.where(p.given("knee") & ~(p.knee <= 0) | (p.g == 0), p.knee, 1e3)
    current = instance.area * warm * np.minimum(bias.volts, ceiling) ** 3
    return Response({"ip": current, "qp": 1e-12 * instance.edge * np.log(2 + abs(bias.volts))})


VARISTOR = Model(
    name="Varistor",
    letter="x",
    parameters=Table({"g": 1e-3, "tc": lambda p: p.g * 10, "knee": 0.0}),
    instance=Table({"temp": 27.0, "area": 1.0, "edge": lambda i: 4 * np.sqrt(i.area)}),
    terminals=("n", "p"),
    pins=lambda _: ("p", "n"),
    device=lambda p, instance: (p, instance),
    rules=lambda _: (),
    bias=lambda device, volts, _: Across(volts["p"] - volts["n"]),
    respond=varistor_response,
)


@pytest.mark.parametrize("stated", [{}, {"g": 2e-3, "knee": 1.0}, {"tc": -0.01}])
@pytest.mark.parametrize("sizes", [{}, {"area": 4.0}, {"area": 4.0, "edge": 1.0}])
def test_a_user_model_supports_defaults_temperature_and_the_multiplier(stated, sizes):
    card, instance = ParameterSet(VARISTOR, 1, VARISTOR.versions[0], stated), sizes | {"temp": 85.0}
    volts = {"p": np.linspace(-2, 2, 6), "n": np.full(6, 0.1)}
    pair = circuit_of(card, instance | {"m": 2.0}, volts)
    amperes = reference.respond(card, instance, volts)["ip"]
    farads = capacitance_matrix(card, instance, volts)["p", "p"]
    assert sweep(pair).currents["ip"] == pytest.approx(2 * amperes, rel=1e-6)
    assert small_signal(pair)["p", "p"] == pytest.approx(2 * farads, rel=1e-6, abs=0)


@pytest.fixture
def written(tmp_path):
    path = tmp_path / "model.lib"
    path.write_text(format_subcircuit(SMOOTH.updated({"vfbf": -1 / 3}), "nfet", ["fitted"]))
    return path


def test_the_values_read_back_exactly(written):
    assert read_subcircuit(written, MODELS.values()) == ("nfet", SMOOTH.updated({"vfbf": -1 / 3}))


def test_an_edited_value_takes_effect_here_and_in_ngspice(written):
    written.write_text(written.read_text().replace("card_mu0=0.05", "card_mu0={2*10m}"))
    _, card = read_subcircuit(written, MODELS.values())
    volts = random_volts(5)
    simulated = simulate_file(written, "nfet", card.model, SIZE, volts)
    assert card.given["mu0"] == 0.02
    assert worst_error(reference.respond(card, SIZE, volts), simulated.currents) < 1e-5


def test_one_of_two_subcircuits_must_be_named(written):
    written.write_text(written.read_text() + format_subcircuit(CARDS["p"], "pfet"))
    assert read_subcircuit(written, MODELS.values(), name="PFET") == ("pfet", CARDS["p"])
    with pytest.raises(InputError, match="choose one"):
        read_subcircuit(written, MODELS.values())


def test_an_ordinary_card_is_not_a_generated_subcircuit(written):
    written.write_text(".model n nmos level=8\n")
    assert read_subcircuit(written, MODELS.values()) is None


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("card_mu0=", "card_u0=", r"model.lib:\d+: fdsoi-charge has no 'u0'"),
        ("card_mu0=0.05", "card_mu0={fast}", "'fast' is not defined"),
        ("fdsoi_charge=1", "fdsoi_charge=0", "set it to 1 or -1"),
        ("fdsoi_charge", "other", "written for the model 'other'"),
    ],
)
def test_a_corrupted_subcircuit_is_refused(written, old, new, message):
    written.write_text(written.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_subcircuit(written, MODELS.values())
