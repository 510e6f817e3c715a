"""Write a ggplot2 script that holds a chart's numbers and redraws it."""

from collections.abc import Iterable

from ..._base.version import __version__
from ..chart import Chart, Kind, Ruler
from ..look import POINTS_PER_PIXEL, Look, Style
from ..sizes import Size
from ..ticks import print_ticks
from ..titles import panel_titles
from .numbers import Series, number_literals, series_of, wrap_items

_DASHES = {"solid": "solid", "dashed": "dashed", "dotted": "dotted", "dashdot": "dotdash"}
_SHAPES = {"circle": 21, "square": 22, "diamond": 23, "triangle": 24, "inverted_triangle": 25, "hex": 21}
_MM_PER_POINT = 25.4 / 72
_SIZE_FACTOR = 1.3  # ggplot2's unit of line width is about 0.75 mm, not 1 mm
# The aesthetic through which each kind of mark gets into the legend. The other kinds use colour.
_AESTHETIC: dict[Kind, str] = {
    "points": "shape",
    "bands": "fill",
    "bars": "fill",
    "rectangles": "fill",
    "shapes": "fill",
}


def ggplot_code(chart: Chart, size: Size) -> str:
    """The whole script. It needs only ggplot2 3.4 or later, and writes a PDF."""
    series = series_of(chart, size)
    lines = [
        f"# A figure from kernelcore {__version__}. The numbers come first, and the drawing last.",
        "library(ggplot2)",
    ]
    if chart.x.dates or chart.y.dates:
        lines.append('as_time <- function(ms) as.POSIXct(ms / 1000, origin = "1970-01-01", tz = "UTC")')
    for each in series:
        lines += ["", _data_frame(each, chart)]
    listed: dict[str, Series] = {}
    for each in series:
        if each.mark.label and each.mark.in_legend:
            listed.setdefault(each.mark.label, each)
    layers = [_layer(each, chart, listed.get(each.mark.label) is each) for each in series]
    title = _string(chart.title) if chart.title else "NULL"
    fits_a_row = 0 < len(listed) <= 3 and size.legend_columns(list(listed), size.font) == len(listed)
    stacking = "horizontal" if fits_a_row else "vertical"
    parts = [
        "figure <- ggplot()",
        *layers,
        *_legends(list(listed.values()), size),
        *_axes(chart),
        *_facets(chart, size),
        "guides(x = guide_axis(check.overlap = TRUE))",
        f"labs(title = {title}, x = {_string(chart.x.label)}, y = {_string(chart.y.label)})",
        f"theme_{'void' if chart.x.hidden else 'classic'}(base_size = {size.font})",
        f'theme(legend.position = "bottom", legend.box = "{stacking}")',
        'theme(legend.margin = margin(), legend.spacing = unit(0, "pt"), plot.margin = margin(4, 12, 4, 4))',
    ]
    sides = f"width = {size.width:.4g}, height = {size.height:.4g}"
    lines += [
        "",
        " +\n  ".join(parts),
        'device <- if (capabilities("cairo")) cairo_pdf else pdf',
        f'ggsave("{chart.name}-ggplot2.pdf", figure, device = device, {sides})',
    ]
    return "\n".join(lines) + "\n"


