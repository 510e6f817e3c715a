"""The class's numbers as dots, and its bandwidths as a density too."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kernelcore.for_app import GAUSSIAN, LINEAR, LOG, Floats, join_with_and, number
from kernelcore.plotting.chart import Mark, Ruler, Span, padded_span
from kernelcore.plotting.figures.dots import dots_mark, stacks
from kernelcore.plotting.look import USER_STYLE, Style
from kernelcore.plotting.plot import Plot

_DOTS = Style("blue", "circle", 8, alpha=0.75)
_DOT_LABEL = "a student"
_LEAST_STACK = 12  # the dots that fit up the frame, at least; a judgement
_ASPECT = 1.4  # the frame's width over its height, on a projector
_FAR_OUT = 10  # interquartile ranges past a quartile; a judgement, so that one slip does not squash the rest
_LEAST_LOG_WIDTH = 0.05  # of a bell, on log h; a judgement, for when many have left the slider alone
_BELL_REACH = 2.5  # widths, past which a bell is too low to need room
_LEAST_MARGIN = 0.01  # of a value, so that the axis has a length when all say the same
_MOST_LISTED = 5
_CURVE_POINTS = 400


class Line(NamedTuple):
    """An upright line to compare the class with."""

    value: float
    style: Style
    label: str


class Numbers(NamedTuple):
    """The ``values`` to draw, on an axis with this ``label``."""

    values: Floats
    label: str
    is_log: bool
    lines: Sequence[Line] = ()


class NumbersPlot(Plot):
    """One dot for each answer."""

    def __init__(self) -> None:
        super().__init__("class", Ruler(), Ruler())
        self._dots = self.layer("dots", "class-dots")
        self._curve = self.layer("curves", "class-density")
        self._lines = self.layer("uprights", "class-lines")

    def show(self, numbers: Numbers, smooth: bool) -> str:
        """Draw the values, and with ``smooth`` their density. Returns a sentence on any that are left out."""
        values, label, is_log, lines = numbers
        scale = LOG if is_log else LINEAR
        positions = scale.forward(values)
        marked = scale.forward(np.array([line.value for line in lines]))
        is_shown = np.isfinite(positions) if smooth else _is_near_the_rest(positions)
        shown = np.sort(positions[is_shown])
        width = _bell_width(shown) if smooth and len(shown) else 0.0
        reach = _BELL_REACH * width or _LEAST_MARGIN * np.abs(shown)
        across = padded_span(np.hstack([shown - reach, shown + reach, marked]))
        is_whole = not is_log and bool((shown == np.round(shown)).all())
        self.set_ruler("x", Ruler(label, scale=scale, integer_ticks=is_whole))
        if width:
            curve = _density(shown, width, across)
            top = 1.1 * float(curve.y.max())
            self.set_ruler("y", Ruler("density, on the log scale"))
            dots = dots_mark(shown, across, (0.0, top))._replace(style=_DOTS, label=_DOT_LABEL)
            self._curve.show([curve])
        else:
            dots, top = _counting_dots(shown, across)
            self.set_ruler("y", Ruler("students", integer_ticks=True))
            self._curve.show([])
        self.frame(x=across, y=(0.0, top))
        self._dots.show([dots] if len(shown) else [])
        self._lines.show(Mark(at, 0, line.style, line.label) for at, line in zip(marked, lines, strict=True))
        return _left_out(values[~is_shown])


def _counting_dots(positions: Floats, across: Span) -> tuple[Mark, float]:
    """Stacks of dots that are one student high, and a top for the frame."""
    centres, counts = stacks(positions, (across[1] - across[0]) / (_ASPECT * _LEAST_STACK))
    levels = np.hstack([np.empty(0), *map(np.arange, counts)])
    dots = Mark(np.repeat(centres, counts), levels + 0.5, _DOTS, _DOT_LABEL, kind="dots", diameter=0.9)
    return dots, max(_LEAST_STACK, float(np.max(counts, initial=0)) + 1)


def _is_near_the_rest(positions: Floats) -> np.ndarray:
    finite = positions[np.isfinite(positions)]
    if not len(finite):
        return np.zeros(len(positions), dtype=bool)
    low, high = np.quantile(finite, [0.25, 0.75], method="nearest")
    reach = _FAR_OUT * (high - low or max(abs(high), 1.0))
    return np.asarray((positions >= low - reach) & (positions <= high + reach))


def _bell_width(positions: Floats) -> float:
    """The normal reference rule (Silverman 1986), which has an answer for few values, and for tied ones."""
    deviation = float(np.std(positions, ddof=1)) if len(positions) > 1 else 0.0
    return float(max(1.06 * deviation * len(positions) ** -0.2, _LEAST_LOG_WIDTH))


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
