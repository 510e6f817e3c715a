"""Store a curve for every stop of the slider in little room: as a few of them, to interpolate between."""

import json
import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Curve, Floats
from ..shapes import simplified_indices, thinned

# Errors, as shares of a curve's peak. With that of rounding the heights, they add up to under 0.8%.
_INTERPOLATION_ERROR, _SIMPLIFICATION_ERROR = 0.005, 0.002
_HEIGHT_STEPS = 2000  # up to a curve's peak
_STEPS_IN_H = 10_000  # for positions. The uniform kernel's curve can fall by its whole height within h/100
_MOST_STEPS = 1e15  # across a curve, so that JavaScript can count them exactly
_MOST_SKIPPED = 12  # stops between two stored curves; it also limits how many are in memory together
_MOST_BYTES = 2_000_000  # for all the curves. The rest of a page takes up to 0.9 MB, and it may have 3


class StoredCurves(NamedTuple):
    """The ``curves``, narrowest first, each with the index of its stop among those from ``first`` on."""

    curves: list[dict[str, object]]
    first: int
    is_thinned: bool


def stored_curves(stops: Sequence[float], curve_at: Callable[[int], Curve], needed: int) -> StoredCurves:
    """The curves to store for these rising bandwidths, which are in the units of the curves' positions.

    At a stop whose own curve is left out, the nearest two, interpolated in log h, have been checked against
    it. If room runs out, the narrowest stops go, up to the index ``needed``. Only then is detail thinned.
    """
    chosen: dict[int, Curve] = {}
    ends = sorted(
        {*range(needed % _MOST_SKIPPED, len(stops), _MOST_SKIPPED), 0, len(stops) - 1}, reverse=True
    )
    curves, used = {ends[0]: curve_at(ends[0])}, 0
    for last, first in pairwise(ends):
        curves = {stop: curve_at(stop) for stop in range(first, last)} | {last: curves[last]}
        more = {first, *_needed(stops, curves, first, last)} - chosen.keys()
        simplified = {stop: _simplified(*curves[stop]) for stop in more}
        used += _size([_as_integers(stops[stop], *curve) for stop, curve in simplified.items()])
        if used > _MOST_BYTES and last <= needed:
            break
        chosen |= simplified

    longest = most = max(len(x) for x, _ in chosen.values())
    while True:
        stored = [
            _as_integers(stops[stop], *thinned(x, y, (x[0], x[-1]), most))
            for stop, (x, y) in sorted(chosen.items())
        ]
        if _size(stored) <= _MOST_BYTES:
            break
        most = int(0.8 * most)
    first = min(chosen)
    indexed = [curve | {"stop": stop - first} for stop, curve in zip(sorted(chosen), stored, strict=True)]
    return StoredCurves(indexed, first, most < longest)


def _simplified(x: Floats, y: Floats) -> Curve:
    kept = simplified_indices(x, y, _SIMPLIFICATION_ERROR * y.max())
    return x[kept], y[kept]


def _size(stored: list[dict[str, object]]) -> int:
    return len(json.dumps(stored, separators=(",", ":")))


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


def _as_integers(h: float, x: Floats, y: Floats) -> dict[str, object]:
    """Positions and heights as differences of whole steps, which are short to write."""
    width = x[-1] - x[0]
    across, up = max(min(h, width) / _STEPS_IN_H, width / _MOST_STEPS), y.max() / _HEIGHT_STEPS
    across, up = float(f"{across:.1g}"), float(f"{up:.2g}")  # so that they tell nothing of the data
    dx, dy = (np.diff(np.rint(each), prepend=0).astype(np.int64).tolist() for each in (x / across, y / up))
    return {"x": [across, dx], "y": [up, dy]}
