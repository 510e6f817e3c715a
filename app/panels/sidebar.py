"""The data, h and the kernel, shared by all the tabs."""

from enum import Enum, auto
from typing import Any

import param

from kernelcore.for_app import EXAMPLES, short_unit_of_h

from ..components import Content, Slider
from ..components.fields import Choices, Select, named
from ..components.nodes import el, fold
from ..components.uploader import Uploader
from ..state.session import Session
from .data_options import KnownDensityOptions, MoreOptions
from .layout import column
from .notices import QuietNotes
from .part import SAMPLE, Part


class _Other(Enum):
    """What the Data box offers besides the examples."""

    FILE = auto()
    KNOWN = auto()
    ERRORS = auto()  # only while the Adaptive tab shows simulated errors


class BandwidthSlider(Part):
    """The slider for h, over the range that suits the data."""

    def __init__(self, session: Session, inline: bool = False) -> None:
        super().__init__(session)
        self.layout = Slider.from_param(session.param.h, log=True, inline=inline, margin=(10, 0, 2, 0))
        self.start()

    @param.depends("session.tab")
    def _hide_h(self) -> None:
        """Compare and Adaptive smooth in their own ways, and this h would be taken for theirs."""
        self.layout.visible = self.session.tab not in ("compare", "adaptive")

    @param.depends(*SAMPLE)
    def _fit_range(self) -> None:
        results = self.results()
        start, end = results.of_sample.h_range
        self.layout.param.update(start=start, end=end, unit=short_unit_of_h(results.sample))


class Sidebar(Part):
    """The options for a known density, and those under "More", are built when first needed."""

    more_open = param.Boolean(False)

    def __init__(self, session: Session, uploader: Uploader, invitation: Content) -> None:
        super().__init__(session)
        self._source_box = Select.from_param(
            session.param.example, choices=self._sources, shown=self._source, on_change=self._pick_source
        )
        self._column = Select.from_param(
            session.param.column, choices=self._columns, shown=lambda: session.dataset.name
        )
        self._about = Content()
        self._fold = Content()
        self._known = column()
        self._more = column()
        self._about_sample = column(self._known, self._column, self._about)
        self._smoothing = column(
            BandwidthSlider(session),
            Select.from_param(session.param.kernel),
            self._fold,
            self._more,
            QuietNotes(session),
        )
        self.layout = column(
            invitation, self._source_box, self._about_sample, uploader, self._smoothing, margin=(8, 14)
        )
        self.start()

    @param.depends("session.dataset")
    def _show_data(self) -> None:
        recipe, sample = self.session.recipe, self.session.dataset.sample
        self._column.visible = len(self._columns()) > 1
        is_known = recipe.source == "known"
        if is_known and not self._known.objects:
            self._known.append(KnownDensityOptions(self.session))
        self._known.visible = is_known

        about = f"n = {sample.n:,}."
        if recipe.weights:
            about = f"n = {sample.n:,}, worth {sample.effective_n:,.0f} unweighted."
        if recipe.source == "example":
            example = EXAMPLES[recipe.example]
            about += f" {example.description} {example.credit}."
        self._about.show(None if is_known else el("p.muted", about))

    @param.depends("session.tab", "session.errors")
    def _set_sample_aside(self) -> None:
        """Nothing here should describe data other than those on the plots."""
        is_in_use = not self.session.shows_simulated_errors
        if is_in_use != self._about_sample.visible:
            self._about_sample.visible = self._smoothing.visible = is_in_use
            self._source_box.show(self._source(), self._sources())

    @param.depends("more_open")
    def _show_more(self) -> None:
        if self.more_open and not self._more.objects:
            self._more.append(MoreOptions(self.session))
        self._more.visible = self.more_open
        self._fold.show(
            fold("More: bounds, scale, period, filter…", self.flipper("more_open"), self.more_open)
        )

    def _sources(self) -> Choices:
        file = self.session.recipe.file
        choices: dict[Any, str] = {} if file is None else {_Other.FILE: file.name}
        if self.session.shows_simulated_errors:
            choices[_Other.ERRORS] = "Simulated errors"
        return choices | self.session.param.example.choices | {_Other.KNOWN: "A known density…"}

    def _source(self) -> str | _Other:
        recipe = self.session.recipe
        if self.session.shows_simulated_errors:
            return _Other.ERRORS
        if recipe.source == "example":
            return recipe.example
        return _Other.KNOWN if recipe.source == "known" else _Other.FILE

    def _pick_source(self, choice: str | _Other) -> None:
        if choice is _Other.KNOWN:
            self.session.apply(source="known", errors=None)
        elif choice is _Other.FILE:
            self.session.apply(source="file", errors=None)
        elif choice is not _Other.ERRORS:
            self.session.apply(example=choice, errors=None)

    def _columns(self) -> Choices:
        table = self.session.recipe.table
        return named(() if table is None else table.measurements)
