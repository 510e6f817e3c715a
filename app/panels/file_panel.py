"""Show what was understood of a file, and let the user correct it."""

from functools import partial
from typing import Any

import param

from kernelcore.for_app import Note, Table, counted, declared_weights, notes_on_file, shortened

from ..components import Content
from ..components.fields import Choices, Select, named
from ..components.nodes import Node, button, el, fold, notice, row, table
from ..components.storage import KEPT_HOURS
from ..state.files import CORRECTIONS, DataFile, Origin
from ..state.opener import Opener
from ..state.session import Session
from ..state.settings import TABS
from .layout import column, field_row
from .part import Part

_LABELS = {
    "sheet": "Sheet",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "header": "Column names",
    "dayfirst": "01/02 means",
    "encoding": "Encoding",
}
_SEPARATORS = {",": "comma", ";": "semicolon", "tab": "tab", "|": "bar", "space": "spaces", "none": "none"}
_SEPARATOR_NAMES = {"\t": "tab", " ": "space", None: "none"}
_DECIMAL_MARKS = {".": "point", ",": "comma"}
_HEADERS: Choices = {None: "none", **{line: f"in line {line}" for line in range(1, 31)}}
_DAY_ORDERS: Choices = {True: "1 February", False: "January 2"}
_ENCODINGS: Choices = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (cp1252)",
    "mac-roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European (cp1250)",
    "iso8859-2": "Central European (ISO)",
    "cp1257": "Baltic (cp1257)",
    "cp1254": "Turkish (cp1254)",
    "cp1251": "Cyrillic (cp1251)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp866": "Cyrillic (DOS)",
    "cp1253": "Greek (cp1253)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp874": "Thai (cp874)",
    "cp1258": "Vietnamese (cp1258)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jp": "Japanese (EUC)",
    "gb18030": "Chinese (GB)",
    "cp950": "Chinese (Big5)",
    "cp949": "Korean (cp949)",
}
_WORKBOOKS = ("xlsx", "xlsb", "xls", "ods")
_PREVIEW_ROWS = 4
_PREVIEW_COLUMNS = 12
_MOST_NOTES = 8


class FilePanel(Part):
    """The file in use and, above it, a later one that gave no sample. Either can be corrected."""

    def __init__(self, session: Session, opener: Opener) -> None:
        super().__init__(session)
        self._opener = opener
        self._unusable: _Reading | None = None  # built when it is first needed
        self._warning = Content()
        self.layout = column(self._warning, _Reading(session, opener, is_in_use=True))
        self.start()

    @param.depends("session.unusable")
    def _add_unusable(self) -> None:
        if self.session.unusable and self._unusable is None:
            self._unusable = _Reading(self.session, self._opener, is_in_use=False)
            self.layout.insert(0, self._unusable)

    @param.depends("session.files")
    def _warn_of_loss(self) -> None:
        file = self.session.files.get(Origin.OWN)
        if file is None or not file.is_too_large_to_keep:
            self._warning.show()
            return
        warning = (
            f"{file.name} is too large for this browser to keep, or its storage is off. After a reload or a "
            "lost connection you would have to open it again."
        )
        self._warning.show(notice("doubt", warning))


