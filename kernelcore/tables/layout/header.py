"""Find the header, and the row where the data start."""

import re
from dataclasses import dataclass, field
from itertools import islice, pairwise, takewhile

from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import counted
from ..common.grid import Grid, Row
from ..common.options import ONE_COLUMN, WHITESPACE, Options
from ..common.patterns import Kind, is_annotated, kind_of
from ..common.wording import STORED_NUMBER
from .first_rows import MOST_COMMENTS, Head, cell_at, filled

# What a row of units under the header may hold.
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|[$€£]|°.?|\w{1,4}/\w{1,4}|[kcmµμn]?(?:m|g|s|l|L|V|A|W|Hz|Pa|mol)|h|K|min|sec|hrs?|ft|in|mi"
    r"|lbs?|pp[mb]|deg ?[CF]?|(?:mile|minute|second|hour|day|year|met(?:er|re)|unit)s?|feet|USD|EUR|text"
    r"|yr|mo|dy|mn|degT|deg(?:ree)?s?|hPa|mbar|nmi|kts?|mph|mmHg|bpm|rpm|[kMG]?(?:eV|pc|J|Wh)|pct|percent"
    r"|\w{1,9}/\S{1,12}[/\d]\w{0,9}|\S{1,12}\^\S{1,12}"
)
# "about 2.9", "2.9*" or "2.9 (est.)", but not "Trial 2" or "PM2.5".
_REMARKED_VALUE = re.compile(
    r"(?:about|approx\.?|ca?\.|circa|around|over|under|[^\w(\[]+) ?\d[\d.,]*"
    r"|-?\d[\d.,]*(?: ?[*?+†]+|\s\(.*\))"
)


@dataclass
class Layout:
    """Where the table lies in the grid.

    ``header`` is the line of the ``names``, and ``first_line`` the first that may hold data. ``comments``
    says whether rows that start with "#" are skipped, and ``value_columns`` how many columns hold values.
    """

    names: list[str]
    header: int | None
    first_line: int
    width: int
    comments: bool
    value_columns: int
    notes: list[Note] = field(default_factory=list)


def find_layout(grid: Grid, options: Options) -> Layout:
    """Find the header, unless the options give it, and the line where the data start."""
    notes: list[Note] = []
    if isinstance(options.header, int):
        header = next(grid.rows(options.header), None)
        if header is None or header.line != options.header:
            raise DataError(f"The header cannot be on {grid.place} {options.header}, which is empty.")
        head = Head(grid, header.line + 1)
    else:
        head = Head(grid, 1)
        header = _find_header(head, grid, notes) if options.header == "auto" else None
    if header is not None:
        first_line = header.line + 1
    elif options.header == "auto" and head.value_kinds:
        first_line = head.rows[_first_data(head)].line
    else:
        first_line = 1
    start = header.line if header else first_line
    above = takewhile(lambda row: row.line < start, islice(grid.rows(), MOST_COMMENTS))
    notes += _title_notes(list(above), header is None, head, grid, options)
    line = header.line if header else None
    layout = Layout([], line, first_line, head.width, head.has_comments, len(head.value_kinds), notes)
    if header is not None:
        _name_columns(layout, header, head, grid)
    return layout


def _title_notes(skipped: list[Row], unnamed: bool, head: Head, grid: Grid, options: Options) -> list[Note]:
    """A note on the rows skipped above the table. It is a doubt if any of them looks like data."""
    if not skipped:
        return []
    lost = [
        row
        for index, row in enumerate(head.rows)
        if row in skipped and head.is_data(index) and head.is_full(index) and options.header == "auto"
    ]
    message = (
        f"Skipped {counted(len(skipped), grid.place)} above the table, such as "
        f"{grid.show((lost or skipped)[0])}; if the table starts elsewhere, set the header option."
    )
    # One name above several unnamed columns suggests that each line is one value, cut at its spaces.
    last = skipped[-1]
    is_lone_name = last in head.rows[:1] and filled(last) == 1
    cut = grid.separator == WHITESPACE and is_lone_name and len(head.used) > 1
    return [Note("title", message, doubt=bool(lost) or (cut and unnamed))]


def _first_data(head: Head) -> int:
    """The first row of data. Details such as "Samples: 35" above a header do not count."""
    data = [head.is_data(index) for index in range(len(head.rows))]
    first = data.index(True)
    if first == 0 and len(head.used) > 1 and len(data) > 1 and filled(head.rows[0]) == 1:
        # A lone year or date that stands apart from the table is a title.
        apart = head.rows[1].line > head.rows[0].line + 1
        if apart and data[1] and head.is_full(1):
            return 1
    # Look further down for a full row of words with data below it. It may be the real header.
    named = any(head.is_full(index) for index in range(first))
    for index in range(first + 1, min(len(data) - 1, head.body[-1])):
        has_words = head.tally(index).words > 0
        if not data[index] and head.is_full(index) and has_words and any(data[index + 1 :]):
            return data.index(True, index) if _is_later_header(head, index, data, named) else first
    return first


