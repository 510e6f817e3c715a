"""Awkward input gets a right answer or a clear error."""

import dataclasses
import pickle
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtr

from kernelcore import DataError, KernelcoreWarning
from kernelcore.adaptive import (
    PLACEMENTS,
    adaptive_location,
    adaptive_regression,
    location_rivals,
    regression_rivals,
)

X = np.random.default_rng(0).normal(size=(60, 2))
Y = X @ [1, -2] + np.random.default_rng(1).standard_t(3, 60)


def codes(result):
    return [note.code for note in result.notes]


@pytest.mark.parametrize("estimator", [adaptive_location, location_rivals])
@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([], "at least 10 complete rows, but got 0"),
        ([*Y[:9], np.nan], "at least 10 complete rows, but got 9"),
        (np.ones(50), "50 of the 50 values of y are tied"),
        ([*Y, *np.zeros(60)], "60 of the 120 values of y are tied"),
        ([*Y, np.inf], "infinite"),
        ([*Y, "a"], "text"),
        (Y + 1j, "complex"),
        (1e200 * Y, "rescale"),
        (X, "one column"),
        (3.0, "0 dimensions"),
    ],
)
def test_unusable_values_are_refused(estimator, y, message):
    with pytest.raises(DataError, match=message):
        estimator(y)


@pytest.mark.parametrize("estimator", [adaptive_regression, regression_rivals])
@pytest.mark.parametrize(
    ("predictors", "y", "message"),
    [
        (X[:13], Y[:13], "at least 14 complete rows for 2 predictors, but got 13"),
        (X[:50], Y, "50 rows, but y has 60"),
        (X[:, :0], Y, "no columns"),
        ([[1, 2], [3]], Y, "differ in length"),
        ({"a": X[:, 0], "one": np.full(60, 0.1)}, Y, "'one' is constant"),
        ({"a": X[:, 0], "b": X[:, 1], "c": 3 * X[:, 0] + 1}, Y, "Predictors 'a', 'c' are collinear"),
        ({"up": X[:, 0] > 0, "down": X[:, 0] <= 0}, Y, "'up', 'down' are collinear"),
        (pd.DataFrame({"name": ["a", "b"] * 30}), Y, "'name' holds text"),
        (X, X @ [1, 2] + 3, "fit the response exactly"),
        (X, X @ [1, 2] + Y * (np.arange(60) < 10), "more than half of the rows exactly"),
        (X, Y > 0, "tied at one value"),
    ],
)
def test_unusable_regressions_are_refused(estimator, predictors, y, message):
    with pytest.raises(DataError, match=message):
        estimator(predictors, y)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"knots": -1}, "knots must be"),
        ({"knots": 1.5}, "knots must be"),
        ({"knots": 40}, "room for at most"),
        ({"steps": 0}, "steps must be"),
        ({"placement": "even"}, "'quantiles' or 'forward'"),
        ({"level": 95}, "level must lie between"),
    ],
)
def test_unusable_options_are_refused(option, message):
    with pytest.raises(DataError, match=message):
        adaptive_location(Y, **option)
    with pytest.raises(DataError, match=message):
        adaptive_regression(X, Y, **option)


def test_the_fewest_rows_allowed_give_an_answer():
    assert Y[:10].min() < adaptive_location(Y[:10]).estimate < Y[:10].max()
    result = adaptive_regression(X[:14], Y[:14])
    assert (np.abs(result.slopes - [1, -2]) < 3 * result.standard_errors).all()


@pytest.mark.parametrize(
    "y",
    [
        [None, *Y],
        np.append(np.nan, Y),
        pd.Series([pd.NA, *Y], dtype="Float64"),
        pl.Series([None, *Y]),
        np.ma.masked_equal([-999, *Y], -999),
    ],
)
def test_missing_values_are_dropped_and_counted(y):
    result = adaptive_location(y)
    assert (result.estimate, result.n) == (adaptive_location(Y).estimate, 60)
    assert "Dropped 1 of 61" in result.notes[0].message


@pytest.mark.parametrize("table", [dict, pd.DataFrame, pl.DataFrame])
def test_tables_give_their_names_and_lose_incomplete_rows(table):
    predictors, y = X.copy(), Y.copy()
    predictors[0, 1] = y[1] = np.nan
    result = adaptive_regression(table({"a": predictors[:, 0], "b": predictors[:, 1]}), y)
    assert (result.names, codes(result)) == (("a", "b"), ["dropped"])
    assert_allclose(result.slopes, adaptive_regression(X[2:], Y[2:]).slopes)


def test_nearly_collinear_predictors_give_the_same_line():
    near = np.column_stack([X[:, 0], X[:, 0] + 1e-6 * X[:, 1]])
    assert_allclose(adaptive_regression(near, Y).residuals, adaptive_regression(X, Y).residuals, atol=1e-6)


