"""What the code for another tool is to draw: a curve on the right scale, bars, or a histogram."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..._base.errors import DataError
from ..._base.notes import Note
from ..._base.wording import number
from ..._engine.fitting.recommended import FitOptions, fitted_curve
from ..._engine.numerics.kernels import GAUSSIAN
from ..._engine.numerics.polygon import Polygon
from ..._engine.numerics.scales import LOG, AsinhScale, Scale
from ..._engine.prepared.sample import PreparedSample
from ..._engine.support.binning import UNBOUNDED, Bounds
from ...estimates.curves import curve
from ...estimates.description import bounds_in_words, scale_in_words
from ...estimates.histograms import default_origin
from ..bumps import peaks
from ..evidence import Evidence
from ..limits import REASONABLE_H

# All judgements, about what makes a readable plot.
_MOST_CHANCE_BUMPS, _WIDER = 1, 1.1  # h grows by this factor until no more chance bumps than these are left
_MOST_SCALES_TRIED, _WIDER_ASINH = 4, 1.5  # the same, for the width of an asinh scale
_WIDEST_VIEW, _MOST_BINS = 100, 500  # if the range has more bandwidths or bins, only the bulk is drawn
_MOST_BINS_IN_BULK = 2000
_POINTS_PER_H, _FEWEST_POINTS, _MOST_POINTS = 5, 200, 20_000  # at which a curve is evaluated
_MARGIN = 3  # bandwidths beyond the outermost values, where a kernel is down to 1% of its peak


@dataclass(frozen=True, eq=False)
class ToolCurve:
    """A Gaussian kernel estimate of ``sample``, on its scale and within its bounds, without point masses.

    ``h`` and the axis limits in ``view`` are on that scale. ``best_h`` is h before any widening.
    """

    sample: PreparedSample
    h: float
    best_h: float
    view: Bounds

    @property
    def plain(self) -> PreparedSample:
        """The sample in the data's own units."""
        return self.sample.in_data_units

    @property
    def widening(self) -> float:
        """The factor by which the best single bandwidth was widened to remove chance bumps."""
        return self.h / self.best_h

    @property
    def point_masses(self) -> dict[float, float]:
        """The point masses that are left out of the curve, in the data's own units."""
        return {} if self.plain.continuous_part is self.plain else self.plain.point_masses

    @property
    def is_cropped(self) -> bool:
        """Whether any of the smoothed values lie outside the view."""
        low, high = self.sample.continuous_part.support.ends
        return bool(low < self.view[0] or high > self.view[1])

    @property
    def size(self) -> int:
        """The number of points at which to evaluate the curve."""
        needed = math.ceil(_POINTS_PER_H * (self.view[1] - self.view[0]) / self.h)
        return min(max(needed, _FEWEST_POINTS), _MOST_POINTS)


@dataclass(frozen=True, eq=False)
class ToolBars:
    """Each value's share, for a discrete sample."""

    plain: PreparedSample

    @property
    def gap(self) -> float:
        """The least distance between two values."""
        return float(np.diff(self.plain.support.points).min())


@dataclass(frozen=True, eq=False)
class ToolBins:
    """A histogram with ``count`` bins of one ``width``."""

    plain: PreparedSample
    start: float
    width: float
    count: int

    @property
    def view(self) -> Bounds:
        """The first edge and the last. The first is lowered a little, to allow for floating-point error."""
        return self.start - 1e-9 * self.width, self.start + self.count * self.width

    @property
    def is_cropped(self) -> bool:
        """Whether any values lie outside the bins."""
        low, high = self.plain.support.ends
        return bool(low < self.view[0] or high > self.view[1])


def density_drawing(evidence: Evidence, in_view: PreparedSample | None = None) -> ToolCurve | ToolBars:
    """The best plot that one bandwidth can give. ``in_view`` has the user's own scale and bounds."""
    plain, misfit = evidence.sample, evidence.misfit
    if misfit and misfit.is_discrete:
        return ToolBars(plain)
    sample = in_view or plain
    if not misfit:
        h = evidence.best_h if sample is plain else Evidence(sample).best_h
        return ToolCurve(sample, h, h, _axis_limits(sample, h))
    if not sample.scale.is_linear:
        return _widened_curve(sample)
    estimated = _with_fitted_bounds_and_scale(plain, None)
    keeps_users_bounds = sample.bounds != UNBOUNDED and estimated.scale.is_linear
    drawing = _widened_curve(sample if keeps_users_bounds else estimated)
    # The recommended estimate can follow a long tail by varying its width. A tool cannot, so try logs.
    if drawing.widening > REASONABLE_H[1] and plain.axis.has_zero and plain.support.points[0] > 0:
        with suppress(DataError):
            on_logs = _widened_curve(_with_fitted_bounds_and_scale(plain, LOG))
            return on_logs if on_logs.widening < drawing.widening else drawing
    return drawing


def histogram_drawing(sample: PreparedSample, width: float) -> ToolBins:
    """The bins of `kernelcore.histogram`, less those far out in the tails if they would be too many."""
    low, high = sample.support.ends
    if high - low > _MOST_BINS * width:
        low, high = _bulk(sample, _MOST_BINS_IN_BULK * width)
    origin = default_origin(sample)
    # With the origin very far away, floating-point error would swamp the first edge.
    is_near = abs(low - origin) < 1e9 * width
    start = origin + width * math.floor((low - origin) / width + 1e-9) if is_near else low
    return ToolBins(sample, start, width, math.floor((high - start) / width + 1e-9) + 1)


