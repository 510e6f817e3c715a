"""Read a sheet of an xlsx, xlsb, xls or ods workbook.

Calamine holds a sheet as a full rectangle, so a tiny file with one far cell asks for gigabytes. It therefore
runs in a watched child process.
"""

import json
from functools import partial
from typing import Any

from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import counted
from .body import cut_columns
from .columns import build_table
from .grid import Batch, Grid
from .limits import BYTES_PER_SHEET_CELL, SPARE_LINES
from .options import Options
from .sheets import Sheet, best_sheet
from .source import Content
from .spellings import MISSING, UNSAVED_FORMULA
from .table import Table
from .watched import Worker
from .wording import STORED_NUMBER, listed, quoted
from .workers.hidden_cells import may_hide_cells

_SMALL = 8_000_000  # bytes once unpacked
_WORKER = Worker(
    "workbook",
    "workbook",
    if_large="delete any stray cells far from the table, or save it as CSV",
    if_damaged=", or is another kind of document; save it again as xlsx or CSV",
)


def read_workbook(content: Content, options: Options) -> Table:
    """The chosen sheet, or else the first that holds a measurement."""
    table = best_sheet(partial(_read_sheet, content, options), "sheet", options)
    if table is None:
        raise DataError("The workbook is empty.")
    return table


def _read_sheet(content: Content, options: Options, tried: list[str]) -> Sheet | None:
    """The next sheet, or None if no sheet is left to try."""
    limits = options.limits
    kind = content.workbook or "xls"
    request = {
        "sheet": None if options.sheet is None else str(options.sheet),
        "tried": tried,
        "rows": limits.rows + SPARE_LINES,
        "columns": limits.columns,
        "cells": limits.unpacked_bytes // BYTES_PER_SHEET_CELL,
        "number_mark": STORED_NUMBER,
        "may_hide_cells": content.size > _SMALL or may_hide_cells(content.whole(), kind),
        "unsaved_mark": UNSAVED_FORMULA,
        "errors": [mark for mark in MISSING if mark.startswith("#")],
    }
    with _WORKER.run(content, kind, request, options) as output:
        about = json.loads(output.readline())
        if about.get("error") == "password":
            raise DataError("The workbook is protected by a password; save a copy without one.")
        if "error" in about:
            if options.sheet is None:
                return None
            problem = "is empty" if about["error"] == "empty" else "does not exist"
            sheets = listed(about["sheets"])
            raise DataError(f"The sheet {quoted(str(options.sheet))} {problem}; the sheets are {sheets}.")
        limits.check_shape(rows=about["height"] - SPARE_LINES)
        if about["height"] > 2:  # a single wide row, perhaps below its name, is read as a column
            limits.check_shape(columns=about["width"])
        limits.check_cells(about["height"] * about["width"], BYTES_PER_SHEET_CELL)
        grid = Grid([], place="row")
        for line in output:
            if rows := json.loads(line):
                grid.batches.append(Batch.of_rows([row for _, row in rows], [number for number, _ in rows]))
            options.progress(0.3 + 0.2 * len(grid) / about["height"])
    return Sheet(about["sheet"], tuple(about["sheets"]), partial(_build, grid, about, options))


def _build(grid: Grid, about: dict[str, Any], options: Options) -> Table:
    """The sheet's table, with notes on the cells that hold an error or a formula with no result."""
    if errors := about["errors"]:
        message = (
            f"The sheet has {counted(errors['count'], 'cell')} with an error, the first on row "
            f"{errors['row']}: {listed(about['error_kinds'], 5)}; they count as missing."
        )
        grid.notes.append(Note("error-cells", message))
    if not (unsaved := about["unsaved"]):
        return build_table(cut_columns(grid, options), options)
    message = (
        f"The sheet has {counted(unsaved['count'], 'formula')} with no saved result, the first on row "
        f"{unsaved['row']}; open the workbook in a spreadsheet program and save it again."
    )
    grid.notes.append(Note("unsaved-formulas", message, doubt=True))
    is_only_row = len(grid) == 1  # it would be taken for a header
    table = None if is_only_row else build_table(cut_columns(grid, options), options)
    if table is None or table.default_column is None:
        raise DataError(message)
    return table
