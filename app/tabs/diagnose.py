"""Is my plot undersmoothed, and which bumps are real?"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import param

from kernelcore.for_app import Explanation, ModeTree, Note, interval_in_words
from kernelcore.model.columns import explanation_of
from kernelcore.model.downloads import criteria_table, curves_table, selectors_table
from kernelcore.model.per_sample import SampleResults
from kernelcore.model.script import python_code
from kernelcore.plotting.figures.bumps import BumpsPlot, ModeTreePlot, SizerPlot
from kernelcore.plotting.figures.evidence import BumpCountPlot, NoisePlot, RoughnessPlot

from ..components import Content
from ..components.nodes import button, code_block, el, fold, notice
from ..panels import captions
from ..panels.check_form import CheckForm
from ..panels.downloads import Files, csv_file, download_buttons, sample_tables
from ..panels.layout import column, flow
from ..panels.mode_table import mode_table
from ..panels.part import CUTOFF, SAMPLE, Part
from ..panels.verdicts import reasons_list, verdict_on_h
from ..report import save_report
from ..state.session import Session

Result = TypeVar("Result")
_RESAMPLING = "Resampling the data, to see how precisely they determine h…"


class Diagnose(Part):
    """The verdict with its evidence, the check of another tool's plot, and the downloads."""

    tab = "diagnose"
    code_open = param.Boolean(False)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._bumps = BumpsPlot(self.results)
        self._tree = ModeTreePlot(self._bumps)
        self._sizer = SizerPlot(self._bumps)
        self._counts = BumpCountPlot(self.results)
        self._noise = NoisePlot(self.results)
        self._roughness = RoughnessPlot(self.results)
        self.live(self._bumps, 240).on_zoom(self._redraw_for_zoom)
        for map_plot, height in ((self._tree, 235), (self._sizer, 225)):
            shown = self.live(map_plot, height)
            shown.on_zoom(self._redraw_for_zoom)
            shown.on_tap(lambda x, h: self.pick_h(h))
        self.live(self._counts, 220).on_tap(self.pick_h)
        self.live(self._noise, 220).on_tap(self.pick_h)
        self.live(self._roughness, 220)

        # These two are computed in the background.
        self._interval = _RESAMPLING
        self._notes_on_modes: tuple[Note, ...] = ()

        self._verdict = Content()
        self._explanation = Content()
        self._modes_and_reasons = Content()  # as one, so that a slider's move sends one message for both
        self._downloads = Content()
        maps = (self.card(plot.name, basis=0) for plot in (self._bumps, self._tree, self._sizer))
        self._check = CheckForm(session)
        words = column(self._modes_and_reasons, self._check, basis=330)
        self.layout = column(
            self._verdict,
            self._explanation,
            flow(column(*maps, basis=420, grow=4), words),
            self._downloads,
            flow(*(self.card(plot.name, basis=280) for plot in (self._counts, self._noise, self._roughness))),
        )
        for name, caption in captions.EVIDENCE.items():
            self.captions[name].show(caption)
        self.start()

    def tables(self) -> Files:
        return sample_tables(self.results(), self.results().of_h.bumps)

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        self._bumps.show_data()
        hidden = self._bumps.data_axis.count_outside(self._bumps.view())
        self.captions["bumps"].show(captions.bumps(hidden))
        for plot in (self._tree, self._sizer, self._noise):
            plot.show_data()
        self._counts.clear()
        self._interval, self._notes_on_modes = _RESAMPLING, ()
        self._explanation.show()
        self._in_background("explanation", _explanation_for, self._show_explanation)
        self._in_background("mode tree", lambda each: each.mode_tree, self._show_tree)
        self._in_background("mode notes", lambda each: each.notes_on_modes, self._show_notes)
        self._in_background("interval", lambda each: interval_in_words(each.evidence), self._show_interval)

    @param.depends(*SAMPLE, "session.h", "session.dark")
    def _show_modes_and_reasons(self) -> None:
        results = self.results()
        modes = mode_table(results.of_h.bumps, self._notes_on_modes, self.look)
        self._modes_and_reasons.show(*modes, el("h2", "Why"), reasons_list(results, self._interval))

    @param.depends("session.h")
    def _show_h(self) -> None:
        for plot in (self._bumps, self._tree, self._sizer, self._counts, self._noise):
            plot.show_h()

    @param.depends(*SAMPLE, "session.h")
    def _show_verdict(self) -> None:
        self._roughness.show_h()
        self._verdict.show(verdict_on_h(self.results(), self.show_recommended))

    @param.depends(*SAMPLE, *CUTOFF, "session.h", "session.methods", "code_open")
    def _show_downloads(self) -> None:
        results = self.results()
        files = {
            "Curves (CSV)": csv_file("curves", curves_table, results),
            "Criteria (CSV)": csv_file("criteria", criteria_table, results),
            "Selectors (CSV)": csv_file("selectors", selectors_table, results),
        }
        report = button("Report (HTML)", lambda: save_report(self.session, self._check.for_report), "filled")
        python = fold("Python for this view", self.flipper("code_open"), self.code_open)
        buttons = report, *download_buttons(self.session, files), python
        code = code_block(python_code(results), "the Python") if self.code_open else None
        self._downloads.show(el("div.buttons", el("strong", "Download"), *buttons), code)

    def _in_background(
        self, topic: str, work: Callable[[SampleResults], Result], show: Callable[[Result], None]
    ) -> None:
        """Show the result of ``work``, unless the sample was changed meanwhile on another tab."""
        of_sample = self.results().of_sample

        def show_if_current(result: Result) -> None:
            if self.results().of_sample is of_sample:
                show(result)

        self.session.worker.run(topic, partial(work, of_sample), show_if_current)

    def _show_tree(self, tree: ModeTree) -> None:
        self._tree.show_tree(tree)
        self._counts.show_tree(tree)

    def _show_explanation(self, result: Explanation | None) -> None:
        if result is not None:
            compare = self.session.setter(tab="compare", comparing="groups", by=result.column)
            offer = button(f"Compare by {result.column[:40]}", compare)
            self._explanation.show(notice("info", el("strong", result.gist), result.rest, " ", offer))

    def _show_notes(self, notes: tuple[Note, ...]) -> None:
        self._notes_on_modes = notes
        self._show_modes_and_reasons()

    def _show_interval(self, sentence: str) -> None:
        self._interval = sentence
        self._show_modes_and_reasons()

    def _redraw_for_zoom(self) -> None:
        self._bumps.redraw()
        self._tree.show_h()
        self._sizer.redraw()


def _explanation_for(of_sample: SampleResults) -> Explanation | None:
    return explanation_of(of_sample.dataset, of_sample.evidence.grading)
