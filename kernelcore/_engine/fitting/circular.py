"""The local fit on a circle: fit more than one turn along the line, and blend the overlapping ends."""

import numpy as np

from ..numerics.circle import Circle
from ..numerics.polygon import Polygon
from ..support.binning import Bounds
from .points import Points

_OVERLAP = 1 / 4  # of a turn: how far the values are repeated beyond each end
_FADE = _OVERLAP / 2  # the ends are blended this far on each side of the cut, clear of the fit's bounds
_LEAST_NODES = 256  # to a turn, so that the blend is smooth even where the curve has few nodes


def with_overlap(points: Points, turn: Circle) -> tuple[Points, Bounds]:
    """The points of one turn and of a part of the turn on each side, and the bounds of that range."""
    low, high = turn.low - _OVERLAP * turn.period, turn.high + _OVERLAP * turn.period
    x, values = ((a + turn.period * np.array([[-1], [0], [1]])).ravel() for a in (points.x, points.values))
    order = np.argsort(x, kind="stable")
    x, source = x[order], order % len(points.x)
    mass, left_out, step, extent = (
        a[source] for a in (points.mass, points.left_out, points.step, points.extent)
    )
    thrice = Points(x, mass, left_out, step, extent, points.trust, values)
    return thrice.subset((x > low) & (x < high)), (low, high)


def blend_ends(curve: Polygon, turn: Circle) -> Polygon:
    """A curve that was fitted `with_overlap`, as one closed turn of area 1."""
    even = turn.low + turn.period * np.linspace(0, 1, _LEAST_NODES, endpoint=False)
    x = np.union1d(turn.wrapped(curve.x), even)
    y = np.zeros(len(x))
    for shifted in (x - turn.period, x, x + turn.period):
        inside = np.minimum(shifted - turn.low, turn.high - shifted) / (_FADE * turn.period)
        y += curve.height(shifted) * (1 + np.sin(np.pi / 2 * np.clip(inside, -1, 1))) / 2
    whole = Polygon(*turn.closed(x, y))
    return Polygon(whole.x, whole.y / whole.areas[-1])
