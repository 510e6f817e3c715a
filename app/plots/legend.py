"""A plot's legend. Its samples are layers of their own, or the browser would rebuild it on every move."""

import math
from typing import Any

from bokeh import models as bm

from .layers import Layer, Mark
from .look import Look, Style

_FONT = "Roboto, system-ui, sans-serif"
_NOWHERE = [math.nan]


class Legend:
    def __init__(self, plot: Any, columns: int) -> None:
        self._plot, self.columns = plot, columns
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
        entries, items = entries[: 2 * self.columns], []
        marks: dict[str, list[Mark]] = {}
        for drawn_as, label, style in entries:
            kind = drawn_as if drawn_as in ("areas", "points") else "curves"
            if kind not in self._samples:
                self._samples[kind] = Layer(self._plot, kind, None)
            index = len(marks.setdefault(kind, []))
            if (kind, index) not in self._items:
                self._items[kind, index] = bm.LegendItem(
                    renderers=[self._samples[kind].renderer], index=index
                )
            items.append(self._items[kind, index])
            items[-1].label = {"value": label}
            marks[kind].append(Mark(_NOWHERE, _NOWHERE, style))
        for kind, samples in marks.items():
            self._samples[kind].show(samples)
        columns = len(items) if len(items) <= self.columns else math.ceil(len(items) / 2)
        columns = (
            min(columns, 2 if any(len(label) > 11 for _, label, _ in entries) else 3)
            if self._plot.look.narrow
            else columns
        )
        self.model.update(items=items, ncols=max(columns, 1))

    def restyle(self, look: Look) -> None:
        self.model.update(label_text_color=look.colour("ink"), label_text_font_size=look.font())
        for layer in self._samples.values():
            layer.restyle(look)
