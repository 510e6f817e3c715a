"""The column split into groups: their curves, the test of equal densities, and a table."""

from functools import partial

import param

from kernelcore.for_app import Comparison, group_headings, group_rows, scale_in_words
from kernelcore.model.columns import comparison_of, explanation_of, grouping_columns, groups_choose_scale
from kernelcore.model.downloads import group_curves_table, groups_table
from kernelcore.model.results import Results
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.figures.groups import GroupsView, groups_chart, style_of_group

from ..components import Content
from ..components.fields import Select, TextBox, chip, named
from ..components.nodes import Node, button, caption, el, note_box, notice, row, table, toggle
from ..state.session import Session
from .downloads import Files, csv_file
from .layout import column, field_row
from .part import SAMPLE, Part
from .selector_tables import swatch
from .verdicts import banner

# The notes on the sample itself are shown elsewhere on the page.
_GROUP_NOTES = (
    "unlabelled", "groups-left-out", "small-group", "point-mass", "weighted-test", "discrete", "few-units",
    "serial",
)  # fmt: skip
_BANDS = {
    "variability": "Each band is ±1.96 standard errors. It shows noise, but not bias.",
    "equal": "If the groups had one density, each curve would stay mostly inside its grey band.",
    None: "",
}
_MODES_MOVE = "A mode's position depends on the scale, so on another axis a curve may peak elsewhere."
_NO_GROUPS = "Groups need another column with a few labels, such as a site. These data have none. "
_HEIGHT = 340


