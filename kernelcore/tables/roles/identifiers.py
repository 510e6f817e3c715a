"""Tell measurements from row numbers and IDs."""

import re

import numpy as np
import pandas as pd

# From the best default to the worst.
_NUMBERS, _DURATION, _DATE, _EVEN, _CONSTANT, _COUNTER, _IDENTIFIER = range(7)

_ID_NAME = re.compile(
    r"(?i:#|no\.?|nr\.?|n°|index|idx|row|rownames?|row[ ._]?(?:no|num|number|names)|obs|key|serial|zip"
    r"|unnamed: ?\d+|__index_level_\d+__|(?:.*[ ._-])?(?:id|uid|code|nr\.?|no\.)|id[ ._-].*"
    r"|(?:user|subj(?:ect)?|patient|sample|record|case|person|customer|order|item|row|object)id)|.*[a-z]I[dD]"
)
# These count rows in some files and are measured in others.
_COUNTER_NAME = re.compile(r"(?i:subject|participant|patient|respondent|case|sample|record|number)")
# Any other name that ends in "id", such as PID or schoolid, is an ID's unless it ends in one of these words.
_WORD_IN_ID = re.compile(
    r"(?i:.*(?:acid|paid|caid|lipid|liquid|fluid|humid|covid|valid|resid|brid|grid|roid|opioid)"
    r"|(?:.*[ ._-])?(?:aid|bid|kid|mid|rapid|solid))|.*[a-z](?:Aid|Bid|Mid|Solid)"
)
_TOO_MANY_FOR_CHANCE = 10  # values that all differ


def is_id_name(name: str) -> bool:
    return bool(_ID_NAME.fullmatch(name))


def default_column(frame: pd.DataFrame, measurements: tuple[str, ...], unnamed_first: bool) -> str | None:
    """The first column of numbers that measures something; failing that a duration, a date, or a counter."""

    def rank(name: str) -> int:
        column = frame[name]
        if column.dtype.kind in "mM":
            return _DURATION if column.dtype.kind == "m" else _DATE
        values = column.dropna().iloc[:100_000].to_numpy(float)
        if np.array_equal(values, np.round(values)) and np.isfinite(values).all():
            ends_in_id = name.casefold().endswith("id") and not _WORD_IN_ID.fullmatch(name)
            labelled = (
                _COUNTER_NAME.fullmatch(name)
                or (unnamed_first and name == frame.columns[0])
                or (ends_in_id and name.endswith("ID") and len(values) >= _TOO_MANY_FOR_CHANCE)
            )
            if _ID_NAME.fullmatch(name) or (labelled and len(np.unique(values)) == len(values)):
                return _IDENTIFIER
            if _counts_rows(values) or _COUNTER_NAME.fullmatch(name) or ends_in_id:
                return _COUNTER
        elif name.casefold() == "id":
            return _COUNTER
        if _is_evenly_spaced(values):
            return _EVEN
        return _CONSTANT if len(values) > 2 and values.min() == values.max() else _NUMBERS

    ranks = {}
    for name in measurements:
        ranks[name] = rank(name)
        if ranks[name] == _NUMBERS:
            break  # no later column can do better
    usable = [name for name in ranks if ranks[name] != _IDENTIFIER]
    return min(usable, key=lambda name: ranks[name], default=None)


def _is_evenly_spaced(values: np.ndarray) -> bool:
    """Whether the values go by one step, as a logger's times do, apart from rounding and a few lost rows."""
    # A few measurements may be evenly spaced by chance, but hardly from 0.
    if len(values) < 3 or (len(values) < 6 and values[0] != 0) or not np.isfinite(values).all():
        return False
    with np.errstate(all="ignore"):
        steps = np.diff(values) * np.sign(values[-1] - values[0])
        if not (steps > 0).all():
            return False
        is_usual = np.abs(steps / np.median(steps) - 1) < 0.04
    return bool(is_usual.all() or (len(values) > 5 and is_usual.mean() >= 0.8))


def _counts_rows(values: np.ndarray) -> bool:
    """Whether the values rise by one, or do so from 0 or 1 with the gaps that deleted rows leave."""
    steps = np.diff(values)
    from_start = len(values) > 2 and values[0] in (0, 1)
    if (steps == 1).all():
        return len(values) > 3 or from_start
    return from_start and len(values) > 5 and bool((steps > 0).all() and (steps == 1).mean() > 0.6)
