"""Find the header row, and the row where the data start."""

import re
from dataclasses import dataclass, field
from itertools import islice, pairwise, takewhile

from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import counted
from ..common.grid import Grid, Row
from ..common.options import ONE_COLUMN, WHITESPACE, Options
from ..common.patterns import DATES, Kind, is_annotated, kind_of
from ..common.wording import STORED_NUMBER
from .first_rows import MOST_COMMENTS, FirstRows, cell_at, count_filled, plain_number

_FEWEST_TO_COMPARE = 8  # rows of data, to tell that a row is unlike them; a judgement
_YEARS = frozenset(range(1700, 2101))  # whole numbers that may be years used as column names; a judgement
# What a row of units under the header may hold.
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|[$€£]|°.?|\w{1,4}/\w{1,4}|[kcmµμn]?(?:m|g|s|l|L|V|A|W|Hz|Pa|mol)|h|K|min|sec|hrs?|ft|in|mi"
    r"|lbs?|pp[mb]|deg ?[CF]?|(?:mile|minute|second|hour|day|year|met(?:er|re)|unit)s?|feet|USD|EUR|text"
    r"|yr|mo|dy|mn|degT|deg(?:ree)?s?|hPa|mbar|nmi|kts?|mph|mmHg|bpm|rpm|[kMG]?(?:eV|pc|J|Wh)|pct|percent"
    r"|\w{1,9}/\S{1,12}[/\d]\w{0,9}|\S{1,12}\^\S{1,12}"
)
# "about 2.9", "2.9*" or "2.9 (est.)", but not "Trial 2" or "PM2.5".
_VALUE_WITH_REMARK = re.compile(
    r"(?:about|approx\.?|ca?\.|circa|around|over|under|[^\w(\[]+) ?\d[\d.,]*"
    r"|-?\d[\d.,]*(?: ?[*?+†]+|\s\(.*\))"
)


@dataclass
class Layout:
    """Where the table lies in the grid."""

    names: list[str]
    header: int | None  # the line of the names
    first_line: int  # the first that may hold data
    width: int
    skips_comments: bool  # rows that start with "#" are not data
    value_columns: int  # how many columns hold numbers, dates or durations
    notes: list[Note] = field(default_factory=list)


def find_layout(grid: Grid, options: Options) -> Layout:
    """Find the header, unless the options give it, and the line where the data start."""
    notes: list[Note] = []
    if isinstance(options.header, int):
        header = next(grid.rows(options.header), None)
        if header is None or header.line != options.header:
            raise DataError(f"The header cannot be on {grid.row_noun} {options.header}, which is empty.")
        head = FirstRows(grid, header.line + 1)
    else:
        head = FirstRows(grid, 1)
        header = _find_header(head, grid, notes) if options.header == "auto" else None
    if header is not None:
        first_line = header.line + 1
    elif options.header == "auto" and head.value_kinds:
        first_line = head.rows[_first_data_row(head)].line
    else:
        first_line = 1
    start = header.line if header else first_line
    above = takewhile(lambda row: row.line < start, islice(grid.rows(), MOST_COMMENTS))
    notes += _title_notes(list(above), header is None, head, grid, options.header == "auto")
    line = header.line if header else None
    layout = Layout([], line, first_line, head.width, head.has_comments, len(head.value_kinds), notes)
    if header is not None:
        _name_columns(layout, header, head, grid)
    return layout


def _title_notes(skipped: list[Row], no_header: bool, head: FirstRows, grid: Grid, auto: bool) -> list[Note]:
    """A note on the rows skipped above the table. It is a warning if any of them looks like data."""
    if not skipped:
        return []
    data = [row for i, row in enumerate(head.rows) if auto and head.is_data(i) and head.spans_table(i)]
    like_data = [row for row in data if row in skipped]
    message = (
        f"Skipped {counted(len(skipped), grid.row_noun)} above the table, such as "
        f"{grid.quote_row((like_data or skipped)[0])}; if the table starts elsewhere, set the header option."
    )
    # One name above several unnamed columns suggests that each line is one value, wrongly split at spaces.
    last = skipped[-1]
    is_lone_name = last in head.rows[:1] and count_filled(last) == 1
    wrongly_split = grid.separator == WHITESPACE and is_lone_name and len(head.used_columns) > 1
    return [Note("title", message, doubt=bool(like_data) or (wrongly_split and no_header))]


