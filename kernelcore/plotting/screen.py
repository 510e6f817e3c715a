"""Ticks, hover values and styling for Bokeh, shared by the app's live plots and the HoloViews ones."""

import math
import re
from pathlib import Path
from typing import Any

from bokeh import models as bm

from .chart import Ruler
from .look import Look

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
# Bokeh's own labels would be 2.000e+5 for a price, and 0.000e+0 beside it.
_PLAIN_LABEL = """
const largest = Math.max(...ticks.map(Math.abs)), step = Math.abs(ticks[1] - ticks[0]) || largest
if (Math.abs(tick) <= 1e-6 * step) return "0"
const value = Number(tick.toPrecision(Math.min(Math.ceil(Math.log10(largest / step)) + 3, 17)))
const options = {maximumFractionDigits: 20, useGrouping: largest >= 1e4}
const isPlain = largest >= 1e-4 && largest < 1e9
return (isPlain ? value.toLocaleString("en-US", options) : value.toExponential()).replace(/-/g, "−")
"""
# Label every tick, or every second or third one, so that the labels are apart and still evenly spaced.
# One above another, labels need no gap, since their boxes are taller than their letters.
_EVERY_NTH_LABEL = """
const areApart = (i, j) => distance(i, j) >= gap
  || Math.abs(bboxes[i].top - bboxes[j].top) >= 0.8 * bboxes[i].height
for (let step = 1; ; step++) {
  const kept = [...indices].filter((index) => index % step == 0)
  if (kept.every((index, at) => !at || areApart(kept[at - 1], index))) return kept
}
"""
_LABEL_GAP = 6  # pixels between labels side by side; with fewer, two numbers read as one
_SCALE_TICKS = (Path(__file__).parent / "scale_ticks.js").read_text(encoding="utf-8")
_DIAL_TICKS = (Path(__file__).parent / "dial_ticks.js").read_text(encoding="utf-8")
_HOVER = f"""{_DIGITS}{_DIAL_TICKS}
if (fold) return clockLabel(value)
if (scale.name == "log") return digits(Math.exp(value), 4)
if (scale.name == "asinh") return digits(scale.centre + scale.width * Math.sinh(value), 5)
if (dates) return new Date(value).toISOString().slice(0, 19).replace("T", " ")
const spread = Math.abs(value / (range.end - range.start))
const extra = Math.min(12, Math.max(0, Math.ceil(Math.log10(spread))))
return Number.isFinite(value) ? digits(value, 3 + extra) : ""
"""
AXIS_LABEL_SIZE = 12  # pixels, on an ordinary screen
_FONT = "Roboto, system-ui, sans-serif"


def escape_tex(text: str) -> str:
    r"""Bokeh would read $$…$$, \[…\] or \(…\) in a column's name as TeX. A zero-width space stops that."""
    return re.sub(r"[$\\]", "\\g<0>\u200b", text)


def script_arguments(ruler: Ruler) -> dict[str, Any]:
    """The arguments that describe an axis to the JavaScript in this module."""
    return {
        "dates": ruler.dates,
        "fold": ruler.fold,
        "scale": {"name": ruler.scale.name, **vars(ruler.scale)},
    }


def tick_properties(ruler: Ruler) -> dict[str, Any]:
    """The properties that give a Bokeh axis this ruler's ticks, with no more labels than it has room for."""
    if ruler.log or not ruler.scale.is_linear:  # unevenly spaced, so each label is judged by itself
        policy = bm.NoOverlap(min_distance=_LABEL_GAP)
    else:
        policy = bm.CustomLabelingPolicy(code=_EVERY_NTH_LABEL, args={"gap": _LABEL_GAP})
    bounds = "auto" if ruler.ticks_end is None else ruler.ticked_span
    return {"major_label_policy": policy, "bounds": bounds, **_ticks_and_labels(ruler)}


