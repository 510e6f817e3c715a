"""Linear binning on nested grids, whose step follows the bandwidth and not the data's range."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..numerics.circle import Circle
from .support import Support

Bounds = tuple[float, float]
UNBOUNDED: Bounds = (-math.inf, math.inf)
_BACKWARDS = slice(None, None, -1)
_POINTS_FOR_THE_LEAK = 5000  # so many of equal mass give the mean of t(1 − t) to 0.001
_DENSE_CELL = 8  # points per cell, from which finding the cells' edges is quicker than locating each point


class Cells(NamedTuple):
    """The centre of mass of each occupied cell, in steps from the anchor, with Σw and Σw² there.

    Linear binning of a cell's centre of mass equals linear binning of its points, so nothing is lost.
    """

    position: Floats
    mass: Floats
    square: Floats

    def take(self, which: slice | np.ndarray) -> "Cells":
        """The cells picked by a slice or a mask."""
        return Cells(*(column[which] for column in self))

    def between(self, low: float, high: float) -> "Cells":
        """The cells with positions from ``low`` up to ``high``."""
        start, stop = np.searchsorted(self.position, [low, high])
        return self.take(slice(start, stop))


def joined(*parts: Cells) -> Cells:
    """Several runs of cells, concatenated."""
    return Cells(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


class Binner:
    """A sample's cells at any width ``base``·2^level, counted from the median, which is the ``anchor``.

    Each level is cached. A coarse level is made from a finer one, without going back to the data.
    """

    finest_level = -math.inf  # the points are exact, so any level can be made

    def __init__(self, support: Support, base: float) -> None:
        self.support = support
        self.base = base
        self.anchor = support.value_at(0.5)
        self._cells: dict[int, Cells] = {}

    def step(self, level: int) -> float:
        """The width of a level's cells, in the data's units."""
        return math.ldexp(self.base, level)

    def level_for(self, step: float) -> int:
        """The coarsest level whose step is at most ``step``."""
        return math.floor(math.log2(step) - math.log2(self.base) + 1e-9)

    def in_steps(self, bounds: Bounds, level: int) -> Bounds:
        """Bounds in the data's units, as positions on a level's grid."""
        return in_steps_of(bounds, self.step(level), self.anchor)

    def cells(self, level: int) -> Cells:
        """The occupied cells of a level, in order."""
        if level not in self._cells:
            finer = max((known for known in list(self._cells) if known < level), default=None)
            if finer is None:
                self._cells[level] = self._from_points(self.step(level))
            else:
                fine = self._cells[finer]
                rescaled = fine._replace(position=fine.position * 2.0 ** (finer - level))
                self._cells[level] = merge_cells(rescaled)
        return self._cells[level]

    def self_leak(self, level: int) -> float:
        """The mass that binning moves from each point's pair with itself to lag 1.

        A point a fraction t of the way between two nodes gives them 1 − t and t of its mass. So t(1 − t) of
        its pair with itself appears to be one step apart.
        """
        points, masses = self.support.points, self.support.masses
        if masses is None:
            points = points[:: len(points) // _POINTS_FOR_THE_LEAK + 1]
        t = (points - self.anchor) / self.step(level)
        t -= np.floor(t)
        if masses is None:
            return self.support.floor * float(t @ (1 - t)) / len(t)
        return float(np.einsum("i,i,i", masses**2, t, 1 - t))

    def _from_points(self, step: float) -> Cells:
        """Cells from the data: cell by cell where the points are dense, and point by point in the tails."""
        points = self.support.points
        size = len(points)
        for trim in (0, size // 10_000, size // 100, size // 10):
            core = slice(trim, size - trim)
            if points[core.stop - 1] - points[trim] < step * size / _DENSE_CELL:
                bulk = self._cell_by_cell(core, step)
                if not trim:
                    return bulk
                lower_tail = self._point_by_point(slice(trim), step)
                upper_tail = self._point_by_point(slice(core.stop, size), step)
                return merge_cells(joined(lower_tail, bulk, upper_tail))
        return merge_cells(self._point_by_point(slice(size), step))

    def _point_by_point(self, part: slice, step: float) -> Cells:
        """One cell for each of these points, not yet merged."""
        support = self.support
        position = (support.points[part] - self.anchor) / step
        return Cells(position, support.all_masses[part], support.squares_at(part))

    def _cell_by_cell(self, part: slice, step: float) -> Cells:
        """The occupied cells of these points, found by searching for each cell's edges."""
        support = self.support
        points = support.points[part]
        cell = np.arange((points[0] - self.anchor) // step, (points[-1] - self.anchor) // step + 1)
        starts = np.searchsorted(points, self.anchor + cell * step)
        starts[0] = 0
        count = np.append(starts[1:], len(points)) - starts
        occupied = np.flatnonzero(count > 0)
        cell, starts, count = cell[occupied], starts[occupied], count[occupied]
        if support.masses is None:
            mass = count * support.floor
            centre = np.add.reduceat(points, starts) / count
        else:
            mass = np.add.reduceat(support.masses[part], starts)
            centre = np.add.reduceat(points * support.masses[part], starts) / mass
        squares = support.squares
        square = mass * support.floor if squares is None else np.add.reduceat(squares[part], starts)
        return Cells(np.clip((centre - self.anchor) / step, cell, cell + 1), mass, square)


def in_steps_of(bounds: Bounds, step: float, anchor: float) -> Bounds:
    """The bounds as positions on a grid. A `Circle` stays a `Circle`."""
    low, high = (bounds[0] - anchor) / step, (bounds[1] - anchor) / step
    return Circle(low, high) if isinstance(bounds, Circle) else (low, high)


def merge_cells(cells: Cells) -> Cells:
    """Combine the entries that fall in the same cell, at their centre of mass."""
    cell = np.floor(cells.position)
    starts = np.flatnonzero(np.concatenate(([True], cell[1:] != cell[:-1])))
    mass = np.add.reduceat(cells.mass, starts)
    within = np.add.reduceat((cells.position - cell) * cells.mass, starts) / mass
    return Cells(cell[starts] + within, mass, np.add.reduceat(cells.square, starts))


def close_gaps(position: Floats, longest: int) -> tuple[Ints, Floats]:
    """The grid index and fractional part of each position, with every gap shortened to ``longest`` cells."""
    cell = np.floor(position)
    index = np.zeros(len(cell), dtype=np.intp)
    np.cumsum(np.minimum(cell[1:] - cell[:-1], longest).astype(np.intp), out=index[1:])
    return index, position - cell


def skipped_before(position: Floats, index: Ints, size: int) -> Floats:
    """How far `close_gaps` has moved each of ``size`` nodes. Adding it puts them back in their places."""
    skipped: Floats = np.floor(position) - index
    return skipped[:1] if skipped[0] == skipped[-1] else np.repeat(skipped, np.diff(index, append=size))


def spread_on_grid(index: Ints, fraction: Floats, mass: Floats, size: int) -> Floats:
    """Linear binning: node ``index`` + 1 gets this ``fraction`` of each mass, and node ``index`` the rest."""
    upper = mass * fraction
    return np.asarray(np.bincount(index, mass - upper, size) + np.bincount(index + 1, upper, size))


def mirror_images(cells: Cells, bounds: Bounds, reach: float) -> tuple[Cells, Cells]:
    """The reflections below the lower bound and above the upper one, in order, out to ``reach``.

    Around a circle, the images are the cells again in the turns before and after.
    """
    if isinstance(bounds, Circle):
        return _other_turns(cells, bounds, reach)
    low, high = bounds
    below = _images_past(low, high, cells, reach).take(_BACKWARDS)
    above = _images_past(high, low, cells.take(_BACKWARDS), reach)
    return below._replace(position=low - below.position), above._replace(position=high + above.position)


def _other_turns(cells: Cells, circle: Circle, reach: float) -> tuple[Cells, Cells]:
    """The cells' copies in earlier and in later turns, out to ``reach`` beyond the ends of the circle."""
    low, high, period = circle.low - reach, circle.high + reach, circle.period
    before = range(math.ceil((low - cells.position[-1]) / period), 0)
    after = range(1, math.floor((high - cells.position[0]) / period) + 1)

    def copies(turns: range) -> Cells:
        moved = (cells._replace(position=cells.position + turn * period) for turn in turns)
        return joined(cells.take(slice(0)), *moved).between(low, high)

    return copies(before), copies(after)


def _images_past(bound: float, other_bound: float, cells: Cells, reach: float) -> Cells:
    """The images beyond one bound, with their distances from it as positions. ``cells`` start nearest it.

    Two bounds act as facing mirrors: the images repeat, and every second copy is reversed.
    """
    if math.isinf(bound):
        return cells.take(slice(0))
    distance = np.abs(cells.position - bound)
    width = abs(other_bound - bound)
    copies = [cells._replace(position=distance)]
    for turn in range(1, int(reach / width) + 1):
        if turn % 2:
            copies.append(cells._replace(position=(turn + 1) * width - distance).take(_BACKWARDS))
        else:
            copies.append(cells._replace(position=turn * width + distance))
    images = joined(*copies)
    return images.take(images.position <= reach)


def with_images(cells: Cells, bounds: Bounds, reach: float) -> Cells:
    """The cells, between their mirror images."""
    if bounds == UNBOUNDED:
        return cells
    below, above = mirror_images(cells, bounds, reach)
    return joined(below, cells, above)
