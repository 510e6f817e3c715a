"""From a recipe's table to its sample as read, less what the user leaves out."""

from dataclasses import replace
from functools import partial

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.errors import DataError
from .._base.notes import Note
from .._engine.prepared.building import build_sample
from .._engine.prepared.rows import Rows, equals_any
from .._engine.prepared.sample import PreparedSample
from ..tables import Table
from ..tables.clusters import suggest_clusters
from ..tables.samples import recorded_column, sample_of, table_notes
from .censoring import blocks_plain_tools
from .recipe import Recipe


def read_column(table: Table, recipe: Recipe) -> tuple[PreparedSample, tuple[Note, ...]]:
    """The recipe's column with any censored values that are to be counted, and the notes on reading it."""
    column, recording = recipe.column_name, recipe.recording
    read = partial(sample_of, table, column, weights=recipe.weights, counts=recipe.counts, where=recipe.where)
    read = partial(read, clusters=recipe.clusters, series=recipe.series_option)
    notes: tuple[Note, ...] = ()
    try:
        sample = read(**recording)
    except DataError as error:
        if recipe.declares_censoring:
            raise
        # If something other than cells such as "<15" is at fault, this raises again.
        recording["censored"] = False
        sample = read(**recording)
        notes = (Note("not-counted", f"The censored cells are left out. {error}", doubt=True),)
    if "censored" in recipe.leave_out:
        sample = sample.uncensored
    if recipe.period:
        sample = _circular_sample(table, recipe, sample)
    roles = sample.name, recipe.weights, recipe.counts
    return sample, table_notes(table, *roles, censored=recording["censored"], status=recipe.status) + notes


def offer_of_clusters(table: Table, recipe: Recipe, column: str) -> str | None:
    """A column that seems to hold the ids of clusters, unless the recipe names one."""
    if recipe.clusters is not None or recipe.counts:  # a row with a count is not one observation
        return None
    rows = np.flatnonzero(recipe.passes_filter) if recipe.where else None
    return suggest_clusters(table, column, recipe.columns_in_use, rows)


def _circular_sample(table: Table, recipe: Recipe, on_line: PreparedSample) -> PreparedSample:
    if on_line.class_edges is not None:
        raise DataError("A table of classes takes no period. Give the middles of its sectors, with counts.")
    if blocks_plain_tools(on_line, recipe):
        raise DataError(
            "On a circle no value lies beyond another, so censored values take no period. "
            "To set one, first use the exact values alone."
        )
    sample = _sample_of_rows(recipe, recipe.row_numbers)
    exact_only = tuple(note for note in on_line.uncensored.input_notes if note.code == "exact-only")
    return replace(sample, input_notes=sample.input_notes + exact_only) if exact_only else sample


def _sample_of_rows(recipe: Recipe, rows: Ints) -> PreparedSample:
    table = recipe.table
    assert table is not None
    values, sides = recorded_column(table, recipe.column_name, **recipe.recording)
    weights, counts = (name and table.column(name).iloc[rows] for name in (recipe.weights, recipe.counts))
    censored = sides[rows] if sides[rows].any() else None
    declared = recipe.declared_for(rows)
    return build_sample(
        values.iloc[rows], weights, counts, recipe.period, censored=censored, declared=declared
    )


def is_left_out(values: Floats, left_out: dict[str, tuple[float, ...]]) -> np.ndarray:
    """Which of these exact values a `Dataset.left_out` takes out."""
    low, high = left_out.get("outliers", (-np.inf, np.inf))
    return (values < low) | (values > high) | equals_any(values, list(left_out.get("point-mass", ())))


def leave_out(sample: PreparedSample, recipe: Recipe) -> tuple[PreparedSample, dict[str, tuple[float, ...]]]:
    """The sample without the point masses or outliers, and the record of them for `Dataset.left_out`."""
    left_out: dict[str, tuple[float, ...]] = {}
    if "point-mass" in recipe.leave_out and sample.continuous_part is not sample:
        left_out["point-mass"] = tuple(sample.point_masses)
        sample = sample.continuous_part
    if "outliers" in recipe.leave_out and sample.shape.outliers:
        low, high = sample.shape.bulk
        points = sample.support.points
        left_out["outliers"] = (low, high)
        sample = sample.subset((points >= low) & (points <= high))
    if left_out and sample.censoring and recipe.table:
        # The censored values lent their weight to those that go, so it must be shared out again.
        values, sides = recorded_column(recipe.table, recipe.column_name, **recipe.recording)
        stays = (sides != 0) | ~is_left_out(Rows.of(values).values, left_out)
        sample = _sample_of_rows(recipe, np.flatnonzero(recipe.passes_filter & stays))
    elif sample.dependence and recipe.table and (left_out or "censored" in recipe.leave_out):
        sample = _with_dependence_of_the_rest(sample, recipe, left_out)
    return sample, left_out


def _with_dependence_of_the_rest(
    sample: PreparedSample, recipe: Recipe, left_out: dict[str, tuple[float, ...]]
) -> PreparedSample:
    """The sample with its clusters or series counted again, without the rows that were left out."""
    assert recipe.table is not None
    assert sample.dependence is not None
    rows = recipe.row_numbers
    values = Rows.of(recipe.table.column(recipe.column_name).iloc[rows], period=recipe.period).values
    dependence = _sample_of_rows(recipe, rows[~is_left_out(values, left_out)]).dependence
    notes = tuple(note for note in sample.input_notes if note.code != sample.dependence.code)
    return replace(
        sample, dependence=dependence, input_notes=(*notes, dependence.note()) if dependence else notes
    )
