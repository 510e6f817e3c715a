"""Axes, tools, legend and theme: everything that the plots have in common."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from bokeh import events
from bokeh import models as bm

from kernelcore._engine.scales import LINEAR, Scale
from kernelcore.model.results import Results

from .layers import Layer
from .legend import Legend
from .look import Look

Span = tuple[float, float]
CurrentResults = Callable[[], Results]  # a plot asks again whenever it draws
# Bokeh's own ticks collide on a narrow log axis. These are 1, 2, 5 or whole decades, as room allows.
_LOG_TICKS = """
const {start, end} = cb_data, decades = Math.log10(end / start)
if (!(decades > 0 && decades < 700)) return []
const mantissas = decades < 0.9 ? [1, 1.5, 2, 3, 4, 5, 7] : decades < 2.7 ? [1, 2, 5] : [1], ticks = []
for (let power = Math.floor(Math.log10(start)); power <= Math.log10(end); power += Math.ceil(decades / 6))
  ticks.push(...mantissas.map((mantissa) => mantissa * 10 ** power))
return ticks.filter((tick) => tick >= start && tick <= end)
"""
_DIGITS = """
const digits = (v, n) => v && (Math.abs(v) < 1e-4 || Math.abs(v) >= 1e6)
  ? Number(v.toPrecision(n)).toExponential() : String(Number(v.toPrecision(n)))
