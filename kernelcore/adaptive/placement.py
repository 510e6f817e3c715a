"""Where the knots go (Jin 1992, §4.1 and §5).

Everything here works on sorted residuals in robust standard deviations from their centre, or on their
absolute values for an odd spline. No knot stands on a residual, where the spline has no derivative.
"""

from itertools import pairwise

import numpy as np

from .._base.arrays import Floats
from .spline import fit_spline

PLACEMENTS = ("quantiles", "forward")
MOST_KNOTS = 50

_TAIL = 0.05  # the share of the residuals left beyond each end of the interval
# In robust standard deviations: residuals this near are no outliers, and those this far surely are.
_ALWAYS_INSIDE = 2.0
_NEVER_INSIDE = 6.0
_FEWEST_IN_CELL = 4
_FEWEST_IN_OUTER_CELL = 20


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
        # A cell of exactly the least width must pass, whatever the rounding error.
        self._narrowest = 0.99 * resolution * (1 if odd else 2)
        upper = _upper_end(values, 2 * _TAIL if odd else _TAIL)
        # The lower end is the upper end of the mirror image.
        lower = 0.0 if odd else -_upper_end(-values[::-1], _TAIL)
        self.inside = values[np.searchsorted(values, lower) : np.searchsorted(values, upper)]
        # The gaps between distinct residuals: how many lie below each, and its middle.
        self._gap_ranks = np.flatnonzero(np.diff(self.inside)) + 1
        self._gaps = (self.inside[self._gap_ranks - 1] + self.inside[self._gap_ranks]) / 2
        self._layouts = [np.array([lower, upper])]  # the knots for k = 0, 1, …, as far as asked for
        self._waiting: list[float] = []  # midpoints that the forward method has yet to add, the best last
        self._full = False  # whether there is no room for another knot

    def limit(self, k: int) -> int:
        """``k``, or the most interior knots that these residuals have room for if that is fewer."""
        while len(self._layouts) <= min(k, MOST_KNOTS) and not self._full:
            knots = self._next_by_quantiles() if self.placement == "quantiles" else self._next_forward()
            if knots is None:
                self._full = True
            else:
                self._layouts.append(knots)
        return min(k, len(self._layouts) - 1)

    def knots(self, k: int) -> Floats:
        """The two ends and ``k`` interior knots. ``k`` must be within the `limit`."""
        self.limit(k)
        return self._layouts[k]

    def enlarged(self, k: int) -> Floats:
        """The knots continued into each tail that holds enough residuals, as efficiency needs (§4.1)."""
        knots = self.knots(k)
        stride = float(np.diff(knots).max())
        above = self._outer_knots(self.values, knots[-1], stride)
        below = [] if self.odd else self._outer_knots(-self.values[::-1], -knots[0], stride)
        return np.concatenate([-np.array(below[::-1]), knots, above])

    def _outer_knots(self, values: Floats, end: float, stride: float) -> list[float]:
        """Knots about ``stride`` apart above ``end``, for as long as each new cell holds enough residuals."""
        enough = max(np.sqrt(values.size), _FEWEST_IN_OUTER_CELL)
        outer: list[float] = []
        while True:
            start, stop = np.searchsorted(values, [end, end + stride])
            if stop - start < enough or values[start] == values[stop - 1]:
                return outer
            knot = _just_above(values[start:], stop - start)
            if knot - end < self._narrowest:
                return outer
            outer.append(knot)
            end = knot

    def _next_by_quantiles(self) -> Floats | None:
        """One more knot than the last layout, with equally many residuals in each cell (§5.1)."""
        k = len(self._layouts)
        if self._gaps.size < k:
            return None
        wanted_ranks = self.inside.size * np.arange(1, k + 1) / (k + 1)
        halfway_between_gaps = (self._gap_ranks[:-1] + self._gap_ranks[1:]) / 2
        nearest = np.searchsorted(halfway_between_gaps, wanted_ranks)
        lower, upper = self._layouts[0]
        knots = np.concatenate([[lower], self._gaps[nearest], [upper]])
        counts = np.diff(np.searchsorted(self.inside, knots))
        return knots if counts.min() >= _FEWEST_IN_CELL and np.diff(knots).min() >= self._narrowest else None

    def _next_forward(self) -> Floats | None:
        """The last layout and one more midpoint; each round's midpoints enter by their gain in Î (§5.2)."""
        knots = self._layouts[-1]

        def adding(knot: float) -> Floats:
            return np.sort(np.append(knots, knot))

        if not self._waiting:
            middles = [self._middle(left, right) for left, right in pairwise(knots)]
            self._waiting = sorted(
                (middle for middle in middles if middle is not None),
                key=lambda middle: fit_spline(self.values, adding(middle), self.odd).information,
            )
        return adding(self._waiting.pop()) if self._waiting else None

    def _middle(self, left: float, right: float) -> float | None:
        """The gap nearest a cell's midpoint that leaves a usable cell on either side."""
        start, stop = np.searchsorted(self.inside, [left, right])
        leaves_enough = np.minimum(self._gap_ranks - start, stop - self._gap_ranks) >= _FEWEST_IN_CELL
        leaves_room = np.minimum(self._gaps - left, right - self._gaps) >= self._narrowest
        usable = self._gaps[leaves_enough & leaves_room]
        if not usable.size:
            return None
        return float(usable[np.argmin(np.abs(usable - (left + right) / 2))])


def _upper_end(values: Floats, tail: float) -> float:
    """The quantile that leaves ``tail`` above it, moved out past light tails and in from gross outliers."""
    beyond = int(tail * values.size + 0.5)
    quantile = values[-1 - beyond]
    reach = min(max(quantile, _ALWAYS_INSIDE), _NEVER_INSIDE)
    start = np.searchsorted(values, -_NEVER_INSIDE)
    return _just_above(values[start:], int(np.searchsorted(values, reach, side="right") - start))


def _just_above(values: Floats, count: int) -> float:
    """A place above the first ``count`` values by half their usual spacing, and below the next value."""
    last = values[count - 1]
    spacing = (last - values[0]) / max(np.count_nonzero(np.diff(values[:count])), 1)
    if count < values.size:
        gap = values[count] - last
        spacing = min(spacing, gap) if spacing else gap
    return float(last + spacing / 2)
