"""Grade each bump of a sample by the evidence that it is a mode of the density."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._engine.fitting.recommended import FittedCurve
from ..._engine.numerics.circle import Circle
from ..._engine.numerics.scales import LINEAR, LOG, Scale
from ..._engine.prepared.sample import PreparedSample
from .circular import cut_at_deepest_valley, uniformity_p_value
from .grades import CHANCE, GRADES, LEVEL, SUPPORTED, Grade
from .spacings import Spacings, spacings_of
from .valleys import Valley, graded_extrema

_TALL = 0.5  # a judgement: the share of the tallest bump's height that another needs to stand for a mode
_MUCH_CENSORED = 0.25  # a judgement: the share of the data above a limit


class Bump(NamedTuple):
    """A bump at ``place``, which holds a ``share`` of the data. The tallest has a p-value of 0."""

    place: float
    share: float
    grade: Grade
    p_value: float


@dataclass(frozen=True, eq=False)
class Grading:
    """The bumps of a ``sample`` on a ``scale``, from left to right, and the valleys between them.

    Positions are in the data's own units. ``size`` is the effective number of observations in the tests. On a
    circle, the valleys lie in ``turn``: one period that starts at the deepest valley, which is not listed.
    """

    sample: PreparedSample
    scale: Scale
    bumps: tuple[Bump, ...]
    valleys: tuple[Valley, ...]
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
    def has_heavy_ties(self) -> bool:
        """Whether ties that rounding does not explain have more than halved the effective sample size."""
        is_halved = self.size < self.sample.continuous_part.effective_n / 2
        return is_halved and not self.sample.dependence_explains_ties

    @property
    def is_uniform(self) -> bool:
        """Whether the data are circular, with no evidence against a uniform density."""
        return self.likely == 0

    def bump_indices(self, positions: Floats, grades: tuple[Grade, ...]) -> Ints:
        """For each position, the index of the bump that holds it, among the bumps with these grades."""
        valleys = [valley.place for valley in self.valleys if valley.grade in grades]
        if self.turn is None or not valleys:
            return np.searchsorted(valleys, positions)
        leftmost = next(bump.place for bump in self.bumps if bump.grade in grades)
        indices = np.searchsorted(valleys, self.turn.wrapped(np.append(positions, leftmost)))
        return np.asarray((indices[:-1] - indices[-1]) % (len(valleys) + 1))

    def matched_to(self, tops: Floats, heights: Floats) -> list[Bump | None]:
        """For each bump of another curve, the graded bump that it shows, if any. Positions are in data units.

        Each graded bump, the best grades first, goes to the nearest of the curve's tall bumps between its two
        valleys. So where the curve has merged two modes, its one bump takes the better grade.
        """
        matches: list[Bump | None] = [None] * len(tops)
        for count in range(1, len(GRADES) + 1):
            grades = GRADES[:count]
            candidates = [bump for bump in self.bumps if bump.grade in grades]
            if not candidates:
                continue
            owner_of = self.bump_indices(tops, grades)
            for owner, bump in enumerate(candidates):
                owned = np.flatnonzero(owner_of == owner)
                if not len(owned) or any(matches[index] for index in owned):
                    continue
                if bump.grade != CHANCE and grades[-1] == CHANCE:  # the last round only adds p-values
                    continue
                if bump in matches:  # an earlier round gave it a neighbour's taller bump: give that back
                    taken = matches.index(bump)
                    matches[taken] = candidates[owner_of[taken]]
                tall = owned[heights[owned] >= _TALL * heights[owned].max()]
                positions, turn = tops[tall], self.turn
                distances = turn.distance(positions, bump.place) if turn else np.abs(positions - bump.place)
                matches[tall[np.argmin(distances)]] = bump
        return matches


def scale_for_modes(sample: PreparedSample, smoothed_on: Scale) -> Scale:
    """The scale of the smoothing, except that asinh is kept only for skewed data that have no logarithm.

    An asinh scale stretches the values near its centre, which can create a valley there. And if much of the
    upper tail is censored, any scale that compresses it would put the peak on the limit.
    """
    if sample.censoring and sample.censoring.above and sample.censoring.above.share > _MUCH_CENSORED:
        return LINEAR
    if smoothed_on.name != "asinh":
        return smoothed_on
    if not sample.on_scale(smoothed_on).needs_scaled_axis:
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
        return _grade_on_a_line(sample, scale)
    unrolled, curve, turn = cut_at_deepest_valley(sample)
    grading = _grade_on_a_line(unrolled, scale, curve)
    bumps = sorted(bump._replace(place=float(sample.circle.wrapped(bump.place))) for bump in grading.bumps)
    if grading.likely == 1 and (p_value := uniformity_p_value(sample)) > LEVEL:
        bumps = [bump._replace(grade=CHANCE, p_value=max(bump.p_value, p_value)) for bump in bumps]
    return replace(grading, sample=sample, bumps=tuple(bumps), turn=turn)


def _grade_on_a_line(sample: PreparedSample, scale: Scale, fitted: FittedCurve | None = None) -> Grading:
    with np.errstate(all="ignore"):
        spacings = spacings_of(sample, scale)
        tops, heights, tested = graded_extrema(sample, scale, spacings, fitted)
    valleys = tuple(v._replace(place=float(_in_data_units(v.place, spacings, scale))) for v in tested)
    # A bound on rounded values lies half a step beyond them, where no mode can be.
    positions = np.clip(_in_data_units(tops, spacings, scale), *sample.range_with_a_shape).tolist()
    shares = _shares_between(sample, [valley.place for valley in valleys])
    evidence = _evidence_for_each(heights, tested)
    bumps = tuple(Bump(x, share, *test) for x, share, test in zip(positions, shares, evidence, strict=True))
    return Grading(sample, scale, bumps, valleys, spacings.size)


def _in_data_units(positions: Floats | float, spacings: Spacings, scale: Scale) -> Floats:
    return scale.inverse(spacings.on_scale(np.asarray(positions)))


def _shares_between(sample: PreparedSample, valleys: list[float]) -> list[float]:
    """The share of the whole sample between each two valleys, without any point masses."""
    below = np.concatenate([[0], sample.continuous_part.support.mass_below(np.array(valleys)), [1]])
    return list((sample.continuous_share * np.diff(below)).tolist())


def _evidence_for_each(heights: Floats, valleys: list[Valley]) -> list[tuple[Grade, float]]:
    """Each bump's grade and p-value, from those of the valleys between the bumps.

    Valleys are removed in turn, the weakest first. Each time, the lower of the two bumps that merge takes
    that valley's evidence. The tallest bump is left, and needs none: every density has a mode.
    """
    evidence: list[tuple[Grade, float]] = [(SUPPORTED, 0.0)] * len(heights)
    remaining, pending = list(range(len(heights))), list(valleys)
    while pending:
        weakest = max(range(len(pending)), key=lambda index: pending[index].weakness)
        valley = pending.pop(weakest)
        lower = min(remaining[weakest : weakest + 2], key=lambda bump: heights[bump])
        remaining.remove(lower)
        evidence[lower] = valley.grade, valley.p_value
    return evidence
