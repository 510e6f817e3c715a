"""Rewrite a table of running totals, or of percentiles, as the class table that it stands for."""

import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.arrays import Floats
from ..._base.notes import Note
from ..column_types.class_labels import FEWEST_CLASSES, MOST_CLASS_ROWS, ClassLabels
from ..column_types.columns import TypedTable
from ..common.intervals import Interval, interval_label
from ..common.wording import quoted
from .counts import COUNT_NAME, holds_counts, is_derived
from .identifiers import is_id_name

# Prometheus calls an upper limit "le", for "less than or equal".
_LIMIT_NAME = re.compile(
    r"(?i:(?:le|lte?|<=?|≤|less[ _]than|up[ _]to|upper[ _]?(?:bound|limit))(?:[ _(].*)?)"
)
_RUNNING_NAME = re.compile(
    r"(?i:(?:[ck]um(?:ul\w*|sum|freq|count)?|running|e?cdf|c\.?f)(?![a-z]).*|totalcount)"
)
_SHARE_NAME = re.compile(r"(?i:(?:(?:per)?centiles?|quantiles?|pctl|perzentil|quantil)(?: ?\(?%\)?)?)")
_NOMINAL_SIZES = 10 ** np.arange(2, 10)  # for a table that gives only shares


class ClassTable(NamedTuple):
    """A table with a column of classes, their counts and any groups, and a note on how it was derived."""

    frame: pd.DataFrame
    classes: ClassLabels
    counts: str
    note: Note


class _Roles(NamedTuple):
    """The columns of a table of running totals."""

    limits: str
    totals: str
    intervals: list[Interval | None]  # what each row's total counts, or where it ends
    are_shares: bool
    must_rise: bool  # whether the totals' name says that they are running ones


def as_class_table(typed: TypedTable) -> ClassTable | Note | None:
    """The classes of a table that says how many values, or what share, lie at or below each limit.

    It is a warning instead if the table seems to be one, but gives no single set of classes.
    """
    frame = typed.table.frame
    if not FEWEST_CLASSES <= len(frame) <= MOST_CLASS_ROWS or any(map(is_id_name, frame.columns)):
        return None
    roles = _find_roles(typed)
    if not isinstance(roles, _Roles):
        return roles
    name, column = roles.limits, roles.totals
    groups = [each for each in frame.columns if each not in (*typed.table.measurements, column, name)]
    rows = frame[groups].copy()
    rows[name], rows[column] = pd.Series(roles.intervals), typed.percentiles.get(column, frame[column])
    rows = rows.dropna(subset=[name, column]).sort_values([name, column])
    parts = [part for _, part in rows.groupby(groups, sort=False, dropna=False)] if groups else [rows]
    if min(map(len, parts), default=0) < FEWEST_CLASSES or not (rows[column] >= 0).all():
        return None
    if len({each for each in rows[name] if each.upper == math.inf}) > 1:
        return _unused_note(column, "they count the values above each limit; give those up to it")
    is_running = all(part[column].is_monotonic_increasing for part in parts)
    whole = 1 if rows[column].max() <= 1 else 100
    if (roles.must_rise and not is_running) or (roles.are_shares and rows[column].max() > whole):
        is_cumulative = typed.class_labels or all(part[column].is_monotonic_decreasing for part in parts)
        return _unused_note(column, "they do not rise with the limits to a whole") if is_cumulative else None
    size = (
        _nominal_size([part[column].to_numpy(float) / whole for part in parts]) if roles.are_shares else None
    )
    pieces = []
    for part in parts:
        totals = part[column].to_numpy(float) * (size / whole if size else 1)
        counts = _class_counts(list(part[name]), np.round(totals if is_running else totals.cumsum()), size)
        group = {each: part[each].iloc[0] for each in groups}
        pieces.append(pd.DataFrame({**group, name: list(counts), column: list(counts.values())}))
    table = pd.concat(pieces, ignore_index=True)
    classes = ClassLabels(name, list(map(interval_label, table[name])), list(table[name]))
    is_guess = is_running and not roles.must_rise and bool(typed.class_labels)
    return ClassTable(table, classes, column, _note(name, column if is_running else None, size, is_guess))


