"""Find the valleys (antimodes) of a sample's recommended estimate, and test each one."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._engine.fitting.recommended import FitOptions, FittedCurve, fitted_curve
from ..._engine.numerics.polygon import Polygon
from ..._engine.numerics.scales import Scale
from ..._engine.prepared.sample import PreparedSample
from ..._engine.support.binning import Bounds
from ..bumps import faint_peaks, peaks
from .grades import CHANCE, GRADES, LEVEL, LIKELY, SUPPORTED, Grade
from .multiscale import valleys_in
from .spacings import Spacings
from .unimodality import unimodality_p_value


class Valley(NamedTuple):
    """A valley's position, and the evidence for it."""

    place: float
    grade: Grade
    p_value: float

    @property
    def weakness(self) -> tuple[int, float]:
        """A sort key that puts the strongest evidence first."""
        return GRADES.index(self.grade), self.p_value


def graded_extrema(
    sample: PreparedSample, scale: Scale, spacings: Spacings, fitted: FittedCurve | None = None
) -> tuple[Floats, Floats, list[Valley]]:
    """The positions of the bumps, their heights, and the graded valley between each two.

    The multiscale test is run first, and then the test of unimodality between the valleys that it finds.
    Positions are standardised like the spacings. ``fitted`` replaces the sample's recommended estimate.
    """
    valleys = []
    for found in sorted(valleys_in(spacings)):
        sparsest = spacings.within(found.interval).extreme_run(densest=False).middle
        valleys.append(Valley(sparsest, SUPPORTED if found.is_supported else LIKELY, found.p_value))
    curve, bounds = _standardised_curve(sample, scale, spacings, fitted)
    if curve is None:
        return *_densest_between(spacings, valleys), valleys
    valleys, tops = _matched_to_curve(curve, valleys)
    for interval in _intervals_between(valleys):
        valleys += _valleys_by_splitting(spacings, curve, bounds, tops, interval)
    return tops, curve.height(tops), sorted(valleys)


def _standardised_curve(
    sample: PreparedSample, scale: Scale, spacings: Spacings, fitted: FittedCurve | None
) -> tuple[Polygon | None, Bounds]:
    """The recommended estimate and its bounds, standardised. None if the values are too extreme for it."""
    try:
        fitted = fitted or fitted_curve(sample, FitOptions())
    except DataError:
        return None, (-np.inf, np.inf)
    on_scale = _without_rounding_dips(fitted.polygon, sample).on_scale(scale)
    low, high = spacings.standardised(scale.forward(np.array(fitted.bounds))).tolist()
    return Polygon(spacings.standardised(on_scale.x), on_scale.y * spacings.unit), (low, high)


def _without_rounding_dips(curve: Polygon, sample: PreparedSample) -> Polygon:
    """Fill in any dip between two bumps that are less than one rounding step apart."""
    tops, step = peaks(curve.y), sample.conversion_undone.resolution or 0.0
    heights = curve.y.copy()
    for left, right in pairwise(tops):
        if curve.x[right] - curve.x[left] < step:
            heights[left:right] = np.maximum(heights[left:right], min(heights[left], heights[right]))
    return Polygon(curve.x, heights)


def _matched_to_curve(curve: Polygon, valleys: list[Valley]) -> tuple[list[Valley], Floats]:
    """Match the tested valleys with the curve's, and give them with the positions of its bumps.

    Each valley of the curve keeps the strongest finding in it, moved to its minimum. Findings elsewhere come
    from near ties, as among averages of a few integers, and are dropped. A bump too low to be seen counts
    only if a tested valley sets it apart.
    """
    all_tops = curve.x[np.union1d(peaks(curve.y), faint_peaks(curve.y))]
    strongest_last = sorted(valleys, key=lambda valley: valley.weakness, reverse=True)
    by_index = {int(np.searchsorted(all_tops, v.place)): v for v in strongest_last if v.place not in all_tops}
    matched = [
        valley._replace(place=_deepest_valley(curve, all_tops[index - 1 : index + 1])[1])
        for index, valley in sorted(by_index.items())
        if 0 < index < len(all_tops)
    ]
    tops = curve.x[peaks(curve.y)]
    for low, high in _intervals_between(matched):
        if not np.any((tops > low) & (tops < high)):
            faint = all_tops[(all_tops > low) & (all_tops < high)]
            tops = np.append(tops, faint[np.argmax(curve.height(faint))])
    return matched, np.unique(tops)


def _densest_between(spacings: Spacings, valleys: list[Valley]) -> tuple[Floats, Floats]:
    """Without a curve: the position and density of the densest run between each two valleys."""
    runs = [spacings.within(interval).extreme_run(densest=True) for interval in _intervals_between(valleys)]
    tops, heights = np.array(runs).T
    return tops, heights


def _intervals_between(valleys: list[Valley]) -> list[Bounds]:
    return list(pairwise([-np.inf, *(valley.place for valley in valleys), np.inf]))


def _valleys_by_splitting(
    spacings: Spacings, curve: Polygon, bounds: Bounds, tops: Floats, interval: Bounds
) -> Iterator[Valley]:
    """Test an interval for unimodality, split it at the curve's deepest valley, and repeat on each side.

    A valley's p-value is never less than that of the split which led to it.
    """
    pending = [(interval, tops[(tops > interval[0]) & (tops < interval[1])], 0.0)]
    while pending:
        (low, high), tops, least_p = pending.pop()
        if len(tops) < 2:
            continue
        ends = max(low, bounds[0]), min(high, bounds[1])
        p_value = max(unimodality_p_value(spacings.within((low, high)), ends), least_p)
        before, place = _deepest_valley(curve, tops)
        yield Valley(place, LIKELY if p_value <= LEVEL else CHANCE, p_value)
        pending += [((low, place), tops[:before], p_value), ((place, high), tops[before:], p_value)]


def _deepest_valley(curve: Polygon, tops: Floats) -> tuple[int, float]:
    """Find the valley with the greatest ∫(√level − √f)²: how many tops precede it, and its position."""
    heights = curve.height(tops)
    depths, minima = [], []
    for before, (left, right) in enumerate(pairwise(tops), start=1):
        x = np.concatenate([[left], curve.x[(curve.x > left) & (curve.x < right)], [right]])
        y = curve.height(x)
        level = min(heights[:before].max(), heights[before:].max())
        depths.append(np.trapezoid(np.maximum(np.sqrt(level) - np.sqrt(y), 0) ** 2, x))
        lowest = x[y == y.min()]
        minima.append(float(lowest[0] / 2 + lowest[-1] / 2))
    deepest = int(np.argmax(depths))
    return deepest + 1, minima[deepest]
