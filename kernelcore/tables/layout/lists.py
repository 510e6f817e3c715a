"""Recognise numbers that are one list and not a table: a single row, or a list wrapped over lines."""

import math
import re
from collections import Counter
from itertools import islice

import numpy as np
import pyarrow as pa

from ..._base.notes import Note
from ..common.cells import not_empty, random_sample
from ..common.grid import Batch, Columns, Grid, Row
from ..common.options import WHITESPACE, Options, separator_name
from ..common.patterns import PLAIN_NUMBER, Kind, is_comment, kind_of
from ..common.wording import STORED_NUMBER
from .header import Layout

# The sizes and levels below are judgements.
_MOST_WRAPPED_CELLS = 50_000
_ROWS_COMPARED, _COLUMNS_COMPARED = 40, 30  # in the test of whether the columns are one sample
_TABLE_LEVEL = 0.01  # at or below this p-value, the columns are read as a table
_NO_WARNING_LEVEL = 1e-6  # at or below this one, without a warning that they may be a list
_BOOK_FEWEST_COLUMNS, _BOOK_MOST_ROWS, _BOOK_LONGEST_CELL = 5, 40, 7  # a block of numbers as books print it
_SINGLE_ROW_MOST_LINES, _COLUMNS_SEARCHED = 100, 100  # for a single row among comments, and for its name


def read_single_row(grid: Grid, options: Options) -> Columns | None:
    """The file's only row of values as one column, or None. A label or comments may precede it."""
    if len(grid) > _SINGLE_ROW_MOST_LINES or isinstance(options.header, int):
        return None
    rows = [
        (batch, index)
        for batch in grid.batches
        for index in range(len(batch))
        if not is_comment(batch.row(index, most=1).cells[0])
    ]
    if not rows:
        return None
    batch, index = rows.pop()
    name = ""
    if rows:  # the only other row allowed is a name on the line above
        if len(rows) > 1 or options.header != "auto" or batch.lengths[index] <= 2:
            return None
        name = _lone_word(*rows[0])
        if not name:
            return None
    cells = batch.cells.slice(int(batch.starts[index]), int(batch.lengths[index]))
    used = np.flatnonzero(not_empty(cells))
    cells = cells[int(used[0]) : int(used[-1]) + 1]
    if options.header == "auto" and not name and kind_of(cells[0].as_py()) is Kind.TEXT:
        name = cells[0].as_py()
        cells = cells[1:]
    kinds = Counter(map(kind_of, random_sample(cells).to_pylist()))
    if kinds[Kind.VALUE] < max(2, kinds[Kind.TEXT] + 1):
        return None
    options.limits.check_shape(rows=len(cells))
    note = Note("one-row", f"Read the file's one row of {len(cells):,} cells as a column.")
    return Columns([name], [cells], row_noun="position", separator=grid.separator, notes=[*grid.notes, note])


def _lone_word(batch: Batch, index: int) -> str:
    """The row's only cell if that is text, and otherwise an empty string."""
    cells = [cell for cell in batch.row(index, most=_COLUMNS_SEARCHED).cells if cell]
    return cells[0] if len(cells) == 1 and kind_of(cells[0]) is Kind.TEXT else ""


def read_wrapped_list(grid: Grid, layout: Layout, options: Options) -> Columns | None:
    """Numbers with no header that run on from line to line, as one column. None if they are a table.

    A table with no header gets a note in the layout, which is a warning unless its columns clearly differ.
    """
    if options.header != "auto" or layout.width < 2 or not _lacks_header(grid, layout):
        return None
    most = _MOST_WRAPPED_CELLS // layout.width
    rows = _list_rows(grid, layout, _ROWS_COMPARED)
    block = [row.cells[:_COLUMNS_COMPARED] for row in rows]
    is_all_numbers = bool(block) and all(_is_entry(cell) for row in block for cell in row)
    p_value = _one_sample_p_value(block) if is_all_numbers else 0.0
    if p_value > _TABLE_LEVEL and grid.separator and not options.separator and len(grid) <= most:
        rows = _list_rows(grid, layout, most)
        if _is_wrapped(rows):
            return _as_one_column(rows, grid, options)
    might_be_list = p_value > _NO_WARNING_LEVEL and not options.separator
    already_warned = any(note.code == "ambiguous-separator" for note in grid.notes)
    if might_be_list or (layout.header is None and layout.value_columns > 1):
        message = (
            "The file has no header, and each of its columns is a separate sample; "
            "if all the numbers are one sample, put them in one column."
        )
        layout.notes.append(Note("no-header", message, doubt=might_be_list and not already_warned))
    return None


