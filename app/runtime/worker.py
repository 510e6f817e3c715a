"""Slow work goes to a thread, so that one session never stalls the others."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any, NamedTuple, TypeVar

import panel as pn
from panel.io import hold
from panel.io.state import set_curdoc

from kernelcore.for_app import KernelcoreError

from .memory import return_memory_soon
from .threads import ONE_BRIEF_TASK, in_thread, only_once
from .validation import keep_validation_per_thread

Result = TypeVar("Result")
_TURNS = ThreadPoolExecutor(1, thread_name_prefix="turns")
_LONGEST_TURN_SECONDS = 1.0
_LONGEST_GAP_SECONDS = 0.15


def explain(error: BaseException) -> str:
    """One plain sentence. Only a fault of ours leaves a traceback, and only in the server's log."""
    if isinstance(error, KernelcoreError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory on this; try a smaller sample."
    logging.getLogger(__name__).error("Unexpected error", exc_info=error)
    return f"The program failed on this ({type(error).__name__}); the server's log has the details."


class _Turn(NamedTuple):
    callback: Callable[[], object]
    rebuilds: bool


class Worker:
    """Runs one session's background work. Without a server, as in a test, it runs it at once.

    ``on_error`` gets the sentence to show when work or a callback fails.
    """

    def __init__(self, on_error: Callable[[str], object]) -> None:
        keep_validation_per_thread()
        self._on_error = on_error
        self._document = pn.state.curdoc
        self._latest: dict[str, Future[Any]] = {}
        self._shared: dict[str, tuple[object, Callable[[], Any]]] = {}  # by topic: the inputs, and the work
        self.closed = False
        # This is settled once, because a document loses its context again when its page is closed.
        self.is_served = self._document is not None and self._document.session_context is not None
        # Panel drops changes made while a page is still loading, so callbacks wait for it here.
        self._waiting: list[_Turn] | None = []
        if self.is_served:
            pn.state.onload(lambda: _TURNS.submit(self._release_waiting))

    def run(
        self,
        topic: str,
        work: Callable[[], Result],
        then: Callable[[Result], object],
        otherwise: Callable[[str], object] | None = None,
        rebuilds: bool = False,
    ) -> None:
        """Do ``work`` in a thread, and pass its result to ``then`` in the session's turn.

        If it fails, ``otherwise`` gets the sentence to show. A newer request on the same ``topic``
        supersedes this one. ``rebuilds`` is as for `later`.
        """
        if self.closed:
            return
        if topic in self._latest:
            self._latest.pop(topic).cancel()
        future = in_thread(work)
        self._latest[topic] = future

        def finish() -> None:
            if self._latest.get(topic) is not future:
                return
            del self._latest[topic]
            error = future.exception()
            if error is None:
                then(future.result())
            elif otherwise is not None:
                otherwise(explain(error))
            else:
                self._on_error(explain(error))

        if self.is_served:
            future.add_done_callback(lambda _: self.later(finish, rebuilds))
        else:
            finish()

    def shared(self, topic: str, inputs: object, work: Callable[[], Result]) -> Callable[[], Result]:
        """Work for several parts to `run`. It is done once, for as long as they ask with equal ``inputs``."""
        if topic not in self._shared or self._shared[topic][0] != inputs:
            self._shared[topic] = inputs, only_once(work)
        return self._shared[topic][1]

    def later(self, callback: Callable[[], object], rebuilds: bool = False) -> None:
        """Call back in the session's own turn, where it is safe to touch its plots. Any thread may ask.

        A callback that ``rebuilds`` parts of the page has Bokeh take stock of it once, at the end.
        Once the page is closed, nothing is called.
        """
        if self.closed:
            return
        if self.is_served:
            _TURNS.submit(self._take_turn, _Turn(callback, rebuilds))
        else:
            callback()

    def close(self) -> None:
        """Drop all work, because the page has been closed."""
        self.closed = True
        for future in self._latest.values():
            future.cancel()
        self._latest.clear()
        self._shared.clear()
        return_memory_soon()

    @property
    def _page_is_gone(self) -> bool:
        return self.closed or self._document.session_context is None

    def _release_waiting(self) -> None:
        waiting = self._waiting or []
        self._waiting = None
        for turn in waiting:
            self._take_turn(turn)

    def _take_turn(self, turn: _Turn) -> None:
        """Turns come one at a time with gaps between, so that a burst of them cannot hold up a slider."""
        if self._waiting is not None:
            self._waiting.append(turn)
            return
        if self._page_is_gone:
            return
        over = threading.Event()
        seconds = 0.0

        def timed() -> None:
            nonlocal seconds
            began = time.monotonic()
            if not self._page_is_gone:
                self._call(turn)
            seconds = time.monotonic() - began
            over.set()

        with ONE_BRIEF_TASK:
            self._document.add_next_tick_callback(timed)
            over.wait(_LONGEST_TURN_SECONDS)
            time.sleep(min(seconds, _LONGEST_GAP_SECONDS))

    def _call(self, turn: _Turn) -> None:
        document = self._document
        frozen = document.models.freeze() if turn.rebuilds else nullcontext()
        with set_curdoc(document), hold(document), frozen:
            try:
                turn.callback()
            except Exception as error:
                self._on_error(explain(error))
