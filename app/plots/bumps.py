"""Which bumps are real: the marked curve, and two maps under it that share its axis."""

from itertools import pairwise

import numpy as np

from kernelcore._base.arrays import Floats
from kernelcore.diagnosis.mode_tree import ModeTree
from kernelcore.diagnosis.modes.cuts import GRADES
from kernelcore.diagnosis.noise import variability_band
from kernelcore.diagnosis.sizer import FALLING, FLAT, RISING, SPARSE

from .base import CurrentResults, Plot
from .estimate import DensityPlot
from .layers import Mark, thinned
from .look import GRADE_LINES, GRADE_MARKERS, YOURS, Look, Style

_STATES = {
    RISING: ("rising", Style("blue", alpha=0.9)),
    FALLING: ("falling", Style("vermilion", alpha=0.9)),
    FLAT: ("either", Style("purple", alpha=0.2)),
    SPARSE: ("few data", Style("grey", alpha=0.45)),
}
_PIXELS = 500
_LEFT_BORDER = 86  # room for long tick labels, so that the three frames line up
_MOST_MARKED = 300  # of each grade


class BumpsPlot(DensityPlot):
    """The user's estimate in its variability band, with each bump marked by its grade."""

    _headroom = 1.35

    def __init__(self, look: Look, results: CurrentResults, height: int = 240) -> None:
        super().__init__(look, results, "bumps", height)
        self._tops = self.layer("points", "tops", moving=True)
        self.figure.min_border_left = _LEFT_BORDER

    def _add_layers(self) -> None:
        self._band = self.layer("areas")

    def show_h(self) -> None:
        super().show_h()
        self._show_band()
        self._show_tops()

    def _show_band(self) -> None:
        results = self.results()
        x, low, high = variability_band(results.sample.continuous_part, results.h, results.kernel)
        x_low, low = thinned(*self.data_axis.curve(x, low), self.view())
        x_high, high = thinned(*self.data_axis.curve(x, high), self.view())
        # Out along the lower edge, and back along the upper.
        outline = np.r_[x_low, x_high[::-1]], np.r_[low, high[::-1]]
        self._band.show([Mark(*outline, Style("sky", alpha=0.35), "band")])

    def _show_tops(self) -> None:
        of_h = self.results().of_h
        x, y = of_h.curve
        grades, marks = np.array(of_h.grades), []
        for grade in () if of_h.evidence.grading.is_discrete else GRADES:
            tops = of_h.tops[grades == grade]
            tallest = tops[np.argsort(-y[tops])[:_MOST_MARKED]]
            if len(tallest):
                marks.append(Mark(*self.data_axis.curve(x[tallest], y[tallest]), GRADE_MARKERS[grade], grade))
        self._tops.show(marks)


class _MapPlot(Plot):
    """Anything against place and log h, with a line at the user's h. It shares its axis with ``above``."""

    _kind_of_map: str

    def __init__(self, look: Look, above: DensityPlot, name: str, height: int) -> None:
        super().__init__(look, name, ("x", "bandwidth h"), height, log="y")
        self.results = above.results
        self._above = above
        self.share_x(above)
        self.figure.min_border_left = _LEFT_BORDER
        self._map = self.layer(self._kind_of_map, f"{name}-map", hover=False)
        self._yours = self.layer("curves", f"{name}-yours", moving=True)

    def show_h(self) -> None:
        """Move the line to the user's bandwidth."""
        h = self.results().h
        self._yours.show([Mark(self.view(), [h, h], YOURS._replace(width=1.6), "your h")])


class ModeTreePlot(_MapPlot):
    """The place of each bump at each bandwidth, by grade."""

    _kind_of_map = "curves"

    def __init__(self, look: Look, above: DensityPlot, height: int = 235) -> None:
        super().__init__(look, above, "mode-tree", height)

    def show_data(self) -> None:
        """Frame the plot afresh. It is empty until `show_tree`."""
        self._above.data_axis.label(self)
        self._map.show([])
        self.frame(y=self.results().of_sample.h_range)
        self.show_h()

    def show_tree(self, tree: ModeTree) -> None:
        """Draw this tree, which is slow enough to be worked out in the background."""
        is_graded = not self.results().of_sample.evidence.grading.is_discrete
        marks = []
        for grade in GRADES:
            places, bandwidths = tree.branches(grade)
            style, label = (GRADE_LINES[grade], grade) if is_graded else (Style("grey"), "not tested")
            if len(places):
                marks.append(Mark(self._above.data_axis.places(places), bandwidths, style, label))
        self._map.show(marks)


class SizerPlot(_MapPlot):
    """Where the estimate rises and falls, at each bandwidth."""

    _kind_of_map = "areas"

    def __init__(self, look: Look, above: DensityPlot, height: int = 225) -> None:
        super().__init__(look, above, "sizer", height)

    def show_data(self) -> None:
        """Frame the map afresh, and draw it."""
        self._above.data_axis.label(self)
        self.redraw()
        edges = self._row_edges()
        self.frame(y=(edges[0], edges[-1]))

    def redraw(self) -> None:
        """Draw the part in view, as a rectangle for each run of pixels in the same state."""
        rows, row_edges = self.results().of_sample.evidence.rows, self._row_edges()
        pixel_edges = np.linspace(*self.view(), _PIXELS + 1)
        pixel_centres = np.linspace(*self._above.data_axis.smoothed(self.view()), 2 * _PIXELS + 1)[1::2]
        xs: dict[int, list[float]] = {state: [] for state in _STATES}
        ys: dict[int, list[float]] = {state: [] for state in _STATES}
        for row, low, high in zip(rows, row_edges[:-1], row_edges[1:], strict=True):
            states = row.at(pixel_centres)
            breaks = np.r_[0, np.flatnonzero(np.diff(states)) + 1, _PIXELS]
            for first, after_last in pairwise(breaks):
                left, right = pixel_edges[first], pixel_edges[after_last]
                # A NaN parts each rectangle from the one before.
                xs[states[first]] += [np.nan, left, right, right, left]
                ys[states[first]] += [np.nan, low, low, high, high]
        self._map.show(
            Mark(xs[state][1:], ys[state][1:], style, label)
            for state, (label, style) in _STATES.items()
            if xs[state]
        )
        self.show_h()

    def _row_edges(self) -> Floats:
        """The bandwidths at which one row of the map gives way to the next."""
        results = self.results()
        h = np.array([row.h for row in results.of_sample.evidence.rows]) * results.kernel.from_gaussian
        half_step = np.sqrt(h[1] / h[0])
        return np.r_[h / half_step, h[-1] * half_step]
