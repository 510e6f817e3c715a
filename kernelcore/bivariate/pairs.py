"""Two columns, cleaned and put on their scales, with the grids that are made of them."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note
from .._engine.numerics.scales import Scale
from .._engine.prepared.rows import Rows, is_at, require_same_rows
from .._engine.prepared.sample import PreparedSample
from .._engine.support.support import Support
from ..sample import scale_named
from ..selectors.auto import least_bandwidth
from .grid import BinnedPairs, Side

Pair = tuple[float, float]
FINEST = 2.0  # the fewest steps to a bandwidth at which a grid's sums are trusted
# Steps to the bandwidth that a grid is made for: the first that leaves few enough pairs off the grid.
_STEPS = (7.0, 4.5, 2.5)
_FINE_STEPS, _LARGE = 14.0, 5000  # with fewer pairs than this binning's errors do not average out
_REACH = 4.3  # of a kernel, in bandwidths; a pair's reaches twice as far
_WIDEST = 4.0  # of the bandwidths searched, as a multiple of the normal rule's
_MOST_OFF_GRID = 0.01  # a grid is made coarser rather than leave out more of the data than this
_FEWEST = 4


@dataclass(eq=False)
class Pairs:
    """Complete rows of two columns, and each column as a sample on its scale: the two ``margins``.

    Sums are taken in standard units, which are each scale's divided by that axis's entry in ``units``.
    """

    rows: tuple[Rows, Rows]
    margins: tuple[PreparedSample, PreparedSample]
    input_notes: tuple[Note, ...] = ()
    choices: dict[tuple[str, float], Any] = field(
        default_factory=dict, init=False, repr=False
    )  # by method and c
    _grids: dict[tuple[Pair, Pair], BinnedPairs] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, x: Any, y: Any, weights: Any = None, counts: Any = None, scales: Any = "linear") -> "Pairs":
        """Check and clean what a caller passed. ``scales`` is a name or a `Scale`, or one for each."""
        first, second = Rows.of(x, weights, counts, "x"), Rows.of(y, what="y")
        require_same_rows(len(first.values), len(second.values), (x, y, weights, counts), "in y")
        second = replace(second, weights=first.weights, counts=first.counts)
        return cls.of_rows(
            replace(first, name=first.name or "x"), replace(second, name=second.name or "y"), scales
        )

    @classmethod
    def of_rows(cls, first: Rows, second: Rows, scales: Any) -> "Pairs":
        """The same for columns that are known to match."""
        if first.axis.circle or second.axis.circle:
            raise DataError(
                "Two variables are smoothed on a plane, which does not join up; take off the period."
            )
        if isinstance(scales, str | Scale):
            scales = scales, scales
        if not isinstance(scales, tuple | list) or len(scales) != 2:
            raise DataError(f"The scale must be one name, or a pair of names for x and y, not {scales!r}.")
        size = len(first.values)
        dropped = size - int(np.sum(first.is_complete & second.is_complete))
        keep = first.is_usable & second.is_usable
        if not keep.all():
            first, second = first.take(keep), second.take(keep)
        if len(first.values) < _FEWEST:
            raise DataError(
                f"Only {len(first.values)} of the {size:,} rows have both values; at least {_FEWEST} must."
            )
        message = f"Left out {dropped:,} of {size:,} rows in which a value is missing or infinite."
        margins = _margin(first, scales[0]), _margin(second, scales[1])
        pairs = cls((first, second), margins, (Note("dropped", message),) if dropped else ())
        if pairs._lie_on_a_line():
            raise DataError(
                f"The points lie on one straight line, so {first.name} and {second.name} have no joint "
                "density. Each says all that the other does; smooth one of them alone."
            )
        return pairs

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A copy or a pickle leaves out the grids, which are large and quickly made again."""
        return type(self), tuple(getattr(self, part.name) for part in fields(self) if part.init)

    @property
    def bare(self) -> "Pairs":
        """The same pairs without their grids, for a result to keep."""
        return replace(self, margins=(self.margins[0].bare, self.margins[1].bare))

    @property
    def n(self) -> float:
        """The effective number of observations."""
        return self.margins[0].effective_n

    @cached_property
    def values(self) -> tuple[Floats, Floats]:
        """Each column on its scale."""
        first, second = (
            margin.scale.forward(rows.values) for margin, rows in zip(self.margins, self.rows, strict=True)
        )
        return first, second

    @cached_property
    def masses(self) -> Floats | None:
        """Each row's share of the data, or None if they are equal."""
        masses = self.rows[0].masses
        return None if masses is None else masses / masses.sum()

    @cached_property
    def units(self) -> Floats:
        """Each axis's spread: the standard deviation or, if less, the interquartile range over 1.349."""
        supports = [margin.support for margin in self.margins]
        spreads = [(each.quantile(0.75) - each.quantile(0.25)) / 1.349 or math.inf for each in supports]
        return np.minimum([each.std for each in supports], spreads)

    @cached_property
    def centres(self) -> Floats:
        """Each axis's median, which is 0 in standard units."""
        return np.array([margin.support.value_at(0.5) for margin in self.margins])

    @cached_property
    def rounding(self) -> Floats:
        """Each axis's rounding step in standard units, or 0."""
        return np.array([margin.resolution or 0.0 for margin in self.margins]) / self.units

    @cached_property
    def least(self) -> Floats:
        """The bandwidths below which an estimate shows rounding or heaping, in standard units."""
        spectra = [margin.continuous_part.spectrum for margin in self.margins]
        return np.array([least_bandwidth(s) * s.unit for s in spectra]) / self.units

    @cached_property
    def usual_grid(self) -> BinnedPairs:
        """The grid that the selectors share. Its step follows how crowded the data are, not their gaps."""
        crowding = (
            np.array([margin.continuous_part.support.local_scale for margin in self.margins]) / self.units
        )
        typical = np.maximum(np.minimum(crowding, 1) * self.n ** (-1 / 6), self.rounding / 2)
        if typical.min() < 1e-30:
            raise DataError(
                "The values are spread too unevenly to draw; rescale them, or remove the wild ones."
            )
        return self.grid_about(typical)

    def grid_about(self, h: Floats) -> BinnedPairs:
        """A grid on which to search near these bandwidths, which are in standard units."""
        return self._grid_for(h, _WIDEST * h)

    def _grid_for(self, h: Floats, widest: Floats) -> BinnedPairs:
        """A grid that resolves these bandwidths, and holds kernels up to the ``widest``."""
        key = (float(h[0]), float(h[1])), (float(widest[0]), float(widest[1]))
        grid = self._grids.get(key)
        if grid is None:
            sides = self._side(0, h[0], widest[0]), self._side(1, h[1], widest[1])
            counts = self.rows[0].counts
            squares = None if counts is None or self.masses is None else self.masses**2 / counts
            grid = BinnedPairs(
                sides,
                (self.standard(0, self.values[0]), self.standard(1, self.values[1])),
                self.masses,
                squares,
            )
            for old in list(self._grids)[:-2]:
                self._grids.pop(old, None)
            self._grids[key] = grid
        return grid

    def grid_to_draw(self, h: Floats) -> BinnedPairs:
        """One of the grids so far if it suits these bandwidths, and otherwise a new one."""
        for grid in list(self._grids.values()):
            low, high = bandwidth_range(grid)
            if np.all((2 * low <= h) & (h <= high)):
                return grid
        return self._grid_for(h, h)

    def standard(self, axis: int, values: Floats) -> Floats:
        """Values on an axis's scale, in standard units."""
        with np.errstate(over="ignore"):
            return np.asarray((values - self.centres[axis]) / self.units[axis])

    def _side(self, axis: int, h: float, widest: float) -> Side:
        support: Support = self.margins[axis].support
        support = replace(support, points=self.standard(axis, support.points))
        if self.n <= _LARGE:
            side = Side.of(support, h / _FINE_STEPS, _REACH * widest)
            if side.share > 1 - 1e-12:
                return side
        for steps in _STEPS:
            side = Side.of(support, h / steps, _REACH * widest)
            if side.share >= 1 - _MOST_OFF_GRID:
                break
        return side

    @property
    def continuous_part(self) -> "Pairs":
        """Without the rows in which either value is a point mass, or itself if too few are left."""
        return self._without_point_masses or self

    @cached_property
    def _without_point_masses(self) -> "Pairs | None":
        keep = np.ones(len(self.values[0]), dtype=bool)
        for margin, values in zip(self.margins, self.values, strict=True):
            if margin.continuous_part is not margin:
                keep &= ~is_at(values, list(margin.point_masses))
        if keep.all():
            return None
        try:
            first, second = (rows.take(keep) for rows in self.rows)
            rest = Pairs.of_rows(first, second, [margin.scale for margin in self.margins])
        except DataError:
            return None
        is_alike = np.all(
            np.abs(np.log10(rest.units) - np.log10(self.units)) < 100
        )  # or floats would overflow
        return rest if is_alike else None

    def _lie_on_a_line(self) -> bool:
        """Each point is set against the line through two central ones, which no outlier can bend."""
        x, y = self.values
        support = self.margins[0].support
        low, high = support.value_at(0.2), support.value_at(0.8)
        if low == high:
            low, high = support.points[[0, -1]]
        start, end = np.argmin(np.abs(x - low)), np.argmin(np.abs(x - high))
        with np.errstate(all="ignore"):
            slope = (y[end] - y[start]) / (x[end] - x[start])
            for part in (slice(1000), slice(None)):  # the first rows usually settle it
                float_error = 1e-14 * (np.abs(y[part]) + np.abs(slope * x[part]))
                if np.median(float_error) > 0.01 * self.units[1]:  # floats this coarse cannot show a line
                    return False
                off_line = np.abs(y[part] - y[start] - slope * (x[part] - x[start]))
                if not np.all(off_line <= 1e-7 * self.units[1] + float_error):
                    return False
        return True


def bandwidth_range(grid: BinnedPairs) -> tuple[Floats, Floats]:
    """The least and the greatest bandwidth on each axis for which a grid's sums hold, in standard units."""
    steps = np.array([side.step for side in grid.sides])
    return FINEST * steps, steps * np.array([side.margin for side in grid.sides]) / _REACH


def _margin(rows: Rows, scale: Any) -> PreparedSample:
    try:
        sample = rows.prepared()
        return sample.on_scale(scale if isinstance(scale, Scale) else scale_named(sample, scale))
    except DataError as error:
        raise DataError(f"In {rows.name}: {error}") from None
