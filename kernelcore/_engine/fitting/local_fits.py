"""The local fit on a grid, at several bandwidths at once.

Most grids are so short that the cost is in the number of array operations. So bandwidths share their
binning where they can, and the grids are laid end to end and fitted in one pass.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..numerics.transforms import Correlator
from ..support.binning import UNBOUNDED, Bounds, close_gaps, skipped_before, spread_on_grid
from .local_likelihood import local_density

KERNEL_RADIUS = 4.5  # bandwidths; the Gaussian has fallen to 4·10⁻⁵ of its peak there
# Linear binning adds a sixth of a squared step to every variance, and this filter removes it.
_SHARPENING = (-1 / 12, 14 / 12, -1 / 12)


class KernelSums(NamedTuple):
    """The ``sums`` Σ wK, Σ wKu and Σ wKu² at one bandwidth, on a ``grid`` that skips long gaps.

    ``left_out`` is the mass of an observation at each node, or 0 where there is none.
    """

    bandwidth: float
    grid: Floats
    sums: Floats
    left_out: Floats

    def within(self, bounds: Bounds) -> "KernelSums":
        """The nodes within the bounds, and one more on each side."""
        first, last = self.grid.searchsorted(bounds).tolist()
        nodes = slice(max(first - 1, 0), last + 1)
        return KernelSums(self.bandwidth, self.grid[nodes], self.sums[:, nodes], self.left_out[nodes])


class BinnedPoints:
    """Points on a grid with this ``step``, which has room around them for kernels up to the ``widest``."""

    def __init__(self, y: Floats, masses: Floats, step: float, widest: float) -> None:
        self._step, self._masses = step, masses
        self._radius = radius = radius_in_steps(widest / step)
        position = y / step
        index, self._fraction = close_gaps(position, 2 * radius + 2)
        self._index = index + radius
        size = int(index[-1]) + 2 * radius + 2
        self._grid = (np.arange(-radius, size - radius) + skipped_before(position, index, size)) * step
        self._mass = spread_on_grid(self._index, self._fraction, masses, size)

    def mean_at_nodes(self, values: Floats, of: Ints | slice = slice(None)) -> Floats:
        """The mean at each node of a quantity that is 0 but for the points ``of``, or 0 at an empty node."""
        if values.strides == (0,) and isinstance(of, slice):  # one number, broadcast
            return np.asarray((self._mass > 0) * values[0])
        totals = spread_on_grid(
            self._index[of], self._fraction[of], self._masses[of] * values, len(self._grid)
        )
        return np.asarray(totals / np.maximum(self._mass, 1e-300))

    def kernel_sums(self, bandwidth: float, left_out: Floats) -> KernelSums:
        """The sums at this bandwidth, on as much of the grid as its kernel reaches."""
        in_steps = bandwidth / self._step
        spare = self._radius - radius_in_steps(in_steps)
        nodes = slice(spare, len(self._grid) - spare)
        sums = _moment_kernels(round(in_steps, 12))(self._mass[nodes])
        return KernelSums(bandwidth, self._grid[nodes], sums, left_out[nodes])


def radius_in_steps(bandwidth: float) -> int:
    """How many nodes a kernel reaches, with two more at which it is 0. The bandwidth is in steps too."""
    return math.floor(KERNEL_RADIUS * bandwidth + 1e-9) + 3


@lru_cache(maxsize=64)
def _moment_kernels(bandwidth: float) -> Correlator:
    """K, Ku and Ku² for a bandwidth in steps, sharpened."""
    radius = radius_in_steps(bandwidth)
    u = np.arange(-radius, radius + 1) / bandwidth
    kernel = np.exp(-u * u / 2)
    kernel[[0, 1, -2, -1]] = 0  # the fit is then exactly zero on both sides of a skipped gap
    return Correlator(np.array([np.convolve(kernel * u**power, _SHARPENING, "same") for power in range(3)]))


class LocalFits:
    """The fitted ``density`` at several bandwidths, for n observations. Each has one of the ``parts``."""

    def __init__(self, by_bandwidth: Sequence[KernelSums], bounds: Bounds, n: float) -> None:
        if bounds != UNBOUNDED:
            by_bandwidth = [each.within(bounds) for each in by_bandwidth]
        bandwidths, grids, sums, self._left_out = zip(*by_bandwidth, strict=True)
        lengths = [len(grid) for grid in grids]
        self.parts = [slice(*ends) for ends in pairwise(accumulate(lengths, initial=0))]
        self.grid = np.concatenate(grids)
        self._starts = np.array([part.start for part in self.parts])
        self._stops = self._starts + lengths
        self._h, self._sums = np.repeat(bandwidths, lengths), np.concatenate(sums, axis=1)
        self._bounds, self._prior = bounds, 1 / n
        self.density = local_density(self._sums, self._prior, self.grid, self._h, bounds)

    def leave_one_out(self) -> Floats:
        """The density with an observation at each node left out."""
        left_out = np.concatenate(self._left_out)
        at = np.flatnonzero(left_out > 0)
        sums = self._sums.take(at, axis=1)
        sums[0] -= left_out[at]  # an observation at the node has u = 0, so it is in no other sum
        without = local_density(sums, self._prior, self.grid[at], self._h[at], self._bounds)
        density = self.density.copy()
        density[at] = np.minimum(without, density[at])
        return density

    def areas_between(self, edges: Floats) -> Floats:
        """The area under each fit between neighbouring edges, with a row for each bandwidth."""
        x, y = self.grid, self.density
        pieces = np.zeros(len(x))
        pieces[1:] = (x[1:] - x[:-1]) * (y[1:] + y[:-1]) / 2
        pieces[self._starts] = 0
        piece = np.array([x[part][1:-1].searchsorted(edges, "right") for part in self.parts])
        piece += self._starts[:, None]
        length = x[piece + 1] - x[piece]
        along = np.minimum(np.maximum(edges - x[piece], 0), length)
        mean_height = y[piece] + (y[piece + 1] - y[piece]) * (along / np.maximum(2 * length, 5e-324))
        return np.diff(np.cumsum(pieces)[piece] + along * mean_height)

    def peaks(self) -> tuple[Ints, Floats]:
        """For each local maximum of any fit: which fit it is in, and its position."""
        y = self.density
        is_peak = np.zeros(len(y), dtype=bool)
        is_peak[1:-1] = (y[1:-1] > y[:-2]) & (y[1:-1] > y[2:])
        is_peak[self._starts] = is_peak[self._stops - 1] = False
        at = np.flatnonzero(is_peak)
        return self._stops.searchsorted(at, "right"), self.grid[at]
