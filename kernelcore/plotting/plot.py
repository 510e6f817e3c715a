"""A figure that can be updated: layers of marks, each of which is sent to the screen when it changes.

So a slider sends the browser only the numbers of one curve. `Plot.chart` gives the figure as it is now.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from ..model.results import Results
from .chart import Chart, Kind, Mark, Ruler, Span, build_chart
from .shapes import thinned

CurrentResults = Callable[[], Results]  # gives the latest results; a plot calls it whenever it draws
_MOST_STATIC_POINTS = 20_000  # in a curve with no live screen, which is not redrawn after a zoom
_GROWTH = 1.4  # of the vertical range, at each step; a judgement between fewer layouts and wasted height


class Screen(Protocol):
    """A live display of a `Plot`, which is told of each change. A ``side`` is "x" or "y"."""

    def show_layer(self, layer: "Layer") -> None: ...

    def show_ruler(self, side: str) -> None: ...

    def show_span(self, side: str, keep_view: bool) -> None: ...

    def view(self, side: str) -> Span: ...


class Layer:
    """Any number of marks of one ``kind``. A ``moving`` layer is updated as a slider moves."""

    def __init__(self, plot: "Plot", kind: Kind, name: str | None, hover: bool, moving: bool) -> None:
        self._plot = plot
        self.kind = kind
        self.name = name
        self.hover = hover
        self.moving = moving
        self.marks: Sequence[Mark] = ()

    def show(self, marks: Iterable[Mark]) -> None:
        """Replace the layer's marks."""
        had_marks = bool(self.marks)
        self.marks = list(marks)
        if self._plot.screen is not None and (had_marks or self.marks):
            self._plot.screen.show_layer(self)


class Plot:
    """A figure whose ranges are set by `frame` alone, so that a user's zoom survives new data.

    ``name`` is the stem of its exported files' names, and identifies the plot in a lesson.
    """

    legend_columns = 6  # the most entries in a row of its legend on screen
    above: "Plot | None" = None  # the plot whose horizontal axis it shares

    def __init__(self, name: str, x: Ruler, y: Ruler) -> None:
        self.name = name
        self.rulers = {"x": x, "y": y}
        self.layers: list[Layer] = []
        self.screen: Screen | None = None

    def layer(self, kind: Kind, name: str | None = None, hover: bool = True, moving: bool = False) -> Layer:
        """Add a layer on top of the existing ones."""
        self.layers.append(Layer(self, kind, name, hover, moving))
        return self.layers[-1]

    def clear(self) -> None:
        """Empty every layer."""
        for layer in self.layers:
            layer.show([])

    def set_ruler(self, side: str, ruler: Ruler) -> None:
        """Give an axis this ruler's label and ticks. Its span stays as it is."""
        ruler = replace(ruler, span=self.home_span(side))
        if ruler != self.rulers[side]:
            self.rulers[side] = ruler
            if self.screen is not None:
                self.screen.show_ruler(side)

    def frame(self, keep_zoom: bool = False, **spans: Span) -> None:
        """Set the ranges ``x`` and ``y``. With ``keep_zoom``, a view that the user has zoomed stays put."""
        zoomed = keep_zoom and any(self.view(side) != self.home_span(side) for side in self.rulers)
        for side, (start, end) in spans.items():
            if not (math.isfinite(start) and math.isfinite(end)) or start == end:
                continue
            self.rulers[side] = replace(self.rulers[side], span=(float(start), float(end)))
            if self.screen is not None:
                self.screen.show_span(side, keep_view=zoomed)

    def home_span(self, side: str = "x") -> Span:
        """The range that a reset of the zoom returns to."""
        if side == "x" and self.above is not None:
            return self.above.home_span()
        return self.rulers[side].span

    def view(self, side: str = "x") -> Span:
        """The range that is on screen now."""
        return self.home_span(side) if self.screen is None else self.screen.view(side)

    def thinned(self, x: Any, y: Any, most: int = 900) -> tuple[Any, Any]:
        """A curve reduced to about ``most`` points in view. A live screen needs it again after a zoom."""
        if self.screen is not None:
            return thinned(x, y, self.view(), most)
        return (x, y) if len(x) <= _MOST_STATIC_POINTS else thinned(x, y, self.view(), _MOST_STATIC_POINTS)

    def chart(self) -> Chart:
        """The figure as it is now, with any zoom."""
        x, y = (replace(self.rulers[side], span=self.view(side)) for side in "xy")
        marks = (mark._replace(kind=layer.kind) for layer in self.layers for mark in layer.marks)
        return build_chart(self.name, x, y, marks)


def stepped_top(least: float, needed: float) -> float:
    """A top of at least ``least`` and ``needed``. It grows in steps, as each costs the browser a layout."""
    steps = np.ceil(np.log(max(needed / least, 1)) / np.log(_GROWTH))
    return float(least * _GROWTH**steps)
