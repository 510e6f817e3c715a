"""Find and read a column of status, which says of each row whether its value is censored."""

import re
import shlex
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import shortened
from .common.wording import listed, quoted
from .groups import group_sizes, rows_where
from .roles.identifiers import is_id_name
from .table import Table

# These words come from the survival data of R's packages and from laboratories' reports. Names are
# matched in lower case, with a space between their words.
_TIME = re.compile(
    r".*(?:time|surv|follow|durat).*|t(?: ?\d)?|dur"
    r"|(?:.* )?(?:days|weeks|months|years|yrs|fu|tt[efpr]|tenure|spell|stop|os|pfs)(?: .*)?"
)
_EVENT = re.compile(
    r"(?:fu|vital ?)?stat(?:us)?|event|dead|death|died|delta|observed|fail(?:ed|ure)?|relapsed?"
    r"|recur(?:rence)?|churn(?:ed)?"
)
_SAYS_CENSORED = re.compile(r"censored|cnsr|alive")
_CENSORING = re.compile(r"cen(?:s|sor|soring|sored)?")
_NOT_DETECTED = re.compile(
    r"(?:<=?|≤|below)(?: ?(?:lo[dq]|m?dl))?|n\.?d\.?|bdl|(?:non|not|un)[ -]?detect(?:ed|s)?"
)
_DETECTED = re.compile(r"detect(?:ed)?")
_ABOVE = re.compile(r">=?|≥")
_STILL_GOING = re.compile(r"(?:\d:)?(?:alive|living|censor(?:ed)?)")
_FILLERS = {"is", "has", "flag", "ind", "indicator"}
_NO_YES = [("0", "1"), ("false", "true"), ("no", "yes"), ("n", "y"), ("f", "t")]
_MOST_LABELS = 5  # a judgement: censored, and up to four competing events
_NAMES_CACHED = 4096  # twice the app's widest table, whose overview reads every name for every column


class Status(NamedTuple):
    """A column of status, the label of its censored rows, and their side: -1 below, 1 at least."""

    name: str
    label: str
    side: int

    @property
    def reading(self) -> str:
        """What it is taken to say, as a clause."""
        meaning = "below" if self.side < 0 else "at least"
        return f"the true value is {meaning} the one given where {quoted(self.name)} is {quoted(self.label)}"


def suggest_status(table: Table, column: str | None = None) -> Status | None:
    """The column that seems to say which of this column's values are censored, if there is one."""
    column = column or table.default_column
    if column == table.class_column or table.column(column).dtype.kind == "M":
        return None
    column, names = str(table.column(column).name), list(table.frame.columns)
    at = names.index(column)
    offers = []
    for position, name in enumerate(names):
        # Counting the labels takes time, so only likely columns are looked at.
        distance = abs(position - at)
        is_likely = distance == 1 or (distance > 1 and _is_status_name(_subject(name, column)))
        label = _censored_label(table, column, name) if is_likely else None
        if label is not None and _is_status_of(table, column, name, label):
            offers.append((not _share_a_word(name, column), distance, position < at, name, label))
    return status_of(table, column, *min(offers)[3:]) if offers else None


def status_note(status: Status, column: str) -> Note:
    """The offer of a column of status that is not in use."""
    flag = shlex.quote(shortened(f"{status.name}={status.label}", 200))
    message = (
        f"Column {quoted(column)} was taken as exact, but it may be that {status.reading}; if so, choose "
        f"{quoted(status.name)} as the status (--status {flag} on the command line)."
    )
    return Note("status", message, doubt=True)


def status_of(table: Table, column: str, name: str, label: str | None = None) -> Status:
    """How the column ``name`` is read as the status of ``column``. Without a ``label``, the usual one."""
    if name not in table.frame or name == column:
        others = listed([each for each in table.frame.columns if each != column])
        raise DataError(f"The status must be another column of the file, not {quoted(name)}: {others}.")
    if label is None and (label := _censored_label(table, column, name)) is None:
        labels = list(group_sizes(table, name))
        held = f"it holds {listed(labels)}" if labels else "it is empty or has too many different values"
        raise DataError(f"Say which value of {quoted(name)} marks a censored row, as COLUMN=VALUE; {held}.")
    subject = _subject(name, column)
    is_below = _is_about_detection(subject)
    if _CENSORING.fullmatch(subject) and not _is_time(table, column):
        # Laboratories call their non-detects "censored" too. Those are the low values.
        is_below = not _marks_high_values(table, column, name, label)
    return Status(name, label, _flag_side(label) or (-1 if is_below else 1))


