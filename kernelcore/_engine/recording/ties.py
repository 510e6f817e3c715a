"""Explain a sample's ties: by rounding, point masses, a change of unit, heaping or duplicated rows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..numerics.scales import Scale
from ..support.classes import class_masses, point_spacing, usual_width
from ..support.support import Support
from .conversion import Conversion, find_conversion
from .lattice import PILE_RATIO, lattice_noise, mass_at_offset, second_step
from .point_masses import is_cap, is_isolated_spike, piled_extremes, z_scores
from .rounding import TIED, blurred_step, exact_step, step_of_most

_NONE = np.empty(0, dtype=np.intp)
STEPS_IN_A_CLASS = 3  # a class is smoothed like values that are rounded to this fraction of its width
_GRAIN_IN_SPACINGS = 1.5  # but never so finely that the points that stand in for its values would show
_VISIBLE_SHARE, _VISIBLE_COUNT = 0.002, 4.5  # a rounded value this common would make a bump by itself
_COMPASS_POINTS = 16  # with so few steps to a turn, uneven counts are the density's shape and not noise
_PILE_Z = 3  # the z-score of a pile over its neighbours; about 0.1% of values pass it by chance
_EMPTY_STEP_Z = 1.1  # added against the adjacent steps, which among sparse values are often empty by chance
_UNROUNDED_PILE = 2.5  # without rounding, three equal values are no accident
_FEWEST_PILES, _LEAST_HEAPING = 3, 0.05  # heaping takes this many piles, with this share of the data
_MAIN_PILES = 0.8  # the main piles are the tallest ones that make up this share of the squared excess
# Rows count as duplicated if under 10% of them are unique, and the noise floor is over 1/n by half, by 4
# standard errors and by 12 rows' worth. The floor must also be 30% of all tied pairs, or else they are mostly
# rounding, and under 0.05, or else they are a few common values.
_MOST_UNIQUE, _LEAST_EXCESS, _EXCESS_Z, _FEWEST_COPIES = 0.1, 0.5, 4, 12
_LEAST_UNEXPLAINED, _HIGHEST_FLOOR = 0.3, 0.05


@dataclass(frozen=True, eq=False)
class Ties:
    """The reasons found for a sample's repeated values."""

    step: float | None  # the rounding step
    point_masses: Ints  # indices of the support's points that hold a share of the data by themselves
    piles: Ints  # indices of the heaped values, such as ages that end in 0
    pile_excess: Floats  # each pile's mass above its neighbours'
    noise_floor: float  # the periodogram's noise floor: 1/n, unless values repeat more than rounding explains
    has_duplicated_rows: bool = False  # whether nearly every value repeats more than rounding explains
    # The finest detail that the values can show, where that is coarser than ``step`` or there is no step.
    grain: float = 0.0
    in_classes: bool = False  # whether the points only stand in for the values of a table of classes
    second_step: float = 0.0  # a coarser step to which many of the values are rounded
    conversion: Conversion | None = None  # the change of unit between two roundings
    caps: tuple[int, ...] = ()  # indices of the point masses at which the values seem to have been cut off

    @property
    def binning_step(self) -> float | None:
        """The step of which a bin must hold a whole number, if it is to show no pattern of the rounding."""
        return self.step and max(self.step, self.grain)


def ties_of_classes(support: Support, edges: Floats) -> Ties:
    """A table of classes has no ties to explain. It shows no detail much finer than a class."""
    masses = class_masses(support, edges)
    by_width = usual_width(edges, masses) / STEPS_IN_A_CLASS
    grain = max(by_width, _GRAIN_IN_SPACINGS * point_spacing(edges, masses))
    return Ties(None, _NONE, _NONE, np.empty(0), support.floor, grain=grain, in_classes=True)


def ties_on_scale(in_data_units: Support, ties: Ties, scale: Scale) -> Ties:
    """The ties of rounded values, on a scale that stretches their step unevenly.

    The grain is the widest step that would show: among the middle 80% of the data, or at a common value.
    """
    points, masses = in_data_units.points, in_data_units.all_masses
    in_the_middle = (points >= in_data_units.value_at(0.1)) & (points <= in_data_units.value_at(0.9))
    is_visible = in_the_middle | (masses >= max(_VISIBLE_SHARE, _VISIBLE_COUNT * in_data_units.floor))
    if len(ties.point_masses) < is_visible.sum():
        is_visible[ties.point_masses] = False
    steps = stretched_steps(points[is_visible], max(ties.step or 0.0, ties.grain), scale)
    return replace(ties, step=None, grain=float(steps.max()), second_step=0.0, conversion=None)


def stretched_steps(values: Floats, step: float, scale: Scale) -> Floats:
    """The distance on the scale from each value to the nearer of the two that are one step away."""
    on_scale = scale.forward(values)
    return np.minimum(scale.forward(values + step) - on_scale, on_scale - scale.forward(values - step))


