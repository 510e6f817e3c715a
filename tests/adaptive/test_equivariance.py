"""The answer must not depend on the origin, the units, added linear terms or the order of the rows."""

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from kernelcore.adaptive import ERROR_LAWS, PLACEMENTS, adaptive_location, adaptive_regression

quick = settings(max_examples=25)
placements = st.sampled_from(PLACEMENTS)
scales = st.builds(lambda sign, power: sign * 10**power, st.sampled_from([-1, 1]), st.floats(-12, 12))
offsets = st.floats(-1000, 1000)


@st.composite
def problems(draw, rounded=True):
    """Predictors (one of them 0 or 1), errors and a generator."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    n, p = draw(st.integers(20, 300)), draw(st.integers(1, 3))
    X = np.column_stack([rng.permutation(n) % 2, rng.normal(size=(n, p - 1))])
    y = ERROR_LAWS[draw(st.sampled_from(list(ERROR_LAWS)))].draw(n, rng)
    if rounded and draw(st.booleans()):
        y = y.round(1)
        assume(np.unique(y, return_counts=True)[1].max() < n / 3)
    return X, y, rng


def assert_same(estimates, errors, expected, expected_errors):
    """Equal to within a millionth of a standard error."""
    assert_allclose((estimates - expected) / expected_errors, 0, atol=1e-6)
    assert_allclose(errors, expected_errors, rtol=1e-6)


@quick
@given(problems(), scales, offsets, placements)
def test_location_follows_shift_and_scale(problem, scale, shift, placement):
    _, y, _ = problem
    base, moved = (adaptive_location(values, placement=placement) for values in (y, scale * (y + shift)))
    assert moved.knots == base.knots
    assert_same(
        moved.estimate / scale - shift, moved.standard_error / abs(scale), base.estimate, base.standard_error
    )


@quick
@given(problems(), scales, offsets, placements)
def test_regression_follows_shift_and_scale_of_the_response(problem, scale, shift, placement):
    X, y, _ = problem
    base, moved = (adaptive_regression(X, values, placement=placement) for values in (y, scale * (y + shift)))
    assert moved.knots == base.knots
    assert_same(moved.slopes / scale, moved.standard_errors / abs(scale), base.slopes, base.standard_errors)
    assert_allclose(moved.intercept / scale - shift, base.intercept, atol=1e-6)


# Rounding is read from y, and adding a linear term would hide it.
@quick
@given(problems(rounded=False), offsets, placements)
def test_regression_follows_added_linear_terms(problem, size, placement):
    X, y, rng = problem
    added = size * rng.normal(size=X.shape[1])
    base, moved = (adaptive_regression(X, values, placement=placement) for values in (y, y + X @ added))
    assert_same(moved.slopes - added, moved.standard_errors, base.slopes, base.standard_errors)


@quick
@given(problems(), scales, offsets)
def test_regression_follows_the_units_of_a_predictor(problem, scale, shift):
    X, y, _ = problem
    units = np.array([scale, 1, 1])[: X.shape[1]]
    base, moved = adaptive_regression(X, y), adaptive_regression((X + shift) * units, y)
    assert_same(moved.slopes * units, moved.standard_errors * abs(units), base.slopes, base.standard_errors)


@quick
@given(problems(), placements, st.booleans())
def test_the_order_of_the_rows_does_not_matter(problem, placement, sort):
    X, y, rng = problem
    order = np.argsort(y) if sort else rng.permutation(len(y))
    base, moved = (adaptive_location(values, placement=placement) for values in (y, y[order]))
    assert_same(moved.estimate, moved.standard_error, base.estimate, base.standard_error)
    base = adaptive_regression(X, y, placement=placement)
    moved = adaptive_regression(X[order], y[order], placement=placement)
    assert_same(moved.slopes, moved.standard_errors, base.slopes, base.standard_errors)
    assert_allclose(moved.residuals, base.residuals[order], atol=1e-6)
