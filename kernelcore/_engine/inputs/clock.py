"""Fold times by the day, the week or the year, and format positions in those cycles."""

import datetime
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_COMMON_YEAR = datetime.date(2001, 1, 1)
_A_MONDAY = np.datetime64("1970-01-05")
_LEAP_DAY = 59  # days from 1 January
_ONE_DAY = np.timedelta64(1, "D")


class Fold(NamedTuple):
    """A cycle of the calendar. Its ``period`` is in its ``unit``, and positions count from its ``start``."""

    name: str
    period: float
    unit: str
    start: str


FOLDS = {
    fold.name: fold
    for fold in (
        Fold("day", 24.0, "hours", "midnight"),
        Fold("week", 7.0, "days", "the start of Monday"),
        Fold("year", 365.0, "days", "1 January"),
    )
}


def local_times(values: Any) -> Any:
    """Local times, without their time zone. In UTC, a daily cycle would shift with daylight saving time."""
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "tz", None) is not None:  # pandas
        return getattr(values, "dt", values).tz_localize(None)
    if getattr(dtype, "time_zone", None) is not None:  # Polars
        return values.dt.replace_time_zone(None)
    holds_objects = isinstance(values, list | tuple) or str(dtype) in ("object", "Time")
    if holds_objects and any(isinstance(value, datetime.time | datetime.datetime) for value in values):
        return [_without_zone(value) for value in values]
    return values


def _without_zone(value: Any) -> Any:
    """Drop the time zone. A time of day becomes the duration since midnight."""
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value, None) - datetime.datetime.min
    return value.replace(tzinfo=None) if getattr(value, "tzinfo", None) else value


def fold_times(moments: np.ndarray, fold: Fold) -> Floats:
    """How far into its day, week or year each moment is.

    Every year has 365 days, and 29 February counts as the 28th. The fold by year drops the time of day,
    since a daily cycle would otherwise hide the seasons behind 365 peaks.
    """
    if fold.name == "year" or np.datetime_data(moments.dtype)[0] in ("Y", "M", "W"):
        moments = moments.astype("datetime64[D]")
    if fold.name == "day":
        return np.asarray((moments - moments.astype("datetime64[D]")) / np.timedelta64(1, "h"))
    if fold.name == "week":
        with np.errstate(invalid="ignore"):
            return np.asarray((moments - _A_MONDAY) % np.timedelta64(7, "D") / _ONE_DAY)
    years = moments.astype("datetime64[Y]")
    next_years = years + np.timedelta64(1, "Y")
    first_day, next_first_day = (year.astype("datetime64[D]") for year in (years, next_years))
    days = (moments - first_day) / _ONE_DAY
    is_leap_year = (next_first_day - first_day) / _ONE_DAY > fold.period
    return np.asarray(days - (is_leap_year & (days >= _LEAP_DAY)))


def clock_text(position: float, fold: Fold) -> str:
    """A position as text, such as "23:30", "Mon 06:00" or "25 Dec"."""
    if fold.name == "year":
        date = _COMMON_YEAR + datetime.timedelta(days=round(position) % int(fold.period))
        return f"{date.day} {_MONTHS[date.month - 1]}"
    hours = position if fold.name == "day" else 24 * position
    days, minutes = divmod(round(60 * hours), 24 * 60)
    time = f"{minutes // 60:02}:{minutes % 60:02}"
    return time if fold.name == "day" else f"{_WEEKDAYS[days % 7]} {time}".removesuffix(" 00:00")


def clock_ticks(fold: Fold) -> list[tuple[float, str]]:
    """The labelled ticks of a cycle: every third hour, each weekday, or the first of each month."""
    if fold.name == "year":
        firsts = (_COMMON_YEAR.replace(month=month) for month in range(1, 13))
        return [((first - _COMMON_YEAR).days, name) for first, name in zip(firsts, _MONTHS, strict=True)]
    step = 3 if fold.name == "day" else 1
    return [(position, clock_text(position, fold)) for position in range(0, int(fold.period), step)]
