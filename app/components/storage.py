"""The browser's own storage, which holds a visitor's work so that the server's disk never does."""

import json
from collections.abc import Callable
from typing import Any

from .base import Component, asset
from .transfer import Receiver

KEPT_HOURS = 4  # a judgement: longer than a class, and over before the next person has the computer


class Storage(Component):
    """Keeps named parts for one browser tab, and the uploaded file whose key is in the part "sources".

    ``on_parts`` gets those that the tab had when the page opened, whether it was reloaded, and the
    secret that all the browser's tabs share.
    ``on_not_kept`` gets the key of a file that the browser could not keep.
    """

    _esm = f"const KEPT_HOURS = {KEPT_HOURS};\n" + asset("transfer.js") + asset("storage.js")

    def __init__(
        self,
        on_parts: Callable[[dict[str, str], bool, object], object],
        on_not_kept: Callable[[str], object],
    ) -> None:
        super().__init__()
        self._on_parts, self._on_not_kept = on_parts, on_not_kept
        self._kept: dict[str, str] = {}
        self._wanted: dict[str, Callable[[bytes | None], object]] = {}  # by the file's key
        self._receiver = Receiver(self._send_msg, self._deliver, self._give_up)

    def keep(self, part: str, value: object) -> None:
        """Have the browser keep this value as JSON, unless it has it already."""
        text = json.dumps(value, separators=(",", ":"))
        if self._kept.get(part) != text:
            self._kept[part] = text
            self._send_msg({"part": part, "text": text})

    def fetch(self, key: str, then: Callable[[bytes | None], object]) -> None:
        """Ask for a kept file. ``then`` gets its content, or None if it is gone."""
        self._wanted[key] = then
        self._send_msg({"fetch": key})

    def _deliver(self, name: str, content: bytes | None, key: str) -> None:
        if then := self._wanted.pop(key, None):
            then(content)

    def _give_up(self, reason: str) -> None:
        for key in list(self._wanted):
            self._deliver("", None, key)

    def _handle_msg(self, message: Any) -> None:
        match message:
            case {"parts": dict(parts), "reloaded": bool(is_reload)}:
                self._on_parts(parts, is_reload, message.get("visitor"))
            case {"gone": str(key)}:
                self._deliver("", None, key)
            case {"not_kept": str(key)}:
                self._on_not_kept(key)
            case _:
                self._receiver.handle(message)
