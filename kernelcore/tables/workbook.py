"""Read a sheet of an xlsx, xlsb, xls or ods workbook.

Calamine holds a sheet as a full rectangle, so a tiny file with one far cell asks for gigabytes, and a failed
allocation aborts the process. It therefore runs in a child process, whose memory and time are watched.
"""

import contextlib
import json
import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import IO

import psutil

from ..notes import DataError, Note
from .body import cut_columns
from .columns import build_table
from .grid import Batch, Grid
from .limits import in_units
from .options import Options
from .source import Content
from .table import Table
from .wording import STORED_NUMBER, listed, quoted

_BYTES_PER_CELL = 50
_SHEETS_TRIED = 10
_DAMAGED = "The workbook is cut off or damaged, or is another kind of document; save it again as xlsx or CSV."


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
    limits = options.limits
    request = {
        "sheet": None if options.sheet is None else str(options.sheet),
        "tried": tried,
        "rows": limits.rows + 1000,  # a title and a header do not count
        "cells": limits.unpacked_bytes // _BYTES_PER_CELL,
        "number_mark": STORED_NUMBER,
    }
    with tempfile.TemporaryFile() as workbook, tempfile.TemporaryFile() as output:
        workbook.writelines(content.blocks())
        workbook.seek(0)
        _run_worker(json.dumps(request), workbook, output, content.size, options)
        output.seek(0)
        about = json.loads(output.readline())
        if about.get("error") == "password":
            raise DataError("The workbook is protected by a password; save a copy without one.")
        if "error" in about:
            if options.sheet is None:
                return None
            problem = "is empty" if about["error"] == "empty" else "does not exist"
            sheets = listed(about["sheets"])
            raise DataError(f"The sheet {quoted(str(options.sheet))} {problem}; the sheets are {sheets}.")
        limits.check_shape(rows=about["height"] - 1000, columns=about["width"] if about["height"] > 2 else 0)
        limits.check_cells(about["height"] * about["width"], _BYTES_PER_CELL)
        grid = Grid([], place="row")
        for line in output:
            if rows := json.loads(line):
                grid.batches.append(Batch.of_rows([row for _, row in rows], [number for number, _ in rows]))
            options.progress(0.3 + 0.2 * len(grid) / about["height"])
    return grid, about["sheet"], tuple(about["sheets"])


def _run_worker(request: str, workbook: IO[bytes], output: IO[bytes], size: int, options: Options) -> None:
    # An honest workbook needs memory and time in proportion to its unpacked size.
    memory = int(min(300e6 + 20 * size, max(300e6, 0.75 * options.limits.unpacked_bytes)))
    patience = 20 + size / 1e6
    too_large = (
        f"The workbook needs more than the limit of {in_units(memory)} of memory; "
        "delete any stray cells far from the table, or save it as CSV."
    )
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_worker.py")), request]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "RUST_BACKTRACE": "0"}
    started = time.monotonic()
    with tempfile.TemporaryFile() as errors:
        worker = psutil.Popen(command, stdin=workbook, stdout=output, stderr=errors, env=environment)
        try:
            while worker.poll() is None:
                if _memory_of(worker) > memory:
                    raise DataError(too_large)
                elapsed = time.monotonic() - started
                if elapsed > patience:
                    raise DataError("The workbook takes too long to read; save the sheet as CSV.")
                options.progress(0.3 * elapsed / (elapsed + 1 + size / 5e7))
                time.sleep(0.01)
        finally:
            if worker.poll() is None:
                for process in _family(worker):
                    with contextlib.suppress(psutil.Error):
                        process.kill()
                worker.wait()
        if worker.returncode:
            errors.seek(0)
            complaint = errors.read(1 << 16).lower()
            exhausted = any(word in complaint for word in (b"memory", b"capacity overflow", b"limit"))
            raise DataError(too_large if exhausted else _DAMAGED)


def _family(worker: psutil.Process) -> list[psutil.Process]:
    """On Windows, a virtual environment's python.exe only launches the real one."""
    with contextlib.suppress(psutil.Error):
        if sys.platform == "win32":
            return [*worker.children(), worker]
    return [worker]


def _memory_of(worker: psutil.Process) -> int:
    try:
        return sum(process.memory_info().rss for process in _family(worker))
    except psutil.Error:  # it has just ended
        return 0
