"""Does a column of labels explain a sample's bumps?"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from .._base.arrays import Floats
from .._base.wording import in_a_series, label_of, shortened
from .._engine.prepared.rows import Rows
from ..diagnosis.modes.cuts import CHANCE, LIKELY, SUPPORTED
from ..diagnosis.modes.grading import Grading, grade_modes
from .split import MOST_GROUPS, Labels, split
from .whereabouts import Whereabouts, whereabouts

# Of the mistakes in guessing a value's bump, the share that knowing its label must remove.
_PARTLY, _WHOLLY = 0.4, 0.7
_LEVEL = 0.001  # strict, because every column of a table is tried
_MOST_NAMED = 3


class Explanation(NamedTuple):
    """The ``column`` that accounts best for the bumps, with the finding's ``gist`` and the ``rest`` of it."""

    column: str
    gist: str
    rest: str

    def __str__(self) -> str:
        return self.gist + self.rest


def explain_bumps(rows: Rows, grading: Grading, candidates: Iterable[Labels]) -> Explanation | None:
    """The best of these columns, if any tells which of the supported or likely bumps a value is in."""
    valleys = [valley.place for valley in grading.valleys if valley.grade != CHANCE]
    if grading.likely < 2 or len(valleys) != grading.likely - 1:
        return None
    usable = rows.is_usable & ~np.isin(rows.values, list(grading.point_masses))
    best: tuple[float, Labels, Floats] | None = None
    for labels in candidates:
        keep = usable & (labels.codes >= 0)
        if not 2 <= len(labels.values) <= MOST_GROUPS or keep.sum() < 0.8 * usable.sum():
            continue
        table = _cross_table(rows.take(keep), labels.take(keep), grading)
        # A column with more labels can only guess better, so it has to guess clearly better.
        score = _mistakes_removed(table) - 0.01 * len(labels.values)
        if (
            _mistakes_removed(table) >= _PARTLY
            and _is_beyond_chance(table, grading)
            and (best is None or score > best[0])
        ):
            best = score, labels, table
    if best is None:
        return None
    _, labels, table = best
    owners = table.argmax(axis=1)
    is_whole = _mistakes_removed(table) >= _WHOLLY and len(set(owners[table.any(axis=1)])) == grading.likely
    keep = usable & (labels.codes >= 0)
    still_bumpy = _with_several_modes(rows.take(keep), labels.take(keep), grading)
    verb = "explains" if is_whole and not still_bumpy else "partly explains"
    gist = f"The column {labels.name} {verb} the bumps"
    rest = f": {_who_makes_which(rows.take(keep), labels.take(keep), grading)}."
    if still_bumpy:
        rest += f" There is still more than one mode within {_named(still_bumpy)}."
    return Explanation(labels.name, gist, rest)


def _cross_table(rows: Rows, labels: Labels, grading: Grading) -> Floats:
    """The share of the data with each label, by row, that is in each bump, by column."""
    shape = len(labels.values), grading.likely
    cell = labels.codes * shape[1] + grading.hills_of(rows.values, (SUPPORTED, LIKELY))
    table = np.bincount(cell, rows.masses, shape[0] * shape[1]).reshape(shape)
    return np.asarray(table / table.sum())


def _mistakes_removed(table: Floats) -> float:
    """Goodman and Kruskal's λ: guess each label's commonest bump, in place of the commonest of all."""
    without, with_labels = 1 - table.sum(axis=0).max(), 1 - table.max(axis=1).sum()
    return float(1 - with_labels / without) if without > 1e-12 else 0.0


def _is_beyond_chance(table: Floats, grading: Grading) -> bool:
    """Pearson's χ² test that the label and the bump are independent."""
    table = table[np.ix_(table.any(axis=1), table.any(axis=0))]
    expected = np.outer(table.sum(axis=1), table.sum(axis=0))
    statistic = grading.sample.effective_n * np.sum((table - expected) ** 2 / expected)
    return bool(chdtrc((table.shape[0] - 1) * (table.shape[1] - 1), statistic) < _LEVEL)


def _with_several_modes(rows: Rows, labels: Labels, grading: Grading) -> list[str]:
    groups = split(rows, labels, grading.sample)
    return [
        g.name for g in groups if g.sample is not None and grade_modes(g.sample, grading.scale).likely > 1
    ]


def _who_makes_which(rows: Rows, labels: Labels, grading: Grading) -> str:
    names_at: dict[Whereabouts, list[str]] = {}
    for code in np.unique(labels.codes).tolist():
        where = whereabouts(rows.take(labels.codes == code), grading)
        names_at.setdefault(where, []).append(label_of(labels.values[code]))
    clauses = "; ".join(f"{_named(names_at[where])} {where.words}" for where in sorted(names_at))
    if masses := len(grading.point_masses):
        return f"beside the point {'mass' if masses == 1 else 'masses'}, {clauses}"
    return clauses


def _named(names: list[str]) -> str:
    names = [shortened(name, 40) for name in names]
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return in_a_series(names)
