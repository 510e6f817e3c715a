"""The lines of a script that put the data in ``x``."""

import math
from pathlib import PurePath
from pprint import pformat
from textwrap import indent
from typing import TYPE_CHECKING

from ..tables import Table
from ..tables.examples import example_table
from .dataset import Dataset
from .recipe import CountedFolder, Recipe

if TYPE_CHECKING:
    import pandas as pd

_MOST_CELLS = 10_000  # a judgement: with more, a script is too long to show on a page
_LIST_WIDTH = 100  # characters


def source_lines(dataset: Dataset, recipe: Recipe, side: str | None, holds_data: bool) -> list[str]:
    """Lines that load the table. With a ``side``, that column marks any cells such as "<15"."""
    if recipe.source == "known":
        which = f"seed={recipe.seed}, replication={recipe.replication}, rounding={recipe.rounding!r}"
        return [f"x = kc.known_density({recipe.density!r}).draw({recipe.n}, {which})"]
    if recipe.folder:
        return _folder_lines(recipe.folder, dataset.name)
    table = recipe.table
    if table is None:
        return ["x = ...  # your DataFrame"]
    values, sides = f"x[{dataset.name!r}]", f"x[{side!r}]"
    all_exact = [f"{sides} = 0"] if side else []
    if recipe.source == "example":
        is_one_column = example_table(recipe.example).frame.shape[1] == 1
        return [
            f"x = kc.load_example({recipe.example!r}){'.to_frame()' if is_one_column else ''}",
            *all_exact,
        ]
    if holds_data:
        return _written_out(table, dataset.name, recipe, side)
    lines, path = [], repr(table.name)
    if not _has_file_name(table):
        lines, path = [f"path = {path}  # change this to the path of a file that holds these data"], "path"
    corrections = "".join(f", {key}={value!r}" for key, value in recipe.reading)
    reading = f"kc.read_table({path}{corrections})"
    if side and table.censored_column(dataset.name)[1].any():
        marking = f"{values}, {sides} = table.censored_column({dataset.name!r})"
        return [*lines, f"table = {reading}", "x = table.frame.copy()", marking]
    return [*lines, f"x = {reading}.frame", *all_exact]


def _folder_lines(folder: CountedFolder, column: str) -> list[str]:
    lines = ["import dask.dataframe as dd", "", f"x = dd.read_parquet({folder.path!r})"]
    if folder.where:
        name, value = folder.where
        lines.append(f"x = x[x[{name!r}] == {_plain_cell(value)!r}]")
    if folder.missing:
        lines.append(f"x = x[~x[{column!r}].isin({list(folder.missing)!r})]")
    return lines


def should_write_out(recipe: Recipe) -> bool:
    """Whether the data may have no file to be read from, and are few enough to write into a script."""
    table = recipe.table
    if recipe.source != "file" or table is None or _has_file_name(table):
        return False
    return len(table.frame) * (1 + len(recipe.columns_in_use)) <= _MOST_CELLS


def _has_file_name(table: Table) -> bool:
    """Pasted cells, standard input and a lesson's table are named in words, with no ending such as .csv."""
    return bool(PurePath(table.name).suffix)


def _written_out(table: Table, column: str, recipe: Recipe, side: str | None) -> list[str]:
    """A frame of the columns in use. The others are left out, as they may be long or private."""
    import pandas as pd

    columns = {name: table.frame[name] for name in table.frame if name in {column, *recipe.columns_in_use}}
    if side:
        columns[column], sides = table.censored_column(column)
        columns[side] = pd.Series(sides)
    lines = ["x = pd.DataFrame({"]
    for name, cells in columns.items():
        listed = indent(pformat(_plain_values(cells), width=_LIST_WIDTH, compact=True), " " * 8)
        lines += [f"    {name!r}: pd.Series(", f"{listed},", f"        dtype={str(cells.dtype)!r},", "    ),"]
    return [*lines, "})"]


def _plain_values(cells: "pd.Series") -> list[object]:
    """The cells as values that Python can write, and from which pandas gets them back exactly."""
    return [
        None if gap else _plain_cell(cell) for cell, gap in zip(cells.tolist(), cells.isna(), strict=True)
    ]


def _plain_cell(cell: object) -> object:
    is_number = isinstance(cell, int) or (isinstance(cell, float) and math.isfinite(cell))
    return cell if is_number else str(cell)
