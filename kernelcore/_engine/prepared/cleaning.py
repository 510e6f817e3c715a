"""From a caller's column, weights and counts to a support, with notes on the rows that were dropped."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.errors import DataError
from ..._base.notes import Note
from ..counting.build import build_support
from ..inputs.columns import Axis, column_and_dtype
from ..inputs.given import OrderedRows, RawInput, WeightedRows, describe_input
from ..inputs.notes import input_notes
from ..inputs.weighting import checked_rows, select_rows, usable_rows
from ..support.support import Support


def clean(
    values: Any, weights: Any, counts: Any, allow_cells: bool, copy: bool
) -> tuple[Support, Axis, tuple[Note, ...], RawInput, OrderedRows]:
    """The support of the usable rows, their axis, the notes on the input, its record, and every row."""
    column, axis, dtype = column_and_dtype(values)
    if not len(column):
        raise DataError("The sample is empty.")
    is_a_view = column.base is not None  # of the caller's array; converting it to floats makes a copy
    every_row = checked_rows(column.copy() if copy and is_a_view else column, weights, counts)
    is_weighted = weights is not None or counts is not None
    used, dropped = usable_rows(every_row) if is_weighted else (every_row, 0)
    support = build_support(used, allow_cells)
    rows = None
    if is_weighted:
        with_values = select_rows(every_row, np.isfinite(column)) if dropped else every_row
        rows = WeightedRows(*with_values, support.points)
    else:
        dropped = len(column) - support.n
    given = describe_input(values, dtype, column if dropped else column[:0])
    notes = input_notes(dropped, len(column), axis)
    return support, axis, notes, replace(given, rows=rows, used=used, ends=support.ends), every_row
