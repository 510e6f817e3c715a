"""Recognise a class table: intervals such as "10-19", and how many values fell in each."""

import math
import re
from itertools import compress

import numpy as np
import pandas as pd

from ..._base.notes import Note
from ..._base.wording import counted
from ..._engine.support.classes import checked_classes
from ..column_types.class_labels import FEWEST_CLASSES, MOST_CLASS_ROWS, ClassLabels
from ..common.intervals import Edges, Interval, class_edges, interval_label
from ..common.wording import listed, quoted
from ..table import Classes
from .counts import COUNT_NAME, UNAMBIGUOUS_COUNT_NAME, holds_counts, is_derived
from .identifiers import is_id_name

_LOWER_NAME = re.compile(r"(?i:(?:.*[ ._-])?(?:lower|low|lo|from|min|start|left|von)(?:[ ._-].*)?)")
_UPPER_NAME = re.compile(r"(?i:(?:.*[ ._-])?(?:upper|high|hi|to|max|end|right|bis)(?:[ ._-].*)?)")
_MIDPOINT_OR_WIDTH_NAME = re.compile(r"(?i:.*(?:mid|cent(?:re|er)|mark|width|density).*)")
_AGE_NAME = re.compile(r"(?i:(?<![a-z])(?:age[ds]?|âge|alter|edad)(?![a-z])|^age(?:g|c|b|r)|^alters)")


def _from_limit_columns(frame: pd.DataFrame, numeric: list[str]) -> tuple[ClassLabels, list[str]] | None:
    """The classes whose limits are in two columns, and those columns' names. A blank is an open end."""
    lower = next(filter(_LOWER_NAME.fullmatch, numeric), None)
    upper = next(filter(_UPPER_NAME.fullmatch, numeric), None)
    if lower is None or upper is None or lower == upper or f"{lower}–{upper}" in frame:
        return None
    intervals: list[Interval | None] = []
    lows, highs = (frame[name].astype(float) for name in (lower, upper))
    for low, high in zip(lows.fillna(-math.inf), highs.fillna(math.inf), strict=True):
        if low > high:
            return None
        has_a_limit = math.isfinite(low) or math.isfinite(high)
        intervals.append(Interval(low, high) if has_a_limit else None)
    labels = [each and interval_label(each) for each in intervals]
    return ClassLabels(f"{lower}–{upper}", labels, intervals), [lower, upper]


def find_classes(
    frame: pd.DataFrame, measurements: tuple[str, ...], candidates: list[ClassLabels]
) -> tuple[Classes | None, list[Note]]:
    """The table's classes with their counts, if it is a class table, and the notes on them."""
    numeric = [name for name in measurements if frame[name].dtype.kind in "iuf" and not is_id_name(name)]
    found = [(classes, [classes.name]) for classes in candidates]
    if FEWEST_CLASSES <= len(frame) <= MOST_CLASS_ROWS and (
        from_limits := _from_limit_columns(frame, numeric)
    ):
        found.append(from_limits)
    for classes, label_columns in found:
        others = [name for name in numeric if name not in label_columns]
        intervals = [interval for interval in classes.intervals if interval]
        one_row_each = len(set(intervals)) == len(intervals)
        counts, is_guess = _find_counts_column(frame, others, one_row_each, may_guess=len(label_columns) == 1)
        is_age = any(_AGE_NAME.search(name) for name in label_columns)
        distinct = set(intervals)
        edges = class_edges(distinct, truncated=is_age) if len(distinct) >= FEWEST_CLASSES else None
        if counts and edges:
            return _build_classes(frame, classes, edges, counts, is_guess, is_age)
        # Warn, or the numbers beside the classes would silently be taken as the sample.
        if one_row_each and others and len(label_columns) == 1 and classes.name not in measurements:
            cause = "no column clearly holds their counts" if edges else "they overlap or are too few"
            message = f"Column {quoted(classes.name)} holds classes, which were not used because {cause}."
            return None, [Note("unused-classes", message, doubt=True)]
    return None, []


