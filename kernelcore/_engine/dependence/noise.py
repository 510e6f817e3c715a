"""How much noisier a summary of dependent rows is than it would be if they were independent.

That ratio of variances is the summary's *design effect* (Kish 1965). A mean of ψ(X) has the variance
Σ_c (Σ_{i∈c} wᵢ(ψ(xᵢ) − ψ̄))² over the units c, so one table of the units' masses gives it for any ψ: a
kernel, a contrast between two ranges, or a wave of the periodogram. It is never taken to be under 1.
"""

from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..numerics.shares import finer_in_the_tails
from ..support.support import Support
from ..support.unrolling import turn_of
from .units import Dependence, masses_and_squares

# Judgements that bound the cost. Units that are merged stay independent, and this many still give a
# variance to within 6%.
_CELLS, _MOST_UNITS = 256, 512
_SEED = 1965
# A typical curve's detail is a Gaussian bump that is this wide, as a share of the data, less one twice as
# wide. It was chosen by simulation on the samples of docs/validation/dependence.md.
_USUAL_WIDTH = 0.08


@dataclass(frozen=True, eq=False)
class UnitTable:
    """The units' masses in cells of the sorted data, less what each unit would have if all were alike."""

    centres: Floats  # the mean of each cell's values, in the data's units
    masses: Floats
    squares: Floats  # each cell's part of Σw²/(Σw)², which is its noise if the rows are independent
    deviations: Floats  # a row for each unit, and a column for each cell
    degrees_of_freedom: float  # of a variance that is estimated from these units

    @cached_property
    def edges(self) -> Floats:
        """The share of the data below each edge of a cell."""
        return np.append(0, np.cumsum(self.masses))

    @cached_property
    def shares(self) -> Floats:
        """The share of the data below the middle of each cell."""
        return np.asarray(self.edges[1:] - self.masses / 2)

    def design_effects(self, functions: np.ndarray) -> Floats:
        """The design effect of the mean of each function, which is a row of its values at the centres."""
        centred = functions - (functions @ self.masses)[:, None]
        dependent = np.sum(np.abs(centred @ self.deviations.T) ** 2, axis=1)
        return np.asarray(np.maximum(dependent / np.maximum(np.abs(centred) ** 2 @ self.squares, 1e-300), 1))

    @property
    def usual_design_effect(self) -> float:
        """The mean of `at_shares` over the data."""
        return float(self.masses @ self._of_heights)

    def at_shares(self, shares: Floats) -> Floats:
        """The design effect of a typical curve's height, at each of these quantiles."""
        return np.interp(shares, self.shares, self._of_heights)

    def of_contrasts(self, start: Floats, middle: Floats, end: Floats, expected: Floats | float) -> Floats:
        """The design effect of a test that, of the two ranges between three quantiles, the first has the
        ``expected`` share of their mass. The ranges are widened to whole cells.
        """
        cells = len(self.masses)
        if cells < 2:
            return np.ones(len(middle))
        b = np.clip(np.searchsorted(self.shares, middle), 1, cells - 1)
        a = np.minimum(np.searchsorted(self.shares, start), b - 1)
        c = np.maximum(np.searchsorted(self.shares, end), b + 1)
        first = (1 - expected) * (middle - start) / (self.edges[b] - self.edges[a])
        second = expected * (end - middle) / (self.edges[c] - self.edges[b])
        terms = (a, -first), (b, first + second), (c, -second)
        dependent = sum(u * v * self._covariance_of_cdf[i, j] for i, u in terms for j, v in terms)
        squares = np.append(0, np.cumsum(self.squares))
        independent = (squares[b] - squares[a]) * first**2 + (squares[c] - squares[b]) * second**2
        return np.asarray(np.fmax(dependent / independent, 1))

    @cached_property
    def _of_heights(self) -> Floats:
        u = (self.shares - self.shares[:, None]) / _USUAL_WIDTH
        kernels = np.exp(-u * u / 2)
        wider = np.exp(-u * u / 8)
        kernels -= wider * ((kernels @ self.masses) / (wider @ self.masses))[:, None]
        return self.design_effects(kernels)

    @cached_property
    def _covariance_of_cdf(self) -> Floats:
        below = np.pad(np.cumsum(self.deviations, axis=1), ((0, 0), (1, 0)))
        return np.asarray(below.T @ below)


def unit_table(
    dependence: Dependence, support: Support, set_aside: tuple[float, ...], starts: Ints | None = None
) -> UnitTable:
    """The table of those rows that are in the ``support``, which lacks any point masses ``set_aside``.

    ``starts`` has the index of each cell's first point, and by default the cells are set by quantile. They
    take their masses from the support, in which censoring may have reweighted the values.
    """
    rows, units = dependence.rows_in(support, set_aside)
    values = turn_of(support).wrapped(rows.values) if support.period else rows.values
    masses, squares = masses_and_squares(rows)
    points, own = support.points, support.all_masses
    starts = _cells_by_quantile(support.all_masses) if starts is None else starts
    cells = np.searchsorted(points[starts[1:] - 1] / 2 + points[starts[1:]] / 2, values)
    units = merged_units(units, values)
    count, size = int(units.max()) + 1, len(starts)
    table = np.bincount(units * size + cells, masses, count * size).reshape(count, size)
    in_cells = np.add.reduceat(own, starts)
    factors = in_cells / np.maximum(table.sum(axis=0), 1e-300)
    table = table * factors
    sizes = table.sum(axis=1)[:, None]
    # A large unit draws the mean towards itself, which the divisor undoes.
    deviations = (table - sizes * in_cells) / np.sqrt(np.maximum(1 - sizes, 1e-9))
    return UnitTable(
        centres=np.add.reduceat(own * points, starts) / in_cells,
        masses=in_cells,
        squares=np.bincount(cells, squares, size) * factors * factors,
        deviations=deviations,
        degrees_of_freedom=max(min(1 / float(np.sum(sizes**2)), dependence.effective_n) - 1, 1),
    )


def _cells_by_quantile(masses: Floats) -> Ints:
    """The index of each cell's first point. A common value has a cell to itself."""
    shares = finer_in_the_tails(np.arange(_CELLS) / _CELLS, strength=0.5)
    starts = np.minimum(np.searchsorted(np.cumsum(masses), shares, "right"), len(masses) - 1)
    after_common = starts[masses[starts] > 1 / _CELLS] + 1
    return np.unique(np.minimum(np.r_[0, starts, after_common], len(masses) - 1))


def merged_units(units: Ints, values: Floats) -> Ints:
    """The units, numbered from 0 and merged at random if they are many. Their labels play no part."""
    sizes = np.bincount(units)
    used = np.flatnonzero(sizes)
    means = np.bincount(units, values / np.abs(values).max())[used] / sizes[used]
    numbers = np.zeros(len(sizes), dtype=np.intp)
    by_mean = used[np.lexsort((sizes[used], means.round(12)))]
    numbers[by_mean] = np.random.default_rng(_SEED).permutation(len(used)) % _MOST_UNITS
    return numbers[units]
