"""One [[step]] of a lesson file."""

import math
from collections.abc import Container
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import parse_qsl

from kernelcore.for_app import SELECTORS, DataError
from kernelcore.plotting.look import Look

from ..state import links
from ..state.changes import Changes
from ..state.kinds import Scope
from ..state.settings import defaults
from .data import DATA, OWN_SAMPLE, check_own_sample, read_data
from .facts import FACTS, NUMBERS
from .fields import Fields, as_text
from .formulas import typeset
from .names import CONTROL_SETTINGS, CONTROLS, PARTS, PLOTS, UNMARKABLE
from .questions import Contest, Pick, Quantity, Question, Tolerance

# The plots whose horizontal axis is a setting, so that a mark there can move it.
_AXES = {"criteria": "h", "errors": "h", "bells-criteria": "h", "periodogram": "cutoff"}
# No source of data keeps these, so a step resets them only if it shows their tab.
_OF_ONE_TAB = {
    "simulate": ("preset", "densities", "sizes", "selectors", "replications", "study_seed"),
    "compare": ("comparing", "arrange", "band", "own_h", "by_size", "by_median"),
    "adaptive": ("errors_n", "errors_seed", "placement", "steps"),
    "diagnose": ("tool",),
}


@dataclass(frozen=True)
class Step:
    """A step asks its question with the settings ``before``, and shows its answer with those ``after``.

    ``then`` holds the changes from one to the other. The other fields are those of the file. A step with no
    ``plots`` is shown beside the explorer's own tab.
    """

    before: Changes
    predict: str
    after: Changes
    look: str
    focus: str
    then: Changes
    explain: str = ""
    formula: str = ""
    then_formula: str = ""
    plots: tuple[str, ...] = ()
    controls: tuple[str, ...] = ()
    then_controls: tuple[str, ...] = ()
    hide: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    question: Question | None = None

    @property
    def has_own_sample(self) -> bool:
        """Whether each student has other data, and so may have another right answer."""
        return any(state.get(OWN_SAMPLE, False) for state in (self.before, self.after))

    @property
    def brings_data(self) -> bool:
        """Whether it has data that no link can name."""
        return DATA in self.before or self.has_own_sample

    @property
    def question_texts(self) -> tuple[str, ...]:
        """The texts whose figures are computed when the question is asked."""
        return self.explain, self.predict, *getattr(self.question, "options", ())

    @property
    def answer_texts(self) -> tuple[str, ...]:
        """The same for the answer, which may be a figure itself."""
        right = self.question.right if isinstance(self.question, Quantity | Pick) else None
        return (self.look, f"{{{right}}}") if isinstance(right, str) else (self.look,)

    def question_state(self) -> Changes:
        """A value for each setting that bears on the step, so that it looks the same for every student."""
        return self._with_defaults(self.before)

    def answer_state(self, current: Changes) -> Changes:
        """The same for the answer. What the student can set stays ``current``, unless ``then`` resets it."""
        if _names_data(self.then):
            return self._with_defaults(self.after)
        students = {CONTROL_SETTINGS.get(name, name) for name in self.controls}
        if isinstance(self.question, Quantity):
            students.add(self.question.moves)
        if isinstance(self.question, Contest):
            students.add("replication")  # a replay draws other samples than the file names
        unchanged = {name: value for name, value in current.items() if name in students}
        return self._with_defaults(self.after | unchanged | self.then)

    def _with_defaults(self, state: Changes) -> Changes:
        blank = defaults(*set(Scope) - {Scope.VISIT}) | {"h": "auto"}
        del blank["example" if "density" in state else "density"]  # naming it would choose it as the source
        shown = {state.get("tab"), *(PLOTS[name] for name in self.plots)}
        others = {name for tab, names in _OF_ONE_TAB.items() if tab not in shown for name in names}
        return {name: value for name, value in blank.items() if name not in others} | state


def data_named(fields: Fields, folder: Path) -> Changes:
    """Any data file and sample of one's own that a step names, or that a whole lesson does."""
    named: Changes = {}
    if name := fields.text(DATA, "", has_figures=False):
        named[DATA] = read_data(name, folder)
    if (size := fields.value(OWN_SAMPLE)) is not None:
        if not isinstance(size, int):
            raise DataError("Its own_sample must be true, false or a number of rows, with no quotes.")
        named[OWN_SAMPLE] = size
    return named


