"""An adaptive estimate: its score, its knots, and its interval beside its rivals'."""

import param

from kernelcore.for_app import Curve
from kernelcore.model.adaptive import Comparison
from kernelcore.plotting.figures.adaptive import IntervalsPlot, ScorePlot, SplitsPlot
from kernelcore.plotting.plot import Plot

from ...components.nodes import note_box
from ...state.adaptive import FIT, fitting
from ...state.session import Session
from .base import Exhibit


class _Fitted(Exhibit):
    """A subclass draws once the fit has been made, which is done in the background."""

    def __init__(self, session: Session, plot: Plot) -> None:
        super().__init__(session)
        self._plot = plot
        self.mount(plot)

    @param.depends(*FIT)
    def _fit(self) -> None:
        topic, work = f"stage {self._plot.name}", fitting(self.session)
        self.session.worker.run(topic, work, lambda fitted: self._draw(*fitted), self._refuse)

    def _draw(self, comparison: Comparison, by_kernel: Curve) -> None:
        raise NotImplementedError

    def _refuse(self, reason: str) -> None:
        self._plot.clear()
        self.say(reason)


class Score(_Fitted):
    title = "The score function"

    def __init__(self, session: Session) -> None:
        self._score = ScorePlot()
        super().__init__(session, self._score)

    def _draw(self, comparison: Comparison, by_kernel: Curve) -> None:
        self._score.show_fit(comparison.fit, by_kernel, comparison.true_score)
        self.say("The further the line is from 0, the harder a value there pulls on the estimate.")


class Intervals(_Fitted):
    title = "Estimates"

    def __init__(self, session: Session) -> None:
        self._intervals = IntervalsPlot()
        super().__init__(session, self._intervals)

    def _draw(self, comparison: Comparison, by_kernel: Curve) -> None:
        problem, term = comparison.problem, comparison.estimates[0].term
        estimates = [estimate for estimate in comparison.estimates if estimate.term == term]
        subject = f"slope on {term}" if problem.predictors else "centre"
        self._intervals.show_estimates(estimates, problem.truth, subject[:70])
        doubts = [note_box(note) for note in comparison.fit.notes if note.doubt]
        self.say("Each dot is one estimate, with its 95% interval.", *doubts)


class Splits(_Fitted):
    title = "Cross-validation of the knots"

    def __init__(self, session: Session) -> None:
        self._splits = SplitsPlot()
        super().__init__(session, self._splits)

    def _draw(self, comparison: Comparison, by_kernel: Curve) -> None:
        self._splits.show_fit(comparison.fit)
        self.say("The spline's error on values that were left out of its fit.")
