"""The result of reading a file."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.errors import DataError
from .._base.notes import Note, warn_of
from .._base.wording import counted
from .common.wording import listed, quoted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Classes:
    """The classes of a class table, and the names of the columns that hold their labels and counts."""

    column: str
    counts: str
    labels: pd.Series
    edges: np.ndarray
    positions: np.ndarray  # the index of each row's class, or -1 if it has none


@dataclass(frozen=True, eq=False)
class LimitCells:
    """A column's cells such as "<15". Where they are used, ``notes`` replace those that they are left out."""

    rows: np.ndarray
    limits: np.ndarray
    sides: np.ndarray
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A file's data, and how it was understood. `read_table` returns one.

    Attributes
    ----------
    frame : DataFrame
        Numbers as float64 or integers, dates as datetime64, times and durations as timedelta64, and text.
        Dates keep a time zone that a Parquet or R file names, unless it is UTC.
        Cells that were left out are missing, and so are those such as "<15", which `censored_column` has.
    notes : tuple of Note
        What was left out and why, and what was assumed where the file is ambiguous.
    name : str
        The file's name.
    format : str
        The detected format: "text", "xlsx", "xlsb", "xls", "ods", "json", "jsonl", "parquet", "npy",
        "sav", "por", "dta", "sas7bdat", "xpt", "rds" or "rdata".
    sheets : tuple of str
        A workbook's sheets, the objects in an R file, or the ways to read JSON records that hold lists.
    sheet : str or None
        The sheet that was read.
    separator, decimal, encoding : str or None
        The settings used, or None where one does not apply.
    header : int or None
        The line of the column names, counted from 1.
    measurements : tuple of str
        The columns that can serve as a sample: numbers, dates, durations, and the classes of a class table.
    default_column : str or None
        The first measurement that is not a row number, an ID or a column of counts.
    counts_column : str or None
        The column that seems to say how often each of the default column's values or classes occurred.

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
    counts_column: str | None = None
    _column_of_note: dict[Note, str] = field(default_factory=dict)
    _classes: Classes | None = None
    _weights_column: str | None = None  # as the file declares it
    _limit_cells: dict[str, LimitCells] = field(default_factory=dict)

    @property
    def class_column(self) -> str | None:
        """The column of classes such as "10-19", if this is a class table."""
        return None if self._classes is None else self._classes.column

    def classes(self, counts: str | None = None, rows: Any = None) -> tuple[np.ndarray, np.ndarray]:
        """A class table's edges and counts, as `Sample.from_classes` takes them.

        Parameters
        ----------
        counts : str, optional
            The column of counts. By default, ``counts_column``.
        rows : array of bool, optional
            Which rows to use. By default, all. Rows of the same class are added up.

        Returns
        -------
        edges, counts : ndarray
            There is one more edge than counts. The notes give the edge assumed for an open-ended class.

        Raises
        ------
        DataError
            If this is not a class table, or the column does not hold counts.

        Examples
        --------
        >>> from kernelcore import read_table
        >>> edges, counts = read_table(b"Age,Frequency\\n10-19,5\\n20-29,9\\n30-49,3\\n").classes()
        >>> edges.tolist(), counts.tolist()
        ([10.0, 20.0, 30.0, 50.0], [5.0, 9.0, 3.0])
        """
        if self._classes is None:
            raise DataError('No column holds classes, such as "10-19", with their counts beside them.')
        column = self.column(counts or self._classes.counts)
        if column.dtype.kind not in "iuf" or (column < 0).any():
            raise DataError(f"Column {quoted(str(column.name))} does not hold counts, which are 0 or more.")
        edges, positions = self._classes.edges, self._classes.positions
        used = positions >= 0 if rows is None else (positions >= 0) & np.asarray(rows)
        sizes = column.fillna(0).to_numpy(float)
        return edges.copy(), np.bincount(positions[used], sizes[used], len(edges) - 1)

    def notes_for(self, column: str | None = None, *, censored: bool = False) -> tuple[Note, ...]:
        """The notes on the whole file, and those on this column (by default, the default column).

        They describe the values that `column` gives, or with ``censored`` those of `censored_column`.
        """
        name = self.default_column if column is None else self._resolve_name(column)
        # A note that belongs to no column applies to the whole file.
        notes = tuple(note for note in self.notes if self._column_of_note.get(note, name) == name)
        if not censored or name not in self._limit_cells:
            return notes
        untrue = [note for note in self._column_of_note if note.code in ("left-out", "censored")]
        return (*(note for note in notes if note not in untrue), *self._limit_cells[name].notes)

    def column(self, name: str | None = None) -> pd.Series:
        """A column of measurements, missing cells included. Raises `DataError` for any other column."""
        chosen = self.default_column if name is None else self._resolve_name(name)
        if chosen is None and self.measurements:
            raise DataError(
                f"The only numbers are row numbers or IDs; {self._usable_columns_hint()}, if chosen by name."
            )
        if chosen is None:
            names = listed(list(self.frame.columns))
            raise DataError(f"No column holds numbers, dates or durations; the columns are {names}.")
        if chosen == self.class_column:
            raise DataError(
                f"Column {quoted(chosen)} holds classes, and this needs single values; "
                "in Python, use Sample.from_classes(*table.classes())."
            )
        if chosen not in self.measurements:
            cells = self.frame[chosen].dropna()
            content = f"holds text, such as {quoted(str(cells.iloc[0]))}" if len(cells) else "is empty"
            raise DataError(f"Column {quoted(chosen)} {content}; {self._usable_columns_hint()}.")
        warn_of(note for note in self.notes_for(chosen) if note.code == "repeated-field")
        return self.frame[chosen]

    def censored_column(self, name: str | None = None) -> tuple[pd.Series, np.ndarray]:
        """A column with the limits of cells such as "<15" and "200+" filled in, and the side of each row.

        Parameters
        ----------
        name : str, optional
            By default, the default column.

        Returns
        -------
        values : Series
        sides : ndarray
            -1 where the true value is below the one given, 1 where it is above, and otherwise 0, as
            ``Sample(values, censored=sides)`` takes them.

        Examples
        --------
        >>> from kernelcore import read_table
        >>> values, sides = read_table(b"lead\\n<15\\n22\\n31\\n>200\\n").censored_column()
        >>> values.tolist(), sides.tolist()
        ([15.0, 22.0, 31.0, 200.0], [-1, 0, 0, 1])
        """
        values = self.column(name)
        sides = np.zeros(len(values), np.int8)
        if cells := self._limit_cells.get(str(values.name)):
            limits = np.zeros(len(values))
            limits[cells.rows], sides[cells.rows] = cells.limits, cells.sides
            values = values.astype(float).mask(sides != 0, limits)
        return values, sides

    def _resolve_name(self, name: str) -> str:
        """The column's exact name. Case and outer spaces are ignored if only one column then matches."""
        if name in self.frame.columns:
            return name
        wanted = str(name).strip().casefold()
        matches = [column for column in self.frame.columns if column.casefold() == wanted]
        if len(matches) != 1:
            raise DataError(f"There is no column {quoted(str(name))}; {self._usable_columns_hint()}.")
        return matches[0]

    def _usable_columns_hint(self) -> str:
        """The end of an error message, which lists the columns that could be chosen instead."""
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
