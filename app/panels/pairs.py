"""The column against a second one: the recommended contours, or those of two bandwidths."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import param

from kernelcore.for_app import (
    DEFAULT_SHARES,
    METHODS,
    Density2D,
    Joint,
    NoAnswer,
    NoSelectionError,
    Note,
    Pair,
    Pairs,
    density_2d_of_pairs,
    number,
    region_rows,
    select_bandwidths_2d,
    source_of,
    table_number,
    unit_of_area,
    unit_of_h,
)
from kernelcore.model.columns import grouping_columns, joint_of, notes_on_reading, pairs_of, second_columns
from kernelcore.model.dataset import Dataset
from kernelcore.model.downloads import contours_table, surface_table
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.figures.bivariate import criterion_chart, periodogram_chart
from kernelcore.plotting.figures.contours import contours_chart, joint_chart

from ..components import Content
from ..components.fields import Select, chip, named
from ..components.nodes import Node, button, caption, el, note_box, notice, row, table, toggle
from ..state.session import Session
from .downloads import Files, csv_file
from .layout import column, field_row, flow
from .part import Part
from .scale_in_view import pairs_are_recommended
from .selector_tables import USE_HEADING
from .verdicts import banner

# The notes that go above the plots.
_PROMINENT = ("correlated", "fine-structure", "off-grid", "below-resolution", "clustered", "serial")
_SMOOTHING = tuple(f"session.{name}" for name in ("pair_picture", "method_2d", "h_x", "h_y", "kernel"))
_PLAIN_KERNEL = "With one h for each axis, the kernel is always Gaussian and there are no bounds."
_CONTOURS = {
    "plain": "Each line encloses the stated share of the data.",
    "recommended": "Each shade, with those inside it, holds the stated share of the data.",
    "groups": "A shade holds half of its group, and a dashed line 95%.",
}
_EDGES = " Each variable's own density is along an edge."
_EVIDENCE = {
    "criterion-map": caption("Criterion.", "Estimated error above its minimum. Click to set h."),
    "periodogram-2d": caption("Periodogram.", "Power by frequency. Outside the line, it counts as noise."),
}
_PLAIN_HEIGHT, _RECOMMENDED_HEIGHT, _EVIDENCE_HEIGHT = 380, 400, 235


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
        self._joint: Joint | None = None
        self._request: tuple[object, ...] = ()  # all that the selections or the joint estimate depend on
        self._versus = Select(session.param.versus.label, self._pick_column, basis=170)
        scale = Select.from_param(session.param.versus_scale, on_change=self._pick_scale, basis=170)
        self._by = Select(session.param.pairs_by.label, lambda name: session.apply(pairs_by=name), basis=170)
        self._controls = field_row(self._versus, scale, self._by)
        self._verdict = Content()
        self._notes = Content()
        self._table = Content()
        self._beside = Content()
        self._charts = {"contours": self.rendered("contours", _PLAIN_HEIGHT)}
        self._charts |= {name: self.rendered(name, _EVIDENCE_HEIGHT) for name in _EVIDENCE}
        self._charts["criterion-map"].on_tap = self._pick_h
        contours = self.card("contours", self._table, self._notes, basis=420, grow=3)
        self._evidence = column(
            *(self.card(name, caption=text, basis=0) for name, text in _EVIDENCE.items()), basis=360
        )
        self._regions = column(self._beside, basis=240)
        self._figures = flow(contours, self._evidence, self._regions)
        self.layout = column(self._controls, self._verdict, self._figures)
        self.start()

    def tables(self) -> Files:
        if self._joint:
            return {"Contours (CSV)": csv_file("outlines", contours_table, self._joint)}
        return {"Grid (CSV)": csv_file("grid", surface_table, self._estimate)} if self._estimate else {}

    @param.depends(
        "session.dataset",
        "session.versus",
        "session.versus_scale",
        "session.c",
        "session.pairs_by",
        *_SMOOTHING,
    )
    def _select(self) -> None:
        session, dataset = self.session, self.session.dataset
        is_recommended, scale = pairs_are_recommended(session), session.versus_scale
        by = None if session.pairs_by == dataset.name else session.pairs_by
        request = dataset, session.versus, scale, is_recommended, by if is_recommended else session.c
        if request == self._request:  # only the bandwidths have changed
            self._draw()
            return
        self._request = request

        def select_with(offers: tuple[list[str], list[str]]) -> None:
            offered, groupings = offers
            versus = next(iter(offered), None) if session.versus in (None, dataset.name) else session.versus
            groupings = [name for name in groupings if name != versus]
            self._controls.visible, self._by.visible = bool(offered), bool(groupings or by)
            if offered:
                self._versus.show(versus, named(offered))
                self._by.show(by, named(groupings, "None"))
            if versus is None:
                load = session.setter(example="faithful_272")
                geyser = button("Try Old Faithful's eruptions and waits", load)
                self._show_only(banner("These data have no second column of numbers. ", geyser))
            elif is_recommended:
                fit = partial(_fit_joint, dataset, versus, scale, by)
                session.worker.run("pairs", fit, self._show_joint, self._refuse)
            else:
                work = partial(_select_bandwidths, dataset, versus, scale, session.c)
                session.worker.run("pairs", work, self._show_selections, self._refuse)

        self._selections = None
        self._table.show()
        self._show_only(banner("Smoothing the two variables…"))
        session.worker.run("pairs", partial(_columns_on_offer, dataset), select_with, self._refuse)

    def _show_joint(self, joint: Joint) -> None:
        self._joint = joint
        self._draw_joint()

    @param.depends("session.all_points")
    def _draw_joint(self) -> None:
        joint, all_points = self._joint, self.session.all_points
        if joint is None:
            return

        def show(drawn: tuple[Chart, list[tuple[str, ...]]]) -> None:
            if joint is not self._joint:
                return
            chart, (headings, *cells) = drawn
            self._show_figures("groups" if joint.groups else "recommended")
            self._charts["contours"].show(chart, _RECOMMENDED_HEIGHT)
            doubts = [note_box(note) for note in joint.notes if note.doubt]
            self._verdict.show(banner(el("strong", f"From {joint.whole.n:,} pairs. "), str(joint)), *doubts)
            regions = table("Regions", headings, [row(*each) for each in cells])
            self._beside.show(regions, el("p.muted", unit_of_area(joint)))
            self._show_minor([note for note in joint.notes if not note.doubt])

        self.session.worker.run(
            "pairs drawn", lambda: (joint_chart(joint, all_points), region_rows(joint)), show, self._refuse
        )

    def _show_figures(self, view: str) -> None:
        """Lay the page out for one of the `_CONTOURS`, with the chips that lead to the others."""
        session, is_plain = self.session, view == "plain"
        self._figures.visible, self._evidence.visible, self._regions.visible = True, is_plain, not is_plain
        labels = session.param.pair_picture.choices
        recommended = session.setter(pair_picture="recommended", method_2d="auto", h_x=None, h_y=None)
        plain = session.setter(pair_picture="plain", pairs_by=None)
        chips: list[Node] = [
            toggle(labels["recommended"], recommended if is_plain else plain, not is_plain),
            toggle(labels["plain"], plain, is_plain),
        ]
        chips = [] if session.dataset.plain.circle else chips
        chips += [] if is_plain else [chip(session.param.all_points)]
        self.captions["contours"].show(
            caption("Contours.", _CONTOURS[view] + _EDGES, el("div.buttons", *chips))
        )

    def _show_minor(self, notes: list[Note]) -> None:
        self._notes.show(el("ul.muted", *(el("li", note.message) for note in notes)) if notes else None)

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
        self._show_figures("plain")
        for chart in charts:
            self._charts[chart.name].show(chart, _PLAIN_HEIGHT if chart.name == "contours" else None)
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
        self._show_minor([note for note in notes if note.code not in _PROMINENT])

    def _show_table(self, selections: _Selections, in_use: str | None) -> None:
        rows = []
        for name, answer in selections.answers.items():
            label = METHODS[name]
            if isinstance(answer, NoAnswer):
                rows.append(row(label, "none", "none", el("span.muted", answer.reason), data_method=name))
                continue
            choose = self.session.setter(pair_picture="plain", method_2d=name, h_x=None, h_y=None)
            use = button("Use", choose, aria_label=f"Use {label}")
            if name == in_use:
                use = el("strong", "In use")
            rows.append(row(label, *map(table_number, answer), use, data_method=name))
        head: list[Node] = ["Selector", *(f"h for {margin.name}"[:60] for margin in selections.pairs.margins)]
        self._table.show(table("Selectors for two variables", [*head, USE_HEADING], rows))

    def _pick_column(self, name: str) -> None:
        by = None if name == self.session.pairs_by else self.session.pairs_by
        self.session.apply(versus=name, pairs_by=by, versus_scale=None, h_x=None, h_y=None)

    def _pick_scale(self, name: str | None) -> None:
        self.session.apply(versus_scale=name, h_x=None, h_y=None)

    def _pick_h(self, h_x: float, h_y: float) -> None:
        self.session.apply(h_x=float(f"{h_x:.3g}"), h_y=float(f"{h_y:.3g}"))

    def _show_only(self, message: Node) -> None:
        """The table of selectors stays, if there is one, so that another can be chosen."""
        self._estimate = self._periodogram_method = self._joint = None
        if self._selections is None:
            self._figures.visible = False
        else:
            self._show_figures("plain")
        for slot in self._charts.values():
            slot.show(None)
        self._notes.show()
        self._beside.show()
        self._verdict.show(message)

    def _refuse(self, reason: str) -> None:
        """With nothing drawn there are no chips, so a button leads to the other picture."""
        session, other = self.session, None
        if pairs_are_recommended(session) and not session.dataset.plain.circle:
            other = button("Try one h for each axis", session.setter(pair_picture="plain", pairs_by=None))
        self._show_only(notice("error", reason, " ", other))


def _columns_on_offer(dataset: Dataset) -> tuple[list[str], list[str]]:
    return second_columns(dataset), grouping_columns(dataset)


def _own_notes(dataset: Dataset, versus: str) -> tuple[Note, ...]:
    """The notes on reading the second column."""
    return tuple(note for note in notes_on_reading(dataset, versus) if note not in dataset.file_notes)


def _fit_joint(dataset: Dataset, versus: str, scale: str | None, by: str | None) -> Joint:
    joint = joint_of(dataset, versus, scale, by)
    notes = (note for note in joint.notes if note.code != "circular")  # the page makes that offer itself
    return replace(joint, notes=(*_own_notes(dataset, versus), *notes))


def _select_bandwidths(dataset: Dataset, versus: str, scale: str | None, c: float) -> _Selections:
    pairs = pairs_of(dataset, versus, scale or ("auto" if dataset.recommendation else "linear"))
    answers: dict[str, Pair | NoAnswer] = {}
    for name in METHODS:
        try:
            h_x, h_y = (select_bandwidths_2d(pairs, name, c).h * pairs.units).tolist()
            answers[name] = h_x, h_y
        except NoSelectionError as error:
            answers[name] = NoAnswer.of(error)
    return _Selections(pairs, answers, _own_notes(dataset, versus))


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
