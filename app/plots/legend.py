"""A plot's legend. Its samples are layers of their own, or the browser would rebuild it on every move."""

import math
from typing import Any

from bokeh import models as bm

from .layers import Layer, Mark
from .look import Look, Style

_FONT = "Roboto, system-ui, sans-serif"
_NOWHERE = [math.nan]


class Legend:
    """Up to two rows of ``columns`` entries, above the plot."""

    def __init__(self, plot: Any, columns: int) -> None:
        self._plot = plot
        self.columns = columns
        self._samples: dict[str, Layer] = {}
        self._items: dict[tuple[str, int], Any] = {}  # reused, since new models are costly to add
        self.model = bm.Legend(
            location="center_left",
            orientation="horizontal",
            border_line_color=None,
            background_fill_alpha=0,
            margin=0,
            padding=0,
            spacing=4,
            label_standoff=3,
            label_height=12,
            label_text_font=_FONT,
            glyph_height=12,
            glyph_width=18,
        )

    def show(self, entries: list[tuple[str, str, Style]]) -> None:
        """Each entry is a layer's kind, a label and a style."""
        # A long legend would squeeze the plot; the table beside it names every line.
        entries = entries[: 2 * self.columns]
        items = []
        samples: dict[str, list[Mark]] = {}
        for drawn_as, label, style in entries:
            kind = drawn_as if drawn_as in ("areas", "points") else "curves"
            marks = samples.setdefault(kind, [])
            item = self._item(kind, len(marks))
            item.label = {"value": label}
            items.append(item)
            marks.append(Mark(_NOWHERE, _NOWHERE, style))
        for kind, marks in samples.items():
            self._samples[kind].show(marks)
        self.model.update(items=items, ncols=self._columns_for([label for _, label, _ in entries]))

    def _item(self, kind: str, index: int) -> Any:
        """The legend's item for the sample of this kind and number."""
        if kind not in self._samples:
            self._samples[kind] = Layer(self._plot, kind, None)
        if (kind, index) not in self._items:
            self._items[kind, index] = bm.LegendItem(renderers=[self._samples[kind].renderer], index=index)
        return self._items[kind, index]

    def _columns_for(self, labels: list[str]) -> int:
        columns = len(labels)
        if columns > self.columns:
            columns = math.ceil(columns / 2)
        if self._plot.look.narrow:
            has_long_label = any(len(label) > 11 for label in labels)
            columns = min(columns, 2 if has_long_label else 3)
        return max(columns, 1)

    def restyle(self, look: Look) -> None:
        self.model.update(label_text_color=look.colour("ink"), label_text_font_size=look.font())
        for layer in self._samples.values():
            layer.restyle(look)
