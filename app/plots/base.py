"""Axes, tools, legend and theme: everything that the plots have in common."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from bokeh import events
from bokeh import models as bm

from .layers import Layer
from .legend import Legend
from .look import Look

Span = tuple[float, float]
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
_HOVER = f"""{_DIGITS}
if (format == "x" && dates) return new Date(value).toISOString().slice(0, 19).replace("T", " ")
const range = format == "x" ? x_range : null, spread = range ? Math.abs(value / (range.end - range.start)) : 0
const extra = Math.min(12, Math.max(0, Math.ceil(Math.log10(spread))))
return Number.isFinite(value) ? digits(value, 3 + extra) : ""
"""


class Plot:
    """A figure whose ranges are set by `frame` alone, so that a user's zoom survives new data."""

    def __init__(
        self, look: Look, name: str, labels: tuple[str, str], height: int, log: str = "", columns: int = 6
    ) -> None:
        self.look, self._height = look, height
        self._layers: list[Layer] = []
        self._moving: list[Layer] = []
        self._home: dict[str, Span] = {}
        scales = {f"{side}_scale": bm.LogScale() if side in log else bm.LinearScale() for side in "xy"}
        self.figure = bm.Plot(
            name=name,
            x_range=bm.Range1d(1, 2),
            y_range=bm.Range1d(1, 2),
            sizing_mode="stretch_width",
            outline_line_color=None,
            min_border_left=58,
            min_border_top=4,
            title=None,
            **scales,
        )
        self.x_axis, self.y_axis = (_axis(side in log, text) for side, text in zip("xy", labels, strict=True))
        self._grid = bm.Grid(axis=self.y_axis, dimension=1)
        self._legend = Legend(self, columns)
        self.figure.update(
            below=[self.x_axis],
            left=[self.y_axis],
            center=[self._grid],
            above=[self._legend.model],
        )
        ranges = {"dates": False, "x_range": self.figure.x_range}
        self._digits = bm.CustomJSHover(code=_HOVER, args=ranges)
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
        layer = Layer(self, kind, name)
        self._layers.append(layer)
        self._moving += [layer] if moving else []
        if hover and kind in ("curves", "points"):
            self._hover.renderers.append(layer.renderer)
        return layer

    def fit_for_page(self) -> None:
        """Grow with a tall window, and put what follows h on the upper canvas, which repaints alone."""
        self.figure.styles = {
            "min-height": f"min({self._height / 7.68:.1f}vh, {1.5 * self._height}px)",
            "clip-path": "inset(-50vh -50vw -50vh 1px)",  # Bokeh never quite clears a canvas's first column
        }
        for layer in self._moving:
            layer.renderer.level = "overlay"

    def clear(self) -> None:
        for layer in self._layers:
            layer.show([])

    def label_x(self, text: str, dates: bool = False) -> None:
        self.x_axis.axis_label = _not_tex(text)
        if dates != self._digits.args["dates"]:
            self._digits.args["dates"] = dates
            ticker = bm.DatetimeTicker if dates else bm.BasicTicker
            formatter = bm.DatetimeTickFormatter() if dates else bm.BasicTickFormatter(power_limit_low=-5)
            self.x_axis.update(ticker=ticker(desired_num_ticks=5), formatter=formatter)

    def name_rows(self, names: Sequence[str]) -> None:
        """Label y = 0, −1, −2, … with these names."""
        labels = {-index: _not_tex(name) for index, name in enumerate(names)}
        if labels != self.y_axis.major_label_overrides:
            self.y_axis.update(ticker=bm.FixedTicker(ticks=list(labels)), major_label_overrides=labels)
        self.frame(y=(0.4 - len(names), 0.6))

    def share_x(self, other: "Plot") -> None:
        self.figure.x_range = other.figure.x_range
        self._digits.args["x_range"] = self.figure.x_range

    def frame(self, keep_zoom: bool = False, **spans: Span) -> None:
        """Set the ranges ``x`` and ``y``. With ``keep_zoom``, a user who has moved them is left alone."""
        zoomed = keep_zoom and any(self.view(side) != home for side, home in self._home.items())
        for side, (start, end) in spans.items():
            if not (math.isfinite(start) and math.isfinite(end)) or start == end:
                continue
            home = self._home[side] = float(start), float(end)
            shown = {} if zoomed else {"start": home[0], "end": home[1]}
            getattr(self.figure, f"{side}_range").update(reset_start=home[0], reset_end=home[1], **shown)

    def view(self, side: str = "x") -> Span:
        span = getattr(self.figure, f"{side}_range")
        return float(span.start), float(span.end)

    def on_tap(self, callback: Callable[[float, float], object]) -> None:
        def tapped(event: Any) -> None:
            spans = zip((event.x, event.y), map(self.view, "xy"), strict=True)
            if all(value is not None and min(span) <= value <= max(span) for value, span in spans):
                callback(event.x, event.y)

        self.figure.on_event(events.Tap, tapped)

    def on_zoom(self, callback: Callable[[], object]) -> None:
        self.figure.on_event(events.RangesUpdate, lambda event: callback())

    def update_legend(self) -> None:
        layers = reversed(self._layers)
        self._legend.show([(layer.kind, *entry) for layer in layers for entry in layer.entries().items()])

    def restyle(self, look: Look) -> None:
        self.look = look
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


def _not_tex(text: str) -> str:
    r"""Bokeh would read $$…$$, \[…\] or \(…\) in a column's name as TeX. An unseen space breaks them up."""
    return re.sub(r"[$\\]", "\\g<0>\u200b", text)


def _axis(log: bool, label: str) -> Any:
    if not log:
        ticker, formatter = bm.BasicTicker(desired_num_ticks=5), bm.BasicTickFormatter(power_limit_low=-5)
        return bm.LinearAxis(axis_label=label, ticker=ticker, formatter=formatter)
    return bm.LogAxis(
        axis_label=label,
        ticker=bm.CustomJSTicker(major_code=_LOG_TICKS),
        formatter=bm.CustomJSTickFormatter(code=f"{_DIGITS} return digits(tick, 3)"),
    )
