"""The outcome of a simulation, whole or so far."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .._base.arrays import Floats, Ints
from .._base.errors import DataError
from .batch import FIELDS, BatchResult, optimum
from .densities import KnownDensity, known_density
from .methods import study_method
from .plan import Plan, density_name
from .running import Progress, run_plan, whole_number

if TYPE_CHECKING:
    import pandas as pd

_SHOWN = ["density", "n", "method", "optimal_h", "mean", "sd", "mean_ise", "no_answer"]
_MOST_ROWS_SHOWN = 40


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """``runs`` has a row for each choice of h, and ``summary`` one for each density, size and method."""

    plan: Plan
    # By cell: the finished replications' numbers, and values[replication, method, field].
    _cells: dict[tuple[str, int], tuple[Ints, Floats]]

    @classmethod
    def of(cls, plan: Plan, results: Iterable[BatchResult]) -> "Study":
        """The study made of any of the plan's batches, in any order."""
        found: dict[tuple[str, int], dict[int, Floats]] = {cell: {} for cell in plan.cells}
        settings = plan.methods, plan.seed, plan.kernel, plan.rounding
        for result in results:
            job = result.batch
            known = (job.density, job.n) in found and job.replications.stop <= plan.replications
            if not known or (job.methods, job.seed, job.kernel, job.rounding) != settings:
                raise DataError("One of these results comes from another plan.")
            found[job.density, job.n].update(zip(job.replications, result.values, strict=True))
        cells = {}
        for cell, rows in found.items():
            numbers = sorted(rows)
            values = np.array([rows[number] for number in numbers]).reshape(
                -1, len(plan.methods), len(FIELDS)
            )
            cells[cell] = np.array(numbers, dtype=np.intp), values
        return cls(plan, cells)

    @property
    def done(self) -> int:
        """How many of ``plan.samples`` are in."""
        return sum(len(numbers) for numbers, _ in self._cells.values())

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """h, its ISE, the sample's ISE-optimal h and ISE, and Chiu's cut-off. NaN: no answer."""
        import pandas as pd

        blocks = list(self._blocks())
        lengths = [len(numbers) for _, numbers, _ in blocks]
        keys = pd.DataFrame([key for key, _, _ in blocks], columns=["density", "n", "method"])
        runs = keys.loc[keys.index.repeat(lengths)].reset_index(drop=True)
        runs["replication"] = np.concatenate([numbers for _, numbers, _ in blocks])
        runs[list(FIELDS)] = np.concatenate([values for *_, values in blocks])
        return runs

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """Each figure is over the replications in which the method had an answer."""
        import pandas as pd

        rows = []
        for (density, n, method), numbers, values in self._blocks():
            best = optimum(density, n, self.plan.kernel, study_method(method).is_histogram)
            head = {"density": density, "n": n, "method": method, "replications": len(numbers)}
            rows.append(head | {"optimal_h": best.h, "optimal_mise": best.value} | _figures(values, best.h))
        return pd.DataFrame(rows)

    def sample(self, density: str | KnownDensity, n: int, replication: int) -> Floats:
        """The values that every method saw in this replication."""
        name, plan = density_name(density), self.plan
        if (name, n) not in self._cells:
            raise DataError(f"The study has no samples of {name!r} with n = {n!r}.")
        number = whole_number(replication, "The replication", 0, plan.replications - 1)
        return known_density(name).draw(int(n), plan.seed, number, plan.rounding)

    def __repr__(self) -> str:
        plan = self.plan
        progress = "" if self.done == plan.samples else f", {self.done:,} of {plan.samples:,} samples done"
        rounding = f", rounded to {plan.rounding:g}" if plan.rounding else ""
        table = self.summary[_SHOWN].to_string(
            index=False, float_format="{:.3g}".format, max_rows=_MOST_ROWS_SHOWN
        )
        head = f"Study({plan.replications:,} replications, seed {plan.seed}, {plan.kernel} kernel"
        return f"{head}{rounding}{progress})\n{table}"

    def _blocks(self) -> Iterable[tuple[tuple[str, int, str], Ints, Floats]]:
        for (density, n), (numbers, values) in self._cells.items():
            for index, method in enumerate(self.plan.methods):
                yield (density, n, method), numbers, values[:, index]


def simulate(
    density: str | KnownDensity | Iterable[str | KnownDensity],
    n: int | Iterable[int],
    methods: str | Iterable[str],
    *,
    replications: int,
    seed: int,
    executor: Executor | None = None,
    kernel: str = "gaussian",
    rounding: float | None = None,
    progress: Progress | None = None,
) -> Study:
    """See how selectors behave over many samples from a known density.

    Parameters
    ----------
    density, n
        One or several. A density is a name in `DENSITIES`, or a mixture like "0.7 N(0, 1) + 0.3 N(2, 1/3)".
    methods
        Selectors ("ucv", "stabilized:c=2") and bin-width rules ("hist:wand"). All see the same samples.
    replications
        Samples for each density and size.
    seed
        Fixes the result, whatever the executor.
    executor
        Any `concurrent.futures` executor, such as a Dask client's ``get_executor()``.
    kernel
        For the selectors; a bandwidth is its standard deviation.
    rounding
        A step to which every value is rounded. Errors are still measured against the unrounded density.
    progress
        Called with the samples done and the samples in all, after each batch.

    Examples
    --------
    >>> study = simulate("normal", 100, ["ucv", "sj"], replications=20, seed=1)
    >>> study.summary["optimal_h"].round(3).tolist()
    [0.445, 0.445]
    """
    return run_plan(Plan(density, n, methods, replications, seed, kernel, rounding), executor, progress)


def _figures(values: Floats, optimal_h: float) -> dict[str, float]:
    """c1 to c5 are the measures of Heidenreich, Schindler and Sperlich (2013), §6."""
    missing = np.isnan(values[:, 0])
    h, ise, best_h, best_ise, _ = values[~missing].T
    return {
        "mean": mean(h),
        "sd": _sd(h),
        "mse": mean((h - optimal_h) ** 2),
        "mean_ise": mean(ise),
        "ise_se": _sd(ise) / math.sqrt(max(len(ise), 1)),
        "c1": mean(h - best_h),
        "c2": mean(ise),
        "c3": _sd(ise),
        "c4": mean((ise - best_ise) ** 2),
        "c5": mean(np.abs(ise - best_ise)),
        "no_answer": mean(missing.astype(float)),
    }


def mean(values: Floats) -> float:
    return float(np.mean(values)) if len(values) else math.nan


def _sd(values: Floats) -> float:
    return float(np.std(values, ddof=1)) if len(values) > 1 else math.nan
