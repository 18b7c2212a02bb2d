"""Strategy files: the built-in ones, and a user's own."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import islandga
from benchmarks.verilog_a_data import GAN, SMALL, write_measurements
from islandga.extraction.preparation import prepare
from islandga.kernel.user_models import load_model
from islandga.recipe.request import read_request
from islandga.recipe.strategy import FILES, read_strategy, recorded_strategy, recorded_variation
from tests.support.cluster.recipes import fit_arguments, omit_checks
from tests.support.fits import SAMPLE, command, sample_columns, write_table
from tests.support.verilog_a import MODELS, needs_models, needs_openvaf

SOURCES = {
    "psp": ("psp103", "toxo"),
    "bsim-bulk": ("bsimbulk", "toxe"),
    "bsim-cmg": ("bsimcmg", "eot"),
    "ekv": ("ekv", None),
    "asm-hemt": ("asmhemt", "tbar"),
}
OWN = """
groups:
  I-V:
    parameters:
      vt: [0, 1.5]
      gain: [1u, 1m]
      narrow: {bounds: [-0.3u, 0.3u], times: width}
      fade:
      early: {start: 1e7, fit: false}
      missing: [0, 1]
  gate capacitance:
    switches: {heating: 0}
    parameters: {overlap: [0, 1n]}
  temperature dependence:
    parameters: {tcvt: [-5m, 5m]}
variation:
  powers: {mobility: {gain: 1}}
  threshold: {vt: false}
stages:
  - {groups: gate capacitance, free: overlap}
  - {groups: [I-V, temperature dependence], free: [vt, gain, narrow], points: 300, method: local}
