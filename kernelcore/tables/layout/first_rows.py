"""What the first rows of a grid say about the table below them."""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from ..common.grid import Grid, Row
from ..common.patterns import Kind, is_annotated, is_comment, kind_of

_HEAD_ROWS = 200
_HEAD_CELLS = 40_000
MOST_COMMENTS = 10_000


class Tally(NamedTuple):
    """What a row holds in the columns of values."""

    values: int
    words: int


class Head:
    """The first rows of a grid, and which columns hold values once any title is past.

    Attributes
    ----------
    rows, comments
        The first rows, with those that are comments set apart.
    has_comments
        Whether a row that starts with "#" is a comment in this file.
    kinds
        The `Kind` of each cell of ``rows``.
    body
        The indices of some rows that are surely data: the later half of those that hold a value.
    width
        How many cells most rows of the body have.
    used
        The positions of the columns that are not empty in the body.
    value_kinds
        For the position of each column of values, the kinds of cell that count as its values.
    """

    def __init__(self, grid: Grid, first_line: int) -> None:
        widest = int(grid.batches[0].lengths.max(initial=1)) if grid.batches else 1
        most = min(_HEAD_ROWS, max(_HEAD_ROWS // 4, _HEAD_CELLS // widest))
        self.has_comments = not _hashes_are_labels(list(islice(grid.rows(first_line), most)), grid)
        self.rows: list[Row] = []
        self.comments: list[Row] = []
        for row in islice(grid.rows(first_line), MOST_COMMENTS):
            if self.has_comments and is_comment(row.cells[0]):
                self.comments.append(row)
            else:
                self.rows.append(row)
            if len(self.rows) == most:
                break
        self.kinds = [[kind_of(cell) for cell in row.cells] for row in self.rows]
        valued = [i for i, kinds in enumerate(self.kinds) if {Kind.VALUE, Kind.QUANTITY} & set(kinds)]
        body = valued or list(range(len(self.rows)))
        self.body = body[len(body) // 2 :] if len(body) > 3 else body[-2:]
        lengths = Counter(len(self.rows[i].cells) for i in self.body)
        self.width = max(lengths, key=lambda length: (lengths[length], length), default=0)
        self.used = [j for j in range(self.width) if any(self.cells_of(j))]
        self.value_kinds = {j: kinds for j in self.used if (kinds := self._value_kinds(j))}

    def cells_of(self, position: int) -> list[str]:
        """One column's cells in the body."""
        return [cell_at(self.rows[i], position) for i in self.body]

    def _value_kinds(self, position: int) -> set[Kind]:
        """The kinds of cell that are values in this column. There are none if it is mostly text."""
        kinds = Counter(self.kinds[i][position] for i in self.body if position < len(self.kinds[i]))
        is_flagged = kinds[Kind.QUANTITY] and any(map(is_annotated, self.cells_of(position)))
        if kinds[Kind.QUANTITY] > kinds[Kind.VALUE] + kinds[Kind.TEXT] or (
            is_flagged and kinds[Kind.VALUE] > kinds[Kind.TEXT]
        ):
            return {Kind.VALUE, Kind.QUANTITY}
        return {Kind.VALUE} if kinds[Kind.VALUE] >= max(1, kinds[Kind.TEXT] + kinds[Kind.QUANTITY]) else set()

    def tally(self, index: int) -> Tally:
        """How many values and how many words the row has in the columns of values."""
        values = words = 0
        for position, kind in enumerate(self.kinds[index]):
            if position not in self.value_kinds or kind is Kind.MISSING:
                continue
            if kind in self.value_kinds[position] or kind is Kind.CENSORED:
                values += 1
            else:
                words += 1
        return Tally(values, words)

    def is_data(self, index: int) -> bool:
        """Whether the row has a value, or has only marks such as "NA" where values belong and no text."""
        values, words = self.tally(index)
        if values or words:
            return values > 0
        has_marks = any(cell_at(self.rows[index], position) for position in self.value_kinds)
        return has_marks and Kind.TEXT not in self.kinds[index]

    def is_full(self, index: int) -> bool:
        """Whether the row spans the table. A header may leave the row names without a name."""
        may_be_blank = 1 if len(self.used) > 2 else 0
        return filled(self.rows[index]) >= len(self.used) - may_be_blank


def _hashes_are_labels(rows: list[Row], grid: Grid) -> bool:
    """Whether cells such as "#1" or "#ff0000" run down to the last row. Then they are no comments."""
    hashed = [row for row in rows[len(rows) // 2 :] if is_comment(row.cells[0])]
    if 4 * len(hashed) <= len(rows) or not all(re.match(r"#\w", row.cells[0]) for row in hashed):
        return False
    return is_comment(next(grid.rows_from_end()).cells[0])


def cell_at(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def filled(row: Row) -> int:
    """How many of the row's cells are not empty."""
    return sum(map(bool, row.cells))
