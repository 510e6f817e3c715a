"""One visitor's state. Every change, from a widget, a link or a lesson, goes through `Session.apply`."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any
from urllib.parse import urlencode

import param

from kernelcore._base.errors import DataError
from kernelcore.model import Explorer
from kernelcore.model.recipe import Dataset, Recipe, load

from ..plots.look import Look
from ..runtime.worker import Worker
from . import settings

_OF_RECIPE = {field.name for field in fields(Recipe)}
_OF_ONE_SAMPLE: dict[str, Any] = {
    "binwidth": None,
    "shift": 0.0,
    "m": None,
    "everything": False,
    "knots": None,
}
_FROM_A_FILE = {"h", "cutoff", "binwidth", "predictors"}


class Session(param.Parameterized):
    """The parameters are the view's settings; ``explorer`` holds the data and the model's."""

    tab = param.String("explore")
    projector = param.Boolean(False)
    kernels = param.Boolean(False)
    unlog = param.Boolean(False)
    everything = param.Boolean(False)
    all_selectors = param.Boolean(False)
    binwidth = param.Number(None)
    shift = param.Number(0.0)
    m = param.Integer(None)
    preset = param.String(None)
    densities = param.Parameter(("gaussian",))
    sizes = param.Parameter((100, 400, 1600))
    selectors = param.Parameter(("auto", "ucv", "bcv", "stabilized"))
    replications = param.Integer(100)
    study_seed = param.Integer(1)
    errors = param.String(None)
    errors_n = param.Integer(200)
    errors_seed = param.Integer(1)
    regression = param.Boolean(False)
    predictors = param.Parameter(())
    placement = param.String("quantiles")
    steps = param.Integer(1)
    knots = param.Integer(None)
    lesson = param.String(None)
    step = param.Integer(1)

    narrow = param.Boolean(False, doc="Whether the screen is a phone's.")
    dark = param.Boolean(False)
    problem = param.String("", doc="Why the last request was refused.")
    busy = param.String("", doc="What is being worked on.")
    refused = param.Event(doc="Widgets should go back to showing the state as it is.")

    def __init__(self, query: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.worker = Worker(self.refuse)
        self.explorer = Explorer(load(Recipe()))
        self.save: Callable[[str, str], object] = lambda name, content: None
        self._pending: dict[str, Any] = {}
        self._open_link(query or {})

    @property
    def dataset(self) -> Dataset:
        return self.explorer._dataset()

    @property
    def recipe(self) -> Recipe:
        assert self.dataset.recipe is not None
        return self.dataset.recipe

    @property
    def look(self) -> Look:
        return Look(self.dark, self.projector, self.narrow)

    def refuse(self, reason: str) -> None:
        self.param.update(problem=reason, busy="", refused=True)

    def apply_text(self, key: str, text: str) -> None:
        """A setting as a user typed it."""
        try:
            value = settings.PARSERS[key](text.strip())
        except DataError as reason:
            self.refuse(
                f"{text.strip()[:60]!r} will not do for {key.replace('_', ' ')}: {str(reason).rstrip('.')}."
            )
        else:
            self.apply(**{key: value})

    def apply(self, then: Callable[[], object] | None = None, **changes: Any) -> None:
        """Make the changes together or, if any is refused, not at all."""
        slow = set(changes) & {*_OF_RECIPE, "kernel"}
        if not slow and not self._pending:
            try:
                self._commit(None, changes, then)
            except ValueError as reason:
                self.refuse(str(reason))
            return
        # A change made while data are loading waits for them, and is not lost.
        self._pending = wanted = _merged(self._pending, changes)
        if slow:
            if "file" in wanted or max(self.dataset.sample.n, wanted.get("n", 0)) > 200_000:
                self.busy = "Working on the sample…"
            self.worker.run(
                "data",
                lambda: self._prepare(wanted),
                lambda ready: self._commit(ready, self._pending, then),
                self._abandon,
            )

    def _abandon(self, reason: str) -> None:
        self._pending = {}
        self.refuse(reason)

    def _prepare(self, changes: dict[str, Any]) -> Explorer:
        of_data = {key: value for key, value in _with_source(changes).items() if key in _OF_RECIPE}
        recipe = self.recipe.changed(**of_data)
        model = {key: changes[key] for key in ("kernel", "c", "methods") if key in changes}
        same = recipe == self.recipe
        cutoff = changes.get(
            "cutoff", self.explorer.cutoff if same or recipe.is_redraw_of(self.recipe) else None
        )
        return self.explorer._prepared(data=self.dataset if same else load(recipe), cutoff=cutoff, **model)

    def _commit(
        self, ready: Explorer | None, changes: dict[str, Any], then: Callable[[], object] | None
    ) -> None:
        model = {key: value for key, value in changes.items() if key in settings.OF_MODEL}
        view = {key: value for key, value in changes.items() if key in settings.OF_VIEW}
        source, problem = ready or self.explorer, ""
        if ready is not None:
            model = {"data": ready.data, "cutoff": ready.cutoff} | model
            recipe = ready._dataset().recipe
            if recipe is not None and recipe != self.recipe and not recipe.is_redraw_of(self.recipe):
                model = {"h": "auto"} | model
                view = (
                    _OF_ONE_SAMPLE | ({} if recipe.table is self.recipe.table else {"predictors": ()}) | view
                )
        if "h" in model:
            try:
                model["h"] = _usable_h(source, model["h"])
            except DataError as reason:
                if ready is None:
                    raise
                model["h"], problem = source._evidence().recommended, f"Skipped h. {reason}"
        self._pending = {}
        if ready is not None:
            self.explorer._adopt(ready)
        # The view's settings are in place, though not yet announced, when the model's watchers run.
        with param.parameterized.batch_call_watchers(self):
            self.param.update(**view, problem=problem, **({} if ready is None else {"busy": ""}))
            self.explorer.param.update(**model)
        if then is not None:
            then()

    def _open_link(self, query: Mapping[str, str]) -> None:
        wanted, complaints = settings.parse({key: text for key, text in query.items() if key != "theme"})
        accepted: dict[str, Any] = {}
        ready = None
        # Settings of the data can be wrong only together, so a failure is traced key by key.
        for attempt in [wanted, *({key: wanted[key]} for key in settings.PARSERS if key in wanted)]:
            try:
                if set(attempt) & {*_OF_RECIPE, "kernel"}:
                    ready = self._prepare(accepted | attempt)
            except ValueError as reason:
                complaints += [] if attempt is wanted else [f"Skipped {next(iter(attempt))}: {reason}"]
                continue
            accepted |= attempt
            if attempt is wanted:
                break
        if accepted:
            self._commit(ready or self._prepare(accepted), accepted, None)
        self.problem = " ".join([*complaints[:5], self.problem]).strip()

    def link(self) -> str:
        """The query that restores this view. It says nothing about an uploaded file."""
        recipe, blank, explorer = self.recipe, Recipe(), self.explorer
        unused = {"example": ("density", "n", "seed", "replication", "rounding"), "known": ("example",)}
        values = {
            key: getattr(recipe, key)
            for key in settings.OF_DATA
            if key not in unused.get(recipe.source, settings.OF_DATA)
            and (key in ("example", "density") or getattr(recipe, key) != getattr(blank, key))
        }
        for owner, keys in ((explorer, settings.OF_MODEL), (self, settings.OF_VIEW)):
            changed = (
                key for key in keys if key in ("h", "tab") or getattr(owner, key) != owner.param[key].default
            )
            values |= {key: getattr(owner, key) for key in changed}
        hidden = _FROM_A_FILE if recipe.source == "file" else set()
        return urlencode(
            {key: settings.as_text(key, v) for key, v in values.items() if key not in hidden}, safe=","
        )


def _with_source(changes: dict[str, Any]) -> dict[str, Any]:
    """Naming an example, a density or a file also chooses it."""
    for key, source in (("file", "file"), ("density", "known"), ("example", "example")):
        if key in changes:
            return {"source": source} | changes
    return changes


def _merged(earlier: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    later = _with_source(later)
    if "source" in later:  # settings for other data no longer apply
        earlier = {key: value for key, value in earlier.items() if key not in {*_OF_RECIPE, "h", "cutoff"}}
    return earlier | later


def _usable_h(explorer: Explorer, h: float | str) -> float:
    if isinstance(h, str):
        answer = explorer.selection(h)
        if isinstance(answer, str):
            raise DataError(answer)
        return answer.value
    recommended = explorer._evidence().recommended
    low, high = recommended / 1000, max(recommended * 1000, 10 * explorer._sample.std)
    if not low <= h <= high:
        raise DataError(f"For these data h must be between {low:.3g} and {high:.3g}.")
    return h
