"""Criteria and true errors against the bandwidth."""

from collections import deque
from dataclasses import replace

import numpy as np

from ..._base.wording import number
from ..._engine.spectrum.search import log_grid
from ..chart import LOG_MARGIN, Chart, Mark, Ruler
from ..data_axis import DataAxis
from ..look import USER_STYLE, Style, style_of
from ..plot import CurrentResults, Plot
from ..roles import Role

# The axis of a criterion less its value at the chosen h. An exported table has the second as a heading.
EXCESS_ON_SCREEN, EXCESS_LABEL = "excess criterion", "criterion, from its choice"
_MOST_TRACES = 10  # earlier samples whose criteria stay on the plot
_SELECTORS_WITH_TRACES = ("ucv", "bcv", "stabilized")


def h_mark(h: float, label: str = "") -> Mark:
    """The line at the user's bandwidth."""
    return Mark(
        h, 0, USER_STYLE._replace(width=1.6), label, full_label=f"h = {number(h)}", roles=(Role.H_IN_USE,)
    )


class BandwidthPlot(Plot):
    """A plot against h on a log axis, with a line at the user's h."""

    _label_of_h = ""  # in the legend
    legend_columns = 5

    def __init__(self, results: CurrentResults, name: str, y: Ruler) -> None:
        super().__init__(name, Ruler("bandwidth h", log=True), y)
        self.results = results
        self._h_line = self.layer("uprights", f"{name}-yours", moving=True)

    def show_h(self) -> None:
        """Move the line to the user's bandwidth."""
        self._h_line.show([h_mark(self.results().h, self._label_of_h)])

    def chart(self) -> Chart:
        return (
            super().chart().with_labels(xlabel=f"bandwidth h{DataAxis.of(self.results().dataset).width_unit}")
        )


class CriteriaPlot(BandwidthPlot):
    """Each shown selector's criterion with its minima or, if it has no criterion, a line at its h."""

    _label_of_h = "your h"

    def __init__(self, results: CurrentResults) -> None:
        super().__init__(results, "criteria", Ruler(EXCESS_ON_SCREEN))
        self._traces = self.layer("curves", "traces", hover=False)
        self._choice_lines = self.layer("uprights")
        self._curves = self.layer("curves", "criteria-curves")
        self._minima = self.layer("points", "minima")
        self._earlier_curves: deque[list[Mark]] = deque(maxlen=_MOST_TRACES)
        self._current_traces: list[Mark] = []  # faint copies, to show under the next sample's

    def show_data(self, redrawn: bool = False) -> None:
        """Draw a new sample. If it is ``redrawn`` from the same density, earlier curves stay as traces."""
        if redrawn:
            self._earlier_curves.append(self._current_traces)
        else:
            self._earlier_curves.clear()
        self._traces.show(mark for marks in self._earlier_curves for mark in marks)
        self.show_methods(keep_zoom=redrawn)
        self.show_h()

    def show_methods(self, keep_zoom: bool = True) -> None:
        """Draw the shown selectors."""
        curves, minima, choice_lines = [], [], []
        self._current_traces = []
        for shown in self.results().shown:
            criterion, name, label = shown.criterion, shown.selector.name, shown.selector.label
            style = style_of(name)
            if criterion is None:
                if shown.h is not None:
                    choice_lines.append(Mark(shown.h, 0, style._replace(width=1.4), label, roles=(name,)))
                continue
            excess = np.clip(criterion.excess, -1e3, 1e3)  # far off the plot, but finite
            curves.append(Mark(criterion.h, excess, style, label, roles=(name,)))
            if name in _SELECTORS_WITH_TRACES:
                faint = Style(style.colour, width=1, alpha=0.3)
                self._current_traces.append(Mark(criterion.h, excess, faint, roles=(Role.EARLIER_SAMPLE,)))
            for h, value in zip(criterion.minima, criterion.minima_excess, strict=True):
                roles = (name, Role.MINIMUM)
                minima.append(Mark(h, value, style.dot(), f"{label} minimum", in_legend=False, roles=roles))
        self._curves.show(curves)
        self._minima.show(minima)
        self._choice_lines.show(choice_lines)
        self._frame_around(minima, choice_lines, keep_zoom)

    def chart(self) -> Chart:
        """The figure as it is now. A selector's line at exactly the user's h replaces the user's line."""
        chart, h = super().chart().with_labels(ylabel=EXCESS_LABEL), self.results().h
        marks = [mark for mark in chart.marks if Role.H_IN_USE not in mark.roles]
        at_h = [index for index, mark in enumerate(marks) if mark.kind == "uprights" and mark.x == h]
        for index in at_h:
            marks[index] = marks[index]._replace(label=f"{marks[index].label}, h = {number(h)}")
        return replace(chart, marks=tuple(marks)) if at_h else chart

    def _frame_around(self, minima: list[Mark], choice_lines: list[Mark], keep_zoom: bool) -> None:
        """Fit the ranges to the minima. On tied data a criterion plunges, and would flatten the others."""
        low, high = self.results().of_sample.h_range
        for mark in minima + choice_lines:
            low, high = min(low, mark.x / LOG_MARGIN), max(high, mark.x * LOG_MARGIN)
        # Farther is cut off.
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
                label = f"least {key.upper()}"
                minima.append(Mark(best.h, best.value, style.dot(), label, in_legend=False, roles=roles))
        self._curves.show(curves)
        self._minima.show(minima)
        least_mise = errors.best["mise"].value
        bottom = min(least_mise / 12, errors.best["ise"].value / 1.5)
        self.frame(keep_zoom, x=(h[0], h[-1]), y=(bottom, least_mise * 15))
        self.show_h()
