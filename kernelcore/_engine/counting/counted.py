"""A support whose bulk is known only to the nearest cell, and a binner aligned with its cells."""

import math
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..support.binning import Binner, Cells, joined, merge_cells
from ..support.support import Support
from .chunks import CellGrid

# Masses are smooth if they vary at most this many times as much as noise. A judgement: cells twice as wide as
# the best h give about 2.5.
_SMOOTH = 1.5
_FEWEST_CELLS = 32  # with which to measure that (a judgement)


class CellsTooCoarse(Exception):
    """The answer needs finer detail than the cells hold, so it must come from the sorted values."""


@dataclass(frozen=True, eq=False, kw_only=True)
class CountedSupport(Support):
    """The centres of the ``grid``'s occupied cells, between two tails of exact values.

    Values that share a cell are not ties. ``cell_masses`` and ``cell_squares`` cover the whole grid, empty
    cells included. The ``quantiles`` divide the observations into runs of about equal size.

    While the original values are available, the support ``may_need_sorting``: asking for detail finer than
    its cells raises `CellsTooCoarse`. The copy that a result stores answers from the cells instead.
    """

    grid: CellGrid
    cell_masses: Floats
    cell_squares: Floats | None
    quantiles: Floats
    middle: Support | None = None
    may_need_sorting: bool = True

    def __reduce__(self) -> tuple[Any, tuple[object, ...]]:
        return partial(type(self), **{part.name: getattr(self, part.name) for part in fields(self)}), ()

    @property
    def cell_width(self) -> float:
        return self.grid.width

    @property
    def distinct(self) -> int:
        """The number of different values, which is taken to be n."""
        return self.n

    @cached_property
    def coincidence(self) -> float:
        """The mass of each observation's pair with itself."""
        return self.floor

    @property
    def tails(self) -> tuple[slice, slice]:
        """The points below the grid, and those above it."""
        first, stop = np.searchsorted(self.points, self.grid.around_centres).tolist()
        return slice(0, first), slice(stop, len(self.points))

    def for_drawing(self) -> "CountedSupport":
        return replace(self, may_need_sorting=False)

    def require_detail(self, length: float) -> None:
        if self.may_need_sorting and length < 0.999 * self.grid.width:
            raise CellsTooCoarse

    def require_exact(self, point: float) -> None:
        low, high = self.grid.around_centres
        if self.may_need_sorting and low < point < high:
            raise CellsTooCoarse

    @cached_property
    def smooth_up_to(self) -> float:
        """The largest cell width at and below which the masses vary little more than by chance."""
        masses, width = self.cell_masses, self.grid.width
        noise = masses.sum() * self.floor if self.cell_squares is None else self.cell_squares.sum()
        while len(masses) >= 2 * _FEWEST_CELLS:
            masses = masses[:-1:2] + masses[1::2]
            if second_difference_noise(masses) > _SMOOTH * noise:
                break
            width *= 2
        # The tails have too few values to tell detail from a slope, so any cluster there counts as detail.
        rows = np.r_[self.tails]
        while width > self.grid.width:
            within_reach = self.mass_below(self.points[rows] + width / 4) - self.mass_before(rows + 1)
            if 2 * np.sum(self.all_masses[rows] * within_reach) < (_SMOOTH - 1) * self.floor:
                break
            width /= 2
        return width

    def _ends_of_runs(self) -> Ints:
        return np.unique(np.searchsorted(self.points[:-1], self.quantiles))


def second_difference_noise(masses: Floats) -> float:
    """Σ(Δ²m)²/6. For independent values from a density that is smooth at this scale, its mean is Σw²."""
    second = np.diff(masses, 2)
    return float(np.einsum("i,i", second, second)) / 6


class CountedBinner(Binner):
    """A binner whose cells each hold a whole number of the support's cells, which avoids aliasing."""

    support: CountedSupport

    def __init__(self, support: CountedSupport, longest_base: float) -> None:
        grid = support.grid
        super().__init__(support, math.ldexp(grid.width, math.floor(math.log2(longest_base / grid.width))))
        self._cells_below = round((self.anchor - grid.start) / grid.width)
        self.anchor = grid.start + grid.width * (self._cells_below - 0.5)
        self.finest_level = self.level_for(grid.width)

    def cells(self, level: int) -> Cells:
        """The occupied cells of a level, in order. Where the grid meets a tail, one may come in two parts."""
        self.support.require_detail(self.step(level))
        return super().cells(level)

    def self_leak(self, level: int) -> float:
        """The mean of t(1 − t) over the centres of the support's cells within one of the level's."""
        return self.support.floor * (1 / 6 + min(self.support.grid.width / self.step(level), 1.0) ** 2 / 12)

    def _from_points(self, step: float) -> Cells:
        """The grid's cells summed in blocks, between the tails."""
        support = self.support
        block = round(step / support.grid.width)
        if not 1 <= block <= support.grid.size:
            return super()._from_points(step)
        padding = -self._cells_below % block  # so that a block starts at the anchor

        def in_blocks(of_cells: Floats) -> Floats:
            after = -(padding + len(of_cells)) % block
            return np.concatenate([np.zeros(padding), of_cells, np.zeros(after)]).reshape(-1, block)

        blocks, ones = in_blocks(support.cell_masses), np.ones(block)
        mass, moment = blocks @ ones, blocks @ ((np.arange(block) + 0.5) / block)
        squares = support.cell_squares
        square = mass * support.floor if squares is None else in_blocks(squares) @ ones
        filled = np.flatnonzero(mass > 0)
        position = filled - (self._cells_below + padding) // block + moment[filled] / mass[filled]
        lower, upper = (merge_cells(self._point_by_point(tail, step)) for tail in support.tails)
        return joined(lower, Cells(position, mass[filled], square[filled]), upper)


def binner_for(support: Support, base: float) -> Binner:
    """The binner that suits this support. Its level 0 has cells at most ``base`` wide."""
    return CountedBinner(support, base) if isinstance(support, CountedSupport) else Binner(support, base)
