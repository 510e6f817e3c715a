"""One visitor's state. Every change, from a widget, a link or a lesson, goes through `Session.apply`."""

import hashlib
import re
import secrets
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import param
from param.parameterized import batch_call_watchers

from kernelcore.for_app import KernelcoreError, Table
from kernelcore.model.dataset import Dataset
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results

from ..runtime.visit import Visit
from ..runtime.worker import Worker, error_message
from . import links
from .changes import (
    RECIPE_FIELDS,
    Changes,
    clean_changes,
    invalid_value,
    is_slow,
    load_results,
    load_what_fits,
    merge_changes,
    next_state,
    recipe_of,
)
from .files import DataFile, Origin
from .kinds import BEST
from .room import ROOM
from .seat import Seat
from .settings import SAMPLE_NUMBERS, SETTINGS, TABS, Settings
from .shared import shared_results
from .views import KNOWN, choice_of, view_among, view_of

_LARGE_SAMPLE = 200_000  # a judgement: above this size, loading is slow enough to need a busy message
_MOST_COMPLAINTS = 5  # the most that are shown about one link
_NEEDS_A_FILE = (
    "This link shows a file, but links never hold one. Open the file to see it with the link's settings."
)
_SECRET = re.compile("[0-9a-f]{32}")  # as storage.js makes it
_OPENING_ERRORS = "bimodal"  # Jin's estimate assumes symmetric errors, and the opening example is skewed


