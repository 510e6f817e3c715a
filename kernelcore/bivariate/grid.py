"""Pairs binned on one grid, from which every selector and the estimate follow.

The step follows the bandwidth, and not the range. A gap along either axis that no kernel spans is shortened,
which changes no sum over pairs. If an axis is still too long, its thinnest stretches are left off the grid.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from .._base.arrays import Floats, Ints
from .._base.caching import cached_property
from .._engine.support.support import Support

MOST_NODES = 1536  # along each axis
_BLOCK = 16  # steps in a stretch that is kept or left off as a whole
_FINE_FREQUENCIES = 250
_CHUNK = 1 << 20


@dataclass(frozen=True, eq=False)
class Side:
    """One axis of a grid. Its nodes are ``step`` apart, in blocks that are numbered from the ``anchor``.

    ``blocks`` holds the numbers of those that are on the grid. Each run of them has ``margin`` empty nodes or
    more at both ends. ``share`` is the part of the data that lies on it.
    """

    anchor: float
    step: float
    margin: int
    blocks: Floats
    share: float

    @classmethod
    def of(cls, support: Support, step: float, reach: float) -> "Side":
        """The axis for these values, with room for ``reach`` beyond each."""
        anchor = support.value_at(0.5)
        with np.errstate(over="ignore"):
            numbers = np.floor(np.clip((support.points - anchor) / step / _BLOCK, -1e14, 1e14))
        starts = np.flatnonzero(np.diff(numbers, prepend=-np.inf))
        occupied, masses = numbers[starts], np.diff(support.mass_before(np.append(starts, len(numbers))))
        padding = min(math.ceil((reach / step + 1) / _BLOCK), MOST_NODES // _BLOCK // 4)
        # Take the heaviest blocks, as many as fit. The length only grows with their number.
        heaviest = np.lexsort((np.abs(occupied), -masses.round(15)))[: MOST_NODES // _BLOCK]
        for count in range(len(heaviest), 0, -1):
            blocks = np.unique(occupied[heaviest[:count], None] + np.arange(-padding, padding + 1))
            if len(blocks) * _BLOCK <= MOST_NODES:
                break
        side = cls(anchor, step, padding * _BLOCK - 1, blocks.astype(float), 1.0)
        return replace(side, share=float(masses[side.rank_of(occupied) >= 0].sum()))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return _BLOCK * len(self.blocks)

    @property
    def nodes(self) -> Floats:
        """The place of each node."""
        return self.anchor + self.step * (_BLOCK * self.blocks[:, None] + np.arange(_BLOCK)).ravel()

    def located(self, values: Floats) -> tuple[Ints, Floats]:
        """The node before each value, or −1 off the grid, and how many steps past it the value is."""
        with np.errstate(over="ignore"):
            steps = np.clip((values - self.anchor) / self.step, -1e16, 1e16)
        numbers = np.floor(steps / _BLOCK)
        within = steps - _BLOCK * numbers
        node = np.minimum(within.astype(np.intp), _BLOCK - 1)
        rank = self.rank_of(numbers)
        return np.where(rank >= 0, _BLOCK * rank + node, -1), within - node

    def rank_of(self, numbers: Floats) -> Ints:
        """Each block's place in the grid, or −1 unless it is there with its margins."""
        padding = (self.margin + 1) // _BLOCK
        inner = self.blocks[padding:-padding]
        has_margins = self.blocks[2 * padding :] - self.blocks[: -2 * padding] == 2 * padding
        if has_margins.all():  # the usual case of no gaps needs no search
            return np.where(
                (numbers >= inner[0]) & (numbers <= inner[-1]), numbers - self.blocks[0], -1
            ).astype(np.intp)
        rank = np.minimum(np.searchsorted(inner, numbers), len(inner) - 1)
        return np.where((inner[rank] == numbers) & has_margins[rank], rank + padding, -1)


class Spectrum2D(NamedTuple):
    """The periodogram's ``power[i, j]`` at the frequencies ``first[i]`` and ``second[j]``.

    The second are not negative, since the other half is its reflection through the origin.
    """

    first: Floats
    second: Floats
    power: Floats


