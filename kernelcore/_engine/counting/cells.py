"""Count a large sample with few ties into fine cells, and keep its tails exactly."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..recording.rounding import lattice_step
from ..support.support import OVERSMOOTHED, Support, merge_ties, require_spread
from .chunks import CellGrid, SortedRows, in_chunks, sorted_rows, unsigned
from .counted import CountedSupport, second_difference_noise

_CELLS_PER_OVERSMOOTHED_H = 420  # a search starts at a hundredth of that h and needs 4 cells there; plus 5%
# The other values are judgements. The tests compare the answers from cells with those from sorting.
_FEWEST_IN_SUBSAMPLE = 400  # effective values, for its spread to be known to a few percent
_FEWEST_EFFECTIVE = 10_000  # effective values in all; with fewer, a heavy one's exact position matters
_FEWEST_CELLS, _MOST_CELLS = 16, 1 << 16
_ROWS_PER_CELL = 64  # a very large sample can afford more cells
_TAILS = (0.001, 0.02)  # the share on each side that is left beyond the grid: the first that fits
_MIDDLE = 1 / 64  # the share about the median that is kept exactly too, to show a cycle finer than the cells
_TIED_PAIRS = 0.002  # per observation; more raise the noise floor enough to move a cut-off
_SPIKE_Z = 6.5  # standard errors by which one cell must exceed its neighbours; 4·10⁻¹¹ per cell by chance
_ROUGHNESS_Z = 4.0  # standard errors by which the counts must be rougher than chance; 3·10⁻⁵ per sample


class _Tally(NamedTuple):
    """Σw and Σw² in each cell, the rows beyond the grid, and the rows in the middle.

    Without weights ``sums`` holds the counts, and there are no ``squares``.
    """

    sums: Floats
    squares: Floats | None
    beyond: Ints
    middle: Ints


def count_cells(
    values: Floats, weights: Floats | None, subsample: SortedRows, keep_middle: bool
) -> CountedSupport | None:
    """The sample in cells, or None if ties or detail finer than the cells mean that it must be sorted.

    Values that are not finite are left out. Any ``weights`` must be within a factor of 10¹⁰⁰ of each other.
    Only the search for a cycle needs ``keep_middle``.
    """
    drawn, drawn_weights = subsample
    if weights is not None and drawn_weights is not None and not 1e-40 < weights[0] < 1e40:
        weights, drawn_weights = weights / weights[0], drawn_weights / weights[0]  # so that w² fits a float
    grid = _choose_grid(drawn, drawn_weights, len(values))
    if grid is None:
        return None
    middle = _middle_cells(drawn, drawn_weights, grid) if keep_middle else None
    tally = _tally(values, weights, grid, middle)
    support = _support_in_cells(values, weights, grid, tally, quantiles=drawn[:: len(drawn) // 256])
    if support.floor * _FEWEST_EFFECTIVE > 1 or _is_rough(support) or _has_ties(support):
        return None
    require_spread(support.points, support.n, len(values))
    return support


def _choose_grid(subsample: Floats, weights: Floats | None, rows: int) -> CellGrid | None:
    """The finest grid that a search for h needs. A long range gets a coarser one, still enough for "auto"."""
    if len(subsample) < _FEWEST_IN_SUBSAMPLE or not subsample[-1] / 2 - subsample[0] / 2 < 1e250:
        return None
    most_cells = max(_MOST_CELLS, rows // _ROWS_PER_CELL)
    cores = [slice(cut, -cut) for cut in (math.ceil(share * len(subsample)) for share in _TAILS)]
    core = _support_of(subsample[cores[0]], None if weights is None else weights[cores[0]])
    if 1 / core.floor < _FEWEST_IN_SUBSAMPLE:
        return None
    effective_n = rows / core.n / core.floor
    finest = OVERSMOOTHED * effective_n**-0.2 * core.unit / _CELLS_PER_OVERSMOOTHED_H
    for width in (finest, 2 * finest, 4 * finest):
        for low, high in (subsample[part][[0, -1]].tolist() for part in cores):
            if _FEWEST_CELLS * width < high - low < most_cells * width:
                # It stops short of both ends, so that the sample's extremes are kept exactly.
                grid = CellGrid(low + width, width, int((high - low) / width) - 1)
                return grid if grid.is_computable else None
    return None


def _middle_cells(subsample: Floats, weights: Floats | None, grid: CellGrid) -> range:
    """The cells that hold the share `_MIDDLE` of the data about the median."""
    cumulative = np.arange(len(subsample)) if weights is None else np.cumsum(weights)
    ends = subsample[np.searchsorted(cumulative, cumulative[-1] * (0.5 + np.array([-_MIDDLE, _MIDDLE]) / 2))]
    first, last = np.clip((ends - grid.start) / grid.width, 0, grid.size - 1).astype(int).tolist()
    return range(first, last + 1)


def _tally(values: Floats, weights: Floats | None, grid: CellGrid, middle: range | None) -> _Tally:
    """Count the values into the cells, in one pass over the column."""
    # With w as the real part of a sum and w² as the imaginary, each row visits its cell only once.
    sums = np.zeros(grid.size + 1, dtype=np.intp if weights is None else complex)
    beyond_rows, middle_rows = [], [np.empty(0, dtype=np.intp)]
    for rows, cells, beyond in in_chunks(values, grid):
        np.add.at(sums, cells, 1 if weights is None else _with_squares(weights[rows]))
        beyond_rows.append(rows.start + beyond[np.isfinite(values[rows][beyond])])
        if middle is not None:
            cells -= middle.start
            middle_rows.append(rows.start + np.flatnonzero(unsigned(cells) < len(middle)))
    return _Tally(
        sums[:-1].real.astype(float),
        None if weights is None else sums[:-1].imag.copy(),
        np.concatenate(beyond_rows),
        np.concatenate(middle_rows),
    )


def _with_squares(weights: Floats) -> np.ndarray:
    """w + iw²."""
    both = np.empty(len(weights), dtype=complex)
    both.real = weights
    np.square(weights, out=both.imag)
    return both


def _support_in_cells(
    values: Floats, weights: Floats | None, grid: CellGrid, tally: _Tally, quantiles: Floats
) -> CountedSupport:
    """The occupied cells between the two sorted tails, with masses that sum to 1."""
    tails, tail_weights = sorted_rows(values, weights, tally.beyond)
    if tail_weights is None:
        tail_weights = np.ones(len(tails))
    below = int(np.searchsorted(tails, grid.start))
    filled = np.flatnonzero(tally.sums > 0)

    def between_tails(of_tails: Floats, of_cells: Floats) -> Floats:
        return np.concatenate([of_tails[:below], of_cells, of_tails[below:]])

    total = float(tally.sums.sum() + tail_weights.sum())
    cell_masses = tally.sums / total
    if tally.squares is None:
        n, floor, cell_squares, squares = round(total), 1 / total, None, None
    else:
        cell_squares = tally.squares / total / total
        squares = between_tails((tail_weights / total) ** 2, cell_squares[filled])
        n, floor = len(values), float(squares.sum())
    middle = sorted_rows(values, weights, tally.middle)
    return CountedSupport(
        between_tails(tails, grid.centres(filled)),
        between_tails(tail_weights / total, cell_masses[filled]),
        squares,
        floor,
        n,
        grid=grid,
        cell_masses=cell_masses,
        cell_squares=cell_squares,
        middle=merge_ties(_support_of(*middle)) if len(tally.middle) > 1 else None,
        quantiles=quantiles,
    )


def _is_rough(support: CountedSupport) -> bool:
    """Whether the cells' masses vary more than chance allows, as they do over ties or a spike."""
    masses = support.cell_masses
    variances = masses * support.floor if support.cell_squares is None else support.cell_squares
    excess = second_difference_noise(masses) - variances.sum()
    # Second differences of noise have the autocovariances 1, −4, 6, −4, 1, whose squares sum to 70.
    standard_error = math.sqrt(2 * 70 / 6**2 * np.einsum("i,i", variances, variances))
    # One crowded cell adds little to that sum, so the highest peak is tested separately.
    rises = masses[1:-1] - (masses[:-2] + masses[2:]) / 2
    top = int(np.argmax(rises))
    rise_error = math.sqrt(variances[top + 1] + (variances[top] + variances[top + 2]) / 4)
    return bool(excess > _ROUGHNESS_Z * standard_error or rises[top] > _SPIKE_Z * rise_error)


def _has_ties(support: CountedSupport) -> bool:
    """Whether the values that are kept exactly repeat, as at a cap or in duplicated rows."""
    tails = np.concatenate([support.points[tail] for tail in support.tails])
    counts = np.diff(np.flatnonzero(np.concatenate([[True], tails[1:] != tails[:-1], [True]])))
    if np.sum(counts * (counts - 1)) > _TIED_PAIRS * support.n:
        return True
    middle = support.middle
    if middle is None or 2 * (middle.n - middle.distinct) <= _TIED_PAIRS * middle.n:
        return False
    return lattice_step(middle.points) is None  # rounding far finer than a cell changes nothing


def _support_of(ordered: Floats, weights: Floats | None) -> Support:
    """The support of a few sorted values."""
    if weights is None:
        return Support(ordered, None, None, 1 / len(ordered), len(ordered))
    masses = weights / weights.sum()
    return Support(ordered, masses, masses**2, float(np.sum(masses**2)), len(ordered))
