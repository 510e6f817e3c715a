"""The estimated score, the choice of its knots, and the estimates' intervals."""

from collections.abc import Sequence

import numpy as np

from kernelcore._base.arrays import Floats, Ints
from kernelcore.model.adaptive import Comparison, Estimate

from .base import Plot, Span
from .layers import Mark
from .look import TRUTH, YOURS, Look, Style


def _padded(values: Floats, share: float = 0.08) -> Span:
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    margin = share * (high - low) or 1.0
    return float(low - margin), float(high + margin)


def residual_window(comparison: Comparison) -> Span:
    """The bulk of the residuals; a wild one would squeeze the rest into a line."""
    residuals = comparison.fit.residuals
    low, high = np.quantile(residuals, [0.1, 0.9])
    return _padded(np.clip([residuals.min(), residuals.max()], 2 * low - high, 2 * high - low), 0.04)


class ScorePlot(Plot):
    def __init__(self, look: Look) -> None:
        super().__init__(look, "score", ("residual", "score f′/f"), 300, columns=4)
        self._curves, self._knots = self.layer("curves", "score-curves"), self.layer("points", "knots")

    def show_fit(self, comparison: Comparison, by_kernel: tuple[Floats, Floats]) -> None:
        score, window = comparison.fit.score, residual_window(comparison)
        x = np.linspace(*window, 600)
        truth, corners = comparison.true_score(x), np.sort(np.r_[window, score.positions])
        curves = [] if truth is None else [Mark(x, truth, TRUTH, "true")]
        curves += [
            Mark(*by_kernel, Style("sky", "dashed"), "kernel f̂′/f̂"),
            Mark(corners, score(corners), YOURS, "spline"),
        ]
        self._curves.show(curves)
        self._knots.show([Mark(score.positions, score.heights, Style("green", "circle", 9), "knots")])
        self.frame(x=window, y=_padded(score(x), 0.45))


class KnotsPlot(Plot):
    def __init__(self, look: Look, name: str, label: str) -> None:
        super().__init__(look, name, ("interior knots k", label), 200, columns=3)
        self._used, self._curves = self.layer("uprights"), self.layer("curves", f"{name}-curves")
        self.x_axis.ticker.min_interval = 1
        self._picks = self.layer("points")

    def show_curves(self, k: Ints, curves: dict[str, tuple[Floats, int, Style]], used: int) -> None:
        """Each curve comes with the k that it picked."""
        self._curves.show(Mark(k, values, style, label) for label, (values, _, style) in curves.items())
        self._picks.show(
            Mark(pick, values[pick], Style(style.colour, "circle", 8), f"{label} picks", listed=False)
            for label, (values, pick, style) in curves.items()
            if pick < len(values)
        )
        self._used.show([Mark(used, 0, YOURS._replace(width=1.6), "k in use")])
        # Far past the picks the curves can shoot up, which would flatten the dips that matter.
        near = max(max(pick for _, pick, _ in curves.values()) + 2, used)
        heights = np.hstack([values[: near + 1] for values, _, _ in curves.values()])
        self.frame(x=(-0.3, max(min(near, k[-1]), used) + 0.3), y=_padded(heights, 0.25))


class IntervalsPlot(Plot):
    def __init__(self, look: Look) -> None:
        super().__init__(look, "intervals", ("estimate", ""), 200)
        self._truth, self._lines = self.layer("uprights"), self.layer("curves")
        self._dots = self.layer("points", "estimates-dots")

    def show_estimates(self, estimates: Sequence[Estimate], truth: float | None, label: str) -> None:
        self.name_rows([estimate.estimator for estimate in estimates])
        self.label_x(label)
        rows = [(-index, "grey" if index else "green", estimate) for index, estimate in enumerate(estimates)]
        self._lines.show(
            Mark([e.low, e.high], [y, y], Style(c, width=3), e.estimator, False) for y, c, e in rows
        )
        self._dots.show(Mark(e.value, y, Style(c, "circle", 10), e.estimator, False) for y, c, e in rows)
        self._truth.show([] if truth is None else [Mark(truth, 0, TRUTH, "true value")])
        ends = [end for estimate in estimates for end in (estimate.low, estimate.high)]
        self.frame(x=_padded(np.array([*ends, np.nan if truth is None else truth])))
