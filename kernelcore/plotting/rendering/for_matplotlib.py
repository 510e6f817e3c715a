"""HoloViews' options and hooks for Matplotlib."""

from functools import partial
from typing import Any

from ..chart import Chart, Mark, Ruler
from ..look import DASHES, MARKERS, POINTS_PER_PIXEL, Look
from ..roles import Role
from ..ticks import date_ticks, print_ticks
from .common import (
    SIZE,
    band_to_match,
    bar_edges,
    check_units,
    colour_of,
    holoviews_label,
    shared_options,
    text_options,
)


def element_options(mark: Mark, chart: Chart, look: Look) -> dict[str, Any]:
    """The options of one mark's element."""
    style, colour = mark.style, colour_of(mark, look)
    options = shared_options(mark, chart) | text_options(chart, mark, escape_mathtext)
    options |= {"aspect": SIZE["width"] / SIZE["height"], "fig_size": 170}
    options |= _printed_ticks("x", chart.x)
    options["hooks"] = [partial(_finish_in_matplotlib, mark, chart, look)]
    if mark.kind != "boxes":
        options |= _printed_ticks("y", chart.y)
    width = style.width * POINTS_PER_PIXEL
    if chart.x.hidden:
        options["aspect"] = "equal"
    match mark.kind:
        case "texts":
            return options | {"color": colour}
        case "boxes":
            outliers = {"marker": ".", "markersize": 3, "markeredgecolor": look.colour("grey")}
            return options | {
                "widths": 0.6,
                "medianprops": {"color": look.colour("ink")},
                "flierprops": outliers,
            }
        case "points" | "dots":
            return options | {"color": colour, "linewidth": 0, "marker": MARKERS[style.dash], "s": width**2}
        case "bars":
            return options | {"facecolor": colour, "linewidth": 0.5} | bar_edges(mark, look, "edgecolor")
        case "bands" | "rectangles" | "shapes":
            return options | {"color": colour, "facecolor": colour, "linewidth": 0}
    return options | {"color": colour, "linewidth": width}


def overlay_options(chart: Chart, look: Look) -> dict[str, Any]:
    """The options of the overlay of all the marks."""
    labels = [holoviews_label(mark, chart) for mark in chart.marks]
    return {
        "legend_labels": {label: escape_mathtext(label) for label in labels},
        "legend_opts": {"frameon": False},
    }


def escape_mathtext(text: str) -> str:
    """Escape dollar signs, between which Matplotlib would read a formula."""
    return text.replace("$", r"\$")


def _printed_ticks(side: str, ruler: Ruler) -> dict[str, Any]:
    ticks = date_ticks(ruler) if ruler.dates else print_ticks(ruler)
    return {f"{side}ticks": [(tick, escape_mathtext(label)) for tick, label in ticks]} if ticks else {}


def _finish_in_matplotlib(mark: Mark, chart: Chart, look: Look, plot: Any, element: Any) -> None:
    check_units(plot.handles["axis"], chart)
    if chart.x.hidden:
        plot.handles["axis"].set_axis_off()
    if mark.kind == "texts" and Role.TAIL in mark.roles:
        plot.handles["axis"].texts[-1].set_label(Role.TAIL)
    if mark.kind == "dots":
        _size_dots(plot, mark)
    if mark.kind == "bands" and Role.BAND in mark.roles:
        plot.handles["artist"].set_gid(Role.BAND)
    if band_to_match(mark, chart):
        bands = [each for each in plot.handles["axis"].collections if each.get_gid() == Role.BAND]
        for latest in bands[-1:]:
            latest.set_facecolor(plot.handles["artist"].get_color())
    if mark.kind == "boxes":
        for box, box_mark in zip(plot.handles["boxes"], reversed(chart.marks), strict=True):
            box.set(color=look.colour(box_mark.style.colour), linewidth=1.5)
    elif mark.kind in ("curves", "uprights", "levels") and "linestyle" not in plot.style[0]:
        # Given as an option, the dash would clash with one that HoloViews passes for dates.
        plot.handles["artist"].set_linestyle(DASHES[mark.style.dash])


def _size_dots(plot: Any, mark: Mark) -> None:
    """Draw circles that touch in a frame of any height. The markers stay only as the legend's key."""
    from matplotlib.collections import EllipseCollection  # the app's pages do not need Matplotlib

    axes, markers = plot.handles["axis"], plot.handles["artist"]
    placing = {"offsets": markers.get_offsets(), "offset_transform": axes.transData}
    styling = {"facecolors": markers.get_facecolor(), "linewidths": 0, "zorder": markers.get_zorder()}
    plot.handles["dots"] = EllipseCollection(mark.diameter, mark.diameter, 0, units="y", **placing, **styling)
    axes.add_collection(plot.handles["dots"], autolim=False)
    markers.set_offsets(markers.get_offsets()[:0])
