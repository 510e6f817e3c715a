"""The values as the local fit sees them: rounding undone, ties discounted, and at most a few thousand."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.caching import cached_property
from ..recording.repeats import own_masses_and_steps
from ..support.binning import Bounds
from ..support.support import Support

MOST_GROUPS = 2048
_PARTS_OF_A_GROUP = 3
_PARTS_OF_A_STEP = 4


@dataclass(frozen=True, eq=False)
class Points:
    """Sorted places ``x``, with a ``mass`` each that sums to 1, and each rounded to its ``step`` or 0.

    ``own`` is the mass to leave out when a place is predicted from the others: that of one observation,
    or of all the ties there that rounding does not explain. Where a place stands for many values,
    ``stretch`` is how far they spread.
    """

    x: Floats
    mass: Floats
    own: Floats
    step: Floats
    stretch: Floats

    @cached_property
    def size(self) -> float:
        """How many independent observations these are worth."""
        return 1 / float(self.mass @ self.own)

    @cached_property
    def shares(self) -> Floats:
        """The mass below each place, with half of its own."""
        return np.asarray(np.cumsum(self.mass) - self.mass / 2)

    def quantiles(self, *shares: float) -> Floats:
        """The places at which the cumulative mass passes these shares."""
        return self.x[np.minimum(np.searchsorted(np.cumsum(self.mass), shares), len(self.x) - 1)]

    def keeping(self, keep: np.ndarray) -> "Points":
        """The places at which ``keep`` is true."""
        share = self.mass[keep].sum()
        return Points(
            self.x[keep], self.mass[keep] / share, self.own[keep] / share, self.step[keep], self.stretch[keep]
        )

    def worth_at_most(self, size: int) -> "Points":
        """The same shape, with no more evidence than a sample of this size would carry."""
        if len(self.x) <= size and self.size <= size:
            return self
        fewer = _condensed(self, size // 4)
        return replace(fewer, own=np.maximum(fewer.own, 1 / size))


def points_of(support: Support, step: float, limits: Bounds) -> Points:
    """Ready a sample that is rounded to ``step``, or 0. No value is spread past the ``limits``."""
    own, steps = own_masses_and_steps(support, step)
    no_stretch = np.broadcast_to(0.0, len(support.points))
    points = Points(support.points, support.all_masses, own, steps, no_stretch)
    if support.has_ties and len(points.x) <= MOST_GROUPS and steps.any():
        points = _spread_over_steps(points, limits)
    return _condensed(points, MOST_GROUPS)


def points_of_classes(support: Support, edges: Floats) -> Points:
    """Ready a table of classes. Its points are smooth already, so a kernel need span only a part of one."""
    size = len(support.points)
    steps = np.diff(edges)[np.searchsorted(edges[1:-1], support.points, "right")] / 3
    points = Points(support.points, support.all_masses, np.full(size, support.floor), steps, np.zeros(size))
    return _condensed(points, MOST_GROUPS)


def _spread_over_steps(points: Points, limits: Bounds) -> Points:
    """Put each rounded value's mass evenly over the stretch that rounds to it."""
    low = np.maximum(points.x - points.step / 2, limits[0])
    high = np.minimum(points.x + points.step / 2, limits[1])
    fractions = (np.arange(_PARTS_OF_A_STEP) + 0.5) / _PARTS_OF_A_STEP
    x = (low[:, None] + (high - low)[:, None] * fractions).ravel()
    order = np.argsort(x, kind="stable")  # a few values may lie off the lattice
    source = order // _PARTS_OF_A_STEP
    mass = points.mass[source] / _PARTS_OF_A_STEP
    return Points(x[order], mass, points.own[source], points.step[source], np.zeros(len(x)))


def _condensed(points: Points, groups: int) -> Points:
    """Replace each run of neighbouring places by its centre of mass."""
    x, mass = points.x, points.mass
    if len(x) <= groups * _PARTS_OF_A_GROUP:
        return points
    equal_masses = mass.strides == (0,)
    shares = finer_in_the_tails(np.arange(groups) / groups, 1.0)
    starts = (shares * len(x)).astype(np.intp) if equal_masses else np.searchsorted(points.shares, shares)
    starts = np.unique(np.minimum(starts, len(x) - 1))
    # A run that spans a gap would put mass in the gap, so each is also cut into equal stretches.
    first, last = x[starts], x[np.append(starts[1:], len(x)) - 1]
    cuts = first[:, None] + (last - first)[:, None] * (np.arange(_PARTS_OF_A_GROUP) / _PARTS_OF_A_GROUP)
    starts = np.unique(np.searchsorted(x, cuts.ravel()))
    if equal_masses and points.own.strides == (0,):
        counts = np.diff(starts, append=len(x))
        total, centres = counts * mass[0], np.add.reduceat(x, starts) / counts
        own = np.full(len(starts), points.own[0])
    else:
        total = np.add.reduceat(mass, starts)
        centres = np.add.reduceat(mass * x, starts) / total
        own = np.add.reduceat(mass * points.own, starts) / total
    first, last = x[starts], x[np.append(starts[1:], len(x)) - 1]
    stretch = last - first + points.stretch[starts]
    return Points(np.clip(centres, first, last), total, own, points.step[starts], stretch)


def finer_in_the_tails(even: Floats, strength: float) -> Floats:
    """Move evenly spaced shares towards 0 and 1. A ``strength`` of 0 leaves them, and 1 is the most."""
    return np.asarray((1 - strength) * even + strength * (1 - np.cos(np.pi * even)) / 2)
