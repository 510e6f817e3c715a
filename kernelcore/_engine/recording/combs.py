"""Fit the pattern in which rounded values collect those of an earlier rounding; see `conversion`.

Throughout, ``smooth`` holds the counts that would be expected without the comb.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.caching import cached_property

_MOST_OLD_STEPS = 4  # to a new one; with more, the comb is too shallow to matter
_TRACE = 0.02  # old values credited to a step that collects none, so that one stray does not veto a pattern
# The counts are smoothed by a Gaussian of 2.5 steps, which bridges the comb. It is at most 1/12 of their
# range, to follow a narrow density, and at least 1.5 gaps between occupied steps.
_SMOOTHING, _WIDTHS_IN_RANGE, _LEAST_SMOOTHING = 2.5, 12, 1.5
_SMOOTHING_ROUNDS = 5  # each takes off most of the bias of the last
_LEAST_EXPECTED = 0.5  # below this expected count, a residual is too far from normal to be used
# A boundary may move up to 0.25 old steps past the pattern. That costs 2 in log-likelihood, and 20 a step.
_FURTHEST_MOVE, _MOVE_PENALTY, _PENALTY_PER_STEP = 0.25, 2, 20
_NUDGE = 1e-6  # in old steps: just enough to decide which way an exact half goes
_DECIMAL_FACTORS = np.union1d(np.arange(26, 400) / 100, np.arange(11, 400) / 40)  # 0.26 to 3.99, 0.275 to 10


class _SearchGrid(NamedTuple):
    """A grid of patterns around one, which drift from it by up to ``drift`` old steps at the furthest."""

    drift: float
    ratios: int
    phases: int


_COARSE_PHASES, _COARSE_RATIOS_PER_STEP = 128, 8
_FINE = _SearchGrid(2, 129, 256)
_FINEST = _SearchGrid(0.15, 65, 1024)  # near a simple ratio, the least error misplaces many steps at once


@dataclass(frozen=True, eq=False)
class Counts:
    """The ``counts`` at consecutive ``steps`` from the median. Only the ``usable`` ones are fitted."""

    steps: Floats
    counts: Floats
    usable: np.ndarray

    @cached_property
    def _kernel(self) -> Floats:
        gap = float(np.median(np.diff(self.steps[self.counts > 0])))
        width = max(min(_SMOOTHING, len(self.steps) / _WIDTHS_IN_RANGE), _LEAST_SMOOTHING * gap)
        return np.exp(-0.5 * np.linspace(-4, 4, 2 * math.ceil(4 * width) + 1) ** 2)

    def _smoothed(self, values: Floats) -> Floats:
        radius = len(self._kernel) // 2
        return np.convolve(values * self.usable, self._kernel)[radius:-radius] + 1e-9

    def expected(self, collected: Floats) -> Floats:
        """The counts under a smooth density, if each step collects this many old values."""
        observed, expected = self._smoothed(self.counts), np.maximum(collected, _TRACE)
        for _ in range(_SMOOTHING_ROUNDS):
            expected = expected * observed / self._smoothed(expected)
        return expected

    def log_likelihoods(self, expected: Floats) -> Floats:
        """Each count's Poisson log-likelihood, up to a constant."""
        return np.asarray((self.counts * np.log(expected) - expected) * self.usable)

    def roughness(self, expected: Floats, deeper_than: float = 0.0) -> float:
        """Σ(Δ²r)²/6 for the Anscombe residuals r. Chance gives about 1 for each count.

        A second difference is left out unless it is ``deeper_than`` this share of the expected count.
        """
        residuals = 2 * (np.sqrt(self.counts + 3 / 8) - np.sqrt(expected + 1 / 8))
        used = self.usable & (expected > _LEAST_EXPECTED)
        bends = np.diff(residuals[used], 2)
        is_deep = np.abs(bends) >= deeper_than * np.sqrt(expected[used][1:-1])
        return float(np.sum(bends[is_deep] ** 2) / 6)

    def critical_roughness(self, expected: Floats, z: float) -> float:
        """The roughness that is z standard errors above what chance gives."""
        size = int(np.sum(self.usable & (expected > _LEAST_EXPECTED)))
        return size + z * 2 * math.sqrt(size)


class Pattern(NamedTuple):
    """⌊ratio·k + phase⌋ old values lie below the step k, counting from a fixed one.

    An old value exactly halfway between two new ones goes to the even one. A tiny ``nudge``, added to the
    phase at even steps and taken off at odd ones, does the same.
    """

    ratio: float
    phase: float
    nudge: float = 0.0

    def line(self, steps: Floats) -> Floats:
        """The number of old values below each step, before it is rounded down."""
        return self.ratio * steps + self.phase + self.nudge * (1 - 2 * (steps % 2))


