"""One-click changes: a remedy for each note on the sample, and an undo for each setting in force."""

from typing import Any

from kernelcore.for_app import Note, join_with_and, period_as_text, period_in_words, shortened
from kernelcore.model.dataset import Dataset
from kernelcore.model.recipe import Recipe

from ..components.nodes import Node, button
from ..state.kinds import BEST
from ..state.session import Session
from .verdicts import banner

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
    if recipe.clusters is not None:
        dependence = dataset.recorded.dependence
        words = "chains by" if dependence and dependence.kind == "series" else "clustered by"
        changes.append((f"{words} {recipe.clusters}", {"clusters": None}))
    if recipe.where:
        name, label = recipe.where
        changes.append((f"only rows where {name} = {label}", {"where": None}))
    # Undoing a status, a cap or a floor also undoes the choice of the exact values, which went with it.
    others = tuple(kind for kind in recipe.leave_out if kind != "censored")
    if recipe.status:
        changes.append(
            ("censored where {} = {}".format(*recipe.status), {"status": None, "leave_out": others})
        )
    if recipe.cap is not None:
        changes.append((f"capped at {recipe.cap:.12g}", {"cap": None, "leave_out": others}))
    if recipe.floor is not None:
        changes.append((f"with a floor at {recipe.floor:.12g}", {"floor": None, "leave_out": others}))
    if recipe.missing:
        codes = join_with_and([f"{code:.12g}" for code in recipe.missing])
        changes.append((f"{codes} taken as missing", {"missing": ()}))
    if "censored" in recipe.leave_out:
        changes.append(("exact values alone", {"leave_out": others}))
    if others:
        kinds = " and the ".join(kind.replace("-", " ") for kind in others)
        still_out = tuple(kind for kind in recipe.leave_out if kind == "censored")
        changes.append((f"without the {kinds}", {"leave_out": still_out}))
    return changes


def settings_of_rows(dataset: Dataset) -> list[Change]:
    """Those of the settings in force that hold for every column of the table."""
    of_rows = {"weights", "counts", "clusters", "where"}
    changes = [change for change in settings_in_force(dataset) if of_rows & change[1].keys()]
    if dataset.recipe and dataset.recipe.series != "auto":
        words = "taken as a series" if dataset.recipe.series == "on" else "not taken as a series"
        changes.append((words, {"series": "auto"}))
    return changes


def offer_of_exact_values(session: Session, tools: str) -> Node:
    """The banner in the place of these ``tools``, while the data are too censored for them."""

    def use_exact_values() -> None:
        session.apply(leave_out=(*session.leave_out, "censored"))

    offer = button("Use the exact values alone", use_exact_values)
    return banner(f"{tools} cannot count censored values.", offer)


def remedies(note: Note, dataset: Dataset) -> list[Change]:
    """What can be done about a note on the sample."""
    recipe = dataset.recipe or Recipe()
    plain = dataset.recorded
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
        case "cap" if recipe.table and not plain.axis.time_unit:
            return _as_limit(note, dataset)
        case "missing-code" if recipe.table and not plain.axis.time_unit and plain.suspected_code is not None:
            code = plain.suspected_code + plain.axis.origin
            return [(f"Leave out {code:.12g}", {"missing": (*recipe.missing, code)})]
        case "status" if status := dataset.suggested_status:
            label = f"Read {shortened(status.name, 30)} = {shortened(status.label, 30)} as censored"
            return [(label, {"status": (status.name, status.label)})]
        case "clusters" if (ids := dataset.suggested_clusters) is not None:
            return [(f"Use {shortened(ids, 30)} as clusters", {"clusters": ids})]
        case "exact-only" if "censored" in recipe.leave_out:
            others = tuple(kind for kind in recipe.leave_out if kind != "censored")
            return [("Count them again", {"leave_out": others})]
        case "cycle" if dataset.recommendation and not dataset.blocks_plain_tools:
            return [("Show the plain curve", {"picture": "plain", "h": BEST})]
        case "heaped" | "converted-units" if not dataset.recommendation:
            return [("Use the best single bandwidth", {"h": BEST})]
        case "heavy-tail":
            return _scale_for_tails(dataset)
    return []


def _as_limit(note: Note, dataset: Dataset) -> list[Change]:
    """Read the pile that this note is about as censored. There is one note for each pile, in order."""
    sample = dataset.recorded
    notes = (each for each in dataset.sample_notes if each.code == "cap")
    index = dict(zip(notes, sample.ties.caps, strict=False)).get(note)
    if index is None:
        return []
    limit = float(sample.support.points[index]) + sample.axis.origin
    setting, words = ("cap", "at least") if 2 * index >= len(sample.support.points) else ("floor", "at most")
    return [(f"Read as {words} {limit:.12g}", {setting: limit})]


def _scale_for_tails(dataset: Dataset) -> list[Change]:
    plain = dataset.plain
    if not dataset.sample.scale.is_linear or not plain.axis.has_zero:
        return []
    name = "log" if plain.support.points[0] > 0 else "asinh"
    return [(f"Use the {name} scale", {"scale": name})]
