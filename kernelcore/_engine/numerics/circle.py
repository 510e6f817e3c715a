"""One turn of a circle, and curves and bars that go around it."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats

_DIGITS = 12  # significant digits of the period; rounding to these removes the error of adding a turn


class Circle(NamedTuple):
    """One turn of a circle. ``low`` and ``high`` are the same position."""

    low: float
    high: float

    @property
    def period(self) -> float:
        """The length of one turn."""
        return self.high - self.low

    def starting_at(self, position: float) -> "Circle":
        """The turn of the same circle that starts at this position."""
        return Circle(position, position + self.period)

    def wrapped(self, positions: Floats | float) -> Floats:
        """The positions modulo the period, in [low, high). Any that is not finite becomes NaN."""
        decimals = _DIGITS - math.ceil(math.log10(self.period))
        with np.errstate(invalid="ignore"):
            inside = np.round(self.low + np.mod(np.asarray(positions) - self.low, self.period), decimals)
        return np.where(inside > self.high - 10.0**-decimals / 2, self.low, np.maximum(inside, self.low))

    def distance(self, one: Floats | float, other: Floats | float) -> Floats:
        """The length of the shorter arc between two positions."""
        half = self.period / 2
        return np.abs(np.mod(np.asarray(one) - other + half, self.period) - half)

    def closed(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Wrap a curve of at most one turn so that it runs from ``low`` to ``high``, with equal ends."""
        positions, first = np.unique(self.wrapped(x), return_index=True)
        whole_turn = np.concatenate([[self.low], positions[positions > self.low], [self.high]])
        heights = np.interp(whole_turn, positions, y[first], period=self.period)
        heights[-1] = heights[0]
        return whole_turn, heights

    def bars(self, edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """Wrap one turn of bars so that they run from ``low`` to ``high``. That may cut one bar in two."""
        cuts = np.append(np.union1d(self.wrapped(edges[:-1]), [self.low]), self.high)
        middles = self.starting_at(edges[0]).wrapped((cuts[1:] + cuts[:-1]) / 2)
        return cuts, heights[np.searchsorted(edges[1:-1], middles, "right")]


def wrapped_weights(weights: Floats, nodes: int) -> Floats:
    """A kernel's weights, whose middle one is at lag 0, summed over the turns of a circle of ``nodes``."""
    lags = np.arange(len(weights)) - len(weights) // 2
    return np.bincount(lags % nodes, weights, nodes).astype(float)
