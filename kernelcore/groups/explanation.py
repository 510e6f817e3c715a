"""Does a column of labels explain a sample's bumps?"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from .._base.arrays import Floats
from .._base.wording import join_with_and, label_of, shortened
from .._engine.prepared.rows import Rows
from ..diagnosis.modes.grades import CHANCE, LIKELY, SUPPORTED
from ..diagnosis.modes.grading import Grading, grade_modes
from .location import Location, locate_group
from .split import FEW_GROUPS, Labels, split, without_point_masses

# All judgements. Goodman and Kruskal's λ must reach these for a column to explain the bumps partly or wholly.
_PARTLY, _WHOLLY = 0.4, 0.7
_PENALTY_PER_LABEL = 0.01  # on λ, which more labels raise by chance alone
_LEAST_LABELLED = 0.8  # the share of the rows that must have a label
_LEVEL = 0.001  # of the χ² test; strict, because every column of a table is tried
_MOST_NAMED = 3


class Explanation(NamedTuple):
    """The ``column`` that best explains the bumps, and a sentence on it in two parts."""

    column: str
    gist: str
    rest: str

    def __str__(self) -> str:
        return self.gist + self.rest


def explain_bumps(rows: Rows, grading: Grading, candidates: Iterable[Labels]) -> Explanation | None:
    """The candidate column that best predicts which supported or likely bump a value is in, if any does."""
    valleys = [valley.place for valley in grading.valleys if valley.grade != CHANCE]
    if grading.likely < 2 or len(valleys) != grading.likely - 1:
        return None
    usable = rows.is_usable & ~np.isin(rows.values, list(grading.point_masses))
    best: tuple[float, Labels, Floats] | None = None
    for labels in candidates:
        keep = usable & (labels.codes >= 0)
        if not 2 <= len(labels.values) <= FEW_GROUPS or keep.sum() < _LEAST_LABELLED * usable.sum():
            continue
        table = _contingency_table(rows.take(keep), labels.take(keep), grading)
        association = _goodman_kruskal_lambda(table)
        score = association - _PENALTY_PER_LABEL * len(labels.values)
        if association >= _PARTLY and _is_significant(table, grading) and (best is None or score > best[0]):
            best = score, labels, table
    if best is None:
        return None
    _, labels, table = best
    modal_bumps = set(table.argmax(axis=1)[table.any(axis=1)])
    is_whole = _goodman_kruskal_lambda(table) >= _WHOLLY and len(modal_bumps) == grading.likely
    keep = usable & (labels.codes >= 0)
    rows, labels = rows.take(keep), labels.take(keep)
    multimodal = _multimodal_groups(rows, labels, grading)
    verb = "explains" if is_whole and not multimodal else "partly explains"
    gist = f"The column {labels.name} {verb} the bumps"
    rest = f": {_locations_in_words(rows, labels, grading)}."
    if multimodal:
        rest += f" There is still more than one mode within {_listed(multimodal)}."
    return Explanation(labels.name, gist, rest)


def _contingency_table(rows: Rows, labels: Labels, grading: Grading) -> Floats:
    """The contingency table of shares, with a row for each label and a column for each bump."""
    shape = len(labels.values), grading.likely
    cell = labels.codes * shape[1] + grading.bump_indices(rows.values, (SUPPORTED, LIKELY))
    table = np.bincount(cell, rows.masses, shape[0] * shape[1]).reshape(shape)
    return np.asarray(table / table.sum())


def _goodman_kruskal_lambda(table: Floats) -> float:
    """The share of the errors in guessing a value's bump that knowing its label removes."""
    without, with_labels = 1 - table.sum(axis=0).max(), 1 - table.max(axis=1).sum()
    return float(1 - with_labels / without) if without > 1e-12 else 0.0


def _is_significant(table: Floats, grading: Grading) -> bool:
    """Pearson's χ² test that the label and the bump are independent."""
    table = table[np.ix_(table.any(axis=1), table.any(axis=0))]
    expected = np.outer(table.sum(axis=1), table.sum(axis=0))
    statistic = grading.sample.independent_n * np.sum((table - expected) ** 2 / expected)
    return bool(chdtrc((table.shape[0] - 1) * (table.shape[1] - 1), statistic) < _LEVEL)


def _multimodal_groups(rows: Rows, labels: Labels, grading: Grading) -> list[str]:
    groups = without_point_masses(split(rows, labels, grading.sample))
    return [
        g.name for g in groups if g.sample is not None and grade_modes(g.sample, grading.scale).likely > 1
    ]


def _locations_in_words(rows: Rows, labels: Labels, grading: Grading) -> str:
    names_at: dict[Location, list[str]] = {}
    for code in np.unique(labels.codes).tolist():
        where = locate_group(rows.take(labels.codes == code), grading)
        names_at.setdefault(where, []).append(label_of(labels.values[code]))
    clauses = "; ".join(f"{_listed(names_at[where])} {where.words}" for where in sorted(names_at))
    if masses := len(grading.point_masses):
        return f"beside the point {'mass' if masses == 1 else 'masses'}, {clauses}"
    return clauses


def _listed(names: list[str]) -> str:
    names = [shortened(name, 40) for name in names]
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return join_with_and(names)
