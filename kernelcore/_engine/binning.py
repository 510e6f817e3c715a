"""Linear binning on nested grids, whose step follows the bandwidth and not the data's range."""

import math
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats, Ints
from .support import Support

Bounds = tuple[float, float]
UNBOUNDED: Bounds = (-math.inf, math.inf)


class Cells(NamedTuple):
    """The centre of mass of each occupied cell, in steps from the anchor, with Σw and Σw² there.

    Linear binning of a cell's centre of mass equals linear binning of its points, so nothing is lost.
    """

    position: Floats
    mass: Floats
    square: Floats

    def take(self, which: slice | np.ndarray) -> "Cells":
        return Cells(*(column[which] for column in self))

    def between(self, low: float, high: float) -> "Cells":
        return self.take(slice(*np.searchsorted(self.position, [low, high])))


def joined(*parts: Cells) -> Cells:
    return Cells(*map(np.concatenate, zip(*parts, strict=True)))


class Binner:
    """Cells of width ``base``·2^level. A coarse grid comes from a finer one, without the data."""

    def __init__(self, support: Support, base: float) -> None:
        self.support, self.base = support, base
        self.anchor = support.value_at(0.5)
        self._cells: dict[int, Cells] = {}

    def step(self, level: int) -> float:
        return math.ldexp(self.base, level)

    def level_for(self, step: float) -> int:
        """The coarsest level whose step is at most ``step``."""
        return math.floor(math.log2(step) - math.log2(self.base) + 1e-9)

    def in_steps(self, bounds: Bounds, level: int) -> Bounds:
        step = self.step(level)
        return (bounds[0] - self.anchor) / step, (bounds[1] - self.anchor) / step

    def cells(self, level: int) -> Cells:
        if level not in self._cells:
            finer = max((known for known in list(self._cells) if known < level), default=None)
            if finer is None:
                self._cells[level] = self._from_points(self.step(level))
            else:
                position, mass, square = self._cells[finer]
                self._cells[level] = _merged(Cells(position * 2.0 ** (finer - level), mass, square))
        return self._cells[level]

    def self_leak(self, level: int) -> float:
        """The mass that binning moves from each point's pair with itself to lag 1."""
        support = self.support
        if support.masses is None and len(support.points) > 100_000:
            return support.floor / 6  # the mean of t(1 − t), by now exact to a part in a thousand
        t = (support.points - self.anchor) / self.step(level)
        t -= np.floor(t)
        return float(np.einsum("i,i,i", support.all_masses**2, t, 1 - t))

    def _from_points(self, step: float) -> Cells:
        points = self.support.points
        size = len(points)
        for trim in (0, size // 10_000, size // 100, size // 10):
            core = slice(trim, size - trim)
            if points[core.stop - 1] - points[trim] < step * size / 8:
                bulk = self._in_bulk(core, step)
                if not trim:
                    return bulk
                tails = self._singly(slice(trim), step), self._singly(slice(core.stop, size), step)
                return _merged(joined(tails[0], bulk, tails[1]))
        return _merged(self._singly(slice(size), step))

    def _singly(self, part: slice, step: float) -> Cells:
        support = self.support
        mass = support.all_masses[part]
        square = mass * support.floor if support.squares is None else support.squares[part]
        return Cells((support.points[part] - self.anchor) / step, mass, square)

    def _in_bulk(self, part: slice, step: float) -> Cells:
        """Where cells hold many points, finding their edges is cheaper than placing each point."""
        support = self.support
        points = support.points[part]
        cell = np.arange((points[0] - self.anchor) // step, (points[-1] - self.anchor) // step + 1)
        starts = np.searchsorted(points, self.anchor + cell * step)
        starts[0] = 0
        count = np.append(starts[1:], len(points)) - starts
        occupied = np.flatnonzero(count > 0)
        cell, starts, count = cell[occupied], starts[occupied], count[occupied]
        if support.masses is None:
            mass, centre = count * support.floor, np.add.reduceat(points, starts) / count
        else:
            mass = np.add.reduceat(support.masses[part], starts)
            centre = np.add.reduceat(points * support.masses[part], starts) / mass
        squares = support.squares
        square = mass * support.floor if squares is None else np.add.reduceat(squares[part], starts)
        return Cells(np.clip((centre - self.anchor) / step, cell, cell + 1), mass, square)


def _merged(cells: Cells) -> Cells:
    cell = np.floor(cells.position)
    starts = np.flatnonzero(np.concatenate(([True], cell[1:] != cell[:-1])))
    mass = np.add.reduceat(cells.mass, starts)
    within = np.add.reduceat((cells.position - cell) * cells.mass, starts) / mass
    return Cells(cell[starts] + within, mass, np.add.reduceat(cells.square, starts))


def close_gaps(position: Floats, longest: int) -> tuple[Ints, Floats]:
    """Grid index and fraction of each position, once no gap is wider than ``longest`` cells."""
    cell = np.floor(position)
    index = np.zeros(len(cell), dtype=np.intp)
    np.cumsum(np.minimum(cell[1:] - cell[:-1], longest).astype(np.intp), out=index[1:])
    return index, position - cell


def spread_on_grid(index: Ints, fraction: Floats, mass: Floats, size: int) -> Floats:
    upper = mass * fraction
    return np.asarray(np.bincount(index, mass - upper, size) + np.bincount(index + 1, upper, size))


def mirror_images(cells: Cells, bounds: Bounds, reach: float) -> tuple[Cells, Cells]:
    """The reflections below and above the bounds, repeated between two bounds, out to ``reach``."""
    low, high = bounds

    def beyond(near: float, far: float, source: Cells) -> Cells:
        """Images by their distance past the bound ``near``."""
        if math.isinf(near):
            return source.take(slice(0))
        depth, width = np.abs(source.position - near), abs(far - near)
        images = [source._replace(position=depth)]
        for turn in range(1, int(reach / width) + 1):
            folded = (turn + 1) * width - depth if turn % 2 else turn * width + depth
            images.append(source._replace(position=folded).take(slice(None, None, -1 if turn % 2 else 1)))
        every = joined(*images)
        return every.take(every.position <= reach)

    backwards = slice(None, None, -1)
    below, above = beyond(low, high, cells).take(backwards), beyond(high, low, cells.take(backwards))
    return below._replace(position=low - below.position), above._replace(position=high + above.position)


def with_images(cells: Cells, bounds: Bounds, reach: float) -> Cells:
    if bounds == UNBOUNDED:
        return cells
    below, above = mirror_images(cells, bounds, reach)
    return joined(below, cells, above)
