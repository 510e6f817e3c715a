"""The estimated score, the choice of its knots, and the estimates' intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kernelcore._base.arrays import Floats, Ints
from kernelcore.model.adaptive import Comparison, Estimate

from .base import Plot, Span
from .layers import Mark
from .look import TRUTH, YOURS, Look, Style


def _padded(values: Floats, share: float = 0.08) -> Span:
    """The range of the finite values, widened on each side by this share of itself."""
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    margin = share * (high - low) or 1.0
    return float(low - margin), float(high + margin)


def residual_window(comparison: Comparison) -> Span:
    """The bulk of the residuals; a wild one would squeeze the rest into a line."""
    residuals = comparison.fit.residuals
    low, high = np.quantile(residuals, [0.1, 0.9])
    spread = high - low
    return _padded(np.clip([residuals.min(), residuals.max()], low - spread, high + spread), 0.04)


class ScorePlot(Plot):
    """The spline estimate of the score, beside a kernel estimate and any true one."""

    def __init__(self, look: Look) -> None:
        super().__init__(look, "score", ("residual", "score f′/f"), 300, columns=4)
        self._curves = self.layer("curves", "score-curves")
        self._knots = self.layer("points", "knots")

    def show_fit(self, comparison: Comparison, by_kernel: tuple[Floats, Floats]) -> None:
        score, window = comparison.fit.score, residual_window(comparison)
        x = np.linspace(*window, 600)
        curves = []
        truth = comparison.true_score(x)
        if truth is not None:
            curves.append(Mark(x, truth, TRUTH, "true"))
        curves.append(Mark(*by_kernel, Style("sky", "dashed"), "kernel f̂′/f̂"))
        corners = np.sort(np.r_[window, score.positions])
        curves.append(Mark(corners, score(corners), YOURS, "spline"))
        self._curves.show(curves)
        self._knots.show([Mark(score.positions, score.heights, Style("green").dot(9), "knots")])
        self.frame(x=window, y=_padded(score(x), 0.45))


class KnotsCurve(NamedTuple):
    """A criterion's ``values`` for 0, 1, 2, … knots, with the number that it ``picked``."""

    label: str
    values: Floats
    picked: int
    style: Style


class KnotsPlot(Plot):
    """Criteria against the number of knots."""

    def __init__(self, look: Look, name: str, label: str) -> None:
        super().__init__(look, name, ("interior knots k", label), 200, columns=3)
        self.x_axis.ticker.min_interval = 1
        self._used = self.layer("uprights")
        self._curves = self.layer("curves", f"{name}-curves")
        self._picks = self.layer("points")

    def show_curves(self, k: Ints, curves: list[KnotsCurve], used: int) -> None:
        self._curves.show(Mark(k, curve.values, curve.style, curve.label) for curve in curves)
        self._picks.show(
            Mark(picked, values[picked], style.dot(), f"{label} picks", listed=False)
            for label, values, picked, style in curves
            if picked < len(values)
        )
        self._used.show([Mark(used, 0, YOURS._replace(width=1.6), "k in use")])
        # Far past the picks the curves can shoot up, which would flatten the dips that matter.
        last_pick = max(curve.picked for curve in curves)
        last_shown = max(min(last_pick + 2, k[-1]), used)
        heights = np.hstack([curve.values[: last_shown + 1] for curve in curves])
        self.frame(x=(-0.3, last_shown + 0.3), y=_padded(heights, 0.25))


class IntervalsPlot(Plot):
    """Each estimator's value and interval, on a row of its own."""

    def __init__(self, look: Look) -> None:
        super().__init__(look, "intervals", ("estimate", ""), 200)
        self._truth = self.layer("uprights")
        self._lines = self.layer("curves")
        self._dots = self.layer("points", "estimates-dots")

    def show_estimates(self, estimates: Sequence[Estimate], truth: float | None, label: str) -> None:
        """The first estimate is the adaptive one, and stands out."""
        self.name_rows([estimate.estimator for estimate in estimates])
        self.label_x(label)
        lines, dots, extremes = [], [], []
        for index, estimate in enumerate(estimates):
            style = Style("green" if index == 0 else "grey", width=3)
            ends = [estimate.low, estimate.high]
            lines.append(Mark(ends, [-index, -index], style, estimate.estimator, listed=False))
            dots.append(Mark(estimate.value, -index, style.dot(10), estimate.estimator, listed=False))
            extremes += ends
        self._lines.show(lines)
        self._dots.show(dots)
        if truth is None:
            self._truth.show([])
        else:
            self._truth.show([Mark(truth, 0, TRUTH, "true value")])
            extremes.append(truth)
        self.frame(x=_padded(np.array(extremes)))
