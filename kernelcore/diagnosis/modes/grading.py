"""Cut a sample at its valleys, and grade the bump in each piece by the evidence that it stands apart."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._engine.binning import Bounds
from ..._engine.fitting.recommended import Request, fitted_curve, is_discrete
from ..._engine.polygon import Polygon
from ..._engine.prepared import PreparedSample
from ..._engine.scales import LINEAR, LOG, Scale
from ..bumps import faint_peaks, peaks
from .cells import Cells, cells_of
from .hollows import hollows_p_value
from .spacings import LEVEL, valleys_in

Grade = Literal["supported", "likely", "could be chance"]
GRADES: tuple[Grade, ...] = ("supported", "likely", "could be chance")  # from the strongest
SUPPORTED, LIKELY, CHANCE = GRADES


class Bump(NamedTuple):
    """A bump at ``place``, which holds a ``share`` of the data. The tallest has a p-value of 0."""

    place: float
    share: float
    grade: Grade
    p_value: float


class _Cut(NamedTuple):
    """A valley, and the evidence for it."""

    place: float
    grade: Grade
    p_value: float

    @property
    def weakness(self) -> tuple[int, float]:
        """A key that sorts the surest first."""
        return GRADES.index(self.grade), self.p_value


@dataclass(frozen=True, eq=False)
class Grading:
    """The bumps of a ``sample`` on a ``scale``, from left to right, and the valleys between them.

    Places are in the data's own units. ``size`` is how many independent observations the tests had.
    """

    sample: PreparedSample
    scale: Scale
    bumps: tuple[Bump, ...]
    valleys: tuple[_Cut, ...]
    size: float
    is_discrete: bool = False

    @property
    def supported(self) -> int:
        """How many modes there are at least, by the test that holds for any density."""
        return sum(bump.grade == SUPPORTED for bump in self.bumps)

    @property
    def likely(self) -> int:
        """How many modes are supported or likely."""
        return sum(bump.grade != CHANCE for bump in self.bumps)

    @property
    def point_masses(self) -> dict[float, float]:
        """The values that were set aside before the tests, each with its share."""
        is_set_aside = self.sample.continuous_part is not self.sample and not self.is_discrete
        return self.sample.point_masses if is_set_aside else {}

    @property
    def is_piled(self) -> bool:
        """Whether piles of repeated values have cost the tests most of their observations."""
        return self.size < self.sample.continuous_part.effective_n / 2

    def grades_of(self, places: Floats, heights: Floats) -> list[Grade]:
        """The grade of each bump of another curve, given their places in the data's units.

        Each graded mode goes to the nearest of the tall bumps between its own two valleys. Where a curve has
        merged two modes into one bump, that bump takes the better grade.
        """
        grades: list[Grade] = [CHANCE] * len(places)
        for grade in (SUPPORTED, LIKELY):
            modes = [bump for bump in self.bumps if bump.grade in (SUPPORTED, grade)]
            between = [valley.place for valley in self.valleys if valley.grade in (SUPPORTED, grade)]
            hill_of = np.searchsorted(between, places)
            for hill, mode in enumerate(modes):
                on_hill = np.flatnonzero(hill_of == hill)
                if len(on_hill) and all(grades[index] == CHANCE for index in on_hill):
                    tall = on_hill[heights[on_hill] >= heights[on_hill].max() / 2]
                    nearest = tall[np.argmin(np.abs(places[tall] - mode.place))]
                    grades[nearest] = mode.grade
        return grades


def scale_for_modes(sample: PreparedSample, smoothed_on: Scale) -> Scale:
    """The scale of the smoothing, but an asinh scale only where it stands in for a log that cannot be taken.

    Near its centre an asinh scale bends, and can carve a valley there that is its own doing.
    """
    if smoothed_on.name != "asinh":
        return smoothed_on
    if not sample.on_scale(smoothed_on).is_lopsided:
        return LINEAR
    return LOG if sample.support.points[0] > 0 else smoothed_on


def grade_modes(sample: PreparedSample, scale: Scale) -> Grading:
    """Grade the modes that a sample on the linear scale has on this ``scale``."""
    if is_discrete(sample):
        commonest = int(np.argmax(sample.support.all_masses))
        place, share = sample.support.points[commonest], sample.support.all_masses[commonest]
        bump = Bump(float(place), float(share), SUPPORTED, 0.0)
        return Grading(sample, scale, (bump,), (), sample.effective_n, is_discrete=True)
    with np.errstate(all="ignore"):
        cells = cells_of(sample, scale)
        picture, walls = _picture(sample, scale, cells)
        cuts = [
            _Cut(
                cells.within(stretch).surest_run(densest=False).middle,
                SUPPORTED if is_supported else LIKELY,
                p,
            )
            for stretch, p, is_supported in sorted(valleys_in(cells))
        ]
        if picture is None:
            tops, heights = _densest_between(cells, cuts)
        else:
            cuts, tops = _cuts_and_tops(picture, cuts)
            heights = picture.height(tops)
            for piece in _pieces(cuts):
                cuts += _further_cuts(cells, picture, walls, tops, piece)
        cuts.sort()
    valleys = tuple(cut._replace(place=float(_in_data_units(cut.place, cells, scale))) for cut in cuts)
    # A bound on rounded values lies half a step beyond them, where no mode can be.
    places = np.clip(_in_data_units(tops, cells, scale), *sample.support.points[[0, -1]]).tolist()
    shares = _shares_between(sample, [valley.place for valley in valleys])
    evidence = _evidence_for_each(heights, cuts)
    bumps = tuple(
        Bump(place, share, *found) for place, share, found in zip(places, shares, evidence, strict=True)
    )
    return Grading(sample, scale, bumps, valleys, cells.size)


def _in_data_units(places: Floats | float, cells: Cells, scale: Scale) -> Floats:
    return scale.inverse(cells.on_scale(np.asarray(places)))


def _shares_between(sample: PreparedSample, valleys: list[float]) -> list[float]:
    """The share of the whole sample in each piece, point masses aside."""
    rest = sample.continuous_part
    share_of_rest = 1.0 if rest is sample else 1 - sum(sample.point_masses.values())
    below = np.concatenate([[0], rest.support.mass_below(np.array(valleys)), [1]])
    return list((share_of_rest * np.diff(below)).tolist())


def _picture(sample: PreparedSample, scale: Scale, cells: Cells) -> tuple[Polygon | None, Bounds]:
    """The recommended estimate and its bounds, among the cells' edges. Wild values may leave no curve."""
    try:
        curve = fitted_curve(sample, Request())
    except DataError:
        return None, (-np.inf, np.inf)
    on_scale = _at_whole_steps(curve.polygon, sample).on_scale(scale)
    low, high = cells.placed(scale.forward(np.array(curve.bounds))).tolist()
    return Polygon(cells.placed(on_scale.x), on_scale.y * cells.unit), (low, high)


