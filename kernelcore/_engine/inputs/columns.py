"""Turn whatever a caller passes into one column of floats, with NaN where a value is missing."""

import sys
from collections.abc import Iterator, ValuesView
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base.arguments import positive_number
from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..numerics.circle import Circle
from .clock import Fold, clock_text, fold_times, local_times
from .partitions import gathered, is_dask

SECONDS_IN = {"days": 86400.0, "hours": 3600.0, "minutes": 60.0, "seconds": 1.0, "milliseconds": 1e-3}
_LARGEST_EXACT = 2**53  # a float holds every integer up to this
_CLOSE_INTEGERS = 2**40  # over a wider interquartile range, the floats' rounding is too fine to matter
_FEWEST_TIME_UNITS = 5  # in the range of the times, so that they read as neither fractions nor huge numbers


@dataclass(frozen=True)
class Axis:
    """What the numbers of a sample stand for.

    Dates count ``time_unit`` from 1970, and durations from zero. Integers too large for a
    float to tell apart count from ``origin``. Values with a period lie on a ``circle``, which for times
    may be a ``fold`` of the calendar.
    """

    kind: str = "number"
    time_unit: str | None = None
    origin: int = 0
    circle: Circle | None = None
    fold: Fold | None = None

    @property
    def has_zero(self) -> bool:
        """Whether 0 on this axis is a natural zero, as it is not for dates or directions."""
        return self.kind != "datetime" and not self.origin and not self.circle

    def wrapped(self, positions: Floats) -> Floats:
        """The positions modulo the period, if there is one."""
        return self.circle.wrapped(positions) if self.circle else positions

    def to_data_type(self, positions: Floats) -> np.ndarray:
        """Convert positions back to the data's type: dates, durations, large integers or floats."""
        missing = np.isnan(positions)
        if self.time_unit:
            microseconds = np.clip(positions * (1e6 * SECONDS_IN[self.time_unit]), -9e18, 9e18)
            kind = "datetime64[us]" if self.kind == "datetime" else "timedelta64[us]"
            ticks = np.rint(np.where(missing, 0, microseconds)).astype(np.int64).astype(kind)
            return np.where(missing, np.array("NaT", dtype=kind), ticks)
        if self.origin and not missing.any():
            whole = [self.origin + round(position) for position in positions.ravel().tolist()]
            return np.array(whole).reshape(positions.shape)
        return positions + self.origin

    def positions(self, values: Any, what: str) -> Floats:
        """Convert values of the data's type, or plain numbers, to positions. Errors call them ``what``."""
        try:
            shape = np.shape(values) or (1,)
        except ValueError:
            raise DataError(f"{what} must be numbers.") from None
        column = values if np.ndim(values) == 1 else np.ravel(values)
        array, missing = typed_array(local_times(column) if self.fold else column, what)
        kind = array.dtype.kind
        # NumPy's kinds: M dates, m durations, i and u integers, f floats, O integers beyond 64 bits.
        if self.fold and kind == "M":
            positions = fold_times(array, self.fold)
        elif self.time_unit and kind == ("M" if self.kind == "datetime" else "m"):
            positions = _seconds(array) / SECONDS_IN[self.time_unit]
        elif kind in "iuO" and self.origin:
            positions = (array.astype(object) - self.origin).astype(float)
        elif kind in "iuOf":
            positions = array.astype(float) - self.origin
        else:
            times = {"datetime": " or dates", "duration": " or durations"}.get(self.kind, "")
            raise DataError(f"{what} must be given as numbers{times}.")
        if missing is not None:
            positions = np.where(missing, np.nan, positions)
        return positions.reshape(shape)

    def position(self, value: Any, what: str) -> float:
        """`positions` for exactly one value."""
        positions = self.positions(value, what)
        if positions.size != 1 or np.isnan(positions).any():
            raise DataError(f"{what} must be one value, not {value!r}.")
        return float(positions.item())

    def format(self, position: float, digits: int = 6) -> str:
        """A position as text, such as a number, a date or a time of day."""
        if self.fold:
            return clock_text(position, self.fold)
        if self.circle:
            position = float(self.circle.wrapped(position))
        if self.kind == "datetime" and self.time_unit:
            seconds = position * SECONDS_IN[self.time_unit]
            moment = np.datetime64(round(1000 * seconds), "ms") if abs(seconds) < 1e15 else seconds
            return str(moment).removesuffix(".000").removesuffix("T00:00:00").replace("T", " ")
        return str(self.origin + round(position)) if self.origin else f"{position + 0.0:.{digits}g}"

    def format_bound(self, position: float, digits: int = 6) -> str:
        """`format`, but that a date among days or hours is given only to the minute."""
        if self.kind == "datetime" and self.time_unit in ("days", "hours"):
            minutes = SECONDS_IN[self.time_unit] / 60
            text = self.format(round(position * minutes) / minutes)
            return text.removesuffix(":00") if text.count(":") == 2 else text
        return self.format(position, digits)

    def lengths(self, values: Any, what: str) -> Floats:
        """Distances along this axis, which for times may be given as durations."""
        return Axis("duration" if self.time_unit else "number", self.time_unit).positions(values, what)

    def width(self, value: Any, what: str) -> float:
        """One positive distance along this axis, such as a bandwidth."""
        if is_duration(type(value)):
            value = self.lengths(value, what).item()
        return positive_number(value, what)


