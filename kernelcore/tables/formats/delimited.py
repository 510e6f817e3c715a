"""Split text into rows of cells, a block at a time, keeping each row's line number."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from typing import TextIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ..._base.errors import DataError
from ..._base.notes import Note
from ..common.cells import fullmatches, null_unless
from ..common.grid import Batch, Grid
from ..common.options import ONE_COLUMN, WHITESPACE, Options
from ..common.patterns import is_comment
from ..common.wording import STORED_NUMBER
from ..limits import SPARE_LINES, format_bytes
from ..source.content import Content
from ..source.encoding import open_text
from .printed import read_printed_vector, read_spaced_classes
from .separator import find_separator, join_plus_minus, split_line

BLOCK = 1 << 20  # characters split at a time
_HEAD, _TAIL = 1 << 20, 1 << 16  # characters examined at each end of the file before it is split
# These limits are judgements.
_MOST_CLASS_LINES = 200  # in a pasted class table
_MOST_ARROW_COLUMNS = 500  # a wider block with quotes goes to the csv module
_LONGEST_LINE = 100_000_000  # characters
# Excel's way of naming the separator on the first line: sep=;
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
# Markdown's code fences, and the ruled lines in tables from Markdown or a database client.
_DECORATION = re.compile(
    r"^(?:```\w*|-{4,}|[-=:|+ ]*(?:--[-=:| ]*[|+ ][-=:| ]*--|===)[-=:|+ ]*)$", re.MULTILINE
)
# A class such as [10, 20) at the start of a line, whose comma separates no cells.
_INTERVAL = re.compile(
    r"^(?:\[[-\w.+]+, ?[-\w.+]+[)\]]|\([-\w.+]+, ?[-\w.+]+\])(?=[,;\t ] *\d)", re.MULTILINE
)


def read_delimited(
    content: Content, encoding: str, options: Options, count_rows: Callable[[Grid], int]
) -> Grid:
    """The text as a grid of cells. ``count_rows`` says how many of a grid's lines are rows of data."""
    line_count, tail = _count_lines(content, encoding, options)
    with open_text(content, encoding) as text:
        head = _without_invisible(text.read(_HEAD))
    if content.size < _HEAD and options.separator is None and (vector := read_printed_vector(head)):
        return vector
    separator_line = _SEPARATOR_LINE.match(head)
    grid = Grid([], separator=options.separator)
    if grid.separator is None and separator_line and separator_line[1].isascii() and separator_line[1] != '"':
        grid.separator = separator_line[1]
    if grid.separator is None:
        skipped = options.header - 1 if isinstance(options.header, int) else 0
        lines = _without_decoration(head).split("\n")
        grid.separator, grid.notes = find_separator(lines[skipped:] or lines, options.decimal)
    is_short = line_count <= _MOST_CLASS_LINES and len(head) < _HEAD and not options.separator
    if grid.separator == WHITESPACE and is_short and (classes := read_spaced_classes(head)):
        return classes
    cells = 0
    with open_text(content, encoding) as text:
        splitter = _Splitter(text, grid.separator, options)
        if separator_line:
            text.readline()
            splitter.line += 1
        for batch in splitter.batches():
            grid.batches.append(batch)
            cells += len(batch.cells)
            options.limits.check_cells(cells)
            if len(batch) > 2:  # extrapolate to the whole file, to refuse it early
                width = _median_width(batch)
                options.limits.check_shape(columns=width)
                options.limits.check_cells(min(line_count * width, content.size))
            if len(grid.batches) == 1 and line_count > options.limits.rows:
                ends = _both_ends(grid, splitter.line, tail, line_count, options)
                options.limits.check_shape(rows=count_rows(ends) if ends else 0)
            options.progress(0.05 + 0.45 * splitter.line / (line_count + 1))
    grid.notes += splitter.notes
    grid.continuation_lines = splitter.continuation_lines
    return grid


def _median_width(batch: Batch) -> int:
    """The median number of cells in a row, not counting an empty one after a trailing separator."""
    width = int(np.median(batch.lengths))
    return width if batch.has_cells_from(width - 1).any() else width - 1


def _both_ends(start: Grid, next_line: int, tail: str, line_count: int, options: Options) -> Grid | None:
    """The file's first and last rows, enough to count its rows before reading them. None if they overlap."""
    splitter = _Splitter(io.StringIO(tail), start.separator or ONE_COLUMN, options)
    splitter.line = line_count - tail.count("\n")
    if not len(start) or splitter.line < next_line:
        return None
    ends = Grid([*start.batches, *splitter.batches()], separator=start.separator)
    options.limits.check_shape(columns=ends.max_width() - 1)
    return ends


def _count_lines(content: Content, encoding: str, options: Options) -> tuple[int, str]:
    """The number of lines, and the text of the last ones. Refuses far too many lines before storing any."""
    count = 0
    line_length = 0  # characters in the latest run of blocks with no line break
    tail = ""
    with open_text(content, encoding) as text:
        while block := text.read(BLOCK):
            breaks = block.count("\n")
            count += breaks
            tail = (tail + block[-_TAIL:])[-_TAIL:]
            line_length = 0 if breaks else line_length + len(block)
            options.limits.check_shape(rows=count - SPARE_LINES)
            if line_length > _LONGEST_LINE:
                raise DataError(f"A line is longer than the limit of {format_bytes(_LONGEST_LINE)}.")
            options.progress()
    return count + 1, tail.partition("\n")[2]  # the tail's first line may be incomplete


def _without_invisible(block: str) -> str:
    """Drop NUL padding, DOS end-of-file marks, invisible characters and stray byte-order marks."""
    for mark in ("\0", "\x1a", "\ufeff", "\u200b", STORED_NUMBER):
        if mark in block:
            block = block.replace(mark, "")
    return block


