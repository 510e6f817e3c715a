"""The column against a second one: their contours, and the evidence for the two bandwidths."""

from functools import partial
from typing import NamedTuple

import param

from kernelcore.for_app import (
    METHODS,
    USUAL_SHARES,
    Density2D,
    KernelcoreError,
    NoAnswer,
    NoSelectionError,
    Note,
    Pair,
    Pairs,
    choose_pair,
    estimate_of,
    figure,
    number,
    source_of,
    to_csv,
    unit_of_h,
)
from kernelcore.model.columns import notes_on_reading, pairs_of, second_columns
from kernelcore.model.downloads import surface_table
from kernelcore.model.recipe import Dataset
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.figures.bivariate import contours_chart, criterion_chart, periodogram_chart

from ..components import Content
from ..components.fields import Select, named
from ..components.nodes import Node, button, caption, el, note_box, notice, row, table
from ..state.session import Session
from .layout import column, flow
from .part import Part, Tables
from .verdicts import verdict_box

_PROMINENT = ("correlated", "fine-structure", "off-grid", "below-resolution")  # notes that go above the plots
_PLAIN_KERNEL = "Two variables are always smoothed with a Gaussian kernel and no bounds."
_CAPTIONS = {
    "contours": caption(
        "Contours.",
        "Each line encloses that share of the data. Along the edges is each variable's own density.",
    ),
    "criterion-map": caption("Criterion.", "How far the error is above its least. Click to set h."),
    "periodogram-2d": caption("Periodogram.", "Detail by frequency. Outside the line is noise."),
}


class _Ready(NamedTuple):
    """Two variables, with each selector's answer in the units of their scales."""

    pairs: Pairs
    answers: dict[str, Pair | NoAnswer]
    notes: tuple[Note, ...]  # on reading the second column


