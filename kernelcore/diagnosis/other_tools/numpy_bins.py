"""The bins that ``np.histogram`` uses for each named rule, in each version of NumPy.

The formulas and constants are NumPy's. So is the order of operations, since a number of bins is rounded up.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._base.errors import DataError
from .rows import ToolRows

_MOST_FOR_STONE = 10**8  # rows; it tries √n numbers of bins, so counts could make it endless


class Release(NamedTuple):
    """A range of NumPy versions, starting at ``since``, whose rules give the same bins."""

    label: str
    since: tuple[int, int]
    whole_widths: bool  # whether a rule's width for integers is at least 1
    limits_auto: bool  # whether "auto" stops at 2√n bins


RELEASES = (
    Release("2.0 and earlier", (0, 0), whole_widths=False, limits_auto=False),
    Release("2.1 and 2.2", (2, 1), whole_widths=True, limits_auto=False),
    Release("2.3 and later", (2, 3), whole_widths=True, limits_auto=True),
)


def installed_release() -> Release:
    """The range that holds the installed NumPy."""
    major, minor = map(int, np.__version__.split(".")[:2])
    return next(release for release in reversed(RELEASES) if (major, minor) >= release.since)


def numpy_width(rows: ToolRows, rule: str, release: Release | None = None) -> float:
    """The width of the bins for a named rule, by default in the installed NumPy."""
    release = release or installed_release()
    width = _auto(rows, release) if rule == "auto" else _FORMULAS[rule](rows)
    if not width:
        return rows.span
    if rows.integers and release.whole_widths:
        width = max(width, 1)
    return rows.span / float(np.ceil(rows.span / width))


def _auto(rows: ToolRows, release: Release) -> float:
    width = max(_fd(rows), _sqrt(rows) / 2) if release.limits_auto else _fd(rows)
    return min(width, _sturges(rows)) or _sturges(rows)


def _sturges(rows: ToolRows) -> float:
    return rows.span / (math.log2(rows.n) + 1)


def _fd(rows: ToolRows) -> float:
    return float(2 * rows.iqr * rows.n ** (-1 / 3))


def _scott(rows: ToolRows) -> float:
    return float((24 * math.sqrt(math.pi) / rows.n) ** (1 / 3) * _population_std(rows))


def _sqrt(rows: ToolRows) -> float:
    return rows.span / math.sqrt(rows.n)


def _rice(rows: ToolRows) -> float:
    return float(rows.span / (2 * rows.n ** (1 / 3)))


def _doane(rows: ToolRows) -> float:
    """Sturges's rule, with more bins for skewness."""
    n = rows.n
    if n <= 2:
        return 0.0
    shares = rows.counts / n
    skewness = float(shares @ ((rows.values - shares @ rows.values) / _population_std(rows)) ** 3)
    standard_error = math.sqrt(6 * (n - 2) / ((n + 1) * (n + 3)))
    return rows.span / (1 + math.log2(n) + math.log2(1 + abs(skewness) / standard_error))


def _stone(rows: ToolRows) -> float:
    """Cross-validation over each number of bins up to 100, or √n if that is more."""
    n = rows.n
    if n > _MOST_FOR_STONE:
        raise DataError(f"'stone' can be checked for at most {_MOST_FOR_STONE:,} values.")
    rows_before = np.r_[0, np.cumsum(rows.counts)]

    def risk(bins: int) -> float:
        left_edges = np.linspace(rows.values[0], rows.values[-1], bins + 1)[:-1]
        shares = np.diff(rows_before[np.searchsorted(rows.values, left_edges)], append=n) / n
        return float((2 - (n + 1) * (shares @ shares)) / (rows.span / bins))

    return rows.span / min(range(1, max(100, math.isqrt(n)) + 1), key=risk)


def _population_std(rows: ToolRows) -> float:
    return rows.std * math.sqrt(1 - 1 / rows.n)


_FORMULAS = {
    "sturges": _sturges,
    "fd": _fd,
    "scott": _scott,
    "sqrt": _sqrt,
    "rice": _rice,
    "doane": _doane,
    "stone": _stone,
}
NUMPY_RULES = ("auto", *_FORMULAS)
