"""The class's answers to one step, in words and as bars, and all their answers as a sheet."""

from collections import Counter
from collections.abc import Mapping, Sequence

import pandas as pd

from kernelcore.for_app import to_csv

from ..components.nodes import Node, el
from ..lessons.files import FaultyLesson, Lesson
from ..state.answer import Answer
from ..state.room import Room

_HEADINGS = ("lesson", "step", "question", "name", "answer", "right answer", "result")


def given(answers: Sequence[Answer]) -> list[Answer]:
    """The answers of those who did not just look."""
    return [answer for answer in answers if answer.value is not None]


def common_right(answers: Sequence[Answer]) -> Answer | None:
    """An answer that holds the right one, if that is known and is the same for everyone."""
    judged = {answer.right: answer for answer in answers if answer.right}
    return next(iter(judged.values())) if len(judged) == 1 else None


def head_count(answers: Sequence[Answer], size: int) -> Node:
    """How many of a class of this size have answered."""
    count = len(given(answers))
    lookers = len(answers) - count
    return el(
        "div.count",
        el("p", el("strong", f"{count} of {size}"), " has answered" if count == 1 else " have answered"),
        el("div.votes-bar", el("span", style=f"width: {100 * count / max(size, 1):.1f}%")),
        el("p.muted", f"{lookers} looked at the answer without giving one.") if lookers else None,
        role="status",
    )


def score(answers: Sequence[Answer], right: str = "right") -> str:
    """How many were ``right``, or whatever the step calls that."""
    judged = [answer.is_right for answer in answers if answer.is_right is not None]
    if not judged:
        return "No answer has been judged yet."
    count, common = sum(judged), common_right(answers)
    words = f"{count} of {len(judged)} {'was' if count == 1 else 'were'} {right}"
    return f"{words}." if common else f"{words}, each on their own data."


def bars(options: Sequence[str], answers: Sequence[Answer], with_right: bool) -> Node:
    """A bar for each option. With ``with_right``, the part of each that was right is set apart."""
    counts = Counter(dict.fromkeys(options, 0))
    counts.update(answer.said for answer in given(answers))  # a student's own figures can give other options
    were_right = Counter(answer.said for answer in answers if answer.is_right and with_right)
    common = common_right(answers) if with_right else None
    longest, items = max(*counts.values(), 1), []
    for text, count in counts.items():
        parts = ("span.right", were_right[text]), ("span", count - were_right[text])
        bar = el(
            "div.votes-bar", *(el(tag, style=f"width: {100 * part / longest:.1f}%") for tag, part in parts)
        )
        label = el("p", text, el("strong", " ✓ right") if common and common.right == text else None)
        items.append(el("li", label, bar, el("span.votes", str(count))))
    return el("ul.tally", *items, aria_label="What the class said")


def class_sheet(room: Room, lessons: Mapping[str, Lesson | FaultyLesson]) -> str:
    """A CSV with a row for each answer. Nothing in it links one anonymous answer to another."""
    rows = []
    for place in room.places():
        lesson = lessons.get(place.lesson)
        title = lesson.title if isinstance(lesson, Lesson) else place.lesson
        for answer, name in room.answers(place):
            rows.append((title, place.step, answer.question, name, answer.said, answer.right, answer.result))
    return to_csv(pd.DataFrame(rows, columns=list(_HEADINGS)))