def _ticks_and_labels(ruler: Ruler) -> dict[str, Any]:
    if ruler.rows:
        names = {-index: escape_tex(name) for index, name in enumerate(ruler.rows)}
        return {"ticker": bm.FixedTicker(ticks=list(names)), "major_label_overrides": names}
    if ruler.named_ticks:
        dial = {"fold": ruler.fold, "named": [list(each) for each in ruler.named_ticks]}
        ticks = f"{_DIAL_TICKS} return dialTicks(cb_data.start, cb_data.end)"
        return {
            "ticker": bm.CustomJSTicker(args=dial, major_code=ticks),
            "formatter": bm.CustomJSTickFormatter(
                args=dial, code=f"{_DIAL_TICKS} return dialLabel(tick, ticks)"
            ),
        }
    if ruler.log:
        return {
            "ticker": bm.CustomJSTicker(major_code=_LOG_TICKS),
            "formatter": bm.CustomJSTickFormatter(code=f"{_DIGITS} return digits(tick, 3)"),
        }
    if not ruler.scale.is_linear:
        units, ticks = (
            script_arguments(ruler),
            f"{_SCALE_TICKS} return ticksBetween(cb_data.start, cb_data.end)",
        )
        return {
            "ticker": bm.CustomJSTicker(args=units, major_code=ticks),
            "formatter": bm.CustomJSTickFormatter(args=units, code=f"{_SCALE_TICKS} return tickLabel(tick)"),
        }
    if ruler.dates:
        return {"ticker": bm.DatetimeTicker(desired_num_ticks=5), "formatter": bm.DatetimeTickFormatter()}
    return {
        "ticker": bm.BasicTicker(desired_num_ticks=5, min_interval=1 if ruler.integer_ticks else 0),
        "formatter": bm.CustomJSTickFormatter(code=_PLAIN_LABEL),
    }


def hover_formatter(ruler: Ruler, axis_range: Any) -> Any:
    """A formatter for hover values: in the units of the ticks, with more digits as the user zooms in."""
    return bm.CustomJSHover(code=_HOVER, args={**script_arguments(ruler), "range": axis_range})


def style_figure(figure: Any, look: Look) -> None:
    """Give a figure, its axes and its grid the look's colours and sizes."""
    ink, grey, paper = map(look.colour, ("ink", "grey", "paper"))
    figure.update(background_fill_color=paper, border_fill_color=paper, outline_line_color=None)
    if figure.title is not None and figure.title.text:
        figure.title.update(text_color=ink, text_font_size=look.font(13))
    for grid in figure.grid:
        grid.grid_line_color = look.colour("grid") if grid.dimension == 1 else None
    for axis in figure.axis:
        axis.update(
            axis_line_color=grey,
            major_tick_line_color=grey,
            minor_tick_line_color=None,
            major_label_text_color=grey,
            major_label_text_font_size=look.font(),
            axis_label_text_color=ink,
            axis_label_text_font_size=look.font(AXIS_LABEL_SIZE),
            axis_label_text_font_style="normal",
            axis_label_standoff=2,
        )


def make_square(figure: Any, side: int) -> None:
    """Hide the axes and the tools, and fix the frame so that a circle stays round."""
    figure.update(frame_width=side, frame_height=side, width=None, height=None, sizing_mode=None, styles={})
    figure.update(min_border=0, min_border_left=0, toolbar_location=None)
    figure.toolbar.active_drag = None
    for part in (*figure.axis, *figure.grid):
        part.visible = False


def legend_style(look: Look) -> dict[str, Any]:
    """The properties of a legend that lies above its plot."""
    return {
        "location": "center_left",
        "orientation": "horizontal",
        "border_line_color": None,
        "background_fill_alpha": 0,
        "margin": 0,
        "padding": 0,
        "spacing": 4,
        "label_standoff": 3,
        "label_height": 12,
        "label_text_font": _FONT,
        "label_text_color": look.colour("ink"),
        "label_text_font_size": look.font(),
        "glyph_height": 12,
        "glyph_width": 18,
    }


def legend_columns(labels: list[str], most: int, look: Look) -> int:
    """The number of entries in a row of the legend: up to ``most``, with rows of about equal length."""
    if look.narrow:
        most = min(most, 2 if any(len(label) > 11 for label in labels) else 3)
    rows = max(math.ceil(len(labels) / most), 1)
    return max(math.ceil(len(labels) / rows), 1)
