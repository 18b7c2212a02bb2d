"""Reading and screening the tables of resistors and capacitors."""

import numpy as np
import pytest

import islandga
from tests.support import passives
from tests.support.fits import write_table

AMPERES = np.linspace(-1e-3, 1e-3, 11)
VOLTS, LEAD = 500 * AMPERES, 20 * AMPERES
SIZED = {"device": {"w": "1u", "l": "2u"}, "temp": 27}


def read(tmp_path, table, family="resistor", **more):
    return islandga.load(write_table(tmp_path / "a.csv", table), family=family, **SIZED | more)


@pytest.mark.parametrize(
    "columns",
    [
        {"V": VOLTS, "I": AMPERES},
        {"Current (mA)": 1e3 * AMPERES, "Voltage (mV)": 1e3 * VOLTS},
        {"vp": VOLTS + 1, "vn": 1.0, "in": -AMPERES},
        {"Vd": VOLTS, "Id": AMPERES, "Vs": 0.0},
        {"V1": VOLTS, "V2": 0.0, "I2": -AMPERES, "I1": AMPERES},
        {"V": VOLTS, "I": -AMPERES},
        {"V": VOLTS, "I": AMPERES, "Vsub": -2.0, "Isub": 1e-12},
        {"Iforce": AMPERES, "Vforce": VOLTS + 2 * LEAD, "Vsense": VOLTS},
        {"I": AMPERES, "V+": VOLTS + LEAD, "V-": LEAD},
        {"I": AMPERES, "Va": VOLTS + LEAD, "Vb": LEAD},
        {"I": AMPERES, "Vlow": LEAD, "Vhigh": VOLTS + LEAD},
        {"Vf": VOLTS + 2 * LEAD, "If": AMPERES, "Vs1": VOLTS + LEAD, "Vs2": LEAD},
        {"V": VOLTS, "R (kOhm)": 0.5},
        {"V": VOLTS, "R (MOhm)": 5e-4},
        {"I": AMPERES, "Resistance (k\u03a9)": 0.5},
    ],
    ids=",".join,
)
def test_each_layout_gives_the_same_curve(tmp_path, columns):
    [curve] = read(tmp_path, columns).curves
    np.testing.assert_allclose(curve.biases["vp"] - curve.biases["vn"], VOLTS, atol=1e-12)
    np.testing.assert_allclose(curve.measured["ip"], AMPERES, atol=1e-15)
    assert curve.usable.all()
    assert not curve.unread


def test_a_sensed_voltage_of_microvolts_is_one_curve(tmp_path):
    [curve] = read(tmp_path, {"I": AMPERES, "V": 0.02 * AMPERES}).curves
    assert (len(curve), curve.usable.all()) == (11, True)


def test_unclear_voltages_are_refused_until_they_are_named(tmp_path):
    columns = {"V1": VOLTS + 2 * LEAD, "V2": VOLTS + LEAD, "V3": LEAD, "I1": AMPERES}
    with pytest.raises(islandga.InputError, match="which of 'V1', 'V2', 'V3' is the device's volt"):
        read(tmp_path, columns)
    [curve] = read(tmp_path, columns, columns={"V2": "vp", "V3": "vn"}).curves
    np.testing.assert_allclose(curve.biases["vp"], VOLTS, atol=1e-12)


def test_a_table_of_resistances_has_a_point_for_each_size(tmp_path):
    path = write_table(tmp_path / "tlm.csv", {"W (um)": 5, "L (um)": [1, 2, 4], "R": [30, 50, 90]})
    data = islandga.load(path)
    assert [c.biases["vp"][0] / c.measured["ip"][0] for c in data.curves] == pytest.approx(
        [30, 50, 90]
    )
    assert any("states no bias" in each for each in data.notices)


@pytest.mark.parametrize("heading", ["C (pF)", "Cp (pF)", "Capacitance [pF]", "cpn (pF)"])
def test_a_capacitors_area_and_perimeter_become_a_rectangle(tmp_path, heading):
    columns = {"area (um2)": 200, "pj (um)": 60, "Bias": VOLTS, heading: 2.0}
    [curve] = read(tmp_path, columns, "capacitor", device={}).curves
    assert curve.device.parameters == {"w": 10e-6, "l": 20e-6}
    np.testing.assert_allclose(curve.measured["cpn"], 2e-12)


def test_an_area_without_its_unit_is_refused(tmp_path):
    with pytest.raises(islandga.InputError, match="no rectangle on a chip has an area of 200"):
        read(tmp_path, {"area": 200, "V": VOLTS, "C": 2e-12}, "capacitor", device={})


@pytest.mark.parametrize(
    ("name", "columns", "family"),
    [
        ("res_w0p5_l2.csv", {"V": VOLTS, "I": AMPERES}, "resistor"),
        ("mim_w0p5_l2.csv", {"V": VOLTS, "C": 1e-12}, "capacitor"),
        ("results_w0p5_l2.csv", {"V": VOLTS, "I": AMPERES}, "unknown"),
        ("res_w0p5_l2.csv", {"V": VOLTS, "I": 1e-9 * np.expm1(VOLTS / 0.03)}, "unknown"),
        ("res_w0p5_l2.csv", {"vp": VOLTS, "ip": AMPERES}, "diode"),
        ("cap_w0p5_l2.csv", {"vp": VOLTS, "cpn": 1e-12}, "diode"),
    ],
)
def test_without_a_model_both_name_and_readings_must_tell(tmp_path, name, columns, family):
    [curve] = islandga.load(write_table(tmp_path / name, columns)).curves
    assert curve.family.name == family
    is_passive = family in ("resistor", "capacitor")
    assert curve.device.parameters == ({"w": 0.5e-6, "l": 2e-6} if is_passive else {})


def excluded(data):
    return {(each.reason, str(each.device), each.points) for each in data.findings}


def test_a_forced_current_in_compliance_is_excluded(tmp_path):
    amperes = np.linspace(0, 2e-3, 21)
    data = read(tmp_path, {"I": amperes, "V": np.minimum(1e3 * amperes, 1.5)})
    assert excluded(data) == {("compliance", "W/L 1/2 27 C", 6)}


@pytest.mark.parametrize(
    ("family", "reading", "factor", "reason"),
    [
        ("resistor", "I", 1.0, None),
        ("resistor", "I", 2.0, "size"),
        ("resistor", "I", 1e-3, "size"),
        ("resistor", "I", 1e-9, "open"),
        ("capacitor", "C", 1.0, None),
        ("capacitor", "C", 0.5, "cv-size"),
    ],
)
def test_one_odd_device_is_excluded(tmp_path, family, reading, factor, reason):
    columns = getattr(passives, f"{family}_columns")()
    columns[reading] *= np.repeat(1 + 0.02 * np.random.default_rng(0).normal(size=9), 21)
    columns[reading][4 * 21 : 5 * 21] *= factor
    data = read(tmp_path, columns, family, device={})
    assert excluded(data) == ({(reason, "W/L 1.5/4 27 C", 21)} if reason else set())
