"""Robust initial estimates, from which the adaptive step is taken."""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError

MAD_TO_SD = 1.482602218505602  # 1/Φ⁻¹(3/4)
HUBER_CORNER = 1.345  # in standard deviations; gives 95% efficiency for normal errors

_TRIMS = (0.05, 0.10, 0.15, 0.20, 0.25)  # the shares tried at each end; a judgement
_MAX_ITERATIONS = 200
_TOLERANCE = 1e-9  # a relative difference this small is put down to floating-point error


def robust_scale(residuals: Floats) -> float:
    """The median absolute residual, scaled to estimate a normal distribution's standard deviation."""
    scale = MAD_TO_SD * float(np.median(np.abs(residuals)))
    if scale == 0:
        raise DataError(
            "More than half of the residuals are zero, so the errors have no density to estimate."
        )
    return scale


def trimmed_mean(ordered: Floats, trim: float) -> tuple[float, float]:
    """The mean of sorted values with the share ``trim`` cut from each end, and its Tukey–McLaughlin SE."""
    n = ordered.size
    cut = int(trim * n)
    middle = ordered[cut : n - cut]
    winsorised = np.clip(ordered, middle[0], middle[-1])
    return float(middle.mean()), float(winsorised.std(ddof=1) * np.sqrt(n) / middle.size)


def best_trimmed_mean(values: Floats) -> float:
    """Jaeckel's estimate: the trimmed mean with the smallest standard error.

    It is about as good as the median for heavy tails, and much better when the centre is a trough.
    """
    ordered = np.sort(values)
    fits = [trimmed_mean(ordered, trim) for trim in _TRIMS]
    # Rounded data can give two trims the same standard error. The smaller trim then wins.
    smallest = min(error for _, error in fits) * (1 + _TOLERANCE)
    return next(mean for mean, error in fits if error <= smallest)


def huber_fit(basis: Floats, y: Floats, float_error: float) -> Floats:
    """Huber's M-estimate of the coefficients on orthonormal columns, by reweighted least squares.

    ``float_error`` is the floating-point error in ``y``. Residuals no larger than that mean a perfect fit.
    """
    coefficients = basis.T @ y
    for iteration in range(_MAX_ITERATIONS):
        residuals = y - basis @ coefficients
        if np.median(np.abs(residuals)) <= float_error:
            rows = "more than half of the rows" if iteration else "the response"
            raise DataError(f"The predictors fit {rows} exactly, so the errors have no density to estimate.")
        corner = HUBER_CORNER * robust_scale(residuals)
        weighted = basis.T * (corner / np.maximum(np.abs(residuals), corner))
        change = np.linalg.solve(weighted @ basis, weighted @ residuals)
        coefficients += change
        if np.linalg.norm(change) <= max(_TOLERANCE * corner, float_error / 100):
            break
    return coefficients
