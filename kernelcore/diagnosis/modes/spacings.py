"""The test behind "supported": its level holds for any density.

A run of cells that is denser than the run after it shows that the density falls somewhere there, and
the reverse that it rises. A fall and then a rise make a valley. Runs of all sizes are compared, with
a penalty for the small ones, which are many (after Dümbgen and Walther 2008).

A flat density gives the most false falls, so the scores are calibrated on uniform samples. They are
calibrated one slope at a time, because one false slope can pair up with a true one.

Weaker slopes can still make a valley likely. Where the density is flat, a valley needs two false slopes,
and that happens less often than the square of the chance of one. This is how a small cluster is found.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._engine.support.binning import Bounds
from .cells import Cells

LEVEL = 0.05
SIMULATIONS = 499
_SEED = 2008
_SIZES = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192])
_FEWEST_IN_DENSER = 2.5  # observations; two values close together are no evidence of a peak
_NORMAL_FROM = 4  # observations in a cell; with more, a score's distribution hardly changes


class Valley(NamedTuple):
    """A stretch in which the density has a valley, and the p-value of that finding."""

    stretch: Bounds
    p_value: float
    is_supported: bool


class _Runs(NamedTuple):
    """Pairs of adjacent runs: from the edge ``start`` to ``middle``, and from there to ``end``."""

    start: Ints
    middle: Ints
    end: Ints


class _Slopes(NamedTuple):
    """Pairs of runs, each with the evidence that the density falls across it, or else that it rises."""

    start: Ints
    middle: Ints
    end: Ints
    score: Floats

    def where(self, keep: np.ndarray) -> "_Slopes":
        return _Slopes(self.start[keep], self.middle[keep], self.end[keep], self.score[keep])

    def between(self, low: int, high: int) -> "_Slopes":
        return self.where((self.start >= low) & (self.end <= high))


def valleys_in(cells: Cells) -> list[Valley]:
    """The supported valleys, of which any is false with a chance of at most `LEVEL`, and the likely ones."""
    if cells.count < 3:
        return []
    null = _highest_scores(*_rounded_up(cells))
    runs = _runs(cells.count)
    falls, rises = (_Slopes(*runs, score) for score in _scores(cells, runs))

    def found(level: float, low: int, high: int) -> list[tuple[int, int, float]]:
        threshold = null[math.ceil((1 - level) * (SIMULATIONS + 1) - 1e-9) - 1]
        steep = [slopes.where(slopes.score > threshold).between(low, high) for slopes in (falls, rises)]
        return [
            (first, last, float(1 + SIMULATIONS - np.searchsorted(null, score)) / (SIMULATIONS + 1))
            for first, last, score in _valleys_among(steep[0], steep[1], cells.count)
        ]

    edges = cells.edges.tolist()
    supported = found(LEVEL, 0, cells.count)
    valleys = [Valley((edges[first], edges[last]), p, True) for first, last, p in supported]
    ends = [0, *(end for first, last, _ in supported for end in (first, last)), cells.count]
    for low, high in zip(ends[::2], ends[1::2], strict=True):  # the hills between those valleys
        weaker = found(math.sqrt(LEVEL), low, high)
        valleys += [Valley((edges[first], edges[last]), p**2, False) for first, last, p in weaker]
    return valleys


def _valleys_among(falls: _Slopes, rises: _Slopes, count: int) -> Iterator[tuple[int, int, float]]:
    """For each valley from left to right: the edges at which it starts and ends, and its score."""
    chain = _alternating(falls, rises)
    for index in range(len(chain) // 2):
        # Each valley is judged afresh, on all the slopes between the hills on either side of it.
        low = chain[2 * index - 1] if index else 0
        high = chain[2 * index + 2] if 2 * index + 3 < len(chain) else count
        yield _clearest_valley(falls.between(low, high), rises.between(low, high), count)


def _scores(cells: Cells, runs: _Runs) -> tuple[Floats, Floats]:
    """The penalised evidence that the density falls across each pair of runs, and that it rises."""
    start, middle, end = runs
    before, after = cells.mass[middle] - cells.mass[start], cells.mass[end] - cells.mass[middle]
    # Weights and piles make an observation heavier than 1/n, and so leave fewer of them.
    observation = (cells.variance[end] - cells.variance[start]) / (before + after)
    before, after = before / observation, after / observation
    lengths = cells.edges[middle] - cells.edges[start], cells.edges[end] - cells.edges[middle]
    z = _signed_root_deviance(before, after, *lengths)
    penalty = _penalty(runs, cells.count)
    falling = np.where(before >= _FEWEST_IN_DENSER, z - penalty, -math.inf)
    rising = np.where(after >= _FEWEST_IN_DENSER, -z - penalty, -math.inf)
    return falling, rising


def _signed_root_deviance(before: Floats, after: Floats, first: np.ndarray, second: np.ndarray) -> Floats:
    """By how many standard errors the count ``before``, over its length ``first``, is the denser."""
    total, expected = before + after, first / (first + second)
    # The other share is not 1 − expected, which would be 0 beside a very long run.
    deviance = before * np.log(before / total / expected)
    deviance += after * np.log(after / total * (first + second) / second)
    return np.asarray(np.copysign(np.sqrt(2 * np.abs(deviance)), before - total * expected))


def _penalty(runs: _Runs, count: int) -> Floats:
    """About the highest score that chance gives among all the pairs of a size."""
    before, after = runs.middle - runs.start, runs.end - runs.middle
    return np.asarray(np.sqrt(2 * np.log(count / (2 * before * after / (before + after)))))


@lru_cache(maxsize=32)
def _runs(count: int) -> _Runs:
    """Every pair of sizes, at places a quarter of the smaller size apart."""
    pairs = []
    for before in _SIZES[count > _SIZES].tolist():
        for after in _SIZES[before + _SIZES <= count].tolist():
            stride = max(min(before, after) // 4, 1)
            middle = np.append(np.arange(before, count - after, stride), count - after)
            pairs.append((middle - before, middle, middle + after))
    start, middle, end = np.concatenate(pairs, axis=1)
    return _Runs(start, middle, end)


def _rounded_up(cells: Cells) -> tuple[int, int]:
    """The number of cells and of observations in each to simulate with, shared by similar samples."""
    count = math.ceil(2 ** (math.ceil(3 * math.log2(cells.count)) / 3))
    return count, int(np.clip(cells.size / cells.count + 0.5, 1, _NORMAL_FROM))


@lru_cache(maxsize=128)
def _highest_scores(count: int, in_each: int) -> Floats:
    """The highest score for a fall in each of many uniform samples, in rising order."""
    runs = _runs(count)
    usable = (runs.middle - runs.start) * in_each >= _FEWEST_IN_DENSER
    start, middle, end = runs = _Runs(*(edge[usable] for edge in runs))
    lengths = np.random.default_rng(_SEED).standard_gamma(in_each, (count, SIMULATIONS))
    edges = np.cumsum(np.pad(lengths, ((1, 0), (0, 0))), axis=0)
    counts = np.array([middle - start, end - middle], dtype=np.float32)[:, :, None] * in_each
    penalty = _penalty(runs, count).astype(np.float32)[:, None]
    highest = np.full(SIMULATIONS, -math.inf)
    for part in np.array_split(np.arange(len(start)), len(start) // 64 + 1):  # each stays in the cache
        first = (edges[middle[part]] - edges[start[part]]).astype(np.float32)
        second = (edges[end[part]] - edges[middle[part]]).astype(np.float32)
        z = _signed_root_deviance(counts[0, part], counts[1, part], first, second)
        highest = np.maximum(highest, np.max(z - penalty[part], axis=0))
    return np.sort(highest)


def _alternating(falls: _Slopes, rises: _Slopes) -> list[int]:
    """The middles of a fall, a rise, a fall and so on, each the earliest that can follow the last.

    One slope can follow another if its middle is past the other's end, and its start past the other's
    middle. The runs that they share are then all low, or all high.
    """
    middles: list[int] = []
    middle = end = 0
    while True:
        slopes = rises if len(middles) % 2 else falls
        able = slopes.where((slopes.start >= middle) & (slopes.middle >= end))
        if not len(able.end):
            return middles
        earliest = np.lexsort((able.middle, able.end))[0]
        middle, end = int(able.middle[earliest]), int(able.end[earliest])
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
