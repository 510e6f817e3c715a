"""Write a Matplotlib script that holds a chart's numbers and redraws it."""

import math
from textwrap import indent

from ..._base.version import __version__
from ..chart import Chart, Ruler
from ..look import DASHES, MARKERS, POINTS_PER_PIXEL, Look
from ..roles import Role
from ..sizes import Size
from ..ticks import print_ticks
from ..titles import PANEL_TITLE_SIZE, panel_titles
from .numbers import Series, number_literals, series_of, wrap_items

_AS_DATES = '.astype("int64").astype("datetime64[ms]")'


def matplotlib_code(chart: Chart, size: Size) -> str:
    """The whole script. It needs only NumPy and Matplotlib, and writes a PDF."""
    series = series_of(chart, size)
    lines = [
        f'"""A figure from kernelcore {__version__}. The numbers come first, and the drawing last."""',
        "",
        "import matplotlib.pyplot as plt",
        "import numpy as np",
        *(["from matplotlib import dates"] if chart.x.dates or chart.y.dates else []),
        "from numpy import nan",
    ]
    for each in series:
        lines += ["", *_data_lines(each, chart)]
    lines += [
        "",
        "# Show dollar signs literally, and keep text editable in the saved file. This lasts for one figure.",
        'settings = {"text.parse_math": False, "pdf.fonttype": 42, "svg.fonttype": "none"}',
        f'with plt.style.context(["default", settings, {{"font.size": {size.font}}}]):',
    ]
    sizing = f'figsize=({size.width:.4g}, {size.height:.4g}), layout="constrained"'
    if chart.panel_names:
        drawing = _grid_lines(chart, series, size, sizing)
    else:
        drawing = [f"figure, axes = plt.subplots({sizing})", *_panel_lines(chart, series, size)]
    drawing += [f'figure.savefig("{chart.name}-matplotlib.pdf")', "plt.show()"]
    return "\n".join([*lines, indent("\n".join(drawing), "    ")]) + "\n"


def _panel_lines(chart: Chart, series: list[Series], size: Size | None = None) -> list[str]:
    """The lines that draw on ``axes``. Given the figure's ``size``, they add a legend."""
    lines, in_legend = [], []
    for each in series:
        is_new = each.mark.in_legend and each.mark.label and each.mark.label not in in_legend
        in_legend += [each.mark.label] if is_new else []
        lines.append(_drawing_call(each, chart, each.mark.label if is_new else ""))
    lines += [*_axis_lines("x", chart.x), *_axis_lines("y", chart.y), "axes.minorticks_off()"]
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


def _grid_lines(chart: Chart, series: list[Series], size: Size, sizing: str) -> list[str]:
    columns = chart.panel_columns
    rows = math.ceil(len(chart.panel_names) / columns)
    lines = [f"figure = plt.figure({sizing})"]
    panels = chart.with_labels(xlabel="", ylabel="").panels()
    for index, (panel, title) in enumerate(zip(panels, panel_titles(chart, size), strict=True)):
        own_series = [each for each in series if each.mark.panel == panel.title]
        lines += ["", f"axes = figure.add_subplot({rows}, {columns}, {index + 1})"]
        lines += _panel_lines(panel.with_labels(title=""), own_series)
        lines.append(f"axes.set_title({title!r}, fontsize={PANEL_TITLE_SIZE * size.font:.3g})")
        if index % columns:
            lines.append("axes.tick_params(labelleft=False)")
    texts = {"suptitle": chart.title, "supxlabel": chart.x.label, "supylabel": chart.y.label}
    return [*lines, "", *(f"figure.{call}({text!r})" for call, text in texts.items() if text)]


def _data_lines(series: Series, chart: Chart) -> list[str]:
    lines = [f"{series.name} = {{"]
    for key, positions in series.columns.items():
        ruler = chart.x if key in ("x", "right") else chart.y
        closing = _AS_DATES if ruler.dates else ""
        items = wrap_items(number_literals(positions, ruler), " " * 8)
        lines += [f'    "{key}": np.array([', items, f"    ]){closing},"]
    return [*lines, "}"]


def _drawing_call(series: Series, chart: Chart, label: str) -> str:
    mark, style = series.mark, series.mark.style
    x, y, right, lower = (f'{series.name}["{key}"]' for key in ("x", "y", "right", "lower"))
    colour, width = Look().colour(style.colour), round(style.width * POINTS_PER_PIXEL, 2)
    styling = f'color="{colour}"' + (f", alpha={style.alpha}" if style.alpha < 1 else "")
    if label:  # Matplotlib leaves a label that starts with an underscore out of the legend
        styling += f", label={(' ' if label.startswith('_') else '') + label!r}"
    match mark.kind:
        case "points":
            layer = 1 if Role.HISTOGRAM in mark.roles else 3  # Matplotlib's lines are at 2
            marker = f's={width**2:.3g}, marker="{MARKERS[style.dash]}", linewidth=0, zorder={layer}'
            return f"axes.scatter({x}, {y}, {marker}, {styling})"
        case "shapes":
            return f"axes.fill({x}, {y}, linewidth=0, {styling})"
        case "texts":
            loop = f"for x, y, text in zip({x}, {y}, {list(mark.texts)!r}):"
            return f'{loop}\n    axes.text(x, y, text, ha="center", va="center", {styling})'
        case "bands":
            return f"axes.fill_between({x}, {lower}, {y}, linewidth=0, {styling})"
        case "bars" | "rectangles":
            return f'axes.bar({x}, {y} - {lower}, {right} - {x}, {lower}, align="edge", {styling})'
        case "boxes":
            row = -chart.y.rows.index(mark.label)
            placing = f'positions=[{row}], widths=0.6, orientation="horizontal", manage_ticks=False'
            styling = f'boxprops={{"color": "{colour}"}}, medianprops={{"color": "black"}}'
            return f"axes.boxplot({x}, {placing}, {styling})"
    calls = {"uprights": f"axvline({x}[0]", "levels": f"axhline({y}[0]", "curves": f"plot({x}, {y}"}
    return f'axes.{calls[mark.kind]}, linestyle="{DASHES[style.dash]}", linewidth={width}, {styling})'


def _axis_lines(side: str, ruler: Ruler) -> list[str]:
    lines = [f"axes.set_{side}label({ruler.label!r})"]
    if ruler.log:
        lines.append(f'axes.set_{side}scale("log")')
    if not ruler.scale.is_linear:
        lines.append(f"# Positions are {ruler.scale.formula(side)}; the ticks show {side} itself.")
    if ticks := print_ticks(ruler):
        positions = ", ".join(number_literals([position for position, _ in ticks], ruler))
        lines.append(f"axes.set_{side}ticks([{positions}], {[label for _, label in ticks]!r})")
    span = f"[{', '.join(number_literals(ruler.span, ruler))}]"
    if ruler.dates:
        lines += [
            'locator = dates.AutoDateLocator("UTC", minticks=2, maxticks=5)',
            f"axes.{side}axis.set_major_locator(locator)",
            f'axes.{side}axis.set_major_formatter(dates.ConciseDateFormatter(locator, "UTC"))',
        ]
        span = f"np.array({span}){_AS_DATES}"
    return [*lines, f"axes.set_{side}lim({span})"]
