"""Read the labels of classes, such as "10-19" and "60+", and work out the edges between them."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from .patterns import LOOKALIKES, POWERS, SYMBOL
from .wording import STORED_NUMBER

_TIDY = str.maketrans({**LOOKALIKES, "—": "-", "≤": "<=", "≥": ">=", "∞": "inf", STORED_NUMBER: ""})
_DIGITS = r"[1-9]\d{0,2}(?:[, ']\d{3})+(?:\.\d+)?|\d+(?:[.,]\d+)?(?:e[+-]?\d+)?|\.\d+"
_UNIT = r"(?: ?(?!to\b|and\b|or\b|plus\b|up\b|bis\b)(?:%|°?[a-z/]{1,7}\.?))?(?: old)?"
_A, _B = (rf"(?P<{name}>-?(?:(?:{_DIGITS})k?|inf))" for name in ("lower", "upper"))
# In brackets a comma separates the two limits, so it cannot be part of one.
_IN_BRACKETS = re.compile(
    r"[\[(\]] ?(?P<lower>[-+\d.einf]+) ?[,;] ?(?P<upper>[-+\d.einf]+) ?[\])\[]"
    rf"|[\[(\]] ?(?P<first>{_DIGITS}) ?(?:;|, |-) ?(?P<second>{_DIGITS}) ?[\])\[]"
)
_BELOW = r"<|under|below|less than|younger than|fewer than|unter"
_ABOVE = r">=?|over|above|more than|greater than|older than|at least|über|ab"
_AND_ABOVE = r"(?:and|or|&|und) (?:over|above|more|older|up|higher|mehr|älter)"
_TO = r"-+|to|bis|à|a|through|~"
# Each form of label, and whether its upper limit belongs to the next class.
_FORMS = [
    (re.compile(pattern), excludes_upper)
    for pattern, excludes_upper in (
        (rf"{_A}{_UNIT} ?(?:{_TO}|and|but|up to)? ?(?:{_BELOW}) ?{_B}{_UNIT}", True),
        (rf"{_A} ?<=? ?[a-z]+ ?<=? ?{_B}", True),
        (rf"(?:from |over |> ?)?{_A}{_UNIT} ?(?:{_TO}|up to) ?(?:<= ?)?{_B}{_UNIT}", False),
        (rf"(?:[a-z] ?)?(?:{_BELOW}) ?{_B}{_UNIT}", True),
        (rf"(?:<=|up to|at most|bis) ?{_B}{_UNIT}", False),
        (rf"{_B}{_UNIT} (?:and|or|&) (?:under|below|less|fewer|younger|lower)", False),
        (rf"(?:[a-z] ?)?(?:{_ABOVE}) ?{_A}{_UNIT}", False),
        (rf"{_A}{_UNIT} ?(?:\+{_UNIT}|plus|{_AND_ABOVE})", False),
        (rf"(?=(?P<upper>-?\d+)(?:$| )){_A}{_UNIT}", False),
    )
]


class Interval(NamedTuple):
    """A class as it was labelled. An open end is infinite."""

    lower: float
    upper: float
    excludes_upper: bool = False


class Edges(NamedTuple):
    """The edges, the class between them that each interval is, and the step by which the limits were kept."""

    edges: list[float]
    position_of: dict[Interval, int]
    step: float


def interval_of(label: str, decimal: str | None = None) -> Interval | None:
    """The class that a label names, if any. A single whole number is a class too."""
    if len(label) > 60:
        return None
    text = " ".join(re.sub(SYMBOL, "", label.translate(_TIDY)).lower().split())
    text = re.sub(r"^age[ds]? ", "", text)
    if decimal == ",":
        text = re.sub(r"(?<=\d)\.(?=\d{3}\b)", " ", text)
    try:
        if match := _IN_BRACKETS.fullmatch(text):
            lower, upper = match["lower"] or match["first"], match["upper"] or match["second"]
            is_half_open = text[0] + text[-1] != "[]"
            return _checked(Interval(_number(lower), _number(upper), is_half_open))
        for form, excludes_upper in _FORMS:
            if match := form.fullmatch(text):
                limits = {"lower": "-inf", "upper": "inf"} | match.groupdict()
                return _checked(Interval(_number(limits["lower"]), _number(limits["upper"]), excludes_upper))
    except ValueError:  # such as "[1.2.3, e)"
        pass
    return None


def _checked(interval: Interval) -> Interval | None:
    has_a_limit = math.isfinite(interval.lower) or math.isfinite(interval.upper)
    return interval if interval.lower <= interval.upper and has_a_limit else None


def _number(text: str) -> float:
    digits = re.sub(r"(?<!^0)[, '](?=\d{3}(?!\d))", "", text).replace(",", ".")
    return float(digits.removesuffix("k")) * 10 ** POWERS.get(text[-1], 0)


def edges_of(intervals: set[Interval], truncated: bool) -> Edges | None:
    """The edges of these classes, infinite at an open end; or None if the classes overlap.

    Limits such as 10-19 and 20-29 leave a step between them. The edge then lies half-way across it, or at
    its end if the values were ``truncated``, as ages are. A wider gap becomes a class with nothing in it.
    """
    ordered = sorted(intervals)
    gaps = [_rounded(after.lower - before.upper) for before, after in pairwise(ordered)]
    if not all(gap >= 0 for gap in gaps):
        return None
    closed = [gap for gap, before in zip(gaps, ordered, strict=False) if not before.excludes_upper]
    step = min((gap for gap in closed if gap > 0), default=0.0)
    is_last_digit = 0 < step <= 1 and _rounded(math.log10(step)).is_integer()
    if not is_last_digit or closed.count(step) < closed.count(0):
        step = 0.0
    shift = 0.0 if truncated else step / 2
    edges = [_rounded(ordered[0].lower - shift)]
    position_of = {}
    for interval in ordered:
        if _rounded(interval.lower - shift) > edges[-1]:
            edges.append(_rounded(interval.lower - shift))
        position_of[interval] = len(edges) - 1
        edges.append(_rounded(interval.upper + (0 if interval.excludes_upper else step) - shift))
    if any(low >= high for low, high in pairwise(edges)):
        return None
    return Edges(edges, position_of, step)


def _rounded(number: float) -> float:
    """Free of the error in sums such as 19.9 + 0.1."""
    return round(number, 9)
