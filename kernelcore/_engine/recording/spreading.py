"""Spread the mass of overlapping intervals over cells, in proportion to a rough estimate of the density.

Each round spreads every interval in proportion to the last estimate, and smooths the result into the next
(Turnbull 1976; Silverman, Jones, Wilson and Nychka 1990). Mass is spread and not drawn, so no seed is needed.
"""

from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..numerics.shares import finer_in_the_tails

_ROUNDS = 4  # the first is even, and each further one takes off most of the blur that is left
_CELLS_IN_AN_INTERVAL = 8
_MOST_EDGES, _WIDEST_GAPS = 768, 96  # of more edges, this many are kept by rank, and those of the widest gaps
_DUST = 1e-7  # observations; a cell with less has only what floating-point error has put past an edge
_NUDGE = 1e-6  # steps, so that floating-point error does not decide where an edge on a value goes
_MOST_INTERVALS = 8192
_EXACT_CELL = 1e-3  # of the way to the nearest value: the half-width of an exact value's cell


class Intervals(NamedTuple):
    """The ``masses`` that lie from ``low`` to ``high``."""

    low: Floats
    high: Floats
    masses: Floats
    squares: Floats  # Σw² over the observations, which is the mass's variance if they are independent
    variances: Floats  # the same, with any noise that the recording adds

    @classmethod
    def joined(cls, *parts: "Intervals") -> "Intervals":
        """All the intervals of these parts that have any mass."""
        whole = cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
        return cls(*(array[whole.masses > 0] for array in whole))

    def merged(self) -> "Intervals":
        """Intervals that are in order, with neighbours merged if they far outnumber the cells."""
        if len(self.low) <= _MOST_INTERVALS:
            return self
        starts = _kept(self.low, _MOST_INTERVALS)
        high = self.high[np.append(starts[1:], len(self.low)) - 1]
        return Intervals(self.low[starts], high, *(np.add.reduceat(each, starts) for each in self[2:]))

    def within(self, start: float, end: float) -> "Intervals":
        """The same masses, in intervals that are cut short at these limits."""
        return self._replace(low=np.clip(self.low, start, end), high=np.clip(self.high, start, end))

    def wrapped(self, start: float, end: float) -> "Intervals":
        """The same masses around a circle: what lies past one end of the turn comes in at the other."""
        widths, parts = self.high - self.low, []
        for shift in (start - end, 0.0, end - start):
            low, high = np.clip(self.low + shift, start, end), np.clip(self.high + shift, start, end)
            inside = np.divide(high - low, widths, out=np.full(len(low), float(not shift)), where=widths > 0)
            parts.append(Intervals(low, high, *(inside * amounts for amounts in self[2:])))
        return Intervals.joined(*parts)


class Cells(NamedTuple):
    """The ``masses`` between ``edges``, which add up to 1, with the other amounts of `Intervals`."""

    edges: Floats
    masses: Floats
    squares: Floats
    variances: Floats
    widths: Floats  # the mean width of the intervals from which each cell's mass came

    def mass_below(self, at: Floats, period: float | None) -> Floats:
        """The mass below each position. If the cells fill one ``period`` of a circle, each turn adds 1."""
        turns = np.floor((at - self.edges[0]) / period) if period else 0
        within = at - turns * (period or 0)
        return np.asarray(turns + np.interp(within, self.edges, np.append(0, np.cumsum(self.masses))))


def cell_edges(intervals: Intervals, values: Floats, step: float, origin: float) -> Floats:
    """Edges that cut each interval into several cells, and that keep these sorted ``values`` in their places.

    With a rounding ``step``, a cell holds whole steps of the lattice through ``origin``.
    """
    widths, values = intervals.high - intervals.low, _thinned(values)
    wide = np.flatnonzero(widths > 1.5 * step)
    across = intervals.low[wide] + widths[wide] * np.linspace(0, 1, _CELLS_IN_AN_INTERVAL + 1)[:, None]
    half = step / 2 or _EXACT_CELL * np.minimum(
        np.diff(values, prepend=-np.inf), np.diff(values, append=np.inf)
    )
    edges = np.concatenate([_thinned(np.unique(across)), values - half, values + half])
    if step:
        edges = origin + step * (np.floor((edges - origin) / step + _NUDGE) + 0.5)
    start, end = intervals.low.min(), intervals.high.max()
    edges = np.unique(np.r_[start, edges[(edges > start) & (edges < end)], end])
    # An edge that differs from the last only by rounding error would make a cell with no width to speak of.
    edges = edges[
        np.diff(edges, prepend=-np.inf)
        > np.maximum(1e-9 * np.abs(edges - origin), 8 * np.spacing(np.abs(edges)))
    ]
    edges[-1] = end
    return edges


