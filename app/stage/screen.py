"""A plot on the stage. It can hide marks that would give the answer away, and show the student's mark."""

from collections.abc import Callable, Sequence

from kernelcore.for_app import number
from kernelcore.plotting.chart import Mark
from kernelcore.plotting.look import Look, Style
from kernelcore.plotting.plot import Layer, Plot
from kernelcore.plotting.roles import Role

from ..plots.live import CLEAN_EDGE, LivePlot

GUESS = Style("indigo", "dashed", 3)
_ONE_OF_MANY = Style(GUESS.colour, width=2, alpha=0.6)  # see-through, so that equal marks add up
RIGHT = Style("green", width=3)
_BORDERS = {"min_border_left": 84, "min_border_right": 14}  # alike for all, so that stacked frames line up
# A plot's least height, in lines of its text.
_LINES_AROUND_FRAME = 4  # the legend, the ticks, their labels and the axis's label
_LINES_IN_FRAME = 4  # for three ticks and the gaps between them; a plot of named rows needs one for each
_LINE_HEIGHT = 1.1  # in ems
# Longer labels, by role, since the stage's legends have more room than the explorer's.
_FULL_LABELS: dict[str, str] = {
    Role.ESTIMATE_AT_H: "estimate",
    Role.H_IN_USE: "h in use",
    Role.BEST_H: "best h",
    Role.TRUE_DENSITY: "true density",
    Role.TRUE_POWER: "from the true density",
    Role.TRUE_SCORE: "from the true density",
    Role.SAMPLE_POWER: "from the sample",
}


class StagePlot(LivePlot):
    """A `LivePlot` that fills its container, with no zoom. It calls ``on_frame`` when its x range is set."""

    def __init__(self, plot: Plot, look: Look) -> None:
        self._hidden: frozenset[str] = frozenset()
        self.on_frame: Callable[[], object] = lambda: None
        self._answers = plot.layer("uprights", f"{plot.name}-answers")
        plot.legend_columns = 7
        super().__init__(plot, look, height=200)
        # With no zoom, a drag scrolls a phone's page, and a click never starts a box zoom.
        self.figure.toolbar.active_drag = None
        self.figure.update(name=f"stage-{plot.name}", toolbar_location=None, sizing_mode="stretch_both")
        self.layout.sizing_mode = "stretch_both"

    def restyle(self, look: Look) -> None:
        super().restyle(look)
        self.figure.height = None
        if not look.narrow:
            self.figure.update(**_BORDERS)
        self._claim_height()

    def show_ruler(self, side: str) -> None:
        super().show_ruler(side)
        self._claim_height()

    def _claim_height(self) -> None:
        """Ask for the height that the plot's texts need. The scene shares out whatever is left."""
        lines = _LINES_AROUND_FRAME + max(len(self.plot.rulers["y"].rows), _LINES_IN_FRAME)
        least = f"calc({lines * _LINE_HEIGHT:.3g} * {self.look.font()})"
        # Without containment, the canvas's present height would count as needed, and could never shrink.
        self.figure.styles = CLEAN_EDGE | {"contain": "size", "min-height": least}

    def hide(self, roles: frozenset[str]) -> None:
        """Leave out the marks that have any of these roles."""
        changed, self._hidden = roles ^ self._hidden, roles
        for layer in self.plot.layers:
            if any(changed.intersection(mark.roles) for mark in layer.marks):
                self.show_layer(layer)

    def show_answers(self, guess: float | None, right: float | None) -> None:
        """Draw the student's mark and the right answer. None draws nothing."""
        self.show_marks([] if guess is None else [guess], "your mark", right)

    def show_marks(self, guesses: Sequence[float], label: str, right: float | None) -> None:
        """Draw any number of marks under one label, and the right answer unless it is None."""
        style = GUESS if len(guesses) == 1 else _ONE_OF_MANY
        marks = [] if right is None else [Mark(right, 0, RIGHT, f"answer: {number(right)}")]
        marks += [Mark(guess, 0, style, label, in_legend=index == 0) for index, guess in enumerate(guesses)]
        self._answers.show(marks)

    def show_span(self, side: str, keep_view: bool) -> None:
        super().show_span(side, keep_view=False)
        if side == "x":
            self.on_frame()

    def _marks_of(self, layer: Layer) -> Sequence[Mark]:
        return [_with_full_label(mark) for mark in layer.marks if self._hidden.isdisjoint(mark.roles)]


def _with_full_label(mark: Mark) -> Mark:
    labels = (_FULL_LABELS[role] for role in mark.roles if role in _FULL_LABELS)
    return mark._replace(label=next(labels, mark.label))
