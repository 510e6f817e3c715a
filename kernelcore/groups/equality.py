"""Could the groups all have one density? After Bowman and Azzalini (1997), §6.2.

The statistic is Σ n_g ∫(f̂_g − f̂)², where f̂ is the estimate of all the groups together. Its p-value is the
share of random relabellings that give one as large.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft

from .._base.arrays import Floats, Ints
from .._engine.numerics.circle import Circle
from .split import Group

MOST_SHUFFLED = 20_000  # weighted rows; unweighted ones are dealt cell by cell, however many they are
_CELLS_TO_A_BANDWIDTH = 24
_MOST_CELLS = 2048
_MOST_DEALT = 10**9 - 1  # NumPy's limit
_REACH = 8  # two kernels that are this many bandwidths apart do not overlap
_BATCH = 250


class Outcome(NamedTuple):
    """The ``statistic``, in the inverse unit of the scale, and its ``p_value``."""

    statistic: float
    p_value: float


class _Cells(NamedTuple):
    """Each row's cell, and the weight of each frequency in ∫(K ∗ masses)²."""

    of_row: Ints
    size: int
    weights: Floats

    def roughness(self, masses: Floats) -> Floats:
        """∫(K ∗ masses)², for masses along the last axis."""
        transform = fft.rfft(masses, 2 * (len(self.weights) - 1))
        return np.asarray((transform.real**2 + transform.imag**2) @ self.weights)


def permutation_test(groups: list[Group], gaussian_h: float, permutations: int, seed: int) -> Outcome:
    """The test, with this many relabellings. The same seed always gives the same p-value."""
    rng = np.random.default_rng(seed)
    values, circle = np.concatenate([group.on_scale for group in groups]), groups[0].whole.circle
    cells = _cells_around(values, gaussian_h, circle) if circle else _cells_of(values, gaussian_h)
    group_of_row = np.repeat(np.arange(len(groups)), [len(group.on_scale) for group in groups])
    repeats = np.concatenate(
        [np.ones(len(g.on_scale)) if g.rows.counts is None else g.rows.counts for g in groups]
    )
    if groups[0].rows.weights is None:
        statistics = _dealt(cells, group_of_row, repeats, permutations, rng)
    else:
        # Within each group the weights average 1, so that a group's own scale of weights does not travel.
        weights = np.concatenate([group.masses * group.rows.n for group in groups]) / repeats
        statistics = _shuffled(cells, group_of_row, repeats, weights, permutations, rng)
    observed, *relabelled = np.concatenate(list(statistics))
    as_large = np.sum(np.array(relabelled) >= observed * (1 - 1e-9))
    return Outcome(float(observed), float((1 + as_large) / (1 + permutations)))


