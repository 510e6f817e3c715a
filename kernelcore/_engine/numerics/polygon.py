"""A piecewise linear curve, with its exact areas."""

from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from .scales import Scale


@dataclass(frozen=True, eq=False)
class Polygon:
    """The line through the heights ``y`` ≥ 0 at two or more increasing ``x``. It is 0 outside them."""

    x: Floats
    y: Floats

    @cached_property
    def areas(self) -> Floats:
        """The area to the left of each corner."""
        return np.append(0.0, np.cumsum(self._lengths * (self.y[1:] / 2 + self.y[:-1] / 2)))

    @cached_property
    def _lengths(self) -> Floats:
        return np.diff(self.x)

    def height(self, at: Floats) -> Floats:
        """The height at each position."""
        piece, fraction = self._locate(at)
        heights = self.y[piece] * (1 - fraction) + self.y[piece + 1] * fraction
        return np.where((at < self.x[0]) | (at > self.x[-1]), 0.0, heights)

    def area_below(self, at: Floats) -> Floats:
        """The area to the left of each position."""
        piece, fraction = self._locate(at)
        mean_height = self.y[piece] * (1 - fraction / 2) + self.y[1:][piece] * (fraction / 2)
        area = self.areas[piece] + self._lengths[piece] * fraction * mean_height
        return np.asarray(np.minimum(area, self.areas[1:][piece]))

    def inverse_area(self, area: Floats) -> Floats:
        """The least x that has this much area to its left: the inverse of `area_below`."""
        piece = np.clip(np.searchsorted(self.areas, area) - 1, 0, len(self.x) - 2)
        length = self.x[piece + 1] - self.x[piece]
        left, right = self.y[piece] * length, self.y[piece + 1] * length
        rest = np.maximum(area - self.areas[piece], 0)
        # The root of a quadratic, in the form that stays exact where the piece is flat.
        divisor = left + np.sqrt(np.maximum(left * left + 2 * (right - left) * rest, 0))
        fraction = np.minimum(2 * rest / np.maximum(divisor, 1e-300), 1)
        return np.asarray(np.minimum(self.x[piece] + fraction * length, self.x[piece + 1]))

    def without_tails(self, share: float, keep: Floats) -> "Polygon":
        """Trim up to this share of the area from each end, but no position that is in ``keep``."""
        shares = self.areas / self.areas[-1]
        first = min(np.searchsorted(shares, share, "right"), np.searchsorted(self.x, keep.min(), "right")) - 1
        last = max(np.searchsorted(shares, 1 - share), np.searchsorted(self.x, keep.max()))
        corners = slice(max(first, 0), last + 1)
        return Polygon(self.x[corners], self.y[corners])

    def on_scale(self, scale: Scale) -> "Polygon":
        """The density of T(X), with area 1, if this is the density of X."""
        transformed = Polygon(*scale.curve_on_scale(self.x, self.y))
        return Polygon(transformed.x, transformed.y / transformed.areas[-1])

    def _locate(self, at: Floats) -> tuple[Ints, Floats]:
        """The piece nearest each position, and how far along it the position lies, from 0 to 1."""
        piece = np.searchsorted(self.x[1:-1], at, "right")
        along = np.clip(at, self.x[0], self.x[-1]) - self.x[piece]
        return piece, along / np.maximum(self._lengths, 5e-324)[piece]
