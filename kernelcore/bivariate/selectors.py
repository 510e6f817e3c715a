"""Choose the two bandwidths. Everything here is in standard units."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._base.arguments import one_of
from .._base.arrays import Floats
from .._base.errors import NoSelectionError, TiesError
from ..selectors.auto import LEAST_H_IN_STEPS
from ..selectors.chiu import DEFAULT_C
from . import criteria
from .criteria import Criterion
from .grid import BinnedPairs, Spectrum2D
from .pairs import Pairs, bandwidth_range
from .search import Scan, refine_minimum

METHODS = {"auto": "auto", "ucv": "UCV", "bcv": "BCV", "stabilized": "Stabilized", "normal": "Normal rule"}
# For "auto", in multiples of the noise floor: the height of a region's outline, and the base height that its
# peak must pass. Both were chosen by simulation on the normal mixtures of docs/validation/compare.md.
_OUTLINE_LEVEL, _PEAK_LEVEL = 4.0, 8.0
# The other constants in this file are judgements.
_RAISED_FLOOR, _MAX_FLOOR = 1.5, 0.25  # a measured noise floor is used if over 1.5/n, and capped at 0.25
_MAX_OVER_NORMAL = 4  # the search ends at this multiple of SD·n^(−1/6)
_ENOUGH_STEPS, _MAX_GRIDS = 5, 4  # with fewer steps per bandwidth, the search is repeated on a finer grid


class Selection2D(NamedTuple):
    """The bandwidths ``h``, with the ``grid`` and the ``criterion`` that gave them."""

    h: Floats
    grid: BinnedPairs
    criterion: Criterion


def select_bandwidths_2d(pairs: Pairs, method: str, c: float = DEFAULT_C) -> Selection2D:
    """A method's bandwidths, cached. The normal rule has no criterion, so it is given that of "auto"."""
    key = one_of(method, METHODS, "method for two variables"), c if method == "stabilized" else 0.0
    if key not in pairs.selection_cache:
        pairs.selection_cache[key] = _select(pairs, method, c)
    return pairs.selection_cache[key]


def _select(pairs: Pairs, method: str, c: float) -> Selection2D:
    match method:
        case "ucv":
            return _minimise(pairs, lambda grid: partial(criteria.ucv, grid, pairs.n))
        case "bcv":
            return _minimise(pairs, lambda grid: partial(criteria.bcv, grid, pairs.n), normal_rule(pairs) / 2)
        case "stabilized":
            return _minimise(pairs, lambda grid: _stabilized_criterion(grid, pairs.n, c))
        case "normal":
            return select_bandwidths_2d(pairs, "auto")._replace(h=normal_rule(pairs))
    return _auto(pairs)


def normal_rule(pairs: Pairs) -> Floats:
    """σ̂·n^(−1/6) on each axis, which is best for uncorrelated normal data."""
    return np.full(2, pairs.n ** (-1 / 6))


def _stabilized_criterion(grid: BinnedPairs, n: float, c: float) -> Criterion:
    if c >= n:
        raise NoSelectionError(f"The threshold c/n must be below 1, so c = {c:g} needs more pairs; lower c.")
    spectrum, region = criteria.central_region(grid, c / n)
    return partial(criteria.stabilized, criteria.weighted_signal(spectrum, region, 1 / n), n)


def _auto(pairs: Pairs) -> Selection2D:
    """Minimise the stabilized criterion over `signal_region`, ignoring point masses and rounding."""
    part = pairs.continuous_part

    def criterion(grid: BinnedPairs) -> Criterion:
        floor = noise_floor(grid.spectrum, part.n)
        signal = criteria.weighted_signal(grid.spectrum, signal_region(grid.spectrum, floor), floor)
        return partial(criteria.stabilized, signal, 1 / floor)

    if part is pairs:
        # The lower limit shifts the search grid, so it is applied only if the answer falls below it.
        lower_limit = pairs.min_bandwidths
        free = _minimise(
            pairs, criterion, lower_limit=np.minimum(LEAST_H_IN_STEPS * pairs.rounding, lower_limit)
        )
        is_too_small = np.any(free.h < lower_limit * (1 - 1e-9))
        return _minimise(pairs, criterion, lower_limit=lower_limit) if is_too_small else free
    h, _, of_part = select_bandwidths_2d(part, "auto")
    ratio = part.units / pairs.units
    return Selection2D(h * ratio, pairs.default_grid, lambda h1, h2: of_part(h1 / ratio[0], h2 / ratio[1]))


