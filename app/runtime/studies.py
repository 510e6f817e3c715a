"""Run studies in other processes, a few batches at a time, so that all sessions take turns."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from functools import cache
from itertools import islice
from typing import Any

from kernelcore.for_app import process_pool, run_batch

from .worker import Worker, error_message

_WORKERS = min(max((os.cpu_count() or 2) - 1, 1), 8)  # one processor is left for the server
_REDRAW_SECONDS = 0.8  # the least time between reports of progress; a judgement
_POOL_LOCK = threading.Lock()  # so that two studies that start together share one pool


@cache
def _pool() -> ProcessPoolExecutor:
    return process_pool(_WORKERS)


class Run:
    """A running study. As results come in it calls ``show(study)`` in a turn, or else ``fail(reason)``."""

    def __init__(
        self, plan: Any, worker: Worker, show: Callable[[Any], object], fail: Callable[[str], object]
    ) -> None:
        self.plan = plan
        self.running = True
        self._worker = worker
        self._show = show
        self._fail = fail
        self._cancelled = threading.Event()
        self._drawing = threading.Event()  # set while the page has yet to show the last report
        self._results: list[Any] = []

    def start(self) -> None:
        """Begin in the background. Without a server, as in a test, run to the end."""
        if self._worker.is_served:
            threading.Thread(target=self._work, daemon=True).start()
        else:
            self._work()

    def cancel(self) -> None:
        """Stop, and show the results so far."""
        self._cancelled.set()

    def _work(self) -> None:
        try:
            self._gather()
            if not self._worker.closed:
                self._report(last=True)
        except Exception as error:
            if isinstance(error, BrokenExecutor):
                _pool.cache_clear()
            self.running = False
            reason = error_message(error)
            self._worker.later(lambda: self._fail(reason))

    def _gather(self) -> None:
        with _POOL_LOCK:
            pool = _pool()
        jobs = iter(self.plan.batches())
        pending: set[Future[Any]] = set()
        report_due = 0.0
        try:
            while not (self._cancelled.is_set() or self._worker.closed):
                for job in islice(jobs, _WORKERS + 1 - len(pending)):
                    pending.add(pool.submit(run_batch, job))
                if not pending:
                    return
                done, pending = wait(pending, 0.1, FIRST_COMPLETED)
                self._results += [future.result() for future in done]
                if done and time.monotonic() > report_due and not self._drawing.is_set():
                    began = time.monotonic()
                    self._report(last=False)
                    # Summarising runs in the server's process, so limit it to a tenth of the time.
                    spent = time.monotonic() - began
                    report_due = time.monotonic() + max(_REDRAW_SECONDS, 10 * spent)
        finally:
            for future in pending:
                future.cancel()

    def _report(self, last: bool) -> None:
        study = self.plan.collect(self._results)
        _ = study.summary, study.runs  # cached now, in the background, so that drawing need not wait

        def show() -> None:
            self._drawing.clear()
            self.running = not last
            self._show(study)

        self._drawing.set()
        self._worker.later(show)
