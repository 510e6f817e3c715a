"""Write the code that draws a better plot in each tool."""

from ..drawing import ToolBars, ToolBins, ToolCurve
from .python import python_code
from .r import ggplot_code, r_code


def code_for(tool: str, drawing: ToolCurve | ToolBars | ToolBins) -> str:
    """Code that reads the values from ``x`` and any weights or counts from ``w``, and changes neither."""
    if tool == "r":
        return r_code(drawing)
    if tool == "ggplot2":
        return ggplot_code(drawing)
    return python_code(tool, drawing)
