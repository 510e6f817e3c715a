"""The lesson guide: it sets the app's state, asks for a prediction, then says what to look at."""

from collections.abc import Callable, Iterator
from typing import Any

from kernelcore.model.recipe import Recipe

from ..components.nodes import Node, button, el, notice
from ..lessons.files import Lesson, Step, filled, lessons
from ..state import settings
from ..state.session import Session
from .layout import Part

_KEPT = ("projector", "lesson", "step")


class Guide(Part):
    def __init__(self, session: Session, reveal: Callable[[str], object], opens_step: bool) -> None:
        super().__init__(session)
        self.layout = self.content(margin=(4, 14))
        self._reveal, self._question = reveal, ""
        lesson = lessons().get(session.lesson or "")
        if not isinstance(lesson, Lesson):
            if session.lesson:
                session.param.update(
                    problem=f"Skipped lesson = {session.lesson[:40]}: there is none.", lesson=None
                )
            self._show_list()
        elif opens_step:
            self._go(session.lesson, session.step)
        else:
            session.step = min(session.step, len(lesson.steps))
            self._show_step(lesson, answered=False)

    def act(self, verb: str, subject: str) -> None:
        session = self.session
        lesson = lessons().get(session.lesson or "")
        if verb == "open":
            self._go(subject, 1)
        elif verb in ("next", "back"):
            self._go(session.lesson, session.step + (1 if verb == "next" else -1))
        elif verb == "answer" and isinstance(lesson, Lesson):
            state = self._whole(self._step(lesson).after)
            session.apply(lambda: self._show_step(lesson, answered=True), **state)
        else:
            self._go(None, 1)

    def _go(self, name: str | None, number: int) -> None:
        lesson = lessons().get(name or "")
        if not isinstance(lesson, Lesson):
            self.session.apply(self._show_list, lesson=None, step=1)
            return
        number = min(max(number, 1), len(lesson.steps))
        state = self._whole(lesson.steps[number - 1].before) | {"lesson": name, "step": number}
        self.session.apply(lambda: self._show_step(lesson, answered=False), **state)

    def _whole(self, state: dict[str, Any]) -> dict[str, Any]:
        """Every setting, so that a step looks the same whatever the student did before."""
        blank = {key: getattr(Recipe(), key) for key in settings.OF_DATA if key not in ("example", "density")}
        blank |= {key: self.explorer.param[key].default for key in settings.OF_MODEL} | {"h": "auto"}
        blank |= {key: self.session.param[key].default for key in settings.OF_VIEW if key not in _KEPT}
        return blank | ({} if "density" in state else {"example": Recipe.example}) | state

    def _step(self, lesson: Lesson) -> Step:
        return lesson.steps[min(self.session.step, len(lesson.steps)) - 1]

    def _show_list(self) -> None:
        intro = "Each step sets the app up and asks you to predict. The controls stay yours throughout."
        self.layout.show(el("div.lesson", el("h2", "Lessons"), el("p.muted", intro), *self._choices()))

    def _choices(self) -> Iterator[Node]:
        for index, (name, lesson) in enumerate(lessons().items(), start=1):
            if isinstance(lesson, str):
                yield notice("doubt", lesson)
            else:
                label = el("span", f"{index}. {lesson.title}", el("div.muted", lesson.summary))
                yield button(label, f"open:{name}", "choice")

    def _show_step(self, lesson: Lesson, answered: bool) -> None:
        step, number, last = self._step(lesson), self.session.step, len(lesson.steps)
        if not answered:
            self._question = filled(step.predict, self.explorer)
        onward = button("Next", "next", "filled") if number < last else button("Finish", "list", "filled")
        answer = (
            notice("info", el("strong", "Look. "), filled(step.look, self.explorer)) if answered else None
        )
        self.layout.show(
            el(
                "div.lesson",
                button("← All lessons", "list"),
                el("h2", lesson.title),
                el("p.muted", f"Step {number} of {last}"),
                el("p", el("strong", "Predict. "), self._question),
                el("div", answer, aria_live="polite"),
                el(
                    "div.buttons",
                    onward if answered else button("Show me", "answer", "filled"),
                    button("Back", "back", "outlined") if number > 1 else None,
                ),
            )
        )
        if answered:
            self._reveal(step.focus)
