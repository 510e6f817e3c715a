"""From a sample to its fitted curve, in the data's own units."""

import math
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from ..._base.errors import DataError
from ..numerics.circle import Circle
from ..numerics.polygon import Polygon
from ..numerics.scales import LINEAR, Scale
from ..prepared.sample import PreparedSample
from ..support.binning import UNBOUNDED, Bounds
from ..support.support import Support
from ..support.unrolling import turn_of
from .bandwidths import Fit, choose_bandwidths
from .candidates import FURTHEST, Candidates
from .check import Misfit, worst_misfit
from .choices import choose_scale_and_bounds, most_normal_asinh, scales_worth_trying
from .circular import blend_ends, with_overlap
from .limits import Side, candidate_bounds
from .points import points_of

_NEGLIGIBLE_TAIL = 1e-7  # the share of the area that may be trimmed from each end of the curve
_HEIGHT_AT_A_BOUND = 0.01  # of the peak; a bound at which the curve is lower than this is not reported
_OLDER_FITS_CACHED = 6  # for each sample, besides the latest
_MOST_TRUST = 16  # a curve that misfits is fitted again as if its piles were worth up to this many times more
_NOISY = 1.5  # times 1/n; with any less noise, a finer fit would give the same curve
_LONG_TAIL_OF_CLASSES = 10  # classes whose widths differ by this factor are taken to describe a long tail


@dataclass(frozen=True)
class FitOptions:
    """The user's choices for a fit. None means: choose it from the data."""

    scale: Scale | None = None
    find_bounds: tuple[bool, bool] = (True, True)  # whether to look for a lower bound, and for an upper one
    variable: bool | None = None  # whether the bandwidth varies along the axis


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """A density of area 1, and the choices that gave it.

    Values outside ``drawable_range`` are left out: so far out, floats are too coarse to draw a bump.
    """

    polygon: Polygon
    scale: Scale
    bounds: Bounds
    variable: bool
    drawable_range: Bounds
    fit: Fit  # from which the band is worked out
    turn: Circle | None = None  # for circular data, the turn along which they were fitted
    misfit: Misfit | None = None  # where the curve still misses the data


_FIT_CACHE: WeakKeyDictionary[Support, dict[tuple[FitOptions, Bounds, str | None], FittedCurve]] = (
    WeakKeyDictionary()
)


def fitted_curve(sample: PreparedSample, options: FitOptions) -> FittedCurve:
    """The curve of a sample that is in the data's own units, without its point masses. It is cached."""
    key = options, sample.bounds, sample.name  # a name can say that the values are percentages
    fits = _FIT_CACHE.get(sample.support, {})
    if key not in fits:
        with np.errstate(all="ignore"):
            fits = dict(list(fits.items())[-_OLDER_FITS_CACHED:]) | {key: _checked_curve(sample, options)}
        _FIT_CACHE[sample.support] = fits
    return fits[key]


def best_asinh(sample: PreparedSample) -> Scale:
    """The asinh scale on which the sample looks most nearly normal."""
    with np.errstate(all="ignore"):
        return most_normal_asinh(points_of(sample.recorded, sample.bounds))


def _checked_curve(sample: PreparedSample, options: FitOptions) -> FittedCurve:
    """The curve that takes all unexplained piles for noise or, if that one misses the data, a finer one."""
    recorded, rest = sample.recorded, sample.continuous_part
    are_copies = rest.ties.has_duplicated_rows or rest.dependence is not None

    def checked(trust: float) -> FittedCurve:
        curve = _fit_curve(sample, options, trust)
        return replace(curve, misfit=worst_misfit(curve.polygon, recorded, are_copies, sample.circle))

    curve = checked(1.0)
    if curve.misfit and (inflation := recorded.noise / _least_noise(rest)) > _NOISY:
        finer = checked(min(inflation, _MOST_TRUST))
        if finer.misfit is None or finer.misfit.severity < curve.misfit.severity:
            return finer
    return curve


def _least_noise(sample: PreparedSample) -> float:
    """The noise if no pile counted for any. That of dependence is real, and no finer fit may ignore it."""
    table = sample.unit_table
    return sample.recorded.support.floor * (table.usual_design_effect if table else 1)


def _may_change_scale(sample: PreparedSample) -> bool:
    """Dates stay on the linear scale. So does a table of classes, unless its classes widen greatly."""
    if sample.class_edges is None:
        return sample.axis.has_zero
    widths = np.diff(sample.class_edges)
    return sample.axis.has_zero and bool(widths.max() >= _LONG_TAIL_OF_CLASSES * widths.min())