class _Reading(Part):
    """A file's summary and notes, its first rows, and the boxes that correct how it was read."""

    details_open = param.Boolean(False)

    def __init__(self, session: Session, opener: Opener, is_in_use: bool) -> None:
        super().__init__(session)
        self._opener, self._is_in_use = opener, is_in_use
        self._content: object = None  # of the file that is shown
        self._selects: dict[str, Select] = {}
        self._summary = Content()
        self._preview = Content()
        self._fields = field_row()
        self._details = column(self._fields, self._preview)
        self.layout = column(self._summary, self._details, visible=False)
        self.start()

    @property
    def _file(self) -> DataFile | None:
        return self.session.file_in_use if self._is_in_use else self.session.unusable

    @param.depends("session.dataset", "session.unusable")
    def _on_another_file(self) -> None:
        """The plot comes first. The details stay open only for someone who is correcting the reading."""
        content = self._file and self._file.content
        if content is not self._content:
            self._content = content
            self.details_open = not self._is_in_use

    @param.depends("session.tab")
    def _close_details(self) -> None:
        if self._is_in_use:
            self.details_open = False

    @param.depends("session.dataset", "session.unusable", "session.tab", "session.refused", "details_open")
    def _show(self) -> None:
        file = self._file
        self.layout.visible = file is not None and TABS[self.session.tab].uses_table
        if file is None or file.table is None or not self.layout.visible:
            self._summary.show()
            self._preview.show()
            return
        self._details.visible = self.details_open
        self._summary.show(self._summary_of(file, file.table))
        if self.details_open:
            self._preview.show(_preview(file.table))
            self._show_corrections(file, file.table)

    def _summary_of(self, file: DataFile, parsed: Table) -> Node:
        session, dataset = self.session, self.session.dataset
        offer = None
        if self._is_in_use:
            used = f"; {dataset.n:,} values of {dataset.name} used"
            # `Notices` has the offers.
            notes = tuple(note for note in dataset.file_notes if note.code not in ("status", "clusters"))
            if session.tab == "columns":  # each column's own notes are on its card
                used, notes = "", tuple(note for note in notes if note in notes_on_file(parsed))
            elif len(parsed.measurements) > 1:
                offer = button("See all columns", partial(session.open_tab, "columns"), "chip")
            hint = (
                f"It is kept in this browser, for this tab, until it has been unused for {KEPT_HOURS} hours."
            )
            drop = button("Forget this file", partial(session.forget_file, file.origin), title=hint)
        else:
            used, notes = "; not in use", parsed.notes
            drop = button("Discard it", partial(session.param.update, unusable=None, problem=""))
        rows, columns = parsed.frame.shape
        hidden_notes = 0 if self.details_open else sum(not note.doubt for note in notes)
        shown = [note for note in notes if self.details_open or note.doubt]
        nodes = (
            el("strong", parsed.name),
            f": {counted(rows, 'row')}, {counted(columns, 'column')}{used}. ",
            offer,
            " ",
            fold("How it was read", self.flipper("details_open"), self.details_open),
            el("span.muted", f"({counted(hidden_notes, 'note')})") if hidden_notes else None,
            drop if file.origin is Origin.OWN or not self._is_in_use else None,
            *(self._note_with_remedy(note, parsed) for note in shown[:_MOST_NOTES]),
        )
        if any(note.doubt for note in notes):
            return notice("doubt", *nodes)
        return el("div.muted.file", *nodes) if self._is_in_use else notice("info", *nodes)

    def _note_with_remedy(self, note: Note, parsed: Table) -> Node:
        if note.code == "declared-weights" and self._is_in_use and (weights := declared_weights(parsed)):
            use_weights = self.session.setter(weights=weights)
            return el("div", note.message, " ", button(f"Weight by {shortened(weights)}", use_weights))
        if note.code != "counts" or parsed.counts_column is None or not self._is_in_use:
            return el("div", note.message)
        use_counts = self.session.setter(counts=parsed.counts_column)
        return el("div", note.message, " ", button(f"Count by {shortened(parsed.counts_column)}", use_counts))

    def _correct(self, option: str, value: Any) -> None:
        if self._file is not None:
            self._opener.correct(self._file, option, value)

    def _show_corrections(self, file: DataFile, parsed: Table) -> None:
        if not self._selects:  # they are slow to build, and most files need none
            for option in CORRECTIONS:
                self._selects[option] = Select(_LABELS[option], partial(self._correct, option), basis=120)
            self._fields.extend(list(self._selects.values()))

        def show(option: str, value: Any, choices: Choices, applies: bool) -> None:
            if value not in choices:
                choices = {value: str(value or "as guessed"), **choices}
            self._selects[option].show(value, choices)
            self._selects[option].visible = applies and file.content is not None

        is_text = parsed.format == "text"
        has_cells = is_text or parsed.format in _WORKBOOKS
        dayfirst = file.corrections.get("dayfirst")
        is_ambiguous = any(note.code == "ambiguous-date" for note in parsed.notes)
        show("sheet", parsed.sheet, named(parsed.sheets), bool(parsed.sheets))
        # One list wrapped over several lines shows no separator, so that choosing one makes it a table.
        is_list = any(note.code == "wrapped-list" for note in parsed.notes)
        separator = "one list" if is_list else _SEPARATOR_NAMES.get(parsed.separator, parsed.separator)
        show("separator", separator, _SEPARATORS, is_text)
        show("decimal", parsed.decimal or ".", _DECIMAL_MARKS, has_cells)
        show("header", parsed.header or None, _HEADERS, has_cells)
        show("dayfirst", dayfirst, _DAY_ORDERS, is_ambiguous or dayfirst is not None)
        show("encoding", parsed.encoding, _ENCODINGS, parsed.encoding is not None)


def _preview(parsed: Table) -> Node:
    corner = parsed.frame.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    head = [str(name)[:40] for name in corner]
    if parsed.frame.shape[1] > _PREVIEW_COLUMNS:
        head.append("…")
    rows = []
    for cells in corner.astype(object).where(corner.notna(), "–").itertuples(index=False):
        rows.append(row(*(str(cell).removesuffix(" 00:00:00")[:40] for cell in cells)))
    return table("First rows of the file", head, rows, "preview")
