"""One-click changes: a remedy for each note on the sample, and an undo for each setting in force."""

from typing import Any

from kernelcore.for_app import Note, period_as_text, period_in_words
from kernelcore.model.recipe import Dataset, Recipe

Change = tuple[str, dict[str, Any]]  # a button's label, and the settings that a click applies


def settings_in_force(dataset: Dataset) -> list[Change]:
    """Each setting that changes the estimate, in words, with the settings that undo it."""
    recipe = dataset.recipe or Recipe()
    changes: list[Change] = []
    if recipe.period:
        changes.append((period_in_words(dataset.plain.axis), {"period": None}))
    if recipe.bounds:
        words = "bounded"
        if recipe.lower is not None:
            words += f" from {dataset.written(recipe.lower)}"
        if recipe.upper is not None:
            words += f" up to {dataset.written(recipe.upper)}"
        changes.append((words, {"lower": None, "upper": None}))
    if not dataset.sample.scale.is_linear and not dataset.recommendation:
        scale = dataset.sample.scale.name
        changes.append((f"smoothed on the {scale} scale, with h in {scale} units", {"scale": None}))
    if recipe.weights:
        changes.append((f"weighted by {recipe.weights}", {"weights": None}))
    if recipe.counts:
        changes.append((f"counted by {recipe.counts}", {"counts": None}))
    if recipe.where:
        name, label = recipe.where
        changes.append((f"only rows where {name} = {label}", {"where": None}))
    if recipe.leave_out:
        kinds = " and the ".join(kind.replace("-", " ") for kind in recipe.leave_out)
        changes.append((f"without the {kinds}", {"leave_out": ()}))
    return changes


def remedies(note: Note, dataset: Dataset) -> list[Change]:
    """What can be done about a note on the sample."""
    recipe = dataset.recipe or Recipe()
    plain = dataset.plain
    can_leave_out = note.code not in recipe.leave_out
    leaving_out = {"leave_out": (*recipe.leave_out, note.code)}
    match note.code:
        case "circular" if plain.suspected_period:
            return [("Join the ends", {"period": period_as_text(plain.suspected_period.period)})]
        case "boundary" if dataset.sample.scale.is_linear:
            edges = zip(("lower", "upper"), plain.shape.likely_bounds, strict=True)
            bounds = {side: edge + plain.axis.origin for side, edge in edges if edge is not None}
            return [("Set bounds there", bounds)]
        case "outliers" if plain.shape.outliers and can_leave_out:
            return [("Leave them out", leaving_out), *_scale_for_tails(dataset)]
        case "point-mass" if plain.continuous_part is not plain and can_leave_out:
            return [("Set it aside", leaving_out)]
        case "cycle" if dataset.recommendation:
            return [("Show the plain curve", {"picture": "plain", "h": "auto"})]
        case "heaped" | "converted-units" if not dataset.recommendation:
            return [("Use the best single bandwidth", {"h": "auto"})]
        case "heavy-tail":
            return _scale_for_tails(dataset)
    return []


def _scale_for_tails(dataset: Dataset) -> list[Change]:
    plain = dataset.plain
    if not dataset.sample.scale.is_linear or not plain.axis.has_zero:
        return []
    name = "log" if plain.support.points[0] > 0 else "asinh"
    return [(f"Use the {name} scale", {"scale": name})]