class PairsPanel(Part):
    """If no second column is chosen, it takes the first other measurement."""

    tab = "compare"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._ready: _Ready | None = None
        self._estimate: Density2D | None = None
        self._periodogram_of: str | None = None  # the method whose cut-off is drawn, for these pairs
        self._versus = Select(session.param.versus.label, self._pick_column, basis=170)
        scale = Select.from_param(session.param.versus_scale, on_change=self._pick_scale, basis=170)
        self._controls = flow(self._versus, scale, gap="0 8px")
        self._verdict = Content()
        self._notes = Content()
        self._table = Content()
        self._charts = {name: self.rendered(name, 380 if name == "contours" else 235) for name in _CAPTIONS}
        self._charts["criterion-map"].on_tap = self._pick_h
        self._figures = flow(
            column(self.card("contours", basis=0), self._table, self._notes, basis=420, grow=3),
            column(self.card("criterion-map", basis=0), self.card("periodogram-2d", basis=0), basis=360),
        )
        self.layout = column(self._controls, self._verdict, self._figures)
        for name, text in _CAPTIONS.items():
            self.captions[name].show(text)
        self.start()

    @property
    def is_on_screen(self) -> bool:
        return super().is_on_screen and self.session.comparing == "two"

    @property
    def _ignores_the_sidebar(self) -> bool:
        return self.session.kernel != "gaussian" or self.session.dataset.bounds is not None

    def tables(self) -> Tables:
        estimate = self._estimate
        return (
            {} if estimate is None else {"Grid (CSV)": ("grid.csv", lambda: to_csv(surface_table(estimate)))}
        )

    @param.depends("session.dataset", "session.versus", "session.versus_scale", "session.c")
    def _prepare(self) -> None:
        session = self.session
        self._ready = self._estimate = self._periodogram_of = None
        self._figures.visible = False
        for place in self._charts.values():
            place.show(None)
        self._verdict.show(verdict_box("neutral", "Smoothing the two variables…"))
        work = partial(_prepared, session.dataset, session.versus, session.versus_scale, session.c)
        session.worker.run("pairs", work, lambda done: self._show_ready(*done), self._refuse)

    @param.depends("session.method_2d", "session.h_x", "session.h_y", "session.kernel")
    def _estimate_again(self) -> None:
        session, ready = self.session, self._ready
        if ready is None:
            return
        given = (session.h_x, session.h_y) if session.h_x and session.h_y else None
        self._show_table(ready, None if given else session.method_2d)
        method = session.method_2d
        work = partial(_drawn, ready.pairs, method, given, session.c, method != self._periodogram_of)
        session.worker.run(
            "pairs drawn", work, lambda done: self._show_estimate(ready, method, *done), self._refuse
        )

    def _show_ready(self, offered: list[str], versus: str | None, ready: _Ready | str | None) -> None:
        """In place of the pairs there may be the reason why there are none, or no second column."""
        self._controls.visible = bool(offered)
        if offered:
            self._versus.show(versus, named(offered))
        if isinstance(ready, _Ready):
            self._ready = ready
            self._estimate_again()
        elif ready is None:
            geyser = button(
                "Try Old Faithful's eruptions and waits", self.session.setter(example="faithful_272")
            )
            self._verdict.show(
                verdict_box("neutral", "These data have no second column of numbers. ", geyser)
            )
        else:
            self._refuse(ready)

    def _show_estimate(self, ready: _Ready, method: str, estimate: Density2D, charts: list[Chart]) -> None:
        if ready is not self._ready:
            return
        self._estimate, self._periodogram_of = estimate, method
        self._figures.visible = True
        for chart in charts:
            self._charts[chart.name].show(chart)
        widths = [
            f"{number(h)}{unit_of_h(margin)} for {margin.name}"
            for h, margin in zip(estimate.bandwidth, ready.pairs.margins, strict=True)
        ]
        chooser = "you chose" if estimate.method is None else f"{METHODS[estimate.method]} chooses"
        notes = [*ready.notes, *estimate.notes]
        self._verdict.show(
            verdict_box(
                "neutral",
                f"From {estimate.n:,} pairs, {chooser} ",
                el("strong", f"h = {' and '.join(widths)}"),
                ".",
            ),
            *(note_box(note) for note in notes if note.code in _PROMINENT),
            notice("info", _PLAIN_KERNEL) if self._ignores_the_sidebar else None,
        )
        quiet = [el("li", note.message) for note in notes if note.code not in _PROMINENT]
        self._notes.show(el("ul.muted", *quiet) if quiet else None)

    def _show_table(self, ready: _Ready, in_use: str | None) -> None:
        rows = []
        for name, answer in ready.answers.items():
            label = METHODS[name]
            if isinstance(answer, NoAnswer):
                rows.append(row(label, "none", "none", el("span.muted", answer.reason), data_method=name))
                continue
            choose = self.session.setter(method_2d=name, h_x=None, h_y=None)
            use = button("Use", choose, aria_label=f"Use {label}")
            if name == in_use:
                use = el("strong", "In use")
            rows.append(row(label, *map(figure, answer), use, data_method=name))
        head: list[Node] = ["Selector", *(f"h for {margin.name}"[:60] for margin in ready.pairs.margins)]
        self._table.show(table("Selectors for two variables", [*head, el("span.unseen", "Adopt")], rows))

    def _pick_column(self, name: str) -> None:
        self.session.apply(versus=name, versus_scale=None, h_x=None, h_y=None)

    def _pick_scale(self, name: str | None) -> None:
        self.session.apply(versus_scale=name, h_x=None, h_y=None)

    def _pick_h(self, h_x: float, h_y: float) -> None:
        self.session.apply(h_x=float(f"{h_x:.3g}"), h_y=float(f"{h_y:.3g}"))

    def _refuse(self, reason: str) -> None:
        """The table stays if there are pairs, so that another selector can be chosen."""
        self._estimate = self._periodogram_of = None
        self._figures.visible = self._ready is not None
        for place in self._charts.values():
            place.show(None)
        self._notes.show()
        self._verdict.show(notice("error", reason))


def _prepared(
    dataset: Dataset, versus: str | None, scale: str | None, c: float
) -> tuple[list[str], str | None, _Ready | str | None]:
    """The slow part. It gives the columns to offer, the one in use, and what came of that."""
    offered = second_columns(dataset)
    if versus is None or versus == dataset.name:
        versus = next(iter(offered), None)
    if versus is None:
        return offered, None, None
    try:
        pairs = pairs_of(dataset, versus, scale or ("auto" if dataset.recommendation else "linear"))
    except KernelcoreError as error:
        return offered, versus, str(error)
    answers: dict[str, Pair | NoAnswer] = {}
    for name in METHODS:
        try:
            h_x, h_y = (choose_pair(pairs, name, c).h * pairs.units).tolist()
            answers[name] = h_x, h_y
        except NoSelectionError as error:
            answers[name] = NoAnswer.of(error)
    own_notes = tuple(note for note in notes_on_reading(dataset, versus) if note not in dataset.file_notes)
    return offered, versus, _Ready(pairs, answers, own_notes)


def _drawn(
    pairs: Pairs, method: str, given: Pair | None, c: float, with_periodogram: bool
) -> tuple[Density2D, list[Chart]]:
    estimate = estimate_of(pairs, given or method, c)
    surface, _ = source_of(estimate)
    charts = [
        contours_chart(surface, estimate.bandwidth, USUAL_SHARES),
        criterion_chart(pairs, method, estimate.bandwidth, c),
    ]
    if with_periodogram:
        charts.append(periodogram_chart(pairs, method, c))
    return estimate, charts
