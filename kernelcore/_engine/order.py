"""A sample's rows in the order in which they were given, and the parts that they are dealt into."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NoSelectionError
from .circular.periods import on_circle
from .circular.spectrum import CircularSpectrum
from .circular.unrolling import turn_of, unrolled
from .given import Given
from .inputs import as_column
from .prepared import PreparedSample
from .spectrum import Spectrum
from .support import build_support


@dataclass(frozen=True, eq=False, kw_only=True)
class GivenInOrder(Given):
    """Also the ``column`` itself, and the least and greatest points of the whole sample."""

    column: Floats = field(repr=False)
    ends: tuple[float, float]


class OrderedRows(NamedTuple):
    """The rows that a sample uses, in their given order and on its scale."""

    values: Floats
    weights: Floats | None = None
    counts: Floats | None = None

    def take(self, which: slice | np.ndarray) -> "OrderedRows":
        """The rows picked by a slice or a mask."""
        weights, counts = (None if factor is None else factor[which] for factor in self[1:])
        return OrderedRows(self.values[which], weights, counts)


def prepared_in_order(
    values: Any, weights: Any = None, counts: Any = None, period: Any = None, *, copy: bool = False
) -> PreparedSample:
    """`PreparedSample.of`, remembering the rows' order. ``copy`` guards it against the caller's changes."""
    if isinstance(values, Iterator):
        values = list(values)
    sample = PreparedSample.of(values, weights, counts, period)
    if sample.given.rows is None:
        column = as_column(values)[0] if period is None else on_circle(values, period)[0]
    else:
        column = sample.given.rows.values
    given = GivenInOrder(**vars(sample.given), column=column.copy() if copy else column, ends=_ends(sample))
    return replace(sample, given=given)


def rows_in_order(sample: PreparedSample) -> OrderedRows:
    """The rows in use. Those that are missing, weigh nothing or were left out take no place in the order."""
    plain = sample.in_data_units
    given = plain.given
    if not isinstance(given, GivenInOrder):
        raise NoSelectionError("No answer: the rows of this sample are no longer known.")
    rows = OrderedRows(given.column)
    if given.rows is not None:
        rows = _that_count(OrderedRows(given.column, given.rows.weights, given.rows.counts))
    elif given.has_missing or given.has_infinite:
        rows = rows.take(np.isfinite(rows.values))
    if plain.set_aside or _ends(plain) != given.ends:
        rows = rows.take(_not_left_out(rows.values, plain))
    if sample.circle:
        return rows._replace(values=turn_of(sample.support).wrapped(rows.values))
    return rows._replace(values=sample.scale.forward(rows.values))


def dealt(rows: OrderedRows, parts: int) -> Iterator[OrderedRows]:
    """Observation i goes to part i mod ``parts``. A row with a count is that many observations running."""
    if rows.counts is None:
        yield from (rows.take(slice(part, None, parts)) for part in range(parts))
        return
    passed = np.append(0, np.cumsum(rows.counts.astype(np.int64)))
    for part in range(parts):
        counts = np.diff((passed + (parts - 1 - part)) // parts)
        yield rows._replace(counts=counts.astype(float)).take(counts > 0)


def spectrum_of_part(part: OrderedRows, sample: PreparedSample) -> Spectrum:
    """The sums over the pairs within some of a sample's rows. `DataError` says if they have no spread."""
    support = build_support(*part)
    if sample.circle:
        return CircularSpectrum(unrolled(support, turn_of(sample.support)), sample.ties)
    return Spectrum(support, sample.ties, sample.bounds)


def _that_count(rows: OrderedRows) -> OrderedRows:
    """The rows that `weighted_support` keeps: those with a weight and a count that are not negligible."""
    factors = [factor for factor in (rows.weights, rows.counts) if factor is not None]
    complete = np.all(np.isfinite(factors), axis=0)
    keep = complete & np.all([factor > 1e-100 * factor[complete].max() for factor in factors], axis=0)
    return rows if keep.all() else rows.take(keep)


def _ends(sample: PreparedSample) -> tuple[float, float]:
    return float(sample.support.points[0]), float(sample.support.points[-1])


def _not_left_out(values: Floats, plain: PreparedSample) -> np.ndarray:
    """Which values are neither outliers that were cut off nor at a point mass that was set aside."""
    points = plain.support.points
    if plain.circle:
        keep = np.ones(len(values), dtype=bool)
    else:
        # A point stands for values that are equal but for floating-point error, and is the least of them.
        keep = (values >= points[0]) & (values <= points[-1] + 1e-3 * (points[-1] - points[-2]))

    def distances(places: Floats, mass: float) -> Floats:
        return plain.circle.distance(places, mass) if plain.circle else np.abs(places - mass)

    for mass in plain.set_aside:
        keep &= distances(values, mass) > distances(points, mass).min() / 2
    return keep
