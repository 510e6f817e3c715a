"""The independent units among the rows of all the groups, which the test of equal densities keeps whole."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.arrays import Ints
from .._base.notes import Note
from .._base.wording import counted
from .._engine.dependence.units import Dependence, find_dependence, worth_of_series
from .._engine.inputs.given import OrderedRows
from .._engine.prepared.rows import Rows
from .split import Labels

# Against many others, fewer units than this have too few patterns of signs to give a p-value under 0.05.
_FEWEST_UNITS = 6


class GroupUnits(NamedTuple):
    """Each row's unit, group by group, and the dependence that set them."""

    by_group: list[Ints]
    dependence: Dependence
    is_pooled: bool = True  # or else some group is a series by itself

    @property
    def cause(self) -> str:
        """What makes the rows dependent, as words for a sentence."""
        return self.dependence.cause

    @property
    def share_seen(self) -> float:
        """The share of the noise that the units show."""
        return self.dependence.share_of_noise_seen

    def notes(self, has_found_a_difference: bool) -> Iterator[Note]:
        """Notes on a series that the pooled rows do not show, and on a test that had little chance."""
        if not self.is_pooled:
            yield Note("serial", "Within a group the rows are a time series. The test allows for that.")
        fewest = min(len(np.unique(units)) for units in self.by_group)
        if fewest < _FEWEST_UNITS and not has_found_a_difference:
            are_clusters = self.dependence.kind == "clusters"
            size = (
                f"has only {counted(fewest, 'cluster')}" if are_clusters else "is a short part of the series"
            )
            message = f"One group {size}, so the test can miss even a large difference."
            yield Note("few-units", message, doubt=True)


def units_by_group(rows: Rows, labels: Labels, pooled: Dependence | None) -> GroupUnits | None:
    """The units of the groups' rows, whose ``pooled`` sample has this dependence. None if they have none."""
    in_groups = [labels.codes == code for code in np.flatnonzero(np.bincount(labels.codes))]
    if pooled is None:
        return _units_within_groups([rows.take(in_group) for in_group in in_groups])
    if pooled.kind == "series":
        # Real differences between the groups would pass for a long memory, and leave too few stretches.
        residuals = pooled.rows.values.copy()
        for in_group in in_groups:
            residuals[in_group] -= np.median(residuals[in_group])
        pooled = replace(pooled, effective_n=worth_of_series(residuals, pooled.clusters))
    units = pooled.units()
    return GroupUnits([units[in_group] for in_group in in_groups], pooled)


def _units_within_groups(groups: list[Rows]) -> GroupUnits | None:
    """Groups whose rows are interleaved can each be a series, though their pooled rows are not."""
    found = [find_dependence(OrderedRows(g.values, g.weights, g.counts), g.declared) for g in groups]
    if not any(found):
        return None
    units, first = [], 0
    for rows, dependence in zip(groups, found, strict=True):
        own = dependence.units() if dependence else np.arange(len(rows.values))
        units.append(first + own)
        first += int(own.max()) + 1
    return GroupUnits(units, min(filter(None, found), key=lambda each: each.effective_n), is_pooled=False)
