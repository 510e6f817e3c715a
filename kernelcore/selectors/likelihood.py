"""Likelihood cross-validation, the one criterion that is not a sum over pairs."""

import math

import numpy as np

from .._base.arrays import Floats, Ints
from .._engine.binning import UNBOUNDED, Bounds, Cells, close_gaps, joined, mirror_images, spread_on_grid
from .._engine.kernels import GAUSSIAN, Kernel
from .._engine.spectrum import Spectrum

_DIRECT_UP_TO = 300  # distinct values
_NEIGHBOURS = 12


def likelihood_cv(s: Spectrum, h: Floats, kernel: Kernel) -> Floats:
    """−Σ log f̂₋ᵢ(Xᵢ), with f̂ in the data's units."""
    means = [_mean_log_density(s, width, kernel) for width in np.sort(h) * s.unit]
    return -s.n * np.array(means)[np.argsort(np.argsort(h))]


def _mean_log_density(s: Spectrum, h: float, kernel: Kernel) -> float:
    if len(s.support.points) <= _DIRECT_UP_TO:
        cells = _each_value(s)
        sources, rows = _with_sources(cells, s.bounds, 8 * h)
        return float(cells.mass @ _by_neighbours(sources, rows, h, kernel, len(sources.mass))) - math.log(h)
    step, lattice = h / (6 if kernel is GAUSSIAN else 24), s.ties.step or 0.0
    # In a large sample the criterion is so flat that a grid beating against the rounding moves its
    # minimum. A grid with a node at each rounded value has no binning error at all.
    on_nodes = lattice > step / 8
    if on_nodes:
        step, anchor, cells = lattice / math.ceil(lattice / step), s.binner.anchor, _each_value(s)
        cells = cells._replace(position=(cells.position - anchor) / step)
        bounds = (s.bounds[0] - anchor) / step, (s.bounds[1] - anchor) / step
    else:
        level = s.binner.level_for(step)
        step, cells, bounds = s.binner.step(level), s.binner.cells(level), s.binner.in_steps(s.bounds, level)
    width = h / step
    sources, rows = _with_sources(cells, bounds, 8 * width)
    logs, lonely = _by_convolution(sources, rows, width, kernel, on_nodes)
    logs[lonely] = _by_neighbours(sources, rows[lonely], width, kernel, _NEIGHBOURS)
    return float(np.sum(cells.mass * logs)) - math.log(h)


def _each_value(s: Spectrum) -> Cells:
    support, masses = s.support, s.support.all_masses
    return Cells(
        support.points, masses, masses * support.floor if support.squares is None else support.squares
    )


def _with_sources(cells: Cells, bounds: Bounds, reach: float) -> tuple[Cells, Ints]:
    """The cells with their mirror images, and where among those the cells themselves are."""
    if bounds == UNBOUNDED:
        return cells, np.arange(len(cells.mass))
    below, above = mirror_images(cells, bounds, reach)
    return joined(below, cells, above), len(below.mass) + np.arange(len(cells.mass))


def _by_neighbours(cells: Cells, rows: Ints, h: float, kernel: Kernel, neighbours: int) -> Floats:
    """log(h·f̂₋ᵢ), summed in logs so that an isolated point does not underflow."""
    size = len(cells.mass)
    span = min(2 * neighbours + 1, size)
    near = np.clip(rows - neighbours, 0, size - span)[:, None] + np.arange(span)
    own = cells.square[rows] / cells.mass[rows]
    mass = cells.mass[near]
    others = np.where(near == rows[:, None], mass - own[:, None], mass)
    logs = np.where(
        others > 1e-9 * mass, kernel.log((cells.position[near] - cells.position[rows, None]) / h), -np.inf
    )
    top = np.maximum(logs.max(axis=1), -1e300)
    with np.errstate(divide="ignore"):
        return np.asarray(top + np.log(np.sum(others * np.exp(logs - top[:, None]), axis=1) / (1 - own)))


def _by_convolution(
    cells: Cells, rows: Ints, width: float, kernel: Kernel, on_nodes: bool
) -> tuple[Floats, np.ndarray]:
    """log(h·f̂₋ᵢ) averaged over each cell, and the cells whose own kernel drowns their neighbours'."""
    radius = math.ceil((8 if kernel is GAUSSIAN else kernel.reach) * width)
    weights = kernel(np.arange(-radius, radius + 1) / width) if on_nodes else kernel.on_grid(width) * width
    pad = len(weights) // 2 + 2
    index, fraction = close_gaps(cells.position, pad + 1)
    grid = spread_on_grid(index + pad, fraction, cells.mass, index[-1] + 2 * pad + 2)
    smooth = np.convolve(grid, weights, "same")
    node, t = index[rows] + pad + (fraction[rows] > 0.5), (fraction[rows] + 0.5) % 1 - 0.5
    before, here, after = smooth[node - 1], smooth[node], smooth[node + 1]
    slope, bend = (after - before) / 2, after - 2 * here + before
    own = cells.square[rows] / cells.mass[rows]
    own_height = own * kernel(np.zeros(1))[0]
    others = here + t * (slope + t * bend / 2) - own_height
    lonely = others < own_height
    others = np.where(lonely, 1.0, others)
    # The points of a cell scatter about their centre, where log f̂ is curved.
    scatter = 0.0 if on_nodes else (1 - own / cells.mass[rows]) / 12
    return np.log(others / (1 - own)) + scatter / 2 * (bend / others - (slope / others) ** 2), lonely