def _lacks_header(grid: Grid, layout: Layout) -> bool:
    """Whether there is no header, or only some words that do not fit the columns and may be a title."""
    if layout.header is None:
        return True
    header = next(grid.rows(layout.header)).cells
    if is_comment(header[0]) or (len(header) > 1 and grid.separator != WHITESPACE):
        return False
    rows = [row.cells for row in _list_rows(grid, layout, _ROWS_COMPARED)]
    if any(note.code == "row-names" for note in layout.notes):
        # The first column holds row numbers if it rises from 0 or 1, or if some cell is not a whole number.
        if not all(re.fullmatch(r"-?[0-9]{1,18}", cell) for row in rows for cell in row):
            return False
        firsts = [int(row[0]) for row in rows]
        return firsts[:2] not in ([0, 1], [1, 2]) or firsts != sorted(firsts)
    return len(header) != max(map(len, rows), default=len(header))


def _list_rows(grid: Grid, layout: Layout, most: int) -> list[Row]:
    """The first rows of data, without the empty cells at their ends or a title such as "Table 3"."""
    rows = []
    for line, cells in islice(grid.rows(layout.first_line), most):
        while not cells[-1]:
            cells.pop()
        if not is_comment(cells[0]):
            rows.append(Row(line, cells))
    is_numeric = [all(map(_is_entry, row.cells)) for row in rows[:2]]
    has_title = len(rows) > 2 and is_numeric == [False, True]
    return rows[1:] if has_title and kind_of(rows[0].cells[0]) is Kind.TEXT else rows


def _is_entry(cell: str) -> bool:
    """Whether the cell could be an entry in a list of numbers."""
    return bool(PLAIN_NUMBER.fullmatch(cell)) or kind_of(cell) in (Kind.VALUE, Kind.MISSING, Kind.CENSORED)


def _is_wrapped(rows: list[Row]) -> bool:
    """Whether the lines are of uneven length, or else are a small block of short numbers, as books print."""
    lengths = [len(row.cells) for row in rows]
    if len(rows) < 2 or max(lengths) < 3 or not all(_is_entry(cell) for row in rows for cell in row.cells):
        return False
    if len(set(lengths)) > 1:
        return True
    is_short = all(len(cell) <= _BOOK_LONGEST_CELL for row in rows for cell in row.cells)
    return lengths[0] >= _BOOK_FEWEST_COLUMNS and len(rows) <= _BOOK_MOST_ROWS and is_short


def _as_one_column(rows: list[Row], grid: Grid, options: Options) -> Columns:
    cells = [cell for row in rows for cell in row.cells]
    options.limits.check_shape(rows=len(cells))
    message = (
        f"The numbers have no column names, so all {len(cells):,} were read as one list; "
        f'if they are a table, set the separator option to "{separator_name(grid.separator or "")}".'
    )
    notes = [*grid.notes, Note("wrapped-list", message, doubt=True)]
    first = next(grid.rows())
    if first.line < rows[0].line:
        notes.append(Note("title", f"Skipped the text above the list, such as {grid.quote_row(first)}."))
    lines = np.repeat([row.line for row in rows], [len(row.cells) for row in rows])
    return Columns([""], [pa.array(cells)], lines, grid.row_noun, separator=grid.separator, notes=notes)


def _one_sample_p_value(rows: list[list[str]]) -> float:
    """A p-value for the hypothesis that all the columns come from one sample."""
    width = max(map(len, rows))
    full = [row for row in rows if len(row) == width]
    full = [[cell.removeprefix(STORED_NUMBER).replace(",", ".") for cell in row] for row in full]
    numbers = [row for row in full if all(map(PLAIN_NUMBER.fullmatch, row))]
    if len(numbers) < 2:
        # Dates or times beside plain numbers are different quantities.
        is_time = {bool(re.search(r"\d[-/:]\d|\.\d+\.", cell)) for cell in full[0]}
        return 0.0 if len(is_time) > 1 else 1.0
    values = np.array(numbers, float)
    down_the_columns = values.T.ravel()
    is_sorted = any((np.sort(down_the_columns)[::order] == down_the_columns).all() for order in (1, -1))
    if is_sorted or values.min(axis=0).max() <= values.max(axis=0).min():
        return 1.0
    # Some column lies wholly above another. For two columns of n values, that has probability 1/C(2n, n).
    # Bonferroni's bound multiplies it by the number of ordered pairs.
    return width * (width - 1) / math.comb(2 * len(values), len(values))
