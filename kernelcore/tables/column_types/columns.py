"""Give each column its name and type, and count the cells that were left out."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import counted
from ..common.cells import flags, only, present, sample, spelled
from ..common.grid import Columns
from ..common.options import Options
from ..common.patterns import ABOVE_LIMIT, BELOW_LIMIT, MISSING, POWERS, Kind, kind_of
from ..common.wording import STORED_NUMBER, quoted
from ..table import Table
from .annotations import strip_annotations
from .class_labels import MOST_ROWS, Labelled, labelled_classes, stand_upright
from .numerals import EXACT_IN_FLOAT, Evidence, choose_decimal, read_numbers, weigh
from .times import read_times

_MISSING = pa.array(sorted(MISSING), pa.large_string())
_MANY_CENSORED = 0.05  # the share of a column from which its loss changes the shape


class TypedTable(NamedTuple):
    """A table whose columns have their types, and what is needed to assign their roles."""

    table: Table
    class_labels: list[Labelled]
    decimal_marks: dict[str, str]  # by the name of each column of numbers
    first_is_unnamed: bool  # the header leaves the first column blank, as pandas and R do for an index


def convert_columns(columns: Columns, options: Options) -> TypedTable:
    """Name each column and convert it to its type. ``columns`` is emptied on the way, to free its memory."""
    _drop_padding(columns)
    stand_upright(columns)
    options.limits.check_shape(len(columns.arrays[0]), len(columns.arrays))
    names, notes = _unique_names(columns.names)
    notes = columns.notes + notes
    evidence: dict[str, Evidence] = {}
    missing: dict[str, list[Note]] = {}
    for position, name in enumerate(names):
        cells, missing[name] = _without_missing(columns.arrays[position], name, columns)
        columns.arrays[position] = cells
        if pa.types.is_large_string(cells.type) and present(cells):
            evidence[name] = weigh(cells)
        options.progress(0.5 + 0.1 * position / len(names))
    # A column that does not show its decimal mark takes that of the others, if they agree.
    marks = {found.decimal for found in evidence.values() if found.share >= 0.5} - {None}
    shared_mark = marks.pop() if len(marks) == 1 else None

    series: dict[str, pd.Series] = {}
    decimals: dict[str, str] = {}
    column_of_note: dict[Note, str] = {}
    labelled: list[Labelled] = []
    for position, name in enumerate(names):
        values = columns.arrays.pop(0)
        own_notes = columns.column_notes.get(position, []) + missing[name]
        if name in evidence:
            may_be_classes = evidence[name].share < 1 and len(names) > 1 and len(values) <= MOST_ROWS
            if may_be_classes and (
                classes := labelled_classes(values, name, _class_decimal(columns, options))
            ):
                labelled.append(classes)
            values, decimal, remarks = _typed(values, name, evidence[name], shared_mark, columns, options)
            own_notes += remarks
            if decimal is not None:
                decimals[name] = decimal
        series[name] = _as_series(values)
        own_notes += _sum_notes(series[name], name, columns)
        column_of_note.update(dict.fromkeys(own_notes, name))
        notes += own_notes
        options.progress(0.6 + 0.4 * (position + 1) / len(names))

    frame = pd.DataFrame(series, copy=False)
    measurements = tuple(name for name, column in series.items() if _is_measurement(column))
    table = Table(
        frame,
        tuple(notes),
        separator=columns.separator or None,
        header=columns.header,
        measurements=measurements,
        _column_of_note=column_of_note,
    )
    return TypedTable(table, labelled, decimals, columns.names[0] == "" and columns.header is not None)


def _class_decimal(columns: Columns, options: Options) -> str | None:
    """The decimal mark in the labels of classes. Semicolons between cells suggest a comma."""
    return options.decimal or ("," if columns.separator == ";" else None)


def _is_measurement(column: pd.Series) -> bool:
    """Whether the column holds any numbers, durations or dates."""
    return column.dtype.kind in "iufmM" and bool(column.notna().any())


def _is_text(array: pa.Array) -> bool:
    return bool(pa.types.is_string(array.type) or pa.types.is_large_string(array.type))


def _drop_padding(columns: Columns) -> None:
    """Drop the columns with neither a name nor a cell, such as a trailing separator leaves."""
    kept = [
        (name, array)
        for name, array in zip(columns.names, columns.arrays, strict=True)
        if name or not _is_text(array) or pc.any(pc.not_equal(array, "")).as_py()
    ]
    columns.names = [name for name, _ in kept]
    columns.arrays = [array for _, array in kept]
    if not kept or len(columns.arrays[0]) == 0:
        raise DataError("The file has no rows of data.")


def _unique_names(given: list[str]) -> tuple[list[str], list[Note]]:
    """A tidy name for each column, all different, with a note if a repeated one had to be changed."""
    cleaned = [" ".join(unicodedata.normalize("NFC", n.replace(STORED_NUMBER, "")).split()) for n in given]
    taken = set(cleaned)
    names: dict[str, None] = {}  # a set that keeps its order
    notes: list[Note] = []
    for position, wanted in enumerate(cleaned, 1):
        fallback = "value" if len(given) == 1 else f"column {position}"
        name = stem = wanted or fallback
        copy = 1
        while name in names or (name != wanted and name in taken):
            copy += 1
            name = f"{stem} ({copy})"
        names[name] = None
        if wanted and name != wanted and not notes:
            message = f"Some columns have the same name; the second {quoted(wanted)} is {quoted(name)}."
            notes.append(Note("renamed", message))
    return list(names), notes


def _without_missing(array: pa.Array, name: str, columns: Columns) -> tuple[pa.Array, list[Note]]:
    """The column in one piece, with null for each way of saying "no value"."""
    original = array
    if _is_text(array):
        array = array.cast(pa.large_string())
        array = only(array, pc.invert(pc.is_in(array, _MISSING)))
    elif pa.types.is_floating(array.type):
        array = only(array, pc.invert(pc.is_nan(array)))
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    if not array.null_count:
        return array, []
    first = int(flags(array.is_null()).argmax())
    cell = original[first].as_py()
    example = quoted(cell) if cell and isinstance(cell, str) else "a blank"
    message = (
        f"Column {quoted(name)}: {counted(array.null_count, 'cell')} missing, "
        f"such as {example} on {columns.locate(first)}."
    )
    return array, [Note("missing", message)]


def _typed(
    cells: pa.Array, name: str, evidence: Evidence, shared: str | None, columns: Columns, options: Options
) -> tuple[pa.Array, str | None, list[Note]]:
    """The column as numbers, times or text; its decimal mark; and the notes on it."""
    # "1h 30m" beside "45m" is a duration, although "45m" alone is a number and a unit.
    times = read_times(cells, name, options) if evidence.share < 1 else None
    if times is not None:
        (values, notes), decimal = times, None
    else:
        values, decimal, notes = _as_numbers(cells, name, evidence, shared, columns, options)
        unread = cells if evidence.unit in POWERS else _unread(cells, values)
        if len(unread) and (stripped := strip_annotations(cells, unread, evidence.unit, name, columns)):
            bare = stripped.cells
            values, decimal, notes = _as_numbers(bare, name, weigh(bare), shared, columns, options)
            values, notes = stripped.scaled(values), stripped.notes + notes
        if decimal is None:
            return pc.replace_substring(cells, STORED_NUMBER, ""), None, []
    left_out = []
    if values.null_count > cells.null_count:
        left_out.append(_left_out_note(cells, values, decimal, name, columns))
    if not present(values):  # nothing could be read, so it stays text, with only the note that says why
        return pc.replace_substring(cells, STORED_NUMBER, ""), None, left_out
    return values, decimal, notes + left_out + _censoring_notes(cells, values, name)


def _as_numbers(
    cells: pa.Array, name: str, evidence: Evidence, shared: str | None, columns: Columns, options: Options
) -> tuple[pa.Array, str | None, list[Note]]:
    """The numbers, their decimal mark and the notes on them. A column of text has none of these."""
    if evidence.share < 0.5 and not _mostly_censored(cells, evidence):
        return pa.nulls(len(cells)), None, []
    if options.decimal is None:
        decimal, notes = choose_decimal(evidence, shared, columns.separator, name)
    else:
        decimal, notes = options.decimal, []
    values, remarks = read_numbers(cells, decimal, evidence.unit, name, options)
    return values, decimal, notes + remarks


def _unread(cells: pa.Array, values: pa.Array) -> pa.Array:
    """The cells that hold something, but gave no value."""
    if values.null_count == cells.null_count:
        return cells[:0]
    return cells.filter(flags(values.is_null())).drop_null() if present(values) else cells.drop_null()


def _censoring_notes(cells: pa.Array, values: pa.Array, name: str) -> list[Note]:
    """A doubt for each end at which many cells only say that they are past a limit."""
    unread = _unread(cells, values)
    if len(unread) < _MANY_CENSORED * present(cells):
        return []
    notes = []
    for pattern, side, end in ((BELOW_LIMIT, "below", "lowest"), (ABOVE_LIMIT, "above", "highest")):
        censored = unread.filter(spelled(unread, pattern))
        if len(censored) >= _MANY_CENSORED * present(cells):
            message = (
                f"Column {quoted(name)}: {len(censored):,} of {present(cells):,} cells are {side} a limit, "
                f"such as {quoted(censored[0].as_py())}, so the {end} values are missing and the shape is "
                "cut off; any estimate describes only the rest."
            )
            notes.append(Note("censored", message, doubt=True))
    return notes


def _left_out_note(
    cells: pa.Array, values: pa.Array, decimal: str | None, name: str, columns: Columns
) -> Note:
    """Count the cells that gave no value, and show the first."""
    left_out = values.null_count - cells.null_count
    first = int((flags(values.is_null()) & flags(cells.is_valid())).argmax())
    cell = cells[first].as_py()
    if decimal is None:
        kind = "a date" if pa.types.is_timestamp(values.type) else "a time"
    elif kind_of(cell) is Kind.VALUE and re.search(r"\d[.,]\d", cell):
        kind = f'a number with the decimal mark "{decimal}"'
    else:
        kind = "a number"
    message = (
        f"Column {quoted(name)}: left out {counted(left_out, 'cell')} that could not be read as {kind}, "
        f"such as {quoted(cell)} on {columns.locate(first)}."
    )
    return Note("left-out", message, doubt=True)


def _mostly_censored(cells: pa.Array, evidence: Evidence) -> bool:
    """A column of trace amounts is a measurement even if most are below the detection limit."""
    if not evidence.share:
        return False
    kinds = [kind_of(cell) for cell in sample(cells).to_pylist()]
    return 2 * (kinds.count(Kind.VALUE) + kinds.count(Kind.CENSORED)) > len(kinds)


def _as_series(values: pa.Array) -> pd.Series:
    """The column in pandas. Integers with gaps become floats, unless that would round them."""
    if pa.types.is_integer(values.type) and values.null_count:
        extremes = pc.min_max(values).as_py()
        if max(-(extremes["min"] or 0), extremes["max"] or 0) > EXACT_IN_FLOAT:
            dtype = pd.UInt64Dtype() if pa.types.is_uint64(values.type) else pd.Int64Dtype()
            return values.to_pandas(types_mapper=lambda _: dtype)
    if _is_text(values):
        return values.to_pandas()
    # A copy, because Arrow's own memory cannot be written to.
    return pd.Series(np.array(values), copy=False)


def _sum_notes(series: pd.Series, name: str, columns: Columns) -> list[Note]:
    """A total with no label shows only in being the sum of the rest."""
    if series.dtype.kind not in "iuf" or len(series) < 6 or pd.isna(series.iloc[-1]):
        return []
    rest = series.iloc[:-1].to_numpy(float, na_value=np.nan)
    last = float(series.iloc[-1])
    with np.errstate(all="ignore"):
        is_sum = np.isfinite(last) and abs(np.nansum(rest) - last) < 1e-9 * abs(last)
    # Among values of both signs, a sum that does not stand out from them is too often chance.
    if not is_sum or np.count_nonzero(np.abs(rest) > 0) < 5 or abs(last) <= np.nanmax(np.abs(rest)):
        return []
    message = (
        f"Column {quoted(name)}: the last value, on {columns.locate(len(series) - 1)}, is the sum of the "
        'others and was kept; if it is a total, delete it or label its row "Total".'
    )
    return [Note("possible-total", message, doubt=True)]
