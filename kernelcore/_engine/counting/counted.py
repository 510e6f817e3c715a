"""A support whose bulk is known only to the nearest cell, and the binner that keeps in step with it."""

import math
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..support.binning import Binner, Cells, joined, merged
from ..support.chunks import CellGrid
from ..support.support import Support

_SMOOTH = 1.5  # times the noise; cells twice as wide as the best h have about 2.5
_FEWEST_CELLS = 32


class CellsTooCoarse(Exception):
    """The answer needs finer detail than the cells hold, so it must come from the sorted values."""


@dataclass(frozen=True, eq=False, kw_only=True)
class CountedSupport(Support):
    """The centres of the ``grid``'s occupied cells, between two tails of exact values.

    Values that share a cell are no ties. ``cell_masses`` and ``cell_squares`` cover the whole grid, empty
    cells included. ``middle`` holds the exact values in a narrow stretch about the median, and the
    ``landmarks`` part the observations into runs of about equal length.

    While the values are still at hand, the support ``can_be_sorted``, and refuses to be read more finely than
    its cells. The copy that a result keeps for drawing itself does not.
    """

    grid: CellGrid
    cell_masses: Floats
    cell_squares: Floats | None
    middle: Support | None
    landmarks: Floats
    can_be_sorted: bool = True

    def __reduce__(self) -> tuple[Any, tuple[object, ...]]:
        return partial(type(self), **{part.name: getattr(self, part.name) for part in fields(self)}), ()

    @property
    def is_counted(self) -> bool:
        """True: the bulk of the values is known only to the nearest cell."""
        return True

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

    @property
    def for_drawing(self) -> "CountedSupport":
        """The copy that a result keeps."""
        return replace(self, can_be_sorted=False)

    def require_detail(self, length: float) -> None:
        """Raise `CellsTooCoarse` if the cells are longer than this."""
        if self.can_be_sorted and length < 0.999 * self.grid.width:
            raise CellsTooCoarse

    def require_exact(self, place: float) -> None:
        """Raise `CellsTooCoarse` if this point is a cell's centre, and not one of the values."""
        low, high = self.grid.around_centres
        if self.can_be_sorted and low < place < high:
            raise CellsTooCoarse

    @cached_property
    def smooth_up_to(self) -> float:
        """The widest cells whose masses, like those of all finer ones, vary little more than by chance."""
        masses, width = self.cell_masses, self.grid.width
        noise = masses.sum() * self.floor if self.cell_squares is None else self.cell_squares.sum()
        while len(masses) >= 2 * _FEWEST_CELLS:
            masses = masses[:-1:2] + masses[1::2]
            if bends_squared(masses) > _SMOOTH * noise:
                break
            width *= 2
        # Beyond the grid there are too few values to tell detail from a slope, so any crowd counts as detail.
        rows = np.r_[self.tails]
        while width > self.grid.width:
            within_reach = self.mass_below(self.points[rows] + width / 4) - self.mass_before(rows + 1)
            if 2 * np.sum(self.all_masses[rows] * within_reach) < (_SMOOTH - 1) * self.floor:
                break
            width /= 2
        return width

    def _ends_of_runs(self) -> Ints:
        return np.unique(np.searchsorted(self.points[:-1], self.landmarks))


def bends_squared(masses: Floats) -> float:
    """Σ(Δ²m)²/6. For independent values from a density that is smooth at this scale, its mean is Σw²."""
    bends = np.diff(masses, 2)
    return float(np.einsum("i,i", bends, bends)) / 6


class CountedBinner(Binner):
    """A binner whose cells each hold a whole number of the support's. Any others would beat against those."""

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
        lower, upper = (merged(self._singly(tail, step)) for tail in support.tails)
        return joined(lower, Cells(position, mass[filled], square[filled]), upper)
