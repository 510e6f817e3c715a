"""Split heaped values among the steps to which they may have been rounded.

People round to a *ladder* of steps, such as 1, 5 and 10. A value of 20 may have been rounded to any of them,
and one of 15 to the first two. So each step adds a *layer* of mass on its multiples, which follows the
density. A layer is seen directly where no coarser step shares the value, and is interpolated where one does.
No share is taken to be constant, so the rounding may grow coarser with the value.

Steps and positions are whole numbers of the lattice's step.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from .lattice import Lattice
from .piles import excess_over, smooth_mass

_NEIGHBOURS = np.array([[-1, -2, -3, -4], [1, 2, 3, 4]])[..., None]  # steps away, on each side
_SHAPE_Z = 1.5  # standard errors, under which a bend in the finer layers is taken for noise
# A step sets in where its share is 4 times that at the next multiple, among at least 10 observations.
_ABRUPT, _FEWEST_AT_A_CHANGE = 4, 10
_POWERS_OF_TEN = np.array([1, 10, 100])  # in steps, for one to three significant digits
_CAP_Z = 2.5  # standard errors


class Neighbours(NamedTuple):
    """For each side and each position: the nearest one where a layer is seen, its mass, and its weight."""

    positions: Ints
    masses: Floats
    weights: Floats  # for linear interpolation; 0 if there is none on that side


class Layers:
    """The ``masses`` that were rounded to each of the ``steps``, at each position of the ``lattice``.

    Under a point mass, they are what the values around it imply.
    """

    def __init__(self, lattice: Lattice, steps: Ints) -> None:
        self.lattice, self.steps = lattice, steps
        self.masses = np.zeros((len(steps), len(lattice.positions)))
        self.one_observation = float(lattice.masses @ lattice.single / lattice.masses.sum())
        coarsest, remaining = self.coarsest(lattice.positions), lattice.masses.copy()
        for index, (step, layer) in enumerate(zip(steps, self.masses, strict=True)):
            layer[coarsest == step] = remaining[coarsest == step]
            is_hidden = ((coarsest > step) | lattice.is_set_aside) & (lattice.positions % step == 0)
            at = lattice.positions[is_hidden]
            near = self.neighbours(index, at)
            expected = np.sum(near.masses * near.weights, axis=0) * self.bend(index, at, near)
            under_point_mass = lattice.is_set_aside[is_hidden] & near.weights.all(axis=0)
            layer[is_hidden] = np.where(
                under_point_mass, expected, np.minimum(expected, remaining[is_hidden])
            )
            remaining = np.maximum(remaining - layer, 0)

    @property
    def shares(self) -> dict[float, float]:
        """Each step, in the data's units, with the share of the data that was rounded to it."""
        shares = self.masses[:, ~self.lattice.is_set_aside].sum(axis=1)
        return dict(zip((self.steps * self.lattice.step).tolist(), shares.tolist(), strict=True))

    def coarsest(self, at: Ints) -> Ints:
        """The coarsest step of which each position is a multiple."""
        coarsest = np.ones_like(at)
        for step in self.steps[1:]:
            coarsest[at % step == 0] = step
        return coarsest

    def neighbours(self, index: int, at: Ints, other_than: Ints | None = None) -> Neighbours:
        """Where a layer is seen beside these positions, and is not on a multiple of ``other_than``."""
        near = at + _NEIGHBOURS * self.steps[index]
        masses, is_seen = self.lattice.lookup(self.masses[index], near)
        is_seen &= self.coarsest(near) == self.steps[index]
        if other_than is not None:
            is_seen &= near % other_than != 0
        first = is_seen.argmax(axis=1)
        nearest = np.arange(2)[:, None], first, np.arange(len(at))
        weights = is_seen[nearest] / (first + 1)
        return Neighbours(near[nearest], masses[nearest], weights / np.maximum(weights.sum(axis=0), 1e-9))

    def bend(self, index: int, at: Ints, near: Neighbours, power: float = 1.0, z: float = _SHAPE_Z) -> Floats:
        """The density over its interpolation from ``near``, which is linear in this ``power`` of it.

        The finer layers show it. It counts by as much as it exceeds ``z`` standard errors.
        """
        if not index and not len(self.lattice.others[0]):
            return np.ones(len(at))
        centres, half = np.vstack([at, near.positions]), self.steps[index] / 2
        below = self._finer_below(index, np.array([centres - half, centres + half]))
        counts = (below[1] - below[0]) / self.one_observation + 0.5
        between = np.maximum(np.sum(counts[1:] ** power * near.weights, axis=0) ** (1 / power), 0.5)
        log_ratio, variance = np.log(counts[0] / between), 1.5 / np.maximum(counts[0], between)
        return np.asarray(np.exp(log_ratio * np.maximum(1 - z**2 * variance / (log_ratio**2 + 1e-300), 0)))

    @cached_property
    def left_out(self) -> Floats:
        """The mass that counts as one observation in each layer, at each position: on a pile, its excess.

        Favourite numbers make such piles, and so do copies and steps that the ladder lacks.
        """
        left_out = np.tile(self.lattice.single, (len(self.steps), 1))
        for index, (step, layer) in enumerate(zip(self.steps, self.masses, strict=True)):
            here = np.flatnonzero(layer)
            at, single = self.lattice.positions[here], self.lattice.single[here]
            near = at + np.array([[-2], [-1], [1], [2]]) * step
            around, is_seen = self.lattice.lookup(layer, near)
            around = np.where(is_seen, around, around[::-1])  # at an end, one side stands for both
            bend = self.bend(index, at, Neighbours(near[1:3], around[1:3], np.full((2, 1), 0.5)), z=0)
            bend = np.maximum(bend, 1) ** is_seen[1:3].all(axis=0)
            expected = np.maximum(smooth_mass(around, single), around[1:3].mean(axis=0) * bend)
            # A bend multiplies the noise of the neighbours' mean too.
            excess, _ = excess_over(layer[here], around, expected, single * bend)
            left_out[index, here] = np.maximum(excess, single)
        return left_out

    def intervals(self, index: int) -> tuple[Floats, Floats]:
        """The ends of the interval that each of a layer's values stands for, in the data's units.

        Where a step sets in at a power of ten, as among significant digits, it reaches only away from 0.
        """
        lattice, step, layer = self.lattice, self.steps[index], self.masses[index]
        reach = np.full((2, len(layer)), step / 2)
        for at in np.flatnonzero(np.isin(np.abs(lattice.positions), step * _POWERS_OF_TEN)) if index else ():
            sign = int(np.sign(lattice.positions[at]))
            inner = lattice.positions[at, None] - sign * step
            finer = np.abs(
                np.diff(self._finer_below(index, inner + sign * step * np.array([-0.5, 0.5, 1.5])))
            )
            beside, is_hidden = (lattice.lookup(each, inner)[0][0] for each in (layer, lattice.is_set_aside))
            # What the layer would have at the next multiple towards 0, if it had the same share there.
            expected = (beside + finer[0]) * layer[at] / max(layer[at] + finer[1], 1e-300)
            if not is_hidden and expected > max(_ABRUPT * beside, _FEWEST_AT_A_CHANGE * self.one_observation):
                reach[int(sign < 0), at] = 0
        low, high = lattice.values + np.array([[-1], [1]]) * reach * lattice.step
        return low, high

    def is_capped(self) -> bool:
        """Whether the greatest value is commoner than the multiple before it, which rounding cannot do."""
        lattice, last = self.lattice, self.lattice.positions[-1:]
        is_round = self.coarsest(last)[0] > 1 and not lattice.turn and not lattice.is_off[-1]
        before, is_seen = lattice.lookup(lattice.masses, last - self.coarsest(last))
        excess, chance = (
            lattice.masses[-1] - before[0],
            np.sqrt((lattice.masses[-1] + before[0]) * lattice.single[-1]),
        )
        return bool(is_seen[0] and is_round and excess > _CAP_Z * chance)

    def _finer_below(self, index: int, at: Floats) -> Floats:
        """The mass below each position of the layers before this one, and of any unrounded values."""
        lattice, positions, total = self.lattice, self.lattice.positions, np.zeros(at.shape)
        if len(lattice.others[0]):
            total += np.interp(lattice.origin + at * lattice.step, *lattice.others, left=0)
        for step, layer in zip(self.steps[:index], self.masses[:index], strict=True):
            on = positions % step == 0
            knots = (positions[on, None] + np.array([-step, step]) / 2).ravel()
            total += np.interp(
                at, np.append(-np.inf, knots), np.repeat(np.append(0, np.cumsum(layer[on])), 2)[:-1]
            )
        return total
