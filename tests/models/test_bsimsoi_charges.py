"""BSIMSOI's charges, capacitances and self-heating against ngspice."""

from dataclasses import replace

import numpy as np
import pytest

from islandga.kernel.evaluator import Evaluator
from islandga.models import reference
from islandga.models.bsimsoi.definition import BSIMSOI
from islandga.spice import ngspice
from islandga.spice.circuit import Circuit
from islandga.spice.writer import format_card
from tests.support.bsimsoi_cases import (
    BODIES,
    NODE_OPTIONS,
    bsimsoi_case,
    device_of,
    has_one_state,
    rounding_noise,
    with_charges,
    with_heating,
)
from tests.support.charge_cases import as_matrices, capacitances
from tests.support.random_cards import worst_error

pytestmark = pytest.mark.usefixtures("ngspice")
IDEAL, RESISTIVE, FLOATING = BODIES
FIRST_SEED = {IDEAL: 0, RESISTIVE: 100, FLOATING: 200}
HEATED = 12
SOLVED_EXACTLY = replace(BSIMSOI, abstol={})
EXTRINSIC = ("cgso", "cgdo", "cgeo", "cgsl", "cgdl", "cf", "cjswg", "cjswgd", "tt", "csdesw")


def cases(count, bodies=BODIES):
    listed = [(body, FIRST_SEED[body] + n) for body in bodies for n in range(count)]
    return pytest.mark.parametrize(("body", "seed"), listed)


def changed(case, without=(), **values):
    instance = {name: value for name, value in case.instance.items() if name not in without}
    return replace(case, card=case.card.updated(values), instance=instance)


def few_points(case):
    return replace(case, volts={name: values[7::12] for name, values in case.volts.items()})


def current(case):
    return Evaluator(BSIMSOI).evaluate(case.card, case.instance, case.volts)["id"]


def is_far_from_latching(case):
    """Heat can latch the parasitic bipolar transistor. Beside that jump there are two states."""
    amperes = current(case)
    jumps = abs(np.diff(amperes)) > 0.7 * abs(amperes).max()
    return ~(np.append(jumps, False) | np.append(False, jumps))


def capacitance_error(case, rows="dgseb", step=1e-6, numpy=False, **analysis):
    """The largest, relative to an entry or to a thousandth of the largest entry at that bias."""
    terminals = "dgse" if case.instance["floating_b"] else "dgseb"
    by_pair = ngspice.capacitances(case.spice_card(), case.instance, case.volts, **analysis)
    chosen = [name in rows for name in terminals]
    expected = as_matrices(by_pair, terminals)[:, chosen]
    size = np.maximum(abs(expected), 1e-3 * abs(expected).max(axis=(1, 2), keepdims=True))
    found = np.array(list(capacitances(case, step, terminals, numpy).values()))[:, :, chosen]
    return (abs(found - expected) / size).max()


@cases(18, [IDEAL])
def test_the_whole_capacitance_matrix_agrees_with_ngspice(body, seed):
    # In a depleted film, and over AGBCP2, ngspice's derivatives are not those of its charges.
    case = with_charges(bsimsoi_case(seed, body), seed)
    assert capacitance_error(few_points(changed(case, ("soimod", "agbcp2"), soimod=0))) < 1e-4


@pytest.mark.parametrize(("soimod", "seed"), [(1, 0), (1, 1), (2, 2), (2, 3)])
def test_the_extrinsic_capacitances_of_a_depleted_film_agree_with_ngspice(soimod, seed):
    case = with_charges(bsimsoi_case(seed, IDEAL), seed)
    assert capacitance_error(few_points(changed(case, ["soimod"], soimod=soimod, xpart=-1))) < 1e-4


@cases(4, [RESISTIVE, FLOATING])
def test_quasi_static_capacitances_with_a_body_node_agree_with_ngspice(body, seed):
    """The gate and the substrate carry no direct current, whose phase would count as a charge."""
    case = with_charges(bsimsoi_case(seed, body), seed)
    case = few_points(changed(case, ("soimod", "agbcp2"), soimod=0, igcmod=0, igbmod=0))
    # At a high Vds, ngspice's slope of a floating body can differ from that of its own DC curve.
    source, share = case.volts["s"], 0.03 if body == FLOATING else 1.0
    case = replace(case, volts=case.volts | {"d": source + share * (case.volts["d"] - source)})
    unique = has_one_state(case)
    case = replace(case, volts={name: values[unique] for name, values in case.volts.items()})
    # The body's usual tolerance would show in a difference.
    case = replace(case, card=replace(case.card, model=SOLVED_EXACTLY))
    assert capacitance_error(case, "ge", 2e-5, numpy=True, options=NODE_OPTIONS, hertz=1e-9) < 1e-4


