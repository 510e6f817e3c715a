"""Choose among the tables in one file: the sheets of a workbook, or the objects in an R workspace."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from .._base.errors import DataError
from .._base.notes import Note
from .options import Options
from .table import Table
from .wording import listed, quoted

_SHEETS_TRIED = 10


class Sheet(NamedTuple):
    """One sheet's name, the names of all, and the function that makes its table. A lone table has no name."""

    name: str | None
    names: tuple[str, ...]
    build: Callable[[], Table]


def best_sheet(next_sheet: Callable[[list[str]], Sheet | None], noun: str, options: Options) -> Table | None:
    """The chosen sheet, or else the first that holds a measurement; None if all are empty.

    ``next_sheet`` is given the names that were tried, and ``noun`` is what the file calls a sheet.
    """
    tried: list[str] = []
    outcomes: list[Table | DataError] = []
    while len(tried) < _SHEETS_TRIED and (sheet := next_sheet(tried)):
        tried.append(sheet.name or "")
        try:
            table = sheet.build()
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
        return None
    # Failing a sheet with a sample, take the first that could be read, or else report the first error.
    best = next((outcome for outcome in outcomes if isinstance(outcome, Table)), outcomes[0])
    if isinstance(best, DataError):
        raise best
    if options.sheet is None and (others := [name for name in best.sheets if name != best.sheet]):
        message = f"Read the {noun} {quoted(str(best.sheet))}; for {listed(others)}, set the sheet option."
        best = replace(best, notes=(Note("sheet", message), *best.notes))
    return best
