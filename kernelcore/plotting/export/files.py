"""Export a chart in any of the file formats."""

from ..._base.notes import Note
from ...tables.export import to_csv
from ..chart import Chart
from ..sizes import DPI, FORMATS, Size
from .numbers import table_of
from .python import matplotlib_code
from .r import ggplot_code

ENDINGS = (*FORMATS, "csv", "py", "r")


def export_chart(chart: Chart, ending: str, size: Size, dpi: int = DPI) -> tuple[bytes, tuple[Note, ...]]:
    """The content of a file with one of the `ENDINGS`, and any notes for the user."""
    if ending in FORMATS:
        from ..rendering.paper import render_chart  # slow to import, and only images need it

        return render_chart(chart, ending, size, dpi)
    if ending == "csv":
        return to_csv(table_of(chart)).encode(), ()
    code = matplotlib_code if ending == "py" else ggplot_code
    return code(chart, size).encode(), ()
