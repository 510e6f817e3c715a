"""Open a file: get it back from the browser if need be, read it in the background, and then use it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from kernelcore.for_app import APP_LIMITS, Table, join_with_and, read_table

from .changes import Changes
from .files import DataFile, Origin
from .session import Session
from .views import view_after_correction

_PROGRESS_STEP = 0.04  # progress is redrawn at most 25 times for a file
Fetch = Callable[[DataFile, Callable[[bytes | None], object]], object]


class Superseded(Exception):
    """Ends the reading of a file that nobody is waiting for any more."""


class Opener:
    """Opens one session's sources of data. Of two that are asked for in turn, the later is shown.

    ``fetch`` asks the browser for a file that it keeps, and passes on its content, or None if it is gone.
    """

    def __init__(self, session: Session, fetch: Fetch = lambda file, then: then(None)) -> None:
        self._session = session
        self.fetch = fetch
        self._opening: DataFile | None = None
        self._requests_at_upload: int | None = None

    @property
    def is_opening(self) -> bool:
        """Whether a file is on its way back from the browser, or is being read."""
        return self._opening is not None

    def pick(self, source: str, **changes: Any) -> None:
        """Go to an example, the known density or a file, with the settings that it was left with."""
        session = self._session
        if source not in session.files:
            session.open_source(source, **changes)
        else:
            self._open(session.files[Origin(source)], session.views.get(source, {}) | changes)

    def return_from_lesson(self) -> None:
        """Go back to the visitor's own data, if a lesson's have taken their place."""
        session, source = self._session, self._session.own_source
        if source is not None and not session.is_own_view and not session.lacks_file(source):
            self.pick(source)

    def expect_upload(self) -> None:
        """An upload has begun. Any data that are picked from now on win over it."""
        self._requests_at_upload = self._session.count_request()

    def receive(self, name: str, content: bytes, key: str = "") -> None:
        """Use a file that has been uploaded."""
        requests, self._requests_at_upload = self._requests_at_upload, None
        self._open(DataFile(Origin.OWN, name, content, key), self._session.awaited_view, requests)

    def correct(self, file: DataFile, option: str, value: Any) -> None:
        """Read a file again with this correction. If it is in use, its settings stay where they can."""
        self._open(file.corrected(option, value), None if file is self._session.file_in_use else {})

    def _open(self, file: DataFile, view: Changes | None, requests: int | None = None) -> None:
        """A ``view`` of None is the present one. ``requests`` is their count when this one was made."""
        self._opening = file
        use = partial(self._use, file, view, self._session.count_request() if requests is None else requests)
        if file.table is not None:
            use(file.table)
        elif file.content is not None:
            self._read(file, use, file.content)
        else:
            self._session.busy = f"Getting {file.name} back from this browser…"
            self.fetch(file, partial(self._read, file, use))

    def _read(self, file: DataFile, use: Callable[[Table], None], content: bytes | None) -> None:
        session, worker, reported = self._session, self._session.worker, 0.0
        if file is not self._opening:
            return
        if content is None:
            self._opening = None
            session.forget_file(file.origin)
            session.refuse(f"This browser no longer has {file.name}; open it again.")
            return

        def progress(share: float) -> None:
            nonlocal reported
            if file is not self._opening or worker.closed:
                raise Superseded
            if share > reported + _PROGRESS_STEP:
                reported = share
                worker.later(partial(self._show_progress, file, share))

        def read() -> Table | None:
            try:
                return read_table(
                    content, name=file.name, limits=APP_LIMITS, progress=progress, **file.corrections
                )
            except Superseded:
                return None

        def use_if_read(table: Table | None) -> None:
            if table is not None:
                use(table)

        file.content = content
        self._show_progress(file, 0)
        worker.run("file", read, use_if_read, partial(self._refuse, file))

    def _show_progress(self, file: DataFile, share: float) -> None:
        if file is self._opening:
            self._session.busy = f"Reading {file.name}: {share:.0%}"

    def _use(self, file: DataFile, view: Changes | None, requests: int, table: Table) -> None:
        session = self._session
        if file is not self._opening:
            return
        self._opening, file.table = None, table
        if file.reads_as_served:
            file.corrections = {}
        if requests != session.requests:  # other data were picked meanwhile, so this only joins the list
            session.add_file(file)
            session.busy = ""
            return
        lost: list[str] = []
        if view is None:
            view, lost = view_after_correction(session, session.dataset, table)

        def say_what_is_lost() -> None:
            if lost:
                session.refuse(f"Read this way, the file lacks a column in use, so {_were_reset(lost)}")

        session.use_file(file, say_what_is_lost, **view)

    def _refuse(self, file: DataFile, reason: str) -> None:
        if file is self._opening:
            self._opening = None
            self._session.refuse(f"{file.name} was not loaded. {reason}")


def _were_reset(labels: list[str]) -> str:
    return (
        f"{join_with_and([f'“{label}”' for label in labels])} {'was' if len(labels) == 1 else 'were'} reset."
    )
