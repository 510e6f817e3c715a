"""A table of classes and counts, as a sample whose values are spread smoothly within each class."""

import math
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._base.notes import Note
from ..inputs.columns import Axis, as_column
from ..numerics.scales import Scale
from .binning import Bounds
from .support import Support

MOST_CLASSES = 100_000
_PARTS = 8  # of each class, at the least
_ROUNDS = 200  # of smoothing; by then a change has crossed a class several times
_MOST_POINTS = 40_000  # beyond the least that each class has
_OPEN_WIDTH = 2  # an open class is taken to be this many times as wide as its neighbour
_LOG_OF_ZERO = math.log(100)  # on the log scale, a class from 0 starts at a hundredth of its upper edge


def checked_classes(given_edges: Any, given_counts: Any) -> tuple[Floats, Floats, Axis, tuple[Note, ...]]:
    """The finite edges, the counts, what the edges stand for, and a note on any open class."""
    edges, axis = as_column(given_edges, "The list of edges")
    counts, axis_of_counts = as_column(given_counts, "The list of counts")
    if axis_of_counts.time_unit:
        raise DataError("Counts must be numbers, not times.")
    counts = counts + axis_of_counts.origin
    if len(edges) != len(counts) + 1:
        raise DataError(
            f"There are {len(counts):,} counts and {len(edges):,} edges; give one more edge than counts."
        )
    if len(counts) > MOST_CLASSES:
        raise DataError(f"There are over {MOST_CLASSES:,} classes; pass their middles with counts= instead.")
    if not np.all(edges[1:] > edges[:-1]):
        raise DataError("Each edge must be above the one before it, and none may be missing.")
    if not np.all(np.isfinite(counts) & (counts >= 0)):
        raise DataError("Every class needs a count of 0 or more, but one is missing, infinite or negative.")
    if np.any(counts % 1):
        raise DataError("Counts must be whole numbers; multiply shares by the size of the sample, and round.")
    if np.minimum(counts, 1e19).sum() > 1e18:
        raise DataError("The counts add up to more than 1e18.")
    if np.count_nonzero(counts) < 2:
        raise DataError("Fewer than two classes have any count, so there is no shape to estimate.")
    edges, notes = _closed(edges, axis)
    largest = np.maximum(np.abs(edges[1:]), np.abs(edges[:-1]))
    if largest.max() > 1e290 or np.any(np.diff(edges) < np.maximum(1e-12 * largest, 1e-280)):
        raise DataError("The edges are too large or too close together to compute with; rescale them.")
    return edges, counts, axis, notes


def _closed(edges: Floats, axis: Axis) -> tuple[Floats, tuple[Note, ...]]:
    """The edges with a guess in place of an infinite one, and a doubt for each guess."""
    finite = edges[np.isfinite(edges)]
    if len(finite) < 2:
        raise DataError("At least one class must have two finite edges.")
    edges, guesses = edges.copy(), []
    if math.isinf(edges[0]):
        edges[0] = finite[0] - _OPEN_WIDTH * (finite[1] - finite[0])
        if finite[0] > 0 and axis.has_zero:  # "under 5" is seldom meant to take in negative values
            edges[0] = max(edges[0], 0.0)
        guesses.append(f"The first class is open, and is taken to start at {axis.written(edges[0])}.")
    if math.isinf(edges[-1]):
        edges[-1] = finite[-1] + _OPEN_WIDTH * (finite[-1] - finite[-2])
        guesses.append(f"The last class is open, and is taken to end at {axis.written(edges[-1])}.")
    remedy = "The height there is a guess; give that edge if you know it."
    return edges, tuple(Note("open-class", f"{guess} {remedy}", doubt=True) for guess in guesses)


def class_masses(support: Support, edges: Floats) -> Floats:
    """The share of the data in each class."""
    which = np.searchsorted(edges[1:-1], support.points, "right")
    return np.bincount(which, support.all_masses, len(edges) - 1).astype(float)


def usual_width(edges: Floats, masses: Floats) -> float:
    """The width of the finer classes: a quarter of the data are in classes as narrow as this."""
    widths = np.diff(edges)
    order = np.argsort(widths)
    return float(widths[order[np.searchsorted(np.cumsum(masses[order]), 0.25 * masses.sum())]])


def point_spacing(edges: Floats, masses: Floats) -> float:
    """The furthest apart that `ungrouped` puts two neighbouring points of one class."""
    filled_length = float(np.diff(edges)[masses > 0].sum())
    return max(usual_width(edges, masses) / _PARTS, filled_length / _MOST_POINTS)


def ungrouped(edges: Floats, masses: Floats, n: int) -> Support:
    """Closely spaced points under a smooth density that gives each class exactly its mass."""
    filled = np.flatnonzero(masses)
    edges, masses = edges[filled[0] : filled[-1] + 2], masses[filled[0] : filled[-1] + 1]
    widths = np.diff(edges)
    parts = np.maximum(np.ceil(widths / point_spacing(edges, masses) - 1e-6), _PARTS)
    parts = np.where(masses > 0, parts, 0).astype(np.intp)
    which = np.repeat(np.arange(len(masses)), parts)
    rank = np.arange(len(which)) - (np.cumsum(parts) - parts)[which]
    points = edges[which] + widths[which] * (rank + 0.5) / parts[which]
    heights = np.interp(points, *_smooth_density(edges, masses))
    shares = heights / np.bincount(which, heights)[which]
    return Support(points, shares * masses[which] / masses.sum(), None, 1 / n, n)


def _smooth_density(edges: Floats, masses: Floats) -> tuple[Floats, Floats]:
    """Places, and heights in proportion to a density that has these masses and no step at any edge.

    Start from the histogram. Then in turn average each height with its neighbours', and scale each class
    back to its own mass.
    """
    widths = np.diff(edges)
    places = (edges[:-1, None] + widths[:, None] * (np.arange(_PARTS) + 0.5) / _PARTS).ravel()
    gaps = np.diff(places)
    share_of_next = gaps[:-1] / (gaps[:-1] + gaps[1:])
    wanted = masses * (widths.min() / widths)
    heights = np.repeat(wanted, _PARTS)
    for _ in range(_ROUNDS):
        between = heights[:-2] + share_of_next * (heights[2:] - heights[:-2])
        # Past each end, the last step is taken to go on in the same ratio if it falls, and else level.
        ends, inner = heights[[0, -1]], heights[[1, -2]]
        beside_ends = (inner + ends * np.minimum(ends / np.maximum(inner, 1e-300), 1)) / 2
        neighbours = np.concatenate([beside_ends[:1], between, beside_ends[1:]])
        by_class = (heights + 2 * neighbours).reshape(-1, _PARTS)
        heights = (by_class * (wanted / np.maximum(by_class.mean(axis=1), 1e-300))[:, None]).ravel()
    return places, np.maximum(heights / heights.max(), 1e-200)


def edges_on_scale(edges: Floats, scale: Scale, bounds: Bounds) -> Floats:
    """T of the edges, with those past the ``bounds`` or past T's domain brought in to there."""
    on_scale = np.unique(scale.forward(np.clip(edges, *bounds)))
    if math.isinf(on_scale[0]):
        on_scale[0] = on_scale[1] - _LOG_OF_ZERO
    return on_scale
