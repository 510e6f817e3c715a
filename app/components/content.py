"""Text, tables and buttons, from a tree of `nodes`."""

import json
from collections.abc import Callable
from hashlib import blake2s
from typing import Any

import param
from param.parameterized import no_instance_params

from .base import Component, asset
from .nodes import Action, Element, Node, text_of


@no_instance_params  # a page has many, and Panel would copy every Parameter of each
class Content(Component):
    """Shows nodes. A button's action stays on the server, and the browser knows only an id for it."""

    tree_json = param.String("[]", doc="The tree as one string, which Bokeh need not search for models.")
    _esm = asset("content.js")

    def __init__(self, *nodes: Node, **parameters: Any) -> None:
        super().__init__(**parameters)
        self.show(*nodes)

    def show(self, *nodes: Node) -> None:
        """Replace the content with these nodes, skipping any that is None."""
        self.nodes = [node for node in nodes if node]
        self._actions: dict[str, Action] = {}  # by button id
        self._forms: dict[str, Callable[[str], object]] = {}  # by key
        self.tree_json = json.dumps([self._serialise(node) for node in self.nodes], separators=(",", ":"))

    def reveal(self) -> None:
        """Scroll it into view."""
        self._send_msg("reveal")

    def _serialise(self, node: Node) -> Any:
        if not isinstance(node, Element):
            return node
        attributes = node.attributes
        if node.action is not None:
            action_id = self._id_for(node)
            self._actions[action_id] = node.action
            attributes = attributes | {"data-action": action_id}
        if node.submit is not None:
            self._forms[attributes["data-key"]] = node.submit
        children = [self._serialise(child) for child in node.children]
        return {"tag": node.tag, "attributes": attributes, "children": children}

    def _id_for(self, button: Element) -> str:
        """An id that depends only on the button's label.

        A click that arrives after a redraw then still does what the button said, or nothing.
        """
        name = button.attributes.get("aria-label") or text_of(button)
        action_id = blake2s(name.encode(errors="replace"), digest_size=6).hexdigest()
        while action_id in self._actions:
            action_id += "+"
        return action_id

    def _handle_msg(self, message: Any) -> None:
        match message:
            case str(action_id) if action_id in self._actions:
                self._actions[action_id]()
            case [str(key), str(text)] if key in self._forms:
                self._forms[key](text)
