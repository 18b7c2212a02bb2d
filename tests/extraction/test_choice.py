"""Stages that choose their parameters, and the automatic strategy."""

import json

import numpy as np
import pytest

import islandga
from benchmarks.verilog_a_data import SMALL, write_measurements
from benchmarks.verilog_a_fits import parameter_errors
from islandga.errors import Stopped
from islandga.extraction.choice import rounds
from islandga.extraction.choice.jumps import at_a_jump
from islandga.extraction.choice.screening import Screen
from islandga.extraction.choice.stepwise import LinearModel
from islandga.runs.supervisor import Supervisor
from tests.support.cluster.launchers import ISLANDGA, mpiexec, run
from tests.support.cluster.recipes import fit_arguments, omit_checks, outcome_in
from tests.support.fits import SAMPLE, TRUTH, command, write_table
from tests.support.verilog_a import needs_openvaf

DIODE = """
from typing import NamedTuple
import numpy as np
from islandga.modelling import Model, Parameter, Response, Table

class Bias(NamedTuple):
    v: object

def evaluate(p, bias, nodes):
    current = {current}
    return Response({{"ip": current, "in": -current}})

MODEL = Model(
    name="own-diode", parameters=Table({table}), instance=Table({{}}), terminals=("n", "p"),
    letter="d", kinds=("d",), pins=lambda _: ("p", "n"),
    device=lambda p, instance: p, rules=lambda p: (),
    bias=lambda p, volts, nodes: Bias(volts["p"] - volts["n"]), evaluate=evaluate,
)
"""
CHARGED = """
`include "disciplines.vams"
module charged(p, n);
  inout p, n;
  electrical p, n;
  parameter real sat = 1e-14 from (0:inf);
  parameter real ideal = 1.1 from [1:3];
  parameter real cap = 1p from (0:inf);
  parameter real fall = 2 from (0:inf);
  analog begin
    I(p, n) <+ sat * (limexp(V(p, n) / (0.025 * ideal)) - 1);
    I(p, n) <+ ddt(cap * fall * exp(V(p, n) / fall));
  end
endmodule
"""
IDEAL = "p.sat * (np.exp(bias.v / (0.025 * p.ideal)) - 1)"
VOLTS = np.linspace(0.3, 0.8, 200)


@pytest.fixture(autouse=True)
def one_thread_without_checks(monkeypatch):
    monkeypatch.setenv("ISLANDGA_THREADS", "1")
    omit_checks(monkeypatch.setattr)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """The keys of a recipe for a model without a strategy."""
    path = tmp_path_factory.mktemp("small") / "data.csv"
    write_measurements(SMALL, 0, path)
    return {"model": str(SMALL.model), "data": str(path)}


def diode(folder, table, current=IDEAL, **keys):
    (folder / "own.py").write_text(DIODE.format(table=table, current=current))
    noise = np.random.default_rng(1).normal(1, 0.002, len(VOLTS))
    amperes = (3e-11 * np.expm1(VOLTS / (0.025 * 1.6)) + 2e-6 * VOLTS) * noise
    data = write_table(folder / "data.csv", {"vp": VOLTS, "ip": amperes})
    return islandga.fit(model=folder / "own.py", data=data, temp=27, **keys).result


def linear_model(columns, residuals, offsets=None, room=1e9):
    table, count = np.column_stack([residuals, columns]), columns.shape[1]
    offsets = np.zeros(count) if offsets is None else offsets
    return LinearModel(table.T @ table, offsets, np.tile([-room, room], (count, 1)), 1e-12)


def least_cost(columns, residuals):
    return np.sum((residuals - columns @ np.linalg.lstsq(columns, residuals)[0]) ** 2)


def test_gains_and_losses_are_those_of_least_squares():
    random = np.random.default_rng(0)
    columns, residuals, offsets = (
        random.normal(size=(40, 5)),
        *map(random.normal, (0, 0), (1, 1), (40, 5)),
    )
    model = linear_model(columns, residuals, offsets)
    for variable in (0, 1, 2):
        model.free(variable)
    cost = least_cost(columns[:, :3], residuals)
    assert model.gains()[4] == pytest.approx(cost - least_cost(columns[:, [0, 1, 2, 4]], residuals))
    for variable, others in ((1, [0, 2]), (2, [0])):
        residuals = residuals - offsets[variable] * columns[:, variable]
        without = least_cost(columns[:, others], residuals)
        assert model.loss(variable) == pytest.approx(without - cost)
        model.fix(variable)
        cost = without


