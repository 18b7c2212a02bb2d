"""Default fits of simulated VBIC transistors: the true values, and no invented effect."""

import numpy as np
import pytest

import islandga
from islandga.models import reference
from islandga.models.parameter_set import ParameterSet
from islandga.models.vbic.definition import VBIC
from islandga.spice.versions import default_version

EFFECTS = {"avc1", "rth", "isp", "ibcip", "vbbe", "iben", "ikf", "vef", "re", "gamm", "cje", "ea"}
IDEAL = {"is": 2e-17, "nf": 1.01, "nr": 1.01, "ibei": 1.5e-19, "nei": 1.01}
# fmt: off
WHOLE = IDEAL | {
    "iben": 5e-15, "nen": 2.0, "ibci": 2e-18, "nci": 1.02, "vef": 40.0, "ikf": 5e-3, "re": 6.0,
    "rbx": 40.0, "rbi": 120.0, "rcx": 20.0, "rci": 60.0, "gamm": 2e-12, "vo": 2.0, "avc1": 2.0,
    "avc2": 16.0, "rth": 1200.0,
}
# fmt: on
SMALL_SEARCH = {"stopping": {"generations": 4}, "search": {"islands": 1}}


def measured(values, vb, vc, currents=("ic", "ib"), polarity=1, temp=27.0, ngspice=None):
    """Every combination, with 0.3 % and 0.1 pA of noise. The longer of the two is swept."""
    grids = np.meshgrid(vb, vc, indexing="ij" if np.size(vc) > np.size(vb) else "xy")
    vb, vc = (polarity * each.ravel() for each in grids)
    card = ParameterSet(VBIC, polarity, VBIC.versions[0], values, ngspice or default_version())
    true = reference.respond(card, {"temp": temp}, {"b": vb, "c": vc, "e": 0 * vb, "s": 0 * vb})
    rng, columns = np.random.default_rng(len(vb)), {"vb": vb, "vc": vc, "ve": 0}
    for name in currents:
        relative, absolute = rng.normal(size=(2, len(vb)))
        columns[name] = true[name] * (1 + 0.003 * relative) + 1e-13 * absolute
    return islandga.from_columns(columns, temp=temp)


def whole_set(values, **more):
    return [
        measured(values, np.linspace(0.45, 1.0, 29), 1.0, **more),
        measured(values, [0.7, 0.8, 0.87, 0.94], np.linspace(0, 5, 26), **more),
    ]


def fitted(data, **more):
    return islandga.fit(model="vbic", data=data, **SMALL_SEARCH, **more).result


def found_effects(result):
    return EFFECTS & result["parameters"].keys()


def test_an_ideal_gummel_plot_gives_no_other_effect():
    result = fitted([measured(IDEAL, np.linspace(0.45, 0.75, 31), 0.8)])
    found = result["parameters"]
    assert not found_effects(result)
    assert [found[n] for n in IDEAL] == pytest.approx(list(IDEAL.values()), rel=0.03, abs=0)
    assert {"avalanche", "self-heating", "quasi-saturation"} <= set(result["not_fitted"])


def test_avalanche_and_self_heating_are_recovered_and_verified(ngspice, tmp_path):
    result = fitted(whole_set(WHOLE), out=tmp_path)
    found = result["parameters"]
    assert found_effects(result) == EFFECTS & WHOLE.keys()
    for name in ("rth", "avc1", "avc2", "vef", "re", "rci"):
        assert found[name] == pytest.approx(WHOLE[name], rel=0.05, abs=0), name
    assert result["verification"]["status"] == "pass"
    assert result["verdict"]["status"] == "pass"
    assert "q1 c b e s t" in (tmp_path / "model.lib").read_text()


def test_a_cool_pnp_gets_its_substrate_transistor_and_no_avalanche():
    values = {n: v for n, v in WHOLE.items() if n not in ("rth", "avc1")} | {"isp": 1e-17}
    result = fitted(whole_set(values, polarity=-1, currents=("ic", "ib", "is")))
    assert found_effects(result) == EFFECTS & values.keys()
    assert result["parameters"]["isp"] == pytest.approx(1e-17, rel=0.3, abs=0)
    assert result["log"] < 0.01


@pytest.mark.parametrize("version", [39, 46])
def test_temperatures_give_the_activation_energies_or_a_warning(version):
    values, vb = IDEAL | {"ea": 1.05, "eaie": 1.15}, np.linspace(0.5, 0.7, 21)
    data = [measured(values, vb, 0.8, temp=each, ngspice=46) for each in (-20.0, 27.0, 100.0)]
    result = fitted(data, ngspice=version)
    found, items = result["parameters"], result["verdict"]["items"]
    warnings = [each for each in items if (each["topic"], each["status"]) == ("Simulator", "warn")]
    assert len(warnings) == (version == 39)
    assert version == 39 or (found["ea"], found["eaie"]) == pytest.approx((1.05, 1.15), abs=0.02)
