"""From a table to a sample: the column, its weights, counts or clusters, what is censored, and a filter."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .._base.errors import DataError
from .._base.notes import Note
from .._engine.dependence.declared import Declared
from .._engine.prepared.building import build_sample
from .._engine.prepared.sample import PreparedSample
from ..sample import prepare_classes
from .clusters import ids_of
from .common.wording import quoted
from .groups import group_sizes, rows_where, value_with_label
from .roles.identifiers import default_column
from .status import sides_from, status_note, status_of, suggest_status
from .table import LimitCells, Table

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "codes_as_stored",
    "column_named",
    "declared_weights",
    "default_column_except",
    "group_sizes",
    "notes_on_file",
    "recorded_column",
    "rows_where",
    "sample_of",
    "table_notes",
    "table_of_rows",
    "value_with_label",
]


def sample_of(
    table: Table,
    column: str | None = None,
    *,
    weights: str | None = None,
    counts: str | None = None,
    where: tuple[str, str] | None = None,
    clusters: str | None = None,
    series: bool | str = "auto",
    censored: bool = False,
    status: tuple[str, str] | None = None,
    cap: float | None = None,
    floor: float | None = None,
    missing: Sequence[float] = (),
) -> PreparedSample:
    """One column as a sample. ``where`` is a column's name and the value, as text, that it must have.

    A class table uses its detected column of counts, unless ``counts`` names another. `recorded_column`
    explains the last five keywords.
    """
    rows = slice(None) if where is None else rows_where(table, *where)
    if column is None:
        column = default_column_except(table, weights, counts, status and status[0])
    if column and table.class_column and column.strip().casefold() == table.class_column.casefold():
        if weights is not None:
            raise DataError("A class table takes no weights; name the column as its counts instead.")
        if status or missing or cap is not None or floor is not None:
            raise DataError("A class table takes no status, cap, floor or code for missing values.")
        if clusters is not None or series is True:
            raise DataError(
                "A class table does not keep its single values, so it takes no clusters or series."
            )
        edges, sizes = table.classes(counts, None if where is None else rows)
        return prepare_classes(edges, sizes, table.class_column)
    factors = {"weights": weights, "counts": counts}
    given = {role: table.column(name)[rows] for role, name in factors.items() if name is not None}
    values, sides = recorded_column(
        table, column, censored=censored, status=status, cap=cap, floor=floor, missing=missing
    )
    used = sides[rows] if sides.any() else None
    ids = None if clusters is None else ids_of(table, str(values.name), clusters)[rows]
    declared = Declared.of(ids, series)
    return build_sample(
        values[rows], given.get("weights"), given.get("counts"), censored=used, declared=declared
    )


def recorded_column(
    table: Table,
    column: str | None = None,
    *,
    censored: bool = False,
    status: tuple[str, str] | None = None,
    cap: float | None = None,
    floor: float | None = None,
    missing: Sequence[float] = (),
) -> tuple["pd.Series", np.ndarray]:
    """Every row's value, and its side: -1, 0 or 1 as `Sample` takes them, or NaN if that is unknown.

    Cells such as "<15" are missing unless ``censored`` is set. ``status`` is a column's name and the label
    in it that marks a censored row. Values from the ``cap`` up become "at least the cap", and likewise
    below the ``floor``. Those in ``missing`` are codes, and become missing.
    """
    values, sides = table.censored_column(column) if censored else (table.column(column), None)
    sides = np.zeros(len(values), np.int8) if sides is None else sides
    _check_numbers(values, cap, floor, missing)
    if missing:
        is_code = values.isin(codes_as_stored(missing, values)) & (sides == 0)
        # pandas' own integers can be missing, so long ones keep their digits.
        values = (values.convert_dtypes() if values.dtype.kind in "iu" else values).mask(is_code)
    if status:
        sides = np.where(sides == 0, sides_from(table, status_of(table, str(values.name), *status)), sides)
    for limit, side in ((cap, 1), (floor, -1)):
        if limit is not None:
            numbers = values.to_numpy(float, na_value=np.nan)
            # "Below 300" does not say on which side of a cap at 200 the value is.
            is_beyond = (side * numbers >= side * limit) & (side * sides >= 0)
            values, sides = values.astype(float).mask(is_beyond, limit), np.where(is_beyond, side, sides)
    return values, sides


def codes_as_stored(codes: Sequence[float], values: "pd.Series | np.ndarray") -> list[float]:
    """The codes, and what single precision has made of any of them among the values, as of −99.9."""
    with np.errstate(over="ignore"):
        rounded = set(np.array(codes, np.float32).tolist()) - set(codes)
    return [*codes, *(code for code in sorted(rounded) if (values == code).any())]


def _check_numbers(
    values: "pd.Series", cap: float | None, floor: float | None, codes: Sequence[float]
) -> None:
    given = [each for each in (cap, floor, *codes) if each is not None]
    if given and values.dtype.kind not in "iuf":
        raise DataError(
            f"Column {quoted(str(values.name))} holds dates or times; a cap, a floor or a code for missing "
            "values needs a column of numbers."
        )
    if not all(map(math.isfinite, given)):
        raise DataError("A cap, a floor or a code for missing values must be a finite number.")
    if cap is not None and floor is not None and floor >= cap:
        raise DataError(f"The floor, {floor:g}, must be below the cap, {cap:g}.")


def table_notes(
    table: Table, *columns: str | None, censored: bool = False, status: tuple[str, str] | None = None
) -> tuple[Note, ...]:
    """The notes on the file and on these columns, without the suggestion of counts or weights in use.

    ``censored`` and ``status`` are as `sample_of` got them for the first column. With ``censored`` and no
    ``status``, a note offers any column that looks like one.
    """
    names = [name for name in columns if name]
    notes = [note for name in names for note in table.notes_for(name, censored=censored and name == names[0])]
    if table.class_column in names:
        notes += table.notes_for(table.counts_column)
    if status:
        reading = status_of(table, names[0], *status).reading
        notes.append(Note("status-used", f"Column {quoted(names[0])}: {reading}."))
    elif censored and (offer := suggest_status(table, names[0])):
        notes.append(status_note(offer, names[0]))
    offers = {"counts": table.counts_column, "declared-weights": declared_weights(table)}
    in_use = {name.strip().casefold() for name in names}
    taken = [code for code, column in offers.items() if column and column.casefold() in in_use]
    return tuple(dict.fromkeys(note for note in notes if note.code not in taken))


def notes_on_file(table: Table) -> tuple[Note, ...]:
    """The notes that belong to no one column."""
    return tuple(note for note in table.notes if note not in table._column_of_note)  # noqa: SLF001


def table_of_rows(table: Table, rows: np.ndarray, name: str) -> Table:
    """These rows, given in increasing order, as a table. It lacks the notes, which count all the rows."""
    limits = {}
    for column, cells in table._limit_cells.items():  # noqa: SLF001
        keep = np.isin(cells.rows, rows)
        limits[column] = LimitCells(
            np.searchsorted(rows, cells.rows[keep]), cells.limits[keep], cells.sides[keep], ()
        )
    frame = table.frame.iloc[rows].reset_index(drop=True)
    return replace(table, frame=frame, name=name, notes=(), _column_of_note={}, _limit_cells=limits)


def column_named(table: Table, name: str) -> str:
    """The exact name of any column, even one of text. Raises `DataError` if there is none."""
    return table._resolve_name(name)  # noqa: SLF001


def declared_weights(table: Table) -> str | None:
    """The column by which the file says that its rows are weighted."""
    return table._weights_column  # noqa: SLF001


def default_column_except(table: Table, *taken: str | None) -> str | None:
    """The default column, or the next best if the default is ``taken`` for a role such as the weights."""
    if table.class_column:
        return table.class_column
    # A column of status or of ids may hold text.
    names = {name if name in table.frame else table.column(name).name for name in taken if name}
    if table.default_column not in names:
        return table.default_column
    others = tuple(name for name in table.measurements if name not in {*names, declared_weights(table)})
    if (column := default_column(table.frame, others, unnamed_first=False)) is None:
        raise DataError(
            f"Column {table.default_column!r} is the counts, weights, clusters or status; "
            "no other holds a sample."
        )
    return column
