"""A layer is one glyph and its data source. Showing new marks in it sends only their numbers."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh import models as bm

from .look import Look, Style


class Mark(NamedTuple):
    """A curve, an area, a rule or some points. ``label`` shows on hover, and in the legend if ``listed``."""

    x: Any
    y: Any
    style: Style
    label: str = ""
    listed: bool = True


_STROKE = {"line_color": "colour", "line_width": "width", "line_alpha": "alpha", "line_dash": "dash"}
_FILL = {"fill_color": "colour", "fill_alpha": "alpha", "line_color": None}
GLYPHS: dict[str, Callable[[], Any]] = {
    "curves": lambda: bm.MultiLine(xs="x", ys="y", **_STROKE),
    "areas": lambda: bm.Patches(xs="x", ys="y", **_FILL),
    "uprights": lambda: bm.VSpan(x="x", **_STROKE),
    "levels": lambda: bm.HSpan(y="y", **_STROKE),
    "points": lambda: bm.Scatter(x="x", y="y", size="width", marker={"field": "dash"}, **_FILL),
}


class Layer:
    """Any number of marks of one ``kind``, which is a key of `GLYPHS`."""

    def __init__(self, plot: Any, kind: str, name: str | None) -> None:
        self._plot = plot
        self.kind = kind
        self.marks: Sequence[Mark] = ()
        self.source = bm.ColumnDataSource(self._columns(plot.look), name=name, syncable=False)
        self.renderer = plot.figure.add_glyph(self.source, GLYPHS[kind]())
        self.renderer.update(selection_glyph=None, nonselection_glyph=None)

    def show(self, marks: Iterable[Mark]) -> None:
        """Show these in place of what was there."""
        marks = list(marks)
        if not marks and not self.marks:
            return
        entries_before = self.entries()
        self.marks = marks
        self.restyle(self._plot.look)
        if self.entries() != entries_before:
            self._plot.update_legend()

    def restyle(self, look: Look) -> None:
        """Draw the same marks with this look."""
        self.source.data = self._columns(look)

    def entries(self) -> dict[str, Style]:
        """What it puts in the legend."""
        return {mark.label: mark.style for mark in self.marks if mark.label and mark.listed}

    def _columns(self, look: Look) -> dict[str, Any]:
        marks = self.marks
        columns: dict[str, Any] = {
            "x": [np.asarray(mark.x, dtype=float) for mark in marks],
            "y": [np.asarray(mark.y, dtype=float) for mark in marks],
            "colour": [look.colour(mark.style.colour) for mark in marks],
            "dash": [mark.style.dash for mark in marks],
            "width": [mark.style.width * look.scale for mark in marks],
            "alpha": [mark.style.alpha for mark in marks],
            "label": [mark.label for mark in marks],
        }
        if self.kind in ("curves", "areas"):
            return columns
        # The other glyphs take a row for each point, and not one for each mark.
        sizes = [np.size(mark.x) for mark in marks]
        for key, values in columns.items():
            if key in ("x", "y"):
                columns[key] = np.hstack([np.empty(0), *values])
            else:
                columns[key] = np.repeat(values, sizes).tolist()
        return columns


def steps(edges: Any, heights: Any) -> tuple[Any, Any]:
    """The outline of a histogram."""
    return np.repeat(edges, 2), np.r_[0.0, np.repeat(heights, 2), 0.0]


def between(x: Any, low: Any, high: Any) -> tuple[Any, Any]:
    """The outline of the area between two curves."""
    lows = np.broadcast_to(low, len(x))
    highs = np.broadcast_to(high, len(x))
    return np.r_[x, x[::-1]], np.r_[lows, highs[::-1]]


def thinned(x: Any, y: Any, view: tuple[float, float], most: int = 900) -> tuple[Any, Any]:
    """The part of a curve in and around the view, in few points but with every spike's top and foot."""
    margin = (view[1] - view[0]) / 4
    first, last = np.searchsorted(x, [view[0] - margin, view[1] + margin])
    near_view = slice(max(first - 1, 0), last + 1)
    x, y = x[near_view], y[near_view]
    if len(x) <= most:
        return x, y
    # Cut the curve into buckets of equal width, with each end point in a bucket of its own.
    inner_starts = np.searchsorted(x, np.linspace(x[1], x[-2], most // 2))
    starts = np.unique(np.r_[0, 1, inner_starts, len(x) - 1])
    bucket = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(x)))
    # Keep each bucket's first lowest point and its first highest.
    keep = np.zeros(len(x), dtype=bool)
    for extreme in (np.minimum, np.maximum):
        hits = np.flatnonzero(y == extreme.reduceat(y, starts)[bucket])
        is_first_in_bucket = np.diff(bucket[hits], prepend=-1) > 0
        keep[hits[is_first_in_bucket]] = True
    # Both sides of a gap stay, or a line would be drawn from a bump across to the next one.
    gaps = np.flatnonzero(np.diff(x) > 2 * (x[-2] - x[1]) / most)
    keep[gaps] = True
    keep[gaps + 1] = True
    return x[keep], y[keep]
