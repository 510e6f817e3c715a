"""Find the last rows that summarise those above, in any language: their numbers give them away."""

import math
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.arrays import Floats
from ..._base.notes import Note
from ..._base.wording import counted
from ..common.grid import Columns
from ..common.patterns import Kind, is_unlike, kind_of
from ..common.wording import quoted

# These sizes and levels are judgements.
_MOST_ROWS, _FEWEST_ABOVE = 12, 5  # rows of summaries, and rows of data above them
_MOST_COLUMNS, _ROWS_COMPARED = 10, 50
_NEIGHBOURS = 10  # values from which a column's density at a point is estimated
_UNEXPLAINED = 5.0  # a number that is no known statistic makes a summary this many times less likely
# Rows are left out if data would match the statistics so well with a chance below these.
_LEVEL_IF_BLOCK = 0.05  # below a blank line, and labelled
_LEVEL_IF_APART = 0.01  # below a blank line, or labelled unlike the data
_LEVEL_IF_LABELLED = 1e-3  # with a label of their own, in a column of names
_LEVEL_IF_BARE = 1e-6
_WARNING_LEVEL = 0.005  # below this, rows that stay get a warning
_FLOAT_ERROR = 1e-11  # relative, in a sum of a million numbers
_QUARTILES = np.linspace(0, 1, 5)
_PLACES = 10.0 ** -np.arange(11)


class Summaries(NamedTuple):
    """The last rows of a table, which seem to summarise the others."""

    start: int  # the index of the first
    rows: int
    chance: float  # that rows of data would equal the statistics as closely
    others: int  # how many of the rows are no known statistic


@np.errstate(all="ignore")
def find_summaries(series: Iterable[pd.Series]) -> list[Summaries]:
    """Each run of last rows that matches statistics of the rows above it, the best match first."""
    numeric = (each.to_numpy(float, na_value=np.nan) for each in series if each.dtype.kind in "iuf")
    measured = (each for each in numeric if _may_end_in_summaries(each))
    columns = list(islice(measured, _MOST_COLUMNS))
    length = len(columns[0]) if columns else 0
    most = min(_MOST_ROWS, length - _FEWEST_ABOVE)
    if most < 1:
        return []
    # The axes: the length of the run, the row counted from the end, the column, and the statistic.
    cells = np.column_stack([each[: -most - 1 : -1] for each in columns])
    expected = _statistics([each[:-most] for each in columns], cells)[:, None]
    half_digits = _last_digits(cells) / 2 + _FLOAT_ERROR * np.abs(cells)
    tolerances = np.repeat(half_digits[..., None], expected.shape[-1], axis=-1)
    steps = _last_digits(np.column_stack([each[:_MOST_ROWS] for each in columns])).min(axis=0)
    tolerances[..., 0] += (steps < 1) * steps * math.sqrt(length / 3)  # the rounding errors in a total
    matches = np.abs(cells[..., None] - expected) <= tolerances
    # A row is a statistic if most of its cells are.
    filled = np.isfinite(cells).sum(axis=1)
    matches &= (matches.sum(axis=2) > filled[:, None] / 2)[:, :, None]
    found = []
    for rows in range(1, most + 1):
        if (in_run := matches[rows - 1, :rows]).any():
            above = [each[:-rows][np.isfinite(each[:-rows])] for each in columns]
            found.append(
                Summaries(length - rows, rows, *_chance_of_run(above, cells[:rows], in_run, tolerances))
            )
    found = [each for each in found if not math.isnan(each.chance)]  # as after an overflow
    return sorted(found, key=lambda each: each.chance)


def _chance_of_run(
    above: list[Floats], cells: Floats, matches: np.ndarray, tolerances: Floats
) -> tuple[float, int]:
    """The chance that data would match so well, raised for each row that matches none, and their number."""
    filled = np.isfinite(cells).sum(axis=1).tolist()
    best: dict[int, float] = {}  # a summary gives each statistic once
    for row in np.flatnonzero(matches.any(axis=(1, 2))):
        statistic = int(matches[row].sum(axis=0).argmax())
        matched = np.flatnonzero(matches[row, :, statistic])
        chances = [_chance_near(above[j], cells[row, j], tolerances[row, j, statistic]) for j in matched]
        # Columns are seldom independent, so only the strongest counts in full.
        chance = math.sqrt(min(chances) * math.prod(chances)) * _UNEXPLAINED ** (filled[row] - len(matched))
        best[statistic] = min(chance, best.get(statistic, _UNEXPLAINED))
    # Data equal the extremes and quartiles too often for that to be evidence, but such rows are explained.
    quartiles = np.column_stack([np.quantile(each if len(each) else np.nan, _QUARTILES) for each in above])
    is_quartile = np.abs(quartiles[:, None] - cells) <= 0.51 * _last_digits(cells)
    explained = len(best) + sum(map(np.any, np.all(is_quartile, axis=2)))
    others = max(sum(map(bool, filled)) - int(explained), 0)
    return math.prod(best.values()) * _UNEXPLAINED**others, others


def _may_end_in_summaries(values: Floats) -> bool:
    """Whether the last rows have numbers, other than row numbers or years that go on rising."""
    last = values[-_ROWS_COMPARED:]
    steps = np.diff(last[np.isfinite(last)])
    rises = len(steps) and (steps > 0).all() and steps[-1] == steps[0]
    return not rises and bool(np.isfinite(last[-_MOST_ROWS:]).any())


