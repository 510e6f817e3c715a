"""HoloViews' options and hooks for Bokeh."""

from functools import partial
from typing import Any

from bokeh import models as bm

from .. import screen
from ..chart import Chart, Mark
from ..look import Look
from ..sizes import screen_height
from .common import SIZE, band_to_match, bar_edges, check_units, colour_of, shared_options, text_options

_HOVERED = ("curves", "points", "uprights", "levels", "bars")
_MOST_ROWS_IN_VIEW = 12  # a judgement, for a laptop's screen


def element_options(mark: Mark, chart: Chart, look: Look) -> dict[str, Any]:
    """The options of one mark's element."""
    style, colour = mark.style, colour_of(mark, look)
    options = shared_options(mark, chart) | text_options(chart, mark, screen.escape_tex) | SIZE
    options["height"] = screen_height(len(chart.y.rows), SIZE["height"])
    options |= {"hooks": [partial(_finish_in_bokeh, mark, chart, look)], "show_grid": True}
    options |= {"default_tools": ["box_zoom", "pan", "reset"], "active_tools": ["box_zoom"]}
    if chart.x.hidden:
        options |= dict.fromkeys(("frame_width", "frame_height"), SIZE["height"])
        options |= {"width": None, "height": None}
        options |= {"show_grid": False, "default_tools": [], "active_tools": []}
    match mark.kind:
        case "texts":
            return options | {"text_color": colour, "text_font_size": look.font()}
        case "boxes":
            colours = {box.label: look.colour(box.style.colour) for box in chart.marks}
            ink = look.colour("ink")
            options |= {"box_fill_color": "row", "box_cmap": colours, "box_fill_alpha": 0.55}
            return options | {"box_line_color": ink, "whisker_color": ink}
        case "points" | "dots":
            size = style.width * look.scale
            return options | {"fill_color": colour, "line_color": None, "marker": style.dash, "size": size}
        case "bars":
            return options | {"fill_color": colour} | bar_edges(mark, look, "line_color")
        case "bands" | "rectangles" | "shapes":
            return options | {"fill_color": colour, "line_color": None}
    return options | {"color": colour, "line_dash": style.dash, "line_width": style.width * look.scale}


def overlay_options(chart: Chart, look: Look) -> dict[str, Any]:
    """The options of the overlay of all the marks."""
    return {"hooks": [partial(_finish_legend, look)], "axiswise": True}


def original_options(given: dict[str, Any]) -> dict[str, Any]:
    """The options that `element_options` gave an element, recovered from its hook in the ``given`` ones."""
    hooks = [hook for hook in given.get("hooks", ()) if getattr(hook, "func", None) is _finish_in_bokeh]
    return element_options(*hooks[0].args) if hooks else {}


def _finish_in_bokeh(mark: Mark, chart: Chart, look: Look, plot: Any, element: Any) -> None:
    """A hook. A figure's first element sets its ticks and adds a hover tool, which the others then share."""
    figure = plot.state
    check_units(figure, chart)
    hover = next((tool for tool in figure.tools if tool.name == "values"), None)
    if hover is None:
        hover = _hover_tool(figure, chart)
        figure.add_tools(hover)
        figure.update(output_backend="canvas", toolbar_location="right")  # WebGL is slow without a GPU
        figure.toolbar.logo = None
        figure.xaxis.update(**screen.tick_properties(chart.x))
        if mark.kind != "boxes":
            figure.yaxis.update(**screen.tick_properties(chart.y))
            _guide_along_rows(figure, chart)
    screen.style_figure(figure, look)
    if mark.kind == "boxes":
        _finish_boxes(plot, chart, look)
        return
    renderer = plot.handles["glyph_renderer"]
    renderer.name = mark.label
    if mark.kind == "dots":
        _size_dots(renderer, mark)
    if band := band_to_match(mark, chart):
        for shading in figure.select(name=band.label):
            shading.glyph.fill_color = renderer.glyph.line_color
    _finish_legend(look, plot, element)  # an overlay that a user builds lacks the hook in `overlay_options`
    if mark.kind in _HOVERED and mark.label and not chart.x.hidden and renderer not in hover.renderers:
        hover.renderers.append(renderer)


def _guide_along_rows(figure: Any, chart: Chart) -> None:
    """Give each named row a grid line. With so many that the page must scroll, repeat the axis on top."""
    if chart.y.rows:
        figure.ygrid.ticker = figure.yaxis[0].ticker
    if len(chart.y.rows) > _MOST_ROWS_IN_VIEW:
        figure.add_layout(type(figure.xaxis[0])(**screen.tick_properties(chart.x)), "above")


def _hover_tool(figure: Any, chart: Chart) -> Any:
    formatters = {
        "$snap_x": screen.hover_formatter(chart.x, figure.x_range),
        "$snap_y": screen.hover_formatter(chart.y, figure.y_range),
    }
    tooltips = "$name ($snap_x{x})" if chart.y.rows else "$name ($snap_x{x}, $snap_y{y})"
    options = {"renderers": [], "line_policy": "interp", "visible": False}
    return bm.HoverTool(name="values", tooltips=tooltips, formatters=formatters, **options)


def _size_dots(renderer: Any, mark: Mark) -> None:
    """Replace markers, whose size is in pixels, by circles that touch in a frame of any height."""
    kept = {name: getattr(renderer.glyph, name) for name in ("x", "y", "fill_color", "fill_alpha")}
    circle = bm.Circle(radius=mark.diameter / 2, radius_dimension="y", line_color=None, **kept)
    renderer.update(glyph=circle, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)


def _finish_boxes(plot: Any, chart: Chart, look: Look) -> None:
    """Draw outliers as small dots, not circles sized in data units, and add hover text to each half box."""
    for renderer in plot.state.renderers:
        if isinstance(glyph := renderer.glyph, bm.Circle):
            dot = bm.Scatter(x=glyph.x, y=glyph.y, size=4, fill_color=look.colour("grey"), line_color=None)
            renderer.update(glyph=dot, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    halves = [renderer for renderer in plot.state.renderers if isinstance(renderer.glyph, bm.HBar)]
    digits = screen.hover_formatter(chart.x, plot.state.x_range)
    tooltips = "@index: a quarter of the samples lie between @top{x} and @bottom{x}"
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
