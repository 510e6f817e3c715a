"""Choose each block's bandwidth from the cross-validation scores, and blend the local fits into one curve.

A bandwidth is given by its level among the `Candidates`. One level higher is √2 times smaller.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats
from ..._base.caching import cached_property
from ..support.binning import Bounds
from .candidates import Candidates, bandwidth_at, level_of, local_fits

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

    @property
    def without_caches(self) -> "Fit":
        """The same fit, small enough to keep."""
        return replace(self, candidates=self.candidates.up_to(0))

    def level_at(self, y: Floats) -> Floats:
        """The level of the curve at these standardised positions."""
        centres, levels = self.candidates.centres, self._smooth_levels
        return np.maximum(_interpolate_levels(centres, levels, y), _least_level(centres, levels, y))

    def narrowed(self, levels: float) -> "Fit":
        """The same fit, with every bandwidth this many levels smaller."""
        raised = self.levels + levels
        candidates = self.candidates.up_to(int(raised.max() + _BLEND_RADIUS))
        return replace(self, candidates=candidates, levels=raised)

    def curve(self) -> tuple[Floats, Floats]:
        """Values of T(x), and heights there in proportion to the density of T(X)."""
        candidates, centres = self.candidates, self.candidates.centres
        levels, level_at = self._smooth_levels, self.level_at
        low, high = candidates.standardised(np.array(self.bounds))
        first, last = max(math.ceil(levels.min() - _BLEND_RADIUS), 0), int(levels.max() + _BLEND_RADIUS)
        used = range(first, min(last + 1, len(candidates.bandwidths)))
        # A small bandwidth needs a long grid, so each is fitted only to the points where it has any weight.
        at_points = level_at(candidates.y)
        near = {k: np.flatnonzero(at_points >= min(k, at_points.max()) - _OUT_OF_BLEND) for k in used}
        sums = [candidates.kernel_sums(k, _DRAWING_NODES, near[k]) for k in used]
        fits = local_fits(sums, (low, high), candidates.points.effective_n)
        # The curve takes its nodes from each grid that is at most one level finer than it needs there.
        nodes = []
        for k, (grid, _, _) in zip(used, fits, strict=True):
            needed = np.maximum(np.interp(grid, centres, levels), _least_level(centres, levels, grid))
            nodes.append(grid[k <= needed + 1])
        y = np.unique(np.clip(np.concatenate(nodes), low, high))
        at_nodes = level_at(y)
        total, weights = np.zeros(len(y)), np.zeros(len(y))
        for k, (grid, density, _) in zip(used, fits, strict=True):
            weight = np.exp(-0.5 * ((at_nodes - k) / _BLEND) ** 2)
            logs = np.interp(y, grid, np.log(np.maximum(density, 1e-300)), -np.inf, -np.inf)
            total += weight * np.exp(logs)
            weights += weight
        return candidates.on_scale(y), total / weights


def choose_bandwidths(candidates: Candidates, bounds: Bounds, variable: bool | None) -> Fit:
    """A fixed bandwidth or a variable one. If ``variable`` is None, one that hardly varies is made fixed."""
    scores, tail_areas = candidates.scores(bounds)
    levels, score = (_fixed_level if variable is False else _variable_levels)(scores, candidates)
    if variable is None:
        variable = bool(np.ptp(np.maximum(levels, _WIDE_LEVEL)) >= _WORTH_VARYING)
        if not variable:
            levels = np.full(len(levels), levels.mean())
    end_levels = np.rint(levels[[0, -1]]).astype(np.intp)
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
    posterior, log_likelihood = np.empty((blocks, count)), float(best.sum())
    forward = np.ones(count)
    for block in range(blocks):
        forward = (forward @ transitions) * likelihoods[block]
        total = forward.sum()
        forward /= total
        posterior[block] = forward
        log_likelihood += math.log(total)
    backward = np.ones(count)
    for block in reversed(range(blocks)):
        posterior[block] *= backward
        backward = transitions @ (backward * likelihoods[block])
        backward /= backward.sum()
    return np.sum(posterior * in_effect, axis=1) / posterior.sum(axis=1), log_likelihood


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


def _least_level(centres: Floats, levels: Floats, y: Floats) -> Floats:
    """The lowest level allowed at each y. A wide kernel beside a sharp peak would add a false bump."""
    return level_of((bandwidth_at(levels) + _STEEPEST_GROWTH * np.abs(y[:, None] - centres)).min(axis=1))


def _interpolate_levels(centres: Floats, levels: Floats, y: Floats) -> Floats:
    """The level at each y, by monotone cubic interpolation, which has no corners and does not overshoot."""
    from scipy.interpolate import PchipInterpolator

    centres, first = np.unique(centres, return_index=True)
    if len(centres) < 2 or np.ptp(levels) < 1e-9:
        return np.full(len(y), levels[0])
    # Repeating each end value further out makes the slope 0 at the ends.
    span = centres[-1] - centres[0]
    padded = np.concatenate([[centres[0] - span], centres, [centres[-1] + span]])
    curve = PchipInterpolator(padded, np.pad(levels[first], 1, "edge"))
    return np.asarray(curve(np.clip(y, centres[0], centres[-1])))
