"""Find the interior minima and roots of a function of the bandwidth, on a log grid."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import NoSelectionError, TiesError
from .spectrum import Spectrum

FunctionOfH = Callable[[Floats], Floats]
_QUARTER_STEPS = np.array([-3, -2, -1, 1, 2, 3])  # on each side of a dip
_SIXTEENTHS = np.arange(17) / 16  # of a step of a scan, which gives a root to 10⁻⁵
# These values trade accuracy for time, and are judgements. The tests compare the answers with direct sums.
_WIDENING = 8.0  # the factor by which the search range is extended at a time
_MOST_WIDENINGS = 40
_CELLS_PER_H = 32  # with half as many, UCV can differ by 0.4% from its answer on the exact values
_MARGIN_IF_NOISY, _MARGIN_IF_SMOOTH = 8, 2  # a scan starts this many times below the h that is expected
_LAST_STEP = 0.006  # in log h, of the finest grid around a minimum
_LAST_STEP_IF_SMOOTH = 0.025  # the same for a large sample, whose criteria are smooth
_MANY_VALUES = 20_000  # with more distinct values than this, a very fine grid is costly


class Minimum(NamedTuple):
    """A local minimum of a criterion: where it is, and the criterion's value there."""

    h: float
    value: float


def log_grid(low: float, high: float, per_octave: float) -> Floats:
    """At least five numbers from ``low`` to ``high``, in a constant ratio."""
    size = max(math.ceil(per_octave * math.log2(high / low)), 4) + 1
    return low * (high / low) ** (np.arange(size) / (size - 1))


def minima_between(curve: FunctionOfH, low: float, high: float, per_octave: float = 12) -> list[Minimum]:
    """Every interior local minimum, in order of h."""
    return _scan(curve, low, high, per_octave)[0]


def local_minima(
    curve: FunctionOfH, s: Spectrum, per_octave: float = 12, fineness: float = 1.0, noisy: bool = True
) -> list[Minimum]:
    """The minima in the sample's search range, which is widened if a minimum may lie outside it.

    A criterion that uses a bandwidth of h/``fineness`` needs grids that much finer. In a large sample those
    are costly, so they are built only if the criterion is still falling where the usual grids end.
    A criterion that is not ``noisy`` has no chance minima at small h, so its scan may start at a larger h.
    """
    low, high = s.search_range
    last_step = _LAST_STEP_IF_SMOOTH if s.is_averaged_out else _LAST_STEP
    if low * fineness < (first := _least_plausible_h(s, noisy)):
        low = first
    elif fineness > 1 and s.support.distinct > _MANY_VALUES and not s.resolution > low:
        here, above = curve(low * fineness * np.array([1.001, 1.1]))
        if here > above:
            low *= 1.001 * fineness
    found, values = _scan(curve, low, high, per_octave, last_step)
    overlap = 2 ** (2 / per_octave)  # two grid steps, so that a minimum where two ranges meet is interior
    for start in _lower_starts(s):
        if values[0] > values.min() or math.isinf(values[0]):  # it is not still falling as h shrinks
            break
        more, values = _scan(curve, start, start * _WIDENING * overlap, per_octave, last_step)
        if more:
            # A minimum in the overlap is found twice.
            found = more + [known for known in found if known.h > 1.01 * more[-1].h]
    for end in _upper_ends(s):
        if found:
            break
        found = minima_between(curve, end / _WIDENING / overlap, end, per_octave)
    if not found:
        stopped_by_rounding = s.support.has_ties and s.resolution / 2 >= s.search_range[0]
        if np.argmin(values) == 0 and (s.support.has_many_ties or stopped_by_rounding):
            raise TiesError("No minimum: tied values make the criterion keep falling as h shrinks.")
        raise NoSelectionError("No minimum: the criterion has no dip anywhere in the search range.")
    require_resolved(s, found[0].h)
    return found


def require_resolved(s: Spectrum, h: float) -> None:
    """Raise `CellsTooCoarse` if the sample is in cells that are too wide for h to be an accurate answer."""
    s.support.require_detail(h * s.unit / _CELLS_PER_H)


