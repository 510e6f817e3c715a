"""The local fit at a ladder of widths, and how well each width predicts left-out values."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..numerics.polygon import Polygon
from ..numerics.scales import Scale
from ..support.binning import Bounds, close_gaps, spread_on_grid
from .parabola import fitted_heights
from .points import MOST_GROUPS, Points, finer_in_the_tails

BLOCKS = 32  # stretches of the data, in each of which the widths are scored
WIDEST = 4.0  # in standard deviations: the fit is then close to one bell for the whole sample
# Cross-validation alone is fond of chance clumps, so each bump must also gain this much log-likelihood:
# one for its place and one for its size, as in Akaike's criterion.
BUMP_COST = 2.0
FEWEST_NEIGHBOURS = 0.7  # times √n: how many values every kernel must span
SURPRISE = 0.3  # observations' worth of a Cauchy density under every fit, so that no value is impossible
FURTHEST = 2.0**44  # in standard deviations: past this, floats are too coarse for a bump
_MOST_RUNGS = 100
_REACH = 4.5
_ALL = slice(None)


class Rung:
    """The kernel-weighted ``sums`` of the data at one width, on a grid of its own that skips long gaps."""

    def __init__(self, y: Floats, masses: Floats, own: Floats, width: float, step: float) -> None:
        self.width = width
        radius = math.ceil(_REACH * width / step) + 2
        position = y / step
        index, fraction = close_gaps(position, 2 * radius + 2)
        size = int(index[-1]) + 2 * radius + 2
        skipped = np.repeat(np.floor(position) - index, np.diff(index, append=size))
        self.grid = (np.arange(size) - radius + skipped) * step
        mass = spread_on_grid(index + radius, fraction, masses, size)
        own_by_mass = spread_on_grid(index + radius, fraction, masses * own, size)
        self.own = own_by_mass / np.maximum(mass, 1e-300)
        # Binning adds a sixth of a squared step to every variance, and this takes it off again.
        mass = np.convolve(mass, [-1 / 12, 14 / 12, -1 / 12], "same")
        u = np.arange(-radius, radius + 1) * (step / width)
        kernel = np.exp(-u * u / 2)
        kernel[[0, 1, -2, -1]] = 0  # the fit is then exactly zero on both sides of a skipped gap
        self.sums = np.array([np.correlate(mass, k, "same") for k in (kernel, kernel * u, kernel * u * u)])

    def within(self, bounds: Bounds) -> slice:
        """The nodes within the bounds, and one more on each side."""
        first, last = np.searchsorted(self.grid, bounds)
        return slice(max(first - 1, 0), last + 1)


class Heights(NamedTuple):
    """A rung's density on its grid, and that density with the values at each node left out."""

    grid: Floats
    whole: Floats
    left_out: Floats


def fitted(rungs: Sequence[Rung], bounds: Bounds, size: float) -> list[Heights]:
    """Each rung's fit. They are worked out together, since most have few nodes."""
    parts = [(rung, rung.within(bounds)) for rung in rungs]
    grids = [rung.grid[part] for rung, part in parts]
    lengths = [len(grid) for grid in grids]
    grid, width = np.concatenate(grids), np.repeat([rung.width for rung in rungs], lengths)
    sums = np.concatenate([rung.sums[:, part] for rung, part in parts], axis=1)
    own = np.concatenate([rung.own[part] for rung, part in parts])
    below, above = (grid - bounds[0]) / width, (bounds[1] - grid) / width
    whole = fitted_heights(sums, 1 / size, below, above) / width
    at = np.flatnonzero(own)
    sums = sums[:, at]
    sums[0] -= own[at]
    left_out = whole.copy()
    left_out[at] = np.minimum(fitted_heights(sums, 1 / size, below[at], above[at]) / width[at], whole[at])
    cuts = np.cumsum(lengths)[:-1]
    return list(map(Heights, grids, np.split(whole, cuts), np.split(left_out, cuts)))


