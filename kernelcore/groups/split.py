"""Split a column into groups by another column's labels."""

import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import counted, join_with_and, label_of, shortened
from .._engine.inputs.columns import name_of
from .._engine.prepared.rows import Rows, equals_any
from .._engine.prepared.sample import PreparedSample

MOST_GROUPS = 12  # a judgement: more curves cannot be told apart in one plot
FEWEST_VALUES = 10  # a judgement: a smaller group is shown as points
_MOST_NAMED = 5


class Labels(NamedTuple):
    """A column's sorted distinct ``values``, and in ``codes`` each row's index among them, or −1 for none."""

    codes: Ints
    values: list[Any]
    name: str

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
        if not isinstance(distinct, pd.CategoricalIndex) and all(isinstance(value, str) for value in values):
            order = sorted(range(len(values)), key=lambda code: _natural_order(values[code]))
            codes = np.append(np.argsort(order), -1)[codes]
            values = [values[code] for code in order]
        blank = [code for code, value in enumerate(values) if isinstance(value, str) and not value.strip()]
        return cls(np.where(np.isin(codes, blank), -1, codes), values, name_of(column) or "group")

    def take(self, which: np.ndarray) -> "Labels":
        """The labels of the rows picked by a mask or by indices."""
        return self._replace(codes=self.codes[which])


def _natural_order(label: str) -> list[str | float]:
    """A sort key that puts "site 7" before "site 10"."""
    return [float(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+)", label))]


@dataclass(eq=False)
class Group:
    """The ``rows`` that have one ``label``. ``whole`` is the pooled sample, whose scale and bounds they take.

    ``point_masses`` are the values, on that scale, that are left out of every group's curve.
    """

    label: Any
    rows: Rows
    whole: PreparedSample
    point_masses: tuple[float, ...] = ()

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
    def point_mass_shares(self) -> dict[float, float]:
        """The group's share at each of the point masses."""
        return {
            value: float(self.masses[equals_any(self.on_scale, [value])].sum()) for value in self.point_masses
        }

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
    notes = []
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
        names = [shortened(label_of(labels.values[code]), 40) for code in rest[:_MOST_NAMED]]
        if len(rest) > _MOST_NAMED:
            names.append(f"{len(rest) - _MOST_NAMED:,} more")
        message = (
            f"Only the {MOST_GROUPS} largest of the {len(largest):,} groups are compared. That leaves out "
            f"{counted(int(sizes[rest].sum()), 'value')}, in {join_with_and(names)}."
        )
        notes.append(Note("groups-left-out", message, doubt=True))
        keep &= np.isin(labels.codes, largest[:MOST_GROUPS])
    return rows.take(keep), labels.take(keep), tuple(notes)


def split(rows: Rows, labels: Labels, whole: PreparedSample) -> list[Group]:
    """A group for each label that some row has, in the labels' order.

    Point masses are sought in each group, since one group's rounding can look like a mass in the whole.
    """
    codes = np.flatnonzero(np.bincount(labels.codes)).tolist()
    groups = [Group(labels.values[code], rows.take(labels.codes == code), whole) for code in codes]
    samples = [group.sample for group in groups if group.sample is not None]
    masses = {value for each in samples if each.continuous_part is not each for value in each.point_masses}
    return [replace(group, point_masses=tuple(sorted(masses))) for group in groups] if masses else groups
