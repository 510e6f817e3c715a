"""One sample's estimates, criteria, errors and frequencies."""

from collections.abc import Collection

import numpy as np
import param

from kernelcore.for_app import Floats
from kernelcore.plotting.chart import Mark
from kernelcore.plotting.figures.criteria import CriteriaPlot, ErrorsPlot
from kernelcore.plotting.figures.estimate import EstimatePlot
from kernelcore.plotting.figures.periodogram import PeriodogramPlot
from kernelcore.plotting.look import YOURS, Style

from ...lessons import sums
from ...lessons.formulas import COLOURS
from ...panels.part import CUTOFF, SAMPLE
from ...state.session import Session
from .base import Exhibit

NEEDS_TRUTH = "This plot needs a known density, with no bounds or change of scale."


class Estimates(Exhibit):
    title = "The estimate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = EstimatePlot(self.results)
        self.mount(self._plot)

    @param.depends(*SAMPLE, "session.unlog", "session.everything", "session.compare")
    def _show_sample(self) -> None:
        session = self.session
        self._plot.alone = session.shows_only_recommended
        self._plot.show_data(session.unlog, session.everything)

    @param.depends(*CUTOFF, "session.methods")
    def _show_selectors(self) -> None:
        self._plot.show_methods()

    @param.depends("session.h", "session.kernels")
    def _show_h(self) -> None:
        self._plot.single_kernels = self.session.kernels
        self._plot.show_h()

    def enter(self, hidden: Collection[str], controls: Collection[str]) -> None:
        super().enter(hidden, controls)
        self._describe()

    @param.depends(*SAMPLE, *CUTOFF, "session.methods", "session.h", "session.everything")
    def _describe(self) -> None:
        """A selector's curve that lies exactly under the estimate is named here, and not in the legend."""
        session = self.session
        has_own_curve = "curve" not in self.hidden and not session.shows_only_recommended
        twins = [each.selector for each in self.results().shown if has_own_curve and each.h == session.h]
        self.hide(*(selector.name for selector in twins))
        words = f"From {session.dataset.sample.n:,} values"
        if beyond := self._plot.data_axis.off_screen(self._plot.home()):
            words += f", {beyond:,} of them beyond the axis"
        if twins:
            words += f", with the h that {twins[0].label} chooses"
        self.say(f"{words}. The ticks below show where the values lie.")


class _WavesPlot(EstimatePlot):
    """In place of the estimate at h, the sum of the sample's waves up to the cut-off."""

    def _add_layers(self) -> None:
        super()._add_layers()
        self._wave = self.layer("curves", "wave", moving=True)

    def redraw(self) -> None:
        self._x = np.linspace(*self.data_axis.smoothed(self.home()), 500)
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
        # What the sum gains as Λ grows by one over the data's standard deviation.
        wave = self._waves.one(cutoff) / (np.pi * results.sample.std)
        self._wave.show([self._drawn(wave, Style(COLOURS["wave"]), "last wave added")])
        self._curve.show([self._drawn(self._waves.up_to(cutoff), YOURS, "sum of waves")])

    def _drawn(self, heights: Floats, style: Style, label: str) -> Mark:
        area = self.results().sample.continuous_share
        return Mark(*self.data_axis.curve(self._x, area * heights), style, label)


class Waves(Exhibit):
    title = "A curve from waves"
    about = "All the sample's waves up to the cut-off Λ, added together."

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = _WavesPlot(self.results)
        self._plot.name = "waves"
        self.mount(self._plot)

    @param.depends(*SAMPLE, "session.methods")
    def _show_sample(self) -> None:
        self._plot.show_data()

    @param.depends(*CUTOFF)
    def _show_cutoff(self) -> None:
        self._plot.show_h()


class Criteria(Exhibit):
    title = "The score at every h"
    about = "Lower is better. Each curve is shifted so that its choice lies at 0."

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = CriteriaPlot(self.results)
        self._drawn_recipe = session.recipe
        self.mount(self._plot)

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        recipe, before = self.session.recipe, self._drawn_recipe
        self._drawn_recipe = recipe
        self._plot.show_data(redrawn=recipe != before and recipe.is_redraw_of(before))

    @param.depends(*CUTOFF, "session.methods")
    def _show_selectors(self) -> None:
        self._plot.show_methods()

    @param.depends("session.h")
    def _show_h(self) -> None:
        self._plot.show_h()


class Errors(Exhibit):
    title = "The true error at every h"
    about = "On both axes, equal ratios are equal steps."

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = ErrorsPlot(self.results)
        self.mount(self._plot)

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        if self.session.dataset.truth is None:
            self._plot.clear()
        self._plot.show_data()
        self.say(NEEDS_TRUTH if self.session.dataset.truth is None else self.about)

    @param.depends("session.h")
    def _show_h(self) -> None:
        self._plot.show_h()


class Periodogram(Exhibit):
    title = "Periodogram"
    about = "The strength of the sample's wave at each frequency. Up the axis, equal ratios are equal steps."

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = PeriodogramPlot(self.results)
        self.mount(self._plot)

    @param.depends(*SAMPLE, *CUTOFF)
    def _show_sample(self) -> None:
        self._plot.show_data()

    @param.depends("session.h")
    def _show_h(self) -> None:
        self._plot.show_h()
