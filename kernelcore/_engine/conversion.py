"""Values that were rounded, converted to another unit, and rounded again.

With ρ old steps to each new one, every new value collects ⌊ρ⌋ or ⌊ρ⌋ + 1 of the old values, in a regular
pattern. Whole °F as whole °C have ρ = 1.8, so every fifth count is half its neighbours'. Where ρ < 1, some
values never occur. The pattern is found by its likelihood, and kept only if it explains the counts' zigzag.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from .support import Support

_FEWEST_VALUES = 10
_TAIL = 0.0005  # of the data on each side, which has no say in the pattern
_FIRST_REACH, _MOST_REACH = 80, 4096  # in new steps, on each side of the median
_MOST_OLD_STEPS = 4  # to a new one; with more, the comb is too shallow to matter
_TRACE = 0.02  # what a value that collects no old one is still expected to get, so that one stray is no veto
_LEAST_GAIN = 40  # in deviance; the best of a few million patterns gains about 30 by chance
_UNEXPLAINED = 0.05  # the share of the zigzag that may be left, where that is more than chance leaves
_FURTHEST_MOVE = 0.25  # in old steps: how far past the pattern a boundary may be moved
_NUDGE = 1e-6
_FAINT = 0.025  # of the density: a ripple any shallower is not smoothed over
_MOST_SMOOTHING = 0.35  # of the spread; to go further against a ripple would flatten the density itself
_DECIMAL_FACTORS = np.union1d(np.arange(26, 400) / 100, np.arange(11, 400) / 40)


@dataclass(frozen=True, eq=False)
class Conversion:
    """Values were rounded to ``old_step``, and then to ``new_step``. Both are in the data's present unit.

    The values below each of the ``boundaries`` were, before any rounding, below the matching one of ``cuts``.
    ``comb`` is the factor by which the recording multiplies each count, in the thick of the data.
    """

    old_step: float
    new_step: float
    boundaries: Floats
    cuts: Floats
    comb: Floats

    @property
    def step(self) -> float:
        """The coarser of the two steps."""
        return max(self.old_step, self.new_step)

    def least_bandwidth(self, spread: float) -> float:
        """The Gaussian h from which the comb's ripples make no bump on a bell of this spread."""
        taper = np.hanning(len(self.comb))
        size = 8 * len(taper)
        amplitude = 2 * np.abs(np.fft.rfft((self.comb - 1) * taper, size)) / taper.sum()
        is_peak = (amplitude >= np.roll(amplitude, 1)) & (amplitude >= np.roll(amplitude, -1))
        frequency = 2 * np.pi * np.fft.rfftfreq(size) * (spread / self.new_step)
        # In units of the spread the bell's curvature is 1, and a ripple's is kept to half of that.
        excess = 2 * amplitude * frequency**2
        matters = is_peak & (excess > 1) & (amplitude > _FAINT)
        needed = np.sqrt(2 * np.log(excess[matters])) / frequency[matters]
        return min(float(needed.max(initial=0)), _MOST_SMOOTHING) * spread

    def cuts_between(self, points: Floats) -> Floats:
        """The cuts, each nudged if need be so that it parts these recorded values as its boundary does."""
        padded = np.concatenate([[-np.inf], points, [np.inf]])
        above = np.searchsorted(padded, self.boundaries)
        margin = self.new_step / 1000
        return np.unique(np.clip(self.cuts, padded[above - 1] + margin, padded[above] - margin))

    def undone(self, support: Support) -> Support:
        """The same observations, as if they had been rounded only once, to the coarser step."""
        points = support.points
        start = float(self.cuts[0] if self.old_step > self.new_step else self.boundaries[0])
        count = math.ceil((self.cuts[-1] - start) / self.step)
        edges = start + self.step * np.arange(-1, count + 1)
        first, last = np.searchsorted(points, self.boundaries[[0, -1]])
        outer = np.r_[:first, last : len(points)]
        # Each new value is numbered by its step. None is put beyond the steps that the data reach.
        numbers = np.concatenate([np.arange(-1, count), np.floor((points[outer] - start) / self.step)])
        lowest, highest = np.floor((points[[0, -1]] - start) / self.step)
        numbers, which = np.unique(np.clip(numbers, lowest, highest), return_inverse=True)

        def moved(of_each: Floats) -> Floats:
            below = np.append(0, np.cumsum(of_each[first:last]))
            at_cuts = below[np.searchsorted(points[first:last], self.boundaries)]
            inner = np.diff(np.interp(edges, self.cuts, at_cuts))
            return np.bincount(which, np.concatenate([inner, of_each[outer]])).astype(float)

        masses = moved(support.all_masses)
        keep = masses > max(1e-6 * support.floor, 1e-12)
        places = start + self.step * (numbers[keep] + 0.5)
        # The ends move in by a part of a step if they must, so that any bounds on the data still hold.
        inwards = max(points[0] - places[0], 0), min(points[-1] - places[-1], 0)
        places = places + np.interp(places, places[[0, -1]], inwards)
        squares = None if support.squares is None else np.maximum(moved(support.squares)[keep], 1e-300)
        places = np.clip(places, points[0], points[-1])
        return Support(places, masses[keep] / masses[keep].sum(), squares, support.floor, support.n)


