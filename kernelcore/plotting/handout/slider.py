"""The stops of a handout's slider, and all that the library says at each of them."""

from dataclasses import replace
from typing import Any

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
from ..roles import Role
from .curves import stored_curves
from .drawing import SIDE, Frame, marks_of, moving_mark
from .privacy import EstimatesWithoutValues, least_h

_STOPS = 160  # over the app's range they are 3% apart, which looks continuous
_FURTHEST = 10  # a judgement: a starting h may stretch the app's range by this factor


class Slider:
    """Moves the app's own three plots through every stop, and records what changes.

    ``frames`` and ``marks`` are by each plot's name. ``heights`` are the estimates' vertical axes, which
    grow with the curve. ``stops`` and ``curves`` are what the page's script reads.
    """

    def __init__(self, results: Results, raw_values: bool) -> None:
        self.bandwidths = _bandwidths(results, raw_values)
        self._results = results.changed(h=results.of_sample.best_h)
        estimates = (EstimatePlot if raw_values else EstimatesWithoutValues)(lambda: self._results)
        self._plots = estimates, CriteriaPlot(lambda: self._results), PeriodogramPlot(lambda: self._results)
        self.frames: dict[str, Frame] = {}
        self.marks: dict[str, list[Mark]] = {}
        self._draw_still_parts()
        self._tops: dict[int, float] = {}
        self.stops: list[dict[str, Any]] = []
        self.judgements: list[Judgement] = []

        frame, axis = self.frames["estimates"], estimates.data_axis
        start, end = axis.to_smoothing_scale(frame.x.span)
        widths = [SIDE * (h / (end - start)) for h in self.bandwidths]
        self.curves, self.is_thinned = stored_curves(widths, self._visit)

        tops = sorted({frame.y.span[1], *self._tops.values()})
        self.heights = [
            replace(frame.y, span=(frame.y.span[0] * (top / frame.y.span[1]), top)) for top in tops
        ]
        for index, stop in enumerate(self.stops):
            stop["axis"] = tops.index(self._tops[index])

    def _draw_still_parts(self) -> None:
        criteria = self._plots[1]
        for plot in self._plots:
            plot.show_data()
        low, high = criteria.home_span()
        criteria.frame(
            x=(min(low, self.bandwidths[0] / LOG_MARGIN), max(high, self.bandwidths[-1] * LOG_MARGIN))
        )
        for plot in self._plots:
            x = replace(plot.rulers["x"], label=plot.chart().x.label)
            self.frames[plot.name], self.marks[plot.name] = Frame(x, plot.rulers["y"]), marks_of(plot)
        # The page has no table of selectors, so the legend gives each one's h.
        self.marks["estimates"] = [
            mark if Role.ESTIMATE_AT_H in mark.roles else mark._replace(label=mark.full_label or mark.label)
            for mark in self.marks["estimates"]
        ]

    def _visit(self, index: int) -> Curve:
        """Record the next stop, and give its curve."""
        results = self._results = self._results.changed(h=self.bandwidths[index])
        estimates, criteria, periodogram = self._plots
        for plot in self._plots:
            plot.show_h()
        judgement, misfit = results.of_h.judgement, results.of_sample.evidence.misfit
        verdict: str = results.of_h.verdict
        if misfit:
            # A reader cannot follow the remedy, and it may name an extreme value as a bound.
            judgement = judgement._replace(after=judgement.after.replace(f" {misfit.remedy}", ""))
            verdict = verdict.replace("reasonable", "only a compromise")
        self.judgements.append(judgement)
        self._tops[index] = estimates.home_span("y")[1]
        self.stops.append(
            {
                "h": results.h,
                "shown": number(results.h),
                "verdict": verdict,
                "sentence": judgement,
                "line": self.frames["criteria"].outline(moving_mark(criteria)),
                "filter": self.frames["periodogram"].outline(moving_mark(periodogram)),
            }
        )
        picture = results.of_h.picture
        return self.frames["estimates"].curve(*estimates.data_axis.curve(picture.x, picture.y))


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
    spaced = np.geomspace(min(low, start, best / 3), max(high, start, 2 * best), _STOPS)
    by_text = {number(h): h for h in (*(float(f"{h:.3g}") for h in spaced), best, start)}
    return sorted(by_text.values())
