"""One visitor's state. Every change, from a widget, a link or a lesson, goes through `Session.apply`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import param
from param.parameterized import batch_call_watchers

from kernelcore.for_app import KernelcoreError
from kernelcore.model.recipe import Dataset, Recipe
from kernelcore.model.results import Results

from ..runtime.worker import Worker, explain
from . import links
from .changes import OF_RECIPE, Changes, checked, is_slow, merged, prepared, recipe_of, refusal, settled
from .common import common_results
from .settings import SETTINGS, Settings

_LARGE_SAMPLE = 200_000  # work on one of this size takes long enough to be announced
_MOST_COMPLAINTS = 5
_OPENING_ERRORS = "bimodal"


class Session(Settings):
    """The settings, the ``results`` that follow from them, and what else the page follows.

    ``query`` holds the keys and texts of the link that was opened.
    """

    dataset = param.ClassSelector(class_=Dataset, doc="The data that the settings describe.")
    problem = param.String("", doc="Why the last request was refused.")
    busy = param.String("", doc="What is being worked on.")
    refused = param.Event(doc="Widgets should go back to showing the state as it is.")

    staged = param.Boolean(False, doc="Whether a lesson's stage has taken the place of the tabs.")
    dark = param.Boolean(False, doc="Whether the page has its dark theme.")
    narrow = param.Boolean(False, doc="Whether the screen is a phone's.")
    upper_canvas = param.Boolean(True, doc="Whether the browser keeps a plot's upper canvas in its frame.")

    _is_locked = False  # against any change of a setting but by `_commit`

    def __init__(self, query: Mapping[str, str] | None = None) -> None:
        self.results = common_results(Recipe())
        super().__init__(dataset=self.results.dataset, h=self.results.h)
        self._is_locked = True
        self.worker = Worker(self.refuse)
        # Hands a file's name and content to the visitor. The page provides it.
        self.save: Callable[[str, str | bytes], object] = lambda name, content: None
        self._pending: Changes = {}
        self._afterwards: Callable[[], object] | None = None
        self._open_link(query or {})

    def __setattr__(self, name: str, value: Any) -> None:
        """A setting that was only assigned would leave the results as they were, so that is refused."""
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
        return self.dataset.recommendation is not None and not self.compare

    @property
    def shows_simulated_errors(self) -> bool:
        """Whether the open tab is about simulated errors, and not about the loaded data."""
        return self.tab == "adaptive" and self.errors is not None

    def link(self, with_lesson: bool = True) -> str:
        """The query that restores this view. It says nothing about an uploaded file."""
        return links.write(self, self.recipe.source, with_lesson)

    def open_tab(self, key: str) -> None:
        """Go to a tab. The opening example is skewed, so Adaptive starts on errors that suit it."""
        if key == "adaptive" and self.errors is None and self.recipe == Recipe():
            self.apply(tab=key, errors=_OPENING_ERRORS)
        else:
            self.apply(tab=key)

    def apply(self, then: Callable[[], object] | None = None, **changes: Any) -> None:
        """Make the changes together and call ``then`` or, if any is refused, make none and say why.

        New data or another kernel are worked on in the background, and take effect when they are ready.
        If ``h`` turns out not to suit them, they take effect with the best single h and a message.
        """
        try:
            changes = checked(changes)
            if is_slow(changes) or self._pending:
                self._queue(changes, then)
            else:
                self._commit(*settled(self.results, self.results, changes))
                if then is not None:
                    then()
        except Exception as error:
            self.refuse(explain(error))

    def apply_text(self, name: str, text: str) -> None:
        """Apply one setting as a user typed it."""
        try:
            value = SETTINGS[name].parse(text)
        except KernelcoreError as error:
            self.refuse(str(refusal(name, text, error)))
        else:
            self.apply(**{name: value})

    def setter(self, **changes: Any) -> Callable[[], None]:
        """The action of a button that applies these changes."""
        return partial(self.apply, **changes)

    def refuse(self, reason: str) -> None:
        """Show why a request was not met."""
        self.param.update(problem=reason, busy="", refused=True)

    def _queue(self, changes: Changes, then: Callable[[], object] | None) -> None:
        """A change made while data are loading waits for them, and is not lost."""
        self._pending = merged(self._pending, changes)
        self._afterwards = then or self._afterwards
        if not is_slow(changes):
            return
        size = max(self.results.sample.n, self._pending.get("n", 0))
        if "file" in self._pending or size > _LARGE_SAMPLE:
            self.busy = "Working on the sample…"
        work = partial(prepared, self.results, self._pending)
        self.worker.run("data", work, self._finish_pending, self._abandon_pending, rebuilds=True)

    def _finish_pending(self, ready: Results) -> None:
        changes, then = self._pending, self._afterwards
        self._forget_pending()
        self._commit_prepared(ready, changes)
        if then is not None:
            then()

    def _abandon_pending(self, reason: str) -> None:
        self._forget_pending()
        self.refuse(reason)

    def _forget_pending(self) -> None:
        self._pending = {}
        self._afterwards = None

    def _commit_prepared(self, ready: Results, changes: Changes) -> None:
        problem = ""
        try:
            results, values = settled(self.results, ready, changes)
        except KernelcoreError as error:  # only h is still to be checked
            problem = f"Skipped h. {error}"
            results, values = settled(self.results, ready, changes | {"h": "auto"})
        self._commit(results, values | {"problem": problem, "busy": ""})

    def _commit(self, results: Results, values: Changes) -> None:
        """Put the whole new state in place, and only then tell those who follow it."""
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
        """Apply all of a link that can be applied, and say what was skipped."""
        wanted, bad = links.parse(query)
        complaints = [f"Skipped {setting}" for setting in bad]
        if wanted.get("tab") == "adaptive" and OF_RECIPE.isdisjoint(wanted):
            wanted.setdefault("errors", _OPENING_ERRORS)
        if wanted:
            try:
                ready = prepared(self.results, wanted)
            except Exception:
                wanted, skipped = self._workable_part(wanted)
                complaints += skipped
                ready = prepared(self.results, wanted)
            self._commit_prepared(ready, wanted)
        self.problem = " ".join([*complaints[:_MOST_COMPLAINTS], self.problem]).strip()

    def _workable_part(self, wanted: Changes) -> tuple[Changes, list[str]]:
        """Settings of the data can be wrong only together, so they are added one by one to find which."""
        accepted: Changes = {}
        complaints = []
        for name in SETTINGS:
            if name not in wanted:
                continue
            change = {name: wanted[name]}
            try:
                if is_slow(change):
                    prepared(self.results, accepted | change)
            except Exception as error:
                complaints.append(f"Skipped {name}: {explain(error)}")
            else:
                accepted |= change
        return accepted, complaints
