"""A slider, logarithmic or not, with a number box."""

import math
from collections.abc import Callable
from typing import Any

import param

from .base import Component, asset, together


class Slider(Component):
    """Follows a drag with one request in flight at a time, so a slow server never builds a backlog.

    The box accepts numbers beyond the slider's ends; ``on_move`` decides whether they will do.
    """

    label = param.String()
    value = param.Number(1.0)
    start = param.Number(0.1)
    end = param.Number(10.0)
    log = param.Boolean(False)
    steps = param.Integer(200)
    inline = param.Boolean(False, doc="Whether the label, the track and the box share one line.")
    _esm = asset("slider.js")

    def __init__(self, on_move: Callable[[float], object], **parameters: Any) -> None:
        super().__init__(**parameters)
        self._on_move = on_move

    def _handle_msg(self, value: Any) -> None:
        with together():
            try:
                if isinstance(value, int | float) and math.isfinite(value):
                    self._on_move(float(value))
            finally:
                self._send_msg("done")
