"""One session's page: the header, the sidebar, the tabs and the lessons' stage."""

from functools import partial
from typing import TYPE_CHECKING

import panel as pn
import param

from .address import Address, asks_for_the_list
from .components import Content
from .components.browser import Browser
from .components.fields import flipper
from .components.nodes import Action, button, el
from .kept_work import KeptWork
from .panels.export import Export
from .panels.file_panel import FilePanel
from .panels.invitation import Invitation
from .panels.layout import column, flow
from .panels.notices import Notices
from .panels.page import PAGE_STYLE, page_for, serve_page
from .panels.part import Part
from .panels.sidebar import BandwidthSlider, Sidebar
from .runtime.startup import opening_file
from .runtime.visit import Visit
from .state import links
from .state.files import DataFile, Origin
from .state.opener import Opener
from .state.room import Place
from .state.session import Session
from .state.settings import SETTINGS, TABS
from .tabs import tab_class

if TYPE_CHECKING:
    from .stage.stage import Stage

# The sidebar stays on the page, out of sight, since it takes dropped files and is slow to build again.
_STAGE_STYLE = {
    **PAGE_STYLE,
    "& nav:has(.sidebar), & button[aria-label$=' drawer']": {"display": "none"},
    "& main.main": {"marginLeft": 0, "transition": "none"},
}
_BESIDE_A_TAB = {"flex": "1 1 17rem", "min-width": "0", "position": "sticky", "top": "0"}
_INVITATION, _FIRST_LESSON = "New to smoothing? Try lesson 1.", "bells"
_KEPT_BESIDES = ("dataset", "files", "dark", "moved", "refused")  # what the address and the kept work follow


def requested_query() -> dict[str, str]:
    """The query parameters of the link that the browser opened, except Bokeh's."""
    return {
        key: values[-1].decode(errors="replace")
        for key, values in pn.state.session_args.items()
        if not key.startswith("bokeh-")
    }


