"""What only the browser can do: size text, set the address, save a file, and report events."""

import base64
from collections.abc import Callable
from typing import Any

import param

from .base import Component, asset
from .nodes import Action


class Browser(Component):
    """``actions`` maps each event that the browser reports to its handler.

    The events are "narrow" on a phone, "unclipped" if Bokeh's upper canvas could not be patched, and
    "ArrowLeft" and "ArrowRight" for those keys while ``takes_arrows`` is on.
    """

    projector = param.Boolean(False)
    takes_arrows = param.Boolean(False)
    _esm = asset("bokeh_patches.js") + asset("browser.js")

    def __init__(self, actions: dict[str, Action]) -> None:
        super().__init__()
        self._actions = actions
        self._shows_link = False
        self.on_visit: Callable[[str], object] = lambda query: None  # after Back or Forward
        self.address = ("", "")  # the latest query and place
        self._visits = 0

    def show_address(self, query: str, place: str) -> None:
        """Put a query in the address bar. If the ``place`` is another, that makes an entry in the history."""
        if self.address != (query, place):
            self.address = query, place
            self._send_msg({"address": query, "place": place, "visits": self._visits})

    def show_link(self, query: str, remark: str) -> None:
        """Put the link on the clipboard, and show it."""
        self._shows_link = True
        self._send_msg({"query": query, "remark": remark})

    def hide_link(self) -> None:
        """Take away a link that no longer restores what is on screen."""
        if self._shows_link:
            self._shows_link = False
            self._send_msg({"query": None})

    def save(self, name: str, content: str | bytes) -> None:
        """Make the browser download a file."""
        as_bytes = content.encode() if isinstance(content, str) else content
        self._send_msg({"name": name, "base64": base64.b64encode(as_bytes).decode()})

    def _handle_msg(self, message: Any) -> None:
        match message:
            case str(event) if event in self._actions:
                self._actions[event]()
            case {"visit": str(query)}:
                self.address, self._visits = ("", ""), self._visits + 1
                self.on_visit(query)
