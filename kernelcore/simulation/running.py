"""Split a study into batches, and run them in this process or on an executor.

There are two kinds of study, one of selectors (`Plan`) and one of adaptive estimates (`AdaptivePlan`).
The protocols here are what they have in common.
"""

from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from contextlib import closing
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeVar

if TYPE_CHECKING:
    import pandas as pd

Progress = Callable[[int, int], object]
ResultT = TypeVar("ResultT", covariant=True)
StudyT = TypeVar("StudyT", bound="AnyStudy", covariant=True)
_BATCH_SECONDS = 0.15  # a judgement: long enough to outweigh pickling, short enough to stream and to cancel


class Job(Protocol[ResultT]):
    """Some replications of one cell of a study. A cell is one distribution at one sample size."""

    @property
    def replications(self) -> range: ...

    def run(self) -> ResultT: ...


class AnyPlan(Protocol[StudyT]):
    """A plan of either kind. `Plan` describes the members."""

    @property
    def replications(self) -> int: ...

    @property
    def seed(self) -> int: ...

    @property
    def samples(self) -> int: ...

    @property
    def cost(self) -> float: ...

    def resized(self, replications: int, seed: int) -> Self: ...

    def batches(self) -> Sequence[Job[object]]: ...

    # Each kind takes only the results of its own batches.
    def collect(self, results: Iterable[Any]) -> StudyT: ...


class AnyStudy(Protocol):
    """A study of either kind. `Study` describes the members."""

    @property
    def plan(self) -> "AnyPlan[AnyStudy]": ...

    @property
    def done(self) -> int: ...

    @property
    def runs(self) -> "pd.DataFrame": ...

    @property
    def summary(self) -> "pd.DataFrame": ...


def run_batch(job: Job[ResultT]) -> ResultT:
    """Run one of a plan's batches. The job and its result can both be pickled.

    Parameters
    ----------
    job : Batch
        One of ``plan.batches()``.

    Returns
    -------
    BatchResult
        The result, to be passed to ``plan.collect``.

    Examples
    --------
    >>> from kernelcore.simulation import Plan
    >>> plan = Plan("normal", 50, "sj", replications=3, seed=1)
    >>> plan.collect(run_batch(job) for job in plan.batches()).done
    3
    """
    return job.run()


def run_plan(
    plan: AnyPlan[StudyT], executor: Executor | None = None, progress: Progress | None = None
) -> StudyT:
    """Run every batch of a plan, and collect the results.

    Parameters
    ----------
    plan : Plan or AdaptivePlan
        What to run.
    executor : concurrent.futures.Executor, optional
        Where to run the batches. By default they run in this process, one after another.
    progress : callable, optional
        Called after each batch as ``progress(done, total)``, with counts of samples.

    Returns
    -------
    Study or AdaptiveStudy
        The results, which do not depend on the executor.

    Examples
    --------
    >>> from kernelcore.simulation import Plan
    >>> plan = Plan("normal", 50, "sj", replications=3, seed=1)
    >>> study = run_plan(plan, progress=lambda done, total: print(done, "of", total))
    3 of 3
    """
    jobs = plan.batches()
    finished = (
        ((job, run_batch(job)) for job in jobs) if executor is None else _run_on_executor(executor, jobs)
    )
    results = []
    done = 0
    with closing(finished):
        for job, result in finished:
            results.append(result)
            done += len(job.replications)
            if progress is not None:
                progress(done, plan.samples)
    return plan.collect(results)


def _run_on_executor(
    executor: Executor, jobs: Sequence[Job[object]]
) -> Generator[tuple[Job[object], object], None, None]:
    """Each job with its result, as it finishes. An error or an interrupt cancels the pending jobs."""
    futures: dict[Future[object], Job[object]] = {}
    try:
        for job in jobs:
            futures[executor.submit(run_batch, job)] = job
        for future in as_completed(futures):
            yield futures[future], future.result()
    except BrokenExecutor:
        # A broken pool fails its pending jobs itself, and prints a traceback if one is cancelled.
        futures.clear()
        raise
    finally:
        for future in futures:
            future.cancel()


def interleaved_batches(seconds: Sequence[float], replications: int) -> list[tuple[int, range]]:
    """Split each cell's replications into batches, in an order that advances all the cells together.

    ``seconds`` is the cost of one sample in each cell. A batch is a cell's index and some replications.
    """
    batches = []
    for cell, cost in enumerate(seconds):
        size = max(round(_BATCH_SECONDS / cost), 1)
        for start in range(0, replications, size):
            batches.append((start, cell, min(start + size, replications)))
    return [(cell, range(start, stop)) for start, cell, stop in sorted(batches)]
