"""A figure that changes: layers of marks, which a screen can follow one at a time.

That lets a slider send the browser only a curve's numbers. `Plot.chart` gives the figure as it is now.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from ..model.results import Results
from .chart import Chart, Kind, Mark, Ruler, Span, chart_of
from .shapes import thinned

CurrentResults = Callable[[], Results]  # a plot asks again whenever it draws
_MOST_OFF_SCREEN = 20_000  # points of a curve that no screen follows, and so must bear any zoom as it is


class Screen(Protocol):
    """What shows a plot as it changes. A ``side`` is "x" or "y"."""

    def show_layer(self, layer: "Layer") -> None: ...

    def show_ruler(self, side: str) -> None: ...

    def show_span(self, side: str, keep_view: bool) -> None: ...

    def view(self, side: str) -> Span: ...


class Layer:
    """Any number of marks of one ``kind``. One that is ``moving`` follows a slider."""

    def __init__(self, plot: "Plot", kind: Kind, name: str | None, hover: bool, moving: bool) -> None:
        self._plot = plot
        self.kind = kind
        self.name = name
        self.hover = hover
        self.moving = moving
        self.marks: Sequence[Mark] = ()

    def show(self, marks: Iterable[Mark]) -> None:
        """Show these in place of what was there."""
        had_marks = bool(self.marks)
        self.marks = list(marks)
        if self._plot.screen is not None and (had_marks or self.marks):
            self._plot.screen.show_layer(self)


class Plot:
    """A figure whose ranges are set by `frame` alone, so that a user's zoom survives new data.

    ``name`` is that of its files, and the one by which a lesson points to it.
    """

    legend_columns = 6  # the most entries in a row of its legend on screen
    above: "Plot | None" = None  # the plot whose horizontal axis it shares

    def __init__(self, name: str, x: Ruler, y: Ruler) -> None:
        self.name = name
        self.rulers = {"x": x, "y": y}
        self.layers: list[Layer] = []
        self.screen: Screen | None = None

    def layer(self, kind: Kind, name: str | None = None, hover: bool = True, moving: bool = False) -> Layer:
        """Add a layer above those so far."""
        self.layers.append(Layer(self, kind, name, hover, moving))
        return self.layers[-1]

    def clear(self) -> None:
        """Empty every layer."""
        for layer in self.layers:
            layer.show([])

    def label(self, side: str, ruler: Ruler) -> None:
        """Give an axis this ruler's label and ticks. Its span stays as it is."""
        ruler = replace(ruler, span=self.home(side))
        if ruler != self.rulers[side]:
            self.rulers[side] = ruler
            if self.screen is not None:
                self.screen.show_ruler(side)

    def frame(self, keep_zoom: bool = False, **spans: Span) -> None:
        """Set the ranges ``x`` and ``y``. With ``keep_zoom``, a user who has moved them is left alone."""
        zoomed = keep_zoom and any(self.view(side) != self.home(side) for side in self.rulers)
        for side, (start, end) in spans.items():
            if not (math.isfinite(start) and math.isfinite(end)) or start == end:
                continue
            self.rulers[side] = replace(self.rulers[side], span=(float(start), float(end)))
            if self.screen is not None:
                self.screen.show_span(side, keep_view=zoomed)

    def home(self, side: str = "x") -> Span:
        """The range before any zoom."""
        if side == "x" and self.above is not None:
            return self.above.home()
        return self.rulers[side].span

    def view(self, side: str = "x") -> Span:
        """The range that is on screen now."""
        return self.home(side) if self.screen is None else self.screen.view(side)

    def thinned(self, x: Any, y: Any, most: int = 900) -> tuple[Any, Any]:
        """As much of a curve as the view can show. A screen asks for it again after a zoom."""
        if self.screen is not None:
            return thinned(x, y, self.view(), most)
        return (x, y) if len(x) <= _MOST_OFF_SCREEN else thinned(x, y, self.view(), _MOST_OFF_SCREEN)

    def chart(self) -> Chart:
        """The figure as it is now, with any zoom."""
        x, y = (replace(self.rulers[side], span=self.view(side)) for side in "xy")
        marks = (mark._replace(kind=layer.kind) for layer in self.layers for mark in layer.marks)
        return chart_of(self.name, x, y, marks)


def grown(least: float, needed: float) -> float:
    """The top of a frame that holds ``needed``. It grows in steps, since each costs the browser a layout."""
    steps = np.ceil(np.log(max(needed / least, 1)) / np.log(1.4))
    return float(least * 1.4**steps)
