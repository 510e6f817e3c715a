"""An adaptive estimate: its score, its knots, and its interval beside its rivals'."""

import param

from kernelcore.for_app import Curve
from kernelcore.model.adaptive import AdaptiveComparison
from kernelcore.plotting.figures.adaptive import IntervalsPlot, ScorePlot, SplitsPlot

from ...components.nodes import note_box
from ...state.adaptive import FIT_DEPENDENCIES, fit_task
from .base import Exhibit, Shown


class _Fitted(Exhibit[Shown]):
    """Fits the model in the background, and then calls `_draw`."""

    @param.depends(*FIT_DEPENDENCIES)
    def _fit(self) -> None:
        topic, work = f"stage {self.plot.name}", fit_task(self.session)
        self.session.worker.run(topic, work, lambda fitted: self._draw(*fitted), self.refuse)

    def _draw(self, comparison: AdaptiveComparison, by_kernel: Curve) -> None:
        raise NotImplementedError


class Score(_Fitted[ScorePlot]):
    title = "The score function"
    plot_type = ScorePlot

    def _draw(self, comparison: AdaptiveComparison, by_kernel: Curve) -> None:
        self.plot.show_fit(comparison.fit, by_kernel, comparison.true_score)
        self.say("The further the line is from 0, the harder a value there pulls on the estimate.")


class Intervals(_Fitted[IntervalsPlot]):
    title = "Estimates"
    plot_type = IntervalsPlot

    def _draw(self, comparison: AdaptiveComparison, by_kernel: Curve) -> None:
        problem, term = comparison.problem, comparison.estimates[0].term
        estimates = [estimate for estimate in comparison.estimates if estimate.term == term]
        subject = f"slope on {term}" if problem.predictors else "centre"
        self.plot.show_estimates(estimates, problem.truth, subject[:70])
        doubts = [note_box(note) for note in comparison.fit.notes if note.doubt]
        self.say("Each dot is one estimate, with its 95% interval.", *doubts)


class Splits(_Fitted[SplitsPlot]):
    title = "Cross-validation of the knots"
    plot_type = SplitsPlot

    def _draw(self, comparison: AdaptiveComparison, by_kernel: Curve) -> None:
        self.plot.show_fit(comparison.fit)
        self.say("The spline's error on values that were left out of its fit.")