def _string(text: str) -> str:
    """An R string literal, escaped to ASCII so that it reads the same in any locale."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    letters = (letter if " " <= letter <= "~" else f"\\U{{{ord(letter):x}}}" for letter in escaped)
    return f'"{"".join(letters)}"'


def _vector(items: Iterable[object]) -> str:
    return f"c({', '.join(map(str, items))})"


def _data_frame(series: Series, chart: Chart) -> str:
    columns = []
    for key, positions in series.columns.items():
        ruler = chart.x if key in ("x", "right") else chart.y
        vector = f"c(\n{wrap_items(number_literals(positions, ruler, 'NA'), ' ' * 4)}\n  )"
        columns.append(f"  {key} = {f'as_time({vector})' if ruler.dates else vector}")
    if series.mark.panel:
        names = chart.panel_names
        columns.append(f"  panel = factor({names.index(series.mark.panel) + 1}, 1:{len(names)})")
    return f"{series.name} <- data.frame(\n" + ",\n".join(columns) + "\n)"


def _colour(style: Style) -> str:
    opacity = f"{round(255 * style.alpha):02x}" if style.alpha < 1 else ""
    return f'"{Look().colour(style.colour)}{opacity}"'


def _on_white(style: Style) -> str:
    """The opaque colour that a translucent one appears as on white."""
    channels = bytes.fromhex(Look().colour(style.colour)[1:])
    return f'"#{bytes(round(255 - style.alpha * (255 - channel)) for channel in channels).hex()}"'


def _layer(series: Series, chart: Chart, is_listed: bool) -> str:
    """A mark's geom. To get into the legend, it maps aesthetics to its name, and `_legends` sets them."""
    mark, style, name = series.mark, series.mark.style, f'"{series.name}"'
    width = _SIZE_FACTOR * style.width * POINTS_PER_PIXEL * _MM_PER_POINT
    if mark.kind == "boxes":
        row = -chart.y.rows.index(mark.label)
        styling = f'orientation = "y", width = 0.6, colour = {_colour(style)}'
        return f"geom_boxplot(aes(x, {row}), {series.name}, {styling})"
    if mark.kind == "texts":
        texts = _vector(map(_string, mark.texts))
        return f"geom_text(aes(x, y), {series.name}, label = {texts}, colour = {_colour(style)}, size = 3)"
    if mark.kind == "points":
        aesthetics = {"shape": str(_SHAPES[style.dash])}
        fixed = [f"fill = {_colour(style)}", "stroke = 0", f"size = {width:.2g}"]
    elif mark.kind in _AESTHETIC:
        aesthetics, fixed = {"fill": _colour(style)}, []
    else:
        aesthetics = {"colour": _colour(style), "linetype": f'"{_DASHES[style.dash]}"'}
        fixed = [f"linewidth = {width:.2g}"]
    geom, mapping = {
        "curves": ("path", "x, y"),
        "shapes": ("polygon", "x, y"),
        "points": ("point", "x, y"),
        "bands": ("ribbon", "x, ymin = lower, ymax = y"),
        "uprights": ("vline", "xintercept = x"),
        "levels": ("hline", "yintercept = y"),
    }.get(mark.kind, ("rect", "xmin = x, xmax = right, ymin = lower, ymax = y"))
    if is_listed:
        mapping += "".join(f", {aesthetic} = {name}" for aesthetic in aesthetics)
    else:
        fixed += [f"{aesthetic} = {value}" for aesthetic, value in aesthetics.items()]
    if geom in ("vline", "hline"):
        fixed.append('key_glyph = "path"')
    return f"geom_{geom}({', '.join([f'aes({mapping})', series.name, *fixed, 'na.rm = TRUE'])})"


def _legends(listed: list[Series], size: Size) -> list[str]:
    parts = []
    for aesthetic in ("colour", "linetype", "fill", "shape"):
        key = "colour" if aesthetic == "linetype" else aesthetic
        members = [each for each in listed if _AESTHETIC.get(each.mark.kind, "colour") == key]
        if not members:
            continue
        labels, styles = [each.mark.label for each in members], [each.mark.style for each in members]
        values: Iterable[object] = map(_colour, styles)
        guide = f"ncol = {size.legend_columns(labels, size.font)}"
        if aesthetic == "linetype":
            values = (f'"{_DASHES[style.dash]}"' for style in styles)
        elif aesthetic == "fill":  # every layer draws every key, which would darken a see-through one
            guide += f", override.aes = list(fill = {_vector(map(_on_white, styles))})"
        elif aesthetic == "shape":
            values = (_SHAPES[style.dash] for style in styles)
            guide += f", override.aes = list(fill = {_vector(map(_colour, styles))})"
        names = _vector(f'"{each.name}"' for each in members)
        parts.append(
            f"scale_{aesthetic}_manual(NULL, limits = {names}, values = {_vector(values)},\n"
            f"    labels = {_vector(map(_string, labels))}, guide = guide_legend({guide}))"
        )
    return parts


def _axes(chart: Chart) -> list[str]:
    # A log scale would move a box plot's whiskers, so box plots use a transformed coordinate system.
    uses_coord_trans = chart.x.log and any(mark.kind == "boxes" for mark in chart.marks)
    parts = []
    for side, ruler in (("x", chart.x), ("y", chart.y)):
        ticks, arguments = print_ticks(ruler), ""
        if ticks:
            breaks = _vector(number_literals([position for position, _ in ticks], ruler))
            arguments = f"breaks = {breaks}, labels = {_vector(_string(label) for _, label in ticks)}"
        if ticks or ruler.log:
            kind = "log10" if ruler.log and not uses_coord_trans else "continuous"
            parts.append(f"scale_{side}_{kind}({arguments})")
    limits = f"xlim = {_span(chart.x)}, ylim = {_span(chart.y)}, expand = FALSE"
    if chart.x.hidden:
        return [f"coord_fixed({limits})"]
    coordinates = 'coord_trans(x = "log10", ' if uses_coord_trans else "coord_cartesian("
    return [*parts, f"{coordinates}{limits})"]


def _facets(chart: Chart, size: Size) -> list[str]:
    if not chart.panel_names:
        return []
    names = f"function(number) {_vector(map(_string, panel_titles(chart, size)))}[as.integer(number)]"
    return [f"facet_wrap(~panel, ncol = {chart.panel_columns}, labeller = as_labeller({names}))"]


def _span(ruler: Ruler) -> str:
    ends = _vector(number_literals(ruler.span, ruler))
    return f"as_time({ends})" if ruler.dates else ends
