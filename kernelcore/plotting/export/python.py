"""A Matplotlib script that holds a chart's numbers and draws it again."""

import math

from ..._base.version import __version__
from ..chart import Chart, Ruler
from ..look import DASHES, MARKERS, POINTS_IN_A_PIXEL, Look
from ..sizes import Size
from ..ticks import ticks_of
from .numbers import Series, series_of, wrapped, written

_AS_DATES = '.astype("int64").astype("datetime64[ms]")'


def matplotlib_code(chart: Chart, size: Size) -> str:
    """The whole script. It needs only NumPy and Matplotlib, and writes a PDF."""
    series = series_of(chart)
    lines = [
        f'"""A figure from kernelcore {__version__}. The numbers come first, and the drawing last."""',
        "",
        "import matplotlib.pyplot as plt",
        "import numpy as np",
        *(["from matplotlib import dates"] if chart.x.dates or chart.y.dates else []),
        "from numpy import nan",
    ]
    for each in series:
        lines += ["", *_numbers(each, chart)]
    lines += [
        "",
        "# A dollar sign starts no formula, and text stays text in the file.",
        'plt.rcParams.update({"text.parse_math": False, "pdf.fonttype": 42, "svg.fonttype": "none"})',
        f'plt.rcParams["font.size"] = {size.font}',
    ]
    sizing = f'figsize=({size.width:.4g}, {size.height:.4g}), layout="constrained"'
    if chart.panel_names:
        lines += _panels(chart, series, sizing)
    else:
        lines += [f"figure, axes = plt.subplots({sizing})", *_one_panel(chart, series, size)]
    lines += [f'figure.savefig("{chart.name}-matplotlib.pdf")', "plt.show()"]
    return "\n".join(lines) + "\n"


def _one_panel(chart: Chart, series: list[Series], size: Size | None = None) -> list[str]:
    """The lines that draw on ``axes``. Given the figure's ``size``, they add a legend."""
    lines, in_legend = [], []
    for each in series:
        is_new = each.mark.listed and each.mark.label and each.mark.label not in in_legend
        in_legend += [each.mark.label] if is_new else []
        lines.append(_drawing(each, chart, each.mark.label if is_new else ""))
    lines += [*_axis("x", chart.x), *_axis("y", chart.y), "axes.minorticks_off()"]
    lines.append('axes.spines[["top", "right"]].set_visible(False)')
    if chart.x.hidden:
        lines += ['axes.set_aspect("equal")', "axes.set_axis_off()"]
    if chart.title:
        lines.append(f"axes.set_title({chart.title!r}, wrap=True)")
    if in_legend and size:
        columns = size.legend_columns(in_legend, size.font)
        lines.append(
            f'figure.legend(loc="outside lower center", ncols={columns}, frameon=False, fontsize="small")'
        )
    return lines


def _panels(chart: Chart, series: list[Series], sizing: str) -> list[str]:
    columns = chart.panel_columns
    rows = math.ceil(len(chart.panel_names) / columns)
    lines = [f"figure = plt.figure({sizing})"]
    for number, panel in enumerate(chart.worded(xlabel="", ylabel="").panels(), 1):
        lines += ["", f"axes = figure.add_subplot({rows}, {columns}, {number})"]
        lines += _one_panel(panel, [each for each in series if each.mark.panel == panel.title])
    texts = {"suptitle": chart.title, "supxlabel": chart.x.label, "supylabel": chart.y.label}
    return [*lines, "", *(f"figure.{call}({text!r})" for call, text in texts.items() if text)]


def _numbers(series: Series, chart: Chart) -> list[str]:
    lines = [f"{series.name} = {{"]
    for key, places in series.columns.items():
        ruler = chart.x if key in ("x", "right") else chart.y
        closing = _AS_DATES if ruler.dates else ""
        lines += [f'    "{key}": np.array([', wrapped(written(places, ruler), " " * 8), f"    ]){closing},"]
    return [*lines, "}"]


def _drawing(series: Series, chart: Chart, label: str) -> str:
    mark, style = series.mark, series.mark.style
    x, y, right, lower = (f'{series.name}["{key}"]' for key in ("x", "y", "right", "lower"))
    colour, width = Look().colour(style.colour), round(style.width * POINTS_IN_A_PIXEL, 2)
    looks = f'color="{colour}"' + (f", alpha={style.alpha}" if style.alpha < 1 else "")
    if label:  # Matplotlib leaves a label that starts with an underscore out of the legend
        looks += f", label={(' ' if label.startswith('_') else '') + label!r}"
    match mark.kind:
        case "points":
            marker = f's={width**2:.3g}, marker="{MARKERS[style.dash]}", linewidth=0, zorder=3'
            return f"axes.scatter({x}, {y}, {marker}, {looks})"
        case "shapes":
            return f"axes.fill({x}, {y}, linewidth=0, {looks})"
        case "texts":
            loop = f"for x, y, text in zip({x}, {y}, {list(mark.texts)!r}):"
            return f'{loop}\n    axes.text(x, y, text, ha="center", va="center", {looks})'
        case "bands":
            return f"axes.fill_between({x}, {lower}, {y}, linewidth=0, {looks})"
        case "bars" | "rectangles":
            return f'axes.bar({x}, {y} - {lower}, {right} - {x}, {lower}, align="edge", {looks})'
        case "boxes":
            row = -chart.y.rows.index(mark.label)
            placing = f'positions=[{row}], widths=0.6, orientation="horizontal", manage_ticks=False'
            looks = f'boxprops={{"color": "{colour}"}}, medianprops={{"color": "black"}}'
            return f"axes.boxplot({x}, {placing}, {looks})"
    calls = {"uprights": f"axvline({x}[0]", "levels": f"axhline({y}[0]", "curves": f"plot({x}, {y}"}
    return f'axes.{calls[mark.kind]}, linestyle="{DASHES[style.dash]}", linewidth={width}, {looks})'


def _axis(side: str, ruler: Ruler) -> list[str]:
    lines = [f"axes.set_{side}label({ruler.label!r})"]
    if ruler.log:
        lines.append(f'axes.set_{side}scale("log")')
    if not ruler.scale.is_linear:
        lines.append(f"# Places on this axis are {ruler.scale.formula(side)}, and its ticks undo that.")
    if ticks := ticks_of(ruler):
        places = ", ".join(written([place for place, _ in ticks], ruler))
        lines.append(f"axes.set_{side}ticks([{places}], {[label for _, label in ticks]!r})")
    span = f"[{', '.join(written(ruler.span, ruler))}]"
    if ruler.dates:
        lines += [
            "locator = dates.AutoDateLocator(minticks=2, maxticks=5)",
            f"axes.{side}axis.set_major_locator(locator)",
            f"axes.{side}axis.set_major_formatter(dates.ConciseDateFormatter(locator))",
        ]
        span = f"np.array({span}){_AS_DATES}"
    return [*lines, f"axes.set_{side}lim({span})"]
