"""The column against a second one: their contours, and the evidence for the two bandwidths."""

from functools import partial
from typing import NamedTuple

import param

from kernelcore.for_app import (
    DEFAULT_SHARES,
    METHODS,
    Density2D,
    NoAnswer,
    NoSelectionError,
    Note,
    Pair,
    Pairs,
    density_2d_of_pairs,
    number,
    select_bandwidths_2d,
    source_of,
    table_number,
    unit_of_h,
)
from kernelcore.model.columns import notes_on_reading, pairs_of, second_columns
from kernelcore.model.dataset import Dataset
from kernelcore.model.downloads import surface_table
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.figures.bivariate import criterion_chart, periodogram_chart
from kernelcore.plotting.figures.contours import contours_chart

from ..components import Content
from ..components.fields import Select, named
from ..components.nodes import Node, button, caption, el, note_box, notice, row, table
from ..state.session import Session
from .downloads import Files, csv_file
from .layout import column, field_row, flow
from .part import Part
from .selector_tables import USE_HEADING
from .verdicts import banner

# The notes that go above the plots.
_PROMINENT = ("correlated", "fine-structure", "off-grid", "below-resolution", "clustered", "serial")
_PLAIN_KERNEL = "Two variables are always smoothed with a Gaussian kernel and no bounds."
_CAPTIONS = {
    "contours": caption(
        "Contours.",
        "Each line encloses the stated share of the data. The marginal densities are on the edges.",
    ),
    "criterion-map": caption("Criterion.", "Estimated error above its minimum. Click to set h."),
    "periodogram-2d": caption("Periodogram.", "Power by frequency. Outside the line, it counts as noise."),
}


class _Selections(NamedTuple):
    """Two variables, with each selector's answer in the units of their scales."""

    pairs: Pairs
    answers: dict[str, Pair | NoAnswer]
    notes: tuple[Note, ...]  # on reading the second column


