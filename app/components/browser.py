"""What only the browser can do: size its text, keep a link, save a file, and report keys and itself."""

import base64
from collections.abc import Callable
from typing import Any

import param

from .base import Component, asset, together
from .nodes import Action


class Browser(Component):
    """Calls ``on_narrow`` on a phone, and ``on_unclipped`` if the upper canvas could not be patched.

    While it ``takes_arrows``, ``on_arrow`` gets −1 for the left arrow key and 1 for the right.
    """

    projector = param.Boolean(False)
    takes_arrows = param.Boolean(False)
    address = param.String("", doc="The query for the address bar, so that a reload comes back here.")
    _esm = asset("bokeh_patches.js") + asset("browser.js")

    def __init__(
        self, on_narrow: Action, on_unclipped: Action, on_arrow: Callable[[int], object], **parameters: Any
    ) -> None:
        super().__init__(**parameters)
        self._on_narrow = on_narrow
        self._on_unclipped = on_unclipped
        self._on_arrow = on_arrow

    def offer_link(self, query: str, remark: str) -> None:
        """Put the link in the address bar and on the clipboard, and show it."""
        self._send_msg({"query": query, "remark": remark})

    def hide_link(self) -> None:
        """Take away a link that no longer restores what is on screen."""
        self._send_msg({"query": None})

    def save(self, name: str, content: str | bytes) -> None:
        """Hand the visitor a file."""
        as_bytes = content.encode() if isinstance(content, str) else content
        self._send_msg({"name": name, "base64": base64.b64encode(as_bytes).decode()})

    def _handle_msg(self, message: Any) -> None:
        if message == "narrow":
            self._on_narrow()
        elif message == "unclipped":
            self._on_unclipped()
        elif message in ("ArrowLeft", "ArrowRight"):
            with together():
                self._on_arrow(-1 if message == "ArrowLeft" else 1)
