"""MOSFET data without W or L, for models that do not take them."""

from dataclasses import replace

import numpy as np
import pytest

from islandga.errors import InputError
from islandga.measurements.in_memory import from_columns
from islandga.measurements.load import load
from islandga.models.built_in import MODELS
from islandga.models.parameters import Table
from islandga.points.build import build_points
from islandga.points.figures_of_merit import figures


def taking(*names, terminals=("s", "d", "g"), **more):
    instance = Table(dict.fromkeys(("temp", "m", *names), 1.0))
    return replace(MODELS["bsim3"], name="own", instance=instance, terminals=terminals, **more)


def transfer(gain=1.0, sign=1, name="part", **device):
    """Id is `gain` x 100 mA at 5 V, and falls by a decade every 0.5 V."""
    gate = np.linspace(0, 5, 51)
    columns = {"vg": gate, "vd": 0.1 + 0 * gate, "id": gain * 0.1 * 10 ** (2 * (gate - 5))}
    signed = {key: sign * values for key, values in columns.items()}
    return from_columns(signed, device=device, temp=25, name=name)


def body_diode(sign=1):
    drain = np.linspace(-0.8, 0, 17)
    columns = {"vd": drain, "vg": 0 * drain, "id": -1e-12 * np.expm1(-drain / 0.03)}
    signed = {key: sign * values for key, values in columns.items()}
    return from_columns(signed, temp=25, name="diode")


@pytest.mark.parametrize("gain", [1e-3, 1.0, 1e4])
def test_the_threshold_current_follows_the_largest_current(gain):
    points = build_points(load([transfer(gain)]), taking(), None).points
    [found] = figures(points, points.measured["id"]).values()
    assert not points.has_sizes
    assert found["vth_lin"].value == pytest.approx(3.0)
    assert found["swing"].value == pytest.approx(0.5)


def test_a_model_asks_only_for_the_sizes_that_it_takes():
    with pytest.raises(InputError, match=r"L is unknown.*`device: \{l: <length>\}`"):
        build_points(load([transfer()]), taking("l"), None)
    built = build_points(load([transfer(1e-3, w=1e-6, l=2e-8)]), taking("l"), None)
    assert built.points.devices[0].instance == {"l": 2e-8, "temp": 25}
    assert built.points.devices[0].squares == pytest.approx(0.1)
    assert built.notices == ["part: W is not used, since own takes none"]


def test_devices_that_differ_in_an_unused_size_are_refused():
    data = load([transfer(1e-3, w=1e-5, l=1e-6), transfer(2e-3, w=2e-5, l=1e-6, name="wide")])
    with pytest.raises(InputError, match="own takes neither; give each its relative `m`"):
        build_points(data, taking(), None)


def test_a_default_size_serves_all_devices_or_none():
    model = taking("w", "l", has_default_size=True)
    assert not build_points(load([transfer()]), model, None).points.has_sizes
    with pytest.raises(InputError, match="part: W and L are unknown"):
        build_points(load([transfer(), transfer(1e-3, w=1e-5, l=1e-6, name="b")]), model, None)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_body_diode_is_a_drain_current_and_does_not_decide_the_polarity(sign):
    built = build_points(load([transfer(sign=sign), body_diode(sign)]), taking(), None)
    assert built.points.polarity == sign
    assert built.points.usable.all()
    assert list(built.points.measured) == ["id"]
    assert built.notices == []


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (("Ciss", "Coss", "Crss"), {"g|ds", "d|gs", "g|d"}),
        (("C_iss",), {"g|ds"}),
        (("Coss",), {"d|gs"}),
    ],
)
@pytest.mark.parametrize("drain", ["Vds", "Vd"])
def test_a_data_sheets_capacitances_are_in_common_source(drain, columns, expected):
    volts = np.linspace(1, 25, 9)
    table = {drain: volts} | {name: 1e-10 * n / volts for n, name in enumerate(columns, 1)}
    points = build_points(load([from_columns(table, temp=25)]), taking(), None).points
    sides = (
        ["".join(sorted(np.compress(side, points.terminals))) for side in each]
        for each in zip(points.curves.high, points.curves.low, strict=True)
    )
    assert set(map("|".join, sides)) == expected
    assert points.bias[:9].tolist() == [[0, each, 0] for each in volts]


def test_cgg_beside_cgd_is_still_the_whole_gates():
    gate = np.linspace(-1, 1, 9)
    table = {"vg": gate, "vd": 0 * gate, "cgg": 3e-12 + 0 * gate, "cgd": 1e-12 + 0 * gate}
    data = load([from_columns(table, device={"w": 1e-4, "l": 1e-5}, temp=25)])
    points = build_points(data, MODELS["bsim3"], None).points
    lows = points.curves.low.sum(axis=1)[points.curve]
    assert set(zip(points.measured["c"], lows, strict=True)) == {(3e-12, 3), (1e-12, 1)}
