"""The estimate on its grid, and the contours that enclose given shares of the data."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import DataError
from .grid import BinnedPairs
from .pairs import Pairs

_MOST_RANKED = 200_000  # rows whose heights decide a contour's level; more are thinned at random


@dataclass(eq=False)
class Surface:
    """The heights ``z[i, j]`` at ``x[i]`` and ``y[j]``, all on the scales of the smoothing."""

    pairs: Pairs
    x: Floats
    y: Floats
    z: Floats

    @classmethod
    def of(cls, pairs: Pairs, grid: BinnedPairs, h: Floats) -> "Surface":
        """The estimate at these bandwidths, which are in standard units."""
        if grid.share < 0.5 or any(
            width < 1.5 * side.step for width, side in zip(h, grid.sides, strict=True)
        ):
            raise DataError(
                "At these bandwidths the estimate has too many spikes for a grid; use larger ones, or a log "
                "or asinh scale for a long tail."
            )
        x, y, z = grid.smoothed((h[0], h[1]))
        units, centres = pairs.units, pairs.centres
        for axis, margin in enumerate(pairs.margins):
            if math.ulp(centres[axis]) > units[axis] * h[axis] / 30:
                raise DataError(
                    f"In {margin.name}: the values differ only in a float's last digits; subtract a constant."
                )
        with np.errstate(over="ignore", under="ignore"):
            heights = z / units[0] / units[1]
        if not 1e-290 < heights.max() < np.inf:
            raise DataError(
                "The density is too high or too low for a float in these units; rescale the data."
            )
        return cls(pairs.bare, centres[0] + units[0] * x, centres[1] + units[1] * y, heights)

    def margin(self, axis: int) -> Floats:
        """The density of one variable, at its own places."""
        return np.asarray(np.trapezoid(self.z, self.x if axis else self.y, axis=1 - axis))

    def contour(self, share: float) -> list[Floats]:
        """The closed lines around the densest region that holds this share of the data, as (x, y) rows."""
        import contourpy

        heights, mass_so_far = self._ranked
        last = min(int(np.searchsorted(mass_so_far, share - 1e-9)), len(heights) - 1)
        # Halfway to the next observation down, so that the line passes through none.
        below = heights[heights < heights[last]]
        level = (heights[last] + (below[0] if len(below) else 0)) / 2
        lines = contourpy.contour_generator(self.x, self.y, self.z.T, line_type="Separate").lines(level)
        return [np.asarray(line, dtype=float) for line in lines]

    @cached_property
    def _ranked(self) -> tuple[Floats, Floats]:
        """The estimate at the observations, from the highest down, and their mass so far."""
        from scipy.interpolate import RegularGridInterpolator

        rows = some_rows(self.pairs, _MOST_RANKED)
        at = np.column_stack([values[rows] for values in self.pairs.values])
        heights = RegularGridInterpolator((self.x, self.y), self.z, bounds_error=False, fill_value=0)(at)
        masses = np.ones(len(at)) if self.pairs.masses is None else self.pairs.masses[rows]
        order = np.argsort(-heights)
        return heights[order], np.cumsum(masses[order]) / masses.sum()


def some_rows(pairs: Pairs, most: int) -> np.ndarray | slice:
    """All the rows or, if they are more than ``most``, always the same random choice of that many."""
    size = len(pairs.values[0])
    return slice(None) if size <= most else np.random.default_rng(0).choice(size, most, replace=False)
