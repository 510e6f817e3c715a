"""Each file that can be made of a chart."""

from ..._base.notes import Note
from ...tables.export import to_csv
from ..chart import Chart
from ..sizes import DPI, FORMATS, Size
from .numbers import table_of
from .python import matplotlib_code
from .r import ggplot_code

ENDINGS = (*FORMATS, "csv", "py", "r")


def exported(chart: Chart, ending: str, size: Size, dpi: int = DPI) -> tuple[bytes, tuple[Note, ...]]:
    """The content of the file with one of the `ENDINGS`, and anything that its reader should know."""
    if ending in FORMATS:
        from ..rendering.paper import printed  # it is slow to load, and the other files do without it

        return printed(chart, ending, size, dpi)
    if ending == "csv":
        return to_csv(table_of(chart)).encode(), ()
    code = matplotlib_code if ending == "py" else ggplot_code
    return code(chart, size).encode(), ()
