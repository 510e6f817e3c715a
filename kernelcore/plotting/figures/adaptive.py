"""Figures of an adaptive estimate: the score function, the choice of its knots, and confidence intervals."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Curve, Floats, Ints
from ...model.adaptive import Fit, IntervalEstimate
from ..chart import Mark, Ruler, Span, padded_span
from ..look import TRUTH, USER_STYLE, Style
from ..plot import Plot
from ..roles import Role


def residual_window(residuals: Floats) -> Span:
    """The range of the residuals, cut at one interdecile range beyond the outer deciles to omit outliers."""
    low, high = np.quantile(residuals, [0.1, 0.9])
    spread = high - low
    return padded_span(np.clip([residuals.min(), residuals.max()], low - spread, high + spread), 0.04)


class ScorePlot(Plot):
    """The spline estimate of the score function, with a kernel estimate and the true score if it is known."""

    legend_columns = 4

    def __init__(self) -> None:
        super().__init__("score", Ruler("residual"), Ruler("score f′/f"))
        self._curves = self.layer("curves", "score-curves")
        self._knots = self.layer("points", "knots")

    def show_fit(self, fit: Fit, kernel_score: Curve, true_score: Callable[[Floats], Floats] | None) -> None:
        score, window = fit.score, residual_window(fit.residuals)
        x = np.linspace(*window, 600)
        curves = []
        if true_score is not None:
            curves.append(Mark(x, true_score(x), TRUTH, "true", roles=(Role.TRUE_SCORE,)))
        curves.append(Mark(*kernel_score, Style("sky", "dashed"), "kernel f̂′/f̂", roles=(Role.KERNEL_SCORE,)))
        vertices = np.sort(np.r_[window, score.positions])
        curves.append(Mark(vertices, score(vertices), USER_STYLE, "spline", roles=(Role.SPLINE,)))
        self._curves.show(curves)
        dots = Style("green").dot(9)
        self._knots.show([Mark(score.positions, score.heights, dots, "knots", roles=(Role.SPLINE,))])
        self.frame(x=window, y=padded_span(score(x), 0.45))


class _KnotsCurve(NamedTuple):
    """A criterion's ``values`` for 0, 1, 2, … knots, and the number of knots that it ``picked``."""

    label: str
    values: Floats
    picked: int
    style: Style


class _KnotsPlot(Plot):
    """Criteria against the number of knots."""

    legend_columns = 3

    def __init__(self, name: str, label: str) -> None:
        super().__init__(name, Ruler("interior knots k", integer_ticks=True), Ruler(label))
        self._k_line = self.layer("uprights")
        self._curves = self.layer("curves", f"{name}-curves")
        self._picks = self.layer("points")

    def _show_curves(self, k: Ints, curves: list[_KnotsCurve], k_in_use: int) -> None:
        self._curves.show(Mark(k, curve.values, curve.style, curve.label) for curve in curves)
        self._picks.show(
            Mark(picked, values[picked], style.dot(), f"{label} picks", in_legend=False)
            for label, values, picked, style in curves
            if picked < len(values)
        )
        self._k_line.show([Mark(k_in_use, 0, USER_STYLE._replace(width=1.6), "k in use")])
        # The criteria can soar at large k, which would flatten their minima, so stop just past the picks.
        last_pick = max(curve.picked for curve in curves)
        last_shown = max(min(last_pick + 2, k[-1]), k_in_use)
        heights = np.hstack([curve.values[: last_shown + 1] for curve in curves])
        self.frame(x=(-0.3, last_shown + 0.3), y=padded_span(heights, 0.25))


class SplitsPlot(_KnotsPlot):
    """The spline's cross-validation error against the number of knots, for two splits of the residuals."""

    def __init__(self) -> None:
        super().__init__("splits", "held-out error")

    def show_fit(self, fit: Fit) -> None:
        picks = fit.selection
        first = _KnotsCurve("first split", picks.first_split, picks.first_k, Style("blue"))
        second = _KnotsCurve("second split", picks.second_split, picks.second_k, Style("vermilion", "dashed"))
        self._show_curves(picks.k, [first, second], fit.knots)


class StationaryPlot(_KnotsPlot):
    """How much the fitted score changes as knots are added."""

    def __init__(self) -> None:
        super().__init__("stationary", "change in the fit")

    def show_fit(self, fit: Fit) -> None:
        picks = fit.selection
        change = _KnotsCurve("change", picks.stationary, picks.stationary_k, Style("purple"))
        self._show_curves(picks.k, [change], fit.knots)


class IntervalsPlot(Plot):
    """Each estimator's value and confidence interval, on a row of its own."""

    def __init__(self) -> None:
        super().__init__("intervals", Ruler("estimate"), Ruler())
        self._truth = self.layer("uprights")
        self._lines = self.layer("curves")
        self._dots = self.layer("points", "estimates-dots")

    def show_estimates(self, estimates: Sequence[IntervalEstimate], truth: float | None, label: str) -> None:
        """Draw the estimates. The first is the adaptive one, which is highlighted."""
        rows = Ruler.of_rows(estimate.estimator for estimate in estimates)
        self.set_ruler("x", Ruler(label))
        self.set_ruler("y", rows)
        lines, dots, extremes = [], [], []
        for index, estimate in enumerate(estimates):
            style = Style("green" if index == 0 else "grey", width=3)
            roles = (Role.ADAPTIVE_ESTIMATE,) if index == 0 else ()
            ends = [estimate.low, estimate.high]
            lines.append(Mark(ends, [-index, -index], style, estimate.estimator, False, roles=roles))
            dots.append(Mark(estimate.value, -index, style.dot(10), estimate.estimator, False, roles=roles))
            extremes += ends
        self._lines.show(lines)
        self._dots.show(dots)
        if truth is None:
            self._truth.show([])
        else:
            self._truth.show([Mark(truth, 0, TRUTH, "true value", roles=(Role.TRUE_VALUE,))])
            extremes.append(truth)
        self.frame(x=padded_span(np.array(extremes)), y=rows.span)
