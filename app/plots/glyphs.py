"""One Bokeh glyph and its data source. Showing new marks in it sends only their numbers."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from bokeh import models as bm

from kernelcore.plotting.chart import Kind, Mark
from kernelcore.plotting.look import Look, Style
from kernelcore.plotting.shapes import nan_separated

_STROKE = {"line_color": "colour", "line_width": "width", "line_alpha": "alpha", "line_dash": "dash"}
_FILL = {"fill_color": "colour", "fill_alpha": "alpha", "line_color": None}
_CENTRED = {"text_align": "center", "text_baseline": "middle"}
_FILLED_KINDS: tuple[Kind, ...] = ("bands", "rectangles", "shapes")
_GLYPHS: dict[Kind, Callable[[], Any]] = {
    "curves": lambda: bm.MultiLine(xs="x", ys="y", **_STROKE),
    **dict.fromkeys(_FILLED_KINDS, lambda: bm.Patches(xs="x", ys="y", **_FILL)),
    "texts": lambda: bm.Text(
        x="x", y="y", text="text", text_color="colour", text_font_size={"field": "font"}, **_CENTRED
    ),
    "uprights": lambda: bm.VSpan(x="x", **_STROKE),
    "levels": lambda: bm.HSpan(y="y", **_STROKE),
    "points": lambda: bm.Scatter(x="x", y="y", size="width", marker={"field": "dash"}, **_FILL),
    "dots": lambda: bm.Circle(x="x", y="y", radius="radius", radius_dimension="y", **_FILL),
}
_PHONE_DOTS = 0.6  # a phone's frame is about this much narrower than the dots were stacked for


class Glyphs:
    """Any number of marks of one ``kind``, on a figure."""

    def __init__(self, figure: Any, kind: Kind, name: str | None = None) -> None:
        self.kind = kind
        self._marks: Sequence[Mark] = ()
        self._source = bm.ColumnDataSource(self._columns(Look()), name=name, syncable=False)
        self.renderer = figure.add_glyph(self._source, _GLYPHS[kind]())
        self.renderer.update(selection_glyph=None, nonselection_glyph=None)

    def show(self, marks: Sequence[Mark], look: Look) -> None:
        """Replace the marks."""
        self._marks = marks
        self._source.data = self._columns(look)

    def entries(self) -> dict[str, Style]:
        """The style of each mark that belongs in the legend, by label."""
        return {mark.label: mark.style for mark in self._marks if mark.label and mark.in_legend}

    def _columns(self, look: Look) -> dict[str, Any]:
        marks = self._marks
        outlines = [_outline(mark, self.kind) for mark in marks]
        columns: dict[str, Any] = {
            "x": [x for x, _ in outlines],
            "y": [y for _, y in outlines],
            "colour": [look.colour(mark.style.colour) for mark in marks],
            "dash": [mark.style.dash for mark in marks],
            "width": [mark.style.width * look.scale for mark in marks],
            "alpha": [mark.style.alpha for mark in marks],
            "label": [mark.label for mark in marks],
        }
        if self.kind == "dots":
            columns["radius"] = [mark.diameter / 2 * (_PHONE_DOTS if look.narrow else 1) for mark in marks]
        if self.kind in ("curves", *_FILLED_KINDS):
            return columns
        # The other glyphs take a row for each point, and not one for each mark.
        sizes = [np.size(mark.x) for mark in marks]
        for key, values in columns.items():
            if key in ("x", "y"):
                columns[key] = np.hstack([np.empty(0), *values])
            else:
                columns[key] = np.repeat(values, sizes).tolist()
        if self.kind in ("uprights", "levels"):  # each array, however short, is two more writes to the socket
            columns |= {key: columns[key].tolist() for key in "xy"}
        if self.kind == "texts":
            texts = [text for mark in marks for text in mark.texts]
            columns |= {"text": texts, "font": [look.font()] * len(texts)}
        return columns


def _outline(mark: Mark, kind: Kind) -> tuple[Any, Any]:
    """The points that the glyph joins or marks."""
    x, y = np.asarray(mark.x, dtype=float), np.asarray(mark.y, dtype=float)
    if kind == "bands":  # out along the lower edge, and back along the upper
        return np.r_[x, x[::-1]], np.r_[np.broadcast_to(mark.base, len(x)), y[::-1]]
    if kind == "rectangles":
        return nan_separated(x[:, [0, 1, 1, 0]])[:-1], nan_separated(y[:, [0, 0, 1, 1]])[:-1]
    return x, y
