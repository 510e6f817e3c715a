"""The address bar always holds the view, and Back and Forward move between tabs and lessons' steps."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING
from urllib.parse import parse_qsl, urlencode

from .components.browser import Browser
from .state import links
from .state.files import Origin
from .state.opener import Opener
from .state.room import Place
from .state.session import Session
from .state.views import KNOWN

if TYPE_CHECKING:
    from .stage.stage import Stage

_LIST_OF_LESSONS = {links.LESSONS_KEY: "all"}


class Address:
    """``stage`` is None until it has been built, which ``build_stage`` does."""

    def __init__(
        self, session: Session, browser: Browser, opener: Opener, build_stage: Callable[[], "Stage"]
    ) -> None:
        self._session, self._browser, self._build_stage = session, browser, build_stage
        self._opener = opener
        self.stage: Stage | None = None
        self.is_moving = False  # whether the page is between two places

    @property
    def query(self) -> str:
        """That of the present view. A step's omits its settings, which might give the answer away."""
        session = self._session
        if place := self._place_on_stage:
            given = {"projector": "on" if session.projector else None, "sample": session.sample}
            return self._with_theme(urlencode(place | {key: value for key, value in given.items() if value}))
        return self._with_theme(session.link(with_lesson=False))

    def is_at(self, place: Place) -> bool:
        """Whether the page shows this step."""
        return self._place_on_stage == {"lesson": place.lesson, "step": str(place.step)}

    def show(self, query: str) -> None:
        """Put the view's query in the address bar. Only another tab or step adds an entry to the history."""
        self._browser.show_address(query, urlencode(self._place_on_stage) or self._session.tab)

    def copy(self) -> None:
        """Offer a link to the view, and say what it restores."""
        session, place, file = self._session, self._place_on_stage, self._session.file_in_use
        if place and (session.staged or session.source == Origin.TEACHER):
            remark = "It opens this step." if "step" in place else "It opens the list of lessons."
            self._browser.show_link(self._with_theme(urlencode(place)), remark)
            return
        remark = "It restores this view."
        if file and not links.names_file(file):
            remark = "It restores the settings, but not your file, its column or its bandwidth."
        elif file and file.origin is Origin.SERVED:
            remark = "It restores this view of the server's file."
        self._browser.show_link(self._with_theme(session.link(with_lesson=bool(place))), remark)

    def visit(self, query: str) -> None:
        """Go to the tab or the step of an entry in the history. The other settings stay as they are."""
        given = dict(parse_qsl(query.removeprefix("?")))
        place, _ = links.parse({key: given[key] for key in ("tab", "lesson", "step") if key in given})
        with self.moving():
            if asks_for_the_list(given):
                self._build_stage().show_list()
            elif place.get("lesson"):
                self._build_stage().return_to(place["lesson"], place.get("step", 1))
            else:
                leaves_lesson = bool(self._place_on_stage)
                self.open_tab(place.get("tab", self._session.tab), leave_stage=True)
                if leaves_lesson and _is_of_source(given, self._session.own_source):
                    self._opener.return_from_lesson()

    def open_tab(self, key: str, leave_stage: bool = False) -> None:
        """Go to a tab. A lesson that covers the tabs is paused, and with ``leave_stage`` any lesson is."""
        session = self._session
        session.open_tab(key)
        if self.stage and (session.staged or (leave_stage and self._place_on_stage)):
            session.apply(methods=session.methods_to_explore)
            self.stage.step_out()

    @contextmanager
    def moving(self) -> Iterator[None]:
        """Hold the address back during a move, whose states on the way must not enter the history."""
        self.is_moving = True
        try:
            yield
        finally:
            self.is_moving = False
            self._session.param.trigger("moved")

    @property
    def _place_on_stage(self) -> dict[str, str]:
        """The keys that name the list of lessons or a step, if the page shows either."""
        if self.stage is None or self.stage.mode in ("closed", "away"):
            return {}
        if self._session.lesson is None:
            return _LIST_OF_LESSONS
        return {"lesson": self._session.lesson, "step": str(self._session.step)}

    def _with_theme(self, query: str) -> str:
        return f"{query}&theme=dark" if self._session.dark else query


def _is_of_source(query: Mapping[str, str], source: str | None) -> bool:
    if source in tuple(Origin):
        return links.FILE_KEY in query
    return "density" in query if source == KNOWN else query.get("example") == source


def asks_for_the_list(query: Mapping[str, str]) -> bool:
    """Whether a link is to the list of lessons."""
    return links.LESSONS_KEY in query
