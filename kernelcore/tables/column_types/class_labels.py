"""Recognise a column of class labels, such as "10-19"."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..common.grid import Columns
from ..common.intervals import Interval, interval_of
from ..common.wording import STORED_NUMBER

MOST_ROWS = 5000
_MOST_CLASSES = 200


@dataclass(frozen=True)
class Labelled:
    """A column of class labels, and the interval that each row's label names, if any."""

    name: str
    labels: list[str | None]
    intervals: list[Interval | None]


def stand_upright(columns: Columns) -> None:
    """Turn a table that has its classes along the top, and one row of counts below, on its side."""
    if len(columns.arrays[0]) != 1 or not 4 <= len(columns.names) <= _MOST_CLASSES:
        return
    title, *labels = columns.names
    label, *counts = (array[0].as_py() for array in columns.arrays)
    is_text = all(isinstance(cell, str) for cell in (label, *counts))
    if is_text and not interval_of(title) and labelled_classes(pa.array(labels), title, None):
        columns.names = [title, label]
        columns.arrays = [pa.array(labels), pa.array(counts)]
        columns.lines, columns.place = np.arange(2, len(labels) + 2), "column"


def labelled_classes(cells: pa.Array, name: str, decimal: str | None) -> Labelled | None:
    """The column's classes, if nearly all its cells name one."""
    # One of the first few labels shows that a column of words or dates is none of these.
    firsts = [interval_of(cell, decimal) for cell in cells[:4].to_pylist() if cell and re.search(r"\d", cell)]
    if not any(firsts):
        return None
    distinct = pc.unique(cells).drop_null().to_pylist()
    if len(distinct) > _MOST_CLASSES:
        return None
    interval = {label: interval_of(label, decimal) for label in distinct}
    found = [each for each in interval.values() if each]
    # A few others may be "Total" or "Not stated".
    if len(found) < max(2, 0.6 * len(distinct)) or all(each.lower == each.upper for each in found):
        return None
    # Classes follow on from each other, unlike serial numbers such as "1142-05901".
    followed = sum(any(0 <= other.lower - each.upper <= 1 for other in found) for each in found)
    if 2 * followed < len(found) - 1:
        return None
    labels = cells.to_pylist()
    plain = [label and label.replace(STORED_NUMBER, "") for label in labels]
    return Labelled(name, plain, [interval.get(label) for label in labels])
