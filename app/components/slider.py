"""A slider, logarithmic or not, with a number box."""

import math
from collections.abc import Callable
from typing import Any

import param
from param.parameterized import no_instance_params

from kernelcore.for_app import DataError, typed_number

from ..state.kinds import Integer, Number
from .base import Component, asset


@no_instance_params  # a page has many, and Panel would copy every Parameter of each
class Slider(Component):
    """Sends one request at a time during a drag, so a slow server never builds a backlog.

    The box accepts numbers beyond the slider's ends; ``on_move`` decides whether they are valid.
    """

    label = param.String()
    unit = param.String(doc="Shown after the label, where the number is not in the data's own units.")
    value = param.Number(1.0)
    start = param.Number(0.1)
    end = param.Number(10.0)
    log = param.Boolean(False)
    steps = param.Integer(200)
    inline = param.Boolean(False, doc="Whether the label, the track and the box share one line.")
    _esm = asset("slider.js")

    def __init__(self, on_move: Callable[[float], object], is_whole: bool = False, **parameters: Any) -> None:
        super().__init__(**parameters)
        self._on_move = on_move
        self._is_whole = is_whole

    @classmethod
    def from_param(
        cls, setting: Number, on_move: Callable[[float], object] | None = None, **parameters: Any
    ) -> "Slider":
        """The slider for one of a session's settings, such as ``session.param.c``.

        A move applies the setting, or calls ``on_move`` if that is given. The ends come from the setting if
        it has a ``step``; otherwise the caller sets them. The caller also sets the value of a setting that
        may be None, since only the caller knows which value None then stands for.
        """
        session = setting.owner
        on_move = on_move or (lambda value: session.apply(**{setting.name: value}))
        if setting.step:
            start, end = setting.softbounds or setting.bounds
            parameters |= {"start": start, "end": end, "steps": round((end - start) / setting.step)}
        slider = cls(on_move, isinstance(setting, Integer), label=setting.label, **parameters)
        if not setting.allow_None:
            slider.value = getattr(session, setting.name)
            session.param.watch(lambda event: setattr(slider, "value", event.new), setting.name)
        return slider

    def _handle_msg(self, value: Any) -> None:
        """The track sends a number, and the box its text. The reply holds any complaint about that text."""
        complaint = ""
        try:
            if isinstance(value, str):
                value, complaint = self._read(value)
            if isinstance(value, int | float) and math.isfinite(value):
                self._on_move(float(value))
        finally:
            self._send_msg({"complaint": complaint})

    def _read(self, text: str) -> tuple[float, str]:
        try:
            value = typed_number(text, self._is_whole)
        except DataError as error:
            return math.nan, str(error)
        return value, "Type a number." if math.isnan(value) else ""
