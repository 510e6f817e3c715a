"""A chart's numbers: as a table, and as lists short enough to write into a script."""

import math
import re
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..chart import Chart, Mark, Ruler
from ..look import POINTS_PER_PIXEL
from ..roles import Role
from ..shapes import simplified_indices
from ..sizes import Size

if TYPE_CHECKING:
    import pandas as pd

_TOLERANCE = 3e-4  # of the frame's height: under a pixel at 300 dpi


class Series(NamedTuple):
    """A mark, its numbers by column, and a ``name`` that is a valid variable in Python and R."""

    mark: Mark
    name: str
    columns: dict[str, Floats]


def columns_of(mark: Mark) -> dict[str, Floats]:
    """A mark's numbers as columns of equal length, named "x", "y", "right" or "lower"."""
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
    """A row for each point of each labelled mark, in the data's own units."""
    import pandas as pd

    if (
        chart.cartesian is not None
    ):  # a polar view: give the Cartesian numbers of the series that it still has
        drawn = {mark.label for mark in chart.marks}
        shown = tuple(mark for mark in chart.cartesian.marks if mark.label in drawn)
        return table_of(replace(chart.cartesian, marks=shown))
    rulers = {"x": chart.x, "left": chart.x, "right": chart.x, "y": chart.y, "lower": chart.y}
    parts = [pd.DataFrame({"series": [], "x": chart.x.values([]), "y": []})]
    for mark in chart.marks:
        if Role.TAIL in mark.roles and mark.kind != "curves":  # the line at its limit says all that is known
            continue
        columns = columns_of(mark)
        if "right" in columns:
            columns |= {"x": (columns["x"] + columns["right"]) / 2, "left": columns["x"]}
        if mark.kind == "dots":  # a dot's height is only its place in a stack
            del columns["y"]
        if not mark.has_height:
            columns = {"x": columns["x"][:1]}
        if mark.label:
            data = {key: ruler.values(columns[key]) for key, ruler in rulers.items() if key in columns}
            parts.append(pd.DataFrame({"series": mark.label, **data}))
    height = "height on the page, with rows 1 apart" if chart.y.rows else chart.y.label or "y"
    headings = {side: f"{side} edge" for side in ("left", "right", "lower")}
    headings |= {"x": chart.x.label or "x", "y": height}
    return pd.concat(parts, ignore_index=True).rename(columns=headings)


def series_of(chart: Chart, size: Size) -> list[Series]:
    """Each mark with only the points that its shape needs. A break in a line is a NaN in "y" alone."""
    series = []
    for number, mark in enumerate(chart.marks, 1):
        columns = columns_of(mark)
        if mark.kind == "dots":
            mark = _as_markers(mark, chart, size)
        if mark.kind in ("curves", "bands"):
            columns = _simplified(columns, chart)
        words = re.findall(r"[a-z]+", mark.label.lower().partition(",")[0])[:2]
        series.append(Series(mark, "_".join([*(words or [mark.kind]), str(number)]), columns))
    return series


def _as_markers(dots: Mark, chart: Chart, size: Size) -> Mark:
    """Dots as plain markers, which about touch in a figure of this size."""
    bottom, top = chart.y.span
    width = dots.diameter / (top - bottom) * size.frame_height / POINTS_PER_PIXEL
    return dots._replace(kind="points", style=dots.style._replace(width=width))


def _simplified(columns: dict[str, Floats], chart: Chart) -> dict[str, Floats]:
    x = columns["x"]
    is_break = np.isnan(x)
    if is_break.any():
        last_known = np.maximum.accumulate(np.where(is_break, 0, np.arange(len(x))))
        return columns | {"x": x[last_known], "y": np.where(is_break, np.nan, columns["y"])}
    heights = [_as_drawn(values, chart.y) for key, values in columns.items() if key != "x"]
    if np.any(np.diff(x) < 0) or not np.isfinite(heights).all():
        return columns
    bottom, top = _as_drawn(np.array(chart.y.span), chart.y)
    tolerance = _TOLERANCE * (top - bottom)
    needed = np.unique(np.hstack([simplified_indices(_as_drawn(x, chart.x), y, tolerance) for y in heights]))
    return {key: values[needed] for key, values in columns.items()}


def _as_drawn(positions: Floats, ruler: Ruler) -> Floats:
    return np.log(np.maximum(positions, 1e-300)) if ruler.log else positions


def number_literals(positions: Any, ruler: Ruler, missing: str = "nan") -> list[str]:
    """Positions as literals in code, to a millionth of the axis's span, however far from zero that lies."""
    start, end = ruler.span
    digits = 6 + math.ceil(math.log10(max(abs(start), abs(end)) / abs(end - start)))
    numbers = np.atleast_1d(np.asarray(positions, dtype=float)).tolist()
    return [f"{number:.{min(digits, 17)}g}" if math.isfinite(number) else missing for number in numbers]


def wrap_items(items: list[str], indent: str) -> str:
    """A list's items, separated by commas and wrapped into indented lines."""
    return textwrap.fill(
        ", ".join(items), 110, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
