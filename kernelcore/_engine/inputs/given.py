"""A record of the input before it was cleaned, which is needed to reproduce other tools' rules."""

import datetime
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats


class WeightedRows(NamedTuple):
    """Every row with a finite value, even if its weight is 0 or missing, and the support's ``points``."""

    values: Floats
    weights: Floats | None
    counts: Floats | None
    points: Floats


class OrderedRows(NamedTuple):
    """Rows in their given order. Without weights or counts, some of the values may not be finite."""

    values: Floats
    weights: Floats | None = None
    counts: Floats | None = None

    def take(self, which: slice | np.ndarray) -> "OrderedRows":
        """The rows picked by a slice or a mask."""
        weights, counts = (None if factor is None else factor[which] for factor in self[1:])
        return OrderedRows(self.values[which], weights, counts)


@dataclass(frozen=True, eq=False)
class RawInput:
    """The input's type, whether any values were not finite, and its rows."""

    integers: bool = False
    tick: float | None = None  # the seconds in one unit of a dtype of dates or durations
    has_zone: bool = False
    date_objects: bool = False  # Python's dates without a time, which some tools take for labels
    is_flat: bool = True  # false for a table or a matrix with one column
    has_missing: bool = False
    has_infinite: bool = False
    rows: WeightedRows | None = None  # only with weights or counts
    used: OrderedRows | None = None  # the rows from which the support was built
    ends: tuple[float, float] | None = None  # the least and the greatest value, before any were cut off


def describe_input(values: Any, dtype: np.dtype, suspects: Floats) -> RawInput:
    """Describe ``values``, which NumPy holds as ``dtype``. Only ``suspects`` is searched for NaN and ∞."""
    declared = getattr(values, "dtype", "object")
    tick = None
    if dtype.kind in "mM" and str(declared) != "object":
        unit, multiple = np.datetime_data(dtype)
        if unit not in ("Y", "M"):
            tick = float(np.array(multiple, dtype=f"m8[{unit}]") / np.timedelta64(1, "s"))
    return RawInput(
        integers=dtype.kind in "iub" or (declared is not dtype and "Int" in str(declared)),
        tick=tick,
        has_zone=getattr(declared, "tz", None) is not None,
        date_objects=dtype.kind == "M" and tick is None and _holds_dates(values),
        is_flat=len(getattr(values, "shape", ())) < 2,
        has_missing=bool(np.isnan(suspects).any()),
        has_infinite=bool(np.isinf(suspects).any()),
    )


def _holds_dates(values: Any) -> bool:
    return any(type(value) is datetime.date for value in np.ravel(np.asarray(values, dtype=object)))