class Ladder:
    """Rungs from wide to narrow, each narrower than the last by √2.

    Places ``y`` are on the scale, shifted and divided so that the data have about unit spread.
    """

    def __init__(self, points: Points, scale: Scale) -> None:
        self.points, self.scale = points, scale
        on_scale = scale.forward(points.x)
        low, self._centre, high = scale.forward(points.quantiles(0.05, 0.5, 0.95))
        self._unit = float((high - low) or (on_scale[-1] - on_scale[0])) / 3.3
        self.y = np.clip((on_scale - self._centre) / self._unit, -FURTHEST, FURTHEST)
        self._slope = scale.slope(points.x) / self._unit
        shares = finer_in_the_tails(np.arange(BLOCKS) / BLOCKS, 0.5)
        self._starts = np.unique(np.minimum(np.searchsorted(points.shares, shares), len(self.y) - 1))
        self._block_mass = np.add.reduceat(points.mass, self._starts)
        self._block_own = np.add.reduceat(points.mass * points.own, self._starts) / self._block_mass
        self._middle_shares = np.cumsum(self._block_mass) - self._block_mass / 2
        self._middles = np.minimum(np.searchsorted(points.shares, self._middle_shares), len(self.y) - 1)
        self.centres = self.y[self._middles]
        self._rounding = (points.step * self._slope)[self._middles]
        least = np.maximum(self._rounding, self._neighbourhoods())
        count = int(2 * math.log2(WIDEST / max(least.min(), 1e-300))) + 1
        self.widths = WIDEST * math.sqrt(0.5) ** np.arange(min(max(count, 1), _MOST_RUNGS))
        self.narrowest = self._last_rung_above(least)
        self.narrowest_for_rounding = int(self._last_rung_above(self._rounding).min())

    def placed(self, x: Floats) -> Floats:
        """Values of the data as places y."""
        return (self.scale.forward(x) - self._centre) / self._unit

    def on_scale(self, y: Floats) -> Floats:
        """Places y as values of T(x)."""
        return self._centre + y * self._unit

    def rung(self, index: int, fineness: float = 5, only: Ints | slice = _ALL) -> Rung:
        """A rung whose grid has at least ``fineness`` steps to its width, made from ``only`` these points."""
        width = float(self.widths[index])
        step = 2.0 ** math.floor(math.log2(min(width, 0.5) / fineness))  # so that the grids share nodes
        # To a narrow kernel, values that were merged into one place would pass for a peak.
        points = self.points
        merged = points.stretch * self._slope > width / 1.5
        own = np.where(merged, np.maximum(points.own, points.mass), points.own)
        return Rung(self.y[only], points.mass[only], own[only], width, step)

    def scores(self, bounds: Bounds) -> tuple[Floats, Floats]:
        """For each rung: the score of each block, and the fit's area beyond each extreme of the data.

        A score is the log-likelihood of the block's values, each left out in turn, less the cost of the
        bumps there. A local fit need not have area 1, so the area over the block is taken off too.
        """
        points, y = self.points, self.y
        low, high = self.placed(np.array(bounds))
        between_blocks = (y[self._starts[1:]] + y[self._starts[1:] - 1]) / 2
        edges = np.concatenate([[low, y[0]], between_blocks, [y[-1], high]])
        predicted, areas, bumps = [], [], []
        for grid, whole, left_out in fitted(self._rungs, (low, high), points.size):
            predicted.append(np.interp(y, grid, left_out))
            areas.append(np.diff(Polygon(grid, whole).area_below(edges)))
            tops = grid[1:-1][(whole[1:-1] > whole[:-2]) & (whole[1:-1] > whole[2:])]
            bumps.append(np.bincount(np.searchsorted(between_blocks, tops), minlength=len(self._starts)))
        beyond, within = np.array(areas)[:, [0, -1]], np.array(areas)[:, 1:-1]
        within[:, 0] += beyond[:, 0]
        within[:, -1] += beyond[:, 1]
        logs = np.log(np.array(predicted) * self._slope + self._surprise)
        likelihoods = (np.add.reduceat(logs * points.mass, self._starts, axis=1) - within) / self._block_own
        return likelihoods - BUMP_COST * np.array(bumps), beyond

    @cached_property
    def _rungs(self) -> list[Rung]:
        return [self.rung(index, 4) for index in range(len(self.widths))]

    @cached_property
    def _surprise(self) -> Floats:
        points = self.points
        low, median, high = points.quantiles(0.25, 0.5, 0.75)
        spread = (high - low) or (points.x[-1] - points.x[0])
        distance = np.minimum(np.abs(points.x - median), 1e6 * spread) / spread
        return np.asarray(SURPRISE / points.size / (math.pi * spread * (1 + distance**2)))

    def _neighbourhoods(self) -> Floats:
        """For each block, the least width at which a kernel on its centre spans enough values."""
        wanted = FEWEST_NEIGHBOURS * math.sqrt(self.points.size) * self._block_own
        wanted = np.clip(wanted, 2 / MOST_GROUPS, 0.5)[:, None]
        starts = np.clip(self._middle_shares[:, None] - wanted * np.linspace(0, 1, 7), 0, 1 - wanted)
        left, right = (np.interp(shares, self.points.shares, self.y) for shares in (starts, starts + wanted))
        radius = np.maximum(self.centres[:, None] - left, right - self.centres[:, None]).min(axis=1)
        # A kernel with a peak of 1 has the area of a box that reaches 1.25 widths each way.
        return np.asarray(np.maximum(radius / 1.25, 1e-12 * np.abs(self.centres)))

    def _last_rung_above(self, least: Floats) -> Ints:
        return np.asarray(np.maximum(np.sum(self.widths[:, None] >= least, axis=0) - 1, 0))
