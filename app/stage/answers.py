"""A student's answer, set beside the right one."""

import math
from typing import NamedTuple

from kernelcore.for_app import number
from kernelcore.plotting.look import Look

from ..components.nodes import Node, el
from ..lessons.facts import NUMBERS, written
from ..lessons.questions import Quantity
from ..state.session import Session
from .screen import GUESS, RIGHT


class Outcome(NamedTuple):
    """``is_right`` is None if no answer was given, or none can be judged."""

    is_right: bool | None
    headline: str
    detail: Node = None


def outcome_of_pick(picked: int | None, right: int) -> Outcome:
    """For the index of the option that was picked, if any."""
    if picked is None:
        return Outcome(None, "")
    return Outcome(picked == right, "Right." if picked == right else "Not quite.")


def right_number(question: Quantity, session: Session) -> float | None:
    """The answer, in the state that reveals it."""
    return NUMBERS[question.right](session) if isinstance(question.right, str) else question.right


def outcome_of_number(question: Quantity, guess: float | None, right: float | None, look: Look) -> Outcome:
    """A typed number is drawn on a line beside the right one. A mark is drawn on its plot instead."""
    if right is None:
        return Outcome(None, "On these data there is no answer.")
    if guess is None:
        return Outcome(None, f"The answer is {written(right)}.")
    is_right = question.tolerance.accepts(guess, right)
    if is_right and number(guess) == number(right):
        headline = f"Right: {written(right)}."
    else:
        said = "You marked" if question.marked_on else "You said"
        headline = (
            f"{'Close enough.' if is_right else 'Not quite.'} {said} {number(guess)}; it is {written(right)}."
        )
    return Outcome(
        is_right, headline, None if question.marked_on else _number_line(question, guess, right, look)
    )


def _number_line(question: Quantity, guess: float, right: float, look: Look) -> Node:
    """The two numbers, over a band for the answers that count."""
    low, high = question.tolerance.range_around(right)
    values = [guess, right, low, high]
    if question.tolerance.is_relative and min(values) > 0:
        values = [math.log(value) for value in values]
    start, length = min(values), max(values) - min(values)
    at_guess, at_right, at_low, at_high = (15 + 70 * (v - start) / length if length else 50 for v in values)
    return el(
        "div.line",
        el("span.band", style=f"left: {at_low:.1f}%; width: {at_high - at_low:.1f}%"),
        el(
            "span.pin.guess",
            f"you: {number(guess)}",
            style=f"left: {at_guess:.1f}%; --pin: {look.colour(GUESS.colour)}",
        ),
        el(
            "span.pin",
            f"answer: {written(right)}",
            style=f"left: {at_right:.1f}%; --pin: {look.colour(RIGHT.colour)}",
        ),
        aria_hidden=True,
    )


def outcome_box(outcome: Outcome, why: list[Node], focus: str) -> Node:
    """The verdict and the reason. It takes the keyboard's focus whenever ``focus`` changes."""
    tone = {True: "right", False: "wrong", None: "shown"}[outcome.is_right]
    headline = el("p", el("strong", outcome.headline)) if outcome.headline else None
    return el(
        f"div.outcome.{tone}", headline, outcome.detail, *why, role="status", tabindex=-1, data_focus=focus
    )
