"""The containers that pass between the stages: a `Grid` of text cells, and named `Columns`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.notes import Note
from .cells import not_empty
from .wording import quoted

QUOTED_CELLS = 20  # of a row that is quoted in a message, which has room for no more


class Row(NamedTuple):
    """The cells of one row, and its line in the file, counted from 1."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Batch:
    """Consecutive rows of any length: one flat array of cells, and each row's start, length and line."""

    cells: pa.Array
    starts: np.ndarray
    lengths: np.ndarray
    lines: np.ndarray

    @classmethod
    def from_cells(cls, cells: pa.Array, lengths: np.ndarray, lines: np.ndarray) -> "Batch":
        """Rows of these lengths, cut from the cells. Each cell is trimmed, and empty rows are dropped."""
        lengths = lengths.astype(np.int32)
        starts = np.cumsum(lengths, dtype=np.int32) - lengths
        batch = cls(pc.utf8_trim_whitespace(cells), starts, lengths, lines.astype(np.uint32))
        return batch.where(batch.has_cells_from(0))

    @classmethod
    def from_rows(cls, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> "Batch":
        cells = pa.array(chain.from_iterable(rows), pa.string())
        return cls.from_cells(cells, np.array([len(row) for row in rows]), np.array(lines))

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, keep: np.ndarray) -> "Batch":
        """The rows where ``keep`` is true. The cells are shared, not copied."""
        if keep.all():
            return self
        return Batch(self.cells, self.starts[keep], self.lengths[keep], self.lines[keep])

    def has_cells_from(self, position: int) -> np.ndarray:
        """Which rows have a non-empty cell at or after this position."""
        # A cumulative count of the non-empty cells, compared at this position and at the row's end.
        filled = np.zeros(len(self.cells) + 1, np.int32)
        np.cumsum(not_empty(self.cells), out=filled[1:])
        return filled[self.starts + self.lengths] > filled[self.starts + np.minimum(position, self.lengths)]

    def column(self, position: int) -> pa.Array:
        """The cell at this position in each row; null where the row is shorter."""
        return self.cells.take(pa.array(self.starts + position, mask=self.lengths <= position))

    def row(self, index: int, most: int | None = None) -> Row:
        """One row as Python strings, or only its first ``most`` cells."""
        length = int(self.lengths[index] if most is None else min(self.lengths[index], most))
        return Row(int(self.lines[index]), self.cells.slice(int(self.starts[index]), length).to_pylist())


@dataclass
class Grid:
    """The non-empty rows of a text file or a sheet, before the header is known."""

    batches: list[Batch]
    row_noun: str = "line"  # what messages call a row
    separator: str | None = None
    notes: list[Note] = field(default_factory=list)
    continuation_lines: int = 0  # lines that continue a quoted cell from the line before

    def __len__(self) -> int:
        return sum(map(len, self.batches))

    def max_width(self) -> int:
        return max((int(batch.lengths.max(initial=0)) for batch in self.batches), default=0)

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        """The rows from this line on."""
        for batch in self.batches:
            for index in range(int(np.searchsorted(batch.lines, first_line)), len(batch)):
                yield batch.row(index)

    def quote_row(self, row: Row) -> str:
        """The row's text and its line, for a message."""
        text = (self.separator or " ").join(cell for cell in row.cells[:QUOTED_CELLS] if cell)
        return f"{quoted(text)} on {self.row_noun} {row.line}"

    def rows_from_end(self) -> Iterator[Row]:
        for batch in reversed(self.batches):
            for index in reversed(range(len(batch))):
                yield batch.row(index)


@dataclass
class Columns:
    """Named columns, of text or already typed."""

    names: list[str]
    arrays: list[pa.Array | pa.ChunkedArray]
    lines: np.ndarray | None = None  # each row's line in the file; None means 1, 2, 3…
    row_noun: str = "row"
    header: int | None = None  # the line of the header row
    separator: str | None = None
    notes: list[Note] = field(default_factory=list)
    column_notes: dict[int, list[Note]] = field(default_factory=dict)  # by the column's position
    encoding: str | None = None  # of a binary file's text
    weights: str | None = None  # the column by which the file says that its rows are weighted
    sheet: str | None = None  # which of the ``sheets`` this is, if JSON can be read in several ways
    sheets: tuple[str, ...] = ()

    def location(self, index: int) -> str:
        """Where a row is in the file, such as "line 5" or "record 2", for a message."""
        return f"{self.row_noun} {index + 1 if self.lines is None else int(self.lines[index])}"


class Sheet(NamedTuple):
    """One table in a file that may hold several: a workbook's sheet, or an object in an R file."""

    name: str | None  # None if the format holds only one table
    names: tuple[str, ...]  # of all the file's sheets
    read: Callable[[], Grid | Columns]
    error_if_no_sample: str = ""  # the cause to report if no column can be the default
