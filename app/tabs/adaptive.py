"""Can the error density's own score improve my location or slope?"""

from functools import partial
from typing import Any

from kernelcore._base.wording import counted
from kernelcore.adaptive import ERROR_LAWS
from kernelcore.adaptive.results import with_error
from kernelcore.model.adaptive import Comparison, loaded_problem, simulated_problem, usual_predictors
from kernelcore.tables.examples import EXAMPLES

from ..components import Slider
from ..components.fields import Form, named
from ..components.nodes import caption, el, notice, row, table, toggle
from ..panels.layout import Part, column, flow
from ..plots.adaptive import IntervalsPlot, KnotsPlot, ScorePlot, residual_window
from ..plots.look import Style
from ..state.session import Session

_SETTINGS = {
    "data",
    "errors",
    "errors_n",
    "errors_seed",
    "regression",
    "predictors",
    "placement",
    "steps",
    "knots",
}
_EXAMPLES = {"newcomb": False, "chem": False, "stackloss": True, "hills": True}  # whether it is a regression
_MOST_USUAL = 10
_ROBUST = ("Hampel's gives far-out values no weight.", "Huber's caps the pull of far-out values.")
_CAPTIONS = {
    "score": caption(
        "The score f′/f.",
        "It says how hard each residual pulls. A straight line is least squares; ends that level off "
        "ignore outliers.",
    ),
    "splits": caption(
        "Cross-validation.",
        "The spline's error on residuals left out of its fit, in two splits. Each picks its first minimum.",
    ),
    "stationary": caption(
        "Stationary correction.",
        "How much the fit still moves as knots are added. Its first dip near the splits' picks settles k.",
    ),
}


