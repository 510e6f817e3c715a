"""A sample's rows in their original order, and their split into parts for partitioned cross-validation."""

from collections.abc import Iterator

import numpy as np

from ..._base.errors import NoSelectionError
from ..counting.build import build_support
from ..inputs.given import OrderedRows
from ..spectrum.circular import CircularSpectrum
from ..spectrum.spectrum import Spectrum
from ..support.unrolling import turn_of, unrolled
from .sample import NEEDS_ROWS, PreparedSample


def rows_in_order(sample: PreparedSample) -> OrderedRows:
    """The rows in use, on the sample's scale. Rows that were left out are skipped."""
    original = sample.in_data_units
    given, rows = original.given, original.given.used
    if rows is None:
        raise NoSelectionError(NEEDS_ROWS)
    if given.has_missing or given.has_infinite:
        rows = rows.take(np.isfinite(rows.values))
    if original.set_aside or original.support.ends != given.ends:
        rows = rows.take(original.support.holds(rows.values, original.set_aside))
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
