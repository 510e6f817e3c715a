"""The unit in which each tool counts dates and durations."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._engine.inputs.columns import SECONDS_IN
from ..._engine.prepared.sample import PreparedSample

_UNIT_NAMES = {seconds: name for name, seconds in SECONDS_IN.items()}
_UNIT_NAMES |= {1e-6: "microseconds", 1e-9: "nanoseconds"}
_DAY = SECONDS_IN["days"]


class TimeUnit(NamedTuple):
    """A tool's unit of time, in ``seconds``. A note gives the ``remark`` after the tool's name."""

    seconds: float
    remark: str
    assumed: bool = False  # whether the unit is a guess
    refused: bool = False  # whether the tool takes these times only as numbers


UnitFinder = Callable[[PreparedSample], TimeUnit]


def as_numbers(sample: PreparedSample) -> TimeUnit:
    """For a tool that takes no times: assume that they were converted to the sample's own unit."""
    assert sample.axis.time_unit
    return _converted_first(sample, SECONDS_IN[sample.axis.time_unit])


def matplotlib_days(sample: PreparedSample) -> TimeUnit:
    """Matplotlib counts dates in days, and has no axis for durations."""
    return TimeUnit(_DAY, "counts dates in days") if sample.axis.kind == "datetime" else as_numbers(sample)


def seaborn_days(sample: PreparedSample) -> TimeUnit:
    """As Matplotlib, except that Python's ``date`` objects are categories to it."""
    return as_numbers(sample) if sample.given.date_objects else matplotlib_days(sample)


def dtype_ticks(sample: PreparedSample) -> TimeUnit:
    """For a tool that casts times to floats, and so counts in the unit of their dtype."""
    tick = sample.given.tick
    if tick is None or sample.given.has_missing:  # NaT would be cast to −9e18
        return as_numbers(sample)
    return TimeUnit(tick, f"counts {_kind(sample)} in the unit of their dtype, here {_unit_name(tick)}")


def naive_dtype_ticks(sample: PreparedSample) -> TimeUnit:
    """As `dtype_ticks`, for a tool that cannot cast dates with a time zone."""
    return as_numbers(sample) if sample.given.has_zone else dtype_ticks(sample)


def r_class(sample: PreparedSample) -> TimeUnit:
    """R's unit depends on the class of x, which is guessed from the values."""
    seconds = sample.support.points * SECONDS_IN[sample.axis.time_unit or "seconds"]
    whole_days = np.allclose(seconds, _DAY * np.rint(seconds / _DAY), rtol=0, atol=1e-3)
    if sample.axis.kind == "datetime":
        is_date = whole_days and not sample.given.has_zone
        guess = "Date" if is_date else "POSIXct"
        remark = f"counts a Date in days and a POSIXct in seconds; the check assumes that x is a {guess}"
        return TimeUnit(_DAY if is_date else 1.0, remark, assumed=True)
    # Subtracting two times in R gives the largest unit that fits into the shortest difference.
    shortest = np.abs(seconds).min()
    unit = _DAY if whole_days else next((size for size in (_DAY, 3600.0, 60.0) if shortest >= size), 1.0)
    remark = f"counts a difftime in its units(x); the check assumes {_unit_name(unit)}"
    return TimeUnit(unit, remark, assumed=True)


def r_as_numeric(sample: PreparedSample) -> TimeUnit:
    """For an R function that takes times only after ``as.numeric``."""
    return _converted_first(sample, r_class(sample).seconds)


def _converted_first(sample: PreparedSample, seconds: float) -> TimeUnit:
    assumption = f"the check assumes that they were converted to {_unit_name(seconds)}"
    remark = f"cannot take these {_kind(sample)} as they are; {assumption}"
    return TimeUnit(seconds, remark, assumed=True, refused=True)


def _kind(sample: PreparedSample) -> str:
    return "dates" if sample.axis.kind == "datetime" else "durations"


def _unit_name(seconds: float) -> str:
    return _UNIT_NAMES.get(seconds, f"steps of {seconds:g} seconds")
