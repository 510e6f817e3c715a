"""Which data to look at, and the sample that this gives."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from .._base.arrays import Ints
from .._base.caching import cached_property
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
from ..tables.samples import group_sizes, recorded_column, rows_where
from ..tables.status import Status, suggest_status
from .censoring import NoCensoredForm, blocks_plain_tools, partly_counted_note
from .reading import leave_out, read_column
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
_RECORDING_DEFAULTS: dict[str, Any] = {"status": None, "cap": None, "floor": None, "missing": ()}
_COLUMN_DEFAULTS = _SHAPE_DEFAULTS | _RECORDING_DEFAULTS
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
        """The numbers of the table's rows that pass any filter, and are neither censored nor a code."""
        table = self.table
        assert table is not None
        values, sides = recorded_column(table, self.column_name, **self.recording)
        is_code = values.isna().to_numpy() & table.column(self.column_name).notna().to_numpy()
        return np.flatnonzero(self.passes_filter & (sides == 0) & ~is_code)

    @property
    def passes_filter(self) -> np.ndarray:
        """Whether each of the table's rows passes any filter."""
        table = self.table
        assert table is not None
        return rows_where(table, *self.where).to_numpy() if self.where else np.ones(len(table.frame), bool)

    @property
    def recording(self) -> dict[str, Any]:
        """The keywords that tell `sample_of` how the column was recorded."""
        declared = {name: getattr(self, name) for name in _RECORDING_DEFAULTS}
        return {"censored": True, **declared}

    @property
    def declares_censoring(self) -> bool:
        """Whether the user has said that values are censored, besides any cells such as "<15"."""
        return self.status is not None or self.cap is not None or self.floor is not None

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
        leaves_out = set(self.leave_out) - {"censored"}
        return bool(self.scale not in (None, "linear") or self.bounds or leaves_out or self.period)


@dataclass(frozen=True, eq=False)
class Dataset:
    """The sample that a recipe describes, ready to be smoothed.

    ``plain`` is the sample as read, and ``sample`` as smoothed: within its bounds and on its scale.
    ``left_out`` has the places of the point masses that were taken out, and the range that was kept
    when outliers were. ``bounds`` are the sample's, as the library takes them. With a
    ``recommendation``, they and the scale are those of its estimate.

    ``plain`` and ``sample`` hold exact values alone, so no tool can mistake a limit for a value. If
    censored values are counted, ``censored`` is the sample as read with them.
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
    censored: PreparedSample | None = None

    @property
    def recorded(self) -> PreparedSample:
        """The sample as read, with any censored values that are counted."""
        return self.censored or self.plain

    @property
    def n(self) -> int:
        """The number of values in use, censored ones included."""
        return (self.recorded.censoring or self.sample).n

    @property
    def blocks_plain_tools(self) -> bool:
        """Whether so much is censored that only the recommended estimate and its modes may be shown."""
        return self.recipe is not None and blocks_plain_tools(self.recorded, self.recipe)

    @cached_property
    def suggested_status(self) -> Status | None:
        """The column of status that a note on the file offers, if one does."""
        table = self.recipe.table if self.recipe else None
        is_offered = any(note.code == "status" for note in self.file_notes)
        return suggest_status(table, self.name) if table and is_offered else None

    def require_plain_tools(self) -> None:
        """Raise `NoCensoredForm` if they are blocked."""
        if self.recorded.censoring and self.blocks_plain_tools:
            raise NoCensoredForm(self.recorded.censoring)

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
        notes, censoring = self.recommendation.estimate.notes, self.recorded.censoring
        if censoring is None:
            return notes + of_scale
        if self.blocks_plain_tools:
            return notes
        return (partly_counted_note(censoring), *(n for n in notes if n.code != "censored"), *of_scale)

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
    if sample.censoring:
        raise NoCensoredForm(sample.censoring)
    return Dataset(sample.in_data_units, sample, sample.name or "Sample")


def load(recipe: Recipe) -> Dataset:
    """Follow a recipe. If it cannot be followed, `DataError` says why.

    That is `NoCensoredForm` if the "plain" picture is asked of data that block the plain tools.
    """
    table = recipe.table
    notes: tuple[Note, ...] = ()
    groups: tuple[str, ...] = ()
    density = None
    if recipe.source == "known":
        if recipe.declares_censoring or recipe.missing:
            raise DataError("A status, a cap, a floor or a code for missing values needs a table's column.")
        density = known_density(recipe.density)
        values = density.draw(recipe.n, recipe.seed, recipe.replication, recipe.rounding)
        recorded = PreparedSample.of(values, period=recipe.period)
        title = density.label
    elif table is None:
        raise DataError("No file is loaded yet.")
    else:
        recorded, notes = read_column(table, recipe)
        title = EXAMPLES[recipe.example].label if recipe.source == "example" else table.name
        if recipe.where:
            groups = tuple(group_sizes(table, recipe.where[0]))
    recorded, left_out = leave_out(recorded, recipe)
    plain, is_blocked = recorded.uncensored, blocks_plain_tools(recorded, recipe)
    recommendation, bounds, scale = None, recipe.bounds, recipe.scale or "linear"
    if recipe.picture == "recommended":
        try:
            recommendation = Recommendation.of(recorded, recipe.estimate_options)
            bounds, scale = bounds_of(recommendation.estimate), recommendation.estimate.scale
        except DataError as error:
            if is_blocked:
                raise
            # If the settings are at fault, `prepare` raises below. Otherwise the plain estimate stands in.
            notes += (Note("no-picture", f"There is no recommended picture. {error}", doubt=True),)
    elif is_blocked and recorded.censoring:
        raise NoCensoredForm(recorded.censoring)
    censored = recorded if recorded.censoring else None
    if censored:
        if scale == "log" and recipe.scale != "log" and plain.support.points[0] <= 0:  # in a censored tail
            return load(replace(recipe, scale="linear"))
        prepare(censored, bounds, scale)  # to refuse bounds or a scale that the limits do not allow
    sample = prepare(plain, bounds, scale)
    # Exact errors are those of the plain estimate of the whole sample.
    is_whole_and_plain = sample is plain and not recipe.leave_out and not recipe.period
    truth = truth_of(density) if density and is_whole_and_plain else None
    return Dataset(
        plain, sample, title, recipe, notes, truth, left_out, groups, bounds, recommendation, censored
    )
