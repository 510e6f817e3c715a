"""SiZer: where, and at which bandwidths, the smoothed density significantly rises or falls.

Chaudhuri and Marron (1999), with the row-wise quantiles of Hannig and Marron (2006).
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.prepared import design_effects
from .._engine.prepared.sample import PreparedSample
from ..estimates.curves import grid_for

FALLING, FLAT, RISING, SPARSE = -1, 0, 1, 2
_LEVEL = 0.05  # of all the tests in one row together
_FEWEST_NEIGHBOURS = 5  # Chaudhuri and Marron's least effective sample size for a normal approximation
_REACH = 4.5  # bandwidths; the kernel is cut off there, at 0.004% of its peak
_POINTS_PER_H, _FEWEST_ON_CIRCLE = 4, 64  # a judgement: the least resolution of a row


@dataclass(frozen=True, eq=False)
class SizerRow:
    """One row of the map: the state of the slope at each position ``x``, for the Gaussian bandwidth ``h``."""

    h: float
    x: Floats = field(repr=False)
    states: np.ndarray = field(repr=False)

    def at(self, positions: Floats) -> np.ndarray:
        """The state nearest to each position, or `SPARSE` where the row has none within h."""
        nearest = np.searchsorted((self.x[1:] + self.x[:-1]) / 2, positions)
        return np.where(np.abs(self.x[nearest] - positions) <= self.h, self.states[nearest], SPARSE)


def row_quantile(pixels: int, pixel_over_h: float) -> float:
    """Hannig and Marron's critical value, simultaneous over one row's correlated pixels."""
    pixels = max(pixels, 3)
    cluster_index = 2 * ndtr(math.sqrt(3 * math.log(pixels)) * pixel_over_h / 2) - 1
    independent_tests = max(cluster_index * pixels, 1)
    return float(ndtri((1 - _LEVEL / 2) ** (1 / independent_tests)))


def sizer_row(sample: PreparedSample, h: float) -> SizerRow:
    """Test the slope of the estimate with Gaussian bandwidth h, at each point of a grid."""
    period = sample.support.period
    grid = grid_for(sample, h, max(_POINTS_PER_H, _FEWEST_ON_CIRCLE * h / (period or math.inf)), _REACH)
    radius = math.ceil(_REACH * h / grid.step)
    u = np.arange(-radius, radius + 1, dtype=float) * (grid.step / h)
    kernel = GAUSSIAN.transform(u)
    slope = grid.smooth(-u * kernel)
    variance = grid.noise(u * kernel) - sample.support.floor * slope**2
    variance *= design_effects.of_kernel_sums(sample, grid.x, h, lambda u: u * GAUSSIAN.transform(u))
    # The number of neighbours is Σ K(x − Xᵢ)/K(0). Under weights it is (Σ wK)²/Σ w²K, with K(0) = 1.
    dense = grid.smooth(kernel) ** 2 > _FEWEST_NEIGHBOURS * np.convolve(grid.square, kernel, "same")
    dense &= h >= sample.resolution_at(grid.x) / 2  # a narrower kernel shows the rounding, not the density
    inside = (grid.x >= sample.bounds[0]) & (grid.x <= sample.bounds[1])
    quantile = row_quantile(int(np.sum(dense & inside)), grid.step / h)
    significant = np.abs(slope) > quantile * np.sqrt(np.maximum(variance, 0))
    states = np.where(dense & inside, np.sign(slope) * significant, SPARSE).astype(np.int8)
    if period and inside.any():
        return SizerRow(h, grid.x[inside], states[inside])
    return SizerRow(h, grid.x, states)
