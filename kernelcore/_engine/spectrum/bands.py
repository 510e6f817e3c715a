"""The periodogram P(λ) = |n⁻¹ Σ exp(iλXⱼ)|² in standard units, built band by band as far as it is needed.

P is the cosine transform of the pair distances. Each band of frequencies reaches four times as far as the
last, and so uses a grid four times finer.

Pairs very far apart only add a ripple to P that is too fast to affect any criterion. They are faded
out, so that one wild value does not call for a huge grid.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.special import erfc

from ..._base.arrays import Floats
from ..._base.errors import NoSelectionError, TiesError
from ..numerics.kernels import Complexes
from ..numerics.transforms import THINNING, at_one_frequency, low_frequencies
from ..support.binning import UNBOUNDED, Binner, Bounds, spread_on_grid
from .pairs import binning_response, distinct_pair_masses

TOP_ANGLE = 0.25  # λ·step at the top of a band, where aliasing is under 0.2% of the noise
# These limits on time and memory are judgements.
_MOST_BANDS = 8
_MOST_DIPS = 64  # give up on a cut-off after this many dips of P that do not quite reach the threshold
_FAR_APART = 24  # standard units, by which pairs are faded out in the first band
_TAPERED_LAGS, _MOST_LAGS = 4096, 1 << 15  # in later bands: the lags if pairs are faded out, and if not
_TAPER_CENTRE, _TAPER_WIDTH = 0.75, 0.04  # of the fade, a normal distribution function, in longest lags


class _Band(NamedTuple):
    """P on a grid of frequencies, and a function that gives it between them."""

    frequency: Floats
    power: Floats
    exact: Callable[[float], float]


class _Angles(NamedTuple):
    """Angles λ·step, the damping that binning causes at each, and what it leaks from lag 0 to lag 1."""

    values: Floats
    response: Floats
    leakage: Floats

    @classmethod
    def at(cls, values: Floats) -> "_Angles":
        return cls(values, binning_response(values), 2 * (1 - np.cos(values)))


@lru_cache(maxsize=4)  # most samples need the least size
def _angles_of(size: int) -> _Angles:
    """The angles of a transform of this size, up to the top of a band."""
    return _Angles.at(np.arange(int(TOP_ANGLE * size / (2 * math.pi)) + 1.0) * (2 * math.pi / size))


class Bands:
    """One sample's periodogram. Frequencies are in radians per ``unit``.

    A search for a cut-off looks first up to ``first_top``, in the first band, and at most up to ``limit``.
    ``highest`` is the top of the last band.
    """

    def __init__(
        self, binner: Binner, unit: float, bounds: Bounds, resolution: float, first_top: float = math.inf
    ) -> None:
        self._binner = binner
        self._unit = unit
        self._bounds = bounds
        self.floor = binner.support.floor
        self.first_top = min(first_top, self._top(0))
        self.highest = self._top(_MOST_BANDS - 1)
        # For values rounded to a step δ, P only repeats itself beyond π/δ.
        self.limit = min(math.pi / resolution, self.highest) if resolution else self.highest
        self._bands: dict[int, _Band] = {}
        self._cutoffs: dict[float, float | None] = {}

    def up_to(self, top: float) -> tuple[Floats, Floats]:
        """Frequencies from 0 to ``top`` itself, and P there."""
        top = min(top, self.highest)
        bands = [self._band(index) for index in range(self._index_of(top) + 1)]
        frequency = np.concatenate([band.frequency for band in bands])
        power = np.concatenate([band.power for band in bands])
        below = frequency.searchsorted(top)
        power_at_top = np.interp(top, frequency, power)
        return np.concatenate([frequency[:below], [top]]), np.concatenate([power[:below], [power_at_top]])

    def areas(self, top: float) -> tuple[Floats, Floats]:
        """The frequencies up to about ``top`` at which P can be cut off, and the area under P up to each."""
        frequency, power = self.up_to(top)
        return frequency, np.append(0.0, np.cumsum(np.diff(frequency) * (power[1:] + power[:-1]) / 2))

    def signal(self, cutoff: float) -> tuple[Floats, Floats]:
        """Nodes λ and weights such that Σ weights·g(λ) = π⁻¹∫₀^cutoff (P − 1/n) g dλ."""
        frequency, power = self.up_to(cutoff)
        return frequency, trapezoid_weights(frequency) * (power - self.floor) / math.pi

    def cutoff(self, c: float) -> float:
        """Chiu's Λ: the first λ with P(λ) ≤ c/n."""
        if c * self.floor >= 1:
            raise NoSelectionError(f"With so few observations the threshold c/n, c = {c:g}, is not below 1.")
        if c not in self._cutoffs:
            self._cutoffs[c] = self._first_crossing(c * self.floor)
        cutoff = self._cutoffs[c]
        if cutoff is not None:
            return cutoff
        if self._binner.support.has_many_ties:
            raise TiesError(f"Tied values keep the periodogram above {c:g}/n, so it has no cut-off.")
        raise NoSelectionError(f"The periodogram never falls to {c:g}/n, so it has no cut-off.")

    def _first_crossing(self, threshold: float) -> float | None:
        """The first frequency at which P falls to the threshold, found as a root and not as a grid point."""
        from scipy.optimize import brentq, minimize_scalar

        def excess(frequency: float) -> float:
            return self._band(self._index_of(frequency)).exact(frequency) - threshold

        tried: set[int] = set()
        for index in range(self._index_of(self.limit) + 1):
            frequency, power = self.up_to(min(self._top(index), self.limit))
            under = np.flatnonzero(power <= threshold)
            last = under[0] if len(under) else len(power) - 1
            if last == 0:
                raise NoSelectionError("The values lie in groups too small and far apart for a cut-off.")
            # P can dip under the threshold and recover between two grid points.
            before, here, after = power[: last - 1], power[1:last], power[2 : last + 1]
            could_reach = here - (before + after - 2 * here) / 4  # twice as far down as a parabola goes
            dips = (here <= before) & (here <= after) & (could_reach <= threshold)
            for dip in sorted(set(np.flatnonzero(dips).tolist()) - tried):
                tried.add(dip)
                if len(tried) > _MOST_DIPS:
                    return None
                left, right = frequency[dip], frequency[dip + 2]
                lowest = minimize_scalar(excess, bounds=(left, right), options={"xatol": 1e-8 * right})
                if lowest.fun <= 0 < excess(left):
                    return float(brentq(excess, left, lowest.x, rtol=1e-10))
            if len(under):
                left, right = frequency[last - 1], frequency[last]
                crosses = excess(left) > 0 > excess(right)
                return float(brentq(excess, left, right, rtol=1e-10) if crosses else right)
            tail = power[frequency >= frequency[-1] / 2]
            if self._binner.support.coincidence > threshold and tail.min() - threshold > np.ptp(tail):
                break  # P has levelled off above the threshold, because of ties
        return None

    def _top(self, index: int) -> float:
        """The highest frequency of a band."""
        return TOP_ANGLE * self._unit / self._binner.step(-2 * index)

    def _index_of(self, frequency: float) -> int:
        """The band that holds a frequency."""
        return next((i for i in range(_MOST_BANDS) if frequency <= self._top(i)), _MOST_BANDS - 1)

    def _band(self, index: int) -> _Band:
        """P between the top of the previous band and the top of this one. It is cached."""
        if index not in self._bands:
            frequency, power, exact = self._build(index)
            bottom = self._top(index - 1) if index else -math.inf
            keep = slice(*frequency.searchsorted([bottom, self._top(index)], "right"))
            self._bands[index] = _Band(frequency[keep], power[keep], exact)
        return self._bands[index]

    def _build(self, index: int) -> _Band:
        """P from frequency 0 up to the top of a band."""
        binner = self._binner
        level = -2 * index
        step = binner.step(level) / self._unit
        # Every lag is used if there are at most ``affordable``. Otherwise they fade out by lag ``tapered``.
        tapered = min(int(_FAR_APART / step), 1 << 19) if index == 0 else _TAPERED_LAGS
        affordable = _MOST_LAGS if index else tapered
        low, high = binner.in_steps(self._bounds, level)
        if high - low < affordable:
            return self._cosine_series(level, step)
        position = binner.cells(level).position
        extent = position[-1] - position[0]
        if self._bounds != UNBOUNDED:
            extent = 2 * min(position[-1] - low, high - position[0])
        uses_every_lag = extent + 3 <= affordable
        lags = int(extent) + 3 if uses_every_lag else tapered
        size = THINNING * fft.next_fast_len(math.ceil(max(6 * lags, 1 << 15) / THINNING), real=True)
        angles = _angles_of(size)
        if uses_every_lag and self._bounds == UNBOUNDED:
            return self._from_binned_sample(level, step, size, angles)
        masses = distinct_pair_masses(binner, level, lags, self._bounds)
        if not uses_every_lag:
            masses *= erfc((np.arange(lags + 1) / lags - _TAPER_CENTRE) / (_TAPER_WIDTH * math.sqrt(2))) / 2
        masses[1:] *= 2  # for the negative lags
        coincidence = binner.support.coincidence

        def exact(frequency: float) -> float:
            angle = np.array([frequency * step])
            total = at_one_frequency(masses, frequency * step).real
            return float((total / binning_response(angle))[0] + coincidence)

        power = low_frequencies(masses, size, len(angles.values)).real / angles.response + coincidence
        return _Band(angles.values / step, power, exact)

    def _from_binned_sample(self, level: int, step: float, size: int, angles: _Angles) -> _Band:
        """P as the squared transform of the binned sample, which holds with every lag and no bounds."""
        cells = self._binner.cells(level)
        node = np.floor(cells.position)
        index = (node - node[0]).astype(np.intp)
        grid = spread_on_grid(index, cells.position - node, cells.mass, index[-1] + 2)
        coincidence, leak = self._binner.support.coincidence, self._binner.self_leak(level)

        def power_from(transform: Complexes, angles: _Angles) -> Floats:
            at_distance_zero = coincidence - leak * angles.leakage  # as in `distinct_pair_masses`
            distinct = transform.real**2 + transform.imag**2 - at_distance_zero
            return np.asarray(distinct / angles.response + coincidence)

        def exact(frequency: float) -> float:
            angle = _Angles.at(np.array([frequency * step]))
            return float(power_from(at_one_frequency(grid, frequency * step), angle)[0])

        transform = low_frequencies(grid, size, len(angles.values))
        return _Band(angles.values / step, power_from(transform, angles), exact)

    def _cosine_series(self, level: int, step: float) -> _Band:
        """Between two bounds the reflected sample is periodic, and P exists at multiples of π/width."""
        low, high = self._binner.in_steps(self._bounds, level)
        # Bin again, from cells four times finer, on a grid that has a node on each bound.
        cells = self._binner.cells(level - 2)
        size = 2 * math.ceil(high - low)
        position = np.clip((cells.position / 4 - low) / (high - low) * size, 0, size * (1 - 1e-12))
        grid = spread_on_grid(position.astype(np.intp), position % 1, cells.mass, size + 1)
        grid[1:-1] /= 2  # the transform counts every interior node twice
        power = 2 * fft.dct(grid, type=1) ** 2 / binning_response(np.linspace(0, math.pi, size + 1))
        frequency = np.arange(size + 1.0) * (math.pi / ((high - low) * step))
        return _Band(frequency, power, lambda at: float(np.interp(at, frequency, power)))


def trapezoid_weights(x: Floats) -> Floats:
    """The weights w for which Σ w·y is the trapezoid rule's integral of y over ``x``."""
    half = np.diff(x) / 2
    return np.append(half, 0.0) + np.append(0.0, half)
