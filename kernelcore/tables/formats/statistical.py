"""Read the files of SPSS, Stata, SAS and R. As with workbooks, a library does so in a child process.

That process writes a line of JSON: an ``error``, or the table's ``height`` and ``width``. If the table is
within the limits, the line also describes the ``variables``, and an Arrow stream of their raw values follows.
"""

import json
from functools import partial
from typing import Any

import pyarrow as pa

from ..._base.errors import DataError
from ..._base.notes import Note
from ..common.grid import Columns, Sheet
from ..common.options import Options
from ..common.wording import listed, quoted
from ..limits import BYTES_PER_SHEET_CELL
from ..source.content import Content
from .child_process import Worker
from .variables import Variable, decode_variable

PROGRAMS = {"sav": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xpt": "SAS", "rdata": "R", "rds": "R"}


def read_object(content: Content, file_format: str, options: Options, tried: list[str]) -> Sheet | None:
    """The file's table, or the next untried object of an R file. None if no object is left."""
    limits = options.limits
    program = PROGRAMS[file_format]
    worker = Worker(
        "r_objects" if program == "R" else "readstat",
        f"{program} file",
        if_large="save fewer rows or columns, or save it as CSV",
        if_damaged="; save it again",
    )
    request = {
        "format": file_format,
        "sheet": None if options.sheet is None else str(options.sheet),
        "tried": tried,
        "encoding": options.encoding,
        "rows": limits.rows,
        "columns": limits.columns,
        "cells": limits.unpacked_bytes // BYTES_PER_SHEET_CELL,
    }
    with worker.run(content, file_format, request, options) as output:
        metadata = json.loads(output.readline())
        if metadata.get("error") == "unsupported":
            raise DataError(
                "The R file holds a kind of object that cannot be read; save the data frame alone, or as CSV."
            )
        if "error" in metadata:
            if options.sheet is None or not metadata["sheets"]:
                return None
            objects = listed(metadata["sheets"])
            raise DataError(f"There is no object {quoted(str(options.sheet))}; the objects are {objects}.")
        limits.check_shape(metadata["height"], metadata["width"])
        limits.check_cells(metadata["height"] * metadata["width"], BYTES_PER_SHEET_CELL)
        arrays = pa.ipc.open_stream(output).read_all().columns
    read = partial(_decode_columns, metadata, arrays, options)
    return Sheet(metadata.get("sheet"), tuple(metadata.get("sheets", ())), read)


def _decode_columns(metadata: dict[str, Any], arrays: list[pa.ChunkedArray], options: Options) -> Columns:
    columns = Columns([], [])
    size = 0
    for fields in metadata["variables"]:
        variable = Variable(**fields)
        values, notes = decode_variable(arrays.pop(0).combine_chunks(), variable, options.limits)
        size += values.nbytes
        options.limits.check_unpacked(size)
        columns.column_notes[len(columns.names)] = notes
        columns.names.append(variable.name)
        columns.arrays.append(values)
        options.progress(0.3 + 0.2 * len(columns.names) / len(metadata["variables"]))
    if skipped := metadata.get("skipped"):
        columns.notes.append(Note("skipped-fields", f"Skipped nested columns: {listed(skipped)}."))
    return columns
