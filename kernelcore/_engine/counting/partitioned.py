"""Count a column that is stored in parts, each part where it lies.

A first pass draws a subsample, whose quantiles set the edges of the cells. A second counts each part into
them, and the counts are added. A cell that holds one distinct value is exact, and a value that is common
gets a cell to itself. So rounded values and point masses lose nothing.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints, without_repeats
from ..._base.errors import DataError
from ..inputs.columns import as_column, typed_array
from ..inputs.partitions import Partitions
from ..numerics.shares import finer_in_the_tails
from ..recording.shared_cells import TOLERATED_LUMPS, lumpiness
from ..support.support import Support, sorted_support

Positions = Callable[[Any], Floats]
# These values are judgements. The tests compare the answers with those from the sorted values.
_SUBSAMPLE, _LEAST_FROM_A_PART = 1 << 20, 16  # rows
_KNOTS, _CELLS_BETWEEN_KNOTS = 2048, 64
_COMMON, _MOST_COMMON = 2, 1 << 17  # a value gets its own cell if the subsample has it so often; and how many
_MOST_SPLIT, _MOST_ADDED = (
    1 << 15,
    1 << 19,
)  # cells that a further pass divides, and that it divides them into
_NEARLY_EXACT, _AS_GOOD_AS_EXACT = 0.3, 0.001  # shares of the data in cells with several distinct values
_POINT_MASS = 0.01  # a value with this share of the data says nothing of how the others were recorded
_SLICE = 1 << 21  # rows that are sorted at a time, so that a worker needs little memory beside its part


class Survey(NamedTuple):
    """What a first pass finds. The arrays have the column's own type, and no missing entries."""

    rows: int
    subsample: np.ndarray
    extremes: np.ndarray  # the least and the greatest value of each part
    run: np.ndarray  # consecutive values, from the middle of the part that has the most


class _Tally(NamedTuple):
    """The number of values in each cell, their sum, and the least and the greatest of them."""

    counts: Ints
    sums: Floats
    least: Floats
    greatest: Floats


