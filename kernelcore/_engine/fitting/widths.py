"""Which rung of the ladder to use in each block of the data, and the curve that results."""

import math
from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats
from ..support.binning import Bounds
from .ladder import Ladder, fitted

# Moving d rungs between neighbouring blocks costs this times √d in log-likelihood. The root lets the
# width jump where a spike meets a plain.
CHANGE_COST = 3.0
_WORTH_VARYING = 1.0  # in rungs
_WIDE_ENOUGH = 3  # the rung from which wider ones all give much the same curve
_STEEPEST = 1 / 3  # a kernel keeps a narrower block three widths away, where it no longer feels it
_SMOOTHING = 0.4  # in widths
_BLEND = 0.6  # in rungs: how far the rungs on either side of the chosen one are mixed in
_UNFELT = 5  # in rungs: one that is this much narrower has no weight in the mix
_FINENESS = 10


@dataclass(frozen=True, eq=False)
class Fit:
    """``rungs`` holds each block's place on the ladder, which may lie between two rungs.

    ``evidence`` is the left-out log-likelihood, averaged over the widths. ``spill`` is how many
    observations the fit expects below the least value and above the greatest.
    """

    ladder: Ladder
    bounds: Bounds
    variable: bool
    rungs: Floats
    evidence: float
    spill: Floats

    def curve(self) -> tuple[Floats, Floats]:
        """Values of T(x), and heights there in proportion to the density of T(X)."""
        ladder, rungs = self.ladder, _smoothed(self.rungs, self.ladder)
        low, high = ladder.placed(np.array(self.bounds))
        first, last = max(math.ceil(rungs.min() - 2), 0), math.floor(rungs.max() + 2)
        used = range(first, min(last + 1, len(ladder.widths)))
        # A narrow rung is costly, and is of no use far from the blocks that chose it.
        at_points = _near_narrow_blocks(ladder, rungs, ladder.y, _through(ladder.centres, rungs, ladder.y))
        near = (np.flatnonzero(at_points >= min(index, at_points.max()) - _UNFELT) for index in used)
        made = [ladder.rung(index, _FINENESS, only) for index, only in zip(used, near, strict=True)]
        fits = fitted(made, (low, high), ladder.points.size)
        wanted = [
            grid[
                index <= _near_narrow_blocks(ladder, rungs, grid, np.interp(grid, ladder.centres, rungs)) + 1
            ]
            for index, (grid, _, _) in zip(used, fits, strict=True)
        ]
        y = np.unique(np.clip(np.concatenate(wanted), low, high))
        rung_at = _near_narrow_blocks(ladder, rungs, y, _through(ladder.centres, rungs, y))
        total, weights = np.zeros(len(y)), np.zeros(len(y))
        for index, (grid, heights, _) in zip(used, fits, strict=True):
            weight = np.exp(-0.5 * ((rung_at - index) / _BLEND) ** 2)
            logs = np.interp(y, grid, np.log(np.maximum(heights, 1e-300)), -np.inf, -np.inf)
            total += weight * np.exp(logs)
            weights += weight
        return ladder.on_scale(y), total / weights


def best_fit(ladder: Ladder, bounds: Bounds, variable: bool | None) -> Fit:
    """One width or a varying one. If ``variable`` is None, a width that hardly varies is made one."""
    scores, beyond = ladder.scores(bounds)
    rungs, evidence = _one_width(scores, ladder) if variable is False else _varying_width(scores, ladder)
    if variable is None:
        variable = bool(np.ptp(np.maximum(rungs, _WIDE_ENOUGH)) >= _WORTH_VARYING)
        if not variable:
            rungs = np.full(len(rungs), rungs.mean())
    end_rungs = np.rint(rungs[[0, -1]]).astype(np.intp)
    return Fit(ladder, bounds, variable, rungs, evidence, beyond[end_rungs, [0, 1]] * ladder.points.size)


