"""How does each selector behave over many samples?"""

from typing import Any

import param

from kernelcore.for_app import BIN_RULES, ESTIMATE, PRESETS, SELECTORS, KernelcoreError, study_method

from ..components import Content
from ..components.fields import Choices, MultiSelect, Select, TextBox, named
from ..components.nodes import Node, button, el, notice
from ..panels.data_options import DENSITY_LABELS
from ..panels.downloads import Exports
from ..panels.layout import column, field_row
from ..panels.part import Part
from ..panels.study_results import StudyResults
from ..runtime.studies import Run
from ..state.session import Session
from ..state.study import AUTOSTART_SECONDS, MOST_SECONDS, affordable_replications, plan_of

_METHODS = (ESTIMATE, *SELECTORS, *(f"hist:{rule}" for rule in BIN_RULES))


class Simulate(Part):
    """The form for a study, its progress, and its results."""

    tab = "simulate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plan: Any = None  # None if the settings describe no study that can be run
        self._plan_error = ""
        self._run: Run | None = None
        self._samples_done = 0

        settings = session.param
        self._sizes = TextBox.from_param(settings.sizes, basis=90)
        common = field_row(
            Select.from_param(settings.preset, on_change=self._pick_preset, basis=180),
            self._sizes,
            TextBox.from_param(settings.replications, basis=90),
            TextBox.from_param(settings.study_seed, basis=90),
        )
        self._custom_fields = field_row(
            MultiSelect.from_param(settings.densities, choices=self._densities, basis=260),
            MultiSelect.from_param(settings.selectors, choices=self._methods, basis=400),
        )
        self._status = Content()
        self._results = StudyResults(session)
        self.captions = self._results.captions
        about = Content(
            el("p.muted", "A study draws many samples from known densities. It does not use your data.")
        )
        self.layout = column(about, common, self._custom_fields, self._status, self._results)
        self.start()

    def exports(self) -> Exports:
        return self._results.exports()

    @param.depends(
        "session.preset",
        "session.densities",
        "session.sizes",
        "session.selectors",
        "session.replications",
        "session.study_seed",
        "session.kernel",
    )
    def _make_plan(self) -> None:
        self._custom_fields.visible = self._sizes.visible = self.session.preset is None
        try:
            self._plan = plan_of(self.session)
        except KernelcoreError as error:
            self._plan, self._plan_error = None, str(error)
        self._show_status()
        if self.session.lesson:
            self._run_if_small()

    @param.depends("session.lesson", "session.step")
    def _run_if_small(self) -> None:
        if self._plan is None or self._plan.cost >= AUTOSTART_SECONDS:
            return
        if self._run is None or self._run.plan != self._plan:
            self._run_study()

    def _run_study(self) -> None:
        session, preset = self.session, self.session.preset

        def show(study: Any) -> None:
            if self._run is run:
                self._samples_done = study.done
                self._show_status()
                self._results.show_study(study, preset, is_final=not run.running)

        def fail(reason: str) -> None:
            session.refuse(f"The study stopped. {reason}")
            self._show_status()

        if self._run is not None:
            self._run.cancel()
        run = self._run = Run(self._plan, session.worker, show, fail)
        self._samples_done = 0
        self._show_status()
        run.start()

    def _show_status(self) -> None:
        run, preset = self._run, self.session.preset
        parts: list[Node]
        if run is not None and run.running:
            bar = el("progress", max=run.plan.samples, value=self._samples_done or None, aria_label="Study")
            parts = [button("Cancel", run.cancel, "filled"), bar, el("span", self._progress(run))]
        elif self._plan is None:
            parts = [button("Run", None, "filled", disabled="disabled"), notice("error", self._plan_error)]
        else:
            seconds = max(self._plan.cost, 1)
            parts = [
                button("Run", self._run_study, "filled"),
                el("span", self._last_run_status(), role="status"),
                el("span.muted", f"About {seconds:.0f} s of computing; the app allows {MOST_SECONDS} s."),
            ]
        about = el("p.muted", PRESETS[preset].description) if preset else None
        self._status.show(el("div.buttons.intro", *parts), about)

    def _last_run_status(self) -> str:
        run = self._run
        if run is None:
            return ""
        if run.plan != self._plan:
            return "The results below are for the previous settings."
        if self._samples_done == run.plan.samples:
            return f"Finished: {self._progress(run)}"
        return f"Cancelled after {self._progress(run)}"

    def _progress(self, run: Run) -> str:
        return f"{self._samples_done:,} of {run.plan.samples:,} samples."

    def _pick_preset(self, name: str | None) -> None:
        if name is None:
            replications = self.session.param.replications.default
        else:
            replications = affordable_replications(PRESETS[name].plan)
        self.session.apply(preset=name, replications=replications)

    def _densities(self) -> Choices:
        """The named densities, and any mixture typed in the sidebar."""
        return named([self.session.density]) | DENSITY_LABELS

    def _methods(self) -> Choices:
        return {name: study_method(name).label for name in (*_METHODS, *self.session.selectors)}
