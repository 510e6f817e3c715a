"""The recommended figure of a caller's columns: one variable, groups, or two variables."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..._base.errors import DataError
from ..._base.notes import Note, warn_of
from ..._base.results import source_of
from ..._base.wording import label_of
from ..._engine.dependence.declared import NOTHING_DECLARED
from ..._engine.numerics.scales import LINEAR, LOG, Scale
from ..._engine.prepared.rows import require_same_index, require_same_rows
from ..._engine.prepared.sample import PreparedSample
from ...bivariate.pairs import Pairs, paired_rows
from ...bivariate.recommended.api import estimate_2d_of_pairs, fit_of, joined_up
from ...bivariate.recommended.by_group import Joint, joint_by_group
from ...estimates.picture import RECOMMENDED
from ...estimates.recommended import estimate_quietly
from ...groups.api import labelled_rows
from ...groups.comparison import Comparison
from ...groups.notes import all_notes
from ...groups.split import Labels
from ...groups.wide import is_table
from ...sample import Sample
from ..chart import Chart
from .contours import joint_chart
from .groups import GroupsView, groups_chart
from .of_sample import estimate_chart

_AUTO = "auto", "auto"
_NOT_NAMES = 'Pass the columns themselves, as in plot(frame["x"], frame["y"], by=frame["group"]).'


class Columns(NamedTuple):
    """The data, as `kernelcore.plot` takes them."""

    x: Any
    y: Any = None
    by: Any = None
    weights: Any = None
    counts: Any = None
    period: Any = None

    @property
    def has_groups(self) -> bool:
        return self.by is not None or is_table(self.x)

    def checked(self, label: str | None) -> "Columns":
        """The same data, with a table of one column as that column. Arguments that clash are refused."""
        if isinstance(self.y, str) or (is_table(self.x) and isinstance(self.by, str)):
            raise DataError(_NOT_NAMES)
        if is_table(self.x) and len(names := list(getattr(self.x, "columns", self.x))) == 1:
            return self._replace(x=self.x[names[0]]).checked(label)
        if is_table(self.x) and (self.y is not None or self.by is not None):
            raise DataError(_NOT_NAMES)
        if label is not None and self.has_groups:
            raise DataError("Groups are named by their own labels; leave out label=.")
        return self


def chart_of(
    columns: Columns, label: str | None, scales: tuple[Scale | None, Scale | None] = (None, None)
) -> Chart:
    """The chart, with a warning for each doubt. An axis has the scale that suits, unless it is given one."""
    if columns.y is not None:
        return _of_pairs(columns, label, scales)
    if columns.has_groups:
        return _of_groups(columns, scales[0])
    return _of_one(columns, label, scales[0])


def _of_one(columns: Columns, label: str | None, scale: Scale | None) -> Chart:
    x, _, _, weights, counts, period = columns
    if any(each is not None for each in (weights, counts, period)):
        if isinstance(x, Sample):
            raise DataError(
                "A Sample is already prepared; give the weights, counts or period when you make it."
            )
        require_same_index(x, weights, counts)
        x = Sample(x, weights=weights, counts=counts, period=period)
    result = estimate_quietly(x)
    _warn_of(result.notes)
    _require_fit(scale, source_of(result))
    return estimate_chart(result, scale or "auto", label=label)


def _of_groups(columns: Columns, scale: Scale | None) -> Chart:
    x, _, by, weights, counts, period = columns
    rows, labels = labelled_rows(x, by, weights, counts, period, NOTHING_DECLARED)
    if scale not in (None, LINEAR):
        _require_fit(scale, rows.prepared())
    comparison = Comparison(rows, labels, bounds="auto", scale=scale or "auto", bandwidth=RECOMMENDED)
    _warn_of(all_notes(comparison))
    return groups_chart(comparison, GroupsView(original_units=False))


def _of_pairs(columns: Columns, label: str | None, scales: tuple[Scale | None, Scale | None]) -> Chart:
    x, y, by, weights, counts, period = columns
    first, second = paired_rows(x, y, weights, counts, (period, None))
    pairs = joined_up(Pairs.of_rows(first, second, LINEAR), [period is None, True])
    for scale, margin in zip(scales, pairs.margins, strict=True):
        _require_fit(scale, margin)
    if by is None:
        whole = estimate_2d_of_pairs(pairs, _AUTO, _AUTO)
        joint = Joint(whole, whole.notes)
    else:
        labels = Labels.of(by)
        require_same_rows(len(first.values), len(labels.codes), (x, y, by), "labels")
        codes = labels.codes[first.is_usable & second.is_usable]
        joint = joint_by_group(pairs, codes, list(map(label_of, labels.values)), labels.name, _AUTO, _AUTO)
    warn_of(joint.notes)
    own = fit_of(joint.whole).scales_for("auto")
    chart = joint_chart(joint, scales=(scales[0] or own[0], scales[1] or own[1]))
    if label is None:
        return chart
    innermost, *others = chart.marks
    return replace(chart, marks=(innermost._replace(label=f"{label}, {innermost.label}"), *others))


def _warn_of(notes: tuple[Note, ...]) -> None:
    """Issue the doubts, but for the advice to draw discrete data as bars, which the figure has followed."""
    warn_of(note for note in notes if note.code != "discrete")


def _require_fit(scale: Scale | None, sample: PreparedSample) -> None:
    """Refuse the scale of an axis that is in use, if it cannot show these values."""
    if scale is None or scale.is_linear:
        return
    if not sample.axis.has_zero or (scale == LOG and sample.support.points[0] <= 0):
        cause = "has values of 0 or less" if sample.axis.has_zero else "has no natural zero"
        raise DataError(
            f"The axis already has the {scale.name} scale, and {sample.name or 'this column'} {cause}. "
            "Draw it on other axes."
        )
