"""Count how often each value occurs, in a large column that has far fewer distinct values than rows."""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from .chunks import CellGrid, in_chunks, subsample_rows

_MOST_CELLS = 1 << 18
_ROWS_TO_A_CELL = 8  # with fewer, there are so many distinct values that sorting costs little more
_FEW_TIES = 0.01  # of the subsample
_FLOAT_ERROR = 1e-9  # of the range: values this close are one value, as to the choice of cells


class Repeats(NamedTuple):
    """The distinct finite ``values`` in order, and the ``counts`` of them."""

    values: Floats
    counts: Floats


def often_repeats(subsample: Floats) -> bool:
    """Whether this sorted subsample has more than a few ties."""
    return bool(np.count_nonzero(subsample[1:] == subsample[:-1]) > _FEW_TIES * len(subsample))


def count_repeats(values: Floats) -> Repeats | None:
    """Exactly what ``np.unique`` gives for the finite values, or None if sorting would be as quick.

    Each cell belongs to one value that fell into it. Any other that falls there, or beyond the grid, is a
    stray, and those few are sorted. So a badly placed grid costs time, but never changes the answer.
    """
    subsample = np.sort(values[subsample_rows(values)])
    grid = _grid_of_steps(subsample, min(_MOST_CELLS, len(values) // _ROWS_TO_A_CELL))
    if grid is None:
        return None
    owners = np.full(grid.size + 1, np.nan)
    counts = np.zeros(grid.size + 1, dtype=np.intp)
    strays = []
    for rows, cells, beyond in in_chunks(subsample, grid):  # so that few values are newcomers later
        owners[np.delete(cells, beyond)] = np.delete(subsample[rows], beyond)
    for rows, cells, _ in in_chunks(values, grid):
        chunk = values[rows]
        misfits = np.flatnonzero(owners.take(cells) != chunk)
        newcomers = misfits[np.isnan(owners[cells[misfits]])]
        owners[cells[newcomers]] = chunk[newcomers]
        owners[grid.size] = np.nan  # what lies beyond the grid has no owner
        misfits = misfits[owners[cells[misfits]] != chunk[misfits]]
        strays.append(chunk[misfits[np.isfinite(chunk[misfits])]])
        cells[misfits] = grid.size
        np.add.at(counts, cells, 1)
    owned = np.flatnonzero(counts[: grid.size])
    stray_values, stray_counts = np.unique(np.concatenate(strays), return_counts=True)
    places = np.searchsorted(owners[owned], stray_values)
    return Repeats(
        np.insert(owners[owned], places, stray_values),
        np.insert(counts[owned], places, stray_counts).astype(float),
    )


def _grid_of_steps(subsample: Floats, most_cells: int) -> CellGrid | None:
    """Cells one step apart, if the values have a step or are few, and ``most_cells`` hold nearly all."""
    if not often_repeats(subsample):
        return None
    tail = len(subsample) // 250
    core = subsample[tail : len(subsample) - tail]
    low, high = float(core[0]), float(core[-1])
    if not 0 < high - low < 1e250:
        return None
    gaps = np.diff(core)
    gaps = np.sort(gaps[gaps > _FLOAT_ERROR * (high - low)])
    # Not the very least gap, since a few values may be off the steps.
    step, next_least = float(gaps[len(gaps) // 100]), float(gaps[len(gaps) // 25])
    has_step = next_least < 1.01 * step
    are_few = len(gaps) < len(core) / 16
    if not (has_step or are_few) or (high - low) / step >= most_cells:
        return None
    grid = CellGrid(low, step, round((high - low) / step) + 1)
    return grid if grid.is_computable else None