def as_column(values: Any, what: str = "The sample") -> tuple[Floats, Axis]:
    """The values as floats, not copied if they already are, and their axis. Errors call them ``what``."""
    column, axis, _ = column_and_dtype(values, what)
    return column, axis


def column_and_dtype(values: Any, what: str = "The sample") -> tuple[Floats, Axis, np.dtype]:
    """`as_column`, with the type that the values had."""
    array, missing = typed_array(values, what)
    kind = array.dtype.kind
    if kind in "US":
        raise DataError(f"{what} holds text, not numbers; read a file or pasted cells with read_table.")
    if kind in "mM":
        column, axis = _from_times(array)
    elif kind in "iuO":
        column, axis = _from_integers(array, missing)
    elif kind in "fb":
        column = array.astype(np.float64, copy=False)
        axis = Axis()
    else:
        raise DataError(f"{what} holds {array.dtype} values, not real numbers.")
    if missing is not None:
        column = np.where(missing, np.nan, column)
    return column, axis, array.dtype


def _is_date(kind: type) -> bool:
    return kind is np.datetime64 or hasattr(kind, "toordinal")


def is_duration(kind: type) -> bool:
    """Whether this is a type of duration, such as ``timedelta``."""
    return kind is np.timedelta64 or hasattr(kind, "total_seconds")


def typed_array(values: Any, what: str) -> tuple[np.ndarray, np.ndarray | None]:
    """A flat array and a mask of its missing entries. Only integers too large for 64 bits stay objects."""
    array, missing = _unwrap(values, what)
    return _from_objects(array, missing, what) if array.dtype.kind == "O" else (array, missing)


def _unwrap(values: Any, what: str) -> tuple[np.ndarray, np.ndarray | None]:
    """A flat NumPy array from any container, and the container's own mask of missing entries, if any."""
    values, missing = gathered(values), None
    dtype = getattr(values, "dtype", None)
    if np.ma.isMaskedArray(values):
        missing = np.ma.getmaskarray(values).ravel()
        values = values.data
    elif getattr(dtype, "tz", None) is not None:
        values = getattr(values, "dt", values).tz_convert(None)
    elif hasattr(values, "to_list") and "Int" in str(dtype):
        # Nullable integers would pass through floats, which cannot hold the large ones.
        largest = np.nanmax(np.abs(np.asarray(values, dtype=float)), initial=0)
        if largest > _LARGEST_EXACT:
            values = np.array(values.to_list(), dtype=object)
    try:
        array = np.asarray(values)
    except ValueError:
        raise DataError(f"{what} has rows of different lengths; pass one column.") from None
    if array.ndim == 0 and array.dtype.kind == "O" and isinstance(values, Iterator | ValuesView):
        return _unwrap(list(values), what)
    if array.ndim == 0 and type(values).__name__ == "CensoredData":
        raise DataError(f"{what} is censored, which this method cannot count; pass the exact values alone.")
    if sum(size > 1 for size in array.shape) > 1:
        raise DataError(f"{what} has several columns (shape {array.shape}); pass one of them.")
    return array.ravel(), missing


