"""Grade each bump of a sample by the evidence that it stands apart."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._engine.fitting.recommended import FittedCurve
from ..._engine.numerics.circle import Circle
from ..._engine.numerics.scales import LINEAR, LOG, Scale
from ..._engine.prepared.sample import PreparedSample
from .around import opened, uniformity_p_value
from .cells import Cells, cells_of
from .cuts import CHANCE, GRADES, SUPPORTED, Cut, Grade, landscape_of
from .spacings import LEVEL


class Bump(NamedTuple):
    """A bump at ``place``, which holds a ``share`` of the data. The tallest has a p-value of 0."""

    place: float
    share: float
    grade: Grade
    p_value: float


@dataclass(frozen=True, eq=False)
class Grading:
    """The bumps of a ``sample`` on a ``scale``, from left to right, and the valleys between them.

    Places are in the data's own units. ``size`` is how many independent observations the tests had.
    On a circle, the valleys lie in the ``turn`` that starts in the deepest one, which is not listed.
    """

    sample: PreparedSample
    scale: Scale
    bumps: tuple[Bump, ...]
    valleys: tuple[Cut, ...]
    size: float
    is_discrete: bool = False
    turn: Circle | None = None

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

    @property
    def is_flat(self) -> bool:
        """Whether the data are on a circle, and show no sign of favouring any part of it."""
        return self.likely == 0

    def hills_of(self, places: Floats, grades: tuple[Grade, ...]) -> Ints:
        """For each place, which of the bumps with these grades it belongs to, counting from the left."""
        between = [valley.place for valley in self.valleys if valley.grade in grades]
        if self.turn is None or not between:
            return np.searchsorted(between, places)
        leftmost = next(bump.place for bump in self.bumps if bump.grade in grades)
        hills = np.searchsorted(between, self.turn.wrapped(np.append(places, leftmost)))
        return np.asarray((hills[:-1] - hills[-1]) % (len(between) + 1))

    def matched_to(self, places: Floats, heights: Floats) -> list[Bump | None]:
        """For each bump of another curve, the graded bump that it shows, if any. Places are in data units.

        Each graded bump goes to the nearest of the curve's tall bumps between its own two valleys, the
        surest first. So where the curve has merged two modes, its one bump takes the better grade.
        """
        matches: list[Bump | None] = [None] * len(places)
        for count in range(1, len(GRADES) + 1):
            grades = GRADES[:count]
            candidates = [bump for bump in self.bumps if bump.grade in grades]
            if not candidates:
                continue
            hill_of = self.hills_of(places, grades)
            for hill, bump in enumerate(candidates):
                on_hill = np.flatnonzero(hill_of == hill)
                if not len(on_hill) or any(matches[index] for index in on_hill):
                    continue
                if bump.grade != CHANCE and grades[-1] == CHANCE:  # the last round only adds p-values
                    continue
                if bump in matches:  # it had gone to the taller bump of a neighbour, which now takes that
                    taken = matches.index(bump)
                    matches[taken] = candidates[hill_of[taken]]
                tall = on_hill[heights[on_hill] >= heights[on_hill].max() / 2]
                near, turn = places[tall], self.turn
                distances = turn.distance(near, bump.place) if turn else np.abs(near - bump.place)
                matches[tall[np.argmin(distances)]] = bump
        return matches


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
    if sample.is_discrete:
        commonest = int(np.argmax(sample.support.all_masses))
        place, share = sample.support.points[commonest], sample.support.all_masses[commonest]
        bump = Bump(float(sample.axis.wrapped(place)), float(share), SUPPORTED, 0.0)
        return Grading(sample, scale, (bump,), (), sample.effective_n, is_discrete=True)
    if sample.circle is None:
        return _graded(sample, scale)
    recut, curve, turn = opened(sample)
    grading = _graded(recut, scale, curve)
    bumps = sorted(bump._replace(place=float(sample.circle.wrapped(bump.place))) for bump in grading.bumps)
    if grading.likely == 1 and (p_value := uniformity_p_value(sample)) > LEVEL:
        bumps = [bump._replace(grade=CHANCE, p_value=max(bump.p_value, p_value)) for bump in bumps]
    return replace(grading, sample=sample, bumps=tuple(bumps), turn=turn)


def _graded(sample: PreparedSample, scale: Scale, curve: FittedCurve | None = None) -> Grading:
    with np.errstate(all="ignore"):
        cells = cells_of(sample, scale)
        tops, heights, cuts = landscape_of(sample, scale, cells, curve)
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
    below = np.concatenate([[0], rest.support.mass_below(np.array(valleys)), [1]])
    return list((sample.continuous_share * np.diff(below)).tolist())


def _evidence_for_each(heights: Floats, cuts: list[Cut]) -> list[tuple[Grade, float]]:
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
