"""Find the ladder of steps to which heaped values were rounded; see `layers`."""

import math
from collections.abc import Iterator

import numpy as np

from ..._base.arrays import Floats, Ints
from ..numerics.shares import finer_in_the_tails
from ..support.support import Support
from .lattice import Lattice
from .layers import Layers
from .piles import Piles
from .rounding import blurred_step, lattice_step

# The steps that people use: those of the decimal system, and those of dozens, weeks and clocks.
_DECIMAL_STEPS = np.outer(10 ** np.arange(9), [20, 25, 50, 100]).ravel() // 10
_USUAL_STEPS = np.union1d(_DECIMAL_STEPS, [3, 4, 6, 7, 8, 12, 15, 24, 30, 60, 300, 600, 900, 1800, 3600])
_COMMONEST = (32, 12, 6)  # the gaps among this many of the commonest values suggest a step too
_EXACTLY = 0.01  # steps; among unrounded values, a tie must be this near a multiple
_FINER_STEPS = 6  # at least, in a step of the ties; the rounding then blurs it by under a sixth
_MOST_LEFT = 0.75  # of the piles' noise, by a ladder that explains them
_PROBES = 96  # a step is tested at the multiples on both sides of this many quantiles
# Each multiple's z-score counts up to 2.5, and the highest not at all, so that real peaks make no step.
_MOST_Z = 2.5
# An unusual step is the best of some 50 tries, and a decimal one of a dozen; three clear piles just make it.
# A further decimal step, or a multiple of the last, is one of a few.
_UNUSUAL_Z, _FIRST_DECIMAL_Z, _FURTHER_Z = 3.2, 2.7, 2.0
_MOST_STEPS, _LEAST_SHARE = 8, 0.025  # any less heaping is left to the test for piles


def find_heaping(support: Support, step: float | None, set_aside: Floats, piles: Piles) -> Layers | None:
    """The layers of a ladder that explains the ``piles``, if any. Values ``set_aside`` are ignored."""
    for lattice in _lattices(support, step, set_aside):
        candidates = _candidate_steps(lattice)
        # Round numbers count from 0, unless the values were shifted after they were rounded.
        for counted in filter(None, (lattice.from_zero(), lattice)):
            if len((layers := _climb(counted, candidates)).steps) > 1:
                break
        heaped = sum(share for width, share in layers.shares.items() if width != step)
        if heaped > _LEAST_SHARE and _explains(layers, support, piles, set_aside):
            return layers
    return None


def _lattices(support: Support, step: float | None, set_aside: Floats) -> Iterator[Lattice]:
    """Where a ladder may start: at the rounding step, or at that of the ties, as inches among centimetres."""
    if step:
        yield Lattice.of(support, step, set_aside)
    tied = np.flatnonzero(support.all_masses > 2.5 * support.floor)
    tied = tied[~np.isin(support.points[tied], set_aside)]
    commonest = support.points[tied[np.argsort(-support.all_masses[tied], kind="stable")]]
    for count in _COMMONEST if len(commonest) >= min(_COMMONEST) else ():
        values = np.sort(commonest[:count])
        of_ties = (not step and lattice_step(values)) or blurred_step(values)
        if of_ties and of_ties > _FINER_STEPS * (step or 0.0):
            yield Lattice.of(support, of_ties, set_aside, _EXACTLY + (step or 0.0) / of_ties)
            return


def _explains(layers: Layers, support: Support, piles: Piles, set_aside: Floats) -> bool:
    """Whether the layers leave clearly less noise in piles. Any rough counts fit some ladder a little."""
    lattice = layers.lattice
    noise = (support.all_masses * piles.left_out - support.squares_at()) * ~np.isin(support.points, set_aside)
    in_layers = (layers.masses * (layers.left_out - lattice.single))[:, ~lattice.is_set_aside]
    return bool(in_layers.sum() + noise[lattice.is_off].sum() < _MOST_LEFT * noise.sum() + support.floor / 2)


def _candidate_steps(lattice: Lattice) -> Ints:
    """The usual steps and any that the commonest values suggest, if the data span several of them."""
    commonest = lattice.positions[np.argsort(-lattice.masses, kind="stable")[: max(_COMMONEST)]]
    suggested = [np.gcd.reduce(np.diff(commonest[:count])) for count in _COMMONEST]
    steps = np.union1d(_USUAL_STEPS, np.array(suggested, dtype=np.int64))
    steps = steps[(steps > 1) & (2 * steps <= lattice.positions[-1] - lattice.positions[0])]
    return steps[lattice.turn % steps == 0]


