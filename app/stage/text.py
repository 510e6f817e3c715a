"""Text in the stage's style."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ..components import Content
from ..components.base import asset
from ..components.nodes import Node, el
from ..lessons.facts import fill_figures, slow_task
from ..state.session import Session

STYLE = asset("stage.css")
_UNBROKEN_EQUALS = "\u00a0=\u00a0"


def content(**options: Any) -> Content:
    """An empty `Content` with the stage's style sheet."""
    return Content(stylesheets=[STYLE], **options)


def when_computed(texts: Sequence[str], session: Session, then: Callable[[], object]) -> None:
    """Call ``then`` once these texts' figures are quick to compute, since all visitors share its thread."""
    task = slow_task(texts, session)
    if task is None:
        then()
        return

    def finish(result: object) -> None:
        if slow_task(texts, session) is task:
            then()
        else:  # the settings have changed meanwhile
            when_computed(texts, session, then)

    session.worker.run("stage figures", task, finish, rebuilds=True)


def paragraphs(text: str, session: Session) -> list[Node]:
    """A lesson's text with its figures. An empty line starts a paragraph, and **a term** is set in bold."""
    nodes: list[Node] = []
    for paragraph in re.split(r"\n\s*\n", text):
        pieces = re.split(r"\*\*(.+?)\*\*", fill_figures(paragraph, session).replace(" = ", _UNBROKEN_EQUALS))
        if any(pieces):
            nodes.append(el("p", *(el("dfn", piece) if i % 2 else piece for i, piece in enumerate(pieces))))
    return nodes
