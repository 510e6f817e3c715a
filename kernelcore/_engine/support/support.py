"""A cleaned sample as sorted points with masses, and the summaries that follow from them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..._base.errors import DataError
from ..numerics.circle import Circle

OVERSMOOTHED = 1.144  # Terrell (1990): no density needs an h above this times s·n^(−1/5)
SPREAD_LIMIT = 10  # an s of more local scales than this measures outliers or gaps (a judgement)
_NORMAL_MEDIAN_DENSITY = 0.3178  # the median of φ(X) for a standard normal X, which is φ(0.6745)
# UCV falls without limit once the mass of tied pairs passes R(K)/(2K(0) − R(K)) times 1/n, which is 0.55/n
# for the Gaussian kernel. Ties count as many from about half of that.
_MANY_TIES = 0.25
_CHUNK = 1 << 15  # values per pass, so that a pass stays in cache
_ONE_THREAD = 10_000  # for a dot product longer than this, BLAS wakes threads that cost more than they save
_FLOAT_ERROR = 4 * np.finfo(float).eps
_ROWS_PER_CHANCE_TIE = 100_000  # rarer ties change no result, and are not worth a copy of the sample
# Judgements, for `_cancellation_error`: the ratio of real gaps to gaps from floating-point error, in double
# and in single precision; the fewest values with near-copies, and in all; the most near-copies per value.
_GAP_RATIO, _GAP_RATIO_SINGLE = 1e5, 1e3
_FEWEST_WITH_COPIES, _FEWEST_VALUES, _MOST_COPIES = 3, 5, 16


@dataclass(frozen=True, eq=False)
class Support:
    """Sorted ``points`` with ``masses`` that sum to 1; ``None`` stands for equal masses.

    ``floor`` is the periodogram's noise floor Σw²/(Σw)², which is 1/n without weights. ``squares`` holds each
    point's part of that sum, under sampling weights only. With a ``period``, the points are one unrolled turn
    of a circle. If it ``has_shared_cells``, a point may be the mean of the different values in a narrow cell.
    """

    points: Floats
    masses: Floats | None
    squares: Floats | None
    floor: float
    n: int
    period: float | None = None
    has_shared_cells: bool = False

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A copy or a pickle leaves out the cached arrays, which are as long as the sample."""
        return type(self), tuple(getattr(self, part.name) for part in fields(self))

    @property
    def is_counted(self) -> bool:
        """Whether the bulk of the values is known only to the nearest cell, as in a `CountedSupport`."""
        return self.cell_width > 0

    @property
    def cell_width(self) -> float:
        """The width of the cells that the values were counted into, or 0 if they were sorted."""
        return 0.0

    @property
    def may_need_sorting(self) -> bool:
        """Whether work on this support can raise `CellsTooCoarse`."""
        return False

    @property
    def middle(self) -> "Support | None":
        """If the values are in cells, the exact values in a narrow interval about the median."""
        return None

    @property
    def distinct(self) -> int:
        """The number of different values."""
        return len(self.points)

    @property
    def has_ties(self) -> bool:
        """Whether any value occurs more than once."""
        return self.distinct < self.n

    @property
    def has_many_ties(self) -> bool:
        """Whether ties are common enough to distort a criterion at small bandwidths."""
        return self.coincidence - self.floor >= _MANY_TIES * self.floor

    @property
    def ends(self) -> tuple[float, float]:
        """The least value and the greatest."""
        return float(self.points[0]), float(self.points[-1])

    @cached_property
    def span(self) -> float:
        """The range of the values."""
        return float(self.points[-1] - self.points[0])

    @cached_property
    def all_masses(self) -> Floats:
        """Each point's mass, as an array even where they are equal."""
        size = len(self.points)
        return np.broadcast_to(1 / size, size) if self.masses is None else self.masses

    def squares_at(self, part: slice = slice(None)) -> Floats:
        """Σw² over the observations at each of these points, with or without sampling weights."""
        return self.all_masses[part] * self.floor if self.squares is None else self.squares[part]

    @cached_property
    def coincidence(self) -> float:
        """The mass of pairs at distance zero: each observation with itself, and with its ties."""
        return self.floor if self.masses is None else float(np.sum(self.masses**2))

    @cached_property
    def _cumulative(self) -> Floats:
        cumulative = np.zeros(len(self.points) + 1)
        np.cumsum(self.all_masses, out=cumulative[1:])
        return cumulative

    def mass_before(self, index: np.ndarray) -> Floats:
        """The total mass of the points before each index."""
        return index / len(self.points) if self.masses is None else self._cumulative[index]

    def mass_below(self, x: Floats) -> Floats:
        """The total mass of the points below each x."""
        return self.mass_before(np.searchsorted(self.points, x))

    def value_at(self, share: float) -> float:
        """The observed value at which the cumulative mass passes ``share``."""
        size = len(self.points)
        if self.masses is None:
            index = int(share * size)
        else:
            index = int(np.searchsorted(self._cumulative, share, "right")) - 1
        return float(self.points[min(index, size - 1)])

    def indices_at(self, shares: Floats) -> Ints:
        """The index of the `value_at` each share."""
        size = len(self.points)
        if self.masses is None:
            return np.minimum((shares * size).astype(np.intp), size - 1)
        return np.minimum(np.searchsorted(self._cumulative, shares, "right") - 1, size - 1)

    def quantile(self, p: float) -> float:
        """The mean of the quantile function over a window of one observation's mass.

        Without weights this is the usual linear interpolation between order statistics.
        """
        start = p * (1 - self.floor)
        if self.masses is None:
            index, part = divmod(p * (len(self.points) - 1), 1)
            near = self.points[int(index) : int(index) + 2]
            return float(near[0] + part * (near[-1] - near[0]))
        first, last = np.searchsorted(self._cumulative[1:-1], [start, start + self.floor], "right")
        near = self.points[first : last + 1]
        inside = np.diff(np.r_[start, self._cumulative[first + 1 : last + 1], start + self.floor])
        return float(near[0] + inside @ (near - near[0]) / self.floor)

    @cached_property
    def std(self) -> float:
        """The standard deviation, with the divisor n − 1."""
        centre = self.value_at(0.5)
        mean = mean_square = 0.0
        # Shifting and scaling guard against cancellation and overflow; most samples need neither.
        is_safe = 1e-100 < self.span < 1e100 and abs(centre) < 100 * (self.value_at(0.75) - centre)
        unit = 1.0 if is_safe else self.span
        for part in _chunks(len(self.points), _ONE_THREAD):
            z = self.points[part] if is_safe else (self.points[part] - centre) / unit
            weighted = z if self.masses is None else z * self.masses[part]
            mean += float(weighted.sum())
            mean_square += float(weighted @ z)
        if self.masses is None:
            mean *= self.floor
            mean_square *= self.floor
        return unit * math.sqrt(max(mean_square - mean**2, 0.0) / (1 - self.floor))

    @cached_property
    def local_scale(self) -> float:
        """The σ of a normal sample with the same median density. Outliers and gaps do not inflate it."""
        # Cut the points into runs. A run's length divided by its mass estimates 1/f there.
        ends = self._ends_of_runs()
        centres = (self.mass_before(ends) + self.mass_before(ends + 1)) / 2
        with np.errstate(divide="ignore", over="ignore"):
            sparsity = np.sort(np.diff(self.points[ends]) / np.diff(centres))
        return float(sparsity[(len(sparsity) - 1) // 2]) * _NORMAL_MEDIAN_DENSITY

    def _ends_of_runs(self) -> Ints:
        """Runs of 8 points, but at least 8 runs and at most about 256 (a judgement)."""
        if self.has_shared_cells:  # which are narrower in the tails
            return np.unique(self.indices_at(np.linspace(0, 1, 257)))
        size = len(self.points)
        return np.arange(0, size, max(1, min(size // 8, 8), size // 256))

    @property
    def unit(self) -> float:
        """The standard deviation, unless outliers or gaps inflate that. Then it is the local scale."""
        return self.std if self.std <= SPREAD_LIMIT * self.local_scale else self.local_scale

    @property
    def smooth_up_to(self) -> float:
        """A length below which the density is known to have no detail. Only counting in cells finds one."""
        return 0.0

    def for_drawing(self) -> "Support":
        """The support for a result to store, which never raises `CellsTooCoarse`."""
        return self

    def require_detail(self, length: float) -> None:
        """Raise `CellsTooCoarse` unless the values are known to within this length. Sorted ones are."""

    def require_sorted(self) -> None:
        """Raise `CellsTooCoarse` unless the values are known exactly."""
        self.require_detail(0.0)

    def require_exact(self, point: float) -> None:
        """Raise `CellsTooCoarse` if this point is a cell's centre, and not an observed value."""

    def holds(self, values: Floats, set_aside: tuple[float, ...]) -> np.ndarray:
        """Which of the original values are still here: not cut off at an end, nor among those set aside."""
        points, period = self.points, self.period
        if period:
            keep = np.ones(len(values), dtype=bool)
        else:
            # A point is the least of some values that are equal up to floating-point error, hence the margin.
            keep = (values >= points[0]) & (values <= points[-1] + 1e-3 * (points[-1] - points[-2]))
        distance = Circle(0, period).distance if period else lambda a, b: np.abs(a - b)
        for point_mass in set_aside:
            keep &= distance(values, point_mass) > distance(points, point_mass).min() / 2
        return keep

    def subset(self, keep: np.ndarray) -> "Support":
        """The subsample at the points where ``keep`` is true."""
        subset = self._renormalised(keep, self.all_masses, self.squares)
        return replace(subset, masses=None) if self.masses is None else subset

    def thinned(self, shares: Floats) -> "Support":
        """The subsample with this share, from 0 to 1, of the observations at each point."""
        squares = None if self.squares is None else self.squares * shares
        return self._renormalised(shares > 0, self.all_masses * shares, squares)

    def _renormalised(self, keep: np.ndarray, masses: Floats, squares: Floats | None) -> "Support":
        """The chosen points, with these masses scaled to sum to 1."""
        masses = masses[keep]
        total = float(masses.sum())
        squares = None if squares is None else squares[keep] / total**2
        floor = self.floor / total if squares is None else float(squares.sum())
        n = max(round(self.n * total), len(masses))
        return Support(
            self.points[keep], masses / total, squares, floor, n, self.period, self.has_shared_cells
        )


def sorted_support(values: Floats, weights: Floats | None, counts: Floats | None) -> Support:
    """Sort the values and merge ties. Without weights or counts, non-finite values are dropped here."""
    if weights is None and counts is None:
        points = np.sort(values)
        # Sorting has put −∞ first, and +∞ and NaN last.
        points = points[np.searchsorted(points, -np.inf, "right") : np.searchsorted(points, np.inf)]
        require_spread(points, len(points), len(values))
        return merge_ties(Support(points, None, None, 1 / len(points), len(points)))
    order = np.argsort(values)
    repeats = np.ones(len(values)) if counts is None else counts[order]
    n = int(repeats.sum())
    require_spread(values[order], n, len(values))
    if weights is None:
        return merge_ties(Support(values[order], repeats / n, None, 1 / n, n))
    normalised = weights[order] / weights.max()
    normalised /= normalised @ repeats
    squares = repeats * normalised**2
    if squares.sum() > 1 - 1e-9:
        raise DataError("One observation carries all the weight, so there is no spread to estimate.")
    return merge_ties(Support(values[order], repeats * normalised, squares, float(squares.sum()), n))


def merge_ties(support: Support) -> Support:
    """Make one point of values that are equal up to floating-point error."""
    points = support.points
    size = len(points)
    typical = max(abs(points[size // 4]), abs(points[3 * size // 4]))
    tolerance = min(_FLOAT_ERROR * typical, 1e-6 * support.span)
    lower, upper = points[:-1], points[1:]
    ties = sum(np.count_nonzero(upper[part] - lower[part] <= tolerance) for part in _chunks(size))
    if ties <= (size // _ROWS_PER_CHANCE_TIE if support.masses is None else 0):
        return support
    gaps = np.diff(points)
    if size < 10_000 or ties > size // 10:  # the check sorts the gaps, so a large sample needs a reason
        tolerance = max(tolerance, _cancellation_error(gaps[gaps > tolerance]))
    starts = np.flatnonzero(np.r_[True, gaps > tolerance])
    if support.masses is None:
        return replace(support, points=points[starts], masses=np.diff(starts, append=size) / size)
    squares = None if support.squares is None else np.add.reduceat(support.squares, starts)
    masses = np.add.reduceat(support.masses, starts)
    return replace(support, points=points[starts], masses=masses, squares=squares)


def _cancellation_error(gaps: Floats) -> float:
    """The largest gap that is only floating-point error from subtracting large rounded numbers, or 0.

    Such error turns each value into a few near-copies, which are far closer than any two different values.
    """
    if len(gaps) < _FEWEST_WITH_COPIES + _FEWEST_VALUES - 1:
        return 0.0
    ordered = np.sort(gaps)
    # Single precision shows itself by a tiny least gap that is exactly a power of two.
    is_single = ordered[0] < 1e-3 and math.frexp(ordered[0])[0] == 0.5
    jumps = np.flatnonzero(ordered[1:] / (_GAP_RATIO_SINGLE if is_single else _GAP_RATIO) > ordered[:-1])
    if not len(jumps):
        return 0.0
    error = float(ordered[jumps[0]])
    small = gaps <= error
    with_copies = np.sum(small[1:] & ~small[:-1]) + small[0]  # the number of runs of small gaps
    enough_values = np.sum(~small) + 1 >= max(_FEWEST_VALUES, len(gaps) / _MOST_COPIES)
    return error if with_copies >= _FEWEST_WITH_COPIES and enough_values else 0.0


def require_spread(points: Floats, n: int, given: int) -> None:
    """Raise a `DataError` if no density can be estimated from these sorted points."""
    if n == 0:
        raise DataError(f"All {given:,} values are missing or infinite, so there is nothing to estimate.")
    if n == 1:
        raise DataError("There is only one value; a density needs at least two different ones.")
    low, high = float(points[0]), float(points[-1])
    if max(-low, high) > 1e300:
        raise DataError("Some values are beyond ±1e300, too large to compute with; rescale or remove them.")
    if high - low <= _FLOAT_ERROR * max(-low, high):
        raise DataError(f"All {n:,} values equal {low:g}; a density needs at least two different ones.")
    if high - low < 1e-280:
        raise DataError("The values differ by less than 1e-280, too little to compute with; rescale them.")


def _chunks(size: int, length: int = _CHUNK) -> Iterator[slice]:
    return (slice(start, start + length) for start in range(0, size, length))
