"""The hole that a pile leaves where it has gathered the values around it.

A return of 0 gathers those under a price's tick, and a share of 1/2 those that no other ratio comes near.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..support.support import Support

_MOST_SHARE = 0.1  # of the data, around a hole; a wider hollow is a valley of the density
_WIDEST = 0.5  # interquartile ranges, likewise
_DEEPEST = 2  # times the pile's mass, likewise
_HOLE_Z = 2.5  # standard errors


class Holes(NamedTuple):
    """The piles that lie in a hole, its ends, and the mass that it lacks beside the density around it."""

    piles: Ints
    low: Floats
    high: Floats
    lacking: Floats

    def where(self, keep: np.ndarray) -> "Holes":
        """Those for which ``keep`` is true."""
        return Holes(self.piles[keep], self.low[keep], self.high[keep], self.lacking[keep])


NO_HOLES = Holes(np.empty(0, dtype=np.intp), np.empty(0), np.empty(0), np.empty(0))


def holes_around(support: Support, piles: Ints) -> Holes:
    """The holes around these points of the support.

    On each side of a pile, the other values that hold half its mass are compared with the next, which hold
    as much as it does. In a hole, they reach further than half as far.
    """
    masses = support.all_masses
    if len(piles):
        below = np.cumsum(masses)
        share = np.minimum(masses[piles], _MOST_SHARE * (1 - masses[piles]))
        has_room = (below[piles] - masses[piles] > 2 * share) & (below[piles] < 1 - 2 * share)
        piles, share = piles[has_room], share[has_room]
    if not len(piles):
        return NO_HOLES
    own, mid_cdf = masses[piles], below - masses / 2
    shares = (
        mid_cdf[piles]
        + np.array([[-1], [-1], [1], [1]]) * own / 2
        + np.array([[-1.5], [-0.5], [0.5], [1.5]]) * share
    )
    far_low, low, high, far_high = np.interp(shares, mid_cdf, support.points)
    low, high = np.minimum(low, support.points[piles - 1]), np.maximum(high, support.points[piles + 1])
    with np.errstate(all="ignore"):
        stretch = 2 * (high - low) / np.maximum(far_high - high + low - far_low, 0)
        z = np.log(stretch) / np.sqrt(1.5 * support.floor / share)
    rest = 1 - own
    lower, upper = (
        np.interp(q * rest + own * (q * rest > mid_cdf[piles] - own / 2), mid_cdf, support.points)
        for q in (0.25, 0.75)
    )
    lacking = share * (stretch - 1)
    is_hole = (z > _HOLE_Z) & (high - low < _WIDEST * (upper - lower)) & (lacking < _DEEPEST * own)
    return Holes(piles, low, high, lacking).where(is_hole)