def test_the_size_of_a_gross_outlier_does_not_matter():
    far, farther = (np.append(size, Y[1:]) for size in (1e3, 1e15))
    assert adaptive_location(far).estimate == pytest.approx(adaptive_location(farther).estimate)
    assert_allclose(adaptive_regression(X, far).slopes, adaptive_regression(X, farther).slopes, rtol=1e-6)


@pytest.mark.parametrize("placement", PLACEMENTS)
@pytest.mark.parametrize("spread", [1, 2])
def test_rounding_is_not_mistaken_for_information(placement, spread):
    rng = np.random.default_rng(2)
    x, errors = rng.normal(size=(2, 5000)) * [[1], [spread]]
    location = adaptive_location(np.round(0.3 + errors), placement=placement)
    regression = adaptive_regression(x, np.round(0.1 * x + errors), placement=placement)
    assert abs(location.estimate - 0.3) < 3 * location.standard_error
    assert abs(regression.slopes[0] - 0.1) < 3 * regression.standard_errors[0]
    # Rounding to whole numbers adds 1/12 to the variance.
    assert_allclose([location.information, regression.information], 1 / (spread**2 + 1 / 12), rtol=0.1)


def test_rounding_does_not_bias_the_location():
    # A sample with no sampling error: each whole number occurs as often as it is expected to.
    values = np.arange(-5, 7)
    shares = ndtr(values + 0.5 - 0.3) - ndtr(values - 0.5 - 0.3)
    result = adaptive_location(np.repeat(values, np.rint(50_000 * shares).astype(int)))
    assert abs(result.estimate - 0.3) < result.standard_error / 2


def test_a_point_mass_keeps_an_honest_interval():
    rng = np.random.default_rng(3)
    results = [adaptive_location(rng.normal(size=1000) * (rng.random(1000) < 0.6)) for _ in range(100)]
    assert np.mean([low < 0 < high for low, high in (result.interval for result in results)]) >= 0.9
    assert all("tied" in codes(result) for result in results)


def test_ties_that_show_only_in_the_residuals_are_warned_of():
    rng = np.random.default_rng(4)
    x = rng.normal(size=1000)
    with pytest.warns(KernelcoreWarning, match="nearly equal"):
        result = adaptive_regression(x, 2 * x + rng.integers(-1, 2, 1000))
    assert codes(result) == ["tied"]
    assert result.slopes[0] == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize(("sign", "side"), [(1, "right"), (-1, "left")])
def test_skewed_values_are_warned_of_in_location_only(sign, side):
    y = sign * np.random.default_rng(5).lognormal(size=200)
    with pytest.warns(KernelcoreWarning, match=f"skewed to the {side}"):
        assert codes(adaptive_location(y)) == ["asymmetric"]
    with warnings.catch_warnings(action="error"):
        assert codes(adaptive_regression(np.arange(200), y)) == []


@pytest.mark.parametrize("placement", PLACEMENTS)
@pytest.mark.parametrize("estimator", [lambda X, y, **kw: adaptive_location(y, **kw), adaptive_regression])
def test_every_plotted_k_can_override_the_choice(estimator, placement):
    automatic = estimator(X, Y, placement=placement)
    assert automatic.selection.k.size > 3
    for k in automatic.selection.k:
        result = estimator(X, Y, knots=k, placement=placement)
        assert (result.knots, result.selection.chosen_k) == (k, automatic.knots)
        assert np.array_equal(result.residuals, automatic.residuals) == (k == automatic.knots)


def test_results_are_frozen_and_can_be_pickled():
    result = adaptive_regression(X, Y)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.knots = 3
    with pytest.raises(ValueError, match="read-only"):
        result.slopes[0] = 0


@pytest.mark.slow
def test_importing_loads_nothing_heavy():
    script = "import sys, kernelcore.adaptive; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"pandas", "panel", "bokeh", "scipy.stats", "scipy.optimize"} & set(loaded.split())


def test_knots_that_shrink_the_standard_error_by_following_noise_are_doubted():
    rng = np.random.default_rng(1)
    y, x = rng.normal(rng.choice([-3.0, 3.0], 200)), rng.normal(size=200)
    for fit in (adaptive_location, lambda y, **options: adaptive_regression(x, y + x, **options)):
        automatic = fit(y)
        assert codes(automatic) == codes(fit(y, knots=automatic.knots)) == codes(fit(y, knots=0)) == []
        with pytest.warns(KernelcoreWarning, match=f"smaller than with the {automatic.knots} that"):
            assert codes(fit(y, knots=25)) == ["overfitted"]
