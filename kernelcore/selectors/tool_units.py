"""A fixed bandwidth in the units of the plain numbers that another library smooths.

The library does not say how it made those numbers: seaborn passes dates as days, and logarithms to base 10
under ``log_scale=True``. So they are compared with the data that the bandwidth was selected on.
"""

import math
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.results import source_of
from .._engine.inputs.columns import SECONDS_IN
from .._engine.prepared.sample import PreparedSample
from .selection import Selection

_TIME_UNITS = (*SECONDS_IN.values(), 1e-6, 1e-9)  # in seconds; the last two are NumPy's and pandas' ticks
_LOG_BASES = (math.e, 10, 2)
_ROUNDING = 1e-6  # relative; values may have passed through 32-bit floats
# These are judgements.
_LARGEST_LOGARITHM = 30  # of measured data, to base 10
_MOST_DECADES = 3  # a wider kernel spreads a curve over 18 orders of magnitude more than the data have
_WIDEST_H = 2  # standard deviations; the oversmoothed bandwidth is never over 1.15
_FEWEST_TO_JUDGE = 10  # values; fewer may lie close together by chance


class _Form(NamedTuple):
    """The selection's data as a library might hold them, and h in that form, or None if no h is the same."""

    points: Floats
    h: float | None


def bandwidth_for(values: Floats, given: float | Selection) -> float:
    """The given bandwidth in the units of these values. Raises `DataError` if those are not certain."""
    if not isinstance(given, Selection):
        return _unless_logarithms(values, given)
    is_plain = not any(note.code in ("scale", "time-unit") for note in given.notes)
    if is_plain and "_source" not in vars(given):  # it was built by hand
        return _unless_logarithms(values, given.value)
    sample = source_of(given).sample
    whole, forms = sample.in_data_units, _forms(sample, given.value)
    fits = [_fit(values, form.points, whole) for form in forms]
    answers = [form.h for form, fit in zip(forms, fits, strict=True) if fit == max(fits)]
    if sample.scale.is_linear and not whole.axis.time_unit and given.value in answers:
        return given.value if max(fits) else _unless_logarithms(values, given.value)
    if max(fits) and len(answers) == 1 and answers[0] is not None:
        return answers[0]
    raise DataError(_remedy(sample, given.value))


def _forms(sample: PreparedSample, h: float) -> list[_Form]:
    whole, scale = sample.in_data_units, sample.scale
    points, unit = whole.wrapped_support.points, whole.axis.time_unit
    ratios = [SECONDS_IN[unit] / seconds for seconds in _TIME_UNITS] if unit and not whole.circle else [1.0]
    forms = [_Form(points * ratio, h * ratio if scale.is_linear else None) for ratio in ratios]
    if scale.name == "asinh":
        forms.append(_Form(scale.forward(points), h))
    if whole.axis.kind != "datetime" and points[-1] > 0:
        for ratio in ratios:
            logs = np.log(points[points > 0] * ratio)
            for length in map(math.log, _LOG_BASES):
                forms.append(_Form(logs / length, h / length if scale.name == "log" else None))
    return forms


def _fit(values: Floats, points: Floats, whole: PreparedSample) -> int:
    """3 if the values span these sorted points, 2 if they are among them, 1 if they are dates near them."""
    low, high = points[0], points[-1]
    size = max(abs(low), abs(high))
    slack = _ROUNDING * size
    if abs(values.min() - low) <= slack and abs(values.max() - high) <= slack:
        return 3
    if whole.is_counted:  # only the range is known exactly
        are_among = low - slack <= values.min() and values.max() <= high + slack
    else:
        are_among = (np.searchsorted(points, values - slack) < np.searchsorted(points, values + slack)).all()
    if are_among:
        return 2
    # Units of time differ by a factor of 24 or more, so the size of any date of the same era gives its unit.
    is_date = whole.axis.kind == "datetime" and not whole.circle
    return int(is_date and low - size / 2 <= values.min() and values.max() <= high + size / 2)


def _remedy(sample: PreparedSample, h: float) -> str:
    by_name = "pass a selector's name, as in bw_method('auto')"
    if sample.scale.name == "log":
        return (
            "This bandwidth was selected on the log scale, and these values are not the logarithms of its "
            f"data. Under seaborn's log_scale=True it is bw_method({h / math.log(10):.4g}); or {by_name}."
        )
    if not sample.scale.is_linear:
        formula = sample.scale.formula()
        return (
            f"This bandwidth is in units of {formula}, and these values are not known to be. "
            f"Plot {formula} with bw_method({h:.4g}), or {by_name}."
        )
    if unit := sample.axis.time_unit:
        return (
            f"This bandwidth is {h:.4g} {unit}, and these values are not known to be in a unit of time. "
            f"Give it as a number in their unit, which for dates in seaborn is days; or {by_name}."
        )
    return (
        "This bandwidth is in the data's units, but these values are their logarithms, as under seaborn's "
        f"log_scale=True. Select it with scale='log', or {by_name}."
    )


def _unless_logarithms(values: Floats, h: float) -> float:
    """h, unless it is far too wide for values that may be logarithms. A number has no unit to check."""
    if np.abs(values).max() > _LARGEST_LOGARITHM or np.array_equal(values, values.round(6)):
        return h
    message = (
        f"h = {h:.4g} is very wide for values from {values.min():.4g} to {values.max():.4g}. Under seaborn's "
        "log_scale=True they are logarithms, and h must be in those units: pass a selection made with "
        "scale='log', or a selector's name."
    )
    if h > max(_MOST_DECADES, np.ptp(values)):
        raise DataError(message)
    if len(values) >= _FEWEST_TO_JUDGE and h > _WIDEST_H * values.std():
        warn_of([Note("wide-bandwidth", message, doubt=True)])
    return h