def _first_data_row(head: FirstRows) -> int:
    """The index of the first row of data. Metadata such as "Samples: 35" above a header do not count."""
    is_data = [head.is_data(index) for index in range(len(head.rows))]
    first = is_data.index(True)
    if first == 0 and len(head.used_columns) > 1 and len(is_data) > 1 and count_filled(head.rows[0]) == 1:
        # A lone year or date with a blank line below it is a title.
        after_blank_line = head.rows[1].line > head.rows[0].line + 1
        if after_blank_line and is_data[1] and head.spans_table(1):
            return 1
    # Look further down for a full row of words with data below it. It may be the real header.
    has_header = any(head.spans_table(index) for index in range(first))
    later = (
        index
        for index in range(min(len(is_data) - 1, head.body[-1]) - 1, first, -1)
        if not is_data[index] and head.spans_table(index) and head.count_cells(index).words
    )
    header = next((index for index in later if _is_later_header(head, index, is_data, has_header)), None)
    return first if header is None else is_data.index(True, header)


def _is_later_header(head: FirstRows, index: int, is_data: list[bool], has_header: bool) -> bool:
    """Whether this row of words is the header, although rows that look like data stand above it.

    ``is_data`` marks those rows, and ``has_header`` says whether a full row already stands above them.
    """
    row = head.rows[index]
    if any(row.cells == earlier.cells for earlier in head.rows[:index]):
        return False  # a repeated header, as in concatenated files
    above = [i for i in range(index) if is_data[i]]
    labelled = all(head.rows[i].cells[0].endswith((":", "=")) for i in above)
    mixed_with_words = all(head.count_cells(i).words for i in above)
    narrow = all(not head.spans_table(i) or count_filled(head.rows[i]) < count_filled(row) for i in above)
    after_blank_line = row.line > head.rows[index - 1].line + 1 and 2 * len(above) <= sum(is_data)
    # Settings such as "Year;2024" are unlike the data. Below a row of names, every one must be.
    unlike = sum(head.count_misfits(i) > 0 for i in above)
    are_settings = unlike >= (max(2, len(above)) if has_header else len(above) / 2)
    if labelled or mixed_with_words or (are_settings and len(above) < sum(is_data[index:])):
        return True
    if has_header:
        return after_blank_line and len(head.used_columns) > 1
    return narrow or after_blank_line


def _find_header(head: FirstRows, grid: Grid, notes: list[Note]) -> Row | None:
    """The row of column names, if there is one. A note is added to ``notes`` if it is ambiguous."""
    if not head.value_kinds:  # a table of text alone: take the first row that spans it
        full = [row for i, row in enumerate(head.rows) if head.spans_table(i)]
        return next(iter(full or head.rows), None)
    first = _first_data_row(head)
    start = max((i + 1 for i in range(first) if head.is_data(i)), default=0)  # below any settings
    not_data = head.rows[start:first]
    if above := [row for row in not_data if _could_be_header(row, head)]:
        best = _best_header(above, head, follows_settings=start > 0)
        if _is_units(best) and (commented := _commented_header(head, grid, best.line)):
            return commented
        if head.spans_table(head.rows.index(best)) or not _is_numeric_header(head, first):
            if all(is_annotated(cell_at(best, position)) for position in head.value_kinds):
                notes.append(_numeric_header_note(best, grid))
            return best
    row = head.rows[first]
    if _is_numeric_header(head, first):
        notes.append(_numeric_header_note(row, grid))
        return row
    if commented := _commented_header(head, grid, row.line):
        return commented
    # pandas gives an unnamed column the name 0.
    if row.cells == ["0"] and len(head.rows) > 2 and not any(map(_is_whole_number, head.body_cells(0))):
        message = (
            f'Took the "0" on {grid.row_noun} {row.line} for a value; '
            f"if it is the column's name, set the header option to {row.line}."
        )
        notes.append(Note("ambiguous-header", message, doubt=True))
    return None


