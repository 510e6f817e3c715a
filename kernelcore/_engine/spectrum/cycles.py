"""Find a fast cycle, such as a daily rhythm in a year of event times, as a narrow peak in the periodogram."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import fft

from ..._base.arrays import Floats
from ..recording.ties import Ties, find_ties
from ..support.support import Support

# Noise is exponential, so the largest of m ordinates passes ln m + 12 times its mean with probability e⁻¹².
_PEAK_MARGIN = 12
# The other values are judgements.
_FEWEST_CYCLES = 16  # across the data; a slower cycle is just a few modes
_FEWEST_PER_CYCLE = 4  # observations; with fewer, no curve could follow it
_FEWEST_STEPS = 4  # rounding steps per cycle; a faster cycle is a pattern of the rounding
_MOST_CELLS = 1 << 12
_ZOOM = 64  # from one window to the next, so that their ranges of periods overlap
_WIDEST_WINDOW = 0.98  # as a share of the observations
_LATTICE_OVERTONE = 1 / 4  # of a peak's height; more at twice its frequency is the sign of a lattice


def find_cycle(support: Support, ties: Ties) -> float | None:
    """The period of the fastest strong cycle in the density, if there is one."""
    if len(support.points) < _FEWEST_CYCLES * _FEWEST_PER_CYCLE:
        return None
    if len(ties.piles) or ties.has_duplicated_rows or ties.conversion or ties.in_classes:
        return None
    if support.is_counted:
        middle = support.middle
        if middle and find_cycle(middle, find_ties(middle, rounded_once=True)):
            support.require_sorted()  # the cells would blur it
        # In the widest window, the cells act like a rounding step.
        return _period_about_median(support, replace(ties, step=support.cell_width), _WIDEST_WINDOW)
    # A grid over all of a large sample is too coarse for a fast cycle, so narrower windows are searched too.
    shares = [_WIDEST_WINDOW]
    while shares[-1] / support.floor > 2 * _MOST_CELLS and shares[-1] * len(support.points) > _MOST_CELLS:
        shares.append(max(shares[-1] / _ZOOM, _MOST_CELLS * support.floor))
    for share in reversed(shares):
        if period := _period_about_median(support, ties, share):
            return period
    return None


def _period_about_median(support: Support, ties: Ties, share: float) -> float | None:
    """The period of a strong cycle in the window about the median that holds this share of the data."""
    low, high = support.value_at(0.5 - share / 2), support.value_at(0.5 + share / 2)
    size = share / support.floor
    cells = fft.next_fast_len(int(min(max(size, 1), _MOST_CELLS)), real=True)
    width = (high - low) / cells
    step = max(ties.step or 0.0, ties.grain)
    if step and width:  # each cell must hold equally many steps
        width = math.ceil(width / step) * step
        low, cells = low - (ties.step or 0.0) / 2, int((high - low) / width)
    if cells < _FEWEST_STEPS * _FEWEST_CYCLES or width <= 1e-12 * max(abs(low), abs(high)):
        return None
    masses = np.diff(support.mass_below(low + width * np.arange(cells + 1)))
    # The taper stops leakage from the window's ends, and the zero padding finds a peak between frequencies.
    taper = _hann_window(cells)
    noise = ties.noise_floor * float(masses @ taper**2)
    transform = fft.rfft(masses * taper, 2 * cells)
    power = transform.real**2 + transform.imag**2
    fastest = min(size / _FEWEST_PER_CYCLE, cells * width / (_FEWEST_STEPS * step) if step else cells / 2)
    first, stop = 2 * _FEWEST_CYCLES, min(int(2 * fastest), len(power))
    ratio = math.log(cells) + _PEAK_MARGIN
    if stop <= first or power[first:stop].max() < ratio * noise:
        return None
    peak = _isolated_peak(power, first, stop, noise, ratio)
    if peak is None:
        return None
    # Values on a lattice have peaks as tall at every multiple of its frequency. A smooth cycle has not.
    overtone = power[2 * peak - 2 : 2 * peak + 3]
    if support.has_many_ties and (not len(overtone) or overtone.max() > _LATTICE_OVERTONE * power[peak]):
        return None
    # As in UCV, keeping every frequency up to the peak must gain more than the noise that it lets in.
    amplitude_squared = power[peak] / float(masses @ taper) ** 2
    return 2 * cells * width / peak if amplitude_squared * size > peak / 2 else None


@lru_cache(maxsize=8)
def _hann_window(cells: int) -> Floats:
    return np.sin(np.pi * (np.arange(cells) + 0.5) / cells) ** 2


def _isolated_peak(power: Floats, first: int, stop: int, noise: float, ratio: float) -> int | None:
    """The index of the tallest peak that is ``ratio`` times both the noise and the frequencies around it.

    A spike or an edge in the density lifts a broad range of frequencies, and is not a cycle.
    """
    while first < stop:
        peak = first + int(np.argmax(power[first:stop]))
        if power[peak] < ratio * noise:
            return None
        surroundings = max(np.median(power[2 * peak // 3 : peak]), np.median(power[peak : 3 * peak // 2]))
        if power[peak] > ratio * surroundings / math.log(2):  # an exponential's median is ln 2 of its mean
            return peak
        first = 3 * peak // 2
    return None
