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
from ...diagnosis.bumps import peaks
from ...estimates.curves import curve
from ...estimates.description import bounds_in_words, scale_in_words
from ...estimates.histograms import default_origin
from ..evidence import REASONABLE, Evidence

_MOST_CHANCE_BUMPS = 1
_WIDER = 1.1
_MOST_SCALES_TRIED = 4
_FAR_TOO_WIDE = REASONABLE[1]
_WIDEST_VIEW = 100  # bandwidths; beyond that only the bulk is drawn
_POINTS_PER_H = 5
_MOST_POINTS = 20_000
_MOST_BINS = 500  # beyond that only the bulk is binned
_MOST_BINS_IN_BULK = 2000


@dataclass(frozen=True, eq=False)
class ToolCurve:
    """A Gaussian estimate of ``sample``, which is on its scale and within its bounds, point masses aside.

    ``h`` and the ``view`` are on that scale. ``chosen`` is what "auto" gave before any widening.
    """

    sample: PreparedSample
    h: float
    chosen: float
    view: Bounds

    @property
    def plain(self) -> PreparedSample:
        """The sample in the data's own units."""
        return self.sample.in_data_units

    @property
    def widening(self) -> float:
        """How many times wider than "auto" it had to be, so as not to wiggle."""
        return self.h / self.chosen

    @property
    def point_masses(self) -> dict[float, float]:
        """Those that are left out of the curve, in the data's own units."""
        return {} if self.plain.continuous_part is self.plain else self.plain.point_masses

    @property
    def is_cropped(self) -> bool:
        """Whether any of the smoothed values lie outside the view."""
        points = self.sample.continuous_part.support.points
        return bool(points[0] < self.view[0] or points[-1] > self.view[1])

    @property
    def size(self) -> int:
        """How many points across the view follow the curve closely."""
        return min(max(math.ceil(_POINTS_PER_H * (self.view[1] - self.view[0]) / self.h), 200), _MOST_POINTS)


@dataclass(frozen=True, eq=False)
class Bars:
    """Each value's share, for a discrete sample."""

    plain: PreparedSample

    @property
    def gap(self) -> float:
        """The least distance between two values."""
        return float(np.diff(self.plain.support.points).min())


@dataclass(frozen=True, eq=False)
class Bins:
    """A histogram with ``count`` bins of one ``width``."""

    plain: PreparedSample
    start: float
    width: float
    count: int

    @property
    def view(self) -> Bounds:
        """From the first edge to the last. A value a hair below an edge belongs above it."""
        return self.start - 1e-9 * self.width, self.start + self.count * self.width

    @property
    def is_cropped(self) -> bool:
        """Whether any values lie outside the bins."""
        points = self.plain.support.points
        return bool(points[0] < self.view[0] or points[-1] > self.view[1])


def density_drawing(evidence: Evidence, shown: PreparedSample | None = None) -> ToolCurve | Bars:
    """The best that one bandwidth can do. ``shown`` is the sample on a scale or in bounds of the user's."""
    plain, misfit = evidence.sample, evidence.misfit
    if misfit and misfit.is_discrete:
        return Bars(plain)
    sample = shown or plain
    if not misfit:
        h = evidence.best_h if sample is plain else Evidence(sample).best_h
        return ToolCurve(sample, h, h, _view(sample, h))
    if not sample.scale.is_linear:
        return _smooth_curve(sample)
    estimated = _as_estimated(plain, None)
    keeps_users_bounds = sample.bounds != UNBOUNDED and estimated.scale.is_linear
    drawing = _smooth_curve(sample if keeps_users_bounds else estimated)
    # Our estimate may follow a long tail by varying its width, where a tool does better with logs.
    if drawing.widening > _FAR_TOO_WIDE and plain.axis.has_zero and plain.support.points[0] > 0:
        with suppress(DataError):
            on_logs = _smooth_curve(_as_estimated(plain, LOG))
            return on_logs if on_logs.widening < drawing.widening else drawing
    return drawing


def histogram_drawing(sample: PreparedSample, width: float) -> Bins:
    """The bins of `kernelcore.histogram`, less those far out in the tails if they would be too many."""
    low, high = sample.support.points[[0, -1]].tolist()
    if high - low > _MOST_BINS * width:
        low, high = _bulk(sample, _MOST_BINS_IN_BULK * width)
    origin = default_origin(sample)
    # Counted from very far away, an edge would be lost to rounding.
    start = (
        origin + width * math.floor((low - origin) / width + 1e-9) if abs(low - origin) < 1e9 * width else low
    )
    return Bins(sample, start, width, math.floor((high - start) / width + 1e-9) + 1)


def _bulk(sample: PreparedSample, longest: float) -> Bounds:
    """The first and last value of the bulk, or of the fullest stretch if the bulk is over ``longest``."""
    support = sample.support
    low, high = sample.shape.bulk
    if high - low > longest:
        shares = support.mass_below(support.points + longest) - support.mass_below(support.points)
        low = float(support.points[np.argmax(shares)])
        high = low + longest
    inside = support.points[(support.points >= low) & (support.points <= high)]
    return float(inside[0]), float(inside[-1])


