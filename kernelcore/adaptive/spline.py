"""The linear B-spline estimate of the score φ = f′/f (Jin 1992, §3 and §4.2).

Partial integration turns ∫(aᵀB − φ)²f into aᵀAa + 2aᵀD + constant, with A = E[BBᵀ] and D = E[B′].
So â = −A⁻¹D needs no density, and Î = DᵀA⁻¹D estimates the information. The two end functions stay
flat outside the knots. An *odd* spline is fitted to absolute residuals and lacks the function at 0.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, Ints

# Lets a training sample that leaves a cell empty be solved; far too small to move a full-sample fit.
_RIDGE = 1e-11


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """An estimate of f′/f: call it on residuals, in the data's units.

    Attributes
    ----------
    positions : ndarray
        Every knot in increasing order, the ends included. The score is flat beyond the ends.
    heights : ndarray
        The score at each knot. It is linear in between.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §3.

    Examples
    --------
    >>> score = Score(positions=np.array([-2.0, 0.0, 2.0]), heights=np.array([1.0, 0.0, -1.0]))
    >>> score([1, 5]).tolist()
    [-0.5, -1.0]
    """

    positions: Floats
    heights: Floats

    def __call__(self, residuals: ArrayLike) -> Floats:
        return np.interp(np.asarray(residuals, dtype=float), self.positions, self.heights)

    def __repr__(self) -> str:
        first, last = self.positions[[0, -1]]
        return f"Score({self.positions.size} knots from {first:.3g} to {last:.3g})"


@dataclass(frozen=True, eq=False)
class Spline:
    """The fit on one set of knots, with the sums nA (``gram``) and nD (``drift``) that it came from."""

    knots: Floats
    heights: Floats
    information: float
    gram: Floats
    drift: Floats


def _locate(values: Floats, knots: Floats) -> tuple[Ints, Floats, Floats]:
    """Each value's cell, and the height and slope there of the basis function that rises in that cell."""
    cell = np.searchsorted(knots[1:-1], values)
    width = np.diff(knots)[cell]
    along = (values - knots[cell]) / width
    rise = np.minimum(np.maximum(along, 0.0), 1.0)
    slope = np.where(rise == along, 1 / width, 0.0)  # flat beyond the ends
    return cell, rise, slope


def basis_sums(samples: Floats, knots: Floats, odd: bool) -> tuple[Floats, Floats]:
    """ΣBBᵀ and ΣB′ over each row of ``samples``, summed cell by cell so that no design matrix is formed."""
    rows = len(samples)
    cells = knots.size - 1
    cell, rise, slope = _locate(samples, knots)
    # Each row has its own run of bins, so that one count serves them all.
    bins = (cell + cells * np.arange(rows)[:, None]).ravel()

    def by_cell(terms: Floats) -> Floats:
        return np.bincount(bins, terms.ravel(), rows * cells).reshape(rows, cells).astype(float, copy=False)

    # Only two basis functions are non-zero in a cell: its left knot's falls, and its right knot's rises.
    left = np.arange(cells)
    right = left + 1
    gram = np.zeros((rows, cells + 1, cells + 1))
    gram[:, left, left] = by_cell((1 - rise) ** 2)
    gram[:, right, right] += by_cell(rise**2)
    gram[:, left, right] = gram[:, right, left] = by_cell(rise * (1 - rise))
    slopes = by_cell(slope)
    drift = np.zeros((rows, cells + 1))
    drift[:, 1:] = slopes
    drift[:, :-1] -= slopes
    first = _first_function(odd)
    return gram[:, first:, first:], drift[:, first:]


def _first_function(odd: bool) -> int:
    """The first basis function in use. An odd spline is zero at 0, so it lacks the function there."""
    return 1 if odd else 0


def coefficients(gram: Floats, drift: Floats) -> Floats:
    """â = −A⁻¹D, for a stack of samples."""
    steadied = gram + _RIDGE * np.eye(gram.shape[-1])
    return np.asarray(-np.linalg.solve(steadied, drift[..., None])[..., 0], dtype=float)


def fit_spline(values: Floats, knots: Floats, odd: bool) -> Spline:
    """Fit the score to all of ``values``."""
    (gram,), (drift,) = basis_sums(values[np.newaxis], knots, odd)  # a stack of one sample
    fitted = coefficients(gram, drift)
    heights = np.concatenate([[0.0], fitted]) if odd else fitted
    return Spline(knots, heights, float(-fitted @ drift) / values.size, gram, drift)


def optimism(values: Floats, spline: Spline, odd: bool) -> float:
    """How far Î is expected to overstate the information, being a maximum over the same residuals.

    This is Takeuchi's tr(A⁻¹ Var g)/n, where g = Bφ̂ + B′ is one residual's term in Aâ + D = 0.
    """
    cell, rise, slope = _locate(values, spline.knots)
    score = np.interp(values, spline.knots, spline.heights)
    # The two entries of g that are not zero, for the knots to the left and the right of each residual.
    left = (1 - rise) * score - slope
    right = rise * score + slope
    inverse = np.zeros((spline.knots.size, spline.knots.size))
    first = _first_function(odd)
    inverse[first:, first:] = np.linalg.inv(spline.gram)
    own = np.diag(inverse)
    mixed = np.diag(inverse, 1)
    return float(np.mean(own[cell] * left**2 + 2 * mixed[cell] * left * right + own[cell + 1] * right**2))