def _moments(values: Floats) -> tuple[int, float, float]:
    """The count, the mean and the sum of squares about it."""
    if not np.isfinite(total := values.sum()):
        values = values[np.isfinite(values)]
        total = values.sum()
    centred = values - total / len(values)
    return len(values), total / len(values), float(np.einsum("i,i", centred, centred))


def _statistics(heads: list[Floats], cells: Floats) -> Floats:
    """Each column's statistics without its last 1, 2 … cells, the total first. ``cells`` run backwards."""
    sizes, centres, squares = np.transpose([_moments(each) for each in heads])
    # The sums of the powers 0, 1 and 2 of the distances from the centre.
    sums = np.column_stack([sizes, 0 * sizes, squares])
    powers = np.where(np.isfinite(cells)[..., None], (cells - centres)[..., None] ** np.arange(3), 0)
    count, total, squares = np.cumsum([sums, *powers[:0:-1]], axis=0)[::-1].transpose(2, 0, 1)
    mean = centres + total / count
    variance = (squares - total**2 / count) / (count - 1)
    deviation = np.sqrt(variance)
    spreads = [deviation, deviation * np.sqrt(1 - 1 / count), variance, deviation / np.sqrt(count)]
    return np.stack([mean * count, mean, count, *spreads, 100 * deviation / mean], axis=-1)


def _last_digits(values: Floats) -> Floats:
    """The place of each number's last digit: 0.01 for 29.14, and 1 for a whole number."""
    in_places = values[..., None] / _PLACES
    is_whole = np.abs(in_places - np.round(in_places)) <= 1e-13 * np.abs(in_places)
    return np.where(is_whole, _PLACES, _PLACES[-1]).max(axis=-1)


def _chance_near(values: Floats, point: float, tolerance: float) -> float:
    """The chance that one more such value would lie within the tolerance of the point."""
    distances = np.abs(values - point)
    nearest = np.sort(np.partition(distances, min(_NEIGHBOURS, len(values)) - 1)[:_NEIGHBOURS])
    if values.min() <= point <= values.max():
        expected = len(nearest) * tolerance / max(nearest[-1], tolerance)
    else:
        # One value in n is a new extreme, or each if they are sorted. Its distance is given a Cauchy's tail.
        spread = max(nearest[-1] - nearest[0], tolerance)
        is_sorted = len(np.setdiff1d(np.sign(np.diff(values[-_ROWS_COMPARED:])), 0)) < 2
        expected = 2 * tolerance * spread / (spread + nearest[0]) ** 2 * (len(values) if is_sorted else 1)
    return max(float(expected), int((distances <= tolerance).sum())) / len(values)


def judge_summaries(found: list[Summaries], columns: Columns) -> tuple[int | None, list[Note]]:
    """The index of the first row to leave out, if any, and a note on the rows that are or may be summaries.

    ``columns`` has the cells as the file gave them, or no arrays if it stores their types.
    """
    # Rows that stand apart go together, even if the first of them is no known statistic.
    levels = [(_level(each, columns), each) for each in found] if columns.arrays else []
    for level, (start, rows, chance, _) in sorted(levels, key=lambda pair: -pair[0]):
        if chance < level:
            example = quoted(" ".join(each[start].as_py() or "" for each in columns.arrays[:_MOST_COLUMNS]))
            message = (
                f"Left out {counted(rows, columns.row_noun)} at the end, from {example} on "
                f"{columns.location(start)}, with the total, mean, count or deviation of the rows above"
            )
            is_sure = level >= _LEVEL_IF_APART
            message += "." if is_sure else "; if that is chance, move them up in the file."
            return start, [Note("total-row", message, doubt=not is_sure)]
    # The longer the run, the more ways it has to match by chance.
    if not found or found[0].chance >= _WARNING_LEVEL / found[0].rows ** 2:
        return None, []
    message = (
        f"Kept the end of the table, from {columns.location(found[0].start)}, although it equals the total, "
        'mean, count or deviation of the rows above; if it is a summary, delete it or label its row "Total".'
    )
    return None, [Note("possible-total", message, doubt=True)]


def _level(run: Summaries, columns: Columns) -> float:
    """How strong the evidence must be, given how the run is set off from the rows above it."""
    compared = slice(max(0, run.start - _ROWS_COMPARED), run.start + 1)
    level = _LEVEL_IF_BARE
    for array in columns.arrays[:_MOST_COLUMNS]:
        *above, cell = (each or "" for each in array[compared].to_pylist())
        is_text = kind_of(cell) is Kind.TEXT
        if (is_text or not cell) and cell not in above:
            level = max(level, _LEVEL_IF_APART if is_text and is_unlike(cell, above) else _LEVEL_IF_LABELLED)
    gaps = [] if columns.lines is None else np.flatnonzero(np.diff(columns.lines[compared]) > 1).tolist()
    if gaps != [run.start - compared.start - 1]:
        return level
    # Below the table's only blank line, labelled rows may be any statistics, such as a skewness.
    return _LEVEL_IF_APART if level == _LEVEL_IF_BARE else _LEVEL_IF_BLOCK * _UNEXPLAINED**run.others
