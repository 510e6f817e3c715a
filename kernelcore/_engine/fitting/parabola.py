"""The local fit: near each place, the log density is taken to be a parabola.

The fit maximises the likelihood of the data, each weighted by a Gaussian kernel around that place
(Loader 1996; Hjort and Jones 1996). The kernel times such a density is again a bell, so the fit is the
bell with the weighted data's mass, mean and variance. At a bound, the bell is cut off there.

All lengths here are in kernel widths, counted from the place of the fit.
"""

import math
from functools import cache

import numpy as np

from ..._base.arrays import Floats

FEELS_A_BOUND = 3.5  # further from a bound than this, the kernel does not reach it
# The distances from a cut bell's mean to its bounds, in its own standard deviations. At 1 it is an
# exponential, and at 8 it is whole.
_NEAREST, _FURTHEST, _TABLE_SIZE = 1.02, 8.0, 48


def fitted_heights(sums: Floats, prior: float, below: Floats, above: Floats) -> Floats:
    """The fitted density at each place.

    ``sums`` holds Σ wK, Σ wKu and Σ wKu², with K = exp(−u²/2). ``below`` and ``above`` are the distances
    to the bounds. ``prior`` is a mass of evenly spread data that is added to the variance alone, which
    keeps a lone value from being fitted by a spike.
    """
    weight = np.maximum(sums[0], 1e-12 * prior)
    mean = sums[1] / weight
    variance = np.maximum(sums[2] / weight - mean * mean, 0)
    trust = weight / (weight + prior)
    steadied = 1 + trust * (variance - 1)
    heights = weight * np.exp(-0.5 * mean * mean / steadied) / np.sqrt(2 * math.pi * steadied)
    near = np.flatnonzero(np.minimum(below, above) < FEELS_A_BOUND)
    if len(near):
        below, above = below[near], above[near]
        even = _variance_of_even_data(below, above)
        steadied = even + trust[near] * (variance[near] - even)
        heights[near] = weight[near] * _cut_bell_at_zero(mean[near], np.sqrt(steadied), below, above)
    return np.where(sums[0] > 1e-9 * prior, heights, 0.0)


def _variance_of_even_data(below: Floats, above: Floats) -> Floats:
    """The variance of a standard normal that is cut off at −below and above."""
    from scipy.special import ndtr

    a, b = -np.minimum(below, 9), np.minimum(above, 9)
    at_a, at_b = np.exp(-a * a / 2), np.exp(-b * b / 2)
    area = (ndtr(b) - ndtr(a)) * math.sqrt(2 * math.pi)
    return np.asarray(np.maximum(1 + (a * at_a - b * at_b) / area - ((at_a - at_b) / area) ** 2, 1e-6))


def _cut_bell_at_zero(mean: Floats, sd: Floats, below: Floats, above: Floats) -> Floats:
    """The height at 0 of the cut bell with this mean and standard deviation."""
    to_low, to_high = np.maximum(below + mean, 0.02), np.maximum(above - mean, 0.02)
    sd = np.minimum(sd, np.minimum(to_low, to_high) / _NEAREST)
    row, down = _place_in_table(to_low / sd)
    column, right = _place_in_table(to_high / sd)
    table = _cut_bells()
    upper = table[:, row, column] * (1 - right) + table[:, row, column + 1] * right
    lower = table[:, row + 1, column] * (1 - right) + table[:, row + 1, column + 1] * right
    constant, linear, square = upper * (1 - down) + lower * down
    z = -mean / sd
    return np.asarray(np.exp(np.minimum(constant + z * (linear + z * square), 3)) / sd)


def _place_in_table(distance: Floats) -> tuple[np.ndarray, Floats]:
    place = np.log(distance / _NEAREST) * ((_TABLE_SIZE - 1) / math.log(_FURTHEST / _NEAREST))
    place = np.clip(place, 0, _TABLE_SIZE - 1 - 1e-9)
    index = place.astype(np.intp)
    return index, place - index


@cache
def _cut_bells() -> Floats:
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
        misfit = np.sqrt(np.abs(step1 * -m1 + step2 * (1 - m2)))
        linear[unsolved] += step1 / (1 + misfit)
        square[unsolved] += step2 / (1 + misfit)
        unsolved = unsolved[misfit > 1e-5]
    constant = -np.log(np.sum(weights * np.exp(linear[:, None] * z + square[:, None] * z2), axis=1))
    return np.stack([constant, linear, square]).reshape(3, _TABLE_SIZE, _TABLE_SIZE)
