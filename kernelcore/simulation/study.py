"""A study of selectors: the `Plan` of what to do, and the `Study` that it gives, whole or so far."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

import numpy as np

from .._base.arguments import positive_number
from .._base.arrays import Floats, Ints
from .._base.caching import cached_property
from .._base.errors import DataError
from .._base.results import Result
from .arguments import checked_kernel, checked_replications, checked_seed, one_or_several, whole_number
from .batch import FIELDS, Batch, BatchResult, optimum
from .costs import replication_seconds
from .densities import KnownDensity, density_name, known_density
from .methods import study_method
from .running import interleaved
from .summaries import selector_figures

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS_SHOWN = ["density", "n", "method", "optimal_h", "mean", "sd", "mean_ise", "no_answer"]
_MOST_ROWS_SHOWN = 40
_Item = TypeVar("_Item")


@dataclass(frozen=True, init=False)
class Plan:
    """What a study will do: every density at every size, with every method on the same samples.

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
        Samples for each density and size.
    seed : int
        Fixes every sample.
    kernel : str
        The kernel of the selectors.
    rounding : float, optional
        A step to which every value is rounded.

    Attributes
    ----------
    densities, sizes, methods : tuple
        As given, without repeats. A density is held by its own name, so "normal" becomes "gaussian".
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
        names = [density_name(density) for density in one_or_several(densities, "density")]
        counts = [whole_number(n, "A sample size", 2) for n in one_or_several(sizes, "sample size")]
        texts = [_method_text(method) for method in one_or_several(methods, "method")]
        if rounding is not None:
            rounding = positive_number(rounding, "The rounding step")
        # This is how a frozen dataclass sets its own fields.
        object.__setattr__(self, "densities", _distinct(names))
        object.__setattr__(self, "sizes", _distinct(counts))
        object.__setattr__(self, "methods", _distinct(texts))
        object.__setattr__(self, "replications", checked_replications(replications))
        object.__setattr__(self, "seed", checked_seed(seed))
        object.__setattr__(self, "kernel", kernel)
        object.__setattr__(self, "rounding", rounding)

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
        return sum(self._seconds_a_sample()) * self.replications

    def resized(self, replications: int, seed: int) -> Self:
        """The same plan with these replications and this seed."""
        return replace(self, replications=replications, seed=seed)

    def batches(self) -> list[Batch]:
        """Jobs for `run_batch`, in an order that lets the first few results cover every cell."""
        cells = self.cells
        batches = []
        for index, replications in interleaved(self._seconds_a_sample(), self.replications):
            density, n = cells[index]
            batches.append(
                Batch(density, n, replications, self.methods, self.seed, self.kernel, self.rounding)
            )
        return batches

    def collect(self, results: Iterable[BatchResult]) -> "Study":
        """The study made of the results of any of the batches, in any order."""
        return Study.of(self, results)

    def _seconds_a_sample(self) -> list[float]:
        methods = [study_method(text) for text in self.methods]
        return [replication_seconds(n, methods, self.kernel) for _, n in self.cells]


class _Finished(NamedTuple):
    """The replications of one cell that are done: their numbers, and ``values[row, method, field]``."""

    numbers: Ints
    values: Floats


