"""Fit mixtures of several sizes in several views, and blend them by cross-validation.

The blend is stacking (Smyth and Wolpert 1999): its weights maximise the likelihood of the left-out points.
"""

import math
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._engine.numerics.scales import LINEAR, LOG
from .cloud import MOST_POINTS, Cloud
from .margins import Margin
from .mixtures import WEIGHT, component_densities, fit_mixtures, monomials, refined
from .transforms import Transform
from .views import Surface, View, turns_of

Margins = tuple[Margin, Margin]
# These are judgements, made with the development samples of the benchmark in view.
FOLDS = 5
_SIZES = (1, 2, 3, 4, 6, 8, 12, 17, 24, 34)  # the numbers of components that are tried, in turn
# No more sizes are tried once this many in a row have gained less than this, in mean log-likelihood.
_PATIENCE, _LEAST_GAIN = 2, 0.01
_POINTS_PER_COMPONENT = 4  # at least
# Stacking starts from weights in proportion to 1/size², and stops early to keep some of that prior. It takes
# a step of EM for every few observations.
_OBSERVATIONS_PER_STEP, _FEWEST_STEPS = 7, 40
# From this size on, bias outweighs noise, so the blend itself gets a few steps of EM on all the points.
_LARGE_SAMPLE, _REFINING_STEPS = 2 * MOST_POINTS, 8
_BUMP_PENALTY = 3.0  # in log-likelihood: the curves behind the normal scores have seen the left-out points
_LEAST_WEIGHT = 1e-3  # of a mixture that is kept
_TWINS_BY_CHANCE = 0.3  # for each pair; with more, rounding is taken to explain the copies
_EDGE = 0.25  # observations; see `Standardised`
_WIDE_SHARE = 1e-3  # of the single normal, mixed in so that one stray point does not decide a score


@np.errstate(all="ignore")
def fit_surface(cloud: Cloud, margins: Margins) -> Surface:
    """The density of the pairs. It does not depend on their order, nor on which variable is called x."""
    if _asymmetry(cloud, margins) < 0:
        surface = _fit_in_order(cloud.swapped(), margins[::-1])
        return replace(surface, unseen=surface.unseen[:, ::-1], is_swapped=True)
    return _fit_in_order(cloud, margins)


def _asymmetry(cloud: Cloud, margins: Margins) -> float:
    """A number that has no unit, and changes its sign when the axes are swapped."""
    u, v = (
        np.arctan((values - middle) / (high - low))
        for values, margin in zip(cloud[:2], margins, strict=True)
        for low, middle, high in [margin.fitted.polygon.inverse_area(np.array([0.25, 0.5, 0.75]))]
    )
    return float(cloud.masses @ ((u - v) * (1 + u * v)))


def _fit_in_order(cloud: Cloud, margins: Margins) -> Surface:
    random = np.random.default_rng(0)
    index, weights = cloud.chosen()
    x, y = (
        margin.spread(values[index], margin.intervals(values, cloud.masses, cloud.counts)[index], fractions)
        for margin, values, fractions in zip(margins, cloud[:2], random.random((2, len(index))), strict=True)
    )
    folds = _folds(cloud, margins, index, random)
    views = _views(margins, x, y, weights)
    points, slopes = _transformed(views, x, y)
    mixtures, heights = _fit_sizes(points, slopes, weights, folds, random)
    penalised = heights.copy()
    penalised[:, -1] *= np.exp(-_BUMP_PENALTY * sum(margin.bumps for margin in margins) / weights.sum())
    sizes = np.array(_SIZES[: len(mixtures)])
    blend = _stacked(penalised, weights, sizes)
    kept = []
    for view in np.flatnonzero(blend.any(axis=0)):
        mixture = _joined([each[view] for each in mixtures], blend[:, view])
        if cloud.effective_n >= _LARGE_SAMPLE and cloud.units is None:
            # Each component has a near twin from every fold, with which it shares its points.
            mixture = refined(mixture, points[view], FOLDS * weights, _REFINING_STEPS)
        kept.append(View.of(views[view], mixture, float(blend[:, view].sum())))
    unseen = np.column_stack([x, y]), np.tensordot(blend, heights, 2), weights
    return Surface(tuple(kept), *unseen, components=float(sizes @ blend.sum(axis=1)))


def _joined(mixtures: list[Floats], shares: Floats) -> Floats:
    """One mixture with the components of all these, for every fold, weighted by their shares."""
    parts = [each.reshape(-1, 6).copy() for each in mixtures]
    for part, share in zip(parts, shares, strict=True):
        part[:, WEIGHT] *= share
    joined = np.vstack(parts)
    return joined[joined[:, WEIGHT] > 0]


