"""A plot on the stage. It fills its place, holds back what would give the answer away, and takes a mark."""

from collections.abc import Callable, Sequence

from kernelcore.for_app import number
from kernelcore.plotting.chart import Mark
from kernelcore.plotting.look import Look, Style
from kernelcore.plotting.plot import Layer, Plot

from ..plots.live import CLEAN_EDGE, LivePlot

GUESS = Style("indigo", "dashed", 3)
RIGHT = Style("green", width=3)
_BORDERS = {"min_border_left": 84, "min_border_right": 14}  # alike for all, so that stacked frames line up
# There is room here for words that the explorer's legends must abbreviate.
_IN_FULL = {
    "true f": "true density",
    "true": "from the true density",
    "sample": "from the sample",
    "your h": "h in use",
    "h of least MISE": "best h",
}
_CURVE_IN_FULL = {"your h": "estimate"}


class StagePlot(LivePlot):
    """``on_frame`` is called when the horizontal axis takes another range."""

    def __init__(self, plot: Plot, look: Look) -> None:
        self._hidden: frozenset[str] = frozenset()
        self.on_frame: Callable[[], object] = lambda: None
        self._answers = plot.layer("uprights", f"{plot.name}-answers")
        plot.legend_columns = 7
        super().__init__(plot, look, height=200)
        # With no zoom, a drag scrolls a phone's page, and a click is never taken for a box.
        self.figure.toolbar.active_drag = None
        self.figure.update(name=f"stage-{plot.name}", toolbar_location=None, sizing_mode="stretch_both")
        self.figure.styles = dict(CLEAN_EDGE)
        self.layout.sizing_mode = "stretch_both"

    def restyle(self, look: Look) -> None:
        super().restyle(look)
        self.figure.height = None
        if not look.narrow:
            self.figure.update(**_BORDERS)

    def hide(self, names: frozenset[str]) -> None:
        """Leave out the marks with these labels, and the layers with these names."""
        changed, self._hidden = names ^ self._hidden, names
        for layer in self.plot.layers:
            if layer.name in changed or any(mark.label in changed for mark in layer.marks):
                self.show_layer(layer)

    def show_answers(self, guess: float | None, right: float | None) -> None:
        """Draw the student's mark and the right one, where there are any."""
        marks = []
        if right is not None:
            marks.append(Mark(right, 0, RIGHT, f"answer: {number(right)}"))
        if guess is not None:
            marks.append(Mark(guess, 0, GUESS, "your mark"))
        self._answers.show(marks)

    def show_span(self, side: str, keep_view: bool) -> None:
        super().show_span(side, keep_view=False)
        if side == "x":
            self.on_frame()

    def _marks_of(self, layer: Layer) -> Sequence[Mark]:
        if layer.name in self._hidden:
            return ()
        is_estimate = layer.kind == "curves" and not self.plot.rulers["y"].log
        labels = _IN_FULL | _CURVE_IN_FULL if is_estimate else _IN_FULL
        if layer.kind == "uprights" and layer.moving:  # the explorer's legends leave it out for want of room
            labels = labels | {"": _IN_FULL["your h"]}
        shown = (mark for mark in layer.marks if mark.label not in self._hidden)
        return [mark._replace(label=labels.get(mark.label, mark.label)) for mark in shown]
