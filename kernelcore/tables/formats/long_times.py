"""Recover times of 24 hours or more from a sheet.

A workbook stores 25:30 as the number 1.0625. Calamine does not tell a format such as h:mm from that of a
date, so it gives 01:30 on the workbook's first day, in 1900 or 1904.
"""

import datetime
import json
import re
from collections import Counter, defaultdict
from typing import IO

from ..._base.notes import Note
from ..._base.wording import counted

_FIRST_YEARS = ("1900-", "1904-")  # calamine does not say from which of them a workbook counts
_EARLY_CELL = re.compile(rb'"190[04]-')
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(?:\.\d{6})?)?")
_CLOCK = re.compile(r"(?:\d+ days?, )?\d\d?:\d\d:\d\d(?:\.\d{6})?")
# Excel counts a 29 February 1900, which calamine gives as a second 28 February.
_TWO_DAYS = "1900-02-28"


class LongTimes:
    """The columns whose dates in the workbook's first year are durations."""

    def __init__(self, output: IO[bytes]) -> None:
        """Look ahead in the worker's output. It is parsed only if it has such a date."""
        start = output.tell()
        has_early_dates = any(map(_EARLY_CELL.search, output))
        output.seek(start)
        kinds: defaultdict[int, Counter[str]] = defaultdict(Counter)
        for line in output if has_early_dates else ():
            for _, cells in json.loads(line):
                for column, cell in enumerate(cells):
                    kinds[column][_kind_of(cell)] += 1
        output.seek(start)
        # True dates of that year have no time of day, come later in it, or stand among later years.
        self._kinds = {
            column: found
            for column, found in kinds.items()
            if (found["clock"] or found["timed in January"])
            and 2 * found["later"] < found.total() - found[""]
        }
        self._count = 0
        self._example = ""
        self._is_guess = False

    def restore(self, rows: list[tuple[int, list[str]]]) -> None:
        """Write those cells as durations, in place. Each row has its number and its cells."""
        for column, kinds in self._kinds.items():
            for number, cells in rows:
                if (cell := cells[column]).startswith(_FIRST_YEARS) and _DATE.fullmatch(cell):
                    cells[column] = _as_duration(cell)
                    self._count += 1
                    self._example = self._example or f'"{cells[column]}" on row {number}, not {cell[:10]}'
                    self._is_guess |= not kinds["clock"] or cell.startswith(_TWO_DAYS)

    def notes(self) -> list[Note]:
        message = (
            f"Read {counted(self._count, 'cell')} as a time of 24 hours or more, such as {self._example}; "
            "to be sure, give durations the format [h]:mm:ss, and write dates as text, such as 2 Jan 1900."
        )
        return [Note("long-times", message, doubt=self._is_guess)] if self._count else []


def _kind_of(cell: str) -> str:
    if not (date := _DATE.fullmatch(cell)):
        return "clock" if _CLOCK.fullmatch(cell) else ""
    if not cell.startswith(_FIRST_YEARS):
        return "later"
    return "timed in January" if date[1] and cell[5:7] == "01" else "early"


def _as_duration(cell: str) -> str:
    try:
        moment = datetime.datetime.fromisoformat(cell)
    except ValueError:  # typed text, such as 1900-13-45
        return cell
    # Day 0 is 31 December 1899, or 1 January 1904.
    days = moment.timetuple().tm_yday + (moment.month > 2 if moment.year == 1900 else -1)
    return f"{24 * days + moment.hour}{moment.time().isoformat()[2:]}"
