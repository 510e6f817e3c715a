"""Which bumps are real: the marked curve, and two maps under it that share its axis."""

from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.wording import number
from ..._engine.support.binning import UNBOUNDED
from ...diagnosis.mode_tree import ModeTree
from ...diagnosis.modes.cuts import GRADES
from ...diagnosis.modes.grading import Grading
from ...diagnosis.noise import variability_band
from ...diagnosis.sizer import FALLING, FLAT, RISING, SPARSE
from ..chart import Chart, Kind, Mark, Ruler
from ..look import BAND, GRADE_LINES, GRADE_MARKERS, YOURS, Style
from ..plot import CurrentResults, Plot
from ..shapes import log_edges, runs_as_rectangles, tallest
from .estimate import DensityPlot, EstimatePlot

_STATES = {
    RISING: ("rising", Style("blue", alpha=0.9)),
    FALLING: ("falling", Style("vermilion", alpha=0.9)),
    FLAT: ("either", Style("purple", alpha=0.2)),
    SPARSE: ("few data", Style("grey", alpha=0.45)),
}
BAND_LABEL = "±1.96 standard errors"
_PIXELS = 500
_MOST_MARKED = 300  # of each grade


class BumpsPlot(DensityPlot):
    """The user's estimate in its variability band, with each bump marked by its grade."""

    _headroom = 1.35

    def __init__(self, results: CurrentResults) -> None:
        super().__init__(results, "bumps")
        self._tops = self.layer("points", "tops", moving=True)

    def _add_layers(self) -> None:
        self._band = self.layer("bands")

    def show_h(self) -> None:
        super().show_h()
        self._show_band()
        self._show_tops()

    def chart(self) -> Chart:
        """On paper nothing moves, so the frame can fit the band."""
        chart, (band,) = super().chart(), self._band.marks
        if self.view("y") != self.home("y"):
            return chart
        top = max(chart.y.span[1], 1.03 * tallest(band.x, band.y, self.view()))
        return replace(chart, y=replace(chart.y, span=(chart.y.span[0], top)))

    def _show_band(self) -> None:
        results = self.results()
        x, low, high = variability_band(results.sample.continuous_part, results.h, results.kernel)
        places, high = self.thinned(*self.data_axis.curve(x, high))
        low = np.interp(places, *self.data_axis.curve(x, low))
        self._band.show([Mark(places, high, BAND, "band", base=low, full_label=BAND_LABEL)])

    def _show_tops(self) -> None:
        of_h = self.results().of_h
        x, y = of_h.curve
        grades, marks = np.array(of_h.grades), []
        for grade in () if of_h.evidence.grading.is_discrete else GRADES:
            tops = of_h.tops[grades == grade]
            marked = tops[np.argsort(-y[tops])[:_MOST_MARKED]]
            if len(marked):
                marks.append(Mark(*self.data_axis.curve(x[marked], y[marked]), GRADE_MARKERS[grade], grade))
        self._tops.show(marks)


class ModesPlot(EstimatePlot):
    """The recommended picture, with each bump of the table of modes marked by its grade."""

    def __init__(self, results: CurrentResults, grading: Grading) -> None:
        super().__init__(results)
        self.name = "modes"
        self.only_recommended = True
        self._grading = grading
        self._tops = self.layer("points")

    def redraw(self) -> None:
        super().redraw()
        picture = self.results().dataset.picture
        if picture is None or self._grading.is_discrete:
            return
        marks = []
        for grade in GRADES:
            places = np.array([bump.place for bump in self._grading.bumps if bump.grade == grade])
            heights = np.interp(places, picture.estimate.x, picture.estimate.y)
            x, y = self.data_axis.from_data_units(places, heights)
            # A mode on a bound can be off the top of the frame.
            marks.append(Mark(x, np.minimum(y, 0.96 * self.home("y")[1]), GRADE_MARKERS[grade], grade))
        self._tops.show(marks)


class _MapPlot(Plot):
    """Anything against place and log h, with a line at the user's h. It shares its axis with ``above``."""

    _kind_of_map: Kind

    def __init__(self, above: DensityPlot, name: str) -> None:
        super().__init__(name, Ruler(), Ruler("bandwidth h", log=True))
        self.results = above.results
        self.above: DensityPlot = above
        self._map = self.layer(self._kind_of_map, f"{name}-map", hover=False)
        self._yours = self.layer("curves", f"{name}-yours", moving=True)

    def show_h(self) -> None:
        """Move the line to the user's bandwidth."""
        h = self.results().h
        self._yours.show(
            [Mark(self.view(), [h, h], YOURS._replace(width=1.6), "your h", full_label=f"h = {number(h)}")]
        )


class ModeTreePlot(_MapPlot):
    """The place of each bump at each bandwidth, by grade."""

    _kind_of_map = "curves"

    def __init__(self, above: DensityPlot) -> None:
        super().__init__(above, "mode-tree")

    def show_data(self) -> None:
        """Frame the plot afresh. It is empty until `show_tree`."""
        self.label("x", self.above.data_axis.ruler)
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
                marks.append(Mark(self.above.data_axis.places(places), bandwidths, style, label))
        self._map.show(marks)


class SizerPlot(_MapPlot):
    """Where the estimate rises and falls, at each bandwidth."""

    _kind_of_map = "rectangles"

    def __init__(self, above: DensityPlot) -> None:
        super().__init__(above, "sizer")

    def show_data(self) -> None:
        """Frame the map afresh, and draw it."""
        self.label("x", self.above.data_axis.ruler)
        self.redraw()
        edges = self._row_edges()
        self.frame(y=(edges[0], edges[-1]))

    def redraw(self) -> None:
        """Draw the part in view, as a rectangle for each run of pixels in the same state."""
        rows, row_edges = self.results().of_sample.evidence.rows, self._row_edges()
        ends = self.results().sample.circle or UNBOUNDED
        start, end = np.clip(self.view(), *ends).tolist()
        pixel_edges = np.linspace(start, end, _PIXELS + 1)
        pixel_centres = np.linspace(*self.above.data_axis.smoothed((start, end)), 2 * _PIXELS + 1)[1::2]
        states = np.column_stack([row.at(pixel_centres) for row in rows])
        self._map.show(
            Mark(*runs_as_rectangles(pixel_edges, row_edges, states == state), style, label)
            for state, (label, style) in _STATES.items()
            if np.any(states == state)
        )
        self.show_h()

    def _row_edges(self) -> Floats:
        """The bandwidths at which one row of the map gives way to the next."""
        results = self.results()
        return log_edges(
            np.array([row.h for row in results.of_sample.evidence.rows]) * results.kernel.from_gaussian
        )
