"""The result of reading a file."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._base.errors import DataError
from .._base.notes import Note
from .._base.wording import counted
from .wording import listed, quoted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A file's data, and how it was understood. `read_table` returns one.

    Attributes
    ----------
    frame : DataFrame
        Numbers as float64 or integers, dates as datetime64, times and durations as timedelta64, and text.
        Cells that were left out are missing.
    notes : tuple of Note
        What was left out and why, and which reading was taken where there were two.
    name : str
        The file's name.
    format : {"text", "xlsx", "xlsb", "xls", "ods", "json", "jsonl", "parquet", "npy"}
        What the content turned out to be.
    sheets : tuple of str
        A workbook's sheets.
    sheet : str or None
        The sheet that was read.
    separator, decimal, encoding : str or None
        The settings used, or None where one does not apply.
    header : int or None
        The line of the column names, counted from 1.
    measurements : tuple of str
        The columns that can serve as a sample: numbers, dates and durations.
    default_column : str or None
        The first measurement that is not a row number or an ID.

    Examples
    --------
    >>> from kernelcore import read_table
    >>> table = read_table(b"id,site,depth\\n1,north,2.5\\n2,south,NA\\n3,north,4.0\\n")
    >>> table.measurements, table.default_column
    (('id', 'depth'), 'depth')
    >>> table.column().tolist()
    [2.5, nan, 4.0]
    >>> [note.code for note in table.notes_for("depth")]
    ['missing']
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
        # A note that belongs to no column is on the whole file.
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
        """The column of this name, or the only one that differs from it just in case or outer spaces."""
        if name in self.frame.columns:
            return name
        wanted = str(name).strip().casefold()
        alike = [column for column in self.frame.columns if column.casefold() == wanted]
        if len(alike) != 1:
            raise DataError(f"There is no column {quoted(str(name))}; {self._usable()}.")
        return alike[0]

    def _usable(self) -> str:
        """The end of an error's sentence, which says what could be chosen instead."""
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
