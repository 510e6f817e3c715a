"""Prepare a sample for the tests of modes, so that point masses, heaping and repeats make no modes."""

from typing import Protocol

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support
from .lattice import COARSER, EXPLAINED, PILE_RATIO, heaping_period, longest_period, mass_at_offset
from .repeats import cluster_masses_and_steps, one_observation
from .rounding import step_of_most
from .ties import Ties, pile_spacing

_PILE_Z = 3.0  # standard errors by which a pile exceeds its expected count; about 0.1% do so by chance
_ON_PERIOD = 0.01  # of a period: how close to a multiple of it a pile must lie


class RecordedSample(Protocol):
    """What this module needs of a `PreparedSample`, which is in a higher layer and cannot be imported."""

    @property
    def support(self) -> Support: ...
    @property
    def ties(self) -> Ties: ...
    @property
    def continuous_part(self) -> "RecordedSample": ...


def values_to_test(sample: RecordedSample) -> tuple[Support, Floats]:
    """The values to test, and for each the mass that counts as one observation there.

    Regular heaping only moves values a short way, and is undone by rounding all of them to its period.
    Any other pile counts as one heavy observation.
    """
    rest, support = sample.continuous_part, _without_point_masses(sample)
    step = rest.ties.step or 0.0
    if conversion := rest.ties.conversion:
        support, step = conversion.undone(support), conversion.step
    if step and support.has_ties:
        # Ages may be in whole years, but for a few infants' in months.
        masses = support.all_masses
        usual = step_of_most(support.points, masses, masses / one_observation(support)) or step
        if COARSER * step < usual <= longest_period(support):
            support, step = _round_to_period(support, usual), usual
    period = heaping_period(support, step) if step else _period_of_piles(rest)
    if not period:
        return support, cluster_masses_and_steps(support, step)[0]
    if period != step:
        support = _round_to_period(support, period)
    return support, _cluster_masses(support, period)


def _cluster_masses(support: Support, step: float) -> Floats:
    """The mass that counts as one observation at each rounded value: on a pile, all of its excess."""
    masses, single = support.all_masses, one_observation(support)
    if not support.has_ties:
        return single
    far_before, before, after, far_after = (
        mass_at_offset(support, steps * step, step) + single / 2 for steps in (-2, -1, 1, 2)
    )
    # The logarithm of a narrow but real peak is a parabola, so interpolate one through the 4 neighbours.
    peak = np.exp((4 * np.log(before * after) - np.log(far_before * far_after)) / 6)
    expected = np.maximum(peak, np.maximum(before, after))
    z = (np.sqrt(masses) - np.sqrt(expected)) / np.sqrt(single / 2)
    is_pile = (masses > PILE_RATIO * expected) & (z > _PILE_Z)
    return np.where(is_pile, masses - expected, single)


def _without_point_masses(sample: RecordedSample) -> Support:
    """Remove the point masses. On a lattice each keeps its neighbours' mean mass, so as to leave no hole."""
    rest, support = sample.continuous_part, sample.support
    if rest is sample or not rest.ties.step:
        return rest.support
    step, at = rest.ties.step, sample.ties.point_masses
    before, after = (mass_at_offset(support, side * step, step)[at] for side in (-1, 1))
    shares_kept = np.ones(len(support.points))
    shares_kept[at] = np.where(
        np.minimum(before, after) > 0, (before + after) / 2 / support.all_masses[at], 0
    )
    return support.thinned(shares_kept)


def _period_of_piles(sample: RecordedSample) -> float:
    """The distance between the piles among unrounded values if it is regular, or else 0."""
    ties = sample.ties
    if not len(ties.piles):
        return 0.0
    offsets = sample.support.points[ties.piles] - sample.support.points[np.argmax(sample.support.all_masses)]
    spacing = pile_spacing(sample.support, ties)
    for period in (spacing, spacing / 2):
        on_lattice = np.abs(offsets / period - np.rint(offsets / period)) < _ON_PERIOD
        is_regular = ties.pile_excess[on_lattice].sum() >= EXPLAINED * ties.pile_excess.sum()
        if is_regular and period <= longest_period(sample.support):
            return period
    return 0.0


def _round_to_period(support: Support, period: float) -> Support:
    """Round to whole periods from the commonest value. A value that is halfway gives half to each side."""
    tallest = support.points[np.argmax(support.all_masses)]
    periods = (support.points - tallest) / period
    both_ways = np.concatenate([np.rint(periods - 1e-6), np.rint(periods + 1e-6)])
    groups, group_of = np.unique(both_ways, return_inverse=True)

    def totals(per_value: Floats) -> Floats:
        return np.bincount(group_of, np.tile(per_value, 2) / 2).astype(float)

    # The end groups are only partly filled, and must not be put beyond the data.
    points = np.clip(tallest + groups * period, *support.ends)
    squares = None if support.squares is None else totals(support.squares)
    return Support(points, totals(support.all_masses), squares, support.floor, support.n)
