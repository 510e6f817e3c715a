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
from ..common.cells import only, spelled
from ..common.grid import Batch, Grid
from ..common.options import ONE_COLUMN, WHITESPACE, Options
from ..common.patterns import is_comment
from ..common.wording import STORED_NUMBER
from ..limits import SPARE_LINES, in_units
from ..source.content import Content
from ..source.encoding import open_text
from .printed import printed_vector, spaced_classes
from .separator import find_separator, split_line, without_spaced_errors

BLOCK = 1 << 20
_HEAD = 1 << 20
_MOST_CLASS_LINES = 200
_TAIL = 1 << 16
_LONGEST_LINE = 100_000_000
# Excel's way of naming the separator on the first line: sep=;
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
# Markdown's code fences, and the rules of its tables and of a database's.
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
    """The text as a grid of cells. ``count_rows`` tells how many of a grid's lines count towards the limit."""
    line_count, tail = _count_lines(content, encoding, options)
    with open_text(content, encoding) as text:
        head = _clean(text.read(_HEAD))
    if content.size < _HEAD and options.separator is None and (vector := printed_vector(head)):
        return vector
    declared = _SEPARATOR_LINE.match(head)
    grid = Grid([], separator=options.separator)
    if grid.separator is None and declared and declared[1].isascii() and declared[1] != '"':
        grid.separator = declared[1]
    if grid.separator is None:
        skipped = options.header - 1 if isinstance(options.header, int) else 0
        lines = _undecorated(head).split("\n")
        grid.separator, grid.notes = find_separator(lines[skipped:] or lines, options.decimal)
    is_short = line_count <= _MOST_CLASS_LINES and len(head) < _HEAD and not options.separator
    if grid.separator == WHITESPACE and is_short and (classes := spaced_classes(head)):
        return classes
    cells = 0
    with open_text(content, encoding) as text:
        splitter = _Splitter(text, grid.separator, options)
        if declared:
            text.readline()
            splitter.line += 1
        for batch in splitter.batches():
            grid.batches.append(batch)
            cells += len(batch.cells)
            options.limits.check_cells(cells)
            if len(batch) > 2:  # refuse early what the whole file will come to
                width = _usual_width(batch)
                options.limits.check_shape(columns=width)
                options.limits.check_cells(min(line_count * width, content.size))
            if len(grid.batches) == 1 and line_count > options.limits.rows:
                ends = _both_ends(grid, splitter.line, tail, line_count, options)
                options.limits.check_shape(rows=count_rows(ends) if ends else 0)
            options.progress(0.05 + 0.45 * splitter.line / (line_count + 1))
    grid.notes += splitter.notes
    grid.continued_lines = splitter.continued_lines
    return grid


def _usual_width(batch: Batch) -> int:
    """How many cells most rows have. A separator at the end of each line adds none."""
    width = int(np.median(batch.lengths))
    return width if batch.filled_from(width - 1).any() else width - 1


def _both_ends(start: Grid, next_line: int, tail: str, line_count: int, options: Options) -> Grid | None:
    """The file's first and last rows, enough to count its rows before reading them. None if they overlap."""
    splitter = _Splitter(io.StringIO(tail), start.separator or ONE_COLUMN, options)
    splitter.line = line_count - tail.count("\n")
    if not len(start) or splitter.line < next_line:
        return None
    ends = Grid([*start.batches, *splitter.batches()], separator=start.separator)
    for batch in ends.batches:
        options.limits.check_shape(columns=int(batch.lengths.max(initial=0)) - 1)
    return ends


def _count_lines(content: Content, encoding: str, options: Options) -> tuple[int, str]:
    """The number of lines, and the last few. Refuses far too many before any are kept."""
    count = 0
    unbroken = 0  # characters in the latest run of blocks with no line break
    tail = ""
    with open_text(content, encoding) as text:
        while block := text.read(BLOCK):
            breaks = block.count("\n")
            count += breaks
            tail = (tail + block[-_TAIL:])[-_TAIL:]
            unbroken = 0 if breaks else unbroken + len(block)
            options.limits.check_shape(rows=count - SPARE_LINES)
            if unbroken > _LONGEST_LINE:
                raise DataError(f"A line is longer than the limit of {in_units(_LONGEST_LINE)}.")
            options.progress()
    _cut_line, _, whole_lines = tail.partition("\n")
    return count + 1, whole_lines


