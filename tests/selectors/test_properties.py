"""Any finite sample gets a sound answer. Only a sample that is extreme in a stated way may be refused."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore._engine.numerics.kernels import KERNELS
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.sample import prepare
from tests.strategies import is_extreme, refusal_allowed_if, samples


def assert_is_a_density(curve):
    assert 0 < curve.bandwidth < np.inf
    assert np.all(np.diff(curve.x) > 0)
    assert np.all(curve.y >= 0)
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=1e-3)


@pytest.mark.slow
@settings(max_examples=250)
@example(
    kc.Sample([0, 1, 2.5, 4, 7], weights=[1, 1e-170, 1e-170, 1e-170, 1], counts=[90, 1, 1, 1, 90]), "gaussian"
)
@example(kc.Sample([0, 639, 3012], weights=[1, 2e-54, 1], counts=[5, 1, 2]), "gaussian")
@given(samples(), st.sampled_from(["gaussian", *KERNELS]))
def test_auto_gives_a_curve_of_area_one(sample, kernel):
    assert kc.select_bandwidth(sample, kernel=kernel).value > 0
    with refusal_allowed_if(is_extreme(sample), kc.DataError):
        assert_is_a_density(kc.density(sample, kernel=kernel))


@settings(max_examples=80)
@example(kc.Sample([-8e244, 0, 0, 6e210]), (True, False))
@example(kc.Sample([-3e266, 0, 0, 0, 5e16]), (True, True))
@example(kc.Sample(np.r_[np.random.default_rng(0).normal(size=150), 6e16]), (False, True))
@given(samples(), st.sampled_from([(True, False), (False, True), (True, True)]))
def test_bounds_keep_the_area_inside(sample, sides):
    low, high = prepare(sample).support.points[[0, -1]]
    with refusal_allowed_if(is_extreme(sample), kc.DataError):
        curve = kc.density(sample, bounds=(low if sides[0] else None, high if sides[1] else None))
        assert_is_a_density(curve)
        assert curve.x[0] >= low or not sides[0]
        assert curve.x[-1] <= high or not sides[1]


def may_have_no_answer(sample, rule):
    """A criterion need not have a dip, and ties can make the interquartile range zero."""
    return BIN_RULES[rule].is_criterion or (rule == "fd" and sample.quantile(0.25) == sample.quantile(0.75))


@settings(max_examples=150)
@given(samples(), st.sampled_from(["wand", *BIN_RULES]))
def test_histograms_have_area_one(sample, rule):
    with (
        refusal_allowed_if(is_extreme(sample), kc.DataError, kc.NoSelectionError),
        refusal_allowed_if(may_have_no_answer(sample, rule), kc.NoSelectionError),
    ):
        bins = kc.histogram(sample, rule)
        assert np.all(bins.heights >= 0)
        assert bins.heights @ np.diff(bins.edges) == pytest.approx(1)


@pytest.mark.slow
@settings(max_examples=40)
@given(samples())
def test_compare_gives_an_answer_or_a_reason(sample):
    table = kc.compare(sample)
    assert ((table.bandwidth > 0) & np.isfinite(table.bandwidth) == (table.reason == "")).all()
    assert table.reason["auto"] == ""


@settings(max_examples=80)
@given(samples())
def test_periodograms_are_finite(sample):
    result = kc.periodogram(sample)
    assert np.all(np.isfinite(result.frequency))
    assert np.all((result.power >= 0) & (result.power < 1.05))
