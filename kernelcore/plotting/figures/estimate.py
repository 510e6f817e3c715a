"""Density estimates over the histogram and a rug."""

import math
from dataclasses import replace

import numpy as np

from ..._base.wording import number
from ...model.per_sample import Curve
from ..chart import Chart, Mark, Ruler
from ..data_axis import DataAxis
from ..look import BARS, RECOMMENDED, TRUTH, YOURS, Style, style_of
from ..plot import CurrentResults, Plot, grown
from ..shapes import one_line, steps, tallest

MOST_KERNELS = 150
_MOST_TICKS = 300
_AROUND = 25  # places along a circle for each kernel, besides those under its bell
_MOST_TURNS = 20  # on each side, that a kernel is summed over
_RUG = 0.05  # of the plot's height


class DensityPlot(Plot):
    """The user's curve over the histogram, the rug and any point masses."""

    _headroom = 1.03  # the least height of the frame, as a multiple of the curve's

    def __init__(self, results: CurrentResults, name: str) -> None:
        super().__init__(name, Ruler(), Ruler())
        self.results = results
        self.data_axis = DataAxis(results().dataset)
        self._bars = self.layer("bands")
        self._data = self.layer("curves", hover=False)
        self._add_layers()
        self._yours = self.layer("curves", f"{name}-yours", moving=True)
        self._histogram = (np.zeros(2), np.zeros(2))
        self._least_top = 1.0
        self._top = 1.0

    def _add_layers(self) -> None:
        """For a subclass's layers, which lie under the user's curve."""

    def show_data(
        self, original_units: bool = False, everything: bool = False, keep_zoom: bool = False
    ) -> None:
        """Frame the sample afresh, and draw it. ``everything`` takes in outliers too."""
        results = self.results()
        of_sample, truth = results.of_sample, results.dataset.truth
        axis = DataAxis(results.dataset, original_units)
        self.data_axis = axis
        self.label("x", axis.ruler)
        self.label("y", axis.height_ruler)
        self._histogram = steps(*axis.bars(*of_sample.bars))

        window = axis.window(of_sample.recommended, everything)
        peak = max(tallest(*self._histogram, window), tallest(*self._curve_to_frame(), window))
        # With a known density the frame stays still from one sample to the next.
        steady = 1.35 * truth.density.pdf(np.linspace(*window, 2000)).max() if truth else 0
        self._least_top = steady if steady >= peak else 1.2 * peak
        self._top = self._least_top
        self.frame(keep_zoom, x=window, y=(-_RUG * self._top, self._top))
        self.redraw()

    def _curve_to_frame(self) -> Curve:
        """The curve that the frame must hold, whatever the user's bandwidth."""
        curve = self.results().of_selector("auto").curve
        assert curve is not None
        return self.data_axis.curve(*curve)

    def redraw(self) -> None:
        """Long curves are thinned to what the view can show, so a zoom draws them again."""
        self._bars.show([Mark(*self.thinned(*self._histogram, 3000), BARS, "histogram")])
        self._data.show([self._rug(), *self._spikes()])
        self.show_h()

    def show_h(self) -> None:
        """Draw what follows the user's bandwidth."""
        x, y = self.thinned(*self.data_axis.curve(*self.results().of_h.curve))
        self._yours.show([Mark(x, y, YOURS, "your h", full_label=f"h = {number(self.results().h)}")])
        top = grown(self._least_top, self._headroom * tallest(x, y, self.home()))
        if top != self._top:
            self._top = top
            self.frame(keep_zoom=True, y=(-_RUG * top, top))

    def chart(self) -> Chart:
        chart = super().chart()
        return replace(chart, x=self.data_axis.with_count_off_screen(chart.x, self.view()))

    def _rug(self) -> Mark:
        """A tick for each value in view, or for evenly spaced ranks if they are many."""
        sample = self.results().sample
        # A table of classes has no values, and the points that stand in for them are no data.
        points = sample.shown.points if sample.class_edges is None else np.empty(0)
        first, last = np.searchsorted(points, self.data_axis.smoothed(self.view()))
        ranks = np.unique(np.linspace(first, max(last - 1, first), _MOST_TICKS).astype(int))
        places = self.data_axis.places(points[ranks[ranks < len(points)]])
        x = one_line(np.column_stack([places, places]))
        y = one_line(np.tile([-self._least_top, 0], (len(places), 1)))
        return Mark(x, y, Style("grey", width=1, alpha=0.7))

    def _spikes(self) -> list[Mark]:
        """A spike for each point mass that the curves leave out."""
        dataset = self.results().dataset
        if dataset.continuous_share == 1:
            return []
        spikes = []
        masses = dataset.sample.point_masses
        for value, mass in masses.items():
            x = self.data_axis.places(np.array([value, value]))
            # A mass has no height as a density, but the spikes can be in proportion to each other.
            height = self._least_top * max(0.95 * mass / max(masses.values()), 0.05)
            label = f"{mass:.0%} at {dataset.sample.written(value)}"
            spikes.append(Mark(x, [0, height], Style("orange", width=5), label, has_height=False))
        return spikes


