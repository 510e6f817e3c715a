"""Find the values that hold a share of the data by themselves, such as zeros, and caps among them.

The arrays give, for each distinct value, its mass, its count, and the larger mass of the ``nearest`` two.
"""

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support

# The least share and count: 5% of the data and five observations, or 1% and ten.
_LARGE_SHARE, _FEW, _SMALL_SHARE, _MANY = 0.05, 4.5, 0.01, 9.5
_TOWERING = 5  # times the mass of its nearest neighbours
_Z, _Z_IF_ROUNDED = 1.5, 3  # rounding makes ties by chance, so it takes a higher z-score
# It is no pile among many: its excess is 4 times the fourth largest, and its mass twice that of the 4 values
# on each side. (A whole age may have rare half years beside it.) A quarter of the data need not pass this.
_RIVAL_RANK, _OVER_RIVAL, _NEARBY, _OVER_NEARBY, DOMINANT_SHARE = 4, 4, 4, 2, 0.25

# Caps are common, so an extreme needs less: 0.1% of the data, six observations, and twice the next 3 values.
_END_SHARE, _END_COUNT, _END_RATIO, _END_NEIGHBOURS = 0.001, 5.5, 2, 3
_END_Z, _END_Z_IF_ROUNDED = 2, 3.5
_END_RIVALS = 12  # its excess must be twice that of any pile among this many values next to it
# Counts such as 0, 1, 2 often rise steeply to their end. If the value next to the extreme has risen by this
# factor, and has this count, the extreme must be `_TOWERING`.
_STEEP_RISE, _STEEP_COUNT = 1.5, 10
# A top code holds 0.5% of the data, and 3 times as much as any value among 3 times as many below it.
_TOP_CODE_SHARE, _TOP_CODE_RATIO = 0.005, 3
_CAP_GAP = 0.5  # of the range of the rest; a pile any further from them is usually a missing-value code
_FAR_GAP = 2  # likewise for zeros, as among heights, and for a pile that is no taller than others
_MOST_CODES = 4  # values at each end that may be such codes


def nearest_masses(masses: Floats) -> Floats:
    """The larger mass of each value's two neighbours."""
    padded = np.r_[0.0, masses, 0.0]
    return np.maximum(padded[:-2], padded[2:])


def z_scores(masses: Floats, neighbours: Floats, counts: Floats) -> Floats:
    """By how many standard errors each count exceeds its neighbour's, or 0 if it does not.

    The square root of a Poisson count has variance 1/4, so this is (√count − √neighbour)/√(1/2).
    """
    return np.asarray(np.sqrt(2 * counts) * (1 - np.sqrt(np.minimum(neighbours / masses, 1))))


def is_isolated_spike(masses: Floats, nearest: Floats, counts: Floats, rounded: bool) -> np.ndarray:
    """Which values are point masses: far above their neighbours, and not one pile among many."""
    is_large = ((masses >= _LARGE_SHARE) & (counts >= _FEW)) | ((masses >= _SMALL_SHARE) & (counts >= _MANY))
    is_spike = is_large & (masses >= _TOWERING * nearest)
    is_spike[is_spike] = z_scores(*(each[is_spike] for each in (masses, nearest, counts))) > (
        _Z_IF_ROUNDED if rounded else _Z
    )
    if not is_spike.any():
        return np.asarray(is_spike)
    excess = masses - nearest
    rival = np.sort(excess[excess > 0])[-_RIVAL_RANK] if np.sum(excess > 0) >= _RIVAL_RANK else 0.0
    is_isolated = is_spike & (excess > _OVER_RIVAL * rival)
    for at in np.flatnonzero(is_isolated):
        nearby = np.concatenate([masses[max(at - _NEARBY, 0) : at], masses[at + 1 : at + 1 + _NEARBY]])
        is_isolated[at] = masses[at] > _OVER_NEARBY * nearby.max()
    return np.asarray(is_isolated | (is_spike & (masses >= DOMINANT_SHARE)))


