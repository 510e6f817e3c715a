"""Cut any study into batches, and run them here or on an executor."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from typing import Any, Protocol, TypeVar

from .._base.errors import DataError

Progress = Callable[[int, int], object]
Result = TypeVar("Result", covariant=True)
_BATCH_SECONDS = 0.15  # long enough to repay pickling, short enough to stream and to cancel


class Job(Protocol):
    """Some replications of one cell."""

    @property
    def replications(self) -> range: ...

    def run(self) -> Any: ...


class Runnable(Protocol[Result]):
    """What a runner needs of a plan."""

    @property
    def samples(self) -> int: ...

    @property
    def cost(self) -> float: ...

    def batches(self) -> Sequence[Job]: ...

    def collect(self, results: Iterable[Any]) -> Result: ...


def run_batch(job: Job) -> Any:
    """Do one of a plan's ``batches()``. The job and its result can both be pickled."""
    return job.run()


def run_plan(
    plan: Runnable[Result], executor: Executor | None = None, progress: Progress | None = None
) -> Result:
    """Run every batch, calling ``progress(samples done, samples in all)`` after each."""
    jobs, results, done = plan.batches(), [], 0
    futures = {} if executor is None else {executor.submit(run_batch, job): job for job in jobs}
    finished: Iterator[tuple[Job, Any]]
    if executor is None:
        finished = ((job, run_batch(job)) for job in jobs)
    else:
        finished = ((futures[future], future.result()) for future in as_completed(futures))
    try:
        for job, result in finished:
            results.append(result)
            done += len(job.replications)
            if progress is not None:
                progress(done, plan.samples)
    finally:
        # After an error or an interrupt, leave the caller's executor free.
        for future in futures:
            future.cancel()
    return plan.collect(results)


def interleaved(seconds: Sequence[float], replications: int) -> list[tuple[int, range]]:
    """(cell, replications) for cells of these costs a sample, in an order that advances all together."""
    pieces = []
    for cell, cost in enumerate(seconds):
        size = max(round(_BATCH_SECONDS / cost), 1)
        pieces += [(cell, range(at, min(at + size, replications))) for at in range(0, replications, size)]
    return sorted(pieces, key=lambda piece: (piece[1].start, piece[0]))


def whole_number(value: Any, what: str, least: int, most: int = 10**9) -> int:
    try:
        number = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool) or not least <= number <= most:
        raise DataError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}.")
    return number


def checked_seed(seed: Any) -> int:
    return whole_number(seed, "The seed", 0, 2**64 - 1)