class BinnedPairs:
    """The pairs, each shared among its four nearest nodes. ``masses`` sum to 1; None stands for equal ones.

    ``squares`` is each row's Σw² over its observations, which is the mass of their pairs with themselves.
    """

    def __init__(
        self,
        sides: tuple[Side, Side],
        values: tuple[Floats, Floats],
        masses: Floats | None,
        squares: Floats | None,
    ) -> None:
        self.sides = sides
        size = len(values[0])
        self.mass = np.zeros((sides[0].size, sides[1].size))
        self.n_off_grid = 0
        # The mean of t(1 − t) on each axis is the variance that binning adds, in steps squared.
        self._blur = np.zeros(2)
        self._self_pairs = np.zeros((2, 2))  # at lags of 0 and ±1 on each axis
        for start in range(0, size, _CHUNK):
            part = slice(start, start + _CHUNK)
            length = len(values[0][part])
            mass = np.full(length, 1 / size) if masses is None else masses[part]
            self._add(values[0][part], values[1][part], mass, mass**2 if squares is None else squares[part])
        self.share = float(self.mass.sum())
        self._blur /= max(self.share, 1e-300)

    def _add(self, x: Floats, y: Floats, mass: Floats, square: Floats) -> None:
        (i, s), (j, t) = self.sides[0].located(x), self.sides[1].located(y)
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
        leak_x, leak_y = s * (1 - s), t * (1 - t)
        self._blur += np.sum(mass * leak_x), np.sum(mass * leak_y)
        for lag_x, part_x in enumerate((1 - 2 * leak_x, 2 * leak_x)):
            for lag_y, part_y in enumerate((1 - 2 * leak_y, 2 * leak_y)):
                self._self_pairs[lag_x, lag_y] += np.einsum("i,i,i", square, part_x, part_y)

    @cached_property
    def _shape(self) -> tuple[int, int]:
        """That of the transform. A small grid is padded, so that its frequencies are finely spaced."""
        first, second = (fft.next_fast_len(max(side.size, 768), real=True) for side in self.sides)
        return first, second

    @cached_property
    def _power(self) -> Floats:
        transform = fft.rfft2(self.mass, self._shape)
        return np.asarray(transform.real**2 + transform.imag**2)

    @cached_property
    def _distinct_pairs(self) -> Floats:
        """The mass of pairs of different observations, by the size of their lag on each axis."""
        circular = fft.irfft2(self._power, self._shape)
        down, across = (np.arange(2 * side.margin) for side in self.sides)
        pairs = 2 * (circular[np.ix_(down, across)] + circular[np.ix_(down, -across)])
        pairs[0] /= 2  # a lag of 0 has no twin of the other sign
        pairs[:, 0] /= 2
        pairs[:2, :2] -= self._self_pairs
        return np.asarray(pairs)

    def off(self, first: Floats, r: int, second: Floats, q: int) -> Floats:
        """Σ wᵢwⱼ·φ_a^(r)(Xᵢ − Xⱼ)·φ_b^(q)(Yᵢ − Yⱼ) over i ≠ j, for a in ``first`` and b in ``second``."""
        return np.asarray(self._at_lags(0, first, r) @ self._distinct_pairs @ self._at_lags(1, second, q).T)

    def _at_lags(self, axis: int, widths: Floats, order: int) -> Floats:
        """A row for each width: the normal density's derivative, narrowed by as much as binning blurs."""
        side = self.sides[axis]
        narrowed = np.sqrt(widths**2 - 2 * self._blur[axis] * side.step**2)[:, None]
        u = side.step * np.arange(2 * side.margin) / narrowed
        hermite = np.polynomial.hermite_e.hermeval(u, [0] * order + [1])
        return np.asarray(hermite * np.exp(-u * u / 2) / (math.sqrt(2 * math.pi) * narrowed ** (order + 1)))

    @cached_property
    def spectrum(self) -> Spectrum2D:
        """Up to a quarter of a cycle for each step, with the damping by binning undone."""
        rows, columns = self._shape
        first, second = np.arange(-(rows // 4), rows // 4 + 1), np.arange(columns // 4 + 1)
        return self._unbinned(
            2 * np.pi * first / rows, 2 * np.pi * second / columns, self._power[np.ix_(first, second)]
        )

    def spectrum_within(self, reach: Floats) -> Spectrum2D:
        """The same up to these two frequencies, far more finely spaced, by direct sums over the nodes."""
        rows, columns = (np.flatnonzero(self.mass.any(axis=axis)) for axis in (1, 0))
        first = np.linspace(-1, 1, 2 * _FINE_FREQUENCIES + 1) * reach[0] * self.sides[0].step
        second = np.linspace(0, 1, _FINE_FREQUENCIES + 1) * reach[1] * self.sides[1].step
        waves = self.mass[np.ix_(rows, columns)] @ np.exp(1j * np.outer(columns, second))
        return self._unbinned(first, second, np.abs(np.exp(1j * np.outer(first, rows)) @ waves) ** 2)

    def _unbinned(self, first: Floats, second: Floats, power: Floats) -> Spectrum2D:
        """From the nodes' power at these angles, in radians for each step."""
        left = [
            1 - 2 * blur * (1 - np.cos(angles))
            for blur, angles in zip(self._blur, (first, second), strict=True)
        ]
        return Spectrum2D(first / self.sides[0].step, second / self.sides[1].step, power / np.outer(*left))

    def smoothed(self, h: tuple[float, float]) -> tuple[Floats, Floats, Floats]:
        """The places on each axis, and the estimate with a row for each of the first.

        Nodes that are far from all the data are left out, and so are most where they are needlessly close.
        """
        places, kernels = [], []
        for axis, (side, width) in enumerate(zip(self.sides, h, strict=True)):
            occupied = np.flatnonzero(self.mass.sum(axis=1 - axis))
            stride = max(int(width / side.step / 6), 1)
            candidates = np.arange(0, side.size, stride)
            narrowed = math.sqrt((width / side.step) ** 2 - self._blur[axis])
            u = (candidates[:, None] - occupied) / narrowed
            is_near = np.abs(u).min(axis=1) < 4.5
            places.append(side.nodes[candidates[is_near]])
            weights = np.exp(-(u[is_near] ** 2) / 2) / (math.sqrt(2 * math.pi) * narrowed * side.step)
            kernels.append((weights, occupied))
        (along_x, rows), (along_y, columns) = kernels
        z = along_x @ self.mass[np.ix_(rows, columns)] @ along_y.T
        # The last node before a gap is where a line across that gap starts, so it must be empty.
        for axis, nodes in enumerate(places):
            gaps = np.flatnonzero(np.diff(nodes) > 1.5 * np.diff(nodes).min())
            np.moveaxis(z, axis, 0)[np.r_[gaps, gaps + 1]] = 0
        return places[0], places[1], z
