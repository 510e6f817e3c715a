"""Histograms, their criteria, and the averaged shifted histogram."""

from dataclasses import replace

import numpy as np

from ..._base.arrays import Curve, Floats
from ..._base.errors import NoAnswer
from ..._base.wording import number
from ...estimates.histograms import BIN_RULES
from ...model.bins import BinChoices
from ..chart import LOG_MARGIN, Chart, Mark, Ruler, Span, build_chart
from ..data_axis import DataAxis
from ..look import BARS, USER_STYLE, Style, style_of
from ..plot import Plot, stepped_top
from ..roles import Role
from ..shapes import MOST_VERTICES, steps, tallest, thinned
from .criteria import EXCESS_LABEL, EXCESS_ON_SCREEN
from .density import truth_mark
from .tails import tail_marks

_OTHER_ORIGINS = (0.25, 0.5, 0.75)  # offsets from the user's origin, in bin widths
_USER_OUTLINE = USER_STYLE._replace(width=2)


def bars_chart(name: str, axis: DataAxis, bars: Curve, style: Style, label: str, window: Span) -> Chart:
    """A histogram of all the values, from its edges and heights, under any true density."""
    edges, heights = axis.bars(*bars)
    marks = [Mark(edges, heights, style, label, kind="bars")]
    if axis.truth:
        x = np.linspace(*window, 600)
        marks.append(truth_mark(x, axis.truth.density.pdf(x))._replace(in_legend=False))
    top = 1.1 * max(tallest(*steps(edges, heights), window), *(np.max(mark.y) for mark in marks[1:]), 0)
    marks += tail_marks(axis, window, top)
    return build_chart(name, axis.ruler_for(window), replace(axis.height_ruler, span=(0, top)), marks)


class _BarsPlot(Plot):
    """One histogram that follows a slider, with any other curves over it."""

    legend_columns = 3

    def __init__(self, name: str) -> None:
        super().__init__(name, Ruler(), Ruler())
        self._fill = self.layer("bands")
        self._lines = self.layer("curves", f"{name}-bars")
        self._least_top = self._top = 1.0

    def show_data(self, axis: DataAxis, window: Span, top: float) -> None:
        """Reset the axes for a new sample. The vertical range grows past ``top`` when the bars need it."""
        self._data_axis = axis
        self._least_top = self._top = top
        self.set_ruler("x", axis.ruler)
        self.set_ruler("y", axis.height_ruler)
        self.frame(x=window, y=(0, top))

    def _outline(self, edges: Floats, heights: Floats, style: Style, label: str, *roles: Role) -> Mark:
        x, y = steps(*self._data_axis.bars(edges, heights))
        return Mark(*thinned(x, y, self.home_span(), MOST_VERTICES), style, label, roles=roles)

    def _draw(self, bars: Mark, lines: list[Mark]) -> None:
        truth = self._data_axis.truth
        if truth:
            x = np.linspace(*self.home_span(), 600)
            lines.insert(0, truth_mark(x, truth.density.pdf(x)))
        self._fill.show([Mark(bars.x, bars.y, BARS)])
        self._lines.show(lines)
        top = stepped_top(self._least_top, max(np.max(mark.y) for mark in (bars, *lines)))
        if top != self._top:
            self._top = top
            self.frame(keep_zoom=True, y=(0, top))


class YourBarsPlot(_BarsPlot):
    """The user's histogram, over outlines of the same width from other origins."""

    def show_width(self, choices: BinChoices, width: float, shift: float) -> None:
        if choices.are_classes(width, shift):
            bars = self._outline(*choices.histogram(width), _USER_OUTLINE, "the table's classes")
            self._draw(bars, [bars])
            return
        faint = Style("sky", width=1, alpha=0.8)
        shifted = (choices.histogram(width, shift + offset) for offset in _OTHER_ORIGINS)
        others = [self._outline(*each, faint, "other origins", Role.OTHER_ORIGIN) for each in shifted]
        bars = self._outline(*choices.histogram(width, shift), _USER_OUTLINE, "your bins")
        self._draw(bars, [*others, bars._replace(full_label=f"bins of width {number(width)}")])


