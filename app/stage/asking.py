"""One step's question: it takes an answer, and then reveals the right one."""

import math
import re
from collections.abc import Callable
from functools import partial
from itertools import count

import param

from ..components import Slider
from ..components.nodes import Node, button, el, form
from ..lessons.facts import filled
from ..lessons.questions import Contest, Pick, Quantity
from ..lessons.states import revealing
from ..lessons.steps import Step
from ..panels.layout import column
from ..panels.part import Part
from ..state.session import Session
from .answers import Outcome, outcome_box, outcome_of_number, outcome_of_pick, right_number
from .contest import Round, outcome_of_round, played
from .controls import settings_of
from .scene import Scene
from .screen import StagePlot
from .words import STYLE, content, paragraphs


class Asking(Part):
    """The question with its ways to answer, and its ``scene``.

    ``on_reveal`` gets whether the answer was right if it counts, and gives the buttons that lead on.
    """

    def __init__(self, session: Session, on_reveal: Callable[[bool | None], list[Node]]) -> None:
        super().__init__(session)
        self._on_reveal = on_reveal
        self.scene = Scene(session, self._tapped)
        self.rounds: dict[int, Round] = {}  # by the number of the step
        self.seen: set[int] = set()  # the steps whose answer has been shown, so that no later one counts
        self._step: Step | None = None
        self._number = 0
        self._is_open = False  # whether an answer is taken now
        self._is_revealing = False  # whether the answer's state is on its way
        self._mark: float | None = None
        self._marked: StagePlot | None = None
        self._keys = map(str, count())  # so that no box keeps an earlier answer
        self._key = ""
        self._options: list[str] = []
        self._question = content()
        self._answer = content()
        self._slider_place = column()
        self._sliders: dict[bool, Slider] = {}  # by whether it is logarithmic
        self.layout = column(self._question, self._slider_place, self._answer, css_classes=["asking"])
        self.start()

    def start_over(self) -> None:
        """Forget every answer."""
        self.rounds.clear()
        self.seen.clear()

    def close(self) -> None:
        """Take no answer, and hold the plots still, until the next question is asked."""
        self._is_open = self._is_revealing = False
        self.scene.pause()

    def ask(self, step: Step, number: int) -> None:
        """Put the question, with the figures of the state that the session is in now."""
        self._step, self._number, self._is_open = step, number, True
        self._key = next(self._keys)
        if step.plots:
            self.scene.show(step, revealed=False)
        else:
            self.scene.clear()
        self._question.show(el("p.question", filled(step.predict, self.session)))
        self._options = [filled(text, self.session) for text in getattr(step.question, "options", ())]
        self._prepare_mark(step)
        self._show_ways_to_answer()

    def _show_ways_to_answer(self, complaint: str = "") -> None:
        assert self._step is not None
        question, skip = self._step.question, button("Just show me", self._commit, "quiet")
        nodes: list[Node]
        if isinstance(question, Pick):
            options = (
                button(text, partial(self._commit, i), "option") for i, text in enumerate(self._options)
            )
            nodes = [el("div.options", *options, role="group", aria_label="Choices"), skip]
        elif isinstance(question, Contest):
            lock = button("Lock in my h", lambda: self._commit(self.session.h), "filled")
            nodes = [el("div.buttons", lock, skip)]
        elif question is None:
            nodes = [el("div.buttons", button("Show me", self._commit, "filled"))]
        elif question.marked_on:
            nodes = [el("div.buttons", button("Check my mark", self._commit_mark, "filled"), skip)]
        else:
            box = el("input", type="text", inputmode="decimal", autocomplete="off", aria_label="Your answer")
            check = el("button.filled", "Check", type="submit")
            nodes = [form(self._commit_text, box, check, skip, key=self._key)]
        self._answer.show(*nodes, el("p.complaint", complaint, role="alert") if complaint else None)

    def _commit_text(self, text: str) -> None:
        guess = _typed_number(text)
        if guess is not None:
            self._commit(guess)
        elif self._is_open:
            self._show_ways_to_answer("Type one number, such as 12 or 0.5.")

    def _commit_mark(self) -> None:
        if self._mark is not None:
            self._commit(self._mark)
        elif self._is_open:
            self._show_ways_to_answer("First click on the plot, or move the slider above.")

    def _commit(self, guess: float | None = None) -> None:
        step, session = self._step, self.session
        if step is None or not self._is_open:
            return
        self.close()
        self._is_revealing = True
        own = settings_of(step.controls)
        if isinstance(step.question, Quantity) and step.question.moves:
            own.append(step.question.moves)
        if isinstance(step.question, Contest):
            own.append("replication")  # a replay has other samples than the file's
        state = revealing(step, {name: getattr(session, name) for name in own})
        session.apply(partial(self._reveal, step, guess), **state)

    def _reveal(self, step: Step, guess: float | None) -> None:
        if not self._is_revealing:  # the student has gone elsewhere meanwhile
            return
        self._is_revealing = False
        if step.plots:
            self.scene.show(step, revealed=True)
        self._slider_place.objects = []
        outcome, options = self._judge(step, guess), None
        if isinstance(step.question, Pick):
            options = self._marked_options(step.question, guess)
        if step.plots:
            why = paragraphs(step.look, self.session)
        else:  # beside a tab the text is plain, as it is in a file of the first format
            why = [el("p", filled(step.look, self.session))]
        onward = self._on_reveal(None if self._number in self.seen else outcome.is_right)
        self.seen.add(self._number)
        self._answer.show(options, outcome_box(outcome, why, self._key), el("div.buttons", *onward))

    @param.depends("session.refused")
    def _reopen(self) -> None:
        """The answer's state is not coming, as when a lesson names a column that the data lack."""
        if self._is_revealing and self._step is not None:
            self._is_open, self._is_revealing = True, False
            if self._step.plots:
                self.scene.show(self._step, revealed=False)

    def _judge(self, step: Step, guess: float | None) -> Outcome:
        question = step.question
        if isinstance(question, Pick):
            return outcome_of_pick(None if guess is None else int(guess), question.right)
        if isinstance(question, Quantity):
            right = right_number(question, self.session)
            if question.moves and guess is None and right:
                self.session.apply(**{question.moves: right})
            if self._marked is not None:
                self._marked.show_answers(guess, right)
            return outcome_of_number(question, guess, right, self.look)
        if isinstance(question, Contest):
            this = played(question, self.results(), guess)
            if this is not None and guess is not None and self._number not in self.seen:
                self.rounds[self._number] = this
            return outcome_of_round(this, list(self.rounds.values()), self.look)
        return Outcome(None, "")

    def _marked_options(self, question: Pick, picked: float | None) -> Node:
        """The right option and, if it was another, the student's."""
        items = []
        for index, text in enumerate(self._options):
            if index == question.right:
                items.append(el("li.right", text, el("span", "✓ yours" if index == picked else "✓ right")))
            elif index == picked:
                items.append(el("li.wrong", text, el("span", "✗ yours")))
        return el("ul.picked", *items)

    def _prepare_mark(self, step: Step) -> None:
        if self._marked is not None:
            self._marked.show_answers(None, None)
            self._marked.on_frame = lambda: None
        self._mark, self._marked = None, None
        if isinstance(step.question, Quantity) and step.question.marked_on:
            self._marked = self.scene.exhibits[step.question.marked_on].screen
        if self._marked is None:
            self._slider_place.objects = []
            return
        is_log = self._marked.plot.rulers["x"].log
        if is_log not in self._sliders:
            self._sliders[is_log] = Slider(
                self._place_mark, label="Your mark", log=is_log, inline=True, stylesheets=[STYLE]
            )
        self._slider_place.objects = [self._sliders[is_log]]
        self._marked.on_frame = self._fit_slider
        self._fit_slider()

    def _fit_slider(self) -> None:
        if self._marked is not None:
            start, end = self._marked.plot.home()
            slider = self._sliders[self._marked.plot.rulers["x"].log]
            slider.param.update(start=start, end=end, value=start if self._mark is None else self._mark)

    def _tapped(self, plot: str, x: float) -> None:
        if self._marked is not None and plot == self._marked.plot.name:
            self._place_mark(float(f"{x:.3g}") if abs(x) < 1e3 else x)

    def _place_mark(self, x: float) -> None:
        if not self._is_open or self._marked is None or self._step is None:
            return
        start, end = self._marked.plot.home()
        self._mark = min(max(x, start), end)
        self._marked.show_answers(self._mark, None)
        self._fit_slider()
        self._show_ways_to_answer()
        question = self._step.question
        if isinstance(question, Quantity) and question.moves and self._mark > 0:
            self.session.apply(**{question.moves: self._mark})


def _typed_number(text: str) -> float | None:
    """A comma is a decimal mark, unless it groups thousands as the page's own numbers do."""
    text = text.strip().replace("−", "-")
    is_grouped = re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text)
    try:
        value = float(text.replace(",", "" if is_grouped else "."))
    except ValueError:
        return None
    return value if math.isfinite(value) and abs(value) < 1e300 else None
