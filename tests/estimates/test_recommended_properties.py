"""Whatever the sample, the recommended estimate is a distribution."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore.sample import prepare
from tests.strategies import is_extreme, refusal_allowed_if, samples

SHARES = np.r_[1e-6, np.linspace(0.005, 0.995, 100), 1 - 1e-6]


def assert_is_a_distribution(fit):
    assert np.all(np.diff(fit.x) > 0)
    assert np.all(np.isfinite(fit.y) & (fit.y >= 0))
    masses = fit.point_masses.items()
    drawn = np.trapezoid(fit.y, fit.x)
    assert 1 - 2.001e-4 < drawn + sum(share for _, share in masses) < 1 + 1e-9
    if not fit.origin:
        masses_within = sum(share for at, share in masses if fit.x[0] < at <= fit.x[-1])
        assert np.diff(fit.cdf(fit.x[[0, -1]]))[0] == pytest.approx(drawn + masses_within, abs=1e-9)
    places = np.sort(np.r_[-np.inf, fit.x, fit.x[1:] / 2 + fit.x[:-1] / 2, list(fit.point_masses), np.inf])
    cumulative = fit.cdf(places + fit.origin)
    assert np.all(np.diff(cumulative) >= 0)
    assert (cumulative[0], cumulative[-1]) == (0, 1)
    low, high = fit.bounds
    assert low is None or low <= places[1]
    assert high is None or high >= places[-2]


def assert_ppf_inverts_cdf(fit):
    """Each quantile is the least value at which the cdf reaches the share, as nearly as floats allow."""
    quantiles = fit.ppf(SHARES)
    assert np.all(np.diff(quantiles) >= 0)
    slack = 4 * np.abs(np.spacing(quantiles))
    assert np.all(fit.cdf(quantiles + slack) >= SHARES - 1e-9)
    assert np.all(fit.cdf(quantiles - slack) <= SHARES + 1e-9)


@pytest.mark.slow
@settings(max_examples=200)
@given(samples())
def test_any_sample_gets_a_distribution(sample):
    with refusal_allowed_if(is_extreme(sample), kc.DataError):
        fit = kc.estimate(sample)
        assert_is_a_distribution(fit)
        if not fit.origin:
            assert_ppf_inverts_cdf(fit)


@pytest.mark.slow
@settings(max_examples=100)
@given(samples(), st.sampled_from(["auto", "linear", "asinh"]), st.sampled_from(["auto", True, False]))
def test_nothing_lies_beyond_given_bounds(sample, scale, variable):
    low, high = prepare(sample).support.points[[0, -1]]
    with refusal_allowed_if(is_extreme(sample), kc.DataError):
        fit = kc.estimate(sample, bounds=(low, high), scale=scale, variable=variable)
        assert_is_a_distribution(fit)
        assert fit.bounds == (low, high)
        outside = np.array([np.nextafter(low, -np.inf), np.nextafter(high, np.inf)])
        assert fit.pdf(outside).tolist() == [0, 0]
        assert fit.cdf(outside).tolist() == [0, 1]


@settings(max_examples=60)
@given(samples(), st.sampled_from(["asinh", "auto"]))
def test_the_plain_estimate_has_area_one_on_any_scale(sample, scale):
    # On the log scale, the tails of a curve through 1 and 1e100 run past the largest float.
    with refusal_allowed_if(is_extreme(sample) or prepare(sample).support.span > 1e50, kc.DataError):
        on_scale = kc.histogram(sample, "sturges", scale=scale)
        assert on_scale.heights @ np.diff(on_scale.edges) == pytest.approx(1)
        curve = kc.density(sample, scale=scale)
        assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("scale", ["asinh", "auto"])
def test_values_that_differ_in_their_last_digits_keep_their_area(scale):
    x = 1e-33 * (1e15 + np.round(np.random.default_rng(0).exponential(size=1500) ** 3))
    curve = kc.density(x, scale=scale)
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=1e-3)


def test_a_curve_across_only_a_few_floats_keeps_its_area():
    x = 1e15 + np.round(np.random.default_rng(0).normal(size=12) ** 3)
    curve = kc.density(x, scale="asinh")
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=1e-3)


def test_a_curve_that_floats_cannot_hold_is_refused():
    with pytest.raises(kc.DataError, match="Floats cannot hold"):
        kc.density([1e200, 1e250, 1e290], 100, scale="log")


def test_the_curve_stops_at_a_point_mass_that_caps_the_data():
    weeks = np.minimum(np.round(np.random.default_rng(0).uniform(1, 65, 5000)), 52)
    fit = kc.estimate(weeks)
    assert list(fit.point_masses) == [52]
    assert fit.cdf(52) == 1


def _awkward():
    r = np.random.default_rng(0)
    spread = r.uniform(-10, 10, 1000)
    wind = np.round(np.degrees(r.vonmises(0, 3, 2000))) % 360
    return {
        "far outlier": np.r_[r.normal(size=999), 1e12],
        "outlier beyond floats": np.r_[r.normal(size=999), 1e40],
        "distant clusters": r.normal(size=600) + 1e4 * r.integers(0, 3, 600),
        "heavy tail": r.lognormal(0, 3, 2000),
        "rounded": np.round(r.normal(40, 2, 150)),
        "rounded and large": np.round(r.normal(40, 2, 100_000)),
        "whole numbers": r.integers(0, 50, 5000),
        "point mass": np.r_[np.zeros(400), r.gamma(2, 3, 100)],
        "float error": np.r_[r.choice([0.3, 0.1 + 0.2], 160), r.normal(0.3, 1, 40)],
        "boundary": r.exponential(size=2000),
        "tiny units": r.lognormal(size=300) * 1e-150,
        "huge units": r.lognormal(size=300) * 1e150,
        "shifted": r.normal(size=300) + 1e9,
        "int8": r.integers(-120, 121, 400).astype(np.int8),
        "missing": [*r.normal(size=50), None, np.nan, np.inf],
        "weights": kc.Sample(spread, weights=np.exp(-2 * spread**2)),
        "converted units": np.round(np.round(r.normal(100, 15, 5000)) * 1.3),
        "converted and binned": np.round(np.round(r.weibull(2, 20000) * 10) * 0.514444, 1),
        "counts from 1": r.negative_binomial(2, 0.15, 5000) + 1,
        "a few values": r.integers(2007, 2010, 344),
        "circular": wind,
        "serial": np.cumsum(r.normal(size=4000)),
        **{f"{n} values": r.normal(size=n) for n in (2, 3, 9)},
    }


AWKWARD = _awkward()


@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_samples_are_answered_and_followed(kind):
    sample = prepare(AWKWARD[kind])
    fit = kc.estimate(AWKWARD[kind])
    assert_is_a_distribution(fit)
    assert_ppf_inverts_cdf(fit)
    # Between any two values, the estimate has about as much below as the sample has.
    points = sample.support.points
    between = points[1:] / 2 + points[:-1] / 2
    gap = np.abs(fit.cdf(between) - sample.support.mass_below(between)).max()
    assert gap < 0.02 + 1.2 / np.sqrt(sample.effective_n)


@pytest.mark.parametrize(
    "kind", ["rounded", "rounded and large", "converted units", "converted and binned", "counts from 1"]
)
def test_rounding_leaves_no_comb(kind):
    heights = kc.estimate(AWKWARD[kind]).y
    falling = np.diff(heights[heights > 0.01 * heights.max()]) < 0
    assert np.sum(falling[1:] != falling[:-1]) == 1


@pytest.mark.parametrize("x", [[], [1.0], [2.0, 2.0], [np.nan, None], ["a", "b"], np.ones((4, 3))])
def test_nothing_to_estimate_is_refused(x):
    with pytest.raises(kc.DataError):
        kc.estimate(x)