def _clean(block: str) -> str:
    """Drop padding, old end-of-file marks, and byte-order marks left by joining files."""
    for mark in ("\0", "\x1a", "\ufeff", "\u200b", STORED_NUMBER):
        if mark in block:
            block = block.replace(mark, "")
    return block


def _undecorated(block: str) -> str:
    """The text with its code fences and ruled lines blanked, and its intervals in quotes."""
    if "[" in block or "]" in block:
        block = _INTERVAL.sub(r'"\g<0>"', block)
    return _DECORATION.sub("", block) if any(sign in block for sign in ("```", "---", "===")) else block


class _Splitter:
    """Arrow splits the regular blocks; the csv module takes those with awkward quotes."""

    def __init__(self, text: TextIO, separator: str, options: Options) -> None:
        self.text = text
        self.separator = separator
        self.options = options
        self.line = 1
        self.continued_lines = 0
        self.notes: list[Note] = []

    def batches(self) -> Iterator[Batch]:
        while block := self.text.read(BLOCK):
            block += self.text.readline()
            if len(block) > 2 * BLOCK:  # one very long line, which can only be a bare row of numbers
                self.options.limits.check_shape(rows=self._cells_in(block) - BLOCK)
            lines = _undecorated(_clean(block)).removesuffix("\n")
            if self.separator == WHITESPACE:
                lines = without_spaced_errors(lines)
            if '"' not in lines or self.separator == ONE_COLUMN:
                yield self._unquoted(lines)
            else:
                batch = self._regular(lines)
                yield self._irregular(lines.split("\n")) if batch is None else batch

    def _cells_in(self, block: str) -> int:
        return 0 if self.separator == ONE_COLUMN else block.count(self.separator)

    def _numbered(self, cells: pa.Array, lengths: np.ndarray) -> Batch:
        """A batch whose rows are the next lines, one each."""
        first = self.line
        self.line += len(lengths)
        return Batch.of_cells(cells, lengths, np.arange(first, self.line))

    def _unquoted(self, block: str) -> Batch:
        """Split a block in which no quotation mark can hide a separator."""
        lines = pc.split_pattern(pa.array([block]), "\n").flatten()
        if self.separator == ONE_COLUMN:
            if '"' in block:
                lines = pc.utf8_trim_whitespace(lines)
                inner = pc.utf8_slice_codeunits(only(lines, spelled(lines, '".*"')), 1, -1)
                lines = pc.coalesce(pc.replace_substring(inner, '""', '"'), lines)
            return self._numbered(lines, np.ones(len(lines), np.int32))
        if self.separator == WHITESPACE:
            rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
        else:
            rows = pc.split_pattern(lines, self.separator)
        return self._numbered(rows.flatten(), np.diff(rows.offsets))

    def _regular(self, block: str) -> Batch | None:
        """The block, if each line is one row of the same length and each quote is where it belongs."""
        first_line, _, _ = block.partition("\n")
        width = len(split_line(first_line, self.separator))
        mark = f"\\x{ord(self.separator):02x}"
        cell = rf'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
        if self.separator == WHITESPACE:
            cell = r'(?:"(?:[^"]|"")*"|[^" \t]+)'
        lines = pc.split_pattern(pa.array([block]), "\n").flatten()
        if width > 500 or not pc.all(spelled(lines, f"(?:{cell}(?:{mark}{cell})*)?")).as_py():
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
        return self._numbered(by_row, np.full(table.num_rows, width))

    def _irregular(self, lines: list[str]) -> Batch:
        """Split lines one at a time. A quoted cell may span several."""
        rows = []
        numbers = []
        index = 0
        while index < len(lines):
            row, span = self._record(lines, index)
            rows.append(row)
            numbers.append(self.line + index)
            index += span
            if len(rows) % 5000 == 0:
                self.options.progress()
        self.line += index
        self.continued_lines += index - len(rows)
        return Batch.of_rows(rows, numbers)

    def _record(self, lines: list[str], index: int) -> tuple[list[str], int]:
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
        """The lines from this one on. If a quoted cell outlasts them, more are read into ``lines``."""
        while True:
            if index == len(lines):
                if not (line := self.text.readline(_LONGEST_LINE)):
                    return
                lines.append(_clean(line).removesuffix("\n"))
            yield lines[index] + "\n"
            index += 1
