"""Criteria that estimate the squared bias from a pilot estimate of bandwidth g."""

from collections.abc import Callable

import numpy as np

from .._base.arrays import Floats
from .._engine.spectrum import Spectrum
from .cross_validation import ROOT_2, variance


def squared_bias(pair_sum: Callable[[Floats], Floats], h: Floats, g: float | Floats) -> Floats:
    """The pair sum of B(h, g) = φ_√(2h²+2g²) − 2φ_√(h²+2g²) + φ_√2g."""
    pilot = np.asarray(ROOT_2 * g)
    return pair_sum(np.hypot(ROOT_2 * h, pilot)) - 2 * pair_sum(np.hypot(h, pilot)) + pair_sum(pilot)


def scv(s: Spectrum, h: Floats) -> Floats:
    g = 0.926607 * s.scale() * s.n ** (-2 / 13)
    return variance(s, h) + squared_bias(s.off, h, g)


def jmp(s: Spectrum, h: Floats) -> Floats:
    g = 1.094480 * s.scale() ** 3 * s.n ** (-23 / 45) / h**2
    return variance(s, h) + squared_bias(s.all, h, g)


def bootstrap(s: Spectrum, h: Floats) -> Floats:
    g = (0.4 / s.n) ** (1 / 7) * s.scale()
    return np.asarray(variance(s, h) + squared_bias(s.all, h, g) - s.all(ROOT_2 * np.hypot(h, g)) / s.n)


def taylor(s: Spectrum, h: Floats) -> Floats:
    return variance(s, h) + squared_bias(s.off, h, h)