"""


@pytest.fixture(autouse=True)
def one_thread_without_checks(monkeypatch):
    monkeypatch.setenv("ISLANDGA_THREADS", "1")
    omit_checks(monkeypatch.setattr)


def test_every_built_in_file_is_tested():
    assert set(FILES) == set(SOURCES)


@needs_models
@pytest.mark.parametrize("name", SOURCES)
def test_a_built_in_file_is_chosen_by_its_module_and_keeps_to_its_declarations(name, tmp_path):
    source, thickness = SOURCES[name]
    model, keys = load_model(MODELS[source]), read_strategy(FILES[name])
    assert recorded_strategy(model).source["name"] == name
    roles, variation, records = keys.roles, keys.variation, model.parameters.records
    named = [roles.oxide, roles.mobility, *roles.shift, *roles.gain, *roles.nominal_temperature]
    named += [*roles.first_order, *roles.subthreshold, *keys.required, *variation.threshold]
    named += [each for powers in variation.powers.values() for each in powers]
    assert set(named) - {""} <= set(records)
    assert set(recorded_variation(model).threshold) <= {n for s in keys.stages for n in s.free}

    columns = sample_columns()
    if "nfin" in model.instance.records:
        columns["nfin"] = np.ceil(columns.pop("w") / 1e-6)
    recipe = {"model": MODELS[source], "data": write_table(tmp_path / "d.csv", columns), "temp": 27}
    prepared, _ = prepare(
        read_request(None, recipe | {"fix": {thickness: 7.6e-9} if thickness else {}})
    )
    assert not [each for each in prepared.notices if "passed over" in each]
    assert [stage.name for stage in prepared.plan.stages] == ["drain current", "polish"]
    for each, bounds in prepared.plan.ranges.items():
        assert records[each].range[0] <= bounds.low < bounds.high <= records[each].range[1], each
    if thickness:
        with pytest.raises(islandga.InputError, match=f"give it, as in --fix {thickness}="):
            prepare(read_request(None, recipe))


@needs_models
def test_the_automatic_strategy_reads_a_large_models_declarations():
    keys = {"model": MODELS["psp103"], "data": SAMPLE / "sample.csv", "strategy": "automatic"}
    plan = prepare(read_request(None, keys))[0].plan
    assert plan.assumed == {"tr": 27, "trj": 27}
    assert {"vfbo", "uo", "thesatl"} <= set(plan.candidates)
    assert not {"trj", "toxo", "epsroxo", "imax", "swgeo", "delvto", "rshg"} & set(plan.candidates)
    assert plan.left_out["rshg"] == "would add an internal node"


@needs_openvaf
def test_a_gan_transistor_with_self_heating_is_fitted_from_its_process_values(tmp_path):
    process = replace(GAN, devices=GAN.devices[:1], temperatures=(25.0, 150.0))
    write_measurements(process, 1, tmp_path / "data.csv")
    keys = {"data": tmp_path / "data.csv", "fix": dict(GAN.given), "stopping": {"generations": 4}}
    result = islandga.fit(model=GAN.model, **keys).result
    assert (result["linear"] < 1.5, result["log"] < 0.0065) == (True, True)
    assert result["parameters"]["rth0"] == pytest.approx(GAN.truth(1)["rth0"], rel=0.25)
    assert "temperature dependence" not in result["not_fitted"]


@needs_openvaf
def test_a_users_file_drives_the_fit_the_resume_and_the_corners(tmp_path, capsys):
    write_measurements(SMALL, 0, tmp_path / "data.csv")
    (tmp_path / "own.yaml").write_text(OWN)
    keys = {"model": str(SMALL.model), "data": "data.csv", "strategy": "own.yaml"}
    status, _, console = command(capsys, *fit_arguments(tmp_path, keys))
    result = json.loads((tmp_path / "out/result.json").read_text())
    assert (status, result["strategy"]["name"]) == (0, "own.yaml")
    assert "own.yaml names missing, which small_fet lacks" in console
    assert set(result["free"]) == {"vt", "gain", "narrow", "fade", "tcvt"}
    assert result["free"]["narrow"]["bounds"] == pytest.approx([-0.24e-6, 0.24e-6])
    assert (result["assumed"], result["not_fitted"]) == (
        {"early": 1e7},
        ["gate capacitance", "noise"],
    )
    assert "heating" not in result["parameters"]

    (tmp_path / "own.yaml").write_text(OWN.replace("[0, 1.5]", "[0, 2]"))
    status, _, console = command(capsys, *fit_arguments(tmp_path, keys))
    assert (status, "the strategy's digest was" in console) == (2, True)

    (tmp_path / "own.yaml").unlink()
    spread = [{"w": 1e-5, "l": 5e-6, "vth": 0.05, "idsat": 0.1}]
    library = {"devices": {"nch": {"card": "out", "vdd": 3, "spread": spread}}}
    (tmp_path / "library.yaml").write_text(json.dumps(library))
    status, _, console = command(
        capsys, "library", tmp_path / "library.yaml", "--out", tmp_path / "lib"
    )
    assert status == 0, console
    assert re.search(r"\bvt=\S+\+d_vth", (tmp_path / "lib/library.lib").read_text())


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "groups:\n",
            "version: 2\ngroups:\n",
            "own.yaml:2: version: this islandga reads up to version 1",
        ),
        (
            "[0, 1.5]",
            "[1.5, 0]",
            "own.yaml:5: groups.'I-V'.parameters.vt.bounds: the bounds are reversed",
        ),
        ("times: width", "times: widht", "did you mean 'width'?"),
        ("times: width", "time: width", "unknown key; did you mean 'times'?"),
        (
            "free: [vt, gain",
            "free: [vt, gian",
            "stages.2.free: unknown parameter 'gian'; did you mean",
        ),
        ("groups: gate capacitance", "groups: gate", "stages.1.groups: unknown group 'gate'"),
        ("{tcvt:", "{vt:", "is in the group 'I-V' too"),
        ("free: overlap", "reopen: true", "stages.1.reopen: is for a recipe's stages"),
        ("{gain: 1}", "{gain: 2}", "the power 2 is not supported"),
        (OWN, "[]", "own.yaml: not a strategy"),
    ],
)
def test_a_mistake_is_reported_with_its_place(tmp_path, old, new, expected):
    (tmp_path / "own.yaml").write_text(OWN.replace(old, new, 1))
    with pytest.raises(islandga.InputError) as refusal:
        read_strategy(tmp_path / "own.yaml")
    assert expected in str(refusal.value)


def test_init_copies_a_built_in_file_and_an_unknown_name_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command(capsys, "init", "--strategy", "ekv")[0] == 0
    assert (tmp_path / "ekv.yaml").read_text() == FILES["ekv"].read_text()
    assert "exists already" in command(capsys, "init", "--strategy", "ekv")[2]
    assert "did you mean 'psp'?" in command(capsys, "init", "--strategy", "psp1")[2]
    with pytest.raises(islandga.InputError, match="unknown strategy 'automatik'; did you mean"):
        islandga.fit(model="bsim3", data=SAMPLE / "sample.csv", strategy="automatik")
