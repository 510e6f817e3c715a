"""Split a column into groups by another column's labels."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import counted, join_with_and, label_of, shortened
from .._engine.inputs.columns import name_of
from .._engine.numerics.scales import Scale
from .._engine.prepared.rows import Rows, equals_any
from .._engine.prepared.sample import PreparedSample
from ..diagnosis.modes.grading import Grading, grade_modes, scale_for_modes
from .names import calendar_order, natural_order

MOST_GROUPS = 60  # a judgement: as many rows as can be labelled on a page
FEW_GROUPS = 12  # a judgement: more curves cannot be told apart on one pair of axes
FEWEST_VALUES = 10  # a judgement: a smaller group is shown as points
_MOST_NAMED = 5
_QUARTERS = np.array([0.25, 0.5, 0.75])


class Labels(NamedTuple):
    """A column's sorted distinct ``values``, and in ``codes`` each row's index among them, or −1 for none.

    If they ``are_columns``, each value names the column of a table that its rows came from.
    """

    codes: Ints
    values: list[Any]
    name: str
    are_columns: bool = False
    notes: tuple[Note, ...] = ()

    @classmethod
    def of(cls, column: Any) -> "Labels":
        import pandas as pd

        if isinstance(column, str | bytes | dict | set) or not hasattr(column, "__len__"):
            raise DataError(
                "The groups must be a column with a label for each value, and not a column's name."
            )
        cells = column if isinstance(column, pd.Series | pd.Categorical | np.ndarray) else list(column)
        if isinstance(column, pd.DataFrame) or getattr(cells, "ndim", 1) != 1:
            raise DataError("The groups must be one column of labels.")
        try:
            codes, distinct = pd.factorize(pd.Series(cells), sort=True)
        except TypeError:  # labels of mixed types are sorted as text
            codes, distinct = pd.factorize(pd.Series(cells).map(str, na_action="ignore"), sort=True)
        values = distinct.tolist()
        # Categories keep their order, unless it is only the alphabet's, which pandas and R give by default.
        is_categorical = isinstance(distinct, pd.CategoricalIndex)
        are_texts = all(isinstance(value, str) for value in values)
        if are_texts and not (
            is_categorical and (pd.CategoricalIndex(distinct).ordered or values != sorted(values))
        ):
            order = calendar_order(values) or (
                list(range(len(values))) if is_categorical else natural_order(values)
            )
            codes = np.append(np.argsort(order), -1)[codes]
            values = [values[code] for code in order]
        blank = [code for code, value in enumerate(values) if isinstance(value, str) and not value.strip()]
        return cls(np.where(np.isin(codes, blank), -1, codes), values, name_of(column) or "group")

    def take(self, which: np.ndarray) -> "Labels":
        """The labels of the rows picked by a mask or by indices."""
        return self._replace(codes=self.codes[which])


@dataclass(eq=False)
class Group:
    """The ``rows`` that have one ``label``. ``whole`` is the pooled sample, whose scale and bounds they take.

    ``point_masses`` are the values, on that scale, that are left out of every group's curve.
    """

    label: Any
    rows: Rows
    whole: PreparedSample
    point_masses: tuple[float, ...] = ()
    _gradings: dict[Scale, Grading] = field(default_factory=dict, init=False, repr=False)

    @property
    def name(self) -> str:
        """The label as text."""
        return label_of(self.label)

    @cached_property
    def on_scale(self) -> Floats:
        """The group's values on the scale of the smoothing."""
        return self.whole.scale.forward(self.rows.values)

    @cached_property
    def masses(self) -> Floats:
        """Each row's share of the group."""
        masses, size = self.rows.masses, len(self.on_scale)
        return np.full(size, 1 / size) if masses is None else masses / masses.sum()

    @cached_property
    def _quartiles(self) -> Floats:
        """In the data's units. A share that falls between two values gives their mean, as for a median."""
        order = np.argsort(self.rows.values)
        values, cumulative = self.rows.values[order], np.cumsum(self.masses[order])
        below, above = (values[np.searchsorted(cumulative, _QUARTERS + slack)] for slack in (-1e-9, 1e-9))
        return np.asarray(below + (above - below) / 2)

    @property
    def median(self) -> float:
        """The median of the values, by weight. It is NaN on a circle, which has none."""
        return math.nan if self.whole.circle else float(self._quartiles[1])

    @property
    def spread(self) -> float:
        """The interquartile range or, if that is 0, the range."""
        return float(np.ptp(self._quartiles) or np.ptp(self.rows.values))

    @property
    def is_constant(self) -> bool:
        """Whether there are enough values to draw, but all are the same."""
        return self.rows.n >= FEWEST_VALUES and not self.spread

    def grading_on(self, scale: Scale) -> Grading | None:
        """The evidence for each mode on an axis of this scale, if the group is large enough to smooth."""
        if self.sample is not None and scale not in self._gradings:
            plain = self.sample.in_data_units
            self._gradings[scale] = grade_modes(plain, scale_for_modes(plain, scale))
        return self._gradings.get(scale)

    @cached_property
    def point_mass_shares(self) -> dict[float, float]:
        """The group's share at each of the point masses."""
        return {value: self.share_at(value) for value in self.point_masses}

    def share_at(self, place: float) -> float:
        """The group's share at one place on the scale."""
        return float(self.masses[equals_any(self.on_scale, [place])].sum())

    def share_within(self, low: float, high: float) -> float:
        """The group's share from one value to another, both included."""
        return min(float(self.masses[(self.rows.values >= low) & (self.rows.values <= high)].sum()), 1.0)

    @property
    def smoothed_share(self) -> float:
        """The group's share outside the point masses, which is the area of its curve."""
        return 1 - sum(self.point_mass_shares.values())

    @cached_property
    def sample(self) -> PreparedSample | None:
        """The values to smooth, without the point masses. None if they are too few."""
        rest = self.rows.take(~equals_any(self.on_scale, list(self.point_mass_shares)))
        if rest.n < FEWEST_VALUES:
            return None
        try:
            bounded = replace(rest.prepared(), bounds=self.whole.in_data_units.bounds)
            sample = bounded.on_scale(self.whole.scale)
        except DataError:  # they are all the same, or one has all the weight
            return None
        return sample if sample.effective_n > FEWEST_VALUES - 0.5 else None


