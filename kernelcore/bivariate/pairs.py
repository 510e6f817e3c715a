"""Two columns, cleaned and transformed to their scales, with a cache of their binning grids."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note
from .._engine.dependence.declared import NOTHING_DECLARED, Declared
from .._engine.numerics.scales import Scale
from .._engine.prepared.rows import Rows, equals_any, require_same_rows
from .._engine.prepared.sample import PreparedSample
from .._engine.support.support import Support
from ..sample import scale_named
from ..selectors.auto import least_bandwidth
from .grid import BinnedPairs, GridAxis

Pair = tuple[float, float]
# The constants in this file are judgements. The tests check the results against direct sums.
_MIN_STEPS = 2.0  # per bandwidth; on a coarser grid the sums are not trusted
_STEPS = (7.0, 4.5, 2.5)  # per bandwidth, for a new grid: the first that leaves little enough off the grid
_FINE_STEPS, _SMALL_N = 14.0, 5000  # up to this n binning errors do not average out, so a finer grid is tried
_REACH = 4.3  # a kernel is cut off at this many bandwidths, where it is 1e-4 of its peak
_SEARCH_FACTOR = 4.0  # a grid for a search near h holds kernels up to this many times h
MAX_OFF_GRID = 0.01  # a grid is made coarser rather than leave out more than this share of the data
MIN_ROWS, SMALL_SAMPLE = 4, 30
_NORMAL_IQR = 1.349  # the interquartile range of the standard normal
_LINE_TOLERANCE = 1e-7  # in standard units: points this close to a line lie on it


@dataclass(eq=False)
class Pairs:
    """Complete rows of two columns, and each column as a sample on its scale: the two ``margins``.

    Sums are taken in *standard units*: a value on its scale, minus ``centres``, divided by ``units``.
    """

    rows: tuple[Rows, Rows]
    margins: tuple[PreparedSample, PreparedSample]
    input_notes: tuple[Note, ...] = ()
    selection_cache: dict[tuple[str, float], Any] = field(default_factory=dict, init=False, repr=False)
    _grids: dict[tuple[Pair, Pair], BinnedPairs] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, x: Any, y: Any, weights: Any = None, counts: Any = None, scales: Any = "linear") -> "Pairs":
        """Check and clean what a caller passed. ``scales`` is a name or a `Scale`, or one for each."""
        return cls.of_rows(*paired_rows(x, y, weights, counts), scales)

    @classmethod
    def of_rows(cls, first: Rows, second: Rows, scales: Any) -> "Pairs":
        """Like `of`, for two columns that are known to have the same rows."""
        if isinstance(scales, str | Scale):
            scales = scales, scales
        if not isinstance(scales, tuple | list) or len(scales) != 2:
            raise DataError(f"The scale must be one name, or a pair of names for x and y, not {scales!r}.")
        size = len(first.values)
        dropped = size - int(np.sum(first.is_complete & second.is_complete))
        keep = first.is_usable & second.is_usable
        if not keep.all():
            first, second = first.take(keep), second.take(keep)
        if len(first.values) < MIN_ROWS:
            raise DataError(
                f"Only {len(first.values)} of the {size:,} rows have both values, but {MIN_ROWS} are needed."
            )
        message = f"Left out {dropped:,} of {size:,} rows in which a value is missing or infinite."
        margins = _marginal_sample(first, scales[0]), _marginal_sample(second, scales[1])
        pairs = cls((first, second), margins, (Note("dropped", message),) if dropped else ())
        if pairs._are_collinear():
            raise DataError(
                f"The points lie on one straight line, so {first.name} and {second.name} have no joint "
                "density. Each determines the other, so estimate the density of one alone."
            )
        return pairs

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """A copy or a pickle leaves out the grids, which are large and quickly made again."""
        return type(self), tuple(getattr(self, part.name) for part in fields(self) if part.init)

    @property
    def without_caches(self) -> "Pairs":
        """A copy without the cached grids, small enough for a result to keep."""
        return replace(self, margins=(self.margins[0].without_caches, self.margins[1].without_caches))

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
        """Each axis's spread: σ̂ = min(SD, IQR/1.349)."""
        supports = [margin.support for margin in self.margins]
        spreads = [(each.quantile(0.75) - each.quantile(0.25)) / _NORMAL_IQR or math.inf for each in supports]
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
    def min_bandwidths(self) -> Floats:
        """The bandwidths below which an estimate shows rounding or heaping, in standard units."""
        spectra = [margin.continuous_part.spectrum for margin in self.margins]
        return np.array([least_bandwidth(s) * s.unit for s in spectra]) / self.units

    @cached_property
    def default_grid(self) -> BinnedPairs:
        """The grid that the selectors share. Its step depends on the local spread, which ignores gaps."""
        spreads = np.array([margin.continuous_part.support.local_scale for margin in self.margins])
        typical = np.maximum(np.minimum(spreads / self.units, 1) * self.n ** (-1 / 6), self.rounding / 2)
        if typical.min() < 1e-30:  # the criteria's powers of such an h would underflow
            raise DataError("The values are spread too unevenly to draw; rescale them, or remove outliers.")
        return self.grid_for_search(typical)

    def grid_for_search(self, h: Floats) -> BinnedPairs:
        """A grid on which to search near these bandwidths, which are in standard units."""
        return self._grid_for(h, _SEARCH_FACTOR * h)

    def _grid_for(self, h: Floats, widest: Floats) -> BinnedPairs:
        """A grid that resolves these bandwidths, and holds kernels up to the ``widest``."""
        key = (float(h[0]), float(h[1])), (float(widest[0]), float(widest[1]))
        grid = self._grids.get(key)
        if grid is None:
            axes = self._grid_axis(0, h[0], widest[0]), self._grid_axis(1, h[1], widest[1])
            counts = self.rows[0].counts
            squares = None if counts is None or self.masses is None else self.masses**2 / counts
            values = self.standardise(0, self.values[0]), self.standardise(1, self.values[1])
            grid = BinnedPairs(axes, values, self.masses, squares)
            for old in list(self._grids)[:-2]:  # at most three are cached
                self._grids.pop(old, None)
            self._grids[key] = grid
        return grid

    def grid_for_estimate(self, h: Floats) -> BinnedPairs:
        """A cached grid if one suits these bandwidths, and otherwise a new one."""
        for grid in list(self._grids.values()):
            low, high = bandwidth_range(grid)
            if np.all((2 * low <= h) & (h <= high)):
                return grid
        return self._grid_for(h, h)

    def standardise(self, axis: int, values: Floats) -> Floats:
        """Convert values on an axis's scale to standard units."""
        with np.errstate(over="ignore"):
            return np.asarray((values - self.centres[axis]) / self.units[axis])

    def _grid_axis(self, axis: int, h: float, widest: float) -> GridAxis:
        support: Support = self.margins[axis].support
        support = replace(support, points=self.standardise(axis, support.points))
        if self.n <= _SMALL_N:
            grid_axis = GridAxis.of(support, h / _FINE_STEPS, _REACH * widest)
            if grid_axis.share > 1 - 1e-12:
                return grid_axis
        for steps in _STEPS:
            grid_axis = GridAxis.of(support, h / steps, _REACH * widest)
            if grid_axis.share >= 1 - MAX_OFF_GRID:
                break
        return grid_axis

    @property
    def continuous_part(self) -> "Pairs":
        """The rows in which neither value is a point mass, or all the rows if too few would be left."""
        return self._without_point_masses or self

    @cached_property
    def _without_point_masses(self) -> "Pairs | None":
        keep = np.ones(len(self.values[0]), dtype=bool)
        for margin, values in zip(self.margins, self.values, strict=True):
            if margin.continuous_part is not margin:
                keep &= ~equals_any(values, list(margin.point_masses))
        if keep.all():
            return None
        try:
            first, second = (rows.take(keep) for rows in self.rows)
            rest = Pairs.of_rows(first, second, [margin.scale for margin in self.margins])
        except DataError:
            return None
        # Converting between units that differ by a factor of 1e100 would overflow.
        return rest if np.all(np.abs(np.log10(rest.units) - np.log10(self.units)) < 100) else None

    def _are_collinear(self) -> bool:
        """Whether every point is on the line through two central points, which outliers cannot affect."""
        x, y = self.values
        support = self.margins[0].support
        low, high = support.value_at(0.2), support.value_at(0.8)
        if low == high:
            low, high = support.ends
        start, end = np.argmin(np.abs(x - low)), np.argmin(np.abs(x - high))
        with np.errstate(all="ignore"):
            slope = (y[end] - y[start]) / (x[end] - x[start])
            for part in (slice(1000), slice(None)):  # the first rows usually settle it
                float_error = 1e-14 * (np.abs(y[part]) + np.abs(slope * x[part]))
                if np.median(float_error) > 0.01 * self.units[1]:  # floats this coarse cannot show a line
                    return False
                off_line = np.abs(y[part] - y[start] - slope * (x[part] - x[start]))
                if not np.all(off_line <= _LINE_TOLERANCE * self.units[1] + float_error):
                    return False
        return True


