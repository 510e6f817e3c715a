"""The column split into groups: their curves, the test of equal densities, and a table."""

from functools import partial
from typing import Any, NamedTuple

import param

from kernelcore.for_app import (
    RECOMMENDED,
    Comparison,
    Note,
    Summary,
    group_headings,
    group_rows,
    notes_on_groups,
    overlap_rows,
    scale_in_words,
)
from kernelcore.model.columns import (
    columns_alike,
    columns_beside,
    comparison_of,
    explanation_of,
    grouping_columns,
    groups_choose_scale,
)
from kernelcore.model.downloads import group_curves_table, groups_table, overlaps_table
from kernelcore.model.results import Results
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.figures.groups import LAYOUTS, GroupsView, groups_chart, style_of_group
from kernelcore.plotting.sizes import screen_height

from ..components import Content
from ..components.fields import MultiSelect, Select, TextBox, chip, named
from ..components.nodes import Node, button, caption, el, note_box, notice, row, table, toggle
from ..state.session import Session
from .downloads import Files, csv_file
from .layout import column, field_row
from .part import SAMPLE, Part
from .scale_in_view import GROUP_SMOOTHING, groups_are_recommended
from .selector_tables import swatch
from .verdicts import banner

_SHOWN_ELSEWHERE = ("dropped", "own-scale")  # the codes of notes on the groups
_BANDS = {
    "variability": "Each band is ±1.96 standard errors. It shows noise, but not bias.",
    "equal": "If the groups had one density, each curve would stay mostly inside its grey band.",
    None: "",
}
_CONFIDENCE_BAND = "At each place, a band holds its group's true density about 95% of the time."
_MODES_MOVE = "The modes are peaks of the curves above. On another axis a curve may peak elsewhere."
_OVERLAP = "Overlap is the area that two curves have in common: 0% if they lie apart, and 100% if they match."
_NO_GROUPS = "Groups need another column with a few labels, such as a site. These data have none. "
_COLUMNS = ()  # the choice, in place of a column of labels, that makes each of several columns a group
_HEIGHT, _PANEL_HEIGHT = 340, 190
_Findings = tuple[list[tuple[str, ...]], tuple[Note, ...]]


class _Grouping(NamedTuple):
    """The columns of labels on offer, and what to compare ``by``: one of them, or several other columns."""

    offered: list[str]
    by: str | tuple[str, ...] | None
    explanation: str = ""  # of the bumps, if these groups explain them
    alike: tuple[str, ...] = ()  # the columns that are first offered as groups


