"""A student's answers to one lesson, as a sheet to hand in."""

import pandas as pd

from kernelcore.for_app import to_csv

from ..lessons.files import Lesson
from ..state.answer import Answer
from .progress import Progress

_HEADINGS = ("lesson", "sample", "step", "question", "answer", "right answer", "result")


def answer_sheet(lesson: Lesson, progress: Progress, sample_number: int) -> str:
    """A CSV with a row for each step that asks for an answer. Each has the first answer that was given."""
    rows = []
    for number, step in enumerate(lesson.steps, start=1):
        if step.question is not None:
            sample = sample_number if step.has_own_sample else ""
            rows.append((lesson.title, sample, number, *_cells(progress, number)))
    return to_csv(pd.DataFrame(rows, columns=list(_HEADINGS)))


def _cells(progress: Progress, number: int) -> tuple[str, ...]:
    if answer := progress.answers.get(number):
        return answer.question, answer.said, answer.right, answer.result
    if number in progress.scores:  # as an earlier release kept it
        return "", "", "", "right" if progress.scores[number] else "wrong"
    return "", "", "", Answer("").result if number in progress.seen else "not answered"
