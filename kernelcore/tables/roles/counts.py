"""Recognise a frequency table: values, and how often each occurred."""

import re

import numpy as np
import pandas as pd

from ..._base.notes import Note
from ..common.wording import quoted
from .identifiers import ROWS_EXAMINED, is_id_name

COUNT_NAME = re.compile(
    r"(?i:(?:abs(?:olute)?\.?[ _]?|obs(?:erved)?[ _])?(?:counts?|freq\.?|frequenc(?:y|ies))(?: ?\(\w+\))?"
    r"|n|f|tally|occurrences|anzahl|häufigkeit|effectifs?|fréquence|frecuencia"
    r"|(?:number|num|no\.?|#)[ _]of[ _].+|number|people|persons|students|observations)"
)
# "n" and "number of children" may also be measurements, so a table with such a name needs more evidence.
UNAMBIGUOUS_COUNT_NAME = re.compile(r"(?i:(?!n$|f$|num|no\.?[ _]|#|people|persons|students|observations).*)")
# A plain "weight" is usually what was measured.
WEIGHT_NAME = re.compile(r"(?i:(?:sampling|survey|design|case|person|frequency)[ ._]?weights?|[afp]weight)")
# Counts by year or by day are a time series, whose counts are themselves the measurement.
_TIME_NAME = re.compile(r"(?i:i?years?|yr|quarter|month|week|day|date|time|period|t)")
_DERIVED_NAME = re.compile(r"(?i:cum|rel(?:ative|[ ._])|perc|pct|prop(?:ortion)?$|share$|%|count\d)")
_FEWEST_RISING = 5  # fewer counts may rise by chance; a judgement


def holds_counts(column: pd.Series) -> bool:
    """Whether the column holds only whole numbers from 0 up, and not only zeros."""
    if column.dtype.kind not in "iuf":
        return False
    values = column.dropna().to_numpy(float)
    return bool(values.any() and np.isfinite(values).all() and (values == np.abs(np.round(values))).all())


def is_derived(name: str) -> bool:
    """Whether the name is that of a column computed from the counts, such as their cumulative sum."""
    return bool(_DERIVED_NAME.match(name))


def find_counts(frame: pd.DataFrame, measurements: tuple[str, ...]) -> tuple[str, str] | None:
    """The column of values and the column of their counts, if the table looks like a frequency table."""
    counts = next((name for name in measurements if COUNT_NAME.fullmatch(name)), None)
    if counts is None:
        return None
    others = [
        name for name in measurements if name != counts and not is_id_name(name) and not is_derived(name)
    ]
    if len(others) != 1 or len(frame) < 3:
        return None
    name = others[0]
    values = frame[name]
    if values.dtype.kind == "M" or _TIME_NAME.fullmatch(name) or not holds_counts(frame[counts]):
        return None
    # Each value comes once, or once in each group.
    groups = [column for column in frame if column not in measurements]
    first_rows = frame[[name, *groups]].iloc[:ROWS_EXAMINED]
    if UNAMBIGUOUS_COUNT_NAME.fullmatch(counts):
        is_frequency_table = not first_rows.duplicated().any()
    else:
        is_frequency_table = not groups and values.is_unique and values.is_monotonic_increasing
    # A rising column of "frequencies" to the left of the values is the axis of a spectrum.
    is_axis = measurements.index(counts) < measurements.index(name) and frame[counts].is_monotonic_increasing
    return (name, counts) if is_frequency_table and not (is_axis and frame[counts].is_unique) else None


def counts_note(name: str, counts: str, column: pd.Series) -> Note:
    message = (
        f"Column {quoted(counts)} may say how often each value of {quoted(name)} occurred, but each row "
        "was counted once; to use it, choose it as the counts (--counts on the command line)."
    )
    if column.is_monotonic_increasing and column.nunique() >= _FEWEST_RISING:
        message += ' Its numbers never fall; if they are running totals, name the column "cumulative count".'
    return Note("counts", message, doubt=True)


def weights_note(weights: str) -> Note:
    message = (
        f"The file is weighted by {quoted(weights)}, but each row was counted once; to use that column, "
        "choose it as the weights (--weights on the command line), or as the counts if a row stands for "
        "that many observations."
    )
    return Note("declared-weights", message, doubt=True)
