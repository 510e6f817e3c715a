"""What every estimator gives to figures, downloads and the report."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from .._base.arrays import Floats
from .._base.caching import cached_property
from .._engine.numerics.kernels import Kernel
from .._engine.numerics.scales import Scale
from .._engine.prepared.bounds import GivenBounds
from .._engine.prepared.sample import PreparedSample
from .._engine.support.binning import Bounds
from .band import BAND_LEVEL, Band, variability_band
from .curves import curve, values_at
from .recommended import Estimate, limits_at

RECOMMENDED = "recommended"  # the `Picture.method` of the recommended estimate


@dataclass(frozen=True, eq=False)
class Picture:
    """An estimated distribution: a curve, any point masses, and an optional band.

    Every place and height is on the ``scale``. The curve's area, the point masses and any censored tails
    of the sample add up to 1.

    Attributes
    ----------
    sample : PreparedSample
        The data, on the scale and within the bounds of the estimate.
    x, y : ndarray
        The curve. Both are empty if the data are discrete, and then every value is a point mass.
    point_masses : dict of float to float
        The share of the data at each place that is drawn as a spike.
    heights_at : callable
        Gives the curve's exact heights at any places.
    method : str
        `RECOMMENDED`, a selector's name, or "" for a bandwidth set by hand. Only labels and colours use it.
    h : float or None
        The bandwidth, if there is a single one.
    find_band : callable or None
        Computes `band`, which most figures do not need.
    rounding_step : float
        Bumps closer than this, in the data's own units, count as one. It is 0 if the curve may show rounding.
    """

    sample: PreparedSample
    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    point_masses: dict[float, float]
    heights_at: Callable[[Floats], Floats] = field(repr=False)
    method: str = ""
    h: float | None = None
    find_band: Callable[[], Band] | None = field(default=None, repr=False)
    rounding_step: float = 0.0

    @property
    def scale(self) -> Scale:
        """The scale on which the values were smoothed."""
        return self.sample.scale

    @property
    def bounds(self) -> Bounds:
        """Where the curve is cut off, with ±∞ for an open side."""
        return self.sample.bounds

    @property
    def is_discrete(self) -> bool:
        """Whether there is no curve, but only each value's share."""
        return not len(self.x)

    @cached_property
    def band(self) -> Band | None:
        """The band around the curve, if its estimator gives one."""
        return self.find_band() if self.find_band else None


def kernel_picture(
    sample: PreparedSample,
    h: float,
    kernel: Kernel,
    method: str = "",
    set_aside: dict[float, float] | None = None,
) -> Picture:
    """The kernel estimate at the bandwidth ``h``, with point masses left out of the curve.

    If the caller has already taken the point masses out of the sample, ``set_aside`` holds them.
    """
    if set_aside is None:
        smoothed, point_masses = sample.continuous_part, _spikes(sample)
    else:
        smoothed, point_masses = sample, set_aside
    area = 1 - sum(point_masses.values())
    x, y = curve(smoothed, h, kernel)
    return Picture(
        sample,
        x,
        area * y,
        point_masses,
        heights_at=lambda places: area * values_at(smoothed, h, kernel, places),
        method=method,
        h=h,
        find_band=lambda: variability_band(smoothed, h, kernel).times(area),
    )


def recommended_picture(estimate: Estimate, sample: PreparedSample, through: Floats | None = None) -> Picture:
    """The recommended estimate on the scale of ``sample``, which need not be the estimate's own.

    The curve gets a corner at each of the values ``through``, since straight pieces bend on that scale.
    """
    scale = sample.scale

    def heights_at(places: Floats) -> Floats:
        values = scale.inverse(places)
        return np.asarray(estimate.pdf(sample.in_data_units.axis.to_data_type(values)) / scale.slope(values))

    if estimate.discrete:
        places = scale.forward(np.array(list(estimate.point_masses))).tolist()
        shares = dict(zip(places, estimate.point_masses.values(), strict=True))
        return Picture(sample, np.empty(0), np.empty(0), shares, heights_at, RECOMMENDED)
    corners, heights = estimate.x, estimate.y
    if through is not None:
        corners = np.union1d(corners, through[(through > corners[0]) & (through < corners[-1])])
        heights = np.interp(corners, estimate.x, estimate.y)
    x, y = scale.curve_on_scale(corners, heights)
    step = sample.in_data_units.conversion_undone.resolution or 0.0

    def find_band() -> Band:
        low, high = (
            scale.curve_on_scale(corners, each)[1] for each in limits_at(estimate, corners, BAND_LEVEL)
        )
        return Band(x, low, high)

    return Picture(sample, x, y, _spikes(sample), heights_at, RECOMMENDED, None, find_band, step)


def bounds_on_values(estimate: Estimate) -> tuple[float | None, float | None]:
    """The estimate's bounds, open where a censored tail starts: the curve stops there, but not the values."""
    low, high = estimate.bounds
    return None if estimate.below else low, None if estimate.above else high


def bounds_of(estimate: Estimate) -> GivenBounds | None:
    """`bounds_on_values`, in the form that `kernelcore.density` takes."""
    low, high = bounds_on_values(estimate)
    if low is None and high is None:
        return None
    if not estimate.origin:
        return low, high
    return (
        None if low is None else estimate.origin + math.floor(low),
        None if high is None else estimate.origin + math.ceil(high),
    )


def _spikes(sample: PreparedSample) -> dict[float, float]:
    """The sample's point masses, unless too few other values are left for a curve without them."""
    return {} if sample.continuous_part is sample else sample.point_masses
