"""The work behind "All columns": a table's columns, summarised a few at a time in the background."""

import time
from collections.abc import Callable

from kernelcore.for_app import ColumnSummary, source_for
from kernelcore.model.recipe import Recipe

from ..runtime.worker import Worker, error_message

# Judgements. A batch is a brief task, so other sessions' work takes its turn between two of them. The first
# is shorter, so that something soon shows.
_FIRST_SECONDS, _BATCH_SECONDS = 0.1, 0.35


class OverviewJob:
    """``on_progress`` is called in the session's turn whenever ``columns`` has grown.

    The work stops after the column in hand while it ``is_cancelled``, or from `pause` until `resume`.
    """

    def __init__(self, recipe: Recipe, worker: Worker, on_progress: Callable[[], object]) -> None:
        self.recipe, self.source = recipe, source_for(recipe)
        self.columns: list[ColumnSummary] = []
        self._worker, self._on_progress = worker, on_progress
        self.is_cancelled = self._is_wanted = self._is_busy = False

    @property
    def total(self) -> int:
        """How many columns the table has."""
        return len(self.source.tasks)

    @property
    def is_done(self) -> bool:
        """Whether every column has been summarised."""
        return len(self.columns) == self.total

    def resume(self) -> None:
        """Go on from where the work stopped."""
        self._is_wanted = True
        if not (self._is_busy or self.is_done or self.is_cancelled):
            self._is_busy = True
            self._worker.run("overview", self._batch, self._take)

    def pause(self) -> None:
        """Stop, because nobody is looking."""
        self._is_wanted = False

    def _batch(self) -> list[ColumnSummary]:
        has_shown = any(column.chart for column in self.columns)
        deadline = time.monotonic() + (_BATCH_SECONDS if has_shown else _FIRST_SECONDS)
        batch = []
        for position in range(len(self.columns), self.total):
            try:
                batch.append(self.source.tasks[position]())
            except Exception as error:  # a fault on one column is logged, and must not cost the others
                batch.append(ColumnSummary(self.source.labels[position], position, error_message(error)))
            if time.monotonic() > deadline or self.is_cancelled or not self._is_wanted:
                break
        return batch

    def _take(self, batch: list[ColumnSummary]) -> None:
        self._is_busy = False
        self.columns += batch
        self._on_progress()
        if self._is_wanted:
            self.resume()