def _from_objects(array: np.ndarray, masked: np.ndarray | None, what: str) -> tuple[np.ndarray, np.ndarray]:
    """An array of Python objects as an array of one NumPy type, and its missing entries."""
    # Importing pandas is slow, and its missing values can occur only if it is already loaded.
    pandas = sys.modules.get("pandas")
    if pandas:
        missing = pandas.isna(array)
    else:
        missing = np.array([value is None or value != value for value in array], dtype=bool)
    if masked is not None:
        missing = missing | masked
    present = array[~missing]
    kinds = set(map(type, present))
    if any(issubclass(kind, str | bytes) for kind in kinds):
        example = next(v for v in present if isinstance(v, str | bytes))
        raise DataError(f"{what} holds text, such as {example[:30]!r}, not numbers.")
    dtype = "float64"
    if kinds and all(map(_is_date, kinds)):
        dtype = "datetime64[us]"
    elif kinds and all(map(is_duration, kinds)):
        dtype = "timedelta64[us]"
    elif any(_is_date(kind) or is_duration(kind) for kind in kinds):
        raise DataError(f"{what} mixes dates or durations with other values; pass one kind.")
    elif kinds and all(issubclass(kind, int | np.integer) for kind in kinds):
        largest = max(abs(int(value)) for value in present)
        if largest < 2**63:
            dtype = "int64"
        elif largest < 1e300:
            dtype = "object"
    try:
        converted = present.astype(dtype)
    except (TypeError, ValueError, OverflowError):
        names = ", ".join(sorted(kind.__name__ for kind in kinds))
        raise DataError(f"{what} holds values of type {names} that are not usable as numbers.") from None
    placeholder = converted[0] if len(converted) else 0  # any valid value will do where one is missing
    column = np.full(len(array), placeholder, dtype=dtype)
    column[~missing] = converted
    return column, missing


def _from_integers(array: np.ndarray, missing: np.ndarray | None) -> tuple[Floats, Axis]:
    """Integers as floats. Very large ones that lie close together count from an origin, to stay distinct."""
    present = array if missing is None else array[~missing]
    if not len(present) or max(-int(present.min()), int(present.max())) <= _LARGEST_EXACT:
        return array.astype(float), Axis()
    # Judged by the middle of the data, so that one stray 0 among time stamps does not blur the rest.
    ordered = np.sort(present)
    quarter = len(ordered) // 4
    lower_quartile, upper_quartile = int(ordered[quarter]), int(ordered[-1 - quarter])
    if abs(lower_quartile) < _LARGEST_EXACT // 2 or upper_quartile - lower_quartile >= _CLOSE_INTEGERS:
        return array.astype(float), Axis()
    origin = int(ordered[np.argmax(ordered > lower_quartile - _CLOSE_INTEGERS)])  # the least, but for strays
    if int(ordered[-1]) - int(ordered[0]) >= 2**63 or ordered[0] < origin:
        array = array.astype(object)  # the differences would wrap around
    return (array - origin).astype(float), Axis(origin=origin)


def _seconds(array: np.ndarray) -> Floats:
    """Durations in seconds, or dates in seconds since 1970."""
    if np.datetime_data(array.dtype)[0] in ("Y", "M"):
        array = array.astype(f"{array.dtype.kind}8[s]")
    elapsed = array - np.datetime64(0, "s") if array.dtype.kind == "M" else array
    return np.asarray(elapsed / np.timedelta64(1, "s"))


def _from_times(array: np.ndarray) -> tuple[Floats, Axis]:
    """Dates or durations as floats, in the largest unit that suits their range."""
    seconds = _seconds(array)
    present = seconds[~np.isnan(seconds)]
    span = float(np.ptp(present)) if len(present) else 0.0
    suitable = (name for name, size in SECONDS_IN.items() if span >= _FEWEST_TIME_UNITS * size)
    unit = next(suitable, "milliseconds")
    return seconds / SECONDS_IN[unit], Axis("datetime" if array.dtype.kind == "M" else "duration", unit)


def name_of(column: Any) -> str | None:
    """The name of a pandas or Polars column. That of a Dask array is only its key."""
    name = None if hasattr(column, "chunks") and is_dask(column) else getattr(column, "name", None)
    return name if isinstance(name, str) and name else None
