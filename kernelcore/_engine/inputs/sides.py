"""Read which of a caller's values are only a limit, and on which side of it the true value lies."""

import sys
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from .columns import as_column

_SIDE_OF_WORD = {
    **dict.fromkeys(("left", "below", "<", "<=", "≤"), -1.0),
    **dict.fromkeys(("right", "above", ">", ">=", "≥"), 1.0),
    **dict.fromkeys(("", "=", "exact", "none"), 0.0),
}
_HOW = 'use True, 1 or ">" for a value that is above its limit, -1 or "<" for one below, and 0 if it is exact'


class CensoredParts(NamedTuple):
    """The ``exact`` values, the limits that others lie ``below`` or ``above``, and pairs that they lie in."""

    exact: Floats
    below: Floats
    above: Floats
    between: Floats


def parts_of_scipy(values: Any) -> CensoredParts | None:
    """The parts of a `scipy.stats.CensoredData`, or None for anything else."""
    stats = sys.modules.get("scipy.stats")  # importing it is slow, and a caller with such data has done so
    if stats is None or not isinstance(values, stats.CensoredData):
        return None
    # SciPy has no public way to read them.
    parts = (getattr(values, name) for name in ("_uncensored", "_left", "_right", "_interval"))
    return CensoredParts(*(np.asarray(part, dtype=float) for part in parts))


def checked_sides(censored: Any, size: int) -> Floats:
    """For each row: −1 if its true value is below the one given, 1 if above, 0 if exact, NaN if unknown."""
    try:
        entries = np.asarray(censored)
    except ValueError:  # rows of different lengths
        entries = np.array(None)
    if entries.ndim == 0:
        raise DataError(f"censored needs one entry for each value; {_HOW}.")
    if entries.dtype.kind == "U" or (entries.dtype.kind == "O" and any(map(_is_text, entries.ravel()))):
        sides = _sides_of_words(entries.ravel())
    else:
        sides, axis = as_column(censored, "censored")
        is_other = (np.abs(sides) != 1) & (sides != 0) & ~np.isnan(sides)
        if axis.time_unit or axis.origin or is_other.any():
            raise DataError(f"censored holds {entries.ravel()[np.argmax(is_other)]}; {_HOW}.")
    if len(sides) != size:
        raise DataError(f"There are {size:,} values but {len(sides):,} entries in censored.")
    return sides


def _is_text(entry: Any) -> bool:
    return isinstance(entry, str)


def _sides_of_words(entries: np.ndarray) -> Floats:
    """In a column of flags a blank marks an exact value, and pandas reads a blank as missing."""
    import pandas as pd

    codes, words = pd.factorize(entries)
    unknown = [word for word in words.tolist() if str(word).strip().lower() not in _SIDE_OF_WORD]
    if unknown:
        raise DataError(f"censored holds {str(unknown[0])[:30]!r}; {_HOW}.")
    return np.array([*(_SIDE_OF_WORD[str(word).strip().lower()] for word in words), 0.0])[codes]
