"""Keep the way in which values were recorded from passing for modes: point masses, heaping and repeats."""

from typing import Protocol

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support
from .lattice import REGULAR, longest_period, mass_at_offset, period_among_steps
from .repeats import one_observation, own_masses_and_steps
from .ties import Ties, pile_spacing, step_of_most

_SPIKE_RATIO, _SPIKE_ERRORS = 1.3, 3.0


class RecordedSample(Protocol):
    """What this module needs of a `PreparedSample`, which is built on this folder."""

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
        if 1.5 * step < usual <= longest_period(support):
            support, step = _regrouped(support, usual), usual
    period = period_among_steps(support, step) if step else _period_of_piles(rest)
    if not period:
        return support, own_masses_and_steps(support, step)[0]
    if period != step:
        support = _regrouped(support, period)
    return support, _with_spikes(support, period)


def _with_spikes(support: Support, step: float) -> Floats:
    """One observation for each rounded value, or all its excess if it towers over the steps beside it."""
    masses, single = support.all_masses, one_observation(support)
    if not support.has_ties:
        return single
    far_before, before, after, far_after = (
        mass_at_offset(support, steps * step, step) + single / 2 for steps in (-2, -1, 1, 2)
    )
    # The logarithm of a narrow but real peak is a parabola, and this is its height between the neighbours.
    peak = np.exp((4 * np.log(before * after) - np.log(far_before * far_after)) / 6)
    expected = np.maximum(peak, np.maximum(before, after))
    standard_errors = (np.sqrt(masses) - np.sqrt(expected)) / np.sqrt(single / 2)
    is_spike = (masses > _SPIKE_RATIO * expected) & (standard_errors > _SPIKE_ERRORS)
    return np.where(is_spike, masses - expected, single)


def _without_point_masses(sample: RecordedSample) -> Support:
    """Among rounded values, a point mass keeps what its neighbours have, so as not to leave a hole."""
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
    places = sample.support.points[ties.piles] - sample.support.points[np.argmax(sample.support.all_masses)]
    spacing = pile_spacing(sample.support, ties)
    for period in (spacing, spacing / 2):
        on_lattice = np.abs(places / period - np.rint(places / period)) < 0.01
        is_regular = ties.pile_excess[on_lattice].sum() >= REGULAR * ties.pile_excess.sum()
        if is_regular and period <= longest_period(sample.support):
            return period
    return 0.0


def _regrouped(support: Support, period: float) -> Support:
    """Round every value to its nearest favourite number. One that is halfway gives half to each."""
    tallest = support.points[np.argmax(support.all_masses)]
    periods = (support.points - tallest) / period
    both_ways = np.concatenate([np.rint(periods - 1e-6), np.rint(periods + 1e-6)])
    groups, group_of = np.unique(both_ways, return_inverse=True)

    def totals(of_each: Floats) -> Floats:
        return np.bincount(group_of, np.tile(of_each, 2) / 2).astype(float)

    # The end groups are only partly filled, and must not be put beyond the data.
    points = np.clip(tallest + groups * period, support.points[0], support.points[-1])
    squares = None if support.squares is None else totals(support.squares)
    return Support(points, totals(support.all_masses), squares, support.floor, support.n)
