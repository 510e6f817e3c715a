"""The pairs as the fit takes them: merged, and thinned to a few thousand."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..pairs import Pairs

# These sizes are judgements. They keep the cost of a fit from growing with n.
_MOST_ROWS = 100_000  # of a larger sample, this many are drawn at random
MOST_POINTS = 3000  # that are fitted
_FEWEST_STRETCHES = 32  # of a series; leaving out longer ones would leave out whole parts of the picture


class Cloud(NamedTuple):
    """Different pairs, sorted by x and then y, with their shares of the data and how often each occurred.

    Pairs of one ``unit`` depend on each other. It is None if all are independent.
    """

    x: Floats
    y: Floats
    masses: Floats
    counts: Floats
    units: Ints | None
    effective_n: float
    is_whole: bool = True  # whether every row is among them

    @classmethod
    def of(cls, pairs: Pairs) -> "Cloud":
        (x, y), counts = (rows.values for rows in pairs.rows), pairs.rows[0].counts
        masses, units = pairs.masses, _units_of(pairs)
        is_whole = len(x) <= _MOST_ROWS
        if not is_whole:
            rows = np.random.default_rng(0).choice(len(x), _MOST_ROWS, replace=masses is not None, p=masses)
            x, y, masses, counts, units = x[rows], y[rows], None, None, None if units is None else units[rows]
        ones = np.ones(len(x))
        masses, counts = ones / len(x) if masses is None else masses, ones if counts is None else counts
        return cls(x, y, masses, counts, units, pairs.n, is_whole).merged()

    def merged(self) -> "Cloud":
        """In order, and with the copies of a pair as one."""
        order = np.argsort(self.x)
        if (np.diff(self.x[order]) == 0).any():
            order = np.lexsort((self.y, self.x))
        x, y = self.x[order], self.y[order]
        first = np.flatnonzero(np.r_[True, (x[1:] != x[:-1]) | (y[1:] != y[:-1])])
        masses, counts = (np.add.reduceat(each[order], first) for each in (self.masses, self.counts))
        units = None if self.units is None else self.units[order[first]]
        return Cloud(x[first], y[first], masses, counts, units, self.effective_n, self.is_whole)

    def where(self, keep: np.ndarray) -> "Cloud":
        """The pairs where ``keep`` is true. Their masses stay shares of the whole."""
        x, y, masses, counts = (each[keep] for each in self[:4])
        units = None if self.units is None else self.units[keep]
        effective_n = self.effective_n * float(masses.sum() / self.masses.sum())
        return Cloud(x, y, masses, counts, units, effective_n, self.is_whole)

    def swapped(self) -> "Cloud":
        return self._replace(x=self.y, y=self.x).merged()

    def chosen(self) -> tuple[Ints, Floats]:
        """The index of the pair behind each point to fit, and how many observations the point counts for.

        A large sample is cut into strips, and points are taken at even steps of mass along them. That
        follows the data far more closely than a random choice would.
        """
        if self.counts.sum() <= MOST_POINTS:
            index = np.repeat(np.arange(len(self.x)), self.counts.astype(int))
            weights = (self.masses / self.counts)[index]
            return index, weights * (weights.sum() / (weights @ weights))
        shares = self.masses / self.masses.sum()
        strips = (np.cumsum(shares) * math.sqrt(MOST_POINTS)).astype(np.int8)
        by_y = np.argsort(self.y)
        order = by_y[np.argsort(strips[by_y], kind="stable")]
        steps = np.searchsorted(np.cumsum(shares[order]), (np.arange(MOST_POINTS) + 0.5) / MOST_POINTS)
        return order[steps], np.full(MOST_POINTS, min(self.effective_n / MOST_POINTS, 1))


def is_dependent(pairs: Pairs) -> bool:
    """Whether the rows are in clusters, or both columns are series. One alone is usually a trend."""
    return all(margin.dependence is not None for margin in pairs.margins)


def _units_of(pairs: Pairs) -> Ints | None:
    """Each row's cluster or its stretch of a series."""
    if not is_dependent(pairs):
        return None
    dependences = [margin.dependence for margin in pairs.margins if margin.dependence]
    first, size = dependences[0], len(pairs.rows[0].values)
    if first.kind == "clusters":
        return first.clusters
    stretches = int(max(min(each.effective_n for each in dependences) / 2, _FEWEST_STRETCHES))
    return np.arange(size) * stretches // size
