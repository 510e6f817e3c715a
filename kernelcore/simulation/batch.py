"""The unit of work: draw some samples, let each method choose, and measure the error of its choice."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError, NoSelectionError
from .._engine.kernels import Kernel, kernel_named
from .._engine.prepared import PreparedSample
from .._engine.search import Curve, Minimum
from ..estimates.histograms import bins
from ..sample import prepare
from .densities import known_density
from .methods import StudyMethod, study_method
from .truth import Truth, truth_of

FIELDS = ("h", "ise", "best_h", "best_ise", "cutoff")
# A histogram's ISE jumps whenever an edge passes a point, so its best width comes from a fixed grid.
_WIDTH_GRID = 2 ** np.linspace(-2, 2, 33)


@dataclass(frozen=True)
class Batch:
    density: str
    n: int
    replications: range
    methods: tuple[str, ...]
    seed: int
    kernel: str
    rounding: float | None

    def run(self) -> "BatchResult":
        return BatchResult(self, np.array([self._replicate(number) for number in self.replications]))

    def _replicate(self, number: int) -> Floats:
        density, kernel = known_density(self.density), kernel_named(self.kernel)
        truth, methods = truth_of(density), [study_method(text) for text in self.methods]
        rows = np.full((len(methods), len(FIELDS)), np.nan)
        try:
            sample = prepare(density.draw(self.n, self.seed, number, self.rounding))
        except DataError:  # coarse rounding left a single value
            return rows
        for row, method in zip(rows, methods, strict=True):
            row[[0, 4]] = _choice(method, sample, kernel)
        for is_histogram in {method.is_histogram for method in methods}:
            centre = optimum(self.density, self.n, self.kernel, is_histogram).h
            ise, best = (
                _histogram_errors(truth, sample, centre)
                if is_histogram
                else _errors(truth, sample, centre, kernel)
            )
            own = np.array([method.is_histogram == is_histogram for method in methods])
            answered = own & ~np.isnan(rows[:, 0])
            rows[answered, 1] = ise(rows[answered, 0])
            rows[own, 2:4] = best
        return rows


@dataclass(frozen=True, eq=False)
class BatchResult:
    """``values[replication, method]`` holds the `FIELDS`."""

    batch: Batch
    values: Floats = field(repr=False)


@lru_cache(maxsize=1024)
def optimum(density: str, n: int, kernel: str, is_histogram: bool) -> Minimum:
    """The bandwidth or bin width of least MISE, and that MISE."""
    truth = truth_of(known_density(density))
    return truth.histogram_optimum(n) if is_histogram else truth.mise_optimum(n, kernel_named(kernel))


def _choice(method: StudyMethod, sample: PreparedSample, kernel: Kernel) -> tuple[float, float]:
    try:
        return method.width(sample, kernel), method.cutoff(sample)
    except (NoSelectionError, DataError):
        return math.nan, math.nan


def _errors(truth: Truth, sample: PreparedSample, centre: float, kernel: Kernel) -> tuple[Curve, Minimum]:
    ise = truth.ise(sample, kernel)
    return ise, truth.deepest(ise, centre)


def _histogram_errors(truth: Truth, sample: PreparedSample, centre: float) -> tuple[Curve, Minimum]:
    def ise(widths: Floats) -> Floats:
        return np.array([truth.histogram_ise(*bins(sample, width)) for width in widths])

    errors = ise(centre * _WIDTH_GRID)
    return ise, Minimum(float(centre * _WIDTH_GRID[np.argmin(errors)]), float(errors.min()))
