"""Read an uploaded file, show what was understood, and let the user correct it."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import param

from kernelcore.for_app import APP_LIMITS, Note, Table, counted, read_table, shortened

from ..components import Content
from ..components.fields import Choices, Select, named
from ..components.nodes import Node, button, el, fold, notice, row, table
from ..components.uploader import Uploader
from ..state.session import Session
from ..state.settings import TABS
from .layout import column, field_row
from .part import Part

# The options of `read_table` that can be corrected.
_LABELS = {
    "sheet": "Sheet",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "header": "Column names",
    "dayfirst": "01/02 means",
}
_SEPARATORS = {",": "comma", ";": "semicolon", "tab": "tab", "|": "bar", "space": "spaces", "none": "none"}
_SEPARATOR_NAMES = {"\t": "tab", " ": "space", None: "none"}
_DECIMAL_MARKS = {".": "point", ",": "comma"}
_HEADERS: Choices = {None: "none", **{line: f"in line {line}" for line in range(1, 31)}}
_DAY_ORDERS: Choices = {True: "1 February", False: "January 2"}
_WORKBOOKS = ("xlsx", "xlsb", "xls", "ods")
_PREVIEW_ROWS = 4
_PREVIEW_COLUMNS = 12
_MOST_NOTES = 8
_PROGRESS_STEP = 0.04  # progress is redrawn at most 25 times for a file


class Superseded(Exception):
    """Ends the reading of a file that nobody is waiting for any more."""


@dataclass(eq=False)
class _Upload:
    """A file, and the corrections with which it is to be read."""

    name: str
    content: bytes
    corrections: dict[str, Any] = field(default_factory=dict)
    table: Table | None = None  # once it has been read


class FilePanel(Part):
    """A file that cannot be used leaves the data on screen as they are, and can still be corrected."""

    details_open = param.Boolean(False)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.uploader = Uploader(self.receive, session.refuse)
        self._loading: _Upload | None = None
        self._last_read = _Upload("", b"")
        self._last_is_unused = False
        self._selects: dict[str, Select] = {}
        self._summary = Content()
        self._preview = Content()
        self._fields = field_row()
        self._details = column(self._fields, self._preview)
        self.layout = column(self._summary, self._details, visible=False)
        self.start()

    def receive(self, name: str, content: bytes) -> None:
        """Read a file in the background, and then use it."""
        self._read(_Upload(name, content))

    def _correct(self, option: str, value: Any) -> None:
        last = self._last_read
        earlier = {} if option == "sheet" else last.corrections
        self._read(_Upload(last.name, last.content, earlier | {option: value}))

    def _read(self, upload: _Upload) -> None:
        worker = self.session.worker
        self._loading = upload
        reported = 0.0

        def progress(share: float) -> None:
            nonlocal reported
            if upload is not self._loading or worker.closed:
                raise Superseded
            if share > reported + _PROGRESS_STEP:
                reported = share
                worker.later(partial(self._show_progress, upload, share))

        def read() -> Table:
            return read_table(
                upload.content, name=upload.name, limits=APP_LIMITS, progress=progress, **upload.corrections
            )

        self._show_progress(upload, 0)
        worker.run("file", read, partial(self._use, upload), partial(self._refuse, upload))

    def _show_progress(self, upload: _Upload, share: float) -> None:
        if upload is self._loading:
            self.session.busy = f"Reading {upload.name}: {share:.0%}"

    def _use(self, upload: _Upload, parsed: Table) -> None:
        upload.table = parsed
        self._loading = None
        self._last_read = upload
        self._last_is_unused = True  # until the session has made a sample of it
        self.details_open = True
        self._show()
        # After a correction the user's column stays, if it is still there.
        chosen = self.session.column
        if not upload.corrections or chosen not in parsed.measurements:
            chosen = None
        self.session.apply(file=parsed, reading=tuple(upload.corrections.items()), column=chosen)

    def _refuse(self, upload: _Upload, reason: str) -> None:
        self._loading = None
        self.session.refuse(f"{upload.name} was not loaded. {reason}")
        self._show()

    @param.depends("session.dataset")
    def _on_new_data(self) -> None:
        # The plot comes first. The details stay open only for someone who is correcting the reading.
        if self._last_is_unused and not self._last_read.corrections:
            self.details_open = False
        self._last_is_unused = False

    @param.depends("session.tab")
    def _close_details(self) -> None:
        if not self._last_is_unused:
            self.details_open = False

    @param.depends("session.dataset", "session.tab", "session.problem", "details_open")
    def _show(self) -> None:
        session = self.session
        if self._last_is_unused:
            parsed = self._last_read.table
        else:
            parsed = session.recipe.file if session.recipe.source == "file" else None
        if parsed is None or not TABS[session.tab].uses_table:
            self.layout.visible = False
            return
        self.layout.visible = True
        self._details.visible = self.details_open
        self._summary.show(self._summary_of(parsed))
        if not self.details_open:
            return
        self._preview.show(_preview(parsed))
        # The fields are slow to build, and are hidden a moment later if the file proves usable, as most do.
        may_yet_be_used = self._last_is_unused and not session.problem
        if self._selects or not may_yet_be_used:
            self._show_corrections(parsed)

    def _summary_of(self, parsed: Table) -> Node:
        dataset = self.session.dataset
        if self._last_is_unused:
            used = "not in use"
            notes = parsed.notes
        else:
            used = f"{dataset.n:,} values of {dataset.name} used"
            # `Notices` has the offers.
            notes = tuple(note for note in dataset.file_notes if note.code not in ("status", "clusters"))
        rows, columns = parsed.frame.shape
        hidden_notes = 0 if self.details_open else sum(not note.doubt for note in notes)
        shown = [note for note in notes if self.details_open or note.doubt]
        return notice(
            "doubt" if any(note.doubt for note in notes) else "info",
            el("strong", parsed.name),
            f": {counted(rows, 'row')}, {counted(columns, 'column')}; {used}. ",
            fold("How it was read", self.flipper("details_open"), self.details_open),
            el("span.muted", f"({counted(hidden_notes, 'note')})") if hidden_notes else None,
            *(self._note_with_remedy(note, parsed) for note in shown[:_MOST_NOTES]),
        )

    def _note_with_remedy(self, note: Note, parsed: Table) -> Node:
        if note.code != "counts" or parsed.counts_column is None or self._last_is_unused:
            return el("div", note.message)
        use_counts = self.session.setter(counts=parsed.counts_column)
        return el("div", note.message, " ", button(f"Count by {shortened(parsed.counts_column)}", use_counts))

    def _show_corrections(self, parsed: Table) -> None:
        if not self._selects:
            for option, label in _LABELS.items():
                self._selects[option] = Select(label, partial(self._correct, option), basis=120)
            self._fields.extend(list(self._selects.values()))

        def show(option: str, value: Any, choices: Choices, applies: bool) -> None:
            if value not in choices:
                choices = {value: str(value or "as guessed"), **choices}
            self._selects[option].show(value, choices)
            self._selects[option].visible = applies and parsed is self._last_read.table

        is_text = parsed.format == "text"
        has_cells = is_text or parsed.format in _WORKBOOKS
        dayfirst = self._last_read.corrections.get("dayfirst")
        is_ambiguous = any(note.code == "ambiguous-date" for note in parsed.notes)
        show("sheet", parsed.sheet, named(parsed.sheets), bool(parsed.sheets))
        # One list wrapped over several lines shows no separator, so that choosing one makes it a table.
        is_list = any(note.code == "wrapped-list" for note in parsed.notes)
        separator = "one list" if is_list else _SEPARATOR_NAMES.get(parsed.separator, parsed.separator)
        show("separator", separator, _SEPARATORS, is_text)
        show("decimal", parsed.decimal or ".", _DECIMAL_MARKS, has_cells)
        show("header", parsed.header or None, _HEADERS, has_cells)
        show("dayfirst", dayfirst, _DAY_ORDERS, is_ambiguous or dayfirst is not None)


def _preview(parsed: Table) -> Node:
    corner = parsed.frame.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    head = [str(name)[:40] for name in corner]
    if parsed.frame.shape[1] > _PREVIEW_COLUMNS:
        head.append("…")
    rows = []
    for cells in corner.astype(object).where(corner.notna(), "–").itertuples(index=False):
        rows.append(row(*(str(cell).removesuffix(" 00:00:00")[:40] for cell in cells)))
    return table("First rows of the file", head, rows, "preview")
