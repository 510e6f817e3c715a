"""What the options for Bokeh and for Matplotlib have in common."""

from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv

from ..._base.notes import Note, warn_of
from ..chart import Chart, Mark
from ..look import CYCLING, GROUP_COLOURS, Look

SIZE = {"width": 680, "height": 380}  # on a screen, in pixels
_UNITS_OF_FIGURE: WeakKeyDictionary[Any, tuple[str, str]] = WeakKeyDictionary()
_MOST_OUTLINED_BARS = 80  # with more, lines between the bars would hide them


def holoviews_label(mark: Mark, chart: Chart) -> str:
    """A mark's label, with a zero-width space first if HoloViews would refuse it or take it for a column."""
    dimensions = ("x", "y", "lower", "lower edge", chart.x.label, chart.y.label)
    is_special = mark.label and (mark.label.startswith("_") or mark.label.strip() in dimensions)
    return f"\u200b{mark.label}" if is_special else mark.label


def colour_of(mark: Mark, look: Look) -> Any:
    """A mark's colour, or a cycle of colours that tells overlaid curves apart."""
    if mark.style.colour == CYCLING.colour:
        return hv.Cycle([look.colour(name) for name in ("ink", *GROUP_COLOURS)])
    return look.colour(mark.style.colour)


def band_to_match(mark: Mark, chart: Chart) -> Mark | None:
    """The band that is to take this curve's colour. Each kind of element would go through a cycle alone."""
    if mark.kind != "curves" or mark.style.colour != CYCLING.colour:
        return None
    bands = (each for each in chart.marks if each.kind == "bands" and each.style.colour == CYCLING.colour)
    return next(bands, None)


def shared_options(mark: Mark, chart: Chart) -> dict[str, Any]:
    """The options that both back ends take."""
    options: dict[str, Any] = {"logx": chart.x.log, "logy": chart.y.log, "axiswise": True, "padding": 0}
    if mark.kind == "boxes":
        return options | {"invert_axes": True, "show_legend": False}
    if chart.x.hidden:
        options |= {"xaxis": None, "yaxis": None}
    if mark.kind == "texts":
        return options
    return options | {"show_legend": bool(mark.label) and mark.in_legend, "alpha": mark.style.alpha}


def text_options(chart: Chart, mark: Mark, escape: Any) -> dict[str, str]:
    """The title and the axis labels. A box plot's axes are inverted, so its labels are swapped."""
    title = escape_braces(escape(chart.title))
    across, up = ("ylabel", "xlabel") if mark.kind == "boxes" else ("xlabel", "ylabel")
    return {"title": title, across: escape(chart.x.label), up: escape(chart.y.label)}


def escape_braces(title: str) -> str:
    """Escape the braces in a title, which HoloViews treats as a format string."""
    return title.replace("{", "{{").replace("}", "}}")


def bar_edges(mark: Mark, look: Look, option: str) -> dict[str, str]:
    """The colour of the lines between bars, under the back end's name for that ``option``."""
    return {option: look.colour("paper" if len(mark.y) <= _MOST_OUTLINED_BARS else mark.style.colour)}


def check_units(figure: Any, chart: Chart) -> None:
    """Warn if a chart's units differ from those of the first chart drawn in this figure."""
    units = chart.x.unit, chart.y.unit
    first = _UNITS_OF_FIGURE.setdefault(figure, units)
    if first != units:
        one, other = next(pair for pair in zip(first, units, strict=True) if pair[0] != pair[1])
        message = (
            f"These plots have different units ({one or 'plain numbers'}, and {other or 'plain numbers'}), "
            "so an overlay would mislead. Put them side by side with +, or compare groups with by_group."
        )
        warn_of([Note("mixed-units", message, doubt=True)])
