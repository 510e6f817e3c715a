"""A sample's rows in the order in which they were given, and the parts that they are dealt into."""

from collections.abc import Iterator

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import NoSelectionError
from ..counting.cells import count_cells
from ..counting.counted import CountedSupport
from ..inputs.given import OrderedRows
from ..spectrum.circular import CircularSpectrum
from ..spectrum.spectrum import Spectrum
from ..support.support import build_support
from ..support.unrolling import turn_of, unrolled
from .sample import PreparedSample


def rows_in_order(sample: PreparedSample) -> OrderedRows:
    """The rows in use, on the sample's scale. Those that were left out take no place in the order."""
    plain = sample.in_data_units
    given, rows = plain.given, plain.given.used
    if rows is None:
        raise NoSelectionError("No answer: the rows of this sample are no longer known.")
    if given.has_missing or given.has_infinite:
        rows = rows.take(np.isfinite(rows.values))
    if plain.set_aside or plain.support.ends != given.ends:
        rows = rows.take(_not_left_out(rows.values, plain))
    if sample.circle:
        return rows._replace(values=turn_of(sample.support).wrapped(rows.values))
    return rows._replace(values=sample.scale.forward(rows.values))


def split_round_robin(rows: OrderedRows, parts: int) -> Iterator[OrderedRows]:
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
    may_count = isinstance(sample.support, CountedSupport) and sample.support.can_be_sorted
    in_cells = count_cells(part.values, part.weights, keeps_middle=False) if may_count else None
    support = in_cells or build_support(*part)
    if sample.circle:
        return CircularSpectrum(unrolled(support, turn_of(sample.support)), sample.ties)
    return Spectrum(support, sample.ties, sample.bounds)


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