def classes_with_counts(
    frame: pd.DataFrame, labels: ClassLabels, counts: str
) -> tuple[Classes | None, list[Note]]:
    """As `find_classes`, where the columns are already known."""
    is_age = bool(_AGE_NAME.search(labels.name))
    edges = class_edges(set(filter(None, labels.intervals)), truncated=is_age)
    if edges is None or np.isfinite(edges.edges).sum() < 2:
        return None, []
    return _build_classes(frame, labels, edges, counts, is_guess=False, is_age=is_age)


def _find_counts_column(
    frame: pd.DataFrame, names: list[str], one_row_each: bool, may_guess: bool
) -> tuple[str | None, bool]:
    """The column of counts, and whether it is a guess. ``one_row_each`` says that no class recurs."""
    names = [name for name in names if not is_derived(name) and not _MIDPOINT_OR_WIDTH_NAME.fullmatch(name)]
    integral = [name for name in names if holds_counts(frame[name])]
    for name in filter(COUNT_NAME.fullmatch, integral):
        # Where classes recur beside other measurements, a row is one observation and its class a group.
        if one_row_each or (len(names) == 1 and UNAMBIGUOUS_COUNT_NAME.fullmatch(name)):
            return name, False
    if one_row_each and may_guess and integral and integral == names:
        return next((name for name in integral if name.casefold() in ("total", "all")), integral[0]), True
    return None, False


def _build_classes(
    frame: pd.DataFrame, classes: ClassLabels, found: Edges, counts: str, is_guess: bool, is_age: bool
) -> tuple[Classes, list[Note]]:
    edges = _close_open_ends(found.edges, is_age)
    positions = np.array([-1 if each is None else found.position_of[each] for each in classes.intervals])
    label_at = dict(zip(positions.tolist(), classes.labels, strict=True))
    column = f"Column {quoted(classes.name)}"

    def describe_class(position: int) -> str:
        low, high = (f"{edge:,.12g}" for edge in edges[position : position + 2])
        return f"{quoted(label_at[position] or '')} to run from {low} to {high}"

    message = f"{column}: read {len(found.position_of):,} classes, with their counts in {quoted(counts)}"
    if found.step:
        message += f", and took {describe_class(sorted(found.position_of.values())[1])}"
    advice = "; if those are not counts, choose another column." if is_guess else "."
    notes = [Note("class-table", message + advice, doubt=is_guess)]
    ends = {0: found.edges[0], len(edges) - 2: found.edges[-1]}
    if open_ends := [describe_class(position) for position, edge in ends.items() if math.isinf(edge)]:
        message = (
            f"{column}: an open class has no far edge, so took {' and '.join(open_ends)}; "
            "the shape there is a guess. To change it, write both limits in the file."
        )
        notes.append(Note("open-class", message, doubt=True))
    if (positions < 0).any():
        others = [label or "" for label, at in zip(classes.labels, positions, strict=True) if at < 0]
        message = f"{column}: left out {counted(len(others), 'row')} with no class: {listed(others, 3)}."
        notes.append(Note("left-out", message, doubt=True))
    lacks_count = frame[counts].isna() & (positions >= 0)
    if without_count := [label or "" for label in compress(classes.labels, lacks_count)]:
        message = f"{column}: took the classes with no count to be empty: {listed(without_count, 3)}."
        notes.append(Note("empty-classes", message, doubt=True))
    labels = pd.Series(classes.labels, frame.index)
    return Classes(classes.name, counts, labels, np.array(edges), positions), notes


def _close_open_ends(edges: list[float], is_age: bool) -> list[float]:
    """The edges, with finite ends for open classes as `Sample.from_classes` sets them. Ages start at 0."""
    if is_age and math.isinf(edges[0]) and edges[1] > 0:
        edges = [0.0, *edges[1:]]
    closed, *_ = checked_classes(edges, np.ones(len(edges) - 1))
    return list(closed)
