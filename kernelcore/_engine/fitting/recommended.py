"""From a sample to its fitted curve, in the data's own units."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..._base.errors import DataError
from ..numerics.polygon import Polygon
from ..numerics.scales import LINEAR, Scale
from ..prepared.sample import PreparedSample
from ..support.binning import UNBOUNDED, Bounds
from ..support.support import Support
from ..support.unrolling import turn_of
from .around import joined_up, overlapping
from .choices import chosen_fit, most_normal_asinh, scales_worth_trying
from .ladder import FURTHEST, Ladder
from .limits import Side, side_of
from .points import Points, points_of, points_of_classes
from .widths import Fit, best_fit

_NEGLIGIBLE_TAIL = 1e-7
_FEELS_THE_BOUND = 0.01  # the curve's height at a bound, over its peak, from which the bound is reported
_MOST_KEPT = 6
_LONG_TAIL_OF_CLASSES = 10  # the widest class over the narrowest


@dataclass(frozen=True)
class FitOptions:
    """What is left to the data. A ``scale`` or ``variable`` of None is, and so is a bound to ``find``."""

    scale: Scale | None = None
    find: tuple[bool, bool] = (True, True)
    variable: bool | None = None


@dataclass(frozen=True, eq=False)
class FittedCurve:
    """A density of area 1, and the choices that gave it.

    ``beyond`` is the pair of places past which values were too far out for floats to draw a bump.
    """

    polygon: Polygon
    scale: Scale
    bounds: Bounds
    variable: bool
    beyond: Bounds


_KEPT: WeakKeyDictionary[Support, dict[tuple[FitOptions, Bounds], FittedCurve]] = WeakKeyDictionary()


def fitted_curve(sample: PreparedSample, request: FitOptions) -> FittedCurve:
    """The curve of a sample on the linear scale, without its point masses. The last few are kept."""
    key = request, sample.bounds
    kept = _KEPT.get(sample.support, {})
    if key not in kept:
        with np.errstate(all="ignore"):
            kept = dict(list(kept.items())[-_MOST_KEPT:]) | {key: _fitted(sample, request)}
        _KEPT[sample.support] = kept
    return kept[key]


def best_asinh(sample: PreparedSample) -> Scale:
    """The asinh scale on which the sample looks most nearly normal."""
    with np.errstate(all="ignore"):
        return most_normal_asinh(_points(sample, sample.bounds))


def _points(sample: PreparedSample, limits: Bounds) -> Points:
    if sample.class_edges is not None:
        return points_of_classes(sample.support, sample.class_edges)
    rest = sample.unconverted
    # Far from zero, floats themselves round the values.
    step = max(rest.resolution or 0.0, 4 * math.ulp(rest.support.value_at(0.5)))
    return points_of(rest.support, step if rest.resolution or step > 1e-6 * rest.std else 0.0, limits)


def _may_change_scale(sample: PreparedSample) -> bool:
    """A table is read on its own scale, unless its classes widen as much as those of a long tail do."""
    if sample.class_edges is None:
        return sample.axis.has_zero
    widths = np.diff(sample.class_edges)
    return sample.axis.has_zero and bool(widths.max() >= _LONG_TAIL_OF_CLASSES * widths.min())


def _fitted(sample: PreparedSample, request: FitOptions) -> FittedCurve:
    if sample.circle:
        return _fitted_around(sample, request.variable)
    lower, upper = (
        side_of(sample, upper=bool(side)) if find and math.isinf(given) else Side(given, given)
        for side, (find, given) in enumerate(zip(request.find, sample.bounds, strict=True))
    )
    positive = sample.axis.has_zero and sample.support.points[0] > 0
    if sample.class_edges is not None:  # a class from 0 has no end on the log scale
        positive = positive and sample.shape.bulk[0] > 0
    points = _points(sample, (max(lower.limit, 0) if positive else lower.limit, upper.limit))
    if request.scale is not None:
        scales = [request.scale]
    else:
        scales = scales_worth_trying(points, positive) if _may_change_scale(sample) else [LINEAR]
    fit = chosen_fit(points, scales, (lower.limit, upper.limit), (lower.edge, upper.edge), request.variable)
    ladder = fit.ladder
    beyond = ladder.scale.inverse(ladder.on_scale(np.array([-FURTHEST, FURTHEST])))
    near = (points.x > beyond[0]) & (points.x < beyond[1])
    if ladder.scale.is_linear and not near.all():
        fit = best_fit(Ladder(points.keeping(near), LINEAR), fit.bounds, request.variable)
    else:
        beyond = np.array([-math.inf, math.inf])
    polygon = _in_data_units(fit)
    bounds = _bounds_that_show(polygon, fit, sample.bounds)
    return FittedCurve(polygon, ladder.scale, bounds, fit.variable, (float(beyond[0]), float(beyond[1])))


def _fitted_around(sample: PreparedSample, variable: bool | None) -> FittedCurve:
    """On a circle there is neither a scale nor a bound to choose."""
    assert sample.circle is not None
    turn = turn_of(sample.support)
    points, ends = overlapping(_points(sample, UNBOUNDED), turn)
    fit = best_fit(Ladder(points, LINEAR), ends, variable)
    closed = joined_up(_in_data_units(fit), turn)
    polygon = Polygon(*sample.circle.closed(closed.x, closed.y))
    return FittedCurve(polygon, LINEAR, UNBOUNDED, fit.variable, UNBOUNDED)


def _in_data_units(fit: Fit) -> Polygon:
    scale = fit.ladder.scale
    y, heights = fit.curve()
    x, heights = scale.curve_in_data_units(*scale.subdivided(y, heights / heights.max()))
    # The ends were on the bounds before the scale was undone, and floats must not move them off.
    x = np.clip(x, *fit.bounds)
    for end, bound in zip((0, -1), fit.bounds, strict=True):
        if len(x) > 1 and abs(x[end] - bound) < 1e-6 * abs(x[end] - x[1 if end == 0 else -2]):
            x[end] = bound
    x, first = np.unique(x, return_index=True)
    whole = Polygon(x, heights[first])
    if len(x) < 2 or not 0 < whole.areas[-1] < math.inf:
        raise DataError("The values are spread too unevenly to draw; rescale them, or remove the wild ones.")
    kept = whole.without_tails(_NEGLIGIBLE_TAIL, fit.ladder.points.x)
    return Polygon(kept.x, kept.y / kept.areas[-1])


def _bounds_that_show(polygon: Polygon, fit: Fit, given: Bounds) -> Bounds:
    """The given bounds, and those that the curve runs into."""
    felt = polygon.height(np.array(fit.bounds)) > _FEELS_THE_BOUND * polygon.y.max()
    low, high = (fit.bounds[side] if felt[side] else given[side] for side in (0, 1))
    return low, high
