"""Format a position on a sample's axis with as many digits as it needs."""

import math

from .columns import SECONDS_IN, Axis


def format_position(axis: Axis, value: float, detail: float, digits: int = 6) -> str:
    """A position as text, precise enough to tell it from one that is ``detail`` away."""
    if axis.fold:
        return axis.format(value)
    if axis.kind == "datetime" and axis.time_unit:
        # Round to the coarsest unit of the clock that will do, so that a date is not given to the second.
        seconds = SECONDS_IN[axis.time_unit]
        fine_enough = [size for size in SECONDS_IN.values() if size <= detail * seconds]
        step = max(fine_enough, default=SECONDS_IN["milliseconds"]) / seconds
        return axis.format(round(value / step) * step)
    written = axis.format(value, _digits(value, detail, digits))
    return f"{written} {axis.time_unit}" if axis.time_unit else written


def _digits(value: float, detail: float, least: int) -> int:
    """The ``least`` significant digits, or more if it takes more to show a hundredth of ``detail``."""
    if value == 0 or detail <= 0:
        return least
    needed = math.floor(math.log10(abs(value))) - math.floor(math.log10(detail)) + 3
    return min(max(needed, least), 17)  # a float has no more
