"""What a change of settings leads to. Nothing here touches a session, so a refusal leaves no trace."""

from dataclasses import fields
from typing import Any

from kernelcore.for_app import DataError, KernelcoreError, NoAnswer, number
from kernelcore.model.recipe import Recipe, load
from kernelcore.model.results import Results

from .common import common_results, is_common
from .kinds import Lasts
from .settings import SETTINGS, defaults

Changes = dict[str, Any]
OF_RECIPE = {field.name for field in fields(Recipe)}
_OF_RESULTS = {"kernel", "c", "cutoff", "methods"}  # and h, which is settled last


def checked(changes: Changes) -> Changes:
    """The changes as they are to be kept, if each is within its own setting's bounds.

    Besides the settings they may name a recipe's ``source``, ``file`` and ``reading``, which no link can.
    """
    result = dict(changes)
    for name, value in changes.items():
        if name in SETTINGS:
            try:
                result[name] = SETTINGS[name].checked(value)
            except KernelcoreError as error:
                raise refusal(name, value, error) from None
        elif name not in OF_RECIPE:
            raise TypeError(f"There is no setting {name!r}.")
    return result


def refusal(name: str, value: object, cause: KernelcoreError) -> DataError:
    """The error for a value that a setting does not take."""
    text = f"{value:g}" if isinstance(value, float) else str(value).strip()
    return DataError(f"{text[:60]!r} will not do for {name.replace('_', ' ')}: {str(cause).rstrip('.')}.")


def is_slow(changes: Changes) -> bool:
    """Whether the sample must be loaded or smoothed afresh."""
    return "kernel" in changes or not OF_RECIPE.isdisjoint(changes)


def merged(earlier: Changes, later: Changes) -> Changes:
    """Two changes as one. If the later one names other data, what was meant for the earlier data lapses."""
    later = _with_source(later)
    if "source" in later:
        lapsed = OF_RECIPE | {"h", "cutoff"}
        earlier = {name: value for name, value in earlier.items() if name not in lapsed}
    return earlier | later


def recipe_of(results: Results) -> Recipe:
    """In the app, all data come from a recipe."""
    assert results.dataset.recipe is not None
    return results.dataset.recipe


def prepared(current: Results, changes: Changes) -> Results:
    """The results for the changed data or kernel, worked out ahead. This is the slow part."""
    before = recipe_of(current)
    recipe = before.changed(**_among(_with_source(changes), OF_RECIPE))
    values = _among(_lapsed(before, recipe) | changes, _OF_RESULTS)
    if recipe == before:
        results = current.changed(**values)
    elif is_common(recipe):
        common = common_results(recipe)
        results = current.changed(dataset=common.dataset, earlier=common, **values)
    else:
        results = current.changed(dataset=load(recipe), **values)
    results.work_ahead()
    return results


def settled(current: Results, ready: Results, changes: Changes) -> tuple[Results, Changes]:
    """The results and the values of the settings after a change.

    ``ready`` is what `prepared` gave or, if the change is not slow, ``current`` again.
    """
    recipe = recipe_of(ready)
    values = _lapsed(recipe_of(current), recipe) | _among(changes, set(SETTINGS))
    if ready is not current:
        values |= {name: getattr(recipe, name) for name in OF_RECIPE if name in SETTINGS}
    values = _for_the_picture(current, ready, changes) | values
    results = ready
    if not _OF_RESULTS.isdisjoint(values):
        results = results.changed(**_among(values, _OF_RESULTS))
    if "h" in values:
        values["h"] = _usable_h(results, values["h"])
        results = results.changed(h=values["h"])
    return results, values


def _for_the_picture(current: Results, ready: Results, changes: Changes) -> Changes:
    """What a recommended picture changes of its own accord."""
    if ready.dataset.recommendation is None:
        # The axis was the picture's choice, and goes with it.
        return {"unlog": False} if current.dataset.recommendation else {}
    if ready.dataset is not current.dataset:
        return {"unlog": not (ready.sample.scale.is_linear or ready.sample.is_lopsided)}
    # Whoever reaches for a bandwidth wants to see its curve.
    return {"compare": True} if changes.keys() & {"h", "methods", "kernel", "kernels"} else {}


def _among(changes: Changes, names: set[str]) -> Changes:
    return {name: value for name, value in changes.items() if name in names}


def _with_source(changes: Changes) -> Changes:
    """Naming an example, a density or a file also chooses it."""
    for name, source in (("file", "file"), ("density", "known"), ("example", "example")):
        if name in changes:
            return {"source": source} | changes
    return changes


def _lapsed(before: Recipe, after: Recipe) -> Changes:
    """Fresh values for the settings that were meant for the data before."""
    if after is before or after == before or after.is_redraw_of(before):
        return {}
    values = defaults(Lasts.SAMPLE) | {"h": "auto"}
    if after.table is not before.table:
        values |= defaults(Lasts.TABLE)
    return values


def _usable_h(results: Results, h: float | str) -> float:
    """A selector's answer, or the number itself if these data can be drawn with it."""
    if isinstance(h, str):
        answer = results.of_selector(h).answer
        if isinstance(answer, NoAnswer):
            raise DataError(answer.reason)
        return answer.value
    best_h = results.of_sample.best_h
    low = best_h / 1000
    high = max(best_h * 1000, 10 * results.sample.std)
    if not low <= h <= high:
        limits = f"For these data h must be between {number(low)} and {number(high)}"
        if results.sample.scale.is_linear:
            raise DataError(f"{limits}.")
        name = results.sample.scale.name
        raise DataError(
            f"{limits}, since it is on the {name} scale. To give h in the data's own units, first click "
            f"that scale, after “In force”, to switch it off."
        )
    return h
