"""How much of an estimate is sampling noise."""

import math

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.prepared.sample import PreparedSample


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
