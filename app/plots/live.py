"""Plots that follow a slider: Bokeh models that are built once, then sent only numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from bokeh import events
from bokeh import models as bm

from kernelcore.plotting import screen
from kernelcore.plotting.chart import Chart, Mark, Ruler, Span
from kernelcore.plotting.look import Look
from kernelcore.plotting.plot import Layer, Plot

from .glyphs import Glyphs
from .legend import Legend
from .pane import PlotPane, height_for, on_click, page_styles, vertical_label

# Bokeh never quite clears a canvas's first column of pixels.
CLEAN_EDGE = {"clip-path": "inset(-50vh -50vw -50vh 1px)"}
_LEFT_BORDER = 58
_LEFT_BORDER_STACKED = 86  # room for long tick labels, so that frames with one axis line up
_PHONE_SQUARE = 300  # the side of the largest square plot that fits on a phone


class LivePlot:
    """Shows a `Plot` as a Bokeh ``figure``, inside the pane ``layout``."""

    figure: Any

    def __init__(self, plot: Plot, look: Look, height: int) -> None:
        self.plot = plot
        self.look = look
        self._height = height
        self._is_on_page = False
        x, y = plot.rulers["x"], plot.rulers["y"]
        self._ranges = {"x": bm.Range1d(*x.span), "y": bm.Range1d(*y.span)}
        self._axes = {side: _axis(ruler) for side, ruler in plot.rulers.items()}
        self._rulers = dict(plot.rulers)  # as the axes show them
        self._legend = Legend(plot.legend_columns)
        above = plot.above.screen if plot.above is not None else None
        if isinstance(above, LivePlot):
            self._ranges["x"] = above.figure.x_range
            above.figure.min_border_left = _LEFT_BORDER_STACKED
        self.figure = bm.Plot(
            name=plot.name,
            x_range=self._ranges["x"],
            y_range=self._ranges["y"],
            sizing_mode="stretch_width",
            min_border_left=_LEFT_BORDER if above is None else _LEFT_BORDER_STACKED,
            min_border_top=4,
            title=None,
            x_scale=bm.LogScale() if x.log else bm.LinearScale(),
            y_scale=bm.LogScale() if y.log else bm.LinearScale(),
            below=[self._axes["x"]],
            left=[self._axes["y"]],
            center=[bm.Grid(axis=self._axes["y"], dimension=1)],
            above=[self._legend.model],
        )
        self._glyphs = {layer: Glyphs(self.figure, layer.kind, layer.name) for layer in plot.layers}
        self._digits = {side: screen.hover_formatter(plot.rulers[side], self._ranges[side]) for side in "xy"}
        self.figure.toolbar = self._toolbar()
        self.layout = PlotPane(self.figure)
        plot.screen = self
        self.restyle(look)

    def _toolbar(self) -> Any:
        hovered = [layer for layer in self.plot.layers if layer.hover and layer.kind in ("curves", "points")]
        hover = bm.HoverTool(
            tooltips="@label ($snap_x{x}, $snap_y{y})",
            formatters={f"$snap_{side}": digits for side, digits in self._digits.items()},
            renderers=[self._glyphs[layer].renderer for layer in hovered],
            line_policy="interp",
            visible=False,
        )
        zoom = bm.BoxZoomTool()
        return bm.Toolbar(tools=[zoom, bm.PanTool(), bm.ResetTool(), hover], logo=None, active_drag=zoom)

    def chart(self) -> Chart:
        """What is on screen now."""
        return self.plot.chart()

    def show_layer(self, layer: Layer) -> None:
        """Send a layer's marks."""
        glyphs = self._glyphs[layer]
        entries_before = glyphs.entries()
        glyphs.show(self._marks_of(layer), self.look)
        if glyphs.entries() != entries_before:
            self._update_legend()

    def _marks_of(self, layer: Layer) -> Sequence[Mark]:
        """The marks to draw. A subclass may hide some."""
        return layer.marks

    def show_ruler(self, side: str) -> None:
        """Show an axis's label, and its ticks if they are of another kind than before."""
        ruler, before = self.plot.rulers[side], self._rulers[side]
        self._rulers[side] = ruler
        self._show_label(side)
        if replace(before, label=ruler.label, span=ruler.span) != ruler:
            self._axes[side].update(**screen.tick_properties(ruler))
            self._digits[side].args = {**self._digits[side].args, **screen.script_arguments(ruler)}

    def _show_label(self, side: str) -> None:
        label = self.plot.rulers[side].label
        if side == "y" and self._is_on_page:
            label = vertical_label(label, self._height, self.look)
        self._axes[side].axis_label = screen.escape_tex(label)

    def show_span(self, side: str, keep_view: bool) -> None:
        """Set the range that the reset tool restores and, unless ``keep_view``, show that range."""
        start, end = self.plot.home_span(side)
        view = {} if keep_view else {"start": start, "end": end}
        self._ranges[side].update(reset_start=start, reset_end=end, **view)

    def view(self, side: str) -> Span:
        """The range that is on screen now."""
        return float(self._ranges[side].start), float(self._ranges[side].end)

    def fit_for_page(self) -> None:
        """Grow with a tall window, and put what follows h on the upper canvas, which repaints alone."""
        if not self.plot.rulers["x"].hidden:
            self.figure.styles = page_styles(self._height) | CLEAN_EDGE
        self._is_on_page = True
        self._show_label("y")
        self._place_moving_layers()

    def _place_moving_layers(self) -> None:
        for layer, glyphs in self._glyphs.items():
            if layer.moving:
                glyphs.renderer.level = "overlay" if self.look.upper_canvas else "glyph"

    def resize(self, height: int) -> None:
        """Change the height."""
        if height != self._height:
            self._height = height
            self._apply_height()
            if self._is_on_page:
                self.fit_for_page()

    def _apply_height(self) -> None:
        if self.plot.rulers["x"].hidden:
            screen.make_square(
                self.figure, min(self._height, _PHONE_SQUARE) if self.look.narrow else self._height
            )
        else:
            self.figure.height = height_for(self._height, self.look)

    def on_tap(self, callback: Callable[[float, float], object]) -> None:
        """Call back with the x and y of each click inside the frame."""
        on_click(self.figure, callback)

    def on_zoom(self, callback: Callable[[], object]) -> None:
        """Call back after each pan, zoom or reset."""
        self.figure.on_event(events.RangesUpdate, lambda event: callback())

    def _update_legend(self) -> None:
        """List the layers' marks, those on top first."""
        entries = []
        for glyphs in reversed(self._glyphs.values()):
            entries += [(glyphs.kind, label, style) for label, style in glyphs.entries().items()]
        self._legend.show(self.figure, entries, self.look)

    def restyle(self, look: Look) -> None:
        """Apply a theme, or the sizes for a projector or a phone."""
        self.look = look
        if self._is_on_page:
            self._place_moving_layers()
        self._apply_height()
        self._show_label("y")
        screen.style_figure(self.figure, look)
        for layer, glyphs in self._glyphs.items():
            if layer.marks:
                glyphs.show(self._marks_of(layer), look)
        self._legend.model.update(**screen.legend_style(look))
        self._update_legend()


def _axis(ruler: Ruler) -> Any:
    kind = bm.LogAxis if ruler.log else bm.LinearAxis
    return kind(axis_label=screen.escape_tex(ruler.label), **screen.tick_properties(ruler))
