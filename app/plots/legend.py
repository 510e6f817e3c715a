"""A live plot's legend. It has glyphs of its own, or the browser would rebuild it on every slider move."""

import math
from typing import Any

from bokeh import models as bm

from kernelcore.plotting.chart import Kind, Mark
from kernelcore.plotting.look import Look, Style

from .glyphs import Glyphs

# Only the browser knows how many entries fit in a row, so Bokeh's grid of them is made to wrap like text.
_WRAPPING = ".bk-grid { display: flex; flex-wrap: wrap; width: auto; gap: 0 8px !important; }"
_NO_POINT = [math.nan]
_SWATCH_KINDS: dict[Kind, Kind] = {
    "bands": "bands",
    "rectangles": "bands",
    "points": "points",
    "dots": "points",
}


class Legend:
    """Up to twice ``columns`` entries above the plot, which wrap to its width."""

    def __init__(self, columns: int) -> None:
        self._columns = columns
        self._swatches: dict[Kind, Glyphs] = {}
        self._items: dict[tuple[Kind, int], Any] = {}  # reused, since new models are costly to add
        self.model = bm.Legend(stylesheets=[_WRAPPING])

    def show(self, figure: Any, entries: list[tuple[Kind, str, Style]], look: Look) -> None:
        """Each entry is a layer's kind, a label and a style."""
        # A long legend would squeeze the plot; the table beside it names every line.
        entries = entries[: 2 * self._columns]
        items = []
        swatches: dict[Kind, list[Mark]] = {}
        for drawn_as, label, style in entries:
            kind = _SWATCH_KINDS.get(drawn_as, "curves")
            marks = swatches.setdefault(kind, [])
            item = self._item(figure, kind, len(marks))
            item.label = {"value": label}
            items.append(item)
            marks.append(Mark(_NO_POINT, _NO_POINT, style))
        for kind, marks in swatches.items():
            self._swatches[kind].show(marks, look)
        self.model.items = items

    def _item(self, figure: Any, kind: Kind, index: int) -> Any:
        """The legend's item for the swatch of this kind and index."""
        if kind not in self._swatches:
            self._swatches[kind] = Glyphs(figure, kind)
        if (kind, index) not in self._items:
            self._items[kind, index] = bm.LegendItem(renderers=[self._swatches[kind].renderer], index=index)
        return self._items[kind, index]
