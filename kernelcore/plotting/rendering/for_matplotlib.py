"""HoloViews' options and hooks for Matplotlib."""

from functools import partial
from typing import Any

from ..chart import Chart, Mark, Ruler
from ..look import DASHES, MARKERS, POINTS_IN_A_PIXEL, Look
from ..ticks import date_ticks, ticks_of
from .common import SIZE, bar_edges, check_units, colour_of, label_for, shared_options, texts_of


def of_element(mark: Mark, chart: Chart, look: Look) -> dict[str, Any]:
    """The options of one mark's element."""
    style, colour = mark.style, colour_of(mark, look)
    options = shared_options(mark, chart) | texts_of(chart, mark, not_mathtext)
    options |= {"aspect": SIZE["width"] / SIZE["height"], "fig_size": 170}
    options |= _printed_ticks("x", chart.x)
    options["hooks"] = [partial(_finish_in_matplotlib, mark, chart, look)]
    if mark.kind != "boxes":
        options |= _printed_ticks("y", chart.y)
    width = style.width * POINTS_IN_A_PIXEL
    if chart.x.hidden:
        options["aspect"] = "equal"
    match mark.kind:
        case "texts":
            return options | {"color": colour}
        case "shapes":
            return options | {"facecolor": colour, "linewidth": 0}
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
            return options | {"facecolor": colour, "linewidth": 0.5} | bar_edges(mark, look, "edgecolor")
        case "bands" | "rectangles":
            return options | {"color": colour, "facecolor": colour, "linewidth": 0}
    return options | {"color": colour, "linewidth": width}


def of_overlay(chart: Chart, look: Look) -> dict[str, Any]:
    """The options of the whole."""
    labels = [label_for(mark, chart) for mark in chart.marks]
    return {
        "legend_labels": {label: not_mathtext(label) for label in labels},
        "legend_opts": {"frameon": False},
    }


def not_mathtext(text: str) -> str:
    """Matplotlib would read what lies between two dollar signs as a formula."""
    return text.replace("$", r"\$")


def _printed_ticks(side: str, ruler: Ruler) -> dict[str, Any]:
    ticks = date_ticks(ruler) if ruler.dates else ticks_of(ruler)
    return {f"{side}ticks": [(place, not_mathtext(label)) for place, label in ticks]} if ticks else {}


def _finish_in_matplotlib(mark: Mark, chart: Chart, look: Look, plot: Any, element: Any) -> None:
    check_units(plot.handles["axis"], chart)
    if chart.x.hidden:
        plot.handles["axis"].set_axis_off()
    if mark.kind == "boxes":
        for box, its_mark in zip(plot.handles["boxes"], reversed(chart.marks), strict=True):
            box.set(color=look.colour(its_mark.style.colour), linewidth=1.5)
    elif mark.kind in ("curves", "uprights", "levels") and "linestyle" not in plot.style[0]:
        # Given as an option, the dash would clash with one that HoloViews passes for dates.
        plot.handles["artist"].set_linestyle(DASHES[mark.style.dash])
