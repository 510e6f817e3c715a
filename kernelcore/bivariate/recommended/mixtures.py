"""Mixtures of normal densities in the plane, and the EM algorithm that fits many of them at once.

A mixture is an array whose last axis holds, for each component: its weight, its two means, the first
variance, the covariance and the second variance. A normal's log density is linear in the `monomials` of a
point, and so are the moments that EM needs. So each step of EM is two matrix products.
"""

import math

import numpy as np
from scipy.special import ndtr, owens_t

from ..._base.arrays import Floats

WEIGHT, MEANS, COVARIANCES = 0, slice(1, 3), slice(3, 6)
# These are judgements, made with the development samples of the benchmark in view.
_STEPS = 12  # of EM. More change the score little, since many starts are averaged
_FEW = 2.0  # a component of n points is widened by _FEW/n of its own variance, and (_FEW/n)³ of the data's
# No tilt makes a component thinner than this, in standard deviations of the data, or a curve that the points
# follow exactly would be drawn as a string of beads.
_THINNEST_RIDGE = 0.04
_LEAST_VARIANCE = 1e-12  # of the data's; below that, the monomials' rounding errors would show
_LEAST_LOG = -300.0  # so that no point has a density of exactly 0
_ROUND = np.array([1.0, 0.0, 1.0])


def monomials(u: Floats, v: Floats) -> Floats:
    """1, u, v, u², uv and v², along a new axis before the last."""
    return np.stack([np.ones_like(u), u, v, u * u, u * v, v * v], axis=-2)


def component_densities(mixtures: Floats, points: Floats) -> Floats:
    """Each weighted component's density at the `monomials` of some points."""
    weight, mean_u, mean_v, var_u, cov, var_v = np.moveaxis(mixtures, -1, 0)
    determinant = var_u * var_v - cov**2
    uu, uv, vv = var_v / determinant, -cov / determinant, var_u / determinant
    slope_u, slope_v = uu * mean_u + uv * mean_v, uv * mean_u + vv * mean_v
    constant = np.log(weight / (math.tau * np.sqrt(determinant))) - (slope_u * mean_u + slope_v * mean_v) / 2
    logs = np.stack([constant, slope_u, slope_v, -uu / 2, -uv, -vv / 2], axis=-1) @ points
    return np.asarray(np.exp(np.maximum(logs, _LEAST_LOG, out=logs), out=logs))


def fit_mixtures(points: Floats, weights: Floats, starts: np.ndarray) -> Floats:
    """A mixture for each view and each fold, with a component for each of the fold's ``starts``.

    ``points`` are `monomials`, by view, monomial, turn and point. On a circle each point has copies in the
    neighbouring turns, and its own place comes first. ``weights`` are by fold and point, and count
    observations. ``starts`` are the indices of points, by fold and component.
    """
    views, _, turns, _ = points.shape
    own, flat = points[:, :, 0], points.reshape(views, 1, 6, -1)
    single = _from_moments((weights @ own.mT)[:, :, None], _ROUND)
    count = starts.shape[1]
    if count == 1 and turns == 1:
        return single
    whole = single[..., COVARIANCES]
    mixtures = np.repeat(single, count, axis=2) / count
    mixtures[..., MEANS] = np.moveaxis(own[:, 1:3, starts], 1, -1)
    for _ in range(_STEPS):
        sums = [_sums(*each, weights) for each in zip(mixtures, flat, strict=True)]
        mixtures = _from_moments(np.array(sums), whole)
    return mixtures


def _sums(mixtures: Floats, points: Floats, weights: Floats) -> Floats:
    """The E step for one view: each component's sums of `monomials`, over its shares of the points."""
    folds, size = weights.shape
    densities = component_densities(mixtures, points)
    totals = densities.reshape(folds, -1, size).sum(axis=1)
    return np.asarray(densities @ (points * np.tile(weights / totals, points.shape[-1] // size)[:, None]).mT)


def _from_moments(sums: Floats, whole: Floats) -> Floats:
    """The components with these sums of `monomials`. Those of few points lean to the ``whole`` covariance."""
    n = sums[..., :1] + 1e-9
    means = sums[..., MEANS] / n
    covariances = sums[..., COVARIANCES] / n - means[..., [0, 0, 1]] * means[..., [0, 1, 1]]
    doubt = np.minimum(_FEW / n, 1)
    var_u, cov, var_v = np.moveaxis(covariances * (1 + doubt) + doubt**3 * whole, -1, 0)
    var_u, var_v = np.maximum(var_u, _LEAST_VARIANCE), np.maximum(var_v, _LEAST_VARIANCE)
    # 1 − ρ² is the share of a variance that is left across the ridge.
    across = np.clip(_THINNEST_RIDGE**2 / np.minimum(var_u, var_v), 1e-3, 1)
    limit = np.sqrt(var_u * var_v * (1 - across))
    covariances = np.stack([var_u, np.clip(cov, -limit, limit), var_v], axis=-1)
    return np.concatenate([n / n.sum(axis=-2, keepdims=True), means, covariances], axis=-1)


def mass_within(mixture: Floats, u_limits: tuple[float, float], v_limits: tuple[float, float]) -> float:
    """The mixture's mass in a rectangle, by Owen's (1956) formula for the bivariate normal's cdf."""
    weight, mean_u, mean_v, var_u, cov, var_v = mixture.T
    h = np.clip((np.array(u_limits)[:, None, None] - mean_u) / np.sqrt(var_u), -40, 40)
    k = np.clip((np.array(v_limits)[None, :, None] - mean_v) / np.sqrt(var_v), -40, 40)
    h, k = np.where(h == 0, 1e-12, h), np.where(k == 0, 1e-12, k)
    rho = cov / np.sqrt(var_u * var_v)
    root = np.sqrt(1 - rho**2)
    cdf = (ndtr(h) + ndtr(k) - (h * k < 0)) / 2
    cdf -= owens_t(h, (k - rho * h) / (h * root)) + owens_t(k, (h - rho * k) / (k * root))
    return float(weight @ (cdf[1, 1] - cdf[0, 1] - cdf[1, 0] + cdf[0, 0]))


def draws_from(mixture: Floats, size: int, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Random points from one mixture."""
    chosen = random.choice(len(mixture), size, p=mixture[:, WEIGHT] / mixture[:, WEIGHT].sum())
    _, mean_u, mean_v, var_u, cov, var_v = mixture[chosen].T
    u = np.sqrt(var_u) * random.standard_normal(size)
    return mean_u + u, mean_v + cov / var_u * u + np.sqrt(var_v - cov**2 / var_u) * random.standard_normal(
        size
    )


def refined(mixture: Floats, points: Floats, weights: Floats, steps: int) -> Floats:
    """One mixture after more steps of EM. ``points`` are those of one view, as for `fit_mixtures`."""
    whole = _from_moments((points[:, 0] @ weights)[None], _ROUND)[:, COVARIANCES]
    for _ in range(steps):
        mixture = _from_moments(_sums(mixture[None], points.reshape(6, -1), weights[None])[0], whole)
    return mixture
