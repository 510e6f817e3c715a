"""`simulate`, which plans and runs a study in one call."""

from collections.abc import Iterable
from concurrent.futures import Executor

from .densities import KnownDensity
from .running import Progress, run_plan
from .study import Plan, Study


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
    density : str or KnownDensity, or several
        A name in `DENSITIES`, or a mixture like "0.7 N(0, 1) + 0.3 N(2, 1/3)".
    n : int, or several
        The size of each sample.
    methods : str, or several
        Selectors ("ucv", "stabilized:c=2"), bin-width rules ("hist:wand"), and "estimate" for the
        recommended estimate. All see the same samples.
    replications : int
        The number of samples for each density and size.
    seed : int
        The random seed. It determines the result, whatever the executor.
    executor : concurrent.futures.Executor, optional
        Where to run the work: a process pool, for instance, or a Dask client's ``get_executor()``.
    kernel : str
        The kernel that the selectors use. A bandwidth is always the kernel's standard deviation.
    rounding : float, optional
        A step to which every value is rounded. Errors are still measured against the unrounded density.
    progress : callable, optional
        Called after each batch as ``progress(done, total)``, with counts of samples.

    Returns
    -------
    Study
        ``runs`` has each selected h and its error, and ``summary`` their means and standard deviations.

    References
    ----------
    Heidenreich, N.-B., Schindler, A. and Sperlich, S. (2013). Bandwidth selection for kernel density
    estimation: a review of fully automatic selectors. AStA Advances in Statistical Analysis 97, §6.

    Examples
    --------
    >>> study = simulate("normal", 100, ["ucv", "sj"], replications=20, seed=1)
    >>> study.summary["optimal_h"].round(3).tolist()
    [0.445, 0.445]
    """
    plan = Plan(density, n, methods, replications, seed, kernel, rounding)
    return run_plan(plan, executor, progress)
