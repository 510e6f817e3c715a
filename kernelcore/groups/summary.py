"""What is read off the groups' curves as they are drawn: their modes, and how much they overlap."""

import math
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._engine.inputs.columns import Axis
from .._engine.inputs.positions import format_position
from .._engine.numerics.scales import LINEAR, Scale
from ..diagnosis.graded_bumps import GradedBumps
from ..diagnosis.limits import verdict_on
from ..diagnosis.modes.grades import CHANCE, LIKELY, SUPPORTED
from ..diagnosis.modes.grading import Grading
from ..estimates.picture import Picture
from .comparison import Comparison
from .overlap import most_unlike_range, overlap_of
from .split import Group

_FRACTION_OF_SPREAD = 20  # a place is written to about this fraction of the interquartile range
_LONGEST_REPEATED = 40  # letters in two names; a judgement of what a sentence can give twice
_FLOAT_ERROR = 1e-12  # relative; more than a value gains on its way to a scale and back
_WITH_COMMAS = (1e3, 1e15)  # up to what a float holds exactly
_YEARS = (1000, 2200)  # values that all lie in this range may be years, which take no comma


class Mode(NamedTuple):
    """A peak's ``place``, in the data's own units, and whether it is likely but not supported."""

    place: float
    is_only_likely: bool = False


@dataclass(frozen=True)
class Difference:
    """The two groups that overlap least, and where they differ most. ``str()`` says it in words.

    ``shares`` are those of their values from ``low`` to ``high``, ends included. A ``low`` of None is open.
    """

    groups: tuple[Any, Any]
    overlap: float
    low: Any
    high: Any
    shares: tuple[float, float]
    sentence: str = field(repr=False)

    def __str__(self) -> str:
        return self.sentence