"""
_SCALE_TICKS = (Path(__file__).parent / "scale_ticks.js").read_text(encoding="utf-8")
_HOVER = f"""{_DIGITS}
if (format == "x" && scale.name == "log") return digits(Math.exp(value), 4)
if (format == "x" && scale.name == "asinh") return digits(scale.centre + scale.width * Math.sinh(value), 5)
if (format == "x" && dates) return new Date(value).toISOString().slice(0, 19).replace("T", " ")
const range = format == "x" ? x_range : null, spread = range ? Math.abs(value / (range.end - range.start)) : 0
const extra = Math.min(12, Math.max(0, Math.ceil(Math.log10(spread))))
return Number.isFinite(value) ? digits(value, 3 + extra) : ""
"""


class Plot:
    """A figure whose ranges are set by `frame` alone, so that a user's zoom survives new data.

    Parameters
    ----------
    name
        That of its saved picture, and the one by which a lesson points to it.
    labels
        Those of the horizontal and the vertical axis.
    log
        The axes that are logarithmic: "", "x", "y" or "xy".
    columns
        The most entries in a row of its legend.
    """

    def __init__(
        self, look: Look, name: str, labels: tuple[str, str], height: int, log: str = "", columns: int = 6
    ) -> None:
        self.look = look
        self._height = height
        self._is_on_page = False
        self._layers: list[Layer] = []
        self._moving: list[Layer] = []
        self._home: dict[str, Span] = {}  # the ranges before any zoom
        self.figure = bm.Plot(
            name=name,
            x_range=bm.Range1d(1, 2),
            y_range=bm.Range1d(1, 2),
            sizing_mode="stretch_width",
            outline_line_color=None,
            min_border_left=58,
            min_border_top=4,
            title=None,
            x_scale=bm.LogScale() if "x" in log else bm.LinearScale(),
            y_scale=bm.LogScale() if "y" in log else bm.LinearScale(),
        )
        self.x_axis = _axis("x" in log, labels[0])
        self.y_axis = _axis("y" in log, labels[1])
        self._grid = bm.Grid(axis=self.y_axis, dimension=1)
        self._legend = Legend(self, columns)
        self.figure.update(
            below=[self.x_axis],
            left=[self.y_axis],
            center=[self._grid],
            above=[self._legend.model],
        )
        self._x_units: dict[str, Any] = {"dates": False, "scale": {"name": LINEAR.name}}
        self._digits = bm.CustomJSHover(code=_HOVER, args={**self._x_units, "x_range": self.figure.x_range})
        formatters = {"$snap_x": self._digits, "$snap_y": self._digits}
        self._hover = bm.HoverTool(
            tooltips="@label ($snap_x{x}, $snap_y{y})",
            formatters=formatters,
            renderers=[],
            line_policy="interp",
            visible=False,
        )
        zoom = bm.BoxZoomTool()
        tools = [zoom, bm.PanTool(), bm.ResetTool(), bm.SaveTool(filename=name), self._hover]
        self.figure.toolbar = bm.Toolbar(tools=tools, logo=None, active_drag=zoom)
        self.restyle(look)

    def layer(self, kind: str, name: str | None = None, hover: bool = True, moving: bool = False) -> Layer:
        """Add a layer above those so far. One that is ``moving`` follows a slider."""
        layer = Layer(self, kind, name)
        self._layers.append(layer)
        if moving:
            self._moving.append(layer)
        if hover and kind in ("curves", "points"):
            self._hover.renderers.append(layer.renderer)
        return layer

    def fit_for_page(self) -> None:
        """Grow with a tall window, and put what follows h on the upper canvas, which repaints alone."""
        self.figure.styles = {
            "min-height": f"min({self._height / 7.68:.1f}vh, {1.5 * self._height}px)",
            "clip-path": "inset(-50vh -50vw -50vh 1px)",  # Bokeh never quite clears a canvas's first column
        }
        self._is_on_page = True
        self._place_moving_layers()

    def _place_moving_layers(self) -> None:
        for layer in self._moving:
            layer.renderer.level = "overlay" if self.look.upper_canvas else "glyph"

    def clear(self) -> None:
        """Empty every layer."""
        for layer in self._layers:
            layer.show([])

    def label_x(self, text: str, dates: bool = False, scale: Scale = LINEAR) -> None:
        """Name the horizontal axis. Its ticks are numbers, ``dates``, or the values behind a ``scale``."""
        self.x_axis.axis_label = _not_tex(text)
        units = {"dates": dates, "scale": {"name": scale.name, **vars(scale)}}
        if units == self._x_units:
            return
        self._x_units = units
        self._digits.args = {**self._digits.args, **units}
        if not scale.is_linear:
            ticks = f"{_SCALE_TICKS} return ticksBetween(cb_data.start, cb_data.end)"
            ticker = bm.CustomJSTicker(args=units, major_code=ticks)
            formatter = bm.CustomJSTickFormatter(args=units, code=f"{_SCALE_TICKS} return tickLabel(tick)")
        elif dates:
            ticker, formatter = bm.DatetimeTicker(desired_num_ticks=5), bm.DatetimeTickFormatter()
        else:
            ticker = bm.BasicTicker(desired_num_ticks=5)
            formatter = bm.BasicTickFormatter(power_limit_low=-5)
        self.x_axis.update(ticker=ticker, formatter=formatter)
        if not scale.is_linear:  # such ticks are unevenly spaced, and their labels can be long
            self.x_axis.major_label_policy = bm.NoOverlap(min_distance=8)

    def resize(self, height: int) -> None:
        """Take another height, in pixels on an ordinary screen."""
        if height != self._height:
            self._height = height
            self.restyle(self.look)
            if self._is_on_page:
                self.fit_for_page()

    def name_rows(self, names: Sequence[str]) -> None:
        """Label y = 0, −1, −2, … with these names."""
        labels = {-index: _not_tex(name) for index, name in enumerate(names)}
        if labels != self.y_axis.major_label_overrides:
            self.y_axis.update(ticker=bm.FixedTicker(ticks=list(labels)), major_label_overrides=labels)
        self.frame(y=(0.4 - len(names), 0.6))

    def share_x(self, other: "Plot") -> None:
        """Pan and zoom sideways together with another plot."""
        self.figure.x_range = other.figure.x_range
        self._digits.args["x_range"] = self.figure.x_range

    def frame(self, keep_zoom: bool = False, **spans: Span) -> None:
        """Set the ranges ``x`` and ``y``. With ``keep_zoom``, a user who has moved them is left alone."""
        zoomed = keep_zoom and any(self.view(side) != home for side, home in self._home.items())
        for side, (start, end) in spans.items():
            if not (math.isfinite(start) and math.isfinite(end)) or start == end:
                continue
            start, end = float(start), float(end)
            self._home[side] = (start, end)
            ends = {"reset_start": start, "reset_end": end}
            if not zoomed:
                ends.update(start=start, end=end)
            self._range_of(side).update(**ends)

    def view(self, side: str = "x") -> Span:
        """The range that is on screen now."""
        span = self._range_of(side)
        return float(span.start), float(span.end)

    def _range_of(self, side: str) -> Any:
        return self.figure.x_range if side == "x" else self.figure.y_range

    def on_tap(self, callback: Callable[[float, float], object]) -> None:
        """Call back with the x and y of each click inside the frame."""

        def is_in_view(value: float | None, side: str) -> bool:
            span = self.view(side)
            return value is not None and min(span) <= value <= max(span)

        def tapped(event: Any) -> None:
            if is_in_view(event.x, "x") and is_in_view(event.y, "y"):
                callback(event.x, event.y)

        self.figure.on_event(events.Tap, tapped)

    def on_zoom(self, callback: Callable[[], object]) -> None:
        """Call back after each pan, zoom or reset."""
        self.figure.on_event(events.RangesUpdate, lambda event: callback())

    def update_legend(self) -> None:
        """List the layers' marks, those on top first."""
        entries = []
        for layer in reversed(self._layers):
            entries += [(layer.kind, label, style) for label, style in layer.entries().items()]
        self._legend.show(entries)

    def restyle(self, look: Look) -> None:
        """Take on a theme, or the sizes for a projector or a phone."""
        self.look = look
        if self._is_on_page:
            self._place_moving_layers()
        ink, grey, paper = map(look.colour, ("ink", "grey", "paper"))
        height = round(self._height * (1.15 if look.projector else 1))
        self.figure.update(background_fill_color=paper, border_fill_color=paper, height=height)
        self._grid.grid_line_color = look.colour("grid")
        self._legend.restyle(look)
        if look.narrow:
            self.update_legend()
        for axis in (self.x_axis, self.y_axis):
            axis.update(
                axis_line_color=grey,
                major_tick_line_color=grey,
                minor_tick_line_color=None,
                major_label_text_color=grey,
                major_label_text_font_size=look.font(),
                axis_label_text_color=ink,
                axis_label_text_font_size=look.font(12),
                axis_label_text_font_style="normal",
                axis_label_standoff=2,
            )
        for layer in self._layers:
            layer.restyle(look)


def grown(least: float, needed: float) -> float:
    """The top of a frame that holds ``needed``. It grows in steps, since each costs the browser a layout."""
    steps = np.ceil(np.log(max(needed / least, 1)) / np.log(1.4))
    return float(least * 1.4**steps)


def _not_tex(text: str) -> str:
    r"""Bokeh would read $$…$$, \[…\] or \(…\) in a column's name as TeX. An unseen space breaks them up."""
    return re.sub(r"[$\\]", "\\g<0>\u200b", text)


def _axis(log: bool, label: str) -> Any:
    if not log:
        ticker = bm.BasicTicker(desired_num_ticks=5)
        formatter = bm.BasicTickFormatter(power_limit_low=-5)
        return bm.LinearAxis(axis_label=label, ticker=ticker, formatter=formatter)
    return bm.LogAxis(
        axis_label=label,
        ticker=bm.CustomJSTicker(major_code=_LOG_TICKS),
        formatter=bm.CustomJSTickFormatter(code=f"{_DIGITS} return digits(tick, 3)"),
    )
