"""The classical and robust estimates that the adaptive ones are compared with (Jin 1992, §9)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Floats, frozen
from .design import Design
from .inputs import location_rows, regression_rows
from .lad import lad_fit
from .results import format_with_error, t_quantile
from .robust import HUBER_CORNER, MAD_TO_SD, huber_fit, robust_scale, trimmed_mean

LOCATION_RIVALS = ("Mean", "Median", "10% trimmed mean", "Hampel")
REGRESSION_RIVALS = ("Least squares", "Least absolute deviations", "Huber")

# The Princeton study's "25A": ψ rises, stays level and falls to zero at these multiples of the raw MAD.
_HAMPEL_CORNERS = np.array([0.0, 2.5, 4.5, 9.5])
_HAMPEL_HEIGHTS = np.array([0.0, 2.5, 2.5, 0.0])
_MAX_ITERATIONS, _TOLERANCE = 500, 1e-10  # for Hampel's estimate; the tolerance is in MADs


@dataclass(frozen=True, repr=False)
class RivalLocation:
    """A classical or robust estimate of the centre. `location_rivals` gives four.

    Attributes
    ----------
    estimate, standard_error : float
        In the data's units.
    interval : (float, float)
        The confidence interval.

    Examples
    --------
    >>> mean = location_rivals(range(1, 12))["Mean"]
    >>> mean.estimate, round(mean.standard_error, 3)
    (6.0, 1.0)
    """

    estimate: float
    standard_error: float
    interval: tuple[float, float]

    def __repr__(self) -> str:
        return f"RivalLocation({format_with_error(self.estimate, self.standard_error)})"


@dataclass(frozen=True, eq=False, repr=False)
class RivalRegression:
    """A classical or robust estimate of a linear model. `regression_rivals` gives three.

    Attributes
    ----------
    slopes, standard_errors : ndarray, shape (p,)
        One for each predictor.
    intercept : float
        The method's own intercept.
    intervals : ndarray, shape (p, 2)
        Each slope's confidence interval.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> plant = load_example("stackloss")
    >>> line = regression_rivals(plant["air_flow"], plant["stack_loss"])["Least squares"]
    >>> line.slopes.round(2).tolist(), round(line.intercept, 1)
    ([1.02], -44.1)
    """

    slopes: Floats
    intercept: float
    standard_errors: Floats
    intervals: Floats

    def __repr__(self) -> str:
        slopes = ", ".join(map(format_with_error, self.slopes, self.standard_errors))
        return f"RivalRegression({slopes}, intercept={self.intercept:.4g})"


def location_rivals(y: Any, *, level: float = 0.95) -> dict[str, RivalLocation]:
    """The mean, the median, the 10% trimmed mean and Hampel's redescending M-estimate.

    Parameters
    ----------
    y, level
        As in `adaptive_location`. The same values are dropped, and the same input is refused.

    Returns
    -------
    dict of str to RivalLocation
        Keyed by the name to display.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §9.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> rivals = location_rivals(load_example("newcomb"))
    >>> round(rivals["Mean"].estimate, 1), rivals["Median"].estimate
    (26.2, 27.0)
    """
    ordered = np.sort(location_rows(y).y)
    t = t_quantile(level, ordered.size - 1)
    median = float(np.median(ordered))
    centred = ordered - median
    # Each is a shift from the median, with its standard error.
    fits = (
        trimmed_mean(centred, 0),
        (0.0, _median_standard_error(centred)),
        trimmed_mean(centred, 0.1),
        _hampel_estimate(centred),
    )
    rivals = {}
    for name, (shift, error) in zip(LOCATION_RIVALS, fits, strict=True):
        estimate = median + shift
        rivals[name] = RivalLocation(estimate, error, (estimate - t * error, estimate + t * error))
    return rivals


def regression_rivals(X: Any, y: Any, *, level: float = 0.95) -> dict[str, RivalRegression]:
    """Least squares, least absolute deviations and Huber's M-estimate.

    Parameters
    ----------
    X, y, level
        As in `adaptive_regression`. The same rows are dropped, and the same input is refused.

    Returns
    -------
    dict of str to RivalRegression
        Keyed by the name to display.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §9.

    Examples
    --------
    >>> from kernelcore import load_example
    >>> hills = load_example("hills")
    >>> list(regression_rivals(hills["dist_miles"], hills["time_min"]))
    ['Least squares', 'Least absolute deviations', 'Huber']
    """
    design = Design(regression_rows(X, y))
    t = t_quantile(level, design.residual_df)
    huber = huber_fit(design.basis, design.y, design.float_error)
    least_squares = design.basis.T @ design.y
    lad = lad_fit(design.basis, design.y, huber, robust_scale(design.residuals(huber)))

    def result(coefficients: Floats, asymptotic_sd: float) -> RivalRegression:
        slopes, intercept = design.slopes_and_intercept(coefficients)
        errors = asymptotic_sd * design.unit_errors
        intervals = np.column_stack([slopes - t * errors, slopes + t * errors])
        return RivalRegression(frozen(slopes), intercept, frozen(errors), frozen(intervals))

    residual_sd = float(np.linalg.norm(design.residuals(least_squares)) / np.sqrt(design.residual_df))
    results = (
        result(least_squares, residual_sd),
        result(lad, _lad_sd(design.residuals(lad), design.residual_df)),
        result(huber, _huber_sd(design.residuals(huber), design.residual_df)),
    )
    return dict(zip(REGRESSION_RIVALS, results, strict=True))


def _median_standard_error(ordered: Floats) -> float:
    """Maritz and Jarrett's standard error of the median: the exact bootstrap standard error."""
    from scipy.special import betainc

    n = ordered.size
    weights = np.diff(betainc((n + 1) / 2, (n + 1) / 2, np.arange(n + 1) / n))
    return float(np.sqrt(weights @ (ordered - weights @ ordered) ** 2))


