"""One [[step]] of a lesson file."""

import math
from dataclasses import dataclass, replace
from urllib.parse import parse_qsl

from kernelcore.for_app import SELECTORS, DataError
from kernelcore.plotting.look import Look

from ..state import links
from ..state.changes import Changes
from .facts import NUMBERS
from .fields import Fields
from .formulas import typeset
from .names import CONTROLS, PARTS, PLOTS, UNMARKABLE
from .questions import Contest, Pick, Quantity, Question, Tolerance

# The plots whose horizontal axis is a setting, so that a mark there can move it.
_AXES = {"criteria": "h", "errors": "h", "bells-criteria": "h", "periodogram": "cutoff"}


@dataclass(frozen=True)
class Step:
    """The app is put in the state ``before`` to ask the question, and ``after`` to answer it.

    ``then`` holds what the answer itself sets. The other fields are those of the file. A step with no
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


def step_of(fields: Fields, earlier: Changes, version: int) -> Step:
    """The step that follows on from the state ``earlier``, in a file of this format."""
    before = _followed_by(earlier, _changes(fields.text("set", "")))
    then = _changes(fields.text("then", ""))
    predict, look = fields.text("predict"), fields.text("look")
    step = Step(before, predict, _followed_by(before, then), look, fields.text("focus", ""), then)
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
    """``link`` may be just its query."""
    query = dict(parse_qsl(link.rpartition("?")[2], keep_blank_values=True))
    query.pop("lesson", None)
    query.pop("step", None)
    changes, bad = links.parse(query)
    if bad:
        raise DataError(f"It sets {bad[0]}")
    return changes


def _followed_by(state: Changes, changes: Changes) -> Changes:
    """Settings carry over from step to step, until other data are named."""
    if "example" in changes or "density" in changes:
        return changes
    return state | changes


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
        if answer not in options or len(set(options)) < max(len(options), 2):
            raise DataError("It needs two or more different choices, and an answer that repeats one of them.")
        return Pick(options, options.index(answer))
    if answer is None:
        return None
    plot = fields.text("mark", "")
    if plot and (plot not in plots or plot in UNMARKABLE):
        raise DataError(f"A mark cannot go on {plot!r}; name one of the step's plots, other than the bells.")
    moves = fields.text("moves", "")
    if moves and moves != _AXES.get(plot):
        raise DataError("A mark can move h on the criteria or the errors, and cutoff on the periodogram.")
    return Quantity(_number_or_figure(answer), _tolerance(fields.value("within")), plot, moves)


def _number_or_figure(answer: object) -> float | str:
    if isinstance(answer, int | float) and not isinstance(answer, bool) and math.isfinite(answer):
        return float(answer)
    if isinstance(answer, str) and answer.startswith("{") and answer.strip("{}") in NUMBERS:
        return answer.strip("{}")
    raise DataError('Without choices, its answer must be a number, or a figure such as "{auto}".')


def _tolerance(within: object) -> Tolerance:
    if within is None:
        return Tolerance()
    text = str(within).strip()
    try:
        size = float(text.removesuffix("%"))
    except ValueError:
        size = math.nan
    if not 0 <= size < math.inf:
        raise DataError('Its "within" must be like 0.5 or "25%".')
    return Tolerance(size / 100, is_relative=True) if text.endswith("%") else Tolerance(size)