@dataclass(frozen=True, eq=False)
class _Counts:
    """The ``counts`` at consecutive ``steps`` from the median. Only the ``usable`` ones are evidence."""

    steps: Floats
    counts: Floats
    usable: np.ndarray

    @cached_property
    def _bell(self) -> Floats:
        """Wide enough to bridge the comb, yet narrow enough to follow a density of only a few steps."""
        gaps = np.diff(self.steps[self.counts > 0])
        width = max(min(2.5, len(self.steps) / 12), 1.5 * float(np.median(gaps)))
        return np.exp(-0.5 * np.linspace(-4, 4, 2 * math.ceil(4 * width) + 1) ** 2)

    def _smoothed(self, values: Floats) -> Floats:
        radius = len(self._bell) // 2
        return np.convolve(values * self.usable, self._bell)[radius:-radius] + 1e-9

    def expected(self, collected: Floats) -> Floats:
        """The counts under a smooth density, if each step collects this many old values."""
        observed, expected = self._smoothed(self.counts), np.maximum(collected, _TRACE)
        for _ in range(5):  # each round takes off most of the bias of the last
            expected = expected * observed / self._smoothed(expected)
        return expected

    def log_likelihoods(self, expected: Floats) -> Floats:
        """Each count's Poisson log-likelihood, up to a constant."""
        return np.asarray((self.counts * np.log(expected) - expected) * self.usable)

    def zigzag(self, expected: Floats) -> float:
        """The sum of squares of the residuals' second differences. Chance gives about 1 for each count."""
        residuals = 2 * (np.sqrt(self.counts + 3 / 8) - np.sqrt(expected + 1 / 8))
        return float(np.sum(np.diff(residuals[self.usable & (expected > 0.5)], 2) ** 2) / 6)

    def chance(self, expected: Floats, errors: float) -> float:
        """The zigzag that is this many standard errors above what chance gives."""
        size = int(np.sum(self.usable & (expected > 0.5)))
        return size + errors * 2 * math.sqrt(size)


class _Pattern(NamedTuple):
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


class _Fit(NamedTuple):
    """How many old values lie ``below`` each step, the counts then ``expected``, and their likelihood."""

    pattern: _Pattern
    below: Floats
    expected: Floats
    score: float


def find_conversion(support: Support, step: float, set_aside: Floats) -> Conversion | None:
    """The conversion that explains a comb in the counts, if any. Counts at ``set_aside`` are no evidence."""
    median = support.value_at(0.5)
    middle = float(np.rint(median / step))
    # The middle of the data settles whether there is a pattern. Only then is it followed any further.
    counts = _counts_near(support, median, step, set_aside, _FIRST_REACH)
    if np.count_nonzero(counts.counts * counts.usable) < _FEWEST_VALUES or _has_piles(counts):
        return None
    smooth = counts.expected(np.ones(len(counts.steps)))
    if counts.zigzag(smooth) < counts.chance(smooth, 2):
        return None
    fit = _best_fit(counts, smooth, middle)
    if not _explains(counts, smooth, fit) or _marks_round_numbers(counts, smooth, fit, middle):
        return None
    wider = _counts_near(support, median, step, set_aside, _MOST_REACH)
    if len(wider.steps) > len(counts.steps):
        counts, fit = wider, _extended(wider, fit)
    return _conversion_of(support, median, step, counts.steps, fit)


def _has_piles(counts: _Counts) -> bool:
    """Whether a count stands further above those on both sides than any conversion would put it."""
    filled = counts.counts[counts.usable & (counts.counts > 0)]
    beside = np.maximum(filled[:-2], filled[2:])
    return bool(np.any(np.sqrt(filled[1:-1]) > np.sqrt(2 * beside) + 2.5))


def _explains(counts: _Counts, smooth: Floats, fit: _Fit) -> bool:
    """Whether the pattern accounts for the zigzag. Any rough counts would fit some pattern a little."""
    before, after = counts.zigzag(smooth), counts.zigzag(fit.expected)
    gain = 2 * (fit.score - counts.log_likelihoods(smooth).sum())
    strays = counts.counts[counts.usable & (np.diff(fit.below) == 0)].sum() / counts.counts.sum()
    is_left_to_chance = after < min(counts.chance(fit.expected, 2.5), before / 2)
    return bool(
        gain >= _LEAST_GAIN and strays < 0.002 and (is_left_to_chance or after < _UNEXPLAINED * before)
    )


