"""The frame of a page, which the explorer and the teacher's page share."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.models import CustomJS
from bokeh.themes import Theme
from panel.util import edit_readonly

from ..components.base import asset
from ..state.session import Session

TITLE = "Bandwidth Explorer"
PAGE_STYLE = {
    "overflow": "clip",  # or focus could scroll the page sideways, to the closed sidebar
    "& .header": {"background": "#00496f", "color": "#fff"},
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .title": {"fontSize": "1.2rem", "whiteSpace": "nowrap"},
    "& .MuiLinearProgress-root": {"display": "none"},
}
_THEME = {
    "light": {"palette": {"primary": {"main": "#005a8c"}}},
    "dark": {"palette": {"primary": {"main": "#7cc4f0"}}},
}
# A theme that names these models stops Material from restyling them and echoing that to the server.
_OWN_PLOT_THEME = Theme(json={"attrs": {name: {} for name in ("Axis", "Grid", "Legend", "Plot", "Title")}})
_CONNECTION_LOST = asset("lost.js")


def page_for(session: Session, **parts: Any) -> pmui.Page:
    """A page with this ``header``, ``main`` and any ``sidebar``. The session follows its theme."""
    page = pmui.Page(
        title=TITLE, sidebar_resizable=False, busy_indicator=None, theme_config=_THEME, sx=PAGE_STYLE, **parts
    )
    # The page follows the whole server's busy flag, which would redraw it for everyone on every event.
    with edit_readonly(page):
        page.busy = False
    session.dark = page.dark_theme
    page.param.watch(lambda event: session.param.update(dark=event.new), "dark_theme")
    return page


def serve_page(page: pmui.Page, session: Session, title: str = TITLE) -> None:
    """Make this the page of the browser session that is being opened."""
    document = pn.state.curdoc
    document.theme = _OWN_PLOT_THEME
    document.config.update(reconnect_session=False, notify_connection_status=False)
    document.js_on_event("connection_lost", CustomJS(code=_CONNECTION_LOST))
    pn.state.on_session_destroyed(lambda context: session.close())
    page.servable(title=title)
