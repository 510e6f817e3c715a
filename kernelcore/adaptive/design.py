"""The regression in orthonormal coordinates, where every fit is well conditioned."""

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .inputs import Rows

_EPSILON = float(np.finfo(float).eps)


class Design:
    """A constant and the predictors as the orthonormal columns of ``basis``, and ``y`` less its median.

    ``unit_errors`` are the slopes' standard errors for errors of unit information, and ``noise`` is the
    size of the rounding error in a residual. ``freedom`` is n less the number of coefficients.
    """

    def __init__(self, rows: Rows) -> None:
        n = rows.y.size
        self._means = rows.predictors.mean(axis=0)
        centred = rows.predictors - self._means
        lengths = np.linalg.norm(centred, axis=0)
        rounding = 8 * _EPSILON * np.linalg.norm(rows.predictors, axis=0)
        spreads = centred.std(axis=0) * np.sqrt(n)
        for name, spread, floor in zip(rows.names, spreads, rounding, strict=True):
            if spread <= floor:
                raise DataError(
                    f"Predictor {name!r} is constant; leave it out, as an intercept is always fitted."
                )
        self.basis, triangle = np.linalg.qr(np.column_stack([np.ones(n), centred / lengths]))
        # Row and column 0 of the triangle belong to the constant.
        tolerance = max(1e-10, float(np.max(rounding / lengths)))
        _refuse_collinear(triangle[1:, 1:], rows.names, tolerance)
        self._to_slopes = np.linalg.inv(triangle)[1:] / lengths[:, None]
        self.unit_errors: Floats = np.linalg.norm(self._to_slopes, axis=1)
        self._median = float(np.median(rows.y))
        self.y = rows.y - self._median
        self.noise = 64 * _EPSILON * float(np.median(np.abs(rows.y)))
        self.freedom = n - self.basis.shape[1]

    def residuals(self, fitted: Floats) -> Floats:
        """``y`` less the fit that has these coefficients on ``basis``."""
        return self.y - self.basis @ fitted

    def line(self, fitted: Floats) -> tuple[Floats, float]:
        """The slopes and intercept that coefficients on ``basis`` stand for."""
        slopes = self._to_slopes @ fitted
        return slopes, float(self._median + np.mean(self.basis @ fitted) - self._means @ slopes)


def _refuse_collinear(triangle: Floats, names: tuple[str, ...], tolerance: float) -> None:
    """Raise, naming the predictors involved, if some combination of them is zero."""
    _, sizes, directions = np.linalg.svd(triangle)
    null = directions[sizes <= tolerance]
    if null.size:
        involved = np.abs(null).max(axis=0) > min(1e3 * tolerance, 1e-2)
        listed = ", ".join(repr(name) for name, flag in zip(names, involved, strict=True) if flag)
        raise DataError(f"Predictors {listed} are collinear, so their slopes cannot be told apart; drop one.")
