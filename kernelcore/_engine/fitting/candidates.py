"""The local fit at each candidate bandwidth, scored by leave-one-out likelihood cross-validation.

The candidates form a geometric sequence. That at *level* k is 4·2^(−k/2) standard deviations, so a higher
level is a smaller bandwidth. The sorted data are cut into *blocks*, and each is scored at every level.
"""

import copy
import math
from collections.abc import Callable
from itertools import groupby

import numpy as np

from ..._base.arrays import Floats, Ints, without_repeats
from ..._base.caching import cached_property
from ..numerics.scales import Scale
from ..numerics.shares import finer_in_the_tails
from ..support.binning import Bounds
from .local_fits import BinnedPoints, KernelSums, LocalFits, radius_in_steps
from .points import MOST_GROUPS, Points

_BLOCKS = 32
_WIDEST = 4.0  # standard deviations; the fit is then close to one normal density for the whole sample
_MOST_LEVELS = 100  # they span a factor of 2⁵⁰, which is about the precision of a float
# Cross-validation alone follows chance clumps, so each bump is penalised in log-likelihood: 1 for its
# position and 1 for its size, as in Akaike's criterion.
_BUMP_PENALTY = 2.0
_FEWEST_NEIGHBOURS = 0.7  # times √n: how many observations every kernel must span
# So that no needle stands on two or three values, it must also span five observations, and four different
# values unless fewer hold twenty. It need never span more than three quarters of the data.
FEWEST_OBSERVATIONS, _FEWEST_VALUES, _ENOUGH_TIED, _MOST_SPANNED = 5, 4, 20, 0.75
_BOX_RADIUS = 1.25  # bandwidths: √(π/2), the half-width of a box with the kernel's height and area
_CAUCHY_WEIGHT = 0.3  # observations; a Cauchy density under every fit keeps each log-likelihood finite
_NORMAL_90_RANGE = 3.3  # standard deviations from the 5th percentile of a normal density to the 95th
FURTHEST = 2.0**44  # standard deviations; past this, floats are too coarse to draw a bump
_SCORING_NODES = 4  # grid nodes to a bandwidth, when scoring
_MERGED_LOOKS_TIED = 1.5  # to a bandwidth under this many times their extent, merged values look like ties


def bandwidth_at(level: Floats | Ints) -> Floats:
    """The bandwidth at each level, in standard deviations. A level need not be a whole number."""
    return _WIDEST * math.sqrt(0.5) ** level


def level_of(bandwidth: Floats) -> Floats:
    """The inverse of `bandwidth_at`."""
    return 2 * np.log2(_WIDEST / bandwidth)


