"""A curve of straight pieces, with its exact areas."""

from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from .scales import Scale


@dataclass(frozen=True, eq=False)
class Polygon:
    """The line through the heights ``y`` ≥ 0 at two or more rising places ``x``, and zero outside them."""

    x: Floats
    y: Floats

    @cached_property
    def areas(self) -> Floats:
        """The area to the left of each corner."""
        return np.append(0.0, np.cumsum(np.diff(self.x) * (self.y[1:] / 2 + self.y[:-1] / 2)))

    def height(self, at: Floats) -> Floats:
        """The height at each place."""
        piece, part = self._located(at)
        heights = self.y[piece] * (1 - part) + self.y[piece + 1] * part
        return np.where((at < self.x[0]) | (at > self.x[-1]), 0.0, heights)

    def area_below(self, at: Floats) -> Floats:
        """The area to the left of each place."""
        piece, part = self._located(at)
        mean_height = self.y[piece] * (1 - part / 2) + self.y[piece + 1] * (part / 2)
        area = self.areas[piece] + (self.x[piece + 1] - self.x[piece]) * part * mean_height
        return np.asarray(np.minimum(area, self.areas[piece + 1]))

    def place_with_area(self, area: Floats) -> Floats:
        """The first place that has this much area to its left."""
        piece = np.clip(np.searchsorted(self.areas, area) - 1, 0, len(self.x) - 2)
        length = self.x[piece + 1] - self.x[piece]
        left, right = self.y[piece] * length, self.y[piece + 1] * length
        rest = np.maximum(area - self.areas[piece], 0)
        # The root of a quadratic, in the form that stays exact where the piece is level.
        divisor = left + np.sqrt(np.maximum(left * left + 2 * (right - left) * rest, 0))
        part = np.minimum(2 * rest / np.maximum(divisor, 1e-300), 1)
        return np.asarray(np.minimum(self.x[piece] + part * length, self.x[piece + 1]))

    def without_tails(self, share: float, keep: Floats) -> "Polygon":
        """Less up to this share of the area at each end, but still spanning the places to ``keep``."""
        shares = self.areas / self.areas[-1]
        first = min(np.searchsorted(shares, share, "right"), np.searchsorted(self.x, keep.min(), "right")) - 1
        last = max(np.searchsorted(shares, 1 - share), np.searchsorted(self.x, keep.max()))
        kept = slice(max(first, 0), last + 1)
        return Polygon(self.x[kept], self.y[kept])

    def on_scale(self, scale: Scale) -> "Polygon":
        """If this is the density of X, that of T(X), with area 1."""
        moved = Polygon(*scale.curve_on_scale(self.x, self.y))
        return Polygon(moved.x, moved.y / moved.areas[-1])

    def _located(self, at: Floats) -> tuple[Ints, Floats]:
        """The piece nearest each place, and how far along it the place lies, from 0 to 1."""
        piece = np.searchsorted(self.x[1:-1], at, "right")
        start, end = self.x[piece], self.x[piece + 1]
        return piece, (np.minimum(np.maximum(at, start), end) - start) / np.maximum(end - start, 5e-324)
