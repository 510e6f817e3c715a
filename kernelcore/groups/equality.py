"""The permutation test of equal densities, and its reference band. After Bowman and Azzalini (1997), §6.2.

The statistic is Σ n_g ∫(f̂_g − f̂)², where f̂ is the estimate of all the groups together. Its p-value is the
share of random permutations of the labels whose statistic is at least as large. Dependent rows cannot be
permuted one by one, so their units are given random signs instead.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft

from .._base.arrays import Floats, Ints
from .._engine.dependence.noise import merged_units
from .._engine.numerics.circle import Circle
from .split import FEW_GROUPS, Group
from .units import GroupUnits

# Judgements that bound time and memory. The test is exact however coarse its bins are.
MOST_SHUFFLED = 20_000  # weighted rows; unweighted ones are permuted as counts in bins, however many they are
_BINS_PER_H, _MOST_BINS = 24, 2048
_BINS_PER_H_OF_MANY, _MOST_BINS_OF_MANY = 4, 512  # with over `FEW_GROUPS`, since each group has its own FFT
_MOST_SHUFFLED_OF_MANY = 100_000  # up to here, shuffling rows is quicker than drawing many groups' counts
_BATCH = 1000  # permutations at a time
_MOST_OBSERVATIONS = 10**9 - 1  # the limit of NumPy's hypergeometric sampler
_NEGLIGIBLE = 1e-12  # of the greatest weight of a frequency
_REACH = 8  # bandwidths; the overlap of two kernels this far apart is exp(−16) of its greatest


class EqualityTest(NamedTuple):
    """The ``statistic``, in the inverse unit of the scale, and its ``p_value``."""

    statistic: float
    p_value: float


class _Bins(NamedTuple):
    """Each row's bin, the number of bins, and the weight of each frequency in ∫(K ∗ masses)²."""

    of_row: Ints
    size: int
    weights: Floats

    def roughness(self, masses: Floats) -> Floats:
        """∫(K ∗ masses)², for masses along the last axis."""
        transform = fft.rfft(masses, 2 * (len(self.weights) - 1))
        return np.asarray((transform.real**2 + transform.imag**2) @ self.weights)

    def smoothed(self, masses: Floats) -> Floats:
        """For each row of masses, a vector whose products with the others are ∫(K ∗ these)(K ∗ those)."""
        matters = self.weights > _NEGLIGIBLE * self.weights[0]
        transform = fft.rfft(masses, 2 * (len(self.weights) - 1))[:, matters] * np.sqrt(self.weights[matters])
        return np.hstack([transform.real, transform.imag])


def permutation_test(
    groups: list[Group], gaussian_h: float, permutations: int, seed: int, units: GroupUnits | None = None
) -> EqualityTest:
    """Test whether the groups have one density. The same seed always gives the same p-value.

    If the rows are dependent, their ``units`` are kept whole.
    """
    rng = np.random.default_rng(seed)
    values, circle = np.concatenate([group.on_scale for group in groups]), groups[0].whole.circle
    are_many = len(groups) > FEW_GROUPS
    grid = (_BINS_PER_H_OF_MANY, _MOST_BINS_OF_MANY) if are_many else (_BINS_PER_H, _MOST_BINS)
    bins = (
        _bins_on_circle(values, gaussian_h, circle, *grid)
        if circle
        else _bins_on_line(values, gaussian_h, *grid)
    )
    group_of_row = np.repeat(np.arange(len(groups)), [len(group.on_scale) for group in groups])
    repeats = np.concatenate(
        [np.ones(len(g.on_scale)) if g.rows.counts is None else g.rows.counts for g in groups]
    )
    if units is not None:
        unit_of_row = merged_units(np.concatenate(units.by_group), values)
        statistics = _flip_units(bins, groups, group_of_row, unit_of_row, units.share_seen, permutations, rng)
    elif groups[0].rows.weights is None and are_many and repeats.sum() <= _MOST_SHUFFLED_OF_MANY:
        statistics = _permute_rows(bins, group_of_row, repeats.astype(np.int64), permutations, rng)
    elif groups[0].rows.weights is None:
        statistics = _permute_counts(bins, group_of_row, repeats, permutations, rng)
    else:
        # Within each group the weights average 1, so that they are comparable when the labels are permuted.
        weights = np.concatenate([group.masses * group.rows.n for group in groups]) / repeats
        statistics = _permute_weighted_rows(bins, group_of_row, repeats, weights, permutations, rng)
    observed, *permuted = np.concatenate(list(statistics))
    as_large = np.sum(np.array(permuted) >= observed * (1 - 1e-9))
    return EqualityTest(float(observed), float((1 + as_large) / (1 + permutations)))