def piled_extremes(masses: Floats, nearest: Floats, counts: Floats, rounded: bool) -> list[int]:
    """The indices of the least and the greatest value, if they are far commoner than those next to them."""
    if len(masses) <= _END_RIVALS:
        return []
    ends = []
    for end, inward in ((0, 1), (len(masses) - 1, -1)):
        near = end + inward * np.arange(1, _END_RIVALS + 1)
        neighbour = masses[near[:_END_NEIGHBOURS]].max()
        rises_steeply = masses[near[0]] > _STEEP_RISE * masses[near[1]] and counts[near[0]] >= _STEEP_COUNT
        is_tall = masses[end] >= (_TOWERING if rises_steeply else _END_RATIO) * neighbour
        is_large = counts[end] >= _END_COUNT and masses[end] >= _END_SHARE
        z = float(z_scores(masses[end], np.asarray(neighbour), counts[end]))
        is_isolated = masses[end] - neighbour >= _OVER_NEARBY * np.max(masses[near] - nearest[near])
        if is_tall and is_large and is_isolated and z > (_END_Z_IF_ROUNDED if rounded else _END_Z):
            ends.append(end)
    return ends


def piles_far_out(support: Support, counts: Floats) -> list[int]:
    """The indices of common values among the few that lie far beyond all the others, as codes do."""
    points, size, found = support.points, len(support.points), []
    if size > 2 * _END_RIVALS:
        for outer, other_end in (
            (np.arange(size - _MOST_CODES, size), 0),
            (np.arange(_MOST_CODES)[::-1], -1),
        ):
            inner = outer + (-1 if outer[0] > _MOST_CODES else 1)
            is_apart = np.abs(points[outer] - points[inner]) > _FAR_GAP * np.abs(
                points[inner] - points[other_end]
            )
            is_common = (support.all_masses[outer] >= _SMALL_SHARE) & (counts[outer] >= _MANY)
            found += outer[np.maximum.accumulate(is_apart) & is_common].tolist()
    return found


def top_code(support: Support, step: float | None) -> list[int]:
    """The index of a pile that most of the largest values were recorded as, though a few lie beyond it.

    It is no round number, which heaping would explain, and it towers over the values on both sides.
    """
    masses = support.all_masses
    large = np.flatnonzero(masses >= max(_TOP_CODE_SHARE, _MANY * support.floor))
    at = int(large[-1]) if len(large) else 0
    is_round = step and round(support.points[at] / step) % 5 == 0
    is_near_top = masses[at + 1 :].sum() < min(masses[at] / _OVER_NEARBY, _SMALL_SHARE)
    if is_round or not (is_near_top and _END_RIVALS < at < len(masses) - 1):
        return []
    below = support.value_at(max(1 - _TOP_CODE_RATIO * masses[at], 0))
    start = min(int(np.searchsorted(support.points, below)), at - _END_RIVALS)
    return [at] if masses[at] > _TOP_CODE_RATIO * masses[start:at].max() else []


def is_cap(support: Support, end: int) -> bool:
    """Whether values seem to have been cut off at this piled extreme. A least value of 0 or 1 is real."""
    points = support.points
    if end == 0:
        is_natural = abs(points[0]) < 1e-9 * support.span or points[0] == 1
        return bool(not is_natural and points[1] - points[0] < _CAP_GAP * (points[-1] - points[1]))
    return bool(points[end] - points[end - 1] < _CAP_GAP * (points[end - 1] - points[0]))


def looks_like_a_code(value: float, low: float, high: float) -> bool:
    """Whether a point mass may stand for "missing", beside values from ``low`` to ``high``.

    It does if it is far from them, or is the only negative value. Zeros are often real, and must be further.
    """
    gap = max(low - value, value - high)
    return gap > (high - low) * (_FAR_GAP if value == 0 else _CAP_GAP) or (value <= -1 and low >= 0)
