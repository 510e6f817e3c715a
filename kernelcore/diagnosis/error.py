"""Estimate the mean integrated squared error (MISE) at any bandwidth, from the sample itself."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.prepared import design_effects
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.bands import trapezoid_weights
from .._engine.spectrum.search import log_grid
from .._engine.spectrum.spectrum import Spectrum
from .._engine.support.support import OVERSMOOTHED
from ..selectors.auto import auto_cutoff, cross_validated_cutoffs, noise_floor
from ..selectors.cross_validation import variance as integrated_variance

_LEAST_VARIANCE = 1e-3  # of R(K)/(nh): an arbitrary floor, which keeps the estimated variance positive
_PAST_THE_CUTOFF = 3  # times auto's Λ: a kernel at auto's h, or any wider one, lets nothing through beyond
# The search for the best h ends at the oversmoothed bandwidth of one observation, and its steps are 3% apart.
_WIDEST, _STEPS_PER_OCTAVE = OVERSMOOTHED, 24


class Error(NamedTuple):
    """The two parts of the MISE, in the spectrum's standard units."""

    variance: float
    squared_bias: float

    @property
    def total(self) -> float:
        return self.variance + self.squared_bias


@dataclass(frozen=True, eq=False)
class ErrorCurve:
    """The exact formula for the MISE, with P − 1/n up to auto's cut-off Λ in place of the unknown |φ|²::

    variance = R(K)/(nh) − (πn)⁻¹ ∫₀^Λ W²(hλ)·(P(λ) − 1/n) dλ
    bias²    = π⁻¹ ∫₀^Λ (1 − W(hλ))²·(P(λ) − 1/n) dλ

    For dependent rows the raised noise floor N(λ) takes the place of 1/n, and Λ is chosen for P/(nN), whose
    floor is flat again. The variance then gains π⁻¹ ∫ W²(hλ)·(N(λ) − 1/n) dλ, which is the ``extra_noise``.
    """

    spectrum: Spectrum
    frequency: Floats
    signal: Floats
    extra_noise: tuple[Floats, Floats] | None = None  # frequencies, and their weights in the integral

    @classmethod
    def of(cls, sample: PreparedSample) -> "ErrorCurve":
        """The error of a sample that has no point masses."""
        s = sample.spectrum
        cutoff = auto_cutoff(s)
        if sample.dependence is None:
            return cls(s, *s.bands.signal(cutoff))
        from scipy.integrate import cumulative_trapezoid

        every, power = s.bands.up_to(min(_PAST_THE_CUTOFF * cutoff, s.bands.limit))
        raised, floor = design_effects.of_periodogram(sample, every / s.unit) / s.n, noise_floor(s)
        area = cumulative_trapezoid(power * floor / np.maximum(raised, floor), every, initial=0)
        cutoff = min(cross_validated_cutoffs(every, area, floor, s.is_reflected)[0][1], cutoff)
        frequency, signal = s.bands.signal(cutoff)
        excess = (raised - 1 / s.n) / math.pi
        signal = signal - trapezoid_weights(frequency) * np.interp(frequency, every, excess)
        return cls(s, frequency, signal, (every, trapezoid_weights(every) * excess))

    def best_from(self, least_h: float) -> float:
        """The Gaussian bandwidth with the least error, from ``least_h`` up. Both are in the data's units."""
        s = self.spectrum
        widest = s.unit * min(_WIDEST, s.flat_h)
        widths = log_grid(least_h, widest, per_octave=_STEPS_PER_OCTAVE) if least_h < widest else [least_h]
        return float(min(widths, key=lambda h: self.at(h).total))

    def at(self, gaussian_h: float) -> Error:
        """The error at a Gaussian bandwidth, given in the data's units."""
        h = min(max(gaussian_h / self.spectrum.unit, 1e-100), 1e100)  # beyond these, floats would overflow
        n = self.spectrum.n
        damping = GAUSSIAN.transform(np.minimum(h * self.frequency, 40))  # beyond 40 it underflows to 0
        noise = float(integrated_variance(self.spectrum, np.array([h]))[0])
        variance = noise - float(self.signal @ damping**2) / n
        if self.extra_noise:
            every, weights = self.extra_noise
            variance += float(weights @ GAUSSIAN.transform(np.minimum(h * every, 40)) ** 2)
        squared_bias = float(self.signal @ (1 - damping) ** 2)
        return Error(max(variance, _LEAST_VARIANCE * noise), max(squared_bias, 0.0))
