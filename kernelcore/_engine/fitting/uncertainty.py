"""Pointwise confidence limits for the recommended curve, from its noise and its bias.

The noise is the local likelihood's own standard error. The bias is shown by a second fit
with much smaller bandwidths, which has next to none. Both are taken on the square root of the density, where
noise hardly depends on the height. With r for the curve's root and d for the second fit's less r, the limits
are ::

    r + d/2 ∓ z·√(se² + (d/1.96)²)
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._base.arrays import Floats
from ..dependence.noise import UnitTable
from ..numerics.circle import Circle
from ..numerics.polygon import Polygon
from .bandwidths import Fit
from .candidates import KERNEL_RADIUS, bandwidth_at
from .recommended import FittedCurve, polygon_of

# In levels, each a factor of √2 in the bandwidth. Both were set by simulation on the densities of
# docs/validation/band.md. The limits are centred between the two fits, so their noise lies between too.
_NARROWER_FOR_BIAS, _NARROWER_FOR_NOISE = 3, 1
_Z_95 = 1.96
_PLACES, _CELLS = 160, 48  # the standard error is worked out at these places, by sums over these cells
# Where the density is flat, its fit's root has the variance R(K*)/(4nh), with K* = (3 − u²)φ(u)/2.
_FLAT_VARIANCE = 27 / (32 * math.sqrt(math.pi)) / 4
_MOST_OVER_FLAT = 75  # times that variance; at a bound it is 12 times, and more is only extrapolation


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """What is needed for the limits of a fitted curve at any place and level."""

    curve: FittedCurve
    narrower: Polygon
    places: Floats  # standardised, like the fit's positions
    errors: Floats  # the standard error of the root of the standardised density at each
    degrees_of_freedom: float

    def limits(self, x: Floats, level: float) -> tuple[Floats, Floats]:
        """The lower and upper limits for the density, of area 1, at these values."""
        candidates, (lower, upper) = self.curve.fit.candidates, self.curve.fit.bounds
        z = float(special.stdtrit(self.degrees_of_freedom, 0.5 + level / 2))
        with np.errstate(all="ignore"):
            y, jacobian = candidates.standardised(x), candidates.jacobian(x)
            errors = np.interp(self._on_fitted_turn(y), self.places, self.errors) * np.sqrt(jacobian)
        errors = np.where((x < lower) | (x > upper), 0, errors) if self.curve.turn is None else errors
        root = np.sqrt(self.curve.polygon.height(x))
        bias = np.sqrt(self.narrower.height(x)) - root
        centre, half_width = root + bias / 2, z * np.hypot(errors, bias / _Z_95)
        return np.clip(centre - half_width, 0, root) ** 2, np.maximum(centre + half_width, root) ** 2

    def _on_fitted_turn(self, y: Floats) -> Floats:
        turn, candidates = self.curve.turn, self.curve.fit.candidates
        return candidates.standardised(turn.wrapped(candidates.on_scale(y))) if turn else y


def uncertainty_of(
    curve: FittedCurve, share: float, units: UnitTable | None, circle: Circle | None
) -> Uncertainty:
    """The uncertainty of a curve that stands for this ``share`` of the data. It costs less than the fit."""
    fit, polygon = curve.fit, curve.polygon
    with np.errstate(all="ignore"):
        narrower = polygon_of(fit.narrowed(_NARROWER_FOR_BIAS), curve.turn, circle)
        if curve.turn:  # the fit runs on into the next turn on each side
            x, heights = curve.turn.closed(polygon.x, polygon.y)
            shifts = curve.turn.period * np.arange(-1, 2)[:, None]
            polygon = Polygon((x[:-1] + shifts).ravel(), np.tile(heights[:-1], 3))
        density = _standardised(polygon, fit)
        places = _places_on(density)
        variances = _variances_of_root(fit, density, places, share, units, curve.turn)
    freedom = units.degrees_of_freedom if units else math.inf
    return Uncertainty(curve, narrower, places, np.sqrt(variances), min(freedom, 1e9))


def _standardised(polygon: Polygon, fit: Fit) -> Polygon:
    """A density of the values as one of the fit's positions, within the fit's bounds."""
    x = np.unique(np.clip(polygon.x, *fit.bounds))
    jacobian = fit.candidates.jacobian(x)
    x, jacobian = x[jacobian > 0], jacobian[jacobian > 0]
    y, first = np.unique(fit.candidates.standardised(x), return_index=True)
    return Polygon(y, (polygon.height(x) / jacobian)[first])


def _places_on(density: Polygon) -> Floats:
    """Some of the curve's corners, which are closest where its bandwidth is least, and some quantiles."""
    corners = density.x[np.linspace(0, len(density.x) - 1, _PLACES // 2).astype(np.intp)]
    quantiles = density.inverse_area(np.linspace(0, density.areas[-1], _PLACES // 2))
    return np.union1d(corners, quantiles)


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

    def left_out(y: Floats) -> Floats:
        """The mass of one independent observation. On a circle, the points' masses cover over a turn."""
        return np.interp(y, candidates.y, candidates.points.left_out) * density.areas[-1]

    # The counts are taken as Poisson. The curve's area is fixed, though, as far as it is all of the data.
    of_area = share * density.areas[-1] / candidates.points.effective_n
    of_log = np.sum(masses * influence.at(influence.u) ** 2 * left_out(cells), axis=1) - of_area
    flat = _FLAT_VARIANCE * left_out(places) / h[:, 0]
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
