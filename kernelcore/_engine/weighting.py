"""Check a caller's weights and counts, and build the support under them."""

from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .given import WeightedRows
from .inputs import as_column
from .support import Support, build_support


def weighted_support(
    column: Floats, given_weights: Any, given_counts: Any
) -> tuple[Support, int, WeightedRows]:
    """The support under weights, counts or both, the number of incomplete rows, and the rows as given."""
    weights = checked_factor(given_weights, "Weights", len(column), may_be_durations=True)
    counts = checked_factor(given_counts, "Counts", len(column), may_be_durations=False)
    factors = [factor for factor in (weights, counts) if factor is not None]
    complete = np.isfinite(column) & np.all(np.isfinite(factors), axis=0)
    if counts is not None:
        if np.any(counts[complete] % 1):
            raise DataError("Counts must be whole numbers; pass fractions as weights.")
        capped = np.minimum(counts[complete], 1e19)  # so that the sum itself cannot overflow
        if capped.sum() > 1e18:
            raise DataError("The counts add up to more than 1e18; pass them as weights.")
    if not complete.any():
        raise DataError(f"All {len(column):,} rows lack a value or its weight, so there is nothing to use.")
    keep = complete.copy()
    for factor in factors:
        # A weight smaller than this changes no sum, and its square could underflow.
        keep &= factor > 1e-100 * factor[complete].max()
    if not keep.any():
        raise DataError(f"All the {'counts' if weights is None else 'weights'} are zero.")
    support = build_support(
        column[keep], None if weights is None else weights[keep], None if counts is None else counts[keep]
    )
    finite = np.isfinite(column)
    rows = WeightedRows(
        column[finite],
        None if weights is None else weights[finite],
        None if counts is None else counts[finite],
        support.points,
    )
    return support, int(np.sum(~complete)), rows


def checked_factor(values: Any, what: str, size: int, may_be_durations: bool) -> Floats | None:
    """A column of weights or of counts, checked against the ``size`` of the sample."""
    if values is None:
        return None
    factor, axis = as_column(values, f"The column of {what.lower()}")
    if axis.kind == "datetime" or (axis.kind == "duration" and not may_be_durations):
        raise DataError(f"{what} must be numbers, not times.")
    factor = factor + axis.origin
    if len(factor) != size:
        raise DataError(f"There are {size:,} values but {len(factor):,} {what.lower()}.")
    if np.any(factor < 0):
        raise DataError(f"{what} cannot be negative, but one is {np.nanmin(factor):g}.")
    return factor
