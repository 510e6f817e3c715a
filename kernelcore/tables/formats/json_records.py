"""Read JSON and JSON Lines: values, records, rows, or columns, as pandas and others write them."""

import json
import re
from collections.abc import Iterable
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.errors import DataError
from ..._base.notes import Note
from ..common.grid import Batch, Columns, Grid
from ..common.options import Options
from ..common.wording import STORED_NUMBER, listed, quoted
from ..source.content import BLOCK, Content
from ..source.encoding import open_text
from .json_lists import Reading, choose_reading, holds_number_lists, is_number, repeated_note
from .json_wrapping import is_footer, notes_on_wrapping

_BYTES_PER_VALUE = 100  # a rough allowance, since each value becomes a Python object
_BYTES_PER_OFFSET = 8  # that Arrow stores with each text
_KEYS_EXAMINED = 100  # at each level of nested objects, to tell rows from columns; a judgement
_STORED_NUMBER_TEXT = re.compile(rf"{STORED_NUMBER}-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_GAP = re.compile(r"\s*+(?:(?://|#).*+\s*+)*+")  # blanks, and comments to the end of their lines
_BATCH_ROWS = 20_000


def read_json(
    content: Content, encoding: str, start: int, options: Options
) -> tuple[Grid | Columns, str, list[Note]]:
    """The cells of the JSON from ``start`` on, its format ("json" or "jsonl"), and what was skipped."""
    _check_size(content, encoding, options)
    with open_text(content, encoding) as stream:
        text = stream.read()
    # Numbers stay text, so that none loses a digit before its column's type is known.
    # Each call of an identity hook gives other threads a chance to take the GIL.
    decoder = json.JSONDecoder(
        parse_float=_marked, parse_int=_marked, parse_constant=_identity, object_hook=_identity, strict=False
    )
    documents: list[Any] = []
    try:
        # Check the first record's number of columns before the other records fill the memory.
        if opening := re.compile(r"\s*\[\s*(?=\{)").match(text, start):
            first_record, _ = decoder.raw_decode(text, opening.end())
            _check_width(first_record, options)
        position = start
        while (following := _GAP.match(text, position).end()) < len(text):  # type: ignore[union-attr]
            try:
                document, position = decoder.raw_decode(text, following)
            except json.JSONDecodeError:
                if documents and is_footer(text, position):
                    break
                raise
            documents.append(document)
            if len(documents) == 2:
                _check_width(document, options)
            if len(documents) % _BATCH_ROWS == 0:
                options.limits.check_shape(rows=len(documents))
                options.progress(0.4 * position / len(text))
        notes = notes_on_wrapping(text[:start], text[position:])
        del text
        if len(documents) > 1:
            return _from_list(documents, options), "jsonl", notes
        return _from_document(documents[0], options, notes), "json", notes
    except json.JSONDecodeError as error:
        raise DataError(
            f"The JSON is cut off or damaged at line {error.lineno}, column {error.colno}."
        ) from None
    except RecursionError:
        raise DataError("The JSON is nested too deeply to be a table.") from None


def _check_width(record: Any, options: Options) -> None:
    if isinstance(record, dict):
        options.limits.check_shape(columns=len(_flattened(record)))


def _marked(number: str) -> str:
    """A JSON number as text, with the prefix that marks a stored number."""
    return STORED_NUMBER + number


def _identity(value: Any) -> Any:
    return value


def _check_size(content: Content, encoding: str, options: Options) -> None:
    """Refuse too many values before parsing any, by counting commas and brackets."""
    options.limits.check_file(content.size)  # the whole text is held in memory, even if it came compressed
    values = containers = 0
    with open_text(content, encoding) as text:
        while block := text.read(BLOCK):
            values += block.count(",")
            containers += block.count("{") + block.count("[")
            options.limits.check_cells(values + 2 * containers - 1, _BYTES_PER_VALUE)
            options.progress()


def _from_document(document: Any, options: Options, notes: list[Note]) -> Grid | Columns:
    """Find the table in a single JSON value. A note on any list that is skipped is added to ``notes``."""
    if isinstance(document, list):
        return _from_list(document, options)
    # {"columns": [names], "data": [rows]}
    names, rows = document.get("columns"), document.get("data")
    are_lists = isinstance(names, list) and isinstance(rows, list)
    if are_lists and all(isinstance(row, list) and len(row) == len(names) for row in rows):
        named = [(_cell_text(name), [row[j] for row in rows]) for j, name in enumerate(names)]
        are_distinct = len(dict(named)) == len(named)
        return _from_fields(dict(named), options) if are_distinct else _from_columns(named, options)
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    tables = [key for key, value in lists.items() if isinstance(value[0], dict | list)]
    if tables:  # {"results": [records or rows], …}: take the longest
        key = max(tables, key=lambda key: len(lists[key]))
        if others := [other for other in lists if other != key]:
            message = f"Read the list {quoted(key)} and skipped {listed(others)}."
            notes.append(Note("skipped-fields", message, doubt=True))
        return _from_list(lists[key], options)
    if lists:  # {"x": [values], "y": [values]}
        return _from_columns(lists.items(), options)
    nested = {key: value for key, value in document.items() if isinstance(value, dict)}
    inner = [value for value in nested.values() if any(isinstance(item, list) for item in value.values())]
    is_frame = len(nested) > 1 and all(value and _are_range_index(value) for value in nested.values())
    if len(inner) == 1 and not is_frame:  # the table is wrapped in one more object
        return _from_document(inner[0], options, notes)
    if len(inner) == len(document) and _are_named_records(nested):
        return _from_records([{"key": key} | record for key, record in nested.items()], options)
    if nested and len(nested) == len(document):  # objects within an object: rows by label, or columns
        return _from_nested(nested, options)
    # Plain values alone are one column if their keys are row numbers, and otherwise one record.
    return _from_list(list(document.values()) if _are_row_labels(document) else [document], options)


def _are_named_records(nested: dict[str, dict[str, Any]]) -> bool:
    """Whether the objects are records with lists of numbers, as in {"a": {"times": [1, 2]}, "b": …}."""
    first = next(iter(nested.values()), {})
    return not _are_row_labels(first) and any(holds_number_lists([value]) for value in first.values())


def _from_nested(nested: dict[str, dict[str, Any]], options: Options) -> Columns:
    """Read nested objects as columns, which is pandas' default layout, or else as labelled rows."""
    labels = list(dict.fromkeys(label for value in nested.values() for label in value))
    are_rows, is_clear = _outer_keys_are_rows(nested, labels)
    if are_rows:
        columns = _from_records(list(nested.values()), options)
    else:
        options.limits.check_shape(len(labels), len(nested))
        columns = _from_fields({key: list(map(value.get, labels)) for key, value in nested.items()}, options)
    if not is_clear:
        taken, other = ("rows", "columns") if are_rows else ("columns", "rows")
        message = (
            f"Took the outer keys {listed(list(nested), 3)} for {taken}; "
            f"if they are {other}, save the JSON as a list of records."
        )
        columns.notes.append(Note("ambiguous-layout", message, doubt=True))
    return columns


def _outer_keys_are_rows(nested: dict[str, dict[str, Any]], labels: list[str]) -> tuple[bool, bool]:
    """Whether the outer keys label rows rather than columns, and whether the evidence is clear."""
    has_more_outer_keys = len(nested) > len(labels)
    if _are_range_index(labels):
        return False, True
    # A column holds one type of value, while a row may hold several.
    types = [
        set(map(_value_type, islice(value.values(), _KEYS_EXAMINED))) - {None}
        for value in islice(nested.values(), _KEYS_EXAMINED)
    ]
    mixed = sum(len(found) > 1 for found in types)
    if 2 * mixed > len(types):
        return True, True
    if not mixed and len(set().union(*types)) > 1:
        return False, True
    if _are_range_index(nested):
        return True, has_more_outer_keys
    if all(re.fullmatch(r"[12]\d{3}", key) for key in nested):  # years name columns more often than rows
        return False, not has_more_outer_keys
    if _are_row_labels(labels):
        return False, True
    return has_more_outer_keys, not has_more_outer_keys or _are_row_labels(nested)


def _are_range_index(keys: Iterable[str]) -> bool:
    return all(key == str(position) for position, key in enumerate(keys))


def _value_type(value: Any) -> str | None:
    if value is None:
        return None
    return "number" if isinstance(value, str) and value.startswith(STORED_NUMBER) else "other"


def _are_row_labels(keys: Iterable[str]) -> bool:
    return all(key[:1].isdigit() for key in keys)


def _from_list(items: list[Any], options: Options) -> Grid | Columns:
    """The cells of a list of records, of rows, or of plain values."""
    if any(isinstance(item, dict) for item in items):
        return _from_records(items, options)
    if items and all(isinstance(item, list) for item in items):
        grid = Grid([], row_noun="row")
        for start in range(0, len(items), _BATCH_ROWS):
            rows = [[_cell_text(cell) for cell in row] for row in items[start : start + _BATCH_ROWS]]
            grid.batches.append(Batch.from_rows(rows, range(start + 1, start + len(rows) + 1)))
            options.progress()
        return grid
    return _from_columns([("", items)], options)


def _from_records(records: list[Any], options: Options) -> Columns:
    """A column for each key that any record has."""
    options.limits.check_shape(rows=len(records))
    columns: dict[str, list[Any]] = {}
    for index, record in enumerate(records):
        for name, value in _flattened(record if isinstance(record, dict) else {"": record}).items():
            if name not in columns:
                options.limits.check_shape(len(records), len(columns) + 1)
                options.limits.check_cells(len(records) * (len(columns) + 1), _BYTES_PER_VALUE // 4)
                columns[name] = [None] * len(records)
            columns[name][index] = value
        if index % _BATCH_ROWS == 0:
            options.progress()
    return _from_fields(columns, options)


def _from_fields(columns: dict[str, list[Any]], options: Options) -> Columns:
    """The table of these fields, each with a cell for every record."""
    if not (reading := choose_reading(columns, options.sheet)):
        return _from_columns(columns.items(), options)
    table = (
        _from_lists(columns, reading, options) if reading.lists else _from_columns(columns.items(), options)
    )
    table.sheet, table.sheets = reading.sheet, reading.sheets
    table.notes += [reading.note] if reading.note else []
    return table


def _from_lists(fields: dict[str, list[Any]], reading: Reading, options: Options) -> Columns:
    """A row for each value in the lists. They come first, so that one is the default column."""
    lengths = np.array([len(values) for values in reading.lists[reading.sheet]])
    beside = {name: cells for name, cells in fields.items() if name not in reading.sheets[1:]}
    options.limits.check_shape(int(lengths.sum()), len(reading.lists) + len(beside))
    table = _from_columns(((name, list(chain(*lists))) for name, lists in reading.lists.items()), options)
    table.lines = np.repeat(np.arange(1, len(lengths) + 1), lengths)
    size = 0
    for name, cells in beside.items():
        if any(map(is_number, cells)):
            table.column_notes[len(table.names)] = [repeated_note(name, reading)]
        array = _as_array(cells, len(lengths), options)
        size += int((pc.binary_length(array).to_numpy() + _BYTES_PER_OFFSET) @ lengths)
        options.limits.check_cells(size, 1)  # copies of a long text could fill the memory
        table.names.append(_cell_text(name))
        table.arrays.append(array.take(table.lines - 1))
    return table


def _flattened(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """The record with nested keys joined by dots."""
    flat = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat.update(_flattened(value, f"{prefix}{key}."))
        else:
            flat[prefix + key] = value
    return flat


def _from_columns(named: Iterable[tuple[str, list[Any]]], options: Options) -> Columns:
    """Columns from named lists. The shorter ones are padded with blanks."""
    named = list(named)
    length = max((len(values) for _, values in named), default=0)
    options.limits.check_shape(length, len(named))
    arrays = [_as_array(values, length, options) for _, values in named]
    return Columns([_cell_text(name) for name, _ in named], arrays, row_noun="record")


def _as_array(values: list[Any], length: int, options: Options) -> pa.ChunkedArray:
    """The values as text, padded to ``length`` with blanks.

    The list is emptied from its end, in batches. Converting or freeing it all at once would hold the GIL.
    """
    pieces = [pa.repeat("", length - len(values)).cast(pa.large_string())]
    while values:
        pieces.append(pa.array([_cell_text(value) for value in values[-_BATCH_ROWS:]], pa.large_string()))
        del values[-_BATCH_ROWS:]
        options.progress()
    return pa.chunked_array(pieces[::-1])


def _cell_text(value: Any) -> str:
    """A JSON value as a cell."""
    if isinstance(value, str):
        # A JSON escape can produce a lone surrogate, or the prefix that marks a stored number.
        if value.isascii() or _STORED_NUMBER_TEXT.fullmatch(value):
            return value.strip()
        return value.encode("utf-8", "replace").decode().replace(STORED_NUMBER, "").strip()
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    return "[…]" if isinstance(value, list) else "{…}"
