"""Evaluate a kernel estimate of one bandwidth: on a grid of its own, or at given places."""

import math
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._engine.bands import trapezoid_weights
from .._engine.binning import UNBOUNDED, Bounds, Cells, close_gaps, spread_on_grid, with_images
from .._engine.kernels import GAUSSIAN, Kernel
from .._engine.prepared import PreparedSample

_COMFORTABLE_NODES = 500_000
_MOST_NODES = 30_000_000
_MOST_PAIRS = 20_000_000


class Grid(NamedTuple):
    """Binned masses at the places ``x``, evenly spaced except across gaps that no kernel spans."""

    x: Floats
    mass: Floats
    square: Floats
    step: float

    def smooth(self, weights: Floats) -> Floats:
        return np.convolve(self.mass, weights, "same")


def grid_for(
    sample: PreparedSample,
    h: float,
    per_h: float,
    reach: float,
    window: Bounds = UNBOUNDED,
    mirrors: Bounds | None = None,
) -> Grid:
    """The data, with their images past any bounds, binned at ``per_h`` cells to h if that is affordable."""
    binner = sample.spectrum.binner
    if not 1e-25 < h / binner.base < 1e50 or h > 1e305:
        raise DataError(f"The bandwidth {h:.3g} is out of all proportion to the data's spread.")
    level = binner.level_for(h / per_h)
    while True:
        step = binner.step(level)
        radius = math.ceil(reach * h / step) + 1
        low, high = binner.in_steps(window, level)
        cells = with_images(binner.cells(level), binner.in_steps(mirrors or sample.bounds, level), radius + 1)
        cells = cells.between(low - radius - 1, high + radius + 1)
        if not len(cells.mass):
            cells = Cells(np.array([low]), np.zeros(1), np.zeros(1))
        index, fraction = close_gaps(cells.position, 2 * radius + 2)
        size = int(index[-1]) + 2 * radius + 2
        if size <= _COMFORTABLE_NODES or step > h / 4:
            break
        level += 1
    if size > _MOST_NODES:
        raise DataError(f"At h = {h:.3g} the curve has too many spikes to list; use a larger bandwidth.")
    cell = np.floor(cells.position)
    shift = np.repeat(cell - index, np.diff(index, append=size))
    x = binner.anchor + (np.arange(size) - radius + shift) * step
    mass, square = (spread_on_grid(index + radius, fraction, m, size) for m in (cells.mass, cells.square))
    return Grid(x, mass, square, step)


def curve(
    sample: PreparedSample, h: float, kernel: Kernel, window: Bounds = UNBOUNDED
) -> tuple[Floats, Floats]:
    """The estimate on a grid of its own; complete within ``window``, and of area 1 without one."""
    h = _capped(sample, h)
    extent = min(sample.support.span + 2 * kernel.reach * h, sample.bounds[1] - sample.bounds[0])
    per_h = min(max(16 if kernel is GAUSSIAN else 48, 400 * h / extent), 500)
    mirrors = _resolved_bounds(sample, h / per_h)
    grid = grid_for(sample, h, per_h, kernel.reach, window, mirrors)
    x, mass = grid.x, grid.smooth(kernel.on_grid(h / grid.step))
    if np.spacing(max(-x[0], x[-1])) > grid.step / 16:
        x, y = _on_coarse_floats(x, mass, grid.step)
    else:
        y = mass / grid.step
    low, high = max(mirrors[0], window[0]), min(mirrors[1], window[1])
    if not (low < x[0] and x[-1] < high):
        places = _between(x, low, high)
        x, y = places, np.interp(places, x, y * grid.step) / grid.step  # y's own slope can overflow
    return (x, y) if mirrors == sample.bounds else _folded(x, y, *sample.bounds)


def values_at(sample: PreparedSample, h: float, kernel: Kernel, at: Floats) -> Floats:
    """The estimate by direct sums: over the points, or their centres in fine cells if too many."""
    h, support, binner = _capped(sample, h), sample.support, sample.spectrum.binner
    reach = h * (38 if kernel is GAUSSIAN and support.n <= 1000 else 1.7 * kernel.reach)
    places = at.ravel()
    within = np.flatnonzero((places >= sample.bounds[0]) & (places <= sample.bounds[1]))
    cells = Cells(support.points, support.all_masses, support.all_masses)
    start, stop = (np.searchsorted(cells.position, places[within] + side) for side in (-reach, reach))
    if np.sum(stop - start) > _MOST_PAIRS:
        level = binner.level_for(h / (32 if kernel is GAUSSIAN else 256))
        cells = binner.cells(level)
        cells = cells._replace(position=binner.anchor + cells.position * binner.step(level))
    cells = with_images(cells, sample.bounds, reach)
    start = np.searchsorted(cells.position, places[within] - reach)
    count = np.searchsorted(cells.position, places[within] + reach, "right") - start
    heights = np.where(np.isnan(places), np.nan, 0.0)
    for rows in np.array_split(np.arange(len(within)), count.sum() // 1_000_000 + 1):
        row = np.repeat(np.arange(len(rows)), count[rows])
        near = np.arange(len(row)) + (start[rows] - np.cumsum(count[rows]) + count[rows])[row]
        terms = cells.mass[near] * kernel((places[within[rows]][row] - cells.position[near]) / h)
        heights[within[rows]] = np.bincount(row, terms, len(rows)) / h
    return heights.reshape(at.shape)


def _capped(sample: PreparedSample, h: float) -> float:
    """Between two bounds, a kernel this wide already gives a flat estimate."""
    return min(h, 5 * (sample.bounds[1] - sample.bounds[0]))


def _between(x: Floats, low: float, high: float) -> Floats:
    ends = [np.array([end] if x[0] <= end <= x[-1] else []) for end in (low, high)]
    return np.concatenate([ends[0], x[(x > low + 1e-300) & (x < high - 1e-300)], ends[1]])


def _resolved_bounds(sample: PreparedSample, step: float) -> Bounds:
    """The bounds near which floats are fine enough to tell a mirror image from its source."""
    anchor = abs(sample.spectrum.binner.anchor)
    low, high = (math.ulp(max(abs(bound), anchor)) < step / 256 for bound in sample.bounds)
    return sample.bounds[0] if low else -math.inf, sample.bounds[1] if high else math.inf


def _folded(x: Floats, y: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """Move the area that lies past a bound to the place nearest its reflection."""
    if len(x) < 2 or (low <= x[0] and x[-1] <= high) or len(places := _between(x, low, high)) < 2:
        return x, y
    index = np.searchsorted(places, np.minimum(x, 2 * high - x))
    index[x < low] = np.searchsorted(places, 2 * low - x[x < low], "right") - 1
    masses = np.bincount(np.minimum(index, len(places) - 1), y * trapezoid_weights(x), len(places))
    return places, masses / trapezoid_weights(places)


def _on_coarse_floats(x: Floats, mass: Floats, step: float) -> tuple[Floats, Floats]:
    """Far from zero, neighbouring floats can be further apart than the grid. Keep each bump's area."""
    coarse = x[(np.abs(np.spacing(x)) > step / 2) & (mass > 0)]
    fence = np.r_[np.nextafter(coarse, -np.inf), np.nextafter(coarse, np.inf)]
    places, which = np.unique(np.r_[x, fence], return_inverse=True)
    return places, np.bincount(which[: len(x)], mass, len(places)) / trapezoid_weights(places)
