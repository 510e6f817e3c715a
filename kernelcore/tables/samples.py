"""From a table to a sample: the column, its weights or counts, and a filter on one other column."""

from typing import TYPE_CHECKING, Any

from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import label_of
from .._engine.prepared.sample import PreparedSample
from ..sample import prepare_classes
from .roles.identifiers import default_column
from .table import Table

if TYPE_CHECKING:
    import pandas as pd

_MOST_GROUPS = 200  # distinct values in a column that can serve as a filter; a judgement
_ROWS_CHECKED_FIRST = 20_000  # these usually show that there are too many, without counting all rows


def sample_of(
    table: Table,
    column: str | None = None,
    *,
    weights: str | None = None,
    counts: str | None = None,
    where: tuple[str, str] | None = None,
) -> PreparedSample:
    """One column as a sample. ``where`` is a column's name and the value, as text, that it must have.

    A class table uses its detected column of counts, unless ``counts`` names another.
    """
    rows = slice(None) if where is None else rows_where(table, *where)
    if column is None:
        column = default_column_except(table, weights, counts)
    if column and table.class_column and column.strip().casefold() == table.class_column.casefold():
        if weights is not None:
            raise DataError("A class table takes no weights; name the column as its counts instead.")
        edges, sizes = table.classes(counts, None if where is None else rows)
        return prepare_classes(edges, sizes, table.class_column)
    factors = {"weights": weights, "counts": counts}
    given = {role: table.column(name)[rows] for role, name in factors.items() if name is not None}
    return PreparedSample.of(table.column(column)[rows], given.get("weights"), given.get("counts"))


def table_notes(table: Table, *columns: str | None) -> tuple[Note, ...]:
    """The notes on the file and on these columns, without the suggestion of counts that are in use."""
    names = [name for name in columns if name]
    notes = [note for name in names for note in table.notes_for(name)]
    if table.class_column in names:
        notes += table.notes_for(table.counts_column)
    uses_counts = any(name.strip().casefold() == (table.counts_column or "").casefold() for name in names)
    return tuple(dict.fromkeys(note for note in notes if not (uses_counts and note.code == "counts")))


def default_column_except(table: Table, *taken: str | None) -> str | None:
    """The default column, or the next best if the default is ``taken`` as the counts or the weights."""
    if table.class_column:
        return table.class_column
    names = {table.column(name).name for name in taken if name}
    if table.default_column not in names:
        return table.default_column
    others = tuple(name for name in table.measurements if name not in names)
    if (column := default_column(table.frame, others, unnamed_first=False)) is None:
        raise DataError(f"Column {table.default_column!r} is the counts or weights; no other holds a sample.")
    return column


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
