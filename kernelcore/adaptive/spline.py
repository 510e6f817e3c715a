"""The linear B-spline estimate of the score φ = f′/f (Jin 1992, §3 and §4.2).

Integration by parts turns ∫(aᵀB − φ)²f into aᵀAa + 2aᵀD + constant, with A = E[BBᵀ] and D = E[B′].
So â = −A⁻¹D needs no density, and Î = DᵀA⁻¹D estimates the information. The two end functions stay
flat outside the knots. An *odd* spline is fitted to absolute residuals and lacks the function at 0.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, Ints

# Keeps A invertible when a training sample leaves a cell empty. It is far too small to affect a full fit.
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
    """The fit on one set of knots, with its sums ``gram`` = ΣBBᵀ = nA and ``slope_sums`` = ΣB′ = nD."""

    knots: Floats
    heights: Floats
    information: float
    gram: Floats
    slope_sums: Floats


def _rising_basis(values: Floats, knots: Floats) -> tuple[Ints, Floats, Floats]:
    """Each value's cell (knot interval), and the height and slope there of the rising basis function."""
    cell = np.searchsorted(knots[1:-1], values)
    width = np.diff(knots)[cell]
    fraction = (values - knots[cell]) / width
    rise = np.minimum(np.maximum(fraction, 0.0), 1.0)
    slope = np.where(rise == fraction, 1 / width, 0.0)  # flat beyond the ends
    return cell, rise, slope


def basis_sums(samples: Floats, knots: Floats, odd: bool) -> tuple[Floats, Floats]:
    """ΣBBᵀ and ΣB′ over each row of ``samples``, summed cell by cell so that no design matrix is formed."""
    rows = len(samples)
    cells = knots.size - 1
    cell, rise, slope = _rising_basis(samples, knots)
    # Each row gets its own range of bin numbers, so that one bincount serves all the rows.
    bins = (cell + cells * np.arange(rows)[:, None]).ravel()

    def sum_by_cell(terms: Floats) -> Floats:
        return np.bincount(bins, terms.ravel(), rows * cells).reshape(rows, cells).astype(float, copy=False)

    # Only two basis functions are non-zero in a cell: its left knot's falls, and its right knot's rises.
    left = np.arange(cells)
    right = left + 1
    gram = np.zeros((rows, cells + 1, cells + 1))
    gram[:, left, left] = sum_by_cell((1 - rise) ** 2)
    gram[:, right, right] += sum_by_cell(rise**2)
    gram[:, left, right] = gram[:, right, left] = sum_by_cell(rise * (1 - rise))
    slopes = sum_by_cell(slope)
    slope_sums = np.zeros((rows, cells + 1))
    slope_sums[:, 1:] = slopes
    slope_sums[:, :-1] -= slopes
    first = int(odd)  # an odd spline is zero at 0, so it lacks the basis function there
    return gram[:, first:, first:], slope_sums[:, first:]


def solve_coefficients(gram: Floats, slope_sums: Floats) -> Floats:
    """â = −A⁻¹D, for a stack of samples."""
    regularised = gram + _RIDGE * np.eye(gram.shape[-1])
    return np.asarray(-np.linalg.solve(regularised, slope_sums[..., None])[..., 0], dtype=float)


def fit_spline(values: Floats, knots: Floats, odd: bool) -> Spline:
    """Fit the score to all of ``values``."""
    (gram,), (slope_sums,) = basis_sums(values[np.newaxis], knots, odd)  # a stack of one sample
    coefficients = solve_coefficients(gram, slope_sums)
    heights = np.concatenate([[0.0], coefficients]) if odd else coefficients
    return Spline(knots, heights, float(-coefficients @ slope_sums) / values.size, gram, slope_sums)


def optimism(values: Floats, spline: Spline, odd: bool) -> float:
    """The expected upward bias of Î, which is fitted and evaluated on the same residuals.

    This is Takeuchi's tr(A⁻¹ Var g)/n, where g = Bφ̂ + B′ is one residual's term in Aâ + D = 0.
    """
    cell, rise, slope = _rising_basis(values, spline.knots)
    score = np.interp(values, spline.knots, spline.heights)
    # The two entries of g that are not zero, for the knots to the left and the right of each residual.
    left = (1 - rise) * score - slope
    right = rise * score + slope
    inverse = np.zeros((spline.knots.size, spline.knots.size))
    inverse[int(odd) :, int(odd) :] = np.linalg.inv(spline.gram)
    diagonal, off_diagonal = np.diag(inverse), np.diag(inverse, 1)
    terms = diagonal[cell] * left**2 + 2 * off_diagonal[cell] * left * right + diagonal[cell + 1] * right**2
    return float(np.mean(terms))
