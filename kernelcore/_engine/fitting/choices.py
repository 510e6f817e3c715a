"""Choose the scale and the bounds: each must earn its place by predicting left-out values better."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ..numerics.scales import LINEAR, LOG, AsinhScale, Scale
from ..support.binning import Bounds
from .ladder import Ladder
from .points import Points
from .widths import Fit, best_fit

# A large sample would justify any refinement, however slight, so the choices see no more than this.
EVIDENCE_SIZE = 1000
# What each choice must gain in log-likelihood: about one for each parameter that it fits, and for a
# bound at the sample's extreme also what cutting off any tail there would gain by chance.
SCALE_COST = {"linear": 0.0, "log": 0.5, "asinh": 2.5}
EDGE_COST = 4.0
_LEAST_SPILL = 1.0  # observations expected beyond an extreme, under which a bound there cannot pay
_FEWEST_AT_AN_END = 8


def chosen_fit(
    points: Points, scales: list[Scale], bounds: Bounds, edges: Bounds, variable: bool | None
) -> Fit:
    """The best of the ``scales``, within the ``bounds`` or within the tighter ``edges`` on either side."""
    if len(scales) == 1 and edges == bounds:
        return best_fit(Ladder(points, scales[0]), bounds, variable)
    fewer = points.worth_at_most(EVIDENCE_SIZE)
    fits = [_with_best_bounds(Ladder(fewer, scale), bounds, edges, variable) for scale in scales]
    best = max(fits, key=lambda fit: fit.evidence - SCALE_COST[fit.ladder.scale.name])
    return best if fewer is points else best_fit(Ladder(points, best.ladder.scale), best.bounds, variable)


def _with_best_bounds(ladder: Ladder, bounds: Bounds, edges: Bounds, variable: bool | None) -> Fit:
    loose = best_fit(ladder, bounds, variable)
    lows, highs = (
        {bounds[side], edges[side] if loose.spill[side] >= _LEAST_SPILL else bounds[side]} for side in (0, 1)
    )
    fits = [loose]
    for low, high in sorted(set(product(lows, highs)) - {bounds}):
        fit = best_fit(ladder, (low, high), variable)
        cuts = (low != bounds[0]) + (high != bounds[1])
        fits.append(replace(fit, evidence=fit.evidence - EDGE_COST * cuts))
    return max(fits, key=lambda fit: fit.evidence)


def scales_worth_trying(points: Points, positive: bool) -> list[Scale]:
    """The linear scale, and the others that make the data look more like a normal sample."""
    points = points.worth_at_most(EVIDENCE_SIZE)
    # The logarithm's slope overflows very near 0, and over a very short range it only loses digits.
    log_is_usable = positive and 1e-300 < points.x[0] < points.x[-1] / (1 + 1e-6)
    others: list[Scale] = [LOG] if log_is_usable else []
    others.append(most_normal_asinh(points))
    linear = _normal_fit(points, LINEAR)
    gains = [(_normal_fit(points, scale) - linear) * points.size for scale in others]
    return [LINEAR, *(s for s, gain in zip(others, gains, strict=True) if gain > SCALE_COST[s.name])]


def most_normal_asinh(points: Points) -> Scale:
    """The asinh((x − a)/b), from a small grid of a and b, that is fitted best by a normal density."""
    points = points.worth_at_most(EVIDENCE_SIZE)
    return max(_asinh_grid(points), key=lambda scale: _normal_fit(points, scale))


def _asinh_grid(points: Points) -> Iterator[Scale]:
    """An a at an end gives a shifted logarithm, and one in the middle shortens both tails."""
    first, last = float(points.x[0]), float(points.x[-1])
    end_share = min(_FEWEST_AT_AN_END / points.size, 0.2)
    low, *quartiles, high = points.quantiles(end_share, 0.25, 0.5, 0.75, 1 - end_share).tolist()
    spread = quartiles[2] - quartiles[0] or last - first
    # With fewer than a few values within b of a, the likelihood would rise without limit as b shrinks.
    centres = [(first, low - first), (last, last - high), *((a, spread / 8) for a in quartiles)]
    for centre, least in centres:
        step = float(np.interp(centre, points.x, points.step))
        least = max(least, step, spread * 2.0**-20, 2.0**12 * math.ulp(centre))
        if points.size < _FEWEST_AT_AN_END:  # no end has that many
            least = max(least, spread)
        width = max(4 * spread, least)
        while width >= least * (1 - 1e-9):
            yield AsinhScale(centre, width)
            width /= 2


def _normal_fit(points: Points, scale: Scale) -> float:
    """The mean log-likelihood of the data, up to a constant, if T(X) is normal."""
    y = scale.forward(points.x)
    span = y[-1] - y[0]
    if not 0 < span < math.inf:
        return -math.inf
    z = (y - y[0]) / span
    variance = max(points.mass @ (z - points.mass @ z) ** 2, 1e-300)
    return float(points.mass @ np.log(scale.slope(points.x)) - math.log(span) - math.log(variance) / 2)
