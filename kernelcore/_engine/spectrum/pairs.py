"""The binned distribution of the distances between pairs of observations, as an autocorrelation."""

import math

import numpy as np
from scipy import fft

from ..._base.arrays import Floats, Ints
from ..support.binning import (
    UNBOUNDED,
    Binner,
    Bounds,
    Cells,
    close_gaps,
    joined,
    mirror_images,
    spread_on_grid,
)

_TOO_LONG_FOR_CACHE = 1 << 18  # nodes, for one transform


def distinct_pair_masses(binner: Binner, level: int, lags: int, bounds: Bounds) -> Floats:
    """Σ wᵢwⱼ over pairs of different values, at each of the signed lags 0 … ``lags``.

    With bounds, each point also pairs with the mirror images, as the reflection estimate requires.
    """
    cells = binner.cells(level)
    masses = _pair_masses(cells, lags)
    if bounds != UNBOUNDED:
        below, above = mirror_images(cells, binner.in_steps(bounds, level), lags + 2)
        together = _pair_masses(joined(below, cells, above), lags)
        among_images = _pair_masses(joined(below, above), lags)
        # The difference has each pair of values once, and each pair of a value and an image twice.
        masses = (masses + together - among_images) / 2
    # Take out each value's pair with itself, part of which binning has moved to the lags ±1.
    leak = binner.self_leak(level)
    masses[0] -= binner.support.coincidence - 2 * leak
    masses[1] -= leak
    return masses


def binning_response(angle: Floats) -> Floats:
    """The factor by which linear binning damps a periodogram, at ``angle`` = λ·step."""
    half = angle / 2 + 1e-300  # so that the ratio is 1 at 0
    return np.square(np.square(np.sin(half) / half))


def _pair_masses(cells: Cells, lags: int) -> Floats:
    """The binned mass of all pairs of cells, at the lags 0 … ``lags``."""
    if not len(cells.mass):
        return np.zeros(lags + 1)
    index, fraction = close_gaps(cells.position, lags + 2)
    grid_is_affordable = index[-1] < max(1 << 17, 16 * len(index))
    if grid_is_affordable:
        return _autocorrelation(spread_on_grid(index, fraction, cells.mass, index[-1] + 2), lags)
    nodes, which = np.unique(np.r_[index, index + 1], return_inverse=True)
    masses = np.bincount(which, np.r_[cells.mass * (1 - fraction), cells.mass * fraction]).astype(float)
    return _sparse_autocorrelation(nodes, masses, lags)


def _autocorrelation(grid: Floats, lags: int) -> Floats:
    """Σₖ grid[k]·grid[k + lag] for each lag, by FFT."""
    if len(grid) > max(_TOO_LONG_FOR_CACHE, 8 * lags):
        return _autocorrelation_in_blocks(grid, lags)
    longest = min(lags, len(grid) - 1)
    size = fft.next_fast_len(len(grid) + longest, real=True)
    transform = fft.rfft(grid, size)
    masses = np.zeros(lags + 1)
    masses[: longest + 1] = fft.irfft(transform.real**2 + transform.imag**2, size)[: longest + 1]
    return masses


def _autocorrelation_in_blocks(grid: Floats, lags: int) -> Floats:
    """`_autocorrelation` by many short transforms. Each block pairs with itself and with the next."""
    length = fft.next_fast_len(lags + 1, real=True)
    blocks = np.concatenate([grid, np.zeros(-len(grid) % length + length)]).reshape(-1, length)
    one_block_later = (-1.0) ** np.arange(length + 1)  # the transform of a shift by half the period
    total = np.zeros(length + 1, dtype=complex)
    batch = max(_TOO_LONG_FOR_CACHE // length, 8)
    for first in range(0, len(blocks) - 1, batch):
        transforms = fft.rfft(blocks[first : first + batch + 1], 2 * length)
        current, following = transforms[:-1], transforms[1:]
        total += np.einsum("ij,ij->j", current.conj(), current + one_block_later * following)
    return np.asarray(fft.irfft(total)[: lags + 1])


def _sparse_autocorrelation(nodes: Ints, mass: Floats, lags: int) -> Floats:
    """`_autocorrelation` for a mostly empty grid, given by its occupied ``nodes``.

    Pairs of crowded nodes go through the FFT. A node with few neighbours, as in a long thin tail, is paired
    with them directly, which is cheaper than transforming the empty cells between them.
    """
    few = math.isqrt(lags)
    neighbours = np.searchsorted(nodes, nodes + lags, "right") - np.searchsorted(nodes, nodes - lags)
    isolated = neighbours <= few
    masses = np.zeros(lags + 1)
    if not isolated.all():
        index, _ = close_gaps(nodes[~isolated].astype(float), lags + 1)
        masses += _autocorrelation(np.bincount(index, mass[~isolated]).astype(float), lags)
    masses[0] += np.sum(mass[isolated] ** 2)
    # The nodes that can be the left one of a pair with an isolated member: at most ``few`` before it.
    left = np.flatnonzero(np.convolve(isolated, np.ones(few))[few - 1 :])
    for offset in range(1, few):
        left = left[left + offset < len(nodes)]
        left = left[nodes[left + offset] - nodes[left] <= lags]
        if not len(left):
            break
        i = left[isolated[left] | isolated[left + offset]]
        np.add.at(masses, nodes[i + offset] - nodes[i], mass[i] * mass[i + offset])
    return masses
