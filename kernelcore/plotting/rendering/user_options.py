"""Copy the options that a user has set for Bokeh to Matplotlib. HoloViews keeps them apart."""

from typing import Any

import holoviews as hv

from ..look import DASHES, POINTS_PER_PIXEL
from .elements import DRAWING_LOCK, load_backend
from .for_bokeh import original_options
from .for_matplotlib import escape_mathtext

_SAME_IN_BOTH = (
    "xlim",
    "ylim",
    "logx",
    "logy",
    "invert_xaxis",
    "invert_yaxis",
    "show_legend",
    "alpha",
    "color",
)


def with_screen_options(plot: Any) -> Any:
    """A copy of a plot, with the user's ``.opts`` for Bokeh applied to Matplotlib where it has them."""
    if "bokeh" not in hv.Store.renderers or not isinstance(plot, hv.core.Dimensioned):
        return plot
    with DRAWING_LOCK:
        load_backend("matplotlib")
        return plot.map(_copy_options, [hv.Element, hv.Overlay, hv.NdOverlay])


def _copy_options(part: Any) -> Any:
    given = part.opts.get(backend="bokeh", defaults=False).kwargs
    original = original_options(given)
    changed = {name: value for name, value in given.items() if repr(original.get(name)) != repr(value)}
    options = {name: changed[name] for name in _SAME_IN_BOTH if name in changed}
    options |= {
        name: escape_mathtext(changed[name]) for name in ("title", "xlabel", "ylabel") if name in changed
    }
    if colour := changed.get("color") or changed.get("fill_color") or changed.get("line_color"):
        options |= {"color": colour, "facecolor": colour}
    if isinstance(changed.get("line_width"), int | float):
        options["linewidth"] = POINTS_PER_PIXEL * changed["line_width"]
    if str(changed.get("line_dash")) in DASHES:
        options["linestyle"] = DASHES[changed["line_dash"]]
    groups = hv.Store.options("matplotlib")[type(part).__name__].groups.values() if options else ()
    allowed = {key: options[key] for key in options if any(key in each.allowed_keywords for each in groups)}
    return part.opts(**allowed, backend="matplotlib", clone=True) if allowed else part
