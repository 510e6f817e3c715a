"""How much the best single bandwidth varies by chance, from random half-samples."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from .._base.arrays import Floats
from .._base.errors import KernelcoreError
from .._engine.dependence.declared import Declared
from .._engine.prepared.building import sample_on_axis
from .._engine.prepared.sample import PreparedSample
from .._engine.recording.piles import one_observation
from .._engine.support.classes import class_masses, ungrouped
from .._engine.support.support import Support
from ..selectors.auto import auto

CONFIDENCE = 0.9
_SEED = 1969
# Judgements that trade precision for time. docs/validation/diagnosis.md measures the coverage.
_MOST_HALVES, _FEWEST_HALVES = 40, 6
_BUDGET = 2_000_000  # the most halves × distinct values, so that a large sample gets fewer halves
_BUDGET_OF_UNITS = 40_000  # the most halves × rows, where each half is prepared afresh
_FEWEST_VALUES = 10


def resampling_factor(sample: PreparedSample) -> float | None:
    """The factor, either way, by which auto's h may be off through chance. None for a tiny sample.

    A statistic varies between random halves of a sample about as much as it does between whole samples.
    The usual bootstrap would not do: it repeats values, and ties mislead a selector.
    """
    if sample.effective_n < _FEWEST_VALUES:
        return None
    count = int(np.clip(_BUDGET // len(sample.support.points), _FEWEST_HALVES, _MOST_HALVES))
    rng = np.random.default_rng(_SEED)
    log_h = []
    for _ in range(count):
        # A half whose values are too extreme to smooth is skipped.
        with suppress(KernelcoreError, FloatingPointError), np.errstate(over="raise", invalid="raise"):
            if sample.class_edges is None:
                half = _random_half(sample.support, rng)
            else:
                half = _random_half_of_classes(sample.support, sample.class_edges, rng)
            if half is not None:
                s = _with_values(sample, half).continuous_part.spectrum
                log_h.append(math.log(auto(s) * s.unit))
    return _factor_from(log_h, count)


def resampling_factor_of_units(
    sample: PreparedSample, best_h: Callable[[PreparedSample], float]
) -> float | None:
    """`resampling_factor` for dependent rows: each half has half of their clusters or stretches."""
    whole = sample.in_data_units
    assert whole.dependence is not None
    rows, units = whole.dependence.rows_in(whole.support, whole.set_aside)
    rows = rows._replace(values=whole.axis.wrapped(rows.values))
    count = int(np.clip(_BUDGET_OF_UNITS // len(units), _FEWEST_HALVES, _MOST_HALVES))
    rng = np.random.default_rng(_SEED)
    log_h = []
    for _ in range(count):
        keep = (rng.permutation(units.max() + 1) % 2 == 0)[units]
        with suppress(KernelcoreError):
            half = sample_on_axis(*rows.take(keep), whole.axis, Declared(units[keep], series=False))
            log_h.append(math.log(best_h(replace(half, bounds=whole.bounds).on_scale(sample.scale))))
    return _factor_from(log_h, count)


def _factor_from(log_h: list[float], count: int) -> float | None:
    """The interval's factor, if enough of the ``count`` halves gave an h."""
    if len(log_h) < max(count // 2, _FEWEST_HALVES):
        return None
    quantile = float(stdtrit(len(log_h) - 1, (1 + CONFIDENCE) / 2))
    return math.exp(quantile * float(np.std(log_h, ddof=1)))


def _with_values(sample: PreparedSample, half: Support) -> PreparedSample:
    """The sample with only the values in ``half``. On a log or asinh scale, they keep their rounding step."""
    plain = sample.untransformed
    if plain is None or not plain.resolution:
        return replace(sample, support=half, rounded_once=True)
    points = plain.support.points
    which = np.searchsorted(sample.scale.forward(points[:-1]), half.points)
    plain = replace(plain, support=replace(half, points=points[which]), rounded_once=True)
    return replace(sample, support=half, untransformed=plain)


def _random_half_of_classes(support: Support, edges: Floats, rng: np.random.Generator) -> Support | None:
    """Keep each observation of a table of classes with probability ½. None if under two classes are left."""
    counts = rng.binomial(np.rint(class_masses(support, edges) * support.n).astype(np.int64), 0.5)
    if np.count_nonzero(counts) < 2:
        return None
    return ungrouped(edges, counts.astype(float), int(counts.sum()))


def _random_half(support: Support, rng: np.random.Generator) -> Support | None:
    """Keep each observation with probability ½. None if that leaves too little to smooth."""
    if support.masses is None:
        points = support.points[rng.integers(2, size=len(support.points), dtype=bool)]
        size = len(points)
        return replace(support, points=points, floor=1 / size, n=size) if size > 2 else None
    # The number of observations at each point, or with weights their effective number.
    counts = np.maximum(np.rint(support.masses / one_observation(support)), 1).astype(np.int64)
    shares = rng.binomial(counts, 0.5) / counts
    if np.count_nonzero(shares) < 2:
        return None
    half = support.thinned(shares)
    return half if half.floor < 0.5 else None  # the effective size, 1/floor, must be over 2
