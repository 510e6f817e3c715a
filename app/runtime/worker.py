"""Slow work goes to a thread, so that one session never stalls the others.

Its result comes back in a "turn": a callback on the server's event loop, where the page may be changed.
"""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial
from typing import Any, TypeVar

import panel as pn
from panel.io import hold
from panel.io.state import set_curdoc

from kernelcore.for_app import KernelcoreError

from .memory import return_memory_soon
from .threads import ONE_BRIEF_TASK, in_thread, only_once
from .validation import keep_validation_per_thread

Result = TypeVar("Result")
_TURNS = ThreadPoolExecutor(1, thread_name_prefix="turns")
# The longest wait for a turn to end, and the longest pause after it. Both are judgements.
_LONGEST_TURN_SECONDS = 1.0
_LONGEST_GAP_SECONDS = 0.15


def error_message(error: BaseException) -> str:
    """The sentence to show a user. An unexpected error also leaves its traceback in the server's log."""
    if isinstance(error, KernelcoreError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory on this; try a smaller sample."
    logging.getLogger(__name__).error("Unexpected error", exc_info=error)
    return f"The program failed on this ({type(error).__name__}); the server's log has the details."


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
        # Stored now, because a document loses its session context when its page is closed.
        self.is_served = self._document is not None and self._document.session_context is not None
        # Panel drops changes made while a page is still loading, so callbacks wait for it here.
        self._waiting: list[Callable[[], None]] | None = []
        if self.is_served:
            self._loop = self._document.session_context.server_context.application_context.io_loop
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
            else:
                (otherwise or self._on_error)(error_message(error))

        if self.is_served:
            future.add_done_callback(lambda _: self.later(finish, rebuilds))
        else:
            finish()

    def shared(self, topic: str, inputs: object, work: Callable[[], Result]) -> Callable[[], Result]:
        """A task that several parts can `run`. Its result is reused until the topic's ``inputs`` change."""
        if topic not in self._shared or self._shared[topic][0] != inputs:
            self._shared[topic] = inputs, only_once(work)
        return self._shared[topic][1]

    def later(self, callback: Callable[[], object], rebuilds: bool = False) -> None:
        """Schedule a callback as a turn of this session, unless its page is closed. Any thread may call this.

        Set ``rebuilds`` if the callback adds or removes models: Bokeh then lists them only once, at the end.
        """
        if self.closed:
            return
        if self.is_served:
            _TURNS.submit(self._take_turn, partial(self._call, callback, rebuilds))
        else:
            callback()

    def every(self, milliseconds: int, callback: Callable[[], object]) -> None:
        """Call back at this interval while the page is open. It waits for no turn, so it must be quick."""

        def call() -> None:
            if self._waiting is None and not self._page_is_gone:
                self._call(callback, rebuilds=False)

        if self.is_served:
            self._document.add_periodic_callback(call, milliseconds)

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

    def _take_turn(self, turn: Callable[[], None]) -> None:
        """Run turns one at a time with pauses between, so that a burst of them cannot hold up a slider."""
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
                turn()
            seconds = time.monotonic() - began
            over.set()

        def schedule() -> None:
            if self._page_is_gone:
                over.set()
            else:
                self._document.add_next_tick_callback(timed)

        with ONE_BRIEF_TASK:
            # Bokeh announces a callback by an event of the document. If another thread adds that while
            # the loop holds the document's events, Panel can drop it. So the loop itself adds the callback.
            self._loop.add_callback(schedule)
            over.wait(_LONGEST_TURN_SECONDS)
            time.sleep(min(seconds, _LONGEST_GAP_SECONDS))

    def _call(self, callback: Callable[[], object], rebuilds: bool) -> None:
        document = self._document
        frozen = document.models.freeze() if rebuilds else nullcontext()
        with set_curdoc(document), hold(document), frozen:
            try:
                callback()
            except Exception as error:
                self._on_error(error_message(error))
