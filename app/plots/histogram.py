"""Histograms, their criteria, and the averaged shifted histogram."""

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore._base.errors import NoAnswer
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.model.bins import BinChoices

from .base import Plot, Span, grown
from .data_axis import DataAxis
from .layers import Mark, steps, thinned
from .look import TRUTH, YOURS, Look, Style, style_of

_OTHER_ORIGINS = (0.25, 0.5, 0.75)


class BarsPlot(Plot):
    """One histogram, outlined in a style, with any other curves over it."""

    def __init__(self, look: Look, name: str, height: int) -> None:
        super().__init__(look, name, ("x", "density"), height, columns=3)
        self._fill = self.layer("areas")
        self._lines = self.layer("curves", f"{name}-bars")
        self._least_top = 1.0
        self._top = 1.0

    def show_data(self, axis: DataAxis, window: Span, top: float) -> None:
        """Frame a new sample. The frame grows above ``top`` when bars need it to."""
        self._data_axis = axis
        self._least_top = top
        self._top = top
        axis.label(self)
        self.frame(x=window, y=(0, top))

    def show_bars(self, edges: Floats, heights: Floats, style: Style, label: str, *others: Mark) -> None:
        """Draw a histogram. It is named in the legend only if there are ``others`` to tell it from."""
        bars = self._outline(edges, heights, style, label)._replace(listed=bool(others))
        self._draw(bars, [*others, bars])

    def _outline(self, edges: Floats, heights: Floats, style: Style, label: str) -> Mark:
        x, y = steps(self._data_axis.places(edges), heights)
        return Mark(*thinned(x, y, self._home["x"], 3000), style, label)

    def _draw(self, bars: Mark, lines: list[Mark]) -> None:
        truth = self._data_axis.dataset.truth
        if truth:
            x = np.linspace(*self._home["x"], 600)
            lines.insert(0, Mark(x, truth.density.pdf(x), TRUTH, "true f", listed=len(lines) > 1))
        closed = np.r_[bars.x[0], bars.x, bars.x[-1]], np.r_[0, bars.y, 0]
        self._fill.show([Mark(*closed, Style("faint"))])
        self._lines.show(lines)
        top = grown(self._least_top, bars.y.max())
        if top != self._top:
            self._top = top
            self.frame(keep_zoom=True, y=(0, top))


class YourBarsPlot(BarsPlot):
    """The user's histogram, over outlines of the same width from other origins."""

    def show_width(self, choices: BinChoices, width: float, shift: float) -> None:
        faint = Style("sky", width=1, alpha=0.8)
        others = [
            self._outline(*choices.histogram(width, shift + further), faint, "other origins")
            for further in _OTHER_ORIGINS
        ]
        self.show_bars(*choices.histogram(width, shift), YOURS._replace(width=2), "your bins", *others)


class ShiftedPlot(BarsPlot):
    """The average of m shifted histograms, and its frequency polygon."""

    def show_shifts(self, choices: BinChoices, m: int) -> None:
        fine, window = choices.fine, self._home["x"]
        heights = fine.heights(m)
        sides = np.column_stack([fine.centres - fine.step / 2, fine.centres + fine.step / 2]).ravel()
        outline = thinned(self._data_axis.places(sides), np.repeat(heights, 2), window, 3000)
        bars = Mark(*outline, Style("grey", width=1), "average")
        polygon = thinned(self._data_axis.places(fine.centres), heights, window)
        self._draw(bars, [bars, Mark(*polygon, YOURS._replace(width=2), "polygon")])


class WidthCriteriaPlot(Plot):
    """The cross-validation criteria against the bin width."""

    def __init__(self, look: Look, height: int) -> None:
        labels = ("bin width", "above its minimum")
        super().__init__(look, "width-criteria", labels, height, log="x", columns=3)
        self._yours = self.layer("uprights")
        self._curves = self.layer("curves", "width-curves")
        self._minima = self.layer("points")

    def show_data(self, choices: BinChoices) -> None:
        """Draw each criterion less its value at its own choice, in units of the best histogram's variance."""
        widths = choices.widths
        variance = 1 / (choices.sample.effective_n * choices.best)
        curves, minima = [], []
        for name, values in choices.criteria.items():
            label = BIN_RULES[name].label
            style = style_of(f"hist:{name}")._replace(dash="solid", width=1.5)
            chosen = choices.exact[name]
            if isinstance(chosen, NoAnswer):
                reference = choices.best
            else:
                reference = chosen
                minima.append(Mark(chosen, 0, style.dot(), label, listed=False))
            excess = (values - np.interp(reference, widths, values)) / variance
            curves.append(Mark(widths, excess, style, label))
        self._curves.show(curves)
        self._minima.show(minima)
        low = max(widths[0], choices.best / 8)
        for mark in minima:
            low = min(low, mark.x)
        self.frame(x=(low / 1.1, max(widths[-1], choices.best) * 1.1), y=(-1, 5))

    def show_width(self, width: float) -> None:
        """Move the line to the user's width."""
        self._yours.show([Mark(width, 0, YOURS._replace(width=1.6))])
