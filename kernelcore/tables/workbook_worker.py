"""A script that writes one sheet of a workbook as lines of JSON. See ``workbook`` for why it runs apart.

The first line out describes the sheet or names an error; each later line is a list of rows. It imports
nothing of kernelcore, so it starts at once.
"""

import datetime
import json
import sys
from itertools import islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_CELLS_A_LINE = 20_000
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def _as_text(cell: Any, number_mark: str) -> str:
    """A cell as text. A number gets ``number_mark`` before it, so that its decimal point is not doubted."""
    if isinstance(cell, str):
        return cell.replace(number_mark, "")
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return number_mark + repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    return str(cell)


def _write(value: object) -> None:
    sys.stdout.buffer.write(json.dumps(value).encode() + b"\n")


def main(path: str, request: dict[str, Any]) -> None:
    try:
        workbook = CalamineWorkbook.from_path(path)
    except CalamineError as error:
        # An xlsx with a password comes wrapped in the container of an xls.
        if not isinstance(error, PasswordError) and _ENCRYPTED not in Path(path).read_bytes():
            raise
        _write({"error": "password"})
        return
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    wanted = request["sheet"]
    if wanted is None:
        visible_first = sorted(sheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        candidates = [sheet.name for sheet in visible_first if sheet.name not in request["tried"]]
    else:
        # By its exact name, or else by its name in any case, or else by its position.
        candidates = (
            [name for name in names if name == wanted]
            or [name for name in names if name.strip().casefold() == str(wanted).strip().casefold()]
            or [name for position, name in enumerate(names, 1) if str(position) == str(wanted)]
        )
    for name in candidates:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.start is None:
            continue
        _write({"sheets": names, "sheet": name, "height": sheet.height, "width": sheet.width})
        narrow = sheet.width <= request["columns"] or sheet.height <= 2
        if narrow and sheet.height <= request["rows"] and sheet.width * sheet.height <= request["cells"]:
            rows = enumerate(sheet.iter_rows(), 1)  # from the sheet's first row, even if that is empty
            mark = request["number_mark"]
            while batch := list(islice(rows, 1 + _CELLS_A_LINE // sheet.width)):
                filled = ((line, row) for line, row in batch if row.count("") < len(row))
                _write([(line, [_as_text(cell, mark) for cell in row]) for line, row in filled])
        return
    _write({"sheets": names, "error": "empty" if candidates or wanted is None else "unknown"})


if __name__ == "__main__":
    main(sys.argv[1], json.loads(sys.argv[2]))
