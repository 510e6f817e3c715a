"""Which data to look at, and the sample that this gives."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from .._base.errors import DataError
from .._base.notes import Note
from .._engine.prepared import PreparedSample
from ..sample import prepare
from ..simulation.densities import known_density
from ..simulation.truth import Truth, truth_of
from ..tables import Table
from ..tables.examples import EXAMPLES, example_table
from ..tables.samples import groups_of, sample_of, table_notes

_OF_ONE_COLUMN: dict[str, Any] = {"lower": None, "upper": None, "log": False, "leave_out": ()}
_OF_ONE_TABLE: dict[str, Any] = {"column": None, "weights": None, "counts": None, "where": None}


@dataclass(frozen=True)
class Recipe:
    """``leave_out`` may hold "outliers" and "point-mass"."""

    source: Literal["example", "known", "file"] = "example"
    example: str = "old_faithful_107"
    file: Table | None = None
    reading: tuple[tuple[str, Any], ...] = ()  # the corrections with which the file was read
    density: str = "gaussian"
    n: int = 400
    seed: int = 1
    replication: int = 0
    rounding: float | None = None
    column: str | None = None
    weights: str | None = None
    counts: str | None = None
    where: tuple[str, str] | None = None
    lower: float | None = None
    upper: float | None = None
    log: bool = False
    leave_out: tuple[str, ...] = ()

    def changed(self, **changes: Any) -> "Recipe":
        """With these changes, and without the settings that made sense only for the data before."""
        different = {key for key, value in changes.items() if getattr(self, key) != value}
        if different & {"source", "example", "file", "density"}:
            changes = _OF_ONE_TABLE | _OF_ONE_COLUMN | changes
        elif "column" in different:
            changes = _OF_ONE_COLUMN | changes
        return replace(self, **changes)

    def is_redraw_of(self, other: "Recipe") -> bool:
        return self.source == "known" and self == replace(other, seed=self.seed, replication=self.replication)

    @property
    def table(self) -> Table | None:
        return {"example": example_table(self.example), "file": self.file}.get(self.source)

    @property
    def bounds(self) -> tuple[float | None, float | None] | None:
        return None if self.lower is None and self.upper is None else (self.lower, self.upper)


@dataclass(frozen=True, eq=False)
class Dataset:
    """``plain`` is the sample as read, and ``sample`` as smoothed: within bounds, or on the log scale."""

    plain: PreparedSample
    sample: PreparedSample
    title: str
    recipe: Recipe | None = None
    file_notes: tuple[Note, ...] = ()
    truth: Truth | None = None
    left_out: dict[str, tuple[float, ...]] = field(default_factory=dict)
    groups: tuple[str, ...] = ()  # in the column that is filtered on

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        return self.file_notes + self.sample.notes

    @property
    def name(self) -> str:
        return self.plain.name or "x"

    def written(self, bound: float) -> str:
        """One of the recipe's bounds, as a date if the values are dates."""
        return self.plain.axis.written(bound - self.plain.axis.origin, 12)

    def bound_from(self, text: str) -> str:
        """A typed date as the number that a recipe holds. Other text is left as it is."""
        if self.plain.axis.kind != "datetime" or not re.match(r"\s*\d{4}-\d\d-\d\d", text):
            return text
        return repr(self.plain.axis.position(np.datetime64(text.strip()), "A bound"))


def dataset_of(x: Any) -> Dataset:
    if isinstance(x, Dataset):
        return x
    if isinstance(x, Recipe):
        return load(x)
    sample = prepare(x)
    return Dataset(sample, sample, sample.name or "Sample")


def load(recipe: Recipe) -> Dataset:
    notes: tuple[Note, ...] = ()
    truth, table = None, recipe.table
    if recipe.source == "known":
        density = known_density(recipe.density)
        plain, title = (
            prepare(density.draw(recipe.n, recipe.seed, recipe.replication, recipe.rounding)),
            density.label,
        )
        # Exact errors are those of the plain estimate of the whole sample.
        if not (recipe.log or recipe.bounds or recipe.leave_out):
            truth = truth_of(density)
    elif table is None:
        raise DataError("No file is loaded yet.")
    else:
        example = EXAMPLES[recipe.example] if recipe.source == "example" else None
        column = recipe.column or (example.column if example else None)
        plain = sample_of(table, column, weights=recipe.weights, counts=recipe.counts, where=recipe.where)
        title = example.label if example else table.name
        notes = table_notes(table, plain.name, recipe.weights, recipe.counts)
    plain, left_out = _leaving_out(plain, recipe.leave_out)
    sample = prepare(plain, recipe.bounds, "log" if recipe.log else "linear")
    groups = tuple(groups_of(table, recipe.where[0])) if table is not None and recipe.where else ()
    return Dataset(plain, sample, title, recipe, notes, truth, left_out, groups)


def _leaving_out(
    sample: PreparedSample, kinds: tuple[str, ...]
) -> tuple[PreparedSample, dict[str, tuple[float, ...]]]:
    """The rest of the sample, with the point masses taken out and the range that was kept."""
    left_out: dict[str, tuple[float, ...]] = {}
    if "point-mass" in kinds and sample.continuous_part is not sample:
        left_out["point-mass"], sample = tuple(sample.point_masses), sample.continuous_part
    if "outliers" in kinds and sample.shape.outliers:
        support, (low, high) = sample.support, sample.shape.bulk
        keep = np.asarray((support.points >= low) & (support.points <= high))
        left_out["outliers"], sample = (low, high), sample.keeping(keep)
    return sample, left_out
