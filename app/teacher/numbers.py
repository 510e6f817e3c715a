"""The class's numbers as dots, and its bandwidths as a density too."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kernelcore.for_app import GAUSSIAN, LINEAR, LOG, Floats, join_with_and, number
from kernelcore.plotting.chart import Mark, Ruler, Span, padded_span
from kernelcore.plotting.figures.dots import dots_mark
from kernelcore.plotting.look import USER_STYLE, Style
from kernelcore.plotting.plot import Plot

_DOTS = Style("blue", "circle", 8, alpha=0.75)
_FAR_OUT = 10  # interquartile ranges past a quartile; a judgement, so that one slip does not squash the rest
_LEAST_LOG_WIDTH = 0.05  # of a bell, on log h; a judgement, for when many have left the slider alone
_MOST_LISTED = 5
_CURVE_POINTS = 400


class Line(NamedTuple):
    """An upright line to compare the class with."""

    value: float
    style: Style
    label: str


class NumbersPlot(Plot):
    """One dot for each answer."""

    def __init__(self) -> None:
        super().__init__("class", Ruler(), Ruler())
        self._dots = self.layer("dots", "class-dots")
        self._curve = self.layer("curves", "class-density")
        self._lines = self.layer("uprights", "class-lines")

    def show(self, values: Floats, lines: Sequence[Line], label: str, is_log: bool, smooth: bool) -> str:
        """Draw the values, and with ``smooth`` their density. Returns a sentence on any that are left out."""
        scale = LOG if is_log else LINEAR
        positions = scale.forward(values)
        marked = scale.forward(np.array([line.value for line in lines]))
        is_shown = np.isfinite(positions) if smooth else _is_near_the_rest(positions)
        shown = np.sort(positions[is_shown])
        width = _bell_width(shown) if smooth and len(shown) else 0.0
        across = padded_span(np.hstack([shown - 2.5 * width, shown + 2.5 * width, marked]))
        curve = [_density(shown, width, across)] if width else []
        up = 0.0, 1.1 * float(curve[0].y.max()) if curve else 1.0
        self.set_ruler("x", Ruler(label, scale=scale))
        self.set_ruler("y", Ruler(named_ticks=((0.0, ""),)))
        self.frame(x=across, y=up)
        dots = [dots_mark(shown, across, up)._replace(style=_DOTS, label="a student")] if len(shown) else []
        self._dots.show(dots)
        self._curve.show(curve)
        self._lines.show(Mark(at, 0, line.style, line.label) for at, line in zip(marked, lines, strict=True))
        return _left_out(values[~is_shown])


def _is_near_the_rest(positions: Floats) -> np.ndarray:
    finite = positions[np.isfinite(positions)]
    if not len(finite):
        return np.zeros(len(positions), dtype=bool)
    low, high = np.quantile(finite, [0.25, 0.75], method="nearest")
    reach = _FAR_OUT * (high - low or max(abs(high), 1.0))
    return np.asarray((positions >= low - reach) & (positions <= high + reach))


def _bell_width(positions: Floats) -> float:
    """Silverman's (1986) rule of thumb, which has an answer however few and however tied the values are."""
    low, high = np.quantile(positions, [0.25, 0.75])
    deviation = float(np.std(positions))
    spread = min(deviation, (high - low) / 1.34) or deviation
    return float(max(0.9 * spread * len(positions) ** -0.2, _LEAST_LOG_WIDTH))


def _density(positions: Floats, width: float, across: Span) -> Mark:
    grid = np.linspace(*across, _CURVE_POINTS)
    heights = GAUSSIAN((grid[:, None] - positions) / width).mean(axis=1) / width
    return Mark(grid, heights, USER_STYLE, "the class")


def _left_out(values: Floats) -> str:
    if not len(values):
        return ""
    listed = [number(value) for value in np.sort(values)[:_MOST_LISTED]]
    more = [f"{len(values) - _MOST_LISTED} more"] if len(values) > _MOST_LISTED else []
    return f"Off the axis: {join_with_and(listed + more)}."
