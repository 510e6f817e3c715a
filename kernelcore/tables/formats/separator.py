"""Detect the separator of a text file from its first lines."""

import csv
import re
from collections import Counter
from typing import NamedTuple

from ..._base.notes import Note
from ..common.options import ONE_COLUMN, WHITESPACE, separator_name
from ..common.patterns import PLUS_MINUS, Kind, is_annotated, is_comment, kind_of
from ..common.wording import quoted

# In order of preference: the later ones also occur inside numbers and words.
_CANDIDATES = ("\t", ";", "|", ",", WHITESPACE)
# The sizes and thresholds below are judgements.
_MOST_LINES, _MOST_CELLS, _MOST_CHARACTERS = 200, 60, 4000  # how much of the file is examined
_REGULAR_SHARE = 0.9  # of the rows, which must have the same number of cells
_NON_TEXT_SHARE = 0.95  # of the cells, for a split to count as clean
_ONE_UNIT_SHARE = 0.6  # of the numbers with a word, which must share it for it to be a unit
_VALUES_PER_SPLIT_LINE = 4  # in one column, single values outnumber lines of several by more than this
_THOUSANDS_LEVEL = 0.01  # the significance level at which "297 265 246" is taken as three values
_MOST_DIGIT_GROUPS = 4  # few measurements reach 10¹²
_SPACED_ERROR = re.compile(rf" ({PLUS_MINUS}) ")


