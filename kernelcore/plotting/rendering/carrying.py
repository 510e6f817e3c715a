"""HoloViews keeps each back end's options apart. This takes a user's own from the screen to paper."""

from typing import Any

import holoviews as hv

from ..look import DASHES, POINTS_IN_A_PIXEL
from .elements import ONE_AT_A_TIME, load_backend
from .for_bokeh import options_we_gave
from .for_matplotlib import not_mathtext

_ALIKE = ("xlim", "ylim", "logx", "logy", "invert_xaxis", "invert_yaxis", "show_legend", "alpha", "color")


def with_screen_options(plot: Any) -> Any:
    """A copy in which what a user has set with ``.opts`` for Bokeh holds for Matplotlib too, where it can."""
    if "bokeh" not in hv.Store.renderers or not isinstance(plot, hv.core.Dimensioned):
        return plot
    with ONE_AT_A_TIME:
        load_backend("matplotlib")
        return plot.map(_carried, [hv.Element, hv.Overlay, hv.NdOverlay])


def _carried(part: Any) -> Any:
    given = part.opts.get(backend="bokeh", defaults=False).kwargs
    ours = options_we_gave(given)
    changed = {name: value for name, value in given.items() if repr(ours.get(name)) != repr(value)}
    options = {name: changed[name] for name in _ALIKE if name in changed}
    options |= {
        name: not_mathtext(changed[name]) for name in ("title", "xlabel", "ylabel") if name in changed
    }
    if colour := changed.get("color") or changed.get("fill_color") or changed.get("line_color"):
        options |= {"color": colour, "facecolor": colour}
    if isinstance(changed.get("line_width"), int | float):
        options["linewidth"] = POINTS_IN_A_PIXEL * changed["line_width"]
    if str(changed.get("line_dash")) in DASHES:
        options["linestyle"] = DASHES[changed["line_dash"]]
    groups = hv.Store.options("matplotlib")[type(part).__name__].groups.values() if options else ()
    allowed = {
        name: value
        for name, value in options.items()
        if any(name in each.allowed_keywords for each in groups)
    }
    return part.opts(**allowed, backend="matplotlib", clone=True) if allowed else part
