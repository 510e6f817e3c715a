"""Values that were rounded, converted to another unit, and rounded again.

With ρ old steps to each new one, every new value collects ⌊ρ⌋ or ⌊ρ⌋ + 1 of the old values, in a regular
pattern, or *comb*. Whole °F as whole °C have ρ = 1.8, so every fifth count is half its neighbours'. Where
ρ < 1, some values never occur. The pattern is fitted by maximum likelihood, and is kept only if it explains
the roughness of the counts.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import Floats
from ..support.support import Support
from .combs import Counts, PatternFit, extend_fit, fit_pattern
from .piles import COARSER

_FEWEST_VALUES = 10  # distinct ones, to show a pattern
_TAIL = 0.0005  # the share of the data on each side that is left out of the fit
_FIRST_REACH, _MOST_REACH = 80, 4096  # new steps on each side of the median: to find a pattern, and to fit it
_ROUGH_Z = 2  # a pattern is looked for if the counts are rougher than chance by this many standard errors,
_DEEP_SHARE = 1 / 4  # and this share of the roughness is in second differences that are not shallow
_SHALLOW = 0.1  # of a count: half the least step that a comb can make, from five old values to four
_PILE_MARGIN = 2.5  # in √count, or 5 standard errors, above twice the neighbours: the most that a comb gives
_LEAST_GAIN = 40  # in deviance; the best of a few million patterns gains about 30 by chance
_MOST_STRAYS = 0.002  # the share of the data on values that the pattern says cannot occur
# A pattern may leave 5% of the roughness. Or it may leave up to 2.5 standard errors more than chance, if that
# is under half of it. A shallow comb, with ρ > 2, fits merely rough counts best, and may leave a quarter.
_UNEXPLAINED, _RESIDUAL_Z, _MOST_LEFT, _MOST_LEFT_IF_SHALLOW = 0.05, 2.5, 1 / 2, 1 / 4
_WHOLE_RATIO = 0.002  # an old step this near a whole number of new ones is one rounding, with a few strays
_WELL_FILLED, _MOSTLY = 2, 0.8  # heaping is judged from this expected count, and by this share of the values
_FAINT = 0.025  # of the density: a ripple any shallower is not smoothed over
_MOST_SMOOTHING = 0.35  # of the spread; a wider h would flatten the density itself


@dataclass(frozen=True, eq=False)
class Conversion:
    """Values were rounded to ``old_step``, and then to ``new_step``. Both are in the data's present unit.

    The values below each of the ``boundaries`` were, before any rounding, below the matching one of ``cuts``.
    ``comb`` is the factor by which the recording multiplies each count, in the bulk of the data.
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
        """The least Gaussian h at which the comb makes no bump on a normal density of this spread."""
        taper = np.hanning(len(self.comb))
        size = 8 * len(taper)
        amplitude = 2 * np.abs(np.fft.rfft((self.comb - 1) * taper, size)) / taper.sum()
        is_peak = (amplitude >= np.roll(amplitude, 1)) & (amplitude >= np.roll(amplitude, -1))
        frequency = 2 * np.pi * np.fft.rfftfreq(size) * (spread / self.new_step)
        # In units of the spread the density's relative curvature is 1, and a ripple's is kept to half that.
        excess = 2 * amplitude * frequency**2
        matters = is_peak & (excess > 1) & (amplitude > _FAINT)
        needed = np.sqrt(2 * np.log(excess[matters])) / frequency[matters]
        return min(float(needed.max(initial=0)), _MOST_SMOOTHING) * spread

    def cuts_between(self, points: Floats) -> Floats:
        """The cuts, each moved if need be so that it separates the recorded values as its boundary does."""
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

        def rebinned(per_value: Floats) -> Floats:
            below = np.append(0, np.cumsum(per_value[first:last]))
            at_cuts = below[np.searchsorted(points[first:last], self.boundaries)]
            inner = np.diff(np.interp(edges, self.cuts, at_cuts))
            return np.bincount(which, np.concatenate([inner, per_value[outer]])).astype(float)

        masses = rebinned(support.all_masses)
        keep = masses > max(1e-6 * support.floor, 1e-12)
        values = start + self.step * (numbers[keep] + 0.5)
        # The ends move in by a part of a step if they must, so that any bounds on the data still hold.
        inwards = max(points[0] - values[0], 0), min(points[-1] - values[-1], 0)
        values = values + np.interp(values, values[[0, -1]], inwards)
        squares = None if support.squares is None else np.maximum(rebinned(support.squares)[keep], 1e-300)
        values = np.clip(values, points[0], points[-1])
        return replace(support, points=values, masses=masses[keep] / masses[keep].sum(), squares=squares)


