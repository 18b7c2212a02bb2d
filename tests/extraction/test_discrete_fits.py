"""The built-in strategies of vdmos and mos1."""

import numpy as np
import pandas as pd
import pytest

import islandga
from benchmarks.discretes import write_part
from islandga.analysis.plotting import comparison_figure
from tests.support.fits import QUICK

pytestmark = pytest.mark.usefixtures("ngspice")


def findings(fit):
    return {each["topic"]: each for each in fit.result["verdict"]["items"]}


def fitted(data, model, **keys):
    return islandga.fit(model=model, data=data, stopping=QUICK, **keys)


def card_of(tmp_path, text):
    (path := tmp_path / "truth.lib").write_text(f".model truth {text}\n")
    return islandga.read_card(path)


def curves(card, gate, drain, **instance):
    sweeps = (
        {"vgs": np.linspace(0, gate, 41), "vds": np.array([[0.02], [1.0]]) * drain},
        {"vgs": np.linspace(0.5, 1, 4)[:, None] * gate, "vds": np.linspace(0, drain, 21)},
    )
    return [card.simulate(**each, **instance).to_frame("id") for each in sweeps]


def written(folder, frames):
    (folder := folder / "data").mkdir()
    for number, frame in enumerate(frames):
        frame.assign(device="part").to_csv(folder / f"{number}.csv", index=False)
    return folder


@pytest.mark.ngspice_version
@pytest.mark.parametrize(
    ("part", "names"),
    [
        ("trench-p", "vto ksubthres n rb bv cgs cgdmin cjo m"),
        ("high-voltage-n", "vto rd rq rb bv cgs cgdmax cjo"),
        ("level-1-p", "vto kp lambda rd rs cgso cgdo cbd mj"),
    ],
)
def test_a_simulated_part_comes_back(tmp_path, part, names):
    truth = write_part(part, tmp_path, temperatures=(25,))
    fit = fitted(tmp_path / "data", truth.model)
    found = fit.result["parameters"]
    assert {name: found[name] for name in names.split()} == pytest.approx(
        {name: truth[name] for name in names.split()}, rel=0.05
    )
    assert fit.result["verdict"]["status"] == findings(fit)["ngspice"]["status"] == "pass"
    assert "um" not in fit.card.split(".model")[0].replace("Assumed", "")


def test_the_measured_2n7000_needs_only_a_temperature(shared_data):
    """No card of this model is within 5.5 %, so the verdict must not pass it."""
    data = shared_data / "instrument-files" / "easyexpert_table"
    fit = fitted(data, "vdmos", temp=25)
    assert fit.result["linear"] < 7.6
    assert fit.result["log"] < 0.12
    assert fit.result["merit"]["devices"][0]["threshold_current"] == 1e-5
    assert (fit.result["verdict"]["status"], findings(fit)["ngspice"]["status"]) == ("warn", "pass")
    with pytest.raises(islandga.InputError, match="needs no size with the model mos1 or vdmos"):
        fitted(data, "bsim4", temp=25)


@pytest.mark.ngspice_version
def test_self_heating_is_fitted_where_the_data_ask_for_it(tmp_path):
    truth = card_of(tmp_path, "vdmos vto=2 kp=1 rd=0.5 rs=0.1 ksubthres=0.15 rthjc=2 rthca=8")
    data = written(tmp_path, curves(truth, 5, 5, thermal=1))
    fit = fitted(data, "vdmos", fix={"rthjc": 2})
    assert fit.result["parameters"]["rthca"] == pytest.approx(8, rel=0.05)
    assert fit.result["verdict"]["status"] == findings(fit)["ngspice"]["status"] == "pass"


def test_level_1_takes_sizes_body_bias_and_gate_capacitance(tmp_path):
    values = {"vto": 0.8, "kp": 6e-5, "gamma": 0.6, "ld": 3e-7, "tox": 4e-8, "cgso": 3e-10}
    truth = card_of(tmp_path, "nmos cgdo=3e-10 " + " ".join(f"{k}={v}" for k, v in values.items()))
    sizes = [{"w": 20e-6, "l": 20e-6}, {"w": 40e-6, "l": 3e-6}]
    frames = [
        pd.concat([curves(truth, 5, 5, vbs=body, **size)[sweep] for body in (0, -1, -3)])
        for size in sizes
        for sweep in (0, 1)
    ]
    gates = np.linspace(-3, 3, 31)
    frames += [truth.simulate(vgs=gates, vds=0, vbs=0, **size).to_frame("cgg") for size in sizes]
    fit = fitted(written(tmp_path, frames), "mos1")
    assert {k: fit.result["parameters"][k] for k in values} == pytest.approx(values, rel=0.02)
    assert fit.result["verdict"]["status"] == findings(fit)["ngspice"]["status"] == "pass"


def test_level_1_is_faulted_for_weak_inversion_and_not_for_its_temperature(tmp_path):
    truth = card_of(tmp_path, "vdmos vto=2 kp=0.1 ksubthres=0.1")
    data = written(tmp_path, curves(truth, 5, 5))
    first = findings(fitted(data, "mos1"))
    assert first["Id error"]["status"] == "fail"
    assert "Temperature" not in first
    floor = float(first["Weak inversion"]["recipe_line"].removeprefix("floor: "))
    assert findings(fitted(data, "mos1", floor=floor))["Id error"]["status"] == "pass"


def test_the_body_diode_and_the_breakdown_are_plotted_apart(tmp_path):
    truth = write_part("planar-p", tmp_path, temperatures=(25,))
    comparison = islandga.compare(truth, tmp_path / "data")
    plots = {each.title: each for each in comparison_figure(comparison, None).plots}
    spans = {title: max(np.ptp(each.x) for each in plots[title].series) for title in plots}
    assert [spans[title] for title in ("Id-Vd", "Body diode", "Breakdown")] == pytest.approx(
        [40, 1.8, 220], rel=0.01
    )
    [ohms] = plots["On-resistance"].series
    assert ohms.line.min() == pytest.approx(0.3, rel=0.05)
