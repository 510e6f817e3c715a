"""Find the *piles*: values that are far commoner than those beside them.

Unless something explains it, a pile may be copies of one observation, as in duplicated rows. It would pass
for a sharp peak, so cross-validation and the tests of modes count it as one heavy observation.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..support.support import Support
from .shared_cells import is_pile

_PILE_RATIO = 1.3  # a count this many times its neighbours' is more than a smooth density gives
_PILE_Z, _CLEAR_Z = 2.0, 3.0  # standard errors over them, which about 2% and 0.1% of values reach by chance
_TIED = 1.001  # times one observation's mass, which allows for floating-point error
COARSER = 1.5  # a spacing over this many steps is nearer two steps than one, and so is a different step
# A local step needs a mean count of 3, and gaps whose ratios are all under 1.75 among three neighbouring
# pairs, which happens by chance once in thirty.
_FEWEST_TIES, _EVEN_RATIO = 3, 1.75


class Piles(NamedTuple):
    """For each distinct value: the mass that counts as one observation, and the rounding step there."""

    left_out: Floats  # on a pile, its excess over the values beside it
    steps: Floats
    clear: Ints  # the indices of the piles that chance does not explain


def one_observation(support: Support) -> Floats:
    """The mass of one observation at each distinct value."""
    if support.squares is None:
        return np.broadcast_to(support.floor, len(support.points))
    return support.squares / support.all_masses


def mass_at_offset(support: Support, offset: float, step: float, at: Ints | slice = slice(None)) -> Floats:
    """The mass at ``offset`` from the points ``at``, or 0 if no value lies within a quarter step of there."""
    points = support.points
    targets = points[at] + offset
    if support.period:
        start = points[0] - step / 4
        targets = start + (targets - start) % support.period
    index = np.minimum(np.searchsorted(points, targets - step / 4), len(points) - 1)
    return np.where(np.abs(points[index] - targets) < step / 4, support.all_masses[index], 0.0)


def find_piles(support: Support, step: float) -> Piles:
    """Compare each value with those one rounding ``step`` away. With no step, every tie is a pile."""
    masses, singles, size = support.all_masses, one_observation(support), len(support.points)
    if support.masses is None or not support.has_ties:
        return Piles(singles, np.broadcast_to(step, size), np.empty(0, dtype=np.intp))
    if support.has_shared_cells:
        is_piled = is_pile(support)
        return Piles(np.where(is_piled, masses, singles), np.zeros(size), np.flatnonzero(is_piled))
    is_tied = masses > _TIED * singles
    at = np.flatnonzero(is_tied | np.roll(is_tied, 1) | np.roll(is_tied, -1))
    own, single, offsets = masses[at], singles[at], np.array([[-2], [-1], [1], [2]])
    around, least, steps = np.zeros((4, len(at))), single, np.full(size, step)
    if step:
        around = np.array([mass_at_offset(support, offset * step, step, at) for offset in offsets.ravel()])
        around = np.where((at == 0) & (offsets < 0) | (at == size - 1) & (offsets > 0), around[::-1], around)
    if size > 4:
        # Converted units and logarithms of counts have a step only locally.
        spacing, unevenness = _local_spacing(support.points, at)
        beside = masses[size - 1 - np.abs(size - 1 - np.abs(at + offsets))]  # mirrored at the ends
        is_common = beside[1] + own + beside[2] >= 3 * _FEWEST_TIES * single
        is_local = is_common & (unevenness < np.log(_EVEN_RATIO)) & (spacing > COARSER * step)
        if own[is_local].sum() > 0.5:  # then an uneven gap is only a value that did not occur
            is_local = is_common & (spacing > COARSER * step)
        steps[at], around = np.where(is_local, spacing, step), np.where(is_local, beside, around)
        # Uneven steps ripple the density, and that ripple is noise too.
        least = np.maximum(is_local * own * unevenness**2 / 2, single)
    excess, is_clear = excess_over(own, around, smooth_mass(around, single), single)
    left_out = singles.copy()
    left_out[at] = np.maximum(excess, least)
    return Piles(left_out, steps, at[is_clear])


def excess_over(
    masses: Floats, around: Floats, expected: Floats, single: Floats
) -> tuple[Floats, np.ndarray]:
    """Each pile's excess over the mass ``expected`` from those ``around`` it, and which piles are clear."""
    standard_error = np.sqrt(1.5 * expected * single)  # of a Poisson count less the mean of two others
    is_pile = masses > np.maximum(_PILE_RATIO * expected, expected + _PILE_Z * standard_error)
    is_pile &= masses > np.maximum(around[1:3].max(axis=0), _TIED * single)  # or it is only on a slope
    # The square root of a Poisson count has variance 1/4.
    is_clear = is_pile & (np.sqrt(masses) - np.sqrt(expected) > _CLEAR_Z * np.sqrt(single * 1.5 / 4))
    return np.where(is_pile, masses - expected, 0), is_clear


def smooth_mass(around: Floats, single: Floats) -> Floats:
    """The mass that a smooth density gives a value, from the rows of those two and one steps to each side."""
    far_before, before, after, far_after = around
    expected = (before + after) / 2
    # The logarithm of a narrow but real peak is a parabola, so interpolate one where the counts allow it.
    at = np.flatnonzero((before > far_before) & (after > far_after) & (expected > _FEWEST_TIES * single))
    logs = np.log(around[:, at] + single[at] / 2)
    expected[at] = np.maximum(expected[at], np.exp(np.array([-1, 4, 4, -1]) @ logs / 6))
    return np.asarray(expected)


def _local_spacing(points: Floats, at: Ints) -> tuple[Floats, Floats]:
    """The mean of the gaps beside these points, and the largest log ratio of adjacent gaps nearby."""
    starts = np.clip(at + np.array([[-2], [-1], [0], [1]]), 0, len(points) - 2)
    gaps = points[starts + 1] - points[starts]
    return gaps[1] / 2 + gaps[2] / 2, np.abs(np.diff(np.log(gaps), axis=0)).max(axis=0)
