"""The large side of the teacher's page: a step's plots, or what the class said."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import panel as pn

from kernelcore.for_app import SELECTORS, Floats, number
from kernelcore.model.results import Results
from kernelcore.plotting.look import TRUTH, Look, style_of

from ..components.nodes import el
from ..lessons.facts import fill_figures
from ..lessons.questions import Contest, Pick, Quantity, Question
from ..lessons.steps import Step
from ..panels.part import Part
from ..stage.scene import Scene
from ..stage.screen import RIGHT, StagePlot
from ..stage.text import content
from ..state.answer import Answer
from ..state.session import Session
from .numbers import Line, Numbers, NumbersPlot
from .tally import bars, common_right, given

_BEST = TRUTH._replace(alpha=1.0)
_OWN_RIGHT = "the right one for the student's sample"
_DOTS_CAPTION = "What the class said.", "A dot for each student."
_CONTEST_CAPTION = (
    "The class's bandwidths.",
    "A dot for each student, and their density by the normal reference rule.",
)


class Board(Part):
    """`show` returns the layout to put on the page."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._scene = Scene(session, lambda plot, x: None)
        self._step: Step | None = None
        self._options: list[str] = []
        self._rivals: list[Line] = []
        self._words = content()
        self.numbers = NumbersPlot()
        self._screen = self.plots["class"] = StagePlot(self.numbers, self.look)
        self.layout = pn.Column(margin=0, sizing_mode="stretch_width", height=600, css_classes=["scene"])
        self.start()

    @property
    def look(self) -> Look:
        return replace(super().look, large=True)

    def pause(self) -> None:
        """Freeze the plots while the next step's settings are applied."""
        self._scene.pause()

    def set_step(self, step: Step) -> None:
        """Go to a step, whose settings the session has."""
        self._step, self._rivals = step, []
        self._options = [fill_figures(text, self.session) for text in getattr(step.question, "options", ())]
        self._scene.show(step, revealed=False)
        if isinstance(step.question, Contest) and not step.has_own_sample:
            work = partial(_rivals, step.question, self.results())
            self.session.worker.run("rivals", work, partial(self._take_rivals, step))

    def _take_rivals(self, step: Step, rivals: list[Line]) -> None:
        if step is self._step:
            self._rivals = rivals
            self.session.param.trigger("moved")

    def show(self, answers: Sequence[Answer] | None, with_right: bool) -> pn.Column:
        """Draw these answers, or with None the step as the students see it."""
        assert self._step is not None
        question = self._step.question
        # Marks on different samples do not belong on one plot.
        plot = question.marked_on if isinstance(question, Quantity) and not self._step.has_own_sample else ""
        self._mark(answers or (), with_right, plot)
        if answers is None or plot:
            return self._scene.layout
        if isinstance(question, Pick):
            self._words.show(bars(self._options, answers, with_right))
            self.layout.objects = [self._words]
        else:
            self._show_numbers(question, answers, with_right)
            self.layout.objects = [self._words, self._screen.layout]
        return self.layout

    def _mark(self, answers: Sequence[Answer], with_right: bool, plot: str) -> None:
        common = common_right(answers) if with_right else None
        for name, exhibit in self._scene.exhibits.items():
            if exhibit.screen is not None and name == plot:
                marks = [answer.value for answer in answers if answer.value is not None]
                exhibit.screen.show_marks(marks, "a student's mark", common and common.right_value)
            elif exhibit.screen is not None:
                exhibit.screen.show_answers(None, None)

    def _show_numbers(self, question: Question | None, answers: Sequence[Answer], with_right: bool) -> None:
        is_contest = isinstance(question, Contest)
        is_log = is_contest or (isinstance(question, Quantity) and question.tolerance.is_relative)
        numbers = Numbers(_values(given(answers)), "h" if is_contest else "answer", is_log)
        common = common_right(answers)
        if (with_right or is_contest) and common is None and any(answer.right for answer in answers):
            numbers = _misses(numbers, [answer for answer in given(answers) if answer.right])
        elif self._rivals:
            numbers = numbers._replace(lines=self._rivals)
        elif with_right and common is not None and (right := common.right_value) is not None:
            line = Line(right, RIGHT, f"answer: {number(right)}")
            numbers = numbers._replace(lines=[line], is_log=is_log and right > 0)
        left_out = self.numbers.show(numbers, smooth=is_contest)
        title, about = _CONTEST_CAPTION if is_contest else _DOTS_CAPTION
        self._words.show(el("div.caption.exhibit", el("h2", title), f" {about} {left_out}"))


def _values(answers: Sequence[Answer]) -> Floats:
    return np.array([answer.value for answer in answers], dtype=float)


def _misses(numbers: Numbers, judged: Sequence[Answer]) -> Numbers:
    """Where each student has a right answer of their own, only their misses can be compared."""
    said, rights = _values(judged), np.array([answer.right_value for answer in judged], dtype=float)
    if numbers.is_log and (rights > 0).all():
        return Numbers(said / rights, f"{numbers.label} ÷ {_OWN_RIGHT}", True, [Line(1.0, RIGHT, "no miss")])
    return Numbers(said - rights, f"{numbers.label} − {_OWN_RIGHT}", False, [Line(0.0, RIGHT, "no miss")])


def _rivals(contest: Contest, results: Results) -> list[Line]:
    """The selectors that have an answer, and the best h."""
    chosen = {name: results.of_selector(name).h for name in contest.rivals}
    lines = [
        Line(h, style_of(name), f"{SELECTORS[name].label}: {number(h)}") for name, h in chosen.items() if h
    ]
    if (known := results.of_sample.true_errors) is not None:
        lines.append(Line(known.best["ise"].h, _BEST, f"best h: {number(known.best['ise'].h)}"))
    return lines
