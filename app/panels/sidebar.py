"""The data, h and the kernel, shared by all the tabs."""

from typing import Any

from kernelcore._engine.kernels import KERNELS
from kernelcore.tables.examples import EXAMPLES

from ..components import Slider
from ..components.fields import Form, named
from ..components.nodes import button, el
from ..state.session import Session
from .data_options import KnownDensityOptions, MoreOptions
from .layout import Part, column
from .notices import quiet_notes

_KNOWN, _FILE = ":known", ":file"


class BandwidthSlider(Part):
    def __init__(self, session: Session, inline: bool = False) -> None:
        super().__init__(session)
        self.layout = Slider(
            lambda h: session.apply(h=h), label="Bandwidth h", log=True, inline=inline, margin=(10, 0, 2, 0)
        )
        self.start()

    def update(self, changed: set[str]) -> None:
        if changed & {"data", "kernel"}:
            start, end = self.explorer._h_range()
            self.layout.param.update(start=start, end=end)
        self.layout.value = self.explorer.h


class Sidebar(Part):
    def __init__(self, session: Session, uploader: Any) -> None:
        super().__init__(session)
        self._form = form = Form()
        self._source = form.select("Data", self._pick_source)
        self._column = form.select("Column", lambda name: session.apply(column=name))
        self._kernel = form.select("Kernel", lambda name: session.apply(kernel=name))
        self._about, self._fold, self._notes = self.content(), self.content(), self.content()
        self._known, self._more = column(), column(visible=False)
        self.layout = column(
            *(self._source, self._known, self._column, self._about, uploader),
            *(BandwidthSlider(session).layout, self._kernel, self._fold, self._more, self._notes),
            margin=(8, 14),
        )
        self._show_fold()
        self.start()

    def update(self, changed: set[str]) -> None:
        if changed & {"data", "refused"}:
            self._show_data()
        if changed & {"data", "kernel", "refused"}:
            self._form.show(self._kernel, self.explorer.kernel, {name: name.title() for name in KERNELS})
        if changed & {"data", "h"}:
            self._notes.show(*quiet_notes(self.session.dataset, self.explorer.h))

    def act(self, verb: str, subject: str) -> None:
        if verb != "more":
            return super().act(verb, subject)
        if not len(self._more):
            self._more.append(MoreOptions(self.session).layout)
        self._more.visible = not self._more.visible
        self._show_fold()

    def _show_fold(self) -> None:
        label = "More: bounds, log, weights, filter"
        self._fold.show(button(label, "more", "fold", aria_expanded=self._more.visible))

    def _pick_source(self, choice: str) -> None:
        if choice in EXAMPLES:
            self.session.apply(example=choice)
        else:
            self.session.apply(source="known" if choice == _KNOWN else "file")

    def _show_data(self) -> None:
        recipe, dataset = self.session.recipe, self.session.dataset
        choices = {name: example.label for name, example in EXAMPLES.items()} | {_KNOWN: "A known density…"}
        choices = choices if recipe.file is None else {_FILE: recipe.file.name} | choices
        chosen = {"example": recipe.example, "known": _KNOWN, "file": _FILE}[recipe.source]
        self._form.show(self._source, chosen, choices)
        columns = recipe.table.measurements if recipe.table is not None else ()
        self._form.show(
            self._column, dataset.name, named(columns or [dataset.name]), visible=len(columns) > 1
        )
        if recipe.source == "known" and not len(self._known):
            self._known.append(KnownDensityOptions(self.session).layout)
        self._known.visible = recipe.source == "known"
        size = f"n = {dataset.sample.n:,}."
        if recipe.weights:
            size = f"n = {dataset.sample.n:,}, worth {dataset.sample.effective_n:,.0f} unweighted."
        example = EXAMPLES[recipe.example]
        about = f" {example.description} {example.credit}." if recipe.source == "example" else ""
        self._about.show(el("p.muted", size, about) if recipe.source != "known" else None)
