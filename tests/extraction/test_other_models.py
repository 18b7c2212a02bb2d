"""Extractions of simulated devices whose true cards are known."""

import numpy as np
import pytest

import islandga
from benchmarks import fdsoi_data
from islandga.models.built_in import MODELS
from islandga.models.parameter_set import ParameterSet
from islandga.models.reference import respond


def truth(name, polarity=1, **values):
    return ParameterSet(MODELS[name], polarity, MODELS[name].versions[0], values)


def test_fdsoi_recovers_its_eight_parameters_and_is_written_as_a_subcircuit(tmp_path):
    fdsoi_data.write_data(tmp_path / "data")
    fit = islandga.fit(
        model="fdsoi-charge", data=tmp_path / "data", fix=fdsoi_data.KNOWN, out=tmp_path / "out"
    )
    found = {name: entry["value"] for name, entry in fit.result["free"].items()}
    assert found == pytest.approx(fdsoi_data.FREE, rel=0.01)
    assert ".subckt nch d g s b" in fit.card
    again = islandga.evaluate(tmp_path / "out/model.lib", tmp_path / "data")
    assert again["linear"] == pytest.approx(fit.result["linear"], rel=0.01)


def test_a_diode_is_recovered_with_its_breakdown_and_its_temperature_law():
    values = {"is": 3e-13, "n": 1.06, "rs": 12.0, "bv": 7.0, "eg": 1.15}
    volts = np.concatenate(
        [np.linspace(-7.3, -6, 27), np.linspace(-5.5, 0, 12), np.linspace(0.1, 1, 46)]
    )
    data = []
    for temp in (27.0, 85.0, 125.0):
        current = respond(truth("diode", **values), {"temp": temp}, {"p": volts, "n": 0 * volts})
        data.append(islandga.from_columns({"vp": volts, "ip": current["ip"]}, temp=temp))
    result = islandga.fit(model="diode", data=data).result
    assert result["log"] < 0.002
    for name in ("is", "n", "rs", "bv"):
        assert result["parameters"][name] == pytest.approx(values[name], rel=0.03)


@pytest.mark.parametrize("polarity", [1, -1])
def test_a_bipolar_is_recovered_from_gummel_and_current_driven_curves(polarity):
    values = {
        "is": 2e-16,
        "bf": 120.0,
        "vaf": 45.0,
        "ikf": 8e-3,
        "ise": 3e-15,
        "ne": 1.7,
        "re": 4.0,
    }
    card, base = truth("bjt", polarity, **values), polarity * np.linspace(0.4, 0.95, 56)
    gummel = respond(card, {"temp": 27.0}, {"b": base, "c": base, "e": 0 * base, "s": 0 * base})
    collector, forced = (
        polarity * each.ravel() for each in np.meshgrid(np.linspace(0.5, 5, 19), [2e-6, 2e-5])
    )
    drives = {"b": forced, "c": collector, "e": 0 * forced, "s": 0 * forced}
    output = respond(card, {"temp": 27.0, "forced_b": 1.0}, drives)
    tables = [
        {"vb": base, "vc": base, "ve": 0, "ic": gummel["ic"], "ib": gummel["ib"]},
        {"ib": forced, "vc": collector, "ve": 0, "ic": output["ic"], "vb": output["vb"]},
    ]
    result = islandga.fit(
        model="bjt", data=[islandga.from_columns(t, temp=27) for t in tables]
    ).result
    assert result["type"] == ("npn" if polarity > 0 else "pnp")
    assert result["log"] < 0.002
    for name in ("is", "bf", "vaf"):
        assert result["parameters"][name] == pytest.approx(values[name], rel=0.05)


def test_pad_capacitance_is_subtracted(tmp_path):
    volts = np.linspace(-5, 0, 26)
    farads = 2e-12 / (1 - volts / 0.8) ** 0.4 + 0.3e-12
    rows = [f"{v},0,{c}" for v, c in zip(volts, farads, strict=True)]
    (tmp_path / "cv.csv").write_text("\n".join(["vb,ve,cbe", *rows]))
    source = {"path": tmp_path / "cv.csv", "pad": "0.3p", "temp": 27, "bias": {"vc": 0}}
    found = islandga.fit(model="bjt", data=source).result["parameters"]
    assert [found[n] for n in ("cje", "vje", "mje")] == pytest.approx([2e-12, 0.8, 0.4], rel=0.01)