def _as_estimated(plain: PreparedSample, scale: Scale | None) -> PreparedSample:
    """The sample within the bounds of the recommended estimate, and on its scale unless one is given."""
    best = fitted_curve(plain, FitOptions(scale))
    scale = (
        _without_false_valley(best.scale, best.polygon) if isinstance(best.scale, AsinhScale) else best.scale
    )
    return plain.within(best.bounds).on_scale(scale)


def _without_false_valley(scale: AsinhScale, density: Polygon) -> AsinhScale:
    """A narrow asinh stretches its centre so much that one peak there becomes two. Widen it until not."""
    for _ in range(_MOST_SCALES_TRIED):
        centre = scale.inverse(np.linspace(-2, 2, 81))
        heights = density.height(centre)
        if not heights.any() or len(peaks(heights / scale.slope(centre))) <= len(peaks(heights)):
            break
        scale = AsinhScale(scale.centre, 1.5 * scale.width)
    return scale


def _smooth_curve(sample: PreparedSample) -> ToolCurve:
    evidence = Evidence(sample)
    h = _without_wiggles(evidence)
    return ToolCurve(sample, h, evidence.best_h, _view(sample, h))


def _without_wiggles(evidence: Evidence) -> float:
    """The best single bandwidth, widened until hardly any bump could be chance or rounding."""
    sample = evidence.smooth_part
    modes = evidence.grading.likely
    h = max(evidence.best_h, _hiding_the_rounding(evidence.sample))
    while h < sample.support.span:
        x, y = curve(sample, h, GAUSSIAN)
        low, high = _view(evidence.sample, h)
        places = x[peaks(y)]
        if np.sum((places >= low) & (places <= high)) <= modes + _MOST_CHANCE_BUMPS:
            break
        h *= _WIDER
    return h


def _hiding_the_rounding(sample: PreparedSample) -> float:
    """Half a rounding step, where a curved scale stretches it most among the middle 90% of the data."""
    rest = sample.in_data_units.continuous_part
    if not rest.resolution or sample.scale.is_linear:
        return 0.0
    places = np.array([rest.support.value_at(share) for share in np.linspace(0.05, 0.95, 19)])
    steps = sample.scale.forward(places + rest.resolution) - sample.scale.forward(places)
    return float(steps.max()) / 2


def _view(sample: PreparedSample, h: float) -> Bounds:
    """The range of the values, or of their bulk if the rest would squeeze it out of sight."""
    rest = sample.continuous_part
    low, high = rest.support.points[[0, -1]].tolist()
    if high - low >= _WIDEST_VIEW * h:
        low, high = _bulk(rest, _MOST_POINTS / _POINTS_PER_H * h)
    return max(low - 3 * h, sample.bounds[0]), min(high + 3 * h, sample.bounds[1])


def notes_on(drawing: ToolCurve | Bars | Bins, recommended: float) -> tuple[Note, ...]:
    """How the drawing differs from a plain one of all the values at the ``recommended`` width."""
    if isinstance(drawing, Bars):
        return (Note("code-draws", "The code draws each value's share as a bar."),)
    if isinstance(drawing, Bins):
        return _on_cropping(drawing.plain, drawing.view)
    notes: tuple[Note, ...] = ()
    if not drawing.sample.scale.is_linear or drawing.plain.bounds != UNBOUNDED or drawing.h != recommended:
        notes += (Note("code-draws", _curve_in_words(drawing)),)
    if drawing.point_masses:
        message = f"A point mass has no height, so the code leaves out {masses_in_words(drawing)}."
        notes += (Note("mass-drawn", message),)
    return notes + _on_cropping(drawing.sample.continuous_part, drawing.view)


def masses_in_words(drawing: ToolCurve) -> str:
    """Such as "the 40% of values that equal 0"."""
    masses = drawing.point_masses
    places = " or ".join(map(drawing.plain.axis.written, masses))
    return f"the {100 * sum(masses.values()):.3g}% of values that equal {places}"


def _curve_in_words(drawing: ToolCurve) -> str:
    scale, axis = drawing.sample.scale, drawing.plain.axis
    bounded = bounds_in_words(drawing.plain.bounds, axis)
    where = scale_in_words(scale) + (f", {bounded}" if bounded else "")
    unit = f" {axis.time_unit}" if axis.time_unit else ""
    if not scale.is_linear:
        unit = f" in units of {scale.formula()}"
    if scale.name == "log":
        unit += f", written as {number(drawing.h / math.log(10))} in those of log10(x)"
    message = f"The code smooths on {where}, with h = {number(drawing.h)}{unit}."
    if drawing.widening > 1:
        message += f" The tool cannot vary its width, and at {number(drawing.chosen)} its curve would wiggle."
    return message


def _on_cropping(sample: PreparedSample, view: Bounds) -> tuple[Note, ...]:
    points = sample.support.points
    outside = float(sample.support.all_masses[(points < view[0]) | (points > view[1])].sum())
    if not outside:
        return ()
    message = f"The code's plot stops short of the furthest {100 * outside:.2g}% of the values."
    return (Note("code-crops", message),)
