"""A sample as another tool sees it: row by row, and in that tool's unit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.caching import cached_property
from ..._base.errors import DataError
from ..._engine.inputs.columns import SECONDS_IN
from ..._engine.prepared.sample import PreparedSample


@dataclass(frozen=True, eq=False)
class ToolRows:
    """Sorted ``values``, each standing for ``counts`` rows. Only the ``weighted_`` statistics use weights."""

    values: Floats
    counts: Floats
    weights: Floats | None = None
    integers: bool = False  # whether the tool holds them in an array of integers

    @cached_property
    def n(self) -> int:
        """The number of rows."""
        return int(self.counts.sum())

    @property
    def span(self) -> float:
        """The range of the values."""
        return float(self.values[-1] - self.values[0])

    @cached_property
    def std(self) -> float:
        """The standard deviation, with the divisor n − 1."""
        return self._std_with(self.counts / self.n, self.n)

    @property
    def iqr(self) -> float:
        """The interquartile range."""
        return self.quantile(0.75) - self.quantile(0.25)

    def quantile(self, p: float) -> float:
        """Linear interpolation between order statistics, as in NumPy and R."""
        rank, part = divmod(p * (self.n - 1), 1)
        indices = np.searchsorted(np.cumsum(self.counts), [rank, rank + 1], "right")
        lower, upper = self.values[np.minimum(indices, len(self.values) - 1)]
        return float(lower + part * (upper - lower))

    @cached_property
    def weighted_n(self) -> float:
        """The effective sample size, (Σw)²/Σw²."""
        return 1 / float(self.counts @ self._shares**2)

    @cached_property
    def weighted_std(self) -> float:
        """The standard deviation that ``np.cov`` gives with ``aweights``."""
        return self._std_with(self.counts * self._shares, self.weighted_n)

    def with_counts_as_weights(self) -> "ToolRows":
        """The rows of a tool that was given each value once, and its count as a weight."""
        weights = self.counts if self.weights is None else self.counts * self._shares
        return replace(self, counts=np.ones(len(self.values)), weights=weights)

    @cached_property
    def _shares(self) -> Floats:
        """The share of the total weight that one row at each value has."""
        weights = np.ones(len(self.values)) if self.weights is None else self.weights / self.weights.max()
        return np.asarray(weights / (weights @ self.counts))

    def _std_with(self, masses: Floats, n: float) -> float:
        scaled = (self.values - self.values[np.argmax(masses)]) / self.span  # so that no square overflows
        variance = float(masses @ (scaled - masses @ scaled) ** 2)
        return self.span * math.sqrt(variance / (1 - 1 / n)) if n > 1 else 0.0


def rows_of(sample: PreparedSample, unit: float | None, needs_weight: bool) -> ToolRows:
    """The rows with a finite value, including those with a count of 0.

    For times, ``unit`` is the tool's unit in seconds. With ``needs_weight``, a row whose weight is missing is
    left out.
    """
    if sample.class_edges is not None:
        raise DataError(
            "A table of classes has no single values for another tool to draw. If you gave it the classes' "
            "midpoints, check those, with their counts."
        )
    support = sample.support
    if sample.given.rows is None:
        rows = ToolRows(support.points, np.rint(support.all_masses * support.n))
    else:
        rows = _weighted_rows(sample, needs_weight)
    values = rows.values + float(sample.axis.origin)
    if unit and sample.axis.time_unit:
        seconds = values * SECONDS_IN[sample.axis.time_unit]
        if rows.span * SECONDS_IN[sample.axis.time_unit] > 1:
            seconds = np.round(seconds, 6)  # whole seconds must come back whole
        values = seconds / unit
    if values[0] == values[-1]:
        raise DataError("These values are all equal as floats, so no tool can draw them. Subtract an offset.")
    return replace(rows, values=values)


def without_zero_counts(rows: ToolRows) -> ToolRows:
    """The rows whose count is over 0."""
    occurs = rows.counts > 0
    weights = None if rows.weights is None else rows.weights[occurs]
    return replace(rows, values=rows.values[occurs], counts=rows.counts[occurs], weights=weights)


def _weighted_rows(sample: PreparedSample, needs_weight: bool) -> ToolRows:
    assert sample.given.rows is not None
    values, weights, counts, points = sample.given.rows
    counts = np.ones(len(values)) if counts is None else counts
    keep = np.isfinite(counts)
    if weights is not None and needs_weight:
        keep &= np.isfinite(weights)
    if len(sample.support.points) < len(points):  # some values were excluded after the rows were read
        point_of_row = np.maximum(np.searchsorted(points, values, "right") - 1, 0)
        keep &= np.isin(points, sample.support.points)[point_of_row]
    order = np.flatnonzero(keep)[np.argsort(values[keep])]
    if weights is not None:
        weights = np.where(np.isfinite(weights), weights, 0.0)[order]
    return ToolRows(values[order], counts[order], weights)
