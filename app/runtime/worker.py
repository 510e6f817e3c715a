"""Slow work goes to a thread, so that one session never stalls the others."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any, TypeVar

import panel as pn
from panel.io import hold
from panel.io.state import set_curdoc

from .memory import return_memory_soon

Result = TypeVar("Result")
_THREADS = ThreadPoolExecutor(8, thread_name_prefix="explorer")
_TURNS = ThreadPoolExecutor(1, thread_name_prefix="turns")
_REBUILDING = ("data", "file")
_LONGEST_TURN, _LONGEST_GAP = 1.0, 0.15  # seconds


def explain(error: BaseException) -> str:
    """One plain sentence. Only a fault of ours leaves a traceback, and only in the server's log."""
    if isinstance(error, ValueError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory on this; try a smaller sample."
    logging.getLogger(__name__).error("Unexpected error", exc_info=error)
    return f"The program failed on this ({type(error).__name__}); the server's log has the details."


class Worker:
    """Runs one session's background work. Without a server, as in a test, it runs it at once."""

    def __init__(self, on_error: Callable[[str], object]) -> None:
        self._on_error = on_error
        self._document = pn.state.curdoc
        self._latest: dict[str, Future[Any]] = {}
        self.closed = False
        # Panel drops changes made while a page is still loading, so callbacks wait for it here.
        self._waiting: list[tuple[Callable[[], object], bool]] | None = []
        if self.is_served:
            pn.state.onload(self._page_loaded)

    @property
    def is_served(self) -> bool:
        return self._document is not None and self._document.session_context is not None

    def later(self, callback: Callable[[], object], rebuilds: bool = False) -> None:
        """Call back in the session's own turn, where it is safe to touch its plots. Any thread may ask.

        A callback that ``rebuilds`` parts of the page has Bokeh take stock of it once, at the end.
        """
        if not self.is_served:
            callback()
        elif not self.closed:
            _TURNS.submit(self._take_turn, callback, rebuilds)

    def _page_loaded(self) -> None:
        def release() -> None:
            waiting, self._waiting = self._waiting or [], None
            for turn in waiting:
                self._take_turn(*turn)

        _TURNS.submit(release)

    def _take_turn(self, callback: Callable[[], object], rebuilds: bool) -> None:
        """Turns come one at a time with gaps between, so that a burst of them cannot hold up a slider."""
        document, over, spent = self._document, threading.Event(), 0.0

        def in_turn() -> None:
            nonlocal spent
            began = time.monotonic()
            with (
                set_curdoc(document),
                hold(document),
                document.models.freeze() if rebuilds else nullcontext(),
            ):
                try:
                    callback()
                except Exception as error:
                    self._on_error(explain(error))
            spent = time.monotonic() - began
            over.set()

        if self._waiting is not None:
            self._waiting.append((callback, rebuilds))
        elif not self.closed:
            document.add_next_tick_callback(in_turn)
            over.wait(_LONGEST_TURN)
            time.sleep(min(spent, _LONGEST_GAP))

    def run(
        self,
        topic: str,
        work: Callable[[], Result],
        then: Callable[[Result], object],
        otherwise: Callable[[str], object] | None = None,
    ) -> None:
        """A newer request on the same ``topic`` supersedes this one."""
        if topic in self._latest:
            self._latest.pop(topic).cancel()
        future = _THREADS.submit(work)
        self._latest[topic] = future

        def finish() -> None:
            if self._latest.get(topic) is future:
                del self._latest[topic]
                error = future.exception()
                (otherwise or self._on_error)(explain(error)) if error else then(future.result())

        if self.is_served:
            future.add_done_callback(lambda _: self.later(finish, rebuilds=topic in _REBUILDING))
        else:
            finish()

    def close(self) -> None:
        self.closed = True
        for future in self._latest.values():
            future.cancel()
        self._latest.clear()
        return_memory_soon()
