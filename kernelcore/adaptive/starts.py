"""Robust initial estimates, from which the adaptive step is taken."""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError

MAD_TO_SD = 1.482602218505602  # 1/Φ⁻¹(3/4)
HUBER_CORNER = 1.345  # in standard deviations; gives 95% efficiency for normal errors

_TRIMS = (0.05, 0.10, 0.15, 0.20, 0.25)
_MOST_ITERATIONS = 200


def robust_scale(residuals: Floats) -> float:
    """The median absolute residual, scaled to estimate a normal law's standard deviation."""
    scale = MAD_TO_SD * float(np.median(np.abs(residuals)))
    if scale == 0:
        raise DataError(
            "More than half of the residuals are zero, so the errors have no density to estimate."
        )
    return scale


def trimmed_mean(ordered: Floats, trim: float) -> tuple[float, float]:
    """The mean of sorted values less a share ``trim`` at each end, and its Tukey–McLaughlin error."""
    n = ordered.size
    cut = int(trim * n)
    kept = ordered[cut : n - cut]
    winsorised = np.clip(ordered, kept[0], kept[-1])
    return float(kept.mean()), float(winsorised.std(ddof=1) * np.sqrt(n) / kept.size)


def best_trimmed_mean(values: Floats) -> float:
    """Jaeckel's estimate: the trimmed mean with the smallest standard error.

    It is about as good as the median for heavy tails, and does not fall apart when the centre is a trough.
    """
    ordered = np.sort(values)
    fits = [trimmed_mean(ordered, trim) for trim in _TRIMS]
    # Rounded data can give two trims the same standard error; rounding error must not decide between them.
    least = min(error for _, error in fits) * (1 + 1e-9)
    return next(mean for mean, error in fits if error <= least)


def huber_fit(basis: Floats, y: Floats, noise: float) -> Floats:
    """Huber's M-estimate of the coefficients on orthonormal columns, by reweighted least squares.

    ``noise`` is the size of the rounding error in ``y``: residuals no larger mean a perfect fit.
    """
    fitted = basis.T @ y
    for iteration in range(_MOST_ITERATIONS):
        residuals = y - basis @ fitted
        if np.median(np.abs(residuals)) <= noise:
            rows = "more than half of the rows" if iteration else "the response"
            raise DataError(f"The predictors fit {rows} exactly, so the errors have no density to estimate.")
        corner = HUBER_CORNER * robust_scale(residuals)
        weighted = basis.T * (corner / np.maximum(np.abs(residuals), corner))
        change = np.linalg.solve(weighted @ basis, weighted @ residuals)
        fitted += change
        if np.linalg.norm(change) <= max(1e-9 * corner, noise / 100):
            break
    return fitted
