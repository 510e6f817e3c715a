"""Is my plot undersmoothed, and which bumps are real?"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import param

from kernelcore.model.downloads import criteria_table, curves_table
from kernelcore.model.results import Results
from kernelcore.model.script import python_code
from kernelcore.tables.export import to_csv

from ..components import Content
from ..components.nodes import button, code_block, el, fold
from ..panels import captions
from ..panels.check_form import CheckForm
from ..panels.layout import column, flow
from ..panels.part import CUTOFF, SAMPLE, Part
from ..panels.verdicts import reasons_list, verdict_on_h
from ..plots.evidence import BumpCountPlot, BumpsPlot, NoisePlot, RoughnessPlot, SizerPlot
from ..report import report_html
from ..state.session import Session


class _Download(NamedTuple):
    label: str
    file_name: str
    content: Callable[[Results], str]


_DOWNLOADS = (
    _Download("Report (HTML)", "report.html", report_html),
    _Download("Curves (CSV)", "curves.csv", lambda results: to_csv(curves_table(results))),
    _Download("Criteria (CSV)", "criteria.csv", lambda results: to_csv(criteria_table(results))),
    _Download("Selectors (CSV)", "selectors.csv", lambda results: to_csv(results.table())),
)


class Diagnose(Part):
    """The verdict with its evidence, the check of another tool's plot, and the downloads."""

    tab = "diagnose"
    code_open = param.Boolean(False)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._bumps = BumpsPlot(self.look, self.results)
        self._sizer = SizerPlot(self.look, self._bumps)
        self._counts = BumpCountPlot(self.look, self.results)
        self._noise = NoisePlot(self.look, self.results)
        self._roughness = RoughnessPlot(self.look, self.results)
        self._bumps.on_zoom(self._redraw_for_zoom)
        self._sizer.on_zoom(self._redraw_for_zoom)
        self._sizer.on_tap(lambda place, h: self.pick_h(h))
        self._counts.on_tap(self.pick_h)
        self._noise.on_tap(self.pick_h)

        self._verdict = Content()
        self._reasons = Content()
        self._takeaway = Content()
        maps = column(self.card(self._bumps, basis=0), self.card(self._sizer, basis=0), basis=420, grow=4)
        self.layout = column(
            self._verdict,
            flow(maps, column(self._reasons, CheckForm(session), basis=330)),
            self._takeaway,
            flow(*(self.card(plot, basis=280) for plot in (self._counts, self._noise, self._roughness))),
        )
        for name, caption in captions.OF_EVIDENCE.items():
            self.captions[name].show(caption)
        self.start()

    @param.depends(*SAMPLE)
    def _show_sample(self) -> None:
        self._bumps.show_data()
        hidden = self._bumps.data_axis.off_screen(self._bumps.view())
        self.captions["bumps"].show(captions.bumps(hidden))
        self._sizer.show_data()
        self._noise.show_data()
        self._counts.clear()
        of_sample = self.results().of_sample
        self.session.worker.run("bump counts", lambda: of_sample.bump_counts, self._counts.show_data)

    @param.depends("session.h")
    def _show_h(self) -> None:
        for plot in (self._bumps, self._sizer, self._counts, self._noise):
            plot.show_h()

    @param.depends(*SAMPLE, "session.h")
    def _show_verdict(self) -> None:
        self._roughness.show_h()
        self._verdict.show(verdict_on_h(self.results(), self.show_recommended))
        self._reasons.show(el("h2", "Why"), reasons_list(self.results()))

    @param.depends(*SAMPLE, *CUTOFF, "session.h", "session.methods", "code_open")
    def _show_takeaway(self) -> None:
        buttons = [button(each.label, partial(self._save, each), "outlined") for each in _DOWNLOADS]
        buttons.append(fold("Python for this view", self.flipper("code_open"), self.code_open))
        code = code_block(python_code(self.results()), "the Python") if self.code_open else None
        self._takeaway.show(el("div.buttons", el("strong", "Download"), *buttons), code)

    def _save(self, download: _Download) -> None:
        session = self.session
        work = partial(download.content, self.results())
        session.worker.run(download.file_name, work, partial(session.save, download.file_name))

    def _redraw_for_zoom(self) -> None:
        self._bumps.redraw()
        self._sizer.redraw()