def test_a_twin_gains_nothing_and_a_bound_limits_a_gain():
    first, second = np.eye(2)
    model = linear_model(np.column_stack([first, -3 * first, second]), first + second, room=0.5)
    model.free(0)
    assert model.gains() == pytest.approx([0, 0, 0.75])
    assert (model.twin(1), model.twin(2)) == (0, None)


@needs_openvaf
def test_a_model_without_a_strategy_gets_its_parameters_back(small, tmp_path, capsys):
    status, _, console = command(capsys, *fit_arguments(tmp_path, small))
    result = json.loads((tmp_path / "out/result.json").read_text())
    assert (status, result["strategy"]) == (0, {"name": "automatic"})
    assert max(parameter_errors(SMALL.truth(0), result["parameters"]).values()) < 0.01
    assert set(result["free"]) == set(SMALL.truth(0)) == set(result["stages"][-1]["free"])
    assert result["choice"]["left_out"] == {
        "cannot be told from gain": ["boost"],
        "describes an instance": ["l", "w"],
        "has no effect on these data": ["overlap"],
        "is a limit": ["gmin"],
        "is a reference temperature": ["tnom"],
        "is a switch": ["heating"],
    }
    first, *_, last = result["choice"]["rounds"]
    assert last["error"] < 0.006 < first["error"]
    assert f"round 1: frees {', '.join(first['added'])}" in console
    assert "left out, since it cannot be told from another: boost (from gain)" in console
    page = (tmp_path / "out/report.html").read_text()
    assert "Choice of parameters" in page
    assert "cannot be told from gain" in page


@needs_openvaf
def test_fixed_values_stay_and_what_the_recipe_bounds_is_fitted(small):
    result = islandga.fit(**small, fix={"gain": 1e-4}, bounds={"gmin": [0, 1e-13]}).result
    assert result["parameters"]["gain"] == 1e-4
    assert result["parameters"]["boost"] == pytest.approx(SMALL.truth(0)["gain"] / 1e-4, rel=0.01)
    assert result["choice"]["left_out"]["is fixed in the recipe"] == ["gain"]
    assert result["free"]["gmin"]["bounds"] == [0, 1e-13]


@needs_openvaf
def test_the_choice_is_the_same_on_any_workers_and_after_stops(
    small, tmp_path, capsys, monkeypatch
):
    keys = small | {"stopping": {"generations": 4}}
    command(capsys, *fit_arguments(tmp_path / "straight", keys))
    expected = outcome_in(tmp_path / "straight/out")

    on_ranks = run([*mpiexec("mpich", 2), *ISLANDGA, *fit_arguments(tmp_path / "ranks", keys)])
    assert on_ranks.returncode == 0, on_ranks.stderr
    assert outcome_in(tmp_path / "ranks/out")["parameters"] == expected["parameters"]

    monkeypatch.setenv("ISLANDGA_THREADS", "3")
    steps, looks = [], []
    after_step, by_gain = Supervisor.after_step, Screen.by_gain

    def stopping(supervisor, state, **more):
        steps.append(after_step(supervisor, state, **more))
        if len(steps) in (1, 6, 15):
            supervisor.save(state)
            raise Stopped("stopped by the test")

    def counting(screen, digest, *arguments):
        looks.append((screen.problem.stage.name, digest))
        return by_gain(screen, digest, *arguments)

    monkeypatch.setattr(Supervisor, "after_step", stopping)
    monkeypatch.setattr(Screen, "by_gain", counting)
    statuses = [command(capsys, *fit_arguments(tmp_path, keys))[0] for _ in range(4)]
    assert [bool(each) for each in statuses] == [True, True, True, False]
    assert outcome_in(tmp_path / "out") == expected
    assert len(looks) == len(set(looks)) > 1


def test_a_python_model_is_automatic_only_if_nothing_has_bounds(tmp_path):
    leaky = f"{IDEAL} + p.shunt * bias.v"
    table = '{"sat": 1e-16, "ideal": 1.0, "shunt": 0.0}'
    found = diode(tmp_path, table, leaky)
    truth = {"sat": 3e-11, "ideal": 1.6, "shunt": 2e-6}
    assert max(parameter_errors(truth, found["parameters"]).values()) < 0.01

    freed = diode(tmp_path, table, leaky, free="sat shunt", fix={"ideal": 1.6})
    assert max(parameter_errors(truth, freed["parameters"]).values()) < 0.01
    assert freed["choice"] is None

    ranged = table.replace("1.0", 'Parameter(1.0, "", "", (1, 2))')
    for bounded in (
        diode(tmp_path, ranged, leaky),
        diode(tmp_path, table, leaky, bounds={"ideal": [1, 2]}),
    ):
        assert (list(bounded["free"]), bounded["choice"]) == (["ideal"], None)
        assert [each["name"] for each in bounded["stages"]] == ["search", "polish"]


