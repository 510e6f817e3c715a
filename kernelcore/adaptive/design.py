"""The regression in orthonormal coordinates, where every fit is well conditioned."""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .inputs import CompleteRows

# Relative floating-point errors. The multiples of machine epsilon are safety margins, set by judgement.
_PREDICTOR_ERROR = 8 * float(np.finfo(float).eps)
_RESIDUAL_ERROR = 64 * float(np.finfo(float).eps)
_MIN_SINGULAR_VALUE = 1e-10  # of unit-length columns; at or below this they count as collinear


class Design:
    """The design matrix, with its constant, as the orthonormal columns of ``basis``; ``y`` minus its median.

    ``unit_errors`` are the slopes' standard errors when the Fisher information is 1. ``float_error`` is the
    floating-point error of a residual, and ``residual_df`` the residual degrees of freedom.
    """

    def __init__(self, rows: CompleteRows) -> None:
        n = rows.y.size
        self._means = rows.predictors.mean(axis=0)
        centred = rows.predictors - self._means
        lengths = np.linalg.norm(centred, axis=0)
        float_errors = _PREDICTOR_ERROR * np.linalg.norm(rows.predictors, axis=0)
        spreads = centred.std(axis=0) * np.sqrt(n)
        for name, spread, floor in zip(rows.names, spreads, float_errors, strict=True):
            if spread <= floor:
                raise DataError(
                    f"Predictor {name!r} is constant; leave it out, as an intercept is always fitted."
                )
        self.basis, r_factor = np.linalg.qr(np.column_stack([np.ones(n), centred / lengths]))
        # Row and column 0 of the triangular factor belong to the constant.
        tolerance = max(_MIN_SINGULAR_VALUE, float(np.max(float_errors / lengths)))
        _refuse_collinear(r_factor[1:, 1:], rows.names, tolerance)
        self._to_slopes = np.linalg.inv(r_factor)[1:] / lengths[:, None]
        self.unit_errors: Floats = np.linalg.norm(self._to_slopes, axis=1)
        self._median = float(np.median(rows.y))
        self.y = rows.y - self._median
        self.float_error = _RESIDUAL_ERROR * float(np.median(np.abs(rows.y)))
        self.residual_df = n - self.basis.shape[1]

    def residuals(self, coefficients: Floats) -> Floats:
        """The residuals of the fit that has these coefficients on ``basis``."""
        return self.y - self.basis @ coefficients

    def slopes_and_intercept(self, coefficients: Floats) -> tuple[Floats, float]:
        """Convert coefficients on ``basis`` to slopes and an intercept in the data's units."""
        slopes = self._to_slopes @ coefficients
        return slopes, float(self._median + np.mean(self.basis @ coefficients) - self._means @ slopes)


def _refuse_collinear(r_factor: Floats, names: tuple[str, ...], tolerance: float) -> None:
    """Raise, naming the predictors involved, if a linear combination of the predictors is zero."""
    _, singular_values, directions = np.linalg.svd(r_factor)
    null = directions[singular_values <= tolerance]
    if null.size:
        involved = np.abs(null).max(axis=0) > min(1e3 * tolerance, 1e-2)  # well above rounding error
        listed = ", ".join(repr(name) for name, flag in zip(names, involved, strict=True) if flag)
        raise DataError(f"Predictors {listed} are collinear, so their slopes cannot be told apart; drop one.")
