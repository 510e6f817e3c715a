"""What the scripts share: finding the requested sheet, checking its size, and writing the output."""

import json
import sys
from typing import Any

Position = tuple[int, int]  # a row and a column, counted from 0


class HiddenCells:
    """What calamine does not report: errors, formulas with no saved result, and merged ranges."""

    def __init__(self) -> None:  # importing dataclasses would slow every start by a tenth
        self.errors: dict[Position, str] = {}
        self.unsaved: list[Position] = []
        self.merged: list[tuple[Position, Position]] = []  # the top left and bottom right of each


def sheets_to_try(names: list[str], preferred: list[str], request: dict[str, Any]) -> list[str]:
    """The sheet that was asked for, or else those not yet tried, in the order of ``preferred``."""
    wanted = request["sheet"]
    if wanted is None:
        return [name for name in preferred if name not in request["tried"]]
    # By its exact name, or else by its name in any case, or else by its position.
    return (
        [name for name in names if name == wanted]
        or [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        or [name for position, name in enumerate(names, 1) if str(position) == wanted]
    )


def within_limits(height: int, width: int, request: dict[str, Any]) -> bool:
    """Whether a table of this shape is within the limits."""
    return height <= request["rows"] and width <= request["columns"] and height * width <= request["cells"]


def write_line(value: object) -> None:
    sys.stdout.buffer.write(json.dumps(value).encode() + b"\n")


def write_columns(arrays: list[Any]) -> None:
    """Write Arrow arrays of one length as an Arrow stream."""
    import pyarrow as pa  # imported late, because the script for workbooks does not need it

    table = pa.table(arrays, names=[str(position) for position in range(len(arrays))])
    with pa.ipc.new_stream(sys.stdout.buffer, table.schema) as stream:
        stream.write_table(table)