class Adaptive(Part):
    tab = "adaptive"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        look, form = session.look, Form()
        self._form, self._term = form, ""
        self._comparison: Comparison | None = None
        selects = {
            "errors": ("Data", 210),
            "regression": ("Model", 110),
            "placement": ("Knots at", 120),
            "steps": ("Steps", 60),
        }
        self._selects = {
            key: form.select(label, partial(self._pick, key), basis=basis)
            for key, (label, basis) in selects.items()
        }
        self._texts = {
            key: form.text(label, self.setter(key), basis=60)
            for key, label in (("errors_n", "n"), ("errors_seed", "Seed"))
        }
        self._response = form.select("Response", lambda name: session.apply(column=name), basis=150)
        self._predictors = form.several("Predictors", self._pick_predictors, basis=420)
        self._columns = flow(self._response, self._predictors, gap="0 8px")
        self._score, self._intervals = ScorePlot(look), IntervalsPlot(look)
        self._splits, self._stationary = (
            KnotsPlot(look, "splits", "held-out error"),
            KnotsPlot(look, "stationary", "change in the fit"),
        )
        self._k = Slider(
            self.setter("knots"),
            label="Knots k",
            start=0,
            end=10,
            steps=10,
            inline=True,
            margin=(4, 30, 0, 8),
        )
        self._examples, self._answer, self._table, self._automatic = (self.content() for _ in range(4))
        self._evidence = column(
            flow(self.card(self._score, self._k, self._automatic), self.card(self._intervals, self._table)),
            flow(self.card(self._splits), self.card(self._stationary)),
            visible=False,
        )
        source, *others = self._selects.values()
        controls = flow(source, *self._texts.values(), *others, gap="0 8px")
        self.layout = column(self._examples, controls, self._columns, self._answer, self._evidence)
        for name, text in _CAPTIONS.items():
            self.captions[name].show(text)
        self.start()

    def update(self, changed: set[str]) -> None:
        session = self.session
        if changed & {*_SETTINGS, "refused"}:
            self._show_form()
        if changed & _SETTINGS:
            if session.errors:
                problem = partial(
                    simulated_problem,
                    session.errors,
                    session.errors_n,
                    session.errors_seed,
                    session.regression,
                )
            else:
                problem = partial(
                    loaded_problem, session.dataset, self._chosen() if session.regression else None
                )
            options = session.knots, session.placement, session.steps

            def work() -> tuple[Comparison, Any]:
                comparison = Comparison(problem(), *options)
                _ = comparison.fit.selection  # worked out here, and not in the session's turn
                return comparison, comparison.kernel_score(residual_window(comparison))

            if (session.errors_n if session.errors else session.dataset.sample.n) > 20_000:
                self._answer.show(el("div.verdict", "Fitting…", role="status"))
            session.worker.run("adaptive", work, lambda done: self._show(*done), self._refuse)

    def act(self, verb: str, subject: str) -> None:
        if verb == "example" and subject in _EXAMPLES:
            self.session.apply(
                example=subject, column=None, errors=None, regression=_EXAMPLES[subject], knots=None
            )
        elif verb == "term" and self._comparison:
            self._term = subject
            self._show_term(self._comparison)
        else:
            super().act(verb, subject)

    def _pick(self, key: str, value: Any) -> None:
        self.session.apply(**{key: value == "regression" if key == "regression" else value}, knots=None)

    def _pick_predictors(self, names: tuple[str, ...]) -> None:
        self.session.apply(predictors=names) if names else self.session.refuse(
            "A regression needs at least one predictor."
        )

    def _chosen(self) -> tuple[str, ...]:
        source, response = self.session.recipe.table, self.session.dataset.name
        picked = tuple(name for name in self.session.predictors if name != response)
        return () if source is None else picked or usual_predictors(source, response)[:_MOST_USUAL]

    def _show_form(self) -> None:
        session, form, source = self.session, self._form, self.session.recipe.table
        laws = {name: f"Simulated: {law.label}" for name, law in ERROR_LAWS.items()}
        form.show(self._selects["errors"], session.errors, {None: "The data in the sidebar"} | laws)
        model = "regression" if session.regression else "location"
        form.show(self._selects["regression"], model, {"location": "Location", "regression": "Regression"})
        form.show(
            self._selects["placement"],
            session.placement,
            {"quantiles": "Quantiles", "forward": "Forward search"},
        )
        form.show(self._selects["steps"], session.steps, {steps: str(steps) for steps in range(1, 6)})
        for key, widget in self._texts.items():
            form.show(widget, getattr(session, key), visible=bool(session.errors))
        self._columns.visible = session.regression and not session.errors and source is not None
        if self._columns.visible and source is not None:
            others = [name for name in source.measurements if name != session.dataset.name]
            form.show(self._response, session.dataset.name, named(source.measurements))
            form.show(self._predictors, [name for name in self._chosen() if name in others], named(others))
        shown = session.recipe.example if session.recipe.source == "example" and not session.errors else None
        examples = (toggle(EXAMPLES[name].label, f"example:{name}", name == shown) for name in _EXAMPLES)
        about = "Learn the errors' shape from the data, and weigh each point accordingly. Try:"
        self._examples.show(el("div.buttons.intro", el("span", about), *examples))

    def _refuse(self, reason: str) -> None:
        self._comparison, self._evidence.visible = None, False
        self._answer.show(notice("error", reason))

    def _show(self, comparison: Comparison, by_kernel: Any) -> None:
        self._comparison, self._evidence.visible = comparison, True
        fit, picks = comparison.fit, comparison.fit.selection
        self._score.show_fit(comparison, by_kernel)
        splits = {
            "first split": (picks.first_split, picks.first_k, Style("blue")),
            "second split": (picks.second_split, picks.second_k, Style("vermilion", "dashed")),
        }
        self._splits.show_curves(picks.k, splits, fit.knots)
        self._stationary.show_curves(
            picks.k, {"change": (picks.stationary, picks.stationary_k, Style("purple"))}, fit.knots
        )
        most = max(int(picks.k[-1]), 1)
        self._k.param.update(end=most, steps=most, value=fit.knots)
        self._automatic.show(
            el("p", toggle(f"Automatic: k = {picks.chosen_k}", "set:knots=none", self.session.knots is None))
        )
        self._show_term(comparison)

    def _show_term(self, comparison: Comparison) -> None:
        problem, fit, recipe = comparison.problem, comparison.fit, self.session.recipe
        terms = list(dict.fromkeys(estimate.term for estimate in comparison.estimates))
        term = self._term if self._term in terms else terms[0]
        estimates = [estimate for estimate in comparison.estimates if estimate.term == term]
        subject = f"slope of {problem.name} on {term}" if problem.predictors else f"centre of {term}"
        self._intervals.show_estimates(estimates, problem.truth, subject[:70])
        chips = (toggle(name[:30], f"term:{name}", name == term) for name in terms if len(terms) > 1)
        self.captions["intervals"].show(
            caption("Estimates.", f"With 95% intervals. {_ROBUST[bool(problem.predictors)]}", *chips)
        )
        rows = (row(e.estimator, with_error(e.value, e.standard_error), e.interval) for e in estimates)
        self._table.show(table("Estimates", ["Estimator", "Estimate ± s.e.", "95% interval"], rows))
        value = el("strong", with_error(estimates[0].value, estimates[0].standard_error))
        basis = f", from {counted(fit.n, 'row')} and {counted(fit.knots, 'interior knot')}."
        unused = not self.session.errors and (recipe.log or recipe.bounds or recipe.leave_out)
        self._answer.show(
            el("div.verdict", f"The {subject} is ", value, basis, role="status"),
            *(notice("doubt" if note.doubt else "info", note.message) for note in fit.notes),
            notice("info", "This uses the column as read: no log scale, bounds or values left out.")
            if unused
            else None,
        )
