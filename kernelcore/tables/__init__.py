"""Tables from files as people save them. Importing this package loads neither pandas nor pyarrow.

`read_table` checks its options, and `pipeline` takes the file through five stages. Each is a folder, and
imports only from the stages before it and from `common`:

1. `source` gets the bytes, decompresses them, and finds the text's encoding.
2. `formats` reads each format into a grid of text cells, or into columns if the format has them.
3. `layout` finds the header and the rows of data in a grid, and cuts it into columns.
4. `column_types` converts each column to numbers, dates, durations or text.
5. `roles` chooses the default column and finds any counts or classes, which completes the `Table`.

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
