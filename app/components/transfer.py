"""The server's side of a file's transfer from the browser."""

from collections.abc import Callable
from typing import Any

from kernelcore.for_app import APP_LIMITS, format_bytes

_LONGEST_NAME = 200


class Receiver:
    """Asks for a file one chunk at a time, and checks its size as it grows.

    ``on_file`` gets its name, its content, and the key under which the browser can keep it.
    """

    def __init__(
        self,
        send: Callable[[str], object],
        on_file: Callable[[str, bytes, str], object],
        on_refusal: Callable[[str], object],
        on_start: Callable[[], object] = lambda: None,
    ) -> None:
        self._send, self._on_file, self._on_refusal, self._on_start = send, on_file, on_refusal, on_start
        self._name = self._key = ""
        self._size = 0.0
        self._received: bytearray | None = None

    def handle(self, message: Any) -> None:
        """Take one of the messages of transfer.js, and ignore any other."""
        match message:
            case {"name": str(name), "size": int(size) | float(size)}:
                self._name, self._key = name[:_LONGEST_NAME], str(message.get("key", ""))[:_LONGEST_NAME]
                self._size = size
                self._received = bytearray()
                self._on_start()
                self._ask_for_more(size)
            case {"chunk": bytes() | memoryview() as chunk} if self._received is not None:
                self._received += chunk
                self._ask_for_more(len(self._received))
            case {"end": True} if self._received is not None:
                content = bytes(self._received)
                self._received = None
                if len(content) == self._size:
                    self._on_file(self._name, content, self._key)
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
        self._send("more" if fits else "stop")
