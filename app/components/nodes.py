"""Page content as a tree in which a string is always text. `Content` shows it, and `to_html` saves it."""

import html
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from kernelcore.for_app import Note, table_number

if TYPE_CHECKING:
    import pandas as pd

Action = Callable[[], object]


@dataclass(frozen=True)
class Element:
    """An HTML element. A button has the ``action`` that a click calls; a form has ``submit``."""

    tag: str
    attributes: dict[str, str]
    children: list["Element | str"]
    action: Action | None = None
    submit: Callable[[str], object] | None = None


Node = Element | str | None


def el(tag: str, *children: Node, action: Action | None = None, **attributes: Any) -> Element:
    """An element. ``tag`` may carry classes, as in "p.muted"; ``aria_label`` becomes "aria-label"."""
    name, *classes = tag.split(".")
    for_html = {}
    for key, value in attributes.items():
        if value is not None:
            for_html[key.replace("_", "-")] = str(value).lower() if isinstance(value, bool) else str(value)
    if classes:
        for_html["class"] = " ".join(classes)
    return Element(name, for_html, [child for child in children if child], action)


def button(label: Node, action: Action | None, kind: str = "text", **attributes: Any) -> Element:
    """A button that calls ``action``. ``kind`` is its class in style.css."""
    return el(f"button.{kind}", label, action=action, type="button", **attributes)


def form(submit: Callable[[str], object], *children: Node, key: str) -> Element:
    """A form with one box, whose text goes to ``submit``. What was typed stays until the ``key`` changes."""
    return replace(el("form.buttons", *children, data_key=key), submit=submit)


def toggle(label: str, action: Action, on: bool) -> Element:
    """A chip that is on or off."""
    return button(label, action, "chip", aria_pressed=on)


def fold(label: str, action: Action, is_open: bool) -> Element:
    """A button that opens and closes what is below it."""
    return button(label, action, "fold", aria_expanded=is_open)


def caption(title: str, *text: Node) -> Element:
    """The title and text above a plot."""
    return el("div.caption", el("h2", title), " ", *text)


def title_of(nodes: Sequence[Node]) -> str:
    """The title of the first `caption` among these, if any."""
    for node in nodes:
        if isinstance(node, Element) and node.attributes.get("class") == "caption":
            return text_of(node.children[0]).removesuffix(".")
    return ""


def notice(kind: str, *content: Node) -> Element:
    """A box whose ``kind`` is "info", "doubt" or "error"."""
    return el(f"div.notice.{kind}", *content, role="alert" if kind == "error" else None)


def note_box(note: Note) -> Element:
    """One of the library's notes as a notice."""
    return notice("doubt" if note.doubt else "info", note.message)


def code_block(code: str, label: str) -> Element:
    """Code with a button that copies it."""
    copy = el("button.text", "Copy", type="button", data_copy=code, aria_label=f"Copy {label}")
    return el("div.code", el("pre", code), copy)


def table(label: str, head: Sequence[Node], rows: Iterable[Node], kind: str = "plain") -> Element:
    """A table that scrolls if it must. ``label`` names it to a screen reader."""
    header = el("thead", el("tr", *(el("th", cell, scope="col") for cell in head)))
    body = el("table", header, el("tbody", *rows), aria_label=label)
    return el(f"div.scroll.{kind}", body, tabindex=0, role="group", aria_label=label)


def row(*cells: Node, **attributes: Any) -> Element:
    """A row of a `table`."""
    return el("tr", *(el("td", cell) for cell in cells), **attributes)


def frame_table(label: str, frame: "pd.DataFrame") -> Element:
    """A DataFrame as a `table` of numbers."""
    rows = (row(*map(_cell, values)) for values in frame.itertuples(index=False))
    return table(label, [str(name) for name in frame], rows, "figures")


def _cell(value: Any) -> str:
    """A cell's value, with three significant digits unless it is an integer."""
    if isinstance(value, Integral):
        return f"{value:,}"
    if isinstance(value, Real):
        return "–" if math.isnan(value) else table_number(float(value))
    return "" if value is None else str(value)


def from_tree(tree: ElementTree.Element) -> Element:
    """The same element as a node. The library builds its cards as such trees, with no text after a child."""
    return Element(tree.tag, dict(tree.attrib), [*filter(None, [tree.text]), *map(from_tree, tree)])


def text_of(node: Node) -> str:
    """All the text in a node."""
    if isinstance(node, Element):
        return "".join(map(text_of, node.children))
    return node or ""


def to_html(node: Node) -> str:
    """The same content as static markup, without its buttons."""
    if not isinstance(node, Element):
        return html.escape(node or "")
    inside = "".join(map(to_html, node.children))
    if node.tag == "button":  # a chip's label is a name, and stays
        return inside if node.attributes["class"] == "chip" else ""
    attributes = "".join(f' {key}="{html.escape(value)}"' for key, value in node.attributes.items())
    closing = "" if node.tag == "img" else f"</{node.tag}>"
    return f"<{node.tag}{attributes}>{inside}{closing}"
