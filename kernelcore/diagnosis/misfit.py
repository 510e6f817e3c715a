"""Whether any one bandwidth suits a sample and, if none does, where a curve goes wrong and what to do."""

import math
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError
from .._base.wording import in_a_series, number
from .._engine.fitting.recommended import FitOptions, FittedCurve, fitted_curve
from .._engine.numerics.kernels import GAUSSIAN
from .._engine.numerics.polygon import Polygon
from .._engine.prepared.sample import PreparedSample
from .._engine.support.unrolling import turn_of
from ..estimates.curves import curve
from ..estimates.description import bounds_in_words, scale_in_words
from ..selectors.auto import follows_a_cycle
from .bumps import peaks
from .local_widths import LocalWidths, local_widths

# One bandwidth fails if it has this many times the error of the best local ones, and at least this
# many bumps that the recommended estimate lacks. Any one line is enough.
_FAILS_FROM = ((2.0, -math.inf), (1.5, 3), (0.0, 10))
# As for the verdict: a curve is too rough under half the best width, and too smooth over 1.5 times it.
_TOO_ROUGH, _TOO_SMOOTH = 0.5, 1.5


@dataclass(frozen=True, eq=False)
class Misfit:
    """Why no one bandwidth suits a sample. ``widths`` is None if it is discrete."""

    sample: PreparedSample
    widths: LocalWidths | None
    remedy: str

    @property
    def is_discrete(self) -> bool:
        """Whether no curve at all suits the sample."""
        return self.widths is None

    @property
    def finding(self) -> str:
        """The sentence to lead with."""
        if self.is_discrete:
            count = len(self.sample.support.points)
            return f"No bandwidth suits these data: they are discrete, with {count} values."
        scale = self.sample.scale
        even_there = "" if scale.is_linear else f", even on {scale_in_words(scale)}"
        return f"No single bandwidth suits these data{even_there}."

    def faults(self, gaussian_h: float) -> str:
        """Where the curve at this bandwidth is too rough, and where too smooth."""
        assert self.widths is not None
        ratio = gaussian_h / self.widths.best
        rough, smooth = ratio < _TOO_ROUGH, ratio > _TOO_SMOOTH
        # Where this h is not yet wrong in one of the two ways, name the place that would go wrong first.
        where_rough = self._where(rough if rough.any() else _apart(ratio <= 1.5 * ratio.min(), smooth))
        where_smooth = self._where(smooth if smooth.any() else _apart(ratio >= ratio.max() / 1.5, rough))
        if rough.any() and smooth.any():
            return f"This curve is too rough {where_rough} and too smooth {where_smooth}."
        if rough.any():
            return f"This curve is too rough {where_rough}; a wider one is too smooth {where_smooth}."
        if smooth.any():
            return f"This curve is too smooth {where_smooth}; a narrower one is too rough {where_rough}."
        return f"A narrower curve is too rough {where_rough}, and a wider too smooth {where_smooth}."

    def _where(self, wrong: np.ndarray) -> str:
        """The longest run of these stretches, or both ends, in the data's own terms."""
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
            return "from {} to {}".format(*map(self.sample.axis.written, ends))
        before, after = (
            ("before", "after") if self.sample.in_data_units.axis.kind == "datetime" else ("below", "above")
        )
        if start == 0:
            return f"{before} {self._written(edges, stop)}"
        if stop == last:
            return f"{after} {self._written(edges, start)}"
        return f"from {self._written(edges, start)} to {self._written(edges, stop)}"

    def _written(self, edges: Floats, index: int) -> str:
        """An inner edge, to no more digits than tell it from its neighbours."""
        room = float(np.diff(edges[index - 1 : index + 2]).min()) or 1.0
        unit = 10.0 ** math.floor(math.log10(room))
        plain = self.sample.in_data_units
        place, axis = round(edges[index] / unit) * unit, plain.axis
        if plain.resolution:  # the curve reaches half a step beyond the values, but a reader does not
            place = max(place, float(plain.support.points[0]) + plain.resolution)
        if axis.has_zero and float(f"{place:.3g}") == float(f"{place:.12g}"):
            return number(place)
        return axis.written(place, 12)


def _apart(stretches: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """These stretches less any that are ``taken``, unless that leaves none."""
    rest = stretches & ~taken
    return rest if rest.any() else stretches


def find_misfit(sample: PreparedSample, recommended: float) -> Misfit | None:
    """Compare the plain curve at the ``recommended`` Gaussian bandwidth with the recommended estimate."""
    plain, rest = sample.in_data_units, sample.continuous_part
    if plain.is_discrete:
        return Misfit(plain, None, "Draw each value's share as a bar.")
    if follows_a_cycle(rest.spectrum):  # which the recommended estimate is too coarse to do
        return None
    try:
        best = fitted_curve(plain, FitOptions())
        bumps = len(peaks(curve(rest, recommended, GAUSSIAN)[1], closed=bool(sample.circle)))
    except DataError:  # values too wild for either curve leave nothing to compare
        return None
    with np.errstate(all="ignore"):
        truth = best.polygon.on_scale(sample.scale)
        if sample.circle:  # in the support's own turn, the stretches turn with the data
            truth = Polygon(*turn_of(sample.support).closed(truth.x, truth.y))
        widths = local_widths(rest, truth, recommended)
    extra_bumps = bumps - len(peaks(truth.y, closed=bool(sample.circle)))
    if any(widths.excess > excess and extra_bumps >= count for excess, count in _FAILS_FROM):
        return Misfit(sample, widths, _remedy(best, sample))
    return None


def _remedy(best: FittedCurve, sample: PreparedSample) -> str:
    """What the recommended estimate does that this curve does not."""
    changes = []
    if best.scale.name != sample.scale.name:
        changes.append(f"on {scale_in_words(best.scale)}")
    if not sample.circle and best.bounds != sample.in_data_units.bounds:
        changes.append(bounds_in_words(best.bounds, sample.in_data_units.axis))
    if best.variable or not changes:
        changes.append("with a width that varies" if best.variable else "which follows peaks more closely")
    return f"Use the recommended estimate, {in_a_series(changes)}."
