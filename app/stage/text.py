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
GRID = asset("stage_grid.css")
_EARLIER = "At first: "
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
    return FigureText(text, session).nodes()


class FigureText:
    """A lesson's text, with the session's present figures. Without ``markup`` it is one plain paragraph.

    Its sentences may be true of those figures alone, so they are never filled in again. A paragraph whose
    figures no longer fit the plots is marked as being about how they were at first.
    """

    def __init__(self, text: str, session: Session, markup: bool = True) -> None:
        self._session, self._markup = session, markup
        self._written = re.split(r"\n\s*\n", text) if markup else [text]
        self._filled = [fill_figures(paragraph, session) for paragraph in self._written]
        self._tasks = [slow_task([paragraph], session) for paragraph in self._written]

    def nodes(self) -> list[Node]:
        """The paragraphs, as they are to be shown beside the present plots."""
        nodes: list[Node] = []
        for written, filled, task in zip(self._written, self._filled, self._tasks, strict=True):
            # A slow figure is not worked out only to learn that it has changed.
            fits = (
                slow_task([written], self._session) is task and fill_figures(written, self._session) == filled
            )
            words = _with_terms(filled) if self._markup else [filled]
            if any(words):
                nodes.append(el("p", *words) if fits else el("p.earlier", el("strong", _EARLIER), *words))
        return nodes


def _with_terms(paragraph: str) -> list[Node]:
    pieces = re.split(r"\*\*(.+?)\*\*", paragraph.replace(" = ", _UNBROKEN_EQUALS))
    return [el("dfn", piece) if index % 2 else piece for index, piece in enumerate(pieces)]