def survey(column: Partitions, prepared: Callable[[Any], Any], run: int) -> Survey:
    """The first pass. ``prepared`` is applied to each part, and the longest ``run`` is kept."""
    size = max(_SUBSAMPLE // column.count, _LEAST_FROM_A_PART)
    return column.reduce(_survey_part, (prepared, size, run), _add_surveys)


def _survey_part(part: Any, settings: tuple[Callable[[Any], Any], int, int]) -> Survey:
    prepared, size, run = settings
    array, missing = typed_array(prepared(part), "The sample")
    as_column(array[:0])  # refuses text, and other values that are not numbers
    is_usable = np.isfinite(array) if array.dtype.kind != "O" else np.ones(len(array), dtype=bool)
    if missing is not None:
        is_usable &= ~missing
    values = array if is_usable.all() else array[is_usable]
    if not len(values):
        return Survey(len(array), values, values, values)
    size = min(size, len(values))
    # One row from each of many equal stretches, so that no trend or period biases them.
    rows = ((np.arange(size) + np.random.default_rng(0).random(size)) * (len(values) / size)).astype(np.intp)
    start = max(len(values) - run, 0) // 2
    extremes = values[[values.argmin(), values.argmax()]]
    return Survey(len(array), values[without_repeats(rows)], extremes, values[start : start + run].copy())


def _add_surveys(surveys: list[Survey]) -> Survey:
    filled = [each for each in surveys if len(each.subsample)] or surveys[:1]
    subsample, extremes = (np.concatenate([each[index] for each in filled]) for index in (1, 2))
    longest = max((each.run for each in filled), key=len)
    return Survey(sum(each.rows for each in surveys), subsample, extremes, longest)


def count_partitions(column: Partitions, positions: Positions, subsample: Floats, ends: Floats) -> Support:
    """The support of a column. The ``subsample`` and ``ends``, with its extremes, are ``positions``."""
    edges = _first_edges(subsample, ends)
    tally = column.reduce(_tally_part, (positions, edges), _add_tallies)
    support = _support_of(tally)
    if len(to_split := _cells_to_split(tally, support)):
        low, high = tally.least[to_split], tally.greatest[to_split]
        parts = min(_MOST_ADDED // len(to_split), _CELLS_BETWEEN_KNOTS)
        edges = np.union1d(edges, _between(low, high, parts))
        support = _support_of(column.reduce(_tally_part, (positions, edges), _add_tallies))
    return support


def _first_edges(subsample: Floats, ends: Floats) -> Floats:
    """Where the cells start: evenly between quantiles, and on both sides of each common or extreme value."""
    values, counts = np.unique(subsample, return_counts=True)
    shares = finer_in_the_tails(np.linspace(0, 1, _KNOTS), strength=1.0)
    extremes = np.array([ends.min(), ends.max()])
    knots = np.union1d(values[np.rint(shares * (len(values) - 1)).astype(np.intp)], extremes)
    commonest = np.argsort(-counts, kind="stable")[:_MOST_COMMON]
    alone = np.append(values[commonest[counts[commonest] >= _COMMON]], extremes)
    even = _between(knots[:-1], knots[1:], _CELLS_BETWEEN_KNOTS)
    return np.unique(np.concatenate([even, alone, np.nextafter(alone, math.inf)]))


def _between(low: Floats, high: Floats, parts: int) -> Floats:
    fractions = np.linspace(0, 1, parts + 1)
    return np.asarray(low[:, None] + (high / 2 - low / 2)[:, None] * (2 * fractions)).ravel()


def _tally_part(part: Any, settings: tuple[Positions, Floats]) -> _Tally:
    positions, edges = settings
    tally = _tally_of(np.empty(0), edges)
    for rows in _slices(part):
        tally = _add_tallies([tally, _tally_of(np.sort(positions(rows), axis=None), edges)])
    return tally


def _slices(part: Any) -> Iterator[Any]:
    rows = part.iloc if hasattr(part, "iloc") else part.reshape(-1)
    return (rows[start : start + _SLICE] for start in range(0, part.size, _SLICE))


def _tally_of(ordered: Floats, edges: Floats) -> _Tally:
    """Cell k runs from edge k − 1 up to edge k. Sorting has put −∞ first, and +∞ and NaN last."""
    ordered = ordered[ordered.searchsorted(-math.inf, "right") : ordered.searchsorted(math.inf)]
    bounds = np.concatenate([[0], ordered.searchsorted(edges), [len(ordered)]])
    counts = np.diff(bounds)
    tally = _Tally(counts, np.zeros(len(counts)), np.full(len(counts), np.inf), np.full(len(counts), -np.inf))
    filled = np.flatnonzero(counts)
    with np.errstate(over="ignore"):
        tally.sums[filled] = np.add.reduceat(ordered, bounds[filled])
    tally.least[filled], tally.greatest[filled] = ordered[bounds[filled]], ordered[bounds[filled + 1] - 1]
    return tally


def _add_tallies(tallies: list[_Tally]) -> _Tally:
    with np.errstate(over="ignore"):
        return _Tally(*map(reduce, (np.add, np.add, np.minimum, np.maximum), zip(*tallies, strict=True)))


def _support_of(tally: _Tally) -> Support:
    """Each occupied cell's count, at the mean of its values."""
    counts, sums, least, greatest = (each[tally.counts > 0] for each in tally)
    if not len(counts):
        raise DataError("The column gave other values on a second reading; store it, and try again.")
    support = sorted_support(np.clip(sums / counts, least, greatest), None, counts.astype(float))
    return replace(support, has_shared_cells=_inexact_share(tally) > _AS_GOOD_AS_EXACT)


def _inexact_share(tally: _Tally) -> float:
    """The share of the values, other than point masses, that are in a cell with different ones."""
    is_inexact = _is_inexact(tally)
    is_point_mass = ~is_inexact & (tally.counts >= _POINT_MASS * tally.counts.sum())
    return float(tally.counts[is_inexact].sum() / max(tally.counts[~is_point_mass].sum(), 1))


def _is_inexact(tally: _Tally) -> np.ndarray:
    return np.asarray(tally.least < tally.greatest)


def _cells_to_split(tally: _Tally, support: Support) -> Ints:
    """The fullest cells that blur rounded values, or else that are lumps, if another pass is worth it."""
    cells = np.flatnonzero(_is_inexact(tally))
    if _inexact_share(tally) > _NEARLY_EXACT:
        noise = lumpiness(support)
        if noise.sum() <= TOLERATED_LUMPS * support.floor:
            return cells[:0]
        cells = cells[noise[np.searchsorted(support.points[:-1], tally.least[cells])] > 0]
    return cells[np.argsort(-tally.counts[cells], kind="stable")[:_MOST_SPLIT]]
