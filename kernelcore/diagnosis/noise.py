"""How much of an estimate is sampling noise."""

import math

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.prepared.sample import PreparedSample


def noise_share(sample: PreparedSample, h: Floats) -> Floats:
    """The share of the roughness R(f̂″) that is noise, R(K″)/(nh⁵), at each Gaussian bandwidth.

    See Scott and Terrell (1987), Lemma 3.2. Above 1, the estimate is no rougher than noise alone.
    """
    s = sample.spectrum
    self_pairs = s.at_distance_zero(
        h / s.unit, _squared_curvature, GAUSSIAN.curvature_roughness, GAUSSIAN.band
    )
    # Around a circle, a very wide kernel has no curvature left.
    noise = np.maximum(self_pairs, 1e-12) / (s.n * (h / s.unit) ** 5)
    roughness = s.all(math.sqrt(2) * h / s.unit, 4)
    return np.asarray(noise / np.maximum(roughness, 1e-9 * noise))


def _squared_curvature(t: Floats) -> Floats:
    """The Fourier transform of K″ ⋆ K″."""
    return (t * t * GAUSSIAN.transform(t)) ** 2


def roughness_spectrum(frequency: Floats, power: Floats, floor: float, h: float) -> tuple[Floats, Floats]:
    """The integrands of R(f̂″) and of its noise part, λ⁴W²P and λ⁴W²/n, with the noise peaking at 1."""
    t = np.minimum(h * frequency, 40)  # beyond 40 the transform underflows to 0
    noise = (t * t * GAUSSIAN.transform(t) * (math.e / 2)) ** 2  # t²W(t) peaks at 2/e
    return noise * power / floor, noise
