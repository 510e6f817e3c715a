"""The local fit around a circle."""

from dataclasses import replace

import numpy as np

from ..numerics.circle import Circle
from ..numerics.polygon import Polygon
from ..support.binning import Bounds
from .points import Points

_OVERLAP = 1 / 4  # of a turn: how far the values are repeated beyond each end
_FADE = 1 / 8  # of a turn: how far on each side of the seam the two ends are blended


def overlapping(points: Points, turn: Circle) -> tuple[Points, Bounds]:
    """The points of one turn, with some of the turns before and after it, and the bounds of all those."""
    low, high = turn.low - _OVERLAP * turn.period, turn.high + _OVERLAP * turn.period
    x = (points.x + turn.period * np.array([[-1], [0], [1]])).ravel()
    order = np.argsort(x, kind="stable")
    source = order % len(points.x)
    thrice = replace(
        points,
        x=x[order],
        **{name: getattr(points, name)[source] for name in ("mass", "own", "step", "stretch")},
    )
    return thrice.keeping((thrice.x > low) & (thrice.x < high)), (low, high)


def joined_up(curve: Polygon, turn: Circle) -> Polygon:
    """The curve of the `overlapping` points as one closed turn of area 1. Its ends fade into each other."""
    x = np.union1d(turn.wrapped(curve.x), turn.low + turn.period * np.linspace(0, 1, 256, endpoint=False))
    y = np.zeros(len(x))
    for place in (x - turn.period, x, x + turn.period):
        inside = np.minimum(place - turn.low, turn.high - place) / (_FADE * turn.period)
        y += curve.height(place) * (1 + np.sin(np.pi / 2 * np.clip(inside, -1, 1))) / 2
    whole = Polygon(*turn.closed(x, y))
    return Polygon(whole.x, whole.y / whole.areas[-1])
