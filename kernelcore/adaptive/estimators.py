"""The one-step adaptive estimates (Jin 1992, §2 and §8)."""

from numbers import Integral
from typing import Any

import numpy as np

from .._base.arrays import frozen
from .._base.errors import DataError
from .._base.notes import warn_of
from .checks import overfit_notes, resolution_of, spike_notes, symmetry_notes, tie_notes
from .design import Design
from .inputs import location_rows, regression_rows
from .placement import PLACEMENTS
from .results import AdaptiveLocation, AdaptiveRegression, critical_value, interval_around
from .scoring import fit_score
from .starts import best_trimmed_mean, huber_fit


def adaptive_location(
    y: Any, *, knots: int | None = None, placement: str = "quantiles", steps: int = 1, level: float = 0.95
) -> AdaptiveLocation:
    """Estimate the centre of a symmetric law nearly as well as if its density were known.

    From a trimmed mean θ, a step moves to θ − Σφ̂(yᵢ − θ)/(nÎ), where φ̂ is an odd linear spline that
    estimates the score f′/f and Î is its information.

    Parameters
    ----------
    y : array-like
        At least 10 numbers. Missing ones are dropped and counted in a note.
    knots : int, optional
        The number of interior knots. By default cross-validation and the stationary correction choose it.
    placement : {"quantiles", "forward"}
        Equally spaced quantiles, or the optimal forward method.
    steps : int
        How many steps to take. Each estimates the score afresh.
    level : float
        The confidence level of the interval.

    Returns
    -------
    AdaptiveLocation
        The estimate, its standard error and interval, and the score that gave them.

    Raises
    ------
    DataError
        If the values are too few, not numbers or half tied, or an option cannot be used.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §2 and §8.

    Examples
    --------
    >>> y = 5 + np.random.default_rng(0).standard_cauchy(1000)
    >>> round(adaptive_location(y).estimate)
    5
    """
    result = fit_location(y, knots, placement, steps, level)
    warn_of(result.notes)
    return result


def fit_location(
    y: Any, knots: int | None = None, placement: str = "quantiles", steps: int = 1, level: float = 0.95
) -> AdaptiveLocation:
    """`adaptive_location` without its warnings, which a simulation would set off by chance."""
    k = _checked_options(knots, placement, steps)
    rows = location_rows(y)
    n = rows.y.size
    resolution = resolution_of(rows.y)
    reach = critical_value(level, n - 1)
    # Working from the median keeps a large common offset out of the sums.
    median = float(np.median(rows.y))
    centred = rows.y - median

    centre = best_trimmed_mean(centred)
    for _ in range(steps):
        fit = fit_score(centred - centre, odd=True, k=k, placement=placement, resolution=resolution)
        centre -= float(np.mean(fit.pulls(centred - centre, resolution)))

    # Fitting the centre shrinks the residuals, which inflates their information.
    information = fit.fair_information * (n - 1) / n
    estimate = median + centre
    error = (n * information) ** -0.5
    overfit = overfit_notes(fit.k, fit.chosen_k, fit.inflation)
    notes = (*rows.notes, *tie_notes(rows.y), *symmetry_notes(centred - centre), *overfit)
    return AdaptiveLocation(
        estimate=estimate,
        standard_error=error,
        interval=interval_around(estimate, reach * error),
        level=level,
        knots=fit.k,
        information=information,
        n=n,
        residuals=frozen(centred - centre),
        score=fit.score,
        notes=notes,
        _search=fit.search,
    )


def adaptive_regression(
    X: Any,
    y: Any,
    *,
    knots: int | None = None,
    placement: str = "quantiles",
    steps: int = 1,
    level: float = 0.95,
) -> AdaptiveRegression:
    """Estimate slopes nearly as well as if the errors' density were known. It need not be symmetric.

    From Huber's estimate β, a step moves to β − Var(X)⁻¹ Σ(Xᵢ − X̄)φ̂(eᵢ)/(nÎ), where φ̂ is a linear spline
    that estimates the score f′/f of the residuals e and Î is its information. The errors must be
    independent of the predictors.

    Parameters
    ----------
    X : array-like, shape (n,) or (n, p)
        The predictors, without a constant column. A data frame or a dict of columns gives their names.
    y : array-like, shape (n,)
        The response, paired with ``X`` by position. At least 10 + 2p rows must have nothing missing.
    knots, placement, steps, level
        As in `adaptive_location`.

    Returns
    -------
    AdaptiveRegression
        The slopes, their standard errors and intervals, and the score that gave them.

    Raises
    ------
    DataError
        If the rows are too few, predictors are constant or collinear, the fit is perfect, half of the
        residuals are tied, or an option cannot be used.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §2 and §8.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> x = rng.normal(size=1000)
    >>> adaptive_regression(x, 2 * x + rng.lognormal(size=1000)).slopes.round(1)
    array([2.])
    """
    result = fit_regression(X, y, knots, placement, steps, level)
    warn_of(result.notes)
    return result


def fit_regression(
    X: Any,
    y: Any,
    knots: int | None = None,
    placement: str = "quantiles",
    steps: int = 1,
    level: float = 0.95,
) -> AdaptiveRegression:
    """`adaptive_regression` without its warnings."""
    k = _checked_options(knots, placement, steps)
    rows = regression_rows(X, y)
    design = Design(rows)
    n = rows.y.size
    resolution = resolution_of(rows.y)
    reach = critical_value(level, design.freedom)

    fitted = huber_fit(design.basis, design.y, design.noise)
    for _ in range(steps):
        residuals = design.residuals(fitted)
        residuals -= np.median(residuals)
        fit = fit_score(residuals, odd=False, k=k, placement=placement, resolution=resolution)
        # The first column is the constant, which the step leaves alone. The rest are orthonormal, so
        # Var(X)⁻¹/n drops out of the formula.
        fitted[1:] -= design.basis[:, 1:].T @ fit.score(residuals) / fit.information

    slopes, intercept = design.line(fitted)
    residuals = design.residuals(fitted)
    median = float(np.median(residuals))
    # Fitting shrinks the residuals, which inflates their information.
    information = fit.fair_information * design.freedom / n
    errors = design.unit_errors / np.sqrt(information)
    overfit = overfit_notes(fit.k, fit.chosen_k, fit.inflation)
    notes = (*rows.notes, *(tie_notes(rows.y) or spike_notes(residuals, information)), *overfit)
    return AdaptiveRegression(
        slopes=frozen(slopes),
        intercept=intercept + median,
        standard_errors=frozen(errors),
        intervals=frozen(np.column_stack([slopes - reach * errors, slopes + reach * errors])),
        names=rows.names,
        level=level,
        knots=fit.k,
        information=information,
        n=n,
        residuals=frozen(residuals - median),
        score=fit.score,
        notes=notes,
        _search=fit.search,
    )


def _checked_options(knots: int | None, placement: str, steps: int) -> int | None:
    """Refuse unusable options, and return ``knots`` as a plain int or None."""
    if placement not in PLACEMENTS:
        raise DataError(f"placement must be {' or '.join(map(repr, PLACEMENTS))}, not {placement!r}.")
    if not isinstance(steps, Integral) or steps < 1:
        raise DataError(f"steps must be a whole number, 1 or more, not {steps!r}.")
    if knots is not None and (not isinstance(knots, Integral) or knots < 0):
        raise DataError(f"knots must be a whole number, 0 or more, not {knots!r}.")
    return None if knots is None else int(knots)
