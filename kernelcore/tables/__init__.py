"""Tables from files as people save them. Importing this package loads neither pandas nor pyarrow.

A file passes through these modules in turn:

1. `source` gets its bytes and unpacks them, and `formats` tells what they are.
2. `delimited` and `workbook` make a grid of text cells. `header` and `body` find the table in the grid
   and cut it into columns. `records` (JSON), `binary` (Parquet, ``.npy``) and `statistical` (SPSS, Stata,
   SAS, R) give columns directly.
3. `columns` types each column, with the help of `numerals`, `annotations` and `times`, and builds the
   `Table`.
4. `roles` chooses its default column, and finds any `counts` or `classes`.

Attributes
----------
APP_LIMITS : Limits
    The limits that the app sets on an upload. They are tighter than the library's.

Examples
--------
>>> read_table(b"x\\n1\\n2\\n", limits=APP_LIMITS).frame.shape
(2, 1)
"""

from .export import to_csv
from .limits import APP_LIMITS, Limits
from .reading import read_table
from .table import Table

__all__ = ["APP_LIMITS", "Limits", "Table", "read_table", "to_csv"]
