"""Turn array-likes into complete rows of floats, or say why they cannot be used."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import counted
from .checks import refuse_heavy_ties

_MIN_ROWS, _ROWS_PER_PREDICTOR = 10, 2  # at least 10 + 2p rows for p predictors; a judgement
_MIN_MAGNITUDE, _MAX_MAGNITUDE = 1e-60, 1e60  # a safe range, in which no variance or its reciprocal overflows


@dataclass(frozen=True, eq=False)
class CompleteRows:
    """The rows with nothing missing. ``predictors`` has no columns in the location model."""

    y: Floats
    predictors: Floats
    names: tuple[str, ...]
    notes: tuple[Note, ...]


def location_rows(y: Any) -> CompleteRows:
    """The values of ``y`` that are not missing."""
    return _complete_rows(y, [])


def regression_rows(X: Any, y: Any) -> CompleteRows:
    """The rows with no missing value in ``X`` or ``y``, which are paired by position."""
    columns = _named_columns(X, "X")
    if not columns:
        raise DataError("X has no columns; to estimate a centre alone, use adaptive_location.")
    return _complete_rows(y, columns)


def _complete_rows(y: Any, columns: list[tuple[str, Any]]) -> CompleteRows:
    """Pair ``y`` with the named predictor columns, and drop each row with a missing value."""
    responses = _named_columns(y, "y")
    if len(responses) != 1:
        raise DataError(f"y must be one column, but it has {len(responses)}.")
    response = _column_as_floats(responses[0][1], "y")
    predictors = np.empty((response.size, len(columns)))
    for index, (name, column) in enumerate(columns):
        values = _column_as_floats(column, f"Predictor {name!r}")
        if values.size != response.size:
            raise DataError(f"Predictor {name!r} has {values.size} rows, but y has {response.size}.")
        predictors[:, index] = values

    complete = ~(np.isnan(response) | np.isnan(predictors).any(axis=1))
    n = int(complete.sum())
    needed = _MIN_ROWS + _ROWS_PER_PREDICTOR * len(columns)
    if n < needed:
        model = f" for {counted(len(columns), 'predictor')}" if columns else ""
        raise DataError(f"Adaptive estimation needs at least {needed} complete rows{model}, but got {n}.")
    refuse_heavy_ties(response[complete], "values of y")
    message = f"Dropped {response.size - n} of {response.size} rows that have a missing value."
    notes = (Note("dropped", message),) if n < response.size else ()
    return CompleteRows(response[complete], predictors[complete], tuple(name for name, _ in columns), notes)


def _named_columns(table: Any, label: str) -> list[tuple[str, Any]]:
    """Split a table into (name, column) pairs. Duck typing avoids importing pandas or Polars."""
    if isinstance(table, Mapping):
        return [(str(name), column) for name, column in table.items()]
    if hasattr(table, "get_columns"):  # Polars
        return [(column.name, column) for column in table.get_columns()]
    if hasattr(table, "columns") and hasattr(table, "items"):  # pandas
        return [(str(name), column) for name, column in table.items()]
    try:
        array = np.asanyarray(table)
    except ValueError:
        raise DataError(f"The rows of {label} differ in length.") from None
    if isinstance(array, np.matrix):
        array = np.asarray(array)
    if array.ndim == 1:
        name = getattr(table, "name", None)
        return [("x" if name is None or name == "" else str(name), array)]
    if array.ndim == 2:
        return [(f"x{index + 1}", column) for index, column in enumerate(array.T)]
    raise DataError(f"{label} must be a column or a table of numbers, but it has {array.ndim} dimensions.")


def _column_as_floats(column: Any, label: str) -> Floats:
    """One column as floats, with NaN for whatever is missing or masked."""
    array = np.asarray(column)
    if array.ndim != 1:
        raise DataError(f"{label} must be one column of numbers.")
    present = ~np.ma.getmaskarray(column) if np.ma.isMaskedArray(column) else np.ones(array.size, dtype=bool)
    values = np.full(array.size, np.nan)
    if array.dtype.kind in "biuf":
        values[present] = array[present]
    elif array.dtype.kind == "O":
        values[present] = [_object_as_float(item, label) for item in array[present]]
    else:
        kind = {"c": "complex numbers", "M": "dates", "m": "durations", "V": "records"}
        raise DataError(f"{label} holds {kind.get(array.dtype.kind, 'text')}, not real numbers.")

    known = values[~np.isnan(values)]
    if np.isinf(known).any():
        raise DataError(f"{label} holds an infinite value; remove it or mark it as missing.")
    if known.any() and not _MIN_MAGNITUDE < np.abs(known).max() < _MAX_MAGNITUDE:
        raise DataError(
            f"{label} reaches {np.abs(known).max():.1e} in size, which is too extreme; rescale it."
        )
    return values


def _object_as_float(item: Any, label: str) -> float:
    """One Python object as a float. pandas' NA is recognised by its type's name, to avoid the import."""
    if item is None or item is np.ma.masked or type(item).__name__ == "NAType":
        return np.nan
    if isinstance(item, str | bytes):
        raise DataError(f"{label} holds text, such as {item[:30]!r}, not real numbers.")
    try:
        return float(item)
    except (TypeError, ValueError, OverflowError):
        raise DataError(f"{label} holds a {type(item).__name__} that is not a usable real number.") from None
