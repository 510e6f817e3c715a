"""Cut a grid into columns, leaving out the rows that are not data."""

import re
from collections import Counter
from itertools import islice, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._base.errors import DataError
from .._base.notes import Note
from .cells import flags
from .grid import Batch, Columns, Grid, Row
from .header import Layout, find_layout
from .lists import bare_row, wrapped_list
from .options import WHITESPACE, Options
from .spellings import NOT_A_COMMENT, Kind, kind_of
from .wording import counted

_TOTAL = r"(?:grand |sub-? ?)?total[se]?|totaal|summe|gesamt(?:summe)?|insgesamt|итого|合计|合計"
_STATISTIC = (
    r"sum|mean|average|avg|median|st(?:d|andard)?\.? ?(?:dev(?:iation)?|err(?:or)?)\.?|variance|count"
    r"|minimum|maximum|mittelwert|standardabweichung|moyenne|promedio"
)
# Also states, names and groups: summaries only beside another summary.
_PERHAPS_STATISTIC = re.compile(
    r"(?:s\.?d|s\.?e\.?m?|std|var|cv|min|max|n|range|all|overall)[.:]?", re.IGNORECASE
)
_FOOTER_ROWS = 12

# For each reason to remark on a row: the code, the message, and whether it puts the result in doubt.
_REMARKS = {
    "comment": ("comments", "Skipped {rows} starting with #, such as {example}.", False),
    "commented-data": (
        "comments",
        "Skipped {rows} starting with # but shaped like data, such as {example}.",
        True,
    ),
    "summary": ("total-row", "Left out {rows} of totals or summaries at the end, such as {example}.", False),
    "footer": ("footer", "Skipped {rows} of text below the table, such as {example}.", False),
    "subtotal": (
        "subtotal",
        "Kept {rows} labelled as a total inside the table, such as {example}; delete any that sum up others.",
        True,
    ),
    "perhaps-summary": (
        "possible-total",
        "Kept {example} at the end of the table; if it sums up the other rows, delete it.",
        True,
    ),
    "misfit": (
        "ragged-rows",
        "Left out {rows} whose cells do not fit the {width} columns, such as {example}; "
        "check the separator option.",
        True,
    ),
    "short": (
        "short-rows",
        "Found {rows} with fewer than {width} cells, such as {example}; the last were taken as missing.",
        True,
    ),
}


class _Remarks:
    """Counts rows by reason, and remembers the first of each."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.examples: dict[str, Row] = {}

    def add_row(self, reason: str, row: Row) -> None:
        self.counts[reason] += 1
        self.examples.setdefault(reason, row)

    def add(self, reason: str, batch: Batch, mask: np.ndarray) -> None:
        if mask.any():
            self.counts[reason] += int(mask.sum())
            self.examples.setdefault(reason, batch.row(int(mask.argmax()), most=20))

    def notes(self, grid: Grid, width: int) -> list[Note]:
        notes = []
        for reason, count in self.counts.items():
            code, message, doubt = _REMARKS[reason]
            example = grid.show(self.examples[reason])
            rows = counted(count, grid.place)
            notes.append(Note(code, message.format(rows=rows, example=example, width=width), doubt))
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
    if not grid.batches:
        return 0
    span = int(grid.batches[-1].lines[-1]) - int(grid.batches[0].lines[0]) + 1
    return span - len(grid) - grid.continued_lines


def _end_of_data(grid: Grid, layout: Layout, remarks: _Remarks) -> int:
    """The first line of the totals and remarks below the table."""
    tail = [row for row in islice(grid.rows_from_end(), _FOOTER_ROWS + 1) if row.line >= layout.first_line]
    end = tail[0].line + 1 if tail else 0
    pending: list[tuple[str, Row]] = []
    perhaps: list[Row] = []
    for row, above in pairwise(tail):
        cells = [cell for cell in row.cells if cell]
        kinds = set(map(kind_of, cells))
        label = _label(cells, tail[len(pending) + 1 :])
        if re.fullmatch(rf"(?:{_TOTAL})\b.*|(?:{_STATISTIC}):?|sum of .*", label, re.IGNORECASE | re.DOTALL):
            pending.append(("summary", row))
        elif _PERHAPS_STATISTIC.fullmatch(label) and Kind.VALUE in kinds:
            pending.append(("summary", row))
            perhaps.append(row)
        elif (
            Kind.TEXT in kinds and Kind.VALUE not in kinds and (len(cells) == 1 or len(cells) < layout.width)
        ):
            pending.append(("footer", row))
        else:
            break
        # Text counts as a footer only below a total or a gap: elsewhere it is a row with no value.
        apart = row.line > above.line + 1 and Kind.VALUE in map(kind_of, above.cells)
        summaries = sum(reason == "summary" for reason, _ in pending)
        if apart or (pending[-1][0] == "summary" and summaries > len(perhaps)):
            end = row.line
    if perhaps and perhaps[0].line < end:
        remarks.add_row("perhaps-summary", perhaps[0])
    for reason, row in reversed(pending):
        if row.line >= end:
            remarks.add_row(reason, row)
    return end


def _label(cells: list[str], above: list[Row]) -> str:
    """The row's first words, unless they are a category that recurs."""
    label = next((cell for cell in cells if kind_of(cell) is Kind.TEXT), "")
    return "" if any(label in row.cells for row in above) else label


def _data_rows(batch: Batch, grid: Grid, layout: Layout, remarks: _Remarks) -> Batch:
    first = batch.column(0)
    if layout.comments and (comment := flags(pc.starts_with(first, "#"))).any():
        comment = comment & ~flags(pc.match_substring_regex(first, f"^{NOT_A_COMMENT}"))
        shaped = (batch.lengths == layout.width) & flags(pc.match_substring_regex(first, r"^#\d"))
        if layout.width > 1 and grid.separator != WHITESPACE:
            shaped = (batch.lengths == layout.width) & batch.filled_from(layout.width - 1)
        remarks.add("comment", batch, comment & ~shaped)
        remarks.add("commented-data", batch, comment & shaped)
        batch = batch.where(~comment)
        first = batch.column(0)
    if layout.width > 1:
        label = first
        for position in range(1, min(3, layout.width - 1)):  # a total has no ID, so its label may come later
            if (blank := pc.equal(label, "")).true_count:
                label = pc.if_else(blank, batch.column(position), label)
        total = pc.match_substring_regex(label, rf"^(?i:(?:{_TOTAL})(?:[ :].*)?|.* total)$")
        remarks.add("subtotal", batch, flags(total))
    # A surplus cell means that those before it may have moved. Empty ones at the end do no harm.
    misfit = batch.lengths > layout.width
    if misfit.any():
        named = max((j + 1 for j, name in enumerate(layout.names) if name), default=layout.width)
        misfit &= batch.filled_from(named if len(layout.names) == layout.width else layout.width)
    short = batch.lengths < layout.width - (layout.names[-1:] == [""])
    if grid.separator == WHITESPACE:  # nothing shows which cell is the absent one
        misfit |= short
    else:
        remarks.add("short", batch, short)
    remarks.add("misfit", batch, misfit)
    return batch.where(~misfit)