def _counts_near(support: Support, median: float, step: float, set_aside: Floats, reach: int) -> _Counts:
    """The counts in the thick of the data. An extreme is not usable, since its step may be partly filled."""
    low = max(support.value_at(_TAIL), median - (reach + 0.5) * step)
    high = min(support.value_at(1 - _TAIL), median + (reach + 0.5) * step)
    near = slice(np.searchsorted(support.points, low), np.searchsorted(support.points, high, "right"))
    numbers = np.rint((support.points[near] - median) / step).astype(np.intp)
    counts = np.bincount(numbers - numbers[0], support.all_masses[near]) / support.floor
    steps = np.arange(numbers[0], numbers[-1] + 1, dtype=float)
    unusable = np.rint((np.concatenate([set_aside, support.points[[0, -1]]]) - median) / step)
    return _Counts(steps, counts, ~np.isin(steps, unusable))


def _best_fit(counts: _Counts, smooth: Floats, middle: float) -> _Fit:
    """The best of a few patterns. ``middle`` is the median, in steps from 0."""
    patterns = _likeliest_decimal(counts, smooth, middle)
    patterns += [_likeliest_pattern(counts, smooth, whole) for whole in range(_MOST_OLD_STEPS)]
    best = max((_fitted(counts, pattern) for pattern in patterns), key=lambda fit: fit.score)
    # The comb itself has bent the smooth counts, so look once more with better ones.
    better = best.expected / np.maximum(np.diff(best.below), _TRACE)
    again = _fitted(counts, _likeliest_pattern(counts, better, int(best.pattern.ratio)))
    return again if again.score > best.score else best


