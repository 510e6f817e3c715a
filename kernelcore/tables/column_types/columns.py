"""Give each column its name and type, and count the cells that were left out."""

import re
import unicodedata
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import counted
from ..common.cells import (
    count_valid,
    fullmatches,
    is_text_type,
    null_unless,
    random_sample,
    to_ascii,
    to_mask,
)
from ..common.grid import Columns
from ..common.options import Options
from ..common.patterns import MISSING, SUFFIX_POWERS, Kind, kind_of
from ..common.wording import STORED_NUMBER, quoted
from ..table import LimitCells, Table
from .annotations import strip_annotations
from .class_labels import (
    MOST_CLASS_ROWS,
    ClassLabels,
    find_class_labels,
    find_percentiles,
    transpose_class_row,
)
from .limit_cells import WITH_LIMIT, lost_tail_notes, split_limits
from .numerals import EXACT_IN_FLOAT, NumberStyle, choose_decimal, infer_number_style, read_numbers
from .summary_rows import find_summaries, judge_summaries
from .times import read_times

_MISSING = pa.array(sorted(MISSING), pa.large_string())
_MOST_SHEET_ROWS = 2**20  # of a spreadsheet, which is where summaries are written


class TypedTable(NamedTuple):
    """A table whose columns have their types, and what is needed to assign their roles."""

    table: Table
    class_labels: list[ClassLabels]
    percentiles: dict[str, list[float]]  # by the name of a column of labels such as "p90"
    decimal_marks: dict[str, str]  # by the name of each column of numbers
    first_is_unnamed: bool  # the header leaves the first column blank, as pandas and R do for an index


def convert_columns(columns: Columns, options: Options) -> TypedTable:
    """The columns with their names and types, less any last rows that summarise the others.

    ``columns`` is emptied on the way, to free its memory.
    """
    _drop_blank_columns(columns)
    transpose_class_row(columns)
    length = len(columns.arrays[0])
    options.limits.check_shape(length, len(columns.arrays))
    if length > _MOST_SHEET_ROWS:
        return _convert_all(columns, options)
    # A file that stores its columns' types has no room for a label such as "Mean".
    is_written = all(is_text_type(array.type) for array in columns.arrays)
    cells = replace(columns, arrays=list(columns.arrays) if is_written else [])
    typed = _convert_all(columns, options)
    end, notes = judge_summaries(find_summaries(each for _, each in typed.table.frame.items()), cells)
    if end is not None:  # the summaries may have changed a column's type, and caused notes
        typed = _convert_all(_first_rows(cells, end), options)
    return typed._replace(table=replace(typed.table, notes=(*notes, *typed.table.notes)))


def _first_rows(columns: Columns, end: int) -> Columns:
    has_gaps = columns.lines is not None and (np.diff(columns.lines[:end]) > 1).any()
    outdated = {"possible-total"} if has_gaps else {"possible-total", "empty-rows"}
    notes = [note for note in columns.notes if note.code not in outdated]
    return replace(columns, arrays=[array[:end] for array in columns.arrays], notes=notes)


def _convert_all(columns: Columns, options: Options) -> TypedTable:
    names, notes = _unique_names(columns.names)
    notes = columns.notes + notes
    styles: dict[str, NumberStyle] = {}
    missing_notes: dict[str, list[Note]] = {}
    for position, name in enumerate(names):
        cells, missing_notes[name] = _without_missing(columns.arrays[position], name, columns)
        columns.arrays[position] = cells
        if pa.types.is_large_string(cells.type) and count_valid(cells):
            styles[name] = infer_number_style(cells)
        options.progress(0.5 + 0.1 * position / len(names))
    # A column whose decimal mark is ambiguous takes the other columns' mark, if they agree.
    marks = {found.decimal for found in styles.values() if found.is_numeric} - {None}
    shared_mark = marks.pop() if len(marks) == 1 else None

    series: dict[str, pd.Series] = {}
    decimal_marks: dict[str, str] = {}
    column_of_note: dict[Note, str] = {}
    class_labels: list[ClassLabels] = []
    percentiles: dict[str, list[float]] = {}
    limit_cells: dict[str, LimitCells] = {}
    # In class labels, the decimal mark is taken to be a comma if semicolons separate the cells.
    label_mark = options.decimal or ("," if columns.separator == ";" else None)
    for position, name in enumerate(names):
        values = cells = columns.arrays.pop(0)
        column_notes = columns.column_notes.get(position, []) + missing_notes[name]
        if style := styles.get(name):
            may_be_classes = style.numeric_share < 1 and len(names) > 1 and len(values) <= MOST_CLASS_ROWS
            if may_be_classes and (classes := find_class_labels(values, name, label_mark)):
                class_labels.append(classes)
            may_be_percentiles = position < 2 and len(values) <= MOST_CLASS_ROWS  # beside a group at most
            if may_be_percentiles and (found := find_percentiles(values, bool(columns.names[position]))):
                percentiles[name] = found
            values, decimal, parse_notes = _convert_text(values, name, style, shared_mark, columns, options)
            column_notes += parse_notes
            if decimal is not None:
                decimal_marks[name] = decimal
                is_incomplete = values.null_count > cells.null_count
                if is_incomplete and (
                    read := _read_limits(cells, values, name, style, decimal, columns, options)
                ):
                    limit_cells[name] = read
        del cells  # its memory is needed for the copy that pandas gets
        series[name] = _as_series(values)
        column_of_note.update(dict.fromkeys(column_notes, name))
        notes += column_notes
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
        _limit_cells=limit_cells,
    )
    first_is_unnamed = columns.names[0] == "" and columns.header is not None
    return TypedTable(table, class_labels, percentiles, decimal_marks, first_is_unnamed)


