"""What both kinds of plot share: their pane, their height on the page, and clicks."""

from collections.abc import Callable
from typing import Any, ClassVar

import panel as pn
from bokeh import events

from kernelcore.plotting.look import Look
from kernelcore.plotting.screen import AXIS_LABEL_SIZE
from kernelcore.plotting.titles import wrapped

from ..runtime.internals import require_method

require_method(pn.pane.Bokeh, "_cleanup", "root")

_REFERENCE_WINDOW = 768  # every ``height`` is in pixels, in a window of this height
_BELOW_FRAME = 45  # the pixels that the horizontal axis and its label take


class PlotPane(pn.pane.Bokeh):
    """Panel's own pane deletes a figure's callbacks when its tab is hidden, so clicks would stop working."""

    priority: ClassVar[float | bool | None] = False  # never chosen by pn.panel

    def __init__(self, figure: Any) -> None:
        super().__init__(figure, sizing_mode="stretch_width", margin=0, autodispatch=False)

    def _cleanup(self, root: Any = None) -> None:
        if root is not None:
            self._models.pop(root.ref["id"], None)
        super()._cleanup(root)


def height_for(height: int, look: Look) -> int:
    """The height in pixels, with more room for a projector's larger text."""
    return round(height * (1.15 if look.projector else 1))


def vertical_label(label: str, height: int, look: Look) -> str:
    """The label of a vertical axis, on more than one line if a plot of this height would cut it off."""
    return wrapped(label, (height_for(height, look) - _BELOW_FRAME) / look.font_pixels(AXIS_LABEL_SIZE))


def page_styles(height: int) -> dict[str, str]:
    """The CSS that lets a plot grow with a tall window, by up to a half."""
    return {"min-height": f"min({100 * height / _REFERENCE_WINDOW:.1f}vh, {1.5 * height}px)"}


def on_click(figure: Any, callback: Callable[[float, float], object]) -> None:
    """Call back with the x and y of each click inside the figure's frame."""

    def is_in_view(value: float | None, axis_range: Any) -> bool:
        ends = axis_range.start, axis_range.end
        return value is not None and min(ends) <= value <= max(ends)

    def tapped(event: Any) -> None:
        if is_in_view(event.x, figure.x_range) and is_in_view(event.y, figure.y_range):
            callback(event.x, event.y)

    figure.on_event(events.Tap, tapped)
