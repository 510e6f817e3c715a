"""A study of selectors: the `Plan` of what to run, and the `Study` that holds the results."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from .._base.arguments import positive_number, whole_number
from .._base.arrays import Floats, Ints
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.results import Result
from .arguments import as_list, checked_kernel, checked_replications, checked_seed
from .batch import FIELDS, Batch, BatchResult, mise_optimum
from .costs import replication_seconds
from .densities import KnownDensity, density_name, known_density
from .methods import study_method
from .running import interleaved_batches
from .summaries import summarise_method

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS_SHOWN = ["density", "n", "method", "optimal_h", "mean", "sd", "mean_ise", "no_answer"]
_MAX_ROWS_SHOWN = 40


@dataclass(frozen=True, init=False)
class Plan:
    """The design of a study: every density at every sample size, with every method on the same samples.

    Making a plan checks its arguments and runs nothing. `run_plan` runs it.

    Parameters
    ----------
    densities : str or KnownDensity, or several
        As `known_density` takes them.
    sizes : int, or several
        The sample sizes.
    methods : str, or several
        As `study_method` takes them.
    replications : int
        The number of samples for each density and size.
    seed : int
        The random seed, which determines every sample.
    kernel : str
        The kernel of the selectors.
    rounding : float, optional
        A step to which every value is rounded.

    Attributes
    ----------
    densities, sizes, methods : tuple
        As given, without duplicates. Densities get their canonical names: "normal" becomes "gaussian".
    cells : list of (str, int)
        Every pair of a density and a size.
    samples : int
        How many samples the whole study draws.
    cost : float
        CPU seconds, to within a factor of about two.

    Examples
    --------
    >>> plan = Plan("normal", [100, 400], ["ucv", "stabilized:c=2"], replications=50, seed=1)
    >>> plan.densities, plan.samples
    (('gaussian',), 100)
    """

    densities: tuple[str, ...]
    sizes: tuple[int, ...]
    methods: tuple[str, ...]
    replications: int
    seed: int
    kernel: str
    rounding: float | None

    def __init__(
        self,
        densities: str | KnownDensity | Iterable[str | KnownDensity],
        sizes: int | Iterable[int],
        methods: str | Iterable[str],
        replications: int,
        seed: int,
        kernel: str = "gaussian",
        rounding: float | None = None,
    ) -> None:
        kernel = checked_kernel(kernel).name
        names = [density_name(density) for density in as_list(densities, "density")]
        counts = [whole_number(n, "A sample size", 2) for n in as_list(sizes, "sample size")]
        texts = [_checked_method(method) for method in as_list(methods, "method")]
        if rounding is not None:
            rounding = positive_number(rounding, "The rounding step")
        vars(self).update(  # a frozen dataclass refuses plain assignment
            densities=tuple(dict.fromkeys(names)),
            sizes=tuple(dict.fromkeys(counts)),
            methods=tuple(dict.fromkeys(texts)),
            replications=checked_replications(replications),
            seed=checked_seed(seed),
            kernel=kernel,
            rounding=rounding,
        )

    @property
    def cells(self) -> list[tuple[str, int]]:
        """Every pair of a density and a size."""
        return list(product(self.densities, self.sizes))

    @property
    def samples(self) -> int:
        """How many samples the whole study draws."""
        return len(self.cells) * self.replications

    @property
    def cost(self) -> float:
        """CPU seconds, to within a factor of about two."""
        return sum(self._seconds_per_sample()) * self.replications

    def resized(self, replications: int, seed: int) -> Self:
        """The same plan with these replications and this seed."""
        return replace(self, replications=replications, seed=seed)

    def batches(self) -> list[Batch]:
        """Jobs for `run_batch`, in an order that lets the first few results cover every cell."""
        cells = self.cells
        return [
            Batch(*cells[index], replications, self.methods, self.seed, self.kernel, self.rounding)
            for index, replications in interleaved_batches(self._seconds_per_sample(), self.replications)
        ]

    def collect(self, results: Iterable[BatchResult]) -> "Study":
        """Combine the results of some or all of the batches, in any order, into a study."""
        return Study.of(self, results)

    def _seconds_per_sample(self) -> list[float]:
        methods = [study_method(text) for text in self.methods]
        return [replication_seconds(n, methods, self.kernel) for _, n in self.cells]


class _CellResults(NamedTuple):
    """The finished replications of one cell: their indices, and ``values[row, method, field]``."""

    indices: Ints
    values: Floats


class _MethodResults(NamedTuple):
    """One method's results in one cell: the replications' indices, and ``values[row, field]``."""

    density: str
    n: int
    method: str
    indices: Ints
    values: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Study(Result):
    """The complete or partial results of a `Plan`. `simulate`, `run_plan` and `Plan.collect` return one.

    Attributes
    ----------
    plan : Plan
        The plan that was run.
    done : int
        How many of ``plan.samples`` are finished.
    runs : DataFrame
        A row for each density, size, method and replication. ``h`` is the method's choice and ``ise``
        its integrated squared error, both NaN where it had no answer. ``best_h`` minimises this
        sample's ISE, to ``best_ise``. ``cutoff`` is Λ for Chiu's selectors. The method "estimate"
        has an ``ise`` but no ``h``, so every column about h is NaN for it, here and in ``summary``.
    summary : DataFrame
        A row for each density, size and method. ``optimal_h`` minimises the MISE, to ``optimal_mise``.
        ``mean``, ``sd`` and ``mse`` describe h. ``mean_ise`` has the standard error ``ise_se``.
        ``c1`` to ``c5`` are the measures of Heidenreich et al. ``no_answer`` is the share of samples on
        which the method had no answer; the other columns leave those samples out.

    References
    ----------
    Heidenreich, N.-B., Schindler, A. and Sperlich, S. (2013). Bandwidth selection for kernel density
    estimation: a review of fully automatic selectors. AStA Advances in Statistical Analysis 97, §6.

    Examples
    --------
    >>> from kernelcore import simulate
    >>> study = simulate("bimodal", 100, ["sj", "silverman"], replications=5, seed=1)
    >>> study.done, len(study.runs), len(study.summary)
    (5, 10, 2)
    >>> study.sample("bimodal", 100, replication=4).shape
    (100,)
    """

    plan: Plan
    _cells: dict[tuple[str, int], _CellResults]

    @classmethod
    def of(cls, plan: Plan, results: Iterable[BatchResult]) -> "Study":
        """Combine the results of some or all of the plan's batches, in any order, into a study."""
        found: dict[tuple[str, int], dict[int, Floats]] = {cell: {} for cell in plan.cells}
        for result in results:
            batch = result.batch
            if not _belongs_to(batch, plan):
                raise DataError("One of these results comes from another plan; leave it out.")
            found[batch.density, batch.n].update(zip(batch.replications, result.values, strict=True))
        cells = {}
        for cell, rows in found.items():
            indices = sorted(rows)
            shape = len(indices), len(plan.methods), len(FIELDS)  # needed when there are no rows yet
            values = np.array([rows[index] for index in indices]).reshape(shape)
            cells[cell] = _CellResults(np.array(indices, dtype=np.intp), values)
        return cls(plan, cells)

    @property
    def done(self) -> int:
        """How many of ``plan.samples`` are finished."""
        return sum(len(finished.indices) for finished in self._cells.values())

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row for each density, size, method and replication."""
        import pandas as pd

        blocks = list(self._results_by_method())
        keys = pd.DataFrame(
            [(block.density, block.n, block.method) for block in blocks], columns=["density", "n", "method"]
        )
        lengths = [len(block.indices) for block in blocks]
        runs = keys.loc[keys.index.repeat(lengths)].reset_index(drop=True)
        runs["replication"] = np.concatenate([block.indices for block in blocks])
        runs[list(FIELDS)] = np.concatenate([block.values for block in blocks])
        return runs

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """A row for each density, size and method."""
        import pandas as pd

        rows = []
        for density, n, method, indices, values in self._results_by_method():
            kind = study_method(method)
            best = mise_optimum(density, n, self.plan.kernel, kind.is_histogram)
            rows.append(
                {
                    "density": density,
                    "n": n,
                    "method": method,
                    "replications": len(indices),
                    "optimal_h": best.h if kind.has_width else math.nan,
                    "optimal_mise": best.value,
                    **summarise_method(values, best.h),
                }
            )
        return pd.DataFrame(rows)

    def sample(self, density: str | KnownDensity, n: int, replication: int) -> Floats:
        """The sample that every method was given in this replication. Replications count from 0."""
        name = density_name(density)
        if (name, n) not in self._cells:
            raise DataError(f"The study has no samples of {name!r} with n = {n!r}.")
        index = whole_number(replication, "The replication", 0, self.plan.replications - 1)
        return known_density(name).draw(int(n), self.plan.seed, index, self.plan.rounding)

    def plot(
        self, kind: str = "errors", *, density: str | KnownDensity | None = None, n: int | None = None
    ) -> Any:
        """Draw how the methods did on the samples of one density and size.

        Parameters
        ----------
        kind : {"errors", "choices", "against-best", "spread"}
            A box plot of each method's ISE; each sample's chosen h; that h against the sample's best; or the
            spread of h against n.
        density : str or KnownDensity, optional
            One of the study's. The default is the first.
        n : int, optional
            One of the study's sizes. The default is the first.

        Returns
        -------
        HoloViews object
        """
        return self._plotted("study", kind=kind, density=density, n=n)

    def _table(self) -> "pd.DataFrame":
        return self.summary[_COLUMNS_SHOWN]

    def __repr__(self) -> str:
        plan = self.plan
        facts = [f"{plan.replications:,} replications", f"seed {plan.seed}", f"{plan.kernel} kernel"]
        if plan.rounding:
            facts.append(f"rounded to {plan.rounding:g}")
        if self.done != plan.samples:
            facts.append(f"{self.done:,} of {plan.samples:,} samples done")
        table = self._table().to_string(index=False, float_format="{:.3g}".format, max_rows=_MAX_ROWS_SHOWN)
        return f"Study({', '.join(facts)})\n{table}"

    def _results_by_method(self) -> Iterator[_MethodResults]:
        for (density, n), finished in self._cells.items():
            for index, method in enumerate(self.plan.methods):
                yield _MethodResults(density, n, method, finished.indices, finished.values[:, index])


def _belongs_to(batch: object, plan: Plan) -> bool:
    return (
        isinstance(batch, Batch)
        and batch.density in plan.densities
        and batch.n in plan.sizes
        and batch.replications.stop <= plan.replications
        and batch.methods == plan.methods
        and batch.seed == plan.seed
        and batch.kernel == plan.kernel
        and batch.rounding == plan.rounding
    )


def _checked_method(method: object) -> str:
    """A method's text, checked and stripped of surrounding spaces."""
    if not isinstance(method, str):
        raise DataError(f"A method is a name such as 'ucv' or 'hist:wand', not {method!r}.")
    text = method.strip()
    study_method(text)  # raises if it is unknown
    return text
