"""From a column that is stored in parts to a `PreparedSample`, without gathering its rows."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import DataError
from ..._base.notes import Note
from ..counting.partitioned import Survey, count_partitions, survey
from ..dependence.declared import Declared
from ..dependence.serial import TESTED
from ..dependence.units import find_dependence
from ..inputs.clock import local_times
from ..inputs.columns import Axis, as_column
from ..inputs.given import OrderedRows, describe_input
from ..inputs.notes import input_notes
from ..inputs.partitions import Partitions
from ..inputs.periods import on_circle
from ..support.support import require_spread
from ..support.unrolling import unrolled
from .sample import PreparedSample


def survey_of(column: Partitions, period: Any) -> Survey:
    """The first pass over the column. On a circle, times go by their local clock."""
    return survey(column, _as_it_is if period is None else local_times, TESTED)


def counted_sample(column: Partitions, found: Survey, period: Any, declared: Declared) -> PreparedSample:
    """The sample of a column that has been surveyed. It has the counts, and not the rows."""
    if not found.rows:
        raise DataError("The sample is empty.")
    if not len(found.extremes):
        require_spread(np.empty(0), 0, found.rows)
    seen = np.unique(np.concatenate([found.subsample, found.extremes]))
    ends, line = as_column(seen)
    axis, notes = line, input_notes(0, 0, line)
    if period is not None:
        ends, axis, notes = on_circle(seen, period)
    positions = partial(_positions, line, axis)
    support = count_partitions(column, positions, positions(found.subsample), ends)
    if axis.circle:
        support = unrolled(support, axis.circle)
    notes = (*input_notes(found.rows - support.n, found.rows, Axis()), *notes)
    if support.has_shared_cells:
        message = (
            f"The values were counted into {len(support.points):,} cells, and not gathered. Quantiles and "
            "the heights of bars are right to within a cell."
        )
        notes += (Note("counted", message),)
    if declared.series is None:
        notes += _notes_on_a_series(positions(found.run))
    given = replace(describe_input(column, seen.dtype, ends[:0]), has_missing=found.rows > support.n)
    sample = PreparedSample(support, axis, column.name, notes, given=replace(given, ends=support.ends))
    return replace(sample, bounds=axis.circle) if axis.circle else sample


def _as_it_is(part: Any) -> Any:
    return part


def _positions(line: Axis, axis: Axis, values: Any) -> Floats:
    """The values' positions on the ``axis``. It is the ``line`` itself, unless it is a circle."""
    if getattr(values.dtype, "kind", "") == "b":
        values = values.astype(float)
    if axis.circle is None or axis.fold:
        return axis.wrapped(axis.positions(values, "The sample"))
    shift = float(Fraction(line.origin) % Fraction(axis.circle.period))
    return axis.wrapped(line.positions(local_times(values), "The sample") + shift)


def _notes_on_a_series(run: Floats) -> tuple[Note, ...]:
    """A doubt if a run of consecutive rows is a series, which only the rows themselves could allow for."""
    dependence = find_dependence(OrderedRows(run), Declared())
    if dependence is None:
        return ()
    message = (
        f"The rows look like a time series: a run of {dependence.n:,} is {dependence.worth_in_words}. "
        "Allowing for that needs the rows themselves, so this may be undersmoothed, with false modes. "
        "Take rows that are far apart, or pass the column in memory."
    )
    return (Note("serial", message, doubt=True),)
