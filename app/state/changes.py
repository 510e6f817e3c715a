"""The state that follows a change of settings. No session is touched here, so a refusal changes nothing."""

from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

from kernelcore.for_app import DataError, KernelcoreError, NoAnswer, number
from kernelcore.model.censoring import NoCensoredForm
from kernelcore.model.dataset import load
from kernelcore.model.recipe import Recipe
from kernelcore.model.results import Results

from ..runtime.worker import error_message
from .kinds import BEST, Scope
from .settings import SETTINGS, defaults
from .shared import is_shareable, shared_results

Changes = dict[str, Any]
RECIPE_FIELDS = {field.name for field in fields(Recipe)}
_WHICH_DATA = {"source", "file", "reading"}
_IN_ORDER = ["source", "file", "reading", *SETTINGS]
_RESULTS_FIELDS = {"kernel", "c", "cutoff", "methods"}  # and h, which is applied last, as it depends on these
# A typed h must be within this factor of the best single bandwidth, though it may always reach so many
# standard deviations. Both are judgements, wide enough for any useful h.
_MOST_H_FACTOR = 1000
_MOST_H_IN_STDS = 10


def clean_changes(changes: Changes) -> Changes:
    """Check each value against its own setting, and convert it to that setting's type.

    Besides settings, changes may name a recipe's ``source``, ``file`` and ``reading``, which a link cannot.
    """
    result = dict(changes)
    for name, value in changes.items():
        if name in SETTINGS:
            try:
                result[name] = SETTINGS[name].clean(value)
            except KernelcoreError as error:
                raise invalid_value(name, value, error) from None
        elif name not in RECIPE_FIELDS:
            raise TypeError(f"There is no setting {name!r}.")
    return result


def invalid_value(name: str, value: object, cause: KernelcoreError) -> DataError:
    """The error for a value that a setting does not take."""
    text = f"{value:g}" if isinstance(value, float) else str(value).strip()
    return DataError(f"{text[:60]!r} is not valid for {name.replace('_', ' ')}: {str(cause).rstrip('.')}.")


def is_slow(changes: Changes) -> bool:
    """Whether the sample must be loaded or smoothed afresh."""
    return "kernel" in changes or not RECIPE_FIELDS.isdisjoint(changes)


def merge_changes(earlier: Changes, later: Changes) -> Changes:
    """Combine two changes. If the later names other data, drop the settings meant for the earlier data."""
    later = _with_source(later)
    if "source" in later:
        of_data = defaults(Scope.SAMPLE, Scope.COLUMN, Scope.TABLE).keys() | RECIPE_FIELDS | {"h"}
        earlier = _only(earlier, earlier.keys() - of_data)
    return earlier | later


def recipe_of(results: Results) -> Recipe:
    """The recipe of the results' data. In the app there always is one."""
    assert results.dataset.recipe is not None
    return results.dataset.recipe


def load_results(current: Results, changes: Changes) -> Results:
    """The slow half of a change: load any new data, and compute what the first drawing will need."""
    before = recipe_of(current)
    recipe = before.changed(**_only(_with_source(changes), RECIPE_FIELDS))
    values = _only(_resets(before, recipe) | changes, _RESULTS_FIELDS)
    try:
        data = {} if recipe == before else _data_for(recipe)
    except NoCensoredForm:
        if replace(before, picture="plain") == recipe:  # the plain curve itself was asked for
            raise
        data = _data_for(replace(recipe, picture="recommended"))
    results = current.changed(**data, **values)
    results.work_ahead()
    return results


def load_what_fits(current: Results, changes: Changes) -> tuple[Results, dict[str, str]]:
    """`load_results` without the changes that do not load, and the reason for each of those.

    Adding them one by one finds any conflict. The data themselves must load, in some column.
    """
    with suppress(Exception):
        return load_results(current, changes), {}
    accepted, skipped = _only(changes, _WHICH_DATA), {}
    if "file" not in accepted:  # a link's own source may be at fault, as a density that cannot be drawn is
        accepted = {}
    for name in sorted(changes.keys() - accepted.keys(), key=_IN_ORDER.index):
        change = {name: changes[name]}
        try:
            is_new = name not in RECIPE_FIELDS or change != _in_effect(current, accepted, name)
            if is_slow(change) and is_new:
                load_results(current, accepted | change)
        except Exception as error:
            skipped[name] = error_message(error)
        else:
            accepted |= change
    return load_results(current, accepted), skipped


