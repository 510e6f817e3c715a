"""Take a file by a button, a drop anywhere on the page, or pasted cells."""

from collections.abc import Callable
from typing import Any

from .base import Component, asset
from .transfer import Receiver


class Uploader(Component):
    """The arguments are those of a `Receiver`."""

    _esm = asset("transfer.js") + asset("uploader.js")

    def __init__(
        self,
        on_file: Callable[[str, bytes, str], object],
        on_refusal: Callable[[str], object],
        on_start: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__()
        self._receiver = Receiver(lambda reply: self._send_msg(reply), on_file, on_refusal, on_start)

    def _handle_msg(self, message: Any) -> None:
        self._receiver.handle(message)