def _at_whole_steps(curve: Polygon, sample: PreparedSample) -> Polygon:
    """The curve with any dip filled in that lies between two bumps within one rounding step."""
    tops, step = peaks(curve.y), sample.continuous_part.resolution or 0.0
    heights = curve.y.copy()
    for left, right in pairwise(tops):
        if curve.x[right] - curve.x[left] < step:
            heights[left:right] = np.maximum(heights[left:right], min(heights[left], heights[right]))
    return Polygon(curve.x, heights)


def _cuts_and_tops(picture: Polygon, cuts: list[_Cut]) -> tuple[list[_Cut], Floats]:
    """The cuts that lie in a valley of the picture, the surest in each, and the places of its bumps.

    Each cut is moved to the floor of its valley. Any other comes from values that nearly tie, as averages
    of a few whole numbers do. A bump too low to be seen counts only if a cut sets it apart.
    """
    every = picture.x[np.union1d(peaks(picture.y), faint_peaks(picture.y))]
    surest_last = sorted(cuts, key=lambda cut: cut.weakness, reverse=True)
    in_valley = {int(np.searchsorted(every, cut.place)): cut for cut in surest_last if cut.place not in every}
    kept = [
        cut._replace(place=_deepest_valley(picture, every[valley - 1 : valley + 1])[1])
        for valley, cut in sorted(in_valley.items())
        if 0 < valley < len(every)
    ]
    tops = picture.x[peaks(picture.y)]
    for low, high in _pieces(kept):
        if not np.any((tops > low) & (tops < high)):
            faint = every[(every > low) & (every < high)]
            tops = np.append(tops, faint[np.argmax(picture.height(faint))])
    return kept, np.unique(tops)