def _folds(cloud: Cloud, margins: Margins, index: Ints, random: np.random.Generator) -> Ints:
    """Each point's fold. Dependent rows share one, as do copies of a row that rounding does not explain."""
    samples = [margin.sample.continuous_part for margin in margins]
    twins = cloud.counts.sum() * math.prod(
        float(np.square(each.support.all_masses).sum()) for each in samples
    )
    is_lattice = all(each.is_discrete or each.resolution for each in samples) and twins > _TWINS_BY_CHANCE
    for units in (None if cloud.units is None else cloud.units[index], None if is_lattice else index):
        if units is not None and len(np.unique(units)) >= FOLDS:
            break
    else:
        units = np.arange(len(index))
    distinct, codes = np.unique(units, return_inverse=True)
    return random.permutation(len(distinct))[codes] % FOLDS


def _views(margins: Margins, x: Floats, y: Floats, weights: Floats) -> list[tuple[Transform, Transform]]:
    """The variables' own scales, both linear, both logarithmic, and last the normal scores."""
    first, second = margins
    scales = [(first.fitted.scale, second.fitted.scale), (LINEAR, LINEAR)]
    if LOG in scales[0] and min(x.min(), y.min()) > 0 and not (first.sample.circle or second.sample.circle):
        scales.append((LOG, LOG))
    edge = _EDGE / max(weights.sum(), 10)
    plain = [
        (first.plain(x_scale, x, weights, edge), second.plain(y_scale, y, weights, edge))
        for x_scale, y_scale in dict.fromkeys(scales)
    ]
    return [*plain, (first.scores(edge), second.scores(edge))]


def _transformed(views: list[tuple[Transform, Transform]], x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The points as `fit_mixtures` takes them, and the factor by which each view stretches areas there."""
    (u, u_slopes), (v, v_slopes) = (
        np.stack([view[axis].forward(values) for view in views], axis=1) for axis, values in enumerate((x, y))
    )
    copies = [monomials(u + u_shift, v + v_shift) for u_shift, v_shift in turns_of(views[0], 1)]
    return np.stack(copies, axis=2), u_slopes * v_slopes


def _fit_sizes(
    points: Floats, slopes: Floats, weights: Floats, folds: Ints, random: np.random.Generator
) -> tuple[list[Floats], Floats]:
    """The mixtures of each size, by view and fold; and the left-out points' densities, by size and view."""
    views, _, turns, _ = points.shape
    is_seen = folds != np.unique(folds)[:, None]
    fewest = is_seen.sum(axis=1).min()
    least_gain = _LEAST_GAIN * weights.sum()
    mixtures: list[Floats] = []
    heights: list[Floats] = []
    scores: list[float] = []
    for size in (each for each in _SIZES if each == 1 or each * _POINTS_PER_COMPONENT <= fewest):
        starts = np.array([random.choice(np.flatnonzero(seen), size, replace=False) for seen in is_seen])
        fitted = fit_mixtures(points, weights * is_seen, starts)
        unseen = np.empty(slopes.shape)
        for fold, seen in enumerate(is_seen):
            densities = component_densities(fitted[:, fold], points[..., ~seen].reshape(views, 6, -1))
            unseen[:, ~seen] = densities.reshape(views, size * turns, -1).sum(axis=1)
        mixtures.append(fitted)
        heights.append(unseen * slopes)
        # The same floor serves every view, so that a point outside one's range cannot rule it out.
        scores.append((np.log(heights[-1] + _WIDE_SHARE * heights[0].max(axis=0) + 1e-308) @ weights).max())
        if len(scores) > _PATIENCE and max(scores[-_PATIENCE:]) < max(scores[:-_PATIENCE]) + least_gain:
            break
    return mixtures, np.array(heights)


def _stacked(heights: Floats, weights: Floats, sizes: Ints) -> Floats:
    """The weight of each size and view, from the densities that it gives to the left-out points."""
    relative = np.nan_to_num(heights / heights.max(axis=(0, 1))).reshape(-1, len(weights)) + 1e-12
    blend = np.repeat(1 / sizes**2, heights.shape[1])
    for _ in range(max(int(weights.sum() / _OBSERVATIONS_PER_STEP), _FEWEST_STEPS)):
        blend = blend * (relative @ (weights / (blend @ relative))) / weights.sum()
    blend[blend < _LEAST_WEIGHT] = 0
    return np.asarray((blend / blend.sum()).reshape(heights.shape[:2]))