def find_conversion(support: Support, step: float, set_aside: Floats) -> Conversion | None:
    """The conversion that explains a comb in the counts, if any. It ignores the values ``set_aside``."""
    median = support.value_at(0.5)
    middle = 0.0 if support.period else float(np.rint(median / step))  # a circle has no natural zero
    # Whether there is a pattern is decided on the middle of the data. Only then is it fitted to the rest.
    counts = _counts_near(support, median, step, set_aside, _FIRST_REACH)
    if np.count_nonzero(counts.counts * counts.usable) < _FEWEST_VALUES or _has_piles(counts):
        return None
    smooth = counts.expected(np.ones(len(counts.steps)))
    roughness, deep = counts.roughness(smooth), counts.roughness(smooth, deeper_than=_SHALLOW)
    # In a large sample the density's own curvature beats chance, but it is too shallow to be a comb.
    if roughness < counts.critical_roughness(smooth, _ROUGH_Z) or deep < _DEEP_SHARE * roughness:
        return None
    perfect = counts.log_likelihoods(np.maximum(counts.counts, 1e-300))
    if 2 * np.sum(perfect - counts.log_likelihoods(smooth)) < _LEAST_GAIN:  # no pattern could gain enough
        return None
    fit = fit_pattern(counts, smooth, middle)
    if not _explains_roughness(counts, smooth, fit) or _favours_round_numbers(counts, smooth, fit, middle):
        return None
    old_step = 1 / fit.pattern.ratio  # in new steps
    if old_step > COARSER and abs(old_step - round(old_step)) < _WHOLE_RATIO:
        return None
    wider = _counts_near(support, median, step, set_aside, _MOST_REACH)
    if len(wider.steps) > len(counts.steps):
        counts, fit = wider, extend_fit(wider, fit, _FIRST_REACH)
    return _conversion_of(support, median, step, counts.steps, fit)


def _has_piles(counts: Counts) -> bool:
    """Whether a count stands further above those on both sides than any conversion would put it."""
    filled = counts.counts[counts.usable & (counts.counts > 0)]
    adjacent = np.maximum(filled[:-2], filled[2:])
    return bool(np.any(np.sqrt(filled[1:-1]) > np.sqrt(2 * adjacent) + _PILE_MARGIN))


def _explains_roughness(counts: Counts, smooth: Floats, fit: PatternFit) -> bool:
    """Whether the pattern accounts for the roughness. Any rough counts would fit some pattern a little."""
    before, after = counts.roughness(smooth), counts.roughness(fit.expected)
    gain = 2 * (fit.score - counts.log_likelihoods(smooth).sum())
    strays = counts.counts[counts.usable & (np.diff(fit.below) == 0)].sum() / counts.counts.sum()
    most_left = before * (_MOST_LEFT_IF_SHALLOW if fit.pattern.ratio > 2 else _MOST_LEFT)
    allowed = max(min(counts.critical_roughness(fit.expected, _RESIDUAL_Z), most_left), _UNEXPLAINED * before)
    return bool(gain >= _LEAST_GAIN and strays < _MOST_STRAYS and after < allowed)


def _counts_near(support: Support, median: float, step: float, set_aside: Floats, reach: int) -> Counts:
    """The counts within ``reach`` steps. An extreme is not usable, since its step may be partly filled."""
    low = max(support.value_at(_TAIL), median - (reach + 0.5) * step)
    high = min(support.value_at(1 - _TAIL), median + (reach + 0.5) * step)
    near = slice(np.searchsorted(support.points, low), np.searchsorted(support.points, high, "right"))
    numbers = np.rint((support.points[near] - median) / step).astype(np.intp)
    counts = np.bincount(numbers - numbers[0], support.all_masses[near]) / support.floor
    steps = np.arange(numbers[0], numbers[-1] + 1, dtype=float)
    ignored = np.concatenate([set_aside, support.ends])
    # Those far out of reach do not matter, and their numbers of steps could overflow.
    unusable = np.rint((ignored[(ignored > low - step) & (ignored < high + step)] - median) / step)
    return Counts(steps, counts, ~np.isin(steps, unusable))


def _favours_round_numbers(counts: Counts, smooth: Floats, fit: PatternFit, middle: float) -> bool:
    """Whether the values that stand out are round numbers of steps, which points to heaping instead."""
    well_filled = counts.usable & (smooth > _WELL_FILLED)
    values, collected = middle + counts.steps[well_filled], np.diff(fit.below)[well_filled]
    if not len(values):
        return True
    fewest, most = collected.min(), collected.max()
    tall = values[collected > fewest]
    is_every_second = _are_the_even_numbers(tall) or abs(fit.pattern.ratio - 2) < 1e-3
    lacks_only_zero = values[collected < most].tolist() == [0]
    are_fives = np.sum(tall % 5 == 0) >= _MOSTLY * len(tall)
    return bool(are_fives or is_every_second or lacks_only_zero)


def _are_the_even_numbers(values: Floats) -> bool:
    return bool(len(values) >= 3 and np.mean((np.diff(values) == 2) & (values[1:] % 2 == 0)) > _MOSTLY)


def _conversion_of(
    support: Support, median: float, step: float, steps: Floats, fit: PatternFit
) -> Conversion:
    """Put the boundaries and their cuts in the data's units, and extend the pattern through the tails."""
    fitted = np.append(steps, steps[-1] + 1)
    below, ratio = fit.below, fit.pattern.ratio
    furthest = 4 * _MOST_REACH  # so that an outlier does not make the arrays huge
    first, last = np.clip(np.rint((np.array(support.ends) - median) / step), -furthest, furthest)
    all_steps = np.arange(first, last + 2)
    old_values = np.floor(fit.pattern.line(all_steps))
    old_values[int(fitted[0] - first) : int(fitted[-1] - first) + 1] = below
    old_values = np.maximum.accumulate(old_values)
    # The two extremes do occur, so each must collect at least one old value.
    old_values[0] = min(old_values[0], old_values[1] - 1)
    old_values[-1] = max(old_values[-1], old_values[-2] + 1)
    old_values, distinct = np.unique(old_values, return_index=True)
    cuts = median + step * ((old_values + 0.5 - fit.pattern.phase) / ratio - 0.5)
    return Conversion(
        step / ratio, step, median + step * (all_steps[distinct] - 0.5), cuts, np.diff(below) / ratio
    )