def paired_rows(
    x: Any,
    y: Any,
    weights: Any,
    counts: Any,
    periods: Any = (None, None),
    declared: Declared = NOTHING_DECLARED,
) -> tuple[Rows, Rows]:
    """Check that a caller's columns match row by row, and give both the same weights, counts and clusters."""
    first = Rows.of(x, weights, counts, "x", periods[0], declared)
    second = Rows.of(y, what="y", period=periods[1])
    require_same_rows(len(first.values), len(second.values), (x, y, weights, counts), "in y")
    second = replace(second, weights=first.weights, counts=first.counts, declared=declared)
    return replace(first, name=first.name or "x"), replace(second, name=second.name or "y")


def small_sample_note(pairs: Pairs) -> Note:
    size = "only" if pairs.rows[0].weights is None else "weights that are worth only"
    message = f"With {size} {pairs.n:.0f} pairs the contours are a rough guess; rely on the points."
    return Note("small-sample", message, doubt=True)


def bandwidth_range(grid: BinnedPairs) -> tuple[Floats, Floats]:
    """The smallest and largest bandwidths, in standard units, for which a grid's sums are accurate."""
    return _MIN_STEPS * grid.steps, grid.steps * np.array([axis.margin for axis in grid.axes]) / _REACH


def _marginal_sample(rows: Rows, scale: Any) -> PreparedSample:
    try:
        sample = rows.prepared()
        return sample.on_scale(scale if isinstance(scale, Scale) else scale_named(sample, scale))
    except DataError as error:
        raise DataError(f"In {rows.name}: {error}") from None
