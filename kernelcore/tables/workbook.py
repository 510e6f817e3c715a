"""Read a sheet of an xlsx, xlsb, xls or ods workbook.

Calamine holds a sheet as a full rectangle, so a tiny file with one far cell asks for gigabytes. It therefore
runs in a watched child process.
"""

import json
from dataclasses import replace

from .._base.errors import DataError
from .._base.notes import Note
from .body import cut_columns
from .columns import build_table
from .grid import Batch, Grid
from .limits import SPARE_LINES
from .options import Options
from .source import Content
from .table import Table
from .watched import Worker
from .wording import STORED_NUMBER, listed, quoted

_BYTES_PER_CELL = 50
_SHEETS_TRIED = 10
_WORKER = Worker(
    "workbook_worker.py",
    "workbook",
    if_large="delete any stray cells far from the table, or save it as CSV",
    if_damaged=", or is another kind of document; save it again as xlsx or CSV",
)


def read_workbook(content: Content, options: Options) -> Table:
    """The chosen sheet, or else the first that holds a measurement."""
    tried: list[str] = []
    outcomes: list[Table | DataError] = []
    while len(tried) < _SHEETS_TRIED and (found := _read_sheet(content, tried, options)):
        grid, sheet, sheets = found
        tried.append(sheet)
        try:
            table = build_table(cut_columns(grid, options), options)
        except DataError as error:
            outcomes.append(error)
        else:
            outcomes.append(replace(table, sheet=sheet, sheets=sheets))
            # A cover sheet may hold a date or a version number, but no sample.
            if table.default_column and table.column().count() > 1:
                outcomes = outcomes[-1:]
                break
        if options.sheet is not None or len(tried) == len(sheets):
            break
    if not outcomes:
        raise DataError("The workbook is empty.")
    # Failing a sheet with a sample, take the first that could be read, or else report the first error.
    best = next((outcome for outcome in outcomes if isinstance(outcome, Table)), outcomes[0])
    if isinstance(best, DataError):
        raise best
    if options.sheet is None and (others := [name for name in best.sheets if name != best.sheet]):
        message = f"Read the sheet {quoted(str(best.sheet))}; for {listed(others)}, set the sheet option."
        best = replace(best, notes=(Note("sheet", message), *best.notes))
    return best


def _read_sheet(
    content: Content, tried: list[str], options: Options
) -> tuple[Grid, str, tuple[str, ...]] | None:
    """The next sheet's cells, its name and the names of all sheets; or None if no sheet is left to try."""
    limits = options.limits
    request = {
        "sheet": None if options.sheet is None else str(options.sheet),
        "tried": tried,
        "rows": limits.rows + SPARE_LINES,
        "columns": limits.columns,
        "cells": limits.unpacked_bytes // _BYTES_PER_CELL,
        "number_mark": STORED_NUMBER,
    }
    with _WORKER.run(content, content.workbook or "xls", request, options) as output:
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
        limits.check_cells(about["height"] * about["width"], _BYTES_PER_CELL)
        grid = Grid([], place="row")
        for line in output:
            if rows := json.loads(line):
                grid.batches.append(Batch.of_rows([row for _, row in rows], [number for number, _ in rows]))
            options.progress(0.3 + 0.2 * len(grid) / about["height"])
    return grid, about["sheet"], tuple(about["sheets"])