def _fit_curve(sample: PreparedSample, options: FitOptions, trust: float) -> FittedCurve:
    if sample.circle:
        return _fit_circular_curve(sample, options.variable, trust)
    lower, upper = (
        candidate_bounds(sample, upper=bool(side)) if find and math.isinf(given) else Side(given, given)
        for side, (find, given) in enumerate(zip(options.find_bounds, sample.bounds, strict=True))
    )
    positive = sample.axis.has_zero and sample.support.points[0] > 0
    if sample.class_edges is not None:  # a class from 0 has no end on the log scale
        positive = positive and sample.shape.bulk[0] > 0
    points = points_of(
        sample.recorded, (max(lower.limit, 0) if positive else lower.limit, upper.limit), trust
    )
    if options.scale is not None:
        scales = [options.scale]
    else:
        scales = scales_worth_trying(points, positive) if _may_change_scale(sample) else [LINEAR]
    limits = lower.limit, upper.limit
    # A value that is spread over its step can reach past the edge.
    edges = min(lower.edge, float(points.x[0])), max(upper.edge, float(points.x[-1]))
    fit = choose_scale_and_bounds(points, scales, limits, edges, options.variable)
    scale = fit.candidates.scale
    drawable = scale.inverse(fit.candidates.on_scale(np.array([-FURTHEST, FURTHEST])))
    is_drawable = (points.x > drawable[0]) & (points.x < drawable[1])
    beyond = UNBOUNDED
    if scale.is_linear and not is_drawable.all():
        fit = choose_bandwidths(Candidates(points.subset(is_drawable), LINEAR), fit.bounds, options.variable)
        beyond = float(drawable[0]), float(drawable[1])
    polygon = _in_data_units(fit)
    bounds = _bounds_to_report(polygon, fit, sample.bounds)
    return FittedCurve(polygon, scale, bounds, fit.variable, beyond, fit.without_caches)


def _fit_circular_curve(sample: PreparedSample, variable: bool | None, trust: float) -> FittedCurve:
    """On a circle there is neither a scale nor a bound to choose."""
    assert sample.circle is not None
    turn = turn_of(sample.support)
    points, ends = with_overlap(points_of(sample.recorded, UNBOUNDED, trust), turn)
    fit = choose_bandwidths(Candidates(points, LINEAR), ends, variable)
    polygon = polygon_of(fit, turn, sample.circle)
    return FittedCurve(polygon, LINEAR, UNBOUNDED, fit.variable, UNBOUNDED, fit.without_caches, turn)


def polygon_of(fit: Fit, turn: Circle | None, circle: Circle | None) -> Polygon:
    """A fit's curve in the data's units. One that was fitted along a ``turn`` is closed on the ``circle``."""
    if turn is None or circle is None:
        return _in_data_units(fit)
    closed = blend_ends(_in_data_units(fit), turn)
    return Polygon(*circle.closed(closed.x, closed.y))


def _in_data_units(fit: Fit) -> Polygon:
    """The fit's curve, transformed back from its scale and normalised to area 1."""
    scale = fit.candidates.scale
    y, heights = fit.curve()
    x, heights = scale.curve_in_data_units(*scale.subdivided(y, heights / heights.max()))
    # An end that was on a bound must stay exactly there, despite the rounding error of transforming back.
    x = np.clip(x, *fit.bounds)
    for end, bound in zip((0, -1), fit.bounds, strict=True):
        if len(x) > 1 and abs(x[end] - bound) < 1e-6 * abs(x[end] - x[1 if end == 0 else -2]):
            x[end] = bound
    x, first = np.unique(x, return_index=True)
    whole = Polygon(x, heights[first])
    if len(x) < 2 or not 0 < whole.areas[-1] < math.inf:
        raise DataError("The values are spread too unevenly to draw; rescale them, or remove the wild ones.")
    trimmed = whole.without_tails(_NEGLIGIBLE_TAIL, fit.candidates.points.x)
    return Polygon(trimmed.x, trimmed.y / trimmed.areas[-1])


def _bounds_to_report(polygon: Polygon, fit: Fit, given: Bounds) -> Bounds:
    """The given bounds, and any others that the curve runs into."""
    is_reached = polygon.height(np.array(fit.bounds)) > _HEIGHT_AT_A_BOUND * polygon.y.max()
    low, high = (fit.bounds[side] if is_reached[side] else given[side] for side in (0, 1))
    return low, high
