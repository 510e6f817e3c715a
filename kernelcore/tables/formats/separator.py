"""Find what separates the cells of a text file, from its first lines."""

import csv
import re
from collections import Counter
from typing import NamedTuple

from ..._base.notes import Note
from ..common.options import ONE_COLUMN, WHITESPACE, separator_name
from ..common.patterns import PLUS_MINUS, Kind, is_annotated, is_comment, kind_of
from ..common.wording import quoted

# In order of trust: the later ones also occur inside numbers and words.
_CANDIDATES = ("\t", ";", "|", ",", WHITESPACE)
_LINES = 200
_CELLS_A_LINE = 60
_SPACED_ERROR = re.compile(rf" ({PLUS_MINUS}) ")


def without_spaced_errors(text: str) -> str:
    """The text with "301.2 ± 6.0" closed up, so that it stays one cell where spaces separate cells."""
    # One character is quick to look for. A table that writes "+-" does so from its first rows.
    has_sign = "±" in text or ("/" in text and " +/- " in text) or " +- " in text[:10_000]
    return _SPACED_ERROR.sub(r"\1", text) if has_sign else text


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line. A quote that is never closed counts as an ordinary character."""
    if separator == ONE_COLUMN:
        in_quotes = re.fullmatch(r'\s*"(.*)"\s*', line)
        return [in_quotes[1].replace('""', '"') if in_quotes else line]
    if separator == WHITESPACE:
        line = without_spaced_errors(line).replace("\t", " ").strip(" ")
    if '"' in line and line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return re.split(" +", line) if separator == WHITESPACE else line.split(separator)


def find_separator(head: list[str], decimal: str | None) -> tuple[str, list[Note]]:
    """The separator of a file that starts with these lines, with a note if another would also fit."""
    lines = [line[:4000] for line in head if line.strip()]
    uncommented = [line for line in lines if not is_comment(line.lstrip())]
    if len(uncommented) > 1 or _has_value(uncommented):
        lines = uncommented
    lines = lines[:_LINES]
    if not lines:
        return ONE_COLUMN, []
    signs = {separator: _signs(lines, separator) for separator in _CANDIDATES}
    best = max(_CANDIDATES, key=lambda separator: signs[separator])
    if not signs[best].splits:
        best = ONE_COLUMN
    elif best == WHITESPACE:
        best = next((mark for mark in ";|," if _holds_phrases(lines, mark)), best)
    # Commas and spaces also occur inside numbers, so each line may be a single value after all.
    if best in (ONE_COLUMN, ",", WHITESPACE):
        first = _start_of_single_values(lines)
        if first is not None:
            return _one_column_or_more(lines, first, decimal)
    return best, []


def _holds_phrases(lines: list[str], mark: str) -> bool:
    """Whether the mark cuts each line alike, and sticks to a value as in "g1,3 to 5".

    The spaces are then inside its cells, although only they would cut out a value.
    """
    body = lines[len(lines) // 2 :]
    widths = {len(split_line(line, mark)) for line in [lines[0], *body]}
    words = [word for line in body for word in line.split()[:_CELLS_A_LINE] if mark in word]
    is_between_cells = all(kind_of(word) is Kind.TEXT and _has_value(word.split(mark)[1:]) for word in words)
    return len(widths) == 1 and widths != {1} and is_between_cells


def _has_value(cells: list[str]) -> bool:
    return any(kind_of(cell.strip()) in (Kind.VALUE, Kind.QUANTITY) for cell in cells[:_CELLS_A_LINE])


class _Signs(NamedTuple):
    """Signs that a separator is right. Tuples compare field by field, so the weightiest comes first."""

    splits: bool  # it divides most lines
    has_values: bool  # some of the pieces are values
    named: bool  # a line with as many pieces stands above the first values
    whole: bool  # the pieces hold no stronger separator
    regular: bool  # nearly all rows have the same number of pieces
    clean: bool  # nearly no piece is text


def _signs(lines: list[str], separator: str) -> _Signs:
    rows = [split_line(line, separator) for line in lines]
    body = rows[len(rows) // 2 :]  # past any title
    valued = [row for row in body if len(row) > 1 and _has_value(row)]
    width, count = Counter(map(len, valued or body)).most_common(1)[0]
    divided = sum(len(row) > 1 for row in body)
    splits = 2 * divided >= len(body) or len(valued) > sum(map(_is_lone_value, body))
    if len(rows) > 1 and sum(len(row) > 1 for row in rows) == 1:
        # A single divided line is a stray one, unless it is a row of values below its name.
        splits = len(rows) == 2 and width > 2
    if separator == WHITESPACE and not valued:
        splits = False
    # A line of values, perhaps below a name, with one value left over.
    if 2 <= len(rows) <= 3 and len(rows[-2]) > 2 and _is_all_values(rows[-2]):
        splits = True
    first = next((i for i, row in enumerate(rows) if len(row) == width and _has_value(row)), 0)
    cells = [cell.strip() for row in valued for cell in row[:_CELLS_A_LINE]]
    clean = sum(kind_of(cell) is not Kind.TEXT for cell in cells) >= 0.95 * len(cells)
    # A cell that still holds a tab or a semicolon was probably cut in the wrong place.
    whole = 2 * sum(any("\t" in cell or ";" in cell for cell in row) for row in body) < len(body)
    if separator == WHITESPACE and any(row[0].endswith(",") and _has_value([row[0][:-1]]) for row in body):
        whole = False
    named = first > 0 and len(rows[first - 1]) == width
    # A title may have the right number of commas or words by chance.
    if named and separator == ",":
        named = whole or ", " not in lines[first - 1]
    elif named and separator == WHITESPACE:
        named = whole and not any(row[0].endswith(",") for row in valued)
    regular = count >= 0.9 * len(valued or body)
    return _Signs(splits, bool(valued), named, whole, regular, clean)


def _is_all_values(row: list[str]) -> bool:
    return all(kind_of(cell.strip()) in (Kind.VALUE, Kind.MISSING) for cell in row[:_CELLS_A_LINE])


def _is_lone_value(row: list[str]) -> bool:
    return len(row) == 1 and _has_value(row)


def _start_of_single_values(lines: list[str]) -> int | None:
    """Where the data start, if each whole line reads as one value."""
    cells = [split_line(line, ONE_COLUMN)[0].strip() for line in lines]
    kinds = [kind_of(cell) for cell in cells]
    # A number with a word counts as a value if most have the same word, as in "12 kg".
    units = Counter(
        re.sub(r".*\d ?", "", cell) for cell, kind in zip(cells, kinds, strict=True) if kind is Kind.QUANTITY
    )
    one_unit = bool(units) and max(units.values()) > 0.6 * units.total()
    values = [kind is Kind.VALUE or (one_unit and kind is Kind.QUANTITY) for kind in kinds]
    if not any(values):
        return None
    # Among such values, "6.1 p" is one more, with a flag.
    values = [is_value or is_annotated(cell) for is_value, cell in zip(values, cells, strict=True)]
    first = values.index(True)
    # Count the lines such as "3.6,79", which fall apart into values but are not one.
    several = 0
    for index, line in enumerate(lines):
        is_heading = index == 0 and re.search("[a-zA-Z]", line)
        if not (values[index] or is_heading or kinds[index] is Kind.CENSORED) and _falls_apart(line):
            several += 1
    return first if 4 * several < sum(values) else None


def _falls_apart(line: str) -> bool:
    """Whether commas or spaces cut the line into pieces, of which some are values."""
    rows = (split_line(line, separator) for separator in (",", WHITESPACE))
    return any(len(row) > 1 and _has_value(row) for row in rows)


def _one_column_or_more(lines: list[str], first: int, decimal: str | None) -> tuple[str, list[Note]]:
    """Decide between two readings of lines such as "1,5" and "1 234": one value, or two.

    The number of names in the header decides, or else a line that cannot be divided. ``first`` is the
    index of the first line of data.
    """
    data = [line.strip() for line in lines[first:] if kind_of(line.strip().strip('"')) is not Kind.MISSING]
    above = lines[first - 1].strip() if first else None
    for separator in (",", WHITESPACE):
        rows = [split_line(line, separator) for line in data]
        divided = [row for row in rows if len(row) > 1 and _has_value(row[:1]) and _has_value(row[1:])]
        if not divided:
            continue
        example = quoted(separator.join(divided[0]))
        width, _ = Counter(map(len, divided)).most_common(1)[0]
        uniform = all(len(row) == width for row in rows)
        names = 0 if above is None else len(split_line(above, separator))
        clocks = any(":" in cell for cell in divided[0])
        chance = _chance_of_thousands(rows) if len(lines) > 1 and names != width else None
        if chance is not None and chance < 0.01 and not (separator == decimal == ","):
            return separator, [_cut_into_cells(example, width)]
        # The last line of a wrapped list may be short too, so it alone shows little.
        if len(rows) > 3 and not names:
            uniform = all(len(row) == width for row in rows[:-1])
        if separator == ",":
            # "Length, cm" is one name; "x,y" is two.
            named = names >= width and ", " not in (above or "")
            if named and decimal != ",":
                return separator, []
            if len(lines) == 1 and width > 2:
                return separator, []
            sure = decimal == "," or names == 1 or (not names and not uniform)
        elif uniform and not clocks and (names == width or (not names and _too_even(rows))):
            return separator, [_cut_into_cells(example, width)]
        else:
            sure = clocks or names == 1 or not uniform
        if not sure or (chance is not None and width > 2):
            message = (
                f"Lines such as {example} were read as one number each; "
                f'if they hold {width} cells, set the separator option to "{separator_name(separator)}".'
            )
            return ONE_COLUMN, [Note("ambiguous-separator", message, doubt=True)]
    return ONE_COLUMN, []


def _cut_into_cells(example: str, width: int) -> Note:
    message = (
        f"Lines such as {example} were read as {width} cells; "
        'if each is one number, set the separator option to "none".'
    )
    return Note("ambiguous-separator", message, doubt=True)


def _chance_of_thousands(rows: list[list[str]]) -> float | None:
    """How often numbers with their thousands marked would look as much like a list as "297 265 246" does.

    Their later groups are spread evenly from 000 to 999, and have nothing to do with the first. The answer
    is None if the rows cannot be a list of like values.
    """
    later = [cell for row in rows for cell in row[1:] if len(cell) == 3]
    if not later or not all(re.fullmatch(r"[1-9][0-9][0-9]", cell) for cell in later):
        return None
    low, high = int(min(later)), int(max(later))
    firsts = [int(row[0]) for row in rows if re.fullmatch(r"[0-9]{1,4}", row[0])]
    if 2 * sum(low / 2 <= first <= 2 * high for first in firsts) <= len(rows):
        return None
    if 2 * sum(len(row) > 4 for row in rows) >= len(rows):  # few measurements run to a million millions
        return 0.0
    count = len(later)
    return min(0.9**count, count * ((high - low + 1) / 1000) ** (count - 1))


def _too_even(rows: list[list[str]]) -> bool:
    """Whether no group shows that the spaces mark thousands, by a leading zero or a decimal comma."""
    return not any(cell.startswith("0") or "," in cell for row in rows for cell in row[1:])