def _numeric_header_note(row: Row, grid: Grid) -> Note:
    message = (
        f"Took {grid.quote_row(row)} for the column names, although it holds numbers; "
        'if it is data, set the header option to "none".'
    )
    return Note("ambiguous-header", message, doubt=True)


def _commented_header(head: FirstRows, grid: Grid, first_line: int) -> Row | None:
    """The names in the last comment above the data, as in ``numpy.savetxt``, or in the one above units."""
    above = [_uncommented(comment, grid) for comment in head.comments if comment.line < first_line][-2:]
    fitting = [
        row for row in above if len(row.cells) == head.width and Kind.VALUE not in map(kind_of, row.cells)
    ]
    if len(above) == 2 and above[0] in fitting and _is_units_comment(above[1], above[0]):
        return above[0]
    # Two lines of single words between commas or tabs are names and units, whatever the units are called.
    is_delimited = grid.separator not in (WHITESPACE, ONE_COLUMN)
    if len(fitting) == 2 and is_delimited and all(re.fullmatch(r"[^\s:=]+", cell) for cell in above[0].cells):
        return above[0]
    return above[-1] if above and above[-1] in fitting else None


def _uncommented(comment: Row, grid: Grid) -> Row:
    cells = [comment.cells[0].lstrip("# ") or "#", *comment.cells[1:]]
    return Row(comment.line, cells[1:] if cells[0] == "#" and grid.separator == WHITESPACE else cells)


def _is_units_comment(row: Row, names: Row) -> bool:
    """Whether a comment holds the units of the names above it. Unlike names, units may be blank or recur."""
    if row.cells and re.match(r"units?:", row.cells[0], re.IGNORECASE):
        return True

    def unit_score(cells: list[str]) -> int:
        units = [cell for cell in cells if _UNIT.fullmatch(cell) or kind_of(cell) is Kind.MISSING]
        return len(units) + len(cells) - len(set(cells))

    return 2 * unit_score(row.cells) >= len(row.cells) and unit_score(row.cells) > unit_score(names.cells)


def _could_be_header(row: Row, head: FirstRows) -> bool:
    """Whether the row is wide enough to be a header rather than a title."""
    if count_filled(row) > 1 or len(head.used_columns) == 1:
        return True
    return not row.cells[0] or (len(row.cells) == 1 and head.width == 2 and _has_row_names(head))


def _best_header(rows: list[Row], head: FirstRows, follows_settings: bool) -> Row:
    """The row that names the columns, among the rows of words above the data."""
    # Leave out comments in other styles, and rows that belong under the row above.
    rows = [row for row in rows if not re.match(r"//|%(?!$)", row.cells[0]) or row is rows[-1]]
    rows = [row for i, row in enumerate(rows) if i == 0 or not _belongs_under(row, rows[i - 1])]
    # The header has the most distinct cells.
    most = max(len(set(row.cells) - {""}) for row in rows)
    best = [row for row in rows if len(set(row.cells) - {""}) == most]
    if most == 1 or follows_settings:
        return best[-1]
    chosen = best.pop()
    # Words straight below a header are a row of data with no usable value, if its labels fit.
    while best and best[-1].line == chosen.line - 1 and not best[-1].cells[0].endswith((":", "=")):
        if count_filled(chosen) == 2 and head.has_odd_label(chosen):
            break
        chosen = best.pop()
    return chosen


def _belongs_under(row: Row, above: Row) -> bool:
    """Whether the row belongs under the one above: as its units, or as a lone value with a remark."""
    if count_filled(above) > 1:
        return _is_units(row)
    if count_filled(row) > 1 or row.line > above.line + 1:
        return False
    cell = next(cell for cell in row.cells if cell)
    return _is_units(row) or is_annotated(cell) or bool(_VALUE_WITH_REMARK.fullmatch(cell))


def _is_units(row: Row) -> bool:
    """Whether most of the row's cells are units."""
    cells = [cell for cell in row.cells if kind_of(cell) is not Kind.MISSING]
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) > len(cells)


