"""Checks of a caller's arguments, whose errors name the argument."""

import math
from collections.abc import Collection, Iterable
from numbers import Integral
from typing import Any

import numpy as np

from .errors import ArgumentError, DataError
from .typed_numbers import typed_number


def positive_number(value: Any, what: str) -> float:
    """An argument as a finite float above 0. Text is read as typed. ``what`` names it in the error."""
    number = typed_number(value) if isinstance(value, str) else number_or_nan(value)
    if not 0 < number < math.inf:
        raise DataError(f"{what} must be a positive number, not {value!r}.")
    return number


def number_or_nan(value: Any) -> float:
    """An argument as a float, or NaN if it is not one real number."""
    # float() would accept these: a truth value as 0 or 1, and a time as its count of ticks in any unit.
    if isinstance(value, bool | np.bool_ | np.timedelta64 | np.datetime64 | np.complexfloating):
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def whole_number(value: Any, what: str, least: int, most: int = 10**9) -> int:
    """An argument as an integer from ``least`` to ``most``. 1e3 is accepted; a 64-bit seed stays exact."""
    number = number_or_nan(value)
    if isinstance(value, Integral) and not math.isnan(number):
        number = int(value)
    if not least <= number <= most or number % 1:
        raise DataError(f"{what} must be a whole number from {least:,} to {most:,}, not {value!r}.")
    return int(number)


def one_of(name: Any, known: Collection[str], what: str) -> str:
    """An argument that must be one of the ``known`` names."""
    if isinstance(name, str) and name in known:
        return name
    error = DataError if isinstance(name, str) else ArgumentError
    raise error(f"Unknown {what} {name!r}; choose from {', '.join(known)}.")


def require_known_options(given: Iterable[str], known: Collection[str], owner: str) -> None:
    """Refuse any option that ``owner``, such as "The method 'sj'", does not take."""
    unknown = sorted(set(given) - set(known))
    if unknown:
        raise ArgumentError(f"{owner} has no option {unknown[0]!r}.")


def is_auto(setting: Any) -> bool:
    """Whether a setting, which may be an array, is left to the data."""
    return isinstance(setting, str) and setting == "auto"


class Unchosen(str):
    """A released default that the caller did not choose, which a case that it does not suit may pass over.

    It reads and compares as its text, so the signature stays as it was released.
    """

    __slots__ = ()
