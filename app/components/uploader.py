"""Take a file by a button, a drop anywhere on the page, or pasted cells."""

from collections.abc import Callable
from typing import Any

from kernelcore.for_app import APP_LIMITS, format_bytes

from .base import Component, asset


class Uploader(Component):
    """The server requests the file one chunk at a time, and checks its size as it grows."""

    _esm = asset("uploader.js")

    def __init__(self, on_file: Callable[[str, bytes], object], on_refusal: Callable[[str], object]) -> None:
        super().__init__()
        self._on_file = on_file
        self._on_refusal = on_refusal
        self._name = ""
        self._size = 0.0
        self._received: bytearray | None = None

    def _handle_msg(self, message: Any) -> None:
        match message:
            case {"name": str(name), "size": int(size) | float(size)}:
                self._name = name[:200]
                self._size = size
                self._received = bytearray()
                self._ask_for_more(size)
            case {"chunk": bytes() | memoryview() as chunk} if self._received is not None:
                self._received += chunk
                self._ask_for_more(len(self._received))
            case {"end": True} if self._received is not None:
                content = bytes(self._received)
                self._received = None
                if len(content) == self._size:
                    self._on_file(self._name, content)
                else:
                    self._on_refusal(f"Only part of {self._name} arrived; send it again.")
            case {"unreadable": True}:
                self._received = None
                self._on_refusal("The browser could not read that; drop a single file, not a folder.")

    def _ask_for_more(self, size: float) -> None:
        fits = size <= APP_LIMITS.file_bytes
        if not fits:
            self._received = None
            self._on_refusal(f"The file is larger than the limit of {format_bytes(APP_LIMITS.file_bytes)}.")
        self._send_msg("more" if fits else "stop")
