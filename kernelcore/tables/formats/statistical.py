"""Read the files of SPSS, Stata, SAS and R. As with workbooks, a library does so in a child process.

That process writes a line of JSON: an ``error``, or the table's ``height`` and ``width``. If the table is
within the limits, the line also describes the ``variables``, and an Arrow stream of their raw values follows.
Text that does not fit its encoding is read as Windows-1252, and reported as ``undecodable``. If that text
suggests another code page, the process is run again.
"""

import json
from functools import partial
from typing import Any

import pyarrow as pa

from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import counted
from ..common.grid import Columns, Sheet
from ..common.options import Options
from ..common.wording import listed, quoted
from ..limits import BYTES_PER_SHEET_CELL
from ..source.content import Content
from ..source.encoding import guess_code_page, wrong_encoding
from .child_process import Worker
from .variables import Variable, decode_variable

PROGRAMS = {
    "sav": "SPSS",
    "por": "SPSS",
    "dta": "Stata",
    "sas7bdat": "SAS",
    "xpt": "SAS",
    "rdata": "R",
    "rds": "R",
}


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
    metadata, arrays = _run(worker, content, request | {"guess": None}, options)
    notes: list[Note] = []
    if undecodable := bytes.fromhex(metadata.get("undecodable", "")):
        if options.encoding:
            raise wrong_encoding(options.encoding)
        guess, notes = guess_code_page(undecodable)
        if guess != "cp1252":
            metadata, arrays = _run(worker, content, request | {"guess": guess}, options)
        metadata["encoding"] = guess
    if metadata.get("error") == "unsupported":
        raise DataError(
            "The R file holds a kind of object that cannot be read; save the data frame alone, or as CSV."
        )
    if "error" in metadata:
        if options.sheet is None or not metadata["sheets"]:
            return None
        objects = listed(metadata["sheets"])
        raise DataError(f"There is no object {quoted(str(options.sheet))}; the objects are {objects}.")
    read = partial(_decode_columns, metadata, arrays, notes + _notes_on_file(metadata), options)
    return Sheet(metadata.get("sheet"), tuple(metadata.get("sheets", ())), read)


def _run(
    worker: Worker, content: Content, request: dict[str, Any], options: Options
) -> tuple[dict[str, Any], list[pa.ChunkedArray]]:
    with worker.run(content, request["format"], request, options) as output:
        metadata = json.loads(output.readline())
        if "error" in metadata:
            return metadata, []
        options.limits.check_shape(metadata["height"], metadata["width"])
        options.limits.check_cells(metadata["height"] * metadata["width"], BYTES_PER_SHEET_CELL)
        return metadata, pa.ipc.open_stream(output).read_all().columns


def _notes_on_file(metadata: dict[str, Any]) -> list[Note]:
    notes = []
    if skipped := metadata.get("skipped"):
        notes.append(Note("skipped-fields", f"Skipped nested columns: {listed(skipped)}."))
    if others := metadata.get("other_objects"):
        message = (
            f"Skipped {counted(len(others), 'object')} with no table, matrix or vector of numbers: "
            f"{listed(others)}."
        )
        notes.append(Note("skipped-objects", message))
    if metadata.get("has_lost_letters"):
        message = "Letters outside ASCII cannot be read from a portable file; to keep them, save it as .sav."
        notes.append(Note("encoding", message, doubt=True))
    return notes


def _decode_columns(
    metadata: dict[str, Any], arrays: list[pa.ChunkedArray], file_notes: list[Note], options: Options
) -> Columns:
    columns = Columns(
        [], [], notes=file_notes, encoding=metadata.get("encoding"), weights=metadata.get("weights")
    )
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
    return columns