def _likeliest_decimal(counts: _Counts, smooth: Floats, middle: float) -> list[_Pattern]:
    """The likeliest plain multiplications by a short decimal, such as 1.25, which make exact halves.

    Those go to the even value in NumPy and R, up in a spreadsheet, and either way where floats miss the half.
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
        _Pattern(float(ratios[index]), float(phases[index]) + shift, nudge)
        for index in sorted(likeliest)
        for shift, nudge in ((0.0, to_even), (-_NUDGE, 0.0))
    ]


def _likeliest_pattern(counts: _Counts, smooth: Floats, whole: int) -> _Pattern:
    """Try every ratio with this whole part, and then those near the best more finely."""
    reach = float(np.abs(counts.steps).max())
    # A fraction near 0 or 1 marks only a few steps, and must be nearer the truth to hit them.
    fractions = np.sin(np.pi / 2 * (np.arange(8 * reach) + 0.5) / (8 * reach)) ** 2
    return _refined(counts, smooth, _best_among(counts, smooth, reach, whole, fractions, phases=128), reach)


def _refined(counts: _Counts, smooth: Floats, pattern: _Pattern, reach: float) -> _Pattern:
    """The likeliest pattern within ``reach`` steps, of those that stay close to this one there."""
    whole, fraction = divmod(pattern.ratio, 1)
    fractions = fraction + np.linspace(-2, 2, 129) / reach
    return _best_among(counts, smooth, reach, int(whole), fractions[(fractions > 0) & (fractions < 1)], 256)


def _extended(counts: _Counts, fit: _Fit) -> _Fit:
    """A fit to the middle, carried to all the counts: as it is, or refined at each doubling of the reach."""
    smooth = counts.expected(np.ones(len(counts.steps)))
    pattern, reach, extent = fit.pattern, float(_FIRST_REACH), float(np.abs(counts.steps).max())
    while reach < extent:
        reach = min(2 * reach, extent)
        pattern = _refined(counts, smooth, pattern, reach)
    return max(_fitted(counts, fit.pattern), _fitted(counts, pattern), key=lambda each: each.score)


def _best_among(
    counts: _Counts, smooth: Floats, reach: float, whole: int, fractions: Floats, phases: int
) -> _Pattern:
    """The likeliest pattern within ``reach``, of those whose ratio is ``whole`` plus one of the fractions.

    The step k collects one more than the whole number if fraction·k + phase is within ``fraction`` below an
    integer. So once the steps are sorted round a circle by fraction·k, those that do lie on one arc.
    """
    used = counts.usable & (np.abs(counts.steps) <= reach)
    rows = np.arange(len(fractions))[:, None]
    on_circle = ((fractions[:, None] * counts.steps[used]) % 1 * phases).astype(np.intp) % phases
    starts = np.arange(phases)
    stops = starts + np.clip(np.rint(fractions * phases), 1, phases - 1).astype(np.intp)[:, None]

    def on_each_arc(values: Floats) -> Floats:
        totals = np.bincount(
            (rows * phases + on_circle).ravel(), np.tile(values, len(rows)), rows.size * phases
        )
        running = np.cumsum(np.pad(np.tile(totals.reshape(-1, phases), 2), ((0, 0), (1, 0))), axis=1)
        return np.asarray(running[rows, stops] - running[:, :phases])

    observed, expected = counts.counts[used], smooth[used]
    observed_on_arc, expected_on_arc = on_each_arc(observed), on_each_arc(expected)
    fewer, more = max(whole, _TRACE), whole + 1
    # The log-likelihood, once the expected counts are scaled to the observed total.
    total = fewer * expected.sum() + (more - fewer) * expected_on_arc
    scores = observed_on_arc * math.log(more / fewer) + observed.sum() * np.log(fewer / total)
    # Patterns that differ only where there are no data tie. The middle one is the safest beyond them.
    tied = np.argwhere(scores >= scores.max() - 1e-9 * abs(scores.max()))
    row, start = tied[np.argmin(np.abs(tied[:, 0] - np.median(tied[:, 0])))]
    return _Pattern(whole + float(fractions[row]), float(-stops[row, start] / phases % 1))


def _fitted(counts: _Counts, pattern: _Pattern) -> _Fit:
    """The pattern, with small corrections.

    An old value near halfway between two new ones may have gone either way. So a boundary that the pattern
    puts close to an old value moves across it, if the counts on both sides are then clearly likelier.
    """
    line = pattern.line(np.append(counts.steps, counts.steps[-1] + 1))
    usual = np.floor(line)
    other = np.where(line - usual < 0.5, usual - 1, usual + 1)
    distance = np.minimum(line - usual, usual + 1 - line)
    cost = np.where(distance < _FURTHEST_MOVE, 2 + 20 * distance, np.inf)
    below = usual
    for parity in (0, 1, 0, 1):  # every second boundary at a time, so that no two moves touch one count
        collected = np.diff(below)
        each = counts.expected(collected) / np.maximum(collected, _TRACE)
        movable = np.arange(1 + parity, len(below) - 1, 2)
        scores = []
        for choice in (usual, other):
            trial = below.copy()
            trial[movable] = choice[movable]
            fits = counts.log_likelihoods(each * np.maximum(np.diff(trial), _TRACE))
            fits[np.diff(trial) < 0] = -np.inf
            scores.append(fits[movable - 1] + fits[movable])
        below = below.copy()
        below[movable] = np.where(scores[1] - cost[movable] > scores[0], other[movable], usual[movable])
    expected = counts.expected(np.diff(below))
    score = counts.log_likelihoods(expected).sum() - cost[below != usual].sum()
    return _Fit(pattern, below, expected, float(score))


def _marks_round_numbers(counts: _Counts, smooth: Floats, fit: _Fit, middle: float) -> bool:
    """Whether the values that stand out are round numbers, in steps. People favour those; units do not."""
    well_filled = counts.usable & (smooth > 2)
    values, collected = middle + counts.steps[well_filled], np.diff(fit.below)[well_filled]
    if not len(values):
        return True
    fewest, most = collected.min(), collected.max()
    tall = values[collected > fewest]
    is_every_second = _are_the_even_numbers(tall) or abs(fit.pattern.ratio - 2) < 1e-3
    lacks_only_zero = values[collected < most].tolist() == [0]
    return bool(np.all(tall % 5 == 0) or is_every_second or lacks_only_zero)


def _are_the_even_numbers(values: Floats) -> bool:
    return bool(len(values) >= 3 and np.mean((np.diff(values) == 2) & (values[1:] % 2 == 0)) > 0.8)


def _conversion_of(support: Support, median: float, step: float, steps: Floats, fit: _Fit) -> Conversion:
    """Put the boundaries and their cuts in the data's units, and carry the pattern on through the tails."""
    fitted = np.append(steps, steps[-1] + 1)
    below, ratio = fit.below, fit.pattern.ratio
    first, last = np.clip(
        np.rint((support.points[[0, -1]] - median) / step), -4 * _MOST_REACH, 4 * _MOST_REACH
    )
    every = np.arange(first, last + 2)
    old_values = np.floor(fit.pattern.line(every))
    old_values[int(fitted[0] - first) : int(fitted[-1] - first) + 1] = below
    old_values = np.maximum.accumulate(old_values)
    # Each end value keeps an old one of its own.
    old_values[0], old_values[-1] = (
        min(old_values[0], old_values[1] - 1),
        max(old_values[-1], old_values[-2] + 1),
    )
    old_values, kept = np.unique(old_values, return_index=True)
    cuts = median + step * ((old_values + 0.5 - fit.pattern.phase) / ratio - 0.5)
    return Conversion(step / ratio, step, median + step * (every[kept] - 0.5), cuts, np.diff(below) / ratio)
