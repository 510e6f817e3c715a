"""Recognise a class table: intervals such as "10-19", and how many values fell in each."""

import math
import re

import numpy as np
import pandas as pd

from ..._base.notes import Note
from ..._base.wording import counted, label_of
from ..._engine.support.classes import checked_classes
from ..column_types.class_labels import MOST_ROWS, Labelled
from ..common.intervals import Edges, Interval, edges_of
from ..common.wording import listed, quoted
from ..table import Classes
from .counts import COUNT_NAME, SURE_COUNT_NAME, holds_counts, is_derived
from .identifiers import is_id_name

_LOWER_NAME = re.compile(r"(?i:(?:.*[ ._-])?(?:lower|low|lo|from|min|start|left|von)(?:[ ._-].*)?)")
_UPPER_NAME = re.compile(r"(?i:(?:.*[ ._-])?(?:upper|high|hi|to|max|end|right|bis)(?:[ ._-].*)?)")
_MIDDLE_NAME = re.compile(r"(?i:.*(?:mid|cent(?:re|er)|mark|width|density).*)")
_AGE_NAME = re.compile(r"(?i:(?<![a-z])(?:age[ds]?|âge|alter|edad)(?![a-z])|^age(?:g|c|b|r)|^alters)")


def _from_limits(frame: pd.DataFrame, numeric: list[str]) -> tuple[Labelled, list[str]] | None:
    """The classes whose limits stand in two columns, and the names of those. A blank limit is an open end."""
    lower = next(filter(_LOWER_NAME.fullmatch, numeric), None)
    upper = next(filter(_UPPER_NAME.fullmatch, numeric), None)
    if lower is None or upper is None or lower == upper or f"{lower}–{upper}" in frame:
        return None
    labels: list[str | None] = []
    intervals: list[Interval | None] = []
    lows, highs = (frame[name].astype(float) for name in (lower, upper))
    for low, high in zip(lows.fillna(-math.inf), highs.fillna(math.inf), strict=True):
        if low > high:
            return None
        has_a_limit = math.isfinite(low) or math.isfinite(high)
        intervals.append(Interval(low, high) if has_a_limit else None)
        if math.isinf(low):
            labels.append(f"up to {label_of(high)}" if has_a_limit else None)
        else:
            labels.append(f"{label_of(low)}+" if math.isinf(high) else f"{label_of(low)} to {label_of(high)}")
    return Labelled(f"{lower}–{upper}", labels, intervals), [lower, upper]


def find_classes(
    frame: pd.DataFrame, measurements: tuple[str, ...], candidates: list[Labelled]
) -> tuple[Classes | None, list[Note]]:
    """The table's classes with their counts, if it is a class table, and the notes on them."""
    numeric = [name for name in measurements if frame[name].dtype.kind in "iuf" and not is_id_name(name)]
    found = [(labelled, [labelled.name]) for labelled in candidates]
    if 3 <= len(frame) <= MOST_ROWS and (from_limits := _from_limits(frame, numeric)):
        found.append(from_limits)
    for labelled, own in found:
        others = [name for name in numeric if name not in own]
        named = [interval for interval in labelled.intervals if interval]
        is_summary = len(set(named)) == len(named)
        counts, is_guess = _counts_of(frame, others, is_summary, may_guess=len(own) == 1)
        is_age = any(_AGE_NAME.search(name) for name in own)
        edges = edges_of(set(named), truncated=is_age) if len(set(named)) >= 3 else None
        if counts and edges:
            return _classes(frame, labelled, edges, counts, is_guess, is_age)
        # Otherwise the figures beside the classes would pass for the sample without a word.
        if is_summary and others and len(own) == 1 and labelled.name not in measurements:
            cause = "no column clearly holds their counts" if edges else "they overlap or are too few"
            message = f"Column {quoted(labelled.name)} holds classes, which were not used because {cause}."
            return None, [Note("unused-classes", message, doubt=True)]
    return None, []


def _counts_of(
    frame: pd.DataFrame, names: list[str], is_summary: bool, may_guess: bool
) -> tuple[str | None, bool]:
    """The column of counts, and whether it is a guess. In a summary, each class has one row."""
    names = [name for name in names if not is_derived(name) and not _MIDDLE_NAME.fullmatch(name)]
    whole = [name for name in names if holds_counts(frame[name])]
    for name in filter(COUNT_NAME.fullmatch, whole):
        # Where classes recur beside other measurements, each row is a case and its class only a group.
        if is_summary or (len(names) == 1 and SURE_COUNT_NAME.fullmatch(name)):
            return name, False
    if is_summary and may_guess and whole and whole == names:
        return next((name for name in whole if name.casefold() in ("total", "all")), whole[0]), True
    return None, False


def _classes(
    frame: pd.DataFrame, labelled: Labelled, found: Edges, counts: str, is_guess: bool, is_age: bool
) -> tuple[Classes, list[Note]]:
    edges = _closed(found.edges, is_age)
    positions = np.array([-1 if each is None else found.position_of[each] for each in labelled.intervals])
    label_at = dict(zip(positions.tolist(), labelled.labels, strict=True))
    column = f"Column {quoted(labelled.name)}"

    def shown(position: int) -> str:
        low, high = (f"{edge:,.12g}" for edge in edges[position : position + 2])
        return f"{quoted(label_at[position] or '')} to run from {low} to {high}"

    message = f"{column}: read {len(found.position_of):,} classes, with their counts in {quoted(counts)}"
    if found.step:
        message += f", and took {shown(sorted(found.position_of.values())[1])}"
    advice = "; if those are not counts, choose another column." if is_guess else "."
    notes = [Note("class-table", message + advice, doubt=is_guess)]
    ends = [position for position, edge in ((0, 0), (len(edges) - 2, -1)) if math.isinf(found.edges[edge])]
    if ends:
        message = (
            f"{column}: an open class has no far edge, so took {' and '.join(map(shown, ends))}; "
            "the shape there is a guess. To change it, write both limits in the file."
        )
        notes.append(Note("open-class", message, doubt=True))
    if (positions < 0).any():
        others = [label or "" for label, at in zip(labelled.labels, positions, strict=True) if at < 0]
        message = f"{column}: left out {counted(len(others), 'row')} with no class: {listed(others, 3)}."
        notes.append(Note("left-out", message, doubt=True))
    lacks_count = frame[counts].isna() & (positions >= 0)
    if uncounted := [label or "" for label, gap in zip(labelled.labels, lacks_count, strict=True) if gap]:
        message = f"{column}: took the classes with no count to be empty: {listed(uncounted, 3)}."
        notes.append(Note("empty-classes", message, doubt=True))
    labels = pd.Series(labelled.labels, frame.index)
    return Classes(labelled.name, counts, labels, np.array(edges), positions), notes


def _closed(edges: list[float], is_age: bool) -> list[float]:
    """The edges, with open classes closed as `Sample.from_classes` would. Ages start at 0."""
    if is_age and math.isinf(edges[0]) and edges[1] > 0:
        edges = [0.0, *edges[1:]]
    closed, *_ = checked_classes(edges, np.ones(len(edges) - 1))
    return list(closed)
