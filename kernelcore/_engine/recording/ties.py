"""Why values repeat: rounding to a step, a point mass, or piles on favourite numbers."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..counting.counted import CountedSupport
from ..numerics.scales import Scale
from ..support.classes import class_masses, point_spacing, usual_width
from ..support.support import Support
from ..support.unrolling import as_recorded
from .conversion import Conversion, find_conversion
from .lattice import lattice_noise, mass_at_offset, second_step

_NONE = np.empty(0, dtype=np.intp)
_COMPASS_POINTS = 16
_NEAR_AN_END = 12  # distinct values, against which a pile on the extreme is judged
_SHOWS = 0.002  # the share of the data from which one rounded value would make a bump of its own


@dataclass(frozen=True, eq=False)
class Ties:
    """The reasons found for a sample's repeated values."""

    step: float | None  # to which the values are rounded
    point_masses: Ints  # indices of the support's points that hold a share of the data by themselves
    piles: Ints  # indices of the favourite values, such as ages that end in 0
    pile_excess: Floats  # each pile's mass above its neighbours'
    # The level about which the periodogram settles at high frequencies. It is 1/n, unless values repeat
    # more than rounding explains.
    floor: float
    repeats: bool = False  # whether nearly every value repeats more than rounding explains
    # The finest detail that the values can show, where that is coarser than ``step`` or there is no step.
    grain: float = 0.0
    in_classes: bool = False  # whether the points only stand in for the values of a table of classes
    second_step: float = 0.0  # a coarser step to which many of the values are rounded
    conversion: Conversion | None = None  # the change of unit between two roundings
    caps: tuple[int, ...] = ()  # those of the point masses at which the values seem to have been cut off

    @property
    def even_step(self) -> float | None:
        """The step of which a bin must hold a whole number, if it is to show no pattern of the rounding."""
        return self.step and max(self.step, self.grain)


def ties_of_classes(support: Support, edges: Floats) -> Ties:
    """A table of classes has no ties to explain. It shows no detail much finer than a class."""
    masses = class_masses(support, edges)
    grain = max(usual_width(edges, masses) / 3, 1.5 * point_spacing(edges, masses))
    return Ties(None, _NONE, _NONE, np.empty(0), support.floor, grain=grain, in_classes=True)


def ties_on_scale(plain: Support, ties: Ties, scale: Scale) -> Ties:
    """The ties of rounded values, on a scale that stretches their step unevenly.

    The grain is the widest step that would show: among the middle 80% of the data, or at a common value.
    """
    points, masses = plain.points, plain.all_masses
    in_the_middle = (points >= plain.value_at(0.1)) & (points <= plain.value_at(0.9))
    is_common = masses >= max(_SHOWS, 4.5 * plain.floor)
    shows = in_the_middle | is_common
    if len(ties.point_masses) < shows.sum():
        shows[ties.point_masses] = False
    steps = stretched_steps(points[shows], max(ties.step or 0.0, ties.grain), scale)
    return replace(ties, step=None, grain=float(steps.max()), second_step=0.0, conversion=None)


def stretched_steps(places: Floats, step: float, scale: Scale) -> Floats:
    """The distance on the scale from each place to the nearer of those one step away."""
    on_scale = scale.forward(places)
    return np.minimum(scale.forward(places + step) - on_scale, on_scale - scale.forward(places - step))


