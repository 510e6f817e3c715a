"""Rounded values as whole numbers of their step."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..support.support import Support

_ROUNDED = 0.25  # steps; a value this near a multiple of the rounding step is on it
_FURTHEST = 2.0**50  # steps; a position any further out is not exact


@dataclass(frozen=True, eq=False)
class Lattice:
    """The ``masses`` at the ``positions`` that lie a whole number of ``step`` from ``origin``."""

    origin: float
    step: float
    positions: Ints
    masses: Floats
    single: Floats  # the mass of one observation at each position
    is_set_aside: np.ndarray  # where a point mass hides how many values were rounded there; its mass is 0
    is_off: np.ndarray  # which of the support's points are not on the lattice
    others: tuple[Floats, Floats]  # those points, and their mass up to each
    turn: int  # on a circle the positions repeat after this many, and otherwise it is 0

    @classmethod
    def of(cls, support: Support, step: float, set_aside: Floats, tolerance: float = _ROUNDED) -> "Lattice":
        """The lattice of this step through the commonest value that is not ``set_aside``."""
        masses = np.where(np.isin(support.points, set_aside), 0, support.all_masses)
        origin = float(support.points[np.argmax(masses)])
        with np.errstate(over="ignore"):
            steps = (np.append(support.points, set_aside) - origin) / step
        steps = np.clip(steps, -_FURTHEST - 0.5, _FURTHEST + 0.5)
        on = np.flatnonzero(np.abs(steps - np.rint(steps)) < tolerance)
        positions, which = np.unique(np.rint(steps[on]).astype(np.int64), return_inverse=True)

        def totals(per_point: Floats, if_set_aside: float) -> Floats:
            return np.bincount(which, np.append(per_point, np.full(len(set_aside), if_set_aside))[on]).astype(
                float
            )

        is_set_aside = totals(np.zeros(len(masses)), 1) > 0
        single = totals(support.squares_at(), support.floor**2) / totals(support.all_masses, support.floor)
        is_off = np.ones(len(masses), dtype=bool)
        is_off[on[on < len(masses)]] = False
        others = support.points[is_off], np.cumsum(masses[is_off])
        turn = round(support.period / step) if support.period else 0
        return cls(origin, step, positions, totals(masses, 0), single, is_set_aside, is_off, others, turn)

    @property
    def values(self) -> Floats:
        """The positions in the data's units."""
        return self.origin + self.positions * self.step

    def from_zero(self) -> "Lattice | None":
        """The same lattice, counted from 0 if that lies on it."""
        shift = self.origin / self.step
        if abs(shift) > _FURTHEST or abs(shift - round(shift)) > _ROUNDED:
            return None
        return replace(
            self, origin=self.origin - round(shift) * self.step, positions=self.positions + round(shift)
        )

    def lookup(self, per_position: Floats, at: Ints) -> tuple[Floats, np.ndarray]:
        """The entry at each position, or 0; and whether the position is in range and not set aside."""
        first, last = self.positions[[0, -1]]
        if self.turn:
            at, last = first + (at - first) % self.turn, first + self.turn
        index = np.minimum(np.searchsorted(self.positions, at), len(self.positions) - 1)
        is_found = self.positions[index] == at
        is_seen = (at >= first) & (at <= last) & ~(is_found & self.is_set_aside[index])
        return per_position[index] * is_found, is_seen
