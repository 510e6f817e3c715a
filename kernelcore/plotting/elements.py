"""A chart as HoloViews elements, with their options for Bokeh and for Matplotlib."""

import importlib
import sys
import threading
from collections.abc import Sequence
from functools import cache, partial
from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv
import numpy as np
from bokeh import models as bm

from .._base.notes import Note, warn_of
from . import screen
from .chart import Chart, Mark, Ruler
from .look import ANY, DASHES, GROUP_COLOURS, MARKERS, POINTS_IN_A_PIXEL, Look
from .shapes import one_line
from .ticks import date_ticks, ticks_of

BACKENDS = ("bokeh", "matplotlib")
# HoloViews keeps every object's options in one store, and Matplotlib has one set of settings.
ONE_AT_A_TIME = threading.RLock()
_UNITS: WeakKeyDictionary[Any, tuple[str, str]] = WeakKeyDictionary()  # by the figure that is being drawn
_SIZE = {"width": 680, "height": 380}
_HOVERED = ("curves", "points", "uprights", "levels", "bars")


def holoviews_of(chart: Chart, look: Look | None = None, backends: Sequence[str] = BACKENDS) -> Any:
    """One element if the chart has one mark, a layout if it has panels, and otherwise an overlay."""
    look = look or Look()
    with ONE_AT_A_TIME:
        if chart.panel_names:
            panels = hv.Layout([holoviews_of(panel, look, backends) for panel in chart.panels()])
            if "bokeh" in backends:
                small = {"width": 900 // max(chart.panel_columns, 2), "height": 240, "backend": "bokeh"}
                panels = hv.Layout([panel.opts(**small) for panel in panels])
            return panels.cols(chart.panel_columns)
        for backend in backends:
            load_backend(backend)
        dimensions = _dimensions(chart)
        marks = [mark for mark in chart.marks if mark.kind != "boxes"]
        parts = [(_element(mark, chart, *dimensions), mark) for mark in marks]
        if boxes := [mark for mark in chart.marks if mark.kind == "boxes"]:
            parts.append((_box_plot(boxes, *dimensions), boxes[0]))
        if not parts:
            nothing = Mark([], [], ANY)
            parts.append((_element(nothing, chart, *dimensions), nothing))
        # Each element has the axes' options too, so that they last when a user overlays it with another.
        for backend in backends:
            options = _for_bokeh if backend == "bokeh" else _for_matplotlib
            for element, mark in parts:
                element.opts(**options(mark, chart, look), backend=backend)
        if len(parts) == 1:
            return parts[0][0]
        overlay = hv.Overlay([element for element, _ in parts])
        for backend in backends:
            overlay.opts(**_of_overlay(backend, chart, look), backend=backend)
        return overlay


def bokeh_figure(chart: Chart, look: Look, height: int) -> Any:
    """The chart as a Bokeh figure that is as wide as its place on a page."""
    with ONE_AT_A_TIME:
        figure = hv.render(holoviews_of(chart, look, ["bokeh"]), backend="bokeh")
    figure.update(
        width=None, height=height, sizing_mode="stretch_width", min_border_left=58, min_border_top=4
    )
    return figure


@cache
def show_in_notebook() -> None:
    """In Jupyter, have HoloViews objects shown as pictures, unless the user has already seen to that."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel") and not getattr(hv.extension, "_loaded", False):
        hv.extension("bokeh", logo=False)


def load_backend(backend: str) -> None:
    """Loading one does not change which back end is in use."""
    if backend not in hv.Store.renderers:
        in_use = hv.Store.current_backend if hv.Store.renderers else backend
        importlib.import_module(f"holoviews.plotting.{'mpl' if backend == 'matplotlib' else backend}")
        hv.Store.set_current_backend(in_use)


def _dimensions(chart: Chart) -> tuple[Any, Any]:
    """Their ranges, unlike limits given as options, are joined when two plots are overlaid."""
    x_label, y_label = chart.x.label or "x", chart.y.label or "y"
    if y_label == x_label:  # HoloViews tells dimensions apart by their labels
        y_label += " "
    return (
        hv.Dimension("x", label=x_label, range=tuple(chart.x.typed(chart.x.span))),
        hv.Dimension("y", label=y_label, range=tuple(chart.y.typed(chart.y.span))),
    )


def _label(mark: Mark, chart: Chart) -> str:
    """HoloViews refuses a label that starts with "_", and reads one that names a dimension as that column."""
    dimensions = ("x", "y", "lower", "lower edge", chart.x.label, chart.y.label)
    is_special = mark.label and (mark.label.startswith("_") or mark.label.strip() in dimensions)
    return f"\u200b{mark.label}" if is_special else mark.label


def _element(mark: Mark, chart: Chart, x_dimension: Any, y_dimension: Any) -> Any:
    label = _label(mark, chart)
    x, y = chart.x.typed(np.atleast_1d(mark.x)), chart.y.typed(np.atleast_1d(mark.y))
    match mark.kind:
        case "points":
            return hv.Scatter((x, y), x_dimension, y_dimension, label=label)
        case "bars":
            return hv.Histogram((x, y), kdims=x_dimension, vdims=y_dimension, label=label)
        case "bands" | "rectangles":
            base = np.broadcast_to(mark.base, len(x))
            if mark.kind == "rectangles":  # as a band with breaks, since hv.Rectangles cannot print dates
                x, base, y = x[:, [0, 1, 1]].ravel(), one_line(y[:, [0, 0]]), one_line(y[:, [1, 1]])
            lower = y_dimension.clone("lower", label="lower edge")
            return hv.Area((x, y, base), x_dimension, [y_dimension, lower], label=label)
        case "uprights":  # as a curve, it gets a hover value and a place in the legend
            x, y = x.repeat(2), chart.y.typed(chart.y.span)
        case "levels":
            x, y = chart.x.typed(chart.x.span), y.repeat(2)
    return hv.Curve((x, y), x_dimension, y_dimension, label=label)


def _box_plot(boxes: list[Mark], x_dimension: Any, y_dimension: Any) -> Any:
    """Both libraries put the first row at the bottom, so the rows go in backwards."""
    rows = np.concatenate([np.repeat(box.label, len(box.x)) for box in reversed(boxes)])
    values = np.concatenate([box.x for box in reversed(boxes)])
    return hv.BoxWhisker((rows, values), hv.Dimension("row", label=y_dimension.label), x_dimension)


def _colour(mark: Mark, look: Look) -> Any:
    """Curves that have no colour of their own take turns, so that overlaid ones can be told apart."""
    if mark.style.colour == ANY.colour:
        return hv.Cycle([look.colour(name) for name in ("ink", *GROUP_COLOURS)])
    return look.colour(mark.style.colour)


def _shared_options(mark: Mark, chart: Chart) -> dict[str, Any]:
    options = {"logx": chart.x.log, "logy": chart.y.log, "axiswise": True, "padding": 0}
    if mark.kind == "boxes":
        return options | {"invert_axes": True, "show_legend": False}
    return options | {"show_legend": bool(mark.label) and mark.listed, "alpha": mark.style.alpha}


def _texts(chart: Chart, mark: Mark, escaped: Any) -> dict[str, str]:
    """A box plot's labels go by its dimensions, which are turned."""
    title = not_a_template(escaped(chart.title))
    across, up = ("ylabel", "xlabel") if mark.kind == "boxes" else ("xlabel", "ylabel")
    return {"title": title, across: escaped(chart.x.label), up: escaped(chart.y.label)}


def _for_bokeh(mark: Mark, chart: Chart, look: Look) -> dict[str, Any]:
    style, colour = mark.style, _colour(mark, look)
    options = _shared_options(mark, chart) | _texts(chart, mark, screen.not_tex) | _SIZE
    options |= {"hooks": [partial(_finish_in_bokeh, mark, chart, look)], "show_grid": True}
    options |= {"default_tools": ["box_zoom", "pan", "reset"], "active_tools": ["box_zoom"]}
    match mark.kind:
        case "boxes":
            colours = {box.label: look.colour(box.style.colour) for box in chart.marks}
            ink = look.colour("ink")
            options |= {"box_fill_color": "row", "box_cmap": colours, "box_fill_alpha": 0.55}
            return options | {"box_line_color": ink, "whisker_color": ink}
        case "points":
            size = style.width * look.scale
            return options | {"fill_color": colour, "line_color": None, "marker": style.dash, "size": size}
        case "bars":
            return options | {"fill_color": colour} | _bar_edges(mark, look, "line_color")
        case "bands" | "rectangles":
            return options | {"fill_color": colour, "line_color": None}
    return options | {"color": colour, "line_dash": style.dash, "line_width": style.width * look.scale}


def _for_matplotlib(mark: Mark, chart: Chart, look: Look) -> dict[str, Any]:
    style, colour = mark.style, _colour(mark, look)
    options = _shared_options(mark, chart) | _texts(chart, mark, not_mathtext)
    options |= {"aspect": _SIZE["width"] / _SIZE["height"], "fig_size": 170}
    options |= _printed_ticks("x", chart.x)
    options["hooks"] = [partial(_finish_in_matplotlib, mark, chart, look)]
    if mark.kind != "boxes":
        options |= _printed_ticks("y", chart.y)
    width = style.width * POINTS_IN_A_PIXEL
    match mark.kind:
        case "boxes":
            outliers = {"marker": ".", "markersize": 3, "markeredgecolor": look.colour("grey")}
            return options | {
                "widths": 0.6,
                "medianprops": {"color": look.colour("ink")},
                "flierprops": outliers,
            }
        case "points":
            return options | {"color": colour, "linewidth": 0, "marker": MARKERS[style.dash], "s": width**2}
        case "bars":
            return options | {"facecolor": colour, "linewidth": 0.5} | _bar_edges(mark, look, "edgecolor")
        case "bands" | "rectangles":
            return options | {"color": colour, "facecolor": colour, "linewidth": 0}
    return options | {"color": colour, "linewidth": width}


def _bar_edges(mark: Mark, look: Look, option: str) -> dict[str, str]:
    """Lines between the bars, unless they are so many that the lines would hide them."""
    return {option: look.colour("paper" if len(mark.y) <= 80 else mark.style.colour)}


def _printed_ticks(side: str, ruler: Ruler) -> dict[str, Any]:
    ticks = date_ticks(ruler) if ruler.dates else ticks_of(ruler)
    return {f"{side}ticks": [(place, not_mathtext(label)) for place, label in ticks]} if ticks else {}


def not_mathtext(text: str) -> str:
    """Matplotlib would read what lies between two dollar signs as a formula."""
    return text.replace("$", r"\$")


def not_a_template(title: str) -> str:
    """HoloViews would fill in any braces in a title."""
    return title.replace("{", "{{").replace("}", "}}")


def _of_overlay(backend: str, chart: Chart, look: Look) -> dict[str, Any]:
    if backend == "bokeh":
        return {"hooks": [partial(_finish_legend, look)]}
    labels = {_label(mark, chart): not_mathtext(_label(mark, chart)) for mark in chart.marks}
    return {"legend_labels": labels, "legend_opts": {"frameon": False}}


def options_we_gave(given: dict[str, Any]) -> dict[str, Any]:
    """From an element's Bokeh options as they are now, those that it had when it was made here."""
    ours = [hook for hook in given.get("hooks", ()) if getattr(hook, "func", None) is _finish_in_bokeh]
    return _for_bokeh(*ours[0].args) if ours else {}


def _check_units(holder: Any, chart: Chart) -> None:
    """HoloViews overlays any two plots, even where the same place on an axis means two things."""
    units = chart.x.unit, chart.y.unit
    first = _UNITS.setdefault(holder, units)
    if first != units:
        one, other = next(pair for pair in zip(first, units, strict=True) if pair[0] != pair[1])
        message = (
            f"These plots have different units ({one or 'plain numbers'}, and {other or 'plain numbers'}), "
            "so one over the other misleads. Put them side by side with +, or compare groups with by_group."
        )
        warn_of([Note("mixed-units", message, doubt=True)])


def _finish_in_matplotlib(mark: Mark, chart: Chart, look: Look, plot: Any, element: Any) -> None:
    _check_units(plot.handles["axis"], chart)
    if mark.kind == "boxes":
        for box, its_mark in zip(plot.handles["boxes"], reversed(chart.marks), strict=True):
            box.set(color=look.colour(its_mark.style.colour), linewidth=1.5)
    elif mark.kind in ("curves", "uprights", "levels") and "linestyle" not in plot.style[0]:
        # Given as an option, the dash would clash with one that HoloViews passes for dates.
        plot.handles["artist"].set_linestyle(DASHES[mark.style.dash])


def _finish_in_bokeh(mark: Mark, chart: Chart, look: Look, plot: Any, element: Any) -> None:
    """A figure's first element gives it the app's ticks and hover tool. The others join that tool."""
    figure = plot.state
    _check_units(figure, chart)
    hover = next((tool for tool in figure.tools if tool.name == "values"), None)
    if hover is None:
        hover = _hover_tool(figure, chart)
        figure.add_tools(hover)
        figure.update(output_backend="canvas", toolbar_location="right")  # WebGL is slow without a GPU
        figure.toolbar.logo = None
        figure.xaxis.update(**screen.ticking(chart.x))
        if mark.kind != "boxes":
            figure.yaxis.update(**screen.ticking(chart.y))
    screen.style_figure(figure, look)
    if mark.kind == "boxes":
        _finish_boxes(plot, chart, look)
        return
    renderer = plot.handles["glyph_renderer"]
    renderer.name = mark.label
    _finish_legend(look, plot, element)  # a user's own overlay has no hook of ours
    if mark.kind in _HOVERED and mark.label and renderer not in hover.renderers:
        hover.renderers.append(renderer)


def _hover_tool(figure: Any, chart: Chart) -> Any:
    formatters = {
        "$snap_x": screen.hover_digits(chart.x, figure.x_range),
        "$snap_y": screen.hover_digits(chart.y, figure.y_range),
    }
    tooltips = "$name ($snap_x{x})" if chart.y.rows else "$name ($snap_x{x}, $snap_y{y})"
    options = {"renderers": [], "line_policy": "interp", "visible": False}
    return bm.HoverTool(name="values", tooltips=tooltips, formatters=formatters, **options)


def _finish_boxes(plot: Any, chart: Chart, look: Look) -> None:
    """HoloViews sizes an outlier in the data's units, which can fill the plot. A box is two bars."""
    for renderer in plot.state.renderers:
        if isinstance(glyph := renderer.glyph, bm.Circle):
            dot = bm.Scatter(x=glyph.x, y=glyph.y, size=4, fill_color=look.colour("grey"), line_color=None)
            renderer.update(glyph=dot, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    halves = [renderer for renderer in plot.state.renderers if isinstance(renderer.glyph, bm.HBar)]
    digits = screen.hover_digits(chart.x, plot.state.x_range)
    tooltips = "@index: a quarter lie between @top{x} and @bottom{x}"
    formatters = {"@bottom": digits, "@top": digits}
    plot.state.add_tools(
        bm.HoverTool(renderers=halves, tooltips=tooltips, formatters=formatters, visible=False)
    )


def _finish_legend(look: Look, plot: Any, overlay: Any) -> None:
    for legend in plot.state.legend:
        labels = [str(getattr(item.label, "value", item.label)) for item in legend.items]
        longest = max(map(len, labels), default=0)
        columns = screen.legend_columns(labels, 6 if longest <= 10 else 4 if longest <= 16 else 3, look)
        legend.update(**screen.legend_style(look) | {"spacing": 8}, ncols=columns, click_policy="none")
        if legend in plot.state.center:  # there it would cover the data
            plot.state.center.remove(legend)
            plot.state.add_layout(legend, "above")
