"""A visitor's work, written for their browser to keep, and taken up again after a reload.

It has three parts, so that a slider rewrites only a small one: the ``view``, the ``sources`` and the
``lessons``. All of it comes back from a browser, and is checked like any other input.
"""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qsl

from kernelcore.for_app import EXAMPLES, KernelcoreError

from .address import Address
from .components.storage import Storage
from .state.changes import Changes
from .state.files import CORRECTIONS, DataFile, Origin
from .state.links import FILE_KEY
from .state.opener import Opener
from .state.session import Session
from .state.settings import SETTINGS
from .state.views import GENERAL_SETTINGS, KNOWN, VIEW_SETTINGS, view_among

if TYPE_CHECKING:
    from .stage.stage import Stage

_SOURCES = (*EXAMPLES, KNOWN, *Origin)
# What a part of another form raises.
_DAMAGE = (AttributeError, KeyError, TypeError, ValueError, RecursionError)


class KeptWork:
    """``query`` is that of the link which opened the page."""

    def __init__(
        self,
        session: Session,
        opener: Opener,
        address: Address,
        build_stage: Callable[[], "Stage"],
        query: Mapping[str, str],
    ) -> None:
        self._session, self._opener, self._address, self._build_stage = session, opener, address, build_stage
        self._query = dict(query)
        # The browser speaks while the page is still loading, when Panel would drop any change to it.
        later = session.worker.later
        self.storage = Storage(lambda *kept: later(partial(self._take_up, *kept), True), self._warn_of_loss)
        opener.fetch = lambda file, then: self.storage.fetch(file.key, then)
        # Nothing is written before the browser has said what it has, or that would be lost.
        self.is_waiting = session.worker.is_served

    def write(self, query: str, with_sources: bool) -> None:
        """Have the browser keep the state at this address. A quick change leaves the other sources alone."""
        session, stage = self._session, self._address.stage
        names = (*VIEW_SETTINGS, *GENERAL_SETTINGS)
        settings = {name: getattr(session, name) for name in names}
        view = {"source": session.source, "settings": settings, "is_own": session.is_own_view}
        self.storage.keep("view", view | {"own_source": session.own_source, "query": query})
        if stage is not None:
            self.storage.keep("lessons", stage.record())
        if with_sources:
            files = {origin: _record_of(file) for origin, file in session.files.items()}
            self.storage.keep("sources", {"files": files, "views": session.views})

    def _take_up(self, parts: dict[str, str], is_reload: bool, visitor: object = None) -> None:
        """Another link that is opened in the same tab keeps its own view, beside the files and the scores."""
        if not self.is_waiting:
            return
        with self._address.moving():
            self.is_waiting = False
            self._session.know_visitor(visitor)
            with suppress(*_DAMAGE):
                self._take_sources(json.loads(parts["sources"]))
            session, source, settings, is_own, is_same_place = self._session, None, {}, True, False
            with suppress(*_DAMAGE):
                view = json.loads(parts["view"])
                source, settings, is_own = _source(view["source"]), _valid(view["settings"]), view["is_own"]
                is_same_place = is_reload or dict(parse_qsl(view["query"])) == self._query
                if is_own:
                    session.views[source] = view_among(settings)
                session.own_source = source if is_own else _source(view["own_source"])
            if is_same_place:  # the address only echoes the kept view, and must not replace it
                session.is_own_view = False
            is_on_stage = False
            with suppress(*_DAMAGE):
                record = json.loads(parts["lessons"])
                is_on_stage = self._build_stage().take_up(record, settings if is_same_place else None)
            if source is not None and is_same_place and not is_on_stage:
                self._take_view(source, settings, bool(is_own))
            elif self._query.get(FILE_KEY) == Origin.OWN and Origin.OWN in session.files:
                session.problem = ""  # as when Back leads here from another page
                self._opener.pick(Origin.OWN)

    def _take_sources(self, record: dict[str, Any]) -> None:
        session = self._session
        for source, view in record["views"].items():
            if source in _SOURCES:
                session.views[source] = view_among(_valid(view))
        for origin, kept in record["files"].items():
            file = _file_of(Origin(origin), kept, session.files.get(Origin.SERVED))
            if file is None:
                session.views.pop(origin, None)
            else:
                session.add_file(file, keep_view=True)

    def _take_view(self, source: str, settings: Changes, is_own: bool) -> None:
        session = self._session
        if session.lacks_file(source):
            session.is_own_view = True
            return
        is_shown = source == session.source and all(getattr(session, k) == v for k, v in settings.items())
        if is_shown and not self._opener.is_opening:
            session.is_own_view = is_own
        else:
            session.problem = ""
            self._opener.pick(source, **settings | ({} if is_own else {"lesson": session.lesson}))

    def _warn_of_loss(self, key: str) -> None:
        file = self._session.files.get(Origin.OWN)
        if file is not None and file.key == key:
            file.key, file.is_too_large_to_keep = "", True
            self._session.param.trigger("files")


def _source(name: object) -> str:
    """The source of this name. Raises `ValueError` if there is none."""
    return _SOURCES[_SOURCES.index(name)]


def _valid(values: dict[str, Any]) -> Changes:
    """Those of the values that a setting takes. A release may have added or dropped settings since."""
    valid = {}
    for name, value in values.items():
        if name in VIEW_SETTINGS or name in GENERAL_SETTINGS:
            with suppress(KernelcoreError):
                valid[name] = SETTINGS[name].clean(tuple(value) if isinstance(value, list) else value)
    return valid


def _record_of(file: DataFile) -> dict[str, Any]:
    """An own file's content is in the browser already, and a lesson's table is small."""
    text = file.content.decode() if file.origin is Origin.LESSON and file.content else None
    return {"name": file.name, "key": file.key, "corrections": file.corrections, "text": text}


def _file_of(origin: Origin, record: dict[str, Any], served: DataFile | None) -> DataFile | None:
    """The file of a record, or None if it cannot be had. Its name is only ever a label, never a path."""
    name, key = str(record["name"])[:200], str(record["key"])
    corrections = {
        option: value
        for option, value in record["corrections"].items()
        if option in CORRECTIONS and isinstance(value, str | int | None)
    }
    if origin is Origin.OWN:
        return DataFile(origin, name, None, key, corrections) if key else None
    if origin is Origin.LESSON:
        return DataFile(origin, name, record["text"].encode(), "", corrections)
    if origin is Origin.TEACHER:  # its lesson lists it again
        return None
    if served is None or served.name != name:  # the server was started again with another file
        return None
    return (
        served
        if corrections == served.corrections
        else DataFile(origin, name, served.content, "", corrections)
    )
