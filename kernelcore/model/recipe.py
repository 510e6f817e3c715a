"""Which data to look at, and the sample that this gives."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from .._base.arrays import Ints
from .._base.errors import DataError
from .._base.notes import Note
from .._engine.prepared.bounds import GivenBounds
from .._engine.prepared.sample import PreparedSample
from ..estimates.picture import bounds_of
from ..sample import Sample, prepare
from ..simulation.densities import KnownDensity, known_density
from ..simulation.truth import Truth, truth_of
from ..tables import Table
from ..tables.examples import EXAMPLES, example_table
from ..tables.samples import group_sizes, rows_where, sample_of, table_notes
from .recommendation import Recommendation

# The settings that are reset when the period changes, when the column does, and when the table does.
_SHAPE_DEFAULTS: dict[str, Any] = {
    "period": None,
    "lower": None,
    "upper": None,
    "scale": None,
    "find_bounds": True,
    "variable": True,
    "leave_out": (),
}
_COLUMN_DEFAULTS = _SHAPE_DEFAULTS | {"status": None, "cap": None, "floor": None, "missing": ()}
_TABLE_DEFAULTS: dict[str, Any] = {"column": None, "weights": None, "counts": None, "where": None}


@dataclass(frozen=True)
class Recipe:
    """Where the values come from, and what is done to them before they are smoothed.

    ``source`` says which of ``example``, ``file`` and ``density`` is in use. ``where`` is a column and
    the label of the value that it must have. ``leave_out`` may hold "outliers", "point-mass" and "censored".
    ``period`` is the text of a number, or "2pi", "day", "week" or "year".

    ``status`` is a column and the label in it that marks a value as "at least this". Values from ``cap`` up
    are read as at least the cap, and those from ``floor`` down as at most the floor. ``missing`` holds
    codes that stand for no value.

    With the "recommended" ``picture``, the data choose the ``scale`` unless one is named, and also bounds
    and a varying width unless ``find_bounds`` or ``variable`` is off. A "plain" one gets none of these.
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
    period: str | None = None
    lower: float | None = None
    upper: float | None = None
    scale: str | None = None
    picture: Literal["plain", "recommended"] = "plain"
    find_bounds: bool = True
    variable: bool = True
    leave_out: tuple[str, ...] = ()
    status: tuple[str, str] | None = None
    cap: float | None = None
    floor: float | None = None
    missing: tuple[float, ...] = ()

    def changed(self, **changes: Any) -> "Recipe":
        """A copy with these changes. If they choose other data, the settings for the old data are reset."""
        different = {key for key, value in changes.items() if getattr(self, key) != value}
        if different & {"source", "example", "file", "density"}:
            # The examples are there to show what one bandwidth does.
            is_users_own = changes.get("source", self.source) == "file"
            picture = {"picture": "recommended" if is_users_own else "plain"}
            changes = _TABLE_DEFAULTS | _COLUMN_DEFAULTS | picture | changes
        elif "column" in different:
            changes = _COLUMN_DEFAULTS | changes
        elif "period" in different:  # a circle has no bounds, scale or outliers
            still_out = tuple(kind for kind in self.leave_out if kind == "censored")
            changes = _SHAPE_DEFAULTS | {"leave_out": still_out} | changes
        recipe = replace(self, **changes)
        # The column to smooth cannot also be the weights, the counts or the filter.
        roles = {"weights": recipe.weights, "counts": recipe.counts}
        if recipe.where:
            roles["where"] = recipe.where[0]
        cleared: dict[str, Any] = {
            role: None for role, name in roles.items() if role not in changes and name == recipe.column_name
        }
        return replace(recipe, **cleared)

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
    def row_numbers(self) -> Ints:
        """The numbers of the table's rows that pass any filter."""
        table = self.table
        assert table is not None
        return np.flatnonzero(rows_where(table, *self.where)) if self.where else np.arange(len(table.frame))

    @property
    def bounds(self) -> tuple[float | None, float | None] | None:
        """The bounds as the library takes them."""
        if self.lower is None and self.upper is None:
            return None
        return self.lower, self.upper

    @property
    def estimate_options(self) -> dict[str, Any]:
        """The keywords of `kernelcore.estimate` that differ from its defaults."""
        options: dict[str, Any] = {}
        if self.bounds or not self.find_bounds:
            unset = "auto" if self.find_bounds else None
            options["bounds"] = tuple(unset if side is None else side for side in (self.lower, self.upper))
        if self.scale not in (None, "auto"):
            options["scale"] = self.scale
        if not self.variable:
            options["variable"] = False
        return options

    @property
    def alters_values(self) -> bool:
        """Whether the user has asked to smooth something other than the column as it was read."""
        return bool(self.scale not in (None, "linear") or self.bounds or self.leave_out or self.period)


