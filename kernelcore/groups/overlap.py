"""How much two drawn distributions overlap, and the range in which their shares differ most.

Neither depends on the scale of the axis, since both are about areas.
"""

import math

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.polygon import Polygon
from ..estimates.picture import Picture

# A judgement: "up to x" is simpler than a range, so it wins with this much of the difference.
_ONE_SIDED = 0.9
_NEGLIGIBLE = 1e-8  # of a share; less is rounding error, or the far tail of a kernel


def overlap_of(first: Picture, second: Picture) -> float:
    """The overlap coefficient ∫min(f, g), plus the lesser share at each point mass."""
    return min(float(_cells(first, second)[1].min(axis=0).sum()), 1.0)


def most_unlike_range(first: Picture, second: Picture) -> tuple[float, float]:
    """The range, ends included, whose shares of the two differ most. It may start at −∞.

    As in Kuiper's statistic, its ends are where the difference of the distribution functions is extreme.
    """
    places, shares = _cells(first, second)
    cumulative = np.pad(np.cumsum(shares, axis=1), ((0, 0), (1, 0)))
    gaps = cumulative[0] - cumulative[1]
    start, stop = sorted((_middle_of_top(gaps), _middle_of_top(-gaps)))
    if not first.sample.circle and np.abs(gaps).max() >= _ONE_SIDED * np.ptp(gaps):
        start, stop = 0, _middle_of_top(np.abs(gaps))
    # The ends move in past cells that hold nothing, so that between discrete values they fall on a value.
    held = start + np.flatnonzero(shares[:, start : max(stop, start + 1)].sum(axis=0) > 0)
    first_cell, last_cell = held[[0, -1]] if len(held) else (start, start)
    # Cell 2i is the place i itself, and cell 2i + 1 runs from there to the next.
    low, high = float(places[first_cell // 2]), float(places[(last_cell + 1) // 2])
    is_open = start == 0 and low < high and not first.sample.circle
    return -math.inf if is_open else low, high


def _middle_of_top(values: Floats) -> int:
    """Where the values are greatest. Between groups that lie apart that is a plateau."""
    top = np.flatnonzero(values >= values.max() - _NEGLIGIBLE)
    return int(top[len(top) // 2])


def _cells(*pictures: Picture) -> tuple[Floats, Floats]:
    """All the corners and point masses, and each picture's shares: at each place, and then up to the next."""
    places = np.unique(np.concatenate([np.r_[each.x, list(each.point_masses)] for each in pictures]))
    shares = np.zeros((len(pictures), 2 * len(places) - 1))
    for row, picture in zip(shares, pictures, strict=True):
        row[2 * np.searchsorted(places, list(picture.point_masses))] = list(picture.point_masses.values())
        if not picture.is_discrete:
            row[1::2] = np.diff(Polygon(picture.x, picture.y).area_below(places))
    return places, shares / shares.sum(axis=1, keepdims=True)
