"""Work out what each observation stands for: the account that the estimate, the modes and the bars share.

A rounded value stands for its step, a heaped one for the steps of its layers, a ratio for one step of its
usual denominator, and a pile in a hole for that hole. Whatever the counts' ups and downs
leave unexplained is taken as noise.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support
from .holes import Holes
from .lattice import Lattice
from .layers import Layers
from .piles import find_piles, one_observation
from .ratios import beyond_ratios
from .spreading import Cells, Intervals, cell_edges, spread
from .ties import ROUGH, Ties

_STEPS_IN_AN_INTERVAL = 2  # no kernel is narrower than this fraction of the intervals around it
_SHARED_NOISE = 0.5  # of a spread sample's mean noise, which every part of it is taken to have
_MOST_LEFT_OUT = 1 / 3  # a curve needs some observations, however dependent they are
_FEW_PILES = 2  # so few are chance even among rough counts, which a narrow density also gives


class Recorded(NamedTuple):
    """A sample with the marks of its recording taken out, and without its point masses.

    If mass had to be moved, the support's points are the centres of the ``cells`` that it was spread over.
    """

    support: Support
    left_out: Floats  # the mass that counts as one observation at each point, which a pile of copies raises
    left_out_in_tests: Floats  # the same, less noise for which the level of a test allows already
    steps: Floats  # the finest detail that the values can show there
    is_spread: bool = False  # whether the points already fill the intervals that the values stand for
    cells: Cells | None = None

    @property
    def noise(self) -> float:
        """One over the number of independent observations that the sample is worth."""
        is_constant = self.left_out.strides == (0,)
        return float(self.left_out[0] if is_constant else np.sum(self.support.all_masses * self.left_out))

    def with_design_effects(self, at_shares: Callable[[Floats], Floats]) -> "Recorded":
        """The same for dependent rows, of which so many count as one observation at each quantile.

        A pile of copies counts as one already, and may be the same rows, so the two do not multiply.
        """
        masses = self.support.all_masses
        together = one_observation(self.support) * at_shares(np.cumsum(masses) - masses / 2)
        return self._replace(left_out=np.maximum(self.left_out, np.minimum(together, _MOST_LEFT_OUT)))


def as_recorded(
    support: Support, ties: Ties, step: float, set_aside: Floats, under_point_masses: Holes
) -> Recorded:
    """The account of a sample with these ties and this rounding step, or 0.

    Point masses at ``set_aside`` have been taken out. The holes that they leave are filled, so that the curve
    runs on under them.
    """
    if ties.heaping:
        return _spread_out(support, _intervals_of_layers(support, ties.heaping, step), step)
    if ties.ratio_width:
        return _spread_out(support, _intervals_of_ratios(support, ties.ratio_width), step, ties.ratio_width)
    if len(ties.holes.piles) or len(under_point_masses.piles):
        intervals = _intervals_with_holes(support, step, ties.holes, under_point_masses)
        return _spread_out(support, intervals, step)
    if ties.step and len(set_aside):  # a ladder of one step fills the step that each point mass has taken
        layers = Layers(Lattice.of(support, ties.step, set_aside), np.ones(1, dtype=np.int64))
        if layers.masses[0, layers.lattice.is_set_aside].any():
            return _spread_out(support, _intervals_of_layers(support, layers, step), step)
    return _in_place(support, ties, step)


def _in_place(support: Support, ties: Ties, step: float) -> Recorded:
    """The account of values that each stand for their own step."""
    piles = find_piles(support, step)
    left_out = in_tests = piles.left_out
    if ties.has_duplicated_rows:  # copies are everywhere, and not only where they stand out
        left_out = in_tests = np.maximum(left_out, np.minimum(ties.noise_floor, support.all_masses))
    elif ties.step and support.has_ties:
        single = one_observation(support)
        is_doubtful = left_out > single
        is_doubtful[piles.clear] = False
        if ties.noise_floor < ROUGH * support.floor or is_doubtful.sum() <= _FEW_PILES:
            in_tests = np.where(is_doubtful, single, left_out)  # chance makes as many
    return Recorded(support, left_out, in_tests, piles.steps)


def _own_intervals(support: Support, step: float) -> Intervals:
    """Each value's own rounding step."""
    at, masses, piles = support.points, support.all_masses, find_piles(support, step)
    return Intervals(
        at - piles.steps / 2, at + piles.steps / 2, masses, support.squares_at(), masses * piles.left_out
    )


def _intervals_of_layers(support: Support, layers: Layers, step: float) -> Intervals:
    lattice, parts = layers.lattice, []
    for index, masses in enumerate(layers.masses):
        squares = masses * lattice.single
        low, high = layers.intervals(index)
        parts.append(Intervals(low, high, masses, squares, masses * layers.left_out[index]))
    if (off := lattice.is_off).any():
        others = replace(
            support,
            points=support.points[off],
            masses=support.all_masses[off],
            squares=support.squares_at()[off],
        )
        parts.append(_own_intervals(others, step if step < lattice.step / 2 else 0.0).merged())
    return Intervals.joined(*parts)


def _intervals_of_ratios(support: Support, width: float) -> Intervals:
    at, masses, squares = support.points, support.all_masses, support.squares_at()
    return Intervals(
        at - width / 2, at + width / 2, masses, squares, squares + beyond_ratios(support, width) ** 2
    )


def _intervals_with_holes(
    support: Support, step: float, of_piles: Holes, of_point_masses: Holes
) -> Intervals:
    """Every value in a hole stands for all of it, and what a hole under a point mass lacks is added."""
    own = Intervals.joined(_own_intervals(support, step))
    at = of_piles.piles
    own.variances[at] = own.squares[at] + np.maximum(own.masses[at] - of_piles.lacking, 0) ** 2
    for holes in (of_piles, of_point_masses):
        for low, high in zip(holes.low, holes.high, strict=True):
            inside = slice(*np.searchsorted(support.points, [low, high], "right"))
            own.low[inside], own.high[inside] = low, high
    _, low, high, lacking = of_point_masses
    return Intervals.joined(
        own, Intervals(low, high, lacking, lacking * support.floor, lacking * support.floor)
    )


def _spread_out(support: Support, intervals: Intervals, step: float, grain: float = 0.0) -> Recorded:
    """Spread the intervals over cells. None reaches past the data's range, but by half a rounding step."""
    least, greatest = support.ends
    if support.period:
        # The turn is cut halfway between its last value and its first, and mass goes round across the cut.
        start = (least + greatest - support.period) / 2
        intervals = intervals.wrapped(start, start + support.period)
    else:
        intervals = intervals.within(least - step / 2, greatest + step / 2)
    origin = float(support.points[np.argmax(support.all_masses)])
    cells = spread(intervals, cell_edges(intervals, support.points, step, origin), support.floor)
    keep = cells.masses > 0
    centres = np.clip((cells.edges[:-1] / 2 + cells.edges[1:] / 2)[keep], least, greatest)
    squares = None if support.squares is None else cells.squares[keep]
    spread_out = replace(support, points=centres, masses=cells.masses[keep], squares=squares)
    steps = np.maximum(cells.widths[keep] / _STEPS_IN_AN_INTERVAL, max(step, grain))
    own = cells.variances[keep] / cells.masses[keep]
    # Where more than one pile is left unexplained, the spreading is rough between them too.
    tallest = np.max(intervals.variances - intervals.squares) / intervals.masses.sum() ** 2
    left_out = np.maximum(own, _SHARED_NOISE * (cells.variances.sum() - tallest))
    return Recorded(spread_out, left_out, own, steps, is_spread=True, cells=cells)
