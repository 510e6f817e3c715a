"""The column in groups: their curves, the test of equal densities, and a table."""

from functools import partial
from typing import NamedTuple

import param

from kernelcore.for_app import Comparison, KernelcoreError, group_headings, group_rows, to_csv
from kernelcore.model.columns import comparison_of, explanation_of, grouping_columns
from kernelcore.model.downloads import group_curves_table, groups_table
from kernelcore.model.results import Results
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.figures.groups import GroupsView, groups_chart, style_of_group

from ..components import Content
from ..components.fields import Select, TextBox, chip, named
from ..components.nodes import Node, button, caption, el, note_box, notice, row, table, toggle
from ..state.session import Session
from .layout import column, flow
from .part import SAMPLE, Part, Tables
from .selector_tables import swatch
from .verdicts import verdict_box

# The notes on the sample itself are shown elsewhere on the page.
_ON_THE_GROUPS = (
    "unlabelled",
    "groups-left-out",
    "small-group",
    "point-mass",
    "weighted-test",
    "own-scale",
    "discrete",
)
_BANDS = {
    "variability": "Each band is ±1.96 standard errors: noise, but not bias.",
    "equal": "If the groups had one density, each curve would stay mostly inside its grey band.",
    None: "",
}
_MODES_MOVE = "A mode's place depends on the scale, so a curve drawn on another may peak elsewhere."
_HEIGHT = 340


class _Found(NamedTuple):
    comparison: Comparison
    explanation: str  # of the bumps, if these groups give one


