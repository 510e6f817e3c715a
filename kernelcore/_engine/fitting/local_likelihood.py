"""Local log-quadratic likelihood (Loader 1996; Hjort and Jones 1996).

Around each position, the log density is modelled as a quadratic, and the likelihood is maximised with the
data weighted by a Gaussian kernel. The kernel times such a density is again Gaussian, so the solution is the
Gaussian with the weighted data's mass, mean and variance. Near a bound it is a truncated Gaussian.

Unless a function says otherwise, lengths are in bandwidths, counted from the position of the fit.
"""

import math
from functools import cache

import numpy as np

from ..._base.arrays import Floats
from ..support.binning import UNBOUNDED, Bounds

_BOUND_RADIUS = 3.5  # a bound any further away cuts under 0.03% off the kernel, and is ignored
# The table of truncated Gaussians covers these distances from the mean to a bound, in standard deviations.
# At 1 the density has become an exponential, and at 8 it is not truncated at all.
_NEAREST, _FURTHEST, _TABLE_SIZE = 1.02, 8.0, 48
_CORNERS = np.array([[0], [1], [_TABLE_SIZE], [_TABLE_SIZE + 1]])  # of a cell, in the flattened table
_LEAST_DISTANCE = 0.02  # from the mean to a bound, so that values on the bound leave the fit some width
_GREATEST_LOG_HEIGHT = 3  # limits the fit where it is extrapolated far from the weighted data


def local_density(sums: Floats, prior: float, at: Floats, h: Floats, bounds: Bounds) -> Floats:
    """The fitted density ``at`` each position, each with its own bandwidth h. These are in the data's units.

    ``sums`` holds Σ wK, Σ wKu and Σ wKu², with K = exp(−u²/2). The variance is shrunk towards that of uniform
    data, which count with the mass ``prior``. That keeps a lone value from being fitted by a spike.
    """
    weight = np.maximum(sums[0], 1e-12 * prior)
    mean = sums[1] / weight
    squared_mean = mean * mean
    variance = np.maximum(sums[2] / weight - squared_mean, 0)
    data_share = weight / (weight + prior)
    precision = 1 / (1 + data_share * (variance - 1))
    heights = np.exp(-0.5 * squared_mean * precision) * np.sqrt(precision / (2 * math.pi))
    if bounds != UNBOUNDED:
        near = np.flatnonzero(np.minimum(at - bounds[0], bounds[1] - at) < _BOUND_RADIUS * h)
        if len(near):
            below, above = (at[near] - bounds[0]) / h[near], (bounds[1] - at[near]) / h[near]
            uniform = _truncated_kernel_variance(below, above)
            shrunk = uniform + data_share[near] * (variance[near] - uniform)
            heights[near] = _truncated_at_zero(mean[near], np.sqrt(shrunk), below, above)
    return np.where(sums[0] > 1e-9 * prior, heights * weight / h, 0.0)


def _truncated_kernel_variance(below: Floats, above: Floats) -> Floats:
    """The variance of a standard normal that is truncated at −below and above."""
    from scipy.special import ndtr

    a, b = -np.minimum(below, 9), np.minimum(above, 9)
    at_a, at_b = np.exp(-a * a / 2), np.exp(-b * b / 2)
    area = (ndtr(b) - ndtr(a)) * math.sqrt(2 * math.pi)
    return np.asarray(np.maximum(1 + (a * at_a - b * at_b) / area - ((at_a - at_b) / area) ** 2, 1e-6))


def _truncated_at_zero(mean: Floats, sd: Floats, below: Floats, above: Floats) -> Floats:
    """The height at 0 of the truncated Gaussian with this mean and standard deviation."""
    to_low, to_high = np.maximum(below + mean, _LEAST_DISTANCE), np.maximum(above - mean, _LEAST_DISTANCE)
    sd = np.minimum(sd, np.minimum(to_low, to_high) / _NEAREST)
    row, down = _table_index(to_low / sd)
    column, right = _table_index(to_high / sd)
    corners = _truncated_gaussians().take(row * _TABLE_SIZE + column + _CORNERS, axis=1)
    upper, lower = (corners[:, at] + (corners[:, at + 1] - corners[:, at]) * right for at in (0, 2))
    constant, linear, square = upper + (lower - upper) * down
    z = -mean / sd
    return np.asarray(np.exp(np.minimum(constant + z * (linear + z * square), _GREATEST_LOG_HEIGHT)) / sd)


def _table_index(distance: Floats) -> tuple[np.ndarray, Floats]:
    """The index of the table's entry below each distance, and the fraction of the way to the next."""
    position = np.log(distance / _NEAREST) * ((_TABLE_SIZE - 1) / math.log(_FURTHEST / _NEAREST))
    position = np.clip(position, 0, _TABLE_SIZE - 1 - 1e-9)
    index = position.astype(np.intp)
    return index, position - index


@cache
def _truncated_gaussians() -> Floats:
    """The coefficients of the densities exp(c₀ + c₁z + c₂z²) on [−a, b] with mean 0 and variance 1."""
    distances = np.geomspace(_NEAREST, _FURTHEST, _TABLE_SIZE)
    a, b = (grid.reshape(-1, 1) for grid in np.meshgrid(distances, distances, indexing="ij"))
    nodes, weights = np.polynomial.legendre.leggauss(32)
    z, weights = (a + b) * (nodes + 1) / 2 - a, (a + b) * weights / 2
    z2 = z * z
    linear, square = np.zeros(len(a)), np.full(len(a), -0.5)
    unsolved = np.arange(len(a))
    while len(unsolved):  # Newton's method on a convex problem, damped so that it always converges
        u, u2 = z[unsolved], z2[unsolved]
        p = weights[unsolved] * np.exp(linear[unsolved, None] * u + square[unsolved, None] * u2)
        p /= p.sum(axis=1, keepdims=True)
        m1, m2, m3, m4 = (np.einsum("ij,ij->i", p, power) for power in (u, u2, u * u2, u2 * u2))
        h11, h12, h22 = m2 - m1 * m1, m3 - m1 * m2, m4 - m2 * m2
        determinant = h11 * h22 - h12 * h12
        step1 = (h22 * -m1 - h12 * (1 - m2)) / determinant
        step2 = (h11 * (1 - m2) - h12 * -m1) / determinant
        decrement = np.sqrt(np.abs(step1 * -m1 + step2 * (1 - m2)))
        linear[unsolved] += step1 / (1 + decrement)
        square[unsolved] += step2 / (1 + decrement)
        unsolved = unsolved[decrement > 1e-5]
    constant = -np.log(np.sum(weights * np.exp(linear[:, None] * z + square[:, None] * z2), axis=1))
    return np.stack([constant, linear, square])
