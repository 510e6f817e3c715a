"""The result of reading a file."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._base.errors import DataError
from .._base.notes import Note
from .wording import counted, listed, quoted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A file's data, and how it was understood.

    Attributes
    ----------
    frame
        Numbers as float64 or integers, dates as datetime64, times and durations as timedelta64, and text.
        Cells that were left out are missing.
    notes
        What was left out and why, and which reading was taken where there were two.
    name, format
        The file's name, and one of "text", "xlsx", "xlsb", "xls", "ods", "json", "jsonl", "parquet", "npy".
    sheets, sheet
        A workbook's sheets, and the one that was read.
    separator, decimal, header, encoding
        The settings used, or None where one does not apply. ``header`` is a line number counted from 1.
    measurements
        The columns that can serve as a sample: numbers, dates and durations.
    default_column
        The first measurement that is not a row number or an ID.
    """

    frame: pd.DataFrame
    notes: tuple[Note, ...] = ()
    name: str = "data"
    format: str = "text"
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | None = None
    encoding: str | None = None
    measurements: tuple[str, ...] = ()
    default_column: str | None = None
    _column_of_note: dict[Note, str] = field(default_factory=dict)

    def notes_for(self, column: str | None = None) -> tuple[Note, ...]:
        """The notes on the whole file, and those on this column (by default, the default column)."""
        name = self.default_column if column is None else self._named(column)
        return tuple(note for note in self.notes if self._column_of_note.get(note, name) == name)

    def column(self, name: str | None = None) -> pd.Series:
        """One measurement, with its missing cells. Raises ``DataError`` if it is absent or holds text."""
        chosen = self.default_column if name is None else self._named(name)
        if chosen is None and self.measurements:
            raise DataError(f"The only numbers are row numbers or IDs; {self._usable()}, if chosen by name.")
        if chosen is None:
            names = listed(list(self.frame.columns))
            raise DataError(f"No column holds numbers, dates or durations; the columns are {names}.")
        if chosen not in self.measurements:
            cells = self.frame[chosen].dropna()
            content = f"holds text, such as {quoted(str(cells.iloc[0]))}" if len(cells) else "is empty"
            raise DataError(f"Column {quoted(chosen)} {content}; {self._usable()}.")
        return self.frame[chosen]

    def _named(self, name: str) -> str:
        if name in self.frame.columns:
            return name
        wanted = str(name).strip().casefold()
        alike = [column for column in self.frame.columns if column.casefold() == wanted]
        if len(alike) != 1:
            raise DataError(f"There is no column {quoted(str(name))}; {self._usable()}.")
        return alike[0]

    def _usable(self) -> str:
        if not self.measurements:
            return "no column holds numbers, dates or durations"
        return f"the usable columns are {listed(self.measurements)}"

    def __repr__(self) -> str:
        rows, columns = self.frame.shape
        sheet = "" if self.sheet is None else f", sheet {self.sheet!r}"
        return (
            f"Table({self.name!r}{sheet}: {counted(rows, 'row')}, {counted(columns, 'column')}, "
            f"default column {self.default_column!r}, {counted(len(self.notes), 'note')})"
        )
