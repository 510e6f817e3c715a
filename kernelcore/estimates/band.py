"""A band around a density curve."""

from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.prepared import design_effects
from .._engine.prepared.sample import PreparedSample
from .._engine.support.binning import UNBOUNDED, Bounds
from .curves import capped_h, grid_for

_NORMAL_QUANTILE = 1.96  # for a two-sided 95% interval

BAND_LEVEL = 0.95  # of the recommended estimate's band, wherever it is drawn or written
BAND_PROMISE = (
    "At each place alone, the band holds the true density about 95% of the time. "
    "It makes no such promise for the whole curve at once."
)


class Band(NamedTuple):
    """The ``low`` and ``high`` edges of a band, at the rising places ``x``."""

    x: Floats
    low: Floats
    high: Floats

    def times(self, factor: float) -> "Band":
        """The band of a curve that is ``factor`` times as high."""
        return self._replace(low=factor * self.low, high=factor * self.high)


def variability_band(sample: PreparedSample, h: float, kernel: Kernel, window: Bounds = UNBOUNDED) -> Band:
    """The estimate ∓ 1.96 pointwise standard errors. It ignores the smoothing bias."""
    low, high = sample.bounds
    h = capped_h(sample, h)
    grid = grid_for(sample, h, 16, kernel.reach, window)
    weights = kernel.on_grid(h / grid.step)
    mean = grid.smooth(weights)
    square = grid.noise(weights)
    # Near a bound each point and its mirror image vary together.
    distances = [np.minimum(np.abs(grid.x - bound) / h, 9) for bound in (low, high) if not sample.circle]
    square *= 1 + sum(GAUSSIAN.transform(distance) ** 2 for distance in distances)
    variance = np.maximum(square - sample.support.floor * mean**2, 0)
    if sample.dependence:
        variance *= design_effects.of_kernel_sums(sample, grid.x, h, GAUSSIAN.transform)
    error = _NORMAL_QUANTILE * np.sqrt(variance)
    inside = (grid.x >= low) & (grid.x <= high)
    lower = np.maximum(mean - error, 0) / grid.step
    upper = (mean + error) / grid.step
    if sample.circle:
        (x, lower), (_, upper) = (sample.circle.closed(grid.x[inside], y[inside]) for y in (lower, upper))
        return Band(x, lower, upper)
    return Band(grid.x[inside], lower[inside], upper[inside])
