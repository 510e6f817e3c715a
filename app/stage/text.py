"""Text in the stage's style."""

import re
from typing import Any

from ..components import Content
from ..components.base import asset
from ..components.nodes import Node, el
from ..lessons.facts import fill_figures
from ..state.session import Session

STYLE = asset("stage.css")
_UNBROKEN_EQUALS = "\u00a0=\u00a0"


def content(**options: Any) -> Content:
    """An empty `Content` with the stage's style sheet."""
    return Content(stylesheets=[STYLE], **options)


def paragraphs(text: str, session: Session) -> list[Node]:
    """A lesson's text with its figures. An empty line starts a paragraph, and **a term** is set in bold."""
    nodes: list[Node] = []
    for paragraph in re.split(r"\n\s*\n", text):
        pieces = re.split(r"\*\*(.+?)\*\*", fill_figures(paragraph, session).replace(" = ", _UNBROKEN_EQUALS))
        if any(pieces):
            nodes.append(el("p", *(el("dfn", piece) if i % 2 else piece for i, piece in enumerate(pieces))))
    return nodes
