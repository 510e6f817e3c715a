"""Choose the default column, by telling measurements from row numbers and IDs."""

import re

import numpy as np
import pandas as pd

# The ranks of columns, from the best default to the worst.
_NUMBERS, _DURATION, _DATE, _EVENLY_SPACED, _CONSTANT, _COUNTER, _IDENTIFIER = range(7)

_ID_NAME = re.compile(
    r"(?i:#|no\.?|nr\.?|n°|index|idx|row|rownames?|row[ ._]?(?:no|num|number|names)|obs|key|serial|zip"
    r"|unnamed: ?\d+|__index_level_\d+__|(?:.*[ ._-])?(?:id|uid|code|nr\.?|no\.)|id[ ._-].*"
    r"|(?:user|subj(?:ect)?|patient|sample|record|case|person|customer|order|item|row|object)id)|.*[a-z]I[dD]"
)
# These name row numbers in some files and measurements in others.
_COUNTER_NAME = re.compile(r"(?i:subject|participant|patient|respondent|case|sample|record|number)")
# These name what was measured several times. "School" and "family" may be years of schooling and a size.
_INDIVIDUAL_NAME = re.compile(
    r"(?i:subj(?:ect)?|participant|patient|respondent|person|individual|animal|firm|cluster|litter|batch)"
)
# Any other name that ends in "id", such as PID or schoolid, is an ID unless it ends in one of these words.
_WORD_ENDING_IN_ID = re.compile(
    r"(?i:.*(?:acid|paid|caid|lipid|liquid|fluid|humid|covid|valid|resid|brid|grid|roid|opioid)"
    r"|(?:.*[ ._-])?(?:aid|bid|kid|mid|rapid|solid))|.*[a-z](?:Aid|Bid|Mid|Solid)"
)
# The parts of a date or a time that stand in columns of their own, and the values that each can have.
_CALENDAR_PARTS = [
    (re.compile(rf"(?i:#?(?:{names})(?: \(\d\))?)"), largest)
    for names, largest in (
        ("yy|yyyy|yr|i?year|jahr|année|annee|año|ano|anno", 2200),
        ("mm|mo|mon|i?month|monat|mois|mes|mese|quarter|qtr", 12),
        ("dd|dy|i?day|tag|jour|día|dia|giorno|doy|week", 366),
        ("hh|hr|hour|stunde|heure|hora|ora", 24),
        ("mm|mn|min|minute|ss|sec|second", 60),
    )
]
_YEAR_NAME, _EARLIEST_YEAR = _CALENDAR_PARTS[0][0], 1500
# The thresholds below are judgements.
ROWS_EXAMINED = 100_000
_FEWEST_DISTINCT_IDS = 10  # fewer whole numbers may all differ by chance
_FEWEST_FOR_PATTERN = 6  # fewer values may be evenly spaced by chance
_STEP_TOLERANCE = 0.04  # relative; it allows for rounding, as in 0.083, 0.167, 0.25
_EVEN_STEP_SHARE, _UNIT_STEP_SHARE = 0.8, 0.6  # of the steps; the others come from lost or deleted rows


def is_id_name(name: str) -> bool:
    return bool(_ID_NAME.fullmatch(name))


def names_individuals(name: str) -> bool:
    """Whether the name is that of an ID, such as "nr" or "schoolid", or a word such as "subject"."""
    return is_id_name(name) or _ends_in_id(name) or bool(_INDIVIDUAL_NAME.fullmatch(name))


def _ends_in_id(name: str) -> bool:
    return name.casefold().endswith("id") and not _WORD_ENDING_IN_ID.fullmatch(name)