def read_step(fields: Fields, earlier: Changes, version: int, folder: Path, usual: Changes) -> Step:
    """Read a step in this format. ``earlier`` holds the settings that the step before it ended with.

    ``usual`` holds the lesson's own ``own_sample``, if it has one, which goes with any data that are named.
    """
    changes = _changes(fields.text("set", ""))
    named = data_named(fields, folder) if version > 1 else {}
    if DATA in named and _names_data(changes):
        raise DataError("It names a data file and also an example or a density; remove one.")
    before = usual | _followed_by(earlier, changes | named)
    then = _changes(fields.text("then", ""))
    after = usual | _followed_by(before, then)
    for state in (before, after):
        check_own_sample(state)
    predict, look = fields.text("predict"), fields.text("look")
    step = Step(before, predict, after, look, fields.text("focus", ""), then)
    if version == 1:
        return step
    plots = fields.names("plots", PLOTS)
    if len(plots) > 2:
        raise DataError("It has room for two plots at most.")
    step = replace(
        step,
        explain=fields.text("explain", ""),
        formula=_formula(fields, "formula"),
        then_formula=_formula(fields, "then_formula"),
        plots=plots,
        controls=fields.names("controls", CONTROLS),
        then_controls=fields.names("then_controls", CONTROLS),
        hide=fields.names("hide", PARTS),
        without=fields.names("without", PARTS),
        question=_question(fields, plots),
    )
    fields.refuse_unread()
    if not plots and (step.controls or step.then_controls or step.hide or step.without):
        raise DataError("It needs plots, since it names controls or parts of plots.")
    if isinstance(step.question, Contest) and not ("density" in before and "h" in step.controls):
        raise DataError('A contest needs a known density, and controls = ["h"].')
    return step


def _changes(link: str) -> Changes:
    """The settings in a link, or in just its query."""
    query = dict(parse_qsl(link.rpartition("?")[2], keep_blank_values=True))
    query.pop("lesson", None)
    query.pop("step", None)
    changes, complaints = links.parse(query)
    if complaints:
        raise DataError(f"It sets {complaints[0]}")
    return changes


def _names_data(changes: Changes) -> bool:
    return "example" in changes or "density" in changes or DATA in changes


def _followed_by(state: Changes, changes: Changes) -> Changes:
    """Settings carry over from step to step, until other data are named."""
    return changes if _names_data(changes) else state | changes


def _formula(fields: Fields, key: str) -> str:
    tex = fields.text(key, "", has_figures=False)
    if tex:
        typeset(tex, Look())  # so that a mistake shows in the list of lessons, and not in class
    return tex


def _question(fields: Fields, plots: tuple[str, ...]) -> Question | None:
    rivals = fields.names("contest", SELECTORS)
    if rivals:
        return Contest(rivals)
    options, answer = fields.texts("choices"), fields.value("answer")
    if options:
        answer = as_text(answer)
        right = options.index(answer) if answer in options else _figure_named(answer, FACTS)
        if right is None or len(set(options)) < max(len(options), 2):
            raise DataError("It needs two or more different choices, and an answer that repeats one of them.")
        return Pick(options, right)
    if answer is None:
        return None
    plot = fields.text("mark", "")
    if plot and (plot not in plots or plot in UNMARKABLE):
        raise DataError(f"A mark cannot go on {plot!r}; name one of the step's plots, other than the bells.")
    moves = fields.text("moves", "")
    if moves and moves != _AXES.get(plot):
        raise DataError("A mark can move h on the criteria or the errors, and cutoff on the periodogram.")
    return Quantity(_number_or_figure(answer), _tolerance(fields.value("within", 0)), plot, moves)


def _figure_named(answer: object, known: Container[str]) -> str | None:
    """The name in an answer such as "{auto}", if it is one of these."""
    is_figure = isinstance(answer, str) and answer.startswith("{") and answer.strip("{}") in known
    return str(answer).strip("{}") if is_figure else None


def _number_or_figure(answer: object) -> float | str:
    if isinstance(answer, int | float) and not isinstance(answer, bool) and math.isfinite(answer):
        return float(answer)
    if figure := _figure_named(answer, NUMBERS):
        return figure
    raise DataError('Without choices, its answer must be a number, or a figure such as "{auto}".')


def _tolerance(within: object) -> Tolerance:
    text = str(within).strip()
    try:
        size = float(text.removesuffix("%"))
    except ValueError:
        size = math.nan
    if not 0 <= size < math.inf:
        raise DataError('Its "within" must be like 0.5 or "25%".')
    return Tolerance(size / 100, is_relative=True) if text.endswith("%") else Tolerance(size)
