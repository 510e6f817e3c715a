"""Page content as a tree in which a string is always text. `Content` shows it, and `to_html` saves it."""

import html
import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from kernelcore._base.wording import figure

if TYPE_CHECKING:
    import pandas as pd

Node = str | dict[str, Any] | None


def el(tag: str, *children: Node, **attributes: Any) -> Node:
    """An element. ``tag`` may carry classes, as in "p.muted"; ``aria_label`` becomes "aria-label"."""
    name, *classes = tag.split(".")
    given = {key.replace("_", "-"): value for key, value in attributes.items() if value is not None}
    plain = {
        key: str(value).lower() if isinstance(value, bool) else str(value) for key, value in given.items()
    }
    if classes:
        plain["class"] = " ".join(classes)
    return {"tag": name, "attributes": plain, "children": [child for child in children if child]}


def button(label: Node, action: str, kind: str = "text", **attributes: Any) -> Node:
    """A click sends ``action`` to the handlers of the `Content` that shows it."""
    return el(f"button.{kind}", label, type="button", data_action=action, **attributes)


def toggle(label: str, action: str, on: bool, **attributes: Any) -> Node:
    return button(label, action, "chip", aria_pressed=on, **attributes)


def caption(title: str, *text: Node) -> Node:
    return el("div.caption", el("h2", title), " ", *text)


def notice(kind: str, *content: Node) -> Node:
    return el(f"div.notice.{kind}", *content, role="alert" if kind == "error" else None)


def code_block(code: str, label: str) -> Node:
    copy = el("button.text", "Copy", type="button", data_copy=code, aria_label=f"Copy {label}")
    return el("div.code", el("pre", code), copy)


def shown(value: Any) -> str:
    """A cell's value, with three significant digits if it is a fraction."""
    if isinstance(value, Integral):
        return f"{value:,}"
    if isinstance(value, Real):
        return "–" if math.isnan(value) else figure(float(value))
    return "" if value is None else str(value)


def table(label: str, head: Sequence[Node], rows: Iterable[Node], kind: str = "plain") -> Node:
    header = el("thead", el("tr", *(el("th", cell, scope="col") for cell in head)))
    body = el("table", header, el("tbody", *rows), aria_label=label)
    return el(f"div.scroll.{kind}", body, tabindex=0, role="group", aria_label=label)


def row(*cells: Node, **attributes: Any) -> Node:
    return el("tr", *(el("td", cell) for cell in cells), **attributes)


def frame_table(label: str, frame: "pd.DataFrame") -> Node:
    rows = (row(*map(shown, values)) for values in frame.itertuples(index=False))
    return table(label, [str(name) for name in frame], rows, "figures")


def to_html(node: Node) -> str:
    """The same content as static markup, without its buttons."""
    if not isinstance(node, dict):
        return html.escape(node or "")
    if node["tag"] == "button":  # a chip's label is a name, and stays
        return "".join(map(to_html, node["children"])) if node["attributes"]["class"] == "chip" else ""
    attributes = "".join(f' {key}="{html.escape(value)}"' for key, value in node["attributes"].items())
    return f"<{node['tag']}{attributes}>{''.join(map(to_html, node['children']))}</{node['tag']}>"
