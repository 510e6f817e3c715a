"""Can estimating the errors' density give a better centre or slope?"""

import param

from kernelcore.for_app import Curve, counted, format_with_error
from kernelcore.model.adaptive import AdaptiveComparison
from kernelcore.plotting.figures.adaptive import IntervalsPlot, ScorePlot, SplitsPlot, StationaryPlot

from ..components import Content, Slider
from ..components.nodes import caption, el, note_box, notice, row, table, toggle
from ..panels.adaptive_form import AdaptiveForm
from ..panels.downloads import Exports
from ..panels.layout import column, flow
from ..panels.part import Part
from ..panels.remedies import offer_of_exact_values
from ..panels.verdicts import banner
from ..state.adaptive import FIT_DEPENDENCIES, fit_task
from ..state.session import Session

_SLOW_TO_FIT = 20_000  # rows; above this the page says that it is fitting
_SCORE = caption(
    "The score f′/f.",
    "How hard each residual pulls on the fit. A straight line is least squares; flat ends tame outliers.",
)
_SPLITS = caption(
    "Cross-validation.",
    "The spline's error on held-out residuals, in two splits of the data. Each picks k at its first minimum.",
)
_STATIONARY = caption(
    "Stationary correction.",
    "How much the fit still changes as knots are added. Only a dip near the splits' picks can move k.",
)


class Adaptive(Part):
    """Jin's estimate beside other estimators, with its fitted score and the choice of knots."""

    tab = "adaptive"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._comparison: AdaptiveComparison | None = None
        self._score = ScorePlot()
        self._intervals = IntervalsPlot()
        self._splits = SplitsPlot()
        self._stationary = StationaryPlot()
        self.live(self._score, 300)
        for plot in (self._intervals, self._splits, self._stationary):
            self.live(plot, 200)
        self._knots = Slider.from_param(session.param.knots, inline=True, margin=(4, 0, 4, 8))
        self._answer = Content()
        self._table = Content()
        self._automatic = Content(margin=(6, 0, 0, 0))
        # These are apart from the plots, so that they stay when a k is refused.
        self._knot_controls = flow(column(self._knots, basis=380), column(self._automatic, basis=160))
        self._knot_controls.visible = False
        self._evidence = column(
            flow(self.card("score", caption=_SCORE), self.card("intervals", self._table)),
            flow(self.card("splits", caption=_SPLITS), self.card("stationary", caption=_STATIONARY)),
            visible=False,
        )
        self.layout = column(AdaptiveForm(session), self._knot_controls, self._answer, self._evidence)
        self.start()

    def exports(self) -> Exports:
        return super().exports() if self._comparison is not None else Exports({}, {})

    @param.depends(*FIT_DEPENDENCIES)
    def _fit(self) -> None:
        session = self.session
        rows = session.errors_n if session.errors else session.dataset.sample.n
        if rows > _SLOW_TO_FIT:
            self._answer.show(banner("Fitting…"))
        session.worker.run("adaptive", fit_task(session), lambda done: self._show_fit(*done), self._refuse)

    @param.depends("session.slope")
    def _show_term(self) -> None:
        comparison = self._comparison
        if comparison is None:
            return
        problem, fit = comparison.problem, comparison.fit
        terms = list(dict.fromkeys(estimate.term for estimate in comparison.estimates))
        term = self.session.slope if self.session.slope in terms else terms[0]
        estimates = [estimate for estimate in comparison.estimates if estimate.term == term]
        if problem.predictors:
            subject = f"slope of {problem.name} on {term}"
            robust = "Huber's estimator limits outliers' pull."
        else:
            subject = f"centre of {term}"
            robust = "Hampel's estimator ignores far outliers."

        self._intervals.show_estimates(estimates, problem.truth, subject[:70])
        chips = []
        if len(terms) > 1:
            chips = [toggle(name[:30], self.session.setter(slope=name), name == term) for name in terms]
        self.captions["intervals"].show(caption("Estimates.", f"With 95% intervals. {robust}", *chips))
        rows = [
            row(each.estimator, format_with_error(each.value, each.standard_error), each.interval)
            for each in estimates
        ]
        self._table.show(table("Estimates", ["Estimator", "Estimate ± s.e.", "95% interval"], rows))

        adaptive = estimates[0]
        value = el("strong", format_with_error(adaptive.value, adaptive.standard_error))
        basis = (
            f" (one standard error), from {counted(fit.n, 'row')} and {counted(fit.knots, 'interior knot')}"
        )
        basis += "." if problem.predictors or not fit.knots else " on each side."
        if problem.predictors:
            basis += f" The intercept is {comparison.intercept}, which makes the median residual 0."
        notes = [note_box(note) for note in comparison.notes]
        if not self.session.errors and self.session.recipe.alters_values:
            notes.append(notice("info", "This tab uses every value as read, with no scale or bounds."))
        self._answer.show(banner(f"The {subject} is ", value, basis), *notes)

    def _show_fit(self, comparison: AdaptiveComparison, by_kernel: Curve) -> None:
        self._comparison = comparison
        self._evidence.visible = self._knot_controls.visible = True
        fit, picks = comparison.fit, comparison.fit.selection
        self._score.show_fit(fit, by_kernel, comparison.true_score)
        self._splits.show_fit(fit)
        self._stationary.show_fit(fit)
        most = max(int(picks.k[-1]), 1)
        self._knots.param.update(end=most, steps=most, value=fit.knots)
        self._show_automatic(f"Automatic: k = {picks.chosen_k}")
        self._show_term()

    def _show_automatic(self, label: str) -> None:
        reset = self.session.setter(knots=None)
        self._automatic.show(el("div.buttons", toggle(label, reset, self.session.knots is None)))

    def _refuse(self, reason: str) -> None:
        self._comparison = None
        self._evidence.visible = False
        self._knot_controls.visible = self.session.knots is not None
        if self.session.knots is not None:
            self._knots.value = self.session.knots
            self._show_automatic("Automatic")
        if self.session.dataset.blocks_plain_tools and not self.session.errors:
            self._answer.show(offer_of_exact_values(self.session, "Adaptive estimates"))
        else:
            self._answer.show(notice("error", reason))
