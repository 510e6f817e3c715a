"""From what a caller passed to a `PreparedSample`."""

from dataclasses import replace
from typing import Any

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._base.notes import Note
from ..dependence.declared import NOTHING_DECLARED, Declared, joined_chains
from ..dependence.units import find_dependence, notes_on_one_cluster
from ..inputs.columns import Axis, name_of
from ..inputs.given import OrderedRows
from ..inputs.partitions import FEW_ROWS, gathered, is_dask, partitions_of
from ..inputs.periods import on_circle
from ..support.unrolling import turn_of, unrolled
from .censored import CensoredRows, censored_rows, clean_censored
from .cleaning import clean
from .partitioned import counted_sample, survey_of
from .sample import PreparedSample


def build_sample(
    values: Any,
    weights: Any = None,
    counts: Any = None,
    period: Any = None,
    *,
    censored: Any = None,
    declared: Declared = NOTHING_DECLARED,
    allow_cells: bool = False,
    copy: bool = True,
) -> PreparedSample:
    """Clean and sort what a caller passed. With ``allow_cells``, a large sample may be counted instead.

    Without ``copy`` the sample may share the caller's array, so it must not outlive the call.
    A large column that is stored in parts is always counted, unless its rows are needed.
    """
    needs_rows = declared.series or any(
        each is not None for each in (weights, counts, censored, declared.clusters)
    )
    if not needs_rows and (column := partitions_of(values)):
        found = survey_of(column, period)
        if found.rows >= FEW_ROWS or not is_dask(values):
            return counted_sample(column, found, period, declared)
    values = gathered(values)
    values, declared = joined_chains(values, declared)
    name = name_of(values)
    if rows := censored_rows(values, weights, counts, censored):
        if rows.every_row is None and (declared.series or declared.clusters is not None):
            raise DataError(
                "CensoredData does not keep its rows in order, so it takes no clusters or series; pass the "
                "values themselves, with censored=."
            )
        if rows.has_limits:
            return _with_dependence(_censored_sample(rows, name, period), rows.every_row, declared)
        if not rows.is_whole_column:
            declared = declared._replace(series=False) if rows.every_row is None else declared
            return _sample_of_complete_rows(rows, name, period, declared)
    if period is not None:
        positions, axis, notes = on_circle(values, period)
        sample = sample_on_axis(positions, weights, counts, axis, declared)
        return replace(sample, name=name, input_notes=(*sample.input_notes, *notes))
    support, axis, notes, given, every_row = clean(values, weights, counts, allow_cells, copy)
    return _with_dependence(PreparedSample(support, axis, name, notes, given=given), every_row, declared)


def sample_on_axis(
    positions: Floats, weights: Any, counts: Any, axis: Axis, declared: Declared
) -> PreparedSample:
    """The sample of positions on this axis. If it is a circle, they must lie within its turn."""
    support, _, notes, given, rows = clean(positions, weights, counts, allow_cells=False, copy=True)
    sample = PreparedSample(support, axis, None, notes, given=given)
    if axis.circle:
        support = unrolled(support, axis.circle)
        sample = replace(sample, support=support, bounds=axis.circle, given=replace(given, ends=support.ends))
        rows = rows._replace(values=turn_of(support).wrapped(rows.values))  # so that few moves cross the cut
    return _with_dependence(sample, rows, declared)


def _with_dependence(sample: PreparedSample, rows: OrderedRows | None, declared: Declared) -> PreparedSample:
    if rows is None:
        return sample
    dependence = find_dependence(rows, declared)
    notes = (dependence.note(),) if dependence else notes_on_one_cluster(rows, declared)
    return replace(sample, dependence=dependence, input_notes=sample.input_notes + notes) if notes else sample


def _censored_sample(rows: CensoredRows, name: str | None, period: Any) -> PreparedSample:
    if period is not None:
        raise DataError("On a circle no value lies beyond another, so circular data cannot be censored.")
    support, censoring, edges = clean_censored(rows)
    notes = (*rows.notes, censoring.note(rows.axis))
    return PreparedSample(
        support, rows.axis, name, notes, censoring.bounds, class_edges=edges, censoring=censoring
    )


def _sample_of_complete_rows(
    rows: CensoredRows, name: str | None, period: Any, declared: Declared
) -> PreparedSample:
    """The sample of a column in which nothing proved to be censored, but some rows were incomplete."""
    exact = rows.every_row or rows.exact
    notes: tuple[Note, ...] = rows.notes
    if period is None:
        sample = sample_on_axis(*exact, rows.axis, declared)
    else:
        sample = build_sample(rows.axis.to_data_type(exact.values), *exact[1:], period, declared=declared)
        notes = tuple(note for note in notes if note.code == "dropped")
    own = (note for note in sample.input_notes if note.code not in {each.code for each in notes})
    return replace(sample, name=name, input_notes=(*notes, *own))
