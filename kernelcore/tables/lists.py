"""Numbers that come as a list: in one row, wrapped over lines, or printed by a program."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .._base.notes import Note
from .cells import flags, sample
from .grid import Batch, Columns, Grid
from .header import Layout
from .options import WHITESPACE, Options, separator_name
from .spellings import MISSING, Kind, is_comment, kind_of
from .wording import STORED_NUMBER

_WRAPPED_ROWS = 500
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|-?[Ii]nf", re.ASCII)
# c(…), (…), {…}, […] or array([…]), perhaps assigned to a name. One of the two groups holds the inside.
_BRACKETED = re.compile(
    r"(?:[\w.]+ ?(?:<-|=) ?)?"
    r"(?:(?:c\(|\(|\{|\[)([^()\[\]{}]*)[)\]}]|(?:np\.)?array\(\[([^\[\]]*)\][^()]*\));?"
)
_R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)


def printed_vector(text: str) -> Grid | None:
    """R's ``[1] 3.6 1.8`` and ``c(3.6, 1.8)``, NumPy's arrays and Python's lists, as one row of cells."""
    text = text.strip()
    if text.startswith("[1] "):
        inside = _R_INDEX.sub(" ", text)
    elif match := _BRACKETED.fullmatch(text):
        inside = match[1] or match[2] or ""
    else:
        return None
    if re.search(r"\d,\d+ +\d", inside):  # decimal commas
        return None
    cells = re.findall(r"[^,\s]+", inside)
    # "(1,5)" and "(1 234)" are an accountant's negative numbers.
    fewest = 3 if text.startswith("(") else 2
    if len(cells) < fewest or not all(cell in MISSING or _NUMBER.fullmatch(cell) for cell in cells):
        return None
    notes = []
    if "..." in cells:
        message = 'The list was printed with "..." in place of some values; print it in full, or save a file.'
        notes.append(Note("abridged", message, doubt=True))
    # A program prints decimal points, so there is no other reading to weigh.
    row = [cell if cell in MISSING else STORED_NUMBER + cell.lstrip("+") for cell in cells]
    return Grid([Batch.of_rows([row], [1])], notes=notes)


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
    """Unnamed numbers in full lines and then a shorter one are a list that was wrapped, as in a book."""
    if layout.header or options.separator or options.header != "auto" or len(grid.batches) > 1:
        return None
    if grid.separator not in (",", WHITESPACE) or layout.width < 3 or len(grid) > _WRAPPED_ROWS:
        return None
    rows = [row for row in grid.rows(layout.first_line) if not is_comment(row.cells[0])]
    lists = [row.cells[:-1] if row.cells[-1] == "" else row.cells for row in rows]
    if len(lists) < 2:
        return None
    *full, last = lists
    width = len(full[0])
    if width < 3 or any(len(row) != width for row in full) or len(last) >= width:
        return None
    cells = [cell for row in lists for cell in row]
    if any(kind_of(cell) is not Kind.VALUE for cell in cells) or _differ(full):
        return None
    options.limits.check_shape(rows=len(cells))
    message = (
        f"The last line is shorter than the others, so all {len(cells):,} numbers were read as one list; "
        f'if they are a table, set the separator option to "{separator_name(grid.separator)}".'
    )
    notes = [
        *grid.notes,
        *(note for note in layout.notes if note.code != "no-header"),
        Note("wrapped-list", message, doubt=True),
    ]
    lines = np.repeat([row.line for row in rows], [len(row) for row in lists])
    return Columns([""], [pa.array(cells)], lines, grid.place, separator=grid.separator, notes=notes)


def _differ(rows: list[list[str]]) -> bool:
    """Whether the columns hold different quantities: then this is a table whose last row was cut off."""
    if len(rows) < 5:
        return False
    if not all(_NUMBER.fullmatch(cell) for row in rows for cell in row):
        return True
    values = np.array(rows, float)
    # Some column lies wholly above another.
    return bool(values.min(axis=0).max() > values.max(axis=0).min())