class Session(Settings):
    """The settings, the ``results`` computed from them, and the page's other state.

    ``query`` holds the keys and texts of the link that was opened.
    """

    dataset = param.ClassSelector(class_=Dataset, doc="The data that the settings describe.")
    problem = param.String("", doc="Why the last request was refused.")
    busy = param.String("", doc="The message to show while slow work runs.")
    files = param.Dict(doc="The files in the list of data, by their `Origin`.")
    unusable = param.ClassSelector(class_=DataFile, doc="The latest file, if it was read but gave no sample.")
    moved = param.Event(doc="The page has gone to another tab or step, or its answers have changed.")
    refused = param.Event(doc="A request was refused, so widgets should revert to the session's values.")
    teacher_asked = param.Event(doc="In a class, the teacher has invited everyone, or asked for names.")

    visitor = param.String(
        None, allow_None=True, doc="The secret by which a browser is known, once it is told."
    )
    staged = param.Boolean(False, doc="Whether a lesson's stage has taken the place of the tabs.")
    dark = param.Boolean(False, doc="Whether the page has its dark theme.")
    narrow = param.Boolean(False, doc="Whether the screen is a phone's.")
    upper_canvas = param.Boolean(True, doc="Whether the browser clips Bokeh's overlay canvas to the frame.")

    _is_locked = False  # while it is True, assigning a setting raises; only `_commit` unlocks it

    def __init__(self, query: Mapping[str, str] | None = None, visit: Visit = Visit.ALONE) -> None:
        self.results = shared_results(Recipe())
        super().__init__(dataset=self.results.dataset, h=self.results.h, files={})
        self._is_locked = True
        self.worker = Worker(self.refuse)
        self.visit = visit
        self.seat: Seat | None = None  # a student in a class has one, once the browser is known
        if not self.worker.is_served:
            self.know_visitor(None)
        # Sends the visitor a download, given its name and content. The page replaces this stub.
        self.save: Callable[[str, str | bytes], object] = lambda name, content: None
        self._pending: Changes = {}
        self._after_pending: Callable[[], object] | None = None
        self._is_picked = False  # whether the pending changes pick a source, and apply as far as they go
        self._offered: DataFile | None = None  # the file among the pending changes
        self.requests = 0  # how often other data have been asked for
        self.views: dict[str, Changes] = {}  # by source, as each was left
        self.is_own_view = False  # whether the view is the visitor's, to be remembered when it is left
        self.own_source: str | None = None  # the source of the latest such view
        self.awaited_view: Changes = {}  # a link's settings for the file that it asks for
        self._open_link(query or {})

    def __setattr__(self, name: str, value: Any) -> None:
        """Forbid assigning a setting, which would leave the results out of date."""
        if self._is_locked and (name in SETTINGS or name == "dataset"):
            raise AttributeError(f"A session's {name} cannot be assigned; change a setting with apply().")
        super().__setattr__(name, value)

    @property
    def recipe(self) -> Recipe:
        """Where the data in use come from."""
        return recipe_of(self.results)

    @property
    def file_in_use(self) -> DataFile | None:
        """The file whose table is shown, if any."""
        table = self.recipe.file
        return next((file for file in self.files.values() if table is not None and file.table is table), None)

    @property
    def source(self) -> str:
        """The name of the data in use: an example's, `KNOWN` or a file's origin."""
        if file := self.file_in_use:
            return file.origin
        return self.example if self.recipe.source == "example" else KNOWN

    @property
    def sample_number(self) -> int:
        """Which sample is the visitor's own, in a lesson that gives each student one."""
        if self.sample is not None:
            return int(self.sample)
        digest = hashlib.sha256((self.visitor or "").encode()).digest()
        return SAMPLE_NUMBERS[0] + int.from_bytes(digest) % SAMPLE_NUMBERS[1]

    def know_visitor(self, secret: object) -> None:
        """Take the secret that the browser keeps. One that has none gets a new one, for this page alone."""
        is_usable = isinstance(secret, str) and _SECRET.fullmatch(secret)
        visitor = str(secret) if is_usable else secrets.token_hex(16)
        if self.visit is Visit.STUDENT and self.seat is None:
            follow_teacher = partial(self.param.trigger, "teacher_asked")
            self.seat = Seat(ROOM, visitor, partial(self.worker.later, follow_teacher))
            follow_teacher()
        self.visitor = visitor

    def close(self) -> None:
        """Drop all work and leave any class, because the page has been closed."""
        self.worker.close()
        if self.seat is not None:
            self.seat.leave()

    @property
    def is_loading(self) -> bool:
        """Whether some changes are waiting for their data."""
        return bool(self._pending)

    @property
    def shows_only_recommended(self) -> bool:
        """Whether Explore draws the recommended picture with no single bandwidth beside it."""
        dataset = self.dataset
        return dataset.recommendation is not None and (dataset.blocks_plain_tools or not self.compare)

    @property
    def tab_is_blocked(self) -> bool:
        """Whether the open tab cannot work on these censored data, so that another view stands in for it."""
        return self.dataset.blocks_plain_tools and TABS[self.tab].needs_exact_values

    @property
    def shows_simulated_errors(self) -> bool:
        """Whether the open tab is about simulated errors, and not about the loaded data."""
        return self.tab == "adaptive" and self.errors is not None

    @property
    def methods_to_explore(self) -> tuple[str, ...]:
        """The selectors for the explorer. A lesson may draw none, and the criteria would then be empty."""
        return tuple(self.methods or self.param.methods.default)

    def lacks_file(self, source: str) -> bool:
        """Whether the source is a file that this session does not have."""
        return source in tuple(Origin) and source not in self.files

    def link(self, with_lesson: bool = True) -> str:
        """The query that restores this view. It says nothing about an uploaded file."""
        return links.write(self, self.results, self.file_in_use, with_lesson)

    def open_tab(self, key: str) -> None:
        """Go to a tab. Centre & slope starts on simulated errors if the data are the opening example."""
        if key == "adaptive" and self.errors is None and self.recipe == Recipe():
            self.apply(tab=key, errors=_OPENING_ERRORS)
        else:
            self.apply(tab=key)

    def open_column(self, name: str) -> None:
        """Go from all the columns to one, with the picture that its thumbnail showed."""
        self.apply(column=name, picture="recommended", tab="explore")

    def apply(self, then: Callable[[], object] | None = None, **changes: Any) -> None:
        """Apply all the changes and call ``then``. If any is invalid, apply none and set ``problem``.

        New data or a new kernel are loaded in the background, and take effect when they are ready. If
        ``h`` is out of range for them, the best single bandwidth is used, and ``problem`` says so.
        """
        try:
            changes = clean_changes(changes)
            if is_slow(changes) or self._pending:
                self._queue(changes, then)
            else:
                self._commit(*next_state(self.results, self.results, changes))
                if then is not None:
                    then()
        except Exception as error:
            self.refuse(error_message(error))

    def open_source(self, source: str, **changes: Any) -> None:
        """Go to an example or the known density, with the settings that it was left with."""
        self._is_picked = True
        self.apply(None, **self.views.get(source, {}) | changes | choice_of(source))

    def use_file(self, file: DataFile, then: Callable[[], object] | None = None, **changes: Any) -> None:
        """Go to a file that has been read. Any changes that do not suit it are skipped, with a message."""
        self._offered, self._is_picked = file, True
        reading = tuple(file.corrections.items())
        self.apply(then, **changes, source="file", file=file.table, reading=reading)

    def use_teachers_file(self, file: DataFile, then: Callable[[], object], **changes: Any) -> None:
        """Go to a lesson's own data. A change that does not suit them is refused, and not skipped."""
        self._offered = file
        self.apply(then, **changes, source="file", file=file.table, reading=())

    def add_file(self, file: DataFile, keep_view: bool = False) -> None:
        """List a file that is not in use. It replaces that of the same origin, unless that one is."""
        if self.file_in_use is None or self.file_in_use.origin is not file.origin:
            if not keep_view and self.files.get(file.origin) is not file:
                self.views.pop(file.origin, None)
            self.files = self.files | {file.origin: file}

    def forget_file(self, origin: Origin) -> None:
        """Drop a file and its settings. If it is in use, go back to the opening example first."""
        if self.source == origin:
            self.apply(partial(self.forget_file, origin), example=Recipe.example)
            return
        self.views.pop(origin, None)
        self.param.update(
            files={key: file for key, file in self.files.items() if key != origin}, unusable=None
        )

    def count_request(self) -> int:
        """Note that other data have been asked for, and give the number of that request."""
        self.requests += 1
        return self.requests

    def apply_text(self, name: str, text: str) -> None:
        """Apply one setting as a user typed it."""
        try:
            value = SETTINGS[name].parse_typed(text)
        except KernelcoreError as error:
            self.refuse(str(invalid_value(name, text, error)))
        else:
            self.apply(**{name: value})

    def setter(self, **changes: Any) -> Callable[[], None]:
        """The action of a button that applies these changes."""
        return partial(self.apply, **changes)

    def refuse(self, reason: str) -> None:
        """Show why a request was not met."""
        self.param.update(problem=reason, busy="", refused=True)

    def _queue(self, changes: Changes, then: Callable[[], object] | None) -> None:
        """Start loading for a slow change. A quick change made meanwhile is applied when loading ends."""
        self._pending = merge_changes(self._pending, changes)
        self._after_pending = then or self._after_pending
        if not is_slow(changes):
            return
        if changes.keys() & {"source", "file", "example", "density"}:
            self.count_request()
        size = max(self.results.sample.n, self._pending.get("n", 0))
        if self._pending.get("file") is not None or size > _LARGE_SAMPLE:
            self.busy = "Working on the sample…"
        results, pending, is_picked = self.results, self._pending, self._is_picked

        def work() -> tuple[Results, dict[str, str]]:
            return load_what_fits(results, pending) if is_picked else (load_results(results, pending), {})

        self.worker.run("data", work, self._finish_pending, self._abandon_pending, rebuilds=True)

    def _finish_pending(self, outcome: tuple[Results, dict[str, str]]) -> None:
        changes, then, is_picked = self._pending, self._after_pending, self._is_picked
        self._pending, self._after_pending, self._is_picked = {}, None, False
        self._commit_loaded(*outcome, changes, is_picked=is_picked)
        if then is not None:
            then()

    def _abandon_pending(self, reason: str) -> None:
        file, self._offered = self._offered, None
        self._pending, self._after_pending, self._is_picked = {}, None, False
        if file is not None:
            self.unusable = file
        self.refuse(reason if file is None else f"{file.name} was not loaded. {reason}")

    def _commit_loaded(
        self,
        loaded: Results,
        skipped: dict[str, str],
        changes: Changes,
        complaints: Sequence[str] = (),
        is_picked: bool = False,
    ) -> None:
        changes = {name: value for name, value in changes.items() if name not in skipped}
        complaints = [*complaints, *(f"Skipped {name}: {reason}" for name, reason in skipped.items())]
        complaints = complaints[:_MOST_COMPLAINTS]
        try:
            results, values = next_state(self.results, loaded, changes)
        except KernelcoreError as error:  # only h is still to be checked
            complaints.append(f"Skipped h. {error}")
            results, values = next_state(self.results, loaded, changes | {"h": BEST})
        if self.is_own_view:
            self.views[self.source], self.own_source = view_of(self), self.source
        # A lesson's settings are not the visitor's own, and must not replace those.
        is_of_lesson = (
            changes.get("lesson", None if is_picked or self.is_own_view else self.lesson) is not None
        )
        table = recipe_of(results).file
        values |= self._files_with(table)
        teachers = values.get("files", self.files).get(Origin.TEACHER)
        self.is_own_view = not is_of_lesson or table not in (None, teachers and teachers.table)
        self.awaited_view = {}
        self._commit(results, values | {"problem": " ".join(complaints), "busy": ""})

    def _files_with(self, table: Table | None) -> Changes:
        """The list of files, once data have loaded. A file that other data have overtaken is listed too."""
        file, self._offered = self._offered, None
        if table is not None and all(
            table is not each.table for each in (file, *self.files.values()) if each
        ):
            file = DataFile(Origin.OWN, table.name, table=table)  # a table that came with no file
        if file is None:
            return {"unusable": None} if self.recipe.file is not table else {}
        if self.files.get(file.origin) is not file:
            self.views.pop(file.origin, None)
        return {"files": self.files | {file.origin: file}, "unusable": None}

    def _commit(self, results: Results, values: Changes) -> None:
        """Replace the results and the settings together, and only then call their watchers."""
        values = {"dataset": results.dataset, "problem": ""} | values
        self.results = results
        changed = {name: value for name, value in values.items() if value != getattr(self, name)}
        with batch_call_watchers(self):
            self._is_locked = False
            try:
                self.param.update(changed)
            finally:
                self._is_locked = True

    def _open_link(self, query: Mapping[str, str]) -> None:
        """Apply a link's valid settings, and say which were skipped."""
        wanted, invalid = links.parse(query)
        complaints = [f"Skipped {complaint}" for complaint in invalid]
        needs_file = query.get(links.FILE_KEY) in tuple(Origin)
        if needs_file:  # the page applies the rest if it has that file
            wanted = {name: value for name, value in wanted.items() if name not in links.OF_A_FILE}
            complaints.append(_NEEDS_A_FILE)
        elif wanted.get("tab") == "adaptive" and RECIPE_FIELDS.isdisjoint(wanted):
            wanted.setdefault("errors", _OPENING_ERRORS)
        if wanted:
            self._commit_loaded(*load_what_fits(self.results, wanted), wanted, complaints)
        else:
            self.is_own_view = True
            self.problem = " ".join(complaints[:_MOST_COMPLAINTS])
        if needs_file:
            self.awaited_view = view_among(wanted)