def test_a_parameter_at_a_discontinuity_is_found_and_the_others_go_on(tmp_path, monkeypatch):
    """The cost falls with `edge` up to 1, where the current jumps."""
    held = []

    def recording(*arguments):
        held.append(at_a_jump(*arguments))
        return held[-1]

    monkeypatch.setattr(rounds, "at_a_jump", recording)
    leak = "1e-6 * (p.edge + p.more * bias.v) * bias.v"
    current = f"({IDEAL} * np.where(p.edge > 1, 30, 1) + {leak})"
    stages = [{"free": "edge", "choose": "sat ideal more", "method": "local"}]
    table = '{"sat": 1e-11, "ideal": 1.5, "edge": 0.999, "more": 0.0}'
    found = diode(tmp_path, table, current, stages=stages)["parameters"]
    assert held[0] == ["edge"]
    assert found["edge"] == pytest.approx(1, abs=1e-3)
    assert found["ideal"] == pytest.approx(1.6, rel=0.05)


def test_a_model_without_a_finite_value_is_refused(tmp_path):
    with pytest.raises(islandga.InputError, match="no valid card to choose parameters at"):
        diode(tmp_path, '{"sat": -1.0, "ideal": 1.0}', f"np.log(p.sat) * {IDEAL}")


def test_a_stage_of_a_built_in_model_chooses_what_was_moved():
    truth = islandga.read_card(TRUTH)
    moved = {name: 1.3 * truth.parameters[name] for name in ("u0", "k1")}
    stages = [
        {"choose": "u0 k1 vsat rdsw kt1", "method": "local"},
        {"reopen": True, "method": "local"},
    ]
    result = islandga.fit(
        data=SAMPLE / "sample.csv", card=truth.replace(**moved), stages=stages
    ).result
    assert set(result["free"]) == set(moved) == set(result["stages"][1]["free"])
    assert (
        max(
            parameter_errors({n: truth.parameters[n] for n in moved}, result["parameters"]).values()
        )
        < 0.01
    )
    assert result["choice"]["left_out"]["has no effect on these data"][-1] == "kt1"


@pytest.mark.parametrize("capacitance", [3e-14, 2e-9], ids=["far below", "far above"])
def test_currents_and_capacitances_are_fitted_together(tmp_path, capacitance):
    (tmp_path / "own.va").write_text(CHARGED)
    reverse = np.linspace(-3, 0, 31)
    amperes = 3e-11 * np.expm1(VOLTS / (0.025 * 1.6))
    data = [
        write_table(tmp_path / "iv.csv", {"vp": VOLTS, "ip": amperes}),
        write_table(tmp_path / "cv.csv", {"vp": reverse, "cpn": capacitance * np.exp(reverse / 4)}),
    ]
    found = islandga.fit(model=tmp_path / "own.va", data=data, temp=27).result["parameters"]
    truth = {"sat": 3e-11, "ideal": 1.6, "cap": capacitance, "fall": 4}
    assert max(parameter_errors(truth, found).values()) < 0.01


@pytest.mark.parametrize("temperatures", [[27.0], [27.0, 85.0]], ids=["one", "two"])
def test_a_temperature_term_is_not_fitted_through_a_trace_of_heat(tmp_path, temperatures):
    """The data have a bend that only `tc`, at 1e5 per kelvin, could follow at one temperature."""
    rise = "(p[1].temp - 27 + 1e-7 * bias.v**2)"
    current = f"bias.v / (p[0].r * (1 + p[0].tc * {rise}))"
    text = DIODE.format(table='{"r": 100.0, "tc": 0.0}', current=current)
    text = text.replace("instance: p,", "instance: (p, instance),")
    (tmp_path / "own.py").write_text(text.replace("Table({})", 'Table({"temp": 27.0})'))
    volts, celsius = (each.ravel() for each in np.meshgrid(np.linspace(0.1, 2, 40), temperatures))
    amperes = volts / (250 * (1 + 3e-3 * (celsius - 27)) * (1 + 0.01 * volts**2))
    data = write_table(tmp_path / "data.csv", {"vp": volts, "ip": amperes, "temp": celsius})
    result = islandga.fit(model=tmp_path / "own.py", data=data).result
    if temperatures[1:]:
        assert result["parameters"]["tc"] == pytest.approx(3e-3, rel=0.01)
    else:
        assert list(result["free"]) == ["r"]
        assert result["choice"]["left_out"] == {"needs curves at another temperature": ["tc"]}