class PatternFit(NamedTuple):
    """How many old values lie ``below`` each step, the counts then ``expected``, and their likelihood."""

    pattern: Pattern
    below: Floats
    expected: Floats
    score: float


def fit_pattern(counts: Counts, smooth: Floats, middle: float) -> PatternFit:
    """The likeliest pattern. ``middle`` is the median, in steps from 0."""
    patterns = _likeliest_decimal(counts, smooth, middle)
    patterns += _likeliest_patterns(counts, smooth, range(_MOST_OLD_STEPS))
    best = max((_evaluate(counts, pattern) for pattern in patterns), key=lambda fit: fit.score)
    # The comb has biased the smooth counts, so remove it from them and search once more.
    better = best.expected / np.maximum(np.diff(best.below), _TRACE)
    whole, fraction = divmod(best.pattern.ratio, 1)
    reach = float(np.abs(counts.steps).max())
    # The fractions f and 1 − f give combs of the same period, which a coarse search can confuse.
    mirrored = _refine(counts, better, Pattern(whole + 1 - fraction, 0), reach, _FINE)
    patterns = [*_likeliest_patterns(counts, better, [int(whole)]), mirrored]
    fits = [_evaluate(counts, _refine(counts, better, pattern, reach, _FINEST)) for pattern in patterns]
    return max([best, *fits], key=lambda fit: fit.score)


def _likeliest_decimal(counts: Counts, smooth: Floats, middle: float) -> list[Pattern]:
    """The likeliest patterns of multiplying by a short decimal, such as 1.25, which makes exact halves.

    A half goes to the even value in NumPy and R, up in a spreadsheet, and either way if floats miss it.
    """
    ratios = 1 / _DECIMAL_FACTORS
    phases = ratios * (middle - 0.5) % 1
    edges = np.append(counts.steps, counts.steps[-1] + 1)
    lines = ratios[:, None] * edges + phases[:, None]
    up, down = np.floor(lines - _NUDGE), np.floor(lines + _NUDGE)
    likeliest = set()
    for below in (np.where((middle + edges) % 2, down, up), up, (up + down) / 2):
        expected = (np.maximum(np.diff(below), _TRACE) * smooth)[:, counts.usable]
        scores = np.log(expected / expected.sum(axis=1, keepdims=True)) @ counts.counts[counts.usable]
        likeliest.add(int(np.argmax(scores)))
    to_even = _NUDGE if middle % 2 else -_NUDGE
    return [
        Pattern(float(ratios[index]), float(phases[index]) + shift, nudge)
        for index in sorted(likeliest)
        for shift, nudge in ((0.0, to_even), (-_NUDGE, 0.0))
    ]


def _likeliest_patterns(counts: Counts, smooth: Floats, wholes: Iterable[int]) -> list[Pattern]:
    """For each whole part, try every ratio that has it, and then those near the best more finely."""
    reach = float(np.abs(counts.steps).max())
    # A fraction near 0 or 1 marks only a few steps, and must be nearer the truth to hit them.
    size = _COARSE_RATIOS_PER_STEP * reach
    fractions = np.sin(np.pi / 2 * (np.arange(size) + 0.5) / size) ** 2
    coarse = _Arcs(counts, smooth, reach, fractions, _COARSE_PHASES)
    return [_refine(counts, smooth, coarse.likeliest(whole), reach, _FINE) for whole in wholes]


def _refine(counts: Counts, smooth: Floats, pattern: Pattern, reach: float, grid: _SearchGrid) -> Pattern:
    """The likeliest pattern on a grid around this one, judged on the counts within ``reach`` steps."""
    whole, fraction = divmod(pattern.ratio, 1)
    fractions = fraction + np.linspace(-grid.drift, grid.drift, grid.ratios) / reach
    fractions = fractions[(fractions > 0) & (fractions < 1)]
    return _Arcs(counts, smooth, reach, fractions, grid.phases).likeliest(int(whole))


def extend_fit(counts: Counts, fit: PatternFit, reach: float) -> PatternFit:
    """Extend a fit within ``reach`` to all the counts, refining it at each doubling if that is likelier."""
    smooth = counts.expected(np.ones(len(counts.steps)))
    pattern, extent = fit.pattern, float(np.abs(counts.steps).max())
    while reach < extent:
        reach = min(2 * reach, extent)
        for grid in (_FINE, _FINEST):
            pattern = _refine(counts, smooth, pattern, reach, grid)
    return max(_evaluate(counts, fit.pattern), _evaluate(counts, pattern), key=lambda each: each.score)


