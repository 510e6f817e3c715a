"""The one-step adaptive estimates (Jin 1992, §2 and §8)."""

from numbers import Integral
from typing import Any

import numpy as np

from .._base.arrays import frozen
from .._base.errors import DataError
from .._base.notes import warn_of
from .checks import recording_resolution, spike_notes, symmetry_notes, tie_notes
from .design import Design
from .inputs import location_rows, regression_rows
from .placement import PLACEMENTS
from .results import AdaptiveLocation, AdaptiveRegression, t_quantile
from .robust import best_trimmed_mean, huber_fit
from .scoring import fit_score


def adaptive_location(
    y: Any, *, knots: int | None = None, placement: str = "quantiles", steps: int = 1, level: float = 0.95
) -> AdaptiveLocation:
    """Estimate the centre of a symmetric distribution nearly as well as if its density were known.

    From a trimmed mean θ, a step moves to θ − Σφ̂(yᵢ − θ)/(nÎ), where φ̂ is an odd linear spline that
    estimates the score f′/f and Î is its information.

    Parameters
    ----------
    y : array-like
        At least 10 numbers. Missing ones are dropped and counted in a note.
    knots : int, optional
        The number of interior knots. By default it is chosen by Jin's cross-validation (§6).
    placement : {"quantiles", "forward"}
        Where the knots go: at equally spaced quantiles (§5.1), or by Jin's optimal forward method (§5.2).
    steps : int
        The number of steps to take from the initial estimate. The score is estimated again for each.
    level : float
        The confidence level of the interval.

    Returns
    -------
    AdaptiveLocation
        The estimate, its standard error and interval, and the score that gave them.

    Raises
    ------
    DataError
        If there are too few values, they are not numbers, half of them are equal, or an option is invalid.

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
    """`adaptive_location` without issuing warnings, for simulations. The notes are still on the result."""
    k = _checked_options(knots, placement, steps)
    rows = location_rows(y)
    n = rows.y.size
    resolution = recording_resolution(rows.y)
    t = t_quantile(level, n - 1)
    # Subtracting the median keeps a large offset from costing precision.
    median = float(np.median(rows.y))
    centred = rows.y - median

    centre = best_trimmed_mean(centred)
    for _ in range(steps):
        fit = fit_score(centred - centre, odd=True, k=k, placement=placement, resolution=resolution)
        centre -= float(np.mean(fit.location_step_terms(centred - centre, resolution)))

    # Fitting the centre shrinks the residuals, which inflates their information.
    information = fit.corrected_information * (n - 1) / n
    estimate = median + centre
    error = (n * information) ** -0.5
    notes = (*rows.notes, *tie_notes(rows.y), *symmetry_notes(centred - centre), *fit.notes)
    return AdaptiveLocation(
        estimate=estimate,
        standard_error=error,
        interval=(estimate - t * error, estimate + t * error),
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
    """Estimate slopes nearly as well as if the errors' density, which may be skewed, were known.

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
    """`adaptive_regression` without issuing warnings."""
    k = _checked_options(knots, placement, steps)
    rows = regression_rows(X, y)
    design = Design(rows)
    n = rows.y.size
    resolution = recording_resolution(rows.y)
    t = t_quantile(level, design.residual_df)

    coefficients = huber_fit(design.basis, design.y, design.float_error)
    for _ in range(steps):
        residuals = design.residuals(coefficients)
        residuals -= np.median(residuals)
        fit = fit_score(residuals, odd=False, k=k, placement=placement, resolution=resolution)
        # The first column is the constant, which the step leaves alone. The rest are orthonormal, so
        # Var(X)⁻¹/n drops out of the formula.
        coefficients[1:] -= design.basis[:, 1:].T @ fit.score(residuals) / fit.information

    slopes, intercept = design.slopes_and_intercept(coefficients)
    residuals = design.residuals(coefficients)
    median = float(np.median(residuals))
    # Fitting shrinks the residuals, which inflates their information.
    information = fit.corrected_information * design.residual_df / n
    errors = design.unit_errors / np.sqrt(information)
    notes = (*rows.notes, *(tie_notes(rows.y) or spike_notes(residuals, information)), *fit.notes)
    return AdaptiveRegression(
        slopes=frozen(slopes),
        intercept=intercept + median,
        standard_errors=frozen(errors),
        intervals=frozen(np.column_stack([slopes - t * errors, slopes + t * errors])),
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
    """Check the options, and return ``knots`` as a plain int or None."""
    if placement not in PLACEMENTS:
        raise DataError(f"placement must be {' or '.join(map(repr, PLACEMENTS))}, not {placement!r}.")
    if not isinstance(steps, Integral) or steps < 1:
        raise DataError(f"steps must be a whole number, 1 or more, not {steps!r}.")
    if knots is not None and (not isinstance(knots, Integral) or knots < 0):
        raise DataError(f"knots must be a whole number, 0 or more, not {knots!r}.")
    return None if knots is None else int(knots)
