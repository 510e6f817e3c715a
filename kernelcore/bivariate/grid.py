"""Linear binning of (x, y) points on one grid, from which every selector and the estimate are computed.

The grid's step depends on the bandwidth, and not on the range. A gap along an axis that is wider than any
kernel is shortened, which changes no sum over pairs. If an axis is still too long, its sparsest blocks are
left off the grid.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from .._base.arrays import Floats, Ints
from .._base.caching import cached_property
from .._engine.support.support import Support

# These sizes trade accuracy against time and memory. They are judgements.
_MAX_NODES, _MIN_FFT_SIZE = 1536, 768  # along each axis
_BLOCK = 16  # nodes in a block, which is put on the grid or left off as a whole
_FINE_FREQUENCIES = 250  # on each half-axis of `fine_spectrum`
_CHUNK = 1 << 20  # rows binned at a time
_OUTPUT_STEPS = 6  # the estimate's nodes are thinned, down to this many steps per bandwidth
_OUTPUT_RADIUS = 4.5  # in bandwidths from the data; further out a kernel is under 4e-5 of its peak


@dataclass(frozen=True, eq=False)
class GridAxis:
    """One axis of a grid. Its nodes are ``step`` apart, in blocks that are numbered from the ``anchor``.

    ``blocks`` lists the blocks that are on the grid. Each run of consecutive blocks has at least ``margin``
    empty nodes at both ends. ``share`` is the share of the data that lies on the axis.
    """

    anchor: float
    step: float
    margin: int
    blocks: Floats
    share: float

    @classmethod
    def of(cls, support: Support, step: float, reach: float) -> "GridAxis":
        """The axis for these values, extending at least ``reach`` beyond each value."""
        anchor = support.value_at(0.5)
        with np.errstate(over="ignore"):
            block_numbers = np.floor(np.clip((support.points - anchor) / step / _BLOCK, -1e14, 1e14))
        starts = np.flatnonzero(np.diff(block_numbers, prepend=-np.inf))
        occupied = block_numbers[starts]
        masses = np.diff(support.mass_before(np.append(starts, len(block_numbers))))
        padding = min(math.ceil((reach / step + 1) / _BLOCK), _MAX_NODES // _BLOCK // 4)
        # Keep as many blocks as fit, those with the most mass first.
        heaviest = np.lexsort((np.abs(occupied), -masses.round(15)))[: _MAX_NODES // _BLOCK]
        for count in range(len(heaviest), 0, -1):
            blocks = np.unique(occupied[heaviest[:count], None] + np.arange(-padding, padding + 1))
            if len(blocks) * _BLOCK <= _MAX_NODES:
                break
        grid_axis = cls(anchor, step, padding * _BLOCK - 1, blocks.astype(float), 1.0)
        return replace(grid_axis, share=float(masses[grid_axis.block_index(occupied) >= 0].sum()))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return _BLOCK * len(self.blocks)

    @property
    def nodes(self) -> Floats:
        """The position of each node."""
        return self.anchor + self.step * (_BLOCK * self.blocks[:, None] + np.arange(_BLOCK)).ravel()

    def locate(self, values: Floats) -> tuple[Ints, Floats]:
        """The index of the node below each value (−1 off the grid), and the fraction of a step beyond it."""
        with np.errstate(over="ignore"):
            steps = np.clip((values - self.anchor) / self.step, -1e16, 1e16)
        block_numbers = np.floor(steps / _BLOCK)
        within = steps - _BLOCK * block_numbers
        node = np.minimum(within.astype(np.intp), _BLOCK - 1)
        index = self.block_index(block_numbers)
        return np.where(index >= 0, _BLOCK * index + node, -1), within - node

    def block_index(self, block_numbers: Floats) -> Ints:
        """Each block's index in ``blocks``, or −1 if the block or its margins are not on the grid."""
        padding = (self.margin + 1) // _BLOCK
        inner = self.blocks[padding:-padding]
        has_margins = self.blocks[2 * padding :] - self.blocks[: -2 * padding] == 2 * padding
        if has_margins.all():  # the usual case of no gaps needs no search
            is_inside = (block_numbers >= inner[0]) & (block_numbers <= inner[-1])
            return np.where(is_inside, block_numbers - self.blocks[0], -1).astype(np.intp)
        index = np.minimum(np.searchsorted(inner, block_numbers), len(inner) - 1)
        return np.where((inner[index] == block_numbers) & has_margins[index], index + padding, -1)


