"""A tall, narrow peak far out in the periodogram, as a daily rhythm gives among a year of event times."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import fft

from ..._base.arrays import Floats
from ..counting.counted import CountedSupport
from ..recording.ties import Ties, find_ties
from ..support.support import Support

_FEWEST_CYCLES = 16  # across the data; a slower one is just a few modes
_FEWEST_IN_A_CYCLE = 4  # observations; with fewer, no curve could follow it
_FEWEST_STEPS = 4  # in a cycle; a faster one is a pattern of the rounding
_MOST_CELLS = 1 << 12
_ZOOM = 64  # from one stretch to the next, so that their ranges of periods overlap
_TALL = 12  # noise passes ln(frequencies) + this, in units of its mean, in a few samples of a million
_TAIL = 0.01


def find_cycle(support: Support, ties: Ties) -> float | None:
    """The period of the fastest strong cycle in the density, if there is one."""
    if len(support.points) < _FEWEST_CYCLES * _FEWEST_IN_A_CYCLE:
        return None
    if len(ties.piles) or ties.repeats or ties.conversion or ties.in_classes:
        return None
    if isinstance(support, CountedSupport):
        middle = support.middle
        if middle and find_cycle(middle, find_ties(middle, rounded_once=True)):
            support.require_sorted()  # the cells would blur it
        # To the wide stretch, the cells are like a rounding step.
        return _period_about_median(support, replace(ties, step=support.grid.width), 1 - 2 * _TAIL)
    # A grid over all of a large sample is too coarse for a fast cycle, so shorter stretches are seen too.
    shares = [1 - 2 * _TAIL]
    while shares[-1] / support.floor > 2 * _MOST_CELLS and shares[-1] * len(support.points) > _MOST_CELLS:
        shares.append(max(shares[-1] / _ZOOM, _MOST_CELLS * support.floor))
    for share in reversed(shares):
        if period := _period_about_median(support, ties, share):
            return period
    return None


def _period_about_median(support: Support, ties: Ties, share: float) -> float | None:
    """The period of the tallest peak among this share of the observations."""
    low, high = support.value_at(0.5 - share / 2), support.value_at(0.5 + share / 2)
    size = share / support.floor
    cells = fft.next_fast_len(int(min(size, _MOST_CELLS)), real=True)
    width = (high - low) / cells
    step = max(ties.step or 0.0, ties.grain)
    if step and width:  # each cell must hold equally many steps
        width = math.ceil(width / step) * step
        low, cells = low - (ties.step or 0.0) / 2, int((high - low) / width)
    if cells < _FEWEST_STEPS * _FEWEST_CYCLES or width <= 1e-12 * max(abs(low), abs(high)):
        return None
    masses = np.diff(support.mass_below(low + width * np.arange(cells + 1)))
    # The taper keeps the stretch's own ends from ringing, and the padding finds a peak between frequencies.
    taper = _taper(cells)
    noise = ties.floor * float(masses @ taper**2)
    transform = fft.rfft(masses * taper, 2 * cells)
    power = transform.real**2 + transform.imag**2
    fastest = min(size / _FEWEST_IN_A_CYCLE, cells * width / (_FEWEST_STEPS * step) if step else cells / 2)
    first, stop = 2 * _FEWEST_CYCLES, min(int(2 * fastest), len(power))
    tall = math.log(cells) + _TALL
    if stop <= first or power[first:stop].max() < tall * noise:
        return None
    peak = _tallest_above_its_surroundings(power, first, stop, noise, tall)
    if peak is None:
        return None
    # Values on a lattice have peaks as tall at every multiple of its frequency. A smooth cycle has not.
    overtone = power[2 * peak - 2 : 2 * peak + 3]
    if support.has_many_ties and (not len(overtone) or overtone.max() > power[peak] / 4):
        return None
    # As in UCV, keeping every frequency up to the peak must gain more than the noise that it lets in.
    amplitude_squared = power[peak] / float(masses @ taper) ** 2
    return 2 * cells * width / peak if amplitude_squared * size > peak / 2 else None


@lru_cache(maxsize=8)
def _taper(cells: int) -> Floats:
    return np.sin(np.pi * (np.arange(cells) + 0.5) / cells) ** 2


def _tallest_above_its_surroundings(
    power: Floats, first: int, stop: int, noise: float, tall: float
) -> int | None:
    """A spike or an edge in the density lifts a broad range of frequencies, and that is no cycle."""
    while first < stop:
        peak = first + int(np.argmax(power[first:stop]))
        if power[peak] < tall * noise:
            return None
        surroundings = max(np.median(power[2 * peak // 3 : peak]), np.median(power[peak : 3 * peak // 2]))
        if power[peak] > tall * surroundings / math.log(2):  # an exponential's median is ln 2 of its mean
            return peak
        first = 3 * peak // 2
    return None
