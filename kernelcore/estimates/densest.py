"""The highest density region of a curve with point masses (Hyndman 1996)."""

from bisect import bisect_left

import numpy as np

from .._base.arrays import Floats
from .._engine.numerics.polygon import Polygon
from .._engine.numerics.scales import Scale

_BITS = 20  # heights that agree to six digits make a flat stretch: cutting off a kernel leaves finer ripples
_HALVINGS = 52  # as many as a float has bits
SLACK = 1e-12  # the rounding error of a sum of shares


def densest_region(
    curve: Polygon, scale: Scale, masses: dict[float, float], strays: dict[float, float], share: float
) -> Floats:
    """A row (from, to) for each piece of the region that holds this share, from left to right.

    Point ``masses`` are denser than any curve, so they come first. ``strays`` are lone values too far out
    for the curve to reach, and come last. Heights are compared on the ``scale``.
    """
    values, held = _heaviest(masses, share)
    on_curve = min(share - held, float(curve.areas[-1]))
    pieces = _highest(curve, scale, on_curve) if on_curve > (SLACK if held else 0) else np.empty((0, 2))
    if share - held - on_curve > SLACK:
        values += _heaviest(strays, share - held - on_curve)[0]
    return _merged(np.vstack([pieces, np.column_stack([values, values])]))


def _heaviest(masses: dict[float, float], share: float) -> tuple[list[float], float]:
    """The heaviest values that hold the share, and what they hold. Equal ones go in together."""
    if not masses:
        return [], 0.0
    shares = np.sort(list(masses.values()))[::-1]
    lightest = shares[min(int(np.searchsorted(np.cumsum(shares), share - SLACK)), len(shares) - 1)]
    values = [value for value, mass in masses.items() if mass >= lightest * (1 - SLACK)]
    return values, float(shares[: len(values)].sum())


def _highest(curve: Polygon, scale: Scale, area: float) -> Floats:
    """The intervals on which the curve is above the level that leaves this area over them."""
    slope = scale.slope(curve.x)
    mantissa, exponent = np.frexp(np.divide(curve.y, slope, out=np.zeros(len(slope)), where=slope > 0))
    heights = np.ldexp(np.rint(mantissa * 2**_BITS), exponent - _BITS)

    def area_over(pieces: Floats) -> float:
        return float(np.diff(curve.area_below(pieces)).sum())

    def is_enough(level: float) -> bool:
        return area_over(_crossings(curve.x, heights, _runs(heights >= level), level)) >= area

    # The level lies between the heights of two corners, and between those the same pieces cross it.
    levels = np.unique(heights)[::-1]
    index = min(bisect_left(levels, True, key=is_enough), len(levels) - 1)
    low, high = levels[index], levels[max(index - 1, 0)]
    runs = _runs(heights > low)
    pieces = _crossings(curve.x, heights, runs, low)
    if (lacking := area - area_over(pieces)) > 0:
        return np.vstack([pieces, _part_of_flats(curve, heights, low, lacking)])
    for _ in range(_HALVINGS):
        middle = low / 2 + high / 2
        if area_over(narrower := _crossings(curve.x, heights, runs, middle)) >= area:
            low, pieces = middle, narrower
        else:
            high = middle
    return pieces


def _runs(is_in: np.ndarray) -> np.ndarray:
    """A row for each run of True, with its first index and its last."""
    return np.flatnonzero(np.diff(is_in, prepend=False, append=False)).reshape(-1, 2) - np.array([0, 1])


def _beside(runs: np.ndarray, count: int) -> np.ndarray:
    """The corner before each run and the one after it, or else the run's own end."""
    return np.clip(runs + np.array([-1, 1]), 0, count - 1)


def _crossings(x: Floats, heights: Floats, runs: np.ndarray, level: float) -> Floats:
    """Where the line falls to the level on either side of each run of corners, or else where it ends."""
    outer = _beside(runs, len(x))
    fall = heights[runs] - heights[outer]
    fraction = np.divide(heights[runs] - level, fall, out=np.zeros(runs.shape), where=fall > 0)
    return np.asarray(np.where(fraction < 1, x[runs] + fraction * (x[outer] - x[runs]), x[outer]))


def _part_of_flats(curve: Polygon, heights: Floats, level: float, area: float) -> Floats:
    """This much of the flat stretches at the level: beside any higher ground, and else in their middles."""
    flats = _runs(heights == level)
    flats = flats[np.diff(curve.areas[flats]).ravel() > 0]
    if not len(flats):
        return np.empty((0, 2))
    fraction = min(area / np.diff(curve.areas[flats]).sum(), 1.0)
    pieces = []
    for ends, (left, right) in zip(flats, heights[_beside(flats, len(heights))] > level, strict=True):
        (start, end), (before, after) = curve.x[ends], curve.areas[ends]
        part = fraction * (after - before)
        if not (left or right):
            pieces.append(curve.inverse_area((before + after + np.array([-part, part])) / 2))
            continue
        part /= int(left) + int(right)
        inner = np.clip(curve.inverse_area(np.array([before + part, after - part])), start, end)
        pieces += [np.array([start, inner[0]])] * int(left) + [np.array([inner[1], end])] * int(right)
    return np.array(pieces)


def _merged(pieces: Floats) -> Floats:
    """The intervals in order, with those that touch joined."""
    starts, ends = pieces[np.argsort(pieces[:, 0])].T
    ends = np.maximum.accumulate(ends)
    is_apart = starts[1:] > ends[:-1]
    return np.column_stack([starts[np.append(True, is_apart)], ends[np.append(is_apart, True)]])
