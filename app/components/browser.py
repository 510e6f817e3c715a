"""What only the browser can do: size its text, keep a link, and save a file."""

from collections.abc import Callable
from typing import Any

import param

from .base import Component, asset


class Browser(Component):
    projector = param.Boolean(False)
    _esm = asset("browser.js")

    def __init__(self, on_narrow: Callable[[], object], **parameters: Any) -> None:
        super().__init__(**parameters)
        self._on_narrow = on_narrow

    def offer_link(self, query: str, remark: str) -> None:
        """Put the link in the address bar and on the clipboard, and show it."""
        self._send_msg({"query": query, "remark": remark})

    def save(self, name: str, content: str) -> None:
        self._send_msg({"name": name, "content": content})

    def _handle_msg(self, message: Any) -> None:
        if message == "narrow":
            self._on_narrow()