def _hampel_estimate(centred: Floats) -> tuple[float, float]:
    """Hampel's estimate and its sandwich standard error, iterated from the median, which is 0."""
    n = centred.size
    mad = robust_scale(centred) / MAD_TO_SD
    standard = centred / mad
    centre = 0.0
    for _ in range(_MAX_ITERATIONS):
        distance = np.abs(standard - centre)
        psi = np.sign(standard - centre) * np.interp(distance, _HAMPEL_CORNERS, _HAMPEL_HEIGHTS)
        centre += float(psi.mean())
        if abs(psi.mean()) < _TOLERANCE:
            break
    # The mean of ψ′, which is constant between corners and zero beyond the last.
    slopes = np.append(np.diff(_HAMPEL_HEIGHTS) / np.diff(_HAMPEL_CORNERS), 0.0)
    slope = slopes[np.searchsorted(_HAMPEL_CORNERS[1:], distance)].mean()
    return mad * centre, float(mad * np.sqrt(psi @ psi / (n * (n - 1))) / slope)


def _lad_sd(residuals: Floats, df: int) -> float:
    """1/(2f(0)), LAD's asymptotic SD, from the residuals that the fit does not force to zero."""
    by_size = np.argsort(np.abs(residuals))
    free = np.sort(residuals[by_size[-df:]])
    return _median_standard_error(free) * float(np.sqrt(df))


def _huber_sd(residuals: Floats, df: int) -> float:
    """√(Eψ²)/Eψ′, the M-estimate's asymptotic SD, with Huber's correction for the number of coefficients."""
    corner = HUBER_CORNER * robust_scale(residuals)
    inside = float(np.mean(np.abs(residuals) <= corner))
    correction = 1 + (1 - df / residuals.size) * (1 - inside) / inside
    return correction * float(np.linalg.norm(np.clip(residuals, -corner, corner))) / (df**0.5 * inside)
