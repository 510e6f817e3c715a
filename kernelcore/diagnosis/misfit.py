"""Whether any one bandwidth suits a sample and, if none does, where a curve goes wrong and what to do."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._base.wording import join_with_and, number
from .._engine.fitting.recommended import FitOptions, FittedCurve, fitted_curve
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.numerics.polygon import Polygon
from .._engine.prepared.sample import PreparedSample
from .._engine.support.unrolling import turn_of
from ..estimates.curves import curve
from ..estimates.description import bounds_in_words, scale_in_words
from ..selectors.auto import follows_a_cycle
from .bumps import peaks
from .limits import REASONABLE_H
from .local_widths import LocalWidths, local_widths
from .wording import side_words

# A single bandwidth fails if, for any of these pairs, its error ratio is over the first number and its curve
# has at least the second number of bumps more than the recommended estimate. They are judgements, whose
# results are measured in docs/validation/estimate.md.
_FAILURE_THRESHOLDS = ((2.0, -math.inf), (1.5, 3), (0.0, 10))
_NEARLY_WORST = 1.5  # a judgement: regions within this factor of the worst one are named with it


@dataclass(frozen=True, eq=False)
class Misfit:
    """Why no single bandwidth suits a sample. ``widths`` is None if the sample is discrete."""

    sample: PreparedSample
    widths: LocalWidths | None
    remedy: str

    @property
    def is_discrete(self) -> bool:
        """Whether no curve at all suits the sample."""
        return self.widths is None

    @property
    def finding(self) -> str:
        """The sentence that opens the verdict."""
        if self.is_discrete:
            count = len(self.sample.support.points)
            return f"No bandwidth suits these data: they are discrete, with {count} values."
        scale = self.sample.scale
        on_scale = "" if scale.is_linear else f", even on {scale_in_words(scale)}"
        return f"No single bandwidth suits these data{on_scale}."

    def regions_sentence(self, gaussian_h: float) -> str:
        """Where the curve at this bandwidth is too rough, and where too smooth."""
        assert self.widths is not None
        ratio = gaussian_h / self.widths.best
        rough, smooth = ratio < REASONABLE_H[0], ratio > REASONABLE_H[1]
        # Where this h is not yet wrong in one of the two ways, name the region that would go wrong first.
        roughest, smoothest = ratio <= _NEARLY_WORST * ratio.min(), ratio >= ratio.max() / _NEARLY_WORST
        where_rough = self._regions_in_words(rough if rough.any() else _excluding(roughest, smooth))
        where_smooth = self._regions_in_words(smooth if smooth.any() else _excluding(smoothest, rough))
        if rough.any() and smooth.any():
            return f"This curve is too rough {where_rough} and too smooth {where_smooth}."
        if rough.any():
            return f"This curve is too rough {where_rough}; a wider one is too smooth {where_smooth}."
        if smooth.any():
            return f"This curve is too smooth {where_smooth}; a narrower one is too rough {where_rough}."
        return f"A narrower curve is too rough {where_rough}, and a wider too smooth {where_smooth}."

    def _regions_in_words(self, wrong: np.ndarray) -> str:
        """Where the ``wrong`` regions are. Beside a bandwidth, a bare "above 550" would read as one."""
        runs, axis = self._runs_in_words(wrong), self.sample.in_data_units.axis
        return runs if wrong.all() or axis.kind == "datetime" or axis.fold else f"for values {runs}"

    def _runs_in_words(self, wrong: np.ndarray) -> str:
        """In words, the longest run of the regions marked ``wrong``, or the runs at both ends."""
        changes = np.flatnonzero(np.diff(np.concatenate([[False], wrong, [False]])))
        runs = changes.reshape(-1, 2).tolist()
        if wrong[0] and wrong[-1] and len(runs) > 1:
            if self.sample.circle:
                return self._run_in_words(runs[-1][0], runs[0][1])
            return f"{self._run_in_words(*runs[0])} and {self._run_in_words(*runs[-1])}"
        return self._run_in_words(*max(runs, key=lambda run: run[1] - run[0]))

    def _run_in_words(self, start: int, stop: int) -> str:
        assert self.widths is not None
        edges = self.sample.scale.inverse(self.widths.edges)
        last = len(edges) - 1
        if start == 0 and stop == last:
            return "everywhere"
        if circle := self.sample.circle:
            decimals = -math.floor(math.log10(np.diff(edges).min() or circle.period))
            ends = (round(float(circle.wrapped(edges[end])), decimals) for end in (start, stop))
            return "from {} to {}".format(*map(self.sample.axis.format, ends))
        before, after = side_words(self.sample.in_data_units.axis)
        if start == 0:
            return f"{before} {self._edge_in_words(edges, stop)}"
        if stop == last:
            return f"{after} {self._edge_in_words(edges, start)}"
        return f"from {self._edge_in_words(edges, start)} to {self._edge_in_words(edges, stop)}"

    def _edge_in_words(self, edges: Floats, index: int) -> str:
        """An inner edge as text, with just enough digits to tell it from its neighbours."""
        gap = float(np.diff(edges[index - 1 : index + 2]).min()) or 1.0
        unit = 10.0 ** math.floor(math.log10(gap))
        plain = self.sample.in_data_units
        edge, axis = round(edges[index] / unit) * unit, plain.axis
        if plain.resolution:  # so that "below x" holds at least the least value
            edge = max(edge, float(plain.support.points[0]) + plain.resolution)
        if axis.has_zero and float(f"{edge:.3g}") == float(f"{edge:.12g}"):
            return number(edge)
        return axis.format(edge, 12)


def _excluding(regions: np.ndarray, excluded: np.ndarray) -> np.ndarray:
    """The mask ``regions`` without the ``excluded`` ones, unless that leaves none."""
    rest = regions & ~excluded
    return rest if rest.any() else regions


def find_misfit(sample: PreparedSample, best_h: float) -> Misfit | None:
    """Compare the kernel estimate at the Gaussian bandwidth ``best_h`` with the recommended estimate."""
    plain, continuous = sample.in_data_units, sample.continuous_part
    if plain.is_discrete:
        return Misfit(plain, None, "Draw each value's share as a bar.")
    if follows_a_cycle(continuous.spectrum):  # the recommended estimate is too coarse to follow one
        return None
    try:
        fitted = fitted_curve(plain, FitOptions())
        bumps = len(peaks(curve(continuous, best_h, GAUSSIAN)[1], closed=bool(sample.circle)))
    except DataError:  # the values are too extreme for one of the two curves
        return None
    with np.errstate(all="ignore"):
        truth = fitted.polygon.on_scale(sample.scale)
        if sample.circle:  # start the regions at the data's own seam, so that they rotate with the data
            truth = Polygon(*turn_of(sample.support).closed(truth.x, truth.y))
        widths = local_widths(continuous, truth, best_h)
    extra_bumps = bumps - len(peaks(truth.y, closed=bool(sample.circle)))
    if any(widths.error_ratio > ratio and extra_bumps >= count for ratio, count in _FAILURE_THRESHOLDS):
        return Misfit(sample, widths, _remedy(fitted, sample))
    return None


def _remedy(fitted: FittedCurve, sample: PreparedSample) -> str:
    """Advise the recommended estimate, and name how it differs from this sample's kernel estimate."""
    changes = []
    if fitted.scale.name != sample.scale.name:
        changes.append(f"on {scale_in_words(fitted.scale)}")
    if not sample.circle and fitted.bounds != sample.in_data_units.bounds:
        changes.append(bounds_in_words(fitted.bounds, sample.in_data_units.axis))
    if fitted.variable or not changes:
        changes.append("with a width that varies" if fitted.variable else "which follows peaks more closely")
    return f"Use the recommended estimate, {join_with_and(changes)}."