def _is_measurement(column: pd.Series) -> bool:
    """Whether the column holds any numbers, durations or dates."""
    return column.dtype.kind in "iufmM" and bool(column.notna().any())


def _drop_blank_columns(columns: Columns) -> None:
    """Drop the columns with neither a name nor a cell, such as a trailing separator leaves."""
    kept = [
        (name, array)
        for name, array in zip(columns.names, columns.arrays, strict=True)
        if name or not is_text_type(array.type) or pc.any(pc.not_equal(array, "")).as_py()
    ]
    columns.names = [name for name, _ in kept]
    columns.arrays = [array for _, array in kept]
    if not kept or len(columns.arrays[0]) == 0:
        raise DataError("The file has no rows of data.")


def _unique_names(given: list[str]) -> tuple[list[str], list[Note]]:
    """A distinct name for each column, with a note if a repeated name had to be changed."""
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
    """The column as one array with null for each missing-value marker, and a note that counts them."""
    original = array
    if is_text_type(array.type):
        array = array.cast(pa.large_string())
        array = null_unless(array, pc.invert(pc.is_in(array, _MISSING)))
    elif pa.types.is_floating(array.type):
        array = null_unless(array, pc.invert(pc.is_nan(array)))
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    if not array.null_count:
        return array, []
    first = int(to_mask(array.is_null()).argmax())
    cell = original[first].as_py()
    example = quoted(cell) if cell and isinstance(cell, str) else "a blank"
    message = (
        f"Column {quoted(name)}: {counted(array.null_count, 'cell')} missing, "
        f"such as {example} on {columns.location(first)}."
    )
    return array, [Note("missing", message)]


def _convert_text(
    cells: pa.Array, name: str, style: NumberStyle, shared: str | None, columns: Columns, options: Options
) -> tuple[pa.Array, str | None, list[Note]]:
    """The column as numbers, times or text, its decimal mark, and its notes. ``shared`` is a default mark."""
    # "1h 30m" beside "45m" is a duration, although "45m" alone is a number and a unit.
    times = read_times(cells, name, options) if style.numeric_share < 1 else None
    if times is not None:
        (values, notes), decimal = times, None
    else:
        values, decimal, notes = _as_annotated_numbers(cells, name, style, shared, columns, options)
        if decimal is None:
            return pc.replace_substring(cells, STORED_NUMBER, ""), None, []
    left_out = []
    if values.null_count > cells.null_count:
        left_out = _left_out_notes(cells, _is_unparsed(cells, values), values.type, decimal, name, columns)
    if not count_valid(values):  # nothing could be read, so it stays text, with only the note that says why
        return pc.replace_substring(cells, STORED_NUMBER, ""), None, left_out[:1]
    return values, decimal, notes + left_out


def _as_annotated_numbers(
    cells: pa.Array, name: str, style: NumberStyle, shared: str | None, columns: Columns, options: Options
) -> tuple[pa.Array, str | None, list[Note]]:
    """As `_as_numbers`, but also for cells with an error, a flag or a suffix."""
    values, decimal, notes = _as_numbers(cells, name, style, shared, columns, options)
    unparsed = cells if style.unit in SUFFIX_POWERS else _unparsed(cells, values)
    if len(unparsed) and (stripped := strip_annotations(cells, unparsed, style.unit, name, columns)):
        bare, bare_style = stripped.cells, infer_number_style(stripped.cells)
        values, decimal, notes = _as_numbers(bare, name, bare_style, shared, columns, options)
        values, notes = stripped.apply_suffixes(values), stripped.notes + notes
    return values, decimal, notes


