"""Likelihood cross-validation, the one criterion that is not a sum over pairs."""

import math

import numpy as np
from scipy import fft

from .._base.arrays import Floats, Ints
from .._engine.numerics.circle import wrapped_weights
from .._engine.numerics.kernels import GAUSSIAN, Kernel
from .._engine.spectrum.circular import CircularSpectrum
from .._engine.spectrum.spectrum import FADE_OCTAVES, Spectrum, cross_fade
from .._engine.support.binning import (
    UNBOUNDED,
    Bounds,
    Cells,
    close_gaps,
    in_steps_of,
    joined,
    mirror_images,
    spread_on_grid,
)
from .leaving_out import require_single_values

_REACH = 8  # in bandwidths; a Gaussian is below 10⁻¹³ of its peak beyond it
# The other values trade accuracy for time, and are judgements. The tests compare with direct sums.
_DIRECT_UP_TO = 300  # with no more distinct values than this, every pair is summed without binning
_NEIGHBOURS = 12  # the cells on each side that are summed for an isolated value
_STEPS_PER_H, _STEPS_PER_H_IF_COMPACT = 6, 24
_NODES_AROUND = 4096  # of the grid around a circle


def likelihood_cv(s: Spectrum, h: Floats, kernel: Kernel) -> Floats:
    """Likelihood cross-validation.

    Notes
    -----
    h is the deepest local minimum of ::

        −Σᵢ log f̂₋ᵢ(Xᵢ),  f̂₋ᵢ(x) = Σ K_h(x − Xⱼ)/(n − 1) over j ≠ i

    f̂ is in the data's own units. One isolated value can decide the answer, since its term is huge
    until h reaches its nearest neighbour.

    References
    ----------
    Habbema et al. (1974); Duin (1976).
    """
    require_single_values(s)
    means = np.empty(len(h))
    for index in np.argsort(h):  # narrowest first, so that each coarser grid is made from a finer one
        means[index] = _mean_log_density(s, h[index] * s.unit, kernel)
    return -s.n * means


def _mean_log_density(s: Spectrum, h: float, kernel: Kernel) -> float:
    """The mean of log f̂₋ᵢ(Xᵢ), for an h in the data's units."""
    if isinstance(s, CircularSpectrum) and _REACH * h > s.period * s.unit:
        return _around_the_circle(s, h, kernel)
    if len(s.support.points) <= _DIRECT_UP_TO:
        cells = _cell_per_value(s)
        sources, rows = _with_images(cells, s.bounds, _REACH * h)
        logs = _by_direct_sum(sources, rows, h, kernel, neighbours=len(sources.mass))
        return float(cells.mass @ logs) - math.log(h)
    step = h / (_STEPS_PER_H if kernel is GAUSSIAN else _STEPS_PER_H_IF_COMPACT)
    rounding = s.ties.step or 0.0
    # In a large sample the criterion is so flat that a grid not aligned with the rounding moves its
    # minimum. A grid with a node at each rounded value has no binning error at all.
    if rounding > step / 8:
        step = rounding / math.ceil(rounding / step)
        anchor = s.binner.anchor
        values = _cell_per_value(s)
        cells = values._replace(position=(values.position - anchor) / step)
        return _on_grid(cells, in_steps_of(s.bounds, step, anchor), h, step, kernel, on_nodes=True)

    def on_level(level: int) -> float:
        binner = s.binner
        return _on_grid(binner.cells(level), binner.in_steps(s.bounds, level), h, binner.step(level), kernel)

    level = s.binner.level_for(step)
    octaves_in = math.log2(step / s.binner.step(level))
    if not s.is_averaged_out or octaves_in > FADE_OCTAVES:
        return on_level(level)
    return float(cross_fade(on_level(level - 1), on_level(level), octaves_in))


def _on_grid(
    cells: Cells, bounds: Bounds, h: float, step: float, kernel: Kernel, on_nodes: bool = False
) -> float:
    """The mean of log f̂₋ᵢ(Xᵢ), from cells and bounds that are given in steps."""
    width = h / step
    sources, rows = _with_images(cells, bounds, _REACH * width)
    logs, isolated = _by_convolution(sources, rows, width, kernel, on_nodes)
    if isolated.any():
        logs[isolated] = _by_direct_sum(sources, rows[isolated], width, kernel, _NEIGHBOURS)
    return float(np.sum(cells.mass * logs)) - math.log(h)