def rising_root(curve: FunctionOfH, s: Spectrum, largest: bool) -> float:
    """The largest, or else the first, h at which the curve crosses zero from below."""
    low, high = s.search_range
    above = [(end / _WIDENING, end) for end in _upper_ends(s)]
    below = [(start, start * _WIDENING) for start in _lower_starts(s)]
    if largest:
        # From the top down, in stages, since finer grids are costly and seldom needed.
        stages = [high, *(max(low, min(high, s.typical_h) / factor) for factor in (2.5, 4, 16)), low]
        ranges = [*((start, end) for end, start in pairwise(stages)), *above, *below]
    elif low < (first := _least_plausible_h(s)) and curve(np.array([first]))[0] < 0:
        ranges = [(first, high), *above]
    elif curve(np.array([low]))[0] > 0:  # it has already crossed
        ranges = [*below, (low, high), *above]
    else:
        ranges = [(low, high), *above]
    for start, end in ranges:
        grid = log_grid(start, end, 6)
        values = curve(grid)
        rising = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
        if len(rising):
            index = rising[-1 if largest else 0]
            return _refined_root(curve, grid[index], grid[index + 1])
    raise NoSelectionError("No solution: the equation has no root in the search range.")


def _least_plausible_h(s: Spectrum, noisy: bool = True) -> float:
    """An h below which there is no minimum. The best h is about as wide as the widest smooth cells."""
    expected = min(s.support.smooth_up_to / s.unit, s.typical_h)
    return expected / (_MARGIN_IF_NOISY if noisy else _MARGIN_IF_SMOOTH)


def _lower_starts(s: Spectrum) -> Iterator[float]:
    """The starts of further ranges below the usual one. There are none if ties would explain a fall there."""
    if not s.support.has_many_ties and not s.resolution:
        yield from (s.search_range[0] / _WIDENING**k for k in range(1, 5))


def _upper_ends(s: Spectrum) -> Iterator[float]:
    """The ends of further ranges above the usual one, up to four oversmoothed bandwidths."""
    end = s.search_range[1]
    for _ in range(_MOST_WIDENINGS):
        if end >= 3.999 * s.oversmoothed:
            return
        end = min(end * _WIDENING, 4 * s.oversmoothed)
        yield end


def _scan(
    curve: FunctionOfH, low: float, high: float, per_octave: float, last_step: float = _LAST_STEP
) -> tuple[list[Minimum], Floats]:
    """The interior minima, and the curve's values on the grid that found them."""
    grid = log_grid(low, high, per_octave)
    values = curve(grid)
    dips = np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:])) + 1
    if not len(dips):
        return [], values
    # Refine all the dips together, each time on a grid four times finer in log h.
    h = grid[dips]
    step = math.log(grid[1] / grid[0])
    rows = np.arange(len(dips))
    before, lowest, after = values[dips - 1], values[dips], values[dips + 1]
    last_step = min(last_step, step / 2)
    while step > last_step:
        step /= 4
        new = curve((h[:, None] * np.exp(step * _QUARTER_STEPS)).ravel()).reshape(len(h), -1)
        heights = np.column_stack([before, new[:, :3], lowest, new[:, 3:], after])
        best = np.argmin(heights[:, 1:-1], axis=1) + 1
        h = h * np.exp(step * (best - 4))
        before, lowest, after = heights[rows, best - 1], heights[rows, best], heights[rows, best + 1]
    # Finish at the vertex of the parabola through the last three values.
    with np.errstate(divide="ignore", invalid="ignore"):
        vertex = (before - after) / (2 * (before - 2 * lowest + after))
    h = h * np.exp(step * np.where(np.isnan(vertex), 0, vertex).clip(-1, 1))
    return [Minimum(float(at), float(value)) for at, value in zip(h, lowest, strict=True)], values


def _refined_root(curve: FunctionOfH, low: float, high: float) -> float:
    """The root between ``low`` and ``high``: narrow the range 16-fold, then interpolate linearly."""
    grid = low + (high - low) * _SIXTEENTHS
    values = curve(grid)
    index = max(int(np.argmax(values >= 0)), 1)
    (low, high), (below, above) = grid[index - 1 : index + 1].tolist(), values[index - 1 : index + 1].tolist()
    return low + (high - low) * below / (below - above) if above > below else high
