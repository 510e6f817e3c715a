"""Jin's study of adaptive estimates, in batches that the same runner serves."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .._base.errors import DataError
from ..adaptive.study import CELLS, Cell, replicate
from .running import checked_seed, interleaved, whole_number
from .study import mean

if TYPE_CHECKING:
    import pandas as pd

_SECONDS = {"location": 0.004, "regression": 0.012}  # a replication, roughly


@dataclass(frozen=True)
class AdaptiveBatch:
    cell: Cell
    replications: range
    seed: int

    def run(self) -> "AdaptiveResult":
        return AdaptiveResult(self, [replicate(self.cell, self.seed, number) for number in self.replications])


@dataclass(frozen=True, eq=False)
class AdaptiveResult:
    batch: AdaptiveBatch
    errors: list[dict[str, float]] = field(repr=False)


@dataclass(frozen=True)
class AdaptivePlan:
    """Every row of Jin's table for the ``model``, "location" or "regression"."""

    model: str
    replications: int
    seed: int

    def __post_init__(self) -> None:
        if self.model not in _SECONDS:
            raise DataError(f"Unknown model {self.model!r}; choose location or regression.")
        replications = whole_number(self.replications, "The number of replications", 1)
        self.__dict__.update(replications=replications, seed=checked_seed(self.seed))

    @property
    def cells(self) -> list[Cell]:
        return [cell for cell in CELLS if cell.model == self.model]

    @property
    def samples(self) -> int:
        return len(self.cells) * self.replications

    @property
    def cost(self) -> float:
        """CPU seconds, to within a factor of about two."""
        return self.samples * _SECONDS[self.model]

    def batches(self) -> list[AdaptiveBatch]:
        cells = self.cells
        pieces = interleaved([_SECONDS[self.model]] * len(cells), self.replications)
        return [AdaptiveBatch(cells[cell], numbers, self.seed) for cell, numbers in pieces]

    def collect(self, results: Iterable[AdaptiveResult]) -> "AdaptiveStudy":
        return AdaptiveStudy.of(self, results)


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveStudy:
    plan: AdaptivePlan
    _errors: dict[Cell, dict[int, dict[str, float]]]

    @classmethod
    def of(cls, plan: AdaptivePlan, results: Iterable[AdaptiveResult]) -> "AdaptiveStudy":
        """The study made of any of the plan's batches, in any order."""
        found: dict[Cell, dict[int, dict[str, float]]] = {cell: {} for cell in plan.cells}
        for result in results:
            job = result.batch
            if job.cell not in found or job.seed != plan.seed or job.replications.stop > plan.replications:
                raise DataError("One of these results comes from another plan.")
            found[job.cell].update(zip(job.replications, result.errors, strict=True))
        return cls(plan, {cell: dict(sorted(rows.items())) for cell, rows in found.items()})

    @property
    def done(self) -> int:
        return sum(len(rows) for rows in self._errors.values())

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """Each estimate less the truth."""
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
                count, rmse = len(squares), math.sqrt(mean(squares))
                error = np.std(squares, ddof=1) / math.sqrt(count) / (2 * rmse) if count > 1 else math.nan
                rows.append((cell.law, cell.n, estimator, count, rmse, error))
        return pd.DataFrame(rows, columns=["law", "n", "estimator", "replications", "rmse", "rmse_se"])

    def __repr__(self) -> str:
        plan, table = self.plan, self.summary.to_string(index=False, float_format="{:.3g}".format)
        progress = f"{self.done:,} of {plan.samples:,} samples"
        return f"AdaptiveStudy({plan.model}, seed {plan.seed}, {progress})\n{table}"
