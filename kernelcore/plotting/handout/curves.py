"""Store a curve for every stop of the slider in little room: as a few of them, to interpolate between."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from ..._base.arrays import Curve, Floats
from ..shapes import simplified_indices, thinned

# Errors, as shares of a curve's peak. With that of rounding the heights, they add up to under 0.8%.
_INTERPOLATION_ERROR, _SIMPLIFICATION_ERROR = 0.005, 0.002
_HEIGHT_STEPS = 2000  # up to a curve's peak
_STEPS_IN_H = 10_000  # for positions. The uniform kernel's curve can fall by its whole height within h/100
_MOST_SKIPPED = 12  # stops between two stored curves; it also limits how many are in memory together
_MOST_VERTICES = 200_000  # in all the curves. Each takes about 9 bytes, so this keeps a page under 3 MB

StoredCurve = dict[str, object]


def stored_curves(stops: Sequence[float], curve_at: Callable[[int], Curve]) -> tuple[list[StoredCurve], bool]:
    """The curves to store, and whether some had so much detail that it was thinned.

    ``stops`` are the bandwidths, in the units of the curves' positions. At any stop whose own curve is left
    out, the nearest two, interpolated in log h, have been checked against it.
    """
    chosen: dict[int, Curve] = {}
    ends = [*range(0, len(stops) - 1, _MOST_SKIPPED), len(stops) - 1]
    curves = {0: curve_at(0)}
    for first, last in pairwise(ends):
        curves = {first: curves[first]} | {stop: curve_at(stop) for stop in range(first + 1, last + 1)}
        for stop in {first, *_needed(stops, curves, first, last)} - chosen.keys():
            x, y = curves[stop]
            kept = simplified_indices(x, y, _SIMPLIFICATION_ERROR * y.max())
            chosen[stop] = x[kept], y[kept]
    sizes = np.array([len(x) for x, _ in chosen.values()])
    most = int(sizes.max())
    while np.minimum(sizes, most).sum() > _MOST_VERTICES:
        most = int(0.9 * most)
    stored = [
        _as_integers(stop, stops[stop], *thinned(x, y, (x[0], x[-1]), most))
        for stop, (x, y) in sorted(chosen.items())
    ]
    return stored, bool(most < sizes.max())


def _needed(stops: Sequence[float], curves: dict[int, Curve], first: int, last: int) -> list[int]:
    """The stops after ``first`` and up to ``last`` whose curves must be stored."""

    def is_close(stop: int) -> bool:
        weight = math.log(stops[stop] / stops[first]) / math.log(stops[last] / stops[first])
        x = np.concatenate([curves[each][0] for each in (first, stop, last)])
        before, exact, after = (np.interp(x, *curves[each]) for each in (first, stop, last))
        error = np.abs(before + weight * (after - before) - exact).max()
        return bool(error <= _INTERPOLATION_ERROR * exact.max())

    if all(map(is_close, range(first + 1, last))):
        return [last]
    middle = (first + last) // 2
    return _needed(stops, curves, first, middle) + _needed(stops, curves, middle, last)


def _as_integers(stop: int, h: float, x: Floats, y: Floats) -> StoredCurve:
    """Positions and heights as differences of whole steps, which are short to write."""
    across, up = min(h / _STEPS_IN_H, (x[-1] - x[0]) / _STEPS_IN_H), y.max() / _HEIGHT_STEPS
    across, up = float(f"{across:.1g}"), float(f"{up:.2g}")  # so that they tell nothing of the data
    dx, dy = (np.diff(np.rint(each), prepend=0).astype(np.int64).tolist() for each in (x / across, y / up))
    return {"stop": stop, "x": [across, dx], "y": [up, dy]}
