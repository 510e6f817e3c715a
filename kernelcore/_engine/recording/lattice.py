"""The masses of rounded values, step by step, and whether some steps are favoured."""

import math
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support

_PERIODS = (1, 2, 4, 5, 10, 20, 25, 50, 100)  # in rounding steps: how far apart favourite numbers may be
_FEWEST_PERIODS = 4  # across the middle 90% of the data
_NOISY = 2.0  # from this many times the noise of independent values, rounded counts are suspect
_SUSPECT = 1.4  # the same for a second step, which must also fall on round numbers
_RARE = 0.02  # of the commonest value's count
REGULAR = 0.9  # the share of the heaping that a period must account for


def mass_at_offset(support: Support, offset: float, step: float) -> Floats:
    """The mass at ``offset`` from each point, on the lattice."""
    points = support.points
    places = points + offset
    if support.period:
        start = points[0] - step / 4
        places = start + (places - start) % support.period
    index = np.minimum(np.searchsorted(points, places - step / 4), len(points) - 1)
    return np.where(np.abs(points[index] - places) < step / 4, support.all_masses[index], 0.0)


def lattice_noise(support: Support, step: float) -> float:
    """Σ(Δ²m)²/6, for the second differences of the masses m along the lattice.

    A smooth density adds next to nothing to it, so it measures the noise alone. That is 1/n for
    independent values.
    """
    masses = support.all_masses
    after, two_after = mass_at_offset(support, step, step), mass_at_offset(support, 2 * step, step)
    return float(np.sum(masses * (3 * masses - 4 * after + two_after)) / 3)


def period_among_steps(support: Support, step: float, noisy: float = _NOISY) -> float:
    """The least period whose pattern explains how rounded counts go up and down, or 0 if none does.

    On ages that favour a last digit of 0 or 5, it is five steps. With no heaping, it is one.
    """
    # A density only a few steps wide bends enough to pass for noise, but it does not zigzag.
    if _count_peaks(support, step) < _FEWEST_PERIODS:
        return step
    as_read = _noise(support, step)
    steps = np.rint((support.points - support.value_at(0.5)) / step)
    for period in _PERIODS:
        if period > 1 and period * step > longest_period(support):
            break
        phase = (steps % period).astype(np.intp)
        favour = period * np.bincount(phase, support.all_masses, period)
        favour[favour == 0] = 1
        evened = replace(support, masses=support.all_masses / favour[phase])
        if _noise(evened, step) / np.mean(1 / favour) < max(noisy, (1 - REGULAR) * as_read):
            return period * step
    return 0.0


def longest_period(support: Support) -> float:
    """Rounding to any longer period would erase the shape of the data along with the heaping."""
    return (support.value_at(0.95) - support.value_at(0.05)) / _FEWEST_PERIODS


def _count_peaks(support: Support, step: float) -> int:
    """How many rounded values are commoner than both their neighbours, the rare ones aside."""
    masses = support.all_masses
    beside = np.maximum(*(mass_at_offset(support, side * step, step) for side in (-1, 1)))
    return int(np.sum((masses > beside) & (masses > _RARE * masses.max())))


def _noise(support: Support, step: float) -> float:
    """How much the counts go up and down from step to step, as a multiple of what chance gives."""
    return lattice_noise(support, step) / support.floor


def second_step(support: Support, step: float) -> float:
    """The coarser step to which many of the values are rounded, such as 50 among steps of 25, or else 0."""
    if _noise(support, step) < _SUSPECT:
        return 0.0
    period = period_among_steps(support, step, _SUSPECT)
    if period <= step:
        return 0.0
    return period if _round_numbers_stand_out(support, step, period) else 0.0


def _round_numbers_stand_out(support: Support, step: float, period: float) -> bool:
    """Whether nearly every multiple of the period is much commoner than the steps beside it."""
    low, high = support.value_at(0.05), support.value_at(0.95)
    inside = (support.points >= low) & (support.points <= high)
    # A circle has no zero of its own, so its round numbers count from the commonest.
    zero = support.points[np.argmax(support.all_masses)] if support.period else 0.0
    is_round = inside & (np.rint((support.points - zero) / step) % round(period / step) == 0)
    own = support.all_masses[is_round]
    beside = (mass_at_offset(support, -step, step) + mass_at_offset(support, step, step))[is_round] / 2
    multiples = max((high - low) / period, _FEWEST_PERIODS + 1)
    is_sure = own.sum() - beside.sum() > 4 * math.sqrt(support.floor * (own.sum() + beside.sum()))
    return bool(is_sure and np.sum(own > beside) >= 0.75 * multiples and own.sum() > 1.5 * beside.sum())