class EstimatePlot(DensityPlot):
    """Adds any recommended estimate, each shown selector's, the true density, and the single kernels.

    With ``only_recommended``, every curve of a single bandwidth is left out.
    """

    def __init__(self, results: CurrentResults) -> None:
        super().__init__(results, "estimates")
        self.single_kernels = False
        self.only_recommended = False

    def _add_layers(self) -> None:
        self._columns = self.layer("rectangles")
        self._kernels = self.layer("curves", "kernels", hover=False)
        self._others = self.layer("curves", "others")

    @property
    def _shares(self) -> dict[float, float]:
        """Each value's share if the picture is one of discrete data, and otherwise nothing."""
        picture = self.results().dataset.picture
        if self.only_recommended and picture is not None and picture.estimate.discrete:
            return picture.estimate.point_masses
        return {}

    def show_data(
        self, original_units: bool = False, everything: bool = False, keep_zoom: bool = False
    ) -> None:
        if not self._shares:
            self._columns.show([])
            super().show_data(original_units, everything, keep_zoom)
            return
        self.data_axis = DataAxis(self.results().dataset)
        is_whole = all(value.is_integer() and abs(value) < 1e4 for value in self._shares)
        self.label("x", replace(self.data_axis.ruler, whole=is_whole and not self.data_axis.ruler.dates))
        self.label("y", Ruler("share"))
        self.clear()
        places, shares = self.data_axis.places(np.array(list(self._shares))), list(self._shares.values())
        span = places[-1] - places[0]
        gaps = np.diff(places, append=places[0] + (self.results().sample.support.period or np.inf))
        half_width = max(0.35 * gaps.min(), span / 400)
        sides = np.column_stack([places - half_width, places + half_width])
        ends = np.column_stack([np.zeros(len(shares)), shares])
        self._columns.show([Mark(sides, ends, RECOMMENDED._replace(alpha=0.8), "share", listed=False)])
        margin = 2 * half_width + 0.02 * span
        start, end = places[0] - margin, places[-1] + margin
        if circle := self.results().sample.circle:
            start, end = min(start, circle.low), max(end, circle.high)
        self.frame(keep_zoom, x=(start, end), y=(0, 1.1 * max(shares)))

    def _curve_to_frame(self) -> Curve:
        recommended = self.results().of_sample.recommended_curve
        if recommended is None:
            return super()._curve_to_frame()
        # A density that rises without end towards a bound would flatten all the rest.
        x, y = self.data_axis.curve(*recommended)
        return x, np.minimum(y, 2 * self._histogram[1].max())

    def redraw(self) -> None:
        if not self._shares:
            self.show_methods()
            super().redraw()

    def show_methods(self) -> None:
        """Draw the recommended estimate, the selectors', and the true density if it is known."""
        results, view = self.results(), self.view()
        marks = []
        if results.dataset.true_density and not self._shares:
            x = np.linspace(*view, 1200)
            marks.append(
                Mark(
                    x,
                    self.data_axis.density_at(x, results.dataset.true_density.pdf),
                    TRUTH,
                    "true f",
                    full_label="true density",
                )
            )
        recommended = results.of_sample.recommended_curve
        if recommended is not None:
            curve = self.thinned(*self.data_axis.curve(*recommended))
            marks.append(Mark(*curve, RECOMMENDED, "recommended", full_label="recommended estimate"))
        for shown in () if self.only_recommended else results.shown:
            if shown.curve is not None and shown.h is not None:
                curve, label = self.thinned(*self.data_axis.curve(*shown.curve)), shown.selector.label
                style = style_of(shown.selector.name)
                marks.append(Mark(*curve, style, label, full_label=f"{label}, h = {number(shown.h)}"))
        self._others.show(marks)

    def show_h(self) -> None:
        if self.only_recommended:
            self._yours.show([])
        else:
            super().show_h()
        self._kernels.show(
            [self._kernel_curves()] if self.single_kernels and not self.only_recommended else []
        )

    def chart(self) -> Chart:
        """A selector's curve that lies exactly under the user's gives that one its name."""
        chart = super().chart()
        twins = (
            []
            if self.only_recommended
            else [each for each in self.results().shown if each.h == self.results().h]
        )
        if not twins:
            return chart
        own = f"h = {number(self.results().h)}"
        named = f"{twins[0].selector.label}, {own}"
        marks = (
            mark._replace(label=named) if mark.label == own else mark
            for mark in chart.marks
            if mark.label != named
        )
        return replace(chart, marks=tuple(marks))

    def _kernel_curves(self) -> Mark:
        """The kernels that the estimate sums, each with its reflections in any bounds."""
        results = self.results()
        sample, kernel, h = results.sample.continuous_part, results.kernel, results.h
        support = sample.shown
        ranks = np.unique(np.linspace(0, len(support.points) - 1, MOST_KERNELS).astype(int))
        # From here on each row is one kernel.
        centres = support.points[ranks, None]
        masses = support.all_masses[ranks, None]
        half_width = h * min(kernel.reach * 1.02, 3.5)
        if sample.circle:  # what leaves at one end comes in at the other
            x = np.tile(np.linspace(*sample.circle, _AROUND), (len(centres), 1))
            x = np.sort(np.hstack([x, sample.circle.wrapped(centres + half_width * np.linspace(-1, 1, 31))]))
            turns = min(math.ceil(half_width / sample.circle.period), _MOST_TURNS)
            images = [centres + turn * sample.circle.period for turn in range(-turns, turns + 1)]
        else:
            x = np.clip(centres + half_width * np.linspace(-1, 1, 31), *sample.bounds)
            images = [centres, *(2 * bound - centres for bound in sample.bounds if np.isfinite(bound))]
        y = masses * sum(kernel((x - image) / h) for image in images) / h
        places = one_line(self.data_axis.places(x))
        heights = one_line(self.data_axis.heights(x, y))
        return Mark(places, heights, Style("ink", width=0.8, alpha=0.55), "kernels", listed=False)
