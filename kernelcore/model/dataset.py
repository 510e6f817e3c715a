"""The sample that a recipe gives, with its notes."""

import re
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

import numpy as np

from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.notes import Note
from .._engine.dependence.declared import Declared
from .._engine.prepared.bounds import GivenBounds
from .._engine.prepared.building import build_sample
from .._engine.prepared.sample import PreparedSample
from ..estimates.picture import bounds_of
from ..sample import Sample, prepare
from ..simulation.densities import KnownDensity, known_density
from ..simulation.truth import Truth, truth_of
from ..tables.clusters import clusters_note
from ..tables.examples import EXAMPLES
from ..tables.samples import group_sizes
from ..tables.status import Status, suggest_status
from .censoring import NoCensoredForm, blocks_plain_tools, partly_counted_note
from .reading import leave_out, offer_of_clusters, read_column
from .recipe import Recipe
from .recommendation import Recommendation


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
    suggested_clusters: str | None = None  # the column of ids that a note on the file offers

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
    density, ids = None, None
    if recipe.source == "known":
        if recipe.declares_censoring or recipe.missing:
            raise DataError("A status, a cap, a floor or a code for missing values needs a table's column.")
        if recipe.clusters is not None:
            raise DataError("Clusters need a table's column of ids, and a known density has none.")
        density = known_density(recipe.density)
        values = density.draw(recipe.n, recipe.seed, recipe.replication, recipe.rounding)
        recorded = build_sample(
            values, period=recipe.period, declared=Declared.of(None, recipe.series_option)
        )
        title = density.label
    elif recipe.folder:
        recorded, title = recipe.folder.sample, PurePath(recipe.folder.path).name
    elif table is None:
        raise DataError("No file is loaded yet.")
    else:
        recorded, notes = read_column(table, recipe)
        if ids := offer_of_clusters(table, recipe, str(recorded.name)):
            notes += (clusters_note(ids, str(recorded.name)),)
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
        plain, sample, title, recipe, notes, truth, left_out, groups, bounds, recommendation, censored, ids
    )
