"""Numbers that come as a list: in one row, wrapped over lines, or printed by a program."""

import math
import re
from collections import Counter
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from ..common.cells import flags, sample
from ..common.grid import Batch, Columns, Grid, Row
from ..common.options import WHITESPACE, Options, separator_name
from ..common.patterns import PLAIN_NUMBER, Kind, is_comment, kind_of
from ..common.wording import STORED_NUMBER
from .header import Layout

_WRAPPED_CELLS = 50_000
_ROWS_COMPARED = 40
_UNLIKELY = 0.01
_ALL_BUT_IMPOSSIBLE = 1e-6


def bare_row(grid: Grid, options: Options) -> Columns | None:
    """A lone row of values, perhaps after a label or below comments, is one column."""
    if len(grid) > 100 or isinstance(options.header, int):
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
    used = np.flatnonzero(flags(pc.not_equal(cells, "")))
    cells = cells[int(used[0]) : int(used[-1]) + 1]
    if options.header == "auto" and not name and kind_of(cells[0].as_py()) is Kind.TEXT:
        name = cells[0].as_py()
        cells = cells[1:]
    kinds = Counter(map(kind_of, sample(cells).to_pylist()))
    if kinds[Kind.VALUE] < max(2, kinds[Kind.TEXT] + 1):
        return None
    options.limits.check_shape(rows=len(cells))
    note = Note("one-row", f"Read the file's one row of {len(cells):,} cells as a column.")
    return Columns([name], [cells], place="position", separator=grid.separator, notes=[*grid.notes, note])


def _lone_word(batch: Batch, index: int) -> str:
    """The row's only cell if that is text, and otherwise an empty string."""
    cells = [cell for cell in batch.row(index, most=100).cells if cell]
    return cells[0] if len(cells) == 1 and kind_of(cells[0]) is Kind.TEXT else ""


def wrapped_list(grid: Grid, layout: Layout, options: Options) -> Columns | None:
    """Unnamed numbers that run on from line to line, as in a book, are one list.

    If they stay a table, a note is added to the layout. It is a doubt unless the columns clearly differ.
    """
    if options.header != "auto" or layout.width < 2 or not _is_unnamed(grid, layout):
        return None
    most = _WRAPPED_CELLS // layout.width
    rows = _listed_rows(grid, layout, _ROWS_COMPARED)
    is_all_numbers = bool(rows) and all(map(_is_number, (cell for row in rows for cell in row.cells[:30])))
    chance = _chance_of_one_sample([row.cells[:30] for row in rows]) if is_all_numbers else 0.0
    if chance > _UNLIKELY and grid.separator and not options.separator and len(grid) <= most:
        rows = _listed_rows(grid, layout, most)
        if _is_wrapped(rows):
            return _as_one_column(rows, grid, options)
    might_be_list = chance > _ALL_BUT_IMPOSSIBLE and not options.separator
    is_said = any(note.code == "ambiguous-separator" for note in grid.notes)
    if might_be_list or (layout.header is None and layout.value_columns > 1):
        message = (
            "The file has no header, and each of its columns is a separate sample; "
            "if all the numbers are one sample, put them in one column."
        )
        layout.notes.append(Note("no-header", message, doubt=might_be_list and not is_said))
    return None


def _is_unnamed(grid: Grid, layout: Layout) -> bool:
    """Whether there is no header, or only some words that do not fit the columns and may be a title."""
    if layout.header is None:
        return True
    header = next(grid.rows(layout.header)).cells
    if is_comment(header[0]) or (len(header) > 1 and grid.separator != WHITESPACE):
        return False
    rows = [row.cells for row in _listed_rows(grid, layout, _ROWS_COMPARED)]
    if any(note.code == "row-names" for note in layout.notes):
        # Row numbers rise from the start, or else stand beside numbers that are not whole.
        if not all(re.fullmatch(r"-?[0-9]{1,18}", cell) for row in rows for cell in row):
            return False
        firsts = [int(row[0]) for row in rows]
        return firsts[:2] not in ([0, 1], [1, 2]) or firsts != sorted(firsts)
    return len(header) != max(map(len, rows), default=len(header))


def _listed_rows(grid: Grid, layout: Layout, most: int) -> list[Row]:
    """The first rows of data, without the empty cells at their ends or a title such as "Table 3"."""
    rows = []
    for line, cells in islice(grid.rows(layout.first_line), most):
        while not cells[-1]:
            cells.pop()
        if not is_comment(cells[0]):
            rows.append(Row(line, cells))
    has_title = (
        len(rows) > 2 and not all(map(_is_number, rows[0].cells)) and all(map(_is_number, rows[1].cells))
    )
    return rows[1:] if has_title and kind_of(rows[0].cells[0]) is Kind.TEXT else rows


def _is_number(cell: str) -> bool:
    """Whether the cell could be an entry in a list of numbers."""
    return bool(PLAIN_NUMBER.fullmatch(cell)) or kind_of(cell) in (Kind.VALUE, Kind.MISSING, Kind.CENSORED)


def _is_wrapped(rows: list[Row]) -> bool:
    """Whether the lines are of uneven length, or else are a small block of short numbers, as books print."""
    lengths = [len(row.cells) for row in rows]
    if len(rows) < 2 or max(lengths) < 3 or not all(_is_number(cell) for row in rows for cell in row.cells):
        return False
    if len(set(lengths)) > 1:
        return True
    is_short = all(len(cell) <= 7 for row in rows for cell in row.cells)
    return lengths[0] >= 5 and len(rows) <= _ROWS_COMPARED and is_short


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
        notes.append(Note("title", f"Skipped the text above the list, such as {grid.show(first)}."))
    lines = np.repeat([row.line for row in rows], [len(row.cells) for row in rows])
    return Columns([""], [pa.array(cells)], lines, grid.place, separator=grid.separator, notes=notes)


def _chance_of_one_sample(rows: list[list[str]]) -> float:
    """A bound on the chance that one sample's values would fall into columns as different as these."""
    width = max(map(len, rows))
    full = [
        [cell.removeprefix(STORED_NUMBER).replace(",", ".") for cell in row]
        for row in rows
        if len(row) == width
    ]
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
    # Some column lies wholly above another. Any ordered pair does so in one of this many arrangements.
    return width * (width - 1) / math.comb(2 * len(values), len(values))
