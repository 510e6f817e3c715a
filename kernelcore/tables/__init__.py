"""Tables from files as people save them. Importing this package loads neither pandas nor pyarrow."""

from .export import to_csv
from .limits import APP_LIMITS, Limits
from .reading import read_table
from .table import Table

__all__ = ["APP_LIMITS", "Limits", "Table", "read_table", "to_csv"]
