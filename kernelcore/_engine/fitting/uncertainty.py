"""Pointwise confidence limits for the recommended curve, from its noise and its bias.

The noise is the local likelihood's own standard error. The bias is shown by a second fit with much smaller
bandwidths, which has next to none once rounding is undone. Both are taken on the square root of the density,
where noise hardly depends on the height. With r for the curve's root and d for the second fit's less r, the
limits are ::

    r + d/2 ∓ z·√(se² + (d/1.96)²)
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats
from ..dependence.noise import UnitTable
from ..numerics.circle import Circle
from ..numerics.polygon import Polygon
from .bandwidths import Fit
from .candidates import Candidates, bandwidth_at
from .local_fits import KERNEL_RADIUS
from .recommended import FittedCurve, polygon_of

# In levels, each a factor of √2 in the bandwidth. Both were set by simulation on the densities of
# docs/validation/band.md. The limits are centred between the two fits, so their noise lies between too.
_NARROWER_FOR_BIAS, _NARROWER_FOR_NOISE = 3, 0.5
_Z_95 = 1.96
_SMOOTHING = 0.4  # bandwidths, over which d and d² are averaged, or the limits would be as rough as that fit
# The limits are worked out at places this many bandwidths apart, by sums over this many cells around each.
# Under a wider kernel than 1 standard deviation, the density's own shape sets the spacing.
_STEP, _MOST_PLACES, _CELLS, _WIDEST = 1 / 8, 800, 48, 1.0
_AS_IF_INFINITE = 1e9  # degrees of freedom, with which Student's t is the normal
# Where the density is flat, its fit's root has the variance R(K*)/(4nh), with K* = (3 − u²)φ(u)/2.
_FLAT_VARIANCE = 27 / (32 * math.sqrt(math.pi)) / 4
_MOST_OVER_FLAT = 75  # times that variance; at a bound it is 12 times, and more is only extrapolation


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """What is needed for the limits of a fitted curve at any place and level.

    The arrays are in the fit's standardised units: d/2 and the root in the formula, at each of the places.
    """

    curve: FittedCurve
    places: Floats
    shifts: Floats
    errors: Floats
    degrees_of_freedom: float

    def limits(self, x: Floats, level: float) -> tuple[Floats, Floats]:
        """The lower and upper limits for the density, of area 1, at these values."""
        from scipy.special import stdtrit

        fit, turn = self.curve.fit, self.curve.turn
        root, z = np.sqrt(self.curve.polygon.height(x)), stdtrit(self.degrees_of_freedom, 0.5 + level / 2)
        x = turn.wrapped(x) if turn else x
        with np.errstate(all="ignore"):
            y, to_data_units = fit.candidates.standardised(x), np.sqrt(fit.candidates.jacobian(x))
        to_data_units = np.where((x < fit.bounds[0]) | (x > fit.bounds[1]), 0, to_data_units)
        shift, error = (
            np.interp(y, self.places, each) * to_data_units for each in (self.shifts, self.errors)
        )
        return np.clip(root + shift - z * error, 0, root) ** 2, np.maximum(
            root + shift + z * error, root
        ) ** 2


def uncertainty_of(
    curve: FittedCurve, share: float, units: UnitTable | None, circle: Circle | None
) -> Uncertainty:
    """The uncertainty of a curve that stands for this ``share`` of the data. It costs about one fit."""
    from scipy.ndimage import gaussian_filter1d

    fit, turn = curve.fit, curve.turn
    with np.errstate(all="ignore"):
        second = polygon_of(fit.narrowed(_NARROWER_FOR_BIAS), turn, circle)
        density, narrower = (_standardised(polygon, fit, turn) for polygon in (curve.polygon, second))
        places, step = _places_on(density, fit)
        variances = _variances_of_root(fit, density, places, share, units, turn)
        unblurred = narrower.height(places) - _blur_of_rounding(density, places, fit.candidates)
    difference = np.sqrt(np.maximum(unblurred, 0)) - np.sqrt(density.height(places))
    squared_errors = variances + (difference / _Z_95) ** 2
    bias, squared_errors = gaussian_filter1d(np.array([difference, squared_errors]), _SMOOTHING / step)
    freedom = units.degrees_of_freedom if units else _AS_IF_INFINITE
    return Uncertainty(curve, places, bias / 2, np.sqrt(squared_errors), freedom)


def _standardised(polygon: Polygon, fit: Fit, turn: Circle | None) -> Polygon:
    """A density of the values as one of the fit's positions, within the fit's bounds."""
    if turn:  # the fit runs on into the next turn on each side
        x, heights = turn.closed(polygon.x, polygon.y)
        polygon = Polygon(
            (x[:-1] + turn.period * np.arange(-1, 2)[:, None]).ravel(), np.tile(heights[:-1], 3)
        )
    x = np.unique(np.clip(polygon.x, *fit.bounds))
    jacobian = fit.candidates.jacobian(x)
    x, jacobian = x[jacobian > 0], jacobian[jacobian > 0]
    y, first = np.unique(fit.candidates.standardised(x), return_index=True)
    return Polygon(y, (polygon.height(x) / jacobian)[first])


def _places_on(density: Polygon, fit: Fit) -> tuple[Floats, float]:
    """Places that are evenly spaced as counted in bandwidths, and that spacing. A gap counts as one."""
    h = np.minimum(bandwidth_at(fit.level_at(density.x[1:] / 2 + density.x[:-1] / 2)), _WIDEST)
    along = np.append(0, np.cumsum(np.minimum(np.diff(density.x) / h, 1)))
    even = np.linspace(0, along[-1], min(math.ceil(along[-1] / _STEP), _MOST_PLACES) + 1)
    return np.interp(even, along, density.x), float(even[1])


def _blur_of_rounding(density: Polygon, places: Floats, candidates: Candidates) -> Floats:
    """What rounding adds to the density, which no narrower fit can show.

    Rounding to a step s, and spreading each value over that step again, each add s²/12 to the variance. So
    the density gains s²f″/12.
    """
    points = candidates.points
    steps = np.interp(places, candidates.y, points.step * candidates.jacobian(points.x))
    steps = np.minimum(steps, np.minimum(places - density.x[0], density.x[-1] - places))
    beside = density.height(places - steps) + density.height(places + steps)
    return np.asarray((beside - 2 * density.height(places)) / 12)


def _variances_of_root(
    fit: Fit, density: Polygon, places: Floats, share: float, units: UnitTable | None, turn: Circle | None
) -> Floats:
    """The variance of the root of the fitted density at each place, by the delta method."""
    candidates = fit.candidates
    h = bandwidth_at(fit.level_at(places) + _NARROWER_FOR_NOISE)[:, None]
    first = np.maximum(places[:, None] - KERNEL_RADIUS * h, density.x[0])
    last = np.minimum(places[:, None] + KERNEL_RADIUS * h, density.x[-1])
    edges = first + (last - first) * np.linspace(0, 1, _CELLS + 1)
    cells, masses = edges[:, 1:] / 2 + edges[:, :-1] / 2, np.diff(density.area_below(edges)) + 1e-15
    influence = _Influence((cells - places[:, None]) / h, masses)
    # On a circle, the points' masses and the density's area are of more than one turn.
    left_out = _mass_of_an_observation(candidates, places, edges, h) * density.areas[-1]
    # The counts are taken as Poisson. The curve's area is fixed, though, as far as it is all of the data.
    of_log = left_out * (np.sum(masses * influence.at(influence.u) ** 2, axis=1) - share)
    flat = _FLAT_VARIANCE * left_out / h[:, 0]
    variances = np.fmin(np.fmax(of_log * density.height(places) / 4, flat), _MOST_OVER_FLAT * flat)
    if units is None:
        return variances
    # The points allow for a typical design effect. Put that of each place's own influence in its stead.
    distances = candidates.standardised(units.centres) - places[:, None]
    if turn:
        period = float(np.ptp(candidates.standardised(np.array(turn))))
        distances -= period * np.rint(distances / period)
    shares = units.shares[np.abs(distances).argmin(axis=1)]
    own = units.design_effects(np.nan_to_num(influence.at(distances / h)))
    return np.asarray(variances * np.maximum(own / units.at_shares(shares), 1))


def _mass_of_an_observation(candidates: Candidates, places: Floats, edges: Floats, h: Floats) -> Floats:
    """The mean mass of an independent observation under the squared kernel."""
    points = candidates.points
    u = (edges[:, 1:] / 2 + edges[:, :-1] / 2 - places[:, None]) / h
    squares, masses = (
        np.sum(np.exp(-u * u) * np.diff(np.interp(edges, candidates.y, np.cumsum(each) - each / 2)), axis=1)
        for each in (points.mass * points.left_out, points.mass)
    )
    prior = 1 / points.effective_n  # with one average observation added
    return np.asarray((squares + prior * prior) / (masses + prior))


class _Influence:
    """The influence of an observation on the log of the local quadratic fit, in a row for each place.

    ``u`` has positions in bandwidths from the place, and ``masses`` the density's mass at each. The influence
    is the kernel times Σ pₖ(u)·pₖ(0), over the polynomials up to degree 2 that are orthonormal there.
    """

    def __init__(self, u: Floats, masses: Floats) -> None:
        self.u = u
        weights = masses * np.exp(-u * u / 2)
        self._total = weights.sum(axis=1, keepdims=True)

        def mean(values: Floats) -> Floats:
            return np.asarray(np.sum(weights * values, axis=1, keepdims=True) / self._total)

        self._mean = mean(u)
        self._sd = np.sqrt(mean((u - self._mean) ** 2))
        self._skewness = mean(((u - self._mean) / self._sd) ** 3)
        self._norm = mean(self._polynomials(u)[1] ** 2)

    def at(self, u: Floats) -> Floats:
        """The influence of unit mass at these positions."""
        u = np.clip(u, -2 * KERNEL_RADIUS, 2 * KERNEL_RADIUS)
        (linear, square), (linear_0, square_0) = self._polynomials(u), self._polynomials(np.zeros(1))
        series = 1 + linear * linear_0 + square * square_0 / self._norm
        return np.asarray(np.exp(-u * u / 2) * series / self._total)

    def _polynomials(self, u: Floats) -> tuple[Floats, Floats]:
        z = (u - self._mean) / self._sd
        return z, z * z - self._skewness * z - 1