def _one_width(scores: Floats, ladder: Ladder) -> tuple[Floats, float]:
    """The mean rung, each weighted by its likelihood."""
    totals = scores[: ladder.narrowest_for_rounding + 1].sum(axis=1)
    likelihoods = np.exp(totals - totals.max())
    mean = np.arange(len(totals)) @ likelihoods / likelihoods.sum()
    return np.full(scores.shape[1], mean), float(totals.max() + math.log(likelihoods.sum()))


def _varying_width(scores: Floats, ladder: Ladder) -> tuple[Floats, float]:
    """Each block's mean rung, over all paths up and down the ladder, each weighted by its likelihood.

    The path is a hidden Markov chain, so one pass forward and one back sum over all of them.
    """
    count, blocks = scores.shape
    # Where a rung is too narrow for a block, the narrowest that fits stands in, at no cost.
    in_effect = np.minimum(np.arange(count), ladder.narrowest[:, None])
    scores = scores[in_effect, np.arange(blocks)[:, None]]
    best = scores.max(axis=1)
    likelihoods = np.exp(np.maximum(scores - best[:, None], -200))
    moves = _chances_of_moves(count)
    chances, evidence = np.empty((blocks, count)), float(best.sum())
    forward = np.ones(count)
    for block in range(blocks):
        forward = (forward @ moves) * likelihoods[block]
        total = forward.sum()
        forward /= total
        chances[block] = forward
        evidence += math.log(total)
    backward = np.ones(count)
    for block in reversed(range(blocks)):
        chances[block] *= backward
        backward = moves @ (backward * likelihoods[block])
        backward /= backward.sum()
    return np.sum(chances * in_effect, axis=1) / chances.sum(axis=1), evidence


def _chances_of_moves(count: int) -> Floats:
    """The chance of going from one rung to another. Staying put takes what is left."""
    distance = np.abs(np.arange(count)[:, None] - np.arange(count))
    moves = np.where(distance > 0, np.exp(-CHANGE_COST * np.sqrt(distance)), 0)
    return np.asarray(moves + np.diag(1 - moves.sum(axis=1)))


def _smoothed(rungs: Floats, ladder: Ladder) -> Floats:
    """A width that changed within less than its own length would put a kink in the curve."""
    widths = ladder.widths[0] * math.sqrt(0.5) ** rungs
    along = np.append(0.0, np.cumsum(np.diff(ladder.centres) / np.minimum(widths[1:], widths[:-1])))
    weights = np.exp(-0.5 * np.minimum(np.abs(along[:, None] - along) / _SMOOTHING, 30) ** 2)
    return np.asarray(weights @ rungs / weights.sum(axis=1))


def _near_narrow_blocks(ladder: Ladder, rungs: Floats, y: Floats, rung_at: Floats) -> Floats:
    """Narrow the kernels beside a sharp peak, which would otherwise smear it into a ghost of itself."""
    widths = ladder.widths[0] * math.sqrt(0.5) ** rungs
    allowed = (widths + _STEEPEST * np.abs(y[:, None] - ladder.centres)).min(axis=1)
    return np.maximum(rung_at, 2 * np.log2(ladder.widths[0] / allowed))


def _through(centres: Floats, rungs: Floats, y: Floats) -> Floats:
    """The blocks' rungs at the places y, joined by a curve that has no corners and does not overshoot."""
    from scipy.interpolate import PchipInterpolator

    centres, first = np.unique(centres, return_index=True)
    if len(centres) < 2 or np.ptp(rungs) < 1e-9:
        return np.full(len(y), rungs[0])
    # Level stretches beyond both ends make the curve arrive there with no slope.
    span = centres[-1] - centres[0]
    padded = np.concatenate([[centres[0] - span], centres, [centres[-1] + span]])
    curve = PchipInterpolator(padded, np.pad(rungs[first], 1, "edge"))
    return np.asarray(curve(np.clip(y, centres[0], centres[-1])))
