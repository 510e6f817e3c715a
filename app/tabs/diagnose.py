"""Is my plot undersmoothed, and which bumps are real?"""

from collections.abc import Callable

from kernelcore.model import Explorer
from kernelcore.model.takeaway import criteria_table, curves_table, python_code
from kernelcore.tables.export import to_csv

from ..components.nodes import button, code_block, el
from ..panels import captions
from ..panels.check_form import CheckForm
from ..panels.layout import Part, column, flow
from ..panels.selector_tables import reasons_list, verdict_line
from ..plots.evidence import BumpCountPlot, BumpsPlot, NoisePlot, RoughnessPlot, SizerPlot
from ..report import report_html
from ..state.session import Session

_DOWNLOADS: dict[str, tuple[str, Callable[[Explorer], str]]] = {
    "report.html": ("Report", report_html),
    "curves.csv": ("Curves", lambda explorer: to_csv(curves_table(explorer))),
    "criteria.csv": ("Criteria", lambda explorer: to_csv(criteria_table(explorer))),
    "selectors.csv": ("Selectors", lambda explorer: to_csv(explorer.table())),
}


class Diagnose(Part):
    tab = "diagnose"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        look, explorer = session.look, self.explorer
        self._bumps = BumpsPlot(look, explorer)
        self._sizer, self._counts = SizerPlot(look, self._bumps), BumpCountPlot(look, explorer)
        self._noise, self._roughness = NoisePlot(look, explorer), RoughnessPlot(look, explorer)
        self._verdict, self._reasons, self._takeaway = self.content(), self.content(), self.content()
        self._code_open = False
        self._bumps.on_zoom(self._redraw)
        self._sizer.on_zoom(self._redraw)
        self._sizer.on_tap(lambda _, h: self.set_h(h))
        for plot in (self._counts, self._noise):
            plot.on_tap(self.set_h)
        maps = column(self.card(self._bumps, basis=0), self.card(self._sizer, basis=0), basis=420, grow=4)
        self.layout = column(
            self._verdict,
            flow(maps, column(self._reasons, CheckForm(session).layout, basis=330)),
            self._takeaway,
            flow(*(self.card(plot, basis=280) for plot in (self._counts, self._noise, self._roughness))),
        )
        for name, caption in captions.OF_EVIDENCE.items():
            self.captions[name].show(caption)
        self.start()

    def update(self, changed: set[str]) -> None:
        explorer = self.explorer
        if changed & {"data", "kernel"}:
            self._bumps.show_data()
            hidden = self._bumps.scale.off_screen(self._bumps.view())
            self.captions["bumps"].show(captions.bumps(hidden))
            self._sizer.show_data()
            self._noise.show_data()
            self._counts.clear()
            self.session.worker.run("bump counts", explorer._copy()._bump_counts, self._counts.show_data)
        elif "h" in changed:
            for plot in (self._bumps, self._sizer, self._counts, self._noise):
                plot.show_h()
        if changed & {"data", "kernel", "h"}:
            self._roughness.show_h()
            self._verdict.show(verdict_line(explorer.diagnosis()))
            self._reasons.show(el("h2", "Why"), reasons_list(explorer))
        self._show_takeaway()

    def act(self, verb: str, subject: str) -> None:
        if verb == "code":
            self._code_open = not self._code_open
            self._show_takeaway()
        elif verb == "save" and subject in _DOWNLOADS:
            session, snapshot = self.session, self.explorer._copy()
            session.worker.run(
                subject, lambda: _DOWNLOADS[subject][1](snapshot), lambda text: session.save(subject, text)
            )

    def _redraw(self) -> None:
        self._bumps.redraw()
        self._sizer.redraw()

    def _show_takeaway(self) -> None:
        downloads = (
            button(f"{label} ({name.partition('.')[2].upper()})", f"save:{name}", "outlined")
            for name, (label, _) in _DOWNLOADS.items()
        )
        fold = button("Python for this view", "code", "fold", aria_expanded=self._code_open)
        code = code_block(python_code(self.explorer), "the Python") if self._code_open else None
        self._takeaway.show(el("div.buttons", el("strong", "Download"), *downloads, fold), code)
