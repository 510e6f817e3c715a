"""What each variable's own recommended estimate tells the estimate of two."""

import math
from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats
from ..._base.results import source_of
from ..._engine.fitting.recommended import FittedCurve
from ..._engine.numerics.polygon import Polygon
from ..._engine.numerics.scales import LINEAR, LOG, Scale
from ..._engine.prepared.sample import PreparedSample
from ..._engine.support.binning import Bounds
from ...estimates.recommended import Estimate, estimate_quietly, fitted_of
from ...sample import Sample
from .transforms import AroundCircle, NormalScores, Standardised, Transform

# These are judgements.
_LOWEST_BUMP = 0.02  # of the curve's peak
# A linear axis is crowded if this share of the values lies in this share of its length. A curve that runs
# into 0 looks right on a linear axis, so it must be far more crowded.
_CROWDED, _CROWDED_AT_ZERO = (0.9, 1 / 3), (0.5, 1 / 16)


@dataclass(frozen=True, eq=False)
class Margin:
    """One variable's ``estimate``, and the ``fitted`` curve. A discrete one's values are blurred for that."""

    estimate: Estimate
    fitted: FittedCurve
    is_scale_given: bool

    @classmethod
    def of(cls, sample: PreparedSample, bounds: object, scale: str) -> "Margin":
        estimate = estimate_quietly(sample, bounds, scale)
        return cls(estimate, fitted_of(estimate) or _blurred_curve(sample), scale != "auto")

    @property
    def sample(self) -> PreparedSample:
        sample: PreparedSample = source_of(self.estimate)
        return sample

    @property
    def point_masses(self) -> dict[float, float]:
        """The values that are set aside, with their shares."""
        return {} if self.estimate.discrete else self.estimate.point_masses

    @property
    def bounds(self) -> Bounds:
        """The limits of the curve. For data of one sign they include 0, even if it stops short of that."""
        if self.sample.circle:
            return self.sample.circle
        low, high = self.fitted.fit.bounds
        return max(low, 0.0) if self.fitted.scale.name == "log" else low, high

    @property
    def axis_scale(self) -> Scale:
        """The scale of a plot's axis. Unless one was given, it is linear if that leaves enough room."""
        scale, support = self.fitted.scale, self.sample.support
        if self.is_scale_given:
            return scale
        if scale.is_linear and self.sample.axis.has_zero and support.points[0] > 0:
            # A curve whose width varies may do without the log scale, where the eye cannot.
            low, high = self.sample.shape.bulk
            share, corner = _CROWDED_AT_ZERO if self.estimate.bounds[0] == 0 else _CROWDED
            scale = LOG if support.value_at(share) - low < corner * (high - low) else LINEAR
        return scale if self.sample.on_scale(scale).needs_scaled_axis else LINEAR

    @property
    def bumps(self) -> int:
        """The number of the curve's peaks."""
        y = self.fitted.polygon.y
        return int(np.sum((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]) & (y[1:-1] > _LOWEST_BUMP * y.max())))

    def intervals(self, values: Floats, masses: Floats, counts: Floats) -> Floats:
        """The width of the interval that each of these values stands for.

        It is the rounding step. A pile that rounding does not explain gets the width in which the curve has
        its mass, so heaping is undone, and copies of a row make no needle.
        """
        rest = self.sample.continuous_part
        if self.estimate.discrete:
            return _nearest_gaps(self.sample, values)
        if rest.resolution and not (rest.ties.explains_piles or rest.ties.conversion):
            return np.full(len(values), rest.resolution)
        _, index = np.unique(values, return_inverse=True)
        shares = (np.bincount(index, masses) * (np.bincount(index, counts) > 1))[index] / masses.sum()
        curve = self.fitted.polygon
        low, high = curve.inverse_area(np.array([0.25, 0.75]))
        widths = np.minimum(shares / np.maximum(curve.height(values), 1e-300), high - low)
        return np.asarray(np.maximum(widths, rest.resolution or 0))

    def spread(self, values: Floats, widths: Floats, fractions: Floats) -> Floats:
        """Each value moved to this fraction of its interval, within the curve's ends."""
        if circle := self.sample.circle:
            return circle.wrapped(values + widths * (fractions - 0.5))
        # On the log scale, a value's interval must stay well clear of 0.
        is_log = self.fitted.scale.name == "log"
        start = np.maximum(values - widths / 2, values / 2 if is_log else self.bounds[0])
        end = np.minimum(values + widths / 2, self.bounds[1])
        return np.asarray(start + fractions * (end - start))

    def plain(self, scale: Scale, values: Floats, weights: Floats, edge: float) -> Transform:
        """The transform that keeps the shape that the values have on this scale."""
        if circle := self.sample.circle:
            return self._around(Polygon(np.array(circle), np.ones(2)))
        return Standardised.of(values, weights, scale, self.bounds, edge)

    def scores(self, edge: float) -> Transform:
        """The transform that takes out the whole shape of the variable's own curve."""
        curve = self.fitted.polygon
        return self._around(curve) if self.sample.circle else NormalScores(curve, edge)

    def _around(self, curve: Polygon) -> Transform:
        assert self.sample.circle is not None
        assert self.fitted.turn is not None
        return AroundCircle(curve, self.sample.circle, self.fitted.turn.low)


def _nearest_gaps(sample: PreparedSample, values: Floats) -> Floats:
    """For each of a discrete sample's values, the distance to the nearest other."""
    points = sample.wrapped_support.points
    gaps = np.diff(points, prepend=-math.inf, append=math.inf)
    return np.asarray(np.interp(values, points, np.minimum(gaps[1:], gaps[:-1])))


def _blurred_curve(sample: PreparedSample) -> FittedCurve:
    """The curve of discrete data, with each value spread evenly halfway to its nearest neighbour."""
    support = sample.wrapped_support
    size = min(max(sample.n, 100), 2000)
    shares, ends = (np.arange(size) + 0.5) / size, np.cumsum(support.all_masses)
    index = np.minimum(np.searchsorted(ends, shares), len(ends) - 1)
    values = support.points[index]
    values = values + _nearest_gaps(sample, values) * (
        0.5 - (ends[index] - shares) / support.all_masses[index]
    )
    blurred = Sample(values, period=sample.circle.period if sample.circle else None, series=False)
    fitted = fitted_of(estimate_quietly(blurred, scale="linear", variable=False))
    assert fitted is not None
    return fitted
