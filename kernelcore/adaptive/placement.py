"""Where the knots go (Jin 1992, §4.1 and §5).

The input is the sorted, centred residuals in units of their robust SD, or their absolute values for an odd
spline. A *cell* is the interval between two adjacent knots. No knot is put on a residual, because the spline
has no derivative at a knot.
"""

from itertools import pairwise

import numpy as np

from .._base.arrays import Floats
from .spline import fit_spline

PLACEMENTS = ("quantiles", "forward")
_TAIL_SHARE = 0.05  # of the residuals, beyond each end of (b_l, b_r): Jin's 5th and 95th percentiles (§4.1)
# The remaining limits are judgements, and not Jin's.
MAX_KNOTS = 50
_ALWAYS_INSIDE, _NEVER_INSIDE = 2.0, 6.0  # in robust SDs: light tails carry information, gross outliers none
_MIN_PER_CELL, _MIN_PER_OUTER_CELL = 4, 20  # residuals in a cell within (b_l, b_r), and in one beyond it


class KnotLayout:
    """The interval (b_l, b_r) of one set of residuals, and the knots on it for each k.

    ``resolution`` is the step to which the data are rounded. No cell is made narrower, since a narrower
    one would read the rounding as a spike in the density. A regression's cells are two steps wide: its
    residuals form a bump at each step, and finer knots would fit the bumps and pull the slopes to zero.
    """

    def __init__(self, values: Floats, odd: bool, placement: str, resolution: float) -> None:
        self.values = values
        self.odd = odd
        self.placement = placement
        # The 0.99 lets a cell of exactly the minimum width pass despite floating-point error.
        self._min_width = 0.99 * resolution * (1 if odd else 2)
        upper = _upper_end(values, 2 * _TAIL_SHARE if odd else _TAIL_SHARE)
        # The lower end is the upper end of the mirror image.
        lower = 0.0 if odd else -_upper_end(-values[::-1], _TAIL_SHARE)
        self.inside = values[np.searchsorted(values, lower) : np.searchsorted(values, upper)]
        # The gaps between distinct residuals: the number of residuals below each gap, and its midpoint.
        self._gap_ranks = np.flatnonzero(np.diff(self.inside)) + 1
        self._gap_midpoints = (self.inside[self._gap_ranks - 1] + self.inside[self._gap_ranks]) / 2
        self._layouts = [np.array([lower, upper])]  # the knots for k = 0, 1, …, as far as asked for
        self._candidates: list[float] = []  # midpoints that the forward method has yet to add, the best last
        self._is_full = False  # whether there is no room for another knot

    def capped(self, k: int) -> int:
        """``k``, capped at the number of interior knots that these residuals have room for."""
        while len(self._layouts) <= min(k, MAX_KNOTS) and not self._is_full:
            knots = self._next_by_quantiles() if self.placement == "quantiles" else self._next_forward()
            if knots is None:
                self._is_full = True
            else:
                self._layouts.append(knots)
        return min(k, len(self._layouts) - 1)

    def knots(self, k: int) -> Floats:
        """The two ends and ``k`` interior knots. ``k`` must not exceed `capped`."""
        self.capped(k)
        return self._layouts[k]

    def enlarged(self, k: int) -> Floats:
        """The knots continued into each tail that holds enough residuals, as efficiency needs (§4.1)."""
        knots = self.knots(k)
        spacing = float(np.diff(knots).max())
        above = self._outer_knots(self.values, knots[-1], spacing)
        below = [] if self.odd else self._outer_knots(-self.values[::-1], -knots[0], spacing)
        return np.concatenate([-np.array(below[::-1]), knots, above])

    def _outer_knots(self, values: Floats, end: float, spacing: float) -> list[float]:
        """Knots about ``spacing`` apart above ``end``, as long as each new cell holds enough residuals."""
        min_count = max(np.sqrt(values.size), _MIN_PER_OUTER_CELL)
        outer: list[float] = []
        while True:
            start, stop = np.searchsorted(values, [end, end + spacing])
            if stop - start < min_count or values[start] == values[stop - 1]:
                return outer
            knot = _just_above(values[start:], stop - start)
            if knot - end < self._min_width:
                return outer
            outer.append(knot)
            end = knot

    def _next_by_quantiles(self) -> Floats | None:
        """The layout with one more knot and equally many residuals in each cell (§5.1), if it fits."""
        k = len(self._layouts)
        if self._gap_midpoints.size < k:
            return None
        wanted_ranks = self.inside.size * np.arange(1, k + 1) / (k + 1)
        halfway_between_gaps = (self._gap_ranks[:-1] + self._gap_ranks[1:]) / 2
        nearest = np.searchsorted(halfway_between_gaps, wanted_ranks)
        lower, upper = self._layouts[0]
        knots = np.concatenate([[lower], self._gap_midpoints[nearest], [upper]])
        counts = np.diff(np.searchsorted(self.inside, knots))
        return knots if counts.min() >= _MIN_PER_CELL and np.diff(knots).min() >= self._min_width else None

    def _next_forward(self) -> Floats | None:
        """Add one knot by the forward method (§5.2): bisect every cell, in order of the gain in Î."""
        knots = self._layouts[-1]

        def with_knot(knot: float) -> Floats:
            return np.sort(np.append(knots, knot))

        if not self._candidates:
            middles = [self._bisecting_knot(left, right) for left, right in pairwise(knots)]
            self._candidates = sorted(
                (middle for middle in middles if middle is not None),
                key=lambda middle: fit_spline(self.values, with_knot(middle), self.odd).information,
            )
        return with_knot(self._candidates.pop()) if self._candidates else None

    def _bisecting_knot(self, left: float, right: float) -> float | None:
        """The gap nearest a cell's midpoint that leaves a usable cell on either side."""
        start, stop = np.searchsorted(self.inside, [left, right])
        leaves_enough = np.minimum(self._gap_ranks - start, stop - self._gap_ranks) >= _MIN_PER_CELL
        leaves_room = np.minimum(self._gap_midpoints - left, right - self._gap_midpoints) >= self._min_width
        usable = self._gap_midpoints[leaves_enough & leaves_room]
        if not usable.size:
            return None
        return float(usable[np.argmin(np.abs(usable - (left + right) / 2))])


def _upper_end(values: Floats, tail: float) -> float:
    """b_r: the quantile with the share ``tail`` above it, kept between 2 and 6 robust SDs."""
    beyond = int(tail * values.size + 0.5)
    quantile = values[-1 - beyond]
    end = min(max(quantile, _ALWAYS_INSIDE), _NEVER_INSIDE)
    start = np.searchsorted(values, -_NEVER_INSIDE)
    return _just_above(values[start:], int(np.searchsorted(values, end, side="right") - start))


def _just_above(values: Floats, count: int) -> float:
    """A position above the first ``count`` values by half their mean spacing, and below the next value."""
    last = values[count - 1]
    spacing = (last - values[0]) / max(np.count_nonzero(np.diff(values[:count])), 1)
    if count < values.size:
        gap = values[count] - last
        spacing = min(spacing, gap) if spacing else gap
    return float(last + spacing / 2)