def _around_the_circle(s: CircularSpectrum, h: float, kernel: Kernel) -> float:
    """The mean of log f̂₋ᵢ(Xᵢ) for a kernel that wraps around the circle. Every turn of Xᵢ is left out."""
    step = s.period * s.unit / _NODES_AROUND
    h = min(h, 5 * s.period * s.unit)  # by then the estimate is flat
    weights = wrapped_weights(kernel.on_grid(h / step), _NODES_AROUND) / step
    smooth = fft.irfft(fft.rfft(s.on_nodes(_NODES_AROUND)) * fft.rfft(weights))
    cells = s.binner.cells(s.binner.level_for(step))
    heights = np.interp(cells.position, np.arange(_NODES_AROUND), smooth, period=_NODES_AROUND)
    left_out = cells.square / cells.mass
    others = heights - left_out * weights[0]
    with np.errstate(divide="ignore"):
        return float(cells.mass @ np.log(np.maximum(others, 0) / (1 - left_out)))


def _cell_per_value(s: Spectrum) -> Cells:
    """One cell for each distinct value, in the data's units."""
    return Cells(s.support.points, s.support.all_masses, s.support.squares_at())


def _with_images(cells: Cells, bounds: Bounds, reach: float) -> tuple[Cells, Ints]:
    """The cells joined with their mirror images, and the indices of the original cells in the result."""
    if bounds == UNBOUNDED:
        return cells, np.arange(len(cells.mass))
    below, above = mirror_images(cells, bounds, reach)
    return joined(below, cells, above), len(below.mass) + np.arange(len(cells.mass))


def _by_direct_sum(cells: Cells, rows: Ints, h: float, kernel: Kernel, neighbours: int) -> Floats:
    """log(h·f̂₋ᵢ) at the cells in ``rows``, summed in logs so that an isolated value does not underflow."""
    size = len(cells.mass)
    span = min(2 * neighbours + 1, size)
    near = np.clip(rows - neighbours, 0, size - span)[:, None] + np.arange(span)
    left_out = cells.square[rows] / cells.mass[rows]  # the mass of the one observation that is left out
    mass = cells.mass[near]
    others = np.where(near == rows[:, None], mass - left_out[:, None], mass)
    distances = (cells.position[near] - cells.position[rows, None]) / h
    logs = np.where(others > 1e-9 * mass, kernel.log(distances), -np.inf)
    largest = np.maximum(logs.max(axis=1), -1e300)
    relative_sum = np.sum(others * np.exp(logs - largest[:, None]), axis=1)
    with np.errstate(divide="ignore"):
        return np.asarray(largest + np.log(relative_sum / (1 - left_out)))


def _by_convolution(
    cells: Cells, rows: Ints, width: float, kernel: Kernel, on_nodes: bool
) -> tuple[Floats, np.ndarray]:
    """log(h·f̂₋ᵢ) averaged over each cell, and which cells are too isolated for that to be accurate."""
    radius = math.ceil((_REACH if kernel is GAUSSIAN else kernel.reach) * width)
    weights = kernel(np.arange(-radius, radius + 1) / width) if on_nodes else kernel.on_grid(width) * width
    pad = len(weights) // 2 + 2
    index, fraction = close_gaps(cells.position, pad + 1)
    grid = spread_on_grid(index + pad, fraction, cells.mass, index[-1] + 2 * pad + 2)
    smooth = np.convolve(grid, weights, "same")
    # Interpolate quadratically at each cell's centre, which is t steps from the nearest node.
    is_nearer_the_next = fraction[rows] > 0.5
    node = index[rows] + pad + is_nearer_the_next
    t = fraction[rows] - is_nearer_the_next
    before, here, after = smooth[node - 1], smooth[node], smooth[node + 1]
    slope = (after - before) / 2
    curvature = after - 2 * here + before
    left_out = cells.square[rows] / cells.mass[rows]
    left_out_height = left_out * kernel(np.zeros(1))[0]
    others = here + t * (slope + t * curvature / 2) - left_out_height
    isolated = others < left_out_height
    others = np.where(isolated, 1.0, others)
    # A cell's values scatter about their centre with variance 1/12, which shifts the mean of a curved log f̂.
    scatter = 0.0 if on_nodes else (1 - left_out / cells.mass[rows]) / 12
    log_curvature = curvature / others - (slope / others) ** 2
    return np.log(others / (1 - left_out)) + scatter / 2 * log_curvature, isolated
