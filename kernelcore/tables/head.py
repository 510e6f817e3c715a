"""What the first rows of a grid say about the table below them."""

import re
from collections import Counter
from itertools import islice

from .grid import Grid, Row
from .spellings import Kind, is_comment, kind_of

_HEAD_ROWS = 200
_HEAD_CELLS = 40_000
MOST_COMMENTS = 10_000


class Head:
    """The first rows, and which columns hold values once any title is past."""

    def __init__(self, grid: Grid, first_line: int) -> None:
        widest = int(grid.batches[0].lengths.max(initial=1)) if grid.batches else 1
        most = min(_HEAD_ROWS, max(_HEAD_ROWS // 4, _HEAD_CELLS // widest))
        rows = list(islice(grid.rows(first_line), most))
        hashed = [row for row in rows[len(rows) // 2 :] if is_comment(row.cells[0])]
        # "#1", "#2" or "#ff0000" down to the last row are labels, not comments.
        labels = 4 * len(hashed) > len(rows) and all(re.match(r"#\w", row.cells[0]) for row in hashed)
        self.has_comments = not (labels and is_comment(next(grid.rows_from_end()).cells[0]))
        self.rows: list[Row] = []
        self.comments: list[Row] = []
        for row in islice(grid.rows(first_line), MOST_COMMENTS):
            (self.comments if self.has_comments and is_comment(row.cells[0]) else self.rows).append(row)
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
        return [cell_at(self.rows[i], position) for i in self.body]

    def _value_kinds(self, position: int) -> set[Kind]:
        kinds = Counter(self.kinds[i][position] for i in self.body if position < len(self.kinds[i]))
        if kinds[Kind.QUANTITY] > kinds[Kind.VALUE] + kinds[Kind.TEXT]:
            return {Kind.VALUE, Kind.QUANTITY}
        return {Kind.VALUE} if kinds[Kind.VALUE] >= max(1, kinds[Kind.TEXT] + kinds[Kind.QUANTITY]) else set()

    def tally(self, index: int) -> tuple[int, int]:
        """How many values and how many words the row has in the columns of values."""
        values = words = 0
        for position, kind in enumerate(self.kinds[index]):
            if position in self.value_kinds and kind is not Kind.MISSING:
                is_value = kind in self.value_kinds[position] or kind is Kind.CENSORED
                values, words = values + is_value, words + (not is_value)
        return values, words

    def is_data(self, index: int) -> bool:
        values, words = self.tally(index)
        if values or words:
            return values > 0
        return any(cell_at(self.rows[index], position) for position in self.value_kinds) and not any(
            kind is Kind.TEXT for kind in self.kinds[index]
        )

    def is_full(self, index: int) -> bool:
        """Whether the row spans the table. A header may leave the row names without a name."""
        return filled(self.rows[index]) >= len(self.used) - (len(self.used) > 2)


def cell_at(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def filled(row: Row) -> int:
    return sum(map(bool, row.cells))
