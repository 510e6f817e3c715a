"""The densest region holds its share, and `logpdf` is the logarithm of the curve."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore._engine.numerics.polygon import Polygon
from kernelcore._engine.numerics.scales import LINEAR
from kernelcore.estimates.densest import densest_region
from tests.strategies import is_extreme, refusal_allowed_if, samples

FAITHFUL, RIVERS = kc.load_example("old_faithful_107"), kc.load_example("rivers")
NORMAL = np.random.default_rng(0).normal(size=400)
SHARES = st.floats(0.001, 0.999)


def held(estimate, region):
    return sum(estimate.cdf(b) - estimate.cdf(a) + estimate.point_masses.get(a, 0) for a, b in region)


def is_within(inner, outer, slack=0.0):
    return all(any(c - slack <= a and b <= d + slack for c, d in outer) for a, b in inner)


@pytest.mark.parametrize("values", [FAITHFUL, RIVERS])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.95])
def test_it_is_the_tallest_cells_of_a_fine_grid(values, share):
    estimate = kc.estimate(values)
    grid, step = np.linspace(*estimate.ppf([0, 0.9999]), 400_001, retstep=True)
    heights = estimate.pdf(grid)
    order = np.argsort(-heights)
    is_in = np.zeros(len(grid), bool)
    is_in[order[: np.searchsorted(np.cumsum(heights[order]) * step, share)]] = True
    ends = np.r_[grid, grid[-1]][np.diff(is_in, prepend=False, append=False)]
    assert np.ravel(estimate.hdr(share)) == pytest.approx(ends, abs=5 * step)
    assert held(estimate, estimate.hdr(share)) == pytest.approx(share, abs=1e-9)


def test_on_the_log_scale_both_ends_are_equally_high_there():
    estimate = kc.estimate(RIVERS)
    ((start, end),), ((near, far),) = estimate.hdr(0.8, axis="smoothed"), estimate.hdr(0.8)
    assert start * estimate.pdf(start) == pytest.approx(end * estimate.pdf(end), rel=1e-3)
    assert held(estimate, [(start, end)]) == pytest.approx(0.8)
    assert far - near < end - start


def test_a_point_mass_comes_first_and_is_never_split():
    estimate = kc.estimate(np.r_[NORMAL + 10, np.zeros(200)])
    assert estimate.hdr(0.2) == estimate.hdr(1 / 3) == [(0, 0)]
    spike, bump = estimate.hdr(0.8)
    assert spike == (0, 0)
    assert held(estimate, [bump]) == pytest.approx(0.8 - 1 / 3)
    inside = kc.estimate(np.r_[NORMAL, np.zeros(200)])
    assert len(inside.hdr(0.8)) == 1
    assert held(inside, inside.hdr(0.8)) == pytest.approx(0.8)


def test_a_stray_value_is_not_dense():
    estimate = kc.estimate(np.r_[NORMAL, 1e40], scale="linear")
    assert list(estimate.point_masses) == [1e40]
    assert estimate.hdr(0.9)[-1][1] < 3
    assert estimate.hdr(0.9999)[-1] == (1e40, 1e40)


def test_discrete_values_go_in_by_their_shares_and_ties_together():
    estimate = kc.estimate([1, 2, 3, 4], counts=[20, 50, 10, 20])
    assert estimate.hdr(0.5) == [(2, 2)]
    assert estimate.hdr(0.6) == estimate.hdr(0.9) == [(1, 1), (2, 2), (4, 4)]


def test_it_stops_at_a_bound():
    ((start, end),) = kc.estimate(np.random.default_rng(0).exponential(size=2000), bounds=(0, None)).hdr(0.9)
    assert (start, end) == (0, pytest.approx(np.log(10), rel=0.05))


def test_dates_give_dates():
    dates = pd.Timestamp("2024-06-01") + pd.to_timedelta(20 * NORMAL, "D")
    estimate = kc.estimate(dates)
    ((start, end),) = estimate.hdr(0.5)
    assert isinstance(start, np.datetime64)
    assert estimate.cdf(end) - estimate.cdf(start) == pytest.approx(0.5)
    assert estimate.logpdf(start) == pytest.approx(estimate.logpdf(end))


def test_an_arc_across_the_ends_of_the_period_is_the_first_interval_and_the_last():
    estimate = kc.estimate(kc.Sample(20 * NORMAL % 360, period=360))
    (zero, end), (start, turn) = estimate.hdr(0.9)
    assert (zero, turn) == (0, 360)
    turned = kc.estimate(kc.Sample(20 * NORMAL + 180, period=360))
    assert turned.hdr(0.9) == [pytest.approx((start - 180, end + 180), abs=0.01)]


def test_a_censored_tail_is_left_out_with_a_warning_or_an_error():
    estimate = kc.estimate(kc.Sample(np.minimum(NORMAL, 1), censored=NORMAL > 1))
    with warnings.catch_warnings(action="error"):
        assert held(estimate, estimate.hdr(0.3)) == pytest.approx(0.3)
    with pytest.warns(kc.KernelcoreWarning, match="runs into a censored tail"):
        assert estimate.hdr(0.8)[-1][1] == 1
    with pytest.raises(kc.DataError, match=r"Only 8\d.*censored"):
        estimate.hdr(0.95)


def test_a_flat_top_gives_its_middle():
    flat = kc.density([0.2, 0.9], 100, bounds=(0, 1))
    assert flat.hdr(0.5) == [pytest.approx((0.25, 0.75))]
    boxes = kc.density([0, 10], 3**-0.5, kernel="uniform")
    step = boxes.x[1] - boxes.x[0]  # binning blurs the edges of a box by this much
    assert np.ravel(boxes.hdr(0.5)) == pytest.approx([-0.5, 0.5, 9.5, 10.5], abs=step)


@pytest.mark.parametrize("share", [0, 1, 90, np.nan, "most", None, [0.5, 0.9]])
def test_a_bad_share_is_refused(share):
    with pytest.raises(kc.DataError, match="between 0 and 1"):
        kc.estimate(FAITHFUL).hdr(share)


@settings(max_examples=60)
@given(st.lists(st.integers(0, 3), min_size=2, max_size=12).filter(any), SHARES, SHARES)
def test_regions_of_a_curve_with_flats_and_gaps_hold_their_shares_and_nest(heights, one, other):
    curve = Polygon(np.arange(len(heights)) ** 1.5, np.array(heights, float))
    areas = [share * curve.areas[-1] for share in sorted([one, other])]
    inner, outer = (densest_region(curve, LINEAR, {}, {}, area) for area in areas)
    assert [np.diff(curve.area_below(each)).sum() for each in (inner, outer)] == pytest.approx(areas)
    assert is_within(inner, outer, 1e-9)
    grid = np.linspace(0, curve.x[-1], 500)
    is_in = ((grid[:, None] >= inner[:, 0]) & (grid[:, None] <= inner[:, 1])).any(axis=1)
    assert curve.height(grid[~is_in]).max(initial=0) <= curve.height(grid[is_in]).min(initial=9) + 1e-9


@pytest.mark.slow
@settings(max_examples=150)
@given(samples(), SHARES, SHARES, st.sampled_from(["linear", "smoothed"]))
def test_regions_of_any_sample_hold_their_shares_and_nest(sample, one, other, axis):
    with refusal_allowed_if(is_extreme(sample), kc.DataError):
        estimate = kc.estimate(sample)
        inner, outer = (estimate.hdr(share, axis=axis) for share in sorted([one, other]))
        assert is_within(inner, outer)
        assert np.all(np.diff(np.ravel(inner)) >= 0)
        assert held(estimate, inner) >= min(one, other) - 1e-9


@pytest.mark.parametrize("fit", [kc.estimate, kc.density])
def test_logpdf_is_the_logarithm_in_the_shape_given(fit):
    estimate, places = fit(FAITHFUL), np.array([[2.0, 4.0], [1e3, np.nan]])
    expected = [np.log(estimate.pdf([2.0, 4.0])), [-np.inf, np.nan]]
    np.testing.assert_allclose(estimate.logpdf(places), expected)
    assert type(estimate.logpdf(2)) is float


@pytest.mark.parametrize("name", ["weights", "counts"])
def test_weights_and_counts_are_those_of_a_sample(name):
    option = {name: np.arange(len(FAITHFUL)) % 4}
    assert np.array_equal(kc.estimate(FAITHFUL, **option).y, kc.estimate(kc.Sample(FAITHFUL, **option)).y)
    with pytest.raises(kc.DataError, match="already prepared"):
        kc.estimate(kc.Sample(FAITHFUL), **option)
    with pytest.raises(kc.DataError, match=name):
        kc.estimate(FAITHFUL, **{name: [1, 2]})


def test_the_log_density_at_a_point_mass_comes_with_a_warning(recwarn):
    fit = kc.estimate(np.r_[np.zeros(100), np.random.default_rng(0).gamma(3, size=100)])
    fit.logpdf([1.0, 2.0])
    assert not recwarn.list
    with pytest.warns(kc.KernelcoreWarning, match="A point mass has no height"):
        fit.logpdf([0.0, 2.0])


@pytest.mark.parametrize("role", ["weights", "counts"])
@pytest.mark.parametrize("function", [kc.estimate, kc.plot, kc.Sample])
def test_a_sorted_column_is_not_matched_with_unsorted_weights(function, role):
    x = pd.Series([3.0, 1.0, 2.0, 5.0])
    with pytest.raises(kc.DataError, match="different indexes"):
        function(x.sort_values(), **{role: pd.Series([1, 2, 3, 4])})


def test_a_sample_still_matches_unrelated_indexes_by_position():
    assert kc.Sample(pd.Series([3.0, 1.0], index=[7, 8]), counts=pd.Series([1, 2])).n == 3


def test_a_tiny_share_has_no_exponent():
    fit = kc.estimate([*np.linspace(0, 1, 50), 1e30], counts=[10**6] * 50 + [1])
    assert "under 0.0001% equal 1e+30" in str(fit)
