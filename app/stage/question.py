"""One step's question: it takes an answer, and then reveals the right one."""

from collections.abc import Callable
from functools import partial

import param

from kernelcore.for_app import DataError

from ..components import Slider
from ..components.nodes import Node, button, el, form
from ..lessons.facts import fill_figures, slow_task
from ..lessons.questions import Contest, Pick, Quantity, typed_answer
from ..lessons.steps import Step
from ..panels.layout import column
from ..panels.part import Part
from ..runtime.visit import Visit
from ..state.answer import Answer
from ..state.room import Place
from ..state.session import Session
from ..state.settings import SETTINGS
from .answers import Outcome, as_text, outcome_box, outcome_of_number, right_value
from .contest import outcome_of_round, score_round
from .progress import Progress
from .scene import Scene
from .screen import StagePlot
from .sharing import Sharing
from .states import apply_state
from .text import STYLE, FigureText, content, when_computed


class QuestionBox(Part):
    """A step's question, the buttons or field that answer it, and its ``scene``.

    ``on_reveal`` is called when the answer is shown, and returns the buttons to put below it.
    """

    def __init__(self, session: Session, on_reveal: Callable[[], list[Node]]) -> None:
        super().__init__(session)
        self._on_reveal = on_reveal
        self.scene = Scene(session, self._tapped)
        self.progress = Progress()
        self.answer: tuple[float | None] | None = None  # the guess, once the answer is shown
        self._after_reveal: Callable[[], object] | None = None
        self._why: FigureText | None = None
        self._show_outcome: Callable[[list[Node]], None] = lambda why: None
        self._step: Step | None = None
        self._number = 0
        self._is_open = False  # whether an answer is accepted now
        self._is_revealing = False  # whether the answer's state is still loading
        self._mark: float | None = None
        self._marked: StagePlot | None = None  # the plot that takes the mark
        self._times_asked = 0  # the form's key, so that the browser clears an earlier answer
        self._asked = ""  # the question, with its figures
        self._options: list[str] = []
        self._prompt = content()
        self._answer = content()
        self._slider_column = column()
        self._sliders: dict[bool, Slider] = {}  # by whether it is logarithmic
        self._sharing = Sharing(session)
        parts = self._prompt, self._slider_column, self._answer
        told = [] if session.visit is Visit.ALONE else [self._sharing.layout]
        self.layout = column(*parts, *told, css_classes=["asking"])
        self.start()

    def close(self) -> None:
        """Accept no answer, and freeze the plots, until the next question is asked."""
        self._is_open = self._is_revealing = False
        self.answer = self._why = self._after_reveal = None
        self.scene.pause()

    @property
    def is_revealing(self) -> bool:
        """Whether an answer has been given, and the right one is still being worked out."""
        return self._is_revealing

    def answer_again(self, guess: float | None, then: Callable[[], object]) -> None:
        """Give an answer that was given before a reload, and call ``then`` once the right one is shown."""
        is_a_choice = guess is None or not self._options or guess in range(len(self._options))
        self._submit(guess if is_a_choice else None, then)  # the lesson may have been edited since

    def ask(self, step: Step, number: int) -> None:
        """Show the question. Its figures are computed from the session's current state."""
        self._step, self._number, self._is_open = step, number, True
        self._times_asked += 1
        self.scene.show(step, revealed=False)
        self._asked = fill_figures(step.predict, self.session)
        self._prompt.show(el("p.question", self._asked))
        self._options = [fill_figures(text, self.session) for text in getattr(step.question, "options", ())]
        self._prepare_mark(step)
        self._show_inputs()
        self._sharing.is_asked = self._counts_in_class

    def give_up(self, step: Step, number: int) -> None:
        """Note that the student is about to see this step's answer, so that none counts from now on."""
        if step is self._step:
            self._hand_in(self._answer_of(None))
        self.progress.seen.add(number)

    @property
    def _counts_in_class(self) -> bool:
        """Whether the teacher gets the answer. A replay has other samples than the rest of the class."""
        is_first = self._number not in self.progress.seen and not self.progress.replays
        return is_first and self._step is not None and self._step.question is not None

    def _hand_in(self, answer: Answer) -> None:
        seat, lesson = self.session.seat, self.session.lesson
        if seat is not None and lesson is not None and self._counts_in_class:
            seat.hand_in(Place(lesson, self._number), answer)

    def _show_inputs(self, complaint: str = "") -> None:
        assert self._step is not None
        question, skip = self._step.question, button("Just show me", self._submit, "quiet")
        nodes: list[Node]
        if isinstance(question, Pick):
            options = (
                button(text, partial(self._submit, i), "option") for i, text in enumerate(self._options)
            )
            nodes = [el("div.options", *options, role="group", aria_label="Choices"), skip]
        elif isinstance(question, Contest):
            lock = button("Lock in my h", lambda: self._submit(self.session.h), "filled")
            nodes = [el("div.buttons", lock, skip)]
        elif question is None:
            nodes = [el("div.buttons", button("Show me", self._submit, "filled"))]
        elif question.marked_on:
            nodes = [el("div.buttons", button("Check my mark", self._submit_mark, "filled"), skip)]
        else:
            box = el("input", type="text", inputmode="decimal", autocomplete="off", aria_label="Your answer")
            check = el("button.filled", "Check", type="submit")
            nodes = [form(self._submit_text, box, check, skip, key=str(self._times_asked))]
        self._answer.show(*nodes, el("p.complaint", complaint, role="alert") if complaint else None)

    def _submit_text(self, text: str) -> None:
        try:
            guess = typed_answer(text)
        except DataError as error:
            if self._is_open:
                self._show_inputs(str(error))
        else:
            self._submit(guess)

    def _submit_mark(self) -> None:
        if self._mark is not None:
            self._submit(self._mark)
        elif self._is_open:
            self._show_inputs("First click on the plot, or move the slider above.")

    def _submit(self, guess: float | None = None, then: Callable[[], object] | None = None) -> None:
        step, session = self._step, self.session
        if step is None or not self._is_open:
            return
        self.close()
        self._hand_in(self._answer_of(guess))  # now, since the right answer may take a while
        self._is_revealing, self._after_reveal = True, then
        # Naming the lesson marks these settings as not the student's own.
        state = step.answer_state(session.param.values()) | {"lesson": session.lesson}
        apply_state(session, state, partial(self._compute_answer, step, guess))

    def _compute_answer(self, step: Step, guess: float | None) -> None:
        if self._is_revealing and slow_task(step.answer_texts, self.session):
            self._answer.show(el("p.muted", "Working out the answer…", role="status"))
        when_computed(step.answer_texts, self.session, partial(self._reveal, step, guess))

    def _reveal(self, step: Step, guess: float | None) -> None:
        if not self._is_revealing or step is not self._step:  # the student has gone elsewhere meanwhile
            return
        self._is_revealing = False
        self.scene.show(step, revealed=True)
        self._slider_column.objects = []
        right = right_value(step.question, self._options, self.session)
        outcome = self._judge(step, guess, right)
        if self._number not in self.progress.seen:
            self.progress.answers[self._number] = self._answer_of(guess, right, outcome.is_right)
            self._hand_in(self.progress.answers[self._number])
            if outcome.is_right is not None:
                self.progress.scores[self._number] = outcome.is_right
        self.progress.seen.add(self._number)
        self.answer, self._sharing.is_asked = (guess,), False
        options = self._marked_options(right, guess) if isinstance(step.question, Pick) else None
        buttons = el("div.buttons", *self._on_reveal())

        def show_outcome(why: list[Node]) -> None:
            self._answer.show(options, outcome_box(outcome, why, focus=str(self._times_asked)), buttons)

        # Beside a tab the text is plain, as format 1 defines it.
        self._why, self._show_outcome = FigureText(step.look, self.session, bool(step.plots)), show_outcome
        self._follow_figures()
        self.session.param.trigger("moved")
        if self._after_reveal:
            self._after_reveal()

    @param.depends(*(f"session.{name}" for name in SETTINGS))
    def _follow_figures(self) -> None:
        if self._why is not None:
            self._show_outcome(self._why.nodes())

    @param.depends("session.refused")
    def _reopen(self) -> None:
        """Ask again if the answer's state is refused, as when a lesson names a column that the data lack."""
        if self._is_revealing and self._step is not None:
            self._is_open, self._is_revealing = True, False
            self.scene.show(self._step, revealed=False)
            self._show_inputs()

    def _answer_of(
        self, guess: float | None, right: float | None = None, is_right: bool | None = None
    ) -> Answer:
        assert self._step is not None
        said, should_be = (as_text(self._step.question, self._options, each) for each in (guess, right))
        return Answer(self._asked, said, guess, should_be, right, is_right)

    def _judge(self, step: Step, guess: float | None, right: float | None) -> Outcome:
        question = step.question
        if isinstance(question, Pick) and right is None:
            figure = fill_figures(f"{{{question.right}}}", self.session)
            return Outcome(None, f"On these data the answer is none of those: {figure}.")
        if isinstance(question, Pick) and guess is not None:
            return Outcome(True, "Right.") if guess == right else Outcome(False, "Not quite.")
        if isinstance(question, Quantity):
            if question.moves and guess is None and right:
                self.session.apply(**{question.moves: right})
            if self._marked is not None:
                self._marked.show_answers(guess, right)
            return outcome_of_number(question, guess, right, self.look)
        if isinstance(question, Contest):
            this = score_round(question, self.results(), guess)
            if this is not None and guess is not None and self._number not in self.progress.seen:
                self.progress.rounds[self._number] = this
            return outcome_of_round(this, list(self.progress.rounds.values()), self.look)
        return Outcome()

    def _marked_options(self, right: float | None, picked: float | None) -> Node:
        """The right option, and the student's if it was wrong."""
        items = []
        for index, text in enumerate(self._options):
            if index == right:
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
            self._slider_column.objects = []
            return
        is_log = self._marked.plot.rulers["x"].log
        if is_log not in self._sliders:
            self._sliders[is_log] = Slider(
                self._place_mark, label="Your mark", log=is_log, inline=True, stylesheets=[STYLE]
            )
        self._slider_column.objects = [self._sliders[is_log]]
        self._marked.on_frame = self._fit_slider
        self._fit_slider()

    def _fit_slider(self) -> None:
        if self._marked is not None:
            start, end = self._marked.plot.home_span()
            slider = self._sliders[self._marked.plot.rulers["x"].log]
            slider.param.update(start=start, end=end, value=start if self._mark is None else self._mark)

    def _tapped(self, plot: str, x: float) -> None:
        if self._marked is not None and plot == self._marked.plot.name:
            self._place_mark(float(f"{x:.3g}") if abs(x) < 1e3 else x)

    def _place_mark(self, x: float) -> None:
        if not self._is_open or self._marked is None or self._step is None:
            return
        start, end = self._marked.plot.home_span()
        self._mark = min(max(x, start), end)
        self._marked.show_answers(self._mark, None)
        self._fit_slider()
        self._show_inputs()
        question = self._step.question
        if isinstance(question, Quantity) and question.moves and self._mark > 0:
            self.session.apply(**{question.moves: self._mark})