def join_plus_minus(text: str) -> str:
    """Rewrite "301.2 ± 6.0" as "301.2±6.0", so that it stays one cell where spaces separate cells."""
    # Searching for one character is fast. A table that writes "+-" does so from its first rows.
    has_sign = "±" in text or ("/" in text and " +/- " in text) or " +- " in text[:10_000]
    return _SPACED_ERROR.sub(r"\1", text) if has_sign else text


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line. A quote that is never closed counts as an ordinary character."""
    if separator == ONE_COLUMN:
        in_quotes = re.fullmatch(r'\s*"(.*)"\s*', line)
        return [in_quotes[1].replace('""', '"') if in_quotes else line]
    if separator == WHITESPACE:
        line = join_plus_minus(line).replace("\t", " ").strip(" ")
    if '"' in line and line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return re.split(" +", line) if separator == WHITESPACE else line.split(separator)


def find_separator(head: list[str], decimal: str | None) -> tuple[str, list[Note]]:
    """The separator of a file that starts with these lines, with a note if another would also fit."""
    lines = [line[:_MOST_CHARACTERS] for line in head if line.strip()]
    uncommented = [line for line in lines if not is_comment(line.lstrip())]
    if len(uncommented) > 1 or _has_value(uncommented):
        lines = uncommented
    lines = lines[:_MOST_LINES]
    if not lines:
        return ONE_COLUMN, []
    text = "".join(lines)
    scores = {mark: _score(lines, mark) for mark in _CANDIDATES if mark in text or mark == WHITESPACE}
    best = max(scores, key=lambda separator: scores[separator])
    if not scores[best].splits:
        best = ONE_COLUMN
    elif best == WHITESPACE:
        best = next((mark for mark in ";|," if _separates_phrases(lines, mark)), best)
    # Commas and spaces also occur inside numbers, so each line may be a single value after all.
    if best in (ONE_COLUMN, ",", WHITESPACE):
        first = _start_of_single_values(lines)
        if first is not None:
            return _resolve_ambiguous_separator(lines, first, decimal)
    return best, []


def _separates_phrases(lines: list[str], mark: str) -> bool:
    """Whether ``mark`` is the separator although only spaces split off a value, as in "g1,3 to 5".

    It must give each line the same number of cells, and stand directly before a value.
    """
    body = lines[len(lines) // 2 :]
    widths = {len(split_line(line, mark)) for line in [lines[0], *body]}
    words = [word for line in body for word in line.split()[:_MOST_CELLS] if mark in word]
    is_between_cells = all(kind_of(word) is Kind.TEXT and _has_value(word.split(mark)[1:]) for word in words)
    return len(widths) == 1 and widths != {1} and is_between_cells


def _has_value(cells: list[str]) -> bool:
    return any(kind_of(cell.strip()) in (Kind.VALUE, Kind.QUANTITY) for cell in cells[:_MOST_CELLS])


class _Score(NamedTuple):
    """The evidence for a separator. Tuples compare field by field, so the strongest comes first."""

    splits: bool  # it splits most lines
    has_values: bool  # some of the cells are values
    has_header: bool  # a line with as many cells stands above the first values
    no_stronger_separator: bool  # the cells hold no tab or semicolon
    regular: bool  # nearly all rows have the same number of cells
    clean: bool  # nearly no cell is text


def _score(lines: list[str], separator: str) -> _Score:
    rows = [split_line(line, separator) for line in lines]
    body = rows[len(rows) // 2 :]  # past any title
    value_rows = [row for row in body if len(row) > 1 and _has_value(row)]
    width, count = Counter(map(len, value_rows or body)).most_common(1)[0]
    split_count = sum(len(row) > 1 for row in body)
    splits = 2 * split_count >= len(body) or len(value_rows) > sum(map(_is_lone_value, body))
    if len(rows) > 1 and sum(len(row) > 1 for row in rows) == 1:
        # If only one line splits, it is an accident, unless it is a row of values below its name.
        splits = len(rows) == 2 and width > 2
    if separator == WHITESPACE and not value_rows:
        splits = False
    # A wrapped list, perhaps below a name, whose last line may hold only one value.
    if 2 <= len(rows) <= 3 and len(rows[-2]) > 2 and _is_all_values(rows[-2]):
        splits = True
    first = next((i for i, row in enumerate(rows) if len(row) == width and _has_value(row)), 0)
    cells = [cell.strip() for row in value_rows for cell in row[:_MOST_CELLS]]
    clean = sum(kind_of(cell) is not Kind.TEXT for cell in cells) >= _NON_TEXT_SHARE * len(cells)
    # A cell that still holds a tab or a semicolon was probably cut in the wrong place.
    miscut = sum(any("\t" in cell or ";" in cell for cell in row) for row in body)
    no_stronger_separator = 2 * miscut < len(body)
    if separator == WHITESPACE and any(row[0].endswith(",") and _has_value([row[0][:-1]]) for row in body):
        no_stronger_separator = False
    has_header = first > 0 and len(rows[first - 1]) == width
    # A title may have the right number of commas or words by chance.
    if has_header and separator == ",":
        has_header = no_stronger_separator or ", " not in lines[first - 1]
    elif has_header and separator == WHITESPACE:
        has_header = no_stronger_separator and not any(row[0].endswith(",") for row in value_rows)
    regular = count >= _REGULAR_SHARE * len(value_rows or body)
    return _Score(splits, bool(value_rows), has_header, no_stronger_separator, regular, clean)


def _is_all_values(row: list[str]) -> bool:
    return all(kind_of(cell.strip()) in (Kind.VALUE, Kind.MISSING) for cell in row[:_MOST_CELLS])


def _is_lone_value(row: list[str]) -> bool:
    return len(row) == 1 and _has_value(row)


def _start_of_single_values(lines: list[str]) -> int | None:
    """The index of the first line of data if each whole line reads as one value, or else None."""
    cells = [split_line(line, ONE_COLUMN)[0].strip() for line in lines]
    kinds = [kind_of(cell) for cell in cells]
    # A number with a word counts as a value if most have the same word, as in "12 kg".
    units = Counter(
        re.sub(r".*\d ?", "", cell) for cell, kind in zip(cells, kinds, strict=True) if kind is Kind.QUANTITY
    )
    one_unit = bool(units) and max(units.values()) > _ONE_UNIT_SHARE * units.total()
    values = [kind is Kind.VALUE or (one_unit and kind is Kind.QUANTITY) for kind in kinds]
    if not any(values):
        return None
    # Among such values, "6.1 p" is a value with a flag.
    values = [is_value or is_annotated(cell) for is_value, cell in zip(values, cells, strict=True)]
    first = next(index for index, kind in enumerate(kinds) if values[index] or kind is Kind.CENSORED)
    # Count the lines such as "3.6,79", which are several values and cannot be one.
    split_lines = 0
    for index, line in enumerate(lines):
        is_heading = index == 0 and re.search("[a-zA-Z]", line)
        is_excused = values[index] or is_heading or kinds[index] is Kind.CENSORED
        split_lines += not is_excused and _splits_into_values(line)
    return first if _VALUES_PER_SPLIT_LINE * split_lines < sum(values) else None


def _splits_into_values(line: str) -> bool:
    """Whether commas or spaces split the line into cells, of which some are values."""
    rows = (split_line(line, separator) for separator in (",", WHITESPACE))
    return any(len(row) > 1 and _has_value(row) for row in rows)


def _resolve_ambiguous_separator(lines: list[str], first: int, decimal: str | None) -> tuple[str, list[Note]]:
    """Decide whether lines such as "1,5" and "1 234" hold one value or several, and give the separator.

    The number of names in the header decides, or else a line that cannot be split. ``first`` is the
    index of the first line of data.
    """
    data = [line.strip() for line in lines[first:] if kind_of(line.strip().strip('"')) is not Kind.MISSING]
    above = lines[first - 1].strip() if first else None
    for separator in (",", WHITESPACE):
        rows = [split_line(line, separator) for line in data]
        split_rows = [row for row in rows if len(row) > 1 and _has_value(row[:1]) and _has_value(row[1:])]
        if not split_rows:
            continue
        example = quoted(separator.join(split_rows[0]))
        width, _ = Counter(map(len, split_rows)).most_common(1)[0]
        same_width = all(len(row) == width for row in rows)
        n_names = 0 if above is None else len(split_line(above, separator))
        has_times = any(":" in cell for cell in split_rows[0])
        p_value = _thousands_p_value(rows) if len(lines) > 1 and n_names != width else None
        if p_value is not None and p_value < _THOUSANDS_LEVEL and not (separator == decimal == ","):
            return separator, [_split_note(example, width)]
        # The last line of a wrapped list may be short too, so it is ignored.
        if len(rows) > 3 and not n_names:
            same_width = all(len(row) == width for row in rows[:-1])
        if separator == ",":
            # "Length, cm" is one name; "x,y" is two.
            has_header = n_names >= width and ", " not in (above or "")
            if (has_header and decimal != ",") or (len(lines) == 1 and width > 2):
                return separator, []
            is_one_column = decimal == "," or n_names == 1 or (not n_names and not same_width)
        elif same_width and not has_times and (n_names == width if n_names else not _shows_thousands(rows)):
            return separator, [_split_note(example, width)]
        else:
            is_one_column = has_times or n_names == 1 or not same_width
        if not is_one_column or (p_value is not None and width > 2):
            message = (
                f"Lines such as {example} were read as one number each; "
                f'if they hold {width} cells, set the separator option to "{separator_name(separator)}".'
            )
            return ONE_COLUMN, [Note("ambiguous-separator", message, doubt=True)]
    return ONE_COLUMN, []


def _split_note(example: str, width: int) -> Note:
    message = (
        f"Lines such as {example} were read as {width} cells; "
        'if each is one number, set the separator option to "none".'
    )
    return Note("ambiguous-separator", message, doubt=True)


def _thousands_p_value(rows: list[list[str]]) -> float | None:
    """A p-value for the hypothesis that lines such as "297 265 246" are numbers with thousands separators.

    The later digit groups of such numbers are uniform on 000 to 999. The p-value is the smaller of the chance
    that none starts with 0, and a bound on the chance of so narrow a range. It is None if the rows are no
    list of similar values: a later group starts with 0, or most first groups are off by over a factor of 2.
    """
    later = [cell for row in rows for cell in row[1:] if len(cell) == 3]
    if not later or not all(re.fullmatch(r"[1-9][0-9][0-9]", cell) for cell in later):
        return None
    low, high = int(min(later)), int(max(later))
    firsts = [int(row[0]) for row in rows if re.fullmatch(r"[0-9]{1,4}", row[0])]
    if 2 * sum(low / 2 <= first <= 2 * high for first in firsts) <= len(rows):
        return None
    if 2 * sum(len(row) > _MOST_DIGIT_GROUPS for row in rows) >= len(rows):
        return 0.0
    count = len(later)
    return min(0.9**count, count * ((high - low + 1) / 1000) ** (count - 1))


def _shows_thousands(rows: list[list[str]]) -> bool:
    """Whether a later group has a leading zero or a decimal comma, so that the spaces mark thousands."""
    return any(cell.startswith("0") or "," in cell for row in rows for cell in row[1:])
