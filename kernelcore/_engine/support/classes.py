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
# These values are judgements.
_POINTS_PER_CLASS = 8  # at least
_MOST_POINTS = 40_000  # in all, beyond that minimum
_SMOOTHING_ROUNDS = 200  # enough for a change to diffuse across a class several times
_FINER_CLASSES = 0.25  # the share of the data that defines `usual_width`
_OPEN_WIDTH = 2  # an open class is taken to be this many times as wide as its neighbour
_LOG_OF_ZERO = math.log(100)  # on the log scale, a class from 0 starts at a hundredth of its upper edge


def checked_classes(given_edges: Any, given_counts: Any) -> tuple[Floats, Floats, Axis, tuple[Note, ...]]:
    """Check a table of classes. Gives its finite edges, its counts, its axis, and notes on open classes."""
    edges, axis = as_column(given_edges, "The list of edges")
    counts, axis_of_counts = as_column(given_counts, "The list of counts")
    if axis_of_counts.time_unit:
        raise DataError("Counts must be numbers, not times.")
    counts = counts + axis_of_counts.origin
    if len(edges) != len(counts) + 1:
        sizes = f"There are {len(counts):,} counts and {len(edges):,} edges"
        raise DataError(f"{sizes}; give one more edge than counts.")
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
    edges, notes = _close_open_classes(edges, axis)
    largest = np.maximum(np.abs(edges[1:]), np.abs(edges[:-1]))
    if largest.max() > 1e290 or np.any(np.diff(edges) < np.maximum(1e-12 * largest, 1e-280)):
        raise DataError("The edges are too large or too close together to compute with; rescale them.")
    return edges, counts, axis, notes


def _close_open_classes(edges: Floats, axis: Axis) -> tuple[Floats, tuple[Note, ...]]:
    """The edges with a guess in place of each infinite one, and a warning note for each guess."""
    finite = edges[np.isfinite(edges)]
    if len(finite) < 2:
        raise DataError("At least one class must have two finite edges.")
    edges, guesses = edges.copy(), []
    if math.isinf(edges[0]):
        edges[0] = finite[0] - _OPEN_WIDTH * (finite[1] - finite[0])
        if finite[0] > 0 and axis.has_zero:  # "under 5" is seldom meant to take in negative values
            edges[0] = max(edges[0], 0.0)
        guesses.append(f"The first class is open, and is taken to start at {axis.format(edges[0])}.")
    if math.isinf(edges[-1]):
        edges[-1] = finite[-1] + _OPEN_WIDTH * (finite[-1] - finite[-2])
        guesses.append(f"The last class is open, and is taken to end at {axis.format(edges[-1])}.")
    remedy = "The height there is a guess; give that edge if you know it."
    return edges, tuple(Note("open-class", f"{guess} {remedy}", doubt=True) for guess in guesses)


def class_masses(support: Support, edges: Floats) -> Floats:
    """The share of the data in each class."""
    class_of = np.searchsorted(edges[1:-1], support.points, "right")
    return np.bincount(class_of, support.all_masses, len(edges) - 1).astype(float)


def usual_width(edges: Floats, masses: Floats) -> float:
    """The width of the finer classes: a quarter of the data are in classes as narrow as this."""
    widths = np.diff(edges)
    order = np.argsort(widths)
    return float(widths[order[np.searchsorted(np.cumsum(masses[order]), _FINER_CLASSES * masses.sum())]])


def point_spacing(edges: Floats, masses: Floats) -> float:
    """The largest gap that `ungrouped` leaves between neighbouring points of one class."""
    filled_length = float(np.diff(edges)[masses > 0].sum())
    return max(usual_width(edges, masses) / _POINTS_PER_CLASS, filled_length / _MOST_POINTS)


def ungrouped(edges: Floats, masses: Floats, n: int) -> Support:
    """Closely spaced points under a smooth density that gives each class exactly its mass."""
    filled = np.flatnonzero(masses)
    edges, masses = edges[filled[0] : filled[-1] + 2], masses[filled[0] : filled[-1] + 1]
    widths = np.diff(edges)
    sizes = np.maximum(np.ceil(widths / point_spacing(edges, masses) - 1e-6), _POINTS_PER_CLASS)
    sizes = np.where(masses > 0, sizes, 0).astype(np.intp)
    class_of = np.repeat(np.arange(len(masses)), sizes)
    rank = np.arange(len(class_of)) - (np.cumsum(sizes) - sizes)[class_of]
    points = edges[class_of] + widths[class_of] * (rank + 0.5) / sizes[class_of]
    heights = np.interp(points, *_smooth_density(edges, masses))
    shares = heights / np.bincount(class_of, heights)[class_of]
    return Support(points, shares * masses[class_of] / masses.sum(), None, 1 / n, n)


def _smooth_density(edges: Floats, masses: Floats) -> tuple[Floats, Floats]:
    """A grid, and on it a multiple of a continuous density that has these masses in the classes.

    Start from the histogram. Then repeatedly average each height with its neighbours, and rescale each class
    to its given mass.
    """
    widths = np.diff(edges)
    ranks = np.arange(_POINTS_PER_CLASS) + 0.5
    grid = (edges[:-1, None] + widths[:, None] * ranks / _POINTS_PER_CLASS).ravel()
    gaps = np.diff(grid)
    share_of_next = gaps[:-1] / (gaps[:-1] + gaps[1:])
    mean_heights = masses * (widths.min() / widths)
    heights = np.repeat(mean_heights, _POINTS_PER_CLASS)
    for _ in range(_SMOOTHING_ROUNDS):
        between = heights[:-2] + share_of_next * (heights[2:] - heights[:-2])
        # Beyond each end, extrapolate geometrically if the density is falling, and otherwise keep it level.
        ends, inner = heights[[0, -1]], heights[[1, -2]]
        beside_ends = (inner + ends * np.minimum(ends / np.maximum(inner, 1e-300), 1)) / 2
        neighbours = np.concatenate([beside_ends[:1], between, beside_ends[1:]])
        by_class = (heights + 2 * neighbours).reshape(-1, _POINTS_PER_CLASS)
        heights = (by_class * (mean_heights / np.maximum(by_class.mean(axis=1), 1e-300))[:, None]).ravel()
    return grid, np.maximum(heights / heights.max(), 1e-200)


def edges_on_scale(edges: Floats, scale: Scale, bounds: Bounds) -> Floats:
    """The edges on this scale, clipped to the ``bounds`` and to the scale's domain."""
    on_scale = np.unique(scale.forward(np.clip(edges, *bounds)))
    if math.isinf(on_scale[0]):
        on_scale[0] = on_scale[1] - _LOG_OF_ZERO
    return on_scale
