"""Read a sheet of an xlsx, xlsb, xls or ods workbook.

Calamine holds a sheet as a full rectangle, so a tiny file with one far cell asks for gigabytes. It therefore
runs in a child process with limits on memory and time.
"""

import json
from typing import Any

from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import counted
from ..common.grid import Batch, Grid, Sheet
from ..common.options import Options
from ..common.patterns import MISSING, UNSAVED_FORMULA
from ..common.wording import STORED_NUMBER, listed, quoted
from ..limits import BYTES_PER_SHEET_CELL, SPARE_LINES
from ..source.content import Content
from .child_process import Worker
from .long_times import LongTimes
from .workers.hidden_cells import may_hide_cells

_SMALL_WORKBOOK = 8_000_000  # unpacked bytes up to which `may_hide_cells` is worth running first; a judgement
_WORKER = Worker(
    "workbook",
    "workbook",
    if_large="delete any stray cells far from the table, or save it as CSV",
    if_damaged=", or is another kind of document; save it again as xlsx or CSV",
)


def read_sheet(content: Content, file_format: str, options: Options, tried: list[str]) -> Sheet | None:
    """The sheet that was asked for, or else the next untried one. None if no sheet is left."""
    limits = options.limits
    request = {
        "sheet": None if options.sheet is None else str(options.sheet),
        "tried": tried,
        "rows": limits.rows + SPARE_LINES,
        "columns": limits.columns,
        "cells": limits.unpacked_bytes // BYTES_PER_SHEET_CELL,
        "number_mark": STORED_NUMBER,
        "may_hide_cells": content.size > _SMALL_WORKBOOK or may_hide_cells(content.read_all(), file_format),
        "has_merged_ranges": file_format != "ods",  # calamine refuses to look for them there
        "unsaved_mark": UNSAVED_FORMULA,
        "errors": [mark for mark in MISSING if mark.startswith("#")],
    }
    with _WORKER.run(content, file_format, request, options) as output:
        metadata = json.loads(output.readline())
        if metadata.get("error") == "password":
            raise DataError("The workbook is protected by a password; save a copy without one.")
        if "error" in metadata:
            if options.sheet is None:
                return None
            problem = "is empty" if metadata["error"] == "empty" else "does not exist"
            sheets = listed(metadata["sheets"])
            raise DataError(f"The sheet {quoted(str(options.sheet))} {problem}; the sheets are {sheets}.")
        limits.check_shape(rows=metadata["height"] - SPARE_LINES)
        if metadata["height"] > 2:  # a single wide row, perhaps below its name, is read as a column
            limits.check_shape(columns=metadata["width"])
        limits.check_cells(metadata["height"] * metadata["width"], BYTES_PER_SHEET_CELL)
        grid = Grid([], row_noun="row")
        long_times = LongTimes(output)
        for line in output:
            if rows := json.loads(line):
                long_times.restore(rows)
                grid.batches.append(Batch.from_rows([row for _, row in rows], [number for number, _ in rows]))
            options.progress(0.3 + 0.2 * len(grid) / metadata["height"])
    grid.notes += long_times.notes()
    return _sheet_with_notes(grid, metadata)


def _sheet_with_notes(grid: Grid, metadata: dict[str, Any]) -> Sheet:
    """The sheet, with notes on the cells that hold an error or a formula with no saved result."""
    if errors := metadata["errors"]:
        message = (
            f"The sheet has {counted(errors['count'], 'cell')} with an error, the first on row "
            f"{errors['row']}: {listed(metadata['error_kinds'], 5)}; they count as missing."
        )
        grid.notes.append(Note("error-cells", message))
    unsaved_message = ""
    if unsaved := metadata["unsaved"]:
        unsaved_message = (
            f"The sheet has {counted(unsaved['count'], 'formula')} with no saved result, the first on row "
            f"{unsaved['row']}; open the workbook in a spreadsheet program and save it again."
        )
        grid.notes.append(Note("unsaved-formulas", unsaved_message, doubt=True))

    def read() -> Grid:
        if unsaved and len(grid) == 1:  # the only row would be taken for a header
            raise DataError(unsaved_message)
        return grid

    return Sheet(metadata["sheet"], tuple(metadata["sheets"]), read, unsaved_message)
