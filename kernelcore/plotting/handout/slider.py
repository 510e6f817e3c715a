"""The stops of a handout's slider, and all that the library says at each of them."""

from bisect import bisect_right
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Curve
from ..._base.errors import DataError
from ..._base.wording import number
from ...diagnosis.wording import Judgement
from ...model.results import Results
from ..chart import LOG_MARGIN, Mark
from ..figures.criteria import CriteriaPlot
from ..figures.estimate import EstimatePlot
from ..figures.periodogram import PeriodogramPlot
from ..plot import Plot
from ..roles import Role
from .curves import stored_curves
from .drawing import SIDE, Frame, is_moving, marks_of, moving_mark
from .privacy import UNDERSMOOTHED, EstimatesWithoutValues, least_h

_STOPS = 160  # over the app's range they are 3% apart, which looks continuous
_FURTHEST = 10  # a judgement: a starting h may stretch the app's range by this factor


class Stop(NamedTuple):
    """One position of the slider. ``line`` and ``filter`` are SVG paths; ``top`` ends the estimates' axis."""

    h: float
    shown: str
    verdict: str
    sentence: Judgement
    line: str
    filter: str
    top: float


class Slider:
    """Moves the app's own three plots through every stop, and records what changes.

    ``frames`` and ``marks`` are by each plot's name, and show the starting h. ``heights`` are the estimates'
    vertical axes, which grow with the curve. ``stops`` and ``curves`` are what the page's script reads.
    """

    def __init__(self, results: Results, raw_values: bool) -> None:
        best = results.of_sample.best_h
        self._bandwidths = _bandwidths(results, raw_values)
        self._results = results.changed(h=best)
        estimates = (EstimatePlot if raw_values else EstimatesWithoutValues)(lambda: self._results)
        self._plots = estimates, CriteriaPlot(lambda: self._results), PeriodogramPlot(lambda: self._results)
        self.frames: dict[str, Frame] = {}
        self.marks: dict[str, list[Mark]] = {}
        self._draw(results.h)

        self._visited: dict[int, Stop] = {}
        frame = self.frames["estimates"]
        start, end = estimates.data_axis.to_smoothing_scale(frame.x.span)
        widths = [SIDE * (h / (end - start)) for h in self._bandwidths]
        needed = max(bisect_right(self._bandwidths, min(results.h, UNDERSMOOTHED * best)) - 1, 0)
        self.curves, first, self.is_thinned = stored_curves(widths, self._visit, needed)
        self.stops = [self._visited[index] for index in range(first, len(widths))]

        bottom, least = frame.y.span
        tops = sorted({least, *(stop.top for stop in self.stops)})
        self.heights = [replace(frame.y, span=(bottom * (top / least), top)) for top in tops]

    def index_of(self, h: float) -> int:
        """The stop nearest to a bandwidth."""
        return min(range(len(self.stops)), key=lambda index: abs(self.stops[index].h - h))

    def _draw(self, start: float) -> None:
        """Frame the plots at the best h, and keep their marks, with those that move at the starting h."""
        for plot in self._plots:
            plot.show_data()
        criteria, (least, *_, greatest) = self._plots[1], self._bandwidths
        low, high = criteria.home_span()
        criteria.frame(x=(min(low, least / LOG_MARGIN), max(high, greatest * LOG_MARGIN)))
        for plot in self._plots:
            x = replace(plot.rulers["x"], label=plot.chart().x.label)
            self.frames[plot.name], self.marks[plot.name] = Frame(x, plot.rulers["y"]), marks_of(plot)
        self._move_to(start)
        for plot in self._plots:
            marks = self.marks[plot.name]
            marks[:] = [moving_mark(plot) if is_moving(mark) else _named(mark, plot) for mark in marks]

    def _move_to(self, h: float) -> Results:
        self._results = self._results.changed(h=h)
        for plot in self._plots:
            plot.show_h()
        return self._results

    def _visit(self, index: int) -> Curve:
        """Record a stop, and give its curve."""
        results, (estimates, criteria, periodogram) = self._move_to(self._bandwidths[index]), self._plots
        judgement, misfit = results.of_h.judgement, results.of_sample.evidence.misfit
        verdict: str = results.of_h.verdict
        if misfit:
            # A reader cannot follow the remedy, and it may name an extreme value as a bound.
            judgement = judgement._replace(after=judgement.after.replace(f" {misfit.remedy}", ""))
            verdict = verdict.replace("reasonable", "only a compromise")
        line, gain = (self.frames[plot.name].outline(moving_mark(plot)) for plot in (criteria, periodogram))
        top = estimates.home_span("y")[1]
        self._visited[index] = Stop(results.h, number(results.h), verdict, judgement, line, gain, top)
        picture = results.of_h.picture
        return self.frames["estimates"].curve(*estimates.data_axis.curve(picture.x, picture.y))


def _named(mark: Mark, plot: Plot) -> Mark:
    """The page has no table of selectors and no slider for c, so the legends give those numbers."""
    needs_number = isinstance(plot, EstimatePlot) or Role.THRESHOLD in mark.roles
    return mark._replace(label=mark.full_label or mark.label) if needs_number else mark


def _bandwidths(results: Results, raw_values: bool) -> list[float]:
    """Each has the three digits that the page shows, except the starting h and the best, which are exact."""
    (low, high), start, best = results.of_sample.h_range, results.h, results.of_sample.best_h
    if not low / _FURTHEST <= start <= high * _FURTHEST:
        raise DataError(
            f"h = {number(start)} is too far from the best single bandwidth, {number(best)}, for one slider; "
            f"start it between {number(low)} and {number(high)}."
        )
    if not raw_values:
        low = least_h(results)
    spaced = np.geomspace(min(low, start, UNDERSMOOTHED * best), max(high, start, 2 * best), _STOPS)
    by_text = {number(h): h for h in (*(float(f"{h:.3g}") for h in spaced), best, start)}
    return sorted(by_text.values())
