"""One turn of a circle, and curves and bars that go around it."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats

_DIGITS = 12  # of the period; any more would keep the rounding error of adding a turn


class Circle(NamedTuple):
    """A pair of bounds that are one and the same place."""

    low: float
    high: float

    @property
    def period(self) -> float:
        """The length of one turn."""
        return self.high - self.low

    def starting_at(self, place: float) -> "Circle":
        """The same circle, cut open at another place."""
        return Circle(place, place + self.period)

    def wrapped(self, places: Floats | float) -> Floats:
        """The same places in this turn, from ``low`` up to ``high``. One that is not finite becomes NaN."""
        decimals = _DIGITS - math.ceil(math.log10(self.period))
        with np.errstate(invalid="ignore"):
            inside = np.round(self.low + np.mod(np.asarray(places) - self.low, self.period), decimals)
        return np.where(inside > self.high - 10.0**-decimals / 2, self.low, np.maximum(inside, self.low))

    def distance(self, one: Floats | float, other: Floats | float) -> Floats:
        """How far apart two places are, by the shorter way round."""
        half = self.period / 2
        return np.abs(np.mod(np.asarray(one) - other + half, self.period) - half)

    def closed(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """A curve that is given over at most one turn, from anywhere, as one from ``low`` to ``high``."""
        places, first = np.unique(self.wrapped(x), return_index=True)
        whole_turn = np.concatenate([[self.low], places[places > self.low], [self.high]])
        heights = np.interp(whole_turn, places, y[first], period=self.period)
        heights[-1] = heights[0]
        return whole_turn, heights

    def bars(self, edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
        """Bars that fill one turn from anywhere, from ``low`` to ``high``. One may be cut in two there."""
        cuts = np.append(np.union1d(self.wrapped(edges[:-1]), [self.low]), self.high)
        middles = self.starting_at(edges[0]).wrapped((cuts[1:] + cuts[:-1]) / 2)
        return cuts, heights[np.searchsorted(edges[1:-1], middles, "right")]


def wrapped_weights(weights: Floats, nodes: int) -> Floats:
    """A kernel's weights, whose middle one is at lag 0, summed over the turns of a circle of ``nodes``."""
    lags = np.arange(len(weights)) - len(weights) // 2
    return np.bincount(lags % nodes, weights, nodes).astype(float)
