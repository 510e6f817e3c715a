"""Put a sample into bins of one width, without listing the empty ones."""

import math

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.errors import DataError
from ..._engine.numerics.circle import Circle
from ..._engine.prepared.sample import PreparedSample
from ..._engine.support.support import Support
from .sectors import FINE_ROUNDING, fits, fitted_width, sector_count

_FUZZ = 1e-9  # of a bin: 0.3 belongs to [0.3, 0.4) although 3 × 0.1 is a little more than 0.3
_EVEN_UP_TO = 1000  # bins; beyond that, each run of empty bins becomes one wide bin
MOST_STEPS = 1e9  # to a bin; any finer rounding is lost in `_FUZZ`


def whole_steps(sample: PreparedSample, width: float) -> float:
    """The nearest width whose bins all hold equally many of the possible rounded values."""
    # On a second step, each bin holds equally many round numbers too.
    step = sample.ties.second_step(2 * width) or sample.ties.binning_step
    if not step or width / step >= MOST_STEPS:
        return width
    return max(round(width / step), 1) * step


def rounded_width(sample: PreparedSample, width: float) -> float:
    """Round a rule's width to `whole_steps`. On a circle, make it divide the period if that is possible."""
    if sample.circle is None:
        return whole_steps(sample, width)
    fitted = fitted_width(sample.circle, width, sample.resolution)
    return fitted if fits(sample.circle, fitted, sample.resolution) else whole_steps(sample, width)


