"""Criteria and true errors against the bandwidth."""

from collections import deque
from dataclasses import replace

import numpy as np

from ..._base.wording import number
from ..._engine.spectrum.search import log_grid
from ..chart import Chart, Mark, Ruler
from ..data_axis import DataAxis
from ..look import YOURS, Style, style_of
from ..plot import CurrentResults, Plot
from ..roles import Role

EXCESS_LABEL = "criterion, from its choice"
_MOST_TRACES = 10
_TRACED = ("ucv", "bcv", "stabilized")


def h_mark(h: float, label: str = "") -> Mark:
    """The line at the user's bandwidth."""
    return Mark(h, 0, YOURS._replace(width=1.6), label, full_label=f"h = {number(h)}", roles=(Role.H_IN_USE,))


class BandwidthPlot(Plot):
    """Anything against log h, with a line at the user's h."""

    _label_of_h = ""  # in the legend
    legend_columns = 5

    def __init__(self, results: CurrentResults, name: str, y: Ruler) -> None:
        super().__init__(name, Ruler("bandwidth h", log=True), y)
        self.results = results
        self._yours = self.layer("uprights", f"{name}-yours", moving=True)

    def show_h(self) -> None:
        """Move the line to the user's bandwidth."""
        self._yours.show([h_mark(self.results().h, self._label_of_h)])

    def chart(self) -> Chart:
        return super().chart().worded(xlabel=f"bandwidth h{DataAxis.of(self.results().dataset).width_unit}")


class CriteriaPlot(BandwidthPlot):
    """Each shown selector's criterion with its minima or, if it has no criterion, a line at its answer."""

    _label_of_h = "your h"

    def __init__(self, results: CurrentResults) -> None:
        super().__init__(results, "criteria", Ruler("above its minimum"))
        self._traces = self.layer("curves", "traces", hover=False)
        self._answers = self.layer("uprights")
        self._curves = self.layer("curves", "criteria-curves")
        self._minima = self.layer("points", "minima")
        self._earlier: deque[list[Mark]] = deque(maxlen=_MOST_TRACES)
        self._next_traces: list[Mark] = []  # what this sample will leave behind

    def show_data(self, redrawn: bool = False) -> None:
        """``redrawn`` keeps the last sample's curves as faint traces."""
        if redrawn:
            self._earlier.append(self._next_traces)
        else:
            self._earlier.clear()
        self._traces.show(mark for marks in self._earlier for mark in marks)
        self.show_methods(keep_zoom=redrawn)
        self.show_h()

    def show_methods(self, keep_zoom: bool = True) -> None:
        """Draw the shown selectors."""
        curves, minima, answers = [], [], []
        self._next_traces = []
        for shown in self.results().shown:
            criterion, name, label = shown.criterion, shown.selector.name, shown.selector.label
            style = style_of(name)
            if criterion is None:
                if shown.h is not None:
                    answers.append(Mark(shown.h, 0, style._replace(width=1.4), label, roles=(name,)))
                continue
            excess = np.clip(criterion.excess, -1e3, 1e3)
            curves.append(Mark(criterion.h, excess, style, label, roles=(name,)))
            if name in _TRACED:
                faint = Style(style.colour, width=1, alpha=0.3)
                self._next_traces.append(Mark(criterion.h, excess, faint, roles=(Role.EARLIER_SAMPLE,)))
            for h, value in zip(criterion.minima, criterion.minima_excess, strict=True):
                roles = (name, Role.MINIMUM)
                minima.append(Mark(h, value, style.dot(), f"{label} minimum", listed=False, roles=roles))
        self._curves.show(curves)
        self._minima.show(minima)
        self._answers.show(answers)
        self._frame_around(minima, answers, keep_zoom)

    def chart(self) -> Chart:
        """A selector's line that lies exactly on the user's takes its place."""
        chart, h = super().chart().worded(ylabel=EXCESS_LABEL), self.results().h
        yours, *others = chart.marks
        if not any(mark.kind == "uprights" and mark.x == h for mark in others):
            return chart
        named = (
            m._replace(label=f"{m.label}, {yours.label}") if m.kind == "uprights" and m.x == h else m
            for m in others
        )
        return replace(chart, marks=tuple(named))

    def _frame_around(self, minima: list[Mark], answers: list[Mark], keep_zoom: bool) -> None:
        """The frame follows the minima, so a plunge on tied data leaves the plot and flattens nothing."""
        low, high = self.results().of_sample.h_range
        for mark in minima + answers:
            low = min(low, mark.x / 1.1)
            high = max(high, mark.x * 1.1)
        heights = np.clip([0.0, *(mark.y for mark in minima if np.isfinite(mark.y))], -6, 6)
        top = max(2.0, 1.15 * heights.max())
        self.frame(keep_zoom, x=(low, high), y=(heights.min() - 0.3 * top, top))


_ERRORS = {  # these roles are also the keys of `TrueErrors`
    Role.VARIANCE: ("variance", Style("sky", "dashed")),
    Role.BIAS: ("bias²", Style("vermilion", "dashed")),
    Role.AMISE: ("AMISE", Style("grey", "dotted")),
    Role.MISE: ("MISE", Style("orange", width=3)),
    Role.ISE: ("this sample's ISE", Style("blue")),
}


class ErrorsPlot(BandwidthPlot):
    """The exact errors of an estimate of a known density."""

    legend_columns = 3

    def __init__(self, results: CurrentResults) -> None:
        super().__init__(results, "errors", Ruler("squared error", log=True))
        self._curves = self.layer("curves", "error-curves")
        self._minima = self.layer("points", "error-minima")

    def show_data(self, keep_zoom: bool = False) -> None:
        """Draw the errors, if they are known."""
        of_sample = self.results().of_sample
        errors = of_sample.true_errors
        if errors is None:
            return
        h = log_grid(*of_sample.h_range, 10)
        values = errors.curves(h)
        curves, minima = [], []
        for key, (label, style) in _ERRORS.items():
            if key in values:
                curves.append(Mark(h, np.maximum(values[key], 1e-300), style, label, roles=(key,)))
            if key in errors.best:
                best, roles = errors.best[key], (key, Role.MINIMUM)
                minima.append(
                    Mark(best.h, best.value, style.dot(), f"least {key.upper()}", False, roles=roles)
                )
        self._curves.show(curves)
        self._minima.show(minima)
        least_mise = errors.best["mise"].value
        bottom = min(least_mise / 12, errors.best["ise"].value / 1.5)
        self.frame(keep_zoom, x=(h[0], h[-1]), y=(bottom, least_mise * 15))
        self.show_h()