def _bins_on_line(values: Floats, h: float, per_h: int, most: int) -> _Bins:
    """Bin the values on a grid much finer than h, with long gaps shortened."""
    centre, step = np.median(values[:: len(values) // 1001 + 1]), h / per_h
    with np.errstate(over="ignore"):
        nearest = np.rint(np.clip((values - centre) / step, -1e15, 1e15))
    occupied, of_row = np.unique(nearest, return_inverse=True)
    gaps = np.minimum(np.diff(occupied), _REACH * per_h)
    indices = np.append(0, np.cumsum(gaps)).astype(np.intp)
    coarsening = math.ceil((indices[-1] + 1) / most)
    indices, step = indices // coarsening, step * coarsening
    length = 2 * fft.next_fast_len((int(indices[-1]) + 1 + math.ceil(_REACH * h / step)) // 2 + 1)
    return _Bins(indices[of_row], int(indices[-1]) + 1, _frequency_weights(length, step, h))


def _bins_on_circle(values: Floats, h: float, circle: Circle, per_h: int, most: int) -> _Bins:
    """Bin circular values. If they have a gap that no two kernels span, they are binned as on a line."""
    ordered = np.unique(values)
    gaps = np.diff(ordered, append=ordered[0] + circle.period)
    turn = circle.starting_at(ordered[(np.argmax(gaps) + 1) % len(ordered)])
    if gaps.max() > _REACH * h:
        return _bins_on_line(turn.wrapped(values), h, per_h, most)
    length = min(2 * math.ceil(per_h * circle.period / h / 2) + 2, most)
    step = circle.period / length
    of_row = np.rint((values - turn.low) / step).astype(np.intp) % length
    return _Bins(of_row, length, _frequency_weights(length, step, h))


def _frequency_weights(length: int, step: float, h: float) -> Floats:
    """The weight of each frequency in ∫(K ∗ masses)², for an FFT of this even ``length``."""
    frequency = 2 * np.pi * np.arange(length // 2 + 1) / (length * step)
    weights = 2 * np.exp(-((h * frequency) ** 2)) / (length * step)
    weights[[0, -1]] /= 2
    return np.asarray(weights)


def _permute_counts(
    bins: _Bins, group_of_row: Ints, repeats: Floats, permutations: int, rng: np.random.Generator
) -> Iterator[Floats]:
    """Yield the observed statistic, and then batches of permuted ones, drawn as tables of counts."""
    shape = (group_of_row[-1] + 1, bins.size)
    table = np.bincount(group_of_row * bins.size + bins.of_row, repeats, shape[0] * shape[1]).reshape(shape)
    counts = table.astype(np.int64)
    if counts.sum() > _MOST_OBSERVATIONS:  # thin to safely under the limit
        counts = rng.binomial(counts, 0.9 * _MOST_OBSERVATIONS / counts.sum())
    sizes, pooled = counts.sum(axis=1), counts.sum(axis=0)

    def term(drawn: np.ndarray, size: int) -> Floats:
        return size * bins.roughness(drawn / max(size, 1) - pooled / pooled.sum())

    yield np.array([sum(term(drawn, size) for drawn, size in zip(counts, sizes, strict=True))])
    for start in range(0, permutations, _BATCH):
        remaining = np.tile(pooled, (min(_BATCH, permutations - start), 1))
        statistics = np.zeros(len(remaining))
        for size in sizes[:-1].tolist():
            drawn = _hypergeometric(remaining, size, rng)
            statistics += term(drawn, size)
            remaining -= drawn
        yield statistics + term(remaining, sizes[-1])


def _hypergeometric(pool: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    """For each row of ``pool``, a multivariate hypergeometric draw of ``size`` observations."""
    drawn = np.zeros_like(pool)
    wanted, in_later_bins = np.full(len(pool), size), pool.sum(axis=1)
    for bin_index in np.flatnonzero(pool.any(axis=0)).tolist():
        in_later_bins = in_later_bins - pool[:, bin_index]
        drawn[:, bin_index] = rng.hypergeometric(pool[:, bin_index], in_later_bins, wanted)
        wanted = wanted - drawn[:, bin_index]
    return drawn


def _permute_rows(
    bins: _Bins, group_of_row: Ints, repeats: Ints, permutations: int, rng: np.random.Generator
) -> Iterator[Floats]:
    """Yield the observed statistic and then each permuted one, by shuffling the observations' bins."""
    bin_index, group = np.repeat(bins.of_row, repeats), np.repeat(group_of_row, repeats)
    sizes, first_cell = np.bincount(group), group * bins.size
    pooled = np.bincount(bin_index, minlength=bins.size) / len(group)
    for _ in range(1 + permutations):
        table = np.bincount(first_cell + bin_index, minlength=len(sizes) * bins.size).reshape(len(sizes), -1)
        yield np.array([sizes @ bins.roughness(table / sizes[:, None] - pooled)])
        rng.shuffle(bin_index)


def _permute_weighted_rows(
    bins: _Bins,
    group_of_row: Ints,
    repeats: Floats,
    weights: Floats,
    permutations: int,
    rng: np.random.Generator,
) -> Iterator[Floats]:
    """Yield the observed statistic and the permuted ones, for rows that keep their weights.

    Weights can be more uneven in one group than in another, which permuting would hide. So each statistic is
    rescaled to the sampling variance of the observed groups.
    """
    counts = repeats.astype(np.int64)
    totals = np.bincount(group_of_row, repeats)
    if totals.sum() > MOST_SHUFFLED:  # thin the large groups, and keep the small ones whole
        counts = rng.binomial(counts, np.minimum(MOST_SHUFFLED / len(totals) / totals, 1)[group_of_row])
    bin_index, group = np.repeat(bins.of_row, counts), np.repeat(group_of_row, counts)
    weight = np.repeat(weights, counts)
    sizes = np.bincount(group)

    def statistic_and_noise(labels: np.ndarray) -> tuple[float, float]:
        masses = np.bincount(labels * bins.size + bin_index, weight, len(sizes) * bins.size)
        masses = masses.reshape(len(sizes), -1)
        sums = masses.sum(axis=1)
        normalised = masses / sums[:, None]
        shares = sizes / sizes.sum()
        noise = (sizes * (1 - shares)) @ (np.bincount(labels, weight**2) / sums**2)
        return float(sizes @ bins.roughness(normalised - shares @ normalised)), float(noise)

    observed, observed_noise = statistic_and_noise(group)
    permuted = [statistic_and_noise(rng.permutation(group)) for _ in range(permutations)]
    statistics, noises = np.transpose(permuted)
    yield np.append(observed, statistics * observed_noise / noises)


def _flip_units(
    bins: _Bins,
    groups: list[Group],
    group_of_row: Ints,
    unit_of_row: Ints,
    share_seen: float,
    draws: int,
    rng: np.random.Generator,
) -> Iterator[Floats]:
    """Yield the observed statistic, and then those with each unit's part in it given a random sign.

    This is the wild cluster bootstrap. Each group's curve less the pooled one is a sum over the units, so
    the statistic is a quadratic form in their signs. Unlike a permutation of the labels, that also serves
    where a unit has rows in several groups, or one group's units are larger than another's.
    """
    count, sizes = int(unit_of_row.max()) + 1, np.array([group.rows.n for group in groups], dtype=float)
    shares, masses = sizes / sizes.sum(), np.concatenate([group.masses for group in groups])
    pooled = np.bincount(bins.of_row, masses * shares[group_of_row], bins.size)
    form, mean = np.zeros((count, count)), 0.0
    for index, size in enumerate(sizes):
        own = group_of_row == index
        table = np.bincount(unit_of_row[own] * bins.size + bins.of_row[own], masses[own], count * bins.size)
        table = table.reshape(count, -1)
        parts = bins.smoothed(table - table.sum(axis=1, keepdims=True) * pooled)
        form += size * (parts @ parts.T)
        mean = mean + shares[index] * parts
    form -= sizes.sum() * np.inner(mean, mean)
    yield np.array([form.sum()])
    # The pooled curve is drawn towards each unit, so their parts are too small by about this factor.
    shrinkage = 1 - np.sum(np.bincount(unit_of_row, masses * shares[group_of_row]) ** 2)
    for start in range(0, draws, _BATCH):
        signs = rng.choice([-1.0, 1.0], (min(_BATCH, draws - start), count))
        yield np.sum((signs @ form) * signs, axis=1) / max(shrinkage * share_seen, 1e-9)


def reference_band(curves: Floats, sizes: Floats, noise: float) -> tuple[Floats, Floats]:
    """For each group, the lower and upper limits within which its curve would lie if all had one density.

    ``curves`` has a row for each group, and ``noise`` is R(K)/(4h). The square root of an estimate has the
    variance ``noise``/n everywhere. Two groups share one band, which is two standard errors of their
    difference wide. With more, each has its own: two standard errors on each side of the pooled curve.
    """
    if len(sizes) == 2:
        centre = np.sqrt(curves).mean(axis=0)
        half_width = np.full(2, math.sqrt(noise * np.sum(1 / sizes)))
    else:
        centre = np.sqrt(sizes @ curves / sizes.sum())
        half_width = 2 * np.sqrt(noise * (1 / sizes - 1 / sizes.sum()))
    return np.maximum(centre - half_width[:, None], 0) ** 2, (centre + half_width[:, None]) ** 2
