"""The estimate on its grid, and the contours that enclose given shares of the data."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import DataError
from .grid import BinnedPairs
from .pairs import Pairs

_MAX_RANKED = 200_000  # rows that set a contour's level; a subsample this large gives its share to 0.1%
# Judgements of when a grid is too coarse to draw: the share of the data on it, and its steps per bandwidth.
_MIN_SHARE, _MIN_STEPS = 0.5, 1.5
_MIN_FLOATS = 30  # per bandwidth; a safety margin, so that neighbouring nodes are distinct floats


@dataclass(eq=False)
class Surface:
    """The heights ``z[i, j]`` at ``x[i]`` and ``y[j]``, all on the smoothing scales."""

    pairs: Pairs
    x: Floats
    y: Floats
    z: Floats

    @classmethod
    def of(cls, pairs: Pairs, grid: BinnedPairs, h: Floats) -> "Surface":
        """The estimate at these bandwidths, which are in standard units."""
        if grid.share < _MIN_SHARE or np.any(h < _MIN_STEPS * grid.steps):
            raise DataError(
                "At these bandwidths the estimate has too many spikes for a grid; use larger ones, or a log "
                "or asinh scale for a long tail."
            )
        x, y, z = grid.estimate((h[0], h[1]))
        units, centres = pairs.units, pairs.centres
        for axis, margin in enumerate(pairs.margins):
            if math.ulp(centres[axis]) > units[axis] * h[axis] / _MIN_FLOATS:
                raise DataError(
                    f"In {margin.name}: the values differ only in a float's last digits; subtract a constant."
                )
        with np.errstate(over="ignore", under="ignore"):
            heights = z / units[0] / units[1]
        if not 1e-290 < heights.max() < np.inf:
            raise DataError("The density overflows or underflows in these units; rescale the data.")
        return cls(pairs.without_caches, centres[0] + units[0] * x, centres[1] + units[1] * y, heights)

    def marginal_density(self, axis: int) -> Floats:
        """The marginal density of one variable, at ``x`` for axis 0 and at ``y`` for axis 1."""
        return np.asarray(np.trapezoid(self.z, self.x if axis else self.y, axis=1 - axis))

    def contour(self, share: float) -> list[Floats]:
        """The outlines of the highest-density region that holds this share of the data, as (x, y) rows."""
        import contourpy

        heights, cumulative_mass = self._sorted_heights
        last = min(int(np.searchsorted(cumulative_mass, share - 1e-9)), len(heights) - 1)
        # Halfway to the next observation down, so that the line passes through none.
        below = heights[heights < heights[last]]
        level = (heights[last] + (below[0] if len(below) else 0)) / 2
        lines = contourpy.contour_generator(self.x, self.y, self.z.T, line_type="Separate").lines(level)
        return [np.asarray(line, dtype=float) for line in lines]

    @cached_property
    def _sorted_heights(self) -> tuple[Floats, Floats]:
        """The estimate at each observation, in decreasing order, and the observations' cumulative mass."""
        from scipy.interpolate import RegularGridInterpolator

        rows = subsample_rows(self.pairs, _MAX_RANKED)
        at = np.column_stack([values[rows] for values in self.pairs.values])
        heights = RegularGridInterpolator((self.x, self.y), self.z, bounds_error=False, fill_value=0)(at)
        masses = np.ones(len(at)) if self.pairs.masses is None else self.pairs.masses[rows]
        order = np.argsort(-heights)
        return heights[order], np.cumsum(masses[order]) / masses.sum()


def subsample_rows(pairs: Pairs, most: int) -> np.ndarray | slice:
    """An index of all the rows or, if there are more than ``most``, a repeatable random subsample."""
    size = len(pairs.values[0])
    return slice(None) if size <= most else np.random.default_rng(0).choice(size, most, replace=False)
