"""Explain a sample's ties: by rounding, point masses, a change of unit, heaping or duplicated rows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..numerics.scales import Scale
from ..support.classes import class_masses, point_spacing, usual_width
from ..support.support import Support
from .conversion import Conversion, find_conversion
from .heaping import find_heaping
from .holes import NO_HOLES, Holes, holes_around
from .layers import Layers
from .piles import find_piles, mass_at_offset
from .point_masses import (
    DOMINANT_SHARE,
    is_cap,
    is_isolated_spike,
    nearest_masses,
    piled_extremes,
    piles_far_out,
    top_code,
    z_scores,
)
from .ratios import beyond_ratios, ratio_width
from .rounding import TIED, blurred_step, exact_step, step_of_most
from .shared_cells import copies_of_each_row, finest_detail, is_pile, lumpiness

_NONE = np.empty(0, dtype=np.intp)
STEPS_IN_A_CLASS = 3  # a class is smoothed like values that are rounded to this fraction of its width
_GRAIN_IN_SPACINGS = 1.5  # but never so finely that the points that stand in for its values would show
_VISIBLE_SHARE, _VISIBLE_COUNT = 0.002, 4.5  # a rounded value this common would make a bump by itself
_COMPASS_POINTS = 16  # with so few steps to a turn, uneven counts are the density's shape and not noise
_HEAPED_NOISE = 1.2  # times 1/n; counts that are any smoother are not searched for heaping
ROUGH = 2  # likewise; with less, only clear piles make a ladder worth its cost
_MANY = 0.1  # the share of the data that makes a coarser step matter to a histogram
_GATHERED = 0.55  # a spike is no point mass if rounding would put this share of its mass there
_POINT_MASS_Z = 3  # or if it is not this many standard errors above that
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
    piles: Ints  # indices of the values that are clearly commoner than those beside them
    pile_excess: Floats  # each pile's mass above its neighbours'
    noise_floor: float  # the periodogram's noise floor: 1/n, unless values repeat more than rounding explains
    has_duplicated_rows: bool = False  # whether nearly every value repeats more than rounding explains
    # The finest detail that the values can show, where that is coarser than ``step`` or there is no step.
    grain: float = 0.0
    in_classes: bool = False  # whether the points only stand in for the values of a table of classes
    heaping: Layers | None = None  # the coarser steps to which some of the values are rounded
    ratio_width: float = 0.0  # of the interval that each value stands for, if they are ratios of counts
    holes: Holes = NO_HOLES  # around the point masses or, if there are none, around spikes that fill them
    conversion: Conversion | None = None  # the change of unit between two roundings
    caps: tuple[int, ...] = ()  # indices of the point masses at which the values seem to have been cut off

    @property
    def explains_piles(self) -> bool:
        """Whether the piles are known to stand for intervals, and not to be copies."""
        return bool(self.heaping or self.ratio_width)

    def second_step(self, up_to: float = math.inf) -> float:
        """The coarsest step above ``step``, and ``up_to`` this, to which many values are rounded; or 0."""
        shares = self.heaping.shares if self.heaping and self.heaping.lattice.step == self.step else {}
        many = (step for step, share in shares.items() if share >= _MANY and step != self.step)
        return max((step for step in many if step <= up_to), default=0.0)

    @property
    def binning_step(self) -> float | None:
        """The step of which a bin must hold a whole number, if it is to show no pattern of the rounding."""
        return self.step and max(self.step, self.grain)


def plain_ties(support: Support, step: float | None = None) -> Ties:
    """The ties of a sample that has none to explain, but by any rounding ``step``."""
    return Ties(step, _NONE, _NONE, np.empty(0), support.floor)


def ties_of_classes(support: Support, edges: Floats) -> Ties:
    """A table of classes has no ties to explain. It shows no detail much finer than a class."""
    masses = class_masses(support, edges)
    by_width = usual_width(edges, masses) / STEPS_IN_A_CLASS
    grain = max(by_width, _GRAIN_IN_SPACINGS * point_spacing(edges, masses))
    return replace(plain_ties(support), grain=grain, in_classes=True)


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
    return replace(ties, step=None, grain=float(steps.max()), conversion=None)


def stretched_steps(values: Floats, step: float, scale: Scale) -> Floats:
    """The distance on the scale from each value to the nearer of the two that are one step away."""
    on_scale = scale.forward(values)
    return np.minimum(scale.forward(values + step) - on_scale, on_scale - scale.forward(values - step))


def find_ties(support: Support, set_aside: tuple[float, ...] = (), rounded_once: bool = False) -> Ties:
    """Look for a rounding step, then for point masses, then for what else makes some values commoner.

    ``set_aside`` holds the values of any point masses that have been taken out already. If the values are
    known to be ``rounded_once``, no change of unit is looked for, which can take a tenth of a second.
    """
    if support.is_counted:  # a sample whose ties matter is sorted, and not counted in cells
        return plain_ties(support)
    points, masses, are_cells = support.points, support.masses, support.has_shared_cells
    step = None if are_cells else exact_step(support)
    if masses is None or not support.has_ties:
        return plain_ties(support, step)

    # How many observations each point holds. Under weights it is their effective number.
    squares = support.squares
    counts = masses * support.n if squares is None else masses**2 / np.maximum(squares, 1e-300)
    nearest = nearest_masses(masses)
    is_point_mass = is_isolated_spike(masses, nearest, counts, rounded=step is not None)
    if not are_cells:
        step = step or step_of_most(points, masses, counts) or blurred_step(points)
    ends = []
    if not support.period:
        ends = piled_extremes(masses, nearest, counts, rounded=step is not None) + top_code(support, step)
        is_point_mass[ends + piles_far_out(support, counts)] = True

    if are_cells:
        return _ties_of_cells(support, np.flatnonzero(is_point_mass), ends)
    floor = max(_noise_of_ties(support, step), support.floor)
    ties = replace(plain_ties(support, step), point_masses=np.flatnonzero(is_point_mass), noise_floor=floor)
    if floor > _HEAPED_NOISE * support.floor:
        ties = _with_piles_explained(support, ties, np.array(set_aside))
    if not ties.explains_piles:
        ties = _with_holes(support, ties)
    ends += [len(points) - 1] if ties.heaping else []  # the layers can show a cap too
    caps = [at for at in ties.point_masses.tolist() if at in ends and is_cap(support, at)]
    return _with_main_cause(support, replace(ties, caps=tuple(caps)), counts, set_aside, rounded_once)


def _ties_of_cells(support: Support, point_masses: Ints, ends: list[int]) -> Ties:
    """Counts in cells show point masses and caps. Any other ties cannot be explained, and are noise."""
    masses, is_piled, copies = support.all_masses, is_pile(support), copies_of_each_row(support)
    floor = copies * support.floor + float(np.sum(masses[is_piled] ** 2) + lumpiness(support).sum())
    piles = np.setdiff1d(np.flatnonzero(is_piled), point_masses)
    if len(piles) < _FEWEST_PILES or masses[piles].sum() < _LEAST_HEAPING:
        piles = _NONE
    caps = tuple(at for at in point_masses.tolist() if at in ends and is_cap(support, at))
    return Ties(
        None, point_masses, piles, masses[piles], floor, copies > 1, finest_detail(support), caps=caps
    )


def _with_main_cause(
    support: Support, ties: Ties, counts: Floats, set_aside: tuple[float, ...], rounded_once: bool
) -> Ties:
    """Settle what makes the counts rough: ratios, a change of unit, a second step, heaping or copies."""
    step, ignored = ties.step, np.append(support.points[ties.point_masses], set_aside)
    if ties.ratio_width:
        return ties
    if step and not rounded_once and (conversion := find_conversion(support, step, ignored)):
        return replace(_without_piles(ties), grain=conversion.step, conversion=conversion, heaping=None)
    if step and ties.heaping and _has_only_a_second_step(ties.heaping, step):
        return replace(_without_piles(ties), grain=2 * step)  # a preference for every second step is rounding
    if ties.heaping and (len(ties.piles) or ties.noise_floor > ROUGH * support.floor):
        return ties
    return replace(
        ties, heaping=None, has_duplicated_rows=_has_duplicated_rows(support, counts, ties.noise_floor)
    )


def _has_only_a_second_step(layers: Layers, step: float) -> bool:
    coarser = sum(share for width, share in layers.shares.items() if width > 2 * step)
    return 2 * step in layers.shares and coarser < _LEAST_HEAPING


def _without_piles(ties: Ties) -> Ties:
    return replace(ties, piles=_NONE, pile_excess=np.empty(0))


def _with_piles_explained(support: Support, ties: Ties, set_aside: Floats) -> Ties:
    """The ties with their piles, and any ratios or heaping. A spike that those explain is no point mass."""
    points, masses, spikes = support.points, support.all_masses, ties.point_masses
    found, width, layers = find_piles(support, ties.step or 0.0), ratio_width(support, ties.step), None
    if width:
        spikes = spikes[beyond_ratios(support, width)[spikes] > (1 - _GATHERED) * masses[spikes]]
    elif layers := find_heaping(support, ties.step, np.append(points[spikes], set_aside), found):
        expected = np.interp(points[spikes], layers.lattice.values, layers.masses.sum(axis=0), 0, 0)
        own = masses[spikes]
        is_clear = (expected < _GATHERED * own) & (
            z_scores(own, expected, own / support.floor) > _POINT_MASS_Z
        )
        remaining = spikes[is_clear | layers.lattice.is_off[spikes] | (own >= DOMINANT_SHARE)]
        if layers.is_capped() and not len(set_aside):
            remaining = np.union1d(remaining, [len(points) - 1])
        if not np.array_equal(remaining, spikes):
            spikes = remaining
            layers = find_heaping(support, ties.step, np.append(points[spikes], set_aside), found)
    elif len(inner := spikes[(spikes > 0) & (spikes < len(points) - 1) & (masses[spikes] < DOMINANT_SHARE)]):
        # A step so coarse that it has only a few multiples makes spikes of them.
        others = np.setdiff1d(spikes, inner)
        if layers := find_heaping(support, ties.step, np.append(points[others], set_aside), found):
            spikes = others
    piles = np.setdiff1d(found.clear, spikes)
    if len(piles) < _FEWEST_PILES or masses[piles].sum() < _LEAST_HEAPING:
        piles = _NONE
    ties = replace(ties, point_masses=spikes, piles=piles, pile_excess=found.left_out[piles])
    return replace(ties, heaping=layers, ratio_width=width)


def _with_holes(support: Support, ties: Ties) -> Ties:
    """The ties with the holes around their spikes. One that would mostly fill its hole is no point mass."""
    holes = holes_around(support, ties.point_masses)
    is_gathered = holes.lacking > _GATHERED * support.all_masses[holes.piles]
    point_masses = np.setdiff1d(ties.point_masses, holes.piles[is_gathered])
    return replace(
        ties, point_masses=point_masses, holes=holes.where(~is_gathered) if len(point_masses) else holes
    )


def _noise_of_ties(support: Support, step: float | None) -> float:
    """The noise floor that the ties imply. Those that rounding explains do not raise it."""
    if not step:
        return support.coincidence
    is_compass = support.period and round(support.period / step) <= _COMPASS_POINTS
    return support.floor if is_compass else _lattice_noise(support, step)


def _lattice_noise(support: Support, step: float) -> float:
    """Σ(Δ²m)²/6, for the second differences of the masses m along the lattice.

    A smooth density adds next to nothing to it, so it measures the noise alone: 1/n for independent values.
    """
    masses = support.all_masses
    after, two_after = mass_at_offset(support, step, step), mass_at_offset(support, 2 * step, step)
    return float(np.sum(masses * (3 * masses - 4 * after + two_after)) / 3)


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
