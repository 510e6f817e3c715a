"""Values that are known only to lie below or above a limit.

Each hands its mass to the exact values beyond its limit, in proportion to theirs (Turnbull 1974). With limits
on one side only, that is the Kaplan–Meier estimate. The result is a weighted sample, whose weights also tell
cross-validation and the tests of modes how much less is known where few values were seen. Mass that has too
few exact values to go to stays in a `Tail`, of which only the share is known.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.errors import DataError
from ..support.binning import Bounds
from ..support.support import Support
from .rounding import exact_step

# A tail starts where under 10% of the values would still be seen, as is usual for survival curves (Pocock,
# Clayton and Altman 2002), unless that leaves a hundred of them.
_LEAST_SEEN, _ENOUGH_SEEN = 0.1, 100
_FEWEST_IN_A_PILE, _MOSTLY = 4.5, 0.8  # observations, and their share of the exact ones beyond a limit
_MOST_LIMITS = 4096  # on each side; more are merged with their neighbours, which moves no share by 1/4096
_MOST_SWEEPS, _CONVERGED = 200, 1e-9


class Tail(NamedTuple):
    """The ``share`` of the data that lies beyond a ``limit``, where nothing is known of its shape."""

    limit: float
    share: float


class Limits(NamedTuple):
    """The sorted limits on one side, and the share of all the observations that is censored at each."""

    at: Floats
    masses: Floats

    @classmethod
    def of(cls, limits: Floats, weights: Floats | None, total: float) -> "Limits":
        """From the rows' limits and any weights, as parts of this ``total`` weight."""
        if weights is None:
            at, below = np.sort(limits), np.arange(len(limits) + 1) / total
        else:
            order = np.argsort(limits)
            at, below = limits[order], np.append(0, np.cumsum(weights[order])) / total
        if not len(at):
            return cls(at, at)
        kept = at
        if len(at) > _MOST_LIMITS:
            kept = at[np.searchsorted(below[1:], np.linspace(0, below[-1], _MOST_LIMITS))]
        kept = np.unique(kept)
        starts = np.searchsorted(at, kept[:-1] / 2 + kept[1:] / 2, "right")
        return cls(kept, np.diff(below[np.r_[0, starts, len(at)]]))


class Completed(NamedTuple):
    """The weighted exact values, the tails beyond them, and the ``bounds`` of the range between the tails."""

    support: Support
    below: Tail | None
    above: Tail | None
    bounds: Bounds


def completed(exact: Support, below: Limits, above: Limits, n: int) -> Completed:
    """Hand the mass of the values ``below`` and ``above`` their limits to the ``exact`` ones, of n in all."""
    points, exact_share = exact.points, 1 - below.masses.sum() - above.masses.sum()
    # The limits cut the exact values into runs that share a weight. Run 0 and the last are the empty tails.
    ends, starts = np.searchsorted(points, below.at), np.searchsorted(points, above.at, "right")
    cuts = np.unique(np.r_[0, ends, starts, len(points)])
    seen = np.pad(exact_share * np.add.reduceat(exact.all_masses, cuts[:-1]), 1)
    last_runs, first_runs = np.searchsorted(cuts, ends), np.searchsorted(cuts, starts) + 1
    up_to = np.bincount(last_runs, below.masses, len(seen)).astype(float)
    runs = _self_consistent(seen, up_to, np.bincount(first_runs, above.masses, len(seen)).astype(float))

    least_seen = min(_LEAST_SEEN, _ENOUGH_SEEN / n)
    # A limit with only one pile beyond it, as "<2" beside exact zeros, does not put its values there.
    end_masses = exact.all_masses[[0, -1]] * (exact.all_masses[[0, -1]] > _FEWEST_IN_A_PILE * exact.floor)
    on_least = end_masses[0] > _MOSTLY * exact.mass_before(ends[::-1])
    on_greatest = end_masses[1] > _MOSTLY * (1 - exact.mass_before(starts))
    lower = _tail(below.at[::-1], below.masses[::-1], np.cumsum(runs)[last_runs[::-1]], least_seen, on_least)
    upper = _tail(above.at, above.masses, np.cumsum(runs[::-1])[::-1][first_runs], least_seen, on_greatest)
    first = int(np.searchsorted(points, lower.limit)) if lower else 0
    stop = int(np.searchsorted(points, upper.limit, "right")) if upper else len(points)
    if stop - first < 2:
        raise DataError("Nearly all the values are censored, so too few are known exactly to show a shape.")
    sizes = np.diff(np.clip(cuts, first, stop))
    support = _reweighted(exact, slice(first, stop), (runs[1:-1] / seen[1:-1])[sizes > 0], sizes[sizes > 0])
    return Completed(support, lower, upper, _bounds_between(support, lower, upper))


