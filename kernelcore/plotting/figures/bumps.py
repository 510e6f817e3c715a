"""Which bumps are real: the marked curve, and two maps under it that share its axis."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._engine.support.binning import UNBOUNDED
from ...diagnosis.graded_bumps import GradedBumps
from ...diagnosis.mode_tree import ModeTree
from ...diagnosis.modes.cuts import GRADES, Grade
from ...diagnosis.sizer import FALLING, FLAT, RISING, SPARSE
from ...estimates.picture import Picture
from ..chart import Chart, Kind, Mark, Ruler
from ..look import GRADE_LINES, GRADE_MARKERS, Style
from ..plot import CurrentResults, Plot
from ..roles import Role
from ..shapes import log_edges, runs_as_rectangles, tallest
from .criteria import h_mark
from .density import DensityPlot, Subject, band_mark

_STATES = {
    RISING: ("rising", Style("blue", alpha=0.9)),
    FALLING: ("falling", Style("vermilion", alpha=0.9)),
    FLAT: ("either", Style("purple", alpha=0.2)),
    SPARSE: ("few data", Style("grey", alpha=0.45)),
}
_PIXELS = 500
_MOST_MARKED = 300  # of each grade

Grades = tuple[Floats, Sequence[Grade]]  # the places of some bumps in the data's own units, and their grades


class GradedPlot(DensityPlot):
    """A picture in any band that it has, with each bump marked by its grade."""

    _headroom = 1.35

    def __init__(self, name: str, subject: Callable[[], Subject], grades: Callable[[], Grades]) -> None:
        super().__init__(name, subject)
        self._grades = grades
        self._tops = self.layer("points", "tops", moving=True)

    def _add_layers(self) -> None:
        self._band = self.layer("bands")

    def show_h(self) -> None:
        super().show_h()
        picture = self.subject().picture
        self._band.show([band_mark(picture.band, self.data_axis, self.thinned)] if picture.band else [])
        self._tops.show(self._markers(picture))

    def chart(self) -> Chart:
        """On paper nothing moves, so the frame can fit the band."""
        chart = super().chart()
        if self.view("y") != self.home("y"):
            return chart
        bottom, top = chart.y.span
        top = max([top, *(1.03 * tallest(band.x, band.y, self.view()) for band in self._band.marks)])
        return replace(chart, y=replace(chart.y, span=(bottom, top)))

    def _markers(self, picture: Picture) -> Iterator[Mark]:
        places, grades = self._grades()
        highest = 0.96 * self.home("y")[1]  # a mode on a bound can be off the top of the frame
        for grade in GRADES if len(places) else ():
            x = picture.scale.forward(places[np.array(grades) == grade])
            y = np.interp(x, picture.x, picture.y)
            tallest_first = np.argsort(-y)[:_MOST_MARKED]
            x, y = self.data_axis.curve(x[tallest_first], y[tallest_first])
            if len(x):
                yield Mark(x, np.minimum(y, highest), GRADE_MARKERS[grade], grade, roles=(Role.GRADE,))


def grades_to_mark(bumps: GradedBumps) -> Grades:
    """All of a picture's bumps. The modes of discrete data are not tested, so none is marked."""
    return (np.empty(0), []) if bumps.grading.is_discrete else (bumps.places, bumps.grades)


class BumpsPlot(GradedPlot):
    """The curve at the user's h, with its graded bumps."""

    def __init__(self, results: CurrentResults) -> None:
        self.results = results
        super().__init__("bumps", self._subject, lambda: grades_to_mark(results().of_h.bumps))

    def _subject(self) -> Subject:
        results = self.results()
        return Subject(results.of_sample, results.of_h.picture, results.best_picture)


class _MapPlot(Plot):
    """Anything against place and log h, with a line at the user's h. It shares its axis with ``above``."""

    _kind_of_map: Kind

    def __init__(self, above: BumpsPlot, name: str) -> None:
        super().__init__(name, Ruler(), Ruler("bandwidth h", log=True))
        self.results = above.results
        self.above: BumpsPlot = above
        self._map = self.layer(self._kind_of_map, f"{name}-map", hover=False)
        self._yours = self.layer("curves", f"{name}-yours", moving=True)

    def show_h(self) -> None:
        """Move the line to the user's bandwidth."""
        h = self.results().h
        self._yours.show([h_mark(h, "your h")._replace(x=self.view(), y=[h, h])])


class ModeTreePlot(_MapPlot):
    """The place of each bump at each bandwidth, by grade."""

    _kind_of_map = "curves"

    def __init__(self, above: BumpsPlot) -> None:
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

    def __init__(self, above: BumpsPlot) -> None:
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
