"""Keep every page from asking the internet for anything, however the server was started."""

import panel as pn
import panel.auth
from panel.io.resources import get_dist_path

from kernelcore.for_app import page_template


def prepare_offline_server() -> None:
    """Call once, before the server listens or forks."""
    # A process serves this package's static files only once it has imported it, and any process may be asked.
    import panel_material_ui  # noqa: F401

    # The pages that `panel serve --basic-auth` would show fetch their logo from Panel's site.
    panel.auth.BASIC_LOGIN_TEMPLATE = page_template("login")
    panel.auth.LOGOUT_TEMPLATE = page_template("logout")


def use_own_stylesheets() -> None:
    """Call for each session, before its page is built.

    Panel points a session at the server's own style sheets only while it writes the page's HTML. That is
    skipped when a websocket opens the session, because another process sent the HTML or its session expired.
    """
    pn.state.curdoc.template_variables["dist_url"] = get_dist_path()
