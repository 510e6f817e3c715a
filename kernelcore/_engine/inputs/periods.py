"""Read a period, and put a column of numbers or times on its circle."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ..._base.arguments import number_or_nan
from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._base.notes import Note
from ..numerics.circle import Circle
from .clock import FOLDS, Fold, by_the_local_clock, folded
from .columns import SECONDS_IN, Axis, as_column, is_duration, typed

_RADIANS = ("2pi", "2π")
_LEAST, _GREATEST = 1e-100, 1e100
_ROUNDED_OUTWARDS = 1.01  # radians from −3.15 to 3.15 still make one turn


def period_from(given: Any) -> float | str:
    """A period that is no duration, as a number or as the name of a fold."""
    if isinstance(given, str) and given in FOLDS:
        return given
    number = math.tau if isinstance(given, str) and given in _RADIANS else number_or_nan(given)
    if not _LEAST <= number <= _GREATEST:
        raise DataError(
            f"The period must be a positive number such as 360, 2pi for radians, or for times one of "
            f"{', '.join(FOLDS)}; not {str(given)[:40]!r}."
        )
    return number


def period_as_text(period: float | str) -> str:
    """The text that `period_from` reads as this period."""
    if isinstance(period, str):
        return period
    return _RADIANS[0] if period == math.tau else repr(period).removesuffix(".0")


def period_in_words(axis: Axis) -> str:
    """Such as "folded by day" or "on a circle of period 360"."""
    assert axis.circle is not None
    if axis.fold:
        return f"folded by {axis.fold.name}"
    length = "2π" if axis.circle.period == math.tau else f"{axis.circle.period:.6g}"
    return f"on a circle of period {length} {axis.time_unit or ''}".rstrip()


def on_circle(values: Any, period: Any) -> tuple[Floats, Axis, tuple[Note, ...]]:
    """The values within one turn, with NaN for any that are missing; their axis; and notes on that."""
    values = by_the_local_clock(values)
    column, axis = as_column(values)
    if is_duration(type(period)):
        period = _fold_or_length(period, axis)
    else:
        period = period_from(period)
        if isinstance(period, float) and axis.time_unit:
            period = _day_for(period, axis)
    if isinstance(period, str):
        return _folded_times(values, column, axis, FOLDS[period])
    column = column + float(Fraction(axis.origin) % Fraction(period))
    known = column[np.isfinite(column)]
    least, greatest = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    # Longitudes, and radians as arctan2 gives them, keep the turn in which they were recorded.
    is_centred = least < 0 and max(-least, greatest) <= _ROUNDED_OUTWARDS * period / 2
    circle = Circle(-period / 2, period / 2) if is_centred else Circle(0.0, period)
    notes = []
    if axis.time_unit:
        start = ", and positions count from the start of 1970" if axis.kind == "datetime" else ""
        message = f"The period of {period:.6g}, bandwidths and bin widths are in {axis.time_unit}{start}."
        notes.append(Note("time-unit", message))
    elif greatest - least > _ROUNDED_OUTWARDS * period:
        message = (
            f"The values run from {axis.written(least)} to {axis.written(greatest)}, more than one turn of "
            f"{period:.6g}, and were wrapped. Check the period, and look for missing-value codes."
        )
        notes.append(Note("wrapped", message, doubt=True))
    kind = "duration" if axis.time_unit else "number"
    return _varied(circle.wrapped(column)), Axis(kind, axis.time_unit, circle=circle), tuple(notes)


def _day_for(number: float, axis: Axis) -> str:
    """A bare number has no unit, so for times only the 24 of a clock is taken."""
    if number != FOLDS["day"].period or axis.kind != "duration":
        raise DataError(
            f"A period of {number:g} has no unit. Fold times by {', '.join(FOLDS)}, or give a duration."
        )
    return "day"


def _fold_or_length(duration: Any, axis: Axis) -> float | str:
    """A duration as the name of the fold that it equals, or else in the axis's unit."""
    if not axis.time_unit:
        raise DataError("The values are plain numbers, so the period must be one too, in the same unit.")
    length = axis.width(duration, "The period")
    days = length * SECONDS_IN[axis.time_unit] / SECONDS_IN["days"]
    if math.isclose(days, 1):
        return "day"
    return "week" if math.isclose(days, 7) and axis.kind == "datetime" else length


def _folded_times(values: Any, column: Floats, axis: Axis, fold: Fold) -> tuple[Floats, Axis, tuple[Note]]:
    if axis.time_unit is None:
        raise DataError(
            f"Only dates and times can be folded by {fold.name}. For numbers give the period in their own "
            f"unit, such as {fold.period:g} for {fold.unit}."
        )
    if axis.kind == "datetime":
        places = np.where(np.isnan(column), np.nan, folded(typed(values, "The sample")[0], fold))
    elif fold.name == "day":
        places = column * (SECONDS_IN[axis.time_unit] / SECONDS_IN[fold.unit])
    else:
        raise DataError(f"These times have no dates, so they can be folded by day but not by {fold.name}.")
    message = f"Bandwidths and bin widths are in {fold.unit}, and positions count them from {fold.start}."
    if fold.name == "year":
        message += " The time of day is left out, and 29 February counts as the 28th."
    circle = Circle(0.0, fold.period)
    places = _varied(circle.wrapped(places), f" in their {fold.name}")
    return places, Axis("duration", fold.unit, circle=circle, fold=fold), (Note("time-unit", message),)


def _varied(places: Floats, where: str = " on the circle") -> Floats:
    """The places, unless they are all the same, as dates without a time of day are when folded by day."""
    known = places[~np.isnan(places)]
    if len(known) > 1 and known.min() == known.max():
        raise DataError(
            f"All {len(known):,} values are at the same place{where}; a density needs at least two."
        )
    return places