def _is_later_header(head: Head, index: int, data: list[bool], named: bool) -> bool:
    """Whether this row of words is the header, although rows that look like data stand above it.

    ``data`` says which rows look so, and ``named`` whether those already have a full row above them.
    """
    row = head.rows[index]
    if any(row.cells == earlier.cells for earlier in head.rows[:index]):
        return False  # the header again, in files that were joined
    above = [i for i in range(index) if data[i]]
    labelled = all(head.rows[i].cells[0].endswith((":", "=")) for i in above)
    mixed_with_words = all(head.tally(i).words for i in above)
    narrow = all(not head.is_full(i) or filled(head.rows[i]) < filled(row) for i in above)
    apart = row.line > head.rows[index - 1].line + 1 and 2 * len(above) <= sum(data)
    if labelled or mixed_with_words:
        return True
    if named:
        return apart and len(head.used) > 1
    return narrow or apart


def _find_header(head: Head, grid: Grid, notes: list[Note]) -> Row | None:
    """The row of column names, if there is one. Any doubt about it is added to ``notes``."""
    if not head.value_kinds:  # a table of text alone: take the first row that spans it
        full = [row for i, row in enumerate(head.rows) if head.is_full(i)]
        return next(iter(full or head.rows), None)
    first = _first_data(head)
    above = [row for i, row in enumerate(head.rows[:first]) if not head.is_data(i) and _may_name(row, head)]
    if above:
        best = _best_names(above)
        if _is_units(best) and (commented := _commented_header(head, grid, best.line)):
            return commented
        if head.is_full(head.rows.index(best)) or not _are_names(head, first):
            if all(is_annotated(cell_at(best, position)) for position in head.value_kinds):
                notes.append(_numbers_as_names(best, grid))
            return best
    row = head.rows[first]
    if _are_names(head, first):
        notes.append(_numbers_as_names(row, grid))
        return row
    commented = _commented_header(head, grid, row.line)
    if commented is not None:
        return commented
    # pandas gives an unnamed column the name 0.
    if row.cells == ["0"] and len(head.rows) > 2 and not any(map(_is_whole, head.cells_of(0))):
        message = (
            f'Took the "0" on {grid.place} {row.line} for a value; '
            f"if it is the column's name, set the header option to {row.line}."
        )
        notes.append(Note("ambiguous-header", message, doubt=True))
    return None


def _numbers_as_names(row: Row, grid: Grid) -> Note:
    message = (
        f"Took {grid.show(row)} for the column names, although it holds numbers; "
        'if it is data, set the header option to "none".'
    )
    return Note("ambiguous-header", message, doubt=True)


def _commented_header(head: Head, grid: Grid, first_line: int) -> Row | None:
    """The names in the last comment above the data, as ``numpy.savetxt`` writes them, or above units."""
    above = [_uncommented(comment, grid) for comment in head.comments if comment.line < first_line][-2:]
    fitting = [
        row for row in above if len(row.cells) == head.width and Kind.VALUE not in map(kind_of, row.cells)
    ]
    if len(above) == 2 and above[0] in fitting and _gives_units(above[1], above[0]):
        return above[0]
    # Two lines of single words between commas or tabs are names and units, whatever the units are called.
    is_delimited = grid.separator not in (WHITESPACE, ONE_COLUMN)
    if len(fitting) == 2 and is_delimited and all(re.fullmatch(r"[^\s:=]+", cell) for cell in above[0].cells):
        return above[0]
    return above[-1] if above and above[-1] in fitting else None


def _uncommented(comment: Row, grid: Grid) -> Row:
    cells = [comment.cells[0].lstrip("# ") or "#", *comment.cells[1:]]
    return Row(comment.line, cells[1:] if cells[0] == "#" and grid.separator == WHITESPACE else cells)


def _gives_units(row: Row, names: Row) -> bool:
    """Whether a comment holds the units of the names above it. Unlike names, units may be blank or recur."""
    if row.cells and re.match(r"units?:", row.cells[0], re.IGNORECASE):
        return True

    def signs(cells: list[str]) -> int:
        units = [cell for cell in cells if _UNIT.fullmatch(cell) or kind_of(cell) is Kind.MISSING]
        return len(units) + len(cells) - len(set(cells))

    return 2 * signs(row.cells) >= len(row.cells) and signs(row.cells) > signs(names.cells)


def _may_name(row: Row, head: Head) -> bool:
    """Whether the row is wide enough to be a header rather than a title."""
    if filled(row) > 1 or len(head.used) == 1:
        return True
    return not row.cells[0] or (len(row.cells) == 1 and head.width == 2 and _has_row_names(head))


