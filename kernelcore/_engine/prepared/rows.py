"""A column in its original order, so that its rows can be matched with another column's."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._base.notes import Note
from ..dependence.declared import NOTHING_DECLARED, Declared
from ..inputs.columns import Axis, as_column, name_of
from ..inputs.given import OrderedRows
from ..inputs.notes import input_notes
from ..inputs.periods import on_circle
from ..inputs.weighting import checked_rows
from .building import sample_on_axis
from .sample import PreparedSample


@dataclass(frozen=True, eq=False)
class Rows:
    """A column's ``values`` in their given order, with any ``weights`` and ``counts``."""

    values: Floats
    axis: Axis
    name: str | None
    weights: Floats | None = None
    counts: Floats | None = None
    notes: tuple[Note, ...] = ()  # on how the values were converted to numbers
    declared: Declared = NOTHING_DECLARED

    @classmethod
    def of(
        cls,
        values: Any,
        weights: Any = None,
        counts: Any = None,
        what: str = "The sample",
        period: Any = None,
        declared: Declared = NOTHING_DECLARED,
    ) -> "Rows":
        """Check what a caller passed. Missing entries stay, as NaN."""
        if isinstance(values, PreparedSample) or type(values).__name__ == "Sample":
            raise DataError(
                "A Sample is sorted, so its rows cannot be matched with another column's. Pass the column "
                "itself, with any weights=, counts= or period=."
            )
        if period is None:
            column, axis = as_column(values, what)
            notes = input_notes(0, 0, axis)
        else:
            column, axis, notes = on_circle(values, period)
        if not len(column):
            raise DataError(f"{what} is empty.")
        rows = checked_rows(column, weights, counts)
        declared.require_rows(len(column))
        return cls(column, axis, name_of(values), rows.weights, rows.counts, notes, declared)

    @property
    def is_complete(self) -> np.ndarray:
        """Which rows have a value, and any weight and count."""
        complete = np.isfinite(self.values)
        for factor in (self.weights, self.counts):
            if factor is not None:
                complete &= np.isfinite(factor)
        return complete

    @property
    def masses(self) -> Floats | None:
        """Each row's weight times its count, on any scale, or None if all rows count the same."""
        if self.weights is None:
            return self.counts
        relative = self.weights / max(np.nanmax(self.weights, initial=0), 1e-300)
        return relative if self.counts is None else relative * self.counts

    @property
    def is_usable(self) -> np.ndarray:
        """Which rows are complete, and have a positive weight and count."""
        masses = self.masses
        return self.is_complete if masses is None else self.is_complete & (masses > 0)

    @property
    def n(self) -> int:
        """The number of observations."""
        return len(self.values) if self.counts is None else int(self.counts.sum())

    def take(self, which: np.ndarray) -> "Rows":
        """The rows picked by a mask or by their numbers."""
        rows = OrderedRows(self.values, self.weights, self.counts).take(which)
        return replace(self, declared=self.declared.take(which), **rows._asdict())

    def prepared(self) -> PreparedSample:
        """These rows as a sample, on the axis of the whole column."""
        sample = sample_on_axis(self.values, self.weights, self.counts, self.axis, self.declared)
        on_dependence = (sample.dependence.note(),) if sample.dependence else ()
        return replace(sample, name=self.name, input_notes=self.notes + on_dependence)


def equals_any(values: Floats, targets: list[float]) -> np.ndarray:
    """Which values equal one of the targets, up to floating-point error."""
    found = np.zeros(len(values), dtype=bool)
    for target in targets:
        found |= np.abs(values - target) <= 1e-14 * abs(target)
    return found


def require_same_rows(size: int, other_size: int, columns: tuple[Any, ...], what: str) -> None:
    """Raise a `DataError` unless the columns match row by row, in length and in any pandas index."""
    if size != other_size:
        raise DataError(f"There are {size:,} values but {other_size:,} {what}; each row needs one of each.")
    require_same_index(*columns)


def require_same_index(*columns: Any) -> None:
    """Raise a `DataError` if those of the columns that come from pandas have different indexes."""
    indexes = [column.index for column in columns if hasattr(column, "iloc")]
    if any(not index.equals(indexes[0]) for index in indexes[1:]):
        raise DataError(
            "The columns have different indexes, so their rows may not match. Take them from one table, or "
            "pass .to_numpy() of each to match them by position."
        )


def require_same_order(values: Any, *others: Any) -> None:
    """`require_same_index`, but only where pandas columns have the same labels, as when one was sorted."""
    for other in others:
        are_alike = hasattr(values, "iloc") and hasattr(other, "iloc") and len(other) == len(values)
        if are_alike and not other.index.equals(values.index) and other.index.isin(values.index).all():
            require_same_index(values, other)
