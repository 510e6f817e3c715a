"""The local fit at each candidate bandwidth, scored by leave-one-out likelihood cross-validation.

The candidates form a geometric sequence. That at *level* k is 4·2^(−k/2) standard deviations, so a higher
level is a smaller bandwidth. The sorted data are cut into *blocks*, and each is scored at every level.
"""

import copy
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..numerics.polygon import Polygon
from ..numerics.scales import Scale
from ..numerics.shares import finer_in_the_tails
from ..support.binning import Bounds, close_gaps, spread_on_grid
from .local_likelihood import local_density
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
KERNEL_RADIUS = 4.5  # bandwidths; the Gaussian has fallen to 4·10⁻⁵ of its peak there
_SCORING_NODES = 4  # grid nodes to a bandwidth, when scoring
_MERGED_LOOKS_TIED = 1.5  # to a bandwidth under this many times their extent, merged values look like ties


def bandwidth_at(level: Floats | Ints) -> Floats:
    """The bandwidth at each level, in standard deviations. A level need not be a whole number."""
    return _WIDEST * math.sqrt(0.5) ** level


def level_of(bandwidth: Floats) -> Floats:
    """The inverse of `bandwidth_at`."""
    return 2 * np.log2(_WIDEST / bandwidth)


class KernelSums:
    """The ``sums`` Σ wK, Σ wKu and Σ wKu² at one bandwidth, on a ``grid`` that skips long gaps."""

    def __init__(self, y: Floats, masses: Floats, left_out: Floats, bandwidth: float, step: float) -> None:
        self.bandwidth = bandwidth
        radius = math.ceil(KERNEL_RADIUS * bandwidth / step) + 2
        position = y / step
        index, fraction = close_gaps(position, 2 * radius + 2)
        size = int(index[-1]) + 2 * radius + 2
        skipped = np.repeat(np.floor(position) - index, np.diff(index, append=size))
        self.grid = (np.arange(size) - radius + skipped) * step
        mass = spread_on_grid(index + radius, fraction, masses, size)
        weighted_left_out = spread_on_grid(index + radius, fraction, masses * left_out, size)
        self.left_out = weighted_left_out / np.maximum(mass, 1e-300)
        # Linear binning adds a sixth of a squared step to every variance, and this filter removes it.
        mass = np.convolve(mass, [-1 / 12, 14 / 12, -1 / 12], "same")
        u = np.arange(-radius, radius + 1) * (step / bandwidth)
        kernel = np.exp(-u * u / 2)
        kernel[[0, 1, -2, -1]] = 0  # the fit is then exactly zero on both sides of a skipped gap
        self.sums = np.array([np.correlate(mass, k, "same") for k in (kernel, kernel * u, kernel * u * u)])

    def within(self, bounds: Bounds) -> slice:
        """The nodes within the bounds, and one more on each side."""
        first, last = np.searchsorted(self.grid, bounds)
        return slice(max(first - 1, 0), last + 1)


class LocalFit(NamedTuple):
    """The density at one bandwidth: from all the data, and with an observation at each node left out."""

    grid: Floats
    density: Floats
    leave_one_out: Floats


def local_fits(by_bandwidth: Sequence[KernelSums], bounds: Bounds, n: float) -> list[LocalFit]:
    """The fit at each bandwidth. Most grids are short, so they are joined and computed in one pass."""
    parts = [(each, each.within(bounds)) for each in by_bandwidth]
    grids = [each.grid[nodes] for each, nodes in parts]
    lengths = [len(grid) for grid in grids]
    grid, h = np.concatenate(grids), np.repeat([each.bandwidth for each in by_bandwidth], lengths)
    sums = np.concatenate([each.sums[:, nodes] for each, nodes in parts], axis=1)
    left_out = np.concatenate([each.left_out[nodes] for each, nodes in parts])
    below, above = (grid - bounds[0]) / h, (bounds[1] - grid) / h
    density = local_density(sums, 1 / n, below, above) / h
    at = np.flatnonzero(left_out)
    sums = sums[:, at]
    sums[0] -= left_out[at]  # an observation at the node has u = 0, so it is in no other sum
    leave_one_out = density.copy()
    leave_one_out[at] = np.minimum(local_density(sums, 1 / n, below[at], above[at]) / h[at], density[at])
    cuts = np.cumsum(lengths)[:-1]
    return list(map(LocalFit, grids, np.split(density, cuts), np.split(leave_one_out, cuts)))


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
        self._starts = np.unique(np.minimum(np.searchsorted(points.mid_cdf, shares), len(self.y) - 1))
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

    def up_to(self, level: int) -> "Candidates":
        """A copy without the sums, which are large, and with bandwidths down to at least that level's."""
        other = copy.copy(self)
        vars(other).pop("_all_sums", None)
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

    def kernel_sums(self, level: int, nodes: int, only: Ints | slice = slice(None)) -> KernelSums:
        """The sums over ``only`` these points, on a grid with at least this many ``nodes`` to a bandwidth."""
        points, h = self.points, float(self.bandwidths[level])
        # The step is a power of 2, so that the grids share nodes. The widest fits still have the data's shape
        # to resolve, so their grid is that of half a standard deviation.
        step = 2.0 ** math.floor(math.log2(min(h, 0.5) / nodes))
        looks_tied = points.extent * self._jacobian > h / _MERGED_LOOKS_TIED
        left_out = np.where(looks_tied, np.maximum(points.left_out, points.mass), points.left_out)
        return KernelSums(self.y[only], points.mass[only], left_out[only], h, step)

    def scores(self, bounds: Bounds) -> tuple[Floats, Floats]:
        """For each level: the score of each block, and the fit's area beyond each extreme of the data.

        A score is the block's leave-one-out log-likelihood, less the penalty for its bumps. A local fit need
        not have area 1, so the number of observations that it expects in the block is subtracted too.
        """
        points, y = self.points, self.y
        low, high = self.standardised(np.array(bounds))
        between_blocks = (y[self._starts[1:]] + y[self._starts[1:] - 1]) / 2
        edges = np.concatenate([[low, y[0]], between_blocks, [y[-1], high]])
        predicted, areas, bumps = [], [], []
        for grid, density, leave_one_out in local_fits(self._all_sums, (low, high), points.effective_n):
            predicted.append(np.interp(y, grid, leave_one_out))
            areas.append(np.diff(Polygon(grid, density).area_below(edges)))
            peaks = grid[1:-1][(density[1:-1] > density[:-2]) & (density[1:-1] > density[2:])]
            bumps.append(np.bincount(np.searchsorted(between_blocks, peaks), minlength=len(self._starts)))
        tail_areas, block_areas = np.array(areas)[:, [0, -1]], np.array(areas)[:, 1:-1]
        block_areas[:, 0] += tail_areas[:, 0]
        block_areas[:, -1] += tail_areas[:, 1]
        logs = np.log(np.array(predicted) * self._jacobian + self._cauchy_background)
        by_mass = np.add.reduceat(logs * points.mass, self._starts, axis=1) - block_areas
        return by_mass / self._observation_mass - _BUMP_PENALTY * np.array(bumps), tail_areas

    @cached_property
    def _all_sums(self) -> list[KernelSums]:
        return [self.kernel_sums(level, _SCORING_NODES) for level in range(len(self.bandwidths))]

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
