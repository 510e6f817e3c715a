"""Take a file through the stages, from its bytes to a `Table`."""

import lzma
import tokenize
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import pyarrow as pa

from .._base.errors import DataError
from .._base.notes import Note
from .column_types.columns import convert_columns
from .common.grid import Columns, Grid, Sheet
from .common.options import Options
from .common.wording import listed, quoted
from .formats.delimited import read_delimited
from .formats.json_records import read_json
from .formats.json_wrapping import HEAD, json_start
from .formats.npy import read_npy
from .formats.parquet import read_parquet
from .formats.signatures import detect_format
from .formats.statistical import PROGRAMS, read_object
from .formats.workbook import read_sheet
from .layout.body import count_data_lines, cut_columns
from .roles.assign import assign_roles
from .source.content import Content, load, unpack
from .source.encoding import find_encoding, open_text
from .table import Table

_MOST_SHEETS_TRIED = 10  # a judgement: each try starts a process
_NO_SHEETS = {
    "sheet": "The workbook is empty.",
    "object": "The R file holds no data frame, matrix or vector of numbers.",
}
# What the libraries raise on a damaged file.
_DAMAGE_ERRORS = (
    OSError,
    EOFError,
    ValueError,
    TypeError,
    OverflowError,
    NotImplementedError,
    SyntaxError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tokenize.TokenError,
    pa.ArrowException,
)


@contextmanager
def _reporting_damage(what: str) -> Iterator[None]:
    """Turn a library's error on a damaged file into a `DataError` that names the kind of file."""
    try:
        yield
    except DataError:
        raise
    except _DAMAGE_ERRORS as error:
        raise DataError(f"The {what} is cut off or damaged; save it again.") from error


def read_source(source: object, name: str | None, options: Options) -> Table:
    """Read the table, with options that `read_table` has validated."""
    data, file_name, was_text = load(source, options.limits)
    options.progress()
    if was_text:
        options = replace(options, encoding="utf-8")
    with _reporting_damage("compressed file"):
        content = unpack(data, options)
    table = _read_content(content, options)
    pa.default_memory_pool().release_unused()  # otherwise a server never gets the working memory back
    options.progress(1.0)
    return replace(table, name=name or file_name)


def _read_content(content: Content, options: Options) -> Table:
    file_format = detect_format(content)
    if file_format == "text":
        return _read_text(content, options)
    if file_format in ("parquet", "npy"):
        with _reporting_damage("Parquet file" if file_format == "parquet" else ".npy file"):
            columns = (read_parquet if file_format == "parquet" else read_npy)(content, options)
        table = _build_table(columns, options)
    elif file_format in PROGRAMS:
        with _reporting_damage("file"):
            table = _best_sheet(partial(read_object, content, file_format, options), "object", options)
    else:
        table = _best_sheet(partial(read_sheet, content, file_format, options), "sheet", options)
    return replace(table, format=file_format)


def _read_text(content: Content, options: Options) -> Table:
    encoding, encoding_notes = find_encoding(content, options)
    with open_text(content, encoding) as text:
        head = text.read(HEAD)
    if options.separator is None and (start := json_start(head)) is not None:
        cells, file_format, notes = read_json(content, encoding, start, options)
    else:
        count_rows = partial(count_data_lines, options=options)
        cells, file_format, notes = read_delimited(content, encoding, options, count_rows), "text", []
    columns = _as_columns(cells, options)
    columns.notes = encoding_notes + columns.notes + notes
    table = replace(_build_table(columns, options), sheet=columns.sheet, sheets=columns.sheets)
    return replace(table, format=file_format, encoding=encoding)


def _as_columns(cells: Grid | Columns, options: Options) -> Columns:
    return cut_columns(cells, options) if isinstance(cells, Grid) else cells


def _build_table(columns: Columns, options: Options) -> Table:
    table = assign_roles(convert_columns(columns, options), columns.weights)
    return replace(table, encoding=columns.encoding)


def _best_sheet(next_sheet: Callable[[list[str]], Sheet | None], noun: str, options: Options) -> Table:
    """The table of the sheet that was asked for, or else of the first sheet that holds a sample.

    ``next_sheet`` is given the names already tried. ``noun`` is "sheet", or "object" for an R file.
    """
    tried: list[str] = []
    outcomes: list[Table | DataError] = []
    while len(tried) < _MOST_SHEETS_TRIED and (sheet := next_sheet(tried)):
        tried.append(sheet.name or "")
        try:
            table = _build_table(_as_columns(sheet.read(), options), options)
            if sheet.error_if_no_sample and table.default_column is None:
                raise DataError(sheet.error_if_no_sample)
        except DataError as error:
            outcomes.append(error)
        else:
            outcomes.append(replace(table, sheet=sheet.name, sheets=sheet.names))
            # A cover sheet may hold a date or a version number, but no sample.
            if table.default_column and table.frame[table.default_column].count() > 1:
                outcomes = outcomes[-1:]
                break
        if options.sheet is not None or len(tried) >= len(sheet.names):
            break
    if not outcomes:
        raise DataError(_NO_SHEETS[noun])
    # If no sheet holds a sample, take the first that could be read, or else report the first error.
    best = next((outcome for outcome in outcomes if isinstance(outcome, Table)), outcomes[0])
    if isinstance(best, DataError):
        raise best
    if options.sheet is None and (others := [name for name in best.sheets if name != best.sheet]):
        message = f"Read the {noun} {quoted(str(best.sheet))}; for {listed(others)}, set the sheet option."
        best = replace(best, notes=(Note("sheet", message), *best.notes))
    return best
