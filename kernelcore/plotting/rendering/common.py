"""What the options for Bokeh and for Matplotlib have in common."""

from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv

from ..._base.notes import Note, warn_of
from ..chart import Chart, Mark
from ..look import ANY, GROUP_COLOURS, Look

SIZE = {"width": 680, "height": 380}  # on a screen, in pixels
_UNITS: WeakKeyDictionary[Any, tuple[str, str]] = WeakKeyDictionary()  # by the figure that is being drawn


def label_for(mark: Mark, chart: Chart) -> str:
    """HoloViews refuses a label that starts with "_", and reads one that names a dimension as that column."""
    dimensions = ("x", "y", "lower", "lower edge", chart.x.label, chart.y.label)
    is_special = mark.label and (mark.label.startswith("_") or mark.label.strip() in dimensions)
    return f"\u200b{mark.label}" if is_special else mark.label


def colour_of(mark: Mark, look: Look) -> Any:
    """Curves that have no colour of their own take turns, so that overlaid ones can be told apart."""
    if mark.style.colour == ANY.colour:
        return hv.Cycle([look.colour(name) for name in ("ink", *GROUP_COLOURS)])
    return look.colour(mark.style.colour)


def shared_options(mark: Mark, chart: Chart) -> dict[str, Any]:
    """Those that both back ends take."""
    options: dict[str, Any] = {"logx": chart.x.log, "logy": chart.y.log, "axiswise": True, "padding": 0}
    if mark.kind == "boxes":
        return options | {"invert_axes": True, "show_legend": False}
    if chart.x.hidden:
        options |= {"xaxis": None, "yaxis": None}
    if mark.kind == "texts":
        return options
    return options | {"show_legend": bool(mark.label) and mark.listed, "alpha": mark.style.alpha}


def texts_of(chart: Chart, mark: Mark, escaped: Any) -> dict[str, str]:
    """A box plot's labels go by its dimensions, which are turned."""
    title = not_a_template(escaped(chart.title))
    across, up = ("ylabel", "xlabel") if mark.kind == "boxes" else ("xlabel", "ylabel")
    return {"title": title, across: escaped(chart.x.label), up: escaped(chart.y.label)}


def not_a_template(title: str) -> str:
    """HoloViews would fill in any braces in a title."""
    return title.replace("{", "{{").replace("}", "}}")


def bar_edges(mark: Mark, look: Look, option: str) -> dict[str, str]:
    """Lines between the bars, unless they are so many that the lines would hide them."""
    return {option: look.colour("paper" if len(mark.y) <= 80 else mark.style.colour)}


def check_units(holder: Any, chart: Chart) -> None:
    """HoloViews overlays any two plots, even where the same place on an axis means two things."""
    units = chart.x.unit, chart.y.unit
    first = _UNITS.setdefault(holder, units)
    if first != units:
        one, other = next(pair for pair in zip(first, units, strict=True) if pair[0] != pair[1])
        message = (
            f"These plots have different units ({one or 'plain numbers'}, and {other or 'plain numbers'}), "
            "so one over the other misleads. Put them side by side with +, or compare groups with by_group."
        )
        warn_of([Note("mixed-units", message, doubt=True)])
