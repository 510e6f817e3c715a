"""The lesson guide: it sets the app's state, asks for a prediction, then says what to look at."""

from collections.abc import Callable
from functools import partial

from ..components import Content
from ..components.nodes import Node, button, el, notice
from ..lessons.facts import filled
from ..lessons.files import FaultyLesson, Lesson, lessons
from ..state.changes import Changes
from ..state.kinds import Lasts
from ..state.session import Session
from ..state.settings import defaults
from .part import Part


class Guide(Part):
    """It moves only when its own buttons are pressed, so that the student is free to try things.

    ``reveal`` scrolls to the plot of a given name. ``opens_step`` says whether the session's step is
    still to be set up; it is not if the link that was opened has settings of its own.
    """

    def __init__(self, session: Session, reveal: Callable[[str], object], opens_step: bool) -> None:
        super().__init__(session)
        self.layout = Content(margin=(4, 14))
        self._reveal = reveal
        self._question = ""
        lesson = lessons().get(session.lesson)
        if not isinstance(lesson, Lesson):
            if session.lesson:
                problem = f"Skipped lesson = {session.lesson[:40]}: there is none."
                session.param.update(problem=problem, lesson=None)
            self._show_list()
            return
        number = min(session.step, len(lesson.steps))
        if opens_step:
            self._ask(session.lesson, lesson, number)
        else:
            session.step = number
            self._show_step(session.lesson, lesson, number, answered=False)

    def _ask(self, name: str, lesson: Lesson, number: int) -> None:
        show = partial(self._show_step, name, lesson, number, answered=False)
        self.session.apply(show, **_whole(lesson.steps[number - 1].before), lesson=name, step=number)

    def _answer(self, name: str, lesson: Lesson, number: int) -> None:
        show = partial(self._show_step, name, lesson, number, answered=True)
        self.session.apply(show, **_whole(lesson.steps[number - 1].after))

    def _leave(self) -> None:
        self.session.apply(self._show_list, lesson=None, step=1)

    def _show_list(self) -> None:
        choices: list[Node] = []
        for index, (name, lesson) in enumerate(lessons().items(), start=1):
            if isinstance(lesson, FaultyLesson):
                choices.append(notice("doubt", str(lesson)))
            else:
                label = el("span", f"{index}. {lesson.title}", el("div.muted", lesson.summary))
                choices.append(button(label, partial(self._ask, name, lesson, 1), "choice"))
        intro = "Each step sets the app up and asks you to predict. The controls stay yours throughout."
        self.layout.show(el("div.lesson", el("h2", "Lessons"), el("p.muted", intro), *choices))

    def _show_step(self, name: str, lesson: Lesson, number: int, answered: bool) -> None:
        step = lesson.steps[number - 1]
        answer = None
        if answered:
            answer = notice("info", el("strong", "Look. "), filled(step.look, self.results()))
        else:  # the question keeps the figures that it was asked with
            self._question = filled(step.predict, self.results())

        if not answered:
            buttons = [button("Show me", partial(self._answer, name, lesson, number), "filled")]
        elif number < len(lesson.steps):
            buttons = [button("Next", partial(self._ask, name, lesson, number + 1), "filled")]
        else:
            buttons = [button("Finish", self._leave, "filled")]
        if number > 1:
            buttons.append(button("Back", partial(self._ask, name, lesson, number - 1), "outlined"))

        self.layout.show(
            el(
                "div.lesson",
                button("← All lessons", self._leave),
                el("h2", lesson.title),
                el("p.muted", f"Step {number} of {len(lesson.steps)}"),
                el("p", el("strong", "Predict. "), self._question),
                el("div", answer, aria_live="polite"),
                el("div.buttons", *buttons),
            )
        )
        if answered:
            self._reveal(step.focus)


def _whole(state: Changes) -> Changes:
    """Every setting, so that a step looks the same whatever the student did before."""
    blank = defaults(Lasts.SAMPLE, Lasts.TABLE, Lasts.STEP) | {"h": "auto"}
    # Naming either of these would choose it as the source.
    if "density" in state:
        del blank["example"]
    else:
        del blank["density"]
    return blank | state