def _self_consistent(seen: Floats, up_to: Floats, from_on: Floats) -> Floats:
    """Each run's mass, given the masses ``seen`` in it, known to lie ``up_to`` it, and ``from_on`` it.

    The product-limit formula solves one side exactly, given the other. The two sides take turns.
    """
    masses = np.full(len(seen), 1 / len(seen))
    for _ in range(_MOST_SWEEPS):
        before = masses
        masses = _product_limit(seen + _handed_down(up_to, masses), from_on)
        masses = _product_limit(seen[::-1] + _handed_down(from_on[::-1], masses[::-1]), up_to[::-1])[::-1]
        if np.abs(masses - before).sum() < _CONVERGED:
            break
    return masses


def _handed_down(up_to: Floats, masses: Floats) -> Floats:
    """What each run receives, if the mass known to lie ``up_to`` a run is shared in proportion to these."""
    shares = up_to / np.maximum(np.cumsum(masses), 1e-300)
    return np.asarray(masses * np.cumsum(shares[::-1])[::-1])


def _product_limit(events: Floats, from_on: Floats) -> Floats:
    """Kaplan and Meier's masses. The last run takes what is left."""
    at_risk = np.cumsum((events + np.append(from_on[1:], 0))[::-1])[::-1]
    hazard = np.append(events[:-1] / np.maximum(at_risk[:-1], 1e-300), 1)
    return np.asarray(hazard * np.append(1, np.cumprod(1 - hazard[:-1])))


def _tail(
    limits: Floats, masses: Floats, beyond: Floats, least_seen: float, on_a_pile: np.ndarray
) -> Tail | None:
    """The tail from the first limit, going outwards, past which too few of the values would be seen."""
    chance_seen = 1 - np.cumsum(masses / np.maximum(beyond, 1e-300))
    too_few = np.flatnonzero((chance_seen < least_seen) | on_a_pile)
    return Tail(float(limits[too_few[0]]), float(beyond[too_few[0]])) if len(too_few) else None


def _reweighted(exact: Support, kept: slice, weights: Floats, sizes: Ints) -> Support:
    """The ``kept`` points, whose runs of these ``sizes`` have their masses multiplied by these weights."""
    masses, squares = exact.all_masses[kept], exact.squares_at(kept)
    if np.ptp(weights) < 1e-6 * weights.max():  # as under one cap, or one detection limit
        keep = np.zeros(len(exact.points), dtype=bool)
        keep[kept] = True
        return exact if keep.all() else exact.subset(keep)
    totals = np.add.reduceat(masses, np.cumsum(sizes) - sizes)
    factors = np.repeat(weights / (weights @ totals), sizes)
    squares = squares * factors * factors
    n = max(round(exact.n * totals.sum()), len(masses))
    floor = float(squares.sum())
    return replace(
        exact, points=exact.points[kept], masses=masses * factors, squares=squares, floor=floor, n=n
    )


def _bounds_between(support: Support, below: Tail | None, above: Tail | None) -> Bounds:
    """The tails' limits, but that a rounded value next to one keeps exactly its own step."""
    step, (least, greatest) = exact_step(support) or 0.0, support.ends
    low, high = below.limit if below else -math.inf, above.limit if above else math.inf
    is_next = 1.001 * step
    return (
        least - step / 2 if least - low < is_next else low,
        greatest + step / 2 if high - greatest < is_next else high,
    )
