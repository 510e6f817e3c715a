"""A cleaned sample as sorted points with masses, and the summaries that follow from them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..._base.errors import DataError
from .chunks import LARGE
from .distinct import count_repeats

OVERSMOOTHED = 1.144  # no density calls for an h above this times s·n^(−1/5): see `rules.oversmoothed`
SPREAD_LIMIT = 10  # past this many local scales, s measures outliers or gaps and not the density
_CHUNK = 1 << 15  # passes over a large sample stay in cache and allocate nothing of its size
_ONE_THREAD = 10_000  # for a dot product longer than this, BLAS wakes threads that cost more than they save
_FLOAT_ERROR = 4 * np.finfo(float).eps
_NORMAL_MEDIAN_DENSITY = 0.3178  # median of φ(X), X standard normal


@dataclass(frozen=True, eq=False)
class Support:
    """Sorted ``points`` with ``masses`` that sum to 1; ``None`` stands for equal masses.

    ``floor`` is Σw²/(Σw)² over observations, which is 1/n without weights. ``squares`` holds each
    point's share of it, and is kept only under sampling weights, where it cannot be derived. With a
    ``period``, the points are one turn of a circle, cut open at a place that they chose.
    """

    points: Floats
    masses: Floats | None
    squares: Floats | None
    floor: float
    n: int
    period: float | None = None

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A copy or a pickle leaves out the cached arrays, which are as long as the sample."""
        return type(self), (self.points, self.masses, self.squares, self.floor, self.n, self.period)

    @property
    def is_counted(self) -> bool:
        """Whether the bulk of the values is known only to the nearest cell, as in a `CountedSupport`."""
        return False

    @property
    def distinct(self) -> int:
        """The number of different values."""
        return len(self.points)

    @property
    def has_ties(self) -> bool:
        """Whether any value is that of more than one observation."""
        return self.distinct < self.n

    @property
    def has_many_ties(self) -> bool:
        """Whether ties are common enough to shape a criterion at small bandwidths.

        UCV falls without limit once the mass of tied pairs passes R(K)/(2K(0) − R(K)) times 1/n, which
        is 0.55/n for the Gaussian kernel. The threshold here is about half of that.
        """
        return self.coincidence - self.floor >= 0.25 * self.floor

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
        first = second = 0.0  # the moments
        # Shifting and scaling guard against cancellation and overflow; most samples need neither.
        plain = 1e-100 < self.span < 1e100 and abs(centre) < 100 * (self.value_at(0.75) - centre)
        unit = 1.0 if plain else self.span
        for part in _chunks(len(self.points), _ONE_THREAD):
            z = self.points[part] if plain else (self.points[part] - centre) / unit
            weighted = z if self.masses is None else z * self.masses[part]
            first += float(weighted.sum())
            second += float(weighted @ z)
        if self.masses is None:
            first *= self.floor
            second *= self.floor
        return unit * math.sqrt(max(second - first**2, 0.0) / (1 - self.floor))

    @cached_property
    def local_scale(self) -> float:
        """The spread of a normal sample as crowded as this one; outliers and gaps do not move it."""
        # Cut the points into runs. A run's length divided by its mass estimates 1/f there.
        ends = self._ends_of_runs()
        centres = (self.mass_before(ends) + self.mass_before(ends + 1)) / 2
        with np.errstate(divide="ignore", over="ignore"):
            room = np.sort(np.diff(self.points[ends]) / np.diff(centres))
        median_room = float(room[(len(room) - 1) // 2])
        return median_room * _NORMAL_MEDIAN_DENSITY

    def _ends_of_runs(self) -> Ints:
        size = len(self.points)
        return np.arange(0, size, max(1, min(size // 8, 8), size // 256))

    @property
    def unit(self) -> float:
        """The standard deviation, unless outliers or gaps inflate that. Then it is the local scale."""
        return self.std if self.std <= SPREAD_LIMIT * self.local_scale else self.local_scale

    @property
    def smooth_up_to(self) -> float:
        """A length below which the density is known to have no detail. Only counting in cells shows one."""
        return 0.0

    def require_detail(self, length: float) -> None:
        """The values must be known to within this length, as these are. Those counted in cells may not be."""

    def require_sorted(self) -> None:
        """The values must be known exactly."""
        self.require_detail(0.0)

    def require_exact(self, place: float) -> None:
        """This point must be one of the values, as all these are. A cell's centre is not."""

    def keeping(self, keep: np.ndarray) -> "Support":
        """The same observations at the chosen points only."""
        masses = self.all_masses[keep]
        share = float(masses.sum())
        squares = None if self.squares is None else self.squares[keep] / share**2
        floor = self.floor / share if squares is None else float(squares.sum())
        n = max(round(self.n * share), len(masses))
        kept = None if self.masses is None else masses / share
        return Support(self.points[keep], kept, squares, floor, n, self.period)

    def thinned(self, shares: Floats) -> "Support":
        """With only this share, from 0 to 1, of the observations at each point."""
        keep = shares > 0
        masses = (self.all_masses * shares)[keep]
        total = float(masses.sum())
        squares = None if self.squares is None else (self.squares * shares)[keep] / total**2
        floor = self.floor / total if squares is None else float(squares.sum())
        n = max(round(self.n * total), len(masses))
        return Support(self.points[keep], masses / total, squares, floor, n, self.period)


def build_support(values: Floats, weights: Floats | None, counts: Floats | None) -> Support:
    """Put in order, and merge ties. Without weights or counts, non-finite values are dropped here."""
    if weights is None and counts is None:
        if len(values) >= LARGE and (counted := count_repeats(values)):
            return build_support(counted.values, None, counted.counts)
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
    own = weights[order] / weights.max()
    own /= own @ repeats
    squares = repeats * own**2
    if squares.sum() > 1 - 1e-9:
        raise DataError("One observation carries all the weight, so there is no spread to estimate.")
    return merge_ties(Support(values[order], repeats * own, squares, float(squares.sum()), n))


def merge_ties(support: Support) -> Support:
    """Make one point of values that are equal up to floating-point error."""
    points = support.points
    size = len(points)
    typical = max(abs(points[size // 4]), abs(points[3 * size // 4]))
    tolerance = min(_FLOAT_ERROR * typical, 1e-6 * support.span)
    lower, upper = points[:-1], points[1:]
    ties = sum(np.count_nonzero(upper[part] - lower[part] <= tolerance) for part in _chunks(size))
    # A few chance ties in a large sample change nothing, and merging them would copy it.
    if ties <= size // 100_000:
        return support
    gaps = np.diff(points)
    if size < 10_000 or ties > size // 10:
        tolerance = max(tolerance, _cancellation_error(gaps[gaps > tolerance]))
    starts = np.flatnonzero(np.r_[True, gaps > tolerance])
    if support.masses is None:
        return replace(support, points=points[starts], masses=np.diff(starts, append=size) / size)
    squares = None if support.squares is None else np.add.reduceat(support.squares, starts)
    masses = np.add.reduceat(support.masses, starts)
    return replace(support, points=points[starts], masses=masses, squares=squares)


def _cancellation_error(gaps: Floats) -> float:
    """How far equal values have drifted apart, as differences of large rounded numbers do, or else 0.

    It shows as many values that each come in a few variants, which are far closer than any two of the values.
    """
    if len(gaps) < 7:
        return 0.0
    ordered = np.sort(gaps)
    # Errors in single precision are larger, so a smaller jump must do. Its sign is that the least gap is
    # exactly a power of two.
    single = ordered[0] < 1e-3 and math.frexp(ordered[0])[0] == 0.5
    jumps = np.flatnonzero(ordered[1:] / (1e3 if single else 1e5) > ordered[:-1])
    if not len(jumps):
        return 0.0
    error = float(ordered[jumps[0]])
    small = gaps <= error
    values = np.sum(~small) + 1
    with_variants = np.sum(small[1:] & ~small[:-1]) + small[0]  # the number of runs of small gaps
    return error if with_variants >= 3 and values >= max(5, len(gaps) / 16) else 0.0


def require_spread(points: Floats, n: int, given: int) -> None:
    """Refuse sorted points from which no density can be estimated."""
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
