"""Any finite sample gets a sound answer. Only a sample that is extreme in a stated way may be refused."""

from contextlib import nullcontext, suppress

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import kernelcore as kc
from kernelcore._engine.kernels import KERNELS
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.sample import prepare

ANY = st.floats(allow_nan=False, allow_infinity=False)
MAGNITUDES = st.integers(-300, 300).map(lambda power: 10.0**power)
VALUES = st.one_of(
    st.lists(ANY, min_size=2, max_size=30),
    st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=60),
    st.lists(st.integers(-5, 5), min_size=2, max_size=60),
    st.lists(ANY, min_size=2, max_size=6).flatmap(lambda few: st.lists(st.sampled_from(few), min_size=2)),
)


@st.composite
def generated(draw):
    """Larger samples than Hypothesis would list: a bulk, perhaps rounded, moved, and with strays."""
    r = np.random.default_rng(draw(st.integers(0, 999)))
    law = draw(st.sampled_from([r.normal, r.exponential, r.standard_cauchy, r.uniform]))
    x = law(size=draw(st.sampled_from([12, 150, 1500]))) ** draw(st.sampled_from([1, 1, 3, 9]))
    x = np.round(x, draw(st.sampled_from([0, 2, 15]))) + draw(st.sampled_from([0, 0, 1e6, 1e15]))
    with np.errstate(over="ignore"):
        return np.r_[x * draw(st.one_of(st.just(1.0), MAGNITUDES)), draw(st.lists(ANY, max_size=3))]


@st.composite
def samples(draw):
    values = draw(st.one_of(VALUES, generated()))
    factors = {
        "weights": st.one_of(st.floats(0, 10), st.floats(0, allow_infinity=False)),
        "counts": st.one_of(st.integers(0, 9), st.integers(0, 10**12)),
    }
    chosen = draw(st.sampled_from([(), (), ("weights",), ("counts",), ("weights", "counts")]))
    options = {k: np.resize(draw(st.lists(factors[k], min_size=1, max_size=9)), len(values)) for k in chosen}
    try:
        sample = kc.Sample(values, **options)
        sample.notes, prepare(sample).continuous_part.notes
    except kc.DataError:
        assume(False)
    return sample


def refusal_allowed_if(condition, *errors):
    return suppress(*errors) if condition else nullcontext()


def is_extreme(sample):
    """Whether the range is over 10²⁰ times the least gap between values, or a value is near overflow."""
    points = prepare(sample).support.points
    return np.diff(points).min() < np.ptp(points) / 1e20 or np.abs(points).max() > 1e290


def assert_is_a_density(curve):
    assert 0 < curve.bandwidth < np.inf
    assert np.all(np.diff(curve.x) > 0)
    assert np.all(curve.y >= 0)
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=1e-3)


@settings(max_examples=250)
@example(
    kc.Sample([0, 1, 2.5, 4, 7], weights=[1, 1e-170, 1e-170, 1e-170, 1], counts=[90, 1, 1, 1, 90]), "gaussian"
)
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
