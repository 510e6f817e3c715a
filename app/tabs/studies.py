"""Run studies in other processes, a few batches at a time, so that all sessions take turns."""

import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from functools import cache
from itertools import islice
from typing import Any

from kernelcore._base.errors import DataError
from kernelcore.simulation import PRESETS, Plan, run_batch
from kernelcore.simulation.workers import process_pool

from ..runtime.worker import Worker, explain
from ..state.session import Session

MOST_SECONDS = 120
_MOST_CELLS, _MOST_METHODS = 60, 12
_WORKERS = min(max((os.cpu_count() or 2) - 1, 1), 8)
_REDRAW_SECONDS = 0.8
_STARTING = threading.Lock()


def plan_of(session: Session) -> Any:
    """The study that the session's settings describe, if it is within the app's cap."""
    if session.preset:
        plan = PRESETS[session.preset].resized(session.replications, session.study_seed)
    else:
        counts = session.replications, session.study_seed
        plan = Plan(session.densities, session.sizes, session.selectors, *counts, session.explorer.kernel)
        if len(plan.cells) > _MOST_CELLS or len(plan.methods) > _MOST_METHODS:
            raise DataError(
                f"The app takes up to {_MOST_METHODS} methods and {_MOST_CELLS} pairs of density and n."
            )
    if plan.cost > MOST_SECONDS:
        fitting = affordable_replications(plan)
        remedy = f"Use at most {fitting:,} replications" if fitting else "Use smaller samples"
        raise DataError(
            f"This study needs about {plan.cost:,.0f} s of computing, and the app's cap is {MOST_SECONDS} s. "
            f"{remedy}, or run it with kernelcore simulate, which has no cap."
        )
    return plan


def affordable_replications(plan: Any) -> int:
    return min(int(plan.replications), math.floor(plan.replications * MOST_SECONDS / plan.cost))


@cache
def _pool() -> ProcessPoolExecutor:
    return process_pool(_WORKERS)


class Run:
    """Calls ``show(study)`` in the session's turn as results come in, or ``fail(reason)``."""

    def __init__(
        self, plan: Any, worker: Worker, show: Callable[[Any], object], fail: Callable[[str], object]
    ) -> None:
        self.plan, self.running = plan, True
        self._worker, self._show, self._fail = worker, show, fail
        self._cancelled, self._drawing = threading.Event(), threading.Event()
        self._results: list[Any] = []
        self._thread = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        self._thread.start() if self._worker.is_served else self._work()

    def cancel(self) -> None:
        self._cancelled.set()

    def _work(self) -> None:
        try:
            self._gather()
            self._report(last=True)
        except Exception as error:
            if isinstance(error, BrokenExecutor):
                _pool.cache_clear()
            reason, self.running = explain(error), False
            self._worker.later(lambda: self._fail(reason))

    def _gather(self) -> None:
        with _STARTING:
            pool = _pool()
        jobs, due, pending = iter(self.plan.batches()), 0.0, set[Future[Any]]()
        try:
            while not (self._cancelled.is_set() or self._worker.closed):
                pending |= {pool.submit(run_batch, job) for job in islice(jobs, _WORKERS + 1 - len(pending))}
                if not pending:
                    return
                done, pending = wait(pending, 0.1, FIRST_COMPLETED)
                self._results += [future.result() for future in done]
                if done and time.monotonic() > due and not self._drawing.is_set():
                    began = time.monotonic()
                    self._report(last=False)
                    # Summing up shares this process with every session, so it gets a tenth of the time.
                    due = time.monotonic() + max(_REDRAW_SECONDS, 10 * (time.monotonic() - began))
        finally:
            for future in pending:
                future.cancel()

    def _report(self, last: bool) -> None:
        study = self.plan.collect(self._results)
        _ = study.summary, study.runs  # worked out here, and not in the session's turn

        def show() -> None:
            self._drawing.clear()
            self.running = not last
            self._show(study)

        self._drawing.set()
        self._worker.later(show)
