"""Count how often each value occurs, in a large column that has far fewer distinct values than rows."""

import numpy as np

from ..._base.arrays import Floats
from ..inputs.given import OrderedRows
from .chunks import CellGrid, in_chunks

# These values are judgements. They affect only the speed, never the answer.
_MOST_CELLS = 1 << 18
_ROWS_PER_CELL = 8  # with fewer, there are so many distinct values that sorting costs little more
_FEW_VALUES = 16  # values are few if the subsample has each this many times on average
_FLOAT_ERROR = 1e-9  # of the range: a smaller gap is no rounding step


def count_repeats(values: Floats, subsample: Floats) -> OrderedRows | None:
    """The finite values and their counts, as from ``np.unique``, or None if sorting would be as quick.

    The sorted ``subsample`` sets a grid, and each cell counts one value, its "owner". The few other values,
    in a cell or beyond the grid, are "strays" and are sorted. So a bad grid only costs time.
    """
    grid = _lattice_grid(subsample, min(_MOST_CELLS, len(values) // _ROWS_PER_CELL))
    if grid is None:
        return None
    owners = np.full(grid.size + 1, np.nan)
    counts = np.zeros(grid.size + 1, dtype=np.intp)
    strays = []
    for rows, cells, beyond in in_chunks(subsample, grid):  # this gives most cells their owner
        owners[np.delete(cells, beyond)] = np.delete(subsample[rows], beyond)
    for rows, cells, _ in in_chunks(values, grid):
        chunk = values[rows]
        unmatched = np.flatnonzero(owners.take(cells) != chunk)
        new_owners = unmatched[np.isnan(owners[cells[unmatched]])]
        owners[cells[new_owners]] = chunk[new_owners]
        owners[grid.size] = np.nan  # the cell for values beyond the grid has no owner
        unmatched = unmatched[owners[cells[unmatched]] != chunk[unmatched]]
        strays.append(chunk[unmatched[np.isfinite(chunk[unmatched])]])
        cells[unmatched] = grid.size
        np.add.at(counts, cells, 1)
    owned = np.flatnonzero(counts[: grid.size])
    stray_values, stray_counts = np.unique(np.concatenate(strays), return_counts=True)
    slots = np.searchsorted(owners[owned], stray_values)
    all_counts = np.insert(counts[owned], slots, stray_counts).astype(float)
    return OrderedRows(np.insert(owners[owned], slots, stray_values), counts=all_counts)


def _lattice_grid(subsample: Floats, most_cells: int) -> CellGrid | None:
    """A cell for each rounding step, if the values are rounded or few and ``most_cells`` cover nearly all."""
    tail = len(subsample) // 250
    core = subsample[tail : len(subsample) - tail]
    low, high = float(core[0]), float(core[-1])
    if not 0 < high - low < 1e250:
        return None
    gaps = np.diff(core)
    gaps = np.sort(gaps[gaps > _FLOAT_ERROR * (high - low)])
    # A few values may be off the lattice, so the step is the gaps' 1st percentile, confirmed by the 4th.
    step, next_least = float(gaps[len(gaps) // 100]), float(gaps[len(gaps) // 25])
    has_step = next_least < 1.01 * step
    are_few = len(gaps) < len(core) / _FEW_VALUES
    if not (has_step or are_few) or (high - low) / step >= most_cells:
        return None
    grid = CellGrid(low, step, round((high - low) / step) + 1)
    return grid if grid.is_computable else None
