"""Cut a sample at the valleys of its recommended estimate, and test each valley."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._engine.fitting.recommended import FitOptions, FittedCurve, fitted_curve
from ..._engine.numerics.polygon import Polygon
from ..._engine.numerics.scales import Scale
from ..._engine.prepared.sample import PreparedSample
from ..._engine.support.binning import Bounds
from ..bumps import faint_peaks, peaks
from .cells import Cells
from .hollows import hollows_p_value
from .spacings import LEVEL, valleys_in

Grade = Literal["supported", "likely", "could be chance"]
GRADES: tuple[Grade, ...] = ("supported", "likely", "could be chance")  # from the strongest
SUPPORTED, LIKELY, CHANCE = GRADES


class Cut(NamedTuple):
    """A valley, and the evidence for it."""

    place: float
    grade: Grade
    p_value: float

    @property
    def weakness(self) -> tuple[int, float]:
        """A key that sorts the surest first."""
        return GRADES.index(self.grade), self.p_value


class Landscape(NamedTuple):
    """The ``tops`` of the bumps and their ``heights``, with one of the ``cuts`` between each two."""

    tops: Floats
    heights: Floats
    cuts: list[Cut]


def landscape_of(
    sample: PreparedSample, scale: Scale, cells: Cells, curve: FittedCurve | None = None
) -> Landscape:
    """The spacings are tested first, and then the hollows between their valleys. Places are the cells'.

    Any ``curve`` stands in for the sample's own recommended estimate.
    """
    cuts = []
    for valley in sorted(valleys_in(cells)):
        thinnest = cells.within(valley.stretch).surest_run(densest=False).middle
        cuts.append(Cut(thinnest, SUPPORTED if valley.is_supported else LIKELY, valley.p_value))
    picture, walls = _picture(sample, scale, cells, curve)
    if picture is None:
        return Landscape(*_densest_between(cells, cuts), cuts)
    cuts, tops = _cuts_and_tops(picture, cuts)
    for piece in _pieces(cuts):
        cuts += _further_cuts(cells, picture, walls, tops, piece)
    return Landscape(tops, picture.height(tops), sorted(cuts))


def _picture(
    sample: PreparedSample, scale: Scale, cells: Cells, curve: FittedCurve | None
) -> tuple[Polygon | None, Bounds]:
    """The recommended estimate and its bounds, among the cells' edges. Wild values may leave no curve."""
    try:
        curve = curve or fitted_curve(sample, FitOptions())
    except DataError:
        return None, (-np.inf, np.inf)
    on_scale = _at_whole_steps(curve.polygon, sample).on_scale(scale)
    low, high = cells.placed(scale.forward(np.array(curve.bounds))).tolist()
    return Polygon(cells.placed(on_scale.x), on_scale.y * cells.unit), (low, high)


def _at_whole_steps(curve: Polygon, sample: PreparedSample) -> Polygon:
    """The curve with any dip filled in that lies between two bumps within one rounding step."""
    tops, step = peaks(curve.y), sample.unconverted.resolution or 0.0
    heights = curve.y.copy()
    for left, right in pairwise(tops):
        if curve.x[right] - curve.x[left] < step:
            heights[left:right] = np.maximum(heights[left:right], min(heights[left], heights[right]))
    return Polygon(curve.x, heights)


def _cuts_and_tops(picture: Polygon, cuts: list[Cut]) -> tuple[list[Cut], Floats]:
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


def _densest_between(cells: Cells, cuts: list[Cut]) -> tuple[Floats, Floats]:
    """With no picture to go by: the place and height of the densest part of each piece."""
    places, heights = np.array([cells.within(piece).surest_run(densest=True) for piece in _pieces(cuts)]).T
    return places, heights


def _pieces(cuts: list[Cut]) -> list[Bounds]:
    return list(pairwise([-np.inf, *(cut.place for cut in cuts), np.inf]))


def _further_cuts(
    cells: Cells, picture: Polygon, walls: Bounds, tops: Floats, whole: Bounds
) -> Iterator[Cut]:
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
        yield Cut(place, LIKELY if p_value <= LEVEL else CHANCE, p_value)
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
