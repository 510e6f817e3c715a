"""Navigation through the lessons: the list, each lesson's steps, and its recap."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param

from ..components.nodes import Node, button, el, notice
from ..lessons.files import Lesson, lessons
from ..lessons.names import PLOTS
from ..lessons.questions import Contest
from ..lessons.steps import Step
from ..panels.layout import column
from ..panels.part import Part
from ..state.changes import Changes
from ..state.files import Origin
from ..state.session import Session
from ..state.settings import SETTINGS
from . import pages
from .contest import standings
from .handover import sample_for_explorer
from .progress import Progress
from .question import QuestionBox
from .sheet import answer_sheet
from .states import apply_state, list_file_of
from .text import GRID, FigureText, content, paragraphs, when_computed

_REPLAYS_APART = 1000  # replications, so that no round of a replay has an earlier round's sample


class Stage(Part):
    """Plays a lesson. It changes step only on request, so the student is free to change any setting.

    Its ``mode`` is "page" for the list or a recap, "step" for a step with its own plots, "beside" for a
    step beside the explorer's tab, and "away" while the student has stepped out into the explorer.
    ``on_close`` is called when the lessons are left altogether.
    """

    mode = param.Selector(default="closed", objects=["closed", "page", "step", "beside", "away"])
    focus = param.String("", doc="The explorer's plot to scroll to, for a step that is shown beside a tab.")

    def __init__(self, session: Session, on_close: Callable[[], object]) -> None:
        super().__init__(session)
        self._on_close = on_close
        self._name = ""
        self._lesson: Lesson | None = None
        self._number = 1
        self._progress: dict[str, Progress] = {}  # by lesson
        self._is_loading = False  # whether a step's state is still loading
        self._awaits_visitor = False
        self._after_asking: Callable[[], object] | None = None
        self._explanation: FigureText | None = None
        self._stays_for_a_file = False  # whether the next data only come back behind the list, after a reload
        self._bar = content()
        self._problem = content()
        self._top = column(self._bar, self._problem, css_classes=["top"])
        self._text = content(css_classes=["words"])
        self._question = QuestionBox(session, self._revealed)
        self.layout = pn.Column(margin=0, sizing_mode="stretch_width", stylesheets=[GRID])
        self.start()

    @property
    def has_lesson(self) -> bool:
        """Whether a lesson is in progress."""
        return self._lesson is not None

    @property
    def is_loading(self) -> bool:
        """Whether a step or its answer is on its way."""
        return self._is_loading or self._question.is_revealing

    @property
    def _shows_own_file(self) -> bool:
        return self.session.file_in_use is not None and self.session.source != Origin.TEACHER

    def record(self) -> dict[str, Any]:
        """The answers in every lesson, and where the student is, as plain values for JSON."""
        return {
            "progress": {name: progress.record() for name, progress in self._progress.items()},
            "lesson": self._name if self._lesson else None,
            "step": self._number,
            "is_away": self.mode == "away" or self._shows_own_file,
            "answer": self._question.answer,
        }

    def take_up(self, record: dict[str, Any], settings: Changes | None) -> bool:
        """Go on from a `record`, and say whether that shows a step.

        With the ``settings`` of that time the student is put back where they were. Otherwise only their
        answers come back.
        """
        self._progress |= {
            name: Progress.of(each) for name, each in record["progress"].items() if name in lessons()
        }
        name, number, answer = record["lesson"], int(record["step"]), record["answer"]
        self._stays_for_a_file = settings is not None and name is None and self.mode == "page"
        if settings is None or name is None or not self._choose(name):
            if self._lesson is not None:  # the link has opened a lesson
                self._choose(self._name)
                self._show_bar()
            return False
        if record["is_away"]:
            self._number = self._clamped(number)
            self.session.apply(lesson=name, step=self._number)
            if self._step is not None:
                list_file_of(self.session, self._step.question_state())
            self.step_out()
            return False
        guess = None if not answer or answer[0] is None else float(answer[0])
        own = {
            key: value
            for key, value in settings.items()
            if key != "density" or "density" in self._state_of(number)
        }
        restore = partial(self.session.apply, None, **own)
        self.go_to(number, partial(self._question.answer_again, guess, restore) if answer else restore)
        return True

    def _state_of(self, number: int) -> Changes:
        assert self._lesson is not None
        steps = self._lesson.steps
        return steps[min(self._clamped(number), len(steps)) - 1].after

    def return_to(self, name: str, number: int) -> None:
        """Go to a step that the history holds, with the answers so far."""
        if self._choose(name):
            self.go_to(number)
        else:
            self.show_list()

    @property
    def _steps(self) -> tuple[Step, ...]:
        return self._lesson.steps if self._lesson else ()

    @property
    def _step(self) -> Step | None:
        if self._lesson is None or self._number > len(self._lesson.steps):
            return None
        return self._lesson.steps[self._number - 1]

    def open_link(self, sets_up: bool) -> None:
        """Go to the session's lesson and step. With ``sets_up``, the step's settings replace the link's."""
        session = self.session
        name, number = session.lesson, session.step
        if not self._choose(name):
            self.show_list()
            session.problem = f"Skipped lesson = {name[:40]}: there is no such lesson."
        elif sets_up or any(step.brings_data for step in self._steps):
            self.go_to(number)
        else:
            self._number, self._is_loading = self._clamped(number), True
            complaints = session.problem  # about the link, which a successful change would clear
            session.apply(step=self._number)
            session.problem = complaints
            self._compute_figures()

    def show_list(self) -> None:
        """Leave any lesson, and show the list of lessons."""
        self._leave()
        self._bar.show()
        self._text.show(pages.lesson_list(lessons(), self.begin))
        self._lay_out("page", self._top, self._text)

    def begin(self, name: str) -> None:
        """Start a lesson at its first step."""
        self._progress.pop(name, None)
        if self._choose(name):
            self.go_to(1)
        else:  # its file has changed since the list was shown
            self.show_list()

    def move(self, by: int) -> None:
        """Go this many steps on, or back, if there is such a step."""
        if self._lesson is not None and self._clamped(self._number + by) != self._number:
            self.go_to(self._number + by)

    def go_to(self, number: int, then: Callable[[], object] | None = None) -> None:
        """Apply a step's settings, ask its question, and call ``then``. After the last step is the recap."""
        self._number, self._after_asking = self._clamped(number), then
        self._is_loading, self._explanation = True, None
        self._question.close()
        step = self._step
        state = {} if step is None else step.question_state()
        if step is not None and isinstance(step.question, Contest):
            state["replication"] += _REPLAYS_APART * self._question.progress.replays
        # The tabs are covered first, or they would draw the step's state for nothing.
        self.session.staged = self.session.staged or step is None or bool(step.plots)
        self._awaits_visitor = step is not None and step.has_own_sample and self.session.visitor is None
        if not self._awaits_visitor:
            place = {"lesson": self._name, "step": self._number}
            apply_state(self.session, state | place, self._compute_figures)

    @param.depends("session.visitor")
    def _draw_own_sample(self) -> None:
        """A link can open a step before the browser has said whose it is."""
        if self._awaits_visitor and self._is_loading:
            self.go_to(self._number, self._after_asking)

    def resume(self) -> None:
        """Go back to the step that was left."""
        self.go_to(self._number)

    def step_out(self) -> None:
        """Pause the lesson, and show the explorer with the current settings."""
        if self._lesson is None or self._step is None:
            self.close()
            return
        self._is_loading = False
        self._question.close()
        if isinstance(self._step.question, Contest):  # the explorer shows the true density
            self._question.give_up(self._step, self._number)
        self._bar.show(pages.paused_notice(self._lesson, self.resume, self.close))
        self._lay_out("away", self._top)

    def close(self) -> None:
        """Leave the lessons altogether."""
        self._leave()
        self._lay_out("closed")
        self._on_close()

    def _choose(self, name: str) -> bool:
        lesson = lessons().get(name)
        if not isinstance(lesson, Lesson):
            return False
        self._name, self._lesson = name, lesson
        self._question.progress = self._progress.setdefault(name, Progress())
        return True

    def _leave(self) -> None:
        self._lesson, self._is_loading = None, False
        self._question.close()
        self.session.apply(lesson=None, step=1)

    def _clamped(self, number: int) -> int:
        assert self._lesson is not None
        return min(max(number, 1), len(self._lesson.steps) + 1)

    def _compute_figures(self) -> None:
        if self._lesson is not None:
            step = self._step
            texts = self._lesson.recap if step is None else step.question_texts
            when_computed(texts, self.session, partial(self._show, step))

    def _show(self, step: Step | None) -> None:
        if self._lesson is None or not self._is_loading or step is not self._step:
            return  # the student left while the step was loading
        self._show_bar()
        if step is None:
            self._text.show(self._recap(self._lesson))
            self._lay_out("page", self._top, self._text)
        else:
            self._ask(step)
        self._is_loading, then, self._after_asking = False, self._after_asking, None
        if then is not None and step is not None:
            then()
        self.session.param.trigger("moved")

    def _ask(self, step: Step) -> None:
        self._explanation = FigureText(step.explain, self.session)
        self._show_explanation()
        self.focus = ""
        self._question.ask(step, self._number)
        if step.plots:
            self._lay_out("step", self._top, self._text, self._question.scene.layout, self._question.layout)
        else:
            self._lay_out("beside", self._top, self._text, self._question.layout)

    @param.depends(*(f"session.{name}" for name in SETTINGS))
    def _show_explanation(self) -> None:
        if self._explanation is not None and self._lesson is not None:
            progress = f"Step {self._number} of {len(self._lesson.steps)}"
            if self._step is not None and self._step.has_own_sample:
                progress += f" · Your own sample, number {self.session.sample_number}"
            heading = el("p.place", progress, tabindex=-1, data_focus=f"{self._name} {self._number}")
            self._text.show(heading, *self._explanation.nodes())

    def _lay_out(self, mode: str, *parts: object) -> None:
        if mode not in ("step", "beside"):
            self._explanation = None
        if mode != "step":
            self._question.scene.clear()
        self.layout.param.update(objects=list(parts), css_classes=["stage", mode])
        self.mode = mode
        self.session.staged = mode in ("page", "step")

    def _show_bar(self) -> None:
        assert self._lesson is not None
        scores = self._question.progress.scores
        ends: list[Node] = [button("All lessons", self.show_list)]
        if self._step is not None and self._step.plots:
            ends.append(button("Open in the explorer", self._open_in_explorer, "outlined"))
        self._bar.show(pages.lesson_bar(self._lesson, self._number, scores, self.go_to, *ends))

    def _revealed(self) -> list[Node]:
        if self._step is None:
            return []
        self._show_bar()
        self.focus = self._step.focus
        again = button("Try again", self.resume, "quiet") if self._step.question else None
        # It names its step, so that a second click before that step has arrived skips none.
        return [button("Next", partial(self.go_to, self._number + 1), "filled"), again]

    def _open_in_explorer(self) -> None:
        session, step = self.session, self._step
        if step is None:
            return
        main = step.plots[0]
        changes = {"tab": PLOTS[main], "methods": session.methods_to_explore}
        file, view = sample_for_explorer(main, session)
        if file is None:
            session.apply(self.step_out, **changes | view)
        else:
            session.use_file(file, self.step_out, **changes | view)

    def _recap(self, lesson: Lesson) -> Node:
        names = [name for name, each in lessons().items() if isinstance(each, Lesson)]
        later = names[names.index(self._name) + 1 :] if self._name in names else []
        buttons: list[Node] = []
        if later:
            buttons.append(button("Next lesson", partial(self.begin, later[0]), "filled"))
        if any(isinstance(step.question, Contest) for step in lesson.steps):
            buttons.append(button("Play again with new samples", self._replay, "outlined"))
        if any(step.question for step in lesson.steps):
            buttons.append(button("Download my answers", self._save_answers, "outlined"))
        buttons.append(button("Go to the explorer", self._finish, "outlined"))
        points: list[Node] = [el("div", *paragraphs(point, self.session)) for point in lesson.recap]
        rounds = list(self._question.progress.rounds.values())
        table = standings(rounds, self.look) if rounds else None
        return pages.recap(lesson, points, self._question.progress.scores, table, *buttons)

    def _save_answers(self) -> None:
        if self._lesson is not None:
            sheet = answer_sheet(self._lesson, self._question.progress, self.session.sample_number)
            self.session.save(f"{self._name}-answers.csv", sheet)

    def _finish(self) -> None:
        """Close the stage, and restore the default selectors, since a lesson draws few or none."""
        self.session.apply(self.close, methods=self.session.param.methods.default)

    def _replay(self) -> None:
        replays = self._question.progress.replays + 1
        self._question.progress = self._progress[self._name] = Progress(replays=replays)
        self.go_to(1)

    @param.depends("session.refused")
    def _give_up_step(self) -> None:
        """If a step's settings are refused, show only the reason and the buttons for the other steps."""
        if self._is_loading and self._lesson is not None:
            self._is_loading = False
            self._show_bar()
            self._lay_out("page", self._top)

    @param.depends("session.problem", "session.staged")
    def _show_problem(self) -> None:
        """Show errors here, because the explorer's notices are hidden: they would give answers away."""
        session = self.session
        self._problem.show(notice("error", session.problem) if session.problem and session.staged else None)

    @param.depends("session.dataset")
    def _step_out_for_a_file(self) -> None:
        """A file can be dropped anywhere on the page, and whoever drops one wants to see it."""
        stays, self._stays_for_a_file = self._stays_for_a_file, False
        if self.session.staged and self._shows_own_file and not stays:
            self.step_out()
