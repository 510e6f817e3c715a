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
from ..common.cells import flags
from ..common.grid import Batch, Columns, Grid, Row
from ..common.options import WHITESPACE, Options
from ..common.patterns import NOT_A_COMMENT, Kind, kind_of
from .header import Layout, find_layout
from .lists import bare_row, wrapped_list

_TOTAL = r"(?:grand |sub-? ?)?total[se]?|totaal|summe|gesamt(?:summe)?|insgesamt|итого|合计|合計"
_STATISTIC = (
    r"sum|mean|average|avg|median|st(?:d|andard)?\.? ?(?:dev(?:iation)?|err(?:or)?)\.?|variance|count"
    r"|minimum|maximum|mittelwert|standardabweichung|moyenne|promedio"
)
# These may also be a state (SD), a name (Max) or a group (All). They count as a summary only beside a
# sure one, or below a gap.
_PERHAPS_STATISTIC = re.compile(
    r"(?:s\.?d|s\.?e\.?m?|std|var|cv|min|max|n|range|all|overall)[.:]?", re.IGNORECASE
)
_FOOTER_ROWS = 12  # how many rows at the end may be totals and remarks


class _Reason(NamedTuple):
    """A reason to remark on rows: its note's code and message, and whether it puts the result in doubt."""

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
_PERHAPS_SUMMARY = _Reason(
    "possible-total",
    "Kept {example} at the end of the table; if it sums up the other rows, delete it.",
    doubt=True,
)
_MISFIT = _Reason(
    "ragged-rows",
    "Left out {rows} whose cells do not fit the {width} columns, such as {example}; "
    "check the separator option.",
    doubt=True,
)
_SHORT = _Reason(
    "short-rows",
    "Found {rows} with fewer than {width} cells, such as {example}; the last were taken as missing.",
    doubt=True,
)


class _Remarks:
    """Counts rows by reason, and remembers the first of each."""

    def __init__(self) -> None:
        self.counts: Counter[_Reason] = Counter()
        self.examples: dict[_Reason, Row] = {}

    def add_row(self, reason: _Reason, row: Row) -> None:
        self.counts[reason] += 1
        self.examples.setdefault(reason, row)

    def add(self, reason: _Reason, batch: Batch, mask: np.ndarray) -> None:
        if mask.any():
            self.counts[reason] += int(mask.sum())
            self.examples.setdefault(reason, batch.row(int(mask.argmax()), most=20))

    def notes(self, grid: Grid, width: int) -> list[Note]:
        notes = []
        for reason, count in self.counts.items():
            example = grid.show(self.examples[reason])
            rows = counted(count, grid.place)
            message = reason.message.format(rows=rows, example=example, width=width)
            notes.append(Note(reason.code, message, reason.doubt))
        return notes


def cut_columns(grid: Grid, options: Options) -> Columns:
    """The table in the grid. The grid is emptied on the way, to free its memory."""
    if not len(grid):
        raise DataError("The file is empty.")
    if (row := bare_row(grid, options)) is not None:
        return row
    for batch in grid.batches:  # before any row becomes a Python list
        options.limits.check_shape(columns=int(batch.lengths.max(initial=0)) - 1)
    layout = find_layout(grid, options)
    if (wrapped := wrapped_list(grid, layout, options)) is not None:
        return wrapped
    remarks = _Remarks()
    end = _end_of_data(grid, layout, remarks)
    inside = (batch.where((batch.lines >= layout.first_line) & (batch.lines < end)) for batch in grid.batches)
    grid.batches = [batch for batch in inside if len(batch)]
    empty = _count_empty_rows(grid)
    kept = []
    while grid.batches:
        kept.append(_data_rows(grid.batches.pop(0), grid, layout, remarks))
        options.progress()
    rows = sum(map(len, kept))
    if not rows:
        raise DataError("The file has no rows of data, only a header, a title or comments.")
    options.limits.check_shape(rows, layout.width - 1)
    notes = grid.notes + layout.notes + remarks.notes(grid, layout.width)
    if empty > 0:
        notes.append(Note("empty-rows", f"Skipped {counted(empty, 'empty ' + grid.place)} inside the table."))
    lines = np.concatenate([batch.lines for batch in kept])
    pieces: list[list[pa.Array]] = [[] for _ in range(layout.width)]
    while kept:
        batch = kept.pop(0)
        for position, column in enumerate(pieces):
            column.append(batch.column(position))
        options.progress()
    names = layout.names + [""] * (layout.width - len(layout.names))
    arrays = [pa.chunked_array(column) for column in pieces]
    return Columns(names, arrays, lines, grid.place, layout.header, grid.separator, notes)


def span_of_data(grid: Grid, options: Options) -> int:
    """How many lines the table takes, from its first row of data to its last."""
    layout = find_layout(grid, options)
    return _end_of_data(grid, layout, _Remarks()) - layout.first_line


def _count_empty_rows(grid: Grid) -> int:
    """The lines between the first row and the last that belong to no row."""
    if not grid.batches:
        return 0
    span = int(grid.batches[-1].lines[-1]) - int(grid.batches[0].lines[0]) + 1
    return span - len(grid) - grid.continued_lines