def _cells_of(values: Floats, h: float) -> _Cells:
    """Cells much narrower than h, with long gaps closed. Coarser ones would keep the test exact."""
    centre, step = np.median(values[:: len(values) // 1001 + 1]), h / _CELLS_TO_A_BANDWIDTH
    with np.errstate(over="ignore"):
        occupied, of_row = np.unique(
            np.rint(np.clip((values - centre) / step, -1e15, 1e15)), return_inverse=True
        )
    gaps = np.minimum(np.diff(occupied), _REACH * _CELLS_TO_A_BANDWIDTH)
    places = np.append(0, np.cumsum(gaps)).astype(np.intp)
    coarsening = math.ceil((places[-1] + 1) / _MOST_CELLS)
    places, step = places // coarsening, step * coarsening
    length = 2 * fft.next_fast_len((int(places[-1]) + 1 + math.ceil(_REACH * h / step)) // 2 + 1)
    return _Cells(places[of_row], int(places[-1]) + 1, _weights(length, step, h))


def _cells_around(values: Floats, h: float, circle: Circle) -> _Cells:
    """Cells that fill a circle. It is as good as a line if it has a gap that no two kernels span."""
    ordered = np.unique(values)
    gaps = np.diff(ordered, append=ordered[0] + circle.period)
    turn = circle.starting_at(ordered[(np.argmax(gaps) + 1) % len(ordered)])
    if gaps.max() > _REACH * h:
        return _cells_of(turn.wrapped(values), h)
    length = min(2 * math.ceil(_CELLS_TO_A_BANDWIDTH * circle.period / h / 2) + 2, _MOST_CELLS)
    step = circle.period / length
    of_row = np.rint((values - turn.low) / step).astype(np.intp) % length
    return _Cells(of_row, length, _weights(length, step, h))


def _weights(length: int, step: float, h: float) -> Floats:
    """That of each frequency of a transform of this even ``length``."""
    frequency = 2 * np.pi * np.arange(length // 2 + 1) / (length * step)
    weights = 2 * np.exp(-((h * frequency) ** 2)) / (length * step)
    weights[[0, -1]] /= 2
    return np.asarray(weights)


def _dealt(
    cells: _Cells, group_of_row: Ints, repeats: Floats, permutations: int, rng: np.random.Generator
) -> Iterator[Floats]:
    """The observed statistic, and then those of each cell's observations dealt afresh among the groups."""
    shape = (group_of_row[-1] + 1, cells.size)
    table = np.bincount(group_of_row * cells.size + cells.of_row, repeats, shape[0] * shape[1]).reshape(shape)
    counts = table.astype(np.int64)
    if counts.sum() > _MOST_DEALT:
        counts = rng.binomial(counts, 0.9 * _MOST_DEALT / counts.sum())
    sizes, pooled = counts.sum(axis=1), counts.sum(axis=0)

    def term(own: np.ndarray, size: int) -> Floats:
        return size * cells.roughness(own / max(size, 1) - pooled / pooled.sum())

    yield np.array([sum(term(own, size) for own, size in zip(counts, sizes, strict=True))])
    for start in range(0, permutations, 4 * _BATCH):
        left = np.tile(pooled, (min(4 * _BATCH, permutations - start), 1))
        statistics = np.zeros(len(left))
        for size in sizes[:-1].tolist():
            own = _drawn_from(left, size, rng)
            statistics += term(own, size)
            left -= own
        yield statistics + term(left, sizes[-1])


def _drawn_from(pool: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    """For each row of counts, those of ``size`` observations drawn from it without replacement."""
    drawn = np.zeros_like(pool)
    wanted, beyond = np.full(len(pool), size), pool.sum(axis=1)
    for cell in np.flatnonzero(pool.any(axis=0)).tolist():
        beyond = beyond - pool[:, cell]
        drawn[:, cell] = rng.hypergeometric(pool[:, cell], beyond, wanted)
        wanted = wanted - drawn[:, cell]
    return drawn


def _shuffled(
    cells: _Cells,
    group_of_row: Ints,
    repeats: Floats,
    weights: Floats,
    permutations: int,
    rng: np.random.Generator,
) -> Iterator[Floats]:
    """The same with weights, which travel with their values.

    Weights can be more uneven in one group than in another, which a relabelling would hide. So each statistic
    is rescaled to the noise of the groups as they were observed.
    """
    counts = repeats.astype(np.int64)
    totals = np.bincount(group_of_row, repeats)
    if totals.sum() > MOST_SHUFFLED:  # thin the large groups, and keep the small ones whole
        counts = rng.binomial(counts, np.minimum(MOST_SHUFFLED / len(totals) / totals, 1)[group_of_row])
    cell, group = np.repeat(cells.of_row, counts), np.repeat(group_of_row, counts)
    weight = np.repeat(weights, counts)
    sizes = np.bincount(group)

    def statistic_and_noise(labels: np.ndarray) -> tuple[float, float]:
        masses = np.bincount(labels * cells.size + cell, weight, len(sizes) * cells.size).reshape(
            len(sizes), -1
        )
        sums = masses.sum(axis=1)
        own = masses / sums[:, None]
        shares = sizes / sizes.sum()
        noise = (sizes * (1 - shares)) @ (np.bincount(labels, weight**2) / sums**2)
        return float(sizes @ cells.roughness(own - shares @ own)), float(noise)

    observed, observed_noise = statistic_and_noise(group)
    statistics, noises = np.transpose(
        [statistic_and_noise(rng.permutation(group)) for _ in range(permutations)]
    )
    yield np.append(observed, statistics * observed_noise / noises)


def reference_band(curves: Floats, sizes: Floats, noise: float) -> tuple[Floats, Floats]:
    """For each group, the edges within which its curve would lie if all had one density.

    ``curves`` has a row for each group, and ``noise`` is R(K)/(4h). The square root of an estimate has the
    variance ``noise``/n at every place. Two groups share one band, which is two standard errors of their
    difference wide. With more, each has its own: two standard errors on each side of the pooled curve.
    """
    if len(sizes) == 2:
        centre = np.sqrt(curves).mean(axis=0)
        reach = np.full(2, math.sqrt(noise * np.sum(1 / sizes)))
    else:
        centre = np.sqrt(sizes @ curves / sizes.sum())
        reach = 2 * np.sqrt(noise * (1 / sizes - 1 / sizes.sum()))
    return np.maximum(centre - reach[:, None], 0) ** 2, (centre + reach[:, None]) ** 2