class GroupsPanel(Part):
    """By default it groups by the column that explains the bumps, or else by the first with few values."""

    tab, comparing = "compare", "groups"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._request: tuple[Any, ...] = ()  # all that the comparison depends on
        self._grouping = _Grouping([], None)
        self._comparison: Comparison | None = None
        self._summary: Summary | None = None
        self._by = Select(session.param.by.label, self._pick_grouping, basis=170)
        self._beside = MultiSelect(session.param.beside.label, lambda names: session.apply(beside=names), 260)
        self._beside.visible = False
        self._arrange = Select(session.param.arrange.label, self._pick_layout, basis=130)
        self._arrange.show(session.arrange, LAYOUTS)
        band = Select.from_param(session.param.band, basis=170)
        self._shared_h = TextBox.from_param(session.param.shared_h, on_change=self._type_h, basis=120)
        self._controls = field_row(self._by, self._beside, self._arrange, band, self._shared_h)
        self._verdict = Content()
        self._table = Content()
        self._chart = self.rendered("groups", _HEIGHT)
        self._results = column(self.card("groups", basis=0), self._table)
        self.layout = column(self._controls, self._verdict, self._results)
        self.start()

    def tables(self) -> Files:
        if self._summary is None:
            return {}
        return {
            "Curves and bands (CSV)": csv_file("curves", group_curves_table, self._summary),
            "Groups (CSV)": csv_file("groups", groups_table, self._summary),
            "Overlaps (CSV)": csv_file("overlaps", overlaps_table, self._summary),
        }

    @property
    def _columns_compared(self) -> tuple[str, ...]:
        return self._grouping.by if isinstance(self._grouping.by, tuple) else ()

    @param.depends(*SAMPLE, "session.by", *GROUP_SMOOTHING)
    def _compare(self) -> None:
        session, results = self.session, self.results()
        is_recommended = groups_are_recommended(session)
        bandwidth = RECOMMENDED if is_recommended else "each" if session.own_h else session.shared_h
        request = results.dataset, results.kernel, session.by, session.beside, bandwidth
        if request == self._request:  # only the band has changed
            return
        self._request, self._shared_h.visible = request, not is_recommended

        def compare(grouping: _Grouping) -> None:
            self._show_grouping(grouping)
            if grouping.by is None:
                penguins = button(
                    "Try the penguins", session.setter(example="penguins", column="bill_length_mm")
                )
                self._show_only(banner(_NO_GROUPS, penguins))
            else:
                work = partial(_compare_groups, results, grouping.by, bandwidth)
                session.worker.run("groups compared", work, self._show_comparison, self._refuse)

        self._show_only(banner("Comparing the groups…"))
        work = partial(_choose_grouping, results, session.by, session.beside)
        session.worker.run("groups compared", work, compare, self._refuse)

    @param.depends("session.unlog", "session.groups_unlog", "session.by_median", "session.dark")
    def _summarise(self) -> None:
        """The first time, this runs the test and grades each group's modes, which can take seconds."""
        session, comparison = self.session, self._comparison
        if comparison is None:
            return
        # The pooled sample set `unlog` for its own axis, which says nothing of the one that groups chose.
        unlog = session.groups_unlog if self._has_own_axis else session.unlog
        summary = self._summary = Summary(
            comparison, unlog, session.by_median and not comparison.whole.circle
        )
        self._draw()
        work = partial(_findings, summary)
        session.worker.run("groups listed", work, partial(self._show_findings, summary), self._refuse)

    @param.depends("session.arrange", "session.keep_overlaid", "session.band", "session.by_size")
    def _draw(self) -> None:
        session, summary = self.session, self._summary
        if summary is None:
            return
        layout = None if session.arrange == "overlaid" and not session.keep_overlaid else session.arrange
        band = "variability" if session.own_h and session.band == "equal" else session.band
        area = "size" if session.by_size else "equal"
        view = GroupsView(layout, band, area, summary.original_units, summary.by_median)
        work = partial(groups_chart, summary.comparison, view)
        session.worker.run("groups drawn", work, partial(self._show_chart, summary, view), self._refuse)

    @property
    def _has_own_axis(self) -> bool:
        comparison = self._comparison
        is_chosen = comparison is not None and (comparison.is_recommended or comparison.are_columns)
        return is_chosen and self.session.scale in (None, "auto")

    def _show_grouping(self, grouping: _Grouping) -> None:
        self._grouping = grouping
        choices: dict[Any, str] = named(grouping.offered, "Choose…" if grouping.by is None else None)
        if grouping.alike or self._columns_compared:
            choices[_COLUMNS] = "Columns: each is a group"
        self._controls.visible = any(choice is not None for choice in choices)
        self._by.show(_COLUMNS if self._columns_compared else grouping.by, choices)
        self._beside.visible = bool(self._columns_compared)
        self._beside.show(self._columns_compared, named(columns_beside(self.session.dataset)))

    def _pick_grouping(self, choice: str | tuple[()] | None) -> None:
        if choice == _COLUMNS:
            self.session.apply(beside=self._grouping.alike)
        else:
            self.session.apply(by=choice, beside=())

    def _pick_layout(self, layout: str) -> None:
        self.session.apply(arrange=layout, keep_overlaid=layout == "overlaid")

    def _type_h(self, text: str) -> None:
        self.session.apply(own_h=False)
        self.session.apply_text("shared_h", text)

    def _show_comparison(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._results.visible = True
        self._verdict.show(banner("Testing whether the groups differ…"))
        self._table.show(el("p.muted", "Grading each group's modes…"))
        self._summarise()

    def _show_findings(self, summary: Summary, findings: _Findings) -> None:
        if summary is not self._summary:
            return
        comparison, (cells, notes) = summary.comparison, findings
        gist, rest = comparison.finding
        details = rest, comparison.smoothing_in_words, str(summary.difference or "")
        verdict = banner(el("strong", gist), " ".join(filter(None, details)))
        self._verdict.show(verdict, self._choice_of_scale(comparison))
        rows = [
            row(el("span", swatch(style_of_group(index, len(cells)), self.look), name), *others)
            for index, (name, *others) in enumerate(cells)
        ]
        headings = [heading[:60] for heading in group_headings(summary)]
        nodes: list[Node] = [table("Groups", headings, rows)]
        if not comparison.whole.scale.is_linear:
            nodes.append(el("p.muted", _MODES_MOVE))
        nodes += [
            el("p.muted", text)
            for text in (self._grouping.explanation, summary.difference and _OVERLAP)
            if text
        ]
        if overlaps := overlap_rows(summary):
            nodes.append(table("Overlaps", overlaps[0], [row(*each) for each in overlaps[1:]]))
        on_groups = (note for note in notes if note.code not in _SHOWN_ELSEWHERE)
        self._table.show(*nodes, *map(note_box, on_groups))

    def _choice_of_scale(self, comparison: Comparison) -> Node:
        """The scale that the groups' kernels chose, if they did, and a button for the other."""
        session, scale = self.session, comparison.whole.scale
        if self._has_own_axis or not groups_choose_scale(session.dataset):
            return None
        if scale.is_linear:
            pooled = session.dataset.sample.scale
            text = "The groups are smoothed in the data's own units. Only the pooled values look skewed. "
            other = button(f"Use {scale_in_words(pooled)}", session.setter(scale=pooled.name))
        else:
            text = f"The groups have long tails, so the smoothing and h are on {scale_in_words(scale)}. "
            other = button("Use the data's own units", session.setter(scale="linear"))
        return el("p.muted", text, other)

    def _show_chart(self, summary: Summary, view: GroupsView, chart: Chart) -> None:
        if summary is not self._summary:
            return
        session, comparison = self.session, summary.comparison
        layout = "panels" if chart.panel_names else "ridgelines" if chart.y.rows else "overlaid"
        self._arrange.show(layout, LAYOUTS)
        height = _PANEL_HEIGHT if chart.panel_rows > 1 else screen_height(len(chart.y.rows), _HEIGHT)
        self._chart.show(chart, height)
        text = _BANDS[view.band]
        if comparison.is_recommended and view.band:
            text = "" if comparison.are_all_discrete else _CONFIDENCE_BAND
        if view.band != session.band:
            text += " The band for equal densities needs a shared h."
        if layout == "panels" and view.area == "equal" and comparison.shared_h:
            text += " Dashed: all groups together."
        to_panels = None
        if view.band == "equal" and layout == "overlaid" and len(summary.groups) > 2:
            text += " Smaller groups have wider bands."
            to_panels = button("See each in a panel", session.setter(arrange="panels"))
        self.captions["groups"].show(caption("Groups.", text, to_panels, *self._chips(comparison)))

    def _chips(self, comparison: Comparison) -> list[Node]:
        """The three ways to smooth, of which one is on, and then the switches of the view."""
        session, is_recommended = self.session, comparison.is_recommended
        labels, band = session.param.group_picture.choices, "variability" if session.band else None
        recommended = session.setter(group_picture="recommended", own_h=False, shared_h=None, band=band)
        shared = session.setter(group_picture="plain", own_h=False, shared_h=None)
        own = session.setter(group_picture="plain", own_h=not session.own_h, shared_h=None)
        chips: list[Node] = [
            toggle(labels["recommended"], shared if is_recommended else recommended, is_recommended),
            toggle(labels["plain"], shared, not (is_recommended or session.own_h)),
            None if is_recommended else toggle(session.param.own_h.label, own, session.own_h),
            None if comparison.whole.circle else chip(session.param.by_median),
            chip(session.param.by_size),
        ]
        if not comparison.whole.scale.is_linear:
            chips.append(chip(session.param.groups_unlog if self._has_own_axis else session.param.unlog))
        return [el("div.buttons", *chips)]

    def _show_only(self, message: Node) -> None:
        self._comparison = self._summary = None
        self._results.visible = False
        self._chart.show(None)
        self._verdict.show(message)

    def _refuse(self, reason: str) -> None:
        self._show_only(notice("error", reason))


def _choose_grouping(results: Results, by: str | None, beside: tuple[str, ...]) -> _Grouping:
    """The user's choice or else the likeliest: labels that explain the bumps, text, like columns, numbers."""
    dataset = results.dataset
    offered, alike = grouping_columns(dataset, many=True), tuple(columns_alike(dataset))
    first_offer = alike or tuple(columns_beside(dataset)[:1])
    if beside := tuple(name for name in beside if name != dataset.name):
        return _Grouping(offered, beside, alike=first_offer)
    explanation = explanation_of(dataset, results.of_sample.evidence.grading)
    if by is None or by == dataset.name:
        by = explanation.column if explanation else next(iter(offered), None)
        is_upload = dataset.recipe is not None and dataset.recipe.source == "file"
        if is_upload and alike and (by is None or (by in alike and not explanation)):
            return _Grouping(offered, alike, alike=first_offer)
    return _Grouping(
        offered, by, str(explanation) if explanation and explanation.column == by else "", first_offer
    )


def _compare_groups(results: Results, by: str | tuple[str, ...], bandwidth: str | float | None) -> Comparison:
    comparison = comparison_of(results.dataset, by, results.kernel, bandwidth)
    _ = comparison.pictures  # computed once here, and not by the chart's thread and the table's together
    return comparison


def _findings(summary: Summary) -> _Findings:
    """The table's rows and the notes. All that goes with them is computed here, off the thread that draws."""
    _ = summary.comparison.test, summary.difference
    return group_rows(summary), notes_on_groups(summary.comparison)
