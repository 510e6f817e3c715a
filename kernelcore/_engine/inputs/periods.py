"""Parse a period, and wrap a column of numbers or times onto its circle."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from ..._base.arguments import number_or_nan
from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._base.notes import Note
from ..numerics.circle import Circle
from .clock import FOLDS, Fold, fold_times, local_times
from .columns import SECONDS_IN, Axis, as_column, is_duration, typed_array

_RADIANS = ("2pi", "2π")
_LEAST, _GREATEST = 1e-100, 1e100  # periods, well clear of underflow and overflow
_ROUNDED_OUTWARDS = 1.01  # radians from −3.15 to 3.15 still make one turn


def parse_period(given: Any) -> float | str:
    """Parse a period other than a duration, to a number or to "day", "week" or "year"."""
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
    """The text that `parse_period` reads as this period."""
    if isinstance(period, str):
        return period
    return _RADIANS[0] if period == math.tau else repr(period).removesuffix(".0")


def period_in_words(axis: Axis) -> str:
    """A phrase such as "folded by day" or "on a circle of period 360"."""
    assert axis.circle is not None
    if axis.fold:
        return f"folded by {axis.fold.name}"
    length = "2π" if axis.circle.period == math.tau else f"{axis.circle.period:.6g}"
    return f"on a circle of period {length} {axis.time_unit or ''}".rstrip()


def on_circle(values: Any, period: Any) -> tuple[Floats, Axis, tuple[Note, ...]]:
    """The values within one turn, with NaN for any that are missing; their axis; and notes on that."""
    values = local_times(values)
    column, axis = as_column(values)
    if is_duration(type(period)):
        period = _fold_or_length(period, axis)
    else:
        period = parse_period(period)
        if isinstance(period, float) and axis.time_unit:
            period = _fold_for_number(period, axis)
    if isinstance(period, str):
        return _folded_times(values, column, axis, FOLDS[period])
    column = column + float(Fraction(axis.origin) % Fraction(period))
    finite = column[np.isfinite(column)]
    least, greatest = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 0.0)
    # Longitudes, and radians as arctan2 gives them, stay centred on 0.
    is_centred = least < 0 and max(-least, greatest) <= _ROUNDED_OUTWARDS * period / 2
    circle = Circle(-period / 2, period / 2) if is_centred else Circle(0.0, period)
    notes = []
    if axis.time_unit:
        start = ", and positions count from the start of 1970" if axis.kind == "datetime" else ""
        message = f"The period of {period:.6g}, bandwidths and bin widths are in {axis.time_unit}{start}."
        notes.append(Note("time-unit", message))
    elif greatest - least > _ROUNDED_OUTWARDS * period:
        message = (
            f"The values run from {axis.format(least)} to {axis.format(greatest)}, more than one turn of "
            f"{period:.6g}, and were wrapped. Check the period, and look for missing-value codes."
        )
        notes.append(Note("wrapped", message, doubt=True))
    kind = "duration" if axis.time_unit else "number"
    return _require_spread(circle.wrapped(column)), Axis(kind, axis.time_unit, circle=circle), tuple(notes)


def _fold_for_number(number: float, axis: Axis) -> str:
    """A number has no unit, so the only one accepted as the period of times is 24, for clock times."""
    if number != FOLDS["day"].period or axis.kind != "duration":
        raise DataError(
            f"A period of {number:g} has no unit. Fold times by {', '.join(FOLDS)}, or give a duration."
        )
    return "day"


def _fold_or_length(duration: Any, axis: Axis) -> float | str:
    """A duration as the name of the fold that it equals, or else in the axis's unit."""
    if not axis.time_unit:
        raise DataError("The values are plain numbers, so the period must be a number in the same unit.")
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
        positions = np.where(np.isnan(column), np.nan, fold_times(typed_array(values, "The sample")[0], fold))
    elif fold.name == "day":
        positions = column * (SECONDS_IN[axis.time_unit] / SECONDS_IN[fold.unit])
    else:
        raise DataError(f"These times have no dates, so they can be folded by day but not by {fold.name}.")
    message = f"Bandwidths and bin widths are in {fold.unit}, and positions count them from {fold.start}."
    if fold.name == "year":
        message += " The time of day is left out, and 29 February counts as the 28th."
    circle = Circle(0.0, fold.period)
    positions = _require_spread(circle.wrapped(positions), f" in their {fold.name}")
    return positions, Axis("duration", fold.unit, circle=circle, fold=fold), (Note("time-unit", message),)


def _require_spread(positions: Floats, where: str = " on the circle") -> Floats:
    """Return the positions, or refuse them if all are equal, as dates are when folded by day."""
    finite = positions[~np.isnan(positions)]
    if len(finite) > 1 and finite.min() == finite.max():
        raise DataError(
            f"All {len(finite):,} values are at the same place{where}; a density needs two different ones."
        )
    return positions
