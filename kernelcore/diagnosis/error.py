"""Estimate the mean integrated squared error (MISE) at any bandwidth, from the sample itself."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.spectrum.spectrum import Spectrum
from ..selectors.auto import auto_cutoff
from ..selectors.cross_validation import variance as integrated_variance

_LEAST_VARIANCE = 1e-3  # of R(K)/(nh): an arbitrary floor, which keeps the estimated variance positive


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
    """

    spectrum: Spectrum
    frequency: Floats
    signal: Floats

    @classmethod
    def of(cls, s: Spectrum) -> "ErrorCurve":
        return cls(s, *s.bands.signal(auto_cutoff(s)))

    def at(self, gaussian_h: float) -> Error:
        """The error at a Gaussian bandwidth, given in the data's units."""
        h = min(max(gaussian_h / self.spectrum.unit, 1e-100), 1e100)  # beyond these, floats would overflow
        n = self.spectrum.n
        damping = GAUSSIAN.transform(np.minimum(h * self.frequency, 40))  # beyond 40 it underflows to 0
        noise = float(integrated_variance(self.spectrum, np.array([h]))[0])
        variance = noise - float(self.signal @ damping**2) / n
        squared_bias = float(self.signal @ (1 - damping) ** 2)
        return Error(max(variance, _LEAST_VARIANCE * noise), max(squared_bias, 0.0))
