"""Export a figure of the open tab: for print, as numbers, or as code. Explore also offers a handout."""

import base64
from dataclasses import replace
from functools import partial

import panel_material_ui as pmui

from kernelcore.for_app import KernelcoreError, Note
from kernelcore.plotting.chart import Chart
from kernelcore.plotting.export.files import export_chart
from kernelcore.plotting.sizes import DEFAULT_SIZE, DPI, Size, page_size

from ..components import Content
from ..components.fields import Select, TextBox
from ..components.nodes import Node, button, el, note_box, notice, toggle
from ..state.session import Session
from .downloads import Exports, Files, download_buttons
from .handout import HandoutOffer
from .layout import column, flow
from .part import Part

_SIZES = {"Column": "8.5 × 6.5 cm", "Page": DEFAULT_SIZE, "Slide": "25.4 × 14.3 cm"}
_TEXTS = {"title": "Title", "xlabel": "Horizontal axis", "ylabel": "Vertical axis"}
_LONGEST_TEXT = 200
_PREVIEW_PIXELS = 1200  # along its longer side
_FILES = {
    "Figure": {"PDF": "pdf", "SVG": "svg", f"PNG, {DPI} dpi": "png"},
    "Numbers": {"As drawn (CSV)": "csv"},
    "Code": {"Matplotlib": "py", "ggplot2": "R"},
}


class Export(Part):
    """A dialog over the page. What is typed here does not go into links."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._exports = Exports({}, {})
        self._name = ""
        self._size = "Page"  # one of `_SIZES`, or a size as it was typed
        self._edited_texts: dict[str, str] = {}
        self._hidden: set[str] = set()  # the labels of the marks that the user has switched off
        self._figure = Select("Figure", self._pick_figure)
        self._boxes = {key: TextBox(label, partial(self._edit_text, key)) for key, label in _TEXTS.items()}
        self._size_box = TextBox("Size", self._set_size)
        self._sizes = Content()
        self._files = Content()
        self._preview = Content()
        self._mark_chips = Content()
        self._handout = HandoutOffer(session, lambda: self._edited_texts if self._name == "estimates" else {})
        heading = Content(el("div.buttons.heading", el("h2", "Export"), button("Close", self.close)))
        self._form = column(
            self._figure,
            *self._boxes.values(),
            self._size_box,
            self._sizes,
            self._files,
            self._handout.layout,
            basis=270,
        )
        self.layout = pmui.Dialog(
            column(heading, flow(self._form, column(self._mark_chips, self._preview, basis=420, grow=30))),
            close_on_click=True,
            width_option="lg",
            sizing_mode="stretch_width",
            margin=0,
            sx={
                "& .MuiDialogTitle-root": {"display": "none"},
                "& .MuiPaper-root": {"margin": "16px", "width": "100%"},
            },
        )
        self.start()

    def open(self, exports: Exports) -> None:
        """Show the dialog, with these figures."""
        previous, self._exports = self._chart, exports
        self._form.visible = bool(exports.charts)
        self._handout.layout.visible = self.session.tab == "explore"
        if exports.charts:
            name = self._name if self._name in exports.charts else next(iter(exports.charts))
            # Edited texts are kept if this is the same figure of the same variables.
            if previous is None or _texts_of(previous) != _texts_of(exports.charts[name][1]):
                self._edited_texts, self._hidden = {}, set()
            self._name = name
            self._preview.show(el("p.muted", "Drawing the preview…", role="status"))
            self._show()
        else:
            self._mark_chips.show()
            self._preview.show(notice("info", "This tab has no figure yet."))
        self.layout.open = True

    def close(self) -> None:
        """Hide the dialog."""
        self.layout.open = False

    @property
    def _chart(self) -> Chart | None:
        return self._exports.charts[self._name][1] if self._name in self._exports.charts else None

    def _pick_figure(self, name: str) -> None:
        self._name, self._edited_texts, self._hidden = name, {}, set()
        self._show()

    def _edit_text(self, key: str, text: str) -> None:
        self._edited_texts[key] = " ".join(text[:_LONGEST_TEXT].split())
        self._show()

    def _toggle_mark(self, label: str) -> None:
        self._hidden ^= {label}
        self._show()

    def _set_size(self, text: str) -> None:
        self._size = text
        self._show()

    def _show(self) -> None:
        assert self._chart is not None
        visible = tuple(mark for mark in self._chart.marks if mark.label not in self._hidden)
        chart = replace(self._chart, marks=visible).with_labels(**self._edited_texts)
        self._show_mark_chips(self._chart)
        self._figure.show(self._name, {name: title for name, (title, _) in self._exports.charts.items()})
        for key, text in _texts_of(chart).items():
            self._boxes[key].show(text)
        sizes = _SIZES | {"Page": page_size(len(chart.y.rows), chart.panel_rows)}  # taller for many groups
        chosen = sizes.get(self._size, self._size)
        self._size_box.show(chosen)
        chips = [toggle(name, partial(self._set_size, name), text == chosen) for name, text in sizes.items()]
        self._sizes.show(el("div.buttons", *chips))
        try:
            size = Size.of(chosen)
        except KernelcoreError as error:
            self._files.show(notice("error", str(error)))
            return
        self._files.show(*self._buttons(chart, size))
        work = partial(export_chart, chart, "png", size, round(_PREVIEW_PIXELS / max(size)))
        self.session.worker.run("preview", work, partial(self._show_preview, chart, size), self._show_failure)

    def _show_mark_chips(self, chart: Chart) -> None:
        """A chip for each mark that can be left out. Rows and panels cannot be."""
        if chart.y.rows or chart.panel_names:
            self._mark_chips.show()
            return
        labels = dict.fromkeys(mark.label for mark in chart.marks if mark.label)
        chips = [
            toggle(label, partial(self._toggle_mark, label), label not in self._hidden) for label in labels
        ]
        self._mark_chips.show(
            el("div.buttons.parts", el("strong", "Show"), *chips) if len(chips) > 1 else None
        )

    def _buttons(self, chart: Chart, size: Size) -> list[Node]:
        rows: list[Node] = []
        for heading, endings in _FILES.items():
            files: Files = {
                label: (f"{chart.name}.{ending}", partial(_file_content, chart, ending, size))
                for label, ending in endings.items()
            }
            if heading == "Numbers":
                files |= self._exports.tables
            kind = "filled" if heading == "Figure" else "outlined"
            buttons = download_buttons(self.session, files, kind, self._show_failure)
            rows += [el("h3", heading), el("div.buttons", *buttons)]
        return rows

    def _show_preview(self, chart: Chart, size: Size, drawn: tuple[bytes, tuple[Note, ...]]) -> None:
        content, notes = drawn
        source = f"data:image/png;base64,{base64.b64encode(content).decode()}"
        image = el("img.sheet", src=source, alt=f"Preview: {chart.y.label} against {chart.x.label}")
        pixels = " × ".join(f"{int(side * DPI):,}" for side in size)
        about = f"The figure as it is on the page, with any zoom. The PNG is {pixels} pixels."
        self._preview.show(image, el("p.muted", about), *map(note_box, notes))

    def _show_failure(self, reason: str) -> None:
        self._preview.show(notice("error", reason))


def _file_content(chart: Chart, ending: str, size: Size) -> bytes:
    return export_chart(chart, ending.lower(), size)[0]


def _texts_of(chart: Chart) -> dict[str, str]:
    return {"title": chart.title, "xlabel": chart.x.label, "ylabel": chart.y.label}