class _Arcs:
    """The counts within ``reach`` that would collect one more old value, for each fraction and phase.

    The step k collects one more than the whole number if fraction·k + phase is within ``fraction`` below an
    integer. So once the steps are sorted round a circle by fraction·k, those that do lie on one arc.
    """

    def __init__(self, counts: Counts, smooth: Floats, reach: float, fractions: Floats, phases: int) -> None:
        used = counts.usable & (np.abs(counts.steps) <= reach)
        observed, expected = counts.counts[used], smooth[used]
        turns = fractions[:, None] * counts.steps[used]
        on_circle = ((turns - np.floor(turns)) * phases).astype(np.intp) % phases
        lengths = np.clip(np.rint(fractions * phases), 1, phases - 1).astype(np.intp)
        # A step is on the arcs that start from ``first`` up to its own place, which may go round the circle.
        first = on_circle - lengths[:, None] + 1
        goes_round, rows = first < 0, np.arange(len(fractions))[:, None] * (phases + 1)
        values = np.broadcast_to(observed + 1j * expected, first.shape).ravel()  # one pass sums both
        changes = np.zeros((len(fractions), phases + 1), dtype=complex)
        changes[:, 0] = np.einsum("ij,j", goes_round, observed + 1j * expected)
        np.add.at(changes.ravel(), (rows + first + phases * goes_round).ravel(), values)
        np.subtract.at(changes.ravel(), (rows + on_circle + 1).ravel(), values)
        on_arcs = np.cumsum(changes[:, :-1], axis=1)
        self._observed, self._expected = on_arcs.real, on_arcs.imag
        self._totals = float(observed.sum()), float(expected.sum())
        self._fractions, self._lengths, self._phases = fractions, lengths, phases

    def likeliest(self, whole: int) -> Pattern:
        """The likeliest pattern of those whose ratio is ``whole`` plus one of the fractions."""
        (observed, expected), fewer, more = self._totals, max(whole, _TRACE), whole + 1
        # The log-likelihood, once the expected counts are scaled to the observed total.
        scores = self._observed * math.log(more / fewer)
        scores -= observed * np.log(expected + (more - fewer) / fewer * self._expected)
        # Patterns that differ only where there are no data tie. The middle one is the safest beyond them.
        best = scores.max()
        rows, starts = np.divmod(np.flatnonzero(scores >= best - 1e-9 * abs(best)), self._phases)
        middle = np.argmin(np.abs(rows - np.median(rows)))
        row, stop = rows[middle], starts[middle] + self._lengths[rows[middle]]
        return Pattern(whole + float(self._fractions[row]), float(-stop / self._phases % 1))


def _evaluate(counts: Counts, pattern: Pattern) -> PatternFit:
    """The fit of a pattern, after small corrections to its boundaries.

    An old value near halfway between two new ones may have gone either way. So a boundary that the pattern
    puts close to an old value moves across it, if the counts on both sides are then clearly likelier.
    """
    line = pattern.line(np.append(counts.steps, counts.steps[-1] + 1))
    usual = np.floor(line)
    other = np.where(line - usual < 0.5, usual - 1, usual + 1)
    distance = np.minimum(line - usual, usual + 1 - line)
    penalty = np.where(distance < _FURTHEST_MOVE, _MOVE_PENALTY + _PENALTY_PER_STEP * distance, np.inf)
    below = usual
    for parity in (0, 1, 0, 1):  # every second boundary at a time, so that no two moves touch one count
        collected = np.diff(below)
        per_old_value = counts.expected(collected) / np.maximum(collected, _TRACE)
        movable = np.arange(1 + parity, len(below) - 1, 2)
        scores = []
        for choice in (usual, other):
            trial = below.copy()
            trial[movable] = choice[movable]
            fits = counts.log_likelihoods(per_old_value * np.maximum(np.diff(trial), _TRACE))
            fits[np.diff(trial) < 0] = -np.inf
            scores.append(fits[movable - 1] + fits[movable])
        below = below.copy()
        below[movable] = np.where(scores[1] - penalty[movable] > scores[0], other[movable], usual[movable])
    expected = counts.expected(np.diff(below))
    score = counts.log_likelihoods(expected).sum() - penalty[below != usual].sum()
    return PatternFit(pattern, below, expected, float(score))
