"""CSV that is safe to open in a spreadsheet."""

from __future__ import annotations

import csv
import re
from numbers import Number
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# A spreadsheet set to another separator splits our cells, so a formula could also start after one.
_FORMULA_START = re.compile(r"""(?:^|(?<=[;,\t\r\n]))(?=[ "\x00\xa0\ufeff]*[=+\-@＝＋－＠])|^(?=\s)""")


def to_csv(frame: pd.DataFrame) -> str:
    """The frame as CSV in which no text cell or column name can run as a formula.

    Text is quoted, and gets an apostrophe wherever a spreadsheet could see a formula begin. Numbers are
    written in full. The index is written if it has a name or holds labels.

    Parameters
    ----------
    frame : DataFrame

    Returns
    -------
    str

    Examples
    --------
    >>> import pandas as pd
    >>> print(to_csv(pd.DataFrame({"name": ["=1+1"], "x": [-1.5]})), end="")
    "name","x"
    "'=1+1",-1.5
    """
    import pandas as pd

    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    cells = {}
    for position, (_, column) in enumerate(frame.items()):
        if column.dtype.kind not in "iufbM":  # anything but numbers, truth values and dates
            escaped = [_escape_formulas(cell) for cell in column.astype(object).where(column.notna(), "")]
            column = pd.Series(escaped, dtype=object)
        cells[position] = column.reset_index(drop=True)
    names = [str(_escape_formulas(name)) for name in frame.columns]
    return pd.DataFrame(cells).to_csv(
        index=False, header=names, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n"
    )


def _escape_formulas(cell: object) -> object:
    """The cell with an apostrophe wherever a formula could begin."""
    return cell if isinstance(cell, Number) else _FORMULA_START.sub("'", str(cell))