def default_origin(sample: PreparedSample) -> float:
    """The lower bound, or the least value that is not an outlier; half a step less if values are rounded."""
    if sample.circle:
        low, step = sample.circle.low, sample.resolution
        return low + math.remainder(sample.wrapped_support.points[0] - low, step) - step / 2 if step else low
    points = sample.support.points
    s = sample.continuous_part.spectrum
    start = float(points[np.searchsorted(points, sample.shape.bulk[0])])
    if sample.class_edges is not None:
        start = sample.shape.bulk[0]
    elif math.isfinite(sample.bounds[0]) and not sample.resolution:
        start = sample.bounds[0]
    # Counted from very far away, the edges in the bulk of the data would be lost to rounding error.
    median = s.binner.anchor
    if median - start > 1e9 * s.unit:
        start = median
    conversion = sample.ties.conversion
    if conversion and conversion.old_step > conversion.new_step:
        cut = float(conversion.cuts[len(conversion.cuts) // 2])
        return cut + math.floor((start - cut) / conversion.step) * conversion.step
    return start - (sample.resolution or 0.0) / 2


def occupied_bins(sample: PreparedSample, width: float, origin: float) -> tuple[Floats, Floats]:
    """The number k and the mass of each bin [origin + k·width, origin + (k + 1)·width) that holds data.

    Around a circle, k counts from 0, and the last bin ends where the first begins.
    """
    if sample.circle is None:
        return _occupied_on_the_line(sample.support, width, origin)
    period, last = sample.circle.period, sector_count(sample.circle, width) - 1
    # The unrolled support lies in two turns from the origin. The last bin gets the remaining mass.
    start = origin + period * math.floor((sample.support.points[0] - origin) / period)
    turns = [_occupied_on_the_line(sample.support, width, start + turn * period) for turn in (0, 1)]
    numbers, masses = np.concatenate(turns, axis=1)
    others = (numbers >= 0) & (numbers < last)
    rest = 1 - masses[others].sum()
    numbers, which = np.unique(np.append(numbers[others], last), return_inverse=True)
    masses = np.bincount(which, np.append(masses[others], rest if rest > 1e-12 else 0.0)).astype(float)
    return numbers[masses > 0], masses[masses > 0]


def _occupied_on_the_line(support: Support, width: float, origin: float) -> tuple[Floats, Floats]:
    points = support.points
    if not max(points[-1] - origin, origin - points[0]) < 1e290 * min(width, 1e10):
        raise DataError(f"The bin width {width:.3g} is out of all proportion to the data's spread.")
    candidates = _may_start_a_bin(points, width, origin)
    numbers = _bin_numbers(points[candidates], width, origin)
    is_new = np.r_[True, numbers[1:] != numbers[:-1]]
    starts = candidates[is_new]
    if support.masses is not None and support.squares is not None:
        # A difference of running totals would lose a tiny weight to rounding error.
        return numbers[is_new], np.add.reduceat(support.masses, starts)
    return numbers[is_new], np.diff(support.mass_before(np.r_[starts, len(points)]))


def _bin_numbers(x: Floats, width: float, origin: float) -> Floats:
    return np.floor((x - origin) / width + _FUZZ)


def _may_start_a_bin(points: Floats, width: float, origin: float) -> Ints:
    """Indices that include the first point of every bin, and perhaps others.

    Where bins are fewer than points, looking up each edge is cheaper than placing each point. Long tails
    would have too many edges, so more and more of each tail is set aside, to be placed point by point.
    """
    size = len(points)
    if size < 1000:
        return np.arange(size)
    for tail in (0, size // 10_000, size // 100, size // 10):
        low, high = _bin_numbers(points[[tail, size - 1 - tail]], width, origin)
        if high - low < size / 4:
            edges = origin + (np.arange(low + 1, high + 1) - _FUZZ / 2) * width
            after_edges = np.searchsorted(points, edges)
            indices = np.unique(np.r_[np.arange(tail + 1), after_edges, np.arange(size - tail, size)])
            return indices[indices < size]
    return np.arange(size)


def bins(sample: PreparedSample, width: float, origin: float | None = None) -> tuple[Floats, Floats]:
    """The edges and heights of a histogram of area 1."""
    origin = default_origin(sample) if origin is None else origin
    numbers, masses = occupied_bins(sample, width, origin)
    if sample.circle:
        return _whole_turn(numbers, masses, width, sample.circle.starting_at(origin))
    if numbers[-1] - numbers[0] < _EVEN_UP_TO:
        numbers, masses = _with_empty_bins(numbers, masses)
    left = origin + numbers * width
    # Far from zero the next float can be more than a bin away.
    right = origin + (numbers + 1) * width
    right = np.where(right > left, right, np.maximum(left + width, np.nextafter(left, np.inf)))
    # A rounded value on a bound stands for the half step beyond it too.
    slack = 0.0 if sample.censoring else (sample.resolution or 0.0) / 2
    edges = np.unique(np.clip(np.r_[left, right], sample.bounds[0] - slack, sample.bounds[1] + slack))
    which = np.clip(np.searchsorted(edges, left, "right") - 1, 0, len(edges) - 2)
    return edges, np.bincount(which, masses, len(edges) - 1) / np.diff(edges)


def _whole_turn(numbers: Floats, masses: Floats, width: float, turn: Circle) -> tuple[Floats, Floats]:
    """The edges and heights of a turn, given its occupied bins."""
    count = sector_count(turn, width)
    if count <= _EVEN_UP_TO:
        cuts = np.arange(count + 1, dtype=float)
    else:
        cuts = np.unique(np.r_[0, numbers, numbers + 1, count])
    edges = np.append(turn.low + cuts[:-1] * width, turn.high)
    return edges, np.bincount(np.searchsorted(cuts, numbers), masses, len(cuts) - 1) / np.diff(edges)


def bins_aligned_to_rounding(
    sample: PreparedSample, width: float, origin: float | None = None
) -> tuple[Floats, Floats]:
    """`bins`, with each edge moved to the nearest boundary between two rounding steps."""
    edges, heights = bins(sample, width, origin)
    if sample.circle:  # there the bins must still fill one turn
        return edges, heights
    scale, in_data_units = sample.scale, sample.in_data_units
    ties = in_data_units.continuous_part.ties
    if ties.conversion:
        cuts = ties.conversion.cuts_between(in_data_units.support.points)
        moved = _snap_to_cuts(scale.inverse(edges), cuts)
    elif ties.step and not scale.is_linear and sample.ties.grain > width / FINE_ROUNDING:
        moved = _snap_between_steps(
            scale.inverse(edges), in_data_units.support.value_at(0.5), ties.step, ties.binning_step
        )
    else:
        return edges, heights
    moved = scale.forward(moved)
    moved = np.where(np.isfinite(moved), moved, edges)
    # The outer edges must still take in every value.
    least, greatest = sample.support.ends
    first, last = (
        moved[0] if moved[0] <= least else edges[0],
        moved[-1] if moved[-1] > greatest else edges[-1],
    )
    inner = np.unique(moved[(moved > least) & (moved < greatest)])
    edges = np.concatenate([[first], inner, [last]])
    below = np.concatenate([[0], sample.support.mass_below(inner), [1]])
    return edges, np.maximum(np.diff(below), 0) / np.diff(edges)


def _snap_to_cuts(edges: Floats, cuts: Floats) -> Floats:
    """Move each edge to its nearest cut, unless it lies more than a bin outside the cuts."""
    nearest = cuts[np.searchsorted((cuts[1:] + cuts[:-1]) / 2, edges)]
    reach = float(np.median(np.diff(edges)))
    return np.where((edges > cuts[0] - reach) & (edges < cuts[-1] + reach), nearest, edges)


def _snap_between_steps(edges: Floats, on_lattice: float, step: float, binning_step: float | None) -> Floats:
    """Move each edge to halfway between two rounded values: the nearest, or outwards for the outer two."""
    period = binning_step or step
    start = on_lattice + step / 2
    periods = (edges - start) / period
    whole = np.concatenate([[np.floor(periods[0])], np.rint(periods[1:-1]), [np.ceil(periods[-1])]])
    return start + whole * period


def _with_empty_bins(numbers: Floats, masses: Floats) -> tuple[Floats, Floats]:
    """Every bin from the first occupied one to the last."""
    filled = np.bincount((numbers - numbers[0]).astype(np.intp), masses).astype(float)
    return numbers[0] + np.arange(len(filled)), filled