class Spectrum2D(NamedTuple):
    """The periodogram's ``power[i, j]`` at the frequencies ``first[i]`` and ``second[j]``.

    ``second`` has no negative frequencies, since the periodogram is symmetric about the origin.
    """

    first: Floats
    second: Floats
    power: Floats


class BinnedPairs:
    """The points, each shared among its four nearest nodes. ``masses`` sum to 1; None means equal masses.

    ``squares`` is Σw² over each row's observations: the mass of the i = j terms, which pair sums leave out.
    """

    def __init__(
        self,
        axes: tuple[GridAxis, GridAxis],
        values: tuple[Floats, Floats],
        masses: Floats | None,
        squares: Floats | None,
    ) -> None:
        self.axes = axes
        self.steps = np.array([axis.step for axis in axes])
        size = len(values[0])
        self.mass = np.zeros((axes[0].size, axes[1].size))
        self.n_off_grid = 0
        # The mean of t(1 − t) on each axis is the variance that binning adds, in steps squared.
        self._binning_variance = np.zeros(2)
        self._self_pairs = np.zeros((2, 2))  # at lags of 0 and ±1 on each axis
        for start in range(0, size, _CHUNK):
            part = slice(start, start + _CHUNK)
            length = len(values[0][part])
            mass = np.full(length, 1 / size) if masses is None else masses[part]
            self._add(values[0][part], values[1][part], mass, mass**2 if squares is None else squares[part])
        self.share = float(self.mass.sum())
        self._binning_variance /= max(self.share, 1e-300)

    def _add(self, x: Floats, y: Floats, mass: Floats, square: Floats) -> None:
        (i, s), (j, t) = self.axes[0].locate(x), self.axes[1].locate(y)
        is_off = (i < 0) | (j < 0)
        if is_off.any():
            self.n_off_grid += int(is_off.sum())
            i, j = i[~is_off], j[~is_off]
            s, t, mass, square = (column[~is_off] for column in (s, t, mass, square))
        rows, columns = self.mass.shape
        corner = i * columns + j
        for down, across, share in (
            (0, 0, (1 - s) * (1 - t)),
            (1, 0, s * (1 - t)),
            (0, 1, (1 - s) * t),
            (1, 1, s * t),
        ):
            binned = np.bincount(corner, mass * share, rows * columns).reshape(rows, columns)
            self.mass[down:, across:] += binned[: rows - down, : columns - across]
        # Binning moves a share 2t(1 − t) of a point's pair with itself from lag 0 to lag ±1.
        leak_x, leak_y = s * (1 - s), t * (1 - t)
        self._binning_variance += np.sum(mass * leak_x), np.sum(mass * leak_y)
        for lag_x, part_x in enumerate((1 - 2 * leak_x, 2 * leak_x)):
            for lag_y, part_y in enumerate((1 - 2 * leak_y, 2 * leak_y)):
                self._self_pairs[lag_x, lag_y] += np.einsum("i,i,i", square, part_x, part_y)

    @cached_property
    def _fft_shape(self) -> tuple[int, int]:
        """The shape of the FFT. A small grid is padded, so that its frequencies are finely spaced."""
        first, second = (fft.next_fast_len(max(axis.size, _MIN_FFT_SIZE), real=True) for axis in self.axes)
        return first, second

    @cached_property
    def _power(self) -> Floats:
        transform = fft.rfft2(self.mass, self._fft_shape)
        return np.asarray(transform.real**2 + transform.imag**2)

    @cached_property
    def _mass_by_lag(self) -> Floats:
        """The mass of pairs of different observations, by their absolute lag on each axis."""
        circular = fft.irfft2(self._power, self._fft_shape)
        down, across = (np.arange(2 * grid_axis.margin) for grid_axis in self.axes)
        pairs = 2 * (circular[np.ix_(down, across)] + circular[np.ix_(down, -across)])
        pairs[0] /= 2  # a lag of 0 has only one sign
        pairs[:, 0] /= 2
        pairs[:2, :2] -= self._self_pairs
        return np.asarray(pairs)

    def pair_sum(self, first: Floats, r: int, second: Floats, q: int) -> Floats:
        """Σ wᵢwⱼ·φ_a^(r)(Xᵢ − Xⱼ)·φ_b^(q)(Yᵢ − Yⱼ) over i ≠ j, for a in ``first`` and b in ``second``."""
        along_x, along_y = self._kernel_at_lags(0, first, r), self._kernel_at_lags(1, second, q)
        return np.asarray(along_x @ self._mass_by_lag @ along_y.T)

    def _kernel_at_lags(self, axis: int, widths: Floats, order: int) -> Floats:
        """A row for each width: a derivative of the normal density, narrowed to offset binning's variance."""
        grid_axis = self.axes[axis]
        narrowed = np.sqrt(widths**2 - 2 * self._binning_variance[axis] * grid_axis.step**2)[:, None]
        u = grid_axis.step * np.arange(2 * grid_axis.margin) / narrowed
        hermite = np.polynomial.hermite_e.hermeval(u, [0] * order + [1])
        return np.asarray(hermite * np.exp(-u * u / 2) / (math.sqrt(2 * math.pi) * narrowed ** (order + 1)))

    @cached_property
    def spectrum(self) -> Spectrum2D:
        """The periodogram up to a quarter of a cycle per step, corrected for binning."""
        rows, columns = self._fft_shape
        first, second = np.arange(-(rows // 4), rows // 4 + 1), np.arange(columns // 4 + 1)
        return self._corrected_spectrum(
            2 * np.pi * first / rows, 2 * np.pi * second / columns, self._power[np.ix_(first, second)]
        )

    def fine_spectrum(self, top: Floats) -> Spectrum2D:
        """The periodogram up to the frequencies ``top``, finely spaced, by direct sums over the nodes."""
        rows, columns = (np.flatnonzero(self.mass.any(axis=axis)) for axis in (1, 0))
        first = np.linspace(-1, 1, 2 * _FINE_FREQUENCIES + 1) * top[0] * self.steps[0]
        second = np.linspace(0, 1, _FINE_FREQUENCIES + 1) * top[1] * self.steps[1]
        transform = self.mass[np.ix_(rows, columns)] @ np.exp(1j * np.outer(columns, second))
        power = np.abs(np.exp(1j * np.outer(first, rows)) @ transform) ** 2
        return self._corrected_spectrum(first, second, power)

    def _corrected_spectrum(self, first: Floats, second: Floats, power: Floats) -> Spectrum2D:
        """Undo binning's damping of the power at these frequencies, which are in radians per step."""
        damping = [
            1 - 2 * variance * (1 - np.cos(angles))
            for variance, angles in zip(self._binning_variance, (first, second), strict=True)
        ]
        return Spectrum2D(first / self.steps[0], second / self.steps[1], power / np.outer(*damping))

    def estimate(self, h: tuple[float, float]) -> tuple[Floats, Floats, Floats]:
        """The coordinates x and y, and the estimate z[i, j] at x[i] and y[j].

        Nodes far from all the data are left out, and nodes that are much closer than h are thinned.
        """
        coordinates, kernels = [], []
        for axis, (grid_axis, width) in enumerate(zip(self.axes, h, strict=True)):
            occupied = np.flatnonzero(self.mass.sum(axis=1 - axis))
            stride = max(int(width / grid_axis.step / _OUTPUT_STEPS), 1)
            candidates = np.arange(0, grid_axis.size, stride)
            narrowed = math.sqrt((width / grid_axis.step) ** 2 - self._binning_variance[axis])
            u = (candidates[:, None] - occupied) / narrowed
            is_near = np.abs(u).min(axis=1) < _OUTPUT_RADIUS
            coordinates.append(grid_axis.nodes[candidates[is_near]])
            weights = np.exp(-(u[is_near] ** 2) / 2) / (math.sqrt(2 * math.pi) * narrowed * grid_axis.step)
            kernels.append((weights, occupied))
        (along_x, rows), (along_y, columns) = kernels
        z = along_x @ self.mass[np.ix_(rows, columns)] @ along_y.T
        # Plots and integrals interpolate across a gap, so the density must be zero at both of its ends.
        for axis, nodes in enumerate(coordinates):
            gaps = np.flatnonzero(np.diff(nodes) > 1.5 * np.diff(nodes).min())  # a node or more is skipped
            np.moveaxis(z, axis, 0)[np.r_[gaps, gaps + 1]] = 0
        return coordinates[0], coordinates[1], z