def _find_roles(typed: TypedTable) -> _Roles | Note | None:
    frame, labels = typed.table.frame, next(iter(typed.class_labels), None)
    numeric = [name for name in typed.table.measurements if frame[name].dtype.kind in "iuf"]
    tallies = [name for name in numeric if COUNT_NAME.fullmatch(name) or _RUNNING_NAME.fullmatch(name)]
    shares = next(iter(typed.percentiles), None) or next(filter(_SHARE_NAME.fullmatch, numeric), None)
    others = [name for name in numeric if name not in (*tallies, shares) and not is_derived(name)]
    others = [name for name in others if not name.startswith("1/(1-")]  # HdrHistogram's plotting position
    column = next(iter(tallies), shares)
    if labels is not None:
        name, intervals = labels.name, labels.intervals
        are_limits = (
            sum(math.isinf(each.upper - each.lower) for each in set(intervals) if each) > 2
        )  # "under 5"
        column = column or (others[0] if are_limits and len(others) == 1 else None)
    elif len(others) == 1:
        name = others[0]
        intervals = [None if pd.isna(limit) else Interval(-math.inf, limit) for limit in frame[name]]
        are_limits = bool(_LIMIT_NAME.fullmatch(name)) or frame[name].max() == math.inf
    else:
        rise = shares and others and all(frame[each].dropna().is_monotonic_increasing for each in others)
        return _unused_note(str(shares), "there are several columns of values; keep one") if rise else None
    # Beside plain counts, running totals add nothing: that is a frequency table.
    must_rise = all(map(_RUNNING_NAME.fullmatch, tallies))
    if column is None or column == name or not (are_limits or must_rise):
        return None
    are_shares = column == shares or not holds_counts(frame[column].where(pd.Series(intervals).notna()))
    are_shares = are_shares or bool(re.search(r"(?i)%|perc|pct", column))
    return _Roles(name, column, intervals, are_shares, must_rise or are_shares)


def _unused_note(column: str, cause: str) -> Note:
    message = (
        f"Column {quoted(column)} seems to hold running totals or percentiles, but each row was taken for "
        f"one value, because {cause}."
    )
    return Note("unused-classes", message, doubt=True)


def _class_counts(intervals: list[Interval], totals: Floats, size: int | None) -> dict[Interval, int]:
    """The count in each class, from the totals up to its end. Any more values, up to ``size``, lie above."""
    counts: dict[Interval, int] = {}
    end, last = -math.inf, intervals[0]
    for interval, count in zip(intervals, np.diff(totals, prepend=0), strict=True):
        if interval.upper > end:  # equal percentiles share a class
            last, end = interval._replace(lower=max(interval.lower, end)), interval.upper
        counts[last] = counts.get(last, 0) + int(count)
    if size and math.isfinite(end):
        counts[Interval(end, math.inf)] = size - int(totals[-1])
    return {each: count for each, count in counts.items() if count or math.isfinite(each.upper - each.lower)}


def _nominal_size(shares: list[Floats]) -> int:
    """The smallest round number of values that would put at least one in each class."""
    steps = np.concatenate([np.diff(each, prepend=0, append=1) for each in shares])
    is_enough = _NOMINAL_SIZES * steps[steps > 0].min() > 0.999
    return int(_NOMINAL_SIZES[is_enough.argmax() if is_enough.any() else -1])


def _note(name: str, running: str | None, size: int | None, is_guess: bool) -> Note:
    message = f"Read {quoted(name)} as the upper limits of classes"
    if running:
        message += f", and {quoted(running)} as running totals, whose differences are the counts"
    if size:
        message += f". The table gives only shares, so they were taken to be of {size:,} values"
    if is_guess:
        message += '; if they are plain counts, write each class with both limits, as in "10-20"'
    return Note("running-totals", message + ".", doubt=bool(size) or is_guess)
