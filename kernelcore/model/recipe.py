"""Which data to look at, and the sample that this gives."""

import re
from dataclasses import dataclass, field, replace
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
    """Where the values come from, and what is done to them before they are smoothed.

    ``source`` says which of ``example``, ``file`` and ``density`` is in use. ``where`` is a column and
    the label of the value that it must have. ``leave_out`` may hold "outliers" and "point-mass".
    """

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
        recipe = replace(self, **changes)
        # A column that has become the one to smooth gives up its earlier role.
        roles = {"weights": recipe.weights, "counts": recipe.counts}
        if recipe.where:
            roles["where"] = recipe.where[0]
        given_up: dict[str, Any] = {
            role: None for role, name in roles.items() if role not in changes and name == recipe.column_name
        }
        return replace(recipe, **given_up)

    def is_redraw_of(self, other: "Recipe") -> bool:
        """Whether both draw from the same known density, and differ at most in their random numbers."""
        return self.source == "known" and self == replace(other, seed=self.seed, replication=self.replication)

    @property
    def table(self) -> Table | None:
        """The table in use. A known density has none."""
        if self.source == "example":
            return example_table(self.example)
        return self.file if self.source == "file" else None

    @property
    def column_name(self) -> str | None:
        """The column to smooth: the one chosen, or else the table's usual one."""
        if self.column or self.table is None:
            return self.column
        if self.source == "example":
            return EXAMPLES[self.example].column or self.table.default_column
        return self.table.default_column

    @property
    def bounds(self) -> tuple[float | None, float | None] | None:
        """The bounds as the library takes them."""
        if self.lower is None and self.upper is None:
            return None
        return self.lower, self.upper

    @property
    def scale(self) -> str:
        """The scale as the library takes it."""
        return "log" if self.log else "linear"

    @property
    def alters_values(self) -> bool:
        """Whether what is smoothed differs from the column as it was read."""
        return bool(self.scale != "linear" or self.bounds or self.leave_out)


@dataclass(frozen=True, eq=False)
class Dataset:
    """What a recipe gives.

    ``plain`` is the sample as read, and ``sample`` as smoothed: within its bounds and on its scale.
    ``left_out`` has the places of the point masses that were taken out, and the range that was kept
    when outliers were.
    """

    plain: PreparedSample
    sample: PreparedSample
    title: str
    recipe: Recipe | None = None
    file_notes: tuple[Note, ...] = ()
    truth: Truth | None = None
    left_out: dict[str, tuple[float, ...]] = field(default_factory=dict)
    groups: tuple[str, ...] = ()  # in the column that is filtered on

    @property
    def notes(self) -> tuple[Note, ...]:
        """What was said of the file, and then of the sample."""
        return self.file_notes + self.sample.notes

    @property
    def name(self) -> str:
        """What the values are called."""
        return self.plain.name or "x"

    @property
    def continuous_share(self) -> float:
        """The mass that is left for a curve once point masses are drawn as spikes."""
        if self.sample.continuous_part is self.sample:
            return 1.0
        return 1 - sum(self.sample.point_masses.values())

    def on_scale(self, name: str) -> str:
        """A name for the values as they are smoothed, such as "ln(time)"."""
        scale = self.sample.scale
        if scale.is_linear:
            return name
        function = "ln" if scale.name == "log" else scale.name
        return f"{function}({name})"

    def written(self, bound: float) -> str:
        """One of the recipe's bounds, as a date if the values are dates."""
        return self.plain.axis.written(bound - self.plain.axis.origin, 12)

    def bound_from(self, text: str) -> str:
        """A typed date as the number that a recipe holds. Other text is left as it is."""
        if self.plain.axis.kind != "datetime" or not re.match(r"\s*\d{4}-\d\d-\d\d", text):
            return text
        try:
            date = np.datetime64(text.strip())
        except ValueError:
            message = f"{text[:60]!r} is not a date; write it like 2024-12-31 or 2024-12-31 18:30."
            raise DataError(message) from None
        return repr(self.plain.axis.position(date, "A bound"))


def dataset_of(x: Any) -> Dataset:
    """The dataset for a recipe, or for anything that can become a sample."""
    if isinstance(x, Dataset):
        return x
    if isinstance(x, Recipe):
        return load(x)
    sample = prepare(x)
    return Dataset(sample, sample, sample.name or "Sample")


def load(recipe: Recipe) -> Dataset:
    """Follow a recipe. If it cannot be followed, `DataError` says why."""
    table = recipe.table
    notes: tuple[Note, ...] = ()
    groups: tuple[str, ...] = ()
    truth = None
    if recipe.source == "known":
        density = known_density(recipe.density)
        plain = prepare(density.draw(recipe.n, recipe.seed, recipe.replication, recipe.rounding))
        title = density.label
        # Exact errors are those of the plain estimate of the whole sample.
        if not recipe.alters_values:
            truth = truth_of(density)
    elif table is None:
        raise DataError("No file is loaded yet.")
    else:
        column = recipe.column_name
        plain = sample_of(table, column, weights=recipe.weights, counts=recipe.counts, where=recipe.where)
        title = EXAMPLES[recipe.example].label if recipe.source == "example" else table.name
        notes = table_notes(table, plain.name, recipe.weights, recipe.counts)
        if recipe.where:
            groups = tuple(groups_of(table, recipe.where[0]))
    plain, left_out = _leaving_out(plain, recipe.leave_out)
    sample = prepare(plain, recipe.bounds, recipe.scale)
    return Dataset(plain, sample, title, recipe, notes, truth, left_out, groups)


def _leaving_out(
    sample: PreparedSample, kinds: tuple[str, ...]
) -> tuple[PreparedSample, dict[str, tuple[float, ...]]]:
    """The rest of the sample, with the point masses taken out and the range that was kept."""
    left_out: dict[str, tuple[float, ...]] = {}
    if "point-mass" in kinds and sample.continuous_part is not sample:
        left_out["point-mass"] = tuple(sample.point_masses)
        sample = sample.continuous_part
    if "outliers" in kinds and sample.shape.outliers:
        low, high = sample.shape.bulk
        points = sample.support.points
        left_out["outliers"] = (low, high)
        sample = sample.keeping((points >= low) & (points <= high))
    return sample, left_out
