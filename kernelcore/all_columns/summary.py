"""What the overview says of one column, and the order in which columns are listed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import KernelcoreError
from .._base.notes import Note
from .._base.wording import counted, percent, shortened
from .._engine.inputs.columns import Axis
from .._engine.numerics.scales import LINEAR, Scale
from .._engine.prepared.sample import PreparedSample
from ..diagnosis.modes.grading import Grading, grade_modes, scale_for_modes
from ..diagnosis.modes.wording import is_too_few, modes_sentence
from ..estimates.recommended import Estimate, estimate_quietly, fitted_of
from ..plotting.chart import Chart
from .flags import flags_of
from .thumbnail import scale_to_draw, thumbnail

# These doubts are plain from the thumbnail and the words under it.
_SHOWN = ("discrete", "point-mass")
_LEAST_SPIKE = 0.001  # of the data; a smaller one is a lone outlier, and out of view
Reader = Callable[[], tuple[PreparedSample, tuple[Note, ...]]]  # gives a sample, and any notes on its file


@dataclass(frozen=True, eq=False)
class ColumnSummary:
    """A column's thumbnail and findings or, if it has no ``chart``, the ``reason`` for that.

    It keeps none of the data, so that thousands take little memory. ``flags`` has the reason for each flag.
    """

    name: str
    position: int
    reason: str = ""
    chart: Chart | None = None
    n: int = 0
    likely: int = 0
    supported: int = 0
    discrete: bool = False
    units: str = ""  # what the picture alone does not say: the units of its axis, and the share in spikes
    modes: str = ""  # in a few words
    sentence: str = ""  # what was done, and what the tests found
    flags: dict[str, str] = field(default_factory=dict)
    doubts: tuple[Note, ...] = ()


def summarise(name: str, position: int, read: Reader) -> ColumnSummary:
    """Fit and test one column, as `estimate` and `find_modes` do, and issue no warning."""
    try:
        sample, file_notes = read()
        estimate = estimate_quietly(sample)
        fitted, scale = fitted_of(estimate), scale_to_draw(sample, estimate)
        grading = grade_modes(sample, scale_for_modes(sample, fitted.scale if fitted else LINEAR))
        with np.errstate(all="ignore"):
            flags = flags_of(sample, estimate, grading, not scale.is_linear)
            chart = thumbnail(sample, estimate, grading, scale)
    except KernelcoreError as error:
        return ColumnSummary(name, position, str(error))
    return ColumnSummary(
        name,
        position,
        chart=_named(chart, sample, name),
        n=(sample.censoring or sample).n,
        likely=grading.likely,
        supported=grading.supported,
        discrete=estimate.discrete,
        units=_units(sample.axis, scale, estimate),
        modes=_modes_in_brief(grading),
        sentence=str(estimate) if estimate.discrete else f"{estimate} {modes_sentence(grading)}",
        flags=flags,
        doubts=tuple(
            note for note in (*file_notes, *estimate.notes) if note.doubt and note.code not in _SHOWN
        ),
    )


def _named(chart: Chart, sample: PreparedSample, name: str) -> Chart:
    """The axis of a sample that has no name of its own is labelled "x"."""
    label = chart.x.label if sample.name else shortened(name) + chart.x.label.removeprefix("x")
    return chart.with_labels(xlabel=label)


def _units(axis: Axis, scale: Scale, estimate: Estimate) -> str:
    time_unit = axis.time_unit if axis.kind == "duration" and not axis.fold else None
    parts = time_unit, "offset" * bool(axis.origin), f"{scale.name} scale" * (not scale.is_linear)
    in_spikes = 0 if estimate.discrete else sum(estimate.point_masses.values())
    return ", ".join(filter(None, [*parts, f"spike {percent(in_spikes)}" * (in_spikes >= _LEAST_SPIKE)]))


def _modes_in_brief(grading: Grading) -> str:
    likely, supported = grading.likely, grading.supported
    if grading.is_discrete:
        return f"discrete, {len(grading.sample.support.points)} values"
    if likely > supported:
        return f"{likely} modes, {supported} supported" if supported > 1 else counted(likely, "likely mode")
    return "1 mode, unsure" if likely == 1 and is_too_few(grading) else counted(likely, "mode")


def _by_findings(column: ColumnSummary) -> tuple[object, ...]:
    """Several modes first, the surest ahead. Then the flagged columns, and last the discrete ones."""
    modes = (-column.supported, -column.likely) if column.likely > 1 else (0, 0)
    return *modes, "misleading" not in column.flags, -len(column.flags), column.discrete


# Each order's label and sort key.
ORDERS: dict[str, tuple[str, Callable[[ColumnSummary], object]]] = {
    "findings": ("Modes, then flags", _by_findings),
    "table": ("As in the table", lambda column: 0),
    "name": ("Name", lambda column: column.name.casefold()),
    "n": ("Fewest values", lambda column: column.n),
}


def in_order(columns: Iterable[ColumnSummary], order: str = "findings") -> list[ColumnSummary]:
    """The columns in one of the `ORDERS`. Ties keep the table's order, and those not drawn come last."""
    _, key = ORDERS[order]
    return sorted(columns, key=lambda column: (column.chart is None, key(column), column.position))


def matching(columns: Iterable[ColumnSummary], search: str) -> list[ColumnSummary]:
    """The columns that have each word of the search in their name, or as one of their flags."""
    words = search.casefold().split()
    return [
        column
        for column in columns
        if all(word in column.name.casefold() or word in column.flags for word in words)
    ]


def frame_of(columns: Sequence[ColumnSummary], labels: Sequence[Any]) -> pd.DataFrame:
    """A row for each of the columns. ``labels`` are those of the whole table, in its own order."""
    counts = {
        name: pd.array([getattr(column, name) if column.chart else None for column in columns], dtype="Int64")
        for name in ("n", "likely", "supported")
    }
    others = {
        "flags": [tuple(column.flags) for column in columns],
        "scale": [column.chart.x.scale.name if column.chart else "" for column in columns],
        "discrete": [column.discrete for column in columns],
        "reason": [column.reason for column in columns],
        "details": [" ".join([column.sentence, *column.flags.values()]) for column in columns],
        "doubts": [column.doubts for column in columns],
    }
    index = pd.Index(pd.Series([labels[column.position] for column in columns], dtype=object), name="column")
    return pd.DataFrame({**counts, **others}, index)
