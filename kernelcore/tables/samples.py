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

MOST_GROUPS = 200


def sample_of(
    table: Table,
    column: str | None = None,
    *,
    weights: str | None = None,
    counts: str | None = None,
    where: tuple[str, str] | None = None,
) -> PreparedSample:
    """One column as a sample. ``where`` is a column's name and the value, as text, that it must have.

    A class table's classes take their own column of counts, unless another is named.
    """
    rows = slice(None) if where is None else rows_where(table, *where)
    if column is None:
        column = column_beside(table, weights, counts)
    if column and table.class_column and column.strip().casefold() == table.class_column.casefold():
        if weights is not None:
            raise DataError("A class table takes no weights; name the column as its counts instead.")
        edges, sizes = table.classes(counts, None if where is None else rows)
        return prepare_classes(edges, sizes, table.class_column)
    factors = {"weights": weights, "counts": counts}
    given = {role: table.column(name)[rows] for role, name in factors.items() if name is not None}
    return PreparedSample.of(table.column(column)[rows], given.get("weights"), given.get("counts"))


def table_notes(table: Table, *columns: str | None) -> tuple[Note, ...]:
    """What the reader said of the whole file and of these columns, less an offer that was taken up."""
    names = [name for name in columns if name]
    notes = [note for name in names for note in table.notes_for(name)]
    if table.class_column in names:
        notes += table.notes_for(table.counts_column)
    is_counted = any(name.strip().casefold() == (table.counts_column or "").casefold() for name in names)
    return tuple(dict.fromkeys(note for note in notes if not (is_counted and note.code == "counts")))


def column_beside(table: Table, *taken: str | None) -> str | None:
    """The default column, or the next best if that is ``taken`` for the counts or the weights."""
    if table.class_column:
        return table.class_column
    names = {table.column(name).name for name in taken if name}
    if table.default_column not in names:
        return table.default_column
    others = tuple(name for name in table.measurements if name not in names)
    if (column := default_column(table.frame, others, unnamed_first=False)) is None:
        raise DataError(
            f"Column {table.default_column!r} holds the counts or weights, so none is left to use."
        )
    return column


def groups_of(table: Table, name: str) -> dict[str, int]:
    """The label and the size of each group in a column, or nothing if they are too many to be groups."""
    return {label_of(value): int(size) for value, size in _group_sizes(table, name).items()}


def value_labelled(table: Table, name: str, label: str) -> object:
    """The value in a column that `groups_of` gives this label."""
    values = {label_of(value): value for value in _group_sizes(table, name)}
    if not values:
        raise DataError(f"Column {name!r} is empty or has over {MOST_GROUPS} different values, so no groups.")
    if label not in values:
        raise DataError(f"No row has {name} = {label!r}; it holds {', '.join(map(repr, list(values)[:8]))}.")
    return values[label]


def rows_where(table: Table, name: str, label: str) -> "pd.Series":
    """Which rows belong to the group with this label."""
    value = value_labelled(table, name, label)
    return (table.frame[name] == value).fillna(False).astype(bool)


def _group_sizes(table: Table, name: str) -> dict[Any, int]:
    if name not in table.frame:
        raise DataError(f"There is no column {name!r} to filter on.")
    cells = table.frame[name]
    # The first rows usually show that there are too many, without counting them all.
    if cells.iloc[:20_000].nunique() > MOST_GROUPS:
        return {}
    sizes = cells.value_counts().sort_index()
    return sizes.to_dict() if len(sizes) <= MOST_GROUPS else {}