class Shell(Part):
    """The whole page, opened with the settings in ``query``."""

    lesson_mode = param.String("closed", doc="The stage's mode.")

    def __init__(self, query: dict[str, str], visit: Visit = Visit.ALONE) -> None:
        session = Session(query, visit)
        super().__init__(session)
        self.tabs: dict[str, Part] = {}  # those opened so far
        later = session.worker.later
        browser_actions: dict[str, Action] = {
            "narrow": lambda: later(self._fit_phone),
            "unclipped": lambda: later(lambda: session.param.update(upper_canvas=False)),
            "ArrowLeft": lambda: self.stage.move(-1),
            "ArrowRight": lambda: self.stage.move(1),
        }
        self._browser = Browser(browser_actions)
        session.save = self._browser.save
        # The style sheet shows one of these two bars, by the width of the window.
        self._bar_above = Content()
        self._bar_below = Content()
        self._open_tab = column(basis=600, grow=100)
        self._body = flow(self._open_tab)
        self._stage: Stage | None = None
        self._invitation = Content()
        self._export: Export | None = None  # built when it is first asked for
        self._dialogs = column()
        self.opener = Opener(session)
        self._address = Address(session, self._browser, self.opener, lambda: self.stage)
        self._browser.on_visit = self._address.visit
        self._kept = KeptWork(session, self.opener, self._address, lambda: self.stage, query)
        self._has_new_sources = True
        self._above_tab = column(Notices(session), FilePanel(session, self.opener))
        parts = self._bar_below, self._browser, self._kept.storage, self._above_tab, self._body, self._dialogs
        called = []
        if visit is Visit.STUDENT:
            called.append(Invitation(session, self._address.is_at, self._follow_teacher).layout)
        self.layout = page_for(
            session,
            header=[self._bar_above],
            sidebar=[Sidebar(session, self.opener, self._invitation).layout],
            main=[column(*called, *parts, margin=(0, 12, 8, 14))],
        )
        if session.lesson:
            self.stage.open_link(sets_up=set(query) <= {"lesson", "step", "sample", "theme", "projector"})
        elif asks_for_the_list(query):
            self.stage.show_list()
        self.start()
        self._offer_served_file(query)

    @property
    def stage(self) -> "Stage":
        """The lessons' stage, which is built when it is first asked for."""
        if self._stage is None:
            from .stage.stage import Stage

            self._stage = self._address.stage = stage = Stage(self.session, self.opener.return_from_lesson)
            stage.param.watch(lambda event: self.param.update(lesson_mode=event.new), "mode")
            stage.param.watch(lambda event: self._scroll_to_plot(event.new), "focus")
        return self._stage

    def serve(self) -> None:
        """Make this the page of the browser session that is being opened."""
        serve_page(self.layout, self.session)

    @property
    def _tab(self) -> Part:
        """The open tab, or what stands in for it. Each is built when it is first asked for."""
        key = "censored" if self.session.tab_is_blocked else self.session.tab
        if key not in self.tabs:
            self.tabs[key] = tab_class(key)(self.session)
        return self.tabs[key]

    @param.depends("session.tab", "session.staged", "session.dataset")
    def _show_tab(self) -> None:
        # Hidden plots would still be measured in every layout, so the other tabs leave the page.
        shown = [] if self.session.staged else [self._tab.layout]
        if shown != self._open_tab.objects:
            if "columns" in self.tabs and self.tabs["columns"].layout in self._open_tab.objects:
                self._bar_below.reveal()  # the column may have been picked far down the list
            self._open_tab.objects = shown

    @param.depends("session.problem")
    def _reveal_problem(self) -> None:
        if self.session.problem and self.session.tab == "columns":
            self._bar_below.reveal()

    @param.depends("lesson_mode", "session.staged", "session.narrow")
    def _show_stage(self) -> None:
        session, mode = self.session, self.lesson_mode
        self.layout.sx = _STAGE_STYLE if session.staged else PAGE_STYLE
        self._above_tab.visible = self._open_tab.visible = not session.staged
        self._browser.takes_arrows = mode in ("page", "step", "beside")
        invitation = button(_INVITATION, lambda: self.stage.begin(_FIRST_LESSON), "invitation")
        self._invitation.show(invitation if self._stage is None else None)
        if mode == "closed":
            self._body.objects = [self._open_tab]
        else:
            is_beside = mode == "beside" and not session.narrow
            self.stage.layout.styles = _BESIDE_A_TAB if is_beside else {"flex": "1 1 100%", "min-width": "0"}
            self._body.objects = [self.stage.layout, self._open_tab]

    @param.depends("session.projector")
    def _fit_projector(self) -> None:
        self._browser.projector = self.session.projector
        self.layout.sidebar_width = 320 if self.session.projector else 272

    @param.depends("session.tab", "session.projector", "session.staged", "lesson_mode")
    def _show_bars(self) -> None:
        session = self.session
        shown = None if session.staged else session.tab
        tabs = [
            button(entry.label, partial(self._pick_tab, key), role="tab", aria_selected=key == shown)
            for key, entry in TABS.items()
            if entry.in_bar
        ]
        projector = session.param.projector
        actions = [
            button("Lessons", self._toggle_lessons, aria_pressed=self.lesson_mode not in ("closed", "away")),
            None if session.staged else button("Export", self._open_export),
            button("Copy link", self._address.copy),
            button(projector.label, flipper(projector), aria_pressed=session.projector),
        ]
        groups = el("div", *tabs, role="tablist", aria_label="Views"), el("div", *actions)
        self._bar_above.show(el("div.bar.above", *groups))
        # On a small screen the tabs would take two lines from the stage.
        self._bar_below.show(el("div.bar.below", *(groups[1:] if session.staged else groups)))

    def _pick_tab(self, key: str) -> None:
        with self._address.moving():
            self._address.open_tab(key)

    def _follow_teacher(self, place: Place) -> None:
        with self._address.moving():
            self.stage.return_to(*place)

    def _toggle_lessons(self) -> None:
        if self.lesson_mode == "page" and not self.stage.has_lesson:
            self.stage.close()
        else:
            self.stage.show_list()

    def _open_export(self) -> None:
        if self._tab.export_directly():
            return
        if self._export is None:
            self._export = Export(self.session)
        self._export.open(self._tab.exports())
        if not self._dialogs.objects:
            self._dialogs.append(self._export)

    @param.depends(*(f"session.{name}" for name in (*SETTINGS, "dataset", "staged", "dark")))
    def _hide_stale_link(self) -> None:
        self._browser.hide_link()

    @param.depends("session.dataset", "session.files")
    def _note_other_sources(self) -> None:
        self._has_new_sources = True

    @param.depends(*(f"session.{name}" for name in (*SETTINGS, *_KEPT_BESIDES)), "lesson_mode")
    def _keep_work(self) -> None:
        """Write the address and the kept work, once the page has arrived where it is going."""
        is_loading = (
            self.session.is_loading or self.opener.is_opening or (self._stage and self._stage.is_loading)
        )
        if not (is_loading or self._address.is_moving or self._kept.is_waiting):
            query = self._address.query
            self._address.show(query)
            self._kept.write(query, self._has_new_sources)
            self._has_new_sources = False

    def _offer_served_file(self, query: dict[str, str]) -> None:
        """Every visitor gets it. It is opened unless the link asks for something else."""
        if (served := opening_file()) is None:
            return
        self.session.add_file(DataFile(Origin.SERVED, *served))
        if query.get(links.FILE_KEY) == Origin.SERVED or query.keys() <= {"theme", "projector"}:
            self.session.problem = ""
            self.opener.pick(Origin.SERVED, **links.parse(query)[0])

    def _scroll_to_plot(self, plot: str) -> None:
        if self.lesson_mode == "beside" and not self.session.narrow:
            captions = self._tab.captions
            if plot in captions:
                captions[plot].reveal()

    def _fit_phone(self) -> None:
        """On a narrow screen the sidebar is closed, so what a newcomer needs of it goes above the plots."""
        if not self.session.narrow:
            self.session.narrow = True
            self._above_tab.extend([self._invitation, BandwidthSlider(self.session, inline=True)])