def find_ties(support: Support, set_aside: tuple[float, ...] = (), rounded_once: bool = False) -> Ties:
    """Look for a rounding step, then for point masses, then for a change of unit, then for heaping.

    ``set_aside`` holds the values of any point masses that have been taken out already. If the values are
    known to be ``rounded_once``, no change of unit is looked for, which can take a tenth of a second.
    """
    if support.is_counted:  # a sample whose ties matter is sorted, and not counted in cells
        return Ties(None, _NONE, _NONE, np.empty(0), support.floor)
    points, masses, step = support.points, support.masses, exact_step(support)
    if masses is None or not support.has_ties:
        return Ties(step, _NONE, _NONE, np.empty(0), support.floor)

    # How many observations each point holds. Under weights it is their effective number.
    squares = support.squares
    counts = masses * support.n if squares is None else masses**2 / np.maximum(squares, 1e-300)
    padded = np.r_[0.0, masses, 0.0]
    nearest = np.maximum(padded[:-2], padded[2:])  # the larger mass of each point's two neighbours
    is_point_mass = is_isolated_spike(masses, nearest, counts, rounded=step is not None)
    step = step or step_of_most(points, masses, counts) or blurred_step(points)
    ends = [] if support.period else piled_extremes(masses, nearest, counts, rounded=step is not None)
    is_point_mass[ends] = True
    point_masses = np.flatnonzero(is_point_mass)
    caps = tuple(end for end in ends if is_cap(support, end))
    floor = max(_noise_of_ties(support, step), support.floor)
    ties = Ties(step, point_masses, _NONE, np.empty(0), floor, caps=caps)

    ignored = np.append(points[point_masses], set_aside)
    if step and not rounded_once and (conversion := find_conversion(support, step, ignored)):
        return replace(ties, grain=conversion.step, conversion=conversion)
    coarser = second_step(support, step) if step else 0.0
    if step and 0 < coarser < 3 * step:  # a preference for every second step is rounding, and not heaping
        return replace(ties, grain=coarser, second_step=coarser)
    piles, excess = _find_piles(support, step, nearest, counts, is_point_mass)
    repeats = not coarser and _has_duplicated_rows(support, counts, floor)
    return replace(ties, piles=piles, pile_excess=excess, has_duplicated_rows=repeats, second_step=coarser)


def _noise_of_ties(support: Support, step: float | None) -> float:
    """The noise floor that the ties imply. Those that rounding explains do not raise it."""
    if not step:
        return support.coincidence
    is_compass = support.period and round(support.period / step) <= _COMPASS_POINTS
    return support.floor if is_compass else lattice_noise(support, step)


def _find_piles(
    support: Support, step: float | None, nearest: Floats, counts: Floats, is_point_mass: np.ndarray
) -> tuple[Ints, Floats]:
    """The indices of the piles, if there are enough to be called heaping, and each one's excess mass."""
    masses = support.all_masses
    if step:
        adjacent = np.maximum(mass_at_offset(support, -step, step), mass_at_offset(support, step, step))
        z = np.maximum(z_scores(masses, nearest, counts), z_scores(masses, adjacent, counts) - _EMPTY_STEP_Z)
        is_pile = (masses > PILE_RATIO * adjacent) & (z > _PILE_Z)
    else:
        adjacent, is_pile = np.zeros(len(masses)), counts >= _UNROUNDED_PILE
    piles = np.flatnonzero(is_pile & ~is_point_mass)
    if len(piles) < _FEWEST_PILES or masses[piles].sum() < _LEAST_HEAPING:
        piles = _NONE
    return piles, (masses - adjacent)[piles]


def _has_duplicated_rows(support: Support, counts: Floats, floor: float) -> bool:
    """Whether ties that rounding does not explain are many, and spread over nearly all the values."""
    excess = floor / support.floor - 1  # about 1 if every row is there twice
    standard_error = 2 * math.sqrt(max(support.coincidence - floor, 0.0))  # under rounding alone
    return bool(
        support.all_masses[counts < TIED].sum() < _MOST_UNIQUE
        and excess > max(_LEAST_EXCESS, _EXCESS_Z * standard_error, _FEWEST_COPIES * support.floor)
        and _LEAST_UNEXPLAINED * support.coincidence < floor < _HIGHEST_FLOOR
    )


def pile_spacing(support: Support, ties: Ties) -> float:
    """The median distance between the main piles, or 0 if there are no piles."""
    if not len(ties.piles):
        return 0.0
    tallest_first = np.argsort(-ties.pile_excess, kind="stable")
    running_total = np.cumsum(ties.pile_excess[tallest_first] ** 2)
    count = max(_FEWEST_PILES, int(np.searchsorted(running_total, _MAIN_PILES * running_total[-1])) + 1)
    return float(np.median(np.diff(support.points[np.sort(ties.piles[tallest_first[:count]])])))
