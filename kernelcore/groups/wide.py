"""A table with one column for each group, stacked into a column of values and one of labels."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import join_with_and, label_of, shortened
from .._engine.dependence.declared import Declared
from .._engine.inputs.columns import as_column
from .._engine.prepared.rows import Rows, require_same_index
from .split import Labels

_KINDS = {"number": "numbers", "datetime": "dates", "duration": "durations"}


def is_table(x: Any) -> bool:
    """Whether this is a frame or a dict of columns. A Dask series has ``columns`` too."""
    return isinstance(x, Mapping) or (hasattr(x, "columns") and getattr(x, "ndim", 2) == 2)


def stacked(
    table: Any, weights: Any = None, counts: Any = None, period: Any = None, declared: Declared | None = None
) -> tuple[Rows, Labels]:
    """The rows of a frame or a dict of columns. Any weights, counts and clusters hold for every column."""
    import pandas as pd

    columns, notes = _usable_columns(table)
    declared, sizes = declared or Declared(), [len(column) for column in columns.values()]
    for what, given in (("weights", weights), ("counts", counts), ("clusters", declared.clusters)):
        if given is not None and (np.ndim(given) != 1 or set(sizes) != {len(given)}):
            raise DataError(f"With one column a group, the {what} must have one entry for each row of all.")
    if weights is not None or counts is not None:
        require_same_index(*(table[name] for name in columns), weights, counts)
    row_numbers = np.concatenate([np.arange(size) for size in sizes])
    weights, counts = (
        None if each is None else pd.Series(each).iloc[row_numbers] for each in (weights, counts)
    )
    values = pd.concat(columns.values(), ignore_index=True)
    rows = Rows.of(values, weights, counts, period=period, declared=declared.take(row_numbers))
    labels = Labels(np.repeat(np.arange(len(sizes)), sizes), list(columns), "column", are_columns=True)
    return replace(rows, name="value"), labels._replace(notes=notes)


def _usable_columns(table: Any) -> tuple[dict[Any, Any], tuple[Note, ...]]:
    """Each column that holds measurements, as a pandas Series, and a note on the others."""
    import pandas as pd

    if not is_table(table):
        raise DataError(
            "Give each value's label as the groups, or else a DataFrame or a dict with one column a group."
        )
    names = list(table if isinstance(table, Mapping) else table.columns)
    if repeated := [name for name in names if names.count(name) > 1]:
        raise DataError(f"Two columns are named {_quoted(repeated[0])}; each group needs a name of its own.")
    columns, unusable = {}, []
    kinds: dict[str, Any] = {}  # the first column of each
    for name in names:
        cells = table[name]
        if type(cells).__name__ == "Sample" or not hasattr(cells, "__len__") or np.ndim(cells) != 1:
            raise DataError(f"The group {_quoted(name)} must be one plain column of values.")
        try:
            values, axis = as_column(cells)
        except DataError:
            values = np.empty(0)
        if np.isfinite(values).any():
            columns[name] = pd.Series(cells)
            kinds.setdefault(axis.kind, name)
        else:
            unusable.append(_quoted(name))
    if len(kinds) > 1:
        found = join_with_and([f"{_quoted(name)} holds {_KINDS[kind]}" for kind, name in kinds.items()])
        raise DataError(f"The columns cannot share an axis, since {found}.")
    if len(columns) < 2:
        raise DataError(
            f"One column a group needs two columns of numbers or dates, and there are {len(columns)}. If one "
            "column has the values and another their labels, pass those two: by_group(values, labels)."
        )
    if not unusable:
        return columns, ()
    message = f"Left out {join_with_and(unusable)}, since a group's column must hold numbers or dates."
    return columns, (Note("columns-left-out", message, doubt=True),)


def _quoted(name: Any) -> str:
    return repr(shortened(label_of(name), 40))
