"""One sample's estimates, criteria, errors and frequencies."""

import numpy as np
import param

from kernelcore.for_app import Floats
from kernelcore.plotting.chart import Mark
from kernelcore.plotting.figures.criteria import CriteriaPlot, ErrorsPlot
from kernelcore.plotting.figures.estimate import EstimatePlot
from kernelcore.plotting.figures.periodogram import PeriodogramPlot
from kernelcore.plotting.look import USER_STYLE, Style
from kernelcore.plotting.plot import CurrentResults

from ...lessons import sums
from ...lessons.formulas import COLOURS
from ...panels.part import CUTOFF, SAMPLE
from .base import SampleExhibit

NEEDS_TRUTH = "This plot needs a known density, with no bounds or change of scale."
_VIEW = (*SAMPLE, "session.unlog", "session.everything", "session.compare")


class Estimates(SampleExhibit[EstimatePlot]):
    title = "The estimate"
    plot_type = EstimatePlot

    @param.depends(*_VIEW)
    def _show_sample(self) -> None:
        session = self.session
        self.plot.main_only = session.shows_only_recommended
        self.plot.show_data(session.unlog, session.everything)

    @param.depends(*CUTOFF, "session.methods")
    def _show_selectors(self) -> None:
        self.plot.show_methods()

    @param.depends("session.h", "session.kernels")
    def _show_h(self) -> None:
        self.plot.single_kernels = self.session.kernels
        self.plot.show_h()

    @param.depends(*_VIEW, *CUTOFF, "session.methods", "session.h", "hidden")
    def _describe(self) -> None:
        """Write the caption. A selector whose curve equals the estimate's is named here instead of drawn."""
        session = self.session
        has_own_curve = "curve" not in self.hidden and not session.shows_only_recommended
        coinciding = [each.selector for each in self.results().shown if has_own_curve and each.h == session.h]
        self.hide(*(selector.name for selector in coinciding))
        words = f"From {session.dataset.sample.n:,} values"
        if off_axis := self.plot.data_axis.count_outside(self.plot.home_span()):
            words += f", {off_axis:,} of them beyond the axis"
        if coinciding:
            words += f", with the h that {coinciding[0].label} chooses"
        self.say(f"{words}. The ticks below show where the values lie.")


class _WavesPlot(EstimatePlot):
    """In place of the estimate at h, the sum of the sample's waves up to the cut-off."""

    def __init__(self, results: CurrentResults) -> None:
        super().__init__(results)
        self.name = "waves"

    def _add_layers(self) -> None:
        super()._add_layers()
        self._wave = self.layer("curves", "wave", moving=True)

    def redraw(self) -> None:
        self._x = np.linspace(*self.data_axis.to_smoothing_scale(self.home_span()), 500)
        self._waves = sums.Waves(self.results().sample.continuous_part, self._x)
        self.frame(y=(-0.32 * self._least_top, 1.12 * self._least_top))
        super().redraw()

    def _rug(self) -> Mark:
        """The frame reaches further below 0 than usual, and would show the ticks at full length."""
        rug = super()._rug()
        return rug._replace(y=0.05 * rug.y)

    def show_h(self) -> None:
        results = self.results()
        cutoff = results.of_cutoff.in_use or results.of_cutoff.top_frequency
        # Scaled to what it adds to the sum as Λ grows by 1/σ, where σ is the data's standard deviation.
        wave = self._waves.one(cutoff) / (np.pi * results.sample.std)
        self._wave.show([self._curve_mark(wave, Style(COLOURS["wave"]), "last wave added")])
        self._curve.show([self._curve_mark(self._waves.up_to(cutoff), USER_STYLE, "sum of waves")])

    def _curve_mark(self, heights: Floats, style: Style, label: str) -> Mark:
        area = self.results().sample.continuous_share
        return Mark(*self.data_axis.curve(self._x, area * heights), style, label)


class Waves(SampleExhibit[_WavesPlot]):
    title = "A curve from waves"
    about = "All the sample's waves up to the cut-off Λ, added together."
    plot_type = _WavesPlot

    @param.depends(*SAMPLE, "session.methods")
    def _show_sample(self) -> None:
        self.plot.show_data()

    @param.depends(*CUTOFF)
    def _show_h(self) -> None:
        """On this plot the cut-off takes the place of h."""
        self.plot.show_h()


class Criteria(SampleExhibit[CriteriaPlot]):
    title = "The score at every h"
    about = "Lower is better. Each curve is shifted so that its choice lies at 0."

    def build(self) -> CriteriaPlot:
        self._drawn_recipe = self.session.recipe
        return CriteriaPlot(self.results)

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        recipe, before = self.session.recipe, self._drawn_recipe
        self._drawn_recipe = recipe
        self.plot.show_data(redrawn=recipe != before and recipe.is_redraw_of(before))

    @param.depends(*CUTOFF, "session.methods")
    def _show_selectors(self) -> None:
        self.plot.show_methods()


class Errors(SampleExhibit[ErrorsPlot]):
    title = "The true error at every h"
    about = "On both axes, equal ratios are equal steps."
    plot_type = ErrorsPlot

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        self.say(self.about)
        if self.session.dataset.truth is None:
            self.refuse(NEEDS_TRUTH)
        self.plot.show_data()


class Periodogram(SampleExhibit[PeriodogramPlot]):
    title = "Periodogram"
    about = "The strength of the sample's wave at each frequency. Up the axis, equal ratios are equal steps."
    plot_type = PeriodogramPlot

    @param.depends(*SAMPLE, *CUTOFF)
    def _show_sample(self) -> None:
        self.plot.show_data()
