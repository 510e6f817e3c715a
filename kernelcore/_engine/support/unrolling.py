"""Cut a circular sample open, and lay it out along the line."""

from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..numerics.circle import Circle
from .support import Support

_OFF_THE_STEP = 0.02  # of a step
_MOST_STEPS = 1e6  # to a turn; any finer rounding is of no account


def unrolled(support: Support, circle: Circle) -> Support:
    """Points within one turn, cut open where that leaves them the least variance.

    The cut is opposite their intrinsic mean, and never in a dense cluster. It turns with the data, so
    their spread, ties and bins do not depend on where the turn starts.
    """
    turns = (support.points - circle.low) / circle.period
    masses = support.all_masses
    # Cutting before a point adds one turn to each of the points below it.
    moved = np.cumsum(masses) - masses
    moment = np.cumsum(masses * turns) - masses * turns
    variance_gained = 2 * moment + moved * (1 - moved - 2 * float(np.sum(masses * turns)))
    first = int(np.argmin(variance_gained))
    points = np.concatenate([support.points[first:], support.points[:first] + circle.period])
    return replace(_rolled(support, first, points), period=circle.period)


def in_turn(support: Support, turn: Circle) -> Support:
    """An unrolled support as points on the line, within this turn."""
    places = turn.wrapped(support.points)
    first = int(np.argmin(places))
    return replace(_rolled(support, first, np.roll(places, -first)), period=None)


def turn_of(support: Support) -> Circle:
    """The turn that holds an unrolled support, from the middle of the gap in which it was cut."""
    assert support.period is not None
    seam = float(support.points[0]) - (support.period - support.span) / 2
    return Circle(seam, seam + support.period)


def as_recorded(support: Support) -> Floats:
    """The points, cut open at any one gap that is out of step with the rest.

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
    if np.count_nonzero(misfit > _OFF_THE_STEP) != 1:
        return points
    first = int(np.argmax(misfit)) + 1
    return np.concatenate([points[first:], points[:first] + support.period])


def _rolled(support: Support, first: int, points: Floats) -> Support:
    masses, squares = (
        None if column is None else np.roll(column, -first) for column in (support.masses, support.squares)
    )
    return replace(support, points=points, masses=masses, squares=squares)