def _without_decoration(block: str) -> str:
    """The text with its code fences and ruled lines blanked, and its intervals in quotes."""
    if "[" in block or "]" in block:
        block = _INTERVAL.sub(r'"\g<0>"', block)
    return _DECORATION.sub("", block) if any(sign in block for sign in ("```", "---", "===")) else block


class _Splitter:
    """Splits text into batches of rows: with Arrow where quoting is regular, and otherwise with `csv`."""

    def __init__(self, text: TextIO, separator: str, options: Options) -> None:
        self.text = text
        self.separator = separator
        self.options = options
        self.line = 1
        self.continuation_lines = 0
        self.notes: list[Note] = []

    def batches(self) -> Iterator[Batch]:
        while block := self.text.read(BLOCK):
            block += self.text.readline()
            if len(block) > 2 * BLOCK:  # one very long line, which can only be a single row of numbers
                self.options.limits.check_shape(rows=self._count_separators(block) - BLOCK)
            lines = _without_decoration(_without_invisible(block)).removesuffix("\n")
            if self.separator == WHITESPACE:
                lines = join_plus_minus(lines)
            if '"' not in lines or self.separator == ONE_COLUMN:
                yield self._split_unquoted(lines)
            else:
                batch = self._split_with_arrow(lines)
                yield self._split_line_by_line(lines.split("\n")) if batch is None else batch

    def _count_separators(self, block: str) -> int:
        return 0 if self.separator == ONE_COLUMN else block.count(self.separator)

    def _next_batch(self, cells: pa.Array, lengths: np.ndarray) -> Batch:
        """A batch of rows that take one line each, numbered from the current line."""
        first = self.line
        self.line += len(lengths)
        return Batch.from_cells(cells, lengths, np.arange(first, self.line))

    def _split_unquoted(self, block: str) -> Batch:
        """Split a block in which no quotation mark can hide a separator."""
        lines = pc.split_pattern(pa.array([block]), "\n").flatten()
        if self.separator == ONE_COLUMN:
            if '"' in block:
                lines = pc.utf8_trim_whitespace(lines)
                inner = pc.utf8_slice_codeunits(null_unless(lines, fullmatches(lines, '".*"')), 1, -1)
                lines = pc.coalesce(pc.replace_substring(inner, '""', '"'), lines)
            return self._next_batch(lines, np.ones(len(lines), np.int32))
        if self.separator == WHITESPACE:
            rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
        else:
            rows = pc.split_pattern(lines, self.separator)
        return self._next_batch(rows.flatten(), np.diff(rows.offsets))

    def _split_with_arrow(self, block: str) -> Batch | None:
        """Split a block with Arrow. None unless each line is one well-quoted row of the same length."""
        first_line, _, _ = block.partition("\n")
        width = len(split_line(first_line, self.separator))
        mark = f"\\x{ord(self.separator):02x}"
        cell = rf'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
        if self.separator == WHITESPACE:
            cell = r'(?:"(?:[^"]|"")*"|[^" \t]+)'
        lines = pc.split_pattern(pa.array([block]), "\n").flatten()
        line_pattern = f"(?:{cell}(?:{mark}{cell})*)?"
        if width > _MOST_ARROW_COLUMNS or not pc.all(fullmatches(lines, line_pattern)).as_py():
            return None
        names = [str(position) for position in range(width)]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader((block + "\n").encode()),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=8 * BLOCK),
                pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
            )
        except pa.ArrowInvalid:
            return None
        by_column = pa.concat_arrays([chunk for column in table.columns for chunk in column.chunks])
        # Arrow gives the cells column by column, and a batch holds them row by row.
        by_row = by_column.take(np.arange(len(by_column)).reshape(width, -1).T.ravel())
        return self._next_batch(by_row, np.full(table.num_rows, width))

    def _split_line_by_line(self, lines: list[str]) -> Batch:
        """Split lines one at a time. A quoted cell may span several."""
        rows, numbers = [], []
        index = 0
        while index < len(lines):
            row, span = self._row_at(lines, index)
            rows.append(row)
            numbers.append(self.line + index)
            index += span
            if len(rows) % 5000 == 0:
                self.options.progress()
        self.line += index
        self.continuation_lines += index - len(rows)
        return Batch.from_rows(rows, numbers)

    def _row_at(self, lines: list[str], index: int) -> tuple[list[str], int]:
        """The row that starts at this line, and how many lines it takes."""
        line = lines[index]
        if line.count('"') % 2 == 0 or is_comment(line):
            return split_line(line, self.separator), 1
        reader = csv.reader(
            self._lines_from(lines, index), delimiter=self.separator, skipinitialspace=True, strict=True
        )
        try:
            row = next(reader)
        except csv.Error:  # a stray quote must not swallow the rows below it
            return split_line(line, self.separator), 1
        spanned = lines[index : index + reader.line_num]
        # If each line has the cells of a whole row, the quotation marks are probably strays.
        full = [part.count(self.separator) >= max(1, len(row) - 1) for part in spanned]
        if len(spanned) > 1 and all(full) and not self.notes:
            first = self.line + index
            message = (
                f"Lines {first} to {first + len(spanned) - 1} were read as one row, because a quoted cell "
                "spans them; if they are separate rows, remove the stray quotation marks."
            )
            self.notes.append(Note("quotes", message, doubt=True))
        return row, len(spanned)

    def _lines_from(self, lines: list[str], index: int) -> Iterator[str]:
        """The lines from this index on. If a quoted cell runs past the end, more are read into ``lines``."""
        while True:
            if index == len(lines):
                if not (line := self.text.readline(_LONGEST_LINE)):
                    return
                lines.append(_without_invisible(line).removesuffix("\n"))
            yield lines[index] + "\n"
            index += 1
