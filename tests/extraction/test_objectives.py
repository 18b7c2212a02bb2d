"""Each term of the cost, against a value derived in closed form."""

from math import hypot, log

import numpy as np
import pytest

from islandga.kernel import rows
from islandga.objectives import quantity_named
from islandga.objectives.residuals import residuals_of
from islandga.objectives.terms import Term, Weight
from islandga.points.selection import SelectionError
from tests.support.tables import curve, points_of

UA = 1e-6
TRANSFER = curve(vg=[1.0, 2.0, 3.0], vd=0.1, id=[1 * UA, 20 * UA, 100 * UA])
OUTPUT = curve(vg=2.0, vd=[1.0, 1.5, 2.5], id=[50 * UA, 60 * UA, 64 * UA], w=5e-6)


def found(points, *terms, weights=(), most=None):
    terms = [Term.model_validate({"quantity": "id"} | each) for each in terms]
    weights = [Weight.model_validate(each) for each in weights]
    return residuals_of(terms, weights, points, points.usable, most)


def cost(model, points, *terms, **keys):
    """`model` gives an NMOS's current from vg and vd. Rows are read as in the kernel."""
    total, sign = 0.0, points.polarity
    for each in found(points, *terms, **keys):
        own = np.arange(len(each.bias))
        partners = None if each.partners is None else own + len(own)
        bias = sign * np.vstack([each.bias, *([] if partners is None else [each.partners])])
        table = rows.Rows(
            "id", each.form, own, each.targets, each.weights, partners, each.huber_deltas
        )
        readings = sign * model(bias[:, 1], bias[:, 0])[None, :, None]
        total += (rows.residuals(rows.packed([table], ["id"]), readings) ** 2).sum()
    return total


def mean_square(*values):
    return pytest.approx(np.mean(np.square(values)), rel=1e-9, abs=0)


def off_by_1_minus_2_and_5(vg, _vd):
    return UA * np.interp(vg, [1, 2, 3], [2, 18, 105])


def exponential(shift=0.0, volts_per_e_fold=0.04):
    return lambda vg, _vd: 1e-11 * np.exp((vg - shift) / volts_per_e_fold)


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize(
    ("error", "residuals"),
    [
        ("relative", [1 / 1, -2 / 20, 5 / 100]),
        ("scaled", [1 / 10, -2 / 20, 5 / 100]),
        ("absolute", np.array([1, -2, 5]) / np.sqrt((1 + 400 + 10_000) / 3)),
        ("logarithmic", np.log10([2, 0.9, 1.05])),
        ("voltage", [log(2) / log(20), log(0.9) / (log(100) / 2), log(1.05) / log(5)]),
    ],
)
def test_each_kind_of_error(error, residuals, polarity):
    points = points_of(TRANSFER, polarity=polarity)
    assert cost(off_by_1_minus_2_and_5, points, {"error": error}) == mean_square(*residuals)


def test_voltage_error_is_the_shift_between_two_curves_in_every_decade():
    vg = np.linspace(0, 0.5, 11)
    points = points_of(curve(vg=vg, vd=0.1, id=exponential()(vg, 0)))
    assert cost(exponential(0.013), points, {"error": "voltage"}) == mean_square(0.013)


def test_voltage_error_has_a_minimum_slope_and_takes_none_from_the_next_curve():
    points = points_of(*(curve(vg=vg, vd=[1.0, 2.0, 3.0], id=vg * UA) for vg in (1.0, 50.0)))
    assert cost(lambda vg, _: 1.1 * vg * UA, points, {"error": "voltage"}) == mean_square(
        3 * log(1.1)
    )


@pytest.mark.parametrize("error", ["relative", "logarithmic", "voltage"])
def test_no_ratio_is_taken_to_noise_or_at_zero_vds(error):
    noisy = curve(vg=[0.0, 0.5, 1.0, 2.0], vd=0.1, id=[1e-10, -2e-9, UA, 9 * UA])
    points = points_of(noisy, curve(vg=2.0, vd=[0.0, 1.0], id=[1e-8, UA]), floor=1e-9)
    [residuals] = found(points, {"error": error})
    assert residuals.targets.tolist() == [UA, 9 * UA, UA]


