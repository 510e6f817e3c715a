"""Geometry for drawing: outlines, joined lines, and ways to reduce a long curve to few points."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.arrays import Floats, Ints

MOST_VERTICES = 3000  # for an outline whose steps must stay sharp: a few to each pixel of a wide plot


def steps(edges: Any, heights: Any) -> tuple[Any, Any]:
    """The outline of a histogram."""
    return np.repeat(edges, 2), np.r_[0.0, np.repeat(heights, 2), 0.0]


def thinned(x: Any, y: Any, view: tuple[float, float], most: int = 900) -> tuple[Any, Any]:
    """The part of a curve in and near the view, in about ``most`` points that keep its peaks and valleys."""
    margin = (view[1] - view[0]) / 4
    first, last = np.searchsorted(x, [view[0] - margin, view[1] + margin])
    near_view = slice(max(first - 1, 0), last + 1)
    x, y = x[near_view], y[near_view]
    if len(x) <= most:
        return x, y
    # Cut the curve into buckets of equal width, with each end point in a bucket of its own.
    inner_starts = np.searchsorted(x, np.linspace(x[1], x[-2], most // 2))
    starts = np.unique(np.r_[0, 1, inner_starts, len(x) - 1])
    bucket = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(x)))
    # Keep each bucket's first lowest point and its first highest.
    keep = np.zeros(len(x), dtype=bool)
    for extreme in (np.minimum, np.maximum):
        hits = np.flatnonzero(y == extreme.reduceat(y, starts)[bucket])
        is_first_in_bucket = np.diff(bucket[hits], prepend=-1) > 0
        keep[hits[is_first_in_bucket]] = True
    # Both sides of a gap stay, or a line would be drawn from a bump across to the next one.
    gaps = np.flatnonzero(np.diff(x) > 2 * (x[-2] - x[1]) / most)
    keep[gaps] = True
    keep[gaps + 1] = True
    return x[keep], y[keep]


def simplified_indices(x: Floats, y: Floats, tolerance: float) -> Ints:
    """The indices of a few points whose polyline stays within ``tolerance`` of the curve, vertically.

    This is the Ramer–Douglas–Peucker algorithm: split each segment at its worst point until all are close.
    """
    keep = np.zeros(len(x), dtype=bool)
    keep[[0, -1]] = True
    is_step = np.diff(x) == 0
    keep[:-1] |= is_step
    keep[1:] |= is_step
    always_kept = np.flatnonzero(keep).tolist()
    pieces = list(pairwise(always_kept))
    while pieces:
        first, last = pieces.pop()
        if last - first < 2:
            continue
        fraction = (x[first:last] - x[first]) / (x[last] - x[first])
        errors = np.abs(y[first:last] - y[first] - fraction * (y[last] - y[first]))
        if errors.max() > tolerance:
            worst = first + int(errors.argmax())
            keep[worst] = True
            pieces += [(first, worst), (worst, last)]
    return np.flatnonzero(keep)


def nan_separated(rows: Floats) -> Floats:
    """The rows joined into one array, with a NaN after each so that they are drawn as separate lines."""
    return np.column_stack([rows, np.full(len(rows), np.nan)]).ravel()


def join_lines(lines: Iterable[Any]) -> tuple[Floats, Floats]:
    """The x and y of several lines, separated by NaN. Each line has a row (x, y) for each vertex."""
    points = np.vstack([np.empty((0, 2)), *(np.vstack([line, [np.nan, np.nan]]) for line in lines)])
    return points[:, 0], points[:, 1]


def join_rings(rings: Iterable[Floats]) -> tuple[Floats, Floats]:
    """Closed lines as one polygon, linked by paths that go out and back and so enclose nothing.

    A hole must run the other way round from its outline.
    """
    rings = list(rings)
    points = np.vstack([np.empty((0, 2)), *rings, *(ring[:1] for ring in rings[-2::-1])])
    return points[:, 0], points[:, 1]


def runs_as_rectangles(x_edges: Floats, y_edges: Floats, is_filled: np.ndarray) -> tuple[Floats, Floats]:
    """The (left, right) and (bottom, top) of each horizontal run of cells where ``is_filled[x, y]``."""
    changes = np.diff(is_filled.T.astype(np.int8), prepend=0, append=0)
    (row, first), (_, after_last) = np.nonzero(changes > 0), np.nonzero(changes < 0)
    sides = np.column_stack([x_edges[first], x_edges[after_last]])
    return sides, np.column_stack([y_edges[row], y_edges[row + 1]])


def log_edges(centres: Floats) -> Floats:
    """The edges of cells whose centres are evenly spaced on a log scale."""
    half_step = np.sqrt(centres[1] / centres[0])
    return np.r_[centres / half_step, centres[-1] * half_step]


def tallest(x: Floats, y: Floats, window: tuple[float, float]) -> float:
    """The curve's greatest height within the window or, if that is zero, its greatest anywhere."""
    inside = (x >= window[0]) & (x <= window[1])
    return float(np.max(y[inside], initial=0)) or float(y.max())
