"""Ratios of counts, such as shares of successes. They pile up on simple fractions, with a hole around each.

A ratio k/d stands for about ±1/(2d). The denominators are not known, but the hole around the commonest
fraction shows their usual size: beside p/q, the nearest ratios are 1/(qd) away.
"""

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support

_UNITS = (1.0, 100.0)  # of shares and percentages
_COMMONEST, _DENOMINATORS = 12, np.arange(1, 201)
_STORED = 2e-6  # the error of a ratio in single precision, or written to six decimals
# A fraction is simple if under a tenth of all numbers are as near one with no larger a denominator. Three
# quarters of the commonest values must be, and a third must be no decimal fraction, which rounding gives too.
_BY_CHANCE, _LEAST_SIMPLE, _LEAST_RECURRING = 0.1, 3 / 4, 1 / 3
_LEAST_TIED = 0.5  # of the data; ratios of larger numbers, such as loans to prices, seldom repeat
_WIDEST = 1 / 4  # of a unit, for denominators of 4


def ratio_width(support: Support, step: float | None) -> float:
    """The width of the interval that each value stands for if they are ratios, and otherwise 0."""
    points, masses = support.points, support.all_masses
    tied = np.flatnonzero(masses[1:-1] > 2.5 * support.floor) + 1
    if len(tied) < _COMMONEST or masses[tied].sum() < _LEAST_TIED or support.period:
        return 0.0
    commonest = tied[np.argsort(-masses[tied], kind="stable")[:_COMMONEST]]
    for unit in _UNITS:
        error = max((step or 0.0) / 2 / unit, _STORED)
        numerators = np.clip(points[commonest, None] / unit, -1e6, 1e6) * _DENOMINATORS
        fits = np.abs(numerators - np.rint(numerators)) <= 1.001 * error * _DENOMINATORS
        least = _DENOMINATORS[fits.argmax(axis=1)]
        is_simple = fits.any(axis=1) & (6 / np.pi**2 * least**2 * error < _BY_CHANCE)  # by Farey's count
        if is_simple.mean() >= _LEAST_SIMPLE and np.mean(is_simple & (1000 % least > 0)) >= _LEAST_RECURRING:
            first = np.argmax(is_simple)
            mid_cdf = np.cumsum(masses) - masses / 2
            at = commonest[first]
            low, high = np.interp(mid_cdf[at] + np.array([-1, 1]) * masses[at], mid_cdf, points)
            width = float(least[first] * (high - low) / 2)
            # Yearly pay over 2,080 hours gives simple fractions too, but a width far beyond its spread.
            spread = support.quantile(0.75) - support.quantile(0.25)
            return width if width < min(_WIDEST * unit, spread) else 0.0
    return 0.0


def beyond_ratios(support: Support, width: float) -> Floats:
    """Each value's mass beyond what ratios can put there, which is about that of the others around it."""
    around = support.mass_below(support.points + width) - support.mass_below(support.points - width)
    return np.maximum(2 * support.all_masses - around, 0)