def default_column(frame: pd.DataFrame, measurements: tuple[str, ...], unnamed_first: bool) -> str | None:
    """The first column of numbers that measures something; or else a duration, a date, or a counter."""

    def rank(name: str) -> int:
        column = frame[name]
        if column.dtype.kind in "mM":
            return _DURATION if column.dtype.kind == "m" else _DATE
        values = column.dropna().iloc[:ROWS_EXAMINED].to_numpy(float)
        if np.array_equal(values, np.round(values)) and np.isfinite(values).all():
            if _is_calendar_part(name, values, measurements):
                return _DATE
            ends_in_id = _ends_in_id(name)
            named_like_id = (
                _COUNTER_NAME.fullmatch(name)
                or (unnamed_first and name == frame.columns[0])
                or (ends_in_id and name.endswith("ID") and len(values) >= _FEWEST_DISTINCT_IDS)
            )
            if _ID_NAME.fullmatch(name) or (named_like_id and len(np.unique(values)) == len(values)):
                return _IDENTIFIER
            if _are_row_numbers(values) or _COUNTER_NAME.fullmatch(name) or ends_in_id:
                return _COUNTER
        elif name.casefold() == "id":
            return _COUNTER
        if _is_evenly_spaced(values):
            return _EVENLY_SPACED
        return _CONSTANT if len(values) > 2 and values.min() == values.max() else _NUMBERS

    ranks = {}
    for name in measurements:
        ranks[name] = rank(name)
        if ranks[name] == _NUMBERS:
            break  # no later column can do better
    usable = [name for name in ranks if ranks[name] != _IDENTIFIER]
    return min(usable, key=lambda name: ranks[name], default=None)


def why_only_labels(name: str, values: np.ndarray, names: tuple[str, ...]) -> str | None:
    """Why these numbers only label the rows, if they do. ``names`` are those of all the columns.

    A name such as "number" or "sample" makes a poor default column, but is not enough to say so.
    """
    values = values[:ROWS_EXAMINED]
    if np.array_equal(values, np.round(values)) and np.isfinite(values).all():
        if _are_row_numbers(values) and not _is_calendar_part(name, values, names):
            return "Row numbers."
        if is_id_name(name) or _ends_in_id(name):
            return "IDs or codes, to judge by the name."
    is_long = len(values) >= _FEWEST_DISTINCT_IDS
    return "Equal steps, like a counter or a clock." if is_long and _is_evenly_spaced(values) else None


def _is_calendar_part(name: str, values: np.ndarray, names: tuple[str, ...]) -> bool:
    """Whether the whole numbers are years, or one of several parts of a date. Alone, "mm" may be a length."""
    largest = max((most for pattern, most in _CALENDAR_PARTS if pattern.fullmatch(name)), default=-1)
    if not 0 <= values.min() <= values.max() <= largest:
        return False
    if _YEAR_NAME.fullmatch(name) and values.min() >= _EARLIEST_YEAR:
        return True
    return sum(any(pattern.fullmatch(each) for pattern, _ in _CALENDAR_PARTS) for each in names) > 1


def _is_evenly_spaced(values: np.ndarray) -> bool:
    """Whether the values have a constant step, as a logger's times do, except for a few lost rows."""
    # A few measurements may be evenly spaced by chance, but rarely start at 0 too.
    is_long = len(values) >= _FEWEST_FOR_PATTERN
    if len(values) < 3 or (not is_long and values[0] != 0) or not np.isfinite(values).all():
        return False
    with np.errstate(all="ignore"):
        steps = np.diff(values) * np.sign(values[-1] - values[0])
        if not (steps > 0).all():
            return False
        is_even_step = np.abs(steps / np.median(steps) - 1) < _STEP_TOLERANCE
    return bool(is_even_step.all() or (is_long and is_even_step.mean() >= _EVEN_STEP_SHARE))


def _are_row_numbers(values: np.ndarray) -> bool:
    """Whether the values rise by one, or do so from 0 or 1 with the gaps that deleted rows leave."""
    steps = np.diff(values)
    from_start = len(values) > 2 and values[0] in (0, 1)
    if (steps == 1).all():
        return len(values) > 3 or from_start
    is_long = len(values) >= _FEWEST_FOR_PATTERN
    return from_start and is_long and bool((steps > 0).all() and (steps == 1).mean() > _UNIT_STEP_SHARE)