@pytest.mark.parametrize("polarity", [1, -1])
def test_where_the_device_is_off_only_a_current_past_the_floor_costs(polarity):
    off = curve(vg=[0.0, 0.1, 0.2, 2.0], vd=0.1, id=[1e-10, -2e-10, 3e-10, UA])
    points = points_of(off, floor=1e-9, polarity=polarity)

    def model(vg, _vd):
        return np.interp(vg, [0, 0.1, 0.2, 2], [-1e-7, 9e-10, 1e-8, 1.0])

    assert cost(model, points, {"error": "below_floor"}) == mean_square(2, 0, 1)


def test_a_curve_that_stays_off_has_no_scaled_error():
    points = points_of(TRANSFER, curve(vg=0.1, vd=[1.0, 2.0], id=1e-9))
    [residuals] = found(points, {"error": "scaled"})
    assert residuals.sweep.tolist() == [0, 0, 0]


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize(
    ("quantity", "residuals"),
    [("gm", [30 / 19 - 1, 50 / 80 - 1]), ("gds", [5 / 20 - 1, 8 / 4 - 1])],
)
def test_slopes_are_differences_along_their_own_curves(quantity, residuals, polarity):
    def model(vg, vd):
        return UA * (10 * vg**2 + 2 * vd**2)

    points = points_of(TRANSFER, OUTPUT, TRANSFER, polarity=polarity)
    term = {"quantity": quantity, "error": "relative"}
    assert cost(model, points, term) == mean_square(*residuals)


def test_a_slope_has_no_logarithmic_error():
    with pytest.raises(SelectionError, match="use relative, scaled or absolute"):
        found(points_of(TRANSFER), {"quantity": "gm", "error": "logarithmic"})


def test_terms_add_up_by_weight_each_on_its_own_points():
    first = {"error": "relative", "weight": 3, "select": {"bias": {"vg": 2}}}
    second = {"error": "scaled", "weight": 0.5}
    total = cost(off_by_1_minus_2_and_5, points_of(TRANSFER), first, second)
    assert total == pytest.approx(3 * 0.01 + 0.5 * (0.01 + 0.01 + 0.0025) / 3)


def test_weights_multiply_where_they_overlap_and_zero_leaves_out():
    weights = [
        {"select": {"bias": {"vg": [2, None]}}, "weight": 2},
        {"select": {"bias": {"vg": "high"}}, "weight": 4},
        {"select": {"w": "5u"}, "weight": 0},
    ]
    points = points_of(TRANSFER, OUTPUT)
    total = cost(off_by_1_minus_2_and_5, points, {"error": "relative"}, weights=weights)
    assert total == pytest.approx((1 * 1 + 2 * 0.01 + 8 * 0.0025) / 11)


def test_the_robust_loss_is_quadratic_below_its_delta_and_linear_above():
    losses = [2 * 0.2**2 * (hypot(1, error / 0.2) - 1) for error in (1, 0.1, 0.05)]
    term = {"error": "relative", "robust": 0.2, "weight": 7}
    assert cost(off_by_1_minus_2_and_5, points_of(TRANSFER), term) == pytest.approx(
        7 * np.mean(losses)
    )


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize(
    ("quantity", "error", "residuals"),
    [
        ("vth_lin", "voltage", [0.01]),
        ("vth_sat", "voltage", [0.03]),
        ("dibl", "voltage", [0.01 / 0.45, 0.03 / 0.45]),
        ("swing", "voltage", [0.01 / 2, 0.01 / 2]),
        ("idlin", "relative", [np.exp(-0.01 / 0.04) - 1]),
        ("idsat", "relative", [np.exp(-0.03 / 0.04) - 1]),
        ("ioff", "logarithmic", [0.03 / 0.04 / log(10)]),
    ],
)
def test_a_figure_of_merit_is_fitted_at_the_points_that_define_it(
    quantity, error, residuals, polarity
):
    def model(vg, vd):
        return exponential(np.where(vd > 0.1, 0.03, 0.01))(vg, vd)

    vg = np.linspace(0, 0.5, 11)
    curves = (curve(vg=vg, vd=vd, id=exponential()(vg, vd)) for vd in (0.05, 0.5))
    points = points_of(*curves, polarity=polarity)
    points.curves.device[:] = 0
    assert cost(model, points, {"quantity": quantity, "error": error}) == mean_square(*residuals)


