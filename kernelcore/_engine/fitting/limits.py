"""Where a sample's values cannot go, and where they may stop abruptly."""

import math
from typing import NamedTuple

import numpy as np

from ..prepared.sample import PreparedSample

_CEILINGS = (1.0, 100.0)  # of shares and percentages
_NEAR_A_CEILING = 0.97
_WITHIN_SPACINGS = 3  # an extreme this close to a limit is where the limit would leave it
_OUTERMOST = 8  # values whose mean spacing is measured
_VISIBLE_STEP = 0.02  # the share of the data on a limit from which its half step beyond would show


class Side(NamedTuple):
    """A ``limit`` that holds for certain, and a tighter ``edge`` that the data may call for."""

    limit: float
    edge: float


def side_of(sample: PreparedSample, upper: bool) -> Side:
    """Data of one sign stop at 0, and shares or percentages that come close to it at 1 or 100.

    Any data stop at a point mass that is their extreme.
    The sums are those for the upper side; the lower one is its mirror image.
    """
    sign, step = (1 if upper else -1), sample.continuous_part.resolution or 0.0
    extreme = sign * float(sample.support.points[-1 if upper else 0])
    spacing, share_on_extreme = _outermost(sample.continuous_part, upper)
    room = max(step / 2, spacing)
    if sample.class_edges is not None:  # the values reach to the edge of the outermost class
        outer = sign * sample.class_edges
        room = float(outer[outer > extreme].min()) - extreme
        spacing = max(spacing, room)
    limit = math.inf
    if sample.axis.has_zero and extreme <= 0:
        limit = 0.0
    elif sample.axis.kind == "number" and upper and sample.support.points[0] >= 0:
        reached = (top for top in _CEILINGS if _NEAR_A_CEILING * top <= extreme <= top)
        limit = next((top for top in reached if top - extreme <= _WITHIN_SPACINGS * room), math.inf)
    if sample.continuous_part is not sample and sign * extreme in sample.point_masses:  # a cap or a floor
        limit = min(limit, extreme)
    # A rounded value on the limit stands for the half step beyond it too.
    smoothed_extreme = sign * float(sample.continuous_part.support.points[-1 if upper else 0])
    if limit - smoothed_extreme < step / 2 and share_on_extreme >= _VISIBLE_STEP:
        limit = smoothed_extreme + step / 2
    edge = max(smoothed_extreme + room, extreme)
    if limit - smoothed_extreme <= _WITHIN_SPACINGS * spacing:
        edge = limit
    return Side(sign * limit + 0.0, sign * min(edge, limit) + 0.0)


def _outermost(sample: PreparedSample, upper: bool) -> tuple[float, float]:
    """The mean spacing of the outermost observations, and the share of the data on the extreme itself."""
    support = sample.support
    outward = slice(None, -_OUTERMOST - 2, -1) if upper else slice(_OUTERMOST + 1)
    places, masses = support.points[outward], support.all_masses[outward]
    observations = max(float(np.sum(masses[:-1])) / support.floor, len(places) - 1)
    return abs(float(places[-1] - places[0])) / observations, float(masses[0])
