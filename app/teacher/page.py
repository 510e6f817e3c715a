"""The teacher's page. It has a session of its own, which draws the step that the teacher has chosen."""

from collections.abc import Mapping
from functools import partial
from urllib.parse import urlencode

import panel as pn
import param

from kernelcore.for_app import counted, join_with_and

from ..components import Content
from ..components.browser import Browser
from ..components.fields import flipper
from ..components.nodes import Node, button, el, notice
from ..lessons.facts import fill_figures
from ..lessons.files import Lesson, lessons
from ..lessons.questions import Contest
from ..lessons.steps import Step
from ..panels.layout import column
from ..panels.page import TITLE, page_for, serve_page
from ..panels.part import Part
from ..stage import pages
from ..stage.states import apply_state
from ..stage.text import GRID, content, paragraphs, when_computed
from ..state.answer import Answer
from ..state.room import Place, Room
from ..state.session import Session
from .board import Board
from .tally import class_sheet, given, head_count, score

_REFRESH_MS = 150  # a judgement: it looks live, and thirty answers at once cost only a few redraws
_WELCOME = (
    "Choose a lesson, and invite the class to a step. You see how many have answered, and with a click what "
    "they said. Only a student's first answer counts."
)


class TeachersPage(Part):
    """The list of lessons, or one step with the class's answers. ``query`` may name that step."""

    shows_answers = param.Boolean(False)
    shows_right = param.Boolean(False)

    def __init__(self, room: Room, query: Mapping[str, str]) -> None:
        session = Session({key: query[key] for key in ("lesson", "step", "projector") if key in query})
        super().__init__(session)
        session.know_visitor(None)
        self._room, self._drawn_version = room, room.version
        self._lesson: Lesson | None = None
        self._place = Place("", 1)
        self._question: list[Node] | None = None  # with what leads to it, once the step has loaded
        self._browser = Browser({"ArrowLeft": partial(self._move, -1), "ArrowRight": partial(self._move, 1)})
        self._browser.takes_arrows = True
        session.save = self._browser.save
        self.board = Board(session)
        self._bar_above, self._bar_below = Content(), Content()
        self._top, self._words = content(css_classes=["top"]), content(css_classes=["words"])
        self._stage = pn.Column(margin=0, sizing_mode="stretch_width", stylesheets=[GRID])
        main = column(self._bar_below, self._browser, self._stage, margin=(0, 12, 8, 14))
        self.layout = page_for(session, header=[self._bar_above], main=[main])
        self.start()
        self.go_to(session.lesson or "", session.step)

    def serve(self) -> None:
        """Make this the page of the browser session that is being opened."""
        serve_page(self.layout, self.session, f"Teacher · {TITLE}")
        self.session.worker.every(_REFRESH_MS, self.refresh)

    def refresh(self) -> None:
        """Redraw if anything has happened in the room."""
        if self._drawn_version != self._room.version:
            self._draw()

    def go_to(self, name: str, number: int = 1) -> None:
        """Show a step, with its answers hidden. With no such lesson, show the list."""
        lesson = lessons().get(name)
        self._lesson, self._question = lesson if isinstance(lesson, Lesson) else None, None
        self.board.pause()
        if self._lesson is not None:
            self._place = Place(name, min(max(number, 1), len(self._lesson.steps)))
            step = self._step
            then = partial(when_computed, step.question_texts, self.session, partial(self._ask, step))
            apply_state(self.session, step.question_state(), then)
        self.param.update(shows_answers=False, shows_right=False)
        self._draw()

    @property
    def _step(self) -> Step:
        assert self._lesson is not None
        return self._lesson.steps[self._place.step - 1]

    def _move(self, by: int) -> None:
        if self._lesson is not None and 1 <= self._place.step + by <= len(self._lesson.steps):
            self.go_to(self._place.lesson, self._place.step + by)

    def _ask(self, step: Step) -> None:
        if self._lesson is not None and step is self._step:
            question = el("p.question", fill_figures(step.predict, self.session))
            self._question = [*paragraphs(step.explain, self.session), question]
            self.board.set_step(step)
            self._draw()

    @param.depends(
        "shows_answers",
        "shows_right",
        "session.projector",
        "session.problem",
        "session.moved",
        "session.dark",
    )
    def _draw(self) -> None:
        self._drawn_version = self._room.version
        self._show_bars()
        if self._lesson is None:
            self._top.show()
            self._words.show(pages.lesson_list(lessons(), self.go_to, "Your class", _WELCOME))
            self._stage.param.update(objects=[self._top, self._words], css_classes=["stage", "page"])
            return
        problem = self.session.problem
        self._top.show(self._steps_bar(self._lesson), notice("error", problem) if problem else None)
        if self._question is not None:
            answers = [each.answer for each in self._room.answers(self._place)]
            self._words.show(*self._beside_the_board(self._lesson, answers))
            board = self.board.show(answers if self.shows_answers else None, self.shows_right)
            self._stage.param.update(objects=[self._top, self._words, board], css_classes=["stage", "step"])
        elif problem:
            self._stage.param.update(objects=[self._top], css_classes=["stage", "page"])

    def _show_bars(self) -> None:
        room, session = self._room, self.session
        self._browser.projector = session.projector
        self._browser.show_address(self._query, "")
        actions = el(
            "div",
            button("Ask for names", self._flip_names, aria_pressed=room.asks_names),
            button("Download answers", self._save_answers, disabled=None if room.places() else True),
            button("Projector", flipper(session.param.projector), aria_pressed=session.projector),
        )
        present = el("div", el("span.present", f"{counted(room.size(), 'student')} connected"))
        self._bar_above.show(el("div.bar.above", present, actions))
        self._bar_below.show(el("div.bar.below", present, actions))

    @property
    def _query(self) -> str:
        place = {"lesson": self._place.lesson, "step": self._place.step} if self._lesson else {}
        looks = {
            "projector": "on" if self.session.projector else "",
            "theme": "dark" if self.session.dark else "",
        }
        return urlencode({key: value for key, value in (place | looks).items() if value})

    def _steps_bar(self, lesson: Lesson) -> Node:
        name, stops = self._place.lesson, []
        for number in range(1, len(lesson.steps) + 1):
            count = len(given([each.answer for each in self._room.answers(Place(name, number))]))
            label = el("span", str(number), el("small", f" ({count})") if count else None)
            is_current = "step" if number == self._place.step else None
            go = partial(self.go_to, name, number)
            stops.append(button(label, go, "stop", aria_label=f"Step {number}", aria_current=is_current))
        back = button("All lessons", partial(self.go_to, ""))
        inviting = "Invite again" if self._room.invitation == self._place else "Invite everyone here"
        invite = button(inviting, partial(self._invite, self._place), "outlined")
        return el(
            "div.lesson-bar", back, el("h1", lesson.title), el("nav", *stops, aria_label="Steps"), invite
        )

    def _beside_the_board(self, lesson: Lesson, answers: list[Answer]) -> list[Node]:
        step, place, room = self._step, self._place, self._room
        progress = f"Step {place.step} of {len(lesson.steps)}"
        if step.has_own_sample:
            progress += " · Each student has a sample of their own, and this is another"
        nodes = [el("p.place", progress), *(self._question or ())]
        if step.question is None:
            return [*nodes, el("p.muted", "This step takes no answer.")]
        right = "close to the least possible error" if isinstance(step.question, Contest) else "right"
        names = [each.name for each in room.answers(place) if each.name and each.answer.value is not None]
        return [
            *nodes,
            head_count(answers, room.size(place)),
            el("div.buttons", *self._reveal_buttons(step)),
            el("p.score", score(answers, right)) if self.shows_answers and self.shows_right else None,
            el("p.muted", f"Answered: {join_with_and(names)}.") if names and not self.shows_answers else None,
        ]

    def _reveal_buttons(self, step: Step) -> list[Node]:
        if not self.shows_answers:
            return [button("Show what they said", self.flipper("shows_answers"), "filled")]
        right = "the score" if isinstance(step.question, Contest) else "the right answer"
        return [
            None if self.shows_right else button(f"Show {right}", self.flipper("shows_right"), "filled"),
            button("Hide", lambda: self.param.update(shows_answers=False, shows_right=False), "outlined"),
        ]

    def _invite(self, place: Place) -> None:
        self._room.invite(place)
        self.refresh()

    def _flip_names(self) -> None:
        self._room.ask_for_names(not self._room.asks_names)
        self.refresh()

    def _save_answers(self) -> None:
        self.session.save("class-answers.csv", class_sheet(self._room, lessons()))
