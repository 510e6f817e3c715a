"""Read the files of SPSS, Stata, SAS and R. As with workbooks, a library does so in a watched process.

That process answers with a line of JSON: an ``error``, or the table's ``height`` and ``width``. If those are
within the limits, it also describes the ``variables``, and an Arrow stream of their raw values follows.
"""

import json
import re
from functools import partial
from typing import Any

import pyarrow as pa

from .._base.errors import DataError
from .._base.notes import Note
from .columns import build_table
from .grid import Columns
from .limits import BYTES_PER_SHEET_CELL
from .options import Options
from .sheets import Sheet, best_sheet
from .source import Content
from .table import Table
from .variables import Variable, decoded
from .watched import Worker
from .wording import listed, quoted

# How each format begins, and whose it is.
_FORMATS = {
    "sav": (rb"\$FL[23]@", "SPSS"),
    "dta": (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", "Stata"),
    "sas7bdat": (rb"\x00{12}\xc2\xea\x81\x60", "SAS"),
    "xpt": (rb"HEADER RECORD\*{7}LIB", "SAS"),
    "rdata": (rb"RD[XAB][23]\n[XAB]\n", "R"),
    "rds": (rb"X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\n[23]\n\d{6}\n(?:131840|197888)\n", "R"),
}


def statistical_format(head: bytes) -> str | None:
    """The format of a file that begins so, if it is one of these."""
    return next((kind for kind, (signature, _) in _FORMATS.items() if re.match(signature, head)), None)


def read_statistical(content: Content, kind: str, options: Options) -> Table:
    """The file's table. Several objects in an R file are offered as a workbook's sheets are."""
    table = best_sheet(partial(_read_object, content, kind, options), "object", options)
    if table is None:
        raise DataError("The R file holds no data frame, matrix or vector.")
    return table


def _read_object(content: Content, kind: str, options: Options, tried: list[str]) -> Sheet | None:
    limits = options.limits
    _, program = _FORMATS[kind]
    worker = Worker(
        "r_objects" if program == "R" else "readstat",
        f"{program} file",
        if_large="save fewer rows or columns, or save it as CSV",
        if_damaged="; save it again",
    )
    request = {
        "format": kind,
        "sheet": None if options.sheet is None else str(options.sheet),
        "tried": tried,
        "encoding": options.encoding,
        "rows": limits.rows,
        "columns": limits.columns,
        "cells": limits.unpacked_bytes // BYTES_PER_SHEET_CELL,
    }
    with worker.run(content, kind, request, options) as output:
        about = json.loads(output.readline())
        if about.get("error") == "unsupported":
            raise DataError(
                "The R file holds a kind of object that cannot be read; save the data frame alone, or as CSV."
            )
        if "error" in about:
            if options.sheet is None or not about["sheets"]:
                return None
            objects = listed(about["sheets"])
            raise DataError(f"There is no object {quoted(str(options.sheet))}; the objects are {objects}.")
        limits.check_shape(about["height"], about["width"])
        limits.check_cells(about["height"] * about["width"], BYTES_PER_SHEET_CELL)
        arrays = pa.ipc.open_stream(output).read_all().columns
    return Sheet(about.get("sheet"), tuple(about.get("sheets", ())), partial(_build, about, arrays, options))


def _build(about: dict[str, Any], arrays: list[pa.ChunkedArray], options: Options) -> Table:
    columns = Columns([], [])
    size = 0
    for described in about["variables"]:
        variable = Variable(**described)
        values, notes = decoded(arrays.pop(0).combine_chunks(), variable, options.limits)
        size += values.nbytes
        options.limits.check_unpacked(size)
        columns.column_notes[len(columns.names)] = notes
        columns.names.append(variable.name)
        columns.arrays.append(values)
        options.progress(0.3 + 0.2 * len(columns.names) / len(about["variables"]))
    if skipped := about.get("skipped"):
        columns.notes.append(Note("skipped-fields", f"Skipped nested columns: {listed(skipped)}."))
    return build_table(columns, options)