class Summary:
    """A comparison's ``groups`` in the order shown, on an axis in ``original_units`` or on their scale."""

    def __init__(self, comparison: Comparison, original_units: bool = False, by_median: bool = False) -> None:
        self.comparison = comparison
        self.original_units = original_units
        self.by_median = by_median
        self.groups = comparison.in_order(by_median)

    @property
    def scale(self) -> Scale:
        """The scale of the axis."""
        return LINEAR if self.original_units else self.comparison.whole.scale

    def grading_of(self, group: Group) -> Grading | None:
        """The evidence for a group's modes on this axis, unless it is too small to have any."""
        return group.grading_on(self.scale)

    def modes_of(self, group: Group) -> list[Mode]:
        """The curve's tallest peak within each supported or likely bump of the data."""
        picture, grading = self.comparison.pictures.get(group), self.grading_of(group)
        if picture is None or (grading and grading.is_uniform):
            return []
        if grading is None or picture.is_discrete:
            values, which = np.unique(group.rows.values, return_inverse=True)
            return [Mode(float(values[np.bincount(which, group.masses).argmax()]))]
        picture = self._on_axis(picture)
        bumps = GradedBumps(picture, grading)
        places, heights = _within_rounding(bumps.places, grading), picture.y[bumps.tops]
        owners = grading.bump_indices(places, (SUPPORTED, LIKELY))
        grades = dict(enumerate(bump.grade for bump in grading.bumps if bump.grade != CHANCE))
        tallest = sorted(int(np.argmax(np.where(owners == owner, heights, -1))) for owner in set(owners))
        return [
            Mode(float(places[top]), grades.get(owners[top]) != SUPPORTED and top != heights.argmax())
            for top in tallest
        ]

    def _on_axis(self, picture: Picture) -> Picture:
        if self.scale == picture.scale:
            return picture
        x, y = picture.scale.curve_in_data_units(picture.x, picture.y)
        return replace(picture, sample=picture.sample.in_data_units, x=x, y=y)

    def row_of(self, group: Group) -> dict[str, Any]:
        """One group's row of `Groups.table`."""
        comparison, grading = self.comparison, self.grading_of(group)
        in_data_type = comparison.whole.in_data_units.axis.to_data_type
        h, own_h, verdict = math.nan, math.nan, "too few distinct values"
        if group in comparison.estimates:
            verdict = "discrete" if comparison.estimates[group].discrete else "recommended"
        elif grading is not None:
            evidence, own_h = comparison.evidence[group], comparison.own_h[group]
            h = comparison.pictures[group].h or math.nan
            low, high = np.array(evidence.range) * (own_h / evidence.best_h)
            verdict = "discrete" if grading.is_discrete else verdict_on(h, min(low, own_h), high)
        return {
            "n": group.rows.n,
            "share": comparison.share_of(group),
            "h": h,
            "own_h": own_h,
            "verdict": verdict,
            "supported": grading.supported if grading else 0,
            "likely": grading.likely if grading else 0,
            "modes": tuple(in_data_type(np.array([mode.place for mode in self.modes_of(group)])).tolist()),
            "median": in_data_type(np.array([group.median]))[0],
        }

    @cached_property
    def overlaps(self) -> Floats:
        """The overlap coefficient of each two groups. It is NaN for a group that is too small."""
        drawn = self.comparison.comparable
        pictures = {index: drawn[group] for index, group in enumerate(self.groups) if group in drawn}
        table = np.full((len(self.groups),) * 2, np.nan)
        table[list(pictures), list(pictures)] = 1
        for i, j in combinations(pictures, 2):
            table[i, j] = table[j, i] = overlap_of(pictures[i], pictures[j])
        return table

    @cached_property
    def difference(self) -> Difference | None:
        """The pair that overlaps least, unless fewer than two groups are drawn as more than points."""
        pairs = [pair for pair in combinations(range(len(self.groups)), 2) if self.overlaps[pair] >= 0]
        if not pairs:
            return None
        pair = min(pairs, key=self.overlaps.__getitem__)
        comparison, overlap = self.comparison, float(self.overlaps[pair])
        first, second = (self.groups[index] for index in pair)
        on_scale = most_unlike_range(comparison.comparable[first], comparison.comparable[second])
        is_open = math.isinf(on_scale[0])
        places = comparison.whole.scale.inverse(np.array([on_scale[is_open], on_scale[1]])).tolist()
        # The shares are the data's between the ends as they are written, so that a reader can check them.
        low, high = (self.rounded(place, first, second) for place in places)
        shares = tuple(group.share_within(-math.inf if is_open else low, high) for group in (first, second))
        one, other = comparison.names[first], comparison.names[second]
        is_alike = f"{overlap:.0%}" == "100%"
        if is_alike:
            sentence = "The groups overlap by 100%."
        elif len(pairs) == 1:
            sentence = f"The overlap of {one} and {other} is {overlap:.0%}."
        else:
            sentence = f"The least overlap, {overlap:.0%}, is that of {one} and {other}."
        if comparison.has_found_a_difference and not is_alike:  # otherwise the place is chance, or nowhere
            start, end = (self.written(place, first, second) for place in (low, high))
            where = f"up to {end}" if is_open else f"at {end}" if low == high else f"from {start} to {end}"
            if len(one + other) > _LONGEST_REPEATED:
                one, other = "the first", "the second"
            each = f"{shares[0]:.0%} for {one} and {shares[1]:.0%} for {other}"
            sentence += f" They differ most in the share of values {where}: {each}."
        start, end = comparison.whole.in_data_units.axis.to_data_type(np.array([low, high])).tolist()
        labels = first.label, second.label
        return Difference(labels, overlap, None if is_open else start, end, (shares[0], shares[1]), sentence)

    def rounded(self, place: float, *near: Group, fraction: int = _FRACTION_OF_SPREAD) -> float:
        """A place in the data's units, as precise as the spread of these groups calls for."""
        for group in near:
            is_there = np.isclose(group.rows.values, place, _FLOAT_ERROR, _FLOAT_ERROR * group.spread)
            if is_there.sum() > 1:  # a repeated value, such as a point mass, stays exact
                return float(group.rows.values[is_there][0])
        axis = self.comparison.whole.in_data_units.axis
        if axis.kind == "datetime" or axis.fold:
            return place
        digits = -math.floor(math.log10(self._spread(place, near) / fraction))
        return round(place, digits) + 0.0  # adding 0 turns −0 into 0

    def written(self, place: float, *near: Group, fraction: int = _FRACTION_OF_SPREAD) -> str:
        """`rounded`, as text."""
        axis, place = self.comparison.whole.in_data_units.axis, self.rounded(place, *near, fraction=fraction)
        least, greatest = self.comparison.whole.in_data_units.support.ends
        may_be_year = _YEARS[0] <= least and greatest <= _YEARS[1]
        if axis == Axis() and not may_be_year and _WITH_COMMAS[0] <= abs(place) < _WITH_COMMAS[1]:
            return f"{place:,.15g}"
        return format_position(axis, place, self._spread(place, near) / fraction)

    def _spread(self, place: float, near: tuple[Group, ...]) -> float:
        spread = min(group.spread or self.comparison.whole.in_data_units.support.span for group in near)
        return min(spread, place) if self.scale.name == "log" and place > 0 else spread


def _within_rounding(places: Floats, grading: Grading) -> Floats:
    """A bound on rounded values lies half a step beyond them, where no mode can be."""
    sample = grading.sample.continuous_part
    if sample.circle or not sample.resolution:
        return places
    inside = np.clip(places, *sample.support.ends)
    return np.where(np.abs(inside - places) <= 0.501 * sample.resolution, inside, places)
