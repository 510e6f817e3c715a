"""The two ways to look at a large column: at a few scattered rows, and at all of it in chunks."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints

LARGE = 250_000  # rows; below this, sorting takes no longer than the selectors
_SUBSAMPLE = 1 << 13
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


def subsample_rows(values: Floats) -> Ints:
    """A few thousand rows with finite values.

    One is drawn from each stretch of the column, so that neither a trend nor a period in the rows misleads.
    """
    rows = (_places_in_a_column() * len(values)).astype(np.intp)
    return rows[np.isfinite(values[rows])]


@cache
def _places_in_a_column() -> Floats:
    return (np.arange(_SUBSAMPLE) + np.random.default_rng(0).random(_SUBSAMPLE)) / _SUBSAMPLE


def in_chunks(values: Floats, grid: CellGrid) -> Iterator[tuple[slice, Ints, Ints]]:
    """For each chunk: its rows, each value's cell, and where in the chunk those beyond the grid are.

    These, and any that are not finite, have the cell number ``grid.size``. The caller may alter the cells'
    numbers, but not keep them, since the next chunk's are written over them.
    """
    buffer = np.empty(_CHUNK)
    for first in range(0, len(values), _CHUNK):
        rows = slice(first, first + _CHUNK)
        chunk = values[rows]
        places = buffer[: len(chunk)]
        with np.errstate(over="ignore", invalid="ignore"):
            np.subtract(chunk, grid.start, out=places)
            places *= 1 / grid.width
            places += _ROUNDER
        cells = places.view(np.int64)
        cells -= _ROUNDER_BITS
        beyond = np.flatnonzero(unsigned(cells) >= grid.size)
        cells[beyond] = grid.size
        yield rows, cells, beyond


def unsigned(numbers: Ints) -> np.ndarray:
    """A view in which negative numbers are very large, so that one comparison checks both ends of a range."""
    return numbers.view(np.uint64)
