"""Parse class labels, such as "10-19" and "60+", and compute the edges between the classes."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from ..._base.wording import label_of
from .patterns import CURRENCY, LOOKALIKES, SUFFIX_POWERS
from .wording import STORED_NUMBER

_LONGEST_LABEL = 60  # characters; a judgement that spares long text the patterns below
_TO_ASCII = str.maketrans({**LOOKALIKES, "—": "-", "≤": "<=", "≥": ">=", "∞": "inf", STORED_NUMBER: ""})
_DIGITS = r"[1-9]\d{0,2}(?:[, ']\d{3})+(?:\.\d+)?|\d+(?:[.,]\d+)?(?:e[+-]?\d+)?|\.\d+"
_UNIT = r"(?: ?(?!to\b|and\b|or\b|plus\b|up\b|bis\b)(?:%|°?[a-z/]{1,7}\.?))?(?: old)?"
_LOWER, _UPPER = (rf"(?P<{name}>-?(?:(?:{_DIGITS})k?|inf))" for name in ("lower", "upper"))
# In brackets a comma separates the two limits, so it cannot be part of one.
_IN_BRACKETS = re.compile(
    r"[\[(\]] ?(?P<lower>[-+\d.einf]+) ?[,;] ?(?P<upper>[-+\d.einf]+) ?[\])\[]"
    rf"|[\[(\]] ?(?P<first>{_DIGITS}) ?(?:;|, |-) ?(?P<second>{_DIGITS}) ?[\])\[]"
)
_PROMETHEUS_BUCKET = re.compile(r'[{,]le="(-?\d+(?:\.\d+)?(?:e[+-]\d+)?|\+Inf)"')
_BELOW = r"<|under|below|less than|younger than|fewer than|unter"
_ABOVE = r">=?|over|above|more than|greater than|older than|at least|über|ab"
_AND_ABOVE = r"(?:and|or|&|und) (?:over|above|more|older|up|higher|mehr|älter)"
_TO = r"-+|to|bis|à|a|through|~"
# Each form of label, and whether its upper limit belongs to the next class.
_FORMS = [
    (re.compile(pattern), excludes_upper)
    for pattern, excludes_upper in (
        (rf"{_LOWER}{_UNIT} ?(?:{_TO}|and|but|up to)? ?(?:{_BELOW}) ?{_UPPER}{_UNIT}", True),
        (rf"{_LOWER} ?<=? ?[a-z]+ ?<=? ?{_UPPER}", True),
        (rf"(?:from |over |> ?)?{_LOWER}{_UNIT} ?(?:{_TO}|up to) ?(?:<= ?)?{_UPPER}{_UNIT}", False),
        (rf"(?:[a-z] ?)?(?:{_BELOW}) ?{_UPPER}{_UNIT}", True),
        (rf"(?:<=|up to|at most|bis) ?{_UPPER}{_UNIT}", False),
        (rf"{_UPPER}{_UNIT} (?:and|or|&) (?:under|below|less|fewer|younger|lower)", False),
        (rf"(?:[a-z] ?)?(?:{_ABOVE}) ?{_LOWER}{_UNIT}", False),
        (rf"{_LOWER}{_UNIT} ?(?:\+{_UNIT}|plus|{_AND_ABOVE})", False),
        (rf"(?=(?P<upper>-?\d+)(?:$| )){_LOWER}{_UNIT}", False),
    )
]


class Interval(NamedTuple):
    """A class's limits, as its label gives them. An open end is infinite."""

    lower: float
    upper: float
    excludes_upper: bool = False


class Edges(NamedTuple):
    """The edges of a set of classes."""

    edges: list[float]
    position_of: dict[Interval, int]  # the index of each interval's lower edge
    step: float  # the gap between adjacent classes' limits: 1 for 10-19 and 20-29


def parse_interval(label: str, decimal: str | None = None) -> Interval | None:
    """The class that a label names, if any. A single whole number is a class too."""
    if bucket := _PROMETHEUS_BUCKET.search(label):
        return Interval(-math.inf, float(bucket[1]))
    if len(label) > _LONGEST_LABEL:
        return None
    text = " ".join(re.sub(CURRENCY, "", label.translate(_TO_ASCII)).lower().split())
    text = re.sub(r"^age[ds]? ", "", text)
    if decimal == ",":
        text = re.sub(r"(?<=\d)\.(?=\d{3}\b)", " ", text)
    try:
        if match := _IN_BRACKETS.fullmatch(text):
            lower, upper = match["lower"] or match["first"], match["upper"] or match["second"]
            is_half_open = text[0] + text[-1] != "[]"
            return _interval(lower, upper, is_half_open)
        for form, excludes_upper in _FORMS:
            if match := form.fullmatch(text):
                limits = {"lower": "-inf", "upper": "inf"} | match.groupdict()
                return _interval(limits["lower"], limits["upper"], excludes_upper)
    except ValueError:  # such as "[1.2.3, e)"
        pass
    return None


def _interval(lower_text: str, upper_text: str, excludes_upper: bool) -> Interval | None:
    lower, upper = _parse_limit(lower_text), _parse_limit(upper_text)
    has_a_limit = math.isfinite(lower) or math.isfinite(upper)
    return Interval(lower, upper, excludes_upper) if lower <= upper and has_a_limit else None


def _parse_limit(text: str) -> float:
    digits = re.sub(r"(?<!^0)[, '](?=\d{3}(?!\d))", "", text).replace(",", ".")
    return float(digits.removesuffix("k")) * 10 ** SUFFIX_POWERS.get(text[-1], 0)


def class_edges(intervals: set[Interval], truncated: bool) -> Edges | None:
    """The edges of these classes, infinite at an open end; or None if the classes overlap.

    Limits such as 10-19 and 20-29 leave a gap of one rounding step. The edge lies in the middle of that gap,
    or at its upper end if the values were ``truncated``, as ages are. A wider gap becomes an empty class.
    """
    ordered = sorted(intervals)
    gaps = [_rounded(after.lower - before.upper) for before, after in pairwise(ordered)]
    if not all(gap >= 0 for gap in gaps):
        return None
    inclusive_gaps = [gap for gap, before in zip(gaps, ordered, strict=False) if not before.excludes_upper]
    step = min((gap for gap in inclusive_gaps if gap > 0), default=0.0)
    is_rounding_step = 0 < step <= 1 and _rounded(math.log10(step)).is_integer()
    if not is_rounding_step or inclusive_gaps.count(step) < inclusive_gaps.count(0):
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
    """The number without the floating-point error of sums such as 19.9 + 0.1."""
    return round(number, 9)


def interval_label(interval: Interval) -> str:
    """A label for a class that the file gives only by its limits."""
    lower, upper = label_of(interval.lower), label_of(interval.upper)
    if math.isinf(interval.lower):
        return f"up to {upper}"
    return f"{lower}+" if math.isinf(interval.upper) else f"{lower} to {upper}"
