"""Increasing maps that make one variable look roughly standard normal. A pair of them is a *view*."""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from ..._base.arrays import Floats
from ..._engine.numerics.circle import Circle
from ..._engine.numerics.polygon import Polygon
from ..._engine.numerics.scales import AsinhScale, Scale
from ..._engine.support.binning import UNBOUNDED, Bounds

TURN = math.sqrt(12)  # the length of a circle after its transform, so that an even spread has variance 1
# These are judgements.
_FAR = AsinhScale(0.0, 30.0)  # beyond this many standard deviations, distances grow only logarithmically
_MATCHING_ROUNDS = 8
_WIDEST_NORMAL = 3.0  # standard deviations of the data; cut at two bounds, it is then nearly flat


class Transform(Protocol):
    """A map from the values that a variable can have onto the range between the ``limits``."""

    @property
    def limits(self) -> Bounds:
        """The ends of the transformed values. On a circle they are open, and the values repeat each turn."""

    def forward(self, x: Floats) -> tuple[Floats, Floats]:
        """The transformed values, and the map's slope, which is 0 where no value can be."""

    def inverse(self, z: Floats) -> Floats:
        """The values that `forward` maps to these."""


@dataclass(frozen=True)
class Standardised:
    """A variable on a ``scale``, less a centre and over a spread: the normal scores of a normal density.

    With ``bounds``, that density is cut off at them. It leaves straight lines straight, except near a bound.
    A bound maps to the normal's quantile at the share ``edge``, and not to infinity, so heights stay finite.
    """

    scale: Scale
    centre: float
    spread: float
    bounds: Bounds
    edge: float

    @classmethod
    def of(cls, x: Floats, weights: Floats, scale: Scale, bounds: Bounds, edge: float) -> "Standardised":
        """The transform that gives these values a mean near 0 and a variance near 1."""
        y = scale.forward(x)
        # The clipping keeps a wild value from squeezing the others into a point.
        low, high = np.quantile(y, [0.02, 0.98])
        if high > low:
            y = np.clip(y, low - 2 * (high - low), high + 2 * (high - low))
        span = float(np.ptp(y))
        mean, deviation = _mean_and_deviation((y - y[0]) / span, weights)
        first = best = cls(scale, float(y[0] + mean * span), deviation * span, bounds, edge)
        for _ in range(_MATCHING_ROUNDS if first.limits != UNBOUNDED else 0):
            mean, deviation = _mean_and_deviation(best.forward(scale.inverse(y))[0], weights)
            spread = min(max(best.spread * deviation**1.5, first.spread / 2), _WIDEST_NORMAL * first.spread)
            shift = best.centre + 1.5 * spread * mean - first.centre
            centre = first.centre + min(max(shift, -_WIDEST_NORMAL * spread), _WIDEST_NORMAL * spread)
            best = replace(first, centre=centre, spread=spread)
        return best

    def _standard(self, x: Floats) -> Floats:
        return _FAR.width * _FAR.forward((self.scale.forward(x) - self.centre) / self.spread)

    @property
    def _cuts(self) -> tuple[Floats, Floats, float]:
        """The normal's tail beyond each bound, the share left free there, and the stretch of the rest."""
        ends = self._standard(np.array(self.bounds))
        tails = ndtr(ends * [1, -1])
        # A bound far from the data is mapped to itself.
        edges = np.minimum(self.edge, tails)
        return tails, edges, float((1 - edges.sum()) / (1 - tails.sum()))

    @property
    def limits(self) -> Bounds:
        low, high = ndtri(self._cuts[1]).tolist()
        return low, -high

    def forward(self, x: Floats) -> tuple[Floats, Floats]:
        tails, edges, stretch = self._cuts
        is_inside = (x >= self.bounds[0]) & (x <= self.bounds[1])
        u = np.clip(self._standard(np.clip(x, *self.bounds)), -1e4, 1e4)
        slope = self.scale.slope(x) / self.spread / np.cosh(u / _FAR.width)
        z = _recut(u, tails, edges, stretch)
        return z, np.where(is_inside, slope * stretch * np.exp((z - u) * (z + u) / 2), 0.0)

    def inverse(self, z: Floats) -> Floats:
        tails, edges, stretch = self._cuts
        u = _FAR.inverse(_recut(z, edges, tails, 1 / stretch) / _FAR.width)
        return np.clip(self.scale.inverse(self.centre + self.spread * u), *self.bounds)


def _recut(u: Floats, tails: Floats, new_tails: Floats, stretch: float) -> Floats:
    """Map a standard normal that is cut off at these two tails onto one that is cut off at the new ones."""
    if (tails == new_tails).all():
        return u
    # Each side is worked out from its own tail, where the shares are small and so exact.
    lower, upper = (
        np.log(new + stretch * np.maximum(ndtr(sign * u) - old, 0))
        if old
        else math.log(stretch) + log_ndtr(sign * u)
        for sign, old, new in zip((1, -1), tails, new_tails, strict=True)
    )
    return np.asarray(np.where(lower < upper, 1, -1) * ndtri_exp(np.minimum(lower, upper)))


def _mean_and_deviation(values: Floats, weights: Floats) -> tuple[float, float]:
    mean = float(np.average(values, weights=weights))
    return mean, math.sqrt(np.average((values - mean) ** 2, weights=weights))


@dataclass(frozen=True)
class NormalScores:
    """Φ⁻¹(F(x)), where F is the cdf of a ``curve``. Its ends map to the quantiles at the share ``edge``."""

    curve: Polygon
    edge: float

    @property
    def limits(self) -> Bounds:
        low = float(ndtri(self.edge))
        return low, -low

    @property
    def _share_per_area(self) -> float:
        return (1 - 2 * self.edge) / float(self.curve.areas[-1])

    def forward(self, x: Floats) -> tuple[Floats, Floats]:
        z = ndtri(self.edge + self._share_per_area * self.curve.area_below(x))
        return z, self._share_per_area * self.curve.height(x) * math.sqrt(math.tau) * np.exp(z * z / 2)

    def inverse(self, z: Floats) -> Floats:
        return self.curve.inverse_area((ndtr(z) - self.edge) / self._share_per_area)


@dataclass(frozen=True)
class AroundCircle:
    """The share of a ``curve`` that lies between a ``start`` and x, going round the ``circle``, in turns."""

    curve: Polygon
    circle: Circle
    start: float
    limits: Bounds = UNBOUNDED

    def _shares(self, x: Floats) -> Floats:
        return np.asarray(self.curve.area_below(self.circle.wrapped(x)) / self.curve.areas[-1])

    def forward(self, x: Floats) -> tuple[Floats, Floats]:
        shares = (self._shares(x) - self._shares(np.array(self.start))) % 1
        return TURN * (shares - 0.5), TURN * self.curve.height(self.circle.wrapped(x)) / self.curve.areas[-1]

    def inverse(self, z: Floats) -> Floats:
        shares = (z / TURN + 0.5 + self._shares(np.array(self.start))) % 1
        return self.circle.wrapped(self.curve.inverse_area(shares * self.curve.areas[-1]))
