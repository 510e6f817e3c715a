"""Cut a grid into columns, leaving out the rows that are not data."""

import re
from collections import Counter
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import counted
from ..common.cells import to_mask
from ..common.grid import QUOTED_CELLS, Batch, Columns, Grid, Row
from ..common.options import WHITESPACE, Options
from ..common.patterns import SHEET_ERROR, Kind, kind_of
from .header import Layout, find_layout
from .lists import read_single_row, read_wrapped_list

_TOTAL = r"(?:grand |sub-? ?)?total[se]?|totaal|summe|gesamt(?:summe)?|insgesamt|итого|合计|合計"
_STATISTIC = (
    r"sum|mean|average|avg|median|st(?:d|andard)?\.? ?(?:dev(?:iation)?|err(?:or)?)\.?|variance|count"
    r"|minimum|maximum|mittelwert|standardabweichung|moyenne|promedio"
)
# These may also be a state (SD), a name (Max) or a group (All). They count as a summary only beside an
# unambiguous one, or below a blank line.
_POSSIBLE_STATISTIC = re.compile(
    r"(?:s\.?d|s\.?e\.?m?|std|var|cv|min|max|n|range|all|overall)[.:]?", re.IGNORECASE
)
_FOOTER_ROWS = 12  # how many rows at the end may be totals and remarks; a judgement


class _Reason(NamedTuple):
    """The template of a note on rows that were skipped or are suspect."""

    code: str
    message: str
    doubt: bool = False


_COMMENT = _Reason("comments", "Skipped {rows} starting with #, such as {example}.")
_COMMENTED_DATA = _Reason(
    "comments", "Skipped {rows} starting with # but shaped like data, such as {example}.", doubt=True
)
_SUMMARY = _Reason("total-row", "Left out {rows} of totals or summaries at the end, such as {example}.")
_FOOTER = _Reason("footer", "Skipped {rows} of text below the table, such as {example}.")
_SUBTOTAL = _Reason(
    "subtotal",
    "Kept {rows} labelled as a total inside the table, such as {example}; delete any that sum up others.",
    doubt=True,
)
_POSSIBLE_SUMMARY = _Reason(
    "possible-total",
    "Kept {example} at the end of the table; if it sums up the other rows, delete it.",
    doubt=True,
)
_RAGGED = _Reason(
    "ragged-rows",
    "Left out {rows} whose cells do not fit the {width} columns, such as {example}; "
    "check the separator option.",
    doubt=True,
)
_SHORT = _Reason(
    "short-rows",
    "Found {rows} with fewer than {width} cells, such as {example}; their last cells count as missing.",
    doubt=True,
)


class _RowLog:
    """Counts the rows for each `_Reason`, and keeps the first as an example."""

    def __init__(self) -> None:
        self.counts: Counter[_Reason] = Counter()
        self.examples: dict[_Reason, Row] = {}

    def add_row(self, reason: _Reason, row: Row) -> None:
        self.counts[reason] += 1
        self.examples.setdefault(reason, row)

    def add(self, reason: _Reason, batch: Batch, mask: np.ndarray) -> None:
        if mask.any():
            self.counts[reason] += int(mask.sum())
            self.examples.setdefault(reason, batch.row(int(mask.argmax()), most=QUOTED_CELLS))

    def notes(self, grid: Grid, width: int) -> list[Note]:
        notes = []
        for reason, count in self.counts.items():
            example = grid.quote_row(self.examples[reason])
            rows = counted(count, grid.row_noun)
            message = reason.message.format(rows=rows, example=example, width=width)
            notes.append(Note(reason.code, message, reason.doubt))
        return notes


def cut_columns(grid: Grid, options: Options) -> Columns:
    """The columns of the table in the grid. The grid is emptied on the way, to free its memory."""
    if not len(grid):
        raise DataError("The file is empty.")
    if (row := read_single_row(grid, options)) is not None:
        return row
    options.limits.check_shape(columns=grid.max_width() - 1)  # before any row becomes a Python list
    layout = find_layout(grid, options)
    if (wrapped := read_wrapped_list(grid, layout, options)) is not None:
        return wrapped
    log = _RowLog()
    end = _end_of_data(grid, layout, log)
    inside = (batch.where((batch.lines >= layout.first_line) & (batch.lines < end)) for batch in grid.batches)
    grid.batches = [batch for batch in inside if len(batch)]
    empty = _count_empty_rows(grid)
    batches = []
    while grid.batches:
        batches.append(_data_rows(grid.batches.pop(0), grid, layout, log))
        options.progress()
    rows = sum(map(len, batches))
    if not rows:
        raise DataError("The file has no rows of data, only a header, a title or comments.")
    options.limits.check_shape(rows, layout.width - 1)
    notes = grid.notes + layout.notes + log.notes(grid, layout.width)
    if empty > 0:
        skipped = counted(empty, f"empty {grid.row_noun}")
        notes.append(Note("empty-rows", f"Skipped {skipped} inside the table."))
    lines = np.concatenate([batch.lines for batch in batches])
    pieces: list[list[pa.Array]] = [[] for _ in range(layout.width)]
    while batches:
        batch = batches.pop(0)
        for position, column in enumerate(pieces):
            column.append(batch.column(position))
        options.progress()
    names = layout.names + [""] * (layout.width - len(layout.names))
    arrays = [pa.chunked_array(column) for column in pieces]
    return Columns(names, arrays, lines, grid.row_noun, layout.header, grid.separator, notes)


def count_data_lines(grid: Grid, options: Options) -> int:
    """How many lines the table takes, from its first row of data to its last."""
    layout = find_layout(grid, options)
    return _end_of_data(grid, layout, _RowLog()) - layout.first_line


