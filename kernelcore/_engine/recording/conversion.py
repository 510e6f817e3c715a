"""Values that were rounded, converted to another unit, and rounded again.

With ρ old steps to each new one, every new value collects ⌊ρ⌋ or ⌊ρ⌋ + 1 of the old values, in a regular
pattern. Whole °F as whole °C have ρ = 1.8, so every fifth count is half its neighbours'. Where ρ < 1, some
values never occur. The pattern is found by its likelihood, and kept only if it explains the counts' zigzag.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support
from .combs import Counts, Fit, best_fit, extended

_FEWEST_VALUES = 10
_TAIL = 0.0005  # of the data on each side, which has no say in the pattern
_FIRST_REACH, _MOST_REACH = 80, 4096  # in new steps, on each side of the median
_LEAST_GAIN = 40  # in deviance; the best of a few million patterns gains about 30 by chance
_UNEXPLAINED = 0.05  # the share of the zigzag that may be left, where that is more than chance leaves
_SHALLOW = 0.1  # of a count: half the least step that a comb can make, from five old values to four
_FAINT = 0.025  # of the density: a ripple any shallower is not smoothed over
_MOST_SMOOTHING = 0.35  # of the spread; to go further against a ripple would flatten the density itself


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
        return replace(support, points=places, masses=masses[keep] / masses[keep].sum(), squares=squares)


def find_conversion(support: Support, step: float, set_aside: Floats) -> Conversion | None:
    """The conversion that explains a comb in the counts, if any. Counts at ``set_aside`` are no evidence."""
    median = support.value_at(0.5)
    middle = 0.0 if support.period else float(np.rint(median / step))  # a circle has no zero of its own
    # The middle of the data settles whether there is a pattern. Only then is it followed any further.
    counts = _counts_near(support, median, step, set_aside, _FIRST_REACH)
    if np.count_nonzero(counts.counts * counts.usable) < _FEWEST_VALUES or _has_piles(counts):
        return None
    smooth = counts.expected(np.ones(len(counts.steps)))
    zigzag = counts.zigzag(smooth)
    # In a large sample the density's own curvature beats chance, but it is too shallow to be a comb.
    if zigzag < counts.chance(smooth, 2) or counts.zigzag(smooth, deeper_than=_SHALLOW) < zigzag / 4:
        return None
    fit = best_fit(counts, smooth, middle)
    if not _explains(counts, smooth, fit) or _marks_round_numbers(counts, smooth, fit, middle):
        return None
    new_to_an_old = 1 / fit.pattern.ratio
    if new_to_an_old > 1.5 and abs(new_to_an_old - round(new_to_an_old)) < 0.002:
        return None  # one rounding, with a few values off its steps
    wider = _counts_near(support, median, step, set_aside, _MOST_REACH)
    if len(wider.steps) > len(counts.steps):
        counts, fit = wider, extended(wider, fit, _FIRST_REACH)
    return _conversion_of(support, median, step, counts.steps, fit)


def _has_piles(counts: Counts) -> bool:
    """Whether a count stands further above those on both sides than any conversion would put it."""
    filled = counts.counts[counts.usable & (counts.counts > 0)]
    beside = np.maximum(filled[:-2], filled[2:])
    return bool(np.any(np.sqrt(filled[1:-1]) > np.sqrt(2 * beside) + 2.5))


def _explains(counts: Counts, smooth: Floats, fit: Fit) -> bool:
    """Whether the pattern accounts for the zigzag. Any rough counts would fit some pattern a little."""
    before, after = counts.zigzag(smooth), counts.zigzag(fit.expected)
    gain = 2 * (fit.score - counts.log_likelihoods(smooth).sum())
    strays = counts.counts[counts.usable & (np.diff(fit.below) == 0)].sum() / counts.counts.sum()
    # A shallow comb is the easiest to see in counts that are merely rough, so it must explain more.
    most_left = before / (4 if fit.pattern.ratio > 2 else 2)
    is_left_to_chance = after < min(counts.chance(fit.expected, 2.5), most_left)
    return bool(
        gain >= _LEAST_GAIN and strays < 0.002 and (is_left_to_chance or after < _UNEXPLAINED * before)
    )


def _counts_near(support: Support, median: float, step: float, set_aside: Floats, reach: int) -> Counts:
    """The counts in the thick of the data. An extreme is not usable, since its step may be partly filled."""
    low = max(support.value_at(_TAIL), median - (reach + 0.5) * step)
    high = min(support.value_at(1 - _TAIL), median + (reach + 0.5) * step)
    near = slice(np.searchsorted(support.points, low), np.searchsorted(support.points, high, "right"))
    numbers = np.rint((support.points[near] - median) / step).astype(np.intp)
    counts = np.bincount(numbers - numbers[0], support.all_masses[near]) / support.floor
    steps = np.arange(numbers[0], numbers[-1] + 1, dtype=float)
    places = np.concatenate([set_aside, support.points[[0, -1]]])
    # One that is far away counts for nothing, and its number of steps could overflow.
    unusable = np.rint((places[(places > low - step) & (places < high + step)] - median) / step)
    return Counts(steps, counts, ~np.isin(steps, unusable))


def _marks_round_numbers(counts: Counts, smooth: Floats, fit: Fit, middle: float) -> bool:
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


def _conversion_of(support: Support, median: float, step: float, steps: Floats, fit: Fit) -> Conversion:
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
