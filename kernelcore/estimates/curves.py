"""Evaluate a kernel estimate of one bandwidth: on an automatic grid, or at given places."""

import math
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._engine.numerics.circle import wrapped_weights
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.bands import trapezoid_weights
from .._engine.support.binning import (
    UNBOUNDED,
    Bounds,
    Cells,
    close_gaps,
    skipped_before,
    spread_on_grid,
    with_images,
)

_PREFERRED_NODES = 500_000  # a longer grid is made coarser, down to a few nodes for each h
_MOST_NODES = 30_000_000  # a grid that is still longer than this is refused
_MOST_PAIRS = 20_000_000  # of a place and a value, for a direct sum without binning


class BinnedSample(NamedTuple):
    """Binned masses at the places ``x``, evenly spaced except across gaps that no kernel spans.

    On a circle, ``turn`` is the number of steps to one turn.
    """

    x: Floats
    mass: Floats
    square: Floats
    step: float
    turn: int | None = None

    def smooth(self, weights: Floats) -> Floats:
        """The masses convolved with a kernel's weights, at each place."""
        return np.convolve(self.mass, weights, "same")

    def noise(self, weights: Floats) -> Floats:
        """Σ w²K² at each place. A kernel that overlaps itself around a circle is summed before squaring."""
        if self.turn and len(weights) > self.turn:
            weights = np.append(np.roll(wrapped_weights(weights, self.turn), self.turn // 2), 0.0)
        return np.convolve(self.square, weights**2, "same")


def grid_for(
    sample: PreparedSample,
    h: float,
    per_h: float,
    reach: float,
    window: Bounds = UNBOUNDED,
    mirrors: Bounds | None = None,
) -> BinnedSample:
    """The data and their mirror images, binned at ``per_h`` or more cells to each h if that is affordable.

    ``reach`` is the kernel's, in bandwidths. Only the data that affect the ``window`` are binned. They are
    reflected at ``mirrors``, which by default are the sample's bounds.
    """
    binner = sample.spectrum.binner
    if not 1e-25 < h / binner.base < 1e50 or h > 1e305:
        raise DataError(f"The bandwidth {h:.3g} is out of all proportion to the data's spread.")
    level = binner.level_for(h / per_h)
    while True:
        step = binner.step(level)
        radius = math.ceil(reach * h / step) + 1
        low, high = binner.in_steps(window, level)
        bounds = binner.in_steps(mirrors or sample.bounds, level)
        cells = with_images(binner.cells(level), bounds, radius + 1)
        cells = cells.between(low - radius - 1, high + radius + 1)
        if not len(cells.mass):
            cells = Cells(np.array([low]), np.zeros(1), np.zeros(1))
        index, fraction = close_gaps(cells.position, 2 * radius + 2)
        size = int(index[-1]) + 2 * radius + 2
        if size <= _PREFERRED_NODES or step > h / 4:
            break
        level += 1
    if size > _MOST_NODES:
        raise DataError(f"At h = {h:.3g} the curve has too many spikes to list; use a larger bandwidth.")
    x = binner.anchor + (np.arange(size) - radius + skipped_before(cells.position, index, size)) * step
    mass = spread_on_grid(index + radius, fraction, cells.mass, size)
    square = spread_on_grid(index + radius, fraction, cells.square, size)
    return BinnedSample(x, mass, square, step, round(sample.circle.period / step) if sample.circle else None)


def curve(
    sample: PreparedSample, h: float, kernel: Kernel, window: Bounds = UNBOUNDED
) -> tuple[Floats, Floats]:
    """The estimate on a grid that resolves the kernel. It has area 1, unless it is cut to a ``window``."""
    h = capped_h(sample, h)
    extent = min(sample.support.span + 2 * kernel.reach * h, sample.bounds[1] - sample.bounds[0])
    # Enough nodes to follow the kernel's shape, and at least 400 across the whole curve.
    for_kernel = 16 if kernel is GAUSSIAN else 48
    per_h = min(max(for_kernel, 400 * h / extent), 500)
    mirrors = _reflectable_bounds(sample, h / per_h)
    grid = grid_for(sample, h, per_h, kernel.reach, window, mirrors)
    x = grid.x
    mass = grid.smooth(kernel.on_grid(h / grid.step))
    if np.spacing(max(-x[0], x[-1])) > grid.step / 16:
        x, y = _on_coarse_floats(x, mass, grid.step)
    else:
        y = mass / grid.step
    low, high = max(mirrors[0], window[0]), min(mirrors[1], window[1])
    if not (low < x[0] and x[-1] < high):
        places = _clipped_grid(x, low, high)
        y = np.interp(places, x, y * grid.step) / grid.step  # as masses, since the slope of y can overflow
        x = places
    if sample.circle and window == UNBOUNDED:
        return sample.circle.closed(x, y)
    return (x, y) if mirrors == sample.bounds else _reflect_overhang(x, y, *sample.bounds)


def values_at(sample: PreparedSample, h: float, kernel: Kernel, at: Floats) -> Floats:
    """The estimate by direct sums: over the points, or over their centres in fine cells if too many."""
    h = capped_h(sample, h)
    support = sample.wrapped_support
    binner = sample.spectrum.binner
    # In a small sample, follow the Gaussian's tail all the way to where it underflows.
    reach = h * (38 if kernel is GAUSSIAN and support.n <= 1000 else 1.7 * kernel.reach)
    every_place = sample.axis.wrapped(at.ravel())
    within = np.flatnonzero((every_place >= sample.bounds[0]) & (every_place <= sample.bounds[1]))
    places = every_place[within]
    cells = Cells(support.points, support.all_masses, support.all_masses)
    pairs = np.searchsorted(cells.position, places + reach) - np.searchsorted(cells.position, places - reach)
    if pairs.sum() > _MOST_PAIRS or sample.is_counted:
        level = binner.level_for(h / (32 if kernel is GAUSSIAN else 256))
        cells = binner.cells(level)
        cells = cells._replace(position=binner.anchor + cells.position * binner.step(level))
    heights = np.where(np.isnan(every_place), np.nan, 0.0)
    heights[within] = _kernel_sums(with_images(cells, sample.bounds, reach), places, h, kernel, reach)
    return heights.reshape(at.shape)


def _kernel_sums(cells: Cells, places: Floats, h: float, kernel: Kernel, reach: float) -> Floats:
    """Σ mass·K((place − position)/h)/h over the cells within ``reach`` of each place."""
    first = np.searchsorted(cells.position, places - reach)
    count = np.searchsorted(cells.position, places + reach, "right") - first
    sums = np.empty(len(places))
    batches = count.sum() // 1_000_000 + 1
    for batch in np.array_split(np.arange(len(places)), batches):
        # List the batch's pairs of a place and a cell, one place after another.
        place = np.repeat(np.arange(len(batch)), count[batch])
        pairs_before = np.cumsum(count[batch]) - count[batch]
        cell = np.arange(len(place)) + (first[batch] - pairs_before)[place]
        terms = cells.mass[cell] * kernel((places[batch][place] - cells.position[cell]) / h)
        sums[batch] = np.bincount(place, terms, len(batch)) / h
    return sums


def capped_h(sample: PreparedSample, h: float) -> float:
    """h, but at most five times the distance between two bounds, where the estimate is already flat."""
    return min(h, 5 * (sample.bounds[1] - sample.bounds[0]))


def _clipped_grid(x: Floats, low: float, high: float) -> Floats:
    """The places between ``low`` and ``high``, with each of those two that ``x`` reaches."""
    start = [low] if x[0] <= low <= x[-1] else []
    end = [high] if x[0] <= high <= x[-1] else []
    inside = x[(x > low + 1e-300) & (x < high - 1e-300)]
    return np.concatenate([start, inside, end])


def _reflectable_bounds(sample: PreparedSample, step: float) -> Bounds:
    """The sample's bounds, less any so far from 0 that floats cannot tell a value from its reflection."""
    if sample.circle:
        return sample.bounds
    anchor = abs(sample.spectrum.binner.anchor)

    def is_reflectable(bound: float) -> bool:
        return math.ulp(max(abs(bound), anchor)) < step / 256

    low, high = sample.bounds
    return (low if is_reflectable(low) else -math.inf, high if is_reflectable(high) else math.inf)


def _reflect_overhang(x: Floats, y: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """Move the area that lies past a bound to the place nearest its reflection."""
    if len(x) < 2 or (low <= x[0] and x[-1] <= high):
        return x, y
    places = _clipped_grid(x, low, high)
    if len(places) < 2:
        return x, y
    index = np.searchsorted(places, np.minimum(x, 2 * high - x))
    index[x < low] = np.searchsorted(places, 2 * low - x[x < low], "right") - 1
    masses = np.bincount(np.minimum(index, len(places) - 1), y * trapezoid_weights(x), len(places))
    return places, masses / trapezoid_weights(places)


def _on_coarse_floats(x: Floats, mass: Floats, step: float) -> tuple[Floats, Floats]:
    """Far from zero, neighbouring floats can be further apart than the grid. Keep each bump's area."""
    coarse = x[(np.abs(np.spacing(x)) > step / 2) & (mass > 0)]
    # A zero on each side of such a place keeps its bump from being drawn across to the next one.
    fence = np.r_[np.nextafter(coarse, -np.inf), np.nextafter(coarse, np.inf)]
    places, which = np.unique(np.r_[x, fence], return_inverse=True)
    return places, np.bincount(which[: len(x)], mass, len(places)) / trapezoid_weights(places)
