"""One visitor's state. Every change, from a widget, a link or a lesson, goes through `Session.apply`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import param
from param.parameterized import batch_call_watchers

from kernelcore.for_app import KernelcoreError
from kernelcore.model.dataset import Dataset
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results

from ..runtime.worker import Worker, error_message
from . import links
from .changes import (
    RECIPE_FIELDS,
    Changes,
    clean_changes,
    invalid_value,
    is_slow,
    load_results,
    merge_changes,
    next_state,
    recipe_of,
)
from .kinds import BEST
from .settings import SETTINGS, TABS, Settings
from .shared import shared_results

_LARGE_SAMPLE = 200_000  # a judgement: above this size, loading is slow enough to need a busy message
_MOST_COMPLAINTS = 5  # the most that are shown about one link
_OPENING_ERRORS = "bimodal"  # Adaptive assumes symmetric errors, and the opening example is skewed


class Session(Settings):
    """The settings, the ``results`` computed from them, and the page's other state.

    ``query`` holds the keys and texts of the link that was opened.
    """

    dataset = param.ClassSelector(class_=Dataset, doc="The data that the settings describe.")
    problem = param.String("", doc="Why the last request was refused.")
    busy = param.String("", doc="The message to show while slow work runs.")
    refused = param.Event(doc="A request was refused, so widgets should revert to the session's values.")

    staged = param.Boolean(False, doc="Whether a lesson's stage has taken the place of the tabs.")
    dark = param.Boolean(False, doc="Whether the page has its dark theme.")
    narrow = param.Boolean(False, doc="Whether the screen is a phone's.")
    upper_canvas = param.Boolean(True, doc="Whether the browser clips Bokeh's overlay canvas to the frame.")

    _is_locked = False  # while it is True, assigning a setting raises; only `_commit` unlocks it

    def __init__(self, query: Mapping[str, str] | None = None) -> None:
        self.results = shared_results(Recipe())
        super().__init__(dataset=self.results.dataset, h=self.results.h)
        self._is_locked = True
        self.worker = Worker(self.refuse)
        # Sends the visitor a download, given its name and content. The page replaces this stub.
        self.save: Callable[[str, str | bytes], object] = lambda name, content: None
        self._pending: Changes = {}
        self._after_pending: Callable[[], object] | None = None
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

    def link(self, with_lesson: bool = True) -> str:
        """The query that restores this view. It says nothing about an uploaded file."""
        return links.write(self, self.recipe.source, with_lesson)

    def open_tab(self, key: str) -> None:
        """Go to a tab. Adaptive starts on simulated errors if the data are still the opening example."""
        if key == "adaptive" and self.errors is None and self.recipe == Recipe():
            self.apply(tab=key, errors=_OPENING_ERRORS)
        else:
            self.apply(tab=key)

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
        size = max(self.results.sample.n, self._pending.get("n", 0))
        if "file" in self._pending or size > _LARGE_SAMPLE:
            self.busy = "Working on the sample…"
        work = partial(load_results, self.results, self._pending)
        self.worker.run("data", work, self._finish_pending, self._abandon_pending, rebuilds=True)

    def _finish_pending(self, loaded: Results) -> None:
        changes, then = self._pending, self._after_pending
        self._pending, self._after_pending = {}, None
        self._commit_loaded(loaded, changes)
        if then is not None:
            then()

    def _abandon_pending(self, reason: str) -> None:
        self._pending, self._after_pending = {}, None
        self.refuse(reason)

    def _commit_loaded(self, loaded: Results, changes: Changes) -> None:
        problem = ""
        try:
            results, values = next_state(self.results, loaded, changes)
        except KernelcoreError as error:  # only h is still to be checked
            problem = f"Skipped h. {error}"
            results, values = next_state(self.results, loaded, changes | {"h": BEST})
        self._commit(results, values | {"problem": problem, "busy": ""})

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
        if wanted.get("tab") == "adaptive" and RECIPE_FIELDS.isdisjoint(wanted):
            wanted.setdefault("errors", _OPENING_ERRORS)
        if wanted:
            try:
                loaded = load_results(self.results, wanted)
            except Exception:
                wanted, skipped = self._loadable_changes(wanted)
                complaints += skipped
                loaded = load_results(self.results, wanted)
            self._commit_loaded(loaded, wanted)
        self.problem = " ".join([*complaints[:_MOST_COMPLAINTS], self.problem]).strip()

    def _loadable_changes(self, wanted: Changes) -> tuple[Changes, list[str]]:
        """The changes that load, and complaints about the rest. Adding them one by one finds any conflict."""
        accepted: Changes = {}
        complaints = []
        for name in sorted(wanted, key=list(SETTINGS).index):
            change = {name: wanted[name]}
            try:
                if is_slow(change):
                    load_results(self.results, accepted | change)
            except Exception as error:
                complaints.append(f"Skipped {name}: {error_message(error)}")
            else:
                accepted |= change
        return accepted, complaints