def rows_to_compare(rows: Rows, labels: Labels) -> tuple[Rows, Labels, tuple[Note, ...]]:
    """The usable rows of the largest groups, and notes on the others."""
    notes = list(labels.notes)
    size, missing = len(rows.values), int(np.sum(~rows.is_complete))
    if missing:
        notes.append(Note("dropped", f"Left out {missing:,} of {size:,} entries as missing or infinite."))
    keep = rows.is_usable
    if unlabelled := rows.take(keep & (labels.codes < 0)).n:
        message = f"Left out {counted(unlabelled, 'value')} for which {labels.name} is missing."
        notes.append(Note("unlabelled", message))
    keep = keep & (labels.codes >= 0)
    sizes = np.bincount(labels.codes[keep], rows.take(keep).counts, len(labels.values))
    largest = [code for code in np.argsort(-sizes, kind="stable").tolist() if sizes[code]]
    if len(largest) < 2:
        found = f"only the label {label_of(labels.values[largest[0]])!r}" if largest else "no label"
        raise DataError(f"The usable rows have {found} in {labels.name}, but a comparison needs two groups.")
    if rest := largest[MOST_GROUPS:]:
        names = listed([shortened(label_of(labels.values[code]), 40) for code in rest])
        message = (
            f"Only the {MOST_GROUPS} largest of the {len(largest):,} groups are compared. That leaves out "
            f"{counted(int(sizes[rest].sum()), 'value')}, in {names}."
        )
        notes.append(Note("groups-left-out", message, doubt=True))
        keep &= np.isin(labels.codes, largest[:MOST_GROUPS])
    return rows.take(keep), labels.take(keep), tuple(notes)


def listed(phrases: list[str]) -> str:
    """The first few phrases, and how many more there are."""
    if len(phrases) > _MOST_NAMED:
        phrases = [*phrases[:_MOST_NAMED], f"{len(phrases) - _MOST_NAMED:,} more"]
    return join_with_and(phrases)


def split(rows: Rows, labels: Labels, whole: PreparedSample) -> list[Group]:
    """A group for each label that some row has, in the labels' order."""
    groups = []
    for code in np.flatnonzero(np.bincount(labels.codes)).tolist():
        label, own = labels.values[code], rows.take(labels.codes == code)
        # A column keeps its name, which can say that the values are percentages.
        groups.append(Group(label, replace(own, name=label_of(label)) if labels.are_columns else own, whole))
    return groups


def without_point_masses(groups: list[Group]) -> list[Group]:
    """The groups, with the point masses of any of them set aside in all.

    They are sought in each group, since one group's rounding can look like a mass in the whole.
    """
    samples = [group.sample for group in groups if group.sample is not None]
    masses = {value for each in samples if each.continuous_part is not each for value in each.point_masses}
    return [replace(group, point_masses=tuple(sorted(masses))) for group in groups] if masses else groups
