"""Histograms, their criteria, and the averaged shifted histogram."""

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.model.bins import BinChoices

from .base import Plot, Span
from .layers import Mark, steps, thinned
from .look import TRUTH, YOURS, Look, Style, style_of
from .scale import DataScale

_OTHER_ORIGINS = (0.25, 0.5, 0.75)


class BarsPlot(Plot):
    """One histogram, outlined in a style, with any other curves over it."""

    def __init__(self, look: Look, name: str, height: int) -> None:
        super().__init__(look, name, ("x", "density"), height, columns=3)
        self._fill, self._lines = self.layer("areas"), self.layer("curves", f"{name}-bars")
        self._top = self._least_top = 1.0

    def show_data(self, scale: DataScale, window: Span, top: float) -> None:
        self._scale, self._top, self._least_top = scale, top, top
        scale.label(self)
        self.frame(x=window, y=(0, top))

    def show_bars(self, edges: Floats, heights: Floats, style: Style, label: str, *others: Mark) -> None:
        bars = self.outline(edges, heights, style, label)._replace(listed=bool(others))
        self._draw(bars, [*others, bars])

    def outline(self, edges: Floats, heights: Floats, style: Style, label: str) -> Mark:
        return Mark(*thinned(*steps(self._scale.places(edges), heights), self._home["x"], 3000), style, label)

    def _draw(self, bars: Mark, lines: list[Mark]) -> None:
        truth = self._scale.dataset.truth
        if truth:
            x = np.linspace(*self._home["x"], 600)
            lines.insert(0, Mark(x, truth.density.pdf(x), TRUTH, "true f", listed=len(lines) > 1))
        closed = np.r_[bars.x[0], bars.x, bars.x[-1]], np.r_[0, bars.y, 0]
        self._fill.show([Mark(*closed, Style("faint"))])
        self._lines.show(lines)
        top = self._least_top * 1.4 ** np.ceil(np.log(max(bars.y.max() / self._least_top, 1)) / np.log(1.4))
        if top != self._top:
            self._top = top
            self.frame(keep_zoom=True, y=(0, top))


class YourBarsPlot(BarsPlot):
    def show_width(self, choices: BinChoices, width: float, shift: float) -> None:
        faint = Style("sky", width=1, alpha=0.8)
        others = (
            self.outline(*choices.histogram(width, shift + s), faint, "other origins") for s in _OTHER_ORIGINS
        )
        self.show_bars(*choices.histogram(width, shift), YOURS._replace(width=2), "your bins", *others)


class ShiftedPlot(BarsPlot):
    def show_shifts(self, choices: BinChoices, m: int) -> None:
        fine = choices.fine
        centres, heights = fine.centres, fine.heights(m)
        x = self._scale.places(np.column_stack([centres - fine.step / 2, centres + fine.step / 2]).ravel())
        bars = Mark(
            *thinned(x, np.repeat(heights, 2), self._home["x"], 3000), Style("grey", width=1), "average"
        )
        polygon = thinned(self._scale.places(centres), heights, self._home["x"])
        self._draw(bars, [bars, Mark(*polygon, YOURS._replace(width=2), "polygon")])


class WidthCriteriaPlot(Plot):
    def __init__(self, look: Look, height: int) -> None:
        super().__init__(
            look, "width-criteria", ("bin width", "above its minimum"), height, log="x", columns=3
        )
        self._yours, self._curves = self.layer("uprights"), self.layer("curves", "width-curves")
        self._minima = self.layer("points")

    def show_data(self, choices: BinChoices) -> None:
        widths, curves, minima = choices.widths, [], []
        variance = 1 / (choices.sample.effective_n * choices.best)
        for name, values in choices.criteria.items():
            style, chosen = style_of(f"hist:{name}")._replace(dash="solid", width=1.5), choices.exact[name]
            at = choices.best if isinstance(chosen, str) else chosen
            curves.append(
                Mark(
                    widths, (values - np.interp(at, widths, values)) / variance, style, BIN_RULES[name].label
                )
            )
            if not isinstance(chosen, str):
                minima.append(Mark(chosen, 0, Style(style.colour, "circle", 8), BIN_RULES[name].label, False))
        self._curves.show(curves)
        self._minima.show(minima)
        low = min([max(widths[0], choices.best / 8), *(mark.x for mark in minima)])
        self.frame(x=(low / 1.1, max(widths[-1], choices.best) * 1.1), y=(-1, 5))

    def show_width(self, width: float) -> None:
        self._yours.show([Mark(width, 0, YOURS._replace(width=1.6))])
