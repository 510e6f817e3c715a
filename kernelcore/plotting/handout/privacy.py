"""Keep the raw values out of a handout, and say what its curves still give away."""

import copy
import math

import numpy as np

from ..._base.arrays import Floats
from ..._base.notes import Note
from ..._base.wording import counted
from ..._engine.prepared.sample import PreparedSample
from ...estimates.histograms.binning import default_origin
from ...estimates.picture import Picture
from ...model.per_sample import SampleResults
from ...model.results import Results
from ..chart import Mark, Span
from ..data_axis import DataAxis
from ..figures.density import Subject
from ..figures.estimate import EstimatePlot
from ..plot import CurrentResults
from .drawing import continued

UNDERSMOOTHED = 1 / 3  # of the best h, and so well past the limit of 1/2; the slider always reaches this low
_APART = 2.0  # in bandwidths: the bumps of two values part at this distance
_MOST_APART = 0.1  # a judgement: the slider leaves out any h at which more of the data stands apart
_FEW_VALUES = 100  # a judgement: so few could be found by fitting kernels to the narrowest curve
_ROUND_PARTS = (
    40  # a judgement: the axis ends on multiples of a round step of at least this part of its length
)
# These notes give only counts and units. Any other may quote a value, a limit or a cell of the file.
_QUOTE_NO_VALUE = {"clustered", "dropped", "exact-only", "scale", "serial", "small-sample", "time-unit"}


class EstimatesWithoutValues(EstimatePlot):
    """The estimates with no rug and no dots. No bar, curve or axis ends at an extreme value."""

    def __init__(self, results: CurrentResults) -> None:
        self._bars_alone = copy.copy(results().of_sample)
        vars(self._bars_alone).update(dots=None, bars=_bars_from_zero(results().of_sample))
        super().__init__(results)

    def _subject(self) -> Subject:
        return super()._subject()._replace(of_sample=self._bars_alone)

    def _rug(self) -> Mark:
        return super()._rug()._replace(x=np.empty(0), y=np.empty(0))

    def _mark_of(self, picture: Picture) -> Mark:
        mark = super()._mark_of(picture)
        x, y = (mark.x, mark.y) if picture.sample.circle else continued(mark.x, mark.y, self.view())
        return mark._replace(x=x, y=y)

    def show_data(
        self, original_units: bool = False, everything: bool = False, keep_zoom: bool = False
    ) -> None:
        super().show_data(original_units, everything, keep_zoom)
        if not self.data_axis.sample.circle:
            start, end = self.home_span()
            step = 2.0 ** math.ceil(math.log2((end - start) / _ROUND_PARTS))
            self.frame(x=(math.floor(start / step) * step, math.ceil(end / step) * step))
            self.redraw()


def _bars_from_zero(of_sample: SampleResults) -> tuple[Floats, Floats]:
    """The usual bars start at the least value. These lie on multiples of their width, as rounding allows."""
    sample = of_sample.sample.continuous_part
    origin = default_origin(sample)
    if sample.circle or origin in sample.bounds:
        return of_sample.bars
    shift, conversion = origin % of_sample.bar_width, sample.ties.conversion
    if step := conversion.step if conversion else sample.resolution:
        shift = round(shift / step) * step
    return of_sample.bars_from(origin - shift)


def least_h(results: Results) -> float:
    """The low end of the slider: the usual one, unless many values could be read off the curve there."""
    sample, of_sample = results.sample.continuous_part, results.of_sample
    gaps = _nearest_gaps(sample)
    order = np.argsort(-gaps)
    too_many = np.searchsorted(np.cumsum(sample.support.all_masses[order]), _MOST_APART, "right")
    needed = float(gaps[order[too_many]]) / _APART
    return max(of_sample.h_range[0], min(needed, UNDERSMOOTHED * of_sample.best_h))


def _nearest_gaps(sample: PreparedSample) -> Floats:
    """From each distinct value to its nearest neighbour."""
    support = sample.support
    if sample.class_edges is not None:  # the points are only stand-ins
        return np.zeros(len(support.points))
    around = support.period - support.span if support.period else math.inf
    gaps = np.r_[around, np.diff(support.points), around]
    return np.asarray(np.minimum(gaps[:-1], gaps[1:]))


def quotes_no_value(note: Note) -> bool:
    """Whether a note may go on a page that lists no raw values."""
    return note.code in _QUOTE_NO_VALUE


def disclosure(results: Results, h: float, view: Span, raw_values: bool) -> tuple[str, str]:
    """Whether a page holds raw values, and what it gives away within ``view``, with curves down to ``h``."""
    sample = results.sample.continuous_part
    if raw_values:
        where = "rug" if results.of_sample.dots is None else "dots and the rug"
        if sample.class_edges is not None:
            where = "table's classes"
        return "This page holds raw values.", f"They are in the {where}, and notes may quote them."
    has_masses = results.sample.continuous_share < 1
    remains = [f"But it shows each bar's share{', and the point masses' if has_masses else ''}."]
    if sample.in_data_units.axis.origin:
        remains.append("The axis counts from one of the values, and names it.")
    points, (start, end) = sample.support.points, DataAxis(sample).to_smoothing_scale(view)
    is_in_view = ((points >= start) & (points <= end)) | bool(sample.circle)
    if (apart := (_nearest_gaps(sample) > _APART * h) & is_in_view).any():
        share = results.sample.continuous_share * float(sample.support.all_masses[apart].sum())
        part = f", which are {share:.0%} of the data" if share > _MOST_APART else ""
        remains.append(
            f"At the least h, a reader can make out {counted(int(apart.sum()), 'isolated value')}{part}."
        )
    if math.isinf(results.kernel.curvature_roughness):
        remains.append("This kernel's corners can give away more.")
    elif sample.n <= _FEW_VALUES:
        remains.append("In so small a sample, more could be worked out.")
    return "This page lists no raw values.", " ".join(remains)
