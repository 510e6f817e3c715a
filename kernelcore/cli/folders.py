"""A folder of Parquet files as the data of a command. A large one is counted, and not held in memory."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.errors import DataError
from .._engine.dependence.declared import Declared
from .._engine.inputs.partitions import FEW_ROWS
from .._engine.prepared.building import build_sample
from ..model.recipe import CountedFolder
from ..tables import Table
from .output import ProgressBar, one_line

if TYPE_CHECKING:
    from ..tables.folder import Folder

# The options that take more than one column's counts, by their names in the parsed arguments.
_NEED_ROWS = (
    "weights",
    "counts",
    "clusters",
    "series",
    "status",
    "cap",
    "floor",
    "by",
    "versus",
    "other_columns",
)


def open_folder(options: argparse.Namespace) -> tuple["Folder", Table, bool]:
    """The folder, its table, and whether that has only the first rows because the rest can be counted."""
    from ..tables.folder import Folder  # imported late, because it loads pandas and pyarrow

    folder = Folder(Path(options.file).expanduser())
    if folder.rows < FEW_ROWS:
        return folder, folder.whole(), False
    first_rows = folder.first_rows()
    cause = _need_for_rows(options, folder, first_rows)
    if cause is None:
        return folder, first_rows, True
    cause += f" needs the rows themselves, and the folder has {folder.rows:,}."
    print(one_line(f"kernelcore: {cause} Reading them all into memory."), file=sys.stderr)
    return folder, folder.whole(), False


def _need_for_rows(options: argparse.Namespace, folder: "Folder", first_rows: Table) -> str | None:
    """What asks for the rows, if anything does."""
    if getattr(options, "needs_rows", False):
        return "This command"
    for option in _NEED_ROWS:
        if (value := getattr(options, option, None)) is not None and value is not False and value != ():
            return "A second --column" if option == "other_columns" else f"--{option}"
    name = str(first_rows.column(options.column).name)
    return None if folder.is_typed(name) else f"Reading the column {name!r} from text"


def counted_folder(
    folder: "Folder", first_rows: Table, where: tuple[str, str] | None, options: argparse.Namespace
) -> CountedFolder:
    """Count the chosen column of the folder, with a progress bar."""
    from ..tables.folder import FolderColumn

    values, missing = first_rows.column(options.column), tuple(options.missing or ())
    if missing and values.dtype.kind in "mM":
        raise DataError(f"Column {values.name!r} holds dates or times; --missing needs a column of numbers.")
    with ProgressBar() as bar:
        column = FolderColumn(
            folder, str(values.name), where, missing, lambda number, done: bar.show(f"Pass {number}", done)
        )
        period = getattr(options, "period", None)
        sample = build_sample(column, period=period, declared=Declared(series=options.series))
    sample = replace(sample, input_notes=(*folder.notes_on(str(values.name)), *sample.input_notes))
    condition = column.condition and (column.condition[0], column.condition[1].as_py())
    return CountedFolder(str(folder.path), sample, condition, missing)