def _in_effect(current: Results, changes: Changes, name: str) -> Changes:
    """The value of a recipe's field after these changes."""
    return {name: getattr(recipe_of(current).changed(**_only(_with_source(changes), RECIPE_FIELDS)), name)}


def _data_for(recipe: Recipe) -> Changes:
    """The arguments of `Results.changed` that bring in this recipe's data."""
    if not is_shareable(recipe):
        return {"dataset": load(recipe)}
    shared = shared_results(recipe)
    return {"dataset": shared.dataset, "earlier": shared}


def next_state(current: Results, loaded: Results, changes: Changes) -> tuple[Results, Changes]:
    """The quick half of a change: the new results, and the values that the settings must take.

    ``loaded`` comes from `load_results`, or is ``current`` if the change is not slow.
    """
    recipe = recipe_of(loaded)
    values = _resets(recipe_of(current), recipe) | _only(changes, set(SETTINGS))
    if loaded is not current:
        values |= {name: getattr(recipe, name) for name in RECIPE_FIELDS if name in SETTINGS}
    values = _view_changes(current, loaded, changes) | values
    results = loaded
    if not _RESULTS_FIELDS.isdisjoint(values):
        results = results.changed(**_only(values, _RESULTS_FIELDS))
    if "h" in values:
        values["h"] = _resolve_h(results, values["h"])
        results = results.changed(h=values["h"])
    return results, values


def opens_on_linear_axis(results: Results) -> bool:
    """Whether a recommended estimate that was made on another scale is first drawn on a linear axis."""
    sample = results.sample
    return results.dataset.recommendation is not None and not (
        sample.scale.is_linear or sample.needs_scaled_axis
    )


def _view_changes(current: Results, loaded: Results, changes: Changes) -> Changes:
    """The view settings that change automatically with the recommended estimate."""
    if loaded.dataset.recommendation is None:
        # The recommended estimate chose the axis, so leaving it undoes that choice.
        return {"unlog": False} if current.dataset.recommendation else {}
    if loaded.dataset is not current.dataset:
        return {"unlog": opens_on_linear_axis(loaded)}
    # A user who changes h, the selectors or the kernel wants to see the single-bandwidth curve.
    return {"compare": True} if changes.keys() & {"h", "methods", "kernel", "kernels"} else {}


def _only(changes: Changes, names: set[str]) -> Changes:
    return {name: value for name, value in changes.items() if name in names}


def _with_source(changes: Changes) -> Changes:
    """Add the ``source`` that is implied by naming a file, a density or an example."""
    for name, source in (("file", "file"), ("density", "known"), ("example", "example")):
        if name in changes:
            changes = {"source": source} | changes
            break
    # The session's list holds a file that is not in use, so that other data's results can be shared.
    return changes if changes.get("source", "file") == "file" else changes | {"file": None, "reading": ()}


def _resets(before: Recipe, after: Recipe) -> Changes:
    """The defaults of the settings that applied only to the earlier data."""
    if after is before or after == before or after.is_redraw_of(before):
        return {}
    values = defaults(Scope.SAMPLE) | {"h": BEST}
    if after.table is not before.table:
        values |= defaults(Scope.TABLE)
    if after.table is not before.table or (after.column_name, after.density) != (
        before.column_name,
        before.density,
    ):
        values |= defaults(Scope.COLUMN)
    return values


def _resolve_h(results: Results, h: float | str) -> float:
    """``h`` as a number: the named selector's bandwidth, or ``h`` itself if it is in range for these data."""
    if h == BEST:
        return results.of_sample.best_h
    if isinstance(h, str):
        answer = results.of_selector(h).answer
        if isinstance(answer, NoAnswer):
            raise DataError(answer.reason)
        return answer.value
    best_h = results.of_sample.best_h
    low = best_h / _MOST_H_FACTOR
    high = max(best_h * _MOST_H_FACTOR, _MOST_H_IN_STDS * results.sample.std)
    if low <= h <= high:
        return h
    limits, scale = f"For these data h must be between {number(low)} and {number(high)}", results.sample.scale
    if scale.is_linear:
        raise DataError(f"{limits}.")
    raise DataError(
        f"{limits}, since it is on the {scale.name} scale. To give h in the data's own units, first click "
        f"that scale, after “In force”, to switch it off."
    )