class Candidates:
    """The candidate ``bandwidths`` for these points on this scale, and the blocks in which they are scored.

    Positions ``y``, the blocks' ``centres`` and the bandwidths are standardised: T(x) less its median, over a
    robust standard deviation. ``highest_levels`` has the highest level that each block allows, and
    ``highest_common_level`` the highest at which no block's rounding would show.
    """

    def __init__(self, points: Points, scale: Scale) -> None:
        self.points, self.scale = points, scale
        on_scale = scale.forward(points.x)
        low, self._median, high = scale.forward(points.quantiles(0.05, 0.5, 0.95))
        self._unit = float((high - low) or (on_scale[-1] - on_scale[0])) / _NORMAL_90_RANGE
        self.y = np.clip((on_scale - self._median) / self._unit, -FURTHEST, FURTHEST)
        self._jacobian = self.jacobian(points.x)
        shares = finer_in_the_tails(np.arange(_BLOCKS) / _BLOCKS, strength=0.5)
        self._starts = without_repeats(np.minimum(np.searchsorted(points.mid_cdf, shares), len(self.y) - 1))
        block_mass = np.add.reduceat(points.mass, self._starts)
        # The mean mass of one independent observation, in each block.
        left_out = np.maximum(points.left_out / points.trust, points.left_out.min())
        self._observation_mass = np.add.reduceat(points.mass * left_out, self._starts) / block_mass
        self._cdf_at_centres = np.cumsum(block_mass) - block_mass / 2
        middles = np.minimum(np.searchsorted(points.mid_cdf, self._cdf_at_centres), len(self.y) - 1)
        self.centres = self.y[middles]
        rounding_steps = (points.step * self._jacobian)[middles]
        least = np.maximum(rounding_steps, self._nearest_neighbour_bandwidths())
        count = int(2 * math.log2(_WIDEST / max(least.min(), 1e-300))) + 1
        self.bandwidths = bandwidth_at(np.arange(min(max(count, 1), _MOST_LEVELS)))
        self.highest_levels = self._highest_levels_for(least)
        self.highest_common_level = int(self._highest_levels_for(rounding_steps).min())
        self._sums_for_scoring: dict[bool, list[KernelSums]] = {}

    def up_to(self, level: int) -> "Candidates":
        """A copy without the sums, which are large, and with bandwidths down to at least that level's."""
        other = copy.copy(self)
        other._sums_for_scoring = {}  # noqa: SLF001
        other.bandwidths = bandwidth_at(np.arange(max(len(self.bandwidths), level + 1)))
        return other

    def standardised(self, x: Floats) -> Floats:
        """Values of the data as positions y."""
        return (self.scale.forward(x) - self._median) / self._unit

    def jacobian(self, x: Floats) -> Floats:
        """The slope of `standardised`."""
        return self.scale.slope(x) / self._unit

    def on_scale(self, y: Floats) -> Floats:
        """Positions y as values of T(x)."""
        return self._median + y * self._unit

    def kernel_sums(
        self, levels: range, nodes: int, needed: Callable[[int, float], Ints | slice] | None = None
    ) -> list[KernelSums]:
        """The sums at these levels, on grids with at least this many ``nodes`` to a bandwidth.

        Given a level and how far its kernel reaches, ``needed`` picks the points that matter from there up.
        """
        points, bandwidths, sums = self.points, self.bandwidths.tolist(), []

        # The step is a power of 2, so that the grids share nodes. The widest fits still have the data's shape
        # to resolve, so their grid is that of half a standard deviation.
        def step_at(level: int) -> float:
            return float(2.0 ** math.floor(math.log2(min(bandwidths[level], 0.5) / nodes) + 1e-9))

        for step, (first, *others) in groupby(levels, step_at):
            reach = step * (radius_in_steps(bandwidths[first] / step) + 1)
            only = needed(first, reach) if needed else slice(None)
            binned = BinnedPoints(self.y[only], points.mass[only], step, bandwidths[first])
            single = binned.mean_at_nodes(points.left_out[only])
            for h in (bandwidths[level] for level in (first, *others)):
                left_out = single
                if self._widest_extent > h / _MERGED_LOOKS_TIED:
                    tied = np.flatnonzero(self._extents[only] > h / _MERGED_LOOKS_TIED)
                    more = np.maximum(points.mass[only][tied] - points.left_out[only][tied], 0)
                    left_out = single + binned.mean_at_nodes(more, tied)
                sums.append(binned.kernel_sums(h, left_out))
        return sums

    def scores(self, bounds: Bounds, everywhere: bool) -> tuple[Floats, Floats]:
        """For each level: the score of each block, and the fit's area beyond each extreme of the data.

        A score is the block's leave-one-out log-likelihood, less the penalty for its bumps. A local fit need
        not have area 1, so the number of observations that it expects in the block is subtracted too.
        Unless they are wanted ``everywhere``, the figures hold only up to each block's highest level.
        """
        points, y, between_blocks = self.points, self.y, self._between_blocks
        if everywhere not in self._sums_for_scoring:
            needed = None if everywhere else self._near_blocks_that_allow
            levels = range(len(self.bandwidths))
            self._sums_for_scoring[everywhere] = self.kernel_sums(levels, _SCORING_NODES, needed)
        low, high = self.standardised(np.array(bounds)).tolist()
        fits = LocalFits(self._sums_for_scoring[everywhere], (low, high), points.effective_n)
        leave_one_out = fits.leave_one_out()
        logs = np.array([np.interp(y, fits.grid[part], leave_one_out[part]) for part in fits.parts])
        logs *= self._jacobian
        logs += self._cauchy_background
        np.log(logs, out=logs)
        logs *= points.mass
        by_mass = np.add.reduceat(logs, self._starts, axis=1)
        areas = fits.areas_between(np.concatenate([[low, y[0]], between_blocks, [y[-1], high]]))
        by_mass -= areas[:, 1:-1]
        by_mass[:, 0] -= areas[:, 0]
        by_mass[:, -1] -= areas[:, -1]
        scores = by_mass / self._observation_mass
        level, place = fits.peaks()
        np.subtract.at(scores, (level, between_blocks.searchsorted(place)), _BUMP_PENALTY)
        return scores, areas[:, [0, -1]]

    def _near_blocks_that_allow(self, level: int, reach: float) -> slice:
        """The points within reach of the blocks that allow this level, which fine levels make few."""
        allowing, between = np.flatnonzero(self.highest_levels >= level), self._between_blocks
        low = between[allowing[0] - 1] - reach if allowing[0] > 0 else -math.inf
        high = between[allowing[-1]] + reach if allowing[-1] < len(between) else math.inf
        return slice(self.y.searchsorted(low), self.y.searchsorted(high, "right"))

    @cached_property
    def _between_blocks(self) -> Floats:
        return (self.y[self._starts[1:]] + self.y[self._starts[1:] - 1]) / 2

    @cached_property
    def _extents(self) -> Floats:
        return self.points.extent * self._jacobian

    @cached_property
    def _widest_extent(self) -> float:
        return float(self._extents.max())

    @cached_property
    def _cauchy_background(self) -> Floats:
        points = self.points
        low, median, high = points.quantiles(0.25, 0.5, 0.75)
        spread = (high - low) or (points.x[-1] - points.x[0])
        distance = np.minimum(np.abs(points.x - median), 1e6 * spread) / spread
        return np.asarray(_CAUCHY_WEIGHT / points.effective_n / (math.pi * spread * (1 + distance**2)))

    def _nearest_neighbour_bandwidths(self) -> Floats:
        """For each block, the least bandwidth at which a kernel on its centre spans enough of the data."""
        observations = max(_FEWEST_NEIGHBOURS * math.sqrt(self.points.effective_n), FEWEST_OBSERVATIONS - 1)
        radius = self._radius_of(observations)
        if observations < _ENOUGH_TIED and len(values := self.standardised(self.points.values)):
            distances = np.sort(np.abs(values - self.centres[:, None]), axis=1)
            to_values = distances[:, min(_FEWEST_VALUES, len(values)) - 1]
            radius = np.maximum(radius, np.minimum(to_values, self._radius_of(_ENOUGH_TIED)))
        return np.asarray(np.maximum(radius / _BOX_RADIUS, 1e-12 * np.abs(self.centres)))

    def _radius_of(self, observations: float) -> Floats:
        """For each block, the least distance from its centre that spans so many observations."""
        mass = np.clip(observations * self._observation_mass, 2 / MOST_GROUPS, _MOST_SPANNED)[:, None]
        # Slide a window of that mass across the centre in a few moves, and take the one that reaches least.
        starts = np.clip(self._cdf_at_centres[:, None] - mass * np.linspace(0, 1, 7), 0, 1 - mass)
        left, right = (np.interp(shares, self.points.mid_cdf, self.y) for shares in (starts, starts + mass))
        return np.asarray(np.maximum(self.centres[:, None] - left, right - self.centres[:, None]).min(axis=1))

    def _highest_levels_for(self, least_bandwidths: Floats) -> Ints:
        return np.asarray(np.maximum(np.sum(self.bandwidths[:, None] >= least_bandwidths, axis=0) - 1, 0))
