"""One session's page: the header, the sidebar, the tabs and the lesson guide."""

from functools import partial

import panel as pn
import panel_material_ui as pmui
import param
from bokeh.models import CustomJS
from bokeh.themes import Theme
from panel.util import edit_readonly

from .components import Content
from .components.base import asset
from .components.browser import Browser
from .components.fields import flipper
from .components.nodes import button, el
from .panels.export import Export
from .panels.file_panel import FilePanel
from .panels.guide import Guide
from .panels.layout import column
from .panels.notices import Notices
from .panels.part import Part
from .panels.sidebar import BandwidthSlider, Sidebar
from .runtime.startup import opening_file
from .state.session import Session
from .state.settings import TABS
from .tabs import tab_class

TITLE = "Bandwidth Explorer"
_THEME = {
    "light": {"palette": {"primary": {"main": "#005a8c"}}},
    "dark": {"palette": {"primary": {"main": "#7cc4f0"}}},
}
_PAGE_STYLE = {
    "overflow": "clip",  # or focus could scroll the page sideways, to the closed lesson guide
    "& .header": {"background": "#00496f", "color": "#fff"},
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .title": {"fontSize": "1.2rem", "whiteSpace": "nowrap"},
    "& .MuiLinearProgress-root": {"display": "none"},
    "& button[aria-label$='contextbar']": {"display": "none"},
}
# Naming these keeps Material's script from restyling the plots, and echoing each change to the server.
_OWN_PLOT_THEME = Theme(json={"attrs": {name: {} for name in ("Axis", "Grid", "Legend", "Plot", "Title")}})
_CONNECTION_LOST = asset("lost.js")


def requested_query() -> dict[str, str]:
    """The keys and texts of the link that the browser opened, without Bokeh's own."""
    return {
        key: values[-1].decode(errors="replace")
        for key, values in pn.state.session_args.items()
        if not key.startswith("bokeh-")
    }


class Shell(Part):
    """The whole page, opened with the settings in ``query``."""

    guide_open = param.Boolean(False)

    def __init__(self, query: dict[str, str]) -> None:
        session = Session(query)
        super().__init__(session)
        self.tabs: dict[str, Part] = {}  # those opened so far
        self._browser = Browser(
            on_narrow=partial(session.worker.later, self._fit_phone),
            on_unclipped=partial(session.worker.later, partial(session.param.update, upper_canvas=False)),
        )
        self._shows_link = False
        session.save = self._browser.save
        # The style sheet shows one of these two bars, by the width of the window.
        self._bar_above = Content()
        self._bar_below = Content()
        self._above_tab = column()
        self._open_tab = column()
        self._export: Export | None = None  # built when it is first asked for
        self._dialogs = column()
        files = FilePanel(session)
        self._guide = Guide(session, self._reveal, opens_step=set(query) <= {"lesson", "step", "theme"})
        main = column(
            self._bar_below,
            self._browser,
            Notices(session),
            files,
            self._above_tab,
            self._open_tab,
            self._dialogs,
            margin=(0, 12, 8, 14),
        )
        self.layout = pmui.Page(
            title=TITLE,
            header=[self._bar_above],
            sidebar=[Sidebar(session, files.uploader).layout],
            main=[main],
            contextbar=[self._guide.layout],
            contextbar_width=290,
            contextbar_variant="auto",
            sidebar_resizable=False,
            contextbar_resizable=False,
            busy_indicator=None,
            theme_config=_THEME,
            sx=_PAGE_STYLE,
        )
        # The page follows the whole server's busy flag, which would redraw it for everyone on every event.
        with edit_readonly(self.layout):
            self.layout.busy = False
        session.dark = self.layout.dark_theme
        self.layout.param.watch(lambda event: session.param.update(dark=event.new), "dark_theme")
        self.layout.param.watch(self._note_contextbar, "contextbar_open")
        self.start()
        given = None if query else opening_file()
        if given is not None:
            files.receive(*given)

    def serve(self) -> None:
        """Make this the page of the browser session that is being opened."""
        document, worker = pn.state.curdoc, self.session.worker
        document.theme = _OWN_PLOT_THEME
        document.config.update(reconnect_session=False, notify_connection_status=False)
        document.js_on_event("connection_lost", CustomJS(code=_CONNECTION_LOST))
        pn.state.on_session_destroyed(lambda context: worker.close())
        self.layout.servable(title=TITLE)

    @param.depends("session.tab")
    def _show_tab(self) -> None:
        key = self.session.tab
        if key not in self.tabs:
            self.tabs[key] = tab_class(key)(self.session)
        # Hidden plots would still be measured in every layout, so the other tabs leave the page.
        self._open_tab.objects = [self.tabs[key].layout]

    @param.depends("session.lesson")
    def _open_guide_for_lesson(self) -> None:
        if self.session.lesson:
            self.guide_open = True

    @param.depends("guide_open", "session.narrow")
    def _show_guide(self) -> None:
        if self.session.narrow:
            self._guide.layout.visible = self.guide_open
        else:
            self.layout.contextbar_open = self.guide_open

    @param.depends("session.projector")
    def _fit_projector(self) -> None:
        self._browser.projector = self.session.projector
        self.layout.sidebar_width = 320 if self.session.projector else 272

    @param.depends("session.tab", "session.projector", "guide_open")
    def _show_bars(self) -> None:
        session = self.session
        tabs = [
            button(entry.label, session.setter(tab=key), role="tab", aria_selected=key == session.tab)
            for key, entry in TABS.items()
        ]
        projector = session.param.projector
        actions = [
            button("Lessons", self.flipper("guide_open"), aria_pressed=self.guide_open),
            button("Export", self._open_export),
            button("Copy link", self._offer_link),
            button(projector.label, flipper(projector), aria_pressed=session.projector),
        ]
        groups = el("div", *tabs, role="tablist", aria_label="Views"), el("div", *actions)
        self._bar_above.show(el("div.bar.above", *groups))
        self._bar_below.show(el("div.bar.below", *groups))

    def _note_contextbar(self, event: param.parameterized.Event) -> None:
        """The visitor can also close the guide's panel by clicking outside it."""
        if not self.session.narrow:
            self.guide_open = event.new

    def _open_export(self) -> None:
        if self._export is None:
            self._export = Export(self.session)
        self._export.open(self.tabs[self.session.tab].offer())
        if not self._dialogs.objects:
            self._dialogs.append(self._export)

    def _offer_link(self) -> None:
        session = self.session
        query = session.link()
        self._shows_link = True
        if session.dark:
            query += "&theme=dark"
        if session.recipe.source == "file":
            self._browser.offer_link(query, "It restores the settings, but not your file.")
        else:
            self._browser.offer_link(query, "It restores this view.")

    @param.depends("session.dataset", "session.tab", "session.comparing")
    def _withdraw_link(self) -> None:
        if self._shows_link:
            self._shows_link = False
            self._browser.hide_link()

    def _reveal(self, plot: str) -> None:
        captions = self.tabs[self.session.tab].captions
        if plot in captions and not self.session.narrow:
            captions[plot].reveal()

    def _fit_phone(self) -> None:
        """On a narrow screen the side panels cover the plots, so the guide and h go above them."""
        if not self.session.narrow:
            self.session.narrow = True
            self.layout.param.update(contextbar=[], contextbar_open=False)
            self._above_tab.extend([self._guide, BandwidthSlider(self.session, inline=True)])
