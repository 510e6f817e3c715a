"""SiZer: where, and at which bandwidths, the smoothed density significantly rises or falls.

Chaudhuri and Marron (1999), with the row-wise quantiles of Hannig and Marron (2006).
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.prepared.sample import PreparedSample
from ..estimates.curves import grid_for

FALLING, FLAT, RISING, SPARSE = -1, 0, 1, 2
LEVEL = 0.05
_FEWEST_NEIGHBOURS = 5  # with fewer observations under the kernel, the slope is too far from normal to test
_REACH = 4.5  # of the kernel, in bandwidths
_FEWEST_AROUND = 64  # places on a circle


@dataclass(frozen=True, eq=False)
class Row:
    """The state at each place ``x``, for one Gaussian bandwidth."""

    h: float
    x: Floats = field(repr=False)
    states: np.ndarray = field(repr=False)

    def at(self, places: Floats) -> np.ndarray:
        """The state nearest to each place, or `SPARSE` where the row has none within h."""
        nearest = np.searchsorted((self.x[1:] + self.x[:-1]) / 2, places)
        return np.where(np.abs(self.x[nearest] - places) <= self.h, self.states[nearest], SPARSE)


def row_quantile(pixels: int, pixel_over_h: float) -> float:
    """Hannig and Marron's critical value, simultaneous over one row's correlated pixels."""
    pixels = max(pixels, 3)
    cluster_index = 2 * ndtr(math.sqrt(3 * math.log(pixels)) * pixel_over_h / 2) - 1
    independent_tests = max(cluster_index * pixels, 1)
    return float(ndtri((1 - LEVEL / 2) ** (1 / independent_tests)))


def sizer_row(sample: PreparedSample, h: float) -> Row:
    """Test the slope of the estimate with Gaussian bandwidth h, at four or more places to each h."""
    period = sample.support.period
    grid = grid_for(sample, h, max(4, _FEWEST_AROUND * h / (period or math.inf)), _REACH)
    radius = math.ceil(_REACH * h / grid.step)
    u = np.arange(-radius, radius + 1, dtype=float) * (grid.step / h)
    bell = GAUSSIAN.transform(u)
    slope = grid.smooth(-u * bell)
    variance = grid.noise(u * bell) - sample.support.floor * slope**2
    # The number of neighbours is Σ K(x − Xᵢ)/K(0). Under weights it is (Σ wK)²/Σ w²K, with K(0) = 1.
    dense = grid.smooth(bell) ** 2 > _FEWEST_NEIGHBOURS * np.convolve(grid.square, bell, "same")
    dense &= h >= sample.grain_at(grid.x) / 2  # a narrower kernel sees the recording, not the density
    inside = (grid.x >= sample.bounds[0]) & (grid.x <= sample.bounds[1])
    quantile = row_quantile(int(np.sum(dense & inside)), grid.step / h)
    significant = np.abs(slope) > quantile * np.sqrt(np.maximum(variance, 0))
    states = np.where(dense & inside, np.sign(slope) * significant, SPARSE).astype(np.int8)
    if period and inside.any():
        return Row(h, grid.x[inside], states[inside])
    return Row(h, grid.x, states)
