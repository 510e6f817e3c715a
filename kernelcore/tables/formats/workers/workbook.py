"""A script that writes one sheet of a workbook as lines of JSON.

The first line describes the sheet or names an error; each later line is a list of rows.
"""

import datetime
from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from .exchange import HiddenCells, Position, sheets_to_try, within_limits, write_line

_CELLS_PER_OUTPUT_LINE = 20_000
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def _as_text(cell: Any, number_mark: str) -> str:
    """A cell as text. A number gets ``number_mark`` before it, so that its decimal mark is not guessed."""
    if isinstance(cell, float):
        return number_mark + repr(cell).removesuffix(".0")
    if isinstance(cell, str):
        return cell.replace(number_mark, "")
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int):
        return number_mark + repr(cell)
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell)


def _with_placeholders(
    sheet: Any, placeholders: dict[Position, str], first: Position, last: Position
) -> Iterator[list[Any]]:
    """The rows down to ``last``, padded to span the columns from ``first``, with the placeholders put in."""
    by_row: dict[int, list[tuple[int, str]]] = {}
    for (row, column), placeholder in placeholders.items():
        by_row.setdefault(row, []).append((column - first[1], placeholder))
    width = last[1] - first[1] + 1
    before = [""] * (sheet.start[1] - first[1]) if sheet.start else []
    rows: Iterator[list[Any]] = chain(sheet.iter_rows() if sheet.start else (), repeat([]))
    for index, cells in enumerate(islice(rows, last[0] + 1)):
        cells = (before + cells + [""] * width)[:width]
        for column, placeholder in by_row.get(index, ()):
            cells[column] = placeholder
        yield cells


def _filled_down(
    rows: Iterator[list[Any]], merged: list[tuple[Position, Position]], left: int
) -> Iterator[Any]:
    """The rows, with each vertically merged cell copied into all its rows. They start at column ``left``."""
    starting: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, right) in merged:
        if right == column >= left:
            starting.setdefault(top, []).append((column - left, bottom))
    labels: dict[int, tuple[Any, int]] = {}
    has_seen_values = False
    for index, cells in enumerate(rows):
        # Above the first values, a merged cell is part of a title or a header.
        has_seen_values = has_seen_values or not all(isinstance(cell, str) for cell in cells)
        labels = {column: (label, bottom) for column, (label, bottom) in labels.items() if bottom >= index}
        if has_seen_values and cells.count("") < len(cells):
            for column, (label, _) in labels.items():
                cells[column] = label
        for column, bottom in starting.get(index, ()):
            if column < len(cells):
                labels[column] = cells[column], bottom
        yield cells


def _write_sheet(path: str, sheet: Any, metadata: dict[str, Any], request: dict[str, Any]) -> bool:
    """Write the sheet's description and, if they are within the limits, its rows. False if it is empty."""
    hidden = HiddenCells()
    if request["may_hide_cells"]:
        from .hidden_cells import hidden_cells  # imported late: its imports take as long as a small sheet

        hidden = hidden_cells(path, sheet.name)
    # An error that is unknown, or in another language, must still count as a missing value.
    placeholders = {
        position: text if text in request["errors"] else "#ERROR!" for position, text in hidden.errors.items()
    }
    placeholders |= dict.fromkeys(hidden.unsaved, request["unsaved_mark"])
    positions = [*placeholders, *([sheet.start, sheet.end] if sheet.start else [])]
    if not positions:
        return False
    first = min(row for row, _ in positions), min(column for _, column in positions)
    last = max(row for row, _ in positions), max(column for _, column in positions)
    height, width = last[0] - first[0] + 1, last[1] - first[1] + 1
    metadata |= {"height": height, "width": width, "error_kinds": sorted(set(hidden.errors.values()))[:20]}
    for key, found in (("errors", hidden.errors), ("unsaved", hidden.unsaved)):
        metadata[key] = {"count": len(found), "row": min(found)[0] + 1} if found else None
    write_line(metadata)
    # A single wide row, perhaps below its name, is read as a column.
    if not within_limits(height, width, request | {"columns": width} if height <= 2 else request):
        return True
    # Both iterators start from the sheet's first row, even if that is empty.
    cells = _with_placeholders(sheet, placeholders, first, last) if placeholders else sheet.iter_rows()
    if merged := sheet.merged_cell_ranges if request["has_merged_ranges"] else hidden.merged:
        cells = _filled_down(cells, merged, first[1])
    rows = enumerate(cells, 1)
    mark = request["number_mark"]
    while batch := list(islice(rows, 1 + _CELLS_PER_OUTPUT_LINE // width)):
        filled = ((line, row) for line, row in batch if row.count("") < len(row))
        write_line([(line, [_as_text(cell, mark) for cell in row]) for line, row in filled])
    return True


def main(path: str, request: dict[str, Any]) -> None:
    try:
        workbook = CalamineWorkbook.from_path(path)
    except CalamineError as error:
        # An xlsx with a password comes wrapped in the container of an xls.
        with open(path, "rb") as file:
            if not isinstance(error, PasswordError) and _ENCRYPTED not in file.read():
                raise
        write_line({"error": "password"})
        return
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    visible_first = sorted(sheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    candidates = sheets_to_try(names, [sheet.name for sheet in visible_first], request)
    for name in candidates:
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=request["has_merged_ranges"])
        if _write_sheet(path, sheet, {"sheets": names, "sheet": name}, request):
            return
    write_line({"sheets": names, "error": "empty" if candidates or request["sheet"] is None else "unknown"})
