"""The plan and the results of Jin's study. `run_plan` runs it in batches, as it does a study of selectors."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..._base.caching import cached_property
from ..._base.errors import DataError
from ..._base.results import Result
from ..arguments import checked_replications, checked_seed
from ..running import interleaved_batches
from ..summaries import mean, standard_error
from .cells import CELLS, Cell, replicate

if TYPE_CHECKING:
    import pandas as pd

_SECONDS_PER_SAMPLE = {"location": 0.004, "regression": 0.012}  # rough CPU timings


@dataclass(frozen=True)
class AdaptiveBatch:
    """Some replications of one row of a table."""

    cell: Cell
    replications: range
    seed: int

    def run(self) -> "AdaptiveBatchResult":
        return AdaptiveBatchResult(self, [replicate(self.cell, self.seed, i) for i in self.replications])


@dataclass(frozen=True, eq=False)
class AdaptiveBatchResult:
    """For each replication of the batch, each estimator's error."""

    batch: AdaptiveBatch
    errors: list[dict[str, float]] = field(repr=False)


@dataclass(frozen=True)
class AdaptivePlan:
    """Jin's study of a location (Table 1) or of a slope (Table 2). `run_plan` runs it.

    Parameters
    ----------
    model : {"location", "regression"}
        Which table to run.
    replications : int
        The number of samples for each row of the table. The paper used 5,000.
    seed : int
        The random seed, which determines every sample.

    Attributes
    ----------
    cells : list of Cell
        The table's rows: six error laws at two sample sizes.
    samples : int
        How many samples the whole study draws.
    cost : float
        CPU seconds, to within a factor of about two.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §9.

    Examples
    --------
    >>> plan = AdaptivePlan("location", replications=100, seed=1)
    >>> len(plan.cells), plan.samples
    (12, 1200)
    """

    model: str
    replications: int
    seed: int

    def __post_init__(self) -> None:
        if self.model not in _SECONDS_PER_SAMPLE:
            raise DataError(f"Unknown model {self.model!r}; choose location or regression.")
        # A frozen dataclass refuses plain assignment.
        vars(self).update(replications=checked_replications(self.replications), seed=checked_seed(self.seed))

    @property
    def cells(self) -> list[Cell]:
        """The rows of the table."""
        return [cell for cell in CELLS if cell.model == self.model]

    @property
    def samples(self) -> int:
        """How many samples the whole study draws."""
        return len(self.cells) * self.replications

    @property
    def cost(self) -> float:
        """CPU seconds, to within a factor of about two."""
        return self.samples * _SECONDS_PER_SAMPLE[self.model]

    def resized(self, replications: int, seed: int) -> Self:
        """The same plan with these replications and this seed."""
        return replace(self, replications=replications, seed=seed)

    def batches(self) -> list[AdaptiveBatch]:
        """Jobs for `run_batch`, in an order that lets the first few results cover every row."""
        cells = self.cells
        pieces = interleaved_batches([_SECONDS_PER_SAMPLE[self.model]] * len(cells), self.replications)
        return [AdaptiveBatch(cells[cell], numbers, self.seed) for cell, numbers in pieces]

    def collect(self, results: Iterable[AdaptiveBatchResult]) -> "AdaptiveStudy":
        """Combine the results of some or all of the batches, in any order, into a study."""
        return AdaptiveStudy.of(self, results)


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveStudy(Result):
    """The complete or partial results of an `AdaptivePlan`.

    Attributes
    ----------
    plan : AdaptivePlan
        The plan that was run.
    done : int
        How many of ``plan.samples`` are finished.
    runs : DataFrame
        A row for each law, size, estimator and replication. ``error`` is the estimate minus the truth.
    summary : DataFrame
        A row for each law, size and estimator: the root mean squared error ``rmse``, and its Monte Carlo
        standard error ``rmse_se``.

    References
    ----------
    Jin, K. (1992). Empirical smoothing parameter selection in adaptive estimation.
    The Annals of Statistics 20, §9.

    Examples
    --------
    >>> from kernelcore.simulation import run_plan
    >>> study = run_plan(AdaptivePlan("location", replications=2, seed=1))
    >>> study.summary["estimator"].unique().tolist()
    ['Mean', 'Median', '10% trimmed mean', 'Hampel', 'adaptive']
    """

    plan: AdaptivePlan
    _errors: dict[Cell, dict[int, dict[str, float]]]

    @classmethod
    def of(cls, plan: AdaptivePlan, results: Iterable[AdaptiveBatchResult]) -> "AdaptiveStudy":
        """Combine the results of some or all of the plan's batches, in any order, into a study."""
        found: dict[Cell, dict[int, dict[str, float]]] = {cell: {} for cell in plan.cells}
        for result in results:
            batch = result.batch
            if not _belongs_to(batch, plan):
                raise DataError("One of these results comes from another plan; leave it out.")
            found[batch.cell].update(zip(batch.replications, result.errors, strict=True))
        return cls(plan, {cell: dict(sorted(rows.items())) for cell, rows in found.items()})

    @property
    def done(self) -> int:
        """How many of ``plan.samples`` are finished."""
        return sum(len(rows) for rows in self._errors.values())

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """Each estimate minus the truth."""
        import pandas as pd

        rows = [
            (cell.law, cell.n, estimator, number, errors[estimator])
            for cell, replications in self._errors.items()
            for estimator in cell.published
            for number, errors in replications.items()
        ]
        return pd.DataFrame(rows, columns=["law", "n", "estimator", "replication", "error"])

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """Each estimator's root mean squared error, with its Monte Carlo standard error."""
        import pandas as pd

        rows = []
        for cell, replications in self._errors.items():
            for estimator in cell.published:
                squares = np.array([errors[estimator] ** 2 for errors in replications.values()])
                rmse = math.sqrt(mean(squares))
                rmse_se = standard_error(squares) / (2 * rmse)  # by the delta method
                rows.append((cell.law, cell.n, estimator, len(squares), rmse, rmse_se))
        return pd.DataFrame(rows, columns=["law", "n", "estimator", "replications", "rmse", "rmse_se"])

    def plot(self) -> Any:
        """Draw each estimator's root mean squared error, with a row for each law and size.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("estimators")

    def _table(self) -> "pd.DataFrame":
        return self.summary

    def __repr__(self) -> str:
        plan = self.plan
        table = self.summary.to_string(index=False, float_format="{:.3g}".format)
        progress = f"{self.done:,} of {plan.samples:,} samples"
        return f"AdaptiveStudy({plan.model}, seed {plan.seed}, {progress})\n{table}"


def _belongs_to(batch: object, plan: AdaptivePlan) -> bool:
    return (
        isinstance(batch, AdaptiveBatch)
        and batch.cell in plan.cells
        and batch.seed == plan.seed
        and batch.replications.stop <= plan.replications
    )
