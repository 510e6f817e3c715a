"""Which bumps are real: the curve with its graded bumps, and the mode tree and SiZer map under it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._engine.support.binning import UNBOUNDED
from ...diagnosis.graded_bumps import GradedBumps
from ...diagnosis.mode_tree import ModeTree
from ...diagnosis.modes.grades import GRADES, Grade
from ...diagnosis.sizer import FALLING, FLAT, RISING, SPARSE
from ...estimates.picture import Picture
from ..chart import Chart, Kind, Mark, Ruler
from ..look import GRADE_LINES, GRADE_MARKERS, Style
from ..plot import CurrentResults, Plot
from ..roles import Role
from ..shapes import log_edges, runs_as_rectangles, tallest
from .criteria import h_mark
from .density import DensityPlot, Subject, band_mark

_SIZER_STATES = {
    RISING: ("rising", Style("blue", alpha=0.9)),
    FALLING: ("falling", Style("vermilion", alpha=0.9)),
    FLAT: ("either", Style("purple", alpha=0.2)),
    SPARSE: ("few data", Style("grey", alpha=0.45)),
}
_PIXELS = 500  # across the SiZer map
_MOST_MARKED = 300  # bumps of each grade

Grades = tuple[Floats, Sequence[Grade]]  # bumps' positions in the data's own units, and their grades


class GradedPlot(DensityPlot):
    """A density plot with each bump marked by its grade. A curve with one h is in its variability band."""

    _headroom = 1.1  # leaves room for a marker

    def __init__(self, name: str, subject: Callable[[], Subject], grades: Callable[[], Grades]) -> None:
        super().__init__(name, subject)
        self._grades = grades
        self._grade_markers = self.layer("points", "tops", moving=True)

    def _add_layers(self) -> None:
        self._variability = self.layer("bands")

    def show_h(self) -> None:
        super().show_h()
        picture = self.subject().picture
        band = picture.band if picture.h else None
        self._variability.show([band_mark(band, self.data_axis, self.thinned)] if band else [])
        self._grade_markers.show(self._markers(picture))

    def chart(self) -> Chart:
        """The figure as it is now. Unless it is zoomed, the frame grows to hold a variability band."""
        chart = super().chart()
        if self.view("y") != self.home_span("y"):
            return chart
        bottom, top = chart.y.span
        top = max([top, *(1.03 * tallest(band.x, band.y, self.view()) for band in self._variability.marks)])
        return replace(chart, y=replace(chart.y, span=(bottom, top)))

    def _markers(self, picture: Picture) -> Iterator[Mark]:
        positions, grades = self._grades()
        highest = 0.96 * self.home_span("y")[1]  # a mode on a bound can be off the top of the frame
        for grade in GRADES if len(positions) else ():
            x = picture.scale.forward(positions[np.array(grades) == grade])
            y = np.interp(x, picture.x, picture.y)
            tallest_first = np.argsort(-y)[:_MOST_MARKED]
            x, y = self.data_axis.curve(x[tallest_first], y[tallest_first])
            if len(x):
                yield Mark(x, np.minimum(y, highest), GRADE_MARKERS[grade], grade, roles=(Role.GRADE,))


def grades_to_mark(bumps: GradedBumps) -> Grades:
    """The positions and grades of a picture's bumps. Discrete data get none, as their modes are untested."""
    return (np.empty(0), []) if bumps.grading.is_discrete else (bumps.places, bumps.grades)


class BumpsPlot(GradedPlot):
    """The curve at the user's h, with its graded bumps."""

    _headroom = 1.35  # leaves room for the band

    def __init__(self, results: CurrentResults) -> None:
        self.results = results
        super().__init__("bumps", self._subject, lambda: grades_to_mark(results().of_h.bumps))

    def _subject(self) -> Subject:
        results = self.results()
        return Subject(results.of_sample, results.of_h.picture, results.best_picture)


class _MapPlot(Plot):
    """A map over position and log h, with a line at the user's h. It shares its x axis with ``above``."""

    _kind_of_map: Kind

    def __init__(self, above: BumpsPlot, name: str) -> None:
        super().__init__(name, Ruler(), Ruler("bandwidth h", log=True))
        self.results = above.results
        self.above: BumpsPlot = above
        self._map = self.layer(self._kind_of_map, f"{name}-map", hover=False)
        self._h_line = self.layer("curves", f"{name}-yours", moving=True)

    def show_h(self) -> None:
        """Move the line to the user's bandwidth."""
        h = self.results().h
        self._h_line.show([h_mark(h, "your h")._replace(x=self.view(), y=[h, h])])


class ModeTreePlot(_MapPlot):
    """The mode tree: the position of each bump at each bandwidth, coloured by grade."""

    _kind_of_map = "curves"

    def __init__(self, above: BumpsPlot) -> None:
        super().__init__(above, "mode-tree")

    def show_data(self) -> None:
        """Reset the axes for a new sample. The plot is empty until `show_tree`."""
        self.set_ruler("x", self.above.data_axis.ruler)
        self._map.show([])
        self.frame(y=self.results().of_sample.h_range)
        self.show_h()

    def show_tree(self, tree: ModeTree) -> None:
        """Draw this tree. It is slow to compute, so the app does that in the background."""
        is_graded = not self.results().of_sample.evidence.grading.is_discrete
        marks = []
        for grade in GRADES:
            positions, bandwidths = tree.branches(grade)
            style, label = (GRADE_LINES[grade], grade) if is_graded else (Style("grey"), "not tested")
            if len(positions):
                marks.append(Mark(self.above.data_axis.to_screen(positions), bandwidths, style, label))
        self._map.show(marks)


class SizerPlot(_MapPlot):
    """The SiZer map: where the estimate rises or falls significantly, at each bandwidth."""

    _kind_of_map = "rectangles"

    def __init__(self, above: BumpsPlot) -> None:
        super().__init__(above, "sizer")

    def show_data(self) -> None:
        """Reset the axes for a new sample, and draw the map."""
        self.set_ruler("x", self.above.data_axis.ruler)
        self.redraw()
        edges = self._row_edges()
        self.frame(y=(edges[0], edges[-1]))

    def redraw(self) -> None:
        """Draw the part in view, as a rectangle for each run of pixels in the same state."""
        rows, row_edges = self.results().of_sample.evidence.sizer_rows, self._row_edges()
        ends = self.results().sample.circle or UNBOUNDED
        start, end = np.clip(self.view(), *ends).tolist()
        pixel_edges = np.linspace(start, end, _PIXELS + 1)
        pixel_centres = np.linspace(*self.above.data_axis.to_smoothing_scale((start, end)), 2 * _PIXELS + 1)[
            1::2
        ]
        states = np.column_stack([row.at(pixel_centres) for row in rows])
        self._map.show(
            Mark(*runs_as_rectangles(pixel_edges, row_edges, states == state), style, label)
            for state, (label, style) in _SIZER_STATES.items()
            if np.any(states == state)
        )
        self.show_h()

    def _row_edges(self) -> Floats:
        """The bandwidths at the edges of the map's rows."""
        results = self.results()
        gaussian_h = np.array([row.h for row in results.of_sample.evidence.sizer_rows])
        return log_edges(gaussian_h * results.kernel.from_gaussian)
