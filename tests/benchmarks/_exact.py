"""The definitions by direct sums, to measure each answer's error against."""

import math

import numpy as np
from scipy.signal import fftconvolve

from tests.direct import Direct, minimum_near, root_near

_CELLS = 1 << 19


class Counted(Direct):
    """For samples too large for all pairs: distances counted to the nearest 1/500,000 of the range."""

    def __init__(self, x):
        self.n = len(x)
        self.sigma = min(np.std(x, ddof=1), np.ptp(np.quantile(x, [0.25, 0.75])) / 1.349)
        counts, edges = np.histogram(x, _CELLS)
        self._pairs = np.rint(fftconvolve(counts, counts[::-1]))[_CELLS - 1 :] / self.n**2
        self._pairs[1:] *= 2
        self._distances = edges[:-1] - edges[0]

    def all(self, function):
        return function(self._distances) @ self._pairs

    def off(self, function):
        return self.all(function) - function(0.0) / self.n


def four_answers(x, near):
    """UCV, BCV, Sheather–Jones and Wand's width, each looked for near the given value."""
    exact = Direct(x) if len(x) <= 2000 else Counted(x)
    wand = (6 / (-exact.n * exact.staged_psi(2, 2))) ** (1 / 3)
    found = minimum_near(exact.ucv, near[0]), minimum_near(exact.bcv, near[1])
    return np.array([*found, root_near(exact.sj_equation, near[2]), wand])


def curve_error(x, places, heights, h):
    """The largest gap from the Gaussian estimate with that h, as a share of its peak."""
    x, some = np.sort(x), np.linspace(0, len(places) - 1, 60).astype(int)
    exact = []
    for at in places[some]:
        near = x[slice(*np.searchsorted(x, [at - 8 * h, at + 8 * h]))]
        exact.append(np.sum(np.exp(-0.5 * ((near - at) / h) ** 2)) / (len(x) * h * math.sqrt(2 * math.pi)))
    return np.max(np.abs(heights[some] - exact)) / max(exact)
