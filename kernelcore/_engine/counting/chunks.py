"""Two ways to read a large column without copying it: a subsample, and a pass in chunks."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints

LARGE = 250_000  # rows; below this, sorting takes no longer than the selectors
_SUBSAMPLE = 1 << 13  # rows (a judgement)
_CHUNK = 1 << 17  # rows, which stay in cache from one operation to the next
# Floats from 2⁵² to 2⁵³ are the whole numbers. So adding 2⁵² rounds a number, and leaves it in the low bits.
# Unlike a cast, that is defined for NaN and ±∞ too, and it takes half the time.
_ROUNDER = np.float64(2.0**52)
_ROUNDER_BITS = _ROUNDER.view(np.int64)


class CellGrid(NamedTuple):
    """``size`` cells of one ``width``, of which the first has its centre at ``start``."""

    start: float
    width: float
    size: int

    def centres(self, cells: Ints) -> Floats:
        """The centres of the cells with these numbers."""
        return self.start + self.width * cells

    @property
    def around_centres(self) -> tuple[float, float]:
        """A range that holds every centre, and no value that is beyond the grid."""
        return self.start - self.width / 4, self.start + self.width * (self.size - 0.75)

    @property
    def is_computable(self) -> bool:
        """Whether floats can tell the cells apart, and hold the reciprocal of their width."""
        reach = abs(self.start) + self.width * self.size
        return 1e-14 * reach < self.width and self.width > 1e-250 and reach < 1e250


class SortedRows(NamedTuple):
    """A few of a column's values in increasing order, with any weights."""

    values: Floats
    weights: Floats | None


def sorted_rows(values: Floats, weights: Floats | None, rows: Ints) -> SortedRows:
    """The values in these rows, sorted, with their weights."""
    if weights is None:
        return SortedRows(np.sort(values[rows]), None)
    rows = rows[np.argsort(values[rows])]
    return SortedRows(values[rows], weights[rows])


def draw_subsample(values: Floats, weights: Floats | None = None) -> SortedRows:
    """A few thousand finite values, stratified by row number so that no trend or period biases them."""
    rows = (_stratified_fractions() * len(values)).astype(np.intp)
    return sorted_rows(values, weights, rows[np.isfinite(values[rows])])


@cache
def _stratified_fractions() -> Floats:
    return (np.arange(_SUBSAMPLE) + np.random.default_rng(0).random(_SUBSAMPLE)) / _SUBSAMPLE


def in_chunks(values: Floats, grid: CellGrid) -> Iterator[tuple[slice, Ints, Ints]]:
    """For each chunk: its rows, each value's cell number, and the indices of the values beyond the grid.

    Values beyond the grid or not finite get the number ``grid.size``. The caller may alter the cell numbers,
    but must not store them, since the next chunk overwrites them.
    """
    buffer = np.empty(_CHUNK)
    for first in range(0, len(values), _CHUNK):
        rows = slice(first, first + _CHUNK)
        chunk = values[rows]
        positions = buffer[: len(chunk)]
        with np.errstate(over="ignore", invalid="ignore"):
            np.subtract(chunk, grid.start, out=positions)
            positions *= 1 / grid.width
            positions += _ROUNDER
        cells = positions.view(np.int64)
        cells -= _ROUNDER_BITS
        beyond = np.flatnonzero(unsigned(cells) >= grid.size)
        cells[beyond] = grid.size
        yield rows, cells, beyond


def unsigned(numbers: Ints) -> np.ndarray:
    """A view in which negative numbers are very large, so that one comparison checks both ends of a range."""
    return numbers.view(np.uint64)