class RuleBarsPlot(_BarsPlot):
    """The histogram with the width that one rule chooses. The plot's name is the rule's."""

    def show_rule(self, choices: BinChoices, width: float) -> None:
        style = style_of(f"hist:{self.name}")._replace(dash="solid")
        bars = self._outline(*choices.histogram(width), style, f"bins of width {number(width)}")
        self._draw(bars, [bars])


class ShiftedPlot(_BarsPlot):
    """An average of shifted histograms."""

    def show_average(self, choices: BinChoices, width: float, shift: float, m: int) -> None:
        """Draw the mean of m histograms of the same width, whose origins are width/m apart."""
        bars = self._outline(*choices.averaged(width, shift, m), _USER_OUTLINE, "average")
        self._draw(bars, [bars._replace(full_label=f"average of {m}, of width {number(width)}")])

    def show_weighted(self, choices: BinChoices, m: int) -> None:
        """Draw Scott and Terrell's weighted average of narrow bins, m to each side, and its polygon."""
        fine, window = choices.fine, self.home_span()
        heights = fine.heights(m)
        sides = np.column_stack([fine.centres - fine.step / 2, fine.centres + fine.step / 2]).ravel()
        outline = self._data_axis.to_screen(sides), np.repeat(heights, 2)
        if circle := choices.sample.circle:
            edges = np.append(sides[::2], sides[0] + circle.period)
            outline = steps(*circle.bars(edges, heights))
        outline = thinned(*outline, window, MOST_VERTICES)
        bars = Mark(*outline, Style("grey", width=1), "average")
        vertices, heights = fine.polygon(m)
        polygon = thinned(self._data_axis.to_screen(vertices), heights, window)
        self._draw(bars, [bars, Mark(*polygon, _USER_OUTLINE, "polygon")])


class WidthCriteriaPlot(Plot):
    """The cross-validation criteria against the bin width."""

    legend_columns = 3

    def __init__(self) -> None:
        super().__init__("width-criteria", Ruler("bin width", log=True), Ruler(EXCESS_ON_SCREEN))
        self._width_line = self.layer("uprights")
        self._curves = self.layer("curves", "width-curves")
        self._minima = self.layer("points")

    def show_data(self, choices: BinChoices, only: str | None = None) -> None:
        """Draw each criterion less its value at its own choice, in units of the best histogram's variance.

        If ``only`` names one of them, the others are left out.
        """
        widths = choices.widths
        variance = 1 / (choices.sample.effective_n * choices.best)
        curves, minima = [], []
        for name, values in choices.criteria.items():
            if only in choices.criteria and name != only:
                continue
            label = BIN_RULES[name].label
            style = style_of(f"hist:{name}")._replace(dash="solid", width=1.5)
            chosen = choices.exact[name]
            if isinstance(chosen, NoAnswer):
                reference = choices.best
            else:
                reference = chosen
                minima.append(Mark(chosen, 0, style.dot(), label, in_legend=False))
            excess = (values - np.interp(reference, widths, values)) / variance
            curves.append(Mark(widths, excess, style, label))
        self._curves.show(curves)
        self._minima.show(minima)
        low = min([max(widths[0], choices.best / 8), *(mark.x for mark in minima)])
        self.frame(x=(low / LOG_MARGIN, max(widths[-1], choices.best) * LOG_MARGIN), y=(-1, 5))

    def show_width(self, width: float) -> None:
        """Move the line to the user's width."""
        self._width_line.show(
            [Mark(width, 0, USER_STYLE._replace(width=1.6), full_label=f"width {number(width)}")]
        )

    def chart(self) -> Chart:
        return super().chart().with_labels(ylabel=EXCESS_LABEL)
