"""Read pasted text that no separator splits: a vector printed by a program, or classes with spaces."""

import re

from ..._base.notes import Note
from ..common.grid import Batch, Grid
from ..common.intervals import parse_interval
from ..common.options import WHITESPACE
from ..common.patterns import MISSING, PLAIN_NUMBER
from ..common.wording import STORED_NUMBER

# c(…), (…), {…}, […] or array([…]), perhaps assigned to a name. One of the two groups holds the values.
_BRACKETED = re.compile(
    r"(?:[\w.]+ ?(?:<-|=) ?)?"
    r"(?:(?:c\(|\(|\{|\[)([^()\[\]{}]*)[)\]}]|(?:np\.)?array\(\[([^\[\]]*)\][^()]*\));?"
)
_NAME_LINE = re.compile(r"(?:> )?([^\W\d][\w .$]*):?\n\s*")
_R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)


def read_printed_vector(text: str) -> Grid | None:
    """R's ``[1] 3.6 1.8`` and ``c(3.6, 1.8)``, NumPy's arrays and Python's lists, as one row of cells."""
    text = text.strip()
    name = _NAME_LINE.match(text)
    text = text[name.end() :] if name else text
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
    if len(cells) < fewest or not all(cell in MISSING or PLAIN_NUMBER.fullmatch(cell) for cell in cells):
        return None
    notes = []
    if "..." in cells:
        message = 'The list was printed with "..." in place of some values; print it in full, or save a file.'
        notes.append(Note("abridged", message, doubt=True))
    # A program prints decimal points, so the decimal mark need not be guessed.
    row = [cell if cell in MISSING else STORED_NUMBER + cell.lstrip("+") for cell in cells]
    rows = [[name[1], *row]] if name else [row]
    return Grid([Batch.from_rows(rows, [1])], notes=notes)


def read_spaced_classes(text: str) -> Grid | None:
    """A class table with lines such as "10 to 19  5", split only before the count that ends each line."""
    rows = [line.rsplit(None, 1) for line in text.split("\n")]
    labels = [row[0] for row in rows if len(row) == 2 and row[1].replace(",", "").isdecimal()]
    classes = [label for label in labels if " " in label.strip() and _is_a_range(label)]
    if len(classes) < 2 or 2 * len(classes) < len(labels):
        return None
    batch = Batch.from_rows([row or [""] for row in rows], range(1, len(rows) + 1))
    return Grid([batch], separator=WHITESPACE)


def _is_a_range(label: str) -> bool:
    if all(map(PLAIN_NUMBER.fullmatch, label.split())):  # "3 -5" is two numbers
        return False
    interval = parse_interval(label)
    return interval is not None and interval.lower < interval.upper
