"""Errors, progress, and what is awkward about the data, each with its remedy one click away."""

from collections.abc import Iterator
from typing import Any

from kernelcore._base.notes import Note
from kernelcore.model.recipe import Dataset, Recipe

from ..components.nodes import Node, button, el, notice
from ..state.session import Session
from .layout import Part

_PROMINENT = {"outliers", "heavy-tail", "boundary", "point-mass", "heaped"}


def quiet_notes(dataset: Dataset, h: float) -> Iterator[Node]:
    """The notes that need no place above the plots."""
    for note in dataset.sample.notes:
        if not _is_prominent(note):
            combed = note.code == "rounded" and h < (dataset.sample.resolution or 0) / 2
            remedy = button("Use the recommended h", "set:h=auto") if combed else None
            yield notice("info", note.message, " ", remedy)


def _is_prominent(note: Note) -> bool:
    return note.doubt or note.code in _PROMINENT


def settings_in_force(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """Each setting that changes the estimate, in words, with the name under which it is undone."""
    recipe = dataset.recipe or Recipe()
    if recipe.bounds:
        sides = (("from", recipe.lower), ("up to", recipe.upper))
        ends = (f"{word} {dataset.written(at)}" for word, at in sides if at is not None)
        yield f"bounded {' '.join(ends)}", "bounds"
    if recipe.log:
        yield "smoothed on the log scale, with h in log units", "log"
    if recipe.weights:
        yield f"weighted by {recipe.weights}", "weights"
    if recipe.counts:
        yield f"counted by {recipe.counts}", "counts"
    if recipe.where:
        yield f"only rows where {recipe.where[0]} = {recipe.where[1]}", "where"
    if recipe.leave_out:
        yield f"without the {' and the '.join(recipe.leave_out).replace('-', ' ')}", "leave_out"


class Notices(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.layout = self.content()
        self._dismissed: set[str] = set()
        self.start()

    def update(self, changed: set[str]) -> None:
        if "data" in changed:
            self._dismissed.clear()
        if changed & {"data", "problem", "busy", "tab"}:
            session = self.session
            problem = (
                notice("error", session.problem, " ", button("Dismiss", "dismiss"))
                if session.problem
                else None
            )
            busy = el("div.notice.info", session.busy, role="status") if session.busy else None
            # The other two tabs do not smooth this sample.
            about_data = () if session.tab in ("simulate", "adaptive") else self._about_data()
            self.layout.show(problem, busy, *about_data)

    def _about_data(self) -> Iterator[Node]:
        in_force = list(settings_in_force(self.session.dataset))
        if in_force:
            chips = (
                button(f"{text} ✕", f"undo:{key}", "chip", aria_label=f"Undo: {text}", title="Undo")
                for text, key in in_force
            )
            yield notice("info", "In force:", *chips)
        for note in self.session.dataset.sample.notes:
            if _is_prominent(note) and note.code not in self._dismissed:
                remedies = (button(label, f"remedy:{label}") for label in self._remedies(note.code))
                hide = button("Hide", f"dismiss:{note.code}", aria_label=f"Hide the note on {note.code}")
                yield notice("doubt", note.message, " ", *remedies, hide)

    def _remedies(self, code: str) -> dict[str, dict[str, Any]]:
        recipe, plain = self.session.recipe, self.session.dataset.plain
        loggable = not recipe.log and plain.support.points[0] > 0 and plain.axis.kind != "datetime"
        log = {"Use the log scale": {"log": True}} if loggable and not plain.axis.origin else {}
        if code == "boundary" and not recipe.log:
            edges = zip(("lower", "upper"), plain.shape.likely_bounds, strict=True)
            return {
                "Set bounds there": {key: edge + plain.axis.origin for key, edge in edges if edge is not None}
            }
        if code == "outliers" and plain.shape.outliers and code not in recipe.leave_out:
            return {"Leave them out": {"leave_out": (*recipe.leave_out, code)}} | log
        if code == "point-mass" and plain.continuous_part is not plain and code not in recipe.leave_out:
            return {"Set it aside": {"leave_out": (*recipe.leave_out, code)}}
        if code == "heaped":
            return {"Use auto": {"h": "auto"}}
        return log if code == "heavy-tail" else {}

    def act(self, verb: str, subject: str) -> None:
        if verb == "remedy":
            notes = self.session.dataset.sample.notes
            offered = {
                label: changes for note in notes for label, changes in self._remedies(note.code).items()
            }
            self.session.apply(**offered.get(subject, {}))
        elif verb == "undo" and subject in (key for _, key in settings_in_force(self.session.dataset)):
            keys = ("lower", "upper") if subject == "bounds" else (subject,)
            self.session.apply(**{key: getattr(Recipe(), key) for key in keys})
        elif verb == "dismiss":
            self._dismissed.add(subject)
            self.session.problem = ""
            self.update({"problem"})
