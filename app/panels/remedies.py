"""Changes that are offered beside the data: a remedy for each note, and the undoing of each setting."""

from typing import Any, NamedTuple

from kernelcore.for_app import Note, period_as_text, period_in_words
from kernelcore.model.recipe import Dataset, Recipe


class Offer(NamedTuple):
    """Some words, and the changes of settings that a click on them makes."""

    label: str
    changes: dict[str, Any]


def settings_in_force(dataset: Dataset) -> list[Offer]:
    """Each setting that changes the estimate, in words, with the changes that undo it."""
    recipe = dataset.recipe or Recipe()
    offers = []
    if recipe.period:
        offers.append(Offer(period_in_words(dataset.plain.axis), {"period": None}))
    if recipe.bounds:
        words = "bounded"
        if recipe.lower is not None:
            words += f" from {dataset.written(recipe.lower)}"
        if recipe.upper is not None:
            words += f" up to {dataset.written(recipe.upper)}"
        offers.append(Offer(words, {"lower": None, "upper": None}))
    if not dataset.sample.scale.is_linear and not dataset.recommendation:
        scale = dataset.sample.scale.name
        offers.append(Offer(f"smoothed on the {scale} scale, with h in {scale} units", {"scale": None}))
    if recipe.weights:
        offers.append(Offer(f"weighted by {recipe.weights}", {"weights": None}))
    if recipe.counts:
        offers.append(Offer(f"counted by {recipe.counts}", {"counts": None}))
    if recipe.where:
        name, label = recipe.where
        offers.append(Offer(f"only rows where {name} = {label}", {"where": None}))
    if recipe.leave_out:
        kinds = " and the ".join(kind.replace("-", " ") for kind in recipe.leave_out)
        offers.append(Offer(f"without the {kinds}", {"leave_out": ()}))
    return offers


def remedies(note: Note, dataset: Dataset) -> list[Offer]:
    """What can be done about a note on the sample."""
    recipe = dataset.recipe or Recipe()
    plain = dataset.plain
    can_leave_out = note.code not in recipe.leave_out
    leaving_out = {"leave_out": (*recipe.leave_out, note.code)}
    match note.code:
        case "circular" if plain.suspicion:
            return [Offer("Join the ends", {"period": period_as_text(plain.suspicion.period)})]
        case "boundary" if dataset.sample.scale.is_linear:
            edges = zip(("lower", "upper"), plain.shape.likely_bounds, strict=True)
            bounds = {side: edge + plain.axis.origin for side, edge in edges if edge is not None}
            return [Offer("Set bounds there", bounds)]
        case "outliers" if plain.shape.outliers and can_leave_out:
            return [Offer("Leave them out", leaving_out), *_scale_for_tails(dataset)]
        case "point-mass" if plain.continuous_part is not plain and can_leave_out:
            return [Offer("Set it aside", leaving_out)]
        case "cycle" if dataset.recommendation:
            return [Offer("Show the plain curve", {"picture": "plain", "h": "auto"})]
        case "heaped" | "converted-units":
            return [Offer("Use auto", {"h": "auto"})]
        case "heavy-tail":
            return _scale_for_tails(dataset)
    return []


def _scale_for_tails(dataset: Dataset) -> list[Offer]:
    plain = dataset.plain
    if not dataset.sample.scale.is_linear or not plain.axis.has_zero:
        return []
    name = "log" if plain.support.points[0] > 0 else "asinh"
    return [Offer(f"Use the {name} scale", {"scale": name})]