def sides_from(table: Table, status: Status) -> np.ndarray:
    """The side of each row, or NaN where its status is missing."""
    sides = np.where(rows_where(table, status.name, status.label), float(status.side), 0.0)
    labels = group_sizes(table, status.name)
    if _flag_side(status.label):  # one column may hold "<", "ND" and ">"
        for label in filter(_flag_side, labels):
            sides[rows_where(table, status.name, label)] = _flag_side(label)
    elif len(labels) > 1:  # beside flags or a lone mark, a blank means an exact value
        sides[table.frame[status.name].isna()] = np.nan
    return sides


def _censored_label(table: Table, column: str, name: str) -> str | None:
    """The label that marks a censored row, if the labels or the column's name show it."""
    labels = {label.casefold(): label for label in group_sizes(table, name)}
    if not 0 < len(labels) <= _MOST_LABELS:
        return None
    for key, label in labels.items():
        if _flag_side(key) or _STILL_GOING.fullmatch(key):
            return label
    subject = _subject(name, column)
    if set(labels) == {"1", "2"}:  # R's Surv takes 1 for censored and 2 for the event
        return "1" if _EVENT.fullmatch(subject) else None
    pair = next((pair for pair in _NO_YES if set(labels) == set(pair)), None)
    if pair is None:  # 1, 2 … may be competing events
        is_numbered = len(labels) > 1 and set(labels) == set(map(str, range(len(labels))))
        return "0" if is_numbered and _EVENT.fullmatch(subject) else None
    no, yes = (labels[key] for key in pair)
    if _SAYS_CENSORED.fullmatch(subject) or _NOT_DETECTED.fullmatch(subject):
        return yes
    if _CENSORING.fullmatch(subject):
        # Beside a time, "cens" is 1 for the event as often as not. Censored times tend to be the longer.
        return no if _is_time(table, column) and _marks_high_values(table, column, name, no) else yes
    return no


def _is_status_of(table: Table, column: str, name: str, label: str) -> bool:
    """Whether the column ``name`` is a status, and belongs to ``column`` rather than to another."""
    subject, place = _subject(name, column), list(table.frame.columns).index
    others = [each for each in table.measurements if each != name]
    times = [each for each in others if _is_time(table, each)]
    if _flag_side(label) or _is_about_detection(subject):
        # A row number may stand on one side of the flags, and their measurement on the other.
        owners = sorted(others, key=lambda each: (is_id_name(each), each != table.default_column))
        owners = [each for each in owners if abs(place(each) - place(name)) == 1 or _share_a_word(each, name)]
    elif _CENSORING.fullmatch(subject) and not times:
        owners = [each for each in others if each == table.default_column or _share_a_word(each, name)]
    elif _is_status_name(subject) or _STILL_GOING.fullmatch(label.casefold()):
        owners = sorted(times, key=lambda each: abs(place(each) - place(name)))
    else:
        return False
    # "os_status" belongs to "os_months", wherever that is.
    return column == max(owners, key=lambda each: _share_a_word(each, name), default=None)


def _marks_high_values(table: Table, column: str, name: str, label: str) -> bool:
    ranks, marked = table.frame[column].rank(), rows_where(table, name, label)
    return bool(ranks[marked].mean() > ranks.mean())


def _flag_side(label: str) -> int:
    """The side that a laboratory's flag stands for, or 0 if the label is no such flag."""
    label = label.casefold()
    return -1 if _NOT_DETECTED.fullmatch(label) else int(bool(_ABOVE.fullmatch(label)))


@lru_cache(_NAMES_CACHED)
def _is_status_name(subject: str) -> bool:
    is_of_follow_up = any(pattern.fullmatch(subject) for pattern in (_EVENT, _SAYS_CENSORED, _CENSORING))
    return is_of_follow_up or _is_about_detection(subject)


def _is_about_detection(subject: str) -> bool:
    return bool(_NOT_DETECTED.fullmatch(subject) or _DETECTED.fullmatch(subject))


def _is_time(table: Table, column: str) -> bool:
    return table.frame[column].dtype.kind == "m" or bool(_TIME.fullmatch(" ".join(_words(column))))


def _subject(name: str, column: str) -> str:
    """The name without the column's words: "status" for "os_status", but not for "marital_status"."""
    words = [word for word in _words(name) if word not in _words(column) and word not in _FILLERS]
    return "delta" if words == ["d"] and _share_a_word(name, column) else " ".join(words)  # d1 beside t1


def _share_a_word(name: str, other: str) -> bool:
    return not set(_words(name)).isdisjoint(_words(other))


@lru_cache(_NAMES_CACHED)
def _words(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))
