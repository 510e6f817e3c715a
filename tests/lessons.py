"""The lessons' steps, and the right answer to each, for the tests with and without a browser."""

from functools import cache

from app.lessons.facts import NUMBERS
from app.lessons.files import lessons
from app.lessons.questions import Contest
from app.state.session import Session

LESSONS = lessons()
STEPS = [(name, number) for name, lesson in LESSONS.items() for number in range(1, len(lesson.steps) + 1)]


def step_of(name, number):
    return LESSONS[name].steps[number - 1]


@cache
def revealed(name, number):
    """A session in the state that reveals a step's answer. It is shared, so leave it as it is."""
    session = Session()
    session.apply(**step_of(name, number).answer_state({}))
    assert session.problem == ""
    return session


def right_number(name, number):
    question = step_of(name, number).question
    figure = "best-ise" if isinstance(question, Contest) else question.right
    return NUMBERS[figure](revealed(name, number)) if isinstance(figure, str) else figure