def test_a_current_between_two_points_costs_an_exact_model_nothing():
    vd = np.array([0.5, 1.0, 2.0])
    points = points_of(curve(vg=1.5, vd=vd, id=UA * vd))
    assert cost(lambda _, vd: UA * vd, points, {"quantity": "idsat", "error": "relative"}) == 0


def test_thinning_is_even_and_the_curves_together_cover_the_sweep():
    points = points_of(*[curve(vg=np.arange(50.0), vd=0.1)] * 40)
    first, second = found(points, {"error": "relative"}, {"error": "logarithmic"}, most=200)
    assert np.bincount(first.sweep).tolist() == [5] * 40
    assert set(first.bias[:, 1]) == set(range(50))
    assert np.array_equal(first.bias, second.bias)
    tenth_off = cost(lambda vg, _: 0 * vg + 1.1e-4, points, {"error": "relative"}, most=200)
    assert tenth_off == mean_square(0.1)


def test_thinned_slopes_still_span_neighbouring_points():
    vg = np.arange(100.0)
    points = points_of(curve(vg=vg, vd=0.1, id=UA * (1 + vg)))
    [slopes] = found(points, {"quantity": "gm"}, most=10)
    assert (slopes.bias - slopes.partners)[:, 1].tolist() == [1.0] * 10


@pytest.mark.parametrize("polarity", [1, -1])
def test_the_gds_chord_spans_the_upper_half_of_an_output_curve(polarity):
    drain = np.linspace(0, 2, 21)
    points = points_of(curve(vg=2.0, vd=drain, id=UA * (100 + 10 * drain)), polarity=polarity)

    def model(_vg, vd):
        return UA * (100 + np.where(vd < 0.99, 50, 13) * vd)

    assert cost(model, points, {"quantity": "gds_chord"}) == mean_square(0.3)


@pytest.mark.parametrize("polarity", [1, -1])
def test_gm_chords_ignore_an_offset_of_the_current(polarity):
    gate = np.linspace(1, 3, 17)
    points = points_of(curve(vg=gate, vd=0.1, id=100 * UA * gate), polarity=polarity)

    def model(vg, _vd):
        return UA * (40 + 110 * vg)

    assert cost(model, points, {"quantity": "gm_chord"}) == mean_square(0.1)


def test_a_chord_within_the_noise_counts_less():
    drain = np.linspace(0, 2, 41)
    scatter = 1 + 0.02 * np.random.default_rng(0).normal(size=len(drain))
    points = points_of(curve(vg=2.0, vd=drain, id=UA * (100 + 0.5 * drain) * scatter))
    assert cost(lambda _, vd: UA * (100 + 0.5 * vd), points, {"quantity": "gds_chord"}) < 0.3**2


@pytest.mark.parametrize(("quantity", "swept"), [("gm_chord", "vg"), ("gds_chord", "vd")])
def test_a_curve_has_the_same_chords_among_curves_of_other_lengths(quantity, swept):
    rng, curves = np.random.default_rng(0), []
    for number, length in enumerate([21, 2, 5, 21, 12, 40]):
        volts = np.linspace(0, 2, length)[:: (-1) ** number]
        current = UA * (50 + 30 * volts**2 + rng.normal(size=length))
        curves.append(curve(**{"vg": 2.0, "vd": 0.1, swept: volts}, id=current))

    def chords(*some):
        points = points_of(*some)
        parts = quantity_named(quantity)(points, points.usable)
        return [row for o in parts for row in zip(o.values, o.spans, o.scales, strict=True)]

    alone = [row for each in curves for row in chords(each)]
    assert len(alone) >= 5
    np.testing.assert_allclose(chords(*curves), alone, rtol=1e-12)
