"""A study's unit of work: draw some samples, run each method on them, and measure its error."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from .._base.arrays import Floats
from .._base.errors import DataError, NoSelectionError
from .._engine.numerics.kernels import Kernel, kernel_named
from .._engine.prepared.sample import PreparedSample
from .._engine.spectrum.search import FunctionOfH, Minimum
from ..estimates.histograms import bins
from ..estimates.recommended import estimate_quietly
from ..sample import prepare
from .densities import known_density
from .methods import StudyMethod, study_method
from .truth import Truth, truth_of

# The values recorded for each method on each sample. `Study.runs` describes them.
FIELDS = ("h", "ise", "best_h", "best_ise", "cutoff")
_H, _ISE, _BEST_H, _BEST_ISE, _CUTOFF = range(len(FIELDS))
# A histogram's ISE jumps whenever an edge passes a point, so its best width comes from a fixed grid.
_WIDTH_GRID = 2 ** np.linspace(-2, 2, 33)  # times the MISE-optimal width; the range and step are judgements


@dataclass(frozen=True)
class Batch:
    """Some replications of one density at one size: a fraction of a second's work. `Plan.batches` makes them.

    Attributes
    ----------
    density : str
        The density's name.
    n : int
        The sample size.
    replications : range
        The indices of the replications to run.
    methods, seed, kernel, rounding
        As in the `Plan`.

    Examples
    --------
    >>> from kernelcore.simulation import Plan
    >>> batch = Plan("normal", 50, "sj", replications=3, seed=1).batches()[0]
    >>> batch.density, batch.n, batch.replications
    ('gaussian', 50, range(0, 3))
    """

    density: str
    n: int
    replications: range
    methods: tuple[str, ...]
    seed: int
    kernel: str
    rounding: float | None

    def run(self) -> "BatchResult":
        """Run every method on each of the batch's samples."""
        return BatchResult(self, np.array([self._replicate(index) for index in self.replications]))

    def _replicate(self, replication: int) -> Floats:
        """A row of `FIELDS` for each method, on one sample."""
        density = known_density(self.density)
        truth = truth_of(density)
        kernel = kernel_named(self.kernel)
        methods = [study_method(text) for text in self.methods]
        rows = np.full((len(methods), len(FIELDS)), np.nan)
        try:
            sample = prepare(density.draw(self.n, self.seed, replication, self.rounding))
        except DataError:  # coarse rounding left a single value
            return rows
        for row, method in zip(rows, methods, strict=True):
            row[_H], row[_CUTOFF] = _width_and_cutoff(method, sample, kernel)
        # The selectors share one error curve, and the bin-width rules share another.
        for is_histogram in {method.is_histogram for method in methods}:
            optimal_h = mise_optimum(self.density, self.n, self.kernel, is_histogram).h
            if is_histogram:
                ise, best = _histogram_ise_curve(truth, sample, optimal_h)
            else:
                ise = truth.ise(sample, kernel)
                best = truth.deepest(ise, near=optimal_h)
            of_this_kind = np.array([method.is_histogram == is_histogram for method in methods])
            has_h = of_this_kind & ~np.isnan(rows[:, _H])
            rows[has_h, _ISE] = ise(rows[has_h, _H])
            rows[of_this_kind, _BEST_H] = best.h
            rows[of_this_kind, _BEST_ISE] = best.value
        # The recommended estimate has no h, but is compared with the same best ISE as the selectors.
        for row, method in zip(rows, methods, strict=True):
            if not method.has_width:
                row[_ISE], row[_BEST_H] = _recommended_estimate_ise(truth, sample), math.nan
        return rows


@dataclass(frozen=True, eq=False)
class BatchResult:
    """The result of running a `Batch`. `Plan.collect` combines such results into a `Study`.

    Attributes
    ----------
    batch : Batch
        The batch that was run.
    values : ndarray, shape (replications, methods, 5)
        The last axis holds h, ise, best_h, best_ise and cutoff, as in `Study.runs`.

    Examples
    --------
    >>> from kernelcore.simulation import Plan
    >>> batch = Plan("normal", 50, ["sj", "scott"], replications=3, seed=1).batches()[0]
    >>> batch.run().values.shape
    (3, 2, 5)
    """

    batch: Batch
    values: Floats = field(repr=False)


@lru_cache(maxsize=1024)
def mise_optimum(density: str, n: int, kernel: str, is_histogram: bool) -> Minimum:
    """The bandwidth or bin width that minimises the MISE, and that MISE."""
    truth = truth_of(known_density(density))
    return truth.histogram_optimum(n) if is_histogram else truth.mise_optimum(n, kernel_named(kernel))


def _width_and_cutoff(method: StudyMethod, sample: PreparedSample, kernel: Kernel) -> tuple[float, float]:
    """The method's width and cut-off, or NaN for both if it has no answer."""
    try:
        return method.width(sample, kernel), method.cutoff(sample)
    except (NoSelectionError, DataError):
        return math.nan, math.nan


def _recommended_estimate_ise(truth: Truth, sample: PreparedSample) -> float:
    """The recommended estimate's ISE, or NaN if it has a point mass and so no density."""
    try:
        return truth.estimate_ise(estimate_quietly(sample))
    except DataError:
        return math.nan


def _histogram_ise_curve(truth: Truth, sample: PreparedSample, centre: float) -> tuple[FunctionOfH, Minimum]:
    """The sample's ISE as a function of the bin width, and its minimum on a grid around ``centre``."""

    def ise(widths: Floats) -> Floats:
        return np.array([truth.histogram_ise(*bins(sample, width)) for width in widths])

    errors = ise(centre * _WIDTH_GRID)
    return ise, Minimum(float(centre * _WIDTH_GRID[np.argmin(errors)]), float(errors.min()))
