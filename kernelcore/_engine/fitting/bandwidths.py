"""Choose each block's bandwidth from the cross-validation scores, and blend the local fits into one curve.

A bandwidth is given by its level among the `Candidates`. One level higher is √2 times smaller.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cache

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.caching import cached_property
from ..support.binning import Bounds
from .candidates import Candidates, bandwidth_at, level_of
from .local_fits import LocalFits

# A change of d levels between neighbouring blocks costs this times √d in log-likelihood. The square root lets
# the bandwidth jump where a sharp peak meets a flat region.
_CHANGE_PENALTY = 3.0
_WORTH_VARYING = 1.0  # levels; if the blocks differ by less, they all get one bandwidth
_WIDE_LEVEL = 3  # all lower levels give much the same curve as this one, so their differences do not count
_STEEPEST_GROWTH = 1 / 3  # of h with distance: a kernel stays 3h from a sharper block, and so hardly sees it
_LEVEL_SMOOTHING = 0.4  # bandwidths: the standard deviation with which levels are averaged along the axis
_BLEND = 0.6  # levels: the standard deviation of the weights with which neighbouring levels' fits are mixed
_BLEND_RADIUS = 2  # levels; the weight there is 0.4% of the greatest
_OUT_OF_BLEND = 5  # levels; the weight there is 10⁻¹⁵
_RESCALE_EVERY = 8  # blocks; a step shrinks the largest probability by at most e⁻³⁰, so it cannot underflow
_DRAWING_NODES = 10  # grid nodes to a bandwidth, in the final curve


@dataclass(frozen=True, eq=False)
class Fit:
    """The bandwidths chosen for one scale and one pair of bounds."""

    candidates: Candidates
    bounds: Bounds
    variable: bool
    levels: Floats  # of each block; they need not be whole numbers
    score: float  # the log of the penalised leave-one-out likelihood, summed over the possible bandwidths
    spill: Floats  # how many observations the fit expects below the least value, and above the greatest

    @cached_property
    def _smooth_levels(self) -> Floats:
        return _smooth_levels(self.candidates.centres, self.levels)

    @cached_property
    def _interpolated_level(self) -> Callable[[Floats], Floats]:
        return _interpolation_of(self.candidates.centres, self._smooth_levels)

    @cached_property
    def _widest_at_centres(self) -> Floats:
        centres = self.candidates.centres
        growth = _STEEPEST_GROWTH * np.abs(centres[:, None] - centres)
        return np.asarray((bandwidth_at(self._smooth_levels) + growth).min(axis=1))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """A copy or a pickle leaves out the caches."""
        return type(self), tuple(getattr(self, part.name) for part in fields(self))

    @property
    def without_caches(self) -> "Fit":
        """The same fit, small enough to keep."""
        return replace(self, candidates=self.candidates.up_to(0))

    def level_at(self, y: Floats) -> Floats:
        """The level of the curve at these standardised positions."""
        return np.maximum(self._interpolated_level(y), self._least_level(y))

    def _least_level(self, y: Floats) -> Floats:
        """The lowest level allowed at each y. A wide kernel beside a sharp peak would add a false bump."""
        centres, widest = self.candidates.centres, self._widest_at_centres
        after = centres[:-1].searchsorted(y)
        beside = (np.maximum(after - 1, 0), after)
        from_left, from_right = (widest[at] + _STEEPEST_GROWTH * np.abs(y - centres[at]) for at in beside)
        return level_of(np.minimum(from_left, from_right))

    def narrowed(self, levels: float) -> "Fit":
        """The same fit, with every bandwidth this many levels smaller."""
        raised = self.levels + levels
        candidates = self.candidates.up_to(int(raised.max() + _BLEND_RADIUS))
        return replace(self, candidates=candidates, levels=raised)

    def curve(self) -> tuple[Floats, Floats]:
        """Values of T(x), and heights there in proportion to the density of T(X)."""
        candidates, levels = self.candidates, self._smooth_levels
        low, high = candidates.standardised(np.array(self.bounds)).tolist()
        first, last = max(math.ceil(levels.min() - _BLEND_RADIUS), 0), int(levels.max() + _BLEND_RADIUS)
        used = range(first, min(last + 1, len(candidates.bandwidths)))
        at_points = cache(lambda: self.level_at(candidates.y))

        # A small bandwidth needs a long grid, so each is fitted only to the points where it has any weight.
        def with_weight(level: int, _: float) -> Ints | slice:
            if level - _OUT_OF_BLEND <= levels.min():
                return slice(None)
            return np.flatnonzero(at_points() >= min(level, at_points().max()) - _OUT_OF_BLEND)

        sums = candidates.kernel_sums(used, _DRAWING_NODES, with_weight)
        fits = LocalFits(sums, (low, high), candidates.points.effective_n)
        # The curve takes its nodes from each grid that is at most one level finer than it needs there.
        needed = np.maximum(np.interp(fits.grid, candidates.centres, levels), self._least_level(fits.grid))
        nodes = [fits.grid[part][k <= needed[part] + 1] for k, part in zip(used, fits.parts, strict=True)]
        y = np.unique(np.clip(np.concatenate(nodes), low, high))
        logs = np.log(np.maximum(fits.density, 1e-300))
        heights = np.exp([np.interp(y, fits.grid[part], logs[part], -np.inf, -np.inf) for part in fits.parts])
        weights = np.exp(-0.5 * ((self.level_at(y) - np.array(used)[:, None]) / _BLEND) ** 2)
        return candidates.on_scale(y), np.sum(weights * heights, axis=0) / weights.sum(axis=0)


def choose_bandwidths(candidates: Candidates, bounds: Bounds, variable: bool | None) -> Fit:
    """A fixed bandwidth or a variable one. If ``variable`` is None, one that hardly varies is made fixed."""
    scores, tail_areas = candidates.scores(bounds, everywhere=variable is False)
    levels, score = (_fixed_level if variable is False else _variable_levels)(scores, candidates)
    highest = len(scores) if variable is False else candidates.highest_levels[[0, -1]]
    if variable is None:
        variable = bool(np.ptp(np.maximum(levels, _WIDE_LEVEL)) >= _WORTH_VARYING)
        if not variable:
            levels = np.full(len(levels), levels.mean())
    end_levels = np.minimum(np.rint(levels[[0, -1]]).astype(np.intp), highest)
    spill = tail_areas[end_levels, [0, 1]] * candidates.points.effective_n
    return Fit(candidates, bounds, variable, levels, score, spill)


def _fixed_level(scores: Floats, candidates: Candidates) -> tuple[Floats, float]:
    """The likelihood-weighted mean level, repeated for each block, and the log of the total likelihood."""
    totals = scores[: candidates.highest_common_level + 1].sum(axis=1)
    likelihoods = np.exp(totals - totals.max())
    mean = np.arange(len(totals)) @ likelihoods / likelihoods.sum()
    return np.full(scores.shape[1], mean), float(totals.max() + math.log(likelihoods.sum()))


def _variable_levels(scores: Floats, candidates: Candidates) -> tuple[Floats, float]:
    """Each block's posterior mean level, and the log of the total likelihood.

    The blocks' levels are the states of a hidden Markov chain, solved by the forward–backward algorithm.
    """
    count, blocks = scores.shape
    # A level that is too high for a block counts as the highest that the block allows, with no penalty.
    in_effect = np.minimum(np.arange(count), candidates.highest_levels[:, None])
    scores = scores[in_effect, np.arange(blocks)[:, None]]
    best = scores.max(axis=1)
    likelihoods = np.exp(np.maximum(scores - best[:, None], -200))  # clipped, so that none underflows to 0
    transitions = _transition_matrix(count)
    # The transitions are symmetric, so the backward pass is a forward one over the blocks in reverse.
    both_ways = np.stack([likelihoods, likelihoods[::-1]], axis=1)
    predicted, filtered, log_likelihood = np.empty_like(both_ways), np.ones((2, count)), float(best.sum())
    for block in range(blocks):
        filtered = np.dot(filtered, transitions, out=predicted[block]) * both_ways[block]
        if (blocks - block) % _RESCALE_EVERY == 1:
            totals = filtered.sum(axis=1, keepdims=True)
            filtered /= totals
            log_likelihood += math.log(totals[0, 0])
    posterior = predicted[:, 0] * likelihoods * predicted[::-1, 1]
    return np.sum(posterior * in_effect, axis=1) / posterior.sum(axis=1), log_likelihood


@cache
def _transition_matrix(count: int) -> Floats:
    """The probability of each change of level from one block to the next."""
    distance = np.abs(np.arange(count)[:, None] - np.arange(count))
    changes = np.where(distance > 0, np.exp(-_CHANGE_PENALTY * np.sqrt(distance)), 0)
    return np.asarray(changes + np.diag(1 - changes.sum(axis=1)))


def _smooth_levels(centres: Floats, levels: Floats) -> Floats:
    """Average the levels of close blocks. A bandwidth that changes within its own length makes a kink."""
    h = bandwidth_at(levels)
    along = np.append(0.0, np.cumsum(np.diff(centres) / np.minimum(h[1:], h[:-1])))
    weights = np.exp(-0.5 * np.minimum(np.abs(along[:, None] - along) / _LEVEL_SMOOTHING, 30) ** 2)
    return np.asarray(weights @ levels / weights.sum(axis=1))


def _interpolation_of(centres: Floats, levels: Floats) -> Callable[[Floats], Floats]:
    """The level at any y, by monotone cubic interpolation, which has no corners and does not overshoot."""
    from scipy.interpolate import PchipInterpolator

    centres, first = np.unique(centres, return_index=True)
    if len(centres) < 2 or np.ptp(levels) < 1e-9:
        return lambda y: np.full(len(y), levels[0])
    # Repeating each end value further out makes the slope 0 at the ends.
    span = centres[-1] - centres[0]
    padded = np.concatenate([[centres[0] - span], centres, [centres[-1] + span]])
    curve = PchipInterpolator(padded, levels[np.concatenate([first[:1], first, first[-1:]])])
    return lambda y: np.asarray(curve(np.clip(y, centres[0], centres[-1])))
