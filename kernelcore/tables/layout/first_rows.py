"""Classify the cells in a grid's first rows, as evidence of where the header and the data are."""

import math
import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from ..common.grid import Grid, Row
from ..common.patterns import PLAIN_NUMBER, Kind, is_annotated, is_comment, is_unlike, kind_of
from ..common.wording import STORED_NUMBER

# How much is examined, by judgement. A wide table gets fewer rows, to bound the number of cells.
_FEWEST_ROWS, _MOST_ROWS, _MOST_CELLS = 50, 200, 40_000
MOST_COMMENTS = 10_000  # lines of comments or titles above the table


class CellCounts(NamedTuple):
    """How many of a row's cells in the value columns are values, and how many are words."""

    values: int
    words: int


class FirstRows:
    """The first rows of a grid, and its value columns: those that hold numbers, dates or durations."""

    def __init__(self, grid: Grid, first_line: int) -> None:
        widest = int(grid.batches[0].lengths.max(initial=1)) if grid.batches else 1
        most = min(_MOST_ROWS, max(_FEWEST_ROWS, _MOST_CELLS // widest))
        # Whether a row that starts with "#" is a comment in this file.
        self.has_comments = not _hashes_are_labels(list(islice(grid.rows(first_line), most)), grid)
        self.rows: list[Row] = []  # without the comments
        self.comments: list[Row] = []
        for row in islice(grid.rows(first_line), MOST_COMMENTS):
            if self.has_comments and is_comment(row.cells[0]):
                self.comments.append(row)
            else:
                self.rows.append(row)
            if len(self.rows) == most:
                break
        self.kinds = [[kind_of(cell) for cell in row.cells] for row in self.rows]
        value_rows = [i for i, kinds in enumerate(self.kinds) if {Kind.VALUE, Kind.QUANTITY} & set(kinds)]
        body = value_rows or list(range(len(self.rows)))
        # The indices of rows that are surely data: the later half of those that hold a value.
        self.body = body[len(body) // 2 :] if len(body) > 3 else body[-2:]
        lengths = Counter(len(self.rows[i].cells) for i in self.body)
        self.width = max(lengths, key=lambda length: (lengths[length], length), default=0)  # the mode
        self.used_columns = [j for j in range(self.width) if any(self.body_cells(j))]  # the non-empty columns
        self.value_kinds = {j: kinds for j in self.used_columns if (kinds := self._value_kinds(j))}

    def body_cells(self, position: int) -> list[str]:
        """One column's cells in the body."""
        return [cell_at(self.rows[i], position) for i in self.body]

    def _value_kinds(self, position: int) -> set[Kind]:
        """The kinds of cell that count as values in this column. Empty if the column is mostly text."""
        kinds = Counter(self.kinds[i][position] for i in self.body if position < len(self.kinds[i]))
        values, quantities, texts = kinds[Kind.VALUE], kinds[Kind.QUANTITY], kinds[Kind.TEXT]
        is_flagged = quantities and any(map(is_annotated, self.body_cells(position)))
        if quantities > values + texts or (is_flagged and values > texts):
            return {Kind.VALUE, Kind.QUANTITY}
        return {Kind.VALUE} if values >= max(1, texts + quantities) else set()

    def count_cells(self, index: int) -> CellCounts:
        values = words = 0
        for position, kind in enumerate(self.kinds[index]):
            if position not in self.value_kinds or kind is Kind.MISSING:
                continue
            cell = self.rows[index].cells[position]
            is_limit = cell[0] in "<≤>≥" and kind_of(cell.lstrip("<≤>≥= ")) in self.value_kinds[position]
            if kind in self.value_kinds[position] or kind is Kind.CENSORED or is_limit:
                values += 1
            else:
                words += 1
        return CellCounts(values, words)

    def value_cells(self, index: int) -> list[str]:
        """The row's filled cells in the value columns."""
        cells = (cell_at(self.rows[index], position) for position in self.value_kinds)
        return [cell.removeprefix(STORED_NUMBER) for cell in cells if cell]

    def has_odd_label(self, row: Row) -> bool:
        """Whether a cell of text is unlike those in its column, as "Year" is above "S1" and "S2"."""
        labels = (position for position in self.used_columns if position not in self.value_kinds)
        return any(is_unlike(cell_at(row, position), self.body_cells(position)) for position in labels)

    def count_misfits(self, index: int) -> int:
        """How many of the row's cells are unlike the data: an odd label, or a far-off number."""
        row = self.rows[index]
        misfits = int(self.has_odd_label(row))
        for position in self.value_kinds:
            numbers = [each for each in map(plain_number, self.body_cells(position)) if not math.isnan(each)]
            low, high = min(numbers, default=math.nan), max(numbers, default=math.nan)
            cell = cell_at(row, position)
            is_near = abs(plain_number(cell) - (low + high) / 2) <= 1.5 * (high - low)
            misfits += 2 * len(numbers) > len(self.body) and kind_of(cell) is Kind.VALUE and not is_near
        return misfits

    def is_data(self, index: int) -> bool:
        """Whether the row has a value, or else has no text and a marker such as "NA" in a value column."""
        values, words = self.count_cells(index)
        if values or words:
            return values > 0
        has_missing_markers = any(cell_at(self.rows[index], position) for position in self.value_kinds)
        return has_missing_markers and Kind.TEXT not in self.kinds[index]

    def spans_table(self, index: int) -> bool:
        """Whether the row spans the table. One cell may be blank, as in a header above row names."""
        may_be_blank = 1 if len(self.used_columns) > 2 else 0
        return count_filled(self.rows[index]) >= len(self.used_columns) - may_be_blank


def _hashes_are_labels(rows: list[Row], grid: Grid) -> bool:
    """Whether cells such as "#1" or "#ff0000" start most later rows and the last, so are not comments."""
    hashed = [row for row in rows[len(rows) // 2 :] if is_comment(row.cells[0])]
    if 4 * len(hashed) <= len(rows) or not all(re.match(r"#\w", row.cells[0]) for row in hashed):
        return False
    return is_comment(next(grid.rows_from_end()).cells[0])


def cell_at(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def plain_number(cell: str) -> float:
    """The cell as a number with either decimal mark, or NaN if it is anything more elaborate."""
    text = cell.removeprefix(STORED_NUMBER).replace(",", ".")
    return float(text) if PLAIN_NUMBER.fullmatch(text) else math.nan


def count_filled(row: Row) -> int:
    """How many of the row's cells are not empty."""
    return sum(map(bool, row.cells))