class _Block(NamedTuple):
    """One method's part of a cell: the replications' numbers, and ``values[row, field]``."""

    density: str
    n: int
    method: str
    numbers: Ints
    values: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Study(Result):
    """The outcome of a `Plan`, whole or so far. `simulate`, `run_plan` and `Plan.collect` return one.

    Attributes
    ----------
    plan : Plan
        What was to be done.
    done : int
        How many of ``plan.samples`` are in.
    runs : DataFrame
        A row for each density, size, method and replication. ``h`` is the method's choice and ``ise``
        its integrated squared error, both NaN where it had no answer. ``best_h`` and ``best_ise`` are
        the best that this sample allows. ``cutoff`` is Λ for Chiu's selectors. The method "estimate"
        has an ``ise`` but no ``h``, so every figure about h is NaN for it, here and in ``summary``.
    summary : DataFrame
        A row for each density, size and method. ``optimal_h`` minimises the MISE, to ``optimal_mise``.
        ``mean``, ``sd`` and ``mse`` describe h. ``mean_ise`` has the standard error ``ise_se``.
        ``c1`` to ``c5`` are the review's measures. ``no_answer`` is the share of samples on which the
        method had no answer; the other figures leave those out.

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
    _cells: dict[tuple[str, int], _Finished]

    @classmethod
    def of(cls, plan: Plan, results: Iterable[BatchResult]) -> "Study":
        """The study made of the results of any of the plan's batches, in any order."""
        found: dict[tuple[str, int], dict[int, Floats]] = {cell: {} for cell in plan.cells}
        for result in results:
            batch = result.batch
            if not _belongs_to(batch, plan):
                raise DataError("One of these results comes from another plan.")
            found[batch.density, batch.n].update(zip(batch.replications, result.values, strict=True))
        cells = {}
        for cell, rows in found.items():
            numbers = sorted(rows)
            shape = len(numbers), len(plan.methods), len(FIELDS)  # needed when there are no rows yet
            values = np.array([rows[number] for number in numbers]).reshape(shape)
            cells[cell] = _Finished(np.array(numbers, dtype=np.intp), values)
        return cls(plan, cells)

    @property
    def done(self) -> int:
        """How many of ``plan.samples`` are in."""
        return sum(len(finished.numbers) for finished in self._cells.values())

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row for each choice of h."""
        import pandas as pd

        blocks = list(self._blocks())
        keys = pd.DataFrame(
            [(block.density, block.n, block.method) for block in blocks], columns=["density", "n", "method"]
        )
        lengths = [len(block.numbers) for block in blocks]
        runs = keys.loc[keys.index.repeat(lengths)].reset_index(drop=True)
        runs["replication"] = np.concatenate([block.numbers for block in blocks])
        runs[list(FIELDS)] = np.concatenate([block.values for block in blocks])
        return runs

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """A row for each density, size and method."""
        import pandas as pd

        rows = []
        for density, n, method, numbers, values in self._blocks():
            kind = study_method(method)
            best = optimum(density, n, self.plan.kernel, kind.is_histogram)
            rows.append(
                {
                    "density": density,
                    "n": n,
                    "method": method,
                    "replications": len(numbers),
                    "optimal_h": best.h if kind.has_width else math.nan,
                    "optimal_mise": best.value,
                    **selector_figures(values, best.h),
                }
            )
        return pd.DataFrame(rows)

    def sample(self, density: str | KnownDensity, n: int, replication: int) -> Floats:
        """The values that every method saw in this replication, counted from 0."""
        name = density_name(density)
        if (name, n) not in self._cells:
            raise DataError(f"The study has no samples of {name!r} with n = {n!r}.")
        number = whole_number(replication, "The replication", 0, self.plan.replications - 1)
        return known_density(name).draw(int(n), self.plan.seed, number, self.plan.rounding)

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
        table = self.summary[_COLUMNS_SHOWN].to_string(
            index=False, float_format="{:.3g}".format, max_rows=_MOST_ROWS_SHOWN
        )
        return f"Study({', '.join(facts)})\n{table}"

    def _blocks(self) -> Iterator[_Block]:
        for (density, n), finished in self._cells.items():
            for index, method in enumerate(self.plan.methods):
                yield _Block(density, n, method, finished.numbers, finished.values[:, index])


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


def _method_text(method: object) -> str:
    """A method as a plan holds it."""
    if not isinstance(method, str):
        raise DataError(f"A method is a name such as 'ucv' or 'hist:wand', not {method!r}.")
    text = method.strip()
    study_method(text)  # raises if it is unknown
    return text


def _distinct(items: Iterable[_Item]) -> tuple[_Item, ...]:
    """The items in their order, without repeats."""
    return tuple(dict.fromkeys(items))