def probed(case, names, folder):
    """`debug=-1` makes ngspice compute charges in a DC analysis."""
    card, instance = case.spice_card(), case.instance | {"debug": -1}
    circuit = Circuit(
        format_card(card), card.name, case.card.model, instance, case.volts, NODE_OPTIONS
    )
    probes = " ".join(f"@m1[{name}]" for name in names)
    sweep = f"dc vindex 0 {circuit.count - 0.25} 0.25"
    ngspice.run_netlist(circuit.netlist([f"save {probes}", sweep, f"wrdata q {probes}"]), folder)
    return np.loadtxt(folder / "q")[3::4, 1:].T


@pytest.mark.parametrize("heats", [False, True])
@cases(6)
def test_the_intrinsic_charges_are_those_that_ngspice_integrates(body, seed, heats, tmp_path):
    # ngspice reports these alone, and for the effective drain and source.
    case = with_charges(bsimsoi_case(seed, body), seed)
    sized = (prefix + name for name in ("cgsl", "cgdl") for prefix in "lwp")
    case = changed(case, ("ad", "as"), **dict.fromkeys((*EXTRINSIC, *sized), 0.0))
    case, unique = with_heating(case, seed) if heats else case, has_one_state(case)
    unique &= is_far_from_latching(case)
    polarity, copies = case.card.polarity, case.instance.get("m", 1)
    expected = polarity * copies * probed(case, ("qd", "qs", "qb"), tmp_path)
    is_reverse = polarity * (case.volts["d"] - case.volts["s"]) < 0
    expected[:2, is_reverse] = expected[1::-1, is_reverse]
    for evaluator, found in case.evaluations(numpy=False).items():
        error = abs(np.array([found["qd"], found["qs"], found["qb"]]) - expected)[:, unique]
        assert error.max() <= 1e-6 * abs(expected).max(), evaluator


@pytest.mark.parametrize("seed", range(4))
def test_the_junction_capacitances_follow_the_self_heating(seed):
    case = with_charges(bsimsoi_case(seed, IDEAL), seed)
    case = with_heating(changed(case, ["soimod"], soimod=0, xpart=-1, tcjswg=2e-3), seed)
    # This heat capacity holds the temperature, whose small-signal terms ngspice gets wrong.
    case = few_points(changed(case, cth0=1e9))
    by_pair = ngspice.capacitances(case.spice_card(), case.instance, case.volts, NODE_OPTIONS)
    device, rise = device_of(case), 0.0

    def respond(step=0.0):
        volts, unknowns = case.volts | {"b": case.volts["b"] + step}, [0.0, 0.0, 0.0, rise]
        return BSIMSOI.evaluate(device, BSIMSOI.bias(device, volts, unknowns), unknowns)

    with np.errstate(all="ignore"):
        for _ in range(20):
            rise = rise - respond().residual[-1]
        found = (respond(1e-6).quantities["qb"] - respond(-1e-6).quantities["qb"]) / 2e-6
    assert rise.max() > 1
    np.testing.assert_allclose(found, by_pair["b", "b"], rtol=1e-4)


@cases(HEATED)
def test_self_heated_currents_agree_with_ngspice(body, seed):
    cold = bsimsoi_case(seed, body)
    case, unique = with_heating(cold, seed), has_one_state(cold)
    unique &= is_far_from_latching(case)
    assert unique.mean() > 0.7
    simulated = ngspice.simulate(case.spice_card(), case.instance, case.volts, NODE_OPTIONS)
    expected = {name: values[unique] for name, values in simulated.currents.items()}
    for evaluator, everywhere in case.evaluations(numpy=seed % 4 == 0).items():
        found = {name: values[unique] for name, values in everywhere.items()}
        assert worst_error(found, expected, rounding_noise(case)) < 1e-4, evaluator


@pytest.mark.parametrize("body", BODIES)
def test_self_heating_moves_the_current_of_most_of_those_cards(body):
    colds = {seed: bsimsoi_case(seed, body) for seed in FIRST_SEED[body] + np.arange(HEATED)}
    moves = [
        worst_error({"id": current(with_heating(cold, seed))}, {"id": current(cold)})
        for seed, cold in colds.items()
    ]
    assert np.nanmedian(moves) > 0.03


@pytest.mark.parametrize("off", [{"shmod": 0}, {"rth0": 0}])
def test_self_heating_needs_both_its_switch_and_its_resistance(off):
    cold = bsimsoi_case(0, IDEAL)
    unheated = changed(cold, **{"shmod": 1, "rth0": 0.1} | off).evaluations()
    for evaluator, found in cold.evaluations().items():
        np.testing.assert_array_equal(unheated[evaluator]["id"], found["id"])


@cases(2)
def test_charges_sum_to_zero(body, seed):
    case = with_charges(bsimsoi_case(seed, body), seed)
    found = reference.respond(case.card, case.instance, case.volts)
    charges = np.array([found["q" + name] for name in "dgseb"])
    assert (abs(charges.sum(axis=0)) < 1e-13 * abs(charges).max(axis=0)).all()
