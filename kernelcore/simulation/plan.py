"""What a study will do: every density at every size, with every method on the same samples."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.errors import DataError
from .._engine.inputs import positive_number
from .._engine.kernels import KERNELS
from .batch import Batch, BatchResult
from .costs import replication_seconds
from .densities import DENSITIES, KnownDensity, known_density
from .methods import study_method
from .running import checked_seed, interleaved, whole_number

if TYPE_CHECKING:
    from .study import Study


@dataclass(frozen=True, init=False)
class Plan:
    """A validated study. Each of the first three arguments is one item or several.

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
        if not isinstance(kernel, str) or kernel not in KERNELS:
            raise DataError(f"Unknown kernel {kernel!r}; choose from {', '.join(KERNELS)}.")
        self.__dict__.update(
            densities=_distinct(density_name(item) for item in _several(densities, "density")),
            sizes=_distinct(whole_number(n, "A sample size", 2) for n in _several(sizes, "sample size")),
            methods=_distinct(_method_text(item) for item in _several(methods, "method")),
            replications=whole_number(replications, "The number of replications", 1),
            seed=checked_seed(seed),
            kernel=kernel,
            rounding=None if rounding is None else positive_number(rounding, "The rounding step"),
        )

    @property
    def cells(self) -> list[tuple[str, int]]:
        return list(product(self.densities, self.sizes))

    @property
    def samples(self) -> int:
        return len(self.cells) * self.replications

    @property
    def cost(self) -> float:
        """CPU seconds, to within a factor of about two."""
        return sum(self._seconds()) * self.replications

    def batches(self) -> list[Batch]:
        """Jobs for `run_batch`, in an order that lets the first few results cover every cell."""
        cells, settings = self.cells, (self.methods, self.seed, self.kernel, self.rounding)
        pieces = interleaved(self._seconds(), self.replications)
        return [Batch(cells[i][0], cells[i][1], numbers, *settings) for i, numbers in pieces]

    def collect(self, results: Iterable[BatchResult]) -> "Study":
        from .study import Study

        return Study.of(self, results)

    def _seconds(self) -> list[float]:
        methods = [study_method(text) for text in self.methods]
        return [replication_seconds(n, methods, self.kernel) for _, n in self.cells]


def density_name(density: Any) -> str:
    """The name under which a worker finds this density again."""
    name = density.name if isinstance(density, KnownDensity) else density
    if not isinstance(name, str):
        raise DataError(
            f"A density is a name such as {next(iter(DENSITIES))!r} or a mixture, not {density!r}."
        )
    known = known_density(name)
    if isinstance(density, KnownDensity) and known != density:
        raise DataError(f"This density is not the one called {name!r}; write it as a normal mixture.")
    return known.name


def _method_text(text: Any) -> str:
    if not isinstance(text, str):
        raise DataError(f"A method is a name such as 'ucv' or 'hist:wand', not {text!r}.")
    study_method(text.strip())
    return text.strip()


def _several(given: Any, what: str) -> list[Any]:
    given = given.tolist() if isinstance(given, np.ndarray) else given
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items:
        raise DataError(f"A study needs at least one {what}.")
    return items


def _distinct(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(items))