def noise_floor(spectrum: Spectrum2D, n: float) -> float:
    """The periodogram's noise level: 1/n, unless high frequencies show more, as they do when rows repeat."""
    outer = spectrum.power[:, len(spectrum.second) // 2 :]
    measured = float(np.median(outer[::3, ::3])) / math.log(2)  # an exponential's mean, from its median
    return min(measured, _MAX_FLOOR) if measured > _RAISED_FLOOR / n else 1 / n


def noise_peak_threshold(floor: float) -> float:
    """The height that noise in a periodogram seldom passes.

    The number of frequencies that a kernel passes grows as n^(1/3), and the tallest noise peak as its log.
    """
    return (_PEAK_LEVEL - math.log(floor) / 3) * floor


def signal_region(spectrum: Spectrum2D, floor: float) -> np.ndarray:
    """The region above the noise around the origin, and any other whose peak is too tall to be noise.

    Two bumps put stripes in the periodogram, and the region around the origin ends at the first of them.
    """
    labels = criteria.label_regions(spectrum, min(_OUTLINE_LEVEL * floor, spectrum.power.max() / 2))
    tall = np.unique(labels[spectrum.power > noise_peak_threshold(floor)])
    central = labels[len(spectrum.first) // 2, 0]
    return np.isin(labels, [central, *tall]) & (labels > 0)


def _minimise(
    pairs: Pairs,
    criterion_on: Callable[[BinnedPairs], Criterion],
    start: Floats | None = None,
    lower_limit: Floats | None = None,
) -> Selection2D:
    """The deepest interior minimum or, given a ``start``, the one downhill from there.

    The data are binned again if the answer is near either end of the grid's range. Given ``lower_limit``,
    there is always an answer: the criterion's lowest point at or above those bandwidths.
    """
    grid = pairs.default_grid
    if start is not None and np.any(2 * start > bandwidth_range(grid)[1]):
        grid = pairs.grid_for_search(start)
    lowest = pairs.rounding / 2 if lower_limit is None else lower_limit
    highest = _MAX_OVER_NORMAL * normal_rule(pairs) * [margin.std for margin in pairs.margins] / pairs.units
    for attempt in range(1, _MAX_GRIDS + 1):
        low, high = bandwidth_range(grid)
        low = np.maximum(low, lowest)
        criterion = criterion_on(grid)
        scan = Scan.of(criterion, low, np.maximum(np.minimum(high, highest), 1.5 * low))
        index = _best_index(scan, start, allow_edge=lower_limit is not None)
        h = scan.bandwidths_at(index)
        wants_finer = h < _ENOUGH_STEPS * grid.steps
        wants_wider = (h > 0.99 * high) & (high < highest)
        if attempt == _MAX_GRIDS or not np.any(wants_finer | wants_wider):
            break
        new_grid = pairs.grid_for_search(h)
        is_finer = new_grid.steps < 0.8 * grid.steps  # enough to be worth it
        if not np.any((wants_finer & is_finer) | wants_wider):
            break
        grid, start = new_grid, None if start is None else h
    if scan.is_interior(index):
        return Selection2D(np.maximum(refine_minimum(criterion, h), lowest), grid, criterion)
    if lower_limit is not None:
        return Selection2D(h, grid, criterion)
    if 0 in index and any(margin.support.has_ties for margin in pairs.margins):
        raise TiesError("No minimum: tied values make the criterion keep falling as a bandwidth shrinks.")
    if 0 in index:
        raise NoSelectionError(
            "No minimum: the criterion is still falling at the smallest bandwidths that a grid can resolve. "
            "A long tail or a thin ridge can cause this; try a log scale, or 'auto'."
        )
    raise NoSelectionError("No minimum: the criterion has no local minimum in the search range; use 'auto'.")


def _best_index(scan: Scan, start: Floats | None, allow_edge: bool) -> tuple[int, int]:
    if start is not None:
        return scan.downhill_from(start)
    if not allow_edge and (minima := scan.local_minima()):
        return minima[0]
    i, j = np.unravel_index(scan.values.argmin(), scan.values.shape)
    return int(i), int(j)
