"""Gather dependent rows into independent units, and say how much less they are worth."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.notes import Note
from ..._base.wording import shortened
from ..inputs.given import OrderedRows
from ..support.support import Support
from .declared import Declared
from .serial import effective_size, is_series

# A series is cut into stretches, as for batch means. Few and long ones are the safest (Schmeiser 1982), so
# there are more only if each is still worth this many independent values.
_FEWEST_STRETCHES, _MOST_STRETCHES, _WORTH_OF_A_STRETCH = 16, 128, 8
# Judgements: n over the effective size, from which a series is allowed for unasked, and from which clusters
# put a selector's h in doubt; and the effective size under which even a corrected result is in doubt.
_SERIAL_LOSS, _CLUSTERED_LOSS, _TOO_FEW = 3, 1.5, 7.5
_WINSORISED = 0.01  # on each side, since outliers would hide the correlation of the rest


@dataclass(frozen=True, eq=False)
class Dependence:
    """Rows that are not independent, in their given order. Some may be incomplete.

    ``effective_n`` is the number of independent values whose mean would be as precise as theirs.
    """

    kind: Literal["clusters", "series"]
    rows: OrderedRows = field(repr=False)
    clusters: Ints | None = field(repr=False)  # of a series, these are its chains
    n: int  # the usable rows
    effective_n: float
    name: str | None = None  # of the column of ids
    without_id: int = 0  # rows that count as a cluster each

    @property
    def cluster_count(self) -> int:
        """The number of clusters or chains."""
        return 1 if self.clusters is None else int(self.clusters.max()) + 1

    @property
    def code(self) -> str:
        """The code of the note."""
        return "serial" if self.kind == "series" else "clustered"

    @property
    def cause(self) -> str:
        """What makes the rows dependent, as words for a sentence."""
        return "the order of the series" if self.kind == "series" else "the repeats within clusters"

    @property
    def worth_in_words(self) -> str:
        """``effective_n`` to two digits, as words for a sentence."""
        return f"worth about {float(f'{self.effective_n:.2g}'):,.0f} independent values"

    @property
    def _stretches(self) -> float:
        return min(max(self.effective_n / _WORTH_OF_A_STRETCH, _FEWEST_STRETCHES), _MOST_STRETCHES)

    @property
    def share_of_noise_seen(self) -> float:
        """The share of a mean's variance that the units show: stretches hide the rest, as neighbours agree.

        The formula is that for an autocorrelation which decays exponentially.
        """
        if self.kind == "clusters" or self.cluster_count >= self._stretches:
            return 1.0
        length = 2 * self.effective_n / self._stretches  # of a stretch, in units of the time of decay
        return 1 + math.expm1(-length) / length

    def units(self) -> Ints:
        """Each row's unit: its cluster, or its stretch of its chain."""
        chains = np.zeros(len(self.rows.values), dtype=np.intp) if self.clusters is None else self.clusters
        if self.kind == "clusters":
            return chains
        usable = np.flatnonzero(is_usable(self.rows))
        order = usable[np.argsort(chains[usable], kind="stable")]
        sizes = np.bincount(chains[order])
        parts = np.ceil(self._stretches * sizes / len(order)).astype(np.intp)
        position = np.arange(len(order)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        units = np.zeros(len(chains), dtype=np.intp)
        own = chains[order]
        units[order] = (np.cumsum(parts) - parts)[own] + position * parts[own] // sizes[own]
        return units

    def rows_in(self, support: Support, set_aside: tuple[float, ...]) -> tuple[OrderedRows, Ints]:
        """The usable rows that are in a support without the point masses ``set_aside``, and their units."""
        keep = is_usable(self.rows) & support.holds(self.rows.values, set_aside)
        return self.rows.take(keep), self.units()[keep]

    def ties_within_units(self) -> float:
        """The mass of the pairs of rows that have the same value and the same unit, a row's own included."""
        usable = is_usable(self.rows)
        rows, units = self.rows.take(usable), self.units()[usable]
        order = np.lexsort((units, rows.values))
        is_new = (np.diff(rows.values[order]) != 0) | (np.diff(units[order]) != 0)
        masses = np.add.reduceat(masses_and_squares(rows)[0][order], np.flatnonzero(np.append(True, is_new)))
        return float(masses @ masses)

    def detached(self) -> "Dependence":
        """The same, sharing nothing with the caller's array."""
        return replace(self, rows=self.rows._replace(values=self.rows.values.copy()))

    def allowed_for(self, notes: Iterable[Note], by: str) -> list[Note]:
        """The notes, with the one on these rows reworded to say what they are allowed for ``by``."""
        return [self.note(by) if note.code == self.code else note for note in notes]

    def note(self, allowed_for_by: str = "") -> Note:
        """The note on these rows: a warning, unless they are ``allowed_for_by``, say, "The tests"."""
        worth = self.worth_in_words
        if self.kind == "series":
            chains = f", in {self.cluster_count:,} chains," if self.cluster_count > 1 else ""
            opening = "The rows are taken in their order, as a time series"
            message = f"{opening}, so these {self.n:,}{chains} are {worth}."
        else:
            named = f" ({shortened(self.name, 40)})" if self.name else ""
            message = f"The {self.n:,} rows are in {self.cluster_count:,} clusters{named}, and are {worth}."
        if self.without_id:
            message += f" Each row with no id, of which there are {self.without_id:,}, is its own cluster."
        if not allowed_for_by:
            message += " The selectors take the rows to be independent, so their h may be too small."
            return Note(self.code, message, doubt=self.n > _CLUSTERED_LOSS * self.effective_n)
        message += f" {allowed_for_by} allow for that."
        if too_few := self.effective_n < _TOO_FEW < self.n / _CLUSTERED_LOSS:
            where = "where this series went" if self.kind == "series" else "these clusters"
            message += f" So few show {where}, and say little of any others."
        return Note(self.code, message, doubt=too_few)


def notes_on_one_cluster(rows: OrderedRows, declared: Declared) -> tuple[Note, ...]:
    """A doubt if clusters are named, but all the usable rows are in one."""
    ids = None if declared.clusters is None else declared.clusters[is_usable(rows)]
    if ids is None or ids[0] < 0 or np.ptp(ids):
        return ()
    message = "All the rows have one id, so they describe that cluster alone, and say nothing of any other."
    return (Note("one-cluster", message, doubt=True),)


def is_usable(rows: OrderedRows) -> np.ndarray:
    """Which rows are complete, and have a positive weight and count."""
    usable = np.isfinite(rows.values)
    for factor in rows[1:]:
        if factor is not None:
            usable &= (factor > 0) & (factor < np.inf)
    return usable


def find_dependence(rows: OrderedRows, declared: Declared) -> Dependence | None:
    """The dependence among all the given rows, as it was declared or as their order shows it."""
    declared.require_rows(len(rows.values))
    is_checked = declared.series is None and rows.counts is None  # a table of counts is not a time series
    if declared.clusters is None:
        if declared.series or (is_checked and is_series(rows.values)):
            return _as_series(rows, None, declared)
        return None
    usable = is_usable(rows)
    rows, codes = rows.take(usable), declared.clusters[usable]
    clusters = np.unique(np.where(codes < 0, -1 - np.arange(len(codes)), codes), return_inverse=True)[1]
    count, found = int(clusters.max()) + 1, None
    # A few long clusters that are series, such as chains, are cut into stretches too.
    if count < _FEWEST_STRETCHES and (
        declared.series or (is_checked and is_series(rows.values[np.argsort(clusters, kind="stable")]))
    ):
        found = _as_series(rows, clusters, declared)
    is_each_alone = count == len(clusters) and rows.counts is None
    if found is None and (is_each_alone or count == 1):
        return find_dependence(rows, Declared(series=declared.series))
    found = found or _as_clusters(rows, clusters)
    return replace(found, name=declared.name, without_id=int(np.sum(codes < 0)))


def _as_series(rows: OrderedRows, chains: Ints | None, declared: Declared) -> Dependence | None:
    usable = is_usable(rows)
    worth, size = worth_of_series(rows.values, chains), int(np.count_nonzero(usable))
    if not declared.series and worth * _SERIAL_LOSS > size:
        return None
    n = size if rows.counts is None else int(rows.counts[usable].sum())
    return Dependence("series", rows, chains, n, min(worth, size))


def worth_of_series(values: Floats, chains: Ints | None) -> float:
    """How many independent values a series is worth. Chains that disagree make it worth few."""
    values = values if chains is None else values[np.argsort(chains, kind="stable")]
    finite = np.isfinite(values)
    return effective_size(values if finite.all() else values[finite], _WINSORISED)


def _as_clusters(rows: OrderedRows, clusters: Ints) -> Dependence:
    masses, squares = masses_and_squares(rows)
    values = np.clip(rows.values, *np.quantile(rows.values, [_WINSORISED, 1 - _WINSORISED], method="nearest"))
    values = (values - values.min()) / (np.ptp(values) or 1)
    deviations = values - masses @ values
    shares = np.bincount(clusters, masses)
    of_mean = np.sum(np.bincount(clusters, masses * deviations) ** 2 / np.maximum(1 - shares, 1e-9))
    worth = float(masses @ deviations**2 / of_mean) if of_mean > 0 else np.inf
    n = len(values) if rows.counts is None else int(rows.counts.sum())
    return Dependence("clusters", rows, clusters, n, min(max(worth, 2), 1 / float(squares.sum())))


def masses_and_squares(rows: OrderedRows) -> tuple[Floats, Floats]:
    """Each usable row's share of the data, and its part of Σw²/(Σw)²."""
    counts = np.ones(len(rows.values)) if rows.counts is None else rows.counts
    weights = np.ones(len(counts)) if rows.weights is None else rows.weights / rows.weights.max()
    weights = weights / np.sum(weights * counts)
    return counts * weights, counts * weights**2
