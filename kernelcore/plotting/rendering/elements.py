"""A chart as HoloViews elements, with their options for Bokeh and for Matplotlib."""

import importlib
import sys
import threading
from collections.abc import Sequence
from functools import cache
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.document import Document

from ..chart import Chart, Mark
from ..look import CYCLING, Look
from ..shapes import nan_separated
from . import for_bokeh, for_matplotlib
from .common import holoviews_label

# HoloViews keeps every object's options in one store, and Matplotlib has global settings.
DRAWING_LOCK = threading.RLock()
_OPTIONS = {"bokeh": for_bokeh, "matplotlib": for_matplotlib}


def to_holoviews(chart: Chart, look: Look | None = None, backends: Sequence[str] = tuple(_OPTIONS)) -> Any:
    """One element if the chart has one mark, a layout if it has panels, and otherwise an overlay."""
    with DRAWING_LOCK:
        for backend in backends:
            load_backend(backend)
        if not chart.panel_names:
            return _one_panel(chart, look or Look(), backends)
        panels = [_one_panel(panel, look or Look(), backends) for panel in chart.panels()]
        for panel in panels if "bokeh" in backends else ():
            panel.opts(width=900 // max(chart.panel_columns, 2), height=240, backend="bokeh")
        return hv.Layout(panels).cols(chart.panel_columns)


def _one_panel(chart: Chart, look: Look, backends: Sequence[str]) -> Any:
    dimensions = _dimensions(chart)
    marks = chart.marks or (Mark([], [], CYCLING),)
    if marks[0].kind == "boxes":  # box plots make one element, and share their chart with no other kind
        parts = [(_box_plot(marks, *dimensions), marks[0])]
    else:
        parts = [(_element(mark, chart, *dimensions), mark) for mark in marks]
    # Each element has the axes' options too, so that they survive when a user overlays it with another.
    for backend in backends:
        for element, mark in parts:
            element.opts(**_OPTIONS[backend].element_options(mark, chart, look), backend=backend)
    if len(parts) == 1:
        return parts[0][0]
    overlay = hv.Overlay([element for element, _ in parts])
    for backend in backends:
        overlay.opts(**_OPTIONS[backend].overlay_options(chart, look), backend=backend)
    return overlay


def bokeh_figure(chart: Chart, look: Look, height: int) -> Any:
    """The chart as a Bokeh figure that stretches to the width of its container."""
    with DRAWING_LOCK:
        drawing = to_holoviews(chart, look, ["bokeh"])
        # By default HoloViews resets the theme of the current document, which in a thread may be any
        # session's. Only a renderer in server mode accepts a separate document.
        renderer = hv.Store.renderers["bokeh"].instance(mode="server")
        figure = renderer.get_plot(drawing, doc=Document()).state
    figure.update(
        width=None, height=height, sizing_mode="stretch_width", min_border_left=58, min_border_top=4
    )
    return figure


@cache
def show_in_notebook() -> None:
    """In Jupyter, load HoloViews' Bokeh extension so that plots display, unless one is already loaded."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel") and not getattr(hv.extension, "_loaded", False):
        hv.extension("bokeh", logo=False)


def load_backend(backend: str) -> None:
    """Import a HoloViews back end without making it the current one."""
    if backend not in hv.Store.renderers:
        in_use = hv.Store.current_backend if hv.Store.renderers else backend
        importlib.import_module(f"holoviews.plotting.{'mpl' if backend == 'matplotlib' else backend}")
        hv.Store.set_current_backend(in_use)


def _dimensions(chart: Chart) -> tuple[Any, Any]:
    """The x and y dimensions. They hold the ranges, since an overlay merges these but not axis options."""
    x_label, y_label = chart.x.label or "x", chart.y.label or "y"
    if y_label == x_label:  # HoloViews tells dimensions apart by their labels
        y_label += " "
    return (
        hv.Dimension("x", label=x_label, range=tuple(chart.x.plottable(chart.x.span))),
        hv.Dimension("y", label=y_label, range=tuple(chart.y.plottable(chart.y.span))),
    )


def _element(mark: Mark, chart: Chart, x_dimension: Any, y_dimension: Any) -> Any:
    label = holoviews_label(mark, chart)
    x, y = chart.x.plottable(np.atleast_1d(mark.x)), chart.y.plottable(np.atleast_1d(mark.y))
    match mark.kind:
        case "points" | "dots":
            return hv.Scatter((x, y), x_dimension, y_dimension, label=label)
        case "shapes" if not (chart.x.dates or chart.y.dates):
            return hv.Polygons([(x, y)], [x_dimension, y_dimension], label=label)
        case "shapes":  # hv.Polygons takes no dates. A closed line over a level base fills just its inside
            lower = y_dimension.clone("lower", label="lower edge")
            return hv.Area((x, y, y[:1].repeat(len(y))), x_dimension, [y_dimension, lower], label=label)
        case "texts":
            return hv.Labels((x, y, list(mark.texts)), [x_dimension, y_dimension], "text")
        case "bars":
            return hv.Histogram((x, y), kdims=x_dimension, vdims=y_dimension, label=label)
        case "bands" | "rectangles":
            base = np.broadcast_to(mark.base, len(x))
            if mark.kind == "rectangles":  # as a band with breaks, since hv.Rectangles cannot print dates
                x, base, y = x[:, [0, 1, 1]].ravel(), nan_separated(y[:, [0, 0]]), nan_separated(y[:, [1, 1]])
            lower = y_dimension.clone("lower", label="lower edge")
            return hv.Area((x, y, base), x_dimension, [y_dimension, lower], label=label)
        case "uprights":  # as a curve, it gets a hover value and a place in the legend
            x, y = x.repeat(2), chart.y.plottable(chart.y.span)
        case "levels":
            x, y = chart.x.plottable(chart.x.span), y.repeat(2)
    return hv.Curve((x, y), x_dimension, y_dimension, label=label)


def _box_plot(boxes: Sequence[Mark], x_dimension: Any, y_dimension: Any) -> Any:
    """Both libraries put the first row at the bottom, so the rows go in backwards."""
    rows = np.concatenate([np.repeat(box.label, len(box.x)) for box in reversed(boxes)])
    values = np.concatenate([box.x for box in reversed(boxes)])
    return hv.BoxWhisker((rows, values), hv.Dimension("row", label=y_dimension.label), x_dimension)