class GroupsPanel(Part):
    """By default it groups by the column that explains the bumps, or else by the first with few values."""

    tab, comparing = "compare", "groups"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._comparison: Comparison | None = None
        self._explanation = ""  # of the bumps, if these groups explain them
        self._by = Select(session.param.by.label, lambda name: session.apply(by=name), basis=170)
        band = Select.from_param(session.param.band, basis=170)
        shared_h = TextBox.from_param(session.param.shared_h, on_change=self._type_h, basis=120)
        arrange = Select.from_param(session.param.arrange, basis=130)
        self._controls = field_row(self._by, arrange, band, shared_h)
        self._verdict = Content()
        self._table = Content()
        self._chart = self.rendered("groups", _HEIGHT)
        self._results = column(self.card("groups", basis=0), self._table)
        self.layout = column(self._controls, self._verdict, self._results)
        self.start()

    def tables(self) -> Files:
        if self._comparison is None:
            return {}
        arguments = self._comparison, self.session.own_h
        return {
            "Curves and bands (CSV)": csv_file("curves", group_curves_table, *arguments),
            "Groups (CSV)": csv_file("groups", groups_table, *arguments),
        }

    @param.depends(*SAMPLE, "session.by", "session.shared_h")
    def _compare(self) -> None:
        session, results = self.session, self.results()

        def compare_by(offered: list[str], by: str | None, explanation: str) -> None:
            self._explanation = explanation
            self._controls.visible = bool(offered)
            if offered:
                self._by.show(by, named(offered))
            if by is None:
                penguins = button("Try the penguins", session.setter(example="penguins"))
                self._show_only(banner(_NO_GROUPS, penguins))
            else:
                work = partial(_compare_groups, results, by, None if session.own_h else session.shared_h)
                session.worker.run("groups compared", work, self._show_comparison, self._refuse)

        self._show_only(banner("Comparing the groups…"))
        work = partial(_choose_grouping, results, session.by)
        session.worker.run("groups compared", work, lambda choice: compare_by(*choice), self._refuse)

    @param.depends("session.arrange", "session.band", "session.own_h", "session.by_size", "session.unlog")
    def _draw(self) -> None:
        session, comparison = self.session, self._comparison
        if comparison is None:
            return
        band = "variability" if session.own_h and session.band == "equal" else session.band
        area = "size" if session.by_size else "equal"
        view = GroupsView(session.arrange, band, area, session.unlog, session.own_h)
        work = partial(groups_chart, comparison, view)
        session.worker.run("groups drawn", work, partial(self._show_chart, comparison, view), self._refuse)
        gist, rest = comparison.finding
        details = f"{rest} {comparison.smoothing_in_words(session.own_h)} {self._explanation}"
        self._verdict.show(banner(el("strong", gist), details.rstrip()), self._choice_of_scale(comparison))

    def _choice_of_scale(self, comparison: Comparison) -> Node:
        """The scale that the groups chose, if they did, and a button for the other."""
        session, scale = self.session, comparison.whole.scale
        if not groups_choose_scale(session.dataset):
            return None
        if scale.is_linear:
            pooled = session.dataset.sample.scale
            text = "The groups are smoothed in the data's own units. Only the pooled values look skewed. "
            other = button(f"Use {scale_in_words(pooled)}", session.setter(scale=pooled.name))
        else:
            text = f"The groups have long tails, so the smoothing and h are on {scale_in_words(scale)}. "
            other = button("Use the data's own units", session.setter(scale="linear"))
        return el("p.muted", text, other)

    @param.depends("session.dark", "session.own_h")
    def _tabulate(self) -> None:
        """The first time, this grades each group's modes, which can take seconds."""
        session, comparison = self.session, self._comparison
        if comparison is not None:
            work = partial(group_rows, comparison, session.own_h)
            session.worker.run("groups listed", work, partial(self._show_table, comparison), self._refuse)

    def _show_comparison(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._results.visible = True
        self._table.show(el("p.muted", "Grading each group's modes…"))
        self._draw()
        self._tabulate()

    def _show_table(self, comparison: Comparison, cells: list[tuple[str, ...]]) -> None:
        if comparison is not self._comparison:
            return
        rows = [
            row(el("span", swatch(style_of_group(index), self.look), name[:60]), *rest)
            for index, (name, *rest) in enumerate(cells)
        ]
        notes = [note_box(note) for note in comparison.notes if note.code in _GROUP_NOTES]
        headings = [heading[:60] for heading in group_headings(comparison)]
        caveat = None if comparison.whole.scale.is_linear else el("p.muted", _MODES_MOVE)
        self._table.show(table("Groups", headings, rows), caveat, *notes)

    def _show_chart(self, comparison: Comparison, view: GroupsView, chart: Chart) -> None:
        if comparison is not self._comparison:
            return
        session, count = self.session, len(comparison.groups)
        height = max(_HEIGHT, 45 * count + 60) if view.layout == "ridgelines" else _HEIGHT
        self._chart.show(chart, 190 if view.layout == "panels" and count > 3 else height)
        text = _BANDS[view.band]
        if view.band != session.band:
            text += " The band for equal densities needs a shared h."
        if view.layout == "panels" and view.area == "equal":
            text += " Dashed: all groups together."
        to_panels = None
        if view.band == "equal" and view.layout == "overlaid" and count > 2:
            text += " Smaller groups have wider bands."
            to_panels = button("See each in a panel", session.setter(arrange="panels"))
        flip_h = session.setter(own_h=not session.own_h, shared_h=None)
        chips: list[Node] = [
            toggle(session.param.own_h.label, flip_h, session.own_h),
            chip(session.param.by_size),
        ]
        if not comparison.whole.scale.is_linear:
            chips.append(chip(session.param.unlog))
        self.captions["groups"].show(caption("Groups.", text, to_panels, *chips))

    def _type_h(self, text: str) -> None:
        self.session.apply(own_h=False)
        self.session.apply_text("shared_h", text)

    def _show_only(self, message: Node) -> None:
        self._comparison = None
        self._results.visible = False
        self._chart.show(None)
        self._verdict.show(message)

    def _refuse(self, reason: str) -> None:
        self._show_only(notice("error", reason))


def _choose_grouping(results: Results, by: str | None) -> tuple[list[str], str | None, str]:
    """The columns to offer, the one to group by, and how it explains the bumps, if it does."""
    dataset = results.dataset
    offered = grouping_columns(dataset)
    explanation = explanation_of(dataset, results.of_sample.evidence.grading)
    if by is None or by == dataset.name:
        by = explanation.column if explanation else next(iter(offered), None)
    return offered, by, str(explanation) if explanation and explanation.column == by else ""


def _compare_groups(results: Results, by: str, h: float | None) -> Comparison:
    comparison = comparison_of(results.dataset, by, results.kernel, h)
    # Computed here, off the thread that draws.
    _ = comparison.test, comparison.notes, comparison.reference_bands
    return comparison
