"""Choose the scale and the bounds by their cross-validated log-likelihood, less a penalty."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ..._base.arrays import Floats
from ..numerics.scales import LINEAR, LOG, AsinhScale, Scale
from ..support.binning import Bounds
from .bandwidths import Fit, choose_bandwidths
from .candidates import FEWEST_OBSERVATIONS, Candidates
from .points import Points

# A large sample would justify any refinement, however slight, so the choices are made as if n ≤ this.
_MOST_EFFECTIVE_N = 1000
# Penalties in log-likelihood: about 1 for each fitted parameter, as in Akaike's criterion. That of a bound at
# the sample's extreme also covers what cutting off any tail there gains by chance.
_SCALE_PENALTY = {"linear": 0.0, "log": 0.5, "asinh": 2.5}
_EDGE_PENALTY = 4.0
_LEAST_SPILL = 1.0  # with fewer observations expected beyond an extreme, a bound there gains too little
# An asinh scale's width must cover this many values at an end (but at most this share of them), or 1/8 of the
# interquartile range in the middle. Otherwise the likelihood would rise without limit as the width shrinks.
_FEWEST_AT_AN_END, _MOST_AT_AN_END, _LEAST_MIDDLE_WIDTH = 8, 0.2, 1 / 8
_WIDEST_ASINH = 4  # interquartile ranges; any wider is nearly linear over the data


def choose_scale_and_bounds(
    points: Points, scales: list[Scale], limits: Bounds, edges: Bounds, variable: bool | None
) -> Fit:
    """The best fit over the ``scales``, bounded on each side at its limit or at its tighter edge."""
    if len(scales) == 1 and edges == limits:
        return choose_bandwidths(Candidates(points, scales[0]), limits, variable)
    reduced = points.reduced_to(_MOST_EFFECTIVE_N)
    fits = [_choose_bounds(Candidates(reduced, scale), limits, edges, variable) for scale in scales]
    best = max(fits, key=lambda fit: fit.score - _SCALE_PENALTY[fit.candidates.scale.name])
    if reduced is points:
        return best
    return choose_bandwidths(Candidates(points, best.candidates.scale), best.bounds, variable)


def _choose_bounds(candidates: Candidates, limits: Bounds, edges: Bounds, variable: bool | None) -> Fit:
    loose = choose_bandwidths(candidates, limits, variable)
    lows, highs = (
        {limits[side], edges[side] if loose.spill[side] >= _LEAST_SPILL else limits[side]} for side in (0, 1)
    )
    fits = [loose]
    for low, high in sorted(set(product(lows, highs)) - {limits}):
        fit = choose_bandwidths(candidates, (low, high), variable)
        edges_used = (low != limits[0]) + (high != limits[1])
        fits.append(replace(fit, score=fit.score - _EDGE_PENALTY * edges_used))
    return max(fits, key=lambda fit: fit.score)


def scales_worth_trying(points: Points, positive: bool) -> list[Scale]:
    """The linear scale, and the others that make the data look more like a normal sample."""
    points = points.reduced_to(_MOST_EFFECTIVE_N)
    # The logarithm's slope overflows very near 0, and over a very short range it only loses digits.
    log_is_usable = positive and 1e-300 < points.x[0] < points.x[-1] / (1 + 1e-6)
    others: list[Scale] = [LOG] if log_is_usable else []
    others.append(most_normal_asinh(points))
    scales = [LINEAR, *others]
    y, slopes = np.array([(scale.forward(points.x), scale.slope(points.x)) for scale in scales]).swapaxes(
        0, 1
    )
    likelihoods = _normal_log_likelihoods(points, y, np.log(slopes))
    gains = (likelihoods[1:] - likelihoods[0]) * points.effective_n
    return [LINEAR, *(s for s, gain in zip(others, gains, strict=True) if gain > _SCALE_PENALTY[s.name])]


def most_normal_asinh(points: Points) -> Scale:
    """The asinh((x − a)/b), from a small grid of a and b, that is fitted best by a normal density."""
    points = points.reduced_to(_MOST_EFFECTIVE_N)
    scales = list(_asinh_grid(points))
    centres, widths = np.array([(scale.centre, scale.width) for scale in scales]).T[:, :, None]
    y = np.arcsinh((points.x - centres) / widths)
    log_slopes = -np.log(np.cosh(y)) - np.log(widths)
    return scales[int(np.argmax(_normal_log_likelihoods(points, y, log_slopes)))]


def _asinh_grid(points: Points) -> Iterator[AsinhScale]:
    """Scales centred on each extreme, which act as shifted logarithms, and on each quartile."""
    first, last = float(points.x[0]), float(points.x[-1])
    end_share = min(_FEWEST_AT_AN_END / points.effective_n, _MOST_AT_AN_END)
    low, *quartiles, high = points.quantiles(end_share, 0.25, 0.5, 0.75, 1 - end_share).tolist()
    spread = quartiles[2] - quartiles[0] or last - first
    in_the_middle = [(quartile, spread * _LEAST_MIDDLE_WIDTH) for quartile in quartiles]
    for centre, least_width in [(first, low - first), (last, last - high), *in_the_middle]:
        step = float(np.interp(centre, points.x, points.step))
        # The last two terms keep the grid short, and the width far above the floats' own rounding.
        least_width = max(least_width, step, spread * 2.0**-20, 2.0**12 * math.ulp(centre))
        if points.effective_n < _FEWEST_AT_AN_END / _MOST_AT_AN_END:
            least_width = max(least_width, _distance_to_a_few(points, centre))
        width = max(_WIDEST_ASINH * spread, least_width)
        while width >= least_width * (1 - 1e-9):
            yield AsinhScale(centre, width)
            width /= 2


def _distance_to_a_few(points: Points, centre: float) -> float:
    """How far from the centre the nearest few observations reach. Any less would make them a needle."""
    distances = np.abs(points.x - centre)
    nearest = np.argsort(distances)
    observations = np.cumsum(points.mass[nearest]) * points.effective_n
    last = int(np.searchsorted(observations[:-1], FEWEST_OBSERVATIONS - 0.5))
    return float(distances[nearest[last]])


def _normal_log_likelihoods(points: Points, y: Floats, log_slopes: Floats) -> Floats:
    """The mean log-likelihood of the data, up to a constant, if T(X) is normal. Each T has a row."""
    span = y[:, -1] - y[:, 0]
    z = (y - y[:, :1]) / span[:, None]
    z -= np.einsum("ij,j", z, points.mass)[:, None]
    variance = np.maximum(np.einsum("ij,ij,j->i", z, z, points.mass), 1e-300)
    likelihoods = np.einsum("ij,j", log_slopes, points.mass) - np.log(span) - np.log(variance) / 2
    return np.where((span > 0) & (span < math.inf), likelihoods, -math.inf)