def _count_empty_rows(grid: Grid) -> int:
    """The number of blank lines between the first row and the last."""
    if not grid.batches:
        return 0
    span = int(grid.batches[-1].lines[-1]) - int(grid.batches[0].lines[0]) + 1
    return span - len(grid) - grid.continuation_lines


def _end_of_data(grid: Grid, layout: Layout, log: _RowLog) -> int:
    """The first line of the totals and remarks below the table, found by walking up from the last row."""
    tail = [row for row in islice(grid.rows_from_end(), _FOOTER_ROWS + 1) if row.line >= layout.first_line]
    end = tail[0].line + 1 if tail else 0
    candidates: list[tuple[_Reason, Row]] = []
    has_summary = False
    for row, above in pairwise(tail):
        reason = _classify_end_row(row, tail[len(candidates) + 1 :], layout.width)
        if reason is None:
            break
        candidates.append((reason, row))
        has_summary = has_summary or reason is _SUMMARY
        # Text counts as a footer only below a total or a blank line: elsewhere it is a row with no value.
        after_blank_line = row.line > above.line + 1 and Kind.VALUE in map(kind_of, above.cells)
        if after_blank_line or (reason is not _FOOTER and has_summary):
            end = row.line
    possible_summaries = [row for reason, row in candidates if reason is _POSSIBLE_SUMMARY]
    if possible_summaries and possible_summaries[0].line < end:
        log.add_row(_POSSIBLE_SUMMARY, possible_summaries[0])
    for reason, row in reversed(candidates):
        if row.line >= end:
            log.add_row(_FOOTER if reason is _FOOTER else _SUMMARY, row)
    return end


def _classify_end_row(row: Row, rows_above: list[Row], width: int) -> _Reason | None:
    """Classify a row near the end as a summary, a possible summary or a footer. None means data."""
    cells = [cell for cell in row.cells if cell]
    kinds = set(map(kind_of, cells))
    label = _label(cells, rows_above)
    if re.fullmatch(rf"(?:{_TOTAL})\b.*|(?:{_STATISTIC}):?|sum of .*", label, re.IGNORECASE | re.DOTALL):
        return _SUMMARY
    if _POSSIBLE_STATISTIC.fullmatch(label) and Kind.VALUE in kinds:
        return _POSSIBLE_SUMMARY
    if Kind.TEXT in kinds and Kind.VALUE not in kinds and (len(cells) == 1 or len(cells) < width):
        return _FOOTER
    return None


def _label(cells: list[str], above: list[Row]) -> str:
    """The row's first text cell, or "" if the rows above have it too, which makes it a category."""
    label = next((cell for cell in cells if kind_of(cell) is Kind.TEXT), "")
    return "" if any(label in row.cells for row in above) else label


def _data_rows(batch: Batch, grid: Grid, layout: Layout, log: _RowLog) -> Batch:
    """The batch without its comments and the rows that do not fit the columns."""
    first_cells = batch.column(0)
    if layout.skips_comments and pc.starts_with(first_cells, "#").true_count:
        batch = _without_comments(batch, grid, layout, log)
        first_cells = batch.column(0)
    if layout.width > 1:
        log.add(_SUBTOTAL, batch, _labelled_as_total(batch, first_cells, layout.width))
    return _without_ragged_rows(batch, grid, layout, log)


def _without_comments(batch: Batch, grid: Grid, layout: Layout, log: _RowLog) -> Batch:
    first_cells = batch.column(0)
    is_error = to_mask(pc.match_substring_regex(first_cells, f"^{SHEET_ERROR}"))
    comment = to_mask(pc.starts_with(first_cells, "#")) & ~is_error
    if layout.width > 1 and grid.separator != WHITESPACE:
        like_data = batch.has_cells_from(layout.width - 1)
    else:  # any sentence may have the right number of cells, so a digit must follow the "#"
        like_data = to_mask(pc.match_substring_regex(first_cells, r"^#\d"))
    like_data = like_data & (batch.lengths == layout.width)
    log.add(_COMMENT, batch, comment & ~like_data)
    log.add(_COMMENTED_DATA, batch, comment & like_data)
    return batch.where(~comment)


def _labelled_as_total(batch: Batch, first_cells: pa.Array, width: int) -> np.ndarray:
    """Which rows say "Total". A total has no ID, so its label may be in the second or third cell."""
    label = first_cells
    for position in range(1, min(3, width - 1)):
        blank = pc.equal(label, "")
        if blank.true_count:
            label = pc.if_else(blank, batch.column(position), label)
    return to_mask(pc.match_substring_regex(label, rf"^(?i:(?:{_TOTAL})(?:[ :].*)?|.* total)$"))


def _without_ragged_rows(batch: Batch, grid: Grid, layout: Layout, log: _RowLog) -> Batch:
    # A surplus cell means that the others may be in the wrong columns, unless it is empty and at the end.
    ragged = batch.lengths > layout.width
    if ragged.any():
        named_width = max((j + 1 for j, name in enumerate(layout.names) if name), default=layout.width)
        ragged &= batch.has_cells_from(named_width if len(layout.names) == layout.width else layout.width)
    # A separator at the end of the header adds a column that the rows need not have.
    last_is_unnamed = layout.names[-1:] == [""]
    short = batch.lengths < (layout.width - 1 if last_is_unnamed else layout.width)
    if grid.separator == WHITESPACE:  # it is not known which cell is absent
        ragged |= short
    else:
        log.add(_SHORT, batch, short)
    log.add(_RAGGED, batch, ragged)
    return batch.where(~ragged)