def _is_whole_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,18}", cell.removeprefix(STORED_NUMBER)))


def _is_numeric_header(head: FirstRows, index: int) -> bool:
    """Whether a first row with numbers in it is a header: years, pandas' 0, 1, 2, or numbers among words."""
    row = head.rows[index]
    below = range(index + 1, len(head.rows))
    if not below:
        return False
    # No other row has words in the value columns. The last row is ignored, since it may be a total.
    if head.count_cells(index).words and not any(head.count_cells(i).words for i in below[:-1] or below):
        return True
    cells = head.value_cells(index)
    if len(row.cells) == 1 or not cells:
        return False
    if cells == [str(number) for number in range(len(cells))]:
        # pandas' 0, 1, 2 stand beside an unnamed index, or above numbers that are mostly not whole.
        later = [cell for i in head.body for cell in head.value_cells(i)]
        if not row.cells[0] or (len(cells) > 1 and 2 * sum(map(_is_whole_number, later)) < len(later)):
            return True
    # A pattern marks the row as names, unless the rows below have it too.
    for has_pattern in (_are_years_in_steps, _are_years, _are_dates):
        if has_pattern(cells):
            return not any(has_pattern(head.value_cells(i)) for i in below)
    is_long = len(below) >= _FEWEST_TO_COMPARE
    return is_long and _are_evenly_spaced(cells) and 2 * head.count_misfits(index) > len(cells)


def _are_years(cells: list[str]) -> bool:
    return bool(cells) and all(plain_number(cell) in _YEARS for cell in cells)


def _are_years_in_steps(cells: list[str]) -> bool:
    return _are_years(cells) and _are_evenly_spaced(cells)


def _are_dates(cells: list[str]) -> bool:
    return len(cells) > 1 and all(any(re.fullmatch(date, cell.lower()) for date in DATES) for cell in cells)


def _are_evenly_spaced(cells: list[str]) -> bool:
    """Whether the cells are three or more numbers at one step, such as wavelengths or doses."""
    steps = {round(after - before, 9) for before, after in pairwise(map(plain_number, cells))}
    return len(cells) > 2 and len(steps) == 1 and steps != {0}


def _has_row_names(head: FirstRows) -> bool:
    """Whether the first column could be R's row names: distinct labels, or distinct whole numbers."""
    cells = head.body_cells(0)
    labels = 0 not in head.value_kinds or all(map(_is_whole_number, cells))
    last_is_used = head.width - 1 in head.used_columns
    regular = all(len(head.rows[i].cells) == head.width for i in head.body)
    return labels and last_is_used and regular and len(set(cells)) == len(cells)


def _name_columns(layout: Layout, header: Row, head: FirstRows, grid: Grid) -> None:
    """Fill in the layout's names and width from the header, and step over a row of units below it."""
    layout.names = header.cells
    used_width = max(head.used_columns, default=-1) + 1
    if len(header.cells) == head.width - 1 and _has_row_names(head):
        layout.names = ["row", *header.cells]
        message = "The header is one name short, so the first column was taken for R's row names"
        # Unquoted decimal commas look just the same.
        doubt = grid.separator == ","
        advice = "; if a comma is also the decimal mark, save the file with semicolons." if doubt else "."
        layout.notes.append(Note("row-names", message + advice, doubt))
    elif len(header.cells) < used_width:
        message = (
            f"The header has {counted(len(header.cells), 'name')} but the rows have {used_width} cells, so "
            "the names may not fit their columns; check the separator option."
        )
        layout.notes.append(Note("short-header", message, doubt=True))
    layout.width = max(len(layout.names), used_width)
    below = next(grid.rows(layout.first_line), None)
    if below is None or not head.value_kinds or Kind.VALUE in map(kind_of, below.cells):
        return
    is_commented = any(row.line == header.line for row in head.comments) and below in head.comments
    if is_commented or _is_units(below):
        layout.first_line = below.line + 1
        layout.notes.append(Note("units-row", f"Skipped a row of units, {grid.quote_row(below)}."))
