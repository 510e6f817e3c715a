"""Several estimates of one sample, laid over each other."""

import math
from dataclasses import replace

import numpy as np

from ..chart import Chart, Mark
from ..look import Style
from ..plot import CurrentResults
from ..roles import Role
from ..shapes import nan_separated
from .density import DensityPlot, Subject, truth_mark

MOST_KERNELS = 150  # drawn one by one; a larger sample shows those at evenly spaced ranks
_POINTS_ON_CIRCLE = 25  # spread over the period for each kernel, besides those near its centre
_MOST_TURNS = 20  # periods on each side that a wrapped kernel is summed over


class EstimatePlot(DensityPlot):
    """The curve at the user's h, over the other estimates, any true density and the individual kernels.

    With ``main_only``, it has only the main estimate, `Results.picture`, and any true density.
    """

    def __init__(self, results: CurrentResults) -> None:
        self.results = results
        self.single_kernels = False
        self.main_only = False
        super().__init__("estimates", self._subject)

    def _subject(self) -> Subject:
        results = self.results()
        if self.main_only:
            return Subject(results.of_picture, results.picture, results.best_picture)
        return Subject(results.of_sample, results.of_h.picture, results.best_picture)

    def _add_layers(self) -> None:
        self._kernels = self.layer("curves", "kernels", hover=False)
        self._others = self.layer("curves", "others")

    def redraw(self) -> None:
        self.show_methods()
        super().redraw()

    def show_methods(self) -> None:
        """Draw the curves that do not follow the user's bandwidth."""
        results, main_picture = self.results(), self.subject().picture
        marks = []
        if (density := results.dataset.true_density) and not main_picture.is_discrete:
            x = np.linspace(*self.view(), 1200)
            marks.append(truth_mark(x, self.data_axis.density_at(x, density.pdf)))
        if not self.main_only:
            marks += [self._mark_of(picture) for picture in results.pictures if picture is not main_picture]
        self._others.show(marks)

    def show_h(self) -> None:
        super().show_h()
        self._kernels.show([self._kernel_curves()] if self.single_kernels and not self.main_only else [])

    def chart(self) -> Chart:
        """The figure as it is now. If a selector chose exactly the user's h, one curve has its label."""
        chart, results = super().chart(), self.results()
        names = {each.selector.name for each in results.shown if each.h == results.h}
        same_curve = next((mark for mark in chart.marks if names.intersection(mark.roles)), None)
        if same_curve is None:
            return chart
        marks = (
            mark._replace(label=same_curve.label) if Role.ESTIMATE_AT_H in mark.roles else mark
            for mark in chart.marks
            if mark is not same_curve
        )
        return replace(chart, marks=tuple(marks))

    def _kernel_curves(self) -> Mark:
        """The kernels that the estimate sums, each with its reflections in any bounds."""
        results = self.results()
        sample, kernel, h = results.sample.continuous_part, results.kernel, results.h
        support = sample.wrapped_support
        ranks = np.unique(np.linspace(0, len(support.points) - 1, MOST_KERNELS).astype(int))
        # From here on each row is one kernel.
        centres = support.points[ranks, None]
        masses = results.sample.continuous_share * support.all_masses[ranks, None]
        half_width = h * min(kernel.reach * 1.02, 3.5)  # past a compact kernel's end, or a Gaussian's tail
        if sample.circle:  # wrap each kernel around the circle
            x = np.tile(np.linspace(*sample.circle, _POINTS_ON_CIRCLE), (len(centres), 1))
            x = np.sort(np.hstack([x, sample.circle.wrapped(centres + half_width * np.linspace(-1, 1, 31))]))
            turns = min(math.ceil(half_width / sample.circle.period), _MOST_TURNS)
            images = [centres + turn * sample.circle.period for turn in range(-turns, turns + 1)]
        else:
            x = np.clip(centres + half_width * np.linspace(-1, 1, 31), *sample.bounds)
            images = [centres, *(2 * bound - centres for bound in sample.bounds if np.isfinite(bound))]
        y = masses * sum(kernel((x - image) / h) for image in images) / h
        positions = nan_separated(self.data_axis.to_screen(x))
        heights = nan_separated(self.data_axis.heights(x, y))
        return Mark(positions, heights, Style("ink", width=0.8, alpha=0.55), "kernels", in_legend=False)
