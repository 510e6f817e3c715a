"""Recognise a column of class labels, such as "10-19", or of percentiles, such as "p90"."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..common.grid import Columns
from ..common.intervals import Interval, parse_interval
from ..common.wording import STORED_NUMBER

# These limits on a class table are judgements.
MOST_CLASS_ROWS = 5000
FEWEST_CLASSES, _MOST_CLASSES = 3, 200
_CLASS_SHARE = 0.6  # of the distinct labels; the others may be "Total" or "Not stated"
_PERCENTILE = re.compile(r"(?i:p ?([\d.]+)|([\d.]+) ?(?:%|(?:st|nd|rd|th)(?: p\w*\.?)?))")
_NAMED_PERCENTILES = {"min": 0, "minimum": 0, "q1": 25, "median": 50, "q3": 75, "max": 100, "maximum": 100}


@dataclass(frozen=True)
class ClassLabels:
    """A column of class labels, and the interval that each row's label names, if any."""

    name: str
    labels: list[str | None]
    intervals: list[Interval | None]


def transpose_class_row(columns: Columns) -> None:
    """Transpose, in place, a table that has its classes in the header and one row of counts."""
    if len(columns.arrays[0]) != 1 or not FEWEST_CLASSES < len(columns.names) <= _MOST_CLASSES:
        return
    title, *labels = columns.names
    label, *counts = (array[0].as_py() for array in columns.arrays)
    is_text = all(isinstance(cell, str) for cell in (label, *counts))
    if is_text and not parse_interval(title) and find_class_labels(pa.array(labels), title, None):
        columns.names = [title, label]
        columns.arrays = [pa.array(labels), pa.array(counts)]
        columns.lines, columns.row_noun = np.arange(2, len(labels) + 2), "column"


def find_class_labels(cells: pa.Array, name: str, decimal: str | None) -> ClassLabels | None:
    """The column's class labels, or None unless most of them name adjacent intervals."""
    # The first few cells quickly rule out a column of words or dates.
    first_cells = [cell for cell in cells[:4].to_pylist() if cell and re.search(r"\d", cell)]
    if not any(parse_interval(cell, decimal) for cell in first_cells):
        return None
    distinct = pc.unique(cells).drop_null().to_pylist()
    if len(distinct) > _MOST_CLASSES:
        return None
    interval_by_label = {label: parse_interval(label, decimal) for label in distinct}
    intervals = [each for each in interval_by_label.values() if each]
    has_ranges = any(each.lower != each.upper for each in intervals)
    if len(intervals) < max(2, _CLASS_SHARE * len(distinct)) or not has_ranges:
        return None
    # Classes are adjacent, unlike serial numbers such as "1142-05901".
    adjacent = sum(any(0 <= other.lower - each.upper <= 1 for other in intervals) for each in intervals)
    # The limits of running totals, such as "under 5" and "under 10", overlap instead.
    are_limits = all(math.isinf(each.upper - each.lower) for each in intervals)
    if 2 * adjacent < len(intervals) - 1 and not are_limits:
        return None
    labels = cells.to_pylist()
    plain = [label and label.replace(STORED_NUMBER, "") for label in labels]
    return ClassLabels(name, plain, [interval_by_label.get(label) for label in labels])


def find_percentiles(cells: pa.Array, is_named: bool) -> list[float] | None:
    """The percentile that each label names, or NaN; None unless most of the labels name one."""
    if not any(_PERCENTILE.fullmatch(cell or "") for cell in cells[:8].to_pylist()):
        return None
    labels = [cell or "" for cell in cells.to_pylist()]
    if is_named and all(label.endswith("%") for label in labels):  # these may be doses
        return None
    found = []
    for label in labels:
        match = _PERCENTILE.fullmatch(label)
        number = re.sub(r"^99(9+)$", r"99.\1", match[1] or match[2]) if match else ""  # as in "p999"
        is_number = re.fullmatch(r"\d+(\.\d+)?", number)
        found.append(float(number) if is_number else _NAMED_PERCENTILES.get(label.lower(), math.nan))
    named = [each for each in found if not math.isnan(each)]
    # P1, P2, P3 are participants or plots: percentiles reach the upper quartile, and skip most numbers.
    are_percentiles = 2 * len(named) > len(found) and max(75, 2 * len(set(named))) <= max(named) <= 100
    return found if are_percentiles else None
