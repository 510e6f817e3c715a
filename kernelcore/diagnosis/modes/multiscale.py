"""The multiscale test behind the grade "supported", after Dümbgen and Walther (2008).

If a run of spacings is denser than the next run, the density falls somewhere across the two; if it is
sparser, the density rises. A fall and then a rise make a valley (an antimode). Runs of all sizes are
compared, with a penalty for the short ones, which are many.

The level holds for any density, because the critical value is simulated on the uniform, which gives the most
false slopes. It is set for one slope, since one false slope can pair with a true one.

Weaker slopes make a valley "likely". Where the density is flat a valley needs two false slopes, which is
rarer than the square of the chance of one. This finds small clusters.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._engine.dependence.noise import UnitTable
from ..._engine.support.binning import Bounds
from .grades import LEVEL
from .spacings import Spacings

_SIMULATIONS = 499  # with the sample itself 500, so that the level is an exact rank
_SEED = 2008
_SIZES = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192])  # of runs, about √2 apart
# Judgements. The denser run needs three observations, since two values close together are no evidence of a
# peak. Beyond four observations in a spacing, the distribution of a score hardly changes.
_FEWEST_IN_DENSER, _NORMAL_FROM = 2.5, 4


class ValleyInterval(NamedTuple):
    """An ``interval`` in which the density has a valley, and the p-value of that finding."""

    interval: Bounds
    p_value: float
    is_supported: bool


class _Runs(NamedTuple):
    """Pairs of adjacent runs, as edge indices: from ``start`` to ``middle``, and from there to ``end``."""

    start: Ints
    middle: Ints
    end: Ints


class _Slopes(NamedTuple):
    """Pairs of runs, each with its ``score`` for a fall, or each with its score for a rise."""

    start: Ints
    middle: Ints
    end: Ints
    score: Floats

    def where(self, keep: np.ndarray) -> "_Slopes":
        return _Slopes(self.start[keep], self.middle[keep], self.end[keep], self.score[keep])

    def between(self, low: int, high: int) -> "_Slopes":
        return self.where((self.start >= low) & (self.end <= high))


def valleys_in(spacings: Spacings) -> list[ValleyInterval]:
    """The supported valleys, with a familywise error rate of at most `LEVEL`, and the likely ones."""
    if spacings.count < 3:
        return []
    null = _null_scores(*_simulation_size(spacings))
    runs = _runs(spacings.count)
    falls, rises = (_Slopes(*runs, score) for score in _scores(spacings, runs))

    def valleys_at(level: float, low: int, high: int) -> list[tuple[int, int, float]]:
        threshold = null[math.ceil((1 - level) * (_SIMULATIONS + 1) - 1e-9) - 1]
        significant = [slopes.where(slopes.score > threshold).between(low, high) for slopes in (falls, rises)]
        return [
            (first, last, float(1 + _SIMULATIONS - np.searchsorted(null, score)) / (_SIMULATIONS + 1))
            for first, last, score in _valleys_among(significant[0], significant[1], spacings.count)
        ]

    edges = spacings.edges.tolist()
    supported = valleys_at(LEVEL, 0, spacings.count)
    valleys = [ValleyInterval((edges[first], edges[last]), p, True) for first, last, p in supported]
    ends = [0, *(end for first, last, _ in supported for end in (first, last)), spacings.count]
    for low, high in zip(ends[::2], ends[1::2], strict=True):  # the intervals between those valleys
        weaker = valleys_at(math.sqrt(LEVEL), low, high)
        valleys += [ValleyInterval((edges[first], edges[last]), p**2, False) for first, last, p in weaker]
    return valleys


def _valleys_among(falls: _Slopes, rises: _Slopes, count: int) -> Iterator[tuple[int, int, float]]:
    """For each valley from left to right: the edges at which it starts and ends, and its score."""
    chain = _alternating_slopes(falls, rises)
    for index in range(len(chain) // 2):
        # Each valley is judged afresh, on all the slopes between the peaks on either side of it.
        low = chain[2 * index - 1] if index else 0
        high = chain[2 * index + 2] if 2 * index + 3 < len(chain) else count
        yield _clearest_valley(falls.between(low, high), rises.between(low, high), count)


def _scores(spacings: Spacings, runs: _Runs) -> tuple[Floats, Floats]:
    """The penalised scores for a fall across each pair of runs, and those for a rise."""
    start, middle, end = runs
    before, after = spacings.mass[middle] - spacings.mass[start], spacings.mass[end] - spacings.mass[middle]
    # Convert masses to effective counts. Weights and ties make an observation heavier than 1/n.
    variance = spacings.variance[end] - spacings.variance[start]
    lengths = spacings.edges[middle] - spacings.edges[start], spacings.edges[end] - spacings.edges[middle]
    if spacings.units:
        before, after = _dependent_counts(spacings, spacings.units, runs, variance, lengths[0] / sum(lengths))
    else:
        observation = variance / (before + after)
        before, after = before / observation, after / observation
    z = _signed_root_deviance(before, after, *lengths)
    penalty = _penalty(runs, spacings.count)
    falling = np.where(before >= _FEWEST_IN_DENSER, z - penalty, -math.inf)
    rising = np.where(after >= _FEWEST_IN_DENSER, -z - penalty, -math.inf)
    return falling, rising


def _dependent_counts(
    spacings: Spacings, units: UnitTable, runs: _Runs, variance: Floats, expected: Floats
) -> tuple[Floats, Floats]:
    """How many independent observations each run is worth. The first is ``expected`` to have this share."""
    start, middle, end = (spacings.mass[edge] for edge in runs)
    before, after = middle - start, end - middle
    effects = units.of_contrasts(start, middle, end, expected)
    without_ties = variance - (spacings.tie_variance[runs.end] - spacings.tie_variance[runs.start])
    dependent = np.maximum(variance, without_ties * effects)
    before, after = (mass * (before + after) / dependent for mass in (before, after))
    # Spacings share the observation at each edge, but a run can take in a whole cluster at both its ends,
    # or leave both out. So up to one observation moves from the denser run to the other.
    excess, most = before - (before + after) * expected, 1 - variance / dependent
    moved = np.clip(excess, -most, most)
    return before - moved, after + moved


def _signed_root_deviance(before: Floats, after: Floats, first: np.ndarray, second: np.ndarray) -> Floats:
    """The signed root of the binomial likelihood ratio statistic that two runs are equally dense.

    ``before`` and ``after`` are their counts, and ``first`` and ``second`` their lengths.
    """
    total, expected = before + after, first / (first + second)
    # The other share is not 1 − expected, which would be 0 beside a very long run.
    deviance = before * np.log(before / total / expected)
    deviance += after * np.log(after / total * (first + second) / second)
    return np.asarray(np.copysign(np.sqrt(2 * np.abs(deviance)), before - total * expected))


def _penalty(runs: _Runs, count: int) -> Floats:
    """√(2 log(count/size)), about the highest score that chance gives among the pairs of one size."""
    before, after = runs.middle - runs.start, runs.end - runs.middle
    return np.asarray(np.sqrt(2 * np.log(count / (2 * before * after / (before + after)))))


@lru_cache(maxsize=32)
def _runs(count: int) -> _Runs:
    """The pairs of runs to test: every two sizes, at positions a quarter of the smaller size apart."""
    pairs = []
    for before in _SIZES[count > _SIZES].tolist():
        for after in _SIZES[before + _SIZES <= count].tolist():
            stride = max(min(before, after) // 4, 1)
            middle = np.append(np.arange(before, count - after, stride), count - after)
            pairs.append((middle - before, middle, middle + after))
    start, middle, end = np.concatenate(pairs, axis=1)
    return _Runs(start, middle, end)


def _simulation_size(spacings: Spacings) -> tuple[int, int]:
    """How many spacings, and observations in each, to simulate. Rounding lets similar samples share them."""
    count = math.ceil(2 ** (math.ceil(3 * math.log2(spacings.count)) / 3))
    return count, int(np.clip(spacings.size / spacings.count + 0.5, 1, _NORMAL_FROM))


@lru_cache(maxsize=128)
def _null_scores(count: int, in_each: int) -> Floats:
    """The null distribution: the highest score for a fall in each of many uniform samples, sorted.

    Among the pairs of runs of two given sizes, the score rises with the ratio of their lengths. So only the
    greatest ratio is scored.
    """
    runs = _runs(count)
    lengths = np.random.default_rng(_SEED).standard_gamma(in_each, (count, _SIMULATIONS))
    edges = np.cumsum(np.pad(lengths, ((1, 0), (0, 0))), axis=0)
    of_size = {size: (edges[size:] - edges[:-size]).astype(np.float32) for size in _SIZES[count > _SIZES]}
    before, after, penalty = runs.middle - runs.start, runs.end - runs.middle, _penalty(runs, count)
    highest = np.full(_SIMULATIONS, -math.inf)
    for part in np.split(np.arange(len(before)), np.flatnonzero(np.diff(before) | np.diff(after)) + 1):
        first, second = before[part[0]], after[part[0]]
        if first * in_each >= _FEWEST_IN_DENSER:
            ratio = np.max(of_size[second][runs.middle[part]] / of_size[first][runs.start[part]], axis=0)
            z = _signed_root_deviance(first * in_each, second * in_each, np.ones(_SIMULATIONS), ratio)
            highest = np.maximum(highest, z - penalty[part[0]])
    return np.sort(highest)


def _alternating_slopes(falls: _Slopes, rises: _Slopes) -> list[int]:
    """The middles of a fall, a rise, a fall and so on, each the earliest that can follow the last.

    A slope can follow another if its middle is past the other's end, and its start past the other's middle.
    Any spacings that they share are then on the sparse side of both, or the dense side of both.
    """
    middles: list[int] = []
    middle = end = 0
    while True:
        slopes = rises if len(middles) % 2 else falls
        eligible = (slopes.start >= middle) & (slopes.middle >= end)
        if not eligible.any():
            return middles
        end = int(slopes.end[eligible].min())
        middle = int(slopes.middle[eligible & (slopes.end == end)].min())
        middles.append(middle)


def _clearest_valley(falls: _Slopes, rises: _Slopes, count: int) -> tuple[int, int, float]:
    """The middles of the fall and of the later rise whose lesser score is the highest, and that score."""
    # The best fall whose middle and end are at or before each two edges.
    best = np.full((count + 1, count + 1), -math.inf)
    np.maximum.at(best, (falls.middle, falls.end), falls.score)
    best = np.maximum.accumulate(np.maximum.accumulate(best, axis=0), axis=1)
    scores = np.minimum(rises.score, best[rises.start, rises.middle])
    rise = np.argmax(scores)
    before = falls.where((falls.middle <= rises.start[rise]) & (falls.end <= rises.middle[rise]))
    return int(before.middle[np.argmax(before.score)]), int(rises.middle[rise]), float(scores[rise])
