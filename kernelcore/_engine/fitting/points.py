"""The sample as the local fit takes it: rounded values spread out, and merged to a few thousand points."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..._base.arrays import Floats, without_repeats
from ..._base.caching import cached_property
from ..numerics.shares import finer_in_the_tails
from ..recording.intervals import Recorded
from ..recording.piles import one_observation
from ..recording.shared_cells import cell_widths
from ..support.binning import Bounds

MOST_GROUPS = 2048  # a large sample is merged into this many groups, so the fit's cost does not grow with n
_FEW_VALUES = 400  # with more different values, no kernel comes down to two or three of them
_PARTS_OF_A_GROUP = 3  # of equal length, so that a group that spans a gap puts no mass in the gap
_PARTS_OF_A_STEP = 4  # a rounded value is replaced by this many points across its step


@dataclass(frozen=True, eq=False)
class Points:
    """Weighted points, as arrays of one length."""

    x: Floats  # sorted
    mass: Floats  # sums to 1
    # The mass that cross-validation leaves out: one observation, or all ties that rounding does not explain.
    left_out: Floats
    step: Floats  # the rounding step, or 0
    extent: Floats  # the range of the values that were merged into the point
    # The points count as this many times more observations than ``left_out`` implies, in a finer refit.
    trust: float = 1.0
    values: Floats = field(default_factory=lambda: np.empty(0))  # the different ones, if they are few

    @cached_property
    def effective_n(self) -> float:
        """How many independent observations the points are worth."""
        return self.trust / float(self.mass @ self.left_out)

    @cached_property
    def mid_cdf(self) -> Floats:
        """The mass below each point, plus half of the point's mass."""
        return np.asarray(self._cdf - self.mass / 2)

    @cached_property
    def _cdf(self) -> Floats:
        return np.cumsum(self.mass)

    def quantiles(self, *shares: float) -> Floats:
        """The values at which the cumulative mass passes these shares."""
        return self.x[self._cdf[:-1].searchsorted(shares)]

    def subset(self, keep: np.ndarray) -> "Points":
        """The points at which ``keep`` is true, with their masses normalised."""
        share = self.mass[keep].sum()
        mass, left_out = self.mass[keep] / share, self.left_out[keep] / share
        step, extent = self.step[keep], self.extent[keep]
        return replace(self, x=self.x[keep], mass=mass, left_out=left_out, step=step, extent=extent)

    def reduced_to(self, n: int) -> "Points":
        """The same distribution in at most n points, and with an effective size of at most n."""
        if len(self.x) <= n and self.effective_n <= n:
            return self
        merged = _merge_neighbours(self, n // 4)  # each group has up to 3 parts
        merged = replace(merged, left_out=np.maximum(merged.left_out, 1 / n))
        return replace(merged, trust=max(self.trust * min(n / merged.effective_n, 1), 1))


def points_of(recorded: Recorded, limits: Bounds, trust: float = 1.0) -> Points:
    """The points of a sample. No value is spread past the ``limits``."""
    support, left_out, steps = recorded.support, recorded.left_out, recorded.steps
    extent: Floats = np.broadcast_to(0.0, len(support.points))
    if support.has_shared_cells:
        extent = cell_widths(support)
    if cells := recorded.cells:
        extent = np.diff(cells.edges)[cells.masses > 0]
        # A pile that is spread out makes no needle, so a refit can also leave out less of it.
        trust = trust**0.5
        left_out = np.maximum(left_out / trust, one_observation(support))
    points = Points(support.points, support.all_masses, left_out, steps, extent, trust)
    if not recorded.is_spread and support.has_ties and len(points.x) <= MOST_GROUPS and steps.any():
        points = _spread_over_steps(points, limits)
    if not recorded.is_spread and len(support.points) <= _FEW_VALUES:
        points = replace(points, values=support.points)
    return _merge_neighbours(points, MOST_GROUPS)


def _spread_over_steps(points: Points, limits: Bounds) -> Points:
    """Spread each rounded value's mass evenly over the interval that rounds to it."""
    low = np.maximum(points.x - points.step / 2, limits[0])
    high = np.minimum(points.x + points.step / 2, limits[1])
    fractions = (np.arange(_PARTS_OF_A_STEP) + 0.5) / _PARTS_OF_A_STEP
    x = (low[:, None] + (high - low)[:, None] * fractions).ravel()
    order = np.argsort(x, kind="stable")  # a few values may lie off the lattice
    source = order // _PARTS_OF_A_STEP
    mass = points.mass[source] / _PARTS_OF_A_STEP
    return Points(x[order], mass, points.left_out[source], points.step[source], np.zeros(len(x)))


def _merge_neighbours(points: Points, groups: int) -> Points:
    """Cut the points into groups by quantile, and replace each part of a group by its centre of mass."""
    x, mass = points.x, points.mass
    if len(x) <= groups * _PARTS_OF_A_GROUP:
        return points
    equal_masses = mass.strides == (0,)  # one number, broadcast
    shares = finer_in_the_tails(np.arange(groups) / groups, strength=1.0)
    starts = (shares * len(x)).astype(np.intp) if equal_masses else np.searchsorted(points.mid_cdf, shares)
    starts = without_repeats(np.minimum(starts, len(x) - 1))
    first, last = x[starts], x[np.append(starts[1:], len(x)) - 1]
    cuts = first[:, None] + (last - first)[:, None] * (np.arange(_PARTS_OF_A_GROUP) / _PARTS_OF_A_GROUP)
    starts = without_repeats(np.searchsorted(x, cuts.ravel()))
    if equal_masses and points.left_out.strides == (0,):
        counts = np.diff(starts, append=len(x))
        total, centres = counts * mass[0], np.add.reduceat(x, starts) / counts
        left_out = np.broadcast_to(points.left_out[0], len(starts))
    else:
        total = np.add.reduceat(mass, starts)
        centres = np.add.reduceat(mass * x, starts) / total
        left_out = np.add.reduceat(mass * points.left_out, starts) / total
    first, last = x[starts], x[np.append(starts[1:], len(x)) - 1]
    extent = last - first + points.extent[starts]
    return Points(
        np.clip(centres, first, last),
        total,
        left_out,
        points.step[starts],
        extent,
        points.trust,
        points.values,
    )