class GroupsPanel(Part):
    """If no column is chosen, it takes the one that explains the bumps, or else the first with few values."""

    tab = "compare"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._found: _Found | None = None
        self._by = Select(session.param.by.label, lambda name: session.apply(by=name), basis=170)
        self._band = Select.from_param(session.param.band, basis=170)
        shared_h = TextBox.from_param(session.param.shared_h, on_change=self._type_h, basis=120)
        self._controls = flow(
            self._by, Select.from_param(session.param.arrange, basis=130), self._band, shared_h, gap="0 8px"
        )
        self._verdict = Content()
        self._table = Content()
        self._chart = self.rendered("groups", _HEIGHT)
        self._results = column(self.card("groups", basis=0), self._table)
        self.layout = column(self._controls, self._verdict, self._results)
        self.start()

    @property
    def is_on_screen(self) -> bool:
        return super().is_on_screen and self.session.comparing == "groups"

    def tables(self) -> Tables:
        if self._found is None:
            return {}
        comparison, is_own = self._found.comparison, self.session.own_h
        return {
            "Curves and bands (CSV)": ("curves.csv", lambda: to_csv(group_curves_table(comparison, is_own))),
            "Groups (CSV)": ("groups.csv", lambda: to_csv(groups_table(comparison, is_own))),
        }

    @param.depends(*SAMPLE, "session.by", "session.shared_h")
    def _compare(self) -> None:
        session = self.session
        self._found = None
        self._results.visible = False
        self._chart.show(None)
        self._verdict.show(verdict_box("neutral", "Comparing the groups…"))
        work = partial(_compared, self.results(), session.by, None if session.own_h else session.shared_h)
        session.worker.run("groups compared", work, lambda done: self._show_found(*done), self._refuse)

    @param.depends("session.arrange", "session.band", "session.own_h", "session.by_size", "session.unlog")
    def _draw(self) -> None:
        session, found = self.session, self._found
        if found is None:
            return
        band = "variability" if session.own_h and session.band == "equal" else session.band
        area = "size" if session.by_size else "equal"
        view = GroupsView(session.arrange, band, area, session.unlog, session.own_h)
        work = partial(groups_chart, found.comparison, view)
        session.worker.run("groups drawn", work, partial(self._show_chart, found, view), self._refuse)
        self._show_verdict(found)

    def _show_verdict(self, found: _Found) -> None:
        gist, rest = found.comparison.finding
        smoothing = found.comparison.smoothing_in_words(self.session.own_h)
        self._verdict.show(
            verdict_box("neutral", el("strong", gist), f"{rest} {smoothing} {found.explanation}".rstrip())
        )

    @param.depends("session.dark", "session.own_h")
    def _tabulate(self) -> None:
        """The first time, this grades each group's modes, which can take seconds."""
        if self._found is not None:
            work = partial(group_rows, self._found.comparison, self.session.own_h)
            self.session.worker.run(
                "groups listed", work, partial(self._show_table, self._found), self._refuse
            )

    def _show_table(self, found: _Found, cells: list[tuple[str, ...]]) -> None:
        if found is not self._found:
            return
        rows = [
            row(el("span", swatch(style_of_group(index), self.look), name[:60]), *rest)
            for index, (name, *rest) in enumerate(cells)
        ]
        notes = [note_box(note) for note in found.comparison.notes if note.code in _ON_THE_GROUPS]
        headings = [heading[:60] for heading in group_headings(found.comparison)]
        moved = None if found.comparison.whole.scale.is_linear else el("p.muted", _MODES_MOVE)
        self._table.show(table("Groups", headings, rows), moved, *notes)

    def _show_found(self, offered: list[str], found: _Found | str | None) -> None:
        """In place of the groups there may be the reason why there are none, or nothing to compare by."""
        self._controls.visible = bool(offered)
        by = found.comparison.by if isinstance(found, _Found) else self.session.by
        if offered:
            self._by.show(by or offered[0], named(offered))
        if isinstance(found, _Found):
            self._found = found
            self._results.visible = True
            self._table.show(el("p.muted", "Grading each group's modes…"))
            self._draw()
            self._tabulate()
        elif found is None:
            text = "Groups need another column with a few labels, such as a site. These data have none. "
            self._verdict.show(
                verdict_box(
                    "neutral", text, button("Try the penguins", self.session.setter(example="penguins"))
                )
            )
        else:
            self._refuse(found)

    def _show_chart(self, found: _Found, view: GroupsView, chart: Chart) -> None:
        if found is not self._found:
            return
        session, count = self.session, len(found.comparison.groups)
        height = max(_HEIGHT, 45 * count + 60) if view.layout == "ridgelines" else _HEIGHT
        self._chart.show(chart, 190 if view.layout == "panels" and count > 3 else height)
        text = _BANDS[view.band]
        if view.band != session.band:
            text += " The band of equal densities needs one h for all."
        if view.layout == "panels" and view.area == "equal":
            text += " Dashed: all groups together."
        offer = None
        if view.band == "equal" and view.layout == "overlaid" and count > 2:
            text += " A smaller group's is wider."
            offer = button("See each in a panel", session.setter(arrange="panels"))
        flip_h = session.setter(own_h=not session.own_h, shared_h=None)
        chips: list[Node] = [
            toggle(session.param.own_h.label, flip_h, session.own_h),
            chip(session.param.by_size),
        ]
        if not found.comparison.whole.scale.is_linear:
            chips.append(chip(session.param.unlog))
        self.captions["groups"].show(caption("Groups.", text, offer, *chips))

    def _type_h(self, text: str) -> None:
        self.session.apply(own_h=False)
        self.session.apply_text("shared_h", text)

    def _refuse(self, reason: str) -> None:
        self._found = None
        self._results.visible = False
        self._chart.show(None)
        self._verdict.show(notice("error", reason))


def _compared(results: Results, by: str | None, h: float | None) -> tuple[list[str], _Found | str | None]:
    """The slow part. It gives the columns to offer, and what came of the one in use."""
    dataset = results.dataset
    offered = grouping_columns(dataset)
    explanation = explanation_of(dataset, results.of_sample.evidence.grading)
    if by is None or by == dataset.name:
        by = explanation.column if explanation else next(iter(offered), None)
    if by is None:
        return offered, None
    try:
        comparison = comparison_of(dataset, by, results.kernel, h)
        _ = comparison.test, comparison.notes, comparison.reference
    except KernelcoreError as error:
        return offered, str(error)
    return offered, _Found(comparison, str(explanation) if explanation and explanation.column == by else "")