def find_ties(support: Support, set_aside: tuple[float, ...] = (), rounded_once: bool = False) -> Ties:
    """Look for a rounding step, then for point masses, then for patterns and piles among the other values.

    ``set_aside`` holds the places of any point masses that have been taken out already. If the values are
    known to be ``rounded_once``, no change of unit is looked for, which can take a tenth of a second.
    """
    if isinstance(support, CountedSupport):  # it would not be in cells if its ties mattered
        return Ties(None, _NONE, _NONE, np.empty(0), support.floor)
    points, masses = support.points, support.masses
    tied = support.has_ties and masses is not None
    enough_to_show_a_step = len(points) >= 5 or (tied and support.n >= 10)
    step = lattice_step(as_recorded(support)) if enough_to_show_a_step else None
    if masses is None or not tied:
        return Ties(step, _NONE, _NONE, np.empty(0), support.floor)

    # How many observations each point holds. Under weights it is their effective number.
    squares = support.squares
    count = masses * support.n if squares is None else masses**2 / np.maximum(squares, 1e-300)
    padded = np.r_[0.0, masses, 0.0]
    nearest = np.maximum(padded[:-2], padded[2:])  # the larger mass of each point's two neighbours
    is_point_mass = _stand_alone(masses, nearest, count, rounded=step is not None)

    step = step or step_of_most(points, masses, count) or _blurred_step(points)
    ends = [] if support.period else _piled_ends(masses, nearest, count, rounded=step is not None)
    is_point_mass[ends] = True
    point_masses = np.flatnonzero(is_point_mass)
    caps = tuple(end for end in ends if _looks_like_a_cap(support, end))
    coarser = 0.0
    if step:
        floor = max(lattice_noise(support, step), support.floor)
        if support.period and round(support.period / step) <= _COMPASS_POINTS:
            floor = support.floor  # with so few steps to a turn, their ups and downs are the density's own
        masked = np.append(points[point_masses], set_aside)
        if not rounded_once and (conversion := find_conversion(support, step, masked)):
            grain = conversion.step
            return Ties(
                step, point_masses, _NONE, np.empty(0), floor, grain=grain, conversion=conversion, caps=caps
            )
        coarser = second_step(support, step)
        before = mass_at_offset(support, -step, step)
        after = mass_at_offset(support, step, step)
        beside = np.maximum(before, after)
        # Where values are sparse, the steps beside a few ties are often empty by chance. So standing above
        # those steps takes more evidence than standing above the nearest values that do occur.
        surprise = np.maximum(_surprise(masses, nearest, count), _surprise(masses, beside, count) - 1.1)
        piled = (masses > 1.3 * beside) & (surprise > 3)
    else:
        beside = np.zeros(len(masses))
        piled = count >= 2.5  # without rounding, three equal values are no accident
        floor = max(support.coincidence, support.floor)

    piles = np.flatnonzero(piled & ~is_point_mass)
    is_every_second_step = step is not None and 0 < coarser < 3 * step  # which is rounding, and no heaping
    if len(piles) < 3 or masses[piles].sum() < 0.05 or is_every_second_step:
        piles = _NONE
    few_occur_once = bool(masses[count < 1.5].sum() < 0.1)
    repeats = few_occur_once and not coarser and _beyond_rounding(support, floor)
    grain = coarser if is_every_second_step else 0.0
    excess = (masses - beside)[piles]
    return Ties(step, point_masses, piles, excess, floor, repeats, grain, second_step=coarser, caps=caps)


def _piled_ends(masses: Floats, nearest: Floats, count: Floats, rounded: bool) -> list[int]:
    """The indices of those extremes that are far commoner than the values leading up to them."""
    if len(masses) <= _NEAR_AN_END:
        return []
    ends = []
    for end, inward in ((0, 1), (len(masses) - 1, -1)):
        near = end + inward * np.arange(1, _NEAR_AN_END + 1)
        beside = masses[near[:3]].max()
        # Counts such as 0, 1, 2 often rise steeply to their end, and then do so over several values.
        rises_to_the_end = masses[near[0]] > 1.5 * masses[near[1]] and count[near[0]] >= 10
        towers = masses[end] >= (5 if rises_to_the_end else 2) * beside
        surprise = float(_surprise(masses[end], np.asarray(beside), count[end]))
        is_sure = count[end] >= 5.5 and masses[end] >= _SHOWS / 2 and surprise > (3.5 if rounded else 2)
        is_one_pile_of_many = masses[end] - beside < 2 * np.max(masses[near] - nearest[near])
        if towers and is_sure and not is_one_pile_of_many:
            ends.append(end)
    return ends


def _looks_like_a_cap(support: Support, end: int) -> bool:
    """Zeros and ones at the bottom are usually real, and a pile far from the rest is usually a code."""
    points = support.points
    if end == 0:
        is_zero = abs(points[0]) < 1e-9 * support.span
        return bool(not is_zero and points[0] != 1 and points[1] - points[0] < (points[-1] - points[1]) / 2)
    return bool(points[-1] - points[-2] < (points[-2] - points[0]) / 2)


def _stand_alone(masses: Floats, beside: Floats, count: Floats, rounded: bool) -> np.ndarray:
    """Which values are point masses: far above their neighbours, and not one pile among many."""
    # At least 5% of the data and five observations, or 1% and ten.
    large = ((masses >= 0.05) & (count >= 4.5)) | ((masses >= 0.01) & (count >= 9.5))
    towering = large & (masses >= 5 * beside) & (_surprise(masses, beside, count) > (3 if rounded else 1.5))
    excess = masses - beside
    fourth_largest = np.partition(excess, -4)[-4] if len(excess) >= 4 else 0.0
    # Among whole-number ages, one that has a few half years beside it still does not stand alone.
    alone = towering & (excess > 4 * fourth_largest)
    for index in np.flatnonzero(alone):
        nearby = np.concatenate([masses[max(index - 4, 0) : index], masses[index + 1 : index + 5]])
        alone[index] = masses[index] > 2 * nearby.max()
    return np.asarray(alone | (towering & (masses >= 0.25)))