def _climb(lattice: Lattice, candidates: Ints) -> Layers:
    """Add the clearest of the candidates to the ladder, for as long as one is significant."""
    rows, at = _multiples_to_test(lattice, candidates)
    is_decimal = np.isin(candidates, _DECIMAL_STEPS)
    layers = Layers(lattice, np.ones(1, dtype=np.int64))
    while len(layers.steps) < _MOST_STEPS:
        z, pooled_z = _evidence(layers, candidates, rows, at)
        least_z = np.where(is_decimal, _FIRST_DECIMAL_Z, _UNUSUAL_Z)
        if len(layers.steps) > 1:
            least_z[is_decimal | (candidates % layers.steps[-1] == 0)] = _FURTHER_Z
        is_significant = z > least_z
        if not is_significant.any():
            break
        if (is_significant & is_decimal).any():  # while one is missing, it lends its piles to other steps
            is_significant &= is_decimal
        # A divisor of the true step sees all its piles too, so the coarser of two near equals is taken.
        clarity = pooled_z * np.sqrt(np.abs(z)) * candidates**0.01
        clearest = candidates[np.argmax(np.where(is_significant, clarity, -math.inf))]
        layers = Layers(lattice, np.union1d(layers.steps, clearest))
    return layers


def _multiples_to_test(lattice: Lattice, candidates: Ints) -> tuple[Ints, Ints]:
    """Pairs of a candidate's index and one of its multiples, wherever the data are."""
    shares = finer_in_the_tails((np.arange(_PROBES) + 0.5) / _PROBES, strength=1.0)
    below = np.cumsum(lattice.masses)
    probes = np.unique(lattice.positions[np.searchsorted(below, shares * below[-1])])
    multiples = np.sort(np.hstack([probes // candidates[:, None], -(-probes // candidates[:, None])]))
    rows, columns = np.nonzero(np.diff(multiples, prepend=multiples[:, :1] - 1))
    at = multiples[rows, columns] * candidates[rows]
    # The origin is left out, since it may have been chosen for its pile.
    is_usable = lattice.lookup(lattice.masses, at)[1] & (at != 0)
    return rows[is_usable], at[is_usable]


def _evidence(layers: Layers, candidates: Ints, rows: Ints, at: Ints) -> tuple[Floats, Floats]:
    """For each candidate, two z-scores of its multiples' excess: one that no few can decide, and the pooled.

    A multiple is compared, in the coarsest layer that it has so far, with the positions beside it.
    """
    own, expected, together = np.zeros((3, len(at)))
    coarsest, lattice = layers.coarsest(at), layers.lattice
    for index, step in enumerate(layers.steps):
        part = np.flatnonzero((coarsest == step) & (candidates[rows] > step))
        near = layers.neighbours(index, at[part], other_than=candidates[rows[part]])
        own[part] = lattice.lookup(layers.masses[index], at[part])[0]
        # Roots are interpolated: their noise is even, so rough counts give no excess on average.
        between = np.sum(np.sqrt(near.masses) * near.weights, axis=0) ** 2
        expected[part] = between * layers.bend(index, at[part], near, power=0.5)
        together[part] = (own[part] + near.masses.sum(axis=0)) * near.weights.all(axis=0)
    own, expected, together = np.array([own, expected, together]) * (together > 0) / layers.one_observation

    def total(per_multiple: Floats) -> Floats:
        return np.asarray(np.bincount(rows, per_multiple, len(candidates)) + 1e-9)

    # The root of a Poisson count has variance 1/4, and the mean of two others adds half as much.
    z, weights = (
        np.clip((np.sqrt(own) - np.sqrt(expected)) / math.sqrt(1.5 / 4), -_MOST_Z, _MOST_Z),
        np.log1p(together),
    )
    strongest = np.zeros(len(candidates))
    np.maximum.at(strongest, rows, weights * z)
    # Counts that are rough everywhere, as of duplicated rows, scatter more than chance.
    scatter = total((weights * (z - (total(weights * z) / total(weights))[rows])) ** 2)
    robust = (total(weights * z) - strongest) / np.sqrt(np.maximum(scatter, total(weights**2)))
    return robust, total(3 * own - together) / np.sqrt(2 * total(together))
