"""Use the page's buttons and fields without a browser, through the messages that a browser would send."""

import json

import panel as pn
import panel_material_ui as pmui

from app.components import Content


def _within(part, kind):
    layout = part.layout
    roots = [*layout.header, *layout.sidebar, *layout.main] if isinstance(layout, pmui.Page) else [layout]
    return [found for root in roots for found in pn.panel(root).select(kind)]


def tree(content):
    """The nodes as the browser gets them."""
    return json.loads(content.tree_json)


def _text(node):
    return node if isinstance(node, str) else "".join(map(_text, node["children"]))


def _elements(nodes):
    for node in nodes:
        if isinstance(node, dict):
            yield node
            yield from _elements(node["children"])


def button(part, label):
    """The `Content` that shows the first button with this label, and the button's id."""
    return next(
        (content, node["attributes"]["data-action"])
        for content in _within(part, Content)
        for node in _elements(tree(content))
        if node["tag"] == "button" and _text(node) == label
    )


def press(part, label):
    content, action_id = button(part, label)
    content._handle_msg(action_id)


def widget(part, label):
    return next(
        found for found in _within(part, pn.viewable.Viewable) if getattr(found, "label", "") == label
    )


def words(part):
    return " ".join(_text(node) for content in _within(part, Content) for node in tree(content))


def submit(part, text):
    """Type into the one form on the page, and press Enter."""
    for content in _within(part, Content):
        for node in _elements(tree(content)):
            if node["tag"] == "form":
                return content._handle_msg([node["attributes"]["data-key"], text])
    raise LookupError("There is no form")


def classes(part):
    """The class attribute of every element on the page."""
    nodes = (node for content in _within(part, Content) for node in _elements(tree(content)))
    return {node["attributes"].get("class") for node in nodes}
