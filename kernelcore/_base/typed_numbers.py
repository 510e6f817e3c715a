"""Numbers as people type them, with either decimal mark and with or without separators of thousands."""

import math
import re
from collections.abc import Callable
from itertools import pairwise

from .errors import DataError

_UNGROUPED = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<separator>[,. '’])\d{3}(?:(?P=separator)\d{3})*)"
    r"(?:(?!(?P=separator))[.,](?P<fraction>\d*))?"
)


def typed_number(text: str, is_whole: bool = False) -> float:
    """The number in the text, or NaN if it is none. Text that could be two numbers raises `DataError`.

    Only one mark before exactly three digits, as in 1,234, can be read in two ways. A point there is the
    decimal mark, as in all that we print. A comma separates thousands if the number ``is_whole`` or ends in
    0, since we print 2,500 so and a typed fraction seldom has a trailing zero.
    """
    text = _tidied(text)
    as_fraction = float(text.replace(",", ".")) if _UNGROUPED.fullmatch(text) else math.nan
    grouped = _GROUPED.fullmatch(text)
    if grouped is None:
        return as_fraction if math.isfinite(as_fraction) else math.nan
    separator = grouped["separator"]
    as_thousands = float(f"{grouped['whole'].replace(separator, '')}.{grouped['fraction'] or 0}")
    if math.isnan(as_fraction) or (separator == "," and (is_whole or text.endswith("0"))):
        return as_thousands
    if separator == "." and not is_whole:
        return as_fraction
    if is_whole and as_fraction % 1:
        return as_thousands
    raise _ambiguous([as_thousands], [as_fraction])


def typed_numbers(text: str, is_allowed: Callable[[float], bool], is_whole: bool = False) -> list[float]:
    """The numbers in a typed list, with NaN for any item that is none.

    A semicolon, or a comma and a space, parts two items. A bare comma or space may do so too, or may be part
    of a number. If both readings give numbers that are allowed, `DataError` is raised.
    """
    text = _tidied(text).strip(", ")
    items = [item for item in re.split(";" if ";" in text else ", ", text) if item.strip()]
    pieces = re.split("[, ]+", text)
    # No list has an item such as the 000 of 1,000.
    if ";" in text or len(pieces) == len(items) or any(re.match(r"0\d", piece) for piece in pieces):
        return [typed_number(item, is_whole) for item in items]
    joined = [typed_number(item, is_whole) for item in items]
    parted = [typed_number(piece, is_whole) for piece in pieces]
    if not items or not all(map(is_allowed, parted)):
        return joined
    if not all(map(is_allowed, joined)):
        return parted
    # Someone who put a space after one comma would have after all, unless it was a slip in a rising list.
    if len(items) > 1 and not all(first < second for first, second in pairwise(parted)):
        return joined
    raise _ambiguous(joined, parted)


def _tidied(text: str) -> str:
    """The text with a plain minus sign, and with one plain space for each run of any kind."""
    return " ".join(text.replace("−", "-").split())


def _ambiguous(*readings: list[float]) -> DataError:
    first, second = (", ".join(f"{value:.15g}" for value in reading) for reading in readings)
    return DataError(f"Do you mean “{first}” or “{second}”? Type it that way.")
