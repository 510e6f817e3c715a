"""Criteria and true errors against the bandwidth."""

from collections import deque

import numpy as np

from kernelcore._engine.search import log_grid
from kernelcore.model import Explorer
from kernelcore.selectors import SELECTORS

from .base import Plot
from .layers import Mark
from .look import YOURS, Look, Style, style_of

_MOST_TRACES = 10
_TRACED = ("ucv", "bcv", "stabilized")


class BandwidthPlot(Plot):
    """Anything against log h, with a line at the user's h."""

    _names_h = False

    def __init__(
        self, look: Look, explorer: Explorer, name: str, y_label: str, height: int, log: str = "x"
    ) -> None:
        super().__init__(look, name, ("bandwidth h", y_label), height, log, columns=5)
        self.explorer = explorer
        self._yours = self.layer("uprights", f"{name}-yours", moving=True)

    def show_h(self) -> None:
        self._yours.show([Mark(self.explorer.h, 0, YOURS._replace(width=1.6), "your h" * self._names_h)])


class CriteriaPlot(BandwidthPlot):
    _names_h = True

    def __init__(self, look: Look, explorer: Explorer, height: int = 272) -> None:
        super().__init__(look, explorer, "criteria", "above its minimum", height)
        self._traces, self._answers = self.layer("curves", "traces", hover=False), self.layer("uprights")
        self._curves, self._minima = self.layer("curves", "criteria-curves"), self.layer("points", "minima")
        self._yours.renderer.level = "annotation"
        self._earlier: deque[list[Mark]] = deque(maxlen=_MOST_TRACES)
        self._traceable: list[Mark] = []

    def show_data(self, redrawn: bool = False) -> None:
        """``redrawn`` keeps the last sample's curves as faint traces."""
        if redrawn:
            self._earlier.append(self._traceable)
        else:
            self._earlier.clear()
        self._traces.show(mark for marks in self._earlier for mark in marks)
        self.show_methods(keep_zoom=redrawn)
        self.show_h()

    def show_methods(self, keep_zoom: bool = True) -> None:
        explorer, curves, minima, answers = self.explorer, [], [], []
        self._traceable = []
        for name in explorer.methods:
            criterion, answer = explorer._criterion(name), explorer.selection(name)
            style, label = style_of(name), SELECTORS[name].label
            if criterion is None:
                if not isinstance(answer, str):
                    answers.append(Mark(answer.value, 0, style._replace(width=1.4), label))
                continue
            curves.append(Mark(criterion.h, np.clip(criterion.excess, -1e3, 1e3), style, label))
            if name in _TRACED:
                self._traceable.append(
                    Mark(curves[-1].x, curves[-1].y, Style(style.colour, width=1, alpha=0.3))
                )
            dot = Style(style.colour, "circle", 8)
            dips = zip(criterion.minima, criterion.minima_excess, strict=True)
            minima += [Mark(h, value, dot, f"{label} minimum", listed=False) for h, value in dips]
        self._curves.show(curves)
        self._minima.show(minima)
        self._answers.show(answers)
        # The frame follows the minima, so a plunge on tied data leaves the plot and flattens nothing.
        low, high = explorer._h_range()
        heights = [0.0, *(mark.y for mark in minima if np.isfinite(mark.y))]
        places = [1.1 * low, high / 1.1, *(mark.x for mark in minima + answers)]
        top = max(2.0, 1.15 * min(max(heights), 6))
        self.frame(
            keep_zoom, x=(min(places) / 1.1, max(places) * 1.1), y=(max(min(heights), -6) - 0.3 * top, top)
        )


_ERRORS = {
    "variance": ("variance", Style("sky", "dashed")),
    "bias": ("bias²", Style("vermilion", "dashed")),
    "amise": ("AMISE", Style("grey", "dotted")),
    "mise": ("MISE", Style("orange", width=3)),
    "ise": ("this sample's ISE", Style("blue")),
}


class ErrorsPlot(BandwidthPlot):
    def __init__(self, look: Look, explorer: Explorer, height: int = 272) -> None:
        super().__init__(look, explorer, "errors", "squared error", height, log="xy")
        self._legend.columns = 3
        self._curves, self._minima = (
            self.layer("curves", "error-curves"),
            self.layer("points", "error-minima"),
        )

    def show_data(self, keep_zoom: bool = False) -> None:
        errors = self.explorer._errors()
        if errors is None:
            return
        h = log_grid(*self.explorer._h_range(), 10)
        curves = errors.curves(h)
        self._curves.show(
            Mark(h, np.maximum(curves[key], 1e-300), style, label)
            for key, (label, style) in _ERRORS.items()
            if key in curves
        )
        self._minima.show(
            Mark(
                best.h, best.value, Style(_ERRORS[key][1].colour, "circle", 8), f"least {key.upper()}", False
            )
            for key, best in errors.best.items()
        )
        least = errors.best["mise"].value
        self.frame(
            keep_zoom, x=(h[0], h[-1]), y=(min(least / 12, errors.best["ise"].value / 1.5), least * 15)
        )
        self.show_h()
