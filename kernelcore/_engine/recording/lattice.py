"""The counts of rounded values along their lattice: how noisy they are, and the period of any heaping."""

import math
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support

PILE_RATIO = 1.3  # a count this many times its neighbours' is more than a smooth density gives
COARSER = 1.5  # a spacing over this many steps is nearer two steps than one, and so is a different step
EXPLAINED = 0.9  # the share of the heaping that a period must account for
_PERIODS = (1, 2, 4, 5, 10, 20, 25, 50, 100)  # in rounding steps: the divisors of 100, which people favour
_FEWEST_PERIODS = 4  # across the middle 90% of the data
# Counts are heaped from twice the noise of independent values. A second step needs less, since it must also
# fall on round numbers: 75% of them above their neighbours, and in total 1.5 times those, at a z-score of 4.
_HEAPED_NOISE, _SECOND_STEP_NOISE = 2.0, 1.4
_ROUND_SHARE, _ROUND_RATIO, _ROUND_Z = 0.75, 1.5, 4
_RARE = 0.02  # of the commonest value's count


def mass_at_offset(support: Support, offset: float, step: float) -> Floats:
    """The mass at ``offset`` from each point, or 0 if no value lies within a quarter of a step of there."""
    points = support.points
    targets = points + offset
    if support.period:
        start = points[0] - step / 4
        targets = start + (targets - start) % support.period
    index = np.minimum(np.searchsorted(points, targets - step / 4), len(points) - 1)
    return np.where(np.abs(points[index] - targets) < step / 4, support.all_masses[index], 0.0)


def lattice_noise(support: Support, step: float) -> float:
    """Σ(Δ²m)²/6, for the second differences of the masses m along the lattice.

    A smooth density adds next to nothing to it, so it measures the noise alone: 1/n for independent values.
    """
    masses = support.all_masses
    after, two_after = mass_at_offset(support, step, step), mass_at_offset(support, 2 * step, step)
    return float(np.sum(masses * (3 * masses - 4 * after + two_after)) / 3)


def heaping_period(support: Support, step: float, most_noise: float = _HEAPED_NOISE) -> float:
    """The least period whose pattern explains how rounded counts go up and down, or 0 if none does.

    On ages that favour a last digit of 0 or 5, it is five steps. With no heaping, it is one.
    """
    # A density only a few steps wide bends enough to pass for noise, but it does not zigzag.
    if _count_peaks(support, step) < _FEWEST_PERIODS:
        return step
    allowed = max(most_noise, (1 - EXPLAINED) * _relative_noise(support, step))
    steps = np.rint((support.points - support.value_at(0.5)) / step)
    for period in _PERIODS:
        if period > 1 and period * step > longest_period(support):
            break
        phase = (steps % period).astype(np.intp)
        preference = period * np.bincount(phase, support.all_masses, period)
        preference[preference == 0] = 1
        adjusted = replace(support, masses=support.all_masses / preference[phase])
        if _relative_noise(adjusted, step) / np.mean(1 / preference) < allowed:
            return period * step
    return 0.0


def longest_period(support: Support) -> float:
    """The longest period to which the values can be rounded without erasing the shape of their density."""
    return (support.value_at(0.95) - support.value_at(0.05)) / _FEWEST_PERIODS


def _count_peaks(support: Support, step: float) -> int:
    """How many rounded values are commoner than both their neighbours, the rare ones aside."""
    masses = support.all_masses
    adjacent = np.maximum(*(mass_at_offset(support, side * step, step) for side in (-1, 1)))
    return int(np.sum((masses > adjacent) & (masses > _RARE * masses.max())))


def _relative_noise(support: Support, step: float) -> float:
    """`lattice_noise` as a multiple of that of independent values."""
    return lattice_noise(support, step) / support.floor


def second_step(support: Support, step: float) -> float:
    """The coarser step to which many of the values are rounded, such as 50 among steps of 25, or else 0."""
    if _relative_noise(support, step) < _SECOND_STEP_NOISE:
        return 0.0
    period = heaping_period(support, step, _SECOND_STEP_NOISE)
    return period if period > step and _round_numbers_stand_out(support, step, period) else 0.0


def _round_numbers_stand_out(support: Support, step: float, period: float) -> bool:
    """Whether most multiples of the period, in the middle 90% of the data, are well above adjacent steps."""
    low, high = support.value_at(0.05), support.value_at(0.95)
    inside = (support.points >= low) & (support.points <= high)
    # A circle has no natural zero, so its round numbers count from the commonest value.
    zero = support.points[np.argmax(support.all_masses)] if support.period else 0.0
    is_round = inside & (np.rint((support.points - zero) / step) % round(period / step) == 0)
    masses = support.all_masses[is_round]
    adjacent = (mass_at_offset(support, -step, step) + mass_at_offset(support, step, step))[is_round] / 2
    multiples = max((high - low) / period, _FEWEST_PERIODS + 1)
    standard_error = math.sqrt(support.floor * (masses.sum() + adjacent.sum()))
    return bool(
        np.sum(masses > adjacent) >= _ROUND_SHARE * multiples
        and masses.sum() > _ROUND_RATIO * adjacent.sum()
        and masses.sum() - adjacent.sum() > _ROUND_Z * standard_error
    )