def _end_of_data(grid: Grid, layout: Layout, remarks: _Remarks) -> int:
    """The first line of the totals and remarks below the table, found by walking up from the last row."""
    tail = [row for row in islice(grid.rows_from_end(), _FOOTER_ROWS + 1) if row.line >= layout.first_line]
    end = tail[0].line + 1 if tail else 0
    passed: list[tuple[_Reason, Row]] = []
    has_sure_summary = False
    for row, above in pairwise(tail):
        reason = _closing_reason(row, tail[len(passed) + 1 :], layout.width)
        if reason is None:
            break
        passed.append((reason, row))
        has_sure_summary = has_sure_summary or reason is _SUMMARY
        # Text counts as a footer only below a total or a gap: elsewhere it is a row with no value.
        apart = row.line > above.line + 1 and Kind.VALUE in map(kind_of, above.cells)
        if apart or (reason is not _FOOTER and has_sure_summary):
            end = row.line
    doubtful = [row for reason, row in passed if reason is _PERHAPS_SUMMARY]
    if doubtful and doubtful[0].line < end:
        remarks.add_row(_PERHAPS_SUMMARY, doubtful[0])
    for reason, row in reversed(passed):
        if row.line >= end:
            remarks.add_row(_FOOTER if reason is _FOOTER else _SUMMARY, row)
    return end


def _closing_reason(row: Row, rows_above: list[Row], width: int) -> _Reason | None:
    """Whether a row near the end looks like a summary, a possible one or a footer. None means data."""
    cells = [cell for cell in row.cells if cell]
    kinds = set(map(kind_of, cells))
    label = _label(cells, rows_above)
    if re.fullmatch(rf"(?:{_TOTAL})\b.*|(?:{_STATISTIC}):?|sum of .*", label, re.IGNORECASE | re.DOTALL):
        return _SUMMARY
    if _PERHAPS_STATISTIC.fullmatch(label) and Kind.VALUE in kinds:
        return _PERHAPS_SUMMARY
    if Kind.TEXT in kinds and Kind.VALUE not in kinds and (len(cells) == 1 or len(cells) < width):
        return _FOOTER
    return None


def _label(cells: list[str], above: list[Row]) -> str:
    """The row's first words, unless they are a category that recurs."""
    label = next((cell for cell in cells if kind_of(cell) is Kind.TEXT), "")
    return "" if any(label in row.cells for row in above) else label


def _data_rows(batch: Batch, grid: Grid, layout: Layout, remarks: _Remarks) -> Batch:
    """The batch without its comments and the rows that do not fit the columns."""
    first_cells = batch.column(0)
    if layout.comments and pc.starts_with(first_cells, "#").true_count:
        batch = _without_comments(batch, grid, layout, remarks)
        first_cells = batch.column(0)
    if layout.width > 1:
        remarks.add(_SUBTOTAL, batch, _labelled_as_total(batch, first_cells, layout.width))
    return _without_misfits(batch, grid, layout, remarks)


def _without_comments(batch: Batch, grid: Grid, layout: Layout, remarks: _Remarks) -> Batch:
    first_cells = batch.column(0)
    is_error = flags(pc.match_substring_regex(first_cells, f"^{NOT_A_COMMENT}"))
    comment = flags(pc.starts_with(first_cells, "#")) & ~is_error
    if layout.width > 1 and grid.separator != WHITESPACE:
        like_data = batch.filled_from(layout.width - 1)
    else:  # any sentence may have the right number of cells, so a digit must follow the "#"
        like_data = flags(pc.match_substring_regex(first_cells, r"^#\d"))
    like_data = like_data & (batch.lengths == layout.width)
    remarks.add(_COMMENT, batch, comment & ~like_data)
    remarks.add(_COMMENTED_DATA, batch, comment & like_data)
    return batch.where(~comment)


def _labelled_as_total(batch: Batch, first_cells: pa.Array, width: int) -> np.ndarray:
    """Which rows say "Total". A total has no ID, so its label may be in the second or third cell."""
    label = first_cells
    for position in range(1, min(3, width - 1)):
        blank = pc.equal(label, "")
        if blank.true_count:
            label = pc.if_else(blank, batch.column(position), label)
    return flags(pc.match_substring_regex(label, rf"^(?i:(?:{_TOTAL})(?:[ :].*)?|.* total)$"))


def _without_misfits(batch: Batch, grid: Grid, layout: Layout, remarks: _Remarks) -> Batch:
    # A surplus cell means that those before it may have moved. Empty ones at the end do no harm.
    misfit = batch.lengths > layout.width
    if misfit.any():
        named = max((j + 1 for j, name in enumerate(layout.names) if name), default=layout.width)
        misfit &= batch.filled_from(named if len(layout.names) == layout.width else layout.width)
    # A separator at the end of the header adds a column that the rows need not have.
    last_is_unnamed = layout.names[-1:] == [""]
    short = batch.lengths < (layout.width - 1 if last_is_unnamed else layout.width)
    if grid.separator == WHITESPACE:  # nothing shows which cell is the absent one
        misfit |= short
    else:
        remarks.add(_SHORT, batch, short)
    remarks.add(_MISFIT, batch, misfit)
    return batch.where(~misfit)
