"""A sample's rows in their original order, and their split into parts for partitioned cross-validation."""

from collections.abc import Iterator

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import NoSelectionError
from ..counting.build import build_support
from ..inputs.given import OrderedRows
from ..spectrum.circular import CircularSpectrum
from ..spectrum.spectrum import Spectrum
from ..support.unrolling import turn_of, unrolled
from .sample import PreparedSample


def rows_in_order(sample: PreparedSample) -> OrderedRows:
    """The rows in use, on the sample's scale. Rows that were left out are skipped."""
    original = sample.in_data_units
    given, rows = original.given, original.given.used
    if rows is None:
        raise NoSelectionError("No answer: this method needs the original rows, which were not stored.")
    if given.has_missing or given.has_infinite:
        rows = rows.take(np.isfinite(rows.values))
    if original.set_aside or original.support.ends != given.ends:
        rows = rows.take(_still_in_sample(rows.values, original))
    if sample.circle:
        return rows._replace(values=turn_of(sample.support).wrapped(rows.values))
    return rows._replace(values=sample.scale.forward(rows.values))


def split_round_robin(rows: OrderedRows, parts: int) -> Iterator[OrderedRows]:
    """Observation i goes to part i mod ``parts``. A row with a count is that many consecutive ones."""
    if rows.counts is None:
        yield from (rows.take(slice(part, None, parts)) for part in range(parts))
        return
    cumulative = np.append(0, np.cumsum(rows.counts.astype(np.int64)))
    for part in range(parts):
        counts = np.diff((cumulative + (parts - 1 - part)) // parts)
        yield rows._replace(counts=counts.astype(float)).take(counts > 0)


def spectrum_of_part(part: OrderedRows, sample: PreparedSample) -> Spectrum:
    """The spectrum of some of a sample's rows. It raises a `DataError` if they have no spread."""
    support = build_support(part, allow_cells=sample.support.may_need_sorting, keep_middle=False)
    if sample.circle:
        return CircularSpectrum(unrolled(support, turn_of(sample.support)), sample.ties)
    return Spectrum(support, sample.ties, sample.bounds)


def _still_in_sample(values: Floats, original: PreparedSample) -> np.ndarray:
    """A mask of the values still in the sample: neither trimmed outliers nor removed point masses."""
    points = original.support.points
    if original.circle:
        keep = np.ones(len(values), dtype=bool)
    else:
        # A point is the least of some values that are equal up to floating-point error, so allow a margin.
        keep = (values >= points[0]) & (values <= points[-1] + 1e-3 * (points[-1] - points[-2]))

    distance = original.circle.distance if original.circle else lambda a, b: np.abs(a - b)
    for point_mass in original.set_aside:
        keep &= distance(values, point_mass) > distance(points, point_mass).min() / 2
    return keep
