"""Text, tables and buttons, from a tree of `nodes`."""

from collections.abc import Callable
from typing import Any

import param

from .base import Component, asset, together
from .nodes import Node


class Content(Component):
    """``on_action`` gets a clicked button's action, split at its first colon."""

    nodes = param.List(default=[])
    _esm = asset("content.js")

    def __init__(
        self, *nodes: Node, on_action: Callable[[str, str], object] | None = None, **parameters: Any
    ) -> None:
        super().__init__(nodes=[node for node in nodes if node], **parameters)
        self._on_action = on_action

    def show(self, *nodes: Node) -> None:
        self.nodes = [node for node in nodes if node]

    def reveal(self) -> None:
        self._send_msg("reveal")

    def _handle_msg(self, action: Any) -> None:
        if self._on_action and isinstance(action, str):
            verb, _, subject = action.partition(":")
            with together():
                self._on_action(verb, subject)
