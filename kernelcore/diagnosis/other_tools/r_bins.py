"""The bin width that R's ``hist`` derives from its ``breaks``. The formulas and constants are R's."""

import math
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from .rows import ToolRows

_MOST_BREAKS = 1e6
_FD_DIGITS = 5


def pretty_width(rows: ToolRows, bins: float) -> float:
    """The width from R's ``pretty``: 1, 2 or 5 times a power of ten, for about this many bins."""
    exact = rows.span / math.floor(min(bins, _MOST_BREAKS))
    width = base = 10.0 ** math.floor(math.log10(exact))
    # R moves up to the next round width unless that is ``bias`` times further away than the last.
    for multiple, bias in ((2, 1.5), (5, 2.75), (10, 1.5)):
        if multiple * base - exact < bias * (exact - width):
            width = multiple * base
    return width


def sturges(rows: ToolRows) -> float:
    """The width for ``breaks = "Sturges"``."""
    return pretty_width(rows, math.ceil(math.log2(rows.n) + 1))


def scott(rows: ToolRows) -> float:
    """The width for ``breaks = "Scott"``."""
    return pretty_width(rows, math.ceil(rows.span / (3.5 * rows.std * rows.n ** (-1 / 3))))


def freedman_diaconis(rows: ToolRows) -> float:
    """The width for ``breaks = "FD"``. While the quantiles are equal, R moves them outwards."""
    rounded = replace(rows, values=_significant(rows.values, _FD_DIGITS))
    spread = 2 * rounded.iqr
    tail = 1 / 8
    while not spread and tail >= 1 / 512:
        spread = (rounded.quantile(1 - tail) - rounded.quantile(tail)) / (1 - 2 * tail)
        tail /= 2
    spread = spread or 3.5 * rows.std
    return pretty_width(rows, np.ceil(rows.span / spread * rows.n ** (1 / 3)))


def _significant(values: Floats, digits: int) -> Floats:
    """R's ``signif``."""
    exponent = digits - 1 - np.floor(np.log10(np.maximum(np.abs(values), 1e-290)))
    up, down = 10.0 ** np.maximum(exponent, 0), 10.0 ** np.maximum(-exponent, 0)
    return np.asarray(np.rint(values * up / down) * down / up)
