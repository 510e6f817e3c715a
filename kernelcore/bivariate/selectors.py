"""Choose the two bandwidths. Everything here is in standard units."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._base.arguments import one_of
from .._base.arrays import Floats
from .._base.errors import NoSelectionError, TiesError
from ..selectors.auto import STEP_SHARE
from . import criteria
from .criteria import Criterion
from .grid import BinnedPairs, Spectrum2D
from .pairs import Pairs, bandwidth_range
from .search import Scan, refined

METHODS = {"auto": "auto", "ucv": "UCV", "bcv": "BCV", "stabilized": "Stabilized", "normal": "Normal rule"}
_ENOUGH_STEPS = 5  # to a bandwidth; with fewer, the answer is sought again on a finer grid
_MOST_GRIDS = 4
# For "auto", as multiples of the noise level. Both were chosen by simulation on normal mixtures.
_SHORE, _PEAK = 4.0, 8.0


class Choice(NamedTuple):
    """The bandwidths ``h``, with the ``grid`` and the ``criterion`` that gave them."""

    h: Floats
    grid: BinnedPairs
    criterion: Criterion


def choose_pair(pairs: Pairs, method: str, c: float = 3.0) -> Choice:
    """One method's answer. The normal rule has no criterion of its own, so it comes with that of "auto"."""
    key = one_of(method, METHODS, "method for two variables"), c if method == "stabilized" else 0.0
    if key not in pairs.choices:
        pairs.choices[key] = _chosen(pairs, method, c)
    return pairs.choices[key]


def _chosen(pairs: Pairs, method: str, c: float) -> Choice:
    match method:
        case "ucv":
            return _minimum(pairs, lambda grid: partial(criteria.ucv, grid, pairs.n))
        case "bcv":
            return _minimum(pairs, lambda grid: partial(criteria.bcv, grid, pairs.n), normal_rule(pairs) / 2)
        case "stabilized":
            return _minimum(pairs, lambda grid: _stabilized(grid, pairs.n, c))
        case "normal":
            return choose_pair(pairs, "auto")._replace(h=normal_rule(pairs))
    return _auto(pairs)


def normal_rule(pairs: Pairs) -> Floats:
    """σ̂·n^(−1/6) on each axis, which is best for uncorrelated normal data."""
    return np.full(2, pairs.n ** (-1 / 6))


def _stabilized(grid: BinnedPairs, n: float, c: float) -> Criterion:
    if c >= n:
        raise NoSelectionError(f"With so few pairs the threshold c/n, c = {c:g}, is not below 1.")
    spectrum, region = criteria.central_region(grid, c / n)
    return partial(criteria.stabilized, criteria.signal_in(spectrum, region, 1 / n), n)


def _auto(pairs: Pairs) -> Choice:
    """The stabilized criterion over `signal_region`, without point masses, and bridging any rounding."""
    part = pairs.continuous_part

    def criterion(grid: BinnedPairs) -> Criterion:
        floor = noise_floor(grid.spectrum, part.n)
        signal = criteria.signal_in(grid.spectrum, signal_region(grid.spectrum, floor), floor)
        return partial(criteria.stabilized, signal, 1 / floor)

    if part is pairs:
        # A limit that does not bind must not move the answer, as it would by shifting the search's grid.
        least = pairs.least
        free = _minimum(pairs, criterion, least=np.minimum(STEP_SHARE * pairs.rounding, least))
        return _minimum(pairs, criterion, least=least) if np.any(free.h < least * (1 - 1e-9)) else free
    h, _, own = choose_pair(part, "auto")
    factors = part.units / pairs.units
    return Choice(h * factors, pairs.usual_grid, lambda h1, h2: own(h1 / factors[0], h2 / factors[1]))


def noise_floor(spectrum: Spectrum2D, n: float) -> float:
    """1/n, unless the highest frequencies are clearly above that, as they are when rows repeat."""
    outer = spectrum.power[:, len(spectrum.second) // 2 :]
    measured = float(np.median(outer[::3, ::3])) / math.log(2)  # noise is exponential
    return min(measured, 0.25) if measured > 1.5 / n else 1 / n


def tallest_noise(floor: float) -> float:
    """The height that noise in a periodogram seldom passes.

    The frequencies that a kernel passes grow in number as n^(1/3), and noise's tallest peak as their log.
    """
    return (_PEAK - math.log(floor) / 3) * floor


def signal_region(spectrum: Spectrum2D, floor: float) -> np.ndarray:
    """The region around the origin that stands above the noise, and each island too tall to be noise.

    Two bumps put stripes in the periodogram, and the region around the origin ends at the first of them.
    """
    islands = criteria.islands_above(spectrum, min(_SHORE * floor, spectrum.power.max() / 2))
    tall = np.unique(islands[spectrum.power > tallest_noise(floor)])
    central = islands[len(spectrum.first) // 2, 0]
    return np.isin(islands, [central, *tall]) & (islands > 0)


def _minimum(
    pairs: Pairs,
    criterion_on: Callable[[BinnedPairs], Criterion],
    start: Floats | None = None,
    least: Floats | None = None,
) -> Choice:
    """The deepest interior minimum or, given a ``start``, the one downhill from there.

    The grid is made again about the answer if that is near either end of its range. With ``least``, there is
    always an answer: the lowest point at or above those bandwidths.
    """
    grid = pairs.usual_grid
    if start is not None and np.any(2 * start > bandwidth_range(grid)[1]):
        grid = pairs.grid_about(start)
    lowest = pairs.rounding / 2 if least is None else least
    highest = 4 * pairs.n ** (-1 / 6) * np.array([margin.std for margin in pairs.margins]) / pairs.units
    for attempt in range(1, _MOST_GRIDS + 1):
        low, high = bandwidth_range(grid)
        low = np.maximum(low, lowest)
        criterion = criterion_on(grid)
        scan = Scan.of(criterion, low, np.maximum(np.minimum(high, highest), 1.5 * low))
        index = _best_entry(scan, start, may_be_an_end=least is not None)
        h, steps = scan.at(index), np.array([side.step for side in grid.sides])
        wants_finer = h < _ENOUGH_STEPS * steps
        wants_wider = (h > 0.99 * high) & (high < highest)
        if attempt == _MOST_GRIDS or not np.any(wants_finer | wants_wider):
            break
        better = pairs.grid_about(h)
        is_finer = np.array([side.step for side in better.sides]) < 0.8 * steps
        if not np.any((wants_finer & is_finer) | wants_wider):
            break
        grid, start = better, None if start is None else h
    if scan.is_interior(index):
        return Choice(np.maximum(refined(criterion, h), lowest), grid, criterion)
    if least is not None:
        return Choice(h, grid, criterion)
    if 0 in index and any(margin.support.has_ties for margin in pairs.margins):
        raise TiesError("No minimum: tied values make the criterion keep falling as a bandwidth shrinks.")
    if 0 in index:
        raise NoSelectionError(
            "No minimum: the criterion is still falling at the least bandwidths that a grid can resolve. "
            "A long tail or a thin ridge does that."
        )
    raise NoSelectionError("No minimum: the criterion has no dip anywhere in the search range.")


def _best_entry(scan: Scan, start: Floats | None, may_be_an_end: bool) -> tuple[int, int]:
    if start is not None:
        return scan.downhill_from(start)
    if not may_be_an_end and (dips := scan.dips()):
        return dips[0]
    i, j = np.unravel_index(scan.values.argmin(), scan.values.shape)
    return int(i), int(j)
