"""Check a caller's weights and counts, and drop the rows that are incomplete or have no weight."""

from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from .columns import as_column
from .given import OrderedRows

_NEGLIGIBLE = 1e-100  # of the greatest weight: a smaller one changes no sum, and its square could underflow
_MOST_OBSERVATIONS = 1e18  # n must fit in a 64-bit integer


def checked_rows(column: Floats, weights: Any, counts: Any) -> OrderedRows:
    """Every row, with its weight and count as floats."""
    return OrderedRows(
        column,
        checked_weights_or_counts(weights, "Weights", len(column), may_be_durations=True),
        checked_weights_or_counts(counts, "Counts", len(column), may_be_durations=False),
    )


def usable_rows(rows: OrderedRows) -> tuple[OrderedRows, int]:
    """The rows that are complete and have a positive weight, and the number of incomplete ones."""
    if rows.counts is None and rows.weights is not None and _all_usable(rows.values, rows.weights):
        return rows, 0
    keep = np.isfinite(rows.values)
    for factor in rows[1:]:
        if factor is not None:
            keep &= np.isfinite(factor)
    incomplete = len(keep) - np.count_nonzero(keep)
    if incomplete == len(keep):
        raise DataError(f"All {len(keep):,} rows lack a value or its weight, so there is nothing to use.")
    rows = select_rows(rows, keep)
    if rows.counts is not None:
        if np.any(rows.counts % 1):
            raise DataError("Counts must be whole numbers; pass fractions as weights.")
        capped = np.minimum(rows.counts, 10 * _MOST_OBSERVATIONS)  # so that the sum itself cannot overflow
        if capped.sum() > _MOST_OBSERVATIONS:
            raise DataError("The counts add up to more than 1e18; pass them as weights.")
    keep = np.ones(len(rows.values), dtype=bool)
    for factor in rows[1:]:
        if factor is not None:
            keep &= factor > _NEGLIGIBLE * factor.max()
    if not keep.any():
        raise DataError(f"All the {'counts' if rows.weights is None else 'weights'} are zero.")
    return select_rows(rows, keep), int(incomplete)


def _all_usable(values: Floats, weights: Floats) -> bool:
    """A quick test for the usual case. NaN or ∞ among the weights fails the comparison."""
    return bool(weights.min() > _NEGLIGIBLE * weights.max() and np.isfinite(values).all())


def select_rows(rows: OrderedRows, keep: np.ndarray) -> OrderedRows:
    """The rows where ``keep`` is true, not copied if that is all of them."""
    return rows if keep.all() else rows.take(keep)


def checked_weights_or_counts(values: Any, what: str, size: int, may_be_durations: bool) -> Floats | None:
    """A column of weights or of counts, checked against the ``size`` of the sample."""
    if values is None:
        return None
    factor, axis = as_column(values, f"The column of {what.lower()}")
    if axis.kind == "datetime" or (axis.kind == "duration" and not may_be_durations):
        raise DataError(f"{what} must be numbers, not times.")
    factor = factor + axis.origin
    if len(factor) != size:
        raise DataError(f"There are {size:,} values but {len(factor):,} {what.lower()}.")
    if not factor.min() >= 0 and np.any(factor < 0):  # the first test is quicker, but NaN fails it
        raise DataError(f"{what} cannot be negative, but one is {np.nanmin(factor):g}.")
    return factor
