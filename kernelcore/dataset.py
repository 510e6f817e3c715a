"""From a table to a sample: the column, its weights or counts, and a filter on one other column."""

from typing import TYPE_CHECKING

from .notes import DataError, Note
from .sample import Sample
from .tables import Table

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
) -> Sample:
    """``where`` is a column's name and the value, as text, that it must have."""
    rows = slice(None) if where is None else rows_where(table, *where)
    factors = {"weights": weights, "counts": counts}
    given = {role: table.column(name)[rows] for role, name in factors.items() if name is not None}
    return Sample(table.column(column)[rows], **given)


def table_notes(table: Table, *columns: str | None) -> tuple[Note, ...]:
    """What the reader said of the whole file and of these columns."""
    return tuple(dict.fromkeys(note for name in columns if name for note in table.notes_for(name)))


def groups_of(table: Table, name: str) -> dict[str, object]:
    """A column's distinct values by their labels, or nothing if they are too many to be groups."""
    if name not in table.frame:
        raise DataError(f"There is no column {name!r} to filter on.")
    cells = table.frame[name]
    if cells.iloc[:20_000].nunique() > MOST_GROUPS:
        return {}
    values = cells.dropna().drop_duplicates()
    return {_label(value): value for value in values.sort_values()} if len(values) <= MOST_GROUPS else {}


def rows_where(table: Table, name: str, label: str) -> "pd.Series":
    groups = groups_of(table, name)
    if not groups:
        raise DataError(f"Column {name!r} is empty or has over {MOST_GROUPS} different values, so no groups.")
    if label not in groups:
        raise DataError(f"No row has {name} = {label!r}; it holds {', '.join(map(repr, list(groups)[:8]))}.")
    return (table.frame[name] == groups[label]).fillna(False).astype(bool)


def _label(value: object) -> str:
    return str(value).removesuffix(".0" if isinstance(value, float) else " 00:00:00" * hasattr(value, "year"))
