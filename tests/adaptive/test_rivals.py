"""The rival estimates, against SciPy and statsmodels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from statsmodels.regression.linear_model import OLS
from statsmodels.robust import norms
from statsmodels.robust.robust_linear_model import RLM
from statsmodels.tools import add_constant

from kernelcore.adaptive import location_rivals, regression_rivals


def line(seed, n=80):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, 3)) * [1, 100, 0.01] + 5
    return X, X @ [1, 0.02, 300] + rng.standard_t(2, n)


def test_location_rivals_match_scipy_and_statsmodels():
    y = 10 + np.random.default_rng(0).standard_t(2, 75)
    rivals = location_rivals(y, level=0.9)
    assert_allclose(rivals["Mean"].interval, stats.ttest_1samp(y, 0).confidence_interval(0.9))
    assert rivals["Median"].estimate == np.median(y)
    assert rivals["10% trimmed mean"].estimate == pytest.approx(stats.trim_mean(y, 0.1))
    hampel = norms.estimate_location(
        y, stats.median_abs_deviation(y), norms.Hampel(2.5, 4.5, 9.5), maxiter=200, tol=1e-10
    )
    assert rivals["Hampel"].estimate == pytest.approx(hampel)


def test_least_squares_and_huber_match_statsmodels():
    X, y = line(0)
    rivals = regression_rivals(X, y)
    squares, huber = OLS(y, add_constant(X)).fit(), RLM(y, add_constant(X)).fit(tol=1e-12)
    for ours, theirs in (rivals["Least squares"], squares), (rivals["Huber"], huber):
        assert_allclose([ours.intercept, *ours.slopes], theirs.params, rtol=1e-6)
        assert_allclose(ours.standard_errors, theirs.bse[1:], rtol=1e-6)
    assert_allclose(rivals["Least squares"].intervals, squares.conf_int()[1:])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("digits", [0, 8])
def test_least_absolute_deviations_match_a_linear_program(seed, digits):
    X, y = line(seed)
    X, y = X.round(digits + 2), y.round(digits)
    n = len(y)
    program = optimize.linprog(
        np.r_[np.zeros(4), np.ones(2 * n)],
        A_eq=np.hstack([add_constant(X), np.eye(n), -np.eye(n)]),
        b_eq=y,
        bounds=[(None, None)] * 4 + [(0, None)] * (2 * n),
    )
    fit = regression_rivals(X, y)["Least absolute deviations"]
    assert np.abs(y - fit.intercept - X @ fit.slopes).sum() == pytest.approx(program.fun)


def test_every_rivals_standard_error_matches_its_spread():
    rng = np.random.default_rng(1)
    scores = []
    for x, y in rng.normal(size=(200, 2, 100)):
        scores.append([fit.estimate / fit.standard_error for fit in location_rivals(y).values()])
        scores[-1] += [fit.slopes[0] / fit.standard_errors[0] for fit in regression_rivals(x, y).values()]
    # Three Monte Carlo standard errors.
    assert_allclose(np.std(scores, axis=0), 1, atol=0.15)
