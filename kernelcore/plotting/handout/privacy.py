"""Keep the raw values out of a handout, and say what its curves still give away."""

import copy
import math

import numpy as np

from ..._base.arrays import Floats
from ..._base.notes import Note
from ..._base.wording import counted
from ..._engine.prepared.sample import PreparedSample
from ...estimates.histograms.binning import default_origin
from ...model.per_sample import SampleResults
from ...model.results import Results
from ..chart import Mark
from ..figures.density import Subject
from ..figures.estimate import EstimatePlot
from ..plot import CurrentResults

# Two Gaussian bumps part at 2 bandwidths. At 3, each peak is within about 0.04 h of its value.
_APART = 3.0
_MOST_APART = (
    0.1  # a judgement: the slider leaves out any h at which a greater share of the data stands apart
)
_ALWAYS_KEPT = 1 / 3  # of the best h, which is clearly undersmoothed; the slider reaches that low in any case
_ROUND_PARTS = (
    40  # a judgement: the axis ends on multiples of a round step of at least this part of its length
)
# These notes give only counts and units. Any other may quote a value, a limit or a cell of the file.
_QUOTE_NO_VALUE = {"dropped", "exact-only", "scale", "small-sample", "time-unit"}


class EstimatesWithoutValues(EstimatePlot):
    """The estimates with no rug and no dots. Neither the bars nor the axis end at an extreme value."""

    def __init__(self, results: CurrentResults) -> None:
        self._bars_alone = copy.copy(results().of_sample)
        vars(self._bars_alone).update(dots=None, bars=_bars_from_zero(results().of_sample))
        super().__init__(results)

    def _subject(self) -> Subject:
        return super()._subject()._replace(of_sample=self._bars_alone)

    def _rug(self) -> Mark:
        return super()._rug()._replace(x=np.empty(0), y=np.empty(0))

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
    return max(of_sample.h_range[0], min(needed, _ALWAYS_KEPT * of_sample.best_h))


def _nearest_gaps(sample: PreparedSample) -> Floats:
    """From each distinct value to its nearest neighbour."""
    support = sample.support
    if sample.class_edges is not None:  # the points are only stand-ins
        return np.zeros(len(support.points))
    around = support.period - support.span if support.period else math.inf
    gaps = np.r_[around, np.diff(support.points), around]
    return np.asarray(np.minimum(gaps[:-1], gaps[1:]))


def quotes_no_value(note: Note) -> bool:
    """Whether a note may go on a page that holds no raw values."""
    return note.code in _QUOTE_NO_VALUE


def disclosure(results: Results, h: float, raw_values: bool) -> tuple[str, str]:
    """Whether a page holds raw values, and then what it gives away. ``h`` is that of its narrowest curve."""
    if raw_values:
        where = "rug" if results.of_sample.dots is None else "dots and the rug"
        return "This page holds raw values.", f"They are in the {where}, and notes may quote them."
    sample = results.sample.continuous_part
    remains = ["It shows how many fall in each bar, and any point masses and bounds."]
    if apart := int(np.sum(_nearest_gaps(sample) > _APART * h)):
        remains.append(f"The narrowest curve can give away {counted(apart, 'isolated value')}.")
    if math.isinf(results.kernel.curvature_roughness):
        remains.append(f"The {results.kernel.name} kernel's corners can give away others.")
    return "This page holds no raw values.", " ".join(remains)