def _read_limits(
    cells: pa.Array,
    values: pa.Array,
    name: str,
    style: NumberStyle,
    decimal: str,
    columns: Columns,
    options: Options,
) -> LimitCells | None:
    """The limits in those cells that gave no value, such as "<0.5", if there are any."""
    left_out = _is_unparsed(cells, values)
    found, text, sides = split_limits(cells.filter(left_out), style.unit)
    if not found.any():
        return None
    # Beside some of the values, a limit is read with their unit and suffixes. It may show a decimal mark
    # that they do not, as "<0,5" does among whole numbers.
    both = pa.concat_arrays([text, random_sample(cells.filter(~left_out))])
    if style.decimal or style.ambiguous:
        options = replace(options, decimal=decimal)
    numbers = _as_annotated_numbers(both, name, infer_number_style(both), decimal, columns, options)[0]
    limits = np.asarray(numbers[: len(text)].cast(pa.float64(), safe=False))
    is_read = np.isfinite(limits)
    rows = np.flatnonzero(left_out)[found][is_read]
    if not len(rows):
        return None
    left_out[rows] = False
    message = (
        f"Column {quoted(name)}: read {counted(len(rows), 'cell')} as a limit on the value, "
        f"such as {quoted(cells[rows[0]].as_py())} on {columns.location(int(rows[0]))}."
    )
    rest = _left_out_notes(cells, left_out, values.type, decimal, name, columns) if left_out.any() else []
    return LimitCells(rows, limits[is_read], sides[is_read], (Note("limits", message), *rest))


def _as_numbers(
    cells: pa.Array, name: str, style: NumberStyle, shared: str | None, columns: Columns, options: Options
) -> tuple[pa.Array, str | None, list[Note]]:
    """The numbers, their decimal mark and the notes on them. A column of text gives nulls and no mark."""
    if not style.is_numeric and not _mostly_censored(cells, style):
        return pa.nulls(len(cells)), None, []
    if options.decimal is None:
        decimal, notes = choose_decimal(style, shared, columns.separator, name)
    else:
        decimal, notes = options.decimal, []
    values, parse_notes = read_numbers(cells, decimal, style.unit, name, options)
    return values, decimal, notes + parse_notes


def _unparsed(cells: pa.Array, values: pa.Array) -> pa.Array:
    """The cells that are not missing, but could not be parsed."""
    if values.null_count == cells.null_count:
        return cells[:0]
    return cells.filter(to_mask(values.is_null())).drop_null() if count_valid(values) else cells.drop_null()


def _is_unparsed(cells: pa.Array, values: pa.Array) -> np.ndarray:
    return to_mask(values.is_null()) & to_mask(cells.is_valid())


def _left_out_notes(
    cells: pa.Array,
    left_out: np.ndarray,
    read_as: pa.DataType,
    decimal: str | None,
    name: str,
    columns: Columns,
) -> list[Note]:
    """A warning that counts the ``left_out`` cells and quotes the first, and then any on a lost tail."""
    first = int(left_out.argmax())
    cell = cells[first].as_py()
    if decimal is None:
        kind = "a date" if pa.types.is_timestamp(read_as) else "a time"
    elif kind_of(cell) is Kind.VALUE and re.search(r"\d[.,]\d", cell):
        kind = f'a number with the decimal mark "{decimal}"'
    else:
        kind = "a number"
    message = (
        f"Column {quoted(name)}: left out {counted(int(left_out.sum()), 'cell')} that could not be read as "
        f"{kind}, such as {quoted(cell)} on {columns.location(first)}."
    )
    return [Note("left-out", message, doubt=True), *lost_tail_notes(cells, left_out, name)]


def _mostly_censored(cells: pa.Array, style: NumberStyle) -> bool:
    """Whether most cells are values or censored, as with trace amounts below a detection limit."""
    if not style.numeric_share:
        return False
    sampled = random_sample(cells)
    others = sampled.filter(pc.invert(fullmatches(to_ascii(sampled), WITH_LIMIT))).to_pylist()
    kinds = (Kind.VALUE, Kind.CENSORED, Kind.QUANTITY) if style.unit else (Kind.VALUE, Kind.CENSORED)
    return 2 * sum(kind_of(cell) not in kinds for cell in others) < len(sampled)


def _as_series(values: pa.Array) -> pd.Series:
    """The column in pandas. Integers with missing cells become floats, unless that would round them."""
    if pa.types.is_integer(values.type) and values.null_count:
        extremes = pc.min_max(values).as_py()
        if max(-(extremes["min"] or 0), extremes["max"] or 0) > EXACT_IN_FLOAT:
            dtype = pd.UInt64Dtype() if pa.types.is_uint64(values.type) else pd.Int64Dtype()
            return values.to_pandas(types_mapper=lambda _: dtype)
    if is_text_type(values.type):
        return values.to_pandas()
    if getattr(values.type, "tz", None):
        return values.to_pandas().copy()
    # A copy, because Arrow's own memory cannot be written to.
    return pd.Series(np.array(values), copy=False)