@dataclass(frozen=True, eq=False)
class Dataset:
    """The sample that a recipe describes, ready to be smoothed.

    ``plain`` is the sample as read, and ``sample`` as smoothed: within its bounds and on its scale.
    ``left_out`` has the places of the point masses that were taken out, and the range that was kept
    when outliers were. ``bounds`` are the sample's, as the library takes them. With a
    ``recommendation``, they and the scale are those of its estimate.
    """

    plain: PreparedSample
    sample: PreparedSample
    title: str
    recipe: Recipe | None = None
    file_notes: tuple[Note, ...] = ()
    truth: Truth | None = None
    left_out: dict[str, tuple[float, ...]] = field(default_factory=dict)
    groups: tuple[str, ...] = ()  # the labels in the column that the recipe filters on
    bounds: GivenBounds | None = None
    recommendation: Recommendation | None = None

    @property
    def notes(self) -> tuple[Note, ...]:
        """The notes on the file, and then those on the sample."""
        return self.file_notes + self.sample_notes

    @property
    def sample_notes(self) -> tuple[Note, ...]:
        """The notes on the sample, less those whose remedy the recommended estimate has applied."""
        if self.recommendation is None:
            return self.sample.notes
        of_scale = tuple(note for note in self.sample.input_notes if note.code == "scale")
        return self.recommendation.estimate.notes + of_scale

    @property
    def name(self) -> str:
        """The name of the column."""
        return self.plain.name or "x"

    @property
    def true_density(self) -> KnownDensity | None:
        """The known density that the curves estimate, unless the user has altered the sample."""
        if self.recipe is None or self.recipe.source != "known" or self.recipe.alters_values:
            return None
        return known_density(self.recipe.density)

    def written(self, bound: float) -> str:
        """One of the recipe's bounds, as a date if the values are dates."""
        return self.plain.axis.format(bound - self.plain.axis.origin, 12)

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
    # A dataset outlives the call that made it, and the caller may change the column meanwhile.
    sample = prepare(x if isinstance(x, Sample | PreparedSample) else Sample(x))
    return Dataset(sample.in_data_units, sample, sample.name or "Sample")


def load(recipe: Recipe) -> Dataset:
    """Follow a recipe. If it cannot be followed, `DataError` says why."""
    table = recipe.table
    notes: tuple[Note, ...] = ()
    groups: tuple[str, ...] = ()
    density = None
    if recipe.source == "known":
        density = known_density(recipe.density)
        values = density.draw(recipe.n, recipe.seed, recipe.replication, recipe.rounding)
        plain = PreparedSample.of(values, period=recipe.period)
        title = density.label
    elif table is None:
        raise DataError("No file is loaded yet.")
    else:
        column = recipe.column_name
        if recipe.period:
            plain = _circular_sample(table, recipe)
        else:
            plain = sample_of(table, column, weights=recipe.weights, counts=recipe.counts, where=recipe.where)
        title = EXAMPLES[recipe.example].label if recipe.source == "example" else table.name
        notes = table_notes(table, plain.name, recipe.weights, recipe.counts)
        if recipe.where:
            groups = tuple(group_sizes(table, recipe.where[0]))
    plain, left_out = _leave_out(plain, recipe.leave_out)
    recommendation, bounds, scale = None, recipe.bounds, recipe.scale or "linear"
    if recipe.picture == "recommended":
        try:
            recommendation = Recommendation.of(plain, recipe.estimate_options)
            bounds, scale = bounds_of(recommendation.estimate), recommendation.estimate.scale
        except DataError as error:
            # If the settings are at fault, `prepare` raises below. Otherwise the plain estimate stands in.
            notes += (Note("no-picture", f"There is no recommended picture. {error}", doubt=True),)
    sample = prepare(plain, bounds, scale)
    # Exact errors are those of the plain estimate of the whole sample.
    is_whole_and_plain = sample is plain and not recipe.leave_out and not recipe.period
    truth = truth_of(density) if density and is_whole_and_plain else None
    return Dataset(plain, sample, title, recipe, notes, truth, left_out, groups, bounds, recommendation)


def _circular_sample(table: Table, recipe: Recipe) -> PreparedSample:
    if table.class_column and table.class_column.casefold() == (recipe.column_name or "").strip().casefold():
        raise DataError("A table of classes takes no period. Give the middles of its sectors, with counts.")
    rows = rows_where(table, *recipe.where) if recipe.where else slice(None)
    weights, counts = (name and table.column(name)[rows] for name in (recipe.weights, recipe.counts))
    return PreparedSample.of(table.column(recipe.column_name)[rows], weights, counts, recipe.period)


def _leave_out(
    sample: PreparedSample, kinds: tuple[str, ...]
) -> tuple[PreparedSample, dict[str, tuple[float, ...]]]:
    """The sample without these ``kinds`` of value, and the record of them for `Dataset.left_out`."""
    left_out: dict[str, tuple[float, ...]] = {}
    if "point-mass" in kinds and sample.continuous_part is not sample:
        left_out["point-mass"] = tuple(sample.point_masses)
        sample = sample.continuous_part
    if "outliers" in kinds and sample.shape.outliers:
        low, high = sample.shape.bulk
        points = sample.support.points
        left_out["outliers"] = (low, high)
        sample = sample.subset((points >= low) & (points <= high))
    return sample, left_out
