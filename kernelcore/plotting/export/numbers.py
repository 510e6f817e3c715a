"""A chart's numbers: as a table, and as lists short enough for a script."""

import math
import re
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..chart import Chart, Mark, Ruler
from ..shapes import corners

if TYPE_CHECKING:
    import pandas as pd

_TOLERANCE = 3e-4  # of the frame's height: under a pixel at 300 dpi


class Series(NamedTuple):
    """A mark, with its numbers by column and a ``name`` that any language takes for a variable."""

    mark: Mark
    name: str
    columns: dict[str, Floats]


def columns_of(mark: Mark) -> dict[str, Floats]:
    """A mark's numbers in columns of one length, among "x", "y", "right" and "lower"."""
    x, y = np.atleast_1d(np.asarray(mark.x, dtype=float)), np.atleast_1d(np.asarray(mark.y, dtype=float))
    match mark.kind:
        case "uprights" | "boxes":
            return {"x": x}
        case "levels":
            return {"y": y}
        case "bands":
            return {"x": x, "y": y, "lower": np.broadcast_to(mark.base, len(x)).astype(float)}
        case "bars":
            return {"x": x[:-1], "y": y, "right": x[1:], "lower": np.zeros(len(y))}
        case "rectangles":
            return {"x": x[:, 0], "y": y[:, 1], "right": x[:, 1], "lower": y[:, 0]}
    return {"x": x, "y": y}


def table_of(chart: Chart) -> "pd.DataFrame":
    """A row for each point of each mark that has a label, as the ticks would read."""
    import pandas as pd

    if chart.unbent is not None:
        drawn = {mark.label for mark in chart.marks}
        kept = tuple(mark for mark in chart.unbent.marks if mark.label in drawn)
        return table_of(replace(chart.unbent, marks=kept))
    rulers = {"x": chart.x, "left": chart.x, "right": chart.x, "y": chart.y, "lower": chart.y}
    parts = [pd.DataFrame({"series": [], "x": chart.x.values([]), "y": []})]
    for mark in chart.marks:
        columns = columns_of(mark)
        if "right" in columns:
            columns |= {"x": (columns["x"] + columns["right"]) / 2, "left": columns["x"]}
        if not mark.has_height:
            columns = {"x": columns["x"][:1]}
        if mark.label:
            values = {key: ruler.values(columns[key]) for key, ruler in rulers.items() if key in columns}
            parts.append(pd.DataFrame({"series": mark.label, **values}))
    height = "height on the page, with rows 1 apart" if chart.y.rows else chart.y.label or "y"
    edges = {side: f"{side} edge" for side in ("left", "right", "lower")}
    return pd.concat(parts, ignore_index=True).rename(
        columns={"x": chart.x.label or "x", "y": height, **edges}
    )


def series_of(chart: Chart) -> list[Series]:
    """Each mark with only the points that its shape needs. A break in a line is a NaN in "y" alone."""
    series = []
    for number, mark in enumerate(chart.marks, 1):
        columns = columns_of(mark)
        if mark.kind in ("curves", "bands"):
            columns = _shortened(columns, chart)
        words = re.findall(r"[a-z]+", mark.label.lower().partition(",")[0])[:2]
        series.append(Series(mark, "_".join([*(words or [mark.kind]), str(number)]), columns))
    return series


def _shortened(columns: dict[str, Floats], chart: Chart) -> dict[str, Floats]:
    x = columns["x"]
    is_break = np.isnan(x)
    if is_break.any():
        last_known = np.maximum.accumulate(np.where(is_break, 0, np.arange(len(x))))
        return columns | {"x": x[last_known], "y": np.where(is_break, np.nan, columns["y"])}
    heights = [_on_screen(values, chart.y) for key, values in columns.items() if key != "x"]
    if np.any(np.diff(x) < 0) or not np.isfinite(heights).all():
        return columns
    bottom, top = _on_screen(np.array(chart.y.span), chart.y)
    needed = [corners(_on_screen(x, chart.x), each, _TOLERANCE * (top - bottom)) for each in heights]
    kept = np.unique(np.concatenate(needed))
    return {key: values[kept] for key, values in columns.items()}


def _on_screen(places: Floats, ruler: Ruler) -> Floats:
    return np.log(np.maximum(places, 1e-300)) if ruler.log else places


def written(places: Any, ruler: Ruler, missing: str = "nan") -> list[str]:
    """Places as code writes them, finely enough for this axis however far from zero it lies."""
    start, end = ruler.span
    digits = 6 + math.ceil(math.log10(max(abs(start), abs(end)) / abs(end - start)))
    numbers = np.atleast_1d(np.asarray(places, dtype=float)).tolist()
    return [f"{number:.{min(digits, 17)}g}" if math.isfinite(number) else missing for number in numbers]


def wrapped(items: list[str], indent: str) -> str:
    """A list's items, on lines of a readable length."""
    return textwrap.fill(
        ", ".join(items), 110, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
