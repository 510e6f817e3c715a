"""A few points to drag, with the bells that stack into their estimate."""

from collections.abc import Callable
from typing import Any

import param

from .base import Component, asset


class BellsPicture(Component):
    """The browser draws it, so that it follows a drag at once. ``on_move`` gets the new points."""

    points = param.List(default=[])
    h = param.Number(1.0)
    span = param.List(default=[0, 1], doc="The ends of the axis.")
    sizes = param.List(default=[1, 1], doc="The fewest points and the most.")
    colours = param.Dict(default={}, doc="The colours of the curve, the bells and the held-out point.")
    held_out = param.Integer(0, doc="The number of the point that is left out now, counted from 1.")
    summed = param.Boolean(True, doc="Whether the bells are stacked into a curve, or lie side by side.")
    movable = param.Boolean(True)
    _esm = asset("bells.js")

    def __init__(self, on_move: Callable[[Any], object], **parameters: Any) -> None:
        super().__init__(sizing_mode="stretch_both", stylesheets=[asset("bells.css")], **parameters)
        self._on_move = on_move

    def _handle_msg(self, points: Any) -> None:
        try:
            self._on_move(points)
        finally:
            self._send_msg("done")