def _best_names(rows: list[Row]) -> Row:
    """Among the rows of words above the data, the one that names the columns."""
    # Leave out comments in other styles, and rows that only explain the row above.
    rows = [row for row in rows if not re.match(r"//|%(?!$)", row.cells[0]) or row is rows[-1]]
    rows = [row for i, row in enumerate(rows) if i == 0 or not _explains(row, rows[i - 1])]
    # The header has the most distinct cells.
    most = max(len(set(row.cells) - {""}) for row in rows)
    best = [row for row in rows if len(set(row.cells) - {""}) == most]
    if most == 1:
        return best[-1]
    chosen = best.pop()
    # Words straight below a header are a row of data with no usable value.
    while best and best[-1].line == chosen.line - 1 and not best[-1].cells[0].endswith((":", "=")):
        chosen = best.pop()
    return chosen


def _explains(row: Row, above: Row) -> bool:
    """Whether the row belongs under the one above: its units, or a lone value with a remark on it."""
    if filled(above) > 1:
        return _is_units(row)
    if filled(row) > 1 or row.line > above.line + 1:
        return False
    cell = next(cell for cell in row.cells if cell)
    return _is_units(row) or is_annotated(cell) or bool(_REMARKED_VALUE.fullmatch(cell))


def _is_units(row: Row) -> bool:
    """Whether most of the row's cells are units."""
    cells = [cell for cell in row.cells if kind_of(cell) is not Kind.MISSING]
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) > len(cells)


def _is_whole(cell: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,18}", cell.removeprefix(STORED_NUMBER)))


def _are_names(head: Head, index: int) -> bool:
    """Whether a first row with numbers in it is a header: years, pandas' 0, 1, 2, or numbers among words."""
    row = head.rows[index]
    below = range(index + 1, len(head.rows))
    if not below:
        return False
    # It alone has words where values belong. The last row is excused, since it may be a total.
    if head.tally(index).words and not any(head.tally(i).words for i in below[:-1] or below):
        return True
    cells = [cell.removeprefix(STORED_NUMBER) for j in head.value_kinds if (cell := cell_at(row, j))]
    if not cells or not all(map(_is_whole, cells)):
        return False
    numbers = [int(cell) for cell in cells]
    later = [cell.removeprefix(STORED_NUMBER) for j in head.value_kinds for cell in head.cells_of(j)]
    if numbers == list(range(len(numbers))) and len(row.cells) > 1:
        # pandas' 0, 1, 2 stand beside an unnamed index, or above numbers that are mostly not whole.
        return not row.cells[0] or (len(numbers) > 1 and 2 * sum(map(_is_whole, later)) < len(later))
    # Rising years are names, unless years also occur below them.
    years = all(1900 <= n <= 2100 for n in numbers) and all(a < b for a, b in pairwise(numbers))
    return years and len(row.cells) > 1 and not any(re.fullmatch(r"(1[89]|2[01])\d\d", c) for c in later)


def _has_row_names(head: Head) -> bool:
    """Whether the first column could be R's row names: distinct labels, or distinct whole numbers."""
    cells = head.cells_of(0)
    labels = 0 not in head.value_kinds or all(map(_is_whole, cells))
    last_is_used = head.width - 1 in head.used
    regular = all(len(head.rows[i].cells) == head.width for i in head.body)
    return labels and last_is_used and regular and len(set(cells)) == len(cells)


def _name_columns(layout: Layout, header: Row, head: Head, grid: Grid) -> None:
    """Fill in the layout's names and width from the header, and step over a row of units below it."""
    layout.names = header.cells
    needed = max(head.used, default=-1) + 1
    if len(header.cells) == head.width - 1 and _has_row_names(head):
        layout.names = ["row", *header.cells]
        message = (
            "The header is one name short, so the first column was taken for row names, as R writes them"
        )
        # Unquoted decimal commas look just the same.
        doubt = grid.separator == ","
        advice = "; if a comma is also the decimal mark, save the file with semicolons." if doubt else "."
        layout.notes.append(Note("row-names", message + advice, doubt))
    elif len(header.cells) < needed:
        message = (
            f"The header has {counted(len(header.cells), 'name')} but the rows have {needed} cells, so the "
            "names may not fit their columns; check the separator option."
        )
        layout.notes.append(Note("short-header", message, doubt=True))
    layout.width = max(len(layout.names), needed)
    below = next(grid.rows(layout.first_line), None)
    if below is None or not head.value_kinds or Kind.VALUE in map(kind_of, below.cells):
        return
    is_commented = any(row.line == header.line for row in head.comments) and below in head.comments
    if is_commented or _is_units(below):
        layout.first_line = below.line + 1
        layout.notes.append(Note("units-row", f"Skipped a row of units, {grid.show(below)}."))
