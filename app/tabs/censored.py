"""What stands in for a tab that needs exact values, while many are censored."""

from functools import partial

import param

from kernelcore.model.script import python_code
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.figures.of_sample import histogram_chart, modes_chart

from ..components import Content
from ..components.fields import chip
from ..components.nodes import button, caption, code_block, el, fold
from ..panels import captions
from ..panels.downloads import Exports, Files, download_buttons, sample_tables
from ..panels.layout import column, flow
from ..panels.mode_table import mode_table
from ..panels.part import Part
from ..panels.remedies import offer_of_exact_values
from ..panels.verdicts import headline
from ..report import save_report
from ..state.session import Session
from ..state.settings import TABS

_FIGURES = {"histogram": "histogram", "diagnose": "modes"}
_WITHOUT_A_FORM = {
    "histogram": "The rules for a bin width",
    "diagnose": "The verdict on a bandwidth and the check of your own plot",
    "compare": "Comparisons of groups and of two variables",
}


class Censored(Part):
    """The offer of the exact values, under the tab's parts that do count censored ones."""

    code_open = param.Boolean(False)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._chart = self.rendered("modes", 330)
        self._bars = self.rendered("histogram", 330)
        self._headline = Content()
        self._table = Content()
        self._downloads = Content()
        self._offer = Content()
        self._modes = column(
            self._headline,
            flow(self.card("modes", basis=420, grow=4), column(self._table, basis=330)),
            self._downloads,
        )
        self._histogram = self.card("histogram", basis=0)
        self.layout = column(self._modes, self._histogram, self._offer)
        self.start()

    @property
    def is_on_screen(self) -> bool:
        return self.session.tab_is_blocked and not self.session.staged

    def exports(self) -> Exports:
        charts, tables = super().exports()
        name = _FIGURES.get(self.session.tab)
        return Exports({name: charts[name]}, tables) if name in charts else Exports({}, {})

    def tables(self) -> Files:
        return sample_tables(self.results(), self.results().bumps)

    @param.depends("session.tab")
    def _show_offer(self) -> None:
        tab = self.session.tab
        self._modes.visible, self._histogram.visible = tab == "diagnose", tab == "histogram"
        tools = _WITHOUT_A_FORM.get(tab, f"The tools of {TABS[tab].label}")
        self._offer.show(offer_of_exact_values(self.session, tools))

    @param.depends("session.dataset", "session.tab")
    def _show_histogram(self) -> None:
        if self._histogram.visible:
            has_masses = self.results().picture.point_masses
            text = "Each bar's area is its share of all the values." + " Point masses are left out." * bool(
                has_masses
            )
            self.captions["histogram"].show(caption("Default bins.", text))
            self._bars.show(histogram_chart(self.results()))

    @param.depends("session.dataset", "session.tab", "session.dark")
    def _show_modes(self) -> None:
        if not self._modes.visible:
            return
        results = self.results()
        self._headline.show(headline(results, under_chips=True))
        self._table.show(*mode_table(results.bumps, results.of_sample.notes_on_modes, self.look))

    @param.depends("session.dataset", "session.tab", "session.confidence")
    def _show_chart(self) -> None:
        """The chart is made in the background, since its band costs as much as the fit."""
        if not self._modes.visible:
            return
        session, results = self.session, self.results()
        self.captions["modes"].show(
            captions.graded(results, session.confidence, chip(session.param.confidence))
        )

        def show_if_current(chart: Chart) -> None:
            if session.dataset is results.dataset:
                self._chart.show(chart)

        session.worker.run(
            "censored chart", partial(modes_chart, results, session.confidence), show_if_current
        )

    @param.depends("session.dataset", "code_open")
    def _show_downloads(self) -> None:
        report = button("Report (HTML)", lambda: save_report(self.session), "filled")
        python = fold("Python for this view", self.flipper("code_open"), self.code_open)
        buttons = report, *download_buttons(self.session, self.tables()), python
        code = code_block(python_code(self.results()), "the Python") if self.code_open else None
        self._downloads.show(el("div.buttons", el("strong", "Download"), *buttons), code)
