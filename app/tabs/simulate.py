"""How does each selector behave over many samples?"""

from typing import Any

from kernelcore._base.errors import DataError
from kernelcore.estimates.histograms import BIN_RULES
from kernelcore.selectors import SELECTORS
from kernelcore.simulation import PRESETS, study_method

from ..components.fields import Form
from ..components.nodes import Node, button, el, notice
from ..panels.data_options import DENSITY_LABELS
from ..panels.layout import Part, column, flow
from ..panels.study_results import StudyResults
from ..state import settings
from ..state.session import Session
from .studies import MOST_SECONDS, Run, affordable_replications, plan_of

_SETTINGS = {"preset", "densities", "sizes", "selectors", "replications", "study_seed", "kernel"}
_METHODS = (*SELECTORS, *(f"hist:{rule}" for rule in BIN_RULES))
_UNASKED_SECONDS = 8  # a study this small starts by itself, so that the tab never opens empty


class Simulate(Part):
    tab = "simulate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._form = form = Form()
        self._run: Run | None = None
        self._done = 0
        self._preset = form.select("Study", self._pick_preset, basis=180)
        self._densities = form.several("Densities", lambda names: session.apply(densities=names), basis=260)
        self._selectors = form.several("Methods", lambda names: session.apply(selectors=names), basis=400)
        labels = {"sizes": "Sample sizes", "replications": "Replications", "study_seed": "Seed"}
        self._texts = {key: form.text(label, self.setter(key), basis=90) for key, label in labels.items()}
        self._status, self._results = self.content(), StudyResults(session)
        self.captions = self._results.captions
        self._own = flow(self._densities, self._selectors, gap="0 8px")
        self.layout = column(
            flow(self._preset, *self._texts.values(), gap="0 8px"),
            self._own,
            self._status,
            self._results.layout,
        )
        self.start()

    def update(self, changed: set[str]) -> None:
        if changed & {*_SETTINGS, "refused"}:
            self._show_form()
            self._show_status()
        if changed & {"lesson", "step"} or (changed & _SETTINGS and self.session.lesson):
            plan = self._plan()
            if (
                not isinstance(plan, str)
                and plan.cost < _UNASKED_SECONDS
                and plan != getattr(self._run, "plan", None)
            ):
                self._start(plan)

    def act(self, verb: str, subject: str) -> None:
        if verb == "run" and not isinstance(plan := self._plan(), str):
            self._start(plan)
        elif verb == "cancel" and self._run:
            self._run.cancel()

    def _plan(self) -> Any:
        try:
            return plan_of(self.session)
        except DataError as reason:
            return str(reason)

    def _pick_preset(self, name: str | None) -> None:
        self.session.apply(
            preset=name, replications=affordable_replications(PRESETS[name].plan) if name else 100
        )

    def _start(self, plan: Any) -> None:
        preset = self.session.preset

        def show(study: Any) -> None:
            if self._run is run:
                self._done = study.done
                self._show_status()
                self._results.show(study, preset)

        def fail(reason: str) -> None:
            self.session.refuse(f"The study stopped. {reason}")

        if self._run:
            self._run.cancel()
        run = self._run = Run(plan, self.session.worker, show, fail)
        self._done = 0
        self._show_status()
        run.start()

    def _show_form(self) -> None:
        session, form = self.session, self._form
        form.show(
            self._preset, session.preset, {None: "Your own"} | {key: p.label for key, p in PRESETS.items()}
        )
        densities = {name: name for name in (*session.densities, session.recipe.density)} | DENSITY_LABELS
        form.show(self._densities, list(session.densities), densities)
        methods = {name: study_method(name).label for name in (*_METHODS, *session.selectors)}
        form.show(self._selectors, list(session.selectors), methods)
        for key, widget in self._texts.items():
            form.show(widget, settings.as_text(key, getattr(session, key)).replace(",", ", "))
        self._own.visible = self._texts["sizes"].visible = not session.preset

    def _show_status(self) -> None:
        plan, run, preset = self._plan(), self._run, self.session.preset
        parts: list[Node]
        if run and run.running:
            bar = el("progress", max=run.plan.samples, value=self._done or None, aria_label="Study")
            parts = [button("Cancel", "cancel", "filled"), bar, el("span", self._progress(run))]
        elif isinstance(plan, str):
            parts = [button("Run", "run", "filled", disabled="disabled"), notice("error", plan)]
        else:
            cost = f"About {max(plan.cost, 1):.0f} s of computing; the app's cap is {MOST_SECONDS} s."
            ended = "Finished: " if run and self._done == run.plan.samples else "Cancelled after "
            last = (
                ""
                if not run
                else f"{ended}{self._progress(run)}"
                if run.plan == plan
                else "Below is the last study."
            )
            parts = [button("Run", "run", "filled"), el("span", last, role="status"), el("span.muted", cost)]
        about = el("p.muted", PRESETS[preset].description) if preset else None
        self._status.show(el("div.buttons.intro", *parts), about)

    def _progress(self, run: Run) -> str:
        return f"{self._done:,} of {run.plan.samples:,} samples."
