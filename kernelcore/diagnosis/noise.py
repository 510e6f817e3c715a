"""How much of an estimate is sampling noise."""

import math

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.prepared.sample import PreparedSample
from .._engine.support.binning import UNBOUNDED, Bounds
from ..estimates.curves import grid_for


def noise_share(sample: PreparedSample, h: Floats) -> Floats:
    """R(K″)/(nh⁵) over R(f̂″), for a Gaussian h: Scott and Terrell's Lemma 3.2.

    Above 1, the estimate is no rougher than noise alone would make it.
    """
    s = sample.spectrum
    own = s.with_itself(h / s.unit, _squared_curvature, GAUSSIAN.curvature_roughness, GAUSSIAN.band)
    # Around a circle, a very wide kernel has no curvature left.
    noise = np.maximum(own, 1e-12) / (s.n * (h / s.unit) ** 5)
    roughness = s.all(math.sqrt(2) * h / s.unit, 4)
    return np.asarray(noise / np.maximum(roughness, 1e-9 * noise))


def _squared_curvature(t: Floats) -> Floats:
    """The transform of K″ ⋆ K″."""
    return (t * t * GAUSSIAN.transform(t)) ** 2


def roughness_spectrum(frequency: Floats, power: Floats, floor: float, h: float) -> tuple[Floats, Floats]:
    """The integrands of R(f̂″) and of its noise part, λ⁴W²P and λ⁴W²/n, with the noise peaking at 1."""
    t = np.minimum(h * frequency, 40)
    noise = (t * t * GAUSSIAN.transform(t) * (math.e / 2)) ** 2  # t²W(t) peaks at 2/e
    return noise * power / floor, noise


def variability_band(
    sample: PreparedSample, h: float, kernel: Kernel, window: Bounds = UNBOUNDED
) -> tuple[Floats, Floats, Floats]:
    """Places, and the estimate ∓ 1.96 pointwise standard errors. It ignores the smoothing bias."""
    low, high = sample.bounds
    h = min(h, 5 * (high - low))  # between two bounds, the estimate is flat by then
    grid = grid_for(sample, h, 16, kernel.reach, window)
    weights = kernel.on_grid(h / grid.step)
    mean = grid.smooth(weights)
    square = grid.noise(weights)
    # Near a bound each point and its mirror image vary together.
    distances = [np.minimum(np.abs(grid.x - bound) / h, 9) for bound in (low, high) if not sample.circle]
    square *= 1 + sum(GAUSSIAN.transform(distance) ** 2 for distance in distances)
    error = 1.96 * np.sqrt(np.maximum(square - sample.support.floor * mean**2, 0))
    inside = (grid.x >= low) & (grid.x <= high)
    lower = np.maximum(mean - error, 0) / grid.step
    upper = (mean + error) / grid.step
    if sample.circle:
        (x, lower), (_, upper) = (sample.circle.closed(grid.x[inside], y[inside]) for y in (lower, upper))
        return x, lower, upper
    return grid.x[inside], lower[inside], upper[inside]