def _surprise(masses: Floats, beside: Floats, count: Floats) -> Floats:
    """By how many standard errors a count exceeds its neighbour's.

    The square root of a Poisson count has variance 1/4, so this is (√count − √neighbour)/√(1/2).
    """
    return np.asarray(np.sqrt(2 * count) * (1 - np.sqrt(np.minimum(beside / masses, 1))))


def _beyond_rounding(support: Support, floor: float) -> bool:
    """Whether ties that rounding does not explain are many, and spread over many values."""
    coincidence = support.coincidence
    excess = floor / support.floor - 1  # about 1 if every row is there twice
    chance = 2 * math.sqrt(max(coincidence - floor, 0.0))  # the excess's standard error under rounding alone
    many = excess > max(0.5, 4 * chance, 12 * support.floor)
    not_mostly_rounding = floor > 0.3 * coincidence
    spread_out = floor < 0.05
    return many and not_mostly_rounding and spread_out


def _blurred_step(points: Floats) -> float | None:
    """The step of a lattice that was rounded again more finely, as whole inches are in centimetres."""
    gaps = np.diff(points)
    if len(gaps) < 9 or not gaps.max() < 100 * gaps.min():
        return None
    rough_step = gaps[gaps < 1.5 * gaps.min()].mean()
    multiples = np.r_[0, np.cumsum(np.rint(gaps / rough_step))]
    step = (points[-1] - points[0]) / multiples[-1]
    misfit = (points - points[0]) / step - multiples
    return float(step) if np.ptp(misfit) < 0.2 else None


def step_of_most(points: Floats, masses: Floats, count: Floats) -> float | None:
    """The step of nearly all the data, when a few values (imputed means, say) are off the lattice."""
    heaviest = np.argsort(-masses, kind="stable")
    most = heaviest[: np.searchsorted(np.cumsum(masses[heaviest]), 0.9) + 1]
    all_repeat = count[most].min() >= 1.5
    return lattice_step(points[np.sort(most)]) if len(most) >= 5 and all_repeat else None


def lattice_step(points: Floats) -> float | None:
    """The largest step of which every gap is a whole multiple."""
    # A few gaps from the middle rule out most large samples, without a pass over them all.
    middle = len(points) // 2
    if len(points) > 1000 and _common_divisor(np.diff(points[middle - 64 : middle + 64])) is None:
        return None
    return _common_divisor(np.diff(points))


def _common_divisor(gaps: Floats) -> float | None:
    """The smallest gap divided by the first of 1, 2, … 10 that makes every gap a whole multiple."""
    smallest = gaps.min()
    if smallest <= 0:
        return None
    # A gap of very many steps cannot be checked, and says nothing either way.
    checkable = gaps[gaps < 1e4 * smallest] / smallest
    if len(checkable) < 0.8 * len(gaps):
        return None
    # With few gaps, only a near-perfect fit is more than chance.
    tolerance = min(0.02, 1e-6 ** (1 / max(len(checkable) - 1, 1)))
    short = checkable[checkable < 20]
    divisors = np.arange(1, 11)
    in_steps = divisors[:, None] * short[:64]
    misfit = np.abs(in_steps - np.rint(in_steps)).max(axis=1)
    for divisor in divisors[misfit < tolerance]:
        # Estimate the step from the short gaps, and with that count the steps in the long ones.
        step = short.sum() / np.rint(short * divisor).sum()
        multiples = np.rint(checkable / step)
        step = checkable.sum() / multiples.sum()
        if np.abs(checkable / step - multiples).max() < tolerance:
            return float(step * smallest)
    return None


def pile_spacing(support: Support, ties: Ties) -> float:
    """The typical distance between the piles that hold most of the heaping, or 0 if there are none."""
    if not len(ties.piles):
        return 0.0
    # The main piles are the tallest ones, at least three, that make up 80% of the squared excess.
    tallest_first = np.argsort(-ties.pile_excess, kind="stable")
    running_total = np.cumsum(ties.pile_excess[tallest_first] ** 2)
    count = max(3, int(np.searchsorted(running_total, 0.8 * running_total[-1])) + 1)
    places = support.points[np.sort(ties.piles[tallest_first[:count]])]
    return float(np.median(np.diff(places)))
