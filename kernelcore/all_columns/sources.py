"""The columns of a table, each with the way to read it as a sample."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import label_of
from .._engine.inputs.columns import as_column
from .._engine.inputs.partitions import is_dask
from .._engine.prepared.sample import PreparedSample
from ..model.reading import read_column
from ..model.recipe import Recipe
from ..sample import Sample, prepare
from ..tables import Table
from ..tables.roles.identifiers import why_only_labels
from ..tables.samples import column_named, notes_on_file, rows_where
from .summary import ColumnSummary, summarise

_TEXT, _EMPTY = "Text, not numbers.", "Empty."


class Source(NamedTuple):
    """A table's ``name``, its columns' labels, a task that summarises each, and the doubts on all of them."""

    name: str
    labels: list[Any]
    tasks: list[Callable[[], ColumnSummary]]
    notes: tuple[Note, ...] = ()


def source_for(table: Any) -> Source:
    """The columns of anything that holds a table. The work on each is left to its task."""
    if isinstance(table, Table):
        table = Recipe("file", file=table)
    if isinstance(table, Recipe):
        return _of_recipe(table)
    columns = _labelled_columns(table)
    if not columns:
        raise DataError("The table has no columns.")
    labels = [label for label, _ in columns]
    names = tuple(map(label_of, labels))
    tasks = [
        partial(summarise, name, position, partial(_read_cells, name, cells, names))
        for position, (name, (_, cells)) in enumerate(zip(names, columns, strict=True))
    ]
    return Source("", labels, list(tasks))


def for_every_column(recipe: Recipe) -> Recipe:
    """The part of a recipe that still holds when another column is opened: the table, and its rows' roles."""
    shared = ("source", "example", "file", "weights", "counts", "where", "clusters", "series")
    return Recipe(**{name: getattr(recipe, name) for name in shared})


def _labelled_columns(table: Any) -> list[tuple[Any, Any]]:
    if isinstance(table, Mapping) or (hasattr(table, "items") and hasattr(table, "columns")):
        return list(table.items())  # unlike a look-up, this copes with a repeated name
    fields = getattr(getattr(table, "dtype", None), "names", None)
    for names in (fields, getattr(table, "column_names", None), getattr(table, "columns", None)):
        if names is not None:
            return [(name, table[name]) for name in names]
    if isinstance(table, np.ndarray) and table.ndim == 2:
        return list(enumerate(table.T))
    if hasattr(table, "name") and np.ndim(table) == 1:
        return [("x" if table.name is None else table.name, table)]
    raise DataError(
        "An overview needs a table, such as a DataFrame or a dict of columns, and not a value of type "
        f"{type(table).__name__}. Read a file with read_table."
    )


def _read_cells(name: str, cells: Any, names: tuple[str, ...]) -> tuple[PreparedSample, tuple[Note, ...]]:
    if not (isinstance(cells, Sample) or is_dask(cells)):  # the check would gather a Dask column
        _require_measurements(name, cells, names)
    return prepare(cells, allow_censored=True), ()


def _require_measurements(name: str, cells: Any, names: tuple[str, ...]) -> None:
    """Raise `DataError` with a short reason if the column is text, empty, or only labels the rows."""
    try:
        values, axis = as_column(cells, "It")
    except DataError as error:
        raise DataError(_TEXT if "holds text" in str(error) else str(error)) from None
    values = values[~np.isnan(values)]
    if not len(values):
        raise DataError(_EMPTY)
    if axis.kind == "number" and (reason := why_only_labels(name, values, names)):
        raise DataError(reason)


def _of_recipe(recipe: Recipe) -> Source:
    recipe, table = for_every_column(recipe), recipe.table
    assert table is not None
    # A wrong name is the caller's mistake, and not a reason against each column.
    roles = {
        str(table.column(name).name): f"Used as the {role}."
        for role, name in (("weights", recipe.weights), ("counts", recipe.counts))
        if name is not None
    }
    if recipe.clusters is not None:
        roles[column_named(table, recipe.clusters)] = "Used as the ids of clusters."
    if recipe.where:
        rows_where(table, *recipe.where)
        roles[column_named(table, recipe.where[0])] = "Used to choose the rows."
    if table.class_column and not recipe.counts:
        roles[str(table.counts_column)] = "Used as the counts."
    notes = tuple(note for note in notes_on_file(table) if note.doubt)
    if recipe.weights:
        notes = tuple(note for note in notes if note.code != "declared-weights")

    def read(name: str) -> tuple[PreparedSample, tuple[Note, ...]]:
        if name in roles:
            raise DataError(roles[name])
        if name not in table.measurements:
            raise DataError(_TEXT if table.frame[name].notna().any() else _EMPTY)
        if name != table.class_column:
            _require_measurements(name, table.censored_column(name)[0], table.measurements)
        sample, on_column = read_column(table, replace(recipe, column=name))
        return sample, tuple(note for note in on_column if note not in notes)

    names = list(table.frame.columns)
    tasks = [partial(summarise, name, position, partial(read, name)) for position, name in enumerate(names)]
    return Source(table.name, names, list(tasks), notes)
