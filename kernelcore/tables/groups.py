"""The groups of rows that share a value in one column, each known by its label."""

from typing import TYPE_CHECKING, Any

from .._base.errors import DataError
from .._base.wording import label_of
from .table import Table

if TYPE_CHECKING:
    import pandas as pd

_MOST_GROUPS = 200  # distinct values in a column that can serve as a filter; a judgement
_ROWS_CHECKED_FIRST = 20_000  # these usually show that there are too many, without counting all rows


def group_sizes(table: Table, name: str) -> dict[str, int]:
    """The size of each group in a column, by its label. Empty if the column has too many values."""
    return {label_of(value): int(size) for value, size in _group_sizes(table, name).items()}


def value_with_label(table: Table, name: str, label: str) -> object:
    """The value in the column whose label, as `group_sizes` writes it, is ``label``."""
    values = {label_of(value): value for value in _group_sizes(table, name)}
    if not values:
        raise DataError(f"Column {name!r} is empty or has over {_MOST_GROUPS} different values to filter on.")
    if label not in values:
        raise DataError(f"No row has {name} = {label!r}; it holds {', '.join(map(repr, list(values)[:8]))}.")
    return values[label]


def rows_where(table: Table, name: str, label: str) -> "pd.Series":
    """Which rows belong to the group with this label."""
    value = value_with_label(table, name, label)
    return (table.frame[name] == value).fillna(False).astype(bool)


def _group_sizes(table: Table, name: str) -> dict[Any, int]:
    if name not in table.frame:
        raise DataError(f"There is no column {name!r} to filter on.")
    cells = table.frame[name]
    if cells.iloc[:_ROWS_CHECKED_FIRST].nunique() > _MOST_GROUPS:
        return {}
    sizes = cells.value_counts().sort_index()
    return sizes.to_dict() if len(sizes) <= _MOST_GROUPS else {}