def _bulk(sample: PreparedSample, longest: float) -> Bounds:
    """The first and last value of the bulk, or of the fullest interval of length ``longest`` if shorter."""
    support = sample.support
    low, high = sample.shape.bulk
    if high - low > longest:
        shares = support.mass_below(support.points + longest) - support.mass_below(support.points)
        low = float(support.points[np.argmax(shares)])
        high = low + longest
    inside = support.points[(support.points >= low) & (support.points <= high)]
    return float(inside[0]), float(inside[-1])


def _with_fitted_bounds_and_scale(plain: PreparedSample, scale: Scale | None) -> PreparedSample:
    """The sample within the bounds of the recommended estimate, and on its scale unless one is given."""
    fitted = fitted_curve(plain, FitOptions(scale))
    scale = fitted.scale
    if isinstance(scale, AsinhScale):
        scale = _without_false_valley(scale, fitted.polygon)
    return plain.within(fitted.bounds).on_scale(scale)


def _without_false_valley(scale: AsinhScale, density: Polygon) -> AsinhScale:
    """Widen an asinh scale until it no longer splits a peak at its centre in two."""
    for _ in range(_MOST_SCALES_TRIED):
        centre = scale.inverse(np.linspace(-2, 2, 81))
        heights = density.height(centre)
        if not heights.any() or len(peaks(heights / scale.slope(centre))) <= len(peaks(heights)):
            break
        scale = AsinhScale(scale.centre, _WIDER_ASINH * scale.width)
    return scale


def _widened_curve(sample: PreparedSample) -> ToolCurve:
    evidence = Evidence(sample)
    h = _widened_h(evidence)
    return ToolCurve(sample, h, evidence.best_h, _axis_limits(sample, h))


def _widened_h(evidence: Evidence) -> float:
    """The best single bandwidth, widened until at most one bump is due to chance or rounding."""
    sample = evidence.continuous_part
    modes = evidence.grading.likely
    h = max(evidence.best_h, _least_h_for_rounding(evidence.sample))
    while h < sample.support.span:
        x, y = curve(sample, h, GAUSSIAN)
        low, high = _axis_limits(evidence.sample, h)
        tops = x[peaks(y)]
        if np.sum((tops >= low) & (tops <= high)) <= modes + _MOST_CHANCE_BUMPS:
            break
        h *= _WIDER
    return h


def _least_h_for_rounding(sample: PreparedSample) -> float:
    """The h that hides rounding on a log or asinh scale: half the longest step in the middle 90% of data."""
    continuous = sample.in_data_units.continuous_part
    if not continuous.resolution or sample.scale.is_linear:
        return 0.0
    values = np.array([continuous.support.value_at(share) for share in np.linspace(0.05, 0.95, 19)])
    steps = sample.scale.forward(values + continuous.resolution) - sample.scale.forward(values)
    return float(steps.max()) / 2


def _axis_limits(sample: PreparedSample, h: float) -> Bounds:
    """The range of the values, or of their bulk if outliers would squeeze it out of sight."""
    continuous = sample.continuous_part
    low, high = continuous.support.ends
    if high - low >= _WIDEST_VIEW * h:
        low, high = _bulk(continuous, _MOST_POINTS / _POINTS_PER_H * h)
    return max(low - _MARGIN * h, sample.bounds[0]), min(high + _MARGIN * h, sample.bounds[1])


def notes_on(drawing: ToolCurve | ToolBars | ToolBins, best: float) -> tuple[Note, ...]:
    """Notes on how the drawing differs from a plain plot of all the values at the ``best`` width."""
    if isinstance(drawing, ToolBars):
        return (Note("code-draws", "The code draws each value's share as a bar."),)
    if isinstance(drawing, ToolBins):
        return _cropping_notes(drawing.plain, drawing.view)
    notes: tuple[Note, ...] = ()
    if not drawing.sample.scale.is_linear or drawing.plain.bounds != UNBOUNDED or drawing.h != best:
        notes += (Note("code-draws", _curve_in_words(drawing)),)
    if drawing.point_masses:
        message = (
            f"A density curve cannot show a point mass, so the code leaves out {masses_in_words(drawing)}."
        )
        notes += (Note("mass-drawn", message),)
    return notes + _cropping_notes(drawing.sample.continuous_part, drawing.view)


def masses_in_words(drawing: ToolCurve) -> str:
    """Such as "the 40% of values that equal 0"."""
    masses = drawing.point_masses
    values = " or ".join(map(drawing.plain.axis.format, masses))
    return f"the {100 * sum(masses.values()):.3g}% of values that equal {values}"


def _curve_in_words(drawing: ToolCurve) -> str:
    scale, axis = drawing.sample.scale, drawing.plain.axis
    bounded = bounds_in_words(drawing.plain.bounds, axis)
    where = scale_in_words(scale) + (f", {bounded}" if bounded else "")
    unit = f" {axis.time_unit}" if axis.time_unit else ""
    if not scale.is_linear:
        unit = f" in units of {scale.formula()}"
    if scale.name == "log":
        unit += f", written as {number(drawing.h / math.log(10))} in units of log10(x)"
    message = f"The code smooths on {where}, with h = {number(drawing.h)}{unit}."
    if drawing.widening > 1:
        message += f" The tool cannot vary its width, and at {number(drawing.best_h)} its curve would wiggle."
    return message


def _cropping_notes(sample: PreparedSample, view: Bounds) -> tuple[Note, ...]:
    points = sample.support.points
    outside = float(sample.support.all_masses[(points < view[0]) | (points > view[1])].sum())
    if not outside:
        return ()
    message = f"The code's plot leaves out the most extreme {100 * outside:.2g}% of the values."
    return (Note("code-crops", message),)