def _densest_between(cells: Cells, cuts: list[_Cut]) -> tuple[Floats, Floats]:
    """With no picture to go by: the place and height of the densest part of each piece."""
    places, heights = np.array([cells.within(piece).surest_run(densest=True) for piece in _pieces(cuts)]).T
    return places, heights


def _pieces(cuts: list[_Cut]) -> list[Bounds]:
    return list(pairwise([-np.inf, *(cut.place for cut in cuts), np.inf]))


def _further_cuts(
    cells: Cells, picture: Polygon, walls: Bounds, tops: Floats, whole: Bounds
) -> Iterator[_Cut]:
    """Test a piece for a second mode, cut it at the picture's deepest valley, and do so again on each side.

    A valley is no surer than the one that had to be accepted before it was looked at.
    """
    pending = [(whole, tops[(tops > whole[0]) & (tops < whole[1])], 0.0)]
    while pending:
        (low, high), tops, least_p = pending.pop()
        if len(tops) < 2:
            continue
        ends = max(low, walls[0]), min(high, walls[1])
        p_value = max(hollows_p_value(cells.within((low, high)), ends), least_p)
        before, place = _deepest_valley(picture, tops)
        yield _Cut(place, LIKELY if p_value <= LEVEL else CHANCE, p_value)
        pending += [((low, place), tops[:before], p_value), ((place, high), tops[before:], p_value)]


def _deepest_valley(picture: Polygon, tops: Floats) -> tuple[int, float]:
    """Of the valley that would hold the most water: how many tops come before it, and its lowest place."""
    heights = picture.height(tops)
    waters, floors = [], []
    for before, (left, right) in enumerate(pairwise(tops), start=1):
        x = np.concatenate([[left], picture.x[(picture.x > left) & (picture.x < right)], [right]])
        y = picture.height(x)
        level = min(heights[:before].max(), heights[before:].max())
        waters.append(np.trapezoid(np.maximum(np.sqrt(level) - np.sqrt(y), 0) ** 2, x))
        lowest = x[y == y.min()]
        floors.append(float(lowest[0] / 2 + lowest[-1] / 2))
    deepest = int(np.argmax(waters))
    return deepest + 1, floors[deepest]


def _evidence_for_each(heights: Floats, cuts: list[_Cut]) -> list[tuple[Grade, float]]:
    """Each bump's grade and p-value, from those of the valleys between the bumps.

    The valleys are filled in, the least sure first. Each time, the lower of the two bumps that merge
    takes that valley's evidence. The tallest bump is left, and needs none: every density has a mode.
    """
    evidence: list[tuple[Grade, float]] = [(SUPPORTED, 0.0)] * len(heights)
    standing, unfilled = list(range(len(heights))), list(cuts)
    while unfilled:
        weakest = max(range(len(unfilled)), key=lambda index: unfilled[index].weakness)
        cut = unfilled.pop(weakest)
        lower = min(standing[weakest : weakest + 2], key=lambda bump: heights[bump])
        standing.remove(lower)
        evidence[lower] = cut.grade, cut.p_value
    return evidence
