"""The averaged shifted histogram and its frequency polygon (Scott and Terrell 1987, §5.2)."""

import math

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError, NoSelectionError
from ..._engine.prepared.sample import PreparedSample
from ..._engine.support.binning import close_gaps
from .binning import default_origin, occupied_bins, whole_steps
from .search import is_prebinned, local_minima
from .sectors import fitted_width, sector_count, wrap_padded

MOST_SHIFTS = 80  # the greatest m searched, which is well past the oversmoothed m of 50
_DEFAULT_STEP = 0.06  # of the oversmoothed h: 3/50, since the triweight's half-width is 3h


def triweight_weights(m: int) -> Floats:
    """w_m(i) for |i| < m, which sum to m."""
    weights = (1 - (np.arange(1 - m, m) / m) ** 2) ** 3
    return np.asarray(weights * (m / weights.sum()))


class FineBins:
    """Narrow bins of width δ, from which m histograms of width mδ are averaged."""

    def __init__(self, sample: PreparedSample, step: float | None = None, most: int = MOST_SHIFTS) -> None:
        s = sample.spectrum
        self.step = whole_steps(sample, _DEFAULT_STEP * s.typical_h * s.unit) if step is None else step
        self._circle = circle = sample.circle
        if circle:
            self.step = fitted_width(circle, self.step, sample.resolution if step is None else None, math.inf)
        if self.step * most > 1e305:
            raise DataError(f"The step {self.step:.3g} is out of all proportion to the data's spread.")
        self._n = s.n
        self._most = most
        self._prebinned = is_prebinned(sample)
        origin = default_origin(sample)
        numbers, masses = occupied_bins(sample, self.step, origin)
        if circle:
            count = sector_count(circle, self.step)
            numbers, masses = wrap_padded(numbers, masses, count, most + 2)
            self._most = min(most, max(count // 2, 1))  # any more would overlap themselves
        # Long runs of empty bins are shortened, and ``shift`` restores each bin's position.
        index, _ = close_gaps(numbers, 2 * most + 4)
        size = int(index[-1]) + 2 * most + 3
        self._masses = np.bincount(index + most + 1, masses, size).astype(float)
        shift = np.repeat(numbers - index, np.diff(np.r_[0, index[1:], size]))
        positions = np.arange(size) - most - 0.5 + shift
        self._unpadded = slice(*np.searchsorted(positions, [0, count])) if circle else slice(None)
        self.centres: Floats = origin + positions[self._unpadded] * self.step

    def heights(self, m: int) -> Floats:
        """The average of m shifted histograms, at each of the ``centres``."""
        return self._padded_heights(m)[self._unpadded]

    def polygon(self, m: int) -> tuple[Floats, Floats]:
        """The corners of the frequency polygon."""
        corners = self.centres, self.heights(m)
        return self._circle.closed(*corners) if self._circle else corners

    def _padded_heights(self, m: int) -> Floats:
        return np.convolve(self._masses, triweight_weights(m), "same") / (m * self.step)

    def ucv(self, m: int) -> float:
        """R(f̂) less twice the mean leave-one-out estimate. At m = 1 it is the paper's (1.2)."""
        heights = self.heights(m)
        roughness = heights @ (self.step * heights)
        self_term = triweight_weights(m)[m - 1] / (self._n * m * self.step)
        leave_one_out = np.sum(self._masses[self._unpadded] * heights) - self_term
        return float(roughness - 2 * leave_one_out)

    def bcv(self, m: int) -> float:
        """The polygon's AMISE, with R(f″) from the paper's (5.4)."""
        w = triweight_weights(m)
        h = m * self.step
        n = self._n
        spread = np.sum(np.arange(1 - m, m) ** 2 * w) / m**3  # the weights' variance, in units of h²
        variance = (2 * w @ w + w[1:] @ w[:-1]) / (3 * m * n * h)
        noise = np.sum(np.diff(np.pad(w, 2), 2) ** 2) / n
        second_differences = np.pad(np.diff(h * self._padded_heights(m), 2), 1)[self._unpadded]
        curvature = m**3 * (np.sum(second_differences**2) - noise) / h  # h⁴·R(f″)
        # At m = 1 only the last term is left, which is the plain frequency polygon's 49·h⁴R(f″)/2880.
        squared_bias = (spread**2 + spread / (2 * m**2) + 49 / (720 * m**4)) * curvature / 4
        return float(variance + squared_bias)

    def criterion(self, name: str) -> Floats:
        """UCV or BCV at m = 1, 2, …"""
        if name not in ("ucv", "bcv"):
            raise DataError(f"Unknown method {name!r}; choose ucv or bcv, or give m as a number.")
        function = self.ucv if name == "ucv" else self.bcv
        return np.array([function(m) for m in range(1, self._most + 1)])

    def choose(self, name: str) -> int:
        """The m at UCV's deepest local minimum, or at BCV's first."""
        values = self.criterion(name)
        minima = local_minima(values, self._prebinned)
        if not len(minima):
            raise NoSelectionError(f"No minimum: {name.upper()} has no dip for m up to {self._most}.")
        best = minima[np.argmin(values[minima])] if name == "ucv" else minima[0]
        return int(best) + 1  # the values start at m = 1
