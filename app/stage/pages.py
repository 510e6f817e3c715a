"""The stage's pages that have no plots: the list of lessons, a lesson's bar, and its recap."""

from collections.abc import Callable, Mapping
from functools import partial

from ..components.nodes import Action, Node, button, el, notice
from ..lessons.files import FaultyLesson, Lesson


def lesson_list(
    lessons: Mapping[str, Lesson | FaultyLesson],
    start: Callable[[str], object],
    title: str = "Lessons",
    about: str = "Each takes a few minutes. The first needs only histograms, and each builds on the last.",
) -> Node:
    """A card for each lesson. ``start`` gets the name of the one that is chosen."""
    cards: list[Node] = []
    number = 0
    for name, lesson in lessons.items():
        if isinstance(lesson, FaultyLesson):
            cards.append(notice("doubt", str(lesson)))
            continue
        number += 1
        remark = notice("doubt", " ".join(lesson.remarks)) if lesson.remarks else None
        text = el("span", el("strong", lesson.title), el("span.summary", lesson.summary), remark)
        badge = el("span.number", str(number))
        cards.append(el("button.card", badge, text, action=partial(start, name), type="button"))
    return el(
        "div.page",
        el("h1", title, tabindex=-1, data_focus="list"),
        el("p", about),
        el("div.cards", *cards),
    )


def lesson_bar(
    lesson: Lesson, number: int, scores: Mapping[int, bool], go_to: Callable[[int], object], *ends: Node
) -> Node:
    """The title, and a button for each step and the recap. ``ends[0]`` goes left, and the rest right."""
    last = len(lesson.steps) + 1
    dots = []
    for index in range(1, last + 1):
        name, score = "Recap" if index == last else f"Step {index}", scores.get(index)
        state = {True: "right", False: "wrong", None: ""}[score]
        dots.append(
            button(
                "Recap" if index == last else str(index),
                partial(go_to, index),
                f"stop.{state}" if state else "stop",
                aria_label=f"{name}: {state}" if state else name,
                aria_current="step" if index == number else None,
            )
        )
    back = button("←", partial(go_to, number - 1), "stop", aria_label="Back", title="Left arrow key")
    onward = button("→", partial(go_to, number + 1), "stop", aria_label="Forward", title="Right arrow key")
    steps = el("nav", back, *dots, onward, aria_label="Steps")
    return el("div.lesson-bar", ends[0], el("h1", lesson.title), steps, *ends[1:])


def recap(
    lesson: Lesson, points: list[Node], scores: Mapping[int, bool], table: Node, *buttons: Node
) -> Node:
    """The lesson's main points, the student's score, and the lesson's source."""
    score = f"You got {sum(scores.values())} of the {len(scores)} that you answered." if scores else None
    return el(
        "div.page.recap",
        el("h2", "Recap", tabindex=-1, data_focus=f"recap of {lesson.title}"),
        el("ul", *(el("li", point) for point in points)) if points else el("p", "That was the last step."),
        table,
        el("p.score", score) if score else None,
        el("p.source", el("strong", "Source. "), lesson.source) if lesson.source else None,
        el("div.buttons", *buttons),
    )


def paused_notice(lesson: Lesson, resume: Action, leave: Action) -> Node:
    """The notice above the explorer while a lesson is paused."""
    words = f"You have stepped out of the lesson “{lesson.title}”. "
    return notice("info", words, button("Back to the lesson", resume), button("Leave it", leave))