def _thinned(points: Floats) -> Floats:
    return points if len(points) <= _MOST_EDGES else points[_kept(points, _MOST_EDGES)]


def _kept(points: Floats, count: int) -> Ints:
    """The indices of this many sorted points, closer together in the tails, and of those beside wide gaps."""
    ranks = finer_in_the_tails(np.linspace(0, 1, count), strength=1.0) * (len(points) - 1)
    gaps = np.argpartition(np.diff(points), -_WIDEST_GAPS)[-_WIDEST_GAPS:]
    return np.unique(np.r_[np.rint(ranks).astype(np.intp), gaps, gaps + 1])


def spread(
    intervals: Intervals, edges: Floats, noise: float, rounds: int = _ROUNDS, widest: float = np.inf
) -> Cells:
    """The intervals' masses in the cells between edges that enclose them all. ``noise`` is 1/n.

    The rough estimate is smoothed over the width of the intervals there, or the ``widest`` allowed.
    """
    overlaps, lengths, total = _Overlaps(intervals, edges), np.diff(edges), intervals.masses.sum()
    shares = intervals.masses / total
    masses = overlaps.shared(shares, lengths)
    total_widths = overlaps.shared(shares * (intervals.high - intervals.low), lengths)
    widths = np.divide(total_widths, masses, out=np.zeros(len(masses)), where=masses > 0)
    low, high = _windows(edges, masses, np.minimum(widths, widest), noise)
    estimate = lengths
    for _ in range(rounds - 1):
        below = np.append(0, np.cumsum(masses))
        estimate = (np.interp(high, edges, below) - np.interp(low, edges, below)) * (lengths / (high - low))
        masses = overlaps.shared(shares, estimate)
    masses[masses < _DUST * noise] = 0
    squares, variances = (overlaps.shared(each / total**2, estimate) for each in intervals[3:])
    return Cells(edges, masses, squares, np.maximum(variances, squares), widths)


def _windows(edges: Floats, masses: Floats, widths: Floats, noise: float) -> tuple[Floats, Floats]:
    """The window over which each cell's density is averaged: as wide as its intervals, or as the noise needs.

    A window of √n observations keeps the estimate from handing its own noise on to the intervals.
    """
    centres, below = edges[:-1] / 2 + edges[1:] / 2, np.append(0, np.cumsum(masses))
    mid_cdf, half = below[1:] - masses / 2, np.sqrt(noise) / 2
    to_low, to_high = (np.abs(np.interp(mid_cdf + side, below, edges) - centres) for side in (-half, half))
    radius = np.maximum(np.maximum(widths, np.diff(edges)) / 2, np.minimum(to_low, to_high))
    return np.maximum(centres - radius, edges[0]), np.minimum(centres + radius, edges[-1])


class _Overlaps:
    """Which cells each interval covers: a part of its first and of its last, and all those between."""

    def __init__(self, intervals: Intervals, edges: Floats) -> None:
        self._size, lengths = len(edges) - 1, np.diff(edges)
        self._first = np.searchsorted(edges[1:-1], intervals.low, "right")
        self._last = np.maximum(np.searchsorted(edges[1:-1], intervals.high), self._first)
        is_inside = self._first == self._last
        self._of_first = np.where(
            is_inside, 1, (edges[self._first + 1] - intervals.low) / lengths[self._first]
        )
        self._of_last = np.where(is_inside, 0, (intervals.high - edges[self._last]) / lengths[self._last])
        self._has_between = self._last > self._first + 1

    def shared(self, amounts: Floats, estimate: Floats) -> Floats:
        """What each cell gets, if each interval's amount is shared in proportion to the ``estimate``."""
        first, last, size = self._first, self._last, self._size
        estimate = estimate / estimate.sum() + 1e-12  # or the running sums would lose a cell to rounding
        below = np.append(0, np.cumsum(estimate))
        between = np.where(self._has_between, below[last] - below[first + 1], 0)
        rates = amounts / (estimate[first] * self._of_first + between + estimate[last] * self._of_last)
        at_ends = np.bincount(first, rates * self._of_first, size) + np.bincount(
            last, rates * self._of_last, size
        )
        starts, stops, rates = first[self._has_between] + 1, last[self._has_between], rates[self._has_between]
        running = np.cumsum(np.bincount(starts, rates, size) - np.bincount(stops, rates, size))
        is_covered = np.cumsum(np.bincount(starts, minlength=size) - np.bincount(stops, minlength=size)) > 0
        return np.asarray(estimate * (at_ends + np.maximum(running, 0) * is_covered))
