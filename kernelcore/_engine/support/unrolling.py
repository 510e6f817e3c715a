"""Cut a circular sample open, and lay it out along the line.

The data choose the cut, so every result rotates with them. The sample's bounds are a `Circle`, the one turn
in which results are given. Where bounds on the line reflect the values, a circle repeats them.
"""

from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..numerics.circle import Circle
from .support import Support

_STEP_TOLERANCE = 0.02  # in steps: a gap this near a whole number of steps is on the lattice (a judgement)
_MOST_STEPS = 1e6  # per turn; finer rounding is ignored (a judgement)


def unrolled(support: Support, circle: Circle) -> Support:
    """The support of points within one turn, cut open where that gives them the least variance.

    The cut is opposite their intrinsic mean, and never in a dense cluster. So their spread, ties and bins do
    not depend on where the turn starts.
    """
    turns = (support.points - circle.low) / circle.period
    masses = support.all_masses
    # Cutting before a point adds one turn to each of the points below it.
    mass_moved = np.cumsum(masses) - masses
    moment = np.cumsum(masses * turns) - masses * turns
    variance_gained = 2 * moment + mass_moved * (1 - mass_moved - 2 * float(np.sum(masses * turns)))
    first = int(np.argmin(variance_gained))
    points = np.concatenate([support.points[first:], support.points[:first] + circle.period])
    return replace(_rolled(support, first, points), period=circle.period)


def wrapped_into(support: Support, turn: Circle) -> Support:
    """An unrolled support, wrapped into this turn and then treated as points on the line."""
    wrapped = turn.wrapped(support.points)
    first = int(np.argmin(wrapped))
    return replace(_rolled(support, first, np.roll(wrapped, -first)), period=None)


def turn_of(support: Support) -> Circle:
    """The turn that holds an unrolled support, from the middle of the gap in which it was cut."""
    assert support.period is not None
    seam = float(support.points[0]) - (support.period - support.span) / 2
    return Circle(seam, seam + support.period)


def cut_at_odd_gap(support: Support) -> Floats:
    """The points, cut open at the one gap that is not a whole number of rounding steps, if there is one.

    A rounding step need not divide the period: radians to two decimals go from 6.28 to 0.
    """
    points = support.points
    if support.period is None or len(points) < 5:
        return points
    gaps = np.diff(points, append=points[0] + support.period)
    step = np.partition(gaps, 1)[1]  # the least gap may be the odd one
    if step * _MOST_STEPS < support.period:
        return points
    in_steps = gaps / step
    misfit = np.abs(in_steps - np.maximum(np.rint(in_steps), 1))
    if np.count_nonzero(misfit > _STEP_TOLERANCE) != 1:
        return points
    first = int(np.argmax(misfit)) + 1
    return np.concatenate([points[first:], points[:first] + support.period])


def _rolled(support: Support, first: int, points: Floats) -> Support:
    """The support with these points, and its masses rotated to start at index ``first``."""
    masses = None if support.masses is None else np.roll(support.masses, -first)
    squares = None if support.squares is None else np.roll(support.squares, -first)
    return replace(support, points=points, masses=masses, squares=squares)