class PairsPanel(Part):
    """If no second column is chosen, it takes the first other measurement."""

    tab, comparing = "compare", "two"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._selections: _Selections | None = None
        self._estimate: Density2D | None = None
        self._periodogram_method: str | None = None  # the method whose cut-off is drawn
        self._versus = Select(session.param.versus.label, self._pick_column, basis=170)
        scale = Select.from_param(session.param.versus_scale, on_change=self._pick_scale, basis=170)
        self._controls = field_row(self._versus, scale)
        self._verdict = Content()
        self._notes = Content()
        self._table = Content()
        self._charts = {name: self.rendered(name, 380 if name == "contours" else 235) for name in _CAPTIONS}
        self._charts["criterion-map"].on_tap = self._pick_h
        contours, *evidence = (self.card(name, caption=text, basis=0) for name, text in _CAPTIONS.items())
        self._figures = flow(
            column(contours, self._table, self._notes, basis=420, grow=3), column(*evidence, basis=360)
        )
        self.layout = column(self._controls, self._verdict, self._figures)
        self.start()

    def tables(self) -> Files:
        return {"Grid (CSV)": csv_file("grid", surface_table, self._estimate)} if self._estimate else {}

    @param.depends("session.dataset", "session.versus", "session.versus_scale", "session.c")
    def _select(self) -> None:
        session, dataset = self.session, self.session.dataset

        def select_with(offered: list[str]) -> None:
            versus = next(iter(offered), None) if session.versus in (None, dataset.name) else session.versus
            self._controls.visible = bool(offered)
            if offered:
                self._versus.show(versus, named(offered))
            if versus is None:
                load = session.setter(example="faithful_272")
                geyser = button("Try Old Faithful's eruptions and waits", load)
                self._show_only(banner("These data have no second column of numbers. ", geyser))
            else:
                work = partial(_select_bandwidths, dataset, versus, session.versus_scale, session.c)
                session.worker.run("pairs", work, self._show_selections, self._refuse)

        self._selections = None
        self._show_only(banner("Smoothing the two variables…"))
        session.worker.run("pairs", partial(second_columns, dataset), select_with, self._refuse)

    @param.depends("session.method_2d", "session.h_x", "session.h_y", "session.kernel")
    def _draw(self) -> None:
        session, selections = self.session, self._selections
        if selections is None:
            return
        method = session.method_2d
        by_hand = (session.h_x, session.h_y) if session.h_x and session.h_y else None
        self._show_table(selections, None if by_hand else method)
        is_new_method = method != self._periodogram_method
        work = partial(_estimate_and_charts, selections.pairs, method, by_hand, session.c, is_new_method)
        show = partial(self._show_estimate, selections, method)
        session.worker.run("pairs drawn", work, lambda done: show(*done), self._refuse)

    def _show_selections(self, selections: _Selections) -> None:
        self._selections = selections
        self._draw()

    def _show_estimate(
        self, selections: _Selections, method: str, estimate: Density2D, charts: list[Chart]
    ) -> None:
        if selections is not self._selections:
            return
        self._estimate, self._periodogram_method = estimate, method
        self._figures.visible = True
        for chart in charts:
            self._charts[chart.name].show(chart)
        widths = [
            f"{number(h)}{unit_of_h(margin)} for {margin.name}"
            for h, margin in zip(estimate.bandwidth, selections.pairs.margins, strict=True)
        ]
        chooser = "you chose" if estimate.method is None else f"{METHODS[estimate.method]} chooses"
        notes = [*selections.notes, *estimate.notes]
        ignores_sidebar = self.session.kernel != "gaussian" or self.session.dataset.bounds is not None
        self._verdict.show(
            banner(
                f"From {estimate.n:,} pairs, {chooser} ", el("strong", f"h = {' and '.join(widths)}"), "."
            ),
            *(note_box(note) for note in notes if note.code in _PROMINENT),
            notice("info", _PLAIN_KERNEL) if ignores_sidebar else None,
        )
        minor = [el("li", note.message) for note in notes if note.code not in _PROMINENT]
        self._notes.show(el("ul.muted", *minor) if minor else None)

    def _show_table(self, selections: _Selections, in_use: str | None) -> None:
        rows = []
        for name, answer in selections.answers.items():
            label = METHODS[name]
            if isinstance(answer, NoAnswer):
                rows.append(row(label, "none", "none", el("span.muted", answer.reason), data_method=name))
                continue
            choose = self.session.setter(method_2d=name, h_x=None, h_y=None)
            use = button("Use", choose, aria_label=f"Use {label}")
            if name == in_use:
                use = el("strong", "In use")
            rows.append(row(label, *map(table_number, answer), use, data_method=name))
        head: list[Node] = ["Selector", *(f"h for {margin.name}"[:60] for margin in selections.pairs.margins)]
        self._table.show(table("Selectors for two variables", [*head, USE_HEADING], rows))

    def _pick_column(self, name: str) -> None:
        self.session.apply(versus=name, versus_scale=None, h_x=None, h_y=None)

    def _pick_scale(self, name: str | None) -> None:
        self.session.apply(versus_scale=name, h_x=None, h_y=None)

    def _pick_h(self, h_x: float, h_y: float) -> None:
        self.session.apply(h_x=float(f"{h_x:.3g}"), h_y=float(f"{h_y:.3g}"))

    def _show_only(self, message: Node) -> None:
        """The table of selectors stays, if there is one, so that another can be chosen."""
        self._estimate = self._periodogram_method = None
        self._figures.visible = self._selections is not None
        for slot in self._charts.values():
            slot.show(None)
        self._notes.show()
        self._verdict.show(message)

    def _refuse(self, reason: str) -> None:
        self._show_only(notice("error", reason))


def _select_bandwidths(dataset: Dataset, versus: str, scale: str | None, c: float) -> _Selections:
    pairs = pairs_of(dataset, versus, scale or ("auto" if dataset.recommendation else "linear"))
    answers: dict[str, Pair | NoAnswer] = {}
    for name in METHODS:
        try:
            h_x, h_y = (select_bandwidths_2d(pairs, name, c).h * pairs.units).tolist()
            answers[name] = h_x, h_y
        except NoSelectionError as error:
            answers[name] = NoAnswer.of(error)
    own_notes = tuple(note for note in notes_on_reading(dataset, versus) if note not in dataset.file_notes)
    return _Selections(pairs, answers, own_notes)


def _estimate_and_charts(
    pairs: Pairs, method: str, by_hand: Pair | None, c: float, with_periodogram: bool
) -> tuple[Density2D, list[Chart]]:
    estimate = density_2d_of_pairs(pairs, by_hand or method, c)
    surface, _ = source_of(estimate)
    charts = [
        contours_chart(surface, estimate.bandwidth, DEFAULT_SHARES),
        criterion_chart(pairs, method, estimate.bandwidth, c),
    ]
    if with_periodogram:
        charts.append(periodogram_chart(pairs, method, c))
    return estimate, charts
