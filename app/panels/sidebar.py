"""The data, h and the kernel, shared by all the tabs."""

from typing import Any

import param

from kernelcore.for_app import EXAMPLES, short_unit_of_h

from ..components import Content, Slider
from ..components.fields import Choices, Select, named
from ..components.nodes import el, fold
from ..components.uploader import Uploader
from ..state.opener import Opener
from ..state.session import Session
from ..state.views import KNOWN
from .data_options import KnownDensityOptions, MoreOptions, numeric_columns
from .layout import column
from .notices import SidebarNotes
from .part import SAMPLE, Part

_ERRORS = "errors"  # a source in the Data box, only while Centre & slope shows simulated errors


class BandwidthSlider(Part):
    """The slider for h, over the range that suits the data."""

    def __init__(self, session: Session, inline: bool = False) -> None:
        super().__init__(session)
        self.layout = Slider.from_param(session.param.h, log=True, inline=inline, margin=(10, 0, 2, 0))
        self.start()

    @param.depends("session.tab", "session.dataset")
    def _hide_where_unused(self) -> None:
        """Only Explore and Diagnose use this h, so showing it elsewhere would mislead."""
        self.layout.visible = (
            self.session.tab in ("explore", "diagnose") and not self.session.dataset.blocks_plain_tools
        )

    @param.depends(*SAMPLE)
    def _fit_range(self) -> None:
        results = self.results()
        start, end = results.of_sample.h_range
        self.layout.param.update(start=start, end=end, unit=short_unit_of_h(results.sample))


class Sidebar(Part):
    """The options for a known density, and those under "More", are built when first needed."""

    more_open = param.Boolean(False)

    def __init__(self, session: Session, opener: Opener, invitation: Content) -> None:
        super().__init__(session)
        self._opener = opener
        uploader = Uploader(opener.receive, session.refuse, opener.expect_upload)
        self._source_box = Select.from_param(
            session.param.example, choices=self._sources, shown=self._source, on_change=self._pick_source
        )
        self._column = Select.from_param(
            session.param.column,
            choices=self._columns,
            shown=self._column_shown,
            on_change=self._pick_column,
        )
        self._kernel = Select.from_param(session.param.kernel)
        self._about = Content()
        self._fold = Content()
        self._known = column()
        self._more = column()
        self._about_sample = column(self._known, self._column, self._about)
        self._smoothing = column(
            BandwidthSlider(session),
            self._kernel,
            self._fold,
            self._more,
            SidebarNotes(session),
        )
        self.layout = column(
            invitation, self._source_box, self._about_sample, uploader, self._smoothing, margin=(8, 14)
        )
        self.start()

    @param.depends("session.dataset")
    def _show_data(self) -> None:
        recipe, sample = self.session.recipe, self.session.dataset.sample
        self._column.visible = len(numeric_columns(self.session)) > 1
        is_known = recipe.source == "known"
        if is_known and not self._known.objects:
            self._known.append(KnownDensityOptions(self.session))
        self._known.visible = is_known

        about = f"n = {sample.n:,}."
        if censoring := self.session.dataset.recorded.censoring:
            about = f"n = {censoring.n:,}, of which {sum(censoring.counts):,} censored."
        elif recipe.weights:
            about = f"n = {sample.n:,}, effective sample size {sample.effective_n:,.0f}."
        if recipe.source == "example":
            example = EXAMPLES[recipe.example]
            about += f" {example.description} {example.credit}."
        self._about.show(None if is_known else el("p.muted", about))

    @param.depends("session.tab", "session.dataset")
    def _hide_unused_kernel(self) -> None:
        self._kernel.visible = self.session.tab == "simulate" or not self.session.dataset.blocks_plain_tools

    @param.depends("session.tab", "session.errors")
    def _hide_unused_sample(self) -> None:
        """Nothing here should describe data other than those on the plots."""
        is_in_use, shows_all = not self.session.shows_simulated_errors, self.session.tab == "columns"
        if is_in_use != self._about_sample.visible:
            self._about_sample.visible = is_in_use
            self._source_box.show(self._source(), self._sources())
        self._smoothing.visible = is_in_use and not shows_all
        if shows_all == self._about.visible:
            self._about.visible = not shows_all
            self._column.show(self._column_shown(), self._columns())

    @param.depends("session.files")
    def _list_files(self) -> None:
        self._source_box.show(self._source(), self._sources())

    @param.depends("more_open")
    def _show_more(self) -> None:
        if self.more_open and not self._more.objects:
            self._more.append(MoreOptions(self.session))
        self._more.visible = self.more_open
        self._fold.show(fold("More: bounds, scale, censoring…", self.flipper("more_open"), self.more_open))

    def _columns(self) -> Choices:
        return named(numeric_columns(self.session), "All columns…")

    def _column_shown(self) -> str | None:
        return None if self.session.tab == "columns" else self.session.dataset.name

    def _pick_column(self, name: str | None) -> None:
        if name is None:
            self.session.open_tab("columns")
        elif self.session.tab == "columns":
            self.session.open_column(name)
        else:
            self.session.apply(column=name)

    def _sources(self) -> Choices:
        choices: dict[Any, str] = {
            origin: file.name for origin, file in sorted(self.session.files.items(), reverse=True)
        }
        if self.session.shows_simulated_errors:
            choices[_ERRORS] = "Simulated errors"
        return choices | self.session.param.example.choices | {KNOWN: "A known density…"}

    def _source(self) -> str:
        return _ERRORS if self.session.shows_simulated_errors else self.session.source

    def _pick_source(self, source: str) -> None:
        if source == self.session.source:
            self.session.apply(errors=None)
        elif source != _ERRORS:
            self._opener.pick(source, errors=None)
