"""Read an uploaded file, show what was understood, and let the user correct it."""

from collections.abc import Callable
from typing import Any

from kernelcore._base.wording import counted
from kernelcore.tables import APP_LIMITS, Table, read_table

from ..components.fields import Form, named
from ..components.nodes import Node, button, el, notice, row, table
from ..components.uploader import Uploader
from ..state.session import Session
from .layout import Part, column, flow

_SEPARATORS = {",": "comma", ";": "semicolon", "tab": "tab", "|": "bar", "space": "spaces", "none": "none"}
_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "sheet": ("Sheet", {}),
    "separator": ("Separator", _SEPARATORS),
    "decimal": ("Decimal mark", {".": "point", ",": "comma"}),
    "header": ("Column names", {0: "none"} | {line: f"in line {line}" for line in range(1, 31)}),
    "dayfirst": ("01/02 means", {"yes": "1 February", "no": "January 2"}),
}
_PREVIEW = (4, 12)  # rows and columns


class Superseded(Exception):
    """Ends the reading of a file that nobody is waiting for any more."""


class FilePanel(Part):
    """A file that cannot be used leaves the data on screen as they are, and can still be corrected."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.uploader = Uploader(self.receive, session.refuse)
        self._name, self._content = "", b""
        self._corrections: dict[str, Any] = {}
        self._table: Table | None = None
        self._request = object()
        self._unused, self._open = False, True
        self._form, self._widgets = Form(), dict[str, Any]()
        self._summary, self._preview, self._fields = self.content(), self.content(), flow(gap="0 8px")
        self._details = column(self._fields, self._preview)
        self.layout = column(self._summary, self._details, visible=False)
        self.start()

    def update(self, changed: set[str]) -> None:
        if changed & {"data", "tab"}:
            self._unused = self._unused and "data" not in changed
            self._open = self._open and ("tab" not in changed or self._unused)
            self._show()

    def act(self, verb: str, subject: str) -> None:
        self._open = not self._open
        self._show()

    def receive(self, name: str, content: bytes) -> None:
        self._read(name, content, {})

    def _correct(self, key: str) -> Callable[[Any], None]:
        def correct(choice: Any) -> None:
            value = {"header": choice or None, "dayfirst": choice == "yes"}.get(key, choice)
            kept = {} if key == "sheet" else self._corrections
            self._read(self._name, self._content, kept | {key: value})

        return correct

    def _read(self, name: str, content: bytes, corrections: dict[str, Any]) -> None:
        session, reported = self.session, 0.0
        request = self._request = object()

        def announce(share: float) -> None:
            if request is self._request:
                session.busy = f"Reading {name}: {share:.0%}"

        def progress(share: float) -> None:
            nonlocal reported
            if request is not self._request or session.worker.closed:
                raise Superseded
            if share > reported + 0.04:
                reported = share
                session.worker.later(lambda: announce(share))

        def use(read: Table) -> None:
            self._request = object()
            # After a correction the user's column stays, if it is still there.
            column = (
                session.recipe.column if corrections and session.recipe.column in read.measurements else None
            )
            self._name, self._content, self._corrections, self._table = name, content, corrections, read
            self._unused = self._open = True
            self._show()
            session.apply(file=read, reading=tuple(corrections.items()), column=column)

        def refuse(reason: str) -> None:
            self._request = object()
            session.refuse(f"{name} was not loaded. {reason}")
            self._show()

        announce(0)
        session.worker.run(
            "file",
            lambda: read_table(content, name=name, limits=APP_LIMITS, progress=progress, **corrections),
            use,
            refuse,
        )

    def _show(self) -> None:
        session, in_use = self.session, self.session.recipe.source == "file"
        read = self._table if self._unused else session.recipe.file
        self.layout.visible = read is not None and (in_use or self._unused) and session.tab != "simulate"
        if read is None or not self.layout.visible:
            return
        dataset, rows = session.dataset, len(read.frame)
        used = "not in use" if self._unused else f"{dataset.sample.n:,} values of {dataset.name} used"
        notes = read.notes if self._unused else dataset.file_notes
        size = f"{counted(rows, 'row')}, {counted(read.frame.shape[1], 'column')}"
        fold = button("How it was read", "fold", "fold", aria_expanded=self._open)
        said = (el("div", note.message) for note in notes[:8] if self._open or note.doubt)
        kind = "doubt" if any(note.doubt for note in notes) else "info"
        self._summary.show(notice(kind, el("strong", read.name), f": {size}; {used}. ", fold, *said))
        self._details.visible = self._open
        self._preview.show(_preview(read))
        self._show_fields(read)

    def _show_fields(self, read: Table) -> None:
        if not self._widgets:
            self._widgets = {
                key: self._form.select(label, self._correct(key), basis=120)
                for key, (label, _) in _CHOICES.items()
            }
            self._fields.extend(self._widgets.values())
        is_text, dayfirst = read.format == "text", self._corrections.get("dayfirst")
        doubtful_dates = dayfirst is not None or any("dayfirst" in note.message for note in read.notes)
        separator = {"\t": "tab", " ": "space", None: "none"}.get(read.separator, read.separator)
        shown = {
            "sheet": (read.sheet, bool(read.sheets)),
            "separator": (separator, is_text),
            "decimal": (read.decimal or ".", is_text or bool(read.sheets)),
            "header": (read.header or 0, is_text or bool(read.sheets)),
            "dayfirst": ({True: "yes", False: "no", None: None}[dayfirst], doubtful_dates),
        }
        for key, (value, applies) in shown.items():
            choices = named(read.sheets) if key == "sheet" else _CHOICES[key][1]
            choices = choices if value in choices else {value: str(value or "as guessed")} | choices
            self._form.show(self._widgets[key], value, choices, visible=applies and read is self._table)


def _preview(read: Table) -> Node:
    corner = read.frame.iloc[: _PREVIEW[0], : _PREVIEW[1]]
    texts = (
        corner.astype(object)
        .where(corner.notna(), "–")
        .map(lambda cell: str(cell).removesuffix(" 00:00:00")[:40])
    )
    more = ["…"] if read.frame.shape[1] > _PREVIEW[1] else []
    rows = (row(*cells) for cells in texts.itertuples(index=False))
    return table("First rows of the file", [*(str(name)[:40] for name in corner), *more], rows, "preview")
