"""What BSIMSOI's strategy frees, on curves of a simulated process."""

import numpy as np
import pytest

import islandga
from benchmarks import soi_process as process
from islandga.extraction.preparation import prepare
from islandga.recipe.request import read_request
from islandga.spice.writer import format_card

pytestmark = pytest.mark.usefixtures("ngspice")
TRUTH = process.CARDS["nmos"]
KNOWN = process.KNOWN | {"tox": TRUTH["tox"]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("soi"), np.random.default_rng(0)
    card = process.statement("nmos", TRUTH)
    process.write_currents(card, rng, folder / "iv.csv", [(10, 0.35), (1.5, 0.35)], (27.0, 125.0))
    process.write_capacitances(card, rng, folder)
    return folder


def prepared(data, **keys):
    return prepare(read_request(None, {"model": "bsimsoi", "data": data, "fix": KNOWN} | keys))[0]


def rows_where(folder, tmp_path, keeps):
    heading, *rows = (folder / "iv.csv").read_text().splitlines()
    kept = [
        row for row in rows if keeps(dict(zip(heading.split(","), row.split(","), strict=True)))
    ]
    (tmp_path / "iv.csv").write_text("\n".join([heading, *kept]))
    return tmp_path / "iv.csv"


def test_temperatures_and_power_bring_self_heating_before_the_polish(folder):
    found = prepared(folder / "iv.csv")
    assert found.plan.given["shmod"] == 1
    assert [stage.name for stage in found.plan.stages if "rth0" in stage.free] == [
        "self-heating",
        "polish",
    ]
    assert not [notice for notice in found.notices if "same biases" in notice]


@pytest.mark.parametrize(
    "keeps",
    [lambda row: row["temp"] == "27", lambda row: row["sweep"] == "linear"],
    ids=["one temperature", "little power"],
)
@pytest.mark.parametrize("fixed", [{}, {"shmod": 1}])
def test_self_heating_is_not_freed_where_the_data_cannot_show_it(folder, tmp_path, keeps, fixed):
    plan = prepared(rows_where(folder, tmp_path, keeps), fix=KNOWN | fixed).plan
    assert plan.given.get("shmod") == fixed.get("shmod")
    assert "rth0" not in plan.ranges
    assert "self-heating" in plan.unfitted


def test_one_temperature_serves_if_its_law_is_given(folder, tmp_path):
    data = rows_where(folder, tmp_path, lambda row: row["temp"] == "27")
    assert "rth0" in prepared(data, fix=KNOWN | {"shmod": 1, "ute": -1.6}).plan.ranges


def test_self_heating_can_be_refused(folder):
    assert "rth0" not in prepared(folder / "iv.csv", fix=KNOWN | {"shmod": 0}).plan.ranges


def test_without_c_v_curves_the_junction_depth_and_the_overlaps_are_assumed(folder):
    plan = prepared(folder / "iv.csv", fix=KNOWN | {"tsi": 5e-8}).plan
    assert plan.assumed == {"xj": 5e-8, "dlc": 3.5e-8, "cgso": 1.5e-10, "cgdo": 1.5e-10}


def test_each_capacitance_is_fitted_only_if_a_meter_read_it(folder):
    gate = prepared([folder / "iv.csv", folder / "cgdsb.csv"], fix=process.KNOWN).plan
    assert {"tox", "cgso", "dlc", "delvt"} <= gate.ranges.keys()
    assert not {"cjswg", "tbox"} & gate.ranges.keys()
    assert "delvt" not in gate.stages[0].free
    assert prepared(folder).plan.tied["cjswg"] == ["cjswgd"]


def test_the_c_v_curves_of_a_floating_body_are_left_out_with_a_notice(folder, tmp_path):
    rows = [f"10u,10u,27,floating,{vg:g},0,{1e-13 * (2 + np.tanh(vg)):g}" for vg in range(-3, 4)]
    (tmp_path / "cv.csv").write_text("\n".join(["w,l,temp,body,vg,vd,cgds", *rows]))
    found = prepared([folder / "iv.csv", tmp_path / "cv.csv"])
    assert [each for each in found.notices if "7 points are left out: a floating body" in each]
    assert "cgso" not in found.plan.ranges


def test_rth0_comes_back_beside_the_temperature_coefficients(folder, tmp_path):
    start = TRUTH | {"rth0": 0.01, "ute": -1.0, "at": 1e4, "vsat": 8e4}
    (tmp_path / "start.lib").write_text(format_card(process.statement("nmos", start)))
    stage = {"free": "rth0 ute at vsat", "method": "local", "smooth": True, "points": 600}
    fit = islandga.fit(data=folder / "iv.csv", card=tmp_path / "start.lib", stages=[stage])
    assert fit.result["parameters"]["rth0"] == pytest.approx(TRUTH["rth0"], rel=0.05)


def test_the_negative_gds_of_self_heating_is_no_fault(folder, tmp_path):
    hot = TRUTH | {"rth0": 0.15, "alpha0": 0.0}
    (tmp_path / "hot.lib").write_text(format_card(process.statement("nmos", hot)))
    card = islandga.read_card(tmp_path / "hot.lib")
    assert card.simulate(w=1e-5, l=0.35e-6, vg=3.3, vd=3.0)["gds"] < 0
    fit = islandga.fit(
        data=folder / "iv.csv",
        card=card,
        stages=[{"free": "voff", "method": "local", "points": 100}],
    )
    assert fit.result["checks"]["negative_gds"]["status"] == "pass"
