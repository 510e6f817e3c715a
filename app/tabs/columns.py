"""Which of the table's columns deserve a look? It opens from the Column box, and is not in the bar."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import param

from kernelcore.for_app import (
    CARD_STYLE,
    ColumnSummary,
    Note,
    by_reason,
    card,
    colours,
    for_every_column,
    headline,
    in_order,
    key_to,
    matching,
    on_chance,
    page_html,
    shortened,
)

from ..components import Content
from ..components.fields import Select, TextBox
from ..components.nodes import Element, Node, button, el, from_tree, notice
from ..panels.layout import column, flow
from ..panels.part import Part
from ..panels.remedies import settings_of_rows
from ..state.overview import OverviewJob
from ..state.session import Session

_PAGE_SIZE = 120  # a judgement: the whole page is sent again when a card joins it, at about 2 kB a card


class Columns(Part):
    """The work goes on only while the view is on screen, and is kept while the table stays the same."""

    tab = "columns"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._job: OverviewJob | None = None
        self._cards: dict[int, Element] = {}  # by position in the table
        self._heading, self._below = Content(), Content()
        self._grid = Content(stylesheets=[CARD_STYLE])
        self._search = TextBox(session.param.columns_search.label, self._search_for, basis=240)
        self._search.widget.param.watch(lambda event: self._search_for(event.new), "value_input")
        order = Select.from_param(
            session.param.columns_order,
            on_change=lambda order: session.apply(columns_order=order, columns_page=1),
            basis=200,
        )
        self._controls = flow(self._search, order, gap="0 8px", max_width=560)
        self.layout = column(self._heading, self._controls, self._grid, self._below)
        session.param.watch(self._pause_while_hidden, ["tab", "staged", "dataset"])
        self.start()

    def export_directly(self) -> bool:
        """Save the cards that match the search, of every page, in the present order."""
        if (job := self._job) is None:
            return False
        listed, notes = self._listed(job), list(job.source.notes)
        if rows := [words for words, _ in settings_of_rows(self.session.dataset)]:
            notes.append(Note("rows", f"In force: {'; '.join(rows)}."))
        if not job.is_done:
            message = f"Only the first {len(job.columns):,} of the {job.total:,} columns were looked at."
            notes.append(Note("unfinished", message))
        if search := self.session.columns_search:
            notes.append(Note("search", f"These are the columns that match “{search}”."))
        page = partial(page_html, job.source.name, listed, notes)
        self.session.worker.run("page", page, partial(self.session.save, "all-columns.html"))
        return True

    def _pause_while_hidden(self, *events: Any) -> None:
        job = self._job
        if job and job.recipe != for_every_column(self.session.recipe):
            job.pause()
            self._job, self._cards = None, {}  # so that a forgotten file is not held here
        elif job and not self.is_on_screen:
            job.pause()

    @param.depends("session.dataset", "session.tab", "session.staged")
    def _work(self) -> None:
        recipe = for_every_column(self.session.recipe)
        if self._job is None or self._job.recipe != recipe:
            self._cards = {}
            self._job = OverviewJob(recipe, self.session.worker, self._show) if recipe.table else None
        if self._job and self.is_on_screen:
            self._job.resume()

    def _cancel(self, job: OverviewJob, is_cancelled: bool) -> None:
        job.is_cancelled = is_cancelled
        self._show()
        job.resume()

    @param.depends("session.columns_search")
    def _show_search(self) -> None:
        """A search that is being typed is left alone."""
        if self.session.columns_search != self._search.widget.value_input.strip():
            self._search.show(self.session.columns_search)

    @param.depends(
        *(f"session.{name}" for name in ("dataset", "tab", "staged", "dark")),
        *(f"session.columns_{name}" for name in ("order", "search", "page")),
    )
    def _show(self) -> None:
        job = self._job
        self._controls.visible = job is not None
        if job is None:
            self._heading.show(el("div.intro", notice("info", "A known density has no table of columns.")))
            self._grid.show()
            self._below.show()
        elif self.is_on_screen:
            listed = self._listed(job)
            pages = max(math.ceil(len(listed) / _PAGE_SIZE), 1)
            page = min(self.session.columns_page, pages)
            self._heading.show(*self._status(job))
            self._show_page(job, listed[(page - 1) * _PAGE_SIZE : page * _PAGE_SIZE])
            self._below.show(self._pager(page, pages, len(listed)))

    def _listed(self, job: OverviewJob) -> list[ColumnSummary]:
        return in_order(matching(job.columns, self.session.columns_search), self.session.columns_order)

    def _search_for(self, text: str) -> None:
        if text.strip() != self.session.columns_search:
            self.session.apply(columns_search=text.strip(), columns_page=1)

    def _status(self, job: OverviewJob) -> list[Node]:
        done: list[Node] = [el("span", headline(job.columns), role="status")]
        if not job.is_done:
            count = f"{len(job.columns):,} of {job.total:,} columns"
            done = [
                el("progress", value=len(job.columns), max=job.total, aria_label="Columns looked at"),
                button(
                    "Go on" if job.is_cancelled else "Cancel",
                    partial(self._cancel, job, not job.is_cancelled),
                    "outlined",
                ),
                el("span", f"Stopped after {count}." if job.is_cancelled else f"Looked at {count}…"),
            ]
        save = button("Save as one page", self.export_directly, "outlined")
        chips = [
            button(f"{words} ✕", self.session.setter(**undo), "chip", aria_label=f"Undo: {words}")
            for words, undo in settings_of_rows(self.session.dataset)
        ]
        return [
            el("div.buttons.heading.intro", el("div.buttons.status", el("h2", "All columns"), *done), save),
            el("div.in-force", el("span.muted", "In force:"), *chips) if chips else None,
            el(
                "p.muted",
                f"Click a column to open it, or point at a flag for its reason. {on_chance(job.columns)}",
            ),
        ]

    def _show_page(self, job: OverviewJob, shown: list[ColumnSummary]) -> None:
        nodes: list[Node] = [from_tree(key_to(job.columns))]
        nodes.append(el("div.kc-cards", *(self._card(each) for each in shown if each.chart)))
        if job.is_done and not shown:
            nodes.append(el("p", f"No column matches “{self.session.columns_search}”."))
        if groups := by_reason(shown):
            nodes.append(el("h3", "Not drawn"))
        for reason, group in groups.items():
            names = [part for each in group for part in (self._name(job, each), ", ")][:-1]
            nodes.append(el("p.not-drawn", el("strong", reason), " ", *names))
        self._grid.show(el("div", *nodes, style=colours(self.session.dark)))

    def _card(self, summary: ColumnSummary) -> Element:
        if summary.position not in self._cards:
            inside = from_tree(card(summary))
            about = ", ".join([summary.modes, f"n = {summary.n:,}", *summary.flags])
            attributes = inside.attributes | {"type": "button", "aria-label": f"Open {summary.name}: {about}"}
            action = partial(self.session.open_column, summary.name)
            self._cards[summary.position] = replace(
                inside, tag="button", attributes=attributes, action=action
            )
        return self._cards[summary.position]

    def _name(self, job: OverviewJob, summary: ColumnSummary) -> Node:
        """A column of numbers can be opened all the same, since it may be wrongly taken for IDs."""
        name, table = summary.name, job.recipe.table
        if table is None or name not in table.measurements:
            return shortened(name)
        return button(shortened(name), partial(self.session.open_column, name), aria_label=f"Open {name}")

    def _pager(self, page: int, pages: int, count: int) -> Node:
        def go(label: str, to: int) -> Node:
            turn = partial(self.session.apply, self._heading.reveal, columns_page=to)
            return button(label, turn, "outlined", disabled=None if 1 <= to <= pages else "")

        place = f"Columns {(page - 1) * _PAGE_SIZE + 1:,} to {min(page * _PAGE_SIZE, count):,} of {count:,}"
        return el("div.buttons", go("Previous", page - 1), go("Next", page + 1), place) if pages > 1 else None
