"""Judge a student's answer, and show it beside the right one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from kernelcore.for_app import number
from kernelcore.plotting.look import Look, Style

from ..components.nodes import Node, el
from ..lessons.facts import NUMBERS, fill_figures, format_figure
from ..lessons.questions import Contest, Pick, Quantity, Question
from ..state.session import Session
from .screen import GUESS, RIGHT


class Outcome(NamedTuple):
    """``is_right`` is None if no answer was given, or none can be judged."""

    is_right: bool | None = None
    headline: str = ""
    detail: Node = None


def outcome_of_number(question: Quantity, guess: float | None, right: float | None, look: Look) -> Outcome:
    """Judge a number. A typed one is also drawn on a number line; a mark is already drawn on its plot."""
    if right is None:
        return Outcome(None, "On these data there is no answer.")
    if guess is None:
        return Outcome(None, f"The answer is {format_figure(right)}.")
    is_right = question.tolerance.accepts(guess, right)
    if is_right and number(guess) == number(right):
        headline = f"Right: {format_figure(right)}."
    else:
        said = "You marked" if question.marked_on else "You said"
        verdict = "Close enough." if is_right else "Not quite."
        headline = f"{verdict} {said} {number(guess)}; it is {format_figure(right)}."
    line = None if question.marked_on else _number_line(question, guess, right, look)
    return Outcome(is_right, headline, line)


def _number_line(question: Quantity, guess: float, right: float, look: Look) -> Node:
    """The guess and the right answer as pins, over a band for the range that counts as right."""
    low, high = question.tolerance.range_around(right)
    values = [guess, right, low, high]
    if question.tolerance.is_relative and min(values) > 0:
        values = [math.log(value) for value in values]
    start, length = min(values), max(values) - min(values)
    at_guess, at_right, at_low, at_high = (15 + 70 * (v - start) / length if length else 50 for v in values)

    def pin(tag: str, label: str, percent: float, style: Style) -> Node:
        return el(tag, label, style=f"left: {percent:.1f}%; --pin: {look.colour(style.colour)}")

    return el(
        "div.line",
        el("span.band", style=f"left: {at_low:.1f}%; width: {at_high - at_low:.1f}%"),
        pin("span.pin.guess", f"you: {number(guess)}", at_guess, GUESS),
        pin("span.pin", f"answer: {format_figure(right)}", at_right, RIGHT),
        aria_hidden=True,
    )


def outcome_box(outcome: Outcome, why: list[Node], focus: str) -> Node:
    """The verdict and the reason. It takes the keyboard's focus whenever ``focus`` changes."""
    tone = {True: "right", False: "wrong", None: "shown"}[outcome.is_right]
    headline = el("p", el("strong", outcome.headline)) if outcome.headline else None
    return el(
        f"div.outcome.{tone}", headline, outcome.detail, *why, role="status", tabindex=-1, data_focus=focus
    )


def right_value(question: Question | None, options: Sequence[str], session: Session) -> float | None:
    """The right number, the best h or the right option's index, in the state that shows the answer.

    ``options`` are a choice's texts, with their figures. It is None where the data give no answer.
    """
    if isinstance(question, Contest):
        return NUMBERS["best-ise"](session)
    if question is None:
        return None
    if not isinstance(question.right, str):
        return question.right
    if isinstance(question, Quantity):
        return NUMBERS[question.right](session)
    figure = fill_figures(f"{{{question.right}}}", session).casefold()
    return next((index for index, text in enumerate(options) if text.casefold() == figure), None)


def as_text(question: Question | None, options: Sequence[str], value: float | None) -> str:
    """An answer as a sheet gives it: the text of a choice, or a number to six digits."""
    if value is None:
        return ""
    return options[int(value)] if isinstance(question, Pick) else f"{value:.6g}"
