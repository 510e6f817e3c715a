"""Check the bounds that a caller gives."""

import math
from typing import Any

import numpy as np

from ..._base.errors import DataError
from ..inputs.columns import Axis
from ..support.binning import Bounds
from ..support.support import Support

GivenBounds = tuple[Any, Any]  # (lower, upper) as numbers, dates or durations, with None for an open side


def checked_bounds(bounds: GivenBounds, support: Support, axis: Axis) -> Bounds:
    """The bounds as positions on the axis, with ±∞ for an open side. They must enclose the support."""
    is_sequence = isinstance(bounds, tuple | list) or (isinstance(bounds, np.ndarray) and bounds.ndim > 0)
    if not is_sequence or len(bounds) != 2:
        raise DataError("Bounds must be a pair (lower, upper), with None for an open side.")
    lower, upper = bounds
    low = -math.inf if lower is None else axis.position(lower, "A bound")
    high = math.inf if upper is None else axis.position(upper, "A bound")
    least, greatest = support.ends
    write = axis.format
    if not low < high:
        raise DataError("The lower bound must be below the upper bound.")
    if least < low:
        raise DataError(f"The least value, {write(least)}, is below the lower bound {write(low)}.")
    if greatest > high:
        raise DataError(f"The greatest value, {write(greatest)}, is above the upper bound {write(high)}.")
    return low, high
