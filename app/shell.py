"""One session's page: the header, the sidebar, the tabs and the lesson guide."""

import importlib

import panel as pn
import panel_material_ui as pmui
from bokeh.models import CustomJS
from bokeh.themes import Theme
from panel.util import edit_readonly

from .components import Content
from .components.base import asset
from .components.browser import Browser
from .components.nodes import Node, button, el
from .panels.file_panel import FilePanel
from .panels.guide import Guide
from .panels.layout import Part, column
from .panels.notices import Notices
from .panels.sidebar import BandwidthSlider, Sidebar
from .runtime.startup import opening_file
from .state.session import Session
from .state.settings import TABS

TITLE = "Bandwidth Explorer"
_THEME = {
    "light": {"palette": {"primary": {"main": "#005a8c"}}},
    "dark": {"palette": {"primary": {"main": "#7cc4f0"}}},
}
_PAGE_STYLE = {
    "& .header": {"background": "#00496f", "color": "#fff"},
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .title": {"fontSize": "1.2rem", "whiteSpace": "nowrap"},
    "& .MuiLinearProgress-root": {"display": "none"},
    "& button[aria-label$='contextbar']": {"display": "none"},
}
# Naming these keeps Material's script from restyling the plots, and echoing each change to the server.
_OWN_PLOT_THEME = Theme(json={"attrs": {name: {} for name in ("Axis", "Grid", "Legend", "Plot")}})
_CONNECTION_LOST = asset("lost.js")


class Shell(Part):
    def __init__(self) -> None:
        query = {key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()}
        session = Session({key: text for key, text in query.items() if not key.startswith("bokeh-")})
        super().__init__(session)
        self._browser = Browser(lambda: session.worker.later(self._fit_phone))
        session.save = self._browser.save
        self.tabs: dict[str, Part] = {}
        self._above_tab, self._open_tab = column(), column()
        self._bars = {place: self.content() for place in ("above", "below")}
        files = FilePanel(session)
        self._guide = Guide(session, self._reveal, opens_step=set(query) <= {"lesson", "step", "theme"})
        main = (
            self._bars["below"],
            self._browser,
            Notices(session).layout,
            files.layout,
            self._above_tab,
            self._open_tab,
        )
        self.page = pmui.Page(
            title=TITLE,
            header=[self._bars["above"]],
            sidebar=[Sidebar(session, files.uploader).layout],
            main=[column(*main, margin=(0, 12, 8, 14))],
            contextbar=[self._guide.layout],
            sidebar_width=272,
            contextbar_width=290,
            contextbar_variant="auto",
            sidebar_resizable=False,
            contextbar_resizable=False,
            busy_indicator=None,
            theme_config=_THEME,
            sx=_PAGE_STYLE,
        )
        # The page follows the whole server's busy flag, which would redraw it for everyone on every event.
        with edit_readonly(self.page):
            self.page.busy = False
        session.dark = self.page.dark_theme
        self.page.param.watch(lambda event: setattr(session, "dark", event.new), "dark_theme")
        self.page.param.watch(lambda event: self._show_bars(), "contextbar_open")
        self.start()
        if not query and (given := opening_file()):
            files.receive(*given)

    def servable(self) -> None:
        document, worker = pn.state.curdoc, self.session.worker
        document.theme = _OWN_PLOT_THEME
        document.config.update(reconnect_session=False, notify_connection_status=False)
        document.js_on_event("connection_lost", CustomJS(code=_CONNECTION_LOST))
        pn.state.on_session_destroyed(lambda context: worker.close())
        self.page.servable(title=TITLE)

    def update(self, changed: set[str]) -> None:
        session = self.session
        if "tab" in changed:
            if session.tab not in self.tabs:
                # A tab is imported and built when it is first opened.
                module = importlib.import_module(f".tabs.{session.tab}", __package__)
                self.tabs[session.tab] = getattr(module, TABS[session.tab])(session)
            # Hidden plots would still be measured in every layout, so the other tabs leave the page.
            self._open_tab.objects = [self.tabs[session.tab].layout]
        if "lesson" in changed and session.lesson:
            self._open_guide(True)
        if changed & {"tab", "projector"}:
            self._browser.projector = session.projector
            self.page.sidebar_width = 320 if session.projector else 272
            self._show_bars()

    def act(self, verb: str, subject: str) -> None:
        if verb == "lessons":
            self._open_guide(not self._guide_is_open)
        elif verb == "link":
            uploaded = self.session.recipe.source == "file"
            remark = "It restores the settings, but not your file." if uploaded else "It restores this view."
            self._browser.offer_link(self.session.link() + "&theme=dark" * self.session.dark, remark)
        else:
            super().act(verb, subject)

    def _show_bars(self) -> None:
        for place, bar in self._bars.items():
            bar.show(self._bar(place))

    def _bar(self, place: str) -> Node:
        session = self.session
        tabs = (
            button(label, f"set:tab={key}", role="tab", aria_selected=key == session.tab)
            for key, label in TABS.items()
        )
        actions = (
            button("Lessons", "lessons", aria_pressed=self._guide_is_open),
            button("Copy link", "link"),
            button("Projector", "flip:projector", aria_pressed=session.projector),
        )
        return el(
            f"div.bar.{place}", el("div", *tabs, role="tablist", aria_label="Views"), el("div", *actions)
        )

    def _reveal(self, plot: str) -> None:
        captions: dict[str, Content] = self.tabs[self.session.tab].captions
        if plot in captions and not self.session.narrow:
            captions[plot].reveal()

    @property
    def _guide_is_open(self) -> bool:
        return bool(self._guide.layout.visible if self.session.narrow else self.page.contextbar_open)

    def _open_guide(self, wanted: bool) -> None:
        if self.session.narrow:
            self._guide.layout.visible = wanted
            self._show_bars()
        else:
            self.page.contextbar_open = wanted

    def _fit_phone(self) -> None:
        """On a narrow screen the side panels cover the plots, so the guide and h go above them."""
        if not self.session.narrow:
            was_open, self.session.narrow = self._guide_is_open, True
            self.page.param.update(contextbar=[], contextbar_open=False)
            self._above_tab.extend([self._guide.layout, BandwidthSlider(self.session, inline=True).layout])
            self._open_guide(was_open)
