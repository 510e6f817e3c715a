"""The public entry point for reading a table."""

import os
from collections.abc import Callable
from typing import IO, Literal

from .._base.notes import warn_of
from .common.options import (
    Options,
    Progress,
    ProgressError,
    checked_decimal,
    checked_encoding,
    checked_header,
    checked_separator,
)
from .limits import Limits
from .table import Table


def read_table(
    source: str | os.PathLike[str] | bytes | IO[bytes] | IO[str],
    *,
    name: str | None = None,
    sheet: str | int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | Literal["auto"] | None = "auto",
    encoding: str | None = None,
    dayfirst: bool | None = None,
    limits: Limits | None = None,
    progress: Callable[[float], object] | None = None,
) -> Table:
    """Read delimited text, a workbook, JSON, Parquet, ``.npy``, or a file of SPSS, Stata, SAS or R.

    The format is detected from the content, not the name. So are the settings from ``separator`` to
    ``dayfirst``, unless they are given.

    Parameters
    ----------
    source : path, bytes or file
        The path of a local file, its bytes, or an open binary or text file.
    name : str, optional
        What to call the table. By default, the file's name.
    sheet : str or int, optional
        A sheet's name, or its position counted from 1. By default, the first that holds a measurement.
        The objects in an R file count as sheets, and so do the lists of numbers in JSON records.
    separator : str, optional
        One character, or "tab", "space" (any run of blanks) or "none" (one column).
    decimal : {".", ","}, optional
        The decimal mark.
    header : int, "auto" or None
        The line or row of the column names, counted from 1; None if there is none.
    encoding : str, optional
        The encoding of a text file, or of the text in an SPSS, Stata, SAS or R file.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.
    limits : Limits, optional
        The largest input to accept. By default, ``Limits()``.
    progress : callable, optional
        Called repeatedly with the fraction done. To cancel the reading, raise an exception in it.

    Returns
    -------
    Table
        The data, the settings that were used, and notes on what was left out or guessed.

    Raises
    ------
    DataError
        If the input is not a table, is damaged, or is past a limit.

    Examples
    --------
    >>> read_table("Länge;Gewicht\\n1,5;2,25\\n3;4,5".encode()).column("Gewicht").tolist()
    [2.25, 4.5]
    """
    from .pipeline import read_source  # imported late, because it loads pandas and pyarrow

    options = Options(
        sheet=sheet,
        separator=checked_separator(separator),
        decimal=checked_decimal(decimal),
        header=checked_header(header),
        encoding=checked_encoding(encoding),
        dayfirst=dayfirst,
        limits=limits or Limits(),
        progress=Progress(progress),
    )
    try:
        table = read_source(source, name, options)
    except ProgressError as wrapped:
        raise wrapped.error from None
    warn_of(note for note in table.notes if note.code != "repeated-field")  # `Table.column` warns of those
    return table
