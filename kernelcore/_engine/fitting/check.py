"""Check a fitted curve against its data: does any range hold a share that chance and the recording cannot?"""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..numerics.circle import Circle
from ..numerics.polygon import Polygon
from ..numerics.shares import finer_in_the_tails
from ..recording.intervals import Recorded
from ..recording.piles import one_observation

_CUTS = 40  # every range between two of this many quantiles is checked
_Z = 3.5  # standard errors; a curve that follows its own data seldom passes this anywhere
# A large sample shows up any smoothing, so a gap must also be one that a reader would see: 1% of the data,
# and a fifth of the range's own share.
_LEAST_GAP, _LEAST_RATIO = 0.01, 0.2
_FEWEST_STEPS = 3.5  # the recording hides the shape within a shorter range


class Misfit(NamedTuple):
    """A range, its shares of the data and of the curve, and their difference over the most allowed."""

    low: float
    high: float
    in_data: float
    in_curve: float
    severity: float


def worst_misfit(
    curve: Polygon, recorded: Recorded, are_copies: bool, circle: Circle | None
) -> Misfit | None:
    """The range in which a curve of area 1 misses its data most clearly, if any.

    Piles that nothing explains add to the noise if they ``are_copies``. Otherwise they may have come from
    nearby, which only matters at a range's ends.
    """
    support = recorded.support
    cuts, below, chance, unexplained = _totals_at_cuts(recorded)
    if circle:
        on_curve = curve.area_below(circle.wrapped(cuts)) + np.floor((cuts - circle.low) / circle.period)
    else:
        on_curve = np.r_[0, curve.area_below(cuts[1:-1]), 1]
    near = np.clip(np.arange(len(cuts)) + np.array([[-2], [2]]), 0, len(cuts) - 1)
    crossing = np.sqrt(unexplained[near[1]] - unexplained[near[0]]) / 2  # half the piles near each cut
    first, last = np.triu_indices(len(cuts), 1)
    in_data, in_curve = below[last] - below[first], on_curve[last] - on_curve[first]
    by_chance, of_copies = chance[last] - chance[first], (unexplained[last] - unexplained[first]) * are_copies
    # A range that the curve fills and the data do not is as noisy as the curve says.
    variance = by_chance * np.maximum(in_curve / np.maximum(in_data, 1e-300), 1) + of_copies
    allowed = np.maximum(_Z * np.sqrt(variance), np.maximum(_LEAST_GAP, _LEAST_RATIO * in_data))
    severity = np.abs(in_data - in_curve) / (allowed + crossing[first] + crossing[last])
    steps = recorded.steps[np.minimum(np.searchsorted(support.points, cuts), len(support.points) - 1)]
    severity[cuts[last] - cuts[first] < _FEWEST_STEPS * np.maximum(steps[first], steps[last])] = 0
    worst = int(np.argmax(severity))
    numbers = cuts[first], cuts[last], in_data, in_curve, severity
    return Misfit(*(float(each[worst]) for each in numbers)) if severity[worst] > 1 else None


def _totals_at_cuts(recorded: Recorded) -> tuple[Floats, Floats, Floats, Floats]:
    """Cuts between the values and at both ends, and the totals below each: of mass, Σw² and other noise."""
    support = recorded.support
    points, masses = support.points, support.all_masses
    shares = finer_in_the_tails(np.arange(1, _CUTS) / _CUTS, strength=0.5)
    at = support.indices_at(shares)
    at = np.unique(np.r_[at, at[masses[at] > 1 / _CUTS] + 1])  # a common value is cut on both sides
    at = at[(at > 0) & (at < len(points))]
    cuts = points[at - 1] / 2 + points[at] / 2
    if recorded.cells:
        cuts = recorded.cells.edges[np.searchsorted(recorded.cells.edges, points[at]) - 1]
    least, greatest = support.ends
    if support.period:  # the turn starts halfway between its last value and its first
        least, greatest = ((least + greatest + side * support.period) / 2 for side in (-1, 1))
    cuts, below = np.r_[least, cuts, greatest], np.r_[0, support.mass_before(at), 1]
    if recorded.left_out.strides == (0,):
        return cuts, below, below * support.floor, np.zeros(len(below))
    single = one_observation(support)
    chance, unexplained = (
        np.append(0, np.cumsum(np.add.reduceat(masses * each, np.append(0, at))))
        for each in (single, np.maximum(recorded.left_out - single, 0))
    )
    return cuts, below, chance, unexplained
